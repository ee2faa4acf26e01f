/* Each file of this folder uses only those that are listed before it here. */
#pragma once

#include <petsc/private/petscimpl.h>
#include <nullcone/study.h>
#include "collapse/density.h"
#include "sys/monitors.h"

#define NC_LEVELS              7
#define NC_NOISE               1e-9  /* a relative error that round-off may well explain */
#define NC_THRESHOLD_ROUND_OFF 1e-13 /* closer to the threshold than this, relatively, it decides the outcome */

/* The grids of a study to a given accuracy. */
typedef struct {
  NcDensity density;
  NcLayout  layout;
  PetscInt  level, fits;
  PetscBool misfit; /* the latest runs that were looked at were too rough for the rays */
  PetscBool jumps;  /* so much so that a field jumps, as where the data have a kink */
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
  NcRun   *runs;
};

/* setup.c; estimate.c is all public */
PETSC_INTERN PetscErrorCode NcStudyReset(NcStudy);
PETSC_INTERN PetscErrorCode NcStudyAdopt(NcStudy, const NcEvolutionSettings *);
PETSC_INTERN PetscErrorCode NcStudyPrepare(NcStudy, PetscInt cells, PetscBool shortcuts);
PETSC_INTERN void           NcStudyBeginStage(NcStudy, const char name[], PetscReal share);
PETSC_INTERN void           NcStudyBeginOpenStage(NcStudy, const char name[]);

/* runs.c */
PETSC_INTERN const NcRun   *NcStudyFind(NcStudy, PetscReal amplitude);
PETSC_INTERN PetscErrorCode NcStudyEvolve(NcStudy, PetscInt n, const PetscReal amplitudes[], PetscReal from, PetscReal to);
PETSC_INTERN PetscErrorCode NcStudyReplay(NcStudy, PetscReal amplitude);
PETSC_INTERN PetscErrorCode NcStudyEnterReplay(NcStudy, NcRun *);

/* echo.c */
PETSC_INTERN PetscErrorCode NcModelMeasureEchoes(const NcModel *, PetscInt n, const NcRecord history[], NcEchoes *);

/* estimate.c */
PETSC_INTERN PetscReal NcOvershoot(const NcRun *, PetscInt quantity);

/* ladder.c */
PETSC_INTERN PetscErrorCode NcLadderReset(NcLadder *);
PETSC_INTERN PetscErrorCode NcStudyBeginLadder(NcStudy);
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
