/* The loop over iterations, and its result. Ranks run ahead of each other freely, unless something needs them in step. */
#include "parareal/pararealimpl.h"

static PetscErrorCode Initialise(NcParareal pr, Vec u)
{
  PetscFunctionBegin;
  PetscCall(VecCopy(u, pr->initial));
  PetscCall(NcPararealMeasureScales(pr, u));
  for (PetscInt i = 0; i < pr->nlocal && !pr->resuming; i++) {
    Slice *slice = &pr->slices[i];

    slice->has_start      = PETSC_FALSE;
    slice->has_end        = PETSC_FALSE;
    slice->start_is_final = PETSC_FALSE;
    slice->converged      = PETSC_FALSE;
    slice->fate           = FATE_NONE;
    slice->residual       = NO_VALUE;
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
static PetscErrorCode Survey(NcParareal pr)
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
    if (slice->fate != FATE_REACHED) first[UNFINISHED] = slice->index;
    if (slice->fate == FATE_NONE) first[UNREACHED] = slice->index;
    if (slice->fate == FATE_FAILED) first[FAILED] = slice->index;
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
  if (pr->reason > 0 && pr->completed < pr->nslices) {
    if (first[UNREACHED] == pr->completed) pr->reason = NC_PARAREAL_DIVERGED_INCOMPLETE;
    if (first[FAILED] == pr->completed) pr->reason = NC_PARAREAL_DIVERGED_FINE;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Iterate(NcParareal pr)
{
  const PetscBool to_tolerance = (PetscBool)!pr->settings.iterations;
  const PetscBool watched      = (PetscBool)(pr->monitors.n || pr->outputs[OUTPUT_MONITOR].viewer || pr->outputs[OUTPUT_DEFECT].viewer);
  const PetscBool in_step      = (PetscBool)(watched || (to_tolerance && pr->settings.type == NC_PARAREAL_STANDARD));

  PetscFunctionBegin;
  while (pr->its < IterationLimit(pr) && !pr->reason) {
    pr->its++;
    for (PetscInt i = 0; i < pr->nlocal; i++) {
      if (pr->its == 0 && pr->guess) PetscCall(NcPararealAdoptGuess(pr, &pr->slices[i]));
      else PetscCall(NcPararealVisit(pr, &pr->slices[i]));
    }
    PetscCall(NcPararealRecordIteration(pr));
    if (in_step) {
      PetscCall(CompleteAllSends(pr));
      NcCallInStage(pr, NULL, NC_STAGE_RECEIVE, Survey(pr));
      PetscCall(NcPararealShareHistory(pr, pr->its));
      PetscCall(NcPararealViewIteration(pr));
      NcMonitorsCall(&pr->monitors, NcPararealMonitorFn, pr, pr->its);
    } else if (to_tolerance) {
      const PetscBool rank_is_done = (PetscBool)(!pr->nlocal || pr->slices[pr->nlocal - 1].converged);

      if (rank_is_done) break;
    }
  }
  PetscCall(CompleteAllSends(pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ShareFinalState(NcParareal pr, Vec u)
{
  const PetscMPIInt owner = NcPararealOwner(pr, pr->nslices - 1);
  PetscScalar      *a;
  PetscMPIInt       count;
  Live              live;

  PetscFunctionBegin;
  PetscCall(NcPararealGetLive(pr, pr->t1, &live));
  PetscCall(PetscMPIIntCast(live.fine.end - live.fine.begin, &count));
  if (pr->rank == owner) PetscCall(NcRangeCopy(live.fine, pr->slices[pr->nlocal - 1].end, u));
  PetscCall(VecGetArray(u, &a));
  PetscCallMPI(MPI_Bcast(a + live.fine.begin, count, MPIU_SCALAR, owner, PetscObjectComm((PetscObject)pr)));
  PetscCall(VecRestoreArray(u, &a));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSolve - Solves over the time span, or goes on from a loaded archive. Collective.

  pr - the solver
  u  - the initial state, on every rank; out: the final state, if the fine solution crosses all slices

  NcPararealGetCompletedSlices() tells whether it does. Running out of iterations is no error: ask
  NcPararealGetConvergedReason(). The result is the same to the bit on any number of ranks.
@*/
PetscErrorCode NcPararealSolve(NcParareal pr, Vec u)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(u, VEC_CLASSID, 2);
  PetscCall(NcPararealSetUp(pr));
  PetscCall(NcPararealClearAccount(pr));
  if (!pr->resuming) pr->its = -1;
  pr->reason = NC_PARAREAL_ITERATING;
  if (pr->settings.defects) PetscCall(NcPararealSolveSerially(pr, u));

  PetscCallMPI(MPI_Barrier(PetscObjectComm((PetscObject)pr))); /* one origin for all clocks */
  PetscCall(PetscTime(&pr->clock_start));
  NcCallInStage(pr, NULL, NC_STAGE_INITIALISATION, Initialise(pr, u));
  pr->resuming = PETSC_FALSE;
  PetscCall(Iterate(pr));
  PetscCall(PetscTime(&pr->wall));
  pr->wall -= pr->clock_start;

  PetscCall(Survey(pr));
  PetscCall(NcPararealShareHistory(pr, 0));
  if (pr->completed == pr->nslices) PetscCall(ShareFinalState(pr, u));
  PetscCall(NcPararealViewSolve(pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealGetConvergedReason - Tells why the latest solve ended. Not collective.

  pr     - the solver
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
  NcPararealGetIterationNumber - Gets the number of iterations taken, or that of the one under way. Not collective.

  pr  - the solver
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
  NcPararealGetCompletedSlices - Tells how many slices in a row the fine TS has crossed. Not collective.

  pr        - the solver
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
  NcPararealGetSliceEnd - Lends the latest state at the end of a slice. Not collective.

  pr    - the solver
  index - of the slice, from 0
  end   - out: the solver's own vector; NULL on other ranks than the slice's, or if there is no state
@*/
PetscErrorCode NcPararealGetSliceEnd(NcParareal pr, PetscInt index, Vec *end)
{
  PetscFunctionBegin;
  PetscCheck(pr->slices && index >= 0 && index < pr->nslices, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE, "There is no slice %" PetscInt_FMT,
             index);
  *end = NULL;
  if (NcPararealOwner(pr, index) == pr->rank) {
    const Slice *slice = &pr->slices[index / pr->size];

    if (slice->has_end) *end = slice->end;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
