#include "sys/archive.h"
#include "sys/array.h"

#define MISMATCH "The checkpoint does not fit this run: restart with the options that it was written with"

enum {
  WINDOW = 1 << 16
};

struct NcArchiveStream {
  MPI_Comm         comm;
  const PetscReal *whole; /* on rank 0 */
  size_t           size, begin, end;
  PetscReal        window[WINDOW]; /* from begin to end */
};

/*@
  NcArchiveBeginStream - Makes an archive that loads on all ranks, while only the first holds its data. Collective.

  data, size - on rank 0, lent
  archive    - out; free it with NcArchiveEndStream()

  Loading is then collective: every rank must read or skip the same values between any two other collective calls.
@*/
PetscErrorCode NcArchiveBeginStream(MPI_Comm comm, const PetscReal data[], size_t size, NcArchive *archive)
{
  PetscMPIInt rank;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Bcast(&size, sizeof(size), MPI_BYTE, 0, comm));
  *archive = (NcArchive){.capacity = size, .loading = PETSC_TRUE};
  PetscCall(PetscNew(&archive->stream));
  archive->stream->comm  = comm;
  archive->stream->whole = rank ? NULL : data;
  archive->stream->size  = size;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcArchiveEndStream - Frees what NcArchiveBeginStream() has made.
@*/
PetscErrorCode NcArchiveEndStream(NcArchive *archive)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(archive->stream));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Copies n values from the present position, unless `values` is NULL. The position stays. */
static PetscErrorCode Peek(const NcArchive *archive, size_t n, PetscReal values[])
{
  struct NcArchiveStream *s = archive->stream;

  PetscFunctionBegin;
  PetscCheck(n <= archive->capacity - archive->position, PETSC_COMM_SELF, NC_ERR_INPUT, MISMATCH);
  if (!s && values) PetscCall(PetscArraycpy(values, archive->data + archive->position, n));
  for (size_t done = 0, count = 0; s && done < n; done += count) {
    const size_t at = archive->position + done;

    if (at == s->end) {
      s->begin = at;
      s->end   = PetscMin(at + WINDOW, s->size);
      if (s->whole) PetscCall(PetscArraycpy(s->window, s->whole + at, s->end - at));
      PetscCallMPI(MPI_Bcast(s->window, (PetscMPIInt)(s->end - at), MPIU_REAL, 0, s->comm));
    }
    count = PetscMin(n - done, s->end - at);
    if (values) PetscCall(PetscArraycpy(values + done, s->window + (at - s->begin), count));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcArchiveSkip - Passes over reals that this rank does not need.
@*/
PetscErrorCode NcArchiveSkip(NcArchive *archive, size_t n)
{
  PetscFunctionBegin;
  PetscCall(Peek(archive, n, NULL));
  archive->position += n;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcArchiveReals - Saves or loads reals.
@*/
PetscErrorCode NcArchiveReals(NcArchive *archive, PetscInt n, PetscReal values[])
{
  const size_t end = archive->position + (size_t)n;

  PetscFunctionBegin;
  if (!archive->loading) PetscCall(NcArrayReserve(end, &archive->capacity, &archive->data));
  if (archive->loading) PetscCall(Peek(archive, (size_t)n, values));
  else PetscCall(PetscArraycpy(archive->data + archive->position, values, n));
  archive->position = end;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcArchiveInt - Saves or loads an integer.

  min, max - the range that it must lie in, ends included; any other value raises NC_ERR_INPUT
@*/
PetscErrorCode NcArchiveInt(NcArchive *archive, PetscInt min, PetscInt max, PetscInt *value)
{
  PetscReal real = archive->loading ? 0 : (PetscReal)*value;

  PetscFunctionBegin;
  PetscCall(NcArchiveReals(archive, 1, &real));
  PetscCheck(real >= (PetscReal)min && real <= (PetscReal)max && real == PetscFloorReal(real), PETSC_COMM_SELF, NC_ERR_INPUT, MISMATCH);
  *value = (PetscInt)real;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcArchiveBool - Saves or loads a flag.
@*/
PetscErrorCode NcArchiveBool(NcArchive *archive, PetscBool *flag)
{
  PetscInt value = !archive->loading && *flag;

  PetscFunctionBegin;
  PetscCall(NcArchiveInt(archive, 0, 1, &value));
  *flag = (PetscBool)value;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcArchiveVersion - Saves the version of the format, or loads the one that an archive was saved in.

  archive - at the start of what one object saves
  version - out: NC_FORMAT_VERSION on saving; on loading, the version that the values which follow are laid out in

  The version stands in the data, as a negative number. Version 1 has none, and begins with a count.
@*/
PetscErrorCode NcArchiveVersion(NcArchive *archive, PetscInt *version)
{
  PetscInt  mark  = -NC_FORMAT_VERSION;
  PetscReal first = 0;

  PetscFunctionBegin;
  *version = 1;
  if (archive->loading && archive->position < archive->capacity) PetscCall(Peek(archive, 1, &first));
  if (archive->loading && !(first < 0)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcArchiveInt(archive, -INT_MAX, -2, &mark));
  *version = -mark;
  PetscCheck(*version <= NC_FORMAT_VERSION, PETSC_COMM_SELF, NC_ERR_INPUT,
             "The saved state has a newer format than this program reads: restart with the version that wrote it");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcHashByte - Returns a 64-bit FNV-1a hash after one more byte.

  hash - that of the bytes so far, or NC_HASH_START

  Each step is one-to-one, so no change within one byte goes unseen.
@*/
uint64_t NcHashByte(uint64_t hash, unsigned char byte)
{
  return (hash ^ byte) * 0x100000001B3;
}

PetscErrorCode NcArchiveList(NcArchive *archive, size_t n, PetscReal *const values[])
{
  PetscFunctionBegin;
  for (size_t i = 0; i < n; i++) PetscCall(NcArchiveReals(archive, 1, values[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The same on every machine. */
uint64_t NcHashReal(uint64_t hash, PetscReal value)
{
  uint64_t bits;

  memcpy(&bits, &value, sizeof(bits));
  for (int shift = 0; shift < 64; shift += 8) hash = NcHashByte(hash, (unsigned char)(bits >> shift));
  return hash;
}
