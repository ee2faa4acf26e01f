/*
  NcArchive - the state of a computation as a flat array of reals, for checkpoints.

  The same calls, in the same order, save a state and load it, so one function serves for both. Start from {0} to save, and free `data`
  with PetscFree(); give `data`, `capacity` and `loading` to load. Reading past the end raises NC_ERR_INPUT.
*/
#pragma once

#include <nullcone/sys.h>

typedef struct {
  PetscReal              *data;
  size_t                  capacity, position;
  PetscBool               loading;
  struct NcArchiveStream *stream; /* see NcArchiveBeginStream() */
} NcArchive;

PETSC_EXTERN PetscErrorCode NcArchiveBeginStream(MPI_Comm, const PetscReal data[], size_t size, NcArchive *);
PETSC_EXTERN PetscErrorCode NcArchiveEndStream(NcArchive *);
PETSC_EXTERN PetscErrorCode NcArchiveSkip(NcArchive *, size_t n);
PETSC_EXTERN PetscErrorCode NcArchiveVersion(NcArchive *, PetscInt *version);
PETSC_EXTERN PetscErrorCode NcArchiveReals(NcArchive *, PetscInt n, PetscReal[]);
PETSC_EXTERN PetscErrorCode NcArchiveInt(NcArchive *, PetscInt min, PetscInt max, PetscInt *);
PETSC_EXTERN PetscErrorCode NcArchiveBool(NcArchive *, PetscBool *);
