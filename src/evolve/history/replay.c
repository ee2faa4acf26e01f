/* Snapshots that are chosen after the solve, when its end is known: their cones are computed again from an earlier snapshot. */
#include "evolve/evolveimpl.h"

/* Fills the pending snapshots, from the state on cone `first` in the work vector. */
static PetscErrorCode Replay(NcEvolution ev, PetscInt first)
{

  PetscFunctionBegin;
  if (!ev->watch.nstops) PetscFunctionReturn(PETSC_SUCCESS);
  const PetscInt last = ev->pending_cones[ev->watch.nstops - 1];

  PetscCall(NcEvolutionFillSnapshot(ev, first, ev->work));
  ev->next_step = ev->plan.dt;
  ev->replaying = PETSC_TRUE;
  if (last > first) PetscCall(NcEvolutionRunSolver(ev, first, last, ev->work));
  ev->replaying = PETSC_FALSE;

  /* Steps from another start may end a hair sooner, and leave the last ones empty. */
  PetscInt kept = ev->nsnapshots;

  while (kept && !(ev->snapshots[kept - 1].state[ev->model.nfields] > 0)) kept--;
  PetscCall(NcEvolutionDropSnapshots(ev, kept));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Puts a snapshot into the work vector. */
static PetscErrorCode Load(NcEvolution ev, const NcSnapshot *from, PetscInt *cone)
{
  PetscScalar *u;

  PetscFunctionBegin;
  *cone = ev->plan.nrays - from->n;
  PetscCall(VecGetArray(ev->work, &u));
  PetscCall(PetscArraycpy(u + NcEvolutionEntry(ev, *cone), from->state, NcEvolutionEntry(ev, from->n)));
  PetscCall(VecRestoreArray(ev->work, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Drops the snapshots past the last sound cone. After an early end, evenly spaced ones get that cone, which only now is known. */
PetscErrorCode NcEvolutionFinishSnapshots(NcEvolution ev, PetscBool early)
{
  const PetscReal last = NcEvolutionOrigin(ev) + ((PetscReal)ev->last_sound + 0.5) * ev->spacing;
  PetscInt        kept = ev->nsnapshots, first = 0;

  PetscFunctionBegin;
  while (kept && ev->snapshots[kept - 1].label > last) kept--;
  PetscCall(NcEvolutionDropSnapshots(ev, kept));
  if (!early || !ev->evenly_spaced || !kept || ev->snapshots[kept - 1].label_spacing != ev->spacing) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Load(ev, &ev->snapshots[kept - 1], &first));
  if (ev->last_sound > first) PetscCall(NcEvolutionReserveSnapshot(ev, ev->last_sound));
  PetscCall(Replay(ev, first));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Without zoom: replaces the snapshots by n of them, evenly spaced from tau to the last sound cone. */
PetscErrorCode NcEvolutionReplaySnapshots(NcEvolution ev, PetscInt n, PetscReal tau)
{
  const PetscReal end   = NcRaysRho(ev->plan.rays, (PetscReal)ev->last_sound * ev->spacing);
  PetscInt        first = 0, before = ev->nsnapshots;

  PetscFunctionBegin;
  while (before && ev->snapshots[before - 1].tau > tau) before--;
  if (before) PetscCall(Load(ev, &ev->snapshots[before - 1], &first));
  else PetscCall(NcEvolutionComputeInitialCone(ev, ev->work));
  PetscCall(NcEvolutionDropSnapshots(ev, 0));
  for (PetscInt i = 0, latest = first - 1; i < n; i++) {
    const PetscReal wanted = tau + (end - tau) * (PetscReal)i / (PetscReal)PetscMax(n - 1, 1);
    const PetscInt  cone   = PetscMin(NcConeAtTime(NcRaysLabel(ev->plan.rays, wanted), ev->spacing), ev->last_sound);

    if (cone > latest) PetscCall(NcEvolutionReserveSnapshot(ev, latest = cone));
  }
  PetscCall(Replay(ev, first));
  PetscFunctionReturn(PETSC_SUCCESS);
}
