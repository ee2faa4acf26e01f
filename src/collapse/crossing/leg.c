/* The steps through a horizon: PETSc's adaptive Runge-Kutta methods, on one window at a time. */
#include <petsc/private/tsimpl.h>
#include "collapse/collapseimpl.h"
#include "collapse/crossing/crossing.h"

#define ROUGH_PHASE 1.3   /* that ends a leg ... */
#define ROUGHER     1.3   /* ... if it has also grown by this factor, so that new rays will gain something */
#define TIP         1e-3  /* of the first cone's width: a hole that forms nearer to the last ray is not looked for */
#define LEAST_FIRST 1e-6  /* step of a leg, as a share of what is left to its aim */
#define WATCHED     2     /* masses of time between two calls of `stepped`, at most: enough to see a hole ring */
#define BROKEN      1e-2  /* a violation of the constraint, beyond which a cone is no solution */
#define LONGEST     0.1   /* first step of a leg, as a share of the radius of the last ray */
#define WILD        1e150 /* a rate that would overflow the error of its step */
#define LEAST_RTOL  1e-14 /* below which steps would never be accepted */
#define IGNORED     1e100 /* the tolerance of a ray that dies within the step */

enum {
  MAX_LEG_STEPS     = 20000,
  MAX_CENTRAL_STEPS = 200000
};

typedef struct {
  NcCrossing *crossing;
  NcWindow    window;
  Vec         tolerances;
  Vec         before;                /* the state at the start of the step ... */
  PetscInt    rejections;            /* ... and those of the TS, when it was last as saved */
  PetscInt    ignored;               /* the rays before this one have the tolerance IGNORED */
  PetscReal   phase;                 /* that ends the leg */
  PetscReal   radius;                /* that the last ray is to fall to, or 0 */
  PetscReal   bondi_time, radiation; /* at its start */
  NcCurve     seen;
} Leg;

/* From the latest sweep, on the rays up to `end`. An error in s counts by what it does to G over a piece. */
static PetscErrorCode SetTolerances(Leg *leg, PetscInt end)
{
  const NcWindow    *window = &leg->window;
  const PetscReal    rtol   = leg->crossing->rtol;
  const PetscInt     n      = window->rays;
  const PetscScalar *u;
  PetscScalar       *tolerances;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(window->state, &u));
  PetscCall(VecGetArray(leg->tolerances, &tolerances));
  tolerances[NC_WINDOW_CENTRE]    = rtol * window->cells;
  tolerances[NC_WINDOW_TIME]      = IGNORED;
  tolerances[NC_WINDOW_RADIATION] = IGNORED;
  for (PetscInt j = 0; j < end; j++) {
    PetscScalar *ray = tolerances + NC_WINDOW_HEAD + j;

    ray[0] = j < window->first ? IGNORED : rtol * NcWindowUnit(window, j, u[NC_WINDOW_HEAD + j]);
    ray[n] = j < window->first ? IGNORED : rtol / (window->cell[j] * window->cells);
    for (int c = 0; c < NcCrossingComponents(window->model); c++) ray[(2 + c) * n] = ray[0];
  }
  PetscCall(VecRestoreArray(leg->tolerances, &tolerances));
  PetscCall(VecRestoreArrayRead(window->state, &u));
  leg->ignored = window->first;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The rates of a ray stop as it dies, which is no error. */
static PetscErrorCode Rates(TS ts, PetscReal t, Vec u, Vec rates, void *ctx)
{
  Leg      *leg;
  PetscReal size;

  PetscFunctionBegin;
  PetscCall(TSGetApplicationContext(ts, &leg));
  PetscCall(MatMult(leg->window.sweep, u, rates));
  PetscCall(VecNorm(rates, NORM_1, &size));
  if (!(size < WILD)) PetscCall(VecZeroEntries(rates));
  if (leg->window.sound && leg->window.first != leg->ignored) PetscCall(SetTolerances(leg, PetscMax(leg->ignored, leg->window.first)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* TSRK takes a rejected step back by subtracting it, which leaves nothing of the state if the step was far too long. */
static PetscErrorCode PreStage(TS ts, PetscReal time)
{
  Leg *leg;

  PetscFunctionBegin;
  PetscCall(TSGetApplicationContext(ts, &leg));
  if (ts->reject != leg->rejections) PetscCall(VecCopy(leg->before, leg->window.state));
  leg->rejections = ts->reject;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PreStep(TS ts)
{
  Leg *leg;

  PetscFunctionBegin;
  PetscCall(TSGetApplicationContext(ts, &leg));
  PetscCall(VecCopy(leg->window.state, leg->before));
  leg->rejections = ts->reject;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode GetEntry(Vec v, PetscInt i, PetscReal *value)
{
  return VecGetValues(v, 1, &i, value);
}

/* Whether the last ray will be trapped within two steps. */
static PetscErrorCode IsNearHorizon(const NcWindow *window, PetscReal step, PetscBool *near)
{
  PetscReal p, rate;

  PetscFunctionBegin;
  PetscCall(GetEntry(window->state, NC_WINDOW_HEAD + window->rays - 1, &p));
  PetscCall(GetEntry(window->rates, NC_WINDOW_HEAD + window->rays - 1, &rate));
  *near = (PetscBool)(window->clock == NC_CLOCK_METRIC && p + 2 * step * rate < 0 && p < 0.2 * NcWindowUnit(window, window->rays - 1, p));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether the clock on a peak has to go: the last ray is about to arrive, or the peak has moved on. */
static PetscBool IsPeakSpent(const Leg *leg, PetscReal step)
{
  const NcWindow *window = &leg->window;

  return (PetscBool)(NcWindowRadius(window, 2 * step) < leg->radius || NcWindowFindPeak(window) != window->timer ||
                     window->timer < window->first + NC_MAX_SWEEP_ORDER);
}

/* The centre takes a piece at most in one step, so that it cannot leap over a pulse, and ends on last_tau. */
static PetscErrorCode LimitStep(TS ts, Leg *leg, PetscBool *arrived)
{
  const NcWindow *window = &leg->window;
  PetscReal       speed, step;

  PetscFunctionBegin;
  PetscCall(GetEntry(window->rates, NC_WINDOW_CENTRE, &speed));
  PetscCall(TSGetTimeStep(ts, &step));
  if (leg->crossing->stepped && window->clock == NC_CLOCK_METRIC) step = PetscMin(step, WATCHED * NcCurveEnd(&leg->crossing->cone)->m);
  PetscCall(TSSetTimeStep(ts, step * speed > window->cells ? window->cells / speed : step));
  *arrived = (PetscBool)(speed > 0 && window->first > 0 && window->rho[window->first - 1] >= leg->crossing->last_tau);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PostStep(TS ts)
{
  Leg      *leg;
  PetscReal time, step, phase, radiated;
  PetscBool near, dispersed;

  PetscFunctionBegin;
  PetscCall(TSGetApplicationContext(ts, &leg));
  NcCrossing *crossing = leg->crossing;
  NcWindow   *window   = &leg->window;

  if (ts->reason < 0) PetscFunctionReturn(PETSC_SUCCESS);
  leg->seen.n = 0;
  PetscCall(crossing->stepped ? NcWindowRead(window, &leg->seen) : MatMult(window->sweep, window->state, window->rates));
  PetscCall(TSGetTime(ts, &time));
  PetscCall(TSGetTimeStep(ts, &step));
  if (NcWindowHasCentre(window)) crossing->central_steps++;
  if (!window->sound || step < NC_LEAST_STEP * time || crossing->central_steps > MAX_CENTRAL_STEPS) {
    crossing->ending = NC_END_BREAKDOWN;
    PetscFunctionReturn(TSSetConvergedReason(ts, TS_CONVERGED_USER));
  }
  PetscCall(GetEntry(window->state, NC_WINDOW_RADIATION, &radiated));
  crossing->bondi_time = leg->bondi_time + time;
  crossing->radiation  = leg->radiation + radiated;
  if (crossing->stepped) PetscCall(crossing->stepped(crossing, &leg->seen, crossing->ctx));
  PetscCall(LimitStep(ts, leg, &dispersed));
  PetscCall(IsNearHorizon(window, step, &near));
  if (window->clock == NC_CLOCK_PEAK) near = IsPeakSpent(leg, step);
  PetscCall(NcWindowMeasurePhase(window, &phase, NULL));
  const PetscBool stale = NcWindowHasCentre(window) ? (PetscBool)(2 * window->first > window->rays)
                                                    : (PetscBool)(NcWindowThaw(window) > NcCrossingFrozen(crossing));

  if (dispersed) crossing->ending = NC_END_TIME;
  if (time < ts->max_time && (dispersed || near || stale || phase > leg->phase)) PetscCall(TSSetConvergedReason(ts, TS_CONVERGED_USER));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The log of dtau/dt. */
static PetscReal LogPace(const NcWindow *window, const NcCurve *cone)
{
  return PetscLogReal(window->pace) - (NcWindowHasCentre(window) ? cone->spheres->log_G : window->inner.log_G);
}

/* A step that suits the centre may be ages on the last ray, if the cone is strong from the start. */
static PetscReal NextStep(const NcCrossing *crossing, const NcWindow *window)
{
  const PetscReal step = PetscExpReal(crossing->log_step - LogPace(window, &crossing->cone));

  return window->clock == NC_CLOCK_METRIC || window->clock == NC_CLOCK_PEAK ? PetscMin(step, LONGEST * NcCurveEnd(&crossing->cone)->r)
                                                                            : step;
}

/* On the way to a radius, if the last ray lags far behind the rest. */
static PetscErrorCode TryPeakClock(Leg *leg)
{
  NcWindow      *window = &leg->window;
  const PetscInt peak   = NcWindowFindPeak(window);

  PetscFunctionBegin;
  if (peak == window->timer) PetscFunctionReturn(PETSC_SUCCESS);
  window->clock = NC_CLOCK_PEAK;
  window->timer = peak;
  PetscCall(MatMult(window->sweep, window->state, window->rates));
  if (window->sound && !IsPeakSpent(leg, NextStep(leg->crossing, window))) PetscFunctionReturn(PETSC_SUCCESS);
  window->clock = NC_CLOCK_RADIUS;
  window->timer = window->rays - 1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Chooses the clock, by which the steps end exactly on their aim. `left` is the time to that. */
static PetscErrorCode Aim(Leg *leg, PetscReal *left)
{
  const PetscReal radius   = leg->radius;
  NcCrossing     *crossing = leg->crossing;
  NcWindow       *window   = &leg->window;
  const NcSphere *edge     = NcCurveEnd(&crossing->cone);
  PetscBool       near;

  PetscFunctionBegin;
  PetscCall(MatMult(window->sweep, window->state, window->rates));
  PetscCall(IsNearHorizon(window, NextStep(crossing, window), &near));
  window->clock = radius > 0 ? NC_CLOCK_RADIUS : near ? NC_CLOCK_EXPANSION : NC_CLOCK_METRIC;
  if (radius > 0 && crossing->model->charge != 0) PetscCall(TryPeakClock(leg));
  *left = window->clock == NC_CLOCK_RADIUS ? edge->r - radius : window->clock == NC_CLOCK_EXPANSION ? edge->p : PETSC_MAX_REAL;
  PetscCall(MatMult(window->sweep, window->state, window->rates));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Solve(Leg *leg)
{
  NcCrossing *crossing = leg->crossing;
  NcWindow   *window   = &leg->window;
  TS          ts       = crossing->ts;
  PetscReal   left, step;
  PetscBool   dispersed;

  PetscFunctionBegin;
  PetscCall(Aim(leg, &left));
  crossing->ending = window->sound ? NC_END_NONE : NC_END_BREAKDOWN;
  if (crossing->ending) PetscFunctionReturn(PETSC_SUCCESS);
  step = NextStep(crossing, window);
  PetscCall(NcWindowMeasurePhase(window, &leg->phase, NULL));
  leg->phase = PetscMax(ROUGH_PHASE, ROUGHER * leg->phase);
  PetscCall(VecDuplicate(window->state, &leg->tolerances));
  PetscCall(VecDuplicate(window->state, &leg->before));
  PetscCall(SetTolerances(leg, window->rays));
  PetscCall(TSSetTolerances(ts, 0, leg->tolerances, crossing->rtol, NULL));
  PetscCall(TSSetApplicationContext(ts, leg));
  PetscCall(TSSetStepNumber(ts, 0));
  PetscCall(TSSetTime(ts, 0));
  PetscCall(TSSetMaxTime(ts, left));
  PetscCall(TSSetTimeStep(ts, left == PETSC_MAX_REAL ? step : PetscClipInterval(step, LEAST_FIRST * left, left)));
  PetscCall(LimitStep(ts, leg, &dispersed));
  PetscCall(TSSolve(ts, window->state));
  PetscCall(TSGetTimeStep(ts, &step));
  if (ts->reason < 0) crossing->ending = NC_END_REJECTED;
  else if (ts->reason == TS_CONVERGED_ITS) crossing->ending = step < ts->adapt->dt_max ? NC_END_BREAKDOWN : NC_END_STEPS_TOO_SHORT;
  else if (ts->reason == TS_CONVERGED_TIME) crossing->ending = NC_END_HORIZON;
  if (crossing->ending >= NC_END_BREAKDOWN) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcWindowClose(window, &crossing->cone));
  crossing->log_step = PetscLogReal(step) + LogPace(window, &crossing->cone);
  for (PetscInt j = crossing->cone.n - (window->rays - window->first); j < crossing->cone.n; j++)
    if (!(crossing->cone.spheres[j].violation < BROKEN)) crossing->ending = NC_END_BREAKDOWN;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DestroyLeg(Leg *leg)
{
  DM dm;

  PetscFunctionBegin;
  PetscCall(TSReset(leg->crossing->ts));
  PetscCall(TSGetDM(leg->crossing->ts, &dm));
  PetscCall(DMClearGlobalVectors(dm)); /* the next leg has another size */
  PetscCall(VecDestroy(&leg->tolerances));
  PetscCall(VecDestroy(&leg->before));
  PetscCall(NcCurveDestroy(&leg->seen));
  PetscCall(NcWindowDestroy(&leg->window));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  Steps until the rays no longer suit the cone, or until the last of them has fallen to a radius. With the radius 0 it is to
  reach p = 0 instead. After a breakdown or a failure the cone is of no use.
*/
PetscErrorCode NcCrossingTakeLeg(NcCrossing *crossing, PetscReal radius)
{
  const NcSphere *edge = NcCurveEnd(&crossing->cone);
  Leg             leg  = {.crossing = crossing, .radius = radius, .bondi_time = crossing->bondi_time, .radiation = crossing->radiation};

  PetscFunctionBegin;
  crossing->ending = NC_END_HORIZON;
  if (radius > 0 ? edge->r <= radius : edge->p <= 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcWindowOpen(crossing, &leg.window));
  NcCallFinally(Solve(&leg), DestroyLeg(&leg));
  PetscCall(PetscInfo(crossing->ts, "%" PetscInt_FMT " steps on %" PetscInt_FMT " rays from rho = %g, to m = %.12g on the last\n",
                      crossing->ts->steps, leg.window.rays, (double)leg.window.inner.rho, (double)NcCurveEnd(&crossing->cone)->m));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Takes over a cone that the model has swept, with its centre half a cell or more before the rays `rho`, at this central time. */
PetscErrorCode NcCrossingBegin(NcCrossing *crossing, const NcLine *swept, const PetscReal rho[], PetscReal time)
{
  NcWindow window;

  PetscFunctionBegin;
  PetscCall(NcWindowCreate(crossing, (PetscInt)swept->n - 1, rho, &window));
  window.inner.v = time;
  PetscCall(NcWindowConvert(&window, swept));
  PetscCall(VecSetValue(window.state, NC_WINDOW_CENTRE, -swept->gap, INSERT_VALUES));
  crossing->cone.n = 0;
  PetscCall(NcWindowClose(&window, &crossing->cone));
  crossing->ending        = window.sound && swept->grows ? NC_END_NONE : NC_END_BREAKDOWN;
  crossing->central_steps = 0;
  crossing->log_step      = PetscLogReal(0.1 * window.cell[0]);
  crossing->last_tau      = rho[window.rays - 1] - TIP * (rho[window.rays - 1] - rho[0]);
  PetscCall(NcWindowDestroy(&window));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckMethod(TS ts, const char prefix[], PetscReal rtol)
{
  const PetscReal *embedded;
  PetscBool        adapts;

  PetscFunctionBegin;
  PetscCall(TSRKGetTableau(ts, NULL, NULL, NULL, NULL, &embedded, NULL, NULL, NULL));
  PetscCall(PetscObjectTypeCompareAny((PetscObject)ts->adapt, &adapts, TSADAPTBASIC, TSADAPTDSP, ""));
  PetscCheck(
    embedded && adapts, PETSC_COMM_SELF, NC_ERR_INPUT,
    "The steps through a horizon must adapt: give a -%sts_rk_type with an estimate of its error, and -%sts_adapt_type basic or dsp", prefix,
    prefix);
  PetscCheck(rtol >= LEAST_RTOL && rtol < 1, PETSC_COMM_SELF, NC_ERR_INPUT,
             "The steps through a horizon cannot keep to a tolerance of %g: give one from %g to below 1", (double)rtol, LEAST_RTOL);
  PetscCheck(ts->atol == 0, PETSC_COMM_SELF, NC_ERR_INPUT, "The steps through a horizon have no absolute tolerance: give -%sts_rtol",
             prefix);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The TS takes options with the prefix. Its -ts_rtol holds unless `rtol` is above 0. */
PetscErrorCode NcCrossingCreate(const NcModel *model, const NcKernel *kernel, const char prefix[], PetscReal rtol, NcCrossing *crossing)
{
  TSAdapt adapt;
  TS      ts;

  PetscFunctionBegin;
  *crossing = (NcCrossing){.model = model, .kernel = kernel};
  PetscCall(NcRefuseStepOptions(prefix, PETSC_TRUE));
  PetscCall(TSCreate(PETSC_COMM_SELF, &crossing->ts));
  ts = crossing->ts;
  PetscCall(TSSetOptionsPrefix(ts, prefix));
  PetscCall(TSSetRHSFunction(ts, NULL, Rates, NULL));
  PetscCall(TSSetPreStep(ts, PreStep));
  PetscCall(TSSetPreStage(ts, PreStage));
  PetscCall(TSSetPostStep(ts, PostStep));
  PetscCall(TSSetType(ts, TSRK));
  PetscCall(TSRKSetType(ts, TSRK7VR));
  PetscCall(TSSetTolerances(ts, 0, NULL, NC_DEFAULT_RTOL, NULL));
  PetscCall(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_MATCHSTEP));
  PetscCall(TSSetErrorIfStepFails(ts, PETSC_FALSE));
  PetscCall(TSSetMaxStepRejections(ts, 30));
  PetscCall(TSSetMaxSteps(ts, MAX_LEG_STEPS));
  PetscCall(TSGetAdapt(ts, &adapt));
  PetscCall(TSAdaptSetStepLimits(adapt, 0, PETSC_MAX_REAL)); /* PETSc's defaults are lengths */
  PetscCall(TSAdaptSetClip(adapt, 0.1, 2));                  /* so that a leg notices in time when its rays get rough */
  adapt->wnormtype = NORM_INFINITY;
  PetscCall(NcTSSetTypeAndOptions(ts, TSRK));
  crossing->rtol = rtol > 0 ? PetscClipInterval(rtol, LEAST_RTOL, 0.1) : ts->rtol;
  PetscCall(CheckMethod(ts, prefix, crossing->rtol));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcCrossingDestroy(NcCrossing *crossing)
{
  PetscFunctionBegin;
  PetscCall(TSDestroy(&crossing->ts));
  PetscCall(NcCurveDestroy(&crossing->cone));
  *crossing = (NcCrossing){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
