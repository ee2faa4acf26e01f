/* What the user tells an NcParareal about the problem. All these functions are logically collective. */
#include "parareal/pararealimpl.h"

/*@
  NcPararealSetPropagators - Sets the fine and the coarse TS.

  Both live on one rank, and have a solution vector, which serves as a template, and their step size. The solver takes over their time,
  their solution and their final time.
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
  NcPararealSetTimeSpan - Sets the initial and the final time. The last coarse step may be a short one.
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
  NcPararealSetTransfer - Sets the matrices between the fine and the coarse vectors, where these differ.

  Restriction should undo interpolation, and interpolation must offer MatMultAdd(). If they depend on time, `update` is called before each
  use; otherwise pass NULL.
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
  NcPararealSetStepCost - Sets the positive cost of the coarse step that starts at time t, for NC_PARAREAL_BALANCE_WORK. Without it, all
  steps cost the same.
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
  NcPararealSetLiveRange - Sets the entries that matter at time t, on a domain that shrinks. No others are corrected, tested or sent.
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
  NcPararealSetInitialGuess - Lends the fine state at the end of every slice, to take the place of the coarse prediction; NULL undoes it.
@*/
PetscErrorCode NcPararealSetInitialGuess(NcParareal pr, const Vec ends[])
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  pr->guess = ends;
  PetscFunctionReturn(PETSC_SUCCESS);
}
