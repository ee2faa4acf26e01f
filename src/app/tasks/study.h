/* What the tasks of many evolutions share: the hooks of the study, and its part of the report. */
#pragma once

#include "app/app.h"

/* study.c */
PETSC_INTERN PetscErrorCode NcAppStudySetUp(NcApp *);
PETSC_INTERN PetscErrorCode NcAppStudyArchive(NcApp *, NcArchive *);
PETSC_INTERN PetscErrorCode NcAppStudyWarnOfPulse(NcApp *);
PETSC_INTERN PetscErrorCode NcAppStudyWarnAtThreshold(NcApp *, const NcThreshold *);
PETSC_INTERN PetscErrorCode NcAppStudyWarnOfPulseAt(NcApp *, PetscReal value, PetscBool after_work);
PETSC_INTERN const char    *NcAppStudyParameter(const NcApp *);
PETSC_INTERN PetscErrorCode NcAppStudyReportRuns(NcApp *);
PETSC_INTERN PetscErrorCode NcAppShowProgress(const char stage[], PetscReal fraction, void *app);

/* threshold.c */
PETSC_INTERN PetscErrorCode NcAppReportThreshold(NcApp *, const NcThreshold *);
