/* What the user tells an NcParareal about the problem. */
#include "parareal/pararealimpl.h"

static PetscErrorCode SetPropagator(Propagator *propagator, TS ts)
{
  PetscBool changed;

  PetscFunctionBegin;
  PetscCall(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_MATCHSTEP));
  PetscCall(TSSetErrorIfStepFails(ts, PETSC_FALSE));
  PetscCall(PetscObjectReference((PetscObject)ts));
  if (ts != propagator->ts) propagator->dt = 0;
  PetscCall(TSDestroy(&propagator->ts));
  propagator->ts = ts;
  PetscCall(NcPropagatorAdoptStep(propagator, &changed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetPropagators - Sets the fine and the coarse TS. Logically collective.

  fine, coarse - those of this rank, or of its group of ranks; the solver keeps a reference to each

  Both live on the same ranks: one, or a group such as that of NcPararealGetSpaceComm(). All groups must be alike. Each TS has a
  solution vector, which serves as a template, and its step size, which may change between solves. The solver takes over their time,
  their solution and their final time. The velocity of a second-order TS travels as by NcPararealAddState(). The call resets the solver.
@*/
PetscErrorCode NcPararealSetPropagators(NcParareal pr, TS fine, TS coarse)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(fine, TS_CLASSID, 2);
  PetscValidHeaderSpecific(coarse, TS_CLASSID, 3);
  PetscCall(NcPararealReset(pr));
  PetscCall(NcPararealForgetRanks(pr));
  PetscCall(SetPropagator(&pr->fine, fine));
  PetscCall(SetPropagator(&pr->coarse, coarse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealAddState - Names further state that the steps read or change, to travel with the solution. Logically collective.

  fine, coarse - where each TS keeps it, which may be one vector; the solver keeps a reference to each

  It is corrected and tested like the solution, and goes through the transfer matrices if the two sizes differ. NcPararealSolve() takes
  its initial value from `fine`, and leaves the final one there. In the states that the solver lends or is lent, each rank's entries of
  the solution come first, then those of a velocity, then those of these vectors. The call resets the solver.
@*/
PetscErrorCode NcPararealAddState(NcParareal pr, Vec fine, Vec coarse)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(fine, VEC_CLASSID, 2);
  PetscValidHeaderSpecific(coarse, VEC_CLASSID, 3);
  PetscCall(NcPararealReset(pr));
  PetscCheck(pr->fine.nadded < NC_PARAREAL_MAX_ADDED, pr->all.comm, PETSC_ERR_ARG_OUTOFRANGE, "There is room for %d further vectors",
             NC_PARAREAL_MAX_ADDED);
  PetscCall(PetscObjectReference((PetscObject)fine));
  PetscCall(PetscObjectReference((PetscObject)coarse));
  pr->fine.added[pr->fine.nadded++]     = fine;
  pr->coarse.added[pr->coarse.nadded++] = coarse;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetTimeSpan - Sets the initial and the final time. Logically collective.

  The last coarse step may be a short one. A new span resets the solver, and undoes NcPararealSetSliceEnds().
@*/
PetscErrorCode NcPararealSetTimeSpan(NcParareal pr, PetscReal t0, PetscReal t1)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  if (t0 == pr->t0 && t1 == pr->t1) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcPararealReset(pr));
  PetscCall(PetscFree(pr->given_times));
  pr->t0 = t0;
  pr->t1 = t1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetSliceEnds - Sets the slices themselves, and with them the time span. Logically collective.

  n     - the number of slices, from 1 to NC_PARAREAL_MAX_SLICES
  times - their n + 1 ends, ascending from the initial time; they are copied

  They need not lie on steps of either TS. The call resets the solver.
@*/
PetscErrorCode NcPararealSetSliceEnds(NcParareal pr, PetscInt n, const PetscReal times[])
{
  PetscReal *copy;

  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  PetscCheck(n >= 1 && n <= NC_PARAREAL_MAX_SLICES, pr->all.comm, PETSC_ERR_ARG_OUTOFRANGE, "The number of slices is out of range");
  for (PetscInt p = 0; p < n; p++)
    PetscCheck(times[p] < times[p + 1] && isfinite(times[p + 1] - times[p]), pr->all.comm, NC_ERR_INPUT,
               "The ends of the slices must be finite and ascend, but %g follows %g", (double)times[p + 1], (double)times[p]);
  PetscCall(PetscMalloc1(n + 1, &copy)); /* first, since the times may be those that the solver has lent */
  PetscCall(PetscArraycpy(copy, times, n + 1));
  PetscCall(NcPararealReset(pr));
  PetscCall(PetscFree(pr->given_times));
  pr->given_times     = copy;
  pr->given_slices    = n;
  pr->settings.slices = 0;
  pr->t0              = copy[0];
  pr->t1              = copy[n];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetTransfer - Sets the matrices between fine and coarse vectors, where these differ. Logically collective.

  restriction   - from fine to coarse; should undo interpolation
  interpolation - from coarse to fine; must offer MatMultAdd()
  update        - called before each use of matrices that depend on time; otherwise NULL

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
  NcPararealSetStepCost - Sets the cost of the coarse steps, to balance the slices by. Logically collective.

  cost - gives the positive cost of the step that starts at time t; NULL if all steps cost the same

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

  live - narrows the ranges of this rank's fine and coarse entries, which come in whole, to those of time t; NULL for all entries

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

  ends - the fine state at the end of every slice, or NULL for the prediction again. From some slice on they may be NULL, as
         after an event. A rank reads only those at both ends of its own slices

  They are lent, and every later solve reads them.
@*/
PetscErrorCode NcPararealSetInitialGuess(NcParareal pr, const Vec ends[])
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  pr->guess = ends;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetWeighting - Chooses the size that the jump of an entry counts against. Logically collective.

  weighting - NC_PARAREAL_WEIGH_ENTRIES, the default, or NC_PARAREAL_WEIGH_COMPONENTS

  The second suits fields whose small values matter no more than their large ones, and hides errors in any others.
@*/
PetscErrorCode NcPararealSetWeighting(NcParareal pr, NcPararealWeighting weighting)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  pr->weighting = weighting;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetNorm - Sets a measure of the jumps between slices, in place of the weighted entries. Logically collective.

  norm - gives the residual of the slice that ends at time t, from its fine result and the other state, which the next slice started
         from; all ranks of the slice call it. NULL for the weighted entries again

  The residual is compared with the relative tolerance, or with the absolute one if that is 0.
@*/
PetscErrorCode NcPararealSetNorm(NcParareal pr, NcPararealNormFn *norm, void *ctx)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  pr->norm     = norm;
  pr->norm_ctx = ctx;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetConvergenceTest - Sets a test that may end the iteration before the tolerance does. Logically collective.

  test - called by all ranks after each iteration that has not converged, from the prediction on; NULL for none

  If it says so on all ranks, and the fine TS has reached the end or stopped, the reason is NC_PARAREAL_CONVERGED_TEST. It holds the
  ranks in step, and is not called with a fixed number of iterations.
@*/
PetscErrorCode NcPararealSetConvergenceTest(NcParareal pr, NcPararealTestFn *test, void *ctx)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  pr->test     = test;
  pr->test_ctx = ctx;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetCoarser - Sets the propagators of the levels above the second. Logically collective.

  coarser - takes a coarse state from t0 to t1 in place, more cheaply the higher the level, which counts from 3, and tells whether it
            got there; all ranks of a slice call it. NULL for the coarse TS with longer steps
@*/
PetscErrorCode NcPararealSetCoarser(NcParareal pr, NcPararealCoarserFn *coarser, void *ctx)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  pr->coarser     = coarser;
  pr->coarser_ctx = ctx;
  PetscFunctionReturn(PETSC_SUCCESS);
}
