/*
  The half-period map. A cone is Phi(r) on evenly spaced radii 0 <= r <= 1, which fixes the labels of the rays. The map evolves it for a
  fixed central proper time, and magnifies the part r <= shrink to the whole interval. For a field of dimension d and sign -1:

    M(Phi)(r) = -shrink^d Phi(duration, shrink r).

  Its fixed points are the solutions that echo with period -2 ln(shrink) toward the central time duration / (1 - shrink).
*/
#pragma once

#include <nullcone/evolve.h>

#define NC_ECHO_MAX_STENCIL 10

typedef struct {
  NcModel   model;
  PetscInt  order;   /* of the sweep of an adaptive scheme, or 0 */
  PetscInt  stencil; /* points in space, and cones in time, through which the map interpolates */
  PetscInt  cells;
  PetscReal duration, shrink;
  PetscInt  evaluations;

  TS         ts;
  NcWatch    watch;
  PetscInt   cone;          /* that the state is on */
  PetscReal  time, elapsed; /* at the centre, and that of the latest step */
  PetscReal *state, *recent[NC_ECHO_MAX_STENCIL];
  NcPoint   *u; /* room for a cone of one field */
} NcEchoMap;

PETSC_INTERN PetscErrorCode NcEchoMapCreate(NcEvolution, const NcModelSettings *, PetscInt cells, PetscReal duration, PetscReal shrink,
                                            NcEchoMap *);
PETSC_INTERN PetscErrorCode NcEchoMapDestroy(NcEchoMap *);
PETSC_INTERN PetscErrorCode NcEchoMapApply(NcEchoMap *, const PetscReal Phi[], PetscReal image[], PetscBool *defined);

PETSC_INTERN void NcEchoLayOut(PetscInt cells, const PetscReal Phi[], NcPoint u[]);
PETSC_INTERN void NcEchoResample(PetscInt stencil, PetscInt n, const NcPoint u[], PetscReal radius, PetscInt cells, PetscReal Phi[]);
