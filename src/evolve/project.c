/* Projects a Parareal solve on one rank a slice onto more: each run of a propagator becomes a wavefront. */
#include "collapse/schemes/project.h"
#include "evolve/evolveimpl.h"

static PetscErrorCode ProjectRun(NcEvolution ev, const NcPararealAccount *account, PetscInt ranks, NcPararealEvent *event)
{
  const PetscReal *times;

  PetscFunctionBegin;
  PetscCall(NcPararealGetSlices(ev->parareal, NULL, &times));
  PetscCall(TSConeProjectWavefront(event->stage == NC_STAGE_FINE ? ev->fine : ev->coarse, times[event->slice], times[event->slice + 1],
                                   ranks, account->latency, account->bandwidth, &event->cost));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionProject - Projects the latest Parareal solve onto several cores a slice. These are no measurements. Collective.

  ev          - an evolution that Parareal has solved on two levels, with one rank a slice and steps of one cell
  combination - out: the seconds of that solve with -parareal_space_ranks, on `ranks` cores for each slice; NaN for any other evolution
  wavefront   - out, likewise: the seconds of -solver wavefront on `ranks` cores in all, over the same cones
@*/
PetscErrorCode NcEvolutionProject(NcEvolution ev, PetscInt ranks, PetscReal *combination, PetscReal *wavefront)
{
  const NcPararealAccount *account;
  const NcSchemeOps       *coarse;
  const PetscReal         *times;
  NcPararealSettings       method;
  NcPararealEvent         *events;
  PetscInt                 slices, completed;

  PetscFunctionBegin;
  PetscValidHeaderSpecific(ev, NC_EVOLUTION_CLASSID, 1);
  PetscCheck(ranks >= 1 && ranks <= INT_MAX / 64, ev->comm, PETSC_ERR_ARG_OUTOFRANGE, "The number of ranks is out of range");
  PetscCall(NcPararealGetAccount(ev->parareal, &account));
  PetscCall(NcPararealGetSettings(ev->parareal, &method));
  PetscCall(NcSchemeGetOps(ev->settings.coarse_scheme, &coarse));
  *combination = NAN;
  *wavefront   = NAN;
  if (ev->plan.order || !coarse->step || !ev->model.fused || method.space_ranks > 1 || method.levels > 2)
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(account->nevents, &events));
  PetscCall(PetscArraycpy(events, account->events, account->nevents));
  for (NcPararealEvent *event = events; event < events + account->nevents; event++)
    if (event->stage <= NC_STAGE_COARSE) PetscCall(ProjectRun(ev, account, ranks, event));
  PetscCall(NcPararealProject(account->nevents, events, account->latency, account->bandwidth, combination));
  PetscCall(PetscFree(events));

  PetscCall(NcPararealGetSlices(ev->parareal, &slices, &times));
  PetscCall(NcPararealGetCompletedSlices(ev->parareal, &completed));
  *wavefront = account->steady_serial_seconds;
  PetscCall(TSConeProjectWavefront(ev->fine, times[0], times[PetscMin(completed + 1, slices)], ranks, account->latency, account->bandwidth,
                                   wavefront));
  PetscFunctionReturn(PETSC_SUCCESS);
}
