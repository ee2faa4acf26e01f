#pragma once

#include <nullcone/sys.h>
#include <petscvec.h>

PETSC_INTERN PetscErrorCode NcRangeZero(NcRange, Vec);
PETSC_INTERN PetscErrorCode NcRangeCopy(NcRange, Vec from, Vec to);
PETSC_INTERN PetscErrorCode NcRangeAddDifference(NcRange, Vec sum, Vec plus, Vec minus);
PETSC_INTERN PetscErrorCode NcRangeIsFinite(NcRange, Vec, PetscBool *);
PETSC_INTERN PetscErrorCode NcRangeBroadcast(NcRange, Vec, PetscMPIInt root, MPI_Comm);
