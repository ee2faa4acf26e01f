/* What the user tells an NcParareal about the problem. All these functions are logically collective. */
#include "parareal/pararealimpl.h"

/*@
  NcPararealSetPropagators - Sets the fine and the coarse TS. Logically collective.

  pr           - the solver
  fine, coarse - this rank's own; the solver keeps a reference to each

  Both live on one rank, and have a solution vector, which serves as a template, and their step size. The solver takes
  over their time, their solution and their final time. The call resets the solver.
@*/
PetscErrorCode NcPararealSetPropagators(NcParareal pr, TS fine, TS coarse)
{
  const TS both[] = {fine, coarse};

  PetscFunctionBegin;
  PetscCall(NcPararealReset(pr));
  for (int i = 0; i < 2; i++) {
    PetscMPIInt size;

    PetscCallMPI(MPI_Comm_size(PetscObjectComm((PetscObject)both[i]), &size));
    PetscCheck(size == 1, PetscObjectComm((PetscObject)pr), PETSC_ERR_SUP,
               "Each propagator must live on one rank: create it on PETSC_COMM_SELF");
    PetscCall(TSSetExactFinalTime(both[i], TS_EXACTFINALTIME_MATCHSTEP));
    PetscCall(TSSetErrorIfStepFails(both[i], PETSC_FALSE));
    PetscCall(PetscObjectReference((PetscObject)both[i]));
  }
  PetscCall(TSDestroy(&pr->fine));
  PetscCall(TSDestroy(&pr->coarse));
  pr->fine   = fine;
  pr->coarse = coarse;
  PetscCall(TSGetTimeStep(fine, &pr->fine_dt));
  PetscCall(TSGetTimeStep(coarse, &pr->coarse_dt));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetTimeSpan - Sets the initial and the final time. Logically collective.

  pr     - the solver
  t0, t1 - the two times, with t0 < t1

  The last coarse step may be a short one. A new span resets the solver.
@*/
PetscErrorCode NcPararealSetTimeSpan(NcParareal pr, PetscReal t0, PetscReal t1)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  if (t0 != pr->t0 || t1 != pr->t1) PetscCall(NcPararealReset(pr));
  pr->t0 = t0;
  pr->t1 = t1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetTransfer - Sets the matrices between fine and coarse vectors, where these differ. Logically collective.

  pr            - the solver
  restriction   - from fine to coarse; should undo interpolation
  interpolation - from coarse to fine; must offer MatMultAdd()
  update        - called before each use of matrices that depend on time; otherwise NULL
  ctx           - passed to update; stays the caller's, and may be NULL

  The solver keeps a reference to each matrix. The call resets the solver.
@*/
PetscErrorCode NcPararealSetTransfer(NcParareal pr, Mat restriction, Mat interpolation, NcPararealTransferFn *update, void *ctx)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(restriction, MAT_CLASSID, 2);
  PetscValidHeaderSpecific(interpolation, MAT_CLASSID, 3);
  PetscCall(NcPararealReset(pr));
  PetscCall(PetscObjectReference((PetscObject)restriction));
  PetscCall(PetscObjectReference((PetscObject)interpolation));
  PetscCall(MatDestroy(&pr->restriction));
  PetscCall(MatDestroy(&pr->interpolation));
  pr->restriction   = restriction;
  pr->interpolation = interpolation;
  pr->transfer      = update;
  pr->transfer_ctx  = ctx;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetStepCost - Sets the cost of the coarse steps, for NC_PARAREAL_BALANCE_WORK. Logically collective.

  pr   - the solver
  cost - gives the positive cost of the step that starts at time t; NULL if all steps cost the same
  ctx  - passed to cost; stays the caller's, and may be NULL

  The call resets the solver.
@*/
PetscErrorCode NcPararealSetStepCost(NcParareal pr, NcPararealCostFn *cost, void *ctx)
{
  PetscFunctionBegin;
  PetscCall(NcPararealReset(pr));
  pr->cost     = cost;
  pr->cost_ctx = ctx;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetLiveRange - Sets the entries that matter at each time, on a domain that shrinks. Logically collective.

  pr   - the solver
  live - narrows the fine and the coarse range, which come in whole, to those of time t; NULL for all entries
  ctx  - passed to live; stays the caller's, and may be NULL

  No other entries are corrected, tested or sent. The call resets the solver.
@*/
PetscErrorCode NcPararealSetLiveRange(NcParareal pr, NcPararealLiveFn *live, void *ctx)
{
  PetscFunctionBegin;
  PetscCall(NcPararealReset(pr));
  pr->live     = live;
  pr->live_ctx = ctx;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetInitialGuess - Sets states to take the place of the coarse prediction. Logically collective.

  pr   - the solver
  ends - the fine state at the end of every slice, or NULL for the prediction again

  The array and its vectors are only lent: they stay the caller's, and every later solve reads them.
@*/
PetscErrorCode NcPararealSetInitialGuess(NcParareal pr, const Vec ends[])
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  pr->guess = ends;
  PetscFunctionReturn(PETSC_SUCCESS);
}
