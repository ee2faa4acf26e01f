/* The half-period map. Newton's method differentiates it, so it interpolates to high order in time as well as in space. */
#include "spectra/mode/map.h"

enum {
  PAPER_STENCIL = 6,
  MAX_BLOCK     = 128 /* steps, few enough that the central H changes little over a block */
};

void NcEchoLayOut(PetscInt cells, const PetscReal Phi[], NcPoint u[])
{
  for (PetscInt j = 0; j <= cells; j++) u[j] = (NcPoint){(PetscReal)j / (PetscReal)cells, Phi[j]};
}

/* Phi at cells + 1 evenly spaced radii from 0 to `radius`, from a cone of n >= stencil points. It is constant past the cone's edge. */
void NcEchoResample(PetscInt stencil, PetscInt n, const NcPoint u[], PetscReal radius, PetscInt cells, PetscReal Phi[])
{
  for (PetscInt j = 0, cell = 0; j <= cells; j++) {
    const PetscReal r = PetscMin(radius * (PetscReal)j / (PetscReal)cells, u[n - 1].r);
    PetscReal       nodes[NC_ECHO_MAX_STENCIL], weights[NC_ECHO_MAX_STENCIL];

    while (u[cell + 1].r < r) cell++;
    const NcPoint *points = u + PetscClipInterval(cell + 1 - stencil / 2, 0, n - stencil);

    for (int i = 0; i < stencil; i++) nodes[i] = points[i].r;
    NcLagrangeWeightsAt((int)stencil, nodes, r, weights);
    Phi[j] = 0;
    for (int i = 0; i < stencil; i++) Phi[j] += weights[i] * points[i].Phi;
  }
}

static PetscErrorCode KeepTime(void *ctx, PetscReal first, PetscInt n, const NcCone cones[])
{
  NcEchoMap *map = ctx;

  for (PetscInt k = 0; k < n; k++) {
    map->elapsed = cones[k].elapsed;
    map->time += map->elapsed;
  }
  return PETSC_SUCCESS;
}

/* It steps by the family's fine scheme if that is adaptive, but evenly, so that the map is smooth; else by the paper's.
   `matter` takes the place of its model, unless that is NULL. */
PetscErrorCode NcEchoMapCreate(NcEvolution family, const NcModelSettings *matter, PetscInt cells, PetscReal duration, PetscReal shrink,
                               NcEchoMap *map)
{
  const NcGrid        grid = {.cells = cells, .coarsening = 1, .length = (PetscReal)cells};
  NcEvolutionSettings s;
  DM                  dm;

  PetscFunctionBegin;
  *map = (NcEchoMap){.cells = cells, .duration = duration, .shrink = shrink, .watch = {.compactness = 1, .measured = KeepTime, .ctx = map}};
  PetscCall(NcEvolutionGetSettings(family, &s));
  if (matter) s.model = *matter;
  PetscCall(NcSettingsGetModel(&s, &map->model));
  if (map->model.echo_sweep) map->model.sweep = map->model.echo_sweep;
  if (!NcEvolutionSolverOps(family)->coarse) PetscCall(NcEvolutionGetScheme(family, NULL, &map->order));
  map->stencil              = PetscMax(PAPER_STENCIL, map->order + 2);
  const NcStepping stepping = {.kernel = s.kernel, .sweep_order = map->order, .even = PETSC_TRUE, .watch = &map->watch};

  PetscCall(NcGridCreateModelDM(&grid, PETSC_FALSE, &map->model, &dm));
  PetscCall(NcSchemeCreateTS(map->order ? s.fine_scheme : NC_SCHEME_LWR, dm, "nc_echo_", &stepping, &map->ts));
  PetscCall(DMDestroy(&dm));
  PetscCall(PetscMalloc1(cells + 1, &map->u));
  PetscCall(PetscMalloc1(map->model.nfields * (cells + 1), &map->state));
  for (int i = 0; i < map->stencil; i++) PetscCall(PetscMalloc1(map->model.nfields * (cells + 1), &map->recent[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEchoMapDestroy(NcEchoMap *map)
{
  PetscFunctionBegin;
  PetscCall(TSDestroy(&map->ts));
  PetscCall(PetscFree(map->u));
  PetscCall(PetscFree(map->state));
  for (int i = 0; i < map->stencil; i++) PetscCall(PetscFree(map->recent[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steps the state on. It is not sound if the cone breaks down or runs out of points. */
static PetscErrorCode Advance(NcEchoMap *map, PetscInt steps, PetscBool *sound)
{
  TSConvergedReason reason;
  Vec               u;

  PetscFunctionBegin;
  *sound = (PetscBool)(map->cells + 1 - map->cone - steps >= map->stencil);
  if (!*sound) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(TSSetTime(map->ts, (PetscReal)map->cone));
  map->cone += steps;
  PetscCall(TSSetMaxTime(map->ts, (PetscReal)map->cone));
  PetscCall(TSSetTimeStep(map->ts, 1));
  PetscCall(TSGetSolution(map->ts, &u));
  PetscCall(VecPlaceArray(u, map->state));
  PetscCall(TSSolve(map->ts, u));
  PetscCall(VecResetArray(u));
  PetscCall(TSGetConvergedReason(map->ts, &reason));
  *sound = (PetscBool)(reason == TS_CONVERGED_TIME);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steps up to the last cones before the end, covering at most half of the remaining time with each block. */
static PetscErrorCode Approach(NcEchoMap *map, PetscBool *sound)
{
  PetscFunctionBegin;
  map->cone = 0;
  map->time = 0;
  for (PetscInt steps = 1; steps > 0;) {
    PetscCall(Advance(map, steps, sound));
    if (!*sound) PetscFunctionReturn(PETSC_SUCCESS);
    steps = (PetscInt)PetscMin(MAX_BLOCK, 0.5 * (map->duration - map->time) / map->elapsed - (PetscReal)map->stencil);
  }
  *sound = (PetscBool)(map->time < map->duration);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Leaves the cone at the time `duration` in the first n points of the state, or n = 0. Points are matched by their count from the centre. */
static PetscErrorCode Evolve(NcEchoMap *map, PetscInt *n)
{
  const PetscInt stencil = map->stencil, nfields = map->model.nfields;
  PetscReal      times[NC_ECHO_MAX_STENCIL], weights[NC_ECHO_MAX_STENCIL];
  PetscBool      sound = PETSC_FALSE;

  PetscFunctionBegin;
  *n = 0;
  PetscCall(Approach(map, &sound));
  for (PetscInt kept = 0, beyond = 0; sound && (beyond < stencil / 2 || kept < stencil); kept++) {
    PetscCall(Advance(map, 1, &sound));
    PetscCall(PetscArraycpy(map->recent[kept % stencil], map->state + nfields * map->cone, nfields * (map->cells + 1 - map->cone)));
    times[kept % stencil] = map->time;
    beyond += map->time > map->duration;
  }
  if (!sound) PetscFunctionReturn(PETSC_SUCCESS);

  *n = map->cells + 1 - map->cone;
  NcLagrangeWeightsAt((int)stencil, times, map->duration, weights);
  PetscCall(PetscArrayzero(map->state, nfields * *n));
  for (int i = 0; i < stencil; i++)
    for (PetscInt j = 0; j < nfields * *n; j++) map->state[j] += weights[i] * map->recent[i][j];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The map is not defined if the cone breaks down, or ends up smaller than the part to be magnified. With several
   fields, each follows the last in both arrays. */
PetscErrorCode NcEchoMapApply(NcEchoMap *map, const PetscReal Phi[], PetscReal image[], PetscBool *defined)
{
  const PetscInt nfields = map->model.nfields, size = map->cells + 1;
  PetscInt       n = 0;

  PetscFunctionBegin;
  map->evaluations++;
  for (PetscInt j = 0; j < size; j++) {
    map->state[j * nfields] = (PetscReal)j / (PetscReal)map->cells;
    for (PetscInt f = 1; f < nfields; f++) map->state[j * nfields + f] = Phi[(f - 1) * size + j];
  }
  PetscCall(Evolve(map, &n));
  *defined = (PetscBool)(n && map->shrink > 0 && map->state[(n - 1) * nfields] >= map->shrink);
  for (PetscInt f = 1; f < nfields && *defined; f++, image += size) {
    for (PetscInt j = 0; j < n; j++) map->u[j] = (NcPoint){map->state[j * nfields], map->state[j * nfields + f]};
    NcEchoResample(map->stencil, n, map->u, map->shrink, map->cells, image);
    for (PetscInt j = 0; j < size; j++) image[j] *= map->model.echo_sign * PetscPowRealInt(map->shrink, map->model.field_dimension);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
