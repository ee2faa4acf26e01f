/*
  NcLog - the cones that the steps of one leg have measured, before they enter the history.

  It has a part for each span of cones that one rank steps through: one in all, or one a slice. Parareal runs a slice again
  and again, so a cone that is added replaces all later ones in its part.
*/
#pragma once

#include <nullcone/kernel.h>
#include "evolve/history/onset.h"
#include "sys/archive.h"
#include "sys/array.h"

typedef struct {
  PetscReal cone; /* where the centre lies, in cells */
  NcCone    measured;
} NcLogEntry;

typedef struct {
  PetscInt    end; /* the cone that the next part begins with */
  PetscInt    n, capacity;
  NcLogEntry *entries;
  NcOnset     onset; /* the first of this part */
} NcLogPart;

typedef struct {
  PetscInt   nparts, capacity;
  NcLogPart *parts;
} NcLog;

PETSC_INTERN PetscErrorCode NcLogBegin(NcLog *, PetscInt nparts, const PetscInt ends[]);
PETSC_INTERN PetscInt       NcLogFindPart(const NcLog *, PetscReal cone);
PETSC_INTERN PetscErrorCode NcLogAdd(NcLog *, PetscReal first, PetscInt n, const NcCone[]);
PETSC_INTERN PetscErrorCode NcLogShare(NcLog *, MPI_Comm);
PETSC_INTERN PetscErrorCode NcLogArchive(NcLog *, PetscInt version, PetscInt first, PetscInt rays, PetscInt nfields, NcArchive *);
PETSC_INTERN PetscErrorCode NcLogDestroy(NcLog *);

PETSC_INTERN PetscErrorCode NcArchiveCone(NcArchive *, PetscInt version, NcCone *);
