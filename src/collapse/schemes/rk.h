/* The method of lines: what its files share. Each uses only those that are listed before it. */
#pragma once

#include "collapse/collapseimpl.h"

/* The quantities whose maxima are located between steps, and one whose crossing alone is. */
enum {
  NC_TRACK_FIELD,
  NC_TRACK_MINUS_FIELD,
  NC_TRACK_CURVATURE,
  NC_TRACK_COMPACTNESS,
  NC_MAXIMA,
  NC_TRACK_TRAP = NC_MAXIMA,
  NC_TRACKED
};

/* A cone within a step, with its centre anywhere. */
typedef struct {
  PetscReal cone;
  PetscReal time; /* at the centre, since the step began */
  NcCone    measured;
  PetscReal value[NC_TRACKED], rate[NC_TRACKED]; /* the latter per cell */
  PetscReal imbalance;                           /* likewise */
} NcSample;

typedef struct {
  NcModel    model;
  NcStepping stepping;
  PetscInt   rays;
  PetscReal  spacing;
  Mat        sweep;

  PetscErrorCode (*step)(TS); /* TSRK's own */
  PetscReal  fixed_step;      /* from -ts_dt, or 0 */
  PetscReal *floors;          /* of each field, for the error */

  /* the present step */
  NcSample  now;                 /* the cone that it starts from ... */
  Vec       start;               /* ... and its state */
  PetscInt  clock;               /* the outermost ray that is dead there; its r counts the central time */
  PetscInt  rejected;            /* steps of the TS, so far */
  PetscBool unsound;             /* a stage was */
  PetscReal continues;           /* the time that a next step may go on from, or NaN */
  PetscInt  crawl;               /* steps since a ray last died */
  PetscReal largest[NC_TRACKED]; /* in this solve */
  PetscReal steepest;            /* central slope, likewise */

  TS  probe; /* takes part of the step again */
  Vec probed, rates, work;
} NcRK;

static inline PetscReal NcRKJump(const NcRK *rk)
{
  return 0.05 * (rk->stepping.watch ? NcFieldFloor(rk->stepping.watch->scales) : 1);
}

static inline PetscReal NcRKHorizon(const NcRK *rk)
{
  return rk->stepping.watch && rk->stepping.watch->horizon > 0 ? rk->stepping.watch->horizon : NC_HORIZON_COMPACTNESS;
}

/* rk_live.c */
PETSC_INTERN PetscErrorCode NcVecSkipDeadRays(Vec, PetscBool);
PETSC_INTERN PetscErrorCode NcStagesSkipDeadRays(TS);
PETSC_INTERN void           NcSetLiveEntries(const NcArrayKernels *, PetscInt first);

/* rk_dense.c */
PETSC_INTERN PetscErrorCode NcRKSweep(NcRK *, PetscReal cone, Vec, NcCone *);
PETSC_INTERN PetscErrorCode NcRKSample(NcRK *, PetscReal cone, Vec, NcSample *);
PETSC_INTERN PetscErrorCode NcRKLayCentre(NcRK *, PetscInt cone, Vec);
PETSC_INTERN PetscErrorCode NcRKReportStep(NcRK *, NcSample *end, Vec, PetscBool *ends);
