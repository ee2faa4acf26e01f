/*
  NcStudy - questions that take many evolutions of one family: convergence, the threshold of collapse, and the scaling near it.

  The ranks form groups, each of which runs one evolution at a time. Every evolution enters a table that all ranks hold, and no question
  runs one twice, so the table is all that a checkpoint needs. Results depend neither on the number of groups, nor on what was asked before.
*/
#pragma once

#include <nullcone/evolve.h>

typedef struct _p_NcStudy *NcStudy;

PETSC_EXTERN PetscClassId NC_STUDY_CLASSID;

typedef struct {
  PetscReal value, error;
} NcEstimate;

#define NC_KEY_SIZE  64 /* of a result, as the summary has it */
#define NC_KEYS_SIZE 512

/* What a study keeps of an evolution. NcEvolutionFindQuantity() gives the numbers of further results, such as those of a model. */
typedef enum {
  NC_MAX_COMPACTNESS,
  NC_MAX_CENTRAL_FIELD,
  NC_CENTRAL_TIME,
  NC_CENTRAL_FIELD,
  NC_OUTER_RADIUS,
  NC_MASS,
  NC_HORIZON_TAU,
  NC_HORIZON_RHO,
  NC_MAX_CURVATURE,
  NC_HORIZON_CELLS,
  NC_INITIAL_MASS,
  NC_OUTER_MASS,
  NC_BLACK_HOLE_MASS, /* where the study needs more than a verdict */
  NC_LIFETIME,
  NC_BONDI_TIME,
  NC_RADIATED_ENERGY,
  NC_TAIL_EXPONENT_CENTRE,
  NC_TAIL_EXPONENT_INFINITY,
  NC_TAIL_COEFFICIENT_CENTRE,
  NC_TAIL_COEFFICIENT_INFINITY,
  NC_FINAL_MASS,
  NC_QUANTITIES = 48 /* that there is room for */
} NcQuantity;

/* What kept a study from the accuracy that it was asked for. */
typedef enum {
  NC_LIMIT_NONE,
  NC_LIMIT_SMOOTHNESS, /* of the data */
  NC_LIMIT_ROUND_OFF,
  NC_LIMIT_WORK,     /* no finer grid is tried */
  NC_LIMIT_INFALL,   /* the end of what may fall into the black hole is out of reach */
  NC_LIMIT_FIT,      /* of a scaling law to its samples */
  NC_LIMIT_LIFETIME, /* likewise, in type I */
  NC_LIMIT_END_TIME, /* a tail or a ringing needs a later one */
  NC_LIMIT_TABLE     /* its rows and digits */
} NcLimit;

typedef struct {
  PetscReal error; /* the largest relative one of the results that must meet the accuracy */
  NcLimit   limit;
  PetscInt  cells;              /* of the finest grid ... */
  PetscReal rtol;               /* ... and its steps */
  char      worst[NC_KEY_SIZE]; /* the result with that error */
} NcAccuracy;

typedef struct {
  PetscReal   amplitude;
  PetscInt    cells;
  NcOutcome   outcome;
  PetscBool   quiet;                      /* the last cone holds too little to collapse later */
  PetscReal   values[NC_QUANTITIES];      /* NaN where the run has none */
  PetscReal   corrections[NC_QUANTITIES]; /* to add before extrapolating: what a maximum gains between the cones; NaN if it cannot be */
  NcBlackHole hole;
  PetscReal   fit_errors[NC_QUANTITIES]; /* that only a longer run lowers, as of the tails */
  PetscBool   zoom;
  PetscReal   question; /* a hash of what the study was asked */
  NcAccuracy  accuracy; /* of a sample in a scan to an accuracy, whose `fit_errors` are then the whole errors */
} NcRun;

PETSC_EXTERN PetscErrorCode NcEvolutionFindQuantity(NcEvolution, const char key[], NcQuantity *);
PETSC_EXTERN void NcRadiationAsQuantities(const NcRadiation *, PetscReal values[NC_QUANTITIES], PetscReal fit_errors[NC_QUANTITIES]);

/* As for an evolution: a study can be archived in a pause. */
typedef PetscErrorCode NcStudyProgressFn(NcStudy, const char stage[], PetscReal fraction, void *ctx);
typedef PetscErrorCode NcStudyPauseFn(NcStudy, void *ctx);

/* Called on all ranks with each run that enters the table. */
typedef PetscErrorCode NcStudyMonitorFn(NcStudy, const NcRun *, void *ctx);

PETSC_EXTERN PetscErrorCode NcStudyCreate(NcEvolution, NcStudy *);
PETSC_EXTERN PetscErrorCode NcStudySetOptionsPrefix(NcStudy, const char[]);
PETSC_EXTERN PetscErrorCode NcStudySetFromOptions(NcStudy);
PETSC_EXTERN PetscErrorCode NcStudySetHooks(NcStudy, NcStudyProgressFn *, NcStudyPauseFn *, void *ctx);
PETSC_EXTERN PetscErrorCode NcStudyMonitorSet(NcStudy, NcStudyMonitorFn *, void *ctx, NcContextDestroyFn *);
PETSC_EXTERN PetscErrorCode NcStudyMonitorCancel(NcStudy);
PETSC_EXTERN PetscErrorCode NcStudySetUp(NcStudy);
PETSC_EXTERN PetscErrorCode NcStudyView(NcStudy, PetscViewer);
PETSC_EXTERN PetscErrorCode NcStudyMeasurePulse(NcStudy, NcPulse *);
PETSC_EXTERN PetscErrorCode NcStudyGetRuns(NcStudy, PetscInt *n, const NcRun *[]);
PETSC_EXTERN PetscErrorCode NcStudyGetEvolution(NcStudy, NcEvolution *);
PETSC_EXTERN PetscErrorCode NcStudyGetWeighingTime(NcStudy, PetscReal *seconds);
PETSC_EXTERN PetscErrorCode NcStudyArchive(NcStudy, NcArchive *);
PETSC_EXTERN PetscErrorCode NcStudyDestroy(NcStudy *);

typedef struct {
  PetscInt  groups;            /* 0 for one a rank, or for a single one if the solver is parallel itself */
  PetscReal bracket[2];        /* of the threshold; both 0 to find one */
  PetscReal rtol;              /* the relative width to narrow it to */
  PetscBool shortcuts;         /* see NcEvolutionSettings */
  PetscReal range[2];          /* of |A - A*| / A* in a scaling study */
  PetscInt  samples;           /* a decade */
  PetscInt  min_horizon_cells; /* a smaller black hole is left out of the fit, with all nearer to the threshold */
  PetscReal accuracy;          /* the relative error wanted in the continuum, on grids of the study's choice; 0 for the family's grid */
  char      parameter[64];     /* that varies, as for NcEvolutionSetParameter(); every "amplitude" in this header is its value */

  /* The results that must meet it, as in "final_mass,central_time". If a run has none of them, those of the manual's table must. */
  char accuracy_of[NC_KEYS_SIZE];
  char threshold_of[NC_KEY_SIZE]; /* the result whose jump NcStudyThreshold() finds; empty, or "outcome", for the threshold of collapse */
} NcStudySettings;

static inline PetscBool NcStudySeeksJump(const NcStudySettings *settings)
{
  return (PetscBool)(settings->threshold_of[0] && strcmp(settings->threshold_of, "outcome") != 0);
}

PETSC_EXTERN PetscErrorCode NcStudyGetSettings(NcStudy, NcStudySettings *);
PETSC_EXTERN PetscErrorCode NcStudySetSettings(NcStudy, const NcStudySettings *);

/* Convergence, on the given grid and with 2 and 4 times the cells. */
#define NC_RESOLUTIONS 3

typedef struct {
  NcRun      runs[NC_RESOLUTIONS];
  PetscReal  expected_order, order;       /* of the scheme, and the median of those observed */
  PetscReal  orders[NC_QUANTITIES];       /* NaN where the differences change sign, vanish or do not exist */
  NcEstimate extrapolated[NC_QUANTITIES]; /* NaN where the runs have no value */
} NcConvergence;

PETSC_EXTERN PetscErrorCode NcStudyConverge(NcStudy, NcConvergence *);
PETSC_EXTERN PetscBool      NcOrderIsNear(PetscReal observed, PetscReal expected);
PETSC_EXTERN NcEstimate     NcExtrapolate(const PetscReal[NC_RESOLUTIONS], PetscReal order);
PETSC_EXTERN NcEstimate     NcBoundError(const PetscReal[NC_RESOLUTIONS], PetscReal contraction);

/* One evolution in the continuum. */
typedef struct {
  NcOutcome   outcome;
  NcEstimate  values[NC_QUANTITIES]; /* NaN where there is none */
  NcAccuracy  accuracy;
  NcQuantity  worst;
  NcBlackHole hole;      /* on the finest grid */
  NcEvolution evolution; /* lent: the run on that grid, with its history and snapshots */
} NcRefinement;

PETSC_EXTERN PetscErrorCode NcStudyRefine(NcStudy, NcRefinement *);

typedef struct {
  PetscReal  amplitude;
  NcRun      below, above;     /* the ends of the bracket: dispersed and collapsed, whichever has the greater value */
  PetscReal  dispersed, holed; /* the nearest amplitudes with a sure outcome; they differ from the ends if those are lost or unresolved */
  PetscReal  error;            /* with an accuracy: of the amplitude, against the continuum. The bracket is that of the finest grid */
  NcAccuracy accuracy;
  PetscReal  jump[2]; /* with `threshold_of`: that result at the lower and the upper end of the bracket. `above` has the greater one */
} NcThreshold;

PETSC_EXTERN PetscErrorCode NcStudyThreshold(NcStudy, NcThreshold *);

PETSC_EXTERN PetscErrorCode NcStudyScan(NcStudy, PetscReal low, PetscReal high, PetscInt samples);

/* Fits of y = intercept + slope x, plus a periodic wiggle if there is a period. */
#define NC_MIN_FIT_SAMPLES 6

typedef struct {
  NcEstimate slope, period;
  PetscReal  intercept;
} NcFit;

PETSC_EXTERN PetscErrorCode NcFitLine(PetscInt n, const PetscReal x[], const PetscReal y[], NcFit *);
PETSC_EXTERN PetscErrorCode NcFitWiggle(PetscInt n, const PetscReal x[], const PetscReal y[], NcFit *);

typedef struct {
  PetscInt   extrema;   /* of the central field */
  NcEstimate period;    /* 0 if there are too few echoes; then the rest means nothing */
  PetscReal  time, ray; /* where they accumulate: the central proper time T* and rho* */
  PetscInt   cone;      /* the index in the history of the extremum nearest to the critical solution */
  PetscReal  time_error, ray_error;
  PetscReal  level; /* that the field swings about there */
} NcEchoes;

PETSC_EXTERN PetscErrorCode NcEchoesMeasure(PetscInt n, const NcRecord history[], NcEchoes *);

/* The samples on one side of the threshold, nearest first: x = ln|A - A*|, and y = ln M above or -ln(max|R|) / 2 below. */
#define NC_MAX_SAMPLES 1024

typedef struct {
  PetscInt  n, left_out;
  PetscReal amplitudes[NC_MAX_SAMPLES];           /* those left out, then the n that are fitted */
  PetscReal x[NC_MAX_SAMPLES], y[NC_MAX_SAMPLES]; /* of the latter */
  NcFit     fit;
} NcScalingLaw;

typedef struct {
  NcThreshold     threshold;
  NcScalingLaw    mass, curvature; /* the curvature, and all that follows, with zoom alone */
  NcEchoes        echoes;
  PetscInt        nrecords;
  const NcRecord *records;  /* of the run that echoes; lent until the study is used again */
  NcAccuracy      accuracy; /* if the study has one */
  /* In type I the mass does not fall to zero. Then only the threshold, the accuracy and the following are there. */
  PetscBool    type_one;
  NcEstimate   gap;             /* the mass of the black holes next to the threshold */
  NcEstimate   lump;            /* that of the critical solution itself; NaN unless the matter radiates to infinity */
  NcScalingLaw lifetime;        /* y is the central time at the horizon */
  NcEstimate   charge_exponent; /* in type II with zoom; 0 if the holes have no charge, or the samples no period */
} NcScaling;

PETSC_EXTERN PetscErrorCode NcStudyCheckScaling(NcStudy);
PETSC_EXTERN PetscErrorCode NcStudyScaling(NcStudy, NcScaling *);

/* A cone of a zoomed run, where it is nearest to the critical solution and the central field has an extremum. */
typedef struct {
  PetscInt  n;
  NcPoint  *u;                   /* free it with PetscFree() */
  PetscReal time_left;           /* T* - T */
  PetscReal echo_period;         /* as measured in this run */
  PetscReal accumulation_radius; /* r of the ray rho* */
  PetscReal level;               /* that the central field swings about */
} NcCriticalCone;

PETSC_EXTERN PetscErrorCode NcFindCriticalCone(NcEvolution, NcCriticalCone *);
