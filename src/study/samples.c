/* The amplitudes that a law is sampled on: evenly spaced in the logarithm of their distance from the threshold. */
#include "study/studyimpl.h"

PetscInt NcCountSamples(const NcStudySettings *s)
{
  return 1 + (PetscInt)PetscCeilReal((PetscReal)s->samples * PetscLog10Real(s->range[1] / s->range[0]) - PETSC_SMALL);
}

/* Relatively, and nearest first. */
PetscReal NcSampleDistance(const NcStudySettings *s, PetscInt i)
{
  return s->range[0] * PetscPowReal(s->range[1] / s->range[0], (PetscReal)i / (PetscReal)(NcCountSamples(s) - 1));
}

/* Lists them on the side that collapses (1) or on the other (-1), and evolves those from `first` on. */
PetscErrorCode NcStudySample(NcStudy study, const NcStudySettings *sampling, PetscReal critical, PetscReal side, PetscInt first,
                             PetscReal amplitudes[])
{
  const PetscInt n = NcCountSamples(sampling);

  PetscFunctionBegin;
  for (PetscInt i = 0; i < n; i++)
    amplitudes[i] = critical + side * study->side * NcStudySize(study, critical) * NcSampleDistance(sampling, i);
  PetscCall(NcStudyEvolve(study, n - first, amplitudes + first, 0, 1));
  PetscCall(NcStudyCheckMonotone(study));
  for (PetscInt i = first; i < n; i++) PetscCall(NcStudyMark(study, NcStudyFind(study, amplitudes[i])));
  PetscFunctionReturn(PETSC_SUCCESS);
}
