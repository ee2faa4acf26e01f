/* A report in a container that needs no library and reads back to the bit. share/doc/files.md gives the layout. */
#include "io/file.h"
#include "io/report.h"
#include <sys/stat.h>

#define MAGIC          "\x89NCONE\r\n"
#define MAX_FILE_BYTES ((size_t)1 << 36)

enum {
  MAX_DEPTH   = 32,
  WORD        = 8,
  VERSION_AT  = WORD,
  LENGTH_AT   = 2 * WORD,
  CHECKSUM_AT = 3 * WORD,
  HEADER_SIZE = 4 * WORD
};

typedef union {
  uint64_t word;
  double   real;
} Bits;

/* From version 3 on the version counts too, since one flipped bit would turn it into an earlier one. */
static uint64_t Checksum(uint64_t version, const char bytes[], size_t size)
{
  uint64_t hash = version < 3 ? NC_HASH_START : NcHashByte(NC_HASH_START, (unsigned char)version);

  for (size_t i = 0; i < size; i++) hash = NcHashByte(hash, (unsigned char)bytes[i]);
  return hash;
}

static void StoreWord(char bytes[], uint64_t word)
{
  for (int i = 0; i < WORD; i++) bytes[i] = (char)(word >> 8 * i);
}

static uint64_t LoadWord(const char bytes[])
{
  uint64_t word = 0;

  for (int i = 0; i < WORD; i++) word |= (uint64_t)(unsigned char)bytes[i] << 8 * i;
  return word;
}

/* Without bytes, it only measures. */
typedef struct {
  char       *bytes;
  size_t      size;
  const char *omitted; /* the name of an entry, or NULL */
} Writer;

static void PutWord(Writer *out, uint64_t word)
{
  if (out->bytes) StoreWord(out->bytes + out->size, word);
  out->size += WORD;
}

static void PutText(Writer *out, const char text[])
{
  const size_t size = strlen(text) + 1;

  if (out->bytes) memcpy(out->bytes + out->size, text, size);
  out->size += size;
}

static void PutChildren(Writer *out, NcReport group)
{
  for (NcReport entry = group->first; entry; entry = entry->next) {
    if (out->omitted && !strcmp(entry->name, out->omitted)) continue;
    PutText(out, entry->name);
    PutText(out, entry->units);
    PutText(out, entry->description);
    PutWord(out, entry->shape.type);
    PutWord(out, entry->bulk);
    PutWord(out, (uint64_t)entry->shape.dimensions);
    PutWord(out, (uint64_t)entry->shape.rows);
    PutWord(out, (uint64_t)entry->shape.columns);
    for (size_t i = 0; i < NcEntryCount(entry); i++) {
      if (entry->shape.type == NC_ENTRY_TEXT) PutText(out, entry->texts[i]);
      else PutWord(out, entry->shape.type == NC_ENTRY_REAL ? (Bits){.real = entry->reals[i]}.word : (uint64_t)entry->ints[i]);
    }
    if (NcEntryIsGroup(entry)) PutChildren(out, entry);
  }
  PutText(out, "");
}

/* Free out->bytes with PetscFree(). */
static PetscErrorCode Encode(NcReport report, const char omitted[], Writer *out)
{
  Writer measured = {NULL, HEADER_SIZE, omitted};

  PetscFunctionBegin;
  *out = measured;
  PutChildren(&measured, report);
  PetscCall(PetscMalloc1(measured.size, &out->bytes));
  PutChildren(out, report);
  StoreWord(out->bytes, LoadWord(MAGIC));
  StoreWord(out->bytes + VERSION_AT, NC_FORMAT_VERSION);
  StoreWord(out->bytes + LENGTH_AT, out->size);
  StoreWord(out->bytes + CHECKSUM_AT, Checksum(NC_FORMAT_VERSION, out->bytes + HEADER_SIZE, out->size - HEADER_SIZE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcReportWriteCheckpoint - Saves a report for NcReportReadCheckpoint().
@*/
PetscErrorCode NcReportWriteCheckpoint(NcReport report, const char path[])
{
  Writer out = {0};

  PetscFunctionBegin;
  PetscCall(Encode(report, NULL, &out));
  NcCallFinally(NcFileWrite(path, out.bytes, out.size), PetscFree(out.bytes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Once it has met something wrong, it gives zeros and empty texts. */
typedef struct {
  const char *next, *end;
  PetscBool   wrong;
} Reader;

static uint64_t GetWord(Reader *in)
{
  if (in->end - in->next < WORD) in->wrong = PETSC_TRUE;
  if (in->wrong) return 0;
  in->next += WORD;
  return LoadWord(in->next - WORD);
}

static PetscInt GetInt(Reader *in, int64_t min, int64_t max)
{
  const int64_t value = (int64_t)GetWord(in);

  if (value < min || value > max) in->wrong = PETSC_TRUE;
  return in->wrong ? 0 : (PetscInt)value;
}

static const char *GetText(Reader *in)
{
  const char *text = in->next, *zero = memchr(text, 0, (size_t)(in->end - text));

  if (!zero) in->wrong = PETSC_TRUE;
  if (in->wrong) return "";
  in->next = zero + 1;
  return text;
}

/* Admits only shapes that the Add functions make, and that fit in the rest of the file. */
static NcEntryShape GetShape(Reader *in, NcEntryType type)
{
  const PetscBool group = (PetscBool)(type == NC_ENTRY_GROUP || type == NC_ENTRY_TABLE);
  const int64_t   one   = group ? 0 : 1;
  NcEntryShape    shape = {.type = type};

  shape.dimensions = (int)GetInt(in, 0, group || type == NC_ENTRY_BOOL ? 0 : 2);
  shape.rows       = shape.dimensions > 0 ? GetInt(in, 0, PETSC_MAX_INT) : GetInt(in, one, one);
  shape.columns    = shape.dimensions > 1 ? GetInt(in, 0, PETSC_MAX_INT) : GetInt(in, one, one);
  if (shape.columns && shape.rows > (in->end - in->next) / shape.columns) in->wrong = PETSC_TRUE;
  return shape;
}

static PetscErrorCode GetChildren(Reader *in, NcReport group, int depth)
{
  PetscFunctionBegin;
  for (const char *name = GetText(in); name[0]; name = GetText(in)) {
    const char        *units       = GetText(in);
    const char        *description = GetText(in);
    const NcEntryType  type        = (NcEntryType)GetInt(in, NC_ENTRY_GROUP, NC_ENTRY_TEXT);
    const PetscBool    bulk        = (PetscBool)GetInt(in, 0, 1);
    const NcEntryShape shape       = GetShape(in, type);
    NcReport           entry;

    if (depth == MAX_DEPTH || strchr(name, '/') || NcEntryFind(group, name)) in->wrong = PETSC_TRUE;
    if (in->wrong) break;
    PetscCall(NcEntryAdd(group, name, shape, units, description, &entry));
    entry->bulk = bulk;
    for (size_t i = 0; i < NcEntryCount(entry); i++) {
      if (type == NC_ENTRY_TEXT) PetscCall(PetscStrallocpy(GetText(in), &entry->texts[i]));
      else if (type == NC_ENTRY_REAL) entry->reals[i] = (Bits){.word = GetWord(in)}.real;
      else entry->ints[i] = type == NC_ENTRY_BOOL ? GetInt(in, 0, 1) : GetInt(in, PETSC_MIN_INT, PETSC_MAX_INT);
    }
    if (NcEntryIsGroup(entry)) PetscCall(GetChildren(in, entry, depth + 1));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckMagic(const char path[], const char bytes[], size_t size)
{
  PetscFunctionBegin;
  PetscCheck(size && !memcmp(bytes, MAGIC, PetscMin(size, WORD)), PETSC_COMM_SELF, NC_ERR_INPUT,
             "'%s' is not a nullcone checkpoint: give a file that -checkpoint has written", path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Decode(const char path[], const char bytes[], size_t size, NcReport report)
{
  PetscFunctionBegin;
  PetscCall(CheckMagic(path, bytes, size));
  PetscCheck(size < HEADER_SIZE || LoadWord(bytes + VERSION_AT) <= NC_FORMAT_VERSION, PETSC_COMM_SELF, NC_ERR_INPUT,
             "Checkpoint '%s' has a newer format than this program reads: restart with the version that wrote it", path);
  PetscCheck(size >= HEADER_SIZE && size >= LoadWord(bytes + LENGTH_AT), PETSC_COMM_SELF, NC_ERR_INPUT,
             "Checkpoint '%s' is truncated: copy it again, or start afresh", path);

  Reader in = {bytes + HEADER_SIZE, bytes + size, PETSC_FALSE};
  in.wrong  = (PetscBool)(LoadWord(bytes + VERSION_AT) == 0 || LoadWord(bytes + LENGTH_AT) != size ||
                         LoadWord(bytes + CHECKSUM_AT) != Checksum(LoadWord(bytes + VERSION_AT), in.next, size - HEADER_SIZE));
  PetscCall(GetChildren(&in, report, 0));
  PetscCheck(!in.wrong && in.next == in.end, PETSC_COMM_SELF, NC_ERR_INPUT, "Checkpoint '%s' is damaged: copy it again, or start afresh",
             path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A large file of another kind is known by its beginning. A pipe can be read only once. */
static PetscErrorCode ReadIfOurs(const char path[], char *bytes[], size_t *size)
{
  struct stat status;
  FILE       *file = !stat(path, &status) && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
  char        start[WORD];

  PetscFunctionBegin;
  const size_t length = file ? fread(start, 1, WORD, file) : 0;

  if (file) (void)fclose(file);
  if (length) PetscCall(CheckMagic(path, start, length));
  PetscCall(NcFileRead(path, MAX_FILE_BYTES, bytes, size));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Read(const char path[], Writer *buffer, NcReport report)
{
  PetscFunctionBegin;
  PetscCall(ReadIfOurs(path, &buffer->bytes, &buffer->size));
  PetscCall(Decode(path, buffer->bytes, buffer->size, report));
  PetscCall(PetscFree(buffer->bytes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Load(MPI_Comm comm, const char path[], const char kept[], Writer *buffer, NcReport report)
{
  PetscMPIInt rank, size;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  NcCallShared(comm, rank ? PETSC_SUCCESS : Read(path, buffer, report));
  if (size == 1) PetscFunctionReturn(PETSC_SUCCESS);
  if (!rank) PetscCall(Encode(report, kept, buffer));
  PetscCall(NcBroadcastBytes(comm, &buffer->size, sizeof(buffer->size)));
  if (rank) PetscCall(PetscMalloc1(buffer->size, &buffer->bytes));
  PetscCall(NcBroadcastBytes(comm, buffer->bytes, buffer->size));
  if (rank) PetscCall(Decode(path, buffer->bytes, buffer->size, report));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcReportReadCheckpointKeeping - NcReportReadCheckpoint(), but for a large entry that the first rank keeps to itself. Collective.
@*/
PetscErrorCode NcReportReadCheckpointKeeping(MPI_Comm comm, const char path[], const char kept[], NcReport *report)
{
  Writer buffer = {0};

  PetscFunctionBegin;
  PetscCall(NcReportCreate(report));
  const PetscErrorCode code = Load(comm, path, kept, &buffer, *report);
  PetscCall(PetscFree(buffer.bytes));
  if (code) PetscCall(NcReportDestroy(report));
  PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcReportReadCheckpoint - Gives every rank a saved report. Collective.

  report - out: to be freed with NcReportDestroy(); NULL after an error

  An unreadable, foreign, newer, truncated or damaged file raises NC_ERR_INPUT.
@*/
PetscErrorCode NcReportReadCheckpoint(MPI_Comm comm, const char path[], NcReport *report)
{
  return NcReportReadCheckpointKeeping(comm, path, NULL, report);
}
