#include "study/studyimpl.h"

/*@
  NcStudyScan - Evolves evenly spaced values of the study's parameter on the family's grid, and weighs the black holes. Collective.

  study   - the study; the last runs of NcStudyGetRuns() are then these, in ascending order
  samples - at least 2
@*/
PetscErrorCode NcStudyScan(NcStudy study, PetscReal low, PetscReal high, PetscInt samples)
{
  PetscReal *values;

  PetscFunctionBegin;
  PetscCheck(samples >= 2 && low < high && study->settings.accuracy == 0, study->comm, PETSC_ERR_ARG_OUTOFRANGE,
             "A scan takes two or more samples of a range, and no accuracy");
  PetscCall(NcStudyBegin(study, "scan", PETSC_FALSE));
  PetscCall(NcStudyPrepare(study, study->base.grid.cells));
  study->weighs = PETSC_TRUE;
  PetscCall(PetscMalloc1(samples, &values));
  for (PetscInt i = 0; i < samples; i++) values[i] = i < samples - 1 ? low + (high - low) * (PetscReal)i / (PetscReal)(samples - 1) : high;
  NcStudyBeginStage(study, "Scanning", 1);
  NcCallFinally(NcStudyEvolve(study, samples, values, 0, 1), PetscFree(values));
  NcStudyRetireRuns(study); /* or a later scan would add none */
  PetscFunctionReturn(PETSC_SUCCESS);
}
