/*
  One adaptive step. TSAdapt chooses its length, from the error on the rays that live through it. Around that stand a limit
  that keeps the centre from leaping over a weak pulse, the reports to the watch, and the reasons to end.
*/
#include <petsc/private/tsimpl.h>
#include "collapse/schemes/rk.h"

#define BROKEN       1e10     /* the error of a step with a stage that is not sound */
#define FIELD_SHARE  (1. / 8) /* of its range, that a field may vary by on the rays that die in one step */
#define SLOPE_SHARE  (1. / 2) /* likewise for its derivative */
#define NEAR_HORIZON 0.9      /* a 2m/r from which on a collapse explains a breakdown better than the options do */

enum {
  FLOOR_RAYS = 4,     /* errors in r count against at least the radius of so many */
  MAX_CRAWL  = 20000, /* steps within one cell, after which they end */
  STUCK      = 500    /* such steps that one counts as, if it is far shorter than anything but a horizon needs */
};

/* Errors count against a value plus its floor, which for r is the radius of the first few rays. */
static void SetFloors(NcRK *rk, PetscReal extra, const PetscScalar live[])
{
  const NcWatch *watch   = rk->stepping.watch;
  const PetscInt nfields = rk->model.nfields, outer = PetscMin(FLOOR_RAYS, rk->stepping.sweep_order);

  rk->floors[0] = extra + PetscAbsReal(live[outer * nfields] - live[0]);
  for (PetscInt f = 1; f < nfields; f++) rk->floors[f] = extra + (watch ? NcFieldFloor(watch->scales) : 1);
}

/* The rounding of r, against the cells at the centre, makes the rates jump whenever a ray dies. Steps gain nothing by resolving that. */
static PetscReal Noise(const NcRK *rk)
{
  const NcWatch *watch = rk->stepping.watch;

  return watch ? 4 * PETSC_MACHINE_EPSILON * watch->scales.radius / rk->now.measured.elapsed : 0;
}

/* The largest relative error of the step just tried, on the rays that live through it. */
static PetscErrorCode MeasureError(TS ts, PetscReal *error)
{
  NcRK              *rk      = ts->data;
  const NcTableau   *tableau = &rk->tableau;
  const PetscInt     first = NcFirstLiveRay(&rk->model, (ts->ptime + ts->time_step) / rk->spacing), dead = first * rk->model.nfields;
  const PetscScalar *u, *v;
  PetscReal          weights[NC_MAX_STAGES];

  PetscFunctionBegin;
  for (PetscInt i = 0; i < tableau->stages; i++) weights[i] = tableau->embedded ? tableau->embedded[i] - tableau->b[i] : 0;
  PetscCall(NcRKAdd(rk, ts->vec_sol, tableau->stages, ts->time_step / rk->spacing, weights, rk->stage_rates, rk->work));
  PetscCall(VecGetArrayRead(ts->vec_sol, &u));
  PetscCall(VecGetArrayRead(rk->work, &v));
  SetFloors(rk, ts->atol / ts->rtol, u + dead);
  *error = NcKernelArrays(rk->stepping.kernel)->distance(rk->rays - first, (int)rk->model.nfields, rk->floors, u + dead, v + dead);
  PetscCall(VecRestoreArrayRead(rk->work, &v));
  PetscCall(VecRestoreArrayRead(ts->vec_sol, &u));
  if (rk->unsound || isnan(*error)) *error = INFINITY;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Rounded up to a power of 2, so that nearby states take the same steps: a bisection and Parareal need a result smooth in the data. */
PetscErrorCode TSEvaluateWLTE_ConeRK(TS ts, NormType type, PetscInt *order, PetscReal *error)
{
  const NcRK *rk = ts->data;

  PetscFunctionBegin;
  *order = rk->tableau.order;
  PetscCall(MeasureError(ts, error));
  *error /= PetscMax(ts->rtol, Noise(rk));
  *error = *error < BROKEN ? exp2(ceil(log2(PetscMax(*error, 1 / BROKEN)))) : BROKEN;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The ray up to which one field varies little enough for a single step to take the centre there. */
static PetscInt CalmUpTo(const NcRK *rk, const PetscScalar u[], PetscInt f, PetscInt first, PetscInt limit)
{
  const NcWatch *watch   = rk->stepping.watch;
  const PetscInt nfields = rk->model.nfields;
  PetscReal      change = 0, bending = 0, slope = 0, steepest = PetscMax(watch->scales.slope, 2 * rk->steepest);

  for (PetscInt j = first; j < limit; j++) {
    const PetscScalar *ray = u + j * nfields, *next = ray + nfields;
    const PetscReal    before = slope;

    slope    = (next[f] - ray[f]) / (next[0] - ray[0]);
    steepest = PetscMax(steepest, PetscAbsReal(slope));
    change += PetscAbsReal(next[f] - ray[f]);
    if (j > first) bending += PetscAbsReal(slope - before);
    if (change > FIELD_SHARE * watch->scales.field || bending > SLOPE_SHARE * steepest) return j + 1;
  }
  return limit;
}

/* A weak field changes nothing on its rays, so no estimate of the error keeps a step from leaping over its bounce. */
static PetscErrorCode LimitStep(TS ts, NcRK *rk)
{
  const PetscScalar *u;
  const PetscInt     reach = (PetscInt)PetscMin(PetscCeilReal((ts->ptime + ts->time_step) / rk->spacing), (PetscReal)(rk->rays - 1));
  PetscInt           calm  = reach;

  PetscFunctionBegin;
  if (!rk->stepping.watch || rk->stepping.watch->scales.field == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecGetArrayRead(ts->vec_sol, &u));
  for (PetscInt f = 1; f < rk->model.nfields; f++) calm = CalmUpTo(rk, u, f, rk->clock + 1, calm);
  PetscCall(VecRestoreArrayRead(ts->vec_sol, &u));
  if (calm < reach) ts->time_step = (PetscReal)calm * rk->spacing - ts->ptime;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* In cells. A time that is meant to be a whole cone is taken as one. */
static PetscReal ConeAt(const NcRK *rk, PetscReal time)
{
  const PetscReal cone = time / rk->spacing, whole = PetscFloorReal(cone + 0.5);

  return PetscAbsReal(cone - whole) <= 4 * PETSC_MACHINE_EPSILON * whole ? whole : cone;
}

/* Tells the watch of the present cone as the last one. Unless that shows the ending itself, an unsound cone right after it does. */
static PetscErrorCode End(TS ts, NcRK *rk, NcEnding ending)
{
  const NcWatch *watch = rk->stepping.watch;

  PetscFunctionBegin;
  ts->reason = ending >= NC_END_REJECTED ? TS_DIVERGED_STEP_REJECTED : TS_CONVERGED_EVENT;
  if (!watch) PetscFunctionReturn(PETSC_SUCCESS);
  rk->now.measured.elapsed = 0;
  PetscCall(watch->measured(watch->ctx, rk->now.cone, 1, &rk->now.measured));
  if (watch->collapsing && rk->now.measured.sound && rk->now.time == 0)
    PetscCall(watch->collapsing(watch->ctx, rk->now.cone, 0, rk->start));
  if (NcConeEndsRun(&rk->now.measured, watch->compactness)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(watch->measured(watch->ctx, nextafter(rk->now.cone, INFINITY), 1, &(NcCone){.ending = ending}));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Why the steps get nowhere: a breakdown, unless their options keep them short. */
static NcEnding Stall(TS ts, const NcRK *rk)
{
  const PetscBool timid = (PetscBool)(rk->tableau.order < 3 || ts->adapt->clip[1] < 2 || ts->adapt->safety < 0.5);

  if (!rk->adapts || ts->time_step >= ts->adapt->dt_max) return NC_END_STEPS_TOO_SHORT;
  return timid && rk->now.measured.trap.compactness < NEAR_HORIZON ? NC_END_STEPS_TOO_SHORT : NC_END_BREAKDOWN;
}

static NcEnding EndingNow(const NcRK *rk)
{
  const NcCone  *cone   = &rk->now.measured;
  const NcEnding ending = NcConeEnding(cone, rk->stepping.watch ? rk->stepping.watch->compactness : 1);

  return !ending && cone->trap.compactness >= NcRKHorizon(rk) ? NC_END_HORIZON : ending;
}

/* Opens the window of live rays on the present cone, and sets the clock there to 0. */
static PetscErrorCode Prepare(TS ts, NcRK *rk)
{
  const PetscReal cone  = ConeAt(rk, ts->ptime);
  const PetscInt  clock = NcFirstLiveRay(&rk->model, cone) - 1;
  const PetscBool fresh = (PetscBool)(ts->ptime != rk->continues || ts->steprestart || ts->steprollback);
  const PetscBool stuck =
    (PetscBool)(ts->time_step < 1e-7 * rk->spacing && rk->now.measured.trap.compactness < NcWatchCollapse(rk->stepping.watch));
  PetscScalar *u;

  PetscFunctionBegin;
  rk->crawl = fresh || clock != rk->clock ? 0 : rk->crawl + (stuck ? STUCK : 1);
  rk->clock = clock;

  rk->continues = NAN;

  PetscCall(VecGetArray(ts->vec_sol, &u));
  u[clock * rk->model.nfields] = 0;
  PetscCall(VecRestoreArray(ts->vec_sol, &u));
  PetscCall(NcRKCopy(rk, ts->vec_sol, rk->start));
  if (fresh) {
    PetscCall(TSRestartStep(ts));
    PetscCall(PetscArrayzero(rk->largest, NC_TRACKED));
    PetscCall(NcRKSweep(rk, cone, 0, ts->vec_sol, rk->stage_rates[0]));
    PetscCall(NcRKSample(rk, cone, ts->vec_sol, rk->stage_rates[0], &rk->now));
    PetscCall(PetscArraycpy(rk->largest, rk->now.value, NC_TRACKED));
    rk->steepest = 0;
  } else {
    Vec spent = rk->stage_rates[0];

    rk->stage_rates[0]                    = rk->stage_rates[rk->tableau.weighted];
    rk->stage_rates[rk->tableau.weighted] = spent;
  }
  rk->stepping.rtol = ts->rtol;
  rk->now.time      = 0;
  rk->steepest      = PetscMax(rk->steepest, PetscAbsReal(rk->now.measured.slope));
  if (rk->first_step > 0 && (fresh || !rk->adapts)) ts->time_step = rk->first_step;
  ts->time_step = PetscMin(ts->time_step, ts->max_time - ts->ptime);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fixed steps of several cells break down by themselves. */
static NcEnding Breakdown(const NcRK *rk)
{
  const PetscBool leaps = (PetscBool)(!rk->adapts && rk->first_step > 1.5 * rk->spacing);

  return leaps && rk->now.measured.trap.compactness < NEAR_HORIZON ? NC_END_STEP_TOO_LONG : NC_END_BREAKDOWN;
}

/* Tries ever shorter steps until TSAdapt accepts one. It has failed if it gives up on a step that tau has the digits to shorten. */
static PetscErrorCode Advance(TS ts, NcRK *rk, NcEnding *ending)
{
  const NcTableau *tableau = &rk->tableau;
  PetscBool        accept  = PETSC_TRUE;
  PetscReal        h = 0, end = 0;

  PetscFunctionBegin;
  PetscCall(TSAdaptCandidatesClear(ts->adapt));
  PetscCall(TSAdaptCandidateAdd(ts->adapt, tableau->name, tableau->order, 1, 1, (PetscReal)tableau->stages, PETSC_TRUE));
  for (PetscInt rejected = 0; rejected <= ts->max_reject || ts->max_reject < 0; rejected++, ts->reject++) {
    PetscReal next;

    h   = ts->time_step;
    end = ts->max_time - (ts->ptime + h) <= 4 * PETSC_MACHINE_EPSILON * ts->max_time ? ts->max_time : ts->ptime + h;
    PetscCall(NcRKStepTo(rk, h / rk->spacing, ts->vec_sol));
    PetscCall(NcRKTakeStage(rk, tableau->weighted, ConeAt(rk, end), ts->vec_sol));
    PetscCall(TSAdaptChoose(ts->adapt, ts, h, NULL, &next, &accept));
    ts->time_step = next;
    if (accept) break;
  }
  const PetscBool spent = (PetscBool)(h < NC_LEAST_STEP * PetscMax(ts->ptime, rk->spacing));

  if (accept && !rk->unsound) ts->ptime = end;
  else if (spent || !rk->adapts) *ending = Breakdown(rk);
  else *ending = accept ? NC_END_STEP_TOO_LONG : NC_END_REJECTED;
  if (*ending) PetscCall(NcRKCopy(rk, rk->start, ts->vec_sol));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TSStep_ConeRK(TS ts)
{
  NcRK     *rk = ts->data;
  NcSample  end;
  PetscBool ends = PETSC_FALSE;

  PetscFunctionBegin;
  PetscCall(Prepare(ts, rk));
  NcEnding ending = EndingNow(rk);

  if (!ending && rk->crawl > MAX_CRAWL) ending = Stall(ts, rk);
  if (ending) PetscFunctionReturn(End(ts, rk, ending));
  if (rk->stepping.watch && rk->stepping.watch->every_cell) ts->time_step = PetscMin(ts->time_step, rk->spacing);
  if (rk->adapts) PetscCall(LimitStep(ts, rk));
  PetscCall(Advance(ts, rk, &ending));
  const PetscReal cone = ConeAt(rk, ts->ptime);

  if (ending || !(cone > rk->now.cone)) PetscFunctionReturn(End(ts, rk, ending ? ending : Stall(ts, rk)));
  PetscCall(NcRKSample(rk, cone, ts->vec_sol, rk->stage_rates[rk->tableau.weighted], &end));
  if (rk->stepping.watch) PetscCall(NcRKReportStep(rk, &end, ts->vec_sol, &ends));
  rk->now = end;
  if (ends) {
    ts->ptime = end.cone * rk->spacing;
    PetscCall(End(ts, rk, EndingNow(rk)));
  } else if (ts->ptime < ts->max_time) rk->continues = ts->ptime;
  else if (cone == PetscFloorReal(cone)) PetscCall(NcRKLayCentre(rk, (PetscInt)cone, ts->vec_sol));
  PetscFunctionReturn(PETSC_SUCCESS);
}
