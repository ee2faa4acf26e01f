/* NcInterior - what -horizon_cross finds, on the first rank. Its curves are empty until they are found. */
#pragma once

#include <nullcone/evolve.h>
#include "collapse/crossing/crossing.h"

#define NC_MAX_INSIDE_CONES 256
#define NC_MAX_VIOLATION    1e-3 /* of the constraints, on a cone inside that is kept */

/* At null infinity, on one cone. */
typedef struct {
  PetscReal bondi_time, bondi_mass;
  PetscReal field, news[2]; /* the radiation, or its size if it is complex; and the rate of each component in Bondi time */
} NcSignal;

typedef struct {
  NcCurve   horizon; /* the event horizon, which is a cone */
  PetscInt  nsignals, signal_capacity;
  NcSignal *signals; /* from the onset on, if the rays reach infinity */

  /* from NcEvolutionGoInside() */
  NcCurve   apparent;
  PetscInt  ncones;
  NcCurve   cones[NC_MAX_INSIDE_CONES];
  PetscBool cut_short; /* the steps or the constraints failed before the last cone that was planned */
  PetscReal violation; /* the largest on all these curves */
  /* d ln m / dv along the inner horizon of a charged hole, between these advanced times; 0 if the cones do not get there */
  PetscReal inflation_rate, inflation_times[2];
} NcInterior;

/* Beyond what rounding gives data of one phase. */
static inline PetscBool NcBlackHoleIsCharged(const NcBlackHole *hole)
{
  return (PetscBool)(fabs(hole->charge) > 1e-10 * hole->mass);
}

PETSC_INTERN PetscErrorCode NcEvolutionGoInside(NcEvolution, const NcInterior **);
