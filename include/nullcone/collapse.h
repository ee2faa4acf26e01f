/*
  Initial data, the grid, the operators and time steppers on it, and the horizon.

  A state is a sequential DMDA vector with the model's fields, r first, for each ingoing ray; for the scalar field these
  are NcPoints. On cone k, at tau = k Delta, the centre lies on ray k. The entries before it are dead: nothing reads them.
*/
#pragma once

#include <petscdmda.h>
#include <petscts.h>
#include <nullcone/model.h>

PETSC_EXTERN PetscErrorCode NcCollapseInitializePackage(void);

/* NcRays - rays that are spaced unevenly in rho, but evenly in a label that also runs from 0 to L. NULL stands for even ones. */
typedef struct _n_NcRays *NcRays;

PETSC_EXTERN PetscErrorCode NcRaysCreate(PetscInt pieces, const PetscReal points[], NcRays *);
PETSC_EXTERN PetscErrorCode NcRaysDestroy(NcRays *);
PETSC_EXTERN PetscReal      NcRaysRho(NcRays, PetscReal label);
PETSC_EXTERN PetscReal      NcRaysSlope(NcRays, PetscReal label);
PETSC_EXTERN PetscReal      NcRaysLabel(NcRays, PetscReal rho);

/* NcProfile - a family of initial data, phi(rho) = amplitude * shape(rho). Copies of a profile share its table and its formula. */
#define NC_PROFILE_GAUSSIAN "gaussian"
#define NC_PROFILE_TANH     "tanh"
#define NC_PROFILE_FILE     "file"
#define NC_PROFILE_FORMULA  "formula"

typedef struct _n_NcSpline  *NcSpline;
typedef struct _n_NcFormula *NcFormula;

typedef enum {
  NC_SURFACE_CONE,
  NC_SURFACE_SLICE /* the shape is then that at t = 0, and its rho is twice the radius */
} NcSurface;

typedef enum {
  NC_RADIUS_AREAL,
  NC_RADIUS_ISOTROPIC
} NcRadius;

/* What data on a slice have beside the field. Each pair is for its real and its imaginary part. Zeros stand for a field at rest. */
typedef struct {
  NcRadius                radius;
  const struct NcProfile *velocity[2]; /* lent, or NULL: its rate in the proper time of an observer at rest; shared as with `next` */
  PetscBool               ingoing[2];  /* adds the velocity that sends all of a weak wave inward */
} NcSliceSettings;

typedef struct NcProfile {
  char      type[64];
  PetscReal amplitude, center, width;
  NcSpline  table;   /* of phi over r, for NC_PROFILE_FILE */
  NcFormula formula; /* for NC_PROFILE_FORMULA, with the values of its further names */
  PetscReal parameters[NC_MAX_PROFILE_PARAMETERS];
  void     *ctx; /* for a registered shape; if it is NULL, the shape finds the one that it was registered with */
  /* lent: the next function of a model that takes several, or NULL for zero; it shares the amplitude and the parameters */
  const struct NcProfile *next;
  PetscReal               wavenumber; /* k: the first two functions, as a complex one, are multiplied by exp(i k r) */
  NcSurface               surface;
  NcSliceSettings         slice;
} NcProfile;

typedef PetscReal NcProfileShape(const NcProfile *, PetscReal rho);

#define NC_PROFILE_DEFAULT ((NcProfile){.type = NC_PROFILE_GAUSSIAN, .amplitude = 0.01, .center = 75, .width = 1})

PETSC_EXTERN PetscErrorCode NcProfileRegister(const char[], NcProfileShape *);
PETSC_EXTERN PetscErrorCode NcProfileRegisterWithContext(const char[], NcProfileShape *, void *ctx);
PETSC_EXTERN PetscErrorCode NcProfileSetFromOptions(MPI_Comm, NcProfile *);
PETSC_EXTERN PetscErrorCode NcProfileSetFromPrefixedOptions(MPI_Comm, const char prefix[], NcProfile *);
PETSC_EXTERN PetscErrorCode NcProfileCreateTable(NcProfile *, PetscInt n, const PetscReal r[], const PetscReal phi[]);
PETSC_EXTERN PetscErrorCode NcProfileFitTable(NcProfile *, PetscInt n, const PetscReal r[], const PetscReal phi[],
                                              const PetscReal rounding[], PetscReal vacuum);
PETSC_EXTERN PetscErrorCode NcProfileDestroyTable(NcProfile *);
PETSC_EXTERN PetscErrorCode NcProfileCreateFormula(NcProfile *, const char text[], const char parameters[], PetscReal factor);
PETSC_EXTERN PetscErrorCode NcProfileDestroyFormula(NcProfile *);
PETSC_EXTERN PetscBool      NcProfileIsLinear(const NcProfile *);
PETSC_EXTERN PetscErrorCode NcProfileComputeCone(const NcProfile *, PetscReal spacing, Vec);
PETSC_EXTERN PetscErrorCode NcProfileComputeModelCone(const NcProfile *, const NcModel *, NcRays, PetscReal spacing, PetscInt order, Vec);

/* What the initial cone shows of the pulse. Its energy is the weak-field one, the integral of (Phi - phi)^2 dr. */
typedef struct {
  PetscBool empty;       /* the field is constant */
  PetscReal cells;       /* across the pulse: 2 width / Delta for a Gaussian */
  PetscReal at_edge;     /* the energy density at the outer edge, as a share of its peak */
  PetscReal not_bounced; /* the share of the energy on rays that reach the centre after the last cone */
} NcPulse;

PETSC_EXTERN PetscErrorCode NcPulseMeasure(Vec, PetscInt last_cone, NcPulse *);

/* Where the mass of data on a slice is. What has no value is NaN. */
typedef struct {
  PetscReal mass, charge; /* of the whole slice */
  PetscReal within;       /* the mass inside the last ray ... */
  PetscReal escaped;      /* ... and how much of it crosses that ray before the first cone */
  PetscReal table_end;    /* the radius at which a table ends, or infinity ... */
  PetscReal continued;    /* ... and the mass that its continuation adds */
  PetscBool rough_centre; /* the data are not smooth there */
} NcSliceAccount;

/* The feature of the data that a grid resolves worst. */
typedef struct {
  PetscReal cells; /* across it, as for a pulse; infinite if the data are level */
  PetscReal rho;
} NcDetail;

/* NcGrid - the fine grid, and the coarse one within it. */
#define NC_MIN_CELLS 16
#define NC_MAX_CELLS (1 << 24)

typedef struct {
  PetscInt  cells, coarsening, interpolation_order;
  PetscReal length, buffer;
} NcGrid;

#define NC_GRID_DEFAULT ((NcGrid){16384, 8, 5, 80, 0.625})

PETSC_EXTERN PetscErrorCode NcGridSetFromOptions(MPI_Comm, NcGrid *);
PETSC_EXTERN PetscErrorCode NcGridSetFromPrefixedOptions(MPI_Comm, const char prefix[], NcGrid *);
PETSC_EXTERN PetscErrorCode NcGridCheckStencil(MPI_Comm, const NcGrid *, PetscBool coarse, PetscInt cells);
PETSC_EXTERN PetscErrorCode NcGridCheck(MPI_Comm, const NcGrid *, PetscBool coarse, PetscBool interpolation);
PETSC_EXTERN PetscInt       NcGridLastCone(const NcGrid *);
PETSC_EXTERN PetscErrorCode NcRaysCreateForEnd(const NcGrid *, NcRays *);
PETSC_EXTERN PetscErrorCode NcGridCreateDM(const NcGrid *, PetscBool coarse, DM *);
PETSC_EXTERN PetscErrorCode NcGridCreateModelDM(const NcGrid *, PetscBool coarse, const NcModel *, DM *);
PETSC_EXTERN PetscErrorCode DMConeGetModel(DM, NcModel *);

static inline PetscReal NcGridSpacing(const NcGrid *grid)
{
  return grid->length / (PetscReal)grid->cells;
}

static inline PetscInt NcConeAtTime(PetscReal tau, PetscReal spacing)
{
  return (PetscInt)PetscFloorReal(tau / spacing + 0.5);
}

/* Shell operators. Each acts on the cone that was last set. The step and the sweep are nonlinear, and offer MatMult() alone. */
PETSC_EXTERN PetscErrorCode NcStepCreate(DM, NcScheme, const NcKernel *, Mat *);
PETSC_EXTERN PetscErrorCode NcStepSetBlock(Mat, PetscInt cone, PetscInt steps, NcCone[]);
PETSC_EXTERN PetscErrorCode NcStepApplyInPlace(Mat, NcPoint[], const NcStream *);
PETSC_EXTERN PetscErrorCode NcStepEndsRun(Mat, PetscReal compactness, PetscBool *);

PETSC_EXTERN PetscErrorCode NcSweepCreate(DM, Mat *);
PETSC_EXTERN PetscErrorCode NcSweepCreateOfOrder(DM, PetscInt order, const NcKernel *, Mat *);
PETSC_EXTERN PetscErrorCode NcSweepSetCone(Mat, PetscInt);
PETSC_EXTERN PetscErrorCode NcSweepGetCone(Mat, NcCone *);
PETSC_EXTERN PetscErrorCode NcSweepGetLine(Mat, const NcLine **);

PETSC_EXTERN PetscErrorCode NcTransferCreate(const NcGrid *, PetscInt nfields, const NcKernel *, Mat *restriction, Mat *interpolation);
PETSC_EXTERN PetscErrorCode NcRestrictionCreate(const NcGrid *, Mat *);
PETSC_EXTERN PetscErrorCode NcInterpolationCreate(const NcGrid *, const NcKernel *, Mat *);
PETSC_EXTERN PetscErrorCode NcTransferSetCone(Mat, PetscInt coarse_cone);

/* The TS types: the paper's two, which step a block of cones at a time, and the adaptive one. scheme.h has the rest. */
#define TSCONELWR   "lwr"
#define TSCONEEULER "coneeuler"
#define TSCONERK    "conerk"

PETSC_EXTERN PetscErrorCode TSConeSetKernel(TS, const NcKernel *);
PETSC_EXTERN PetscErrorCode TSConeSetMeasurements(TS, NcCone[], PetscReal compactness);
PETSC_EXTERN PetscErrorCode TSConeSetStops(TS, PetscInt n, const PetscInt cones[]);

/* A cone that breaks down with its trap below this is not resolved, and no black hole. A model may have a value of its own. */
#define NC_COLLAPSE_COMPACTNESS 0.6

/* Adaptive steps end when the trap reaches this. Much closer to 1, tau runs out of digits. */
#define NC_HORIZON_COMPACTNESS (1 - 1e-5)

/* A black hole whose approach breaks down below this has no mass to report. */
#define NC_SETTLED_COMPACTNESS (1 - 1e-3)

/* A black hole with fewer cells inside its horizon is too small for the grid. */
#define NC_MIN_HORIZON_CELLS 16

/* A cone in the history of an evolution. */
typedef struct {
  NcCone    cone;
  PetscReal tau, spacing; /* between uneven rays, the mean spacing out to the peak */
  PetscReal time;         /* central proper time */
} NcRecord;

typedef struct {
  PetscReal mass, tau, rho;
  PetscReal cells;   /* between the centre and the horizon */
  PetscBool crossed; /* interpolated to the compactness asked for, rather than taken on the last sound cone */
} NcHorizon;

PETSC_EXTERN NcEnding       NcConeEnding(const NcCone *, PetscReal compactness);
PETSC_EXTERN PetscBool      NcConeEndsRun(const NcCone *, PetscReal compactness);
PETSC_EXTERN NcHorizon      NcHorizonLocate(const NcRecord *before, const NcRecord *last, PetscReal compactness);
PETSC_EXTERN PetscErrorCode NcHorizonMeasureOverflow(PetscInt n, const NcPoint[], NcCone *);
PETSC_EXTERN PetscErrorCode NcModelMeasureOverflow(const NcModel *, PetscInt n, const PetscReal[], NcCone *);

/* NcZoom - the part of a cone that a collapse can still depend on. */
#define NC_ZOOM_LONG_LEG (1. / 8)

typedef struct {
  PetscReal edge;  /* the outermost ray to keep, in cells from the centre */
  PetscReal leg;   /* the share of the kept cone to use up before the next choice */
  PetscBool lossy; /* the rays outside the edge bring radiation in */
} NcZoom;

PETSC_EXTERN PetscBool      NcConeIsQuiet(PetscInt n, const NcPoint[]);
PETSC_EXTERN PetscBool      NcConeHasSafeEdge(const NcCone *);
PETSC_EXTERN PetscErrorCode NcZoomChoose(PetscInt n, const NcPoint[], const NcCone *, NcZoom *);
PETSC_EXTERN void           NcZoomResample(PetscInt n, const NcPoint u[], PetscReal edge, PetscInt m, NcPoint v[]);
