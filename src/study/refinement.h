/*
  NcRefine - measures on ever finer levels, until the results meet an accuracy or no longer improve.

  A study supplies a function that measures one level, and adds its results with NcLevelAdd(), always in the same order.
*/
#pragma once

#include <nullcone/study.h>
#include "evolve/margins.h"
#include "study/keys.h"

typedef struct {
  PetscReal  *value; /* NaN if this level has none. The driver takes it back if the levels before had none */
  PetscReal  *error; /* in: the part that this level knows of; out: the whole */
  const char *keys;  /* its own in the summary, and any that follow from it */
  NcLimit     limit; /* the cause of that part, unless a finer level may lower it */

  PetscReal scale;      /* that the error counts against; 0 for the value */
  PetscReal grain;      /* the value is known no closer, as within a bracket */
  PetscBool fitted;     /* its grid error is the last change alone, and a value of 0 means that the fit found nothing */
  PetscBool incidental; /* it gets an error, but must meet the accuracy only if it is asked for */
} NcLevelResult;

typedef struct {
  PetscInt      n;
  NcLevelResult results[NC_QUANTITIES];
  const char   *asked; /* the keys that must meet the accuracy, or NULL */
  PetscInt      worst; /* out: the result with the largest relative error */

  PetscInt  cells;
  PetscReal rtol;
  PetscReal least_gain; /* a level that lowers the error by a smaller factor has stalled */
  PetscBool last;       /* there is no finer one */
  PetscBool unlike;     /* it cannot be compared with those before */
  PetscBool misfit;     /* its runs are too rough for its rays ... */
  PetscBool jumps;      /* ... since a field jumps, as where the data have a kink */
  PetscBool tabulated;  /* the data are a cubic spline */
} NcLevel;

static inline void NcLevelAdd(NcLevel *level, NcLevelResult result)
{
  level->results[level->n++] = result;
}

typedef PetscErrorCode NcLevelFn(PetscInt index, NcLevel *, void *ctx);

PETSC_INTERN PetscErrorCode NcRefine(MPI_Comm, PetscReal accuracy, NcLevelFn *, void *ctx, NcLevel *, NcAccuracy *);
