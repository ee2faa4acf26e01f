/* The loop over iterations, and its result. Ranks run ahead of each other freely, unless something needs them in step. */
#include "parareal/pararealimpl.h"

static PetscErrorCode Initialise(NcParareal pr)
{
  PetscFunctionBegin;
  PetscCall(NcPararealMeasureScales(pr, pr->initial));
  for (PetscInt i = 0; i < pr->nlocal && !pr->resuming; i++) {
    Slice *slice = &pr->slices[i];

    slice->has_start      = PETSC_FALSE;
    slice->has_end        = PETSC_FALSE;
    slice->start_is_final = PETSC_FALSE;
    slice->converged      = PETSC_FALSE;
    slice->status         = RUN_NONE;
    slice->residual       = NO_VALUE;
    slice->track.n        = 0;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscInt IterationLimit(NcParareal pr)
{
  if (pr->settings.iterations) return pr->settings.iterations;
  return pr->settings.max_it ? pr->settings.max_it : pr->nslices;
}

static PetscErrorCode CompleteAllSends(NcParareal pr)
{
  PetscFunctionBegin;
  for (PetscInt i = 0; i < pr->nlocal; i++) PetscCall(NcPararealCompleteSend(pr, &pr->slices[i], &pr->slices[i].sending));
  PetscCall(NcPararealCompleteSend(pr, NULL, &pr->sending));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective: how far the slices have converged and the fine solution reaches, and what follows from that. */
static PetscErrorCode UpdateReason(NcParareal pr)
{
  enum {
    UNCONVERGED,
    UNFINISHED,
    UNREACHED,
    FAILED,
    NEGATED_ITS,
    COUNT
  };
  PetscInt first[COUNT] = {pr->nslices, pr->nslices, pr->nslices, pr->nslices, -pr->its};

  PetscFunctionBegin;
  for (PetscInt i = pr->nlocal - 1; i >= 0; i--) {
    const Slice *slice = &pr->slices[i];

    if (!slice->converged) first[UNCONVERGED] = slice->index;
    if (slice->status != RUN_REACHED) first[UNFINISHED] = slice->index;
    if (slice->status == RUN_NONE) first[UNREACHED] = slice->index;
    if (slice->status == RUN_FAILED) first[FAILED] = slice->index;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, first, COUNT, MPIU_INT, MPI_MIN, PetscObjectComm((PetscObject)pr)));
  pr->converged = first[UNCONVERGED];
  pr->completed = first[UNFINISHED];
  while (pr->its < -first[NEGATED_ITS]) { /* this rank was done early */
    pr->its++;
    for (PetscInt i = 0; i < pr->nlocal; i++) pr->slices[i].residual = NO_VALUE;
    PetscCall(NcPararealRecordIteration(pr));
  }

  const PetscBool at_limit = (PetscBool)(pr->its >= IterationLimit(pr));

  if (pr->settings.iterations) pr->reason = at_limit ? NC_PARAREAL_CONVERGED_ITS : NC_PARAREAL_ITERATING;
  else if (pr->converged == pr->nslices) pr->reason = NC_PARAREAL_CONVERGED_RTOL;
  else pr->reason = at_limit ? NC_PARAREAL_DIVERGED_ITS : NC_PARAREAL_ITERATING;
  pr->flaw = NC_PARAREAL_ITERATING;
  if (pr->completed < pr->nslices && first[UNREACHED] == pr->completed) pr->flaw = NC_PARAREAL_DIVERGED_INCOMPLETE;
  if (pr->completed < pr->nslices && first[FAILED] == pr->completed) pr->flaw = NC_PARAREAL_DIVERGED_FINE;
  if (pr->reason > 0 && pr->flaw) pr->reason = pr->flaw;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CallConvergenceTest(NcParareal pr)
{
  PetscBool converged = PETSC_FALSE;

  PetscFunctionBegin;
  if (!pr->test || pr->settings.iterations || pr->converged == pr->nslices) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(pr->test(pr, pr->its, &converged, pr->test_ctx));
  PetscMPIInt agreed = converged && !pr->flaw;

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &agreed, 1, MPI_INT, MPI_MIN, pr->all.comm));
  if (agreed) pr->reason = NC_PARAREAL_CONVERGED_TEST;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TakeIteration(NcParareal pr)
{
  const PetscBool guessed = (PetscBool)(pr->its == 0 && pr->guess);

  PetscFunctionBegin;
  if (pr->settings.levels > 2 && !guessed) PetscFunctionReturn(NcPararealCycle(pr));
  for (PetscInt i = 0; i < pr->nlocal; i++) PetscCall((guessed ? NcPararealAdoptGuess : NcPararealVisit)(pr, &pr->slices[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Iterate(NcParareal pr)
{
  const PetscBool to_tolerance = (PetscBool)!pr->settings.iterations;
  const PetscBool watched      = (PetscBool)(pr->monitors.n || pr->outputs[OUTPUT_MONITOR].viewer || pr->outputs[OUTPUT_DEFECT].viewer);
  const PetscBool in_step =
    (PetscBool)(watched || (to_tolerance && (pr->test || pr->settings.levels > 2 || pr->settings.type == NC_PARAREAL_STANDARD)));

  PetscFunctionBegin;
  while (pr->its < IterationLimit(pr) && !pr->reason) {
    pr->its++;
    PetscCall(TakeIteration(pr));
    PetscCall(NcPararealRecordIteration(pr));
    if (in_step) {
      PetscCall(CompleteAllSends(pr));
      NcCallInStage(pr, NULL, NC_STAGE_RECEIVE, UpdateReason(pr));
      PetscCall(NcShareError(pr->all.comm, pr->error));
      PetscCall(NcPararealShareHistory(pr, pr->its));
      PetscCall(NcPararealViewIteration(pr));
      PetscCall(CallConvergenceTest(pr));
      NcMonitorsCall(&pr->monitors, NcPararealMonitorFn, pr, pr->its);
    } else if (to_tolerance) {
      const PetscBool rank_is_done = (PetscBool)(!pr->nlocal || pr->slices[pr->nlocal - 1].converged);

      if (rank_is_done) break;
    }
  }
  PetscCall(CompleteAllSends(pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives every rank the `end` of a slice, in the entries that are live at time t. The others are the initial ones. */
static PetscErrorCode ShareEnd(NcParareal pr, PetscInt index, PetscReal t, Vec u)
{
  const PetscMPIInt owner = NcPararealOwner(pr, index);
  Live              live;

  PetscFunctionBegin;
  PetscCall(NcPararealGetLive(pr, t, &live));
  PetscCall(VecCopy(pr->initial, pr->incoming));
  if (pr->time.rank == owner) PetscCall(NcRangeCopy(live.fine, pr->slices[index / pr->time.size].end, pr->incoming));
  PetscCall(NcRangeBroadcast(live.fine, pr->incoming, owner, pr->time.comm));
  PetscCall(NcPropagatorUnpack(&pr->fine, pr->incoming, u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckSizes(NcParareal pr, Vec u)
{
  PetscInt size;

  PetscFunctionBegin;
  PetscCall(VecGetLocalSize(u, &size));
  PetscCheck(size == pr->fine.offsets[1], PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ, "The initial state must be like the fine TS's solution");
  for (PetscInt p = 0; pr->guess && p < pr->nslices; p++) {
    if (!pr->guess[p]) continue;
    PetscCall(VecGetLocalSize(pr->guess[p], &size));
    PetscCheck(size == pr->fine.offsets[pr->fine.nparts], PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ,
               "Each initial guess must hold the fine solution, then any velocity and added state");
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  An interpolated prediction is rough, at about its own error. Adaptive fine steps would be spent on resolving that, so the first
  iteration is a draft, with a tolerance midway between the two. That needs a residual to show when the iteration has made up for it.
*/
static PetscErrorCode ChooseFirstSlack(NcParareal pr)
{
  PetscBool fine = PETSC_FALSE, coarse = PETSC_FALSE;
  PetscReal tight, loose;

  PetscFunctionBegin;
  pr->first_slack = 1;
  if (!pr->restriction || pr->guess || pr->settings.iterations || IterationLimit(pr) == 1 || pr->test || pr->settings.levels > 2)
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcPropagatorAdapts(&pr->fine, &fine));
  PetscCall(NcPropagatorAdapts(&pr->coarse, &coarse));
  PetscCall(TSGetTolerances(pr->fine.ts, NULL, NULL, &tight, NULL));
  PetscCall(TSGetTolerances(pr->coarse.ts, NULL, NULL, &loose, NULL));
  if (fine && coarse && tight > 0 && loose > PetscMax(tight, NcPararealTolerance(pr)))
    pr->first_slack = exp2(round(0.5 * log2(loose / tight)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Prepare(NcParareal pr, Vec u)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  if (pr->inbox) PetscCall(NcPararealReviewPropagators(pr));
  PetscCall(NcPararealSetUp(pr));
  NcCallShared(pr->all.comm, CheckSizes(pr, u));
  if (!pr->promised && !pr->guess && !pr->resuming && pr->pilot.end == 0) PetscCall(NcPararealMeasureWork(pr, u));
  if (!pr->resuming) NcCallShared(pr->all.comm, ChooseFirstSlack(pr));
  PetscCall(NcPararealWarnOfRestarts(pr));
  PetscCall(NcPararealClearAccount(pr));
  PetscCall(NcPararealTouchStages());
  PetscCall(NcPropagatorPack(&pr->fine, u, pr->initial));
  pr->error = PETSC_SUCCESS;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSolve - Solves over the time span, or goes on from a loaded archive. Collective.

  u - the initial solution, on every rank or group; out: the final one, if the fine solution crosses all slices

  A velocity and added state come from the fine TS's vectors, and go back there. NcPararealGetCompletedSlices() tells whether the solution
  has crossed all slices, and NcPararealGetEnd() where it has stopped. Running out of iterations is no error: ask
  NcPararealGetConvergedReason(). The result is the same to the bit on any number of ranks in time.
@*/
PetscErrorCode NcPararealSolve(NcParareal pr, Vec u)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(u, VEC_CLASSID, 2);
  PetscCall(Prepare(pr, u));
  if (!pr->resuming) pr->its = -1;
  pr->reason = NC_PARAREAL_ITERATING;
  if (pr->settings.defects) PetscCall(NcPararealSolveSerially(pr, pr->initial));

  PetscCallMPI(MPI_Barrier(PetscObjectComm((PetscObject)pr))); /* one origin for all clocks */
  PetscCall(PetscTime(&pr->clock_start));
  PetscCall(NcPararealAccountForPilot(pr));
  NcCallInStage(pr, NULL, NC_STAGE_INITIALISATION, Initialise(pr));
  pr->resuming = PETSC_FALSE;
  PetscCall(Iterate(pr));
  PetscCall(PetscTime(&pr->wall));
  pr->wall -= pr->clock_start;

  PetscCall(NcShareError(pr->all.comm, pr->error));
  if (!pr->reason) PetscCall(UpdateReason(pr));
  PetscCall(NcPararealShareHistory(pr, 0));
  if (pr->completed == pr->nslices) PetscCall(ShareEnd(pr, pr->nslices - 1, pr->t1, u));
  else PetscCall(NcPropagatorUnpack(&pr->fine, pr->initial, u));
  PetscCall(NcPararealViewSolve(pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealGetConvergedReason - Tells why the latest solve ended.

  reason - out: positive for an answer, negative for none; NC_PARAREAL_ITERATING until a solve has ended
@*/
PetscErrorCode NcPararealGetConvergedReason(NcParareal pr, NcPararealConvergedReason *reason)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  *reason = pr->reason;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealGetIterationNumber - Gets the number of iterations taken, or that of the one under way.

  its - out: the number; the prediction is iteration 0
@*/
PetscErrorCode NcPararealGetIterationNumber(NcParareal pr, PetscInt *its)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  *its = pr->its;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealGetCompletedSlices - Tells how many slices in a row the fine TS has crossed.

  completed - out: their number; if that is not all, the solution ends in the slice of this index
@*/
PetscErrorCode NcPararealGetCompletedSlices(NcParareal pr, PetscInt *completed)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  *completed = pr->completed;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealGetEnd - Gets the time and the state at which the solution ends: the final ones, or those of a terminal event. Collective.

  pr - a solver whose latest solve has a positive reason
  t  - out: the time; may be NULL
  u  - out: the solution there, on every rank or group; may be NULL. With it, a velocity and added state go to the fine TS's vectors
@*/
PetscErrorCode NcPararealGetEnd(NcParareal pr, PetscReal *t, Vec u)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  PetscCheck(pr->reason > 0, pr->all.comm, PETSC_ERR_ORDER, "The solution has no end, since Parareal's reason is %s",
             NcPararealConvergedReasons[pr->reason]);
  const PetscBool   stopped = (PetscBool)(pr->completed < pr->nslices);
  const PetscInt    last    = PetscMin(pr->completed, pr->nslices - 1);
  const PetscMPIInt owner   = NcPararealOwner(pr, last);
  PetscReal         time    = stopped && pr->time.rank == owner ? pr->slices[last / pr->time.size].stop_time : pr->t1;

  PetscCallMPI(MPI_Bcast(&time, 1, MPIU_REAL, owner, pr->time.comm));
  PetscCheck(!PetscIsNanReal(time), pr->all.comm, NC_ERR_INPUT, "An archive of version 1 does not hold the event: solve afresh");
  if (t) *t = time;
  if (u) PetscCall(ShareEnd(pr, last, stopped ? pr->times[last] : pr->t1, u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealGetSliceEnd - Lends the latest state at the end of a slice.

  end - out: the solver's own vector; NULL on other ranks than the slice's, or if there is no state
@*/
PetscErrorCode NcPararealGetSliceEnd(NcParareal pr, PetscInt index, Vec *end)
{
  PetscFunctionBegin;
  PetscCheck(pr->slices && index >= 0 && index < pr->nslices, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE, "There is no slice %" PetscInt_FMT,
             index);
  *end = NULL;
  if (NcPararealOwner(pr, index) == pr->time.rank) {
    const Slice *slice = &pr->slices[index / pr->time.size];

    if (slice->has_end) *end = slice->end;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
