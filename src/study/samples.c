/* The amplitudes that a law is sampled on: evenly spaced in the logarithm of their distance from the threshold. */
#include "study/studyimpl.h"

PetscInt NcCountSamples(const NcStudySettings *s)
{
  return 1 + (PetscInt)PetscCeilReal((PetscReal)s->samples * PetscLog10Real(s->range[1] / s->range[0]) - PETSC_SMALL);
}

/* Evolves them, nearest first, on the side that collapses (1) or on the other (-1). */
PetscErrorCode NcStudySample(NcStudy study, const NcStudySettings *sampling, PetscReal critical, PetscReal side, PetscReal amplitudes[])
{
  const PetscReal *range = sampling->range;
  const PetscInt   n     = NcCountSamples(sampling);

  PetscFunctionBegin;
  for (PetscInt i = 0; i < n; i++)
    amplitudes[i] = critical + side * study->side * NcStudySize(study, critical) * range[0] *
                                 PetscPowReal(range[1] / range[0], (PetscReal)i / (PetscReal)(n - 1));
  PetscCall(NcStudyEvolve(study, n, amplitudes, 0, 1));
  PetscCall(NcStudyCheckMonotone(study));
  PetscFunctionReturn(PETSC_SUCCESS);
}
