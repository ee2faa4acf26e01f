/* Saves and loads the table of runs. The order of the values is part of the checkpoint format. */
#include "study/studyimpl.h"
#include "sys/archive.h"

enum {
  MAX_RUNS = 1 << 24
};

/* The results that an archive holds: for each its number here, or -1 if this release does not know it. */
typedef struct {
  PetscInt n, quantities[NC_QUANTITIES];
} Columns;

static PetscErrorCode ArchiveKey(NcArchive *archive, char key[NC_KEY_SIZE])
{
  PetscFunctionBegin;
  for (PetscInt i = 0, letter = 1; letter; i++) {
    letter = (unsigned char)key[i];
    PetscCall(NcArchiveInt(archive, 0, i < NC_KEY_SIZE - 1 ? UCHAR_MAX : 0, &letter));
    key[i] = (char)letter;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Before version 4 they have no names, and are the first so many. */
static PetscErrorCode ArchiveColumns(const NcQuantityTable *table, PetscInt version, NcArchive *archive, Columns *columns)
{
  columns->n = version == 1 ? NC_INITIAL_MASS : version == 2 ? NC_LIFETIME : version == 3 ? NC_TAIL_COEFFICIENT_INFINITY + 1 : table->n;

  PetscFunctionBegin;
  if (version >= 4) PetscCall(NcArchiveInt(archive, 0, NC_QUANTITIES, &columns->n));
  for (PetscInt c = 0; c < columns->n; c++) {
    char key[NC_KEY_SIZE] = "";

    if (c < table->n) PetscCall(PetscStrncpy(key, table->rows[c].label.name, sizeof(key)));
    if (version >= 4) PetscCall(ArchiveKey(archive, key));
    columns->quantities[c] = NcQuantityFind(table, key);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ArchiveValues(const Columns *columns, NcArchive *archive, PetscReal values[NC_QUANTITIES])
{
  PetscReal unknown = NAN;

  PetscFunctionBegin;
  for (const PetscInt *q = columns->quantities; q < columns->quantities + columns->n; q++)
    PetscCall(NcArchiveReals(archive, 1, *q < 0 ? &unknown : &values[*q]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ArchiveAccuracy(NcArchive *archive, NcAccuracy *accuracy)
{
  PetscInt limit = (PetscInt)accuracy->limit;

  PetscFunctionBegin;
  PetscCall(NC_ARCHIVE(archive, &accuracy->error, &accuracy->rtol));
  PetscCall(NcArchiveInt(archive, NC_LIMIT_NONE, NC_LIMIT_TABLE, &limit));
  PetscCall(NcArchiveInt(archive, 0, NC_MAX_CELLS, &accuracy->cells));
  PetscCall(ArchiveKey(archive, accuracy->worst));
  accuracy->limit = (NcLimit)limit;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ArchiveRun(const Columns *columns, PetscInt version, NcArchive *archive, NcRun *run)
{
  PetscInt outcome = archive->loading ? 0 : (PetscInt)run->outcome;

  PetscFunctionBegin;
  if (archive->loading) {
    *run = (NcRun){.hole = NC_NO_BLACK_HOLE};
    for (PetscInt q = 0; q < NC_QUANTITIES; q++) run->values[q] = NAN;
  }
  PetscCall(NcArchiveReals(archive, 1, &run->amplitude));
  PetscCall(NcArchiveInt(archive, 0, NC_MAX_CELLS, &run->cells));
  PetscCall(NcArchiveInt(archive, NC_DISPERSED, NC_NO_DATA, &outcome));
  PetscCall(NcArchiveBool(archive, &run->quiet));
  PetscCall(ArchiveValues(columns, archive, run->values));
  if (version >= 2) {
    PetscCall(ArchiveValues(columns, archive, run->corrections));
    PetscCall(NC_ARCHIVE(archive, &run->hole.mass, &run->hole.bound, &run->hole.infalling, &run->hole.drift));
  }
  if (version >= 3) {
    PetscCall(ArchiveValues(columns, archive, run->fit_errors));
    PetscCall(NcArchiveBool(archive, &run->zoom));
  }
  if (version >= 4) PetscCall(NcArchiveReals(archive, 1, &run->question));
  if (version >= 5) PetscCall(ArchiveAccuracy(archive, &run->accuracy));
  run->outcome = (NcOutcome)outcome;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyArchive - Saves the table of runs, or loads it. Not collective, but every rank must load it.

  study - the study; asked the same question again after loading, it goes on where it was
@*/
PetscErrorCode NcStudyArchive(NcStudy study, NcArchive *archive)
{
  PetscInt version;
  Columns  columns;

  PetscFunctionBegin;
  PetscCall(NcArchiveVersion(archive, &version));
  PetscCall(ArchiveColumns(&study->quantities, version, archive, &columns));
  PetscCall(NcArchiveInt(archive, 0, MAX_RUNS, &study->nruns));
  PetscCall(NcArrayReserve(study->nruns, &study->capacity, &study->runs));
  for (PetscInt i = 0; i < study->nruns; i++) PetscCall(ArchiveRun(&columns, version, archive, &study->runs[i]));
  if (version >= 4) PetscCall(NcArchiveInt(archive, 0, study->nruns, &study->unmarked));
  else study->unmarked = version < 3 ? study->nruns : 0;
  if (version >= 5) PetscCall(NcStudyArchiveJournal(study, archive));
  PetscFunctionReturn(PETSC_SUCCESS);
}
