/*
  An evolution with zoom: short legs, each on the part of the cone that still matters, spread over all the cells.

  Once rays have been dropped, the run ends as soon as the cone is quiet. That is dispersal only if the dropped rays were quiet too, and
  the edge never came into the strong field. Otherwise something may collapse out of sight, and the outcome is NC_LOST.
*/
#include "evolve/evolveimpl.h"

#define MAX_FIELD_STEP 0.5 /* a change of the central field in one step that shows the zoom has fallen behind */

enum {
  MIN_CELLS        = 64, /* on the grid that is stepped */
  MIN_COARSE_CELLS = 8   /* for a leg of one coarse step */
};

/*@
  NcZoomMinCells - The fewest fine cells that zoom works on with these settings.
@*/
PetscInt NcZoomMinCells(const NcEvolutionSettings *settings)
{
  const PetscInt coarse = settings->solver == NC_SOLVER_COARSE ? MIN_CELLS : MIN_COARSE_CELLS;

  return PetscMax(MIN_CELLS, coarse * settings->grid.coarsening);
}

/* The buffer needs no room for a stencil, since the cells shrink toward the end. */
PetscErrorCode NcEvolutionCheckZoom(NcEvolution ev)
{
  NcGrid grid = ev->settings.grid;

  PetscFunctionBegin;
  PetscCheck(grid.cells >= NcZoomMinCells(&ev->settings), ev->comm, NC_ERR_INPUT,
             "-grid_cells %" PetscInt_FMT " is too few for -grid_zoom: give %" PetscInt_FMT " or more, or a smaller -grid_coarsening",
             grid.cells, NcZoomMinCells(&ev->settings));
  grid.buffer = PetscMax(grid.buffer, grid.length / 2);
  PetscCall(NcGridCheck(ev->comm, &grid, PETSC_FALSE, PETSC_FALSE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Rounds down to whole coarse steps, for every solver, so that all of them take the same legs. */
PetscInt NcEvolutionZoomSteps(NcEvolution ev, PetscReal most)
{
  const PetscInt unit = ev->ts == ev->fine ? ev->settings.grid.coarsening : 1;

  return unit * (PetscInt)(most / (PetscReal)unit + PETSC_SMALL);
}

/* Zero if the run is at its end. */
static PetscInt LegSteps(NcEvolution ev, PetscReal share, PetscReal spacing)
{
  const NcGrid   *grid = &ev->settings.grid;
  const PetscReal left = (grid->length - grid->buffer - ev->tau) / spacing;

  share = PetscMax(share, (PetscReal)grid->coarsening / (PetscReal)grid->cells);
  return NcEvolutionZoomSteps(ev, PetscClipInterval(left, 0, share * (PetscReal)(ev->rays - 1)));
}

/* Sets up the next leg; ev->zoom_leg stays at the present cone if there is none. */
static PetscErrorCode Regrid(NcEvolution ev)
{
  const PetscInt n = ev->rays - ev->cone;
  NcPoint       *u, *v;
  NcCone         cone;
  NcZoom         zoom = {.edge = (PetscReal)(n - 1), .leg = NC_ZOOM_LONG_LEG};

  PetscFunctionBegin;
  PetscCall(VecGetArray(ev->state, (PetscScalar **)&u));
  PetscCall(VecGetArray(ev->work, (PetscScalar **)&v));
  NcSweepRates(n, u + ev->cone, v, &cone);
  const PetscBool quiet = NcConeIsQuiet(n, u + ev->cone);

  if (ev->result.cropped && !NcConeHasSafeEdge(&cone)) ev->lossy = PETSC_TRUE;
  if (cone.sound && !quiet) PetscCall(NcZoomChoose(n, u + ev->cone, &cone, &zoom));
  const PetscReal spacing = ev->spacing * zoom.edge / (PetscReal)(ev->rays - 1);
  const PetscInt  steps   = LegSteps(ev, zoom.leg, spacing);

  if (cone.sound && steps && !(quiet && (ev->result.cropped || ev->settings.shortcuts))) {
    NcZoomResample(n, u + ev->cone, zoom.edge, ev->rays, v);
    PetscCall(PetscArraycpy(u, v, ev->rays));
    ev->cone     = 0;
    ev->spacing  = spacing;
    ev->zoom_leg = steps;
    if (zoom.edge < (PetscReal)(n - 1)) ev->result.cropped = PETSC_TRUE;
    if (zoom.lossy) ev->lossy = PETSC_TRUE;
  }
  PetscCall(VecRestoreArray(ev->work, (PetscScalar **)&v));
  PetscCall(VecRestoreArray(ev->state, (PetscScalar **)&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionAdvanceZoomed(NcEvolution ev)
{
  PetscFunctionBegin;
  while (!ev->ended) {
    if (ev->cone == ev->zoom_leg) PetscCall(Regrid(ev));
    if (ev->cone == ev->zoom_leg) break;
    PetscCall(NcEvolutionAdvance(ev, ev->zoom_leg));
    if (ev->pause && !ev->ended) PetscCall(ev->pause(ev, ev->hook_ctx));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Withdraws an outcome that the zoom cannot vouch for. */
void NcEvolutionJudgeZoom(NcEvolution ev)
{
  if (ev->result.outcome == NC_DISPERSED && ev->lossy) ev->result.outcome = NC_LOST;
  for (PetscInt k = 1; k < ev->nrecords; k++)
    if (PetscAbsReal(ev->records[k].cone.field - ev->records[k - 1].cone.field) > MAX_FIELD_STEP) ev->result.outcome = NC_UNRESOLVED;
}
