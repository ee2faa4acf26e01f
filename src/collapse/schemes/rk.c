/*
  The method of lines: PETSc's TSRK and TSAdapt, with the sweep as the right-hand side.

  On fixed ingoing rays the fields obey ordinary differential equations in tau. Nothing moves along the cone, so there is
  no Courant limit: a step may be a hundred cells long while a pulse falls in, and a millionth of a cell near a horizon.
  The centre lies anywhere between two rays, and a ray that comes too close to it is dead from then on.

  Around TSRK's own step this file puts what the cone needs: the error on the rays that live through the step, a limit that
  keeps the centre from leaping over a weak pulse, the reports to the watch, and the end at a horizon.
*/
#include <petsc/private/tsimpl.h>
#include "collapse/schemes/rk.h"

#define BROKEN      1e10     /* the error of a step with a stage that is not sound */
#define FIELD_SHARE (1. / 8) /* of its range, that a field may vary by on the rays that die in one step */
#define SLOPE_SHARE (1. / 2) /* likewise for its derivative */

enum {
  FLOOR_RAYS = 4,     /* errors in r count against at least the radius of so many */
  MAX_CRAWL  = 20000, /* steps within one cell, after which a cone counts as broken */
  STUCK      = 500    /* what a step counts for in that, if it is far shorter than anything but a horizon needs */
};

static const char KEY[] = "NcRK";

static PetscErrorCode GetRK(TS ts, NcRK **rk)
{
  PetscContainer container;

  PetscFunctionBegin;
  PetscCall(PetscObjectQuery((PetscObject)ts, KEY, (PetscObject *)&container));
  PetscCall(PetscContainerGetPointer(container, (void **)rk));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RightHandSide(TS ts, PetscReal t, Vec u, Vec rates, void *ctx)
{
  NcRK           *rk    = ctx;
  const PetscReal cone  = t / rk->spacing;
  const NcStage   stage = {
      .cone = cone, .first = NcFirstLiveRay(&rk->model, cone), .from = rk->clock, .unit = rk->spacing, .jump = NcRKJump(rk)};
  const NcLine *line;

  PetscFunctionBegin;
  PetscCall(NcVecSkipDeadRays(rates, PETSC_TRUE));
  PetscCall(NcSweepSetStage(rk->sweep, stage));
  PetscCall(MatMult(rk->sweep, u, rates));
  PetscCall(NcSweepGetLine(rk->sweep, &line));
  if (NcLineIsSound(line)) PetscFunctionReturn(PETSC_SUCCESS);
  rk->unsound = PETSC_TRUE;
  PetscCall(VecZeroEntries(rates));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* TSRK takes a rejected step back by subtracting it, which leaves nothing of the state if the rates were huge. */
static PetscErrorCode RestoreAfterRejection(TS ts, PetscReal t)
{
  NcRK *rk;

  PetscFunctionBegin;
  if (t != ts->ptime) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(GetRK(ts, &rk));
  if (ts->reject != rk->rejected) PetscCall(VecCopy(rk->start, ts->vec_sol));
  rk->rejected = ts->reject;
  rk->unsound  = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Errors count against a value plus its floor, which for r is the radius of the first few rays. */
static void SetFloors(NcRK *rk, PetscReal atol, const PetscScalar live[])
{
  const NcWatch  *watch   = rk->stepping.watch;
  const PetscInt  nfields = rk->model.nfields, outer = PetscMin(FLOOR_RAYS, rk->stepping.sweep_order);
  const PetscReal extra = atol / rk->stepping.rtol;

  rk->floors[0] = extra + PetscAbsReal(live[outer * nfields] - live[0]);
  for (PetscInt f = 1; f < nfields; f++) rk->floors[f] = extra + (watch ? NcFieldFloor(watch->scales) : 1);
}

/* The rounding of r, against the cells at the centre, makes the rates jump whenever a ray dies. Steps gain nothing by resolving that. */
static PetscReal Noise(const NcRK *rk)
{
  const NcWatch *watch = rk->stepping.watch;

  return watch ? 4 * PETSC_MACHINE_EPSILON * watch->scales.radius / rk->now.measured.lapse : 0;
}

/*
  The largest error on the rays that are live at the end of the step. It is rounded up to a power of 2. Then states that
  differ slightly take the very same steps, and the result is a smooth function of the data, as a bisection and Parareal need.
*/
static PetscErrorCode EvaluateError(TS ts, NormType type, PetscInt *order, PetscReal *error)
{
  NcRK              *rk;
  const PetscScalar *u, *v;

  PetscFunctionBegin;
  PetscCall(GetRK(ts, &rk));
  PetscCall(TSRKGetOrder(ts, order));
  PetscCall(TSEvaluateStep(ts, *order - 1, rk->work, NULL));
  const PetscInt first = NcFirstLiveRay(&rk->model, (ts->ptime + ts->time_step) / rk->spacing), dead = first * rk->model.nfields;

  PetscCall(VecGetArrayRead(ts->vec_sol, &u));
  PetscCall(VecGetArrayRead(rk->work, &v));
  SetFloors(rk, ts->atol, u + dead);
  *error = NcKernelArrays(rk->stepping.kernel)->distance(rk->rays - first, (int)rk->model.nfields, rk->floors, u + dead, v + dead);
  PetscCall(VecRestoreArrayRead(rk->work, &v));
  PetscCall(VecRestoreArrayRead(ts->vec_sol, &u));
  *error /= PetscMax(rk->stepping.rtol, Noise(rk));
  if (rk->unsound || !(*error < BROKEN)) *error = BROKEN;
  else *error = exp2(ceil(log2(PetscMax(*error, 1 / BROKEN))));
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
static PetscReal ConeNow(TS ts, const NcRK *rk)
{
  const PetscReal cone = ts->ptime / rk->spacing, whole = PetscFloorReal(cone + 0.5);

  return PetscAbsReal(cone - whole) <= 4 * PETSC_MACHINE_EPSILON * whole ? whole : cone;
}

/* Tells the watch of the present cone as the last one. Unless it ends the run itself, the cone right after it is broken. */
static PetscErrorCode End(TS ts, NcRK *rk)
{
  const NcWatch *watch = rk->stepping.watch;

  PetscFunctionBegin;
  ts->reason = TS_CONVERGED_EVENT;
  if (!watch) PetscFunctionReturn(PETSC_SUCCESS);
  rk->now.measured.lapse = 0;
  PetscCall(watch->measured(watch->ctx, rk->now.cone, 1, &rk->now.measured));
  if (watch->collapsing && rk->now.measured.sound && rk->now.time == 0)
    PetscCall(watch->collapsing(watch->ctx, rk->now.cone, 0, rk->start));
  if (NcConeEndsRun(&rk->now.measured, watch->compactness)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(watch->measured(watch->ctx, nextafter(rk->now.cone, INFINITY), 1, &(NcCone){0}));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsLast(const NcRK *rk)
{
  const NcCone *cone = &rk->now.measured;

  if (NcConeEndsRun(cone, rk->stepping.watch ? rk->stepping.watch->compactness : 1)) return PETSC_TRUE;
  return (PetscBool)(cone->trap.compactness >= NcRKHorizon(rk) || rk->crawl > MAX_CRAWL);
}

/* Opens the window of live rays on the present cone, and sets the clock there to 0. */
static PetscErrorCode Prepare(TS ts, NcRK *rk)
{
  const PetscReal cone  = ConeNow(ts, rk);
  const PetscInt  clock = NcFirstLiveRay(&rk->model, cone) - 1;
  const PetscBool fresh = (PetscBool)(ts->ptime != rk->continues || ts->steprestart || ts->steprollback);
  const PetscBool stuck =
    (PetscBool)(ts->time_step < 1e-7 * rk->spacing && rk->now.measured.trap.compactness < NcWatchCollapse(rk->stepping.watch));
  PetscScalar *u;

  PetscFunctionBegin;
  rk->crawl     = fresh || clock != rk->clock ? 0 : rk->crawl + (stuck ? STUCK : 1);
  rk->clock     = clock;
  rk->rejected  = ts->reject;
  rk->continues = NAN;
  NcSetLiveEntries(NcKernelArrays(rk->stepping.kernel), clock * rk->model.nfields);
  PetscCall(VecGetArray(ts->vec_sol, &u));
  u[clock * rk->model.nfields] = 0;
  PetscCall(VecRestoreArray(ts->vec_sol, &u));
  PetscCall(VecCopy(ts->vec_sol, rk->start));
  if (fresh) {
    PetscCall(TSRestartStep(ts));
    PetscCall(PetscArrayzero(rk->largest, NC_TRACKED));
    PetscCall(NcRKSample(rk, cone, ts->vec_sol, &rk->now));
    PetscCall(PetscArraycpy(rk->largest, rk->now.value, NC_TRACKED));
    rk->steepest = 0;
  }
  rk->now.time = 0;
  rk->steepest = PetscMax(rk->steepest, PetscAbsReal(rk->now.measured.slope));
  if (rk->fixed_step > 0 && (fresh || !ts->ops->evaluatewlte)) ts->time_step = rk->fixed_step;
  ts->time_step = PetscMin(ts->time_step, ts->max_time - ts->ptime);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Step(TS ts, NcRK *rk)
{
  NcSample  end;
  PetscBool ends = PETSC_FALSE;

  PetscFunctionBegin;
  PetscCall(Prepare(ts, rk));
  if (IsLast(rk)) PetscFunctionReturn(End(ts, rk));
  if (rk->stepping.watch && rk->stepping.watch->every_cell) ts->time_step = PetscMin(ts->time_step, rk->spacing);
  if (ts->ops->evaluatewlte) PetscCall(LimitStep(ts, rk));
  PetscCall(rk->step(ts));
  if (ts->max_time - ts->ptime <= 4 * PETSC_MACHINE_EPSILON * ts->ptime) ts->ptime = ts->max_time;
  const PetscReal cone = ConeNow(ts, rk);

  if (ts->reason < 0 || rk->unsound || !(cone > rk->now.cone)) PetscFunctionReturn(End(ts, rk));
  PetscCall(NcRKSample(rk, cone, ts->vec_sol, &end));
  if (rk->stepping.watch) PetscCall(NcRKReportStep(rk, &end, ts->vec_sol, &ends));
  rk->now = end;
  if (ends) {
    ts->ptime = end.cone * rk->spacing;
    PetscCall(End(ts, rk));
  } else if (ts->ptime < ts->max_time) rk->continues = ts->ptime;
  else if (cone == PetscFloorReal(cone)) PetscCall(NcRKLayCentre(rk, (PetscInt)cone, ts->vec_sol));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSStep_Rays(TS ts)
{
  NcRK *rk;

  PetscFunctionBegin;
  PetscCall(GetRK(ts, &rk));
  PetscCall(NcVecSkipDeadRays(ts->vec_sol, PETSC_TRUE));
  const PetscErrorCode code = Step(ts, rk);

  NcSetLiveEntries(NcKernelArrays(rk->stepping.kernel), 0);
  PetscCall(NcVecSkipDeadRays(ts->vec_sol, PETSC_FALSE));
  PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A stage needs rates on all the rays that are live at its time. A stage at an earlier time than one before it would lack some. */
static PetscErrorCode CheckTableau(TS ts, const char prefix[], PetscBool *embedded)
{
  const PetscReal *nodes, *weights;
  TSRKType         name;
  PetscInt         stages;
  PetscBool        multirate;

  PetscFunctionBegin;
  PetscCall(TSRKGetType(ts, &name));
  PetscCall(TSRKGetTableau(ts, &stages, NULL, NULL, &nodes, &weights, NULL, NULL, NULL));
  for (PetscInt i = 1; i < stages; i++)
    PetscCheck(
      nodes[i] > nodes[i - 1] - PETSC_SMALL, PETSC_COMM_SELF, NC_ERR_INPUT,
      "-%sts_rk_type %s has a stage that goes back in time, and so needs rays that have already reached the centre: give one whose "
      "stages go forward, such as 5dp, 5bs or 3bs",
      prefix, name);
  PetscCall(TSRKGetMultirate(ts, &multirate));
  PetscCheck(!multirate, PETSC_COMM_SELF, NC_ERR_INPUT, "-%sts_rk_multirate needs slow and fast fields, and a cone has none: leave it out",
             prefix);
  *embedded = (PetscBool)(weights != NULL);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckAdapt(TS ts, const char prefix[], PetscBool embedded, PetscBool *adapts)
{
  PetscBool fixed;

  PetscFunctionBegin;
  PetscCall(PetscObjectTypeCompare((PetscObject)ts->adapt, TSADAPTNONE, &fixed));
  PetscCall(PetscObjectTypeCompareAny((PetscObject)ts->adapt, adapts, TSADAPTBASIC, TSADAPTDSP, ""));
  PetscCheck(fixed || *adapts, PETSC_COMM_SELF, NC_ERR_INPUT, "-%sts_adapt_type %s does not work on a cone: give basic, dsp or none",
             prefix, ((PetscObject)ts->adapt)->type_name);
  PetscCheck(fixed || embedded, PETSC_COMM_SELF, NC_ERR_INPUT,
             "This -%sts_rk_type has no estimate of its error to adapt to: give another, or -%sts_adapt_type none", prefix, prefix);
  PetscCheck(ts->adapt->wnormtype == NORM_INFINITY, PETSC_COMM_SELF, NC_ERR_INPUT,
             "-%sts_adapt_wnormtype 2 would let many quiet rays hide the error on a few: leave it out", prefix);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetFromOptions(TS ts, NcRK *rk)
{
  const char *prefix = ((PetscObject)ts)->prefix ? ((PetscObject)ts)->prefix : "";
  TSAdapt     adapt;
  PetscBool   embedded = PETSC_FALSE, adapts = PETSC_FALSE;

  PetscFunctionBegin;
  PetscCall(TSSetType(ts, TSRK));
  PetscCall(TSRKSetType(ts, TSRK5DP));
  PetscCall(TSSetTolerances(ts, 0, NULL, NC_DEFAULT_RTOL, NULL));
  PetscCall(TSSetErrorIfStepFails(ts, PETSC_FALSE));
  PetscCall(TSGetAdapt(ts, &adapt));
  if (rk->stepping.even) PetscCall(TSAdaptSetType(adapt, TSADAPTNONE));
  adapt->wnormtype = NORM_INFINITY;
  adapt->dt_min    = 1e-20 * rk->spacing; /* PETSc's are lengths */
  adapt->dt_max    = 1e20 * rk->spacing;
  ts->max_reject   = 30;
  PetscCall(TSSetFromOptions(ts));
  PetscCall(TSSetType(ts, TSRK));
  if (rk->stepping.rtol > 0) ts->rtol = rk->stepping.rtol;
  PetscCall(CheckTableau(ts, prefix, &embedded));
  PetscCall(CheckAdapt(ts, prefix, embedded, &adapts));
  PetscCheck(ts->rtol > 0 && ts->atol >= 0 && ts->time_step > 0, PETSC_COMM_SELF, NC_ERR_INPUT,
             "The tolerances and the step of -%sts_type rk must be positive", prefix);
  rk->stepping.rtol = ts->rtol;
  rk->fixed_step    = !adapts || ts->time_step != rk->spacing ? ts->time_step : 0;
  PetscCall(TSSetTimeStep(ts, rk->spacing));
  if (adapts) ts->ops->evaluatewlte = EvaluateError;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateProbe(TS ts, NcRK *rk)
{
  TSRKType tableau;
  TSAdapt  adapt;

  PetscFunctionBegin;
  PetscCall(TSRKGetType(ts, &tableau));
  PetscCall(TSCreate(PETSC_COMM_SELF, &rk->probe));
  PetscCall(TSSetOptionsPrefix(rk->probe, "nc_probe_"));
  PetscCall(TSSetType(rk->probe, TSRK));
  PetscCall(TSRKSetType(rk->probe, tableau));
  PetscCall(TSGetAdapt(rk->probe, &adapt));
  PetscCall(TSAdaptSetType(adapt, TSADAPTNONE));
  PetscCall(TSSetSolution(rk->probe, rk->probed));
  PetscCall(TSSetRHSFunction(rk->probe, NULL, RightHandSide, rk));
  PetscCall(TSSetMaxTime(rk->probe, 2 * (PetscReal)rk->rays * rk->spacing));
  PetscCall(TSSetExactFinalTime(rk->probe, TS_EXACTFINALTIME_STEPOVER));
  PetscCall(TSSetUp(rk->probe));
  PetscCall(NcStagesSkipDeadRays(rk->probe));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Hands an object to the TS, which destroys it in the end. */
static PetscErrorCode Entrust(TS ts, const char name[], PetscObject object)
{
  PetscFunctionBegin;
  PetscCall(PetscObjectCompose((PetscObject)ts, name, object));
  PetscCall(PetscObjectDereference(object));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateRK(TS ts, const NcStepping *stepping, NcRK **created)
{
  NcModel        model;
  PetscContainer container;
  char          *bytes;

  PetscFunctionBegin;
  PetscCall(DMConeGetModel(ts->dm, &model));
  PetscCall(PetscMalloc1(sizeof(NcRK) + (size_t)model.nfields * sizeof(PetscReal), &bytes));
  NcRK *rk = (NcRK *)bytes;

  *rk = (NcRK){.model = model, .stepping = *stepping, .floors = (PetscReal *)(rk + 1), .continues = NAN};
  PetscCall(PetscContainerCreate(PETSC_COMM_SELF, &container));
  PetscCall(PetscContainerSetPointer(container, rk));
  PetscCall(NcContainerSetFree(container));
  PetscCall(Entrust(ts, KEY, (PetscObject)container));
  PetscCall(NcDMGetRays(ts->dm, &rk->rays));
  PetscCall(NcDMGetSpacing(ts->dm, &rk->spacing));
  *created = rk;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUp(TS ts, const NcStepping *stepping)
{
  NcRK *rk = NULL;

  PetscFunctionBegin;
  PetscCall(CreateRK(ts, stepping, &rk));
  const struct {
    const char *name;
    Vec        *vec;
  } vectors[] = {{"NcRKStart", &rk->start}, {"NcRKProbed", &rk->probed}, {"NcRKRates", &rk->rates}, {"NcRKWork", &rk->work}};

  PetscCall(SetFromOptions(ts, rk));
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(vectors); i++) {
    PetscCall(VecDuplicate(ts->vec_sol, vectors[i].vec));
    PetscCall(Entrust(ts, vectors[i].name, (PetscObject)*vectors[i].vec));
  }
  PetscCall(NcSweepCreateOfOrder(ts->dm, stepping->sweep_order, stepping->kernel, &rk->sweep));
  PetscCall(Entrust(ts, "NcRKSweep", (PetscObject)rk->sweep));
  PetscCall(CreateProbe(ts, rk));
  PetscCall(Entrust(ts, "NcRKProbe", (PetscObject)rk->probe));
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(vectors); i++) PetscCall(NcVecSkipDeadRays(*vectors[i].vec, PETSC_TRUE));

  PetscCall(TSSetRHSFunction(ts, NULL, RightHandSide, rk));
  PetscCall(TSSetPreStage(ts, RestoreAfterRejection));
  PetscCall(TSSetUp(ts));
  PetscCall(NcStagesSkipDeadRays(ts));
  rk->step      = ts->ops->step;
  ts->ops->step = TSStep_Rays;
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcSchemeOps NcSchemeRK = {.name = "rk", .type = TSRK, .setup = SetUp};
