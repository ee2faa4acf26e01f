/* Two questions whose answer is a spectrum. Both need SLEPc, and raise NC_ERR_INPUT without it. Every rank gets the whole result. */
#pragma once

#include <nullcone/study.h>

#define NC_MAX_SPECTRUM 32 /* values that a result has room for */

typedef PetscErrorCode NcSpectraProgressFn(const char stage[], PetscReal fraction, void *ctx);

PETSC_EXTERN PetscErrorCode NcSpectraCheckAvailable(MPI_Comm);

/* The critical solution, as a fixed point of the map over half an echo period, and the modes of that map. */
typedef struct {
  PetscInt             cells; /* of the finest grid */
  NcSpectraProgressFn *progress;
  void                *ctx;
  PetscReal            accuracy;    /* the relative error wanted, by adaptive steps on as many cells as that takes; or 0 */
  const char          *accuracy_of; /* lent, or NULL: as in NcStudySettings */
} NcModeSettings;

#define NC_MODE_DEFAULT ((NcModeSettings){4096, NULL, NULL, 0, NULL})

typedef enum {
  NC_MODE_GROWING,    /* grows, and is no change of gauge */
  NC_MODE_TIME_SHIFT, /* moves the accumulation time: rate 1 */
  NC_MODE_PHASE,      /* moves along the echo: rate 0 */
  NC_MODE_CONSTANT,   /* adds a constant to phi: rate 0 */
  NC_MODE_DECAYING,
  NC_MODE_NAMED = NC_MODE_DECAYING /* this many kinds have exactly one mode each */
} NcModeKind;

PETSC_EXTERN const char *const NcModeKinds[];

typedef struct {
  NcModeKind kind;
  PetscReal  real, imaginary; /* the factor by which half a period multiplies the mode */
  PetscReal  rate;            /* of growth, per e-folding of scale */
  PetscReal  gauge_distance;  /* the sine of the angle between the eigenvector and the nearest generator of a gauge mode */
} NcMultiplier;

typedef struct {
  PetscInt     cells, newton_iterations, evolutions;
  PetscReal    residual; /* the root mean square of M(Phi) - Phi */
  PetscReal    echo_period, rates[NC_MODE_NAMED];
  PetscInt     count;
  NcMultiplier spectrum[NC_MAX_SPECTRUM];
  PetscReal    imaginary_rate; /* of the slowest imaginary mode that decays, for a complex field */
} NcModeLevel;

typedef struct {
  NcEstimate  echo_period, rates[NC_MODE_NAMED]; /* in the continuum limit; NaN for a mode that the model lacks */
  NcModeLevel levels[NC_RESOLUTIONS];            /* coarsest first */
  PetscReal   time_left;                         /* from the cone below to the accumulation point */
  PetscInt    n;                                 /* evenly spaced radii from 0 to 1, on the finest grid */
  PetscReal  *r, *phi, *Phi, *compactness;
  PetscReal  *shapes[NC_MODE_NAMED];           /* the change of Phi in each mode, scaled to a peak of 1 */
  NcAccuracy  accuracy;                        /* if the settings have one */
  NcEstimate  imaginary_rate, charge_exponent; /* NaN unless the field is complex */
} NcMode;

PETSC_EXTERN PetscErrorCode NcModeSetFromOptions(MPI_Comm, NcModeSettings *);
PETSC_EXTERN PetscErrorCode NcModeSetUp(MPI_Comm);
PETSC_EXTERN PetscErrorCode NcModeCheckModel(NcEvolution);
PETSC_EXTERN PetscErrorCode NcModeSolve(NcEvolution, const NcModeSettings *, NcMode *);
PETSC_EXTERN PetscErrorCode NcModeDestroy(NcMode *);

/*
  The error propagation operator E of an evolution's Parareal iteration, linearised about the serial solution. The norm of an error is the
  2-norm, over the ends of all slices and their live rays, of the error of Phi and the relative error of r[j] - r[j - 1].
*/
typedef struct {
  PetscInt             iterations; /* the highest power of E to look at */
  NcSpectraProgressFn *progress;
  void                *ctx;
} NcContractionSettings;

#define NC_CONTRACTION_DEFAULT ((NcContractionSettings){4, NULL, NULL})

typedef struct {
  NcEstimate bound;      /* the norm of E^k, which no error can exceed after k iterations */
  PetscReal  worst_mode; /* what is left of the leading right singular vector of E */
  PetscReal  defect;     /* what is left of the coarse prediction's error: the relative 2-norm in r at the final time */
} NcContractionRow;

typedef struct {
  PetscInt         count;
  NcEstimate       singular_values[NC_MAX_SPECTRUM]; /* the error is the residual of the triplet */
  PetscInt         iterations;                       /* fewer than the slices, since E^slices = 0 */
  NcContractionRow rows[NC_MAX_SPECTRUM + 1];        /* for k = 0 to iterations */
  PetscInt         slices, rays;
  PetscReal       *r, *Phi; /* the worst mode, of norm 1: a row for the end of each slice, and a column for each ray */
} NcContraction;

PETSC_EXTERN PetscErrorCode NcContractionSetFromOptions(MPI_Comm, NcContractionSettings *);
PETSC_EXTERN PetscErrorCode NcContractionSetUp(NcEvolution);
PETSC_EXTERN PetscErrorCode NcContractionSolve(NcEvolution, const NcContractionSettings *, NcContraction *);
PETSC_EXTERN PetscErrorCode NcContractionDestroy(NcContraction *);
