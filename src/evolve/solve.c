#include "collapse/rays/density.h"
#include "evolve/evolveimpl.h"

/*@
  NcEvolutionMeasurePulse - Measures the pulse on the initial cone, without a solve. Collective.

  ev - it loses the result of its last solve
@*/
PetscErrorCode NcEvolutionMeasurePulse(NcEvolution ev, NcPulse *pulse)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionSetUp(ev));
  PetscCall(NcEvolutionBegin(ev, ev->settings.profile.amplitude));
  *pulse = ev->result.pulse;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionMeasureSlice - Weighs data on a time slice, without a solve. Not collective.

  ev      - an evolution that has been set up
  account - out; only a solve shows what has escaped, and data on a cone have nothing to show
@*/
PetscErrorCode NcEvolutionMeasureSlice(NcEvolution ev, NcSliceAccount *account)
{
  PetscFunctionBegin;
  PetscCheck(ev->ts, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Call NcEvolutionSetUp() first");
  *account = NC_NO_SLICE;
  PetscCall(NcEvolutionFindFirstCone(ev, ev->settings.profile.amplitude));
  if (ev->first.carried) PetscCall(NcSliceMeasure(&ev->settings.profile, &ev->model, ev->plan.grid.length, &ev->first, account));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Rays beyond it never come in. One that Lambda makes lies at r^2 > 1 / Lambda, whatever mass it holds. */
static PetscErrorCode CheckCosmologicalHorizon(NcEvolution ev)
{
  const NcLine *line;
  NcCone        initial;

  PetscFunctionBegin;
  PetscCall(NcEvolutionSweep(ev, &initial));
  PetscCall(NcSweepGetLine(ev->sweep, &line));
  ptrdiff_t j = line->n - 1;

  if (!(line->h[j] <= 0 && ev->model.lambda * PetscSqr(line->r[j]) > 1)) PetscFunctionReturn(PETSC_SUCCESS);
  while (j > 1 && line->h[j] <= 0) j--;
  SETERRQ(ev->comm, NC_ERR_INPUT,
          "The domain passes the cosmological horizon, near r = %.3g, and rays beyond that never come in: give a -grid_length below %.3g, "
          "or a smaller -model_lambda",
          line->r[j], 1.99 * line->r[j]);
}

/*@
  NcEvolutionSolve - Evolves the initial data, or goes on from a loaded archive. Collective.

  NC_UNRESOLVED and NC_LOST are outcomes, not errors; see NcEvolutionCheckSteps(). Parareal without an answer raises NC_ERR_UNTRUSTED.
@*/
PetscErrorCode NcEvolutionSolve(NcEvolution ev)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(ev, NC_EVOLUTION_CLASSID, 1);
  PetscCall(NcEvolutionSetUp(ev));
  if (!ev->resuming) PetscCall(NcEvolutionBegin(ev, ev->settings.profile.amplitude));
  if (!ev->resuming && ev->model.lambda > 0) PetscCall(CheckCosmologicalHorizon(ev));
  ev->resuming = PETSC_FALSE;
  if (ev->first.horizon != 0) ev->ending = NC_END_INSIDE;
  if (ev->ending) PetscFunctionReturn(NcEvolutionConclude(ev)); /* or it was saved on its horizon */
  if (ev->plan.course == NC_COURSE_ZOOM) PetscCall(NcEvolutionAdvanceZoomed(ev));
  else if (ev->plan.course == NC_COURSE_SHORTCUTS) PetscCall(NcEvolutionAdvanceByShortcuts(ev));
  else PetscCall(NcEvolutionAdvance(ev, ev->plan.last_cone));
  PetscCall(NcEvolutionConclude(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionInspectData - Finds the feature of the data that the grid resolves worst, by a look between its rays.

  ev - an evolution that has been set up
@*/
PetscErrorCode NcEvolutionInspectData(NcEvolution ev, NcDetail *detail)
{
  const NcPlan *plan = &ev->plan;

  PetscFunctionBegin;
  PetscCheck(ev->ts, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Call NcEvolutionSetUp() first");
  PetscCall(NcEvolutionFindFirstCone(ev, ev->settings.profile.amplitude));
  PetscCall(NcProfileFindDetail(&ev->first.profile, &ev->model, plan->grid.length, plan->rays, plan->nrays - 1,
                                plan->order ? NC_MAX_SWEEP_ORDER : 4, detail));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionRetakeSnapshots - Replaces the snapshots of the latest solve by a close-up of its end. Collective.

  ev - the evolution, which must have been solved without shortcuts
  n  - how many, up to NC_MAX_SNAPSHOTS; they are evenly spaced, and end on the last sound cone

  The steps are taken again from the last snapshot before tau. With zoom the whole run is, and the request for later solves
  becomes these times.
@*/
PetscErrorCode NcEvolutionRetakeSnapshots(NcEvolution ev, PetscInt n, PetscReal tau)
{
  NcPauseFn *pause = ev->pause;
  PetscReal  times[NC_MAX_SNAPSHOTS];

  PetscFunctionBegin;
  PetscCheck(ev->nrecords && ev->plan.thorough, ev->comm, PETSC_ERR_ORDER, "Call NcEvolutionSolve() first, without shortcuts");
  PetscCheck(n > 0 && n <= NC_MAX_SNAPSHOTS, ev->comm, PETSC_ERR_ARG_OUTOFRANGE, "Ask for 1 to %d snapshots", NC_MAX_SNAPSHOTS);
  if (ev->plan.course != NC_COURSE_ZOOM) PetscFunctionReturn(NcEvolutionReplaySnapshots(ev, n, tau));
  for (PetscInt i = 0; i < n; i++) times[i] = tau + (ev->result.last.tau - tau) * (PetscReal)i / (PetscReal)PetscMax(n - 1, 1);
  PetscCall(NcEvolutionSetSnapshots(ev, n, times));
  ev->pause = NULL;
  PetscCall(NcEvolutionSolve(ev));
  ev->pause = pause;
  PetscFunctionReturn(PETSC_SUCCESS);
}
