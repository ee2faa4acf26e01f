/*
  Schemes: the ways to step from cone to cone. Each makes a TS on the DM of NcGridCreateModelDM(), for any model.

  Time is tau: on rays `spacing` apart, the centre lies on ray k at the time k spacing, which is "cone k". A TS ends with
  TS_CONVERGED_EVENT at a horizon or a broken cone, and its solution then means nothing. If adaptive steps fail, the
  reason is TS_DIVERGED_STEP_REJECTED.
*/
#pragma once

#include <nullcone/collapse.h>

#define NC_DEFAULT_RTOL 1e-8
#define NC_LEAST_STEP   (1024 * PETSC_MACHINE_EPSILON) /* as a share of tau; shorter steps are lost in its rounding */

/* The sizes of a cone, mostly the initial one. */
typedef struct {
  PetscReal radius;
  PetscReal field, slope; /* how far the fields vary, and their largest derivative in r */
  PetscBool dimensional;  /* the fields are no pure numbers, and so count against their range alone */
} NcScales;

/* The size at which a field counts as strong. */
static inline PetscReal NcFieldUnit(NcScales scales)
{
  return scales.dimensional && scales.field > 0 ? scales.field : 1;
}

/* What an error in a field counts against, beside its own value: its unit, or its range if it is weak. */
static inline PetscReal NcFieldFloor(NcScales scales)
{
  return scales.field > 0 ? PetscMin(NcFieldUnit(scales), scales.field) : 1;
}

/* What a TS tells of the cones on its way. It reads this anew in every step. */
typedef struct {
  PetscReal compactness; /* that ends a run */
  PetscReal horizon;     /* the trap that ends adaptive steps; 0 for NC_HORIZON_COMPACTNESS */
  /* n cones, one cell apart from `first` on. Each one's `elapsed` is the central time to the next cone that is reported. */
  PetscErrorCode (*measured)(void *ctx, PetscReal first, PetscInt n, const NcCone[]);
  /* Optional: the state that the step which first passes `collapse` with its trap starts from, on `cone`,
     and the steps of one cell from there to the cone before it does. Later steps of a collapse may call it again. */
  PetscErrorCode (*collapsing)(void *ctx, PetscReal cone, PetscInt steps, Vec);
  /* The state on each of the ascending cones `stops` that a step reaches or passes. */
  PetscErrorCode (*stopped)(void *ctx, PetscInt cone, Vec);
  PetscInt        nstops;
  const PetscInt *stops;
  void           *ctx;
  PetscBool       maxima;     /* adaptive steps also report the cones on which the central field, the curvature or 2m/r peak */
  NcScales        scales;     /* adaptive steps resolve what is this large; zeros set no limit */
  PetscReal       collapse;   /* the trap from which on a collapse is sure; 0 for NC_COLLAPSE_COMPACTNESS */
  PetscBool       every_cell; /* no adaptive step is longer than a cell, so that the cones can be interpolated between */
} NcWatch;

static inline PetscReal NcWatchCollapse(const NcWatch *watch)
{
  return watch && watch->collapse > 0 ? watch->collapse : NC_COLLAPSE_COMPACTNESS;
}

typedef struct {
  const NcKernel *kernel;
  PetscInt        sweep_order; /* of an adaptive scheme */
  PetscReal       rtol;        /* likewise; with 0, -ts_rtol or else NC_DEFAULT_RTOL */
  PetscBool       even;        /* its steps are one cell long all the same, unless the options say otherwise */
  const NcWatch  *watch;       /* lent, or NULL to measure nothing */
} NcStepping;

/*
  One step of one cell, in place, from applications of the sweep. It measures the cone that it starts from, with the
  central time that it takes as `elapsed`. The work vectors are like u.
*/
typedef PetscErrorCode NcStepFn(Mat sweep, PetscInt cone, Vec u, Vec work[2], NcCone *measured);

/* A scheme has either `step`, which gets it a TS of blocks that the wavefront can share out, or `setup`, and is adaptive. */
typedef struct {
  const char *name;  /* for -fine_ts_type */
  TSType      type;  /* of its TS; -fine_ts_type takes this name too */
  PetscInt    order; /* of convergence; 0 for that of the sweep */
  NcStepFn   *step;
  PetscErrorCode (*setup)(TS, const NcStepping *); /* makes a TS with a DM, a solution and a prefix ready, options included */
} NcSchemeOps;

PETSC_EXTERN PetscErrorCode NcSchemeRegister(const NcSchemeOps *, NcScheme *);
PETSC_EXTERN PetscErrorCode NcSchemeGetOps(NcScheme, const NcSchemeOps **);
PETSC_EXTERN PetscErrorCode NcSchemeCreateTS(NcScheme, DM, const char prefix[], const NcStepping *, TS *);

#define NcOptionsScheme(name, help, scheme) NcOptionsScheme_Private(PetscOptionsObject, name, help, scheme)
PETSC_EXTERN PetscErrorCode NcOptionsScheme_Private(NcOptionItems, const char[], const char[], NcScheme *);

PETSC_EXTERN PetscErrorCode NcScalesMeasure(Vec, NcScales *);
PETSC_EXTERN PetscErrorCode TSConeSetWatch(TS, const NcWatch *);
PETSC_EXTERN PetscErrorCode TSConeSetWavefront(TS, MPI_Comm);
