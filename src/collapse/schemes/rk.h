/* The method of lines: what its files share. Each uses only those that are listed before it. */
#pragma once

#include "collapse/collapseimpl.h"

#define NC_MAX_STAGES 16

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

/* Butcher's, lent by PETSc. */
typedef struct {
  TS               source; /* a TSRK that takes no steps */
  TSRKType         name;
  PetscInt         stages, order;
  PetscInt         weighted; /* the stages that a step is summed from; one less than all if the last is the first of the next */
  const PetscReal *A, *b, *c, *embedded;
} NcTableau;

/* The data of a TSCONERK. */
typedef struct {
  NcStepping stepping;
  NcTableau  tableau;

  /* from TSSetUp() */
  NcModel    model;
  PetscInt   rays;
  PetscReal  spacing;
  Mat        sweep;
  PetscBool  adapts;
  PetscReal  first_step;                     /* from -ts_dt, or 0; it is every step unless they adapt */
  PetscReal *floors;                         /* of each field, for the error */
  Vec        stage_rates[NC_MAX_STAGES + 1]; /* per cell: those of the weighted stages, and then of the end */
  Vec        probed, rates, work;

  /* the present step */
  NcSample  now;                 /* the cone that it starts from ... */
  Vec       start;               /* ... and its state */
  PetscInt  clock;               /* the outermost ray that is dead there; its r counts the central time */
  PetscBool unsound;             /* a stage was */
  PetscReal continues;           /* the time that a next step may go on from, or NaN */
  PetscInt  crawl;               /* steps since a ray last died */
  PetscReal largest[NC_TRACKED]; /* in this solve */
  PetscReal steepest;            /* central slope, likewise */
} NcRK;

static inline PetscReal NcRKJump(const NcRK *rk)
{
  return 0.05 * (rk->stepping.watch ? NcFieldFloor(rk->stepping.watch->scales) : 1);
}

static inline PetscReal NcRKHorizon(const NcRK *rk)
{
  return rk->stepping.watch && rk->stepping.watch->horizon > 0 ? rk->stepping.watch->horizon : NC_HORIZON_COMPACTNESS;
}

/* rk_stages.c */
PETSC_INTERN PetscErrorCode NcRKAdd(const NcRK *, Vec from, PetscInt n, PetscReal h, const PetscReal weights[], const Vec terms[], Vec sum);
PETSC_INTERN PetscErrorCode NcRKSweep(NcRK *, PetscReal cone, PetscReal ahead, Vec, Vec rates);
PETSC_INTERN PetscErrorCode NcRKTakeStage(NcRK *, PetscInt stage, PetscReal cone, Vec);
PETSC_INTERN PetscErrorCode NcRKStepTo(NcRK *, PetscReal h, Vec end);

/* rk_dense.c */
PETSC_INTERN PetscErrorCode NcRKSample(NcRK *, PetscReal cone, Vec, Vec rates, NcSample *);
PETSC_INTERN PetscErrorCode NcRKLayCentre(NcRK *, PetscInt cone, Vec);
PETSC_INTERN PetscErrorCode NcRKReportStep(NcRK *, NcSample *end, Vec, PetscBool *ends);

/* rk_step.c; then rk.c */
PETSC_INTERN PetscErrorCode TSEvaluateWLTE_ConeRK(TS, NormType, PetscInt *order, PetscReal *error);
PETSC_INTERN PetscErrorCode TSStep_ConeRK(TS);

static inline PetscErrorCode NcRKCopy(const NcRK *rk, Vec from, Vec to)
{
  return NcConeCopy(rk->clock, from, to);
}
