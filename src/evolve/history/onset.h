/* NcOnset - the state from which the first cone that is sure to collapse can be had again, for NcEvolutionWeigh(). */
#pragma once

#include <petscvec.h>
#include <nullcone/archive.h>

typedef struct {
  PetscReal  cone;  /* of the state */
  PetscInt   steps; /* of one cell, from there to the cone that is meant */
  PetscInt   size;  /* the last so many entries of the state; 0 if there is none */
  PetscReal *values;
} NcOnset;

PETSC_INTERN PetscErrorCode NcOnsetKeep(NcOnset *, PetscReal cone, PetscInt steps, Vec);
PETSC_INTERN PetscErrorCode NcOnsetRestore(const NcOnset *, Vec);
PETSC_INTERN PetscErrorCode NcOnsetShare(NcOnset *, PetscMPIInt owner, MPI_Comm);
PETSC_INTERN PetscErrorCode NcOnsetArchive(NcOnset *, PetscInt rays, PetscInt nfields, NcArchive *);
PETSC_INTERN PetscErrorCode NcOnsetClear(NcOnset *);
