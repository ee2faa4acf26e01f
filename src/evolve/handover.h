/* NcHandover - the state from which the first cone that is sure to collapse can be had again, for NcEvolutionWeigh(). */
#pragma once

#include <petscvec.h>
#include <nullcone/archive.h>

typedef struct {
  PetscReal  cone;  /* of the state */
  PetscInt   steps; /* of one cell, from there to the cone that is meant */
  PetscInt   size;  /* the last so many entries of the state; 0 if there is none */
  PetscReal *values;
} NcHandover;

PETSC_INTERN PetscErrorCode NcHandoverKeep(NcHandover *, PetscReal cone, PetscInt steps, Vec);
PETSC_INTERN PetscErrorCode NcHandoverRestore(const NcHandover *, Vec);
PETSC_INTERN PetscErrorCode NcHandoverShare(NcHandover *, PetscMPIInt owner, MPI_Comm);
PETSC_INTERN PetscErrorCode NcHandoverArchive(NcHandover *, PetscInt rays, PetscInt nfields, NcArchive *);
PETSC_INTERN PetscErrorCode NcHandoverClear(NcHandover *);
