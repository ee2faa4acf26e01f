/* One leg of an evolution. Unless the solver takes it whole, it goes in stretches, between which every rank has the whole state. */
#include "evolve/evolveimpl.h"

/* Grid points a rank between pauses: some tens of milliseconds. */
static const PetscReal STRETCH_POINTS = 1 << 24;

/* Steps u from one cone to another. Afterwards every rank has that cone, the log of the way, and the pending snapshots. */
PetscErrorCode NcEvolutionRunSolver(NcEvolution ev, PetscInt first, PetscInt last, Vec state)
{
  PetscFunctionBegin;
  PetscCall(NcLogBegin(&ev->log, 1, &last));
  PetscCall(TSSetTime(ev->ts, (PetscReal)first * ev->plan.dt));
  PetscCall(TSSetMaxTime(ev->ts, (PetscReal)last * ev->plan.dt));
  PetscCall(TSSetTimeStep(ev->ts, ev->plan.order ? ev->next_step : ev->plan.dt));
  if (ev->plan.eased) PetscCall(NcEvolutionEaseSteps(ev));
  PetscCall(ev->solver->stretch(ev, ev->ts, state));
  PetscCall(TSGetTimeStep(ev->ts, &ev->next_step));
  ev->next_step = PetscMax(ev->next_step, ev->plan.dt);

  PetscCall(NcRangeBroadcast((NcRange){NcEvolutionEntry(ev, last), NcEvolutionEntry(ev, ev->plan.nrays)}, state, 0, ev->comm));
  PetscCall(NcEvolutionShare(ev));
  ev->watch.nstops = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Where adaptive steps stop bears on their result, so they stop there whether or not the run pauses. */
static PetscInt StretchEnd(NcEvolution ev, PetscInt last)
{
  const PetscInt ranks = ev->solver->parallel && !ev->solver->leg ? ev->size : 1;
  const PetscInt steps = 64 * ranks * (1 + (PetscInt)(STRETCH_POINTS / 64 / (PetscReal)(ev->plan.nrays - ev->cone)));

  if (!ev->pause && !ev->plan.order && isinf(ev->plan.end_time)) return last;
  return PetscMin(last, ev->cone + PetscMin(steps, ev->plan.longest_stretch));
}

static PetscErrorCode TakeDueSnapshots(NcEvolution ev)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionReserveSnapshots(ev, ev->cone));
  PetscCall(NcEvolutionFillSnapshot(ev, ev->cone, ev->state));
  ev->watch.nstops = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* To cone `last`, unless the run ends before. */
PetscErrorCode NcEvolutionAdvance(NcEvolution ev, PetscInt last)
{
  PetscFunctionBegin;
  if (!ev->leg_end) PetscCall(TakeDueSnapshots(ev));
  if (ev->solver->leg) PetscCall(ev->solver->leg(ev, last));
  while (ev->cone < last && !NcEvolutionIsOver(ev)) {
    const PetscInt end = StretchEnd(ev, last);

    PetscCall(NcEvolutionReserveSnapshots(ev, end));
    PetscCall(NcEvolutionRunSolver(ev, ev->cone, end, ev->state));
    PetscCall(NcEvolutionAbsorb(ev, end));
    if (ev->pause && !NcEvolutionIsOver(ev) && ev->cone < last) PetscCall(ev->pause(ev, ev->hook_ctx));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
