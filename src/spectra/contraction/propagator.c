/* The fine or the coarse TS, with the serial solution that it is linearised about. */
#include "spectra/contraction/contraction.h"

PetscErrorCode NcSlicePropagatorCreate(TS ts, NcScheme scheme, PetscInt ratio, PetscInt slices, NcSlicePropagator *propagator)
{
  DM dm;

  PetscFunctionBegin;
  *propagator = (NcSlicePropagator){.ts = ts, .scheme = scheme, .ratio = ratio};
  PetscCall(TSGetDM(ts, &dm));
  PetscCall(DMCreateGlobalVector(dm, &propagator->error));
  PetscCall(VecDuplicate(propagator->error, &propagator->work));
  PetscCall(VecDuplicateVecs(propagator->error, slices + 1, &propagator->states));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcSlicePropagatorDestroy(PetscInt slices, NcSlicePropagator *propagator)
{
  PetscFunctionBegin;
  PetscCall(VecDestroy(&propagator->error));
  PetscCall(VecDestroy(&propagator->work));
  PetscCall(VecDestroyVecs(slices + 1, &propagator->states));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcSlicePropagatorAdvance(const NcSlicePropagator *propagator, const NcLinearSlices *linear, PetscInt slice, Vec u,
                                        PetscBool *sound)
{
  const PetscReal   spacing = NcGridSpacing(&linear->grid);
  TSConvergedReason reason;

  PetscFunctionBegin;
  PetscCall(TSSetStepNumber(propagator->ts, 0));
  PetscCall(TSSetTime(propagator->ts, spacing * (PetscReal)linear->cones[slice]));
  PetscCall(TSSetMaxTime(propagator->ts, spacing * (PetscReal)linear->cones[slice + 1]));
  PetscCall(TSSetTimeStep(propagator->ts, spacing * (PetscReal)propagator->ratio));
  PetscCall(TSSolve(propagator->ts, u));
  PetscCall(TSGetConvergedReason(propagator->ts, &reason));
  *sound = (PetscBool)(reason == TS_CONVERGED_TIME);
  PetscFunctionReturn(PETSC_SUCCESS);
}
