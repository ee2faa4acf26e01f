/*
  NcDensity - where the rays are needed.

  The roughness of a cone on a ray is the wave number, per cell, that its sixth differences show there. It says how long a
  piece of NcRays may be. Every piece then gets the same number of cells, and that number alone sets the error.
*/
#pragma once

#include <nullcone/scheme.h>

#define NC_PIECE_PHASE 0.8  /* the roughness, times the cells of a piece, that a density aims for */
#define NC_MAX_PIECES  2048 /* that a fit asks for */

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

/* In the labels of the rays. */
static inline PetscReal NcLayoutBuffer(const NcLayout *layout, PetscReal length)
{
  return length * (PetscReal)(layout->pieces - layout->last_piece) / (PetscReal)layout->pieces;
}

/* Rays that are fitted to what runs on them show. */
typedef struct NcRayFit NcRayFit;

/* Runs on fit->layout, and raises `most` on each ray to the sixth power of its roughness. */
typedef PetscErrorCode NcRayTrialFn(const NcRayFit *fit, PetscReal most[], void *ctx);

struct NcRayFit {
  PetscReal length, end; /* L, and the tau that runs end at, or with `reach` their central time */
  PetscReal reach;       /* for rays to infinity, as NcDensityLayOutToInfinity() takes it; else 0 */
  PetscInt  max_pieces, max_layouts;
  PetscBool grows; /* every new layout has more pieces than the last */

  NcDensity density;
  NcLayout  layout;
  PetscInt  layouts;
  PetscReal roughest; /* in the latest trial */
};

/* roughness.c */
PETSC_INTERN PetscReal NcConeRoughness(PetscInt nfields, PetscInt n, const PetscReal u[], NcScales, PetscReal weight, PetscReal most[]);

static inline PetscReal NcSixthDifference(const PetscReal u[], PetscInt stride)
{
  const PetscReal near = u[stride] + u[-stride] - 2 * u[0], mid = u[2 * stride] + u[-2 * stride] - 2 * u[0];
  const PetscReal far = u[3 * stride] + u[-3 * stride] - 2 * u[0];

  return far - 6 * mid + 15 * near;
}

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
#define NC_REACH_RADIATION 1e5 /* the last ray, over the last cone */
#define NC_REACH_CENTRE    4   /* the same if only the centre matters */
PETSC_INTERN PetscReal      NcLastRayToInfinity(PetscReal length, PetscReal end_time, PetscReal reach);
PETSC_INTERN PetscErrorCode NcDensityLayOutToInfinity(NcDensity *, PetscReal length, PetscReal end_time, PetscReal reach, PetscInt least,
                                                      PetscInt most, NcLayout *);

/* fit.c */
PETSC_INTERN PetscErrorCode NcRayFitLayOut(NcRayFit *);
PETSC_INTERN PetscErrorCode NcRayFitRun(NcRayFit *, PetscInt piece_cells, PetscReal tolerance, NcRayTrialFn *, void *ctx);
PETSC_INTERN PetscErrorCode NcRayFitReset(NcRayFit *);

/* flaws.c */
PETSC_INTERN PetscReal NcProfileFindJump(const NcProfile *, PetscReal length, PetscReal *rho);
PETSC_INTERN PetscReal NcProfileFindCancellation(const NcProfile *, PetscReal length, PetscReal share);

/* scan.c */
PETSC_INTERN PetscErrorCode NcProfileFindDetail(const NcProfile *, const NcModel *, PetscReal length, NcRays, PetscInt cells,
                                                PetscInt order, NcDetail *);
PETSC_INTERN PetscErrorCode NcProfileScan(const NcProfile *, const NcModel *, PetscReal length, PetscReal reach, NcDensity *);
