/* Tables of r and phi as files. */
#include "io/file.h"
#include "io/parse.h"
#include "sys/number.h"

static PetscErrorCode Read(NcTableRequest request, NcTable *table, NcTableNotes *notes)
{
  char *text;

  PetscFunctionBegin;
  PetscCall(NcFileReadText(request.path, NC_TABLE_MAX_BYTES, &text));
  const locale_t       host = NcUseCLocale();
  const PetscErrorCode code = NcTableParse(request, text, table, notes);
  uselocale(host);
  PetscCall(PetscFree(text));
  if (code) PetscCall(NcTableDestroy(table));
  PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcTableReadWithProgress - Gives every rank two columns of a text file, by ascending r. Collective.

  path    - a file or a pipe
  field   - the name that a header would give the second quantity; NULL for phi
  columns - those of r and of the field, by name or counted from 1, as in "x,3"; if NULL or empty, the header chooses, or else 1,2
  progress - or NULL

  A bad or ambiguous table raises NC_ERR_INPUT with the line and the cause. share/doc/files.md lists the forms that are
  read.
@*/
PetscErrorCode NcTableReadWithProgress(MPI_Comm comm, const char path[], const char field[], const char columns[],
                                       NcTableProgressFn *progress, void *ctx, NcTable *table, NcTableNotes *notes)
{
  PetscMPIInt rank;

  PetscFunctionBegin;
  *table = (NcTable){0};
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  NcCallShared(comm, rank ? PETSC_SUCCESS : Read((NcTableRequest){path, field ? field : "phi", columns, progress, ctx}, table, notes));
  PetscCall(NcBroadcastBytes(comm, notes, sizeof(*notes)));
  PetscCall(NcBroadcastBytes(comm, table, sizeof(*table)));
  if (rank) {
    PetscCall(PetscMalloc1(table->n, &table->r));
    PetscCall(PetscMalloc1(table->n, &table->phi));
  }
  PetscCall(NcBroadcastBytes(comm, table->r, (size_t)table->n * sizeof(PetscReal)));
  PetscCall(NcBroadcastBytes(comm, table->phi, (size_t)table->n * sizeof(PetscReal)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcTableReadField - The same without progress. Collective.
@*/
PetscErrorCode NcTableReadField(MPI_Comm comm, const char path[], const char field[], const char columns[], NcTable *table,
                                NcTableNotes *notes)
{
  return NcTableReadWithProgress(comm, path, field, columns, NULL, NULL, table, notes);
}

/*@
  NcTableReadByName - NcTableReadField() for phi. Collective.
@*/
PetscErrorCode NcTableReadByName(MPI_Comm comm, const char path[], const char columns[], NcTable *table, NcTableNotes *notes)
{
  return NcTableReadField(comm, path, NULL, columns, table, notes);
}

/*@
  NcTableRead - As NcTableReadByName(), for columns that are known by number. Collective.
@*/
PetscErrorCode NcTableRead(MPI_Comm comm, const char path[], const PetscInt columns[2], NcTable *table)
{
  char         text[64];
  NcTableNotes notes;

  (void)snprintf(text, sizeof(text), "%" PetscInt_FMT ",%" PetscInt_FMT, columns[0], columns[1]);
  return NcTableReadByName(comm, path, text, table, &notes);
}

/*@
  NcTableDestroy - Frees the arrays of a table.
@*/
PetscErrorCode NcTableDestroy(NcTable *table)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(table->r));
  PetscCall(PetscFree(table->phi));
  *table = (NcTable){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  const char      *comment;
  PetscInt         n;
  const PetscReal *r, *phi;
} Contents;

static PetscErrorCode Compose(FILE *out, const void *ctx)
{
  const Contents *c = ctx;
  char            r[NC_REAL_TEXT_SIZE], phi[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  for (const char *line = c->comment; line && *line; line += strspn(line, "\r\n")) {
    const size_t length = strcspn(line, "\r\n");

    (void)fprintf(out, "# %.*s\n", (int)length, line);
    line += length;
  }
  (void)fputs("# r phi\n", out);
  for (PetscInt i = 0; i < c->n; i++) (void)fprintf(out, "%s %s\n", NcFormatReal(c->r[i], r), NcFormatReal(c->phi[i], phi));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcTableWrite - Writes a table that NcTableRead() reads back to the bit.

  comment - any number of lines to stand above the table, or NULL
@*/
PetscErrorCode NcTableWrite(const char path[], const char comment[], PetscInt n, const PetscReal r[], const PetscReal phi[])
{
  return NcFileCompose(path, Compose, &(Contents){comment, n, r, phi});
}
