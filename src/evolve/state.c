/* The state of an evolution on its present cone. */
#include "collapse/collapseimpl.h"
#include "collapse/rays/density.h"
#include "collapse/zoom.h"
#include "evolve/evolveimpl.h"

#define FADED 1e-6 /* of its range: what may be left of a charged field on the last ray to infinity */

#define EASED_ROUGHNESS 16 /* in the sixth power, so that the late echoes get cells 1.6 times as long */

PetscClassId NC_EVOLUTION_CLASSID;

/* A solve may begin several times, but carries a slice only once. */
PetscErrorCode NcEvolutionFindFirstCone(NcEvolution ev, PetscReal amplitude)
{
  NcProfile profile = ev->settings.profile;

  PetscFunctionBegin;
  if (ev->first.carried && ev->first_amplitude == amplitude && ev->first_state == ((PetscObject)ev)->state)
    PetscFunctionReturn(PETSC_SUCCESS);
  profile.amplitude   = amplitude;
  ev->first_amplitude = NAN;
  PetscCall(NcFirstConeDestroy(&ev->first));
  PetscCall(NcFirstConeCreate(&profile, &ev->model, ev->plan.demand, &ev->first));
  ev->first_amplitude = amplitude;
  ev->first_state     = ((PetscObject)ev)->state;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A solver on the coarse grid starts where Parareal's prediction does. */
static PetscErrorCode ComputeCone(NcEvolution ev, PetscReal amplitude, Vec state)
{
  const NcPlan *plan = &ev->plan;
  Vec           fine = state;
  DM            dm;

  PetscFunctionBegin;
  PetscCall(NcEvolutionFindFirstCone(ev, amplitude));
  PetscCall(TSGetDM(ev->fine, &dm));
  if (ev->solver->coarse) PetscCall(DMGetGlobalVector(dm, &fine));
  PetscErrorCode code =
    NcProfileSampleCone(&ev->first.profile, &ev->model, plan->rays, NcGridSpacing(&plan->grid), plan->order ? NC_MAX_SWEEP_ORDER : 4, fine);

  if (!ev->solver->coarse) PetscFunctionReturn(code);
  PetscCall(NcTransferSetCone(ev->restriction, 0));
  if (!code) code = MatMult(ev->restriction, fine, state);
  PetscCall(DMRestoreGlobalVector(dm, &fine));
  PetscFunctionReturn(code);
}

PetscErrorCode NcEvolutionComputeInitialCone(NcEvolution ev, Vec state)
{
  return ComputeCone(ev, ev->settings.profile.amplitude, state);
}

/* Measures the present cone, by the rule of the scheme. It uses up the work vector. */
PetscErrorCode NcEvolutionSweep(NcEvolution ev, NcCone *cone)
{
  PetscFunctionBegin;
  PetscCall(NcSweepSetCone(ev->sweep, ev->cone));
  PetscCall(MatMult(ev->sweep, ev->state, ev->work));
  PetscCall(NcSweepGetCone(ev->sweep, cone));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of a state that begins on its first ray. */
PetscErrorCode NcEvolutionMeasureScales(NcEvolution ev)
{
  PetscFunctionBegin;
  PetscCall(NcScalesMeasure(ev->state, &ev->watch.scales));
  ev->watch.scales.dimensional = (PetscBool)(ev->model.field_dimension != 0);
  ev->watch.scales.radius      = PetscMin(ev->watch.scales.radius, ev->plan.near_radius);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The Bondi mass counts on the field to fall off beyond the last ray, as it must on those before. */
static PetscErrorCode CheckFallOff(NcEvolution ev, const NcCone *cone)
{
  const NcLine *line;

  PetscFunctionBegin;
  PetscCall(NcSweepGetLine(ev->sweep, &line));
  const ptrdiff_t edge      = line->n - 1;
  const PetscReal steepness = line->r[edge] * line->focusing[edge], noise = 1e-26;

  PetscCheck(!(0.5 * line->r[edge] * (steepness - noise) > 1e-4 * fmin(fabs(cone->outer_mass), ev->plan.grid.length)), ev->comm,
             NC_ERR_INPUT,
             "-grid_infinity needs data of finite energy, and these have not died away by r = %.2g: give %s that tends to a constant as "
             "1/r or faster",
             (double)line->r[edge], NcModelFieldLabel(&ev->model)->name);
  PetscCheck(ev->model.charge == 0 || !(hypot(NcLineField(line, 1)[edge], NcLineField(line, 2)[edge]) > FADED * ev->watch.scales.field),
             ev->comm, NC_ERR_INPUT,
             "-grid_infinity needs a charged field that tends to 0, as 1/r or faster: give such data, or a finite domain");
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionBegin(NcEvolution ev, PetscReal amplitude)
{
  NcCone initial = {0};

  PetscFunctionBegin;
  PetscCall(ComputeCone(ev, amplitude, ev->state));
  ev->cone      = 0;
  ev->tau       = 0;
  ev->time      = 0;
  ev->spacing   = ev->plan.dt;
  ev->next_step = ev->plan.dt;
  ev->ending    = NC_END_NONE;
  ev->lossy     = PETSC_FALSE;
  ev->replaying = PETSC_FALSE;
  ev->zoom_leg  = 0;
  ev->leg_end   = 0;
  ev->nrecords  = 0;
  ev->result    = (NcResult){0};
  PetscCall(NcOnsetClear(&ev->onset));
  PetscCall(NcEvolutionForgetHole(ev));
  PetscCall(NcModelMeasurePulse(&ev->model, ev->state, ev->plan.last_cone, &ev->result.pulse));
  if (ev->plan.order || ev->plan.thorough) PetscCall(NcEvolutionMeasureScales(ev));
  if (ev->plan.thorough) PetscCall(NcEvolutionSweep(ev, &initial));
  if (ev->model.at_infinity) PetscCall(CheckFallOff(ev, &initial));
  ev->result.initial_mass   = initial.sound ? initial.outer_mass : NAN;
  ev->result.initial_charge = initial.sound ? initial.outer_charge : NAN;
  for (int i = 0; i < NC_MAX_MODEL_RESULTS; i++) ev->result.initial_own[i] = initial.sound ? initial.own[i] : NAN;
  PetscCall(NcEvolutionPlanSnapshots(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionIsQuiet(NcEvolution ev, PetscBool *quiet)
{
  const PetscScalar *u;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(ev->state, &u));
  *quiet = (PetscBool)(!ev->ending && NcModelIsQuiet(&ev->model, ev->plan.nrays - ev->cone, u + NcEvolutionEntry(ev, ev->cone)));
  PetscCall(VecRestoreArrayRead(ev->state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Raises `most` to the sixth power of the roughness that the present state of a TS has on each live ray. */
PetscErrorCode NcEvolutionAddRoughness(NcEvolution ev, TS ts, PetscReal spacing, const NcCone *recent, PetscReal most[])
{
  NcScales           scales = ev->watch.scales;
  const PetscScalar *u;
  PetscReal          time;
  PetscInt           size;
  Vec                state;

  PetscFunctionBegin;
  PetscCall(TSGetTime(ts, &time));
  PetscCall(TSGetSolution(ts, &state));
  PetscCall(VecGetLocalSize(state, &size));
  const PetscInt nfields = ev->model.nfields, first = (PetscInt)PetscCeilReal(time / spacing + ev->model.gap);

  const PetscReal weight  = ev->plan.eased ? 1 / fmin(NcEvolutionAmplification(ev), EASED_ROUGHNESS) : 1;
  const PetscInt  dropped = NcConeAtTime(-NcEvolutionOrigin(ev), ev->spacing);

  PetscCall(VecGetArrayRead(state, &u));
  scales.radius /= PetscSqrtReal(1 - recent->trap.compactness); /* a horizon magnifies the rounding of r */
  (void)NcConeRoughness(nfields, size / nfields - first, u + first * nfields, scales, weight, most + first - dropped);
  PetscCall(VecRestoreArrayRead(state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionTrackRoughness - Has later solves note how well each ray resolves the cones on their way. Logically collective.

  ev   - an evolution without zoom
  most - lent, with an entry for each ray; or NULL to stop. After each step, the rank that took it raises the entries to the
         sixth power of the wave number per cell that the state shows there
@*/
PetscErrorCode NcEvolutionTrackRoughness(NcEvolution ev, PetscReal most[])
{
  PetscFunctionBegin;
  ev->roughness = most;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetMaxima - Says whether adaptive steps are to locate the maxima between them, as they do at first. Logically collective.

  located - without, the steps are the same and cost half. The curvature is then interpolated in the history, and the other
            maxima are those of its records
@*/
PetscErrorCode NcEvolutionSetMaxima(NcEvolution ev, PetscBool located)
{
  PetscFunctionBegin;
  ev->skips_maxima = (PetscBool)!located;
  ev->watch.maxima = located;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives every rank what the steps have left with the ranks that took them. */
PetscErrorCode NcEvolutionShare(NcEvolution ev)
{
  PetscFunctionBegin;
  PetscCall(NcLogShare(&ev->log, ev->turns));
  PetscCall(NcEvolutionShareSnapshots(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}
