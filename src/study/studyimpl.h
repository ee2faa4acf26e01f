/* Each file of this folder uses only those that are listed before it here. */
#pragma once

#include <petsc/private/petscimpl.h>
#include <nullcone/study.h>
#include "sys/monitors.h"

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
  NcEvolution  evolution; /* of this rank's group */
  PetscInt     cells;     /* its present grid */

  const char *stage;
  PetscReal   done, stage_begin, stage_share; /* of the whole study */
  PetscReal   round_begin, round_share;       /* of the stage */

  PetscInt nruns, capacity;
  NcRun   *runs;
};

/* setup.c */
PETSC_INTERN PetscErrorCode NcStudyReset(NcStudy);
PETSC_INTERN PetscErrorCode NcStudyPrepare(NcStudy, PetscInt cells, PetscBool shortcuts);
PETSC_INTERN void           NcStudyBeginStage(NcStudy, const char name[], PetscReal share);

/* runs.c */
PETSC_INTERN const NcRun   *NcStudyFind(NcStudy, PetscReal amplitude);
PETSC_INTERN PetscErrorCode NcStudyEvolve(NcStudy, PetscInt n, const PetscReal amplitudes[], PetscReal from, PetscReal to);
PETSC_INTERN PetscErrorCode NcStudyReplay(NcStudy, PetscReal amplitude);

/* threshold.c */
PETSC_INTERN PetscErrorCode NcStudyBisect(NcStudy, PetscReal rtol, NcThreshold *);
PETSC_INTERN PetscErrorCode NcStudyCheckMonotone(NcStudy);
