/* The cone that a black hole is followed from. */
#include "collapse/collapseimpl.h"
#include "collapse/rays/density.h"
#include "collapse/zoom.h"
#include "evolve/hole/hole.h"

#define NOISE 1e-5 /* the sixth power of the roughness that steps of one cell leave */

#define JUMPS 0.3 /* a roughness, above which the far data get more rays */

enum {
  MAX_LAYOUTS = 25
};

static PetscErrorCode Allocate(NcEvolution ev, PetscInt rays, NcStart *start)
{
  PetscFunctionBegin;
  start->rays = rays;
  PetscCall(PetscCalloc2(rays, &start->rho, NcEvolutionEntry(ev, rays), &start->u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcStartDestroy(NcStart *start)
{
  PetscFunctionBegin;
  if (start->rays) PetscCall(PetscFree2(start->rho, start->u));
  *start = (NcStart){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A run that lays its rays out anew has lost the rho of the onset's. A mass needs none, so any label will do. */
static PetscReal RhoOfRay(NcEvolution ev, PetscReal ray)
{
  return NcRaysRho(ev->plan.course == NC_COURSE_WHOLE ? ev->plan.rays : NULL, ray * ev->plan.dt);
}

/* Puts the onset into the work vector. Steps of one cell have kept only the start of its block, so they take that part again. */
static PetscErrorCode RestoreOnset(NcEvolution ev)
{
  const NcOnset *onset = &ev->onset;
  PetscScalar   *u;
  Mat            step;
  DM             dm;

  PetscFunctionBegin;
  PetscCall(NcOnsetRestore(onset, ev->work));
  if (!onset->steps) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(TSGetDM(ev->ts, &dm));
  PetscCall(NcStepCreate(dm, ev->solver->coarse ? ev->settings.coarse_scheme : ev->settings.fine_scheme, ev->settings.kernel, &step));
  PetscCall(NcStepSetBlock(step, (PetscInt)onset->cone, onset->steps, NULL));
  PetscCall(VecGetArray(ev->work, &u));
  PetscCall(NcStepApplyInPlace(step, (NcPoint *)u, NULL));
  PetscCall(VecRestoreArray(ev->work, &u));
  PetscCall(MatDestroy(&step));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steps of one cell have far more rays than a sweep of high order needs, and derivatives on them would show their noise. */
static PetscErrorCode Thin(NcEvolution ev, PetscInt first, NcStart *start)
{
  NcStart         all     = *start;
  const PetscInt  n       = all.rays;
  const PetscReal width   = (PetscReal)(n - 1);
  NcDensity       density = {.faintest = NOISE};
  NcLayout        layout  = {0};

  PetscFunctionBegin;
  for (PetscInt j = 0; j < n; j++) all.rho[j] = (PetscReal)j;
  PetscCall(NcDensityResolve(&density, ev->model.nfields, n, all.rho, all.u, ev->watch.scales));
  PetscCall(NcDensityLayOut(&density, width, 0, NC_MAX_WINDOW_PIECES, &layout));
  const PetscInt cells = (PetscInt)((PetscReal)layout.pieces * NcPieceCells(NC_DEFAULT_RTOL));

  PetscCall(Allocate(ev, cells + 1, start));
  for (PetscInt j = 0; j <= cells; j++) {
    const PetscReal ray = j < cells ? NcRaysRho(layout.rays, width * (PetscReal)j / (PetscReal)cells) : width;

    start->rho[j] = RhoOfRay(ev, (PetscReal)first + ray);
    NcConeInterpolate(NC_MAX_SWEEP_ORDER + 1, ev->model.nfields, n, all.u, ray, start->u + NcEvolutionEntry(ev, j));
  }
  PetscCall(NcRaysDestroy(&layout.rays));
  PetscCall(NcDensityDestroy(&density));
  PetscCall(NcStartDestroy(&all));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal CentralTime(NcEvolution ev, PetscReal tau)
{
  const NcRecord *nearest = ev->records;

  for (const NcRecord *record = ev->records; record < ev->records + ev->nrecords; record++)
    if (PetscAbsReal(record->tau - tau) < PetscAbsReal(nearest->tau - tau)) nearest = record;
  return nearest->time;
}

/* Its line begins on the first ray that is half a cell or more from the centre. */
PetscErrorCode NcStartSweep(NcEvolution ev, const NcStart *start, NcLine **line)
{
  const PetscInt first = (PetscInt)PetscCeilReal(start->cone + 0.5);

  PetscFunctionBegin;
  PetscCall(NcModelCreateLine(&ev->model, ev->settings.kernel, start->rays, line));
  NcLineLayBetweenRays(*line, NC_MAX_SWEEP_ORDER, (PetscReal)first - start->cone, start->rays - first,
                       start->u + NcEvolutionEntry(ev, first));
  NcLineSweep(*line, ev->model.sweep, &ev->model, NULL);
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  NcEvolution      ev;
  const NcProfile *profile;
  NcStart         *start;
  PetscInt         piece_cells;
} Data;

/* Fills the start on the rays of the fit. */
static PetscErrorCode TryRays(const NcRayFit *fit, PetscReal most[], void *ctx)
{
  const Data    *data  = ctx;
  NcEvolution    ev    = data->ev;
  NcStart       *start = data->start;
  const PetscInt cells = fit->layout.pieces * data->piece_cells;
  Vec            state;

  PetscFunctionBegin;
  PetscCall(NcStartDestroy(start));
  PetscCall(Allocate(ev, cells + 1, start));
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, ev->model.nfields, NcEvolutionEntry(ev, start->rays), start->u, &state));
  NcCallFinally(NcProfileSampleCone(data->profile, &ev->model, fit->layout.rays, fit->length / (PetscReal)cells, NC_MAX_SWEEP_ORDER, state),
                VecDestroy(&state));
  for (PetscInt j = 0; j <= cells; j++) start->rho[j] = 2 * start->u[NcEvolutionEntry(ev, j)];
  (void)NcConeRoughness(ev->model.nfields, start->rays, start->u, ev->watch.scales, 1, most);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adaptive steps on uneven rays know where the run was rough. */
static PetscErrorCode FollowRun(NcEvolution ev, PetscInt piece_cells, NcDensity *density)
{
  const PetscInt n = ev->plan.nrays;
  PetscReal     *rho, *pieces;

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(n, &rho, n, &pieces));
  for (PetscInt j = 0; j < n; j++) {
    rho[j]    = NcRaysRho(ev->plan.rays, (PetscReal)j * ev->plan.dt);
    pieces[j] = (PetscReal)piece_cells * ev->plan.dt * NcRaysSlope(ev->plan.rays, (PetscReal)j * ev->plan.dt);
  }
  PetscCall(NcDensityLimit(density, n, rho, pieces));
  PetscCall(PetscFree2(rho, pieces));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The sums over H need it resolved too, and strong data make it far steeper than they are. */
static PetscErrorCode FollowRedshift(NcEvolution ev, const NcStart *start, NcDensity *density)
{
  NcLine    *line;
  PetscReal *pieces;

  PetscFunctionBegin;
  PetscCall(NcStartSweep(ev, start, &line));
  PetscCall(PetscMalloc1(start->rays, &pieces));
  for (PetscInt j = 0; j < start->rays; j++) pieces[j] = fmin(2 * NC_PIECE_GROWTH / fabs(line->focusing[j]), start->rho[start->rays - 1]);
  PetscCall(NcDensityLimit(density, start->rays - 1, start->rho, pieces));
  PetscCall(PetscFree(pieces));
  PetscCall(NcLineDestroy(&line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The rays close in on a kink, as those of a run do. */
static PetscErrorCode FitToData(NcEvolution ev, const NcProfile *profile, NcRayFit *fit, NcStart *start)
{
  Data data = {ev, profile, start, (PetscInt)PetscCeilReal(NcPieceCells(NcEvolutionRtol(ev) > 0 ? NcEvolutionRtol(ev) : NC_DEFAULT_RTOL))};

  PetscFunctionBegin;
  PetscCall(NcProfileScan(profile, &ev->model, fit->length, fit->length * (fit->reach > 0 ? NC_DATA_REACH : 1), &fit->density));
  if (NcDensityCount(&fit->density) > NC_MAX_PIECES) PetscFunctionReturn(PETSC_SUCCESS);
  if (fit->reach > 0) PetscCall(FollowRun(ev, data.piece_cells, &fit->density));
  PetscCall(NcRayFitLayOut(fit));
  PetscCall(TryRays(fit, NULL, &data));
  PetscCall(FollowRedshift(ev, start, &fit->density));
  PetscCall(NcRayFitLayOut(fit));
  PetscCall(NcRayFitRun(fit, data.piece_cells, JUMPS, TryRays, &data));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A slice is carried as far as these rays will reach. */
static PetscErrorCode FitToFirstCone(NcEvolution ev, NcRayFit *fit, NcStart *start)
{
  NcConeDemand demand = ev->plan.demand;
  NcFirstCone  cone;

  PetscFunctionBegin;
  if (fit->reach > 0) demand.rho = NcLastRayToInfinity(fit->length, fit->end, fit->reach);
  PetscCall(NcFirstConeCreate(&ev->settings.profile, &ev->model, demand, &cone));
  NcCallFinally(cone.horizon == 0 ? FitToData(ev, &cone.profile, fit, start) : PETSC_SUCCESS, NcFirstConeDestroy(&cone));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The initial cone on rays of its own, to L or `far` beyond. There is none if the data have no value there, or too much detail. */
PetscErrorCode NcStartWithData(NcEvolution ev, PetscBool far, NcStart *start)
{
  const PetscReal length = ev->plan.grid.length;
  NcRayFit        fit    = {length, far ? 0 : length, far ? NC_DATA_REACH : 0, .max_pieces = 2 * NC_MAX_PIECES, .max_layouts = MAX_LAYOUTS};

  PetscFunctionBegin;
  if (far && ev->settings.infinity) {
    fit.end   = ev->plan.end_time;
    fit.reach = NC_REACH_RADIATION;
  }
  *start = (NcStart){0};
  PetscCall(NcPushQuietErrorHandler());
  const PetscErrorCode code = FitToFirstCone(ev, &fit, start);

  PetscCall(PetscPopErrorHandler());
  PetscCall(NcRayFitReset(&fit));
  if (code) PetscCall(NcStartDestroy(start));
  if (code != NC_ERR_INPUT) PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The first cone that is sure to collapse: on the run's rays, or on `fitted` ones if its steps were of one cell or it is the first. */
PetscErrorCode NcStartAtOnset(NcEvolution ev, PetscBool fitted, NcStart *start)
{
  const PetscReal    cone  = ev->onset.cone + (PetscReal)ev->onset.steps;
  const PetscInt     first = (PetscInt)cone;
  const PetscScalar *u;

  PetscFunctionBegin;
  if (NcEvolutionCollapsesAtOnce(ev) && (fitted || !ev->onset.size)) PetscFunctionReturn(NcStartWithData(ev, ev->settings.infinity, start));
  *start = (NcStart){.cone = cone - (PetscReal)first, .time = CentralTime(ev, RhoOfRay(ev, cone))};
  if (!ev->onset.size || ev->plan.nrays - first < NC_MAX_SWEEP_ORDER + 4) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(RestoreOnset(ev));
  PetscCall(Allocate(ev, ev->plan.nrays - first, start));
  PetscCall(VecGetArrayRead(ev->work, &u));
  PetscCall(PetscArraycpy(start->u, u + NcEvolutionEntry(ev, first), NcEvolutionEntry(ev, start->rays)));
  PetscCall(VecRestoreArrayRead(ev->work, &u));
  if (fitted && !ev->plan.order) PetscFunctionReturn(Thin(ev, first, start));
  for (PetscInt j = 0; j < start->rays; j++) start->rho[j] = RhoOfRay(ev, (PetscReal)(first + j));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionCreateCrossing(NcEvolution ev, NcCrossing *crossing)
{
  char prefix[256];

  PetscFunctionBegin;
  PetscCall(NcEvolutionHorizonPrefix(ev, prefix));
  PetscCall(NcCrossingCreate(&ev->model, ev->settings.kernel, prefix, NcEvolutionRtol(ev), crossing));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The start is used up. Without one the crossing has broken down. */
PetscErrorCode NcStartHandOver(NcEvolution ev, NcStart *start, NcCrossing *crossing)
{
  NcLine *line;

  PetscFunctionBegin;
  crossing->ending = NC_END_BREAKDOWN;
  if (!start->rays) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcStartSweep(ev, start, &line));
  PetscCall(NcCrossingBegin(crossing, line, start->rho + start->rays - (line->n - 1), start->time));
  PetscCall(NcLineDestroy(&line));
  PetscCall(NcStartDestroy(start));
  PetscFunctionReturn(PETSC_SUCCESS);
}
