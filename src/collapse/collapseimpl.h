#pragma once

#include <nullcone/collapse.h>

PETSC_INTERN PetscLogEvent     NC_Step, NC_Sweep;
PETSC_INTERN PetscFunctionList NcProfileList;

PETSC_INTERN PetscErrorCode NcProfileRegisterAll(void);
PETSC_INTERN PetscErrorCode TSCreate_ConeLWR(TS);
PETSC_INTERN PetscErrorCode TSCreate_ConeEuler(TS);

PETSC_INTERN PetscErrorCode NcSplineCreate(PetscInt, const PetscReal[], const PetscReal[], NcSpline *);
PETSC_INTERN PetscReal      NcSplineEvaluate(NcSpline, PetscReal);
PETSC_INTERN PetscErrorCode NcSplineDestroy(NcSpline *);

typedef PetscErrorCode      NcMultFn(Mat, Vec, Vec);
typedef PetscErrorCode      NcDestroyFn(Mat);
PETSC_INTERN PetscErrorCode NcShellCreate(const char name[], PetscInt rows, PetscInt columns, void *ctx, NcMultFn *, NcDestroyFn *, Mat *);
PETSC_INTERN PetscErrorCode NcShellDestroyContext(Mat);
PETSC_INTERN PetscErrorCode NcConeCopy(PetscInt cone, Vec from, Vec to);
PETSC_INTERN PetscErrorCode NcDMGetRays(DM, PetscInt *);
