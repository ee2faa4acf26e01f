/* Where collapse meets Parareal. What the fine TS measures stays on the rank of its slice, and later iterations overwrite it. */
#include "evolve/evolveimpl.h"

/* Slices times cells on one rank, at 36 bytes each. */
static const PetscReal MAX_STORED_CELLS = 1 << 29;

static PetscInt ConeAt(NcEvolution ev, PetscReal t)
{
  return NcConeAtTime(t, ev->dt);
}

static PetscErrorCode StepCost(PetscReal t, PetscReal *cost, void *ctx)
{
  NcEvolution ev = ctx;

  *cost = NcEvolutionPoints(ev, ConeAt(ev, t), ConeAt(ev, t) + ev->settings.grid.coarsening);
  return PETSC_SUCCESS;
}

static PetscErrorCode LiveRange(PetscReal t, NcRange *fine, NcRange *coarse, void *ctx)
{
  NcEvolution ev = ctx;

  fine->begin   = 2 * ConeAt(ev, t);
  coarse->begin = fine->begin / ev->settings.grid.coarsening;
  return PETSC_SUCCESS;
}

static PetscErrorCode UpdateTransfer(PetscReal t, Mat restriction, Mat interpolation, void *ctx)
{
  NcEvolution    ev   = ctx;
  const PetscInt cone = ConeAt(ev, t) / ev->settings.grid.coarsening;

  PetscFunctionBegin;
  PetscCall(NcTransferSetCone(restriction, cone));
  PetscCall(NcTransferSetCone(interpolation, cone));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionSetUpParareal(NcEvolution ev)
{
  NcPararealSettings settings;

  PetscFunctionBegin;
  PetscCall(NcPararealGetSettings(ev->parareal, &settings));
  PetscCheck((PetscReal)settings.slices * (PetscReal)ev->settings.grid.cells <= MAX_STORED_CELLS * ev->size, ev->comm, NC_ERR_INPUT,
             "%" PetscInt_FMT " slices of %" PetscInt_FMT " cells need more than 18 GiB a rank: give fewer of either, or more ranks",
             settings.slices, ev->settings.grid.cells);
  PetscCall(NcPararealSetPropagators(ev->parareal, ev->fine, ev->coarse));
  PetscCall(NcPararealSetTransfer(ev->parareal, ev->restriction, ev->interpolation, UpdateTransfer, ev));
  PetscCall(NcPararealSetStepCost(ev->parareal, StepCost, ev));
  PetscCall(NcPararealSetLiveRange(ev->parareal, LiveRange, ev));
  PetscCall(NcPararealSetTimeSpan(
    ev->parareal, 0,
    (PetscReal)(ev->settings.zoom ? NcEvolutionZoomSteps(ev, NC_ZOOM_LONG_LEG * (PetscReal)(ev->rays - 1)) : ev->last_cone) * ev->dt));
  PetscCall(NcPararealSetUp(ev->parareal));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives every rank the measurements and the snapshots of all slices. */
static PetscErrorCode Share(NcEvolution ev)
{
  const PetscReal *times;
  PetscInt         slices, pending = 0;

  PetscFunctionBegin;
  PetscCall(NcPararealGetSlices(ev->parareal, &slices, &times));
  for (PetscInt p = 0; p < slices; p++) {
    const PetscMPIInt owner = (PetscMPIInt)(p % ev->size);
    const PetscInt    first = ConeAt(ev, times[p]), last = ConeAt(ev, times[p + 1]);

    if (owner != ev->rank) PetscCall(PetscArrayzero(ev->measured + first, last - first));
    for (; pending < ev->npending && ev->pending_cones[pending] <= last; pending++) {
      const NcSnapshot *snapshot = &ev->snapshots[ev->nsnapshots - ev->npending + pending];

      PetscCallMPI(MPI_Bcast(snapshot->u, (PetscMPIInt)(2 * snapshot->n), MPIU_SCALAR, owner, ev->comm));
    }
  }
  PetscCall(NcEvolutionShareMeasured(ev, ev->leg_end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Pause(NcParareal parareal, PetscInt iteration, void *ctx)
{
  NcEvolution               ev = ctx;
  NcPararealConvergedReason reason;

  PetscFunctionBegin;
  (void)iteration;
  PetscCall(NcPararealGetConvergedReason(parareal, &reason));
  if (reason != NC_PARAREAL_ITERATING) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Share(ev));
  PetscCall(ev->pause(ev, ev->hook_ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RequireAnswer(NcEvolution ev)
{
  NcPararealConvergedReason reason;
  PetscInt                  its;

  PetscFunctionBegin;
  PetscCall(NcPararealGetConvergedReason(ev->parareal, &reason));
  PetscCall(NcPararealGetIterationNumber(ev->parareal, &its));
  PetscCheck(reason != NC_PARAREAL_DIVERGED_ITS, ev->comm, NC_ERR_UNTRUSTED,
             "Parareal has not converged by iteration %" PetscInt_FMT
             " (DIVERGED_ITS): raise -parareal_max_it or -parareal_rtol, or use fewer slices",
             its);
  PetscCheck(
    reason != NC_PARAREAL_DIVERGED_INCOMPLETE, ev->comm, NC_ERR_UNTRUSTED,
    "By iteration %" PetscInt_FMT
    " an unconverged collapse has kept the fine steps from some slices (DIVERGED_INCOMPLETE): raise -parareal_iterations, or leave it out",
    its);
  ev->result.iterations = PetscMax(ev->result.iterations, its);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Both ends of the leg must be coarse cones. */
PetscErrorCode NcEvolutionAdvanceParareal(NcEvolution ev, PetscInt last)
{
  const PetscReal *times;
  PetscInt         slices, completed;

  PetscFunctionBegin;
  if (!ev->leg_end) PetscCall(NcEvolutionReserveSnapshots(ev, last));
  ev->leg_end     = last;
  ev->leg_origin  = NcEvolutionOrigin(ev);
  ev->leg_spacing = ev->spacing;
  PetscCall(TSConeSetStops(ev->fine, ev->npending, ev->pending_cones));
  PetscCall(NcPararealSetTimeSpan(ev->parareal, (PetscReal)ev->cone * ev->dt, (PetscReal)last * ev->dt));
  if (ev->pause) PetscCall(NcPararealMonitorSet(ev->parareal, Pause, ev, NULL));
  PetscCall(NcPararealSolve(ev->parareal, ev->state));
  PetscCall(NcPararealMonitorRemove(ev->parareal, Pause, ev));
  PetscCall(RequireAnswer(ev));
  PetscCall(Share(ev));
  PetscCall(TSConeSetStops(ev->fine, 0, NULL));
  ev->leg_end = ev->npending = 0;

  PetscCall(NcPararealGetSlices(ev->parareal, &slices, &times));
  PetscCall(NcPararealGetCompletedSlices(ev->parareal, &completed));
  PetscCall(NcEvolutionAbsorb(ev, ConeAt(ev, times[PetscMin(completed + 1, slices)])));
  if (completed < slices) ev->ended = PETSC_TRUE; /* also if the cone at the very end of that slice is the unsound one */
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionPararealTau - The tau that a time of the latest Parareal solve stands for. The two differ with zoom.
@*/
PetscReal NcEvolutionPararealTau(NcEvolution ev, PetscReal t)
{
  return ev->leg_origin + (PetscReal)ConeAt(ev, t) * ev->leg_spacing;
}
