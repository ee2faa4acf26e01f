/* The black hole of a run that has ended. Unless it says otherwise, all of this is for the first rank alone. */
#pragma once

#include "evolve/evolveimpl.h"

/* A cone in the state of the schemes, on rays that are one cell apart. */
typedef struct {
  PetscInt   rays; /* 0 if there is none to be had */
  PetscReal *rho, *u;
  PetscReal  cone, time; /* the centre, in cells, and the time there */
} NcStart;

/* start.c */
PETSC_INTERN PetscErrorCode NcStartAtOnset(NcEvolution, PetscBool fitted, NcStart *);
PETSC_INTERN PetscErrorCode NcStartWithData(NcEvolution, PetscBool far, NcStart *);
PETSC_INTERN PetscErrorCode NcStartSweep(NcEvolution, const NcStart *, NcLine **);
PETSC_INTERN PetscErrorCode NcStartHandOver(NcEvolution, NcStart *, NcCrossing *);
PETSC_INTERN PetscErrorCode NcStartDestroy(NcStart *);
PETSC_INTERN PetscErrorCode NcEvolutionCreateCrossing(NcEvolution, NcCrossing *);

/* approach.c */
PETSC_INTERN PetscErrorCode NcStartApproachCollapse(NcEvolution, NcStart *);
PETSC_INTERN PetscErrorCode NcEvolutionWeighOutside(NcEvolution, NcBlackHole *);

/* settle.c */
PETSC_INTERN PetscErrorCode NcCrossingGoOn(NcEvolution, NcCrossing *, PetscReal radius);
PETSC_INTERN PetscErrorCode NcCrossingSettle(NcEvolution, NcCrossing *, PetscReal tolerance, NcBlackHole *);
PETSC_INTERN PetscErrorCode NcStartSettle(NcEvolution, NcStart *, PetscReal tolerance, NcBlackHole *);

/* ringing.c */
PETSC_INTERN PetscErrorCode NcInteriorFit(const NcInterior *, NcBlackHole *);

/* inner.c */
PETSC_INTERN void      NcBlackHoleFindInnerHorizon(const NcModel *, NcBlackHole *);
PETSC_INTERN PetscReal NcInteriorLastInflatingRay(const NcInterior *, const NcModel *, PetscReal rtol, PetscReal *radius);
PETSC_INTERN void      NcInteriorMeasureInflation(NcInterior *, const NcCurve *cone);

/* follow.c, which is collective; then inside.c and weigh.c */
PETSC_INTERN PetscErrorCode NcEvolutionFollowHorizon(NcEvolution, NcBlackHole *);

/* Whether the initial cone is the onset. */
static inline PetscBool NcEvolutionCollapsesAtOnce(NcEvolution ev)
{
  return (PetscBool)(NcEndedAtOnce(&ev->result, &ev->plan.grid) || (ev->onset.size && ev->onset.cone == 0 && !ev->onset.steps));
}

static inline PetscErrorCode NcEvolutionHorizonPrefix(NcEvolution ev, char prefix[256])
{
  const char *own = ((PetscObject)ev)->prefix;

  return PetscSNPrintf(prefix, 256, "%shorizon_", own ? own : "");
}
