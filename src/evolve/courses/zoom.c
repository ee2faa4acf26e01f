/*
  An evolution with zoom: short legs, each on the part of the cone that still matters, spread over all the cells.

  Once rays have been dropped, the run ends as soon as the cone is quiet. That is dispersal only if the dropped rays were quiet too, and
  the edge never came into the strong field. Otherwise something may collapse out of sight, and the outcome is NC_LOST.
*/
#include "collapse/zoom.h"
#include "evolve/evolveimpl.h"

#define MAX_FIELD_STEP 0.5 /* a change of the central field in one cell that shows the zoom has fallen behind */
#define CRITICAL_FIELD 10  /* about what an echoing field with a dimension reaches, with the radius of the peak as the unit */

enum {
  MIN_CELLS        = 64, /* on the grid that is stepped */
  MIN_COARSE_CELLS = 8   /* for a leg of one coarse step */
};

/*@
  NcZoomMinCells - The fewest fine cells that zoom works on.

  settings - of an evolution
@*/
PetscInt NcZoomMinCells(const NcEvolutionSettings *settings)
{
  const NcSolverOps *solver = NcSolverGetOps(settings->solver);
  const PetscBool    swept  = (PetscBool)(solver && (solver->coarse || (solver->iterates && settings->coarse_scheme == NC_SCHEME_RK)));
  const PetscInt     coarse = swept ? MIN_CELLS : MIN_COARSE_CELLS;

  return PetscMax(MIN_CELLS, coarse * settings->grid.coarsening);
}

/* The buffer needs no room for a stencil, since the cells shrink toward the end. */
PetscErrorCode NcEvolutionCheckZoom(NcEvolution ev)
{
  NcEvolutionSettings settings = ev->settings;
  NcGrid              grid     = settings.grid;

  PetscFunctionBegin;
  settings.solver = NcEvolutionSolver(ev);
  PetscCheck(grid.cells >= NcZoomMinCells(&settings), ev->comm, NC_ERR_INPUT,
             "-grid_cells %" PetscInt_FMT " is too few for -grid_zoom: give %" PetscInt_FMT " or more, or a smaller -grid_coarsening",
             grid.cells, NcZoomMinCells(&settings));
  grid.buffer = PetscMax(grid.buffer, grid.length / 2);
  PetscCall(NcGridCheck(ev->comm, &grid, PETSC_FALSE, PETSC_FALSE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Zero if the run is at its end. */
static PetscInt LegSteps(NcEvolution ev, PetscReal share, PetscReal spacing)
{
  const NcGrid   *grid = &ev->settings.grid;
  const PetscReal left = (grid->length - grid->buffer - ev->tau) / spacing;

  share = PetscMax(share, (PetscReal)grid->coarsening / (PetscReal)grid->cells);
  return NcEvolutionWholeSteps(ev, PetscClipInterval(left, 0, share * (PetscReal)(ev->rays - 1)));
}

/* Spreads the part of the present cone up to the zoom's edge over all the rays. */
static PetscErrorCode Resample(NcEvolution ev, const NcZoom *zoom)
{
  const PetscInt order = ev->order ? PetscMax(ev->order + 1, NC_ZOOM_ORDER) : NC_ZOOM_ORDER, n = ev->rays - ev->cone;
  PetscScalar   *u, *v;

  PetscFunctionBegin;
  PetscCall(VecGetArray(ev->state, &u));
  PetscCall(VecGetArray(ev->work, &v));
  NcConeResample(order, ev->model.nfields, n, u + NcEvolutionEntry(ev, ev->cone), zoom->edge, ev->rays, v);
  PetscCall(PetscArraycpy(u, v, NcEvolutionEntry(ev, ev->rays)));
  PetscCall(VecRestoreArray(ev->work, &v));
  PetscCall(VecRestoreArray(ev->state, &u));
  ev->cone       = 0;
  ev->last_sound = -1;
  if (zoom->edge < (PetscReal)(n - 1)) ev->result.cropped = PETSC_TRUE;
  if (zoom->lossy) ev->lossy = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Choose(NcEvolution ev, const NcCone *cone, NcZoom *zoom)
{
  const PetscScalar *u;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(ev->state, &u));
  PetscCall(NcModelChooseZoom(&ev->model, ev->rays - ev->cone, u + NcEvolutionEntry(ev, ev->cone), cone, zoom));
  PetscCall(VecRestoreArrayRead(ev->state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sets up the next leg; ev->zoom_leg stays at the present cone if there is none. */
static PetscErrorCode Regrid(NcEvolution ev)
{
  NcZoom    zoom = {.edge = (PetscReal)(ev->rays - ev->cone - 1), .leg = NC_ZOOM_LONG_LEG};
  NcCone    cone;
  PetscBool quiet;

  PetscFunctionBegin;
  PetscCall(NcEvolutionSweep(ev, &cone));
  PetscCall(NcEvolutionIsQuiet(ev, &quiet));
  if (ev->result.cropped && !NcConeHasSafeEdge(&cone)) ev->lossy = PETSC_TRUE;
  if (!cone.sound || (quiet && (ev->result.cropped || ev->settings.shortcuts))) PetscFunctionReturn(PETSC_SUCCESS);
  if (!quiet) PetscCall(Choose(ev, &cone, &zoom));
  const PetscReal spacing = ev->spacing * zoom.edge / (PetscReal)(ev->rays - 1);
  const PetscInt  steps   = LegSteps(ev, zoom.leg, spacing);

  if (!steps) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Resample(ev, &zoom));
  if (ev->model.field_dimension) PetscCall(NcEvolutionMeasureScales(ev)); /* the fields grow as the scale shrinks */
  ev->spacing  = spacing;
  ev->zoom_leg = steps;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionAdvanceZoomed(NcEvolution ev)
{
  PetscFunctionBegin;
  while (!NcEvolutionIsOver(ev)) {
    if (ev->cone == ev->zoom_leg) PetscCall(Regrid(ev));
    if (ev->cone == ev->zoom_leg) break;
    PetscCall(NcEvolutionAdvance(ev, ev->zoom_leg));
    if (ev->pause && !NcEvolutionIsOver(ev)) PetscCall(ev->pause(ev, ev->hook_ctx));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Withdraws an outcome that the zoom cannot vouch for. */
void NcEvolutionJudgeZoom(NcEvolution ev)
{
  if (ev->result.outcome == NC_DISPERSED && ev->lossy) ev->result.outcome = NC_LOST;
  for (const NcRecord *record = ev->records + 1; record < ev->records + ev->nrecords; record++) {
    const PetscReal cells = ev->order ? PetscMax(1, (record->tau - record[-1].tau) / record[-1].spacing) : 1;

    const PetscReal unit =
      ev->model.field_dimension ? CRITICAL_FIELD / PetscPowRealInt(record[-1].cone.peak.radius, ev->model.field_dimension) : 1;

    if (PetscAbsReal(record->cone.field - record[-1].cone.field) > MAX_FIELD_STEP * unit * cells) ev->result.outcome = NC_UNRESOLVED;
  }
}
