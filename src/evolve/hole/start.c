/* The cone that a black hole is followed from. */
#include "collapse/collapseimpl.h"
#include "collapse/rays/density.h"
#include "collapse/zoom.h"
#include "evolve/hole/hole.h"

#define NOISE 1e-5 /* the sixth power of the roughness that steps of one cell leave */

enum {

  MAX_PIECES = 1 << 10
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
  PetscCall(NcDensityLayOut(&density, width, 0, MAX_PIECES, &layout));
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

/* The first cone that is sure to collapse: on the run's rays, or on `fitted` ones if its steps were of one cell. */
PetscErrorCode NcStartAtOnset(NcEvolution ev, PetscBool fitted, NcStart *start)
{
  const PetscReal    cone  = ev->onset.cone + (PetscReal)ev->onset.steps;
  const PetscInt     first = (PetscInt)cone;
  const PetscScalar *u;

  PetscFunctionBegin;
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

/* Within L the rays are as dense as the run's, which know where it was rough. Beyond, they follow the data. */
static PetscErrorCode LayOutFar(NcEvolution ev, PetscReal cells, NcDensity *density, NcLayout *layout)
{
  const PetscReal length = ev->plan.grid.length, reach = NC_DATA_REACH * length;
  const PetscInt  n = ev->plan.nrays;
  PetscReal      *rho, *pieces;

  PetscFunctionBegin;
  PetscCall(NcProfileScan(&ev->settings.profile, &ev->model, length, reach, density));
  if (NcDensityCount(density) > NC_MAX_PIECES) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc2(n, &rho, n, &pieces));
  for (PetscInt j = 0; j < n; j++) {
    rho[j]    = NcRaysRho(ev->plan.rays, (PetscReal)j * ev->plan.dt);
    pieces[j] = cells * ev->plan.dt * NcRaysSlope(ev->plan.rays, (PetscReal)j * ev->plan.dt);
  }
  PetscCall(NcDensityLimit(density, n, rho, pieces));
  PetscCall(PetscFree2(rho, pieces));
  PetscCall(NcDensityLayOut(density, reach, 0, 2 * NC_MAX_PIECES, layout));
  PetscCall(PetscInfo(ev, "%" PetscInt_FMT " pieces reach out to rho = %g\n", layout->pieces, (double)reach));
  NcRaysSetLastLabel(layout->rays, length);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FillFar(NcEvolution ev, NcDensity *density, NcLayout *layout, NcStart *start)
{
  const PetscReal piece_cells = NcPieceCells(NcEvolutionRtol(ev) > 0 ? NcEvolutionRtol(ev) : NC_DEFAULT_RTOL);
  Vec             state;

  PetscFunctionBegin;
  PetscCall(LayOutFar(ev, piece_cells, density, layout));
  if (!layout->rays) PetscFunctionReturn(PETSC_SUCCESS);
  const PetscInt cells = (PetscInt)((PetscReal)layout->pieces * piece_cells);

  PetscCall(Allocate(ev, cells + 1, start));
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, ev->model.nfields, NcEvolutionEntry(ev, start->rays), start->u, &state));
  NcCallFinally(NcProfileComputeModelCone(&ev->settings.profile, &ev->model, layout->rays, ev->plan.grid.length / (PetscReal)cells,
                                          NC_MAX_SWEEP_ORDER, state),
                VecDestroy(&state));
  for (PetscInt j = 0; j <= cells; j++) start->rho[j] = 2 * start->u[NcEvolutionEntry(ev, j)];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The initial cone, far beyond L. There is none if the data have no value there, or more detail than rays can follow. */
PetscErrorCode NcStartWithAllData(NcEvolution ev, NcStart *start)
{
  NcDensity density = {0};
  NcLayout  layout  = {0};

  PetscFunctionBegin;
  *start = (NcStart){0};
  PetscCall(NcPushQuietErrorHandler());
  const PetscErrorCode code = FillFar(ev, &density, &layout, start);

  PetscCall(PetscPopErrorHandler());
  PetscCall(NcRaysDestroy(&layout.rays));
  PetscCall(NcDensityDestroy(&density));
  if (code) PetscCall(NcStartDestroy(start));
  if (code != NC_ERR_INPUT) PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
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
