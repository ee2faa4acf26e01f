/* Starting and ending PETSc with options as people type them. */
#pragma once

#include <nullcone/sys.h>

PETSC_INTERN PetscErrorCode NcInitialize(int argc, char **argv, const char help[]);
PETSC_INTERN PetscErrorCode NcFinalize(void);
PETSC_INTERN void           NcFinalizeQuietly(void);
PETSC_INTERN PetscBool      NcOptionWasTyped(const char name[]);
PETSC_INTERN PetscErrorCode NcCheckUnknownOptions(MPI_Comm);
PETSC_INTERN PetscErrorCode NcWarnUnusedOptions(MPI_Comm);
