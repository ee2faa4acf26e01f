/* NcGridError - ends Parareal's iteration once what is left is below the error of the fine grid itself. */
#pragma once

#include <nullcone/parareal.h>

/* The sizes that a collapse reaches, in the cones that one iteration has measured. */
typedef struct {
  PetscReal jumps;              /* the sum of its residuals; 0 if nothing is known */
  PetscReal compactness, slope; /* the largest, the second at the centre */
  PetscReal end;                /* the cone that ends the run, or -1 */
  PetscReal radius, cells;      /* of the trap where a collapse sets in, or 0 */
} NcCollapseSizes;

typedef struct {
  TS              rough;      /* the fine scheme on the coarse grid */
  Vec             restricted; /* work */
  PetscInt        nslices;
  Vec            *ends; /* of the rough solution, for the slices of this rank that it crosses */
  NcCollapseSizes before;
} NcGridError;
