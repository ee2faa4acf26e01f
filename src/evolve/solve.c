/* The course of an evolution. All solvers but Parareal take a leg in stretches, between which every rank has the whole state. */
#include "evolve/evolveimpl.h"

/* Grid points a rank between pauses: some tens of milliseconds. */
static const PetscReal STRETCH_POINTS = 1 << 24;

PetscErrorCode NcEvolutionBegin(NcEvolution ev)
{
  const NcGrid *grid = &ev->settings.grid;

  PetscFunctionBegin;
  if (ev->ts == ev->fine) PetscCall(NcProfileComputeCone(&ev->settings.profile, ev->dt, ev->state));
  else {
    Vec fine; /* the coarse solver starts where Parareal's prediction does */

    PetscCall(TSGetSolution(ev->fine, &fine));
    PetscCall(NcProfileComputeCone(&ev->settings.profile, NcGridSpacing(grid), fine));
    PetscCall(NcTransferSetCone(ev->restriction, 0));
    PetscCall(MatMult(ev->restriction, fine, ev->state));
  }
  ev->cone = ev->nrecords = ev->leg_end = ev->zoom_leg = 0;
  ev->tau = ev->time = 0;
  ev->spacing        = ev->dt;
  ev->ended = ev->lossy = PETSC_FALSE;
  ev->result            = (NcResult){0};
  PetscCall(NcPulseMeasure(ev->state, ev->last_cone, &ev->result.pulse));
  PetscCall(NcEvolutionPlanSnapshots(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionMeasurePulse - Measures the pulse on the initial cone without a solve, and discards the result of the last one. Collective.
@*/
PetscErrorCode NcEvolutionMeasurePulse(NcEvolution ev, NcPulse *pulse)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionSetUp(ev));
  PetscCall(NcEvolutionBegin(ev));
  *pulse = ev->result.pulse;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steps u from one cone to another, on this rank. */
PetscErrorCode NcEvolutionRunTS(NcEvolution ev, PetscInt first, PetscInt last, Vec u)
{
  PetscFunctionBegin;
  PetscCall(TSSetTime(ev->ts, (PetscReal)first * ev->dt));
  PetscCall(TSSetMaxTime(ev->ts, (PetscReal)last * ev->dt));
  PetscCall(TSSetTimeStep(ev->ts, ev->dt));
  PetscCall(TSSolve(ev->ts, u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Called after the steps from `first` to `last`. Where Parareal iterates to a tolerance, the fraction assumes the usual four iterations. */
PetscErrorCode NcEvolutionReportProgress(NcEvolution ev, PetscInt first, PetscInt last)
{
  PetscReal fraction = NcEvolutionPoints(ev, 0, last) / NcEvolutionPoints(ev, 0, ev->last_cone);

  PetscFunctionBegin;
  if (!ev->progress) PetscFunctionReturn(PETSC_SUCCESS);
  if (ev->leg_end) {
    NcPararealSettings settings;
    PetscInt           iteration;

    PetscCall(NcPararealGetSettings(ev->parareal, &settings));
    PetscCall(NcPararealGetIterationNumber(ev->parareal, &iteration));
    if (iteration != ev->iteration) ev->points = 0;
    ev->iteration = iteration;
    ev->points += NcEvolutionPoints(ev, first, last);
    fraction = (PetscReal)(iteration - 1) + PetscMin(1, ev->points * ev->size / NcEvolutionPoints(ev, ev->cone, ev->leg_end));
    fraction /= (PetscReal)(settings.iterations ? settings.iterations : PetscMax(iteration, 4));
  }
  PetscCall(ev->progress(ev, ev->settings.zoom ? -1 : fraction, ev->hook_ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Stretch(NcEvolution ev, PetscInt last)
{
  NcPoint    *u;
  PetscMPIInt count;

  PetscFunctionBegin;
  PetscCall(PetscArrayzero(ev->measured + ev->cone, last - ev->cone));
  if (NcEvolutionSolver(ev) == NC_SOLVER_WAVEFRONT) PetscCall(NcEvolutionRunWavefront(ev, last));
  else if (!ev->rank) PetscCall(NcEvolutionRunTS(ev, ev->cone, last, ev->state));
  PetscCall(PetscMPIIntCast(2 * (ev->rays - last), &count));
  PetscCall(VecGetArray(ev->state, (PetscScalar **)&u));
  PetscCallMPI(MPI_Bcast(u + last, count, MPIU_SCALAR, 0, ev->comm));
  PetscCall(VecRestoreArray(ev->state, (PetscScalar **)&u));
  PetscCall(NcEvolutionShareMeasured(ev, last));
  PetscCall(NcEvolutionAbsorb(ev, last));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TakeDueSnapshots(NcEvolution ev)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionReserveSnapshots(ev, ev->cone));
  PetscCall(NcEvolutionFillSnapshots(ev, ev->cone, ev->state));
  ev->npending = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* One leg: to cone `last`, unless the run ends before. A leg too short to give every slice a coarse step is taken serially. */
PetscErrorCode NcEvolutionAdvance(NcEvolution ev, PetscInt last)
{
  PetscInt slices = 0;

  PetscFunctionBegin;
  if (NcEvolutionSolver(ev) == NC_SOLVER_PARAREAL) PetscCall(NcPararealGetSlices(ev->parareal, &slices, NULL));
  if (!ev->leg_end) PetscCall(TakeDueSnapshots(ev));
  if (slices && last - ev->cone >= slices * ev->settings.grid.coarsening) PetscCall(NcEvolutionAdvanceParareal(ev, last));
  while (ev->cone < last && !ev->ended) {
    const PetscInt working = NcEvolutionSolver(ev) == NC_SOLVER_WAVEFRONT ? ev->size : 1;
    const PetscInt steps   = 64 * working * (1 + (PetscInt)(STRETCH_POINTS / 64 / (PetscReal)(ev->rays - ev->cone)));
    const PetscInt end     = ev->pause ? PetscMin(last, ev->cone + steps) : last;

    PetscCall(Stretch(ev, PetscMin(end, NcEvolutionNextSnapshotCone(ev))));
    if (ev->ended) break;
    PetscCall(TakeDueSnapshots(ev));
    if (ev->pause && ev->cone < last) PetscCall(ev->pause(ev, ev->hook_ctx));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSolve - Evolves the initial data, or goes on from a loaded archive. Collective.

  NC_UNRESOLVED and NC_LOST are outcomes, not errors. Parareal without an answer raises NC_ERR_UNTRUSTED.
@*/
PetscErrorCode NcEvolutionSolve(NcEvolution ev)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionSetUp(ev));
  if (!ev->resuming) PetscCall(NcEvolutionBegin(ev));
  ev->resuming = PETSC_FALSE;
  if (ev->settings.zoom) PetscCall(NcEvolutionAdvanceZoomed(ev));
  else if (ev->settings.shortcuts && NcEvolutionSolver(ev) != NC_SOLVER_PARAREAL) PetscCall(NcEvolutionAdvanceByShortcuts(ev));
  else PetscCall(NcEvolutionAdvance(ev, ev->last_cone));
  PetscCall(NcEvolutionConclude(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}
