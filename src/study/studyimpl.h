#pragma once

#include <nullcone/study.h>

struct _n_NcStudy {
  MPI_Comm            comm;
  NcEvolution         family; /* lent: the settings that every evolution starts from */
  NcEvolutionSettings base;   /* a copy of them */
  NcStudySettings     settings;
  NcStudyProgressFn  *progress;
  NcStudyPauseFn     *pause;
  void               *hook_ctx;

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

/* basic.c */
PETSC_INTERN PetscErrorCode NcStudyPrepare(NcStudy, PetscInt cells, PetscBool shortcuts);
PETSC_INTERN void           NcStudyBeginStage(NcStudy, const char name[], PetscReal share);

/* runs.c */
PETSC_INTERN const NcRun   *NcStudyFind(NcStudy, PetscReal amplitude);
PETSC_INTERN PetscErrorCode NcStudyEvolve(NcStudy, PetscInt n, const PetscReal amplitudes[], PetscReal from, PetscReal to);
PETSC_INTERN PetscErrorCode NcStudyReplay(NcStudy, PetscReal amplitude);

/* threshold.c */
PETSC_INTERN PetscErrorCode NcStudyBisect(NcStudy, PetscReal rtol, NcThreshold *);
PETSC_INTERN PetscErrorCode NcStudyCheckMonotone(NcStudy);
