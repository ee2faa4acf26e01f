/* All ranks take each step of the fine TS together, as the wavefront of collapse/schemes/wavefront.c. */
#include "evolve/evolveimpl.h"

static PetscErrorCode SetUp(NcEvolution ev, TS ts)
{
  PetscFunctionBegin;
  PetscCheck(!ev->plan.order, ev->comm, NC_ERR_INPUT,
             "-solver wavefront needs steps of one cell, and an adaptive step needs the whole cone for its error: give -solver serial or "
             "parareal, or -fine_ts_type lwr");
  PetscCall(TSConeSetWavefront(ts, ev->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Stretch(NcEvolution ev, TS ts, Vec u)
{
  return TSSolve(ts, u);
}

const NcSolverOps NcSolverWavefront = {.name = "wavefront", .parallel = PETSC_TRUE, .setup = SetUp, .stretch = Stretch};
