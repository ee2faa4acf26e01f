/* One rank takes all the steps, on the fine grid or on the coarse one. */
#include "evolve/evolveimpl.h"

/* With the ranks that share its slices, if there are any. Adaptive steps have none, and may fail. */
PetscErrorCode NcEvolutionStepOnFirstRank(NcEvolution ev, TS ts, Vec u)
{
  PetscFunctionBegin;
  if (ev->plan.order) NcCallShared(ev->comm, ev->turn ? PETSC_SUCCESS : TSSolve(ts, u));
  else if (!ev->turn) PetscCall(TSSolve(ts, u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcSolverOps NcSolverSerial = {.name = "serial", .stretch = NcEvolutionStepOnFirstRank};
const NcSolverOps NcSolverCoarse = {.name = "coarse", .coarse = PETSC_TRUE, .stretch = NcEvolutionStepOnFirstRank};
