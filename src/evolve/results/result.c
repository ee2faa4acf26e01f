/* The result of an evolution, which follows from its history alone, whichever solver made that. */
#include "collapse/collapseimpl.h"
#include "evolve/evolveimpl.h"

#define FAINT_MASS 1e-8 /* as a share of the radius: the rounding of 2m/r would swamp its balance */

/* No step starts from the final cone, so it takes a sweep of its own. */
static PetscErrorCode RecordFinalCone(NcEvolution ev)
{
  const PetscInt end = ev->cone + 1;
  NcCone         cone;

  PetscFunctionBegin;
  PetscCall(NcEvolutionSweep(ev, &cone));
  PetscCall(NcLogBegin(&ev->log, 1, &end));
  PetscCall(NcLogAdd(&ev->log, (PetscReal)ev->cone, 1, &cone));
  PetscCall(NcEvolutionAbsorb(ev, end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RecordOverflowingCone(NcEvolution ev)
{
  const PetscScalar *u;

  PetscFunctionBegin;
  PetscCall(NcEvolutionReserveRecords(ev, 1));
  PetscCall(NcEvolutionComputeInitialCone(ev, ev->work));
  PetscCall(VecGetArrayRead(ev->work, &u));
  NcRecord *record = &ev->records[ev->nrecords++];

  *record = (NcRecord){.spacing = ev->plan.dt};
  PetscCall(NcModelMeasureOverflow(&ev->model, ev->plan.nrays, u, &record->cone));
  PetscCall(VecRestoreArrayRead(ev->work, &u));
  if (ev->plan.rays && record->cone.peak.ray > 0)
    record->spacing = NcRaysRho(ev->plan.rays, record->cone.peak.ray * ev->plan.dt) / record->cone.peak.ray;
  ev->last_sound = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A run that crosses -horizon_compactness overshoots by part of a step. That part is left out, or the maxima would not converge. */
static NcCone ConeAtCrossing(NcEvolution ev)
{
  const NcRecord *last = &ev->records[ev->nrecords - 1], *before = last - 1;
  const PetscReal step   = ev->plan.order || ev->plan.rays ? last->tau - before->tau : before->spacing;
  const PetscReal excess = step > 0 ? (last->tau - ev->result.horizon.tau) / step : 0;
  NcCone          cone   = last->cone;

  cone.peak.compactness = ev->settings.horizon_compactness;
  cone.field -= excess * (cone.field - before->cone.field);
  cone.slope -= excess * (cone.slope - before->cone.slope);
  return cone;
}

static void FindMaxima(NcEvolution ev)
{
  const NcModel *model  = &ev->model;
  NcResult      *result = &ev->result;

  for (PetscInt k = 0; k < ev->nrecords; k++) {
    const NcCone    cone      = k == ev->nrecords - 1 && result->horizon.crossed ? ConeAtCrossing(ev) : ev->records[k].cone;
    const PetscReal curvature = model->curvature ? model->curvature(model, &cone) : 0;

    result->max_compactness       = PetscMax(result->max_compactness, cone.peak.compactness);
    result->max_central_field     = PetscMax(result->max_central_field, PetscAbsReal(cone.field));
    result->max_central_curvature = PetscMax(result->max_central_curvature, PetscAbsReal(curvature));
  }
  if (!model->curvature) result->max_central_curvature = NAN;
  else if (ev->plan.order && ev->skips_maxima && !ev->ending)
    result->max_central_curvature = NcHistoryPeakCurvature(model, ev->nrecords, ev->records, result->max_central_curvature);
}

/* The top of the parabola through three values, less the middle one, if that is the highest. */
static PetscReal Gain(PetscReal before, PetscReal top, PetscReal after)
{
  const PetscReal bend = 2 * top - before - after;

  return top >= before && top >= after && bend > 0 ? PetscSqr(after - before) / (8 * bend) : 0;
}

static void FindMaximaBetween(NcEvolution ev)
{
  NcResult *result      = &ev->result;
  PetscReal compactness = result->max_compactness, field = result->max_central_field;

  for (const NcRecord *record = ev->records; record < ev->records + ev->nrecords - (ev->ending ? 1 : 0); record++) {
    const NcCone   *cone = &record->cone, *before = record > ev->records ? &record[-1].cone : cone;
    const PetscBool inner = (PetscBool)(record > ev->records && record < ev->records + ev->nrecords - 1);
    const NcCone   *after = inner ? &record[1].cone : before;
    const PetscReal c = cone->vertex.compactness, f = PetscAbsReal(cone->field);

    compactness = PetscMax(compactness, c + Gain(before->vertex.compactness, c, after->vertex.compactness));
    field       = PetscMax(field, f + Gain(PetscAbsReal(before->field), f, PetscAbsReal(after->field)));
  }
  result->compactness_between = ev->ending ? 0 : compactness - result->max_compactness;
  result->field_between       = field - result->max_central_field;
}

/* The last cones before a horizon are never resolved, and the final approach does not use them. */
static void CheckResolution(NcEvolution ev)
{
  NcResult *result = &ev->result;
  PetscReal low = ev->records->cone.field, high = low, step = 0, sum = 0, strayed = 0;

  for (const NcRecord *record = ev->records + 1; record < ev->records + ev->nrecords; record++) {
    const NcRecord *before = record - 1;
    const PetscReal cells  = NcEvolutionCellsBefore(ev, record);
    const PetscBool cut =
      (PetscBool)(ev->plan.course == NC_COURSE_ZOOM && record->spacing != before->spacing); /* the outer ray is another */

    if (record->cone.trap.compactness > NcWatchCollapse(&ev->watch)) break;
    low  = PetscMin(low, record->cone.field);
    high = PetscMax(high, record->cone.field);
    step = PetscMax(step, PetscAbsReal(record->cone.field - before->cone.field) / cells);
    if (record->time >= ev->plan.end_time) break; /* it is no whole step */
    if (ev->plan.order) sum += before->cone.imbalance;
    else if (!cut) sum += NcModelImbalance(&ev->model, &before->cone, &record->cone, 1);
    strayed = isnan(sum) ? NAN : PetscMax(strayed, PetscAbsReal(sum));
  }
  /* A broad, strong pulse must not hide a narrow one. */
  result->central_step =
    step > 0 ? step / PetscMin(ev->model.field_dimension ? INFINITY : 2, PetscMax(high - low, ev->watch.scales.field)) : 0;
  result->mass_balance =
    result->initial_mass > FAINT_MASS * ev->watch.scales.radius && ev->model.massflow ? strayed / result->initial_mass : NAN;
}

/* Ends the history at exactly the end time, which takes back whatever the steps have met since. */
static PetscErrorCode CutAtEndTime(NcEvolution ev)
{
  PetscInt k = ev->nrecords - 1;
  NcPulse  pulse;

  PetscFunctionBegin;
  while (ev->records[k].time >= ev->plan.end_time) k--;
  const NcRecord  last  = NcHistoryInterpolate(ev->nrecords, ev->records, k, ev->plan.end_time);
  const PetscReal label = NcRaysLabel(ev->plan.rays, last.tau);

  ev->records[k + 1] = last;
  ev->nrecords       = k + 2;
  ev->ending         = NC_END_NONE;
  ev->last_sound     = PetscMin(ev->last_sound, (PetscInt)PetscFloorReal((label - NcEvolutionOrigin(ev)) / ev->spacing + PETSC_SMALL));
  PetscCall(NcEvolutionComputeInitialCone(ev, ev->work));
  PetscCall(NcModelMeasurePulse(&ev->model, ev->work, NcConeAtTime(label, ev->plan.dt), &pulse));
  ev->result.pulse.not_bounced = pulse.not_bounced;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The history is one cone, of which nothing is known. */
static PetscErrorCode ConcludeInside(NcEvolution ev)
{
  const NcSliceAccount slice = ev->result.slice;
  const NcTail         none  = {NAN, NAN, NAN, NAN};

  PetscFunctionBegin;
  PetscCall(NcEvolutionReserveRecords(ev, 1));
  ev->records[0] = (NcRecord){.spacing = ev->plan.dt};
  ev->nrecords   = 1;
  ev->result     = (NcResult){.ending       = NC_END_INSIDE,
                              .last         = ev->records[0],
                              .horizon      = {NAN, NAN, NAN, NAN, PETSC_FALSE},
                              .radiation    = {NAN, NAN, NAN, none, none},
                              .initial_mass = NAN,
                              .slice        = slice};
  PetscCall(NcEvolutionJudge(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Ends the evolution on the present cone, and works out the result. */
PetscErrorCode NcEvolutionConclude(NcEvolution ev)
{
  NcResult *result = &ev->result;

  PetscFunctionBegin;
  result->slice = NC_NO_SLICE;
  if (ev->plan.thorough && ev->first.carried)
    PetscCall(NcSliceMeasure(&ev->settings.profile, &ev->model, ev->plan.grid.length, &ev->first, &result->slice));
  if (ev->ending == NC_END_INSIDE) PetscFunctionReturn(ConcludeInside(ev));
  PetscCall(NcEvolutionIsQuiet(ev, &result->quiet));
  if (!ev->ending) PetscCall(RecordFinalCone(ev));
  if (!ev->nrecords) PetscCall(RecordOverflowingCone(ev));
  const PetscBool timed_out = (PetscBool)(ev->records[ev->nrecords - 1].time >= ev->plan.end_time);

  if (timed_out) PetscCall(CutAtEndTime(ev));
  result->last   = ev->records[ev->nrecords - 1];
  result->ending = timed_out ? NC_END_TIME : ev->ending;
  PetscCall(NcEvolutionJudge(ev));
  FindMaxima(ev);
  if (ev->plan.thorough && !ev->plan.order) FindMaximaBetween(ev);
  if (ev->plan.thorough) CheckResolution(ev);
  if (ev->plan.thorough && result->max_compactness > 1 && NcEndedAtOnce(result, &ev->plan.grid)) PetscCall(NcEvolutionMeasureDataAnew(ev));
  result->slice.escaped = result->slice.within - result->initial_mass;
  PetscCall(NcEvolutionMeasureRadiation(ev));
  PetscCall(NcEvolutionFinishSnapshots(ev, (PetscBool)(result->ending != NC_END_NONE)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetResult - The result of the latest solve.
@*/
PetscErrorCode NcEvolutionGetResult(NcEvolution ev, NcResult *result)
{
  PetscFunctionBegin;
  PetscCheck(ev->nrecords, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Call NcEvolutionSolve() first");
  *result = ev->result;
  PetscFunctionReturn(PETSC_SUCCESS);
}
