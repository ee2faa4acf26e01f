/* From the settings of an evolution to its plan. Whatever is wrong with them is found here, before any work. */
#include "collapse/rays/density.h"
#include "evolve/evolveimpl.h"

#define LATEST_END   1e8  /* in units of L */
#define SLICE_SHARE  0.1  /* of the error of the steps, that a slice is carried to */
#define ROUGHEST     1e-6 /* such an error that counts; a search at it only places its rays, and takes no share */
#define CLOSE_SEARCH 2e-9 /* the tolerance below which a search looks closely at each slice; its third level has that */

enum {
  MIN_ZOOM_CELLS        = 64, /* on the grid that is stepped */
  MIN_COARSE_ZOOM_CELLS = 8,  /* for a leg of one coarse step */
  STRETCHES             = 64, /* at least, in a run that pauses */
  ADAPTIVE_STRETCHES    = 8   /* each of which costs a step */
};

/* The order of a scheme's sweep if the scheme is adaptive, else 0. */
PetscErrorCode NcGetSweepOrder(const NcEvolutionSettings *s, PetscBool coarse, PetscInt *order)
{
  const NcSchemeOps *ops;

  PetscFunctionBegin;
  PetscCall(NcSchemeGetOps(coarse ? s->coarse_scheme : s->fine_scheme, &ops));
  *order = ops->step ? 0 : s->sweep_order ? s->sweep_order : NC_MAX_SWEEP_ORDER;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetScheme - The scheme that the result comes from: the fine one, unless the solver is on the coarse grid.

  ops         - out, or NULL: its table, lent
  sweep_order - out, or NULL: as NcModelSweepCone() takes it, so 0 for a scheme that is not adaptive
@*/
PetscErrorCode NcEvolutionGetScheme(NcEvolution ev, const NcSchemeOps **ops, PetscInt *sweep_order)
{
  const PetscBool coarse = NcEvolutionSolverOps(ev)->coarse;

  PetscFunctionBegin;
  if (ops) PetscCall(NcSchemeGetOps(coarse ? ev->settings.coarse_scheme : ev->settings.fine_scheme, ops));
  if (sweep_order) PetscCall(NcGetSweepOrder(&ev->settings, coarse, sweep_order));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckModel(NcEvolution ev)
{
  const NcModel *model = &ev->model;
  char           name[256];

  PetscFunctionBegin;
  PetscCall(NcModelDescribe(model, name, sizeof(name)));
  PetscCheck(!ev->settings.zoom || (model->quietradius && model->mass_grows_outward), ev->comm, NC_ERR_INPUT,
             "Zoom drops the rays that cannot matter, and with %s there is no telling which those are: leave out -grid_zoom", name);
  PetscCheck(!ev->settings.infinity || model->radiation, ev->comm, NC_ERR_INPUT,
             "With %s no radiation is known to reach null infinity: leave out -grid_infinity, and give a greater -grid_length", name);
  PetscCheck(ev->settings.horizon_compactness == 1 || model->compactness.collapse > 0, ev->comm, NC_ERR_INPUT,
             "With %s a large 2m/r need not be a black hole: leave out -horizon_compactness", name);
  PetscCheck(ev->settings.horizon_compactness >= model->compactness.collapse, ev->comm, NC_ERR_INPUT,
             "With %s a 2m/r below %g may still disperse: give a greater -horizon_compactness", name, (double)model->compactness.collapse);
  PetscCheck(!ev->settings.horizon.cross || NcModelCrosses(model), ev->comm, NC_ERR_INPUT,
             "With %s there are no equations through the horizon: leave out -horizon_cross", name);
  PetscCheck(
    !ev->settings.horizon.cross || !ev->settings.zoom, ev->comm, NC_ERR_INPUT,
    "-grid_zoom drops the rays that -horizon_cross follows the black hole to: give one of the two, and -accuracy for small scales");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEndTime - The central time that a run ends at, unless its domain ends first; infinity if there is none.
@*/
PetscReal NcEndTime(const NcEvolutionSettings *settings)
{
  if (settings->end_time > 0) return settings->end_time;
  return settings->infinity ? settings->grid.length - settings->grid.buffer : INFINITY;
}

/*@
  NcLongerRun - The options that mend a run which has ended too soon, for a message.

  time - the central time that it reached
@*/
const char *NcLongerRun(const NcEvolutionSettings *settings, PetscReal time)
{
  NcModel model;

  if (settings->infinity || time >= NcEndTime(settings)) return "a later -grid_end_time";
  if (NcModelSetUp(&settings->model, &model) || !model.radiation) return "a greater -grid_length";
  return "-grid_infinity, or a greater -grid_length";
}

/* Cones that may be cropped show nothing of infinity. Rays that are given must reach it themselves. */
static PetscErrorCode ReachInfinity(NcEvolution ev)
{
  const NcEvolutionSettings *s       = &ev->settings;
  NcPlan                    *plan    = &ev->plan;
  NcDensity                  density = {0};
  NcLayout                   layout  = {0};

  PetscFunctionBegin;
  PetscCheck(ev->plan.end_time > 0, ev->comm, NC_ERR_INPUT, "-grid_buffer %g leaves no time within -grid_length %g: give -grid_end_time",
             (double)s->grid.buffer, (double)s->grid.length);
  PetscCheck(ev->plan.end_time <= LATEST_END * s->grid.length, ev->comm, NC_ERR_INPUT,
             "-grid_end_time %g is too late for -grid_length %g, since a tail is lost in the rounding long before: give %g or less",
             (double)ev->plan.end_time, (double)s->grid.length, LATEST_END * (double)s->grid.length);
  ev->model.at_infinity = (PetscBool)(plan->course == NC_COURSE_WHOLE && plan->thorough);
  if (ev->model.at_infinity) ev->model.fused = NULL;
  if (!s->rays) {
    PetscCall(NcDensityLayOutToInfinity(&density, s->grid.length, plan->end_time,
                                        ev->model.at_infinity ? NC_REACH_RADIATION : NC_REACH_CENTRE, 1, NC_MAX_CELLS, &layout));
    PetscCall(NcDensityDestroy(&density));
    plan->rays = plan->far_rays = layout.rays;
    plan->grid.buffer           = NcLayoutBuffer(&layout, s->grid.length);
  }
  plan->near_radius   = s->grid.length / 2;
  plan->snapshot_rays = plan->rays; /* or all would lie in the tail */
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcZoomMinCells - The fewest fine cells that zoom works on.
@*/
PetscInt NcZoomMinCells(const NcEvolutionSettings *settings)
{
  const NcSolverOps *solver = NcSolverGetOps(settings->solver);
  const PetscBool    swept  = (PetscBool)(solver && (solver->coarse || (solver->iterates && settings->coarse_scheme == NC_SCHEME_RK)));
  const PetscInt     coarse = swept ? MIN_ZOOM_CELLS : MIN_COARSE_ZOOM_CELLS;

  return PetscMax(MIN_ZOOM_CELLS, coarse * settings->grid.coarsening);
}

/* The buffer needs no room for a stencil, since the cells shrink toward the end. */
static PetscErrorCode CheckZoom(NcEvolution ev)
{
  NcEvolutionSettings settings = ev->settings;
  NcGrid              grid     = ev->plan.grid;

  PetscFunctionBegin;
  settings.solver = NcEvolutionSolver(ev);
  PetscCheck(grid.cells >= NcZoomMinCells(&settings), ev->comm, NC_ERR_INPUT,
             "-grid_cells %" PetscInt_FMT " is too few for -grid_zoom: give %" PetscInt_FMT " or more, or a smaller -grid_coarsening",
             grid.cells, NcZoomMinCells(&settings));
  grid.buffer = PetscMax(grid.buffer, grid.length / 2);
  PetscCall(NcGridCheck(ev->comm, &grid, PETSC_FALSE, PETSC_FALSE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The last cone needs room for the sweeps on it, and for Parareal's interpolation. */
static PetscErrorCode CheckGrid(NcEvolution ev)
{
  const NcEvolutionSettings *s         = &ev->settings;
  const PetscBool            on_coarse = (PetscBool)(ev->solver->coarse || ev->solver->iterates);
  PetscInt                   fine = 0, coarse = 0;

  PetscFunctionBegin;
  if (!ev->solver->coarse) PetscCall(NcGetSweepOrder(s, PETSC_FALSE, &fine));
  if (on_coarse) PetscCall(NcGetSweepOrder(s, PETSC_TRUE, &coarse));
  PetscCheck(s->sweep_order % 2 == 0, ev->comm, NC_ERR_INPUT, "-sweep_order %" PetscInt_FMT " is odd: give 2, 4, 6 or 8", s->sweep_order);
  PetscCheck(s->sweep_order <= 2 || fine || coarse, ev->comm, NC_ERR_INPUT,
             "-sweep_order %" PetscInt_FMT " needs adaptive steps, since those of one cell have order 2 at most: give -fine_ts_type rk",
             s->sweep_order);
  if (s->zoom) PetscFunctionReturn(CheckZoom(ev));
  if (coarse) PetscCall(NcGridCheckStencil(ev->comm, &ev->plan.grid, PETSC_TRUE, PetscMax(coarse + 1, s->grid.interpolation_order)));
  if (fine && !on_coarse) PetscCall(NcGridCheckStencil(ev->comm, &ev->plan.grid, PETSC_FALSE, fine + 1));
  PetscCall(NcGridCheck(ev->comm, &ev->plan.grid, on_coarse, ev->solver->iterates));
  if (fine) PetscCall(NcGridCheckStencil(ev->comm, &ev->plan.grid, PETSC_FALSE, fine + 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steps of one cell err by far more than its square. */
static NcConeDemand DemandOfSlice(NcEvolution ev)
{
  const NcPlan   *plan  = &ev->plan;
  const PetscReal rtol  = NcEvolutionRtol(ev);
  const PetscReal error = !plan->order ? 1 / PetscSqr((PetscReal)plan->grid.cells) : rtol > 0 ? rtol : NC_DEFAULT_RTOL;

  return (NcConeDemand){plan->grid.length, NcRaysRho(plan->rays, plan->grid.length),
                        fmax((plan->eased && error >= ROUGHEST ? 1 : SLICE_SHARE) * fmin(error, ROUGHEST), NC_SLICE_TOLERANCE),
                        .hasty = (PetscBool)(!plan->thorough && !(plan->eased && error < CLOSE_SEARCH))};
}

/* Also chooses the solver and the model. */
PetscErrorCode NcEvolutionMakePlan(NcEvolution ev)
{
  const NcEvolutionSettings *s    = &ev->settings;
  NcPlan                    *plan = &ev->plan;

  PetscFunctionBegin;
  ev->solver = NcEvolutionSolverOps(ev);
  PetscCheck(ev->solver, ev->comm, PETSC_ERR_ARG_UNKNOWN_TYPE, "There is no solver %d", (int)s->solver);
  PetscCall(NcEvolutionGetModel(ev, &ev->model));
  PetscCall(CheckModel(ev));
  *plan =
    (NcPlan){.grid = s->grid, .rays = s->rays, .end_time = NcEndTime(s), .thorough = (PetscBool)!s->shortcuts, .near_radius = INFINITY};
  if (s->zoom) plan->course = NC_COURSE_ZOOM;
  else if (s->shortcuts && ev->model.quietradius && !ev->solver->iterates) plan->course = NC_COURSE_SHORTCUTS;
  PetscCall(NcEvolutionGetScheme(ev, NULL, &plan->order));
  plan->eased = (PetscBool)(s->eased && s->shortcuts && s->fine_rtol > 0 && plan->order && !ev->solver->coarse && !ev->solver->iterates);
  if (s->infinity) PetscCall(ReachInfinity(ev));
  PetscCall(CheckGrid(ev));
  const PetscInt ratio = ev->solver->coarse ? s->grid.coarsening : 1;

  plan->demand          = DemandOfSlice(ev);
  plan->nrays           = s->grid.cells / ratio + 1;
  plan->last_cone       = NcGridLastCone(&plan->grid) / ratio;
  plan->dt              = NcGridSpacing(&s->grid) * (PetscReal)ratio;
  plan->every_cell      = (PetscBool)(!isinf(plan->end_time) && plan->thorough);
  plan->longest_stretch = PetscCeilInt(plan->nrays, plan->order && !plan->every_cell ? ADAPTIVE_STRETCHES : STRETCHES);
  if (s->zoom) plan->longest_stretch = plan->nrays; /* its legs are short anyway */
  PetscFunctionReturn(PETSC_SUCCESS);
}
