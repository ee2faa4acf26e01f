/* Reading a whole file or pipe into memory, and passing it on to the other ranks. */
#include "io/file.h"
#include <errno.h>
#include <sys/stat.h>

/* Stops at the end, at an error, or once past max_bytes. */
static PetscErrorCode ReadStream(FILE *stream, size_t expected, size_t max_bytes, char *bytes[], size_t *size)
{
  PetscFunctionBegin;
  for (size_t capacity = expected + BUFSIZ;; capacity = PetscMin(2 * capacity, max_bytes + 1)) {
    PetscCall(PetscRealloc(capacity + 1, bytes));
    *size += fread(*bytes + *size, 1, capacity - *size, stream);
    if (*size < capacity || *size > max_bytes) break;
  }
  (*bytes)[*size] = '\0';
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The bytes are followed by a zero, and are to be freed with PetscFree(). */
PetscErrorCode NcFileRead(const char path[], size_t max_bytes, char *bytes[], size_t *size)
{
  FILE       *stream = fopen(path, "rb");
  struct stat status;

  PetscFunctionBegin;
  *bytes = NULL;
  *size  = 0;
  PetscCheck(stream, PETSC_COMM_SELF, NC_ERR_INPUT, "Cannot read '%s': %s; check the path", path, strerror(errno));
  const size_t         expected = !fstat(fileno(stream), &status) && S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
  const PetscErrorCode code     = expected > max_bytes ? PETSC_SUCCESS : ReadStream(stream, expected, max_bytes, bytes, size);
  const int            error    = ferror(stream) ? errno : 0;
  const PetscBool      fits     = (PetscBool)(PetscMax(expected, *size) <= max_bytes);
  (void)fclose(stream);
  if (code || error || !fits) PetscCall(PetscFree(*bytes));
  PetscCall(code);
  PetscCheck(!error, PETSC_COMM_SELF, NC_ERR_INPUT, "Cannot read '%s': %s; check the path", path, strerror(error));
  PetscCheck(fits, PETSC_COMM_SELF, NC_ERR_INPUT, "'%s' is larger than the limit of %zu MiB: check the path, or thin the file out", path,
             max_bytes >> 20);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* From rank 0, in pieces, since MPI counts in int. */
PetscErrorCode NcBroadcastBytes(MPI_Comm comm, void *bytes, size_t size)
{
  const size_t piece = (size_t)1 << 30;

  PetscFunctionBegin;
  for (size_t done = 0; done < size; done += piece)
    PetscCallMPI(MPI_Bcast((char *)bytes + done, (PetscMPIInt)PetscMin(piece, size - done), MPI_BYTE, 0, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}
