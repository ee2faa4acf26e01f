/* The outcome of a run, from why its steps have ended and from what the model knows. No other file decides one. */
#include "evolve/evolveimpl.h"
#include "model/models.h"

#define MAX_FIELD_STEP 0.5 /* a change of the central field in one cell that shows the zoom has fallen behind */
#define INFALLING      0.5 /* a share of the energy that has not reached the centre */

/* Where compactness alone is no verdict, the horizon is at the trap, since the peak may be trapped toward the past. */
static PetscBool LocateHorizon(NcEvolution ev)
{
  const NcRecord *before  = ev->nrecords > 1 ? &ev->records[ev->nrecords - 2] : NULL;
  NcHorizon      *horizon = &ev->result.horizon;
  NcRecord        last    = ev->result.last;
  NcRays          rays    = ev->plan.rays;
  const PetscBool at_peak = (PetscBool)(ev->model.compactness.collapse > 0 &&
                                        (!ev->model.lingers || (ev->model.shrink && ev->result.ending == NC_END_COMPACTNESS)));

  if (!at_peak) last.cone.peak = last.cone.trap;
  *horizon = NcHorizonLocate(before, &last, ev->settings.horizon_compactness);
  if (!at_peak && rays) horizon->rho = NcRaysRho(rays, NcRaysLabel(rays, last.tau) + last.cone.trap.ray * ev->spacing);
  return (PetscBool)(last.cone.sound && (horizon->crossed || last.cone.peak.compactness >= NcWatchCollapse(&ev->watch)));
}

/* The data may rest in a negative vacuum, so the edge counts only by how far it has sunk since the first cone. */
static PetscBool HasRunAway(NcEvolution ev)
{
  const NcModel *model = &ev->model;

  if (!model->potential_column) return PETSC_FALSE;
  const PetscReal vacuum = fmin(NcModelEmptyPotential(model), model->lagrangian(model, 1, ev->records->cone.outer_field).V);

  for (const NcRecord *record = ev->records; record < ev->records + ev->nrecords; record++) {
    const NcCone   *cone = &record->cone;
    const PetscReal edge = 2 * PetscSqr(cone->outer_radius) * (vacuum - model->lagrangian(model, 1, cone->outer_field).V);

    if (fmax(cone->sunk, edge) > NC_RUNAWAY) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

/* The energy of a vacuum has carried the outer ray away. */
static PetscBool HasExpanded(NcEvolution ev)
{
  const NcCone *first = &ev->records->cone, *last = &ev->result.last.cone;

  return (PetscBool)((ev->model.lambda > 0 || ev->model.settings.potential) && last->outer_radius > first->outer_radius &&
                     last->peak.compactness > 1);
}

/* The last cones are too narrow to show how much matter is left about the centre. */
static PetscBool IsUndecided(NcEvolution ev)
{
  const NcRecord *last = &ev->records[ev->nrecords - 1], *wide = last;

  if (last->cone.trap.compactness >= NcWatchCollapse(&ev->watch) || HasRunAway(ev)) return PETSC_TRUE;
  if (ev->model.quietradius && !ev->result.quiet && (ev->model.lingers || ev->result.ending == NC_END_TIME)) return PETSC_TRUE;
  if (!ev->model.lingers) return PETSC_FALSE;
  if (ev->result.ending == NC_END_TIME && ev->result.pulse.not_bounced > INFALLING) return PETSC_TRUE;
  while (wide > ev->records && wide->cone.outer_radius < ev->plan.grid.length / 8) wide--;
  return ev->model.lingers(&ev->model, &wide->cone, &last->cone);
}

static PetscBool ZoomFellBehind(NcEvolution ev)
{
  for (const NcRecord *record = ev->records + 1; record < ev->records + ev->nrecords; record++) {
    const NcCone   *before = &record[-1].cone;
    const PetscReal unit   = ev->model.echo_field / PetscPowRealInt(before->peak.radius, ev->model.field_dimension);

    if (PetscAbsReal(record->cone.field - before->field) > MAX_FIELD_STEP * unit * NcEvolutionCellsBefore(ev, record)) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

/* Where no compactness is a verdict. Matter that lingers is judged by the trap, which a search and a zoom have to make do with. */
static PetscBool NeedsTrappedSphere(NcEvolution ev)
{
  const PetscBool whole = (PetscBool)(ev->plan.thorough && ev->plan.course == NC_COURSE_WHOLE && ev->onset.size);

  if (ev->result.last.tau == 0) return PETSC_FALSE; /* so strong that even the crossing may overflow */
  return (PetscBool)(NcModelCrosses(&ev->model) && (ev->model.compactness.collapse == 0 || (ev->model.lingers && whole)));
}

/* Data that the schemes cannot take a step with. The crossing lays its own rays, and is not troubled by the redshift. */
static PetscBool IsTooStrong(NcEvolution ev)
{
  return (PetscBool)(ev->result.ending == NC_END_BREAKDOWN && NcModelCrosses(&ev->model) && NcEndedAtOnce(&ev->result, &ev->plan.grid));
}

/* Sets the outcome and the horizon, given the rest of the result. Collective. */
PetscErrorCode NcEvolutionJudge(NcEvolution ev)
{
  NcOutcome *outcome = &ev->result.outcome;
  PetscBool  trapped;

  PetscFunctionBegin;
  switch (ev->result.ending) {
  case NC_END_NONE:
  case NC_END_TIME:
    *outcome = IsUndecided(ev) ? NC_UNDECIDED : ev->lossy ? NC_LOST : NC_DISPERSED;
    /* The zoom has stopped on a weak field, which with a scale may gather again. */
    if (*outcome == NC_UNDECIDED && ev->model.shrink && ev->plan.course == NC_COURSE_ZOOM && ev->result.quiet) *outcome = NC_LOST;
    break;
  case NC_END_COMPACTNESS:
  case NC_END_HORIZON:
  case NC_END_BREAKDOWN:
    if (HasRunAway(ev)) ev->result.ending = NC_END_RUNAWAY;
    *outcome = LocateHorizon(ev) && ev->result.ending != NC_END_RUNAWAY ? NC_BLACK_HOLE : NC_UNRESOLVED;
    break;
  case NC_END_INSIDE:
    *outcome = NC_BLACK_HOLE;
    PetscFunctionReturn(PETSC_SUCCESS);
  default:
    *outcome = NC_UNRESOLVED;
  }
  if (ev->plan.course == NC_COURSE_ZOOM && ZoomFellBehind(ev)) *outcome = NC_UNRESOLVED;
  if (*outcome == NC_BLACK_HOLE ? NeedsTrappedSphere(ev) : IsTooStrong(ev)) {
    PetscCall(NcEvolutionFindTrappedSphere(ev, &trapped));
    *outcome = trapped ? NC_BLACK_HOLE : NC_UNRESOLVED;
  }
  if (*outcome == NC_UNRESOLVED && ev->result.ending != NC_END_RUNAWAY && HasExpanded(ev)) ev->result.ending = NC_END_EXPANSION;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Raises a failure of the steps of this TS. */
PetscErrorCode NcCheckEnding(MPI_Comm comm, TS ts, NcEnding ending)
{
  const char *p;
  PetscBool   limited;

  PetscFunctionBegin;
  if (ending < NC_END_REJECTED) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(TSGetOptionsPrefix(ts, &p));
  PetscCall(PetscOptionsHasName(NULL, p, "-ts_max_reject", &limited));
  PetscCheck(ending != NC_END_REJECTED, comm, NC_ERR_UNTRUSTED,
             "PETSc gave up on a step that it had rejected too often, so there is no answer: %sraise -%sts_max_reject%s",
             limited ? "" : "give smoother data, or ", p, limited ? ", or leave it out" : "");
  PetscCheck(ending != NC_END_STEPS_TOO_SHORT, comm, NC_ERR_UNTRUSTED,
             "The steps are far shorter than the field needs, and would never arrive: raise -%sts_adapt_dt_max or -%sts_dt, or leave out "
             "the options of the steps",
             p, p);
  PetscCheck(ending != NC_END_STEP_TOO_LONG, comm, NC_ERR_UNTRUSTED,
             "PETSc had to accept a step that was too long: leave out -%sts_dt, -%sts_adapt_dt_min and -%sts_adapt_always_accept", p, p, p);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A formula without a value makes a cone break down. The look reaches somewhat beyond what the field was seen to. */
static PetscErrorCode CheckPotential(NcEvolution ev)
{
  const PetscReal reach   = 1.25 * fmax(ev->result.max_central_field, ev->watch.scales.field);
  const int       samples = 256;

  PetscFunctionBegin;
  for (int i = 0; i < 2 * samples; i++) {
    const int       step = i / 2;
    const PetscReal phi  = reach * step / samples * (i % 2 && !ev->model.charge_column ? -1 : 1);

    PetscCheck(isfinite(ev->model.lagrangian(&ev->model, 1, phi).V), ev->comm, NC_ERR_INPUT,
               "-model_potential has no finite value at phi = %.3g, and the run has broken down: give it one there", (double)phi);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionCheckSteps - Raises NC_ERR_UNTRUSTED, with the cause, if the latest solve has failed, run away or had no cone. Collective.

  ev - its outcome is then NC_UNRESOLVED, or in the last case NC_BLACK_HOLE; -fine_ts_error_if_step_fails makes the solve itself fail
@*/
PetscErrorCode NcEvolutionCheckSteps(NcEvolution ev)
{
  const NcRecord *last = &ev->result.last;

  PetscFunctionBegin;
  if (ev->result.ending == NC_END_INSIDE) PetscCall(NcRefuseInside(ev->comm, ev->first.horizon, ev->result.slice.mass));
  PetscCheck(ev->result.ending != NC_END_RUNAWAY, ev->comm, NC_ERR_UNTRUSTED,
             "The field runs away down its negative potential, and space ends in a crunch by the central time %.4g, with no black hole to "
             "weigh: give weaker data, or a potential that holds the field",
             (double)last->time);
  PetscCheck(ev->result.ending != NC_END_EXPANSION, ev->comm, NC_ERR_UNTRUSTED,
             "The domain passes a cosmological horizon, and its outer ray has run off to r = %.2g: give a smaller -grid_length",
             (double)last->cone.outer_radius);
  if (ev->result.outcome == NC_UNRESOLVED && ev->model.settings.potential) PetscCall(CheckPotential(ev));
  if (ev->ts) PetscCall(NcCheckEnding(ev->comm, ev->ts, ev->result.ending));
  PetscFunctionReturn(PETSC_SUCCESS);
}
