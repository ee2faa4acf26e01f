/*
  The half-period map. A cone is Phi(r) on evenly spaced radii 0 <= r <= 1, which fixes the labels of the rays. The map evolves it for a
  fixed central proper time, magnifies the part r <= shrink to the whole interval, and flips the sign of the field:

    M(Phi)(r) = -Phi(duration, shrink r).

  Its fixed points are the solutions that echo with period -2 ln(shrink) toward the central time duration / (1 - shrink).
*/
#pragma once

#include <nullcone/kernel.h>
#include <nullcone/sys.h>

#define NC_ECHO_STENCIL 6 /* points in space, and cones in time, through which the map interpolates */

typedef struct {
  const NcKernel *kernel;
  PetscInt        cells;
  PetscReal       duration, shrink;
  PetscInt        evaluations;
  NcPoint        *u, *recent[NC_ECHO_STENCIL];
  NcCone         *cones;
  char           *work;
} NcEchoMap;

PETSC_INTERN PetscErrorCode NcEchoMapCreate(const NcKernel *, PetscInt cells, PetscReal duration, PetscReal shrink, NcEchoMap *);
PETSC_INTERN PetscErrorCode NcEchoMapDestroy(NcEchoMap *);
PETSC_INTERN PetscErrorCode NcEchoMapApply(NcEchoMap *, const PetscReal Phi[], PetscReal image[], PetscBool *defined);

PETSC_INTERN void NcEchoLayOut(PetscInt cells, const PetscReal Phi[], NcPoint u[]);
PETSC_INTERN void NcEchoResample(PetscInt n, const NcPoint u[], PetscReal radius, PetscInt cells, PetscReal Phi[]);
