/* An evolution in the state of the crossing from the initial cone on. It shares no step with a run, so each can judge the other. */
#pragma once

#include "collapse/crossing/crossing.h"
#include "evolution.h"

typedef struct {
  NcEnding ending;       /* NC_END_HORIZON if the last ray is marginally trapped, NC_END_TIME if the centre has passed `last_tau` */
  NcSphere centre, edge; /* of the last cone */
} Crossed;

static inline PetscErrorCode CrossFromData(const NcEvolutionSettings *s, PetscInt cells, PetscReal rtol, PetscReal last_tau, Crossed *c)
{
  const PetscReal cell = s->grid.length / (PetscReal)cells;
  const PetscInt  rays = cells + 1;
  PetscReal      *u, *rho;
  NcModel         model;
  NcCrossing      crossing;
  NcLine         *line;
  Vec             state;

  PetscFunctionBeginUser;
  PetscCall(NcModelSetUp(&s->model, &model));
  PetscCall(PetscMalloc2(2 * rays, &u, rays, &rho));
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 2, 2 * rays, u, &state));
  PetscCall(NcProfileComputeModelCone(&s->profile, &model, NULL, cell, NC_MAX_SWEEP_ORDER, state));
  PetscCall(VecDestroy(&state));
  for (PetscInt j = 0; j < rays; j++) rho[j] = (PetscReal)j * cell;
  PetscCall(NcModelCreateLine(&model, s->kernel, rays, &line));
  NcLineLayBetweenRays(line, NC_MAX_SWEEP_ORDER, 1, cells, u + 2);
  NcLineSweep(line, model.sweep, &model, NULL);
  PetscCall(NcCrossingCreate(&model, s->kernel, "horizon_", rtol, &crossing));
  PetscCall(NcCrossingBegin(&crossing, line, rho + 1, 0));
  crossing.last_tau = last_tau;
  while (!crossing.ending) PetscCall(NcCrossingTakeLeg(&crossing, 0));
  *c = (Crossed){crossing.ending, *crossing.cone.spheres, *NcCurveEnd(&crossing.cone)};
  PetscCall(NcCrossingDestroy(&crossing));
  PetscCall(NcLineDestroy(&line));
  PetscCall(PetscFree2(u, rho));
  PetscFunctionReturn(PETSC_SUCCESS);
}
