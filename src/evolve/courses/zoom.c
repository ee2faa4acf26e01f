/*
  An evolution with zoom: short legs, each on the part of the cone that still matters, spread over all the cells.

  Once rays have been dropped, the run ends as soon as the cone is quiet. That is dispersal only if the dropped rays were quiet too, and
  the edge never came into the strong field. Otherwise something may collapse out of sight, and the outcome is NC_LOST.
*/
#include "collapse/zoom.h"
#include "evolve/evolveimpl.h"

/* Zero if the run is at its end. */
static PetscInt LegSteps(NcEvolution ev, PetscReal share, PetscReal spacing)
{
  const NcGrid   *grid = &ev->plan.grid;
  const PetscReal left = (grid->length - grid->buffer - ev->tau) / spacing;

  share = PetscMax(share, (PetscReal)grid->coarsening / (PetscReal)grid->cells);
  return NcEvolutionWholeSteps(ev, PetscClipInterval(left, 0, share * (PetscReal)(ev->plan.nrays - 1)));
}

/* Spreads the part of the present cone up to the zoom's edge over all the rays. */
static PetscErrorCode Resample(NcEvolution ev, const NcZoom *zoom)
{
  const PetscInt order = ev->plan.order ? PetscMax(ev->plan.order + 1, NC_ZOOM_ORDER) : NC_ZOOM_ORDER, n = ev->plan.nrays - ev->cone;
  PetscScalar   *u, *v;

  PetscFunctionBegin;
  PetscCall(VecGetArray(ev->state, &u));
  PetscCall(VecGetArray(ev->work, &v));
  NcConeResample(order, ev->model.nfields, n, u + NcEvolutionEntry(ev, ev->cone), zoom->edge, ev->plan.nrays, v);
  PetscCall(PetscArraycpy(u, v, NcEvolutionEntry(ev, ev->plan.nrays)));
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
  PetscCall(NcModelChooseZoom(&ev->model, ev->plan.nrays - ev->cone, u + NcEvolutionEntry(ev, ev->cone), cone, zoom));
  PetscCall(VecRestoreArrayRead(ev->state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sets up the next leg; ev->zoom_leg stays at the present cone if there is none. */
static PetscErrorCode Regrid(NcEvolution ev)
{
  NcZoom    zoom = {.edge = (PetscReal)(ev->plan.nrays - ev->cone - 1), .leg = NC_ZOOM_LONG_LEG};
  NcCone    cone;
  PetscBool quiet;

  PetscFunctionBegin;
  PetscCall(NcEvolutionSweep(ev, &cone));
  PetscCall(NcEvolutionIsQuiet(ev, &quiet));
  if (ev->result.cropped && !NcConeHasSafeEdge(&cone)) ev->lossy = PETSC_TRUE;
  if (!cone.sound || (quiet && (ev->result.cropped || !ev->plan.thorough))) PetscFunctionReturn(PETSC_SUCCESS);
  if (!quiet) PetscCall(Choose(ev, &cone, &zoom));
  const PetscReal spacing = ev->spacing * zoom.edge / (PetscReal)(ev->plan.nrays - 1);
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
