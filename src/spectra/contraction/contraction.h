/*
  Parareal, linearised about the serial solution. Slice p runs from boundary p to boundary p + 1.

  Errors are held in scaled form, in which the norm of spectra.h is the Euclidean one. They list the cones of boundaries 1 to `slices`.
*/
#pragma once

#include <nullcone/spectra.h>

typedef struct {
  TS       ts;
  NcScheme scheme;
  PetscInt ratio;  /* fine cells in one of its own */
  Vec     *states; /* the serial solution on each boundary */
  Vec      error, work;
} NcSlicePropagator;

typedef struct {
  NcGrid            grid;
  NcModel           model;
  const NcKernel   *kernel;
  PetscBool         increment;
  PetscInt          slices;
  PetscInt         *cones;       /* of the boundaries, on the fine grid */
  PetscInt         *offsets;     /* boundary p >= 1 holds the points from offsets[p] to offsets[p + 1] of an error */
  NcPoint          *mismatch;    /* G - F on the serial solution, laid out as an error */
  PetscReal         final_radii; /* the 2-norm of r at the final time */
  NcSlicePropagator fine, coarse;
  Mat               restriction, interpolation; /* lent by the evolution, as each TS is */
} NcLinearSlices;

typedef enum {
  MAP_F,
  MAP_G
} NcSliceMap;

typedef enum {
  FORWARD,
  TRANSPOSED
} NcDirection;

PETSC_INTERN PetscErrorCode NcLinearSlicesCreate(NcEvolution, NcLinearSlices *);
PETSC_INTERN PetscErrorCode NcLinearSlicesDestroy(NcLinearSlices *);
PETSC_INTERN PetscErrorCode NcSliceUnscale(const NcLinearSlices *, PetscInt boundary, NcDirection, const NcPoint scaled[], Vec error);
PETSC_INTERN PetscErrorCode NcSliceMismatch(NcLinearSlices *, PetscInt slice, NcPoint out[]);
PETSC_INTERN PetscErrorCode NcSliceApply(const NcLinearSlices *, NcSliceMap, NcDirection, PetscInt slice, const NcPoint in[],
                                         NcPoint out[]);

PETSC_INTERN PetscErrorCode NcErrorOperatorCreate(MPI_Comm, NcLinearSlices *, Mat *);
PETSC_INTERN PetscErrorCode NcErrorOperatorDestroy(Mat *);
PETSC_INTERN PetscErrorCode NcErrorOperatorSetPower(Mat, PetscInt);
PETSC_INTERN PetscErrorCode NcErrorOperatorPredict(Mat, Vec);
PETSC_INTERN PetscErrorCode NcErrorOperatorDefect(Mat, Vec, PetscReal *);
PETSC_INTERN PetscErrorCode NcErrorOperatorUnscale(Mat, Vec, PetscReal r[], PetscReal Phi[]);

PETSC_INTERN PetscErrorCode NcSlicePropagatorAdvance(const NcSlicePropagator *, const NcLinearSlices *, PetscInt slice, Vec,
                                                     PetscBool *sound);
