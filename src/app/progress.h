/* Progress of long work, on standard error from rank 0. Nothing here communicates. */
#pragma once

#include <nullcone/sys.h>

typedef struct {
  FILE     *stream;   /* NULL on the other ranks */
  PetscBool terminal; /* one line is redrawn; else lines are added, at growing intervals */
  PetscBool drawn;    /* the terminal's line is to be wiped */
  double    begun, due;
  double    since, first_fraction, last_fraction; /* the pace is measured from here */
} NcProgress;

PETSC_INTERN PetscErrorCode NcProgressBegin(MPI_Comm, NcProgress *);
PETSC_INTERN PetscErrorCode NcProgressUpdate(NcProgress *, const char label[], PetscReal fraction);
PETSC_INTERN PetscErrorCode NcProgressUpdateAt(NcProgress *, const char label[], PetscReal fraction, double now);
PETSC_INTERN PetscErrorCode NcProgressEnd(NcProgress *);
