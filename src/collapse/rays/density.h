/*
  NcDensity - where the rays are needed.

  The roughness of a cone on a ray is the wave number, per cell, that its sixth differences show there. It says how long a
  piece of NcRays may be. Every piece then gets the same number of cells, and that number alone sets the error.
*/
#pragma once

#include <nullcone/scheme.h>

#define NC_PIECE_PHASE 0.8 /* the roughness, times the cells of a piece, that a density aims for */

typedef struct {
  PetscInt   n;
  PetscReal *rho, *piece; /* the longest piece on each of these ascending rays, from 0 to L */
  PetscReal  faintest;    /* a sixth power of the roughness below this is noise in the data; may be 0 */
} NcDensity;

/* Rays, and the piece that a run on them ends with. */
typedef struct {
  NcRays   rays;
  PetscInt pieces, last_piece;
} NcLayout;

/* roughness.c */
PETSC_INTERN PetscReal NcConeRoughness(PetscInt nfields, PetscInt n, const PetscReal u[], NcScales, PetscReal most[]);

static inline PetscReal NcRoughnessRoot(PetscReal sixth_power)
{
  return cbrt(sqrt(sixth_power));
}

/* density.c */
PETSC_INTERN PetscErrorCode NcDensityRequire(NcDensity *, PetscInt n, const PetscReal rho[], const PetscReal most[]);
PETSC_INTERN PetscErrorCode NcDensityResolve(NcDensity *, PetscInt nfields, PetscInt n, const PetscReal rho[], const PetscReal u[],
                                             NcScales);
PETSC_INTERN PetscErrorCode NcDensityLimit(NcDensity *, PetscInt n, const PetscReal rho[], const PetscReal pieces[]);
PETSC_INTERN PetscErrorCode NcDensityExtend(NcDensity *, PetscReal reach);
PETSC_INTERN PetscReal      NcDensityCount(const NcDensity *);
PETSC_INTERN PetscErrorCode NcDensityLayOut(const NcDensity *, PetscReal end, PetscInt least, PetscInt most, NcLayout *);
PETSC_INTERN PetscErrorCode NcDensityDestroy(NcDensity *);

/* infinity.c */
PETSC_INTERN PetscErrorCode NcDensityLayOutToInfinity(NcDensity *, PetscReal length, PetscReal end_time, PetscBool radiation,
                                                      PetscInt least, PetscInt most, NcLayout *);

/* scan.c */
PETSC_INTERN PetscErrorCode NcProfileFindDetail(const NcProfile *, const NcModel *, PetscReal length, NcRays, PetscInt cells,
                                                PetscInt order, NcDetail *);
PETSC_INTERN PetscErrorCode NcProfileScan(const NcProfile *, const NcModel *, PetscReal length, NcDensity *);
