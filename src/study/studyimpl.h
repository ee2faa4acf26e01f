/* Each file of this folder uses only those that are listed before it here. */
#pragma once

#include <petsc/private/petscimpl.h>
#include <nullcone/study.h>
#include "collapse/rays/density.h"
#include "sys/monitors.h"

#define NC_GAP_RTOL            1e-7  /* of a threshold that tells type I from type II */
#define NC_LAST_RAY            1e-11 /* the share by which the last ray may differ from infinity */
#define NC_LEVELS              7
#define NC_NOISE               1e-9  /* a relative error that round-off may well explain */
#define NC_THRESHOLD_ROUND_OFF 1e-13 /* closer to the threshold than this, relatively, it decides the outcome */

/* The grids of a study to a given accuracy. */
typedef struct {
  NcDensity density;
  NcLayout  layout;
  PetscInt  level, fits;
  PetscBool searches; /* its runs take shortcuts */
  PetscBool misfit;   /* the latest runs that were looked at were too rough for the rays */
  PetscBool jumps;    /* so much so that a field jumps, as where the data have a kink */
} NcLadder;

struct _p_NcStudy {
  PETSCHEADER(int);
  MPI_Comm            comm;
  NcEvolution         family; /* the settings that every evolution starts from */
  NcEvolutionSettings base;   /* a copy of them */
  NcStudySettings     settings;
  NcStudyProgressFn  *progress;
  NcStudyPauseFn     *pause;
  void               *hook_ctx;
  NcMonitors          monitors;

  /* from NcStudySetUp() */
  PetscSubcomm groups;
  MPI_Comm     meeting;   /* of this rank's group, after each evolution */
  NcEvolution  evolution; /* of this rank's group */
  PetscInt     cells;     /* its present grid */
  PetscBool    zoom;      /* on it */
  PetscReal    start;     /* the family's own value of the parameter */
  PetscReal    side;      /* of the threshold that collapses: 1 or -1 */
  PetscReal    noise;     /* of the threshold there, relatively */
  PetscBool    weighs;    /* its black holes */
  PetscReal    weighing_seconds;
  NcLadder     ladder;

  const char *stage;
  PetscReal   done, stage_begin, stage_share; /* of the whole study */
  PetscReal   round_begin, round_share;       /* of the stage */

  PetscInt nruns, capacity;
  PetscInt unmarked; /* so many are from an archive that does not say whether they zoomed, since all runs of its study were alike */
  NcRun   *runs;
};

/* Whether a run has reached its end or a horizon, on a grid that could follow it. */
static inline PetscBool NcRunIsResolved(const NcRun *run)
{
  return (PetscBool)(run->outcome != NC_UNRESOLVED && run->outcome != NC_LOST);
}

static inline PetscBool NcStudyIsOnGrid(NcStudy study, const NcRun *run)
{
  return (PetscBool)(run->cells == study->cells && (run->zoom == study->zoom || run < study->runs + study->unmarked));
}

/* Whether a run to infinity takes it from there, or from late times. */
static inline PetscBool NcQuantityIsFar(PetscInt q)
{
  return (PetscBool)(q == NC_INITIAL_MASS || q == NC_OUTER_MASS || q >= NC_BONDI_TIME);
}

static inline PetscBool NcQuantityIsTail(PetscInt q)
{
  return (PetscBool)(q >= NC_TAIL_EXPONENT_CENTRE);
}

/* setup.c; estimate.c is all public */
PETSC_INTERN PetscErrorCode NcStudyReset(NcStudy);
PETSC_INTERN PetscErrorCode NcStudyAdopt(NcStudy, const NcEvolutionSettings *);
PETSC_INTERN PetscErrorCode NcStudyPrepare(NcStudy, PetscInt cells, PetscBool shortcuts);
PETSC_INTERN void           NcStudyAllowTime(NcStudy);
PETSC_INTERN void           NcStudyBeginStage(NcStudy, const char name[], PetscReal share);
PETSC_INTERN void           NcStudyBeginOpenStage(NcStudy, const char name[]);

/* runs.c */
PETSC_INTERN const NcRun   *NcStudyFind(NcStudy, PetscReal amplitude);
PETSC_INTERN PetscErrorCode NcStudyEvolve(NcStudy, PetscInt n, const PetscReal amplitudes[], PetscReal from, PetscReal to);
PETSC_INTERN PetscErrorCode NcStudyReplay(NcStudy, PetscReal amplitude);
PETSC_INTERN PetscErrorCode NcStudyEnterReplay(NcStudy, NcRun *);

/* echo.c */
PETSC_INTERN PetscErrorCode NcModelMeasureEchoes(const NcModel *, PetscInt n, const NcRecord history[], NcEchoes *);

/* fit.c */
PETSC_INTERN PetscErrorCode NcFitWigglePairs(PetscInt n, const PetscReal x[], const PetscReal y[], PetscReal period, NcFit *);

/* estimate.c */
PETSC_INTERN void      NcWiden(NcEstimate *, NcEstimate other);
PETSC_INTERN PetscReal NcOvershoot(const NcRun *, PetscInt quantity);

/* ladder.c */
PETSC_INTERN PetscErrorCode NcLadderReset(NcLadder *);
PETSC_INTERN PetscErrorCode NcStudyBeginLadder(NcStudy, PetscBool searches);
PETSC_INTERN PetscBool      NcStudyHasLevel(NcStudy, PetscInt level);
PETSC_INTERN PetscErrorCode NcStudyPrepareLevel(NcStudy, NcEvolutionSettings, PetscInt level);
PETSC_INTERN PetscErrorCode NcStudyFitRays(NcStudy, PetscInt n, const PetscReal amplitudes[], PetscBool *changed);
PETSC_INTERN PetscBool      NcStudyJudgeLevel(NcStudy, PetscReal error, PetscReal contraction, NcAccuracy *);

/* bisect.c */
PETSC_INTERN PetscErrorCode NcStudyNarrow(NcStudy, PetscReal guess, PetscReal reach, PetscReal rtol, NcThreshold *);
PETSC_INTERN PetscErrorCode NcStudyConclude(NcStudy, NcThreshold *);
PETSC_INTERN PetscErrorCode NcStudyBisect(NcStudy, PetscReal rtol, NcThreshold *);
PETSC_INTERN PetscErrorCode NcStudyCheckMonotone(NcStudy);

/* threshold.c */
PETSC_INTERN NcEstimate NcThresholdEstimate(const PetscReal amplitudes[NC_RESOLUTIONS], const NcThreshold *finest, PetscReal *contraction);
PETSC_INTERN PetscErrorCode NcStudyFitRaysToThreshold(NcStudy, PetscReal width, NcEvolutionSettings *, NcThreshold *);

/* samples.c */
PETSC_INTERN PetscInt       NcCountSamples(const NcStudySettings *);
PETSC_INTERN PetscErrorCode NcStudySample(NcStudy, const NcStudySettings *, PetscReal critical, PetscReal side, PetscReal amplitudes[]);

/* lifetime.c; then scaling.c, and the other public files */
PETSC_INTERN PetscErrorCode NcStudyHasGap(NcStudy, const NcThreshold *, PetscBool *);
PETSC_INTERN PetscErrorCode NcStudyMeasureLifetimes(NcStudy, NcScaling *);
