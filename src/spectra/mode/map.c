/* The half-period map. Newton's method differentiates it, so it interpolates to high order in time as well as in space. */
#include "spectra/mode/map.h"

enum {
  STENCIL   = NC_ECHO_STENCIL,
  MAX_BLOCK = 128 /* steps, few enough that the lapse changes little over a block */
};

void NcEchoLayOut(PetscInt cells, const PetscReal Phi[], NcPoint u[])
{
  for (PetscInt j = 0; j <= cells; j++) u[j] = (NcPoint){(PetscReal)j / (PetscReal)cells, Phi[j]};
}

/* Phi at cells + 1 evenly spaced radii from 0 to `radius`, from a cone of n >= NC_ECHO_STENCIL points. It is constant past the cone's edge. */
void NcEchoResample(PetscInt n, const NcPoint u[], PetscReal radius, PetscInt cells, PetscReal Phi[])
{
  for (PetscInt j = 0, cell = 0; j <= cells; j++) {
    const PetscReal r = PetscMin(radius * (PetscReal)j / (PetscReal)cells, u[n - 1].r);
    PetscReal       nodes[STENCIL], weights[STENCIL];

    while (u[cell + 1].r < r) cell++;
    const NcPoint *stencil = u + PetscClipInterval(cell + 1 - STENCIL / 2, 0, n - STENCIL);

    for (int i = 0; i < STENCIL; i++) nodes[i] = stencil[i].r;
    NcLagrangeWeightsAt(STENCIL, nodes, r, weights);
    Phi[j] = 0;
    for (int i = 0; i < STENCIL; i++) Phi[j] += weights[i] * stencil[i].Phi;
  }
}

PetscErrorCode NcEchoMapCreate(const NcKernel *kernel, PetscInt cells, PetscReal duration, PetscReal shrink, NcEchoMap *map)
{
  PetscFunctionBegin;
  *map = (NcEchoMap){.kernel = kernel, .cells = cells, .duration = duration, .shrink = shrink};
  PetscCall(PetscMalloc3(cells + 1, &map->u, MAX_BLOCK, &map->cones, NcKernelWorkSize(cells + 1, MAX_BLOCK), &map->work));
  for (int i = 0; i < STENCIL; i++) PetscCall(PetscMalloc1(cells + 1, &map->recent[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEchoMapDestroy(NcEchoMap *map)
{
  PetscFunctionBegin;
  PetscCall(PetscFree3(map->u, map->cones, map->work));
  for (int i = 0; i < STENCIL; i++) PetscCall(PetscFree(map->recent[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  PetscInt  step;
  PetscReal time, lapse;
} Clock;

/* False if the cone breaks down or runs out of points. */
static PetscBool Advance(NcEchoMap *map, PetscInt steps, Clock *clock)
{
  const NcBlock block = {NC_SCHEME_LWR, map->u + clock->step, map->cells + 1 - clock->step, steps, map->cones, map->work, NULL};

  if (block.n - steps < STENCIL) return PETSC_FALSE;
  map->kernel->advance(&block);
  for (PetscInt k = 0; k < steps; k++) {
    if (!map->cones[k].sound) return PETSC_FALSE;
    clock->lapse = map->cones[k].lapse;
    clock->time += clock->lapse;
  }
  clock->step += steps;
  return PETSC_TRUE;
}

/* Steps up to the last cones before the end, covering at most half of the remaining time with each block. */
static PetscBool Approach(NcEchoMap *map, Clock *clock)
{
  for (PetscInt steps = 1; steps > 0;) {
    if (!Advance(map, steps, clock)) return PETSC_FALSE;
    steps = (PetscInt)PetscMin(MAX_BLOCK, 0.5 * (map->duration - clock->time) / clock->lapse - STENCIL);
  }
  return clock->time < map->duration ? PETSC_TRUE : PETSC_FALSE;
}

/* Leaves the cone at the time `duration` in the first n points of map->u, or n = 0. Points are matched by their count from the centre. */
static PetscErrorCode Evolve(NcEchoMap *map, PetscInt *n)
{
  PetscReal times[STENCIL], weights[STENCIL];
  Clock     clock = {0};

  PetscFunctionBegin;
  *n = 0;
  if (!Approach(map, &clock)) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt kept = 0, beyond = 0; beyond < STENCIL / 2 || kept < STENCIL; kept++) {
    if (!Advance(map, 1, &clock)) PetscFunctionReturn(PETSC_SUCCESS);
    PetscCall(PetscArraycpy(map->recent[kept % STENCIL], map->u + clock.step, map->cells + 1 - clock.step));
    times[kept % STENCIL] = clock.time;
    beyond += clock.time > map->duration;
  }
  PetscCall(PetscLogFlops(NcKernelFlops(NC_SCHEME_LWR, map->cells + 1, clock.step)));

  *n = map->cells + 1 - clock.step;
  NcLagrangeWeightsAt(STENCIL, times, map->duration, weights);
  PetscCall(PetscArrayzero(map->u, *n));
  for (int i = 0; i < STENCIL; i++) {
    for (PetscInt j = 0; j < *n; j++) {
      map->u[j].r += weights[i] * map->recent[i][j].r;
      map->u[j].Phi += weights[i] * map->recent[i][j].Phi;
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The map is not defined if the cone breaks down, or ends up smaller than the part to be magnified. */
PetscErrorCode NcEchoMapApply(NcEchoMap *map, const PetscReal Phi[], PetscReal image[], PetscBool *defined)
{
  PetscInt n;

  PetscFunctionBegin;
  map->evaluations++;
  NcEchoLayOut(map->cells, Phi, map->u);
  PetscCall(Evolve(map, &n));
  *defined = n && map->shrink > 0 && map->u[n - 1].r >= map->shrink ? PETSC_TRUE : PETSC_FALSE;
  if (!*defined) PetscFunctionReturn(PETSC_SUCCESS);
  NcEchoResample(n, map->u, map->shrink, map->cells, image);
  for (PetscInt j = 0; j <= map->cells; j++) image[j] = -image[j];
  PetscFunctionReturn(PETSC_SUCCESS);
}
