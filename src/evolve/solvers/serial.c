/* One rank takes all the steps, on the fine grid or on the coarse one. */
#include "evolve/evolveimpl.h"

PetscErrorCode NcEvolutionStepOnFirstRank(NcEvolution ev, TS ts, Vec u)
{
  PetscFunctionBegin;
  if (!ev->rank) PetscCall(TSSolve(ts, u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcSolverOps NcSolverSerial = {.name = "serial", .stretch = NcEvolutionStepOnFirstRank};
const NcSolverOps NcSolverCoarse = {.name = "coarse", .coarse = PETSC_TRUE, .stretch = NcEvolutionStepOnFirstRank};
