/* Snapshots: room is reserved for them ahead of a stretch or a Parareal solve, and whichever rank steps onto their cone fills it. */
#include "evolve/evolveimpl.h"

/*@
  NcEvolutionSetSnapshots - Asks for the cones nearest to n values of tau. Logically collective.

  With times NULL they are evenly spaced from the initial cone to the final one, and a run that ends early adds its last sound cone.
@*/
PetscErrorCode NcEvolutionSetSnapshots(NcEvolution ev, PetscInt n, const PetscReal times[])
{
  PetscFunctionBegin;
  PetscCheck(n >= 0 && n <= NC_MAX_SNAPSHOTS, ev->comm, PETSC_ERR_ARG_OUTOFRANGE, "Ask for at most %d snapshots", NC_MAX_SNAPSHOTS);
  ev->nwanted       = n;
  ev->evenly_spaced = (PetscBool)(n && !times);
  if (times) {
    PetscCall(PetscArraycpy(ev->wanted, times, n));
    PetscCall(PetscSortReal(n, ev->wanted));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetFirstSnapshot - Makes evenly spaced snapshots begin at this tau instead of the initial cone. Logically collective.
@*/
PetscErrorCode NcEvolutionSetFirstSnapshot(NcEvolution ev, PetscReal tau)
{
  PetscFunctionBegin;
  ev->first_wanted = tau;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetSnapshots - Lends the snapshots of the latest solve. Times past its end have none, and those on one cone share one.
@*/
PetscErrorCode NcEvolutionGetSnapshots(NcEvolution ev, PetscInt *n, const NcSnapshot *snapshots[])
{
  PetscFunctionBegin;
  *n         = ev->nsnapshots;
  *snapshots = ev->snapshots;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionClearSnapshots(NcEvolution ev)
{
  PetscFunctionBegin;
  for (; ev->nsnapshots; ev->nsnapshots--) PetscCall(PetscFree(ev->snapshots[ev->nsnapshots - 1].u));
  ev->npending = ev->next_wanted = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionPlanSnapshots(NcEvolution ev)
{
  const PetscReal end = (PetscReal)ev->last_cone * ev->dt, begin = PetscMin(ev->first_wanted, end);

  PetscFunctionBegin;
  PetscCall(NcEvolutionClearSnapshots(ev));
  for (PetscInt i = 0; i < ev->nwanted && ev->evenly_spaced; i++)
    ev->wanted[i] = begin + (end - begin) * (PetscReal)i / (PetscReal)PetscMax(ev->nwanted - 1, 1);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The cone of the next snapshot; one past all cones if there is none. */
PetscInt NcEvolutionNextSnapshotCone(NcEvolution ev)
{
  if (ev->next_wanted == ev->nwanted) return ev->rays;
  const PetscReal origin = NcEvolutionOrigin(ev);

  return PetscMax(ev->cone,
                  NcConeAtTime(PetscClipInterval(ev->wanted[ev->next_wanted] - origin, 0, (PetscReal)ev->rays * ev->spacing), ev->spacing));
}

static PetscErrorCode Reserve(NcEvolution ev, PetscInt cone, PetscReal tau)
{
  NcSnapshot *snapshot = &ev->snapshots[ev->nsnapshots++];

  PetscFunctionBegin;
  *snapshot = (NcSnapshot){tau, ev->spacing, ev->rays - cone, NULL};
  PetscCall(PetscCalloc1(snapshot->n, &snapshot->u));
  ev->pending_cones[ev->npending++] = cone;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Makes the snapshots up to cone `last` pending. */
PetscErrorCode NcEvolutionReserveSnapshots(NcEvolution ev, PetscInt last)
{
  const PetscReal origin = NcEvolutionOrigin(ev);

  PetscFunctionBegin;
  for (PetscInt cone; (cone = NcEvolutionNextSnapshotCone(ev)) <= last; ev->next_wanted++)
    if (!ev->npending || cone != ev->pending_cones[ev->npending - 1]) PetscCall(Reserve(ev, cone, origin + (PetscReal)cone * ev->spacing));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionFillSnapshots(NcEvolution ev, PetscInt cone, Vec state)
{
  PetscFunctionBegin;
  for (PetscInt i = 0; i < ev->npending; i++) {
    NcSnapshot    *snapshot = &ev->snapshots[ev->nsnapshots - ev->npending + i];
    const NcPoint *u;

    if (ev->pending_cones[i] != cone) continue;
    PetscCall(VecGetArrayRead(state, (const PetscScalar **)&u));
    PetscCall(PetscArraycpy(snapshot->u, u + cone, snapshot->n));
    PetscCall(VecRestoreArrayRead(state, (const PetscScalar **)&u));
    snapshot->u[0].r = 0;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* No solver knows its last sound cone until it has passed it, so that cone is computed again from the snapshot before it. */
static PetscErrorCode ReplayToLastCone(NcEvolution ev)
{
  const NcSnapshot *from  = &ev->snapshots[ev->nsnapshots - 1];
  const NcRecord   *last  = &ev->result.last;
  const PetscInt    first = ev->rays - from->n, cone = first + NcConeAtTime(last->tau - from->tau, last->spacing);
  NcProgressFn     *progress = ev->progress;
  NcPoint          *u;

  PetscFunctionBegin;
  if (from->spacing != last->spacing || cone == first) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecGetArray(ev->work, (PetscScalar **)&u));
  PetscCall(PetscArraycpy(u + first, from->u, from->n));
  PetscCall(VecRestoreArray(ev->work, (PetscScalar **)&u));
  PetscCall(Reserve(ev, cone, last->tau));
  ev->progress = NULL;
  PetscCall(NcEvolutionRunTS(ev, first, cone, ev->work));
  ev->progress = progress;
  ev->npending = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionFinishSnapshots(NcEvolution ev)
{
  PetscFunctionBegin;
  for (; ev->nsnapshots && ev->snapshots[ev->nsnapshots - 1].tau > ev->result.last.tau + ev->result.last.spacing / 2; ev->nsnapshots--)
    PetscCall(PetscFree(ev->snapshots[ev->nsnapshots - 1].u));
  if (ev->ended && ev->evenly_spaced && ev->nsnapshots) PetscCall(ReplayToLastCone(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}
