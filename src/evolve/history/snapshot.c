/* Snapshots: room is reserved for them ahead of a stretch or a Parareal solve, and whichever rank steps past their cone fills it. */
#include "evolve/evolveimpl.h"

/*@
  NcEvolutionSetSnapshots - Asks for the cones nearest to some values of tau. Logically collective.

  n     - how many, up to NC_MAX_SNAPSHOTS
  times - they are copied. With NULL they are evenly spaced from the initial cone to the final one, and a run that ends
          early adds its last sound cone. With rays to infinity their spacing grows as that of the rays does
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
  NcEvolutionSetFirstSnapshot - Makes evenly spaced snapshots begin later than the initial cone. Logically collective.
@*/
PetscErrorCode NcEvolutionSetFirstSnapshot(NcEvolution ev, PetscReal tau)
{
  PetscFunctionBegin;
  ev->first_wanted = tau;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetSnapshots - The snapshots of the latest solve.

  n, snapshots - out: the list, lent until the next solve. Times past the end have none, and those on one cone share one
@*/
PetscErrorCode NcEvolutionGetSnapshots(NcEvolution ev, PetscInt *n, const NcSnapshot *snapshots[])
{
  PetscFunctionBegin;
  *n         = ev->nsnapshots;
  *snapshots = ev->snapshots;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionDropSnapshots(NcEvolution ev, PetscInt kept)
{
  PetscFunctionBegin;
  for (; ev->nsnapshots > kept; ev->nsnapshots--) PetscCall(PetscFree(ev->snapshots[ev->nsnapshots - 1].state));
  ev->watch.nstops = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionPlanSnapshots(NcEvolution ev)
{
  const PetscReal end   = PetscMin(NcRaysRho(ev->plan.rays, (PetscReal)ev->plan.last_cone * ev->plan.dt), ev->plan.end_time),
                  begin = PetscMin(ev->first_wanted, end);

  PetscFunctionBegin;
  PetscCall(NcEvolutionDropSnapshots(ev, 0));
  ev->next_wanted        = 0;
  NcRays          spread = ev->plan.snapshot_rays;
  const PetscReal first = NcRaysLabel(spread, begin), last = NcRaysLabel(spread, end);

  for (PetscInt i = 0; i < ev->nwanted && ev->evenly_spaced; i++)
    ev->wanted[i] = NcRaysRho(spread, first + (last - first) * (PetscReal)i / (PetscReal)PetscMax(ev->nwanted - 1, 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The cone of the next snapshot; one past all cones if there is none. */
static PetscInt NextCone(NcEvolution ev)
{
  if (ev->next_wanted == ev->nwanted) return ev->plan.nrays;
  const PetscReal ahead = NcRaysLabel(ev->plan.rays, ev->wanted[ev->next_wanted]) - NcEvolutionOrigin(ev);

  return PetscMax(ev->cone, NcConeAtTime(PetscClipInterval(ahead, 0, (PetscReal)ev->plan.nrays * ev->spacing), ev->spacing));
}

/* Works out tau and the spacing from the labels. */
void NcEvolutionPlaceSnapshot(NcEvolution ev, NcSnapshot *snapshot)
{
  snapshot->tau     = NcRaysRho(ev->plan.rays, snapshot->label);
  snapshot->spacing = NcRaysSlope(ev->plan.rays, snapshot->label) * snapshot->label_spacing;
}

PetscErrorCode NcEvolutionReserveSnapshot(NcEvolution ev, PetscInt cone)
{
  NcSnapshot *snapshot = &ev->snapshots[ev->nsnapshots++];

  PetscFunctionBegin;
  *snapshot =
    (NcSnapshot){.n = ev->plan.nrays - cone, .label = NcEvolutionOrigin(ev) + (PetscReal)cone * ev->spacing, .label_spacing = ev->spacing};
  NcEvolutionPlaceSnapshot(ev, snapshot);
  PetscCall(PetscCalloc1(NcEvolutionEntry(ev, snapshot->n), &snapshot->state));
  ev->pending_cones[ev->watch.nstops++] = cone;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Makes the snapshots up to cone `last` pending. */
PetscErrorCode NcEvolutionReserveSnapshots(NcEvolution ev, PetscInt last)
{
  PetscFunctionBegin;
  for (PetscInt cone; (cone = NextCone(ev)) <= last; ev->next_wanted++)
    if (!ev->watch.nstops || cone != ev->pending_cones[ev->watch.nstops - 1]) PetscCall(NcEvolutionReserveSnapshot(ev, cone));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static NcSnapshot *Pending(NcEvolution ev, PetscInt i)
{
  return &ev->snapshots[ev->nsnapshots - ev->watch.nstops + i];
}

PetscErrorCode NcEvolutionFillSnapshot(void *ctx, PetscInt cone, Vec state)
{
  NcEvolution        ev = ctx;
  const PetscScalar *u;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < ev->watch.nstops; i++) {
    NcSnapshot *snapshot = Pending(ev, i);

    if (ev->pending_cones[i] != cone) continue;
    PetscCall(VecGetArrayRead(state, &u));
    PetscCall(PetscArraycpy(snapshot->state, u + NcEvolutionEntry(ev, cone), NcEvolutionEntry(ev, snapshot->n)));
    PetscCall(VecRestoreArrayRead(state, &u));
    snapshot->state[0] = 0;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A pending snapshot is with the rank whose part of the log has the step onto its cone. */
PetscErrorCode NcEvolutionShareSnapshots(NcEvolution ev)
{
  PetscFunctionBegin;
  for (PetscInt i = 0; i < ev->watch.nstops; i++) {
    const PetscMPIInt owner = (PetscMPIInt)(NcLogFindPart(&ev->log, (PetscReal)(ev->pending_cones[i] - 1)) % ev->nturns);
    PetscMPIInt       count;

    PetscCall(PetscMPIIntCast(NcEvolutionEntry(ev, Pending(ev, i)->n), &count));
    PetscCallMPI(MPI_Bcast(Pending(ev, i)->state, count, MPIU_SCALAR, owner, ev->turns));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
