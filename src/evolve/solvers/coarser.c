/*
  The propagators of Parareal's levels above the second: the coarse scheme on grids of 2, 4, ... times the coarse spacing.

  Each acts on a coarse state as an increment, so that it carries the detail that its own grid lacks. The coarse TS takes the few
  steps to and from the cones of that grid, and those at the end of the run that leave it no room for the interpolation.
*/
#include "evolve/evolveimpl.h"

enum {
  LEVEL_COARSENING = 2
};

PetscErrorCode NcCoarserCreate(NcEvolution ev, PetscInt levels)
{
  const NcEvolutionSettings *s        = &ev->settings;
  const NcStepping           stepping = {.kernel = s->kernel};
  const NcSchemeOps         *scheme;
  NcGrid                     grid = ev->plan.grid;

  PetscFunctionBegin;
  PetscCall(NcSchemeGetOps(s->coarse_scheme, &scheme));
  PetscCheck(scheme->step, ev->comm, NC_ERR_INPUT, "-parareal_levels needs coarse steps of one cell: give -coarse_ts_type euler or lwr");
  grid.cells /= grid.coarsening;
  grid.coarsening = 1;
  for (NcCoarser *level = ev->coarser; level < ev->coarser + levels - 2; level++) {
    DM dm;

    grid.coarsening *= LEVEL_COARSENING;
    PetscCheck(grid.cells % grid.coarsening == 0 && grid.cells / grid.coarsening >= 32, ev->comm, NC_ERR_INPUT,
               "-parareal_levels %" PetscInt_FMT " halves the %" PetscInt_FMT
               " coarse cells for each level after the second, and needs 32 whole ones in the end: give fewer levels, or other -grid_cells",
               levels, grid.cells);
    level->ratio = grid.coarsening;
    PetscCall(NcGridCreateModelDM(&grid, PETSC_TRUE, &ev->model, &dm));
    PetscCall(NcSchemeCreateTS(s->coarse_scheme, dm, "nc_coarser_", &stepping, &level->ts));
    PetscCall(DMCreateGlobalVector(dm, &level->start));
    PetscCall(DMCreateGlobalVector(dm, &level->end));
    PetscCall(DMDestroy(&dm));
    PetscCall(NcTransferCreate(&grid, ev->model.nfields, s->kernel, &level->restriction, &level->interpolation));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcCoarserDestroy(NcEvolution ev)
{
  PetscFunctionBegin;
  for (NcCoarser *level = ev->coarser; level < ev->coarser + PETSC_STATIC_ARRAY_LENGTH(ev->coarser); level++) {
    PetscCall(TSDestroy(&level->ts));
    PetscCall(VecDestroy(&level->start));
    PetscCall(VecDestroy(&level->end));
    PetscCall(MatDestroy(&level->restriction));
    PetscCall(MatDestroy(&level->interpolation));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Between two coarse cones, unless an earlier run has not reached the first. */
static PetscErrorCode Run(NcEvolution ev, TS ts, PetscInt first, PetscInt last, Vec u, PetscBool *reached)
{
  const PetscReal   spacing = ev->plan.dt * (PetscReal)ev->plan.grid.coarsening;
  TSConvergedReason reason;

  PetscFunctionBegin;
  if (!*reached || first == last) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(TSSetTime(ts, (PetscReal)first * spacing));
  PetscCall(TSSetMaxTime(ts, (PetscReal)last * spacing));
  PetscCall(TSSolve(ts, u));
  PetscCall(TSGetConvergedReason(ts, &reason));
  *reached = (PetscBool)(reason == TS_CONVERGED_TIME);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddIncrement(NcEvolution ev, const NcCoarser *level, PetscInt first, PetscInt last, Vec u, PetscBool *reached)
{
  PetscFunctionBegin;
  if (!*reached) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcTransferSetCone(level->restriction, first / level->ratio));
  PetscCall(MatMult(level->restriction, u, level->start));
  PetscCall(VecCopy(level->start, level->end));
  PetscCall(Run(ev, level->ts, first, last, level->end, reached));
  if (!*reached) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecAXPY(level->end, -1, level->start));
  PetscCall(NcTransferSetCone(level->interpolation, last / level->ratio));
  PetscCall(MatMultAdd(level->interpolation, level->end, u, u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcCoarserPropagate(PetscInt number, PetscReal t0, PetscReal t1, Vec u, PetscBool *reached, void *ctx)
{
  NcEvolution      ev    = ctx;
  const NcGrid    *grid  = &ev->plan.grid;
  const NcCoarser *level = &ev->coarser[number - 3];
  const PetscInt   first = NcConeAtTime(t0, ev->plan.dt) / grid->coarsening, last = NcConeAtTime(t1, ev->plan.dt) / grid->coarsening;
  const PetscInt   room = grid->cells / grid->coarsening - level->ratio * PetscMax(grid->interpolation_order, NC_MIN_CONE_POINTS);
  const PetscInt   from = level->ratio * PetscCeilInt(first, level->ratio), to = level->ratio * (PetscMin(last, room) / level->ratio);

  PetscFunctionBegin;
  *reached = PETSC_TRUE;
  if (from >= to) PetscFunctionReturn(Run(ev, ev->coarse, first, last, u, reached));
  PetscCall(Run(ev, ev->coarse, first, from, u, reached));
  PetscCall(AddIncrement(ev, level, from, to, u, reached));
  PetscCall(Run(ev, ev->coarse, to, last, u, reached));
  PetscFunctionReturn(PETSC_SUCCESS);
}
