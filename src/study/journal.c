/*
  What lets one evolution to an accuracy go on from a checkpoint.

  Its rays follow from the roughness that its trials have shown. So the journal keeps that of each trial, and the evolution of the last one,
  which has paused. A restart goes through the same trials, but looks up all before the last.
*/
#include "study/studyimpl.h"

enum {
  MAX_TRIALS = 1 << 10
};

static PetscErrorCode Truncate(NcJournal *journal, PetscInt trials)
{
  PetscFunctionBegin;
  for (; journal->n > trials; journal->n--) PetscCall(PetscFree(journal->trials[journal->n - 1].most));
  PetscCall(PetscFree(journal->paused.data));
  journal->paused = (NcArchive){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcJournalClear(NcJournal *journal)
{
  PetscFunctionBegin;
  PetscCall(Truncate(journal, 0));
  PetscCall(PetscFree(journal->trials));
  *journal = (NcJournal){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Append(NcJournal *journal, PetscInt rays)
{
  PetscFunctionBegin;
  PetscCall(NcArrayReserve(journal->n + 1, &journal->capacity, &journal->trials));
  journal->trials[journal->n].rays = rays;
  PetscCall(PetscCalloc1(rays, &journal->trials[journal->n].most));
  journal->n++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Begins the next trial, on the present grid. Unless `looked_up` is set afterwards, it is to be solved with its roughness in `most`. */
PetscErrorCode NcStudyOpenTrial(NcStudy study, PetscReal *most[])
{
  NcJournal     *journal = &study->journal;
  const PetscInt trial   = journal->begun++;

  PetscFunctionBegin;
  /* On another machine the data may differ in the last bit, and the rays with them. */
  if (trial < journal->n && journal->trials[trial].rays != study->cells + 1) PetscCall(Truncate(journal, trial));
  journal->looked_up = (PetscBool)(trial < journal->n - 1);
  if (trial == journal->n - 1) {
    PetscCall(NcEvolutionArchive(study->evolution, &journal->paused));
    PetscCall(Truncate(journal, journal->n));
  }
  if (trial == journal->n) PetscCall(Append(journal, study->cells + 1));
  *most = journal->trials[trial].most;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The evolution can be loaded only once it is on its rays again, so its archive is kept whole. */
PetscErrorCode NcStudyArchiveJournal(NcStudy study, NcArchive *archive)
{
  NcJournal      *journal = &study->journal;
  const PetscBool loading = archive->loading;
  PetscInt        trials  = journal->begun, size;

  PetscFunctionBegin;
  if (loading) PetscCall(NcJournalClear(journal));
  PetscCall(NcArchiveInt(archive, 0, MAX_TRIALS, &trials));
  if (!trials) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt i = 0; i < trials; i++) {
    PetscInt rays = loading ? 0 : journal->trials[i].rays;

    PetscCall(NcArchiveInt(archive, 1, NC_MAX_CELLS + 1, &rays));
    if (loading) PetscCall(Append(journal, rays));
    PetscCall(NcArchiveReals(archive, rays, journal->trials[i].most));
  }
  if (!loading) PetscCall(NcEvolutionArchive(study->evolution, &journal->paused));
  size = (PetscInt)journal->paused.position;
  PetscCall(NcArchiveInt(archive, 1, INT_MAX, &size));
  if (loading) {
    journal->paused = (NcArchive){.capacity = (size_t)size, .loading = PETSC_TRUE};
    PetscCall(PetscMalloc1(size, &journal->paused.data));
  }
  PetscCall(NcArchiveReals(archive, size, journal->paused.data));
  if (!loading) PetscCall(Truncate(journal, journal->n));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each rank has seen only the roughness of the steps that it took. */
PetscErrorCode NcStudyShareRoughness(NcStudy study, PetscReal most[])
{
  PetscFunctionBegin;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, most, (PetscMPIInt)study->cells + 1, MPIU_REAL, MPI_MAX, study->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}
