/* One leg of an evolution. Unless the solver takes it whole, it goes in stretches, between which every rank has the whole state. */
#include "evolve/evolveimpl.h"

/* Grid points a rank between pauses: some tens of milliseconds. */
static const PetscReal STRETCH_POINTS = 1 << 24;

enum {
  STRETCHES          = 64, /* at least, in a run that pauses */
  ADAPTIVE_STRETCHES = 8   /* each of which costs a step */
};

/* Steps u from one cone to another. Afterwards every rank has that cone, the log of the way, and the pending snapshots. */
PetscErrorCode NcEvolutionRunSolver(NcEvolution ev, PetscInt first, PetscInt last, Vec state)
{
  PetscScalar *u;
  PetscMPIInt  count;

  PetscFunctionBegin;
  PetscCall(NcLogBegin(&ev->log, 1, &last));
  PetscCall(TSSetTime(ev->ts, (PetscReal)first * ev->dt));
  PetscCall(TSSetMaxTime(ev->ts, (PetscReal)last * ev->dt));
  PetscCall(TSSetTimeStep(ev->ts, ev->order ? ev->next_step : ev->dt));
  PetscCall(ev->solver->stretch(ev, ev->ts, state));
  PetscCall(TSGetTimeStep(ev->ts, &ev->next_step));
  ev->next_step = PetscMax(ev->next_step, ev->dt);

  PetscCall(PetscMPIIntCast(NcEvolutionEntry(ev, ev->rays - last), &count));
  PetscCall(VecGetArray(state, &u));
  PetscCallMPI(MPI_Bcast(u + NcEvolutionEntry(ev, last), count, MPIU_SCALAR, 0, ev->comm));
  PetscCall(VecRestoreArray(state, &u));
  PetscCall(NcEvolutionShare(ev));
  ev->watch.nstops = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Where adaptive steps stop bears on their result, so they stop there whether or not the run pauses. */
static PetscInt StretchEnd(NcEvolution ev, PetscInt last)
{
  const PetscInt ranks = ev->solver->parallel && !ev->solver->leg ? ev->size : 1;
  const PetscInt steps = 64 * ranks * (1 + (PetscInt)(STRETCH_POINTS / 64 / (PetscReal)(ev->rays - ev->cone)));

  if (!ev->pause && !ev->order && isinf(ev->end_time)) return last;
  if (ev->settings.zoom) return PetscMin(last, ev->cone + steps); /* its legs are short */
  return PetscMin(last,
                  ev->cone + PetscMin(steps, PetscCeilInt(ev->rays, ev->order && !ev->watch.every_cell ? ADAPTIVE_STRETCHES : STRETCHES)));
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
