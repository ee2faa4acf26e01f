/*
  Near a threshold the growing mode amplifies every early error, by about the shrinking of the mass to the power 1 / gamma. A later error
  moves the threshold that much less, so the steps can be longer. They stay the shorter the tighter the tolerance is, and so an
  amplification that was overrated still shows in the change from one level of a study to the next.
*/
#include "evolve/evolveimpl.h"

#define RADIATED 3.   /* the factor that the mass may fall by before the echoes begin */
#define POWER    2.67 /* 1 / gamma for the scalar field; Yang-Mills has more */
#define LOOSEST  1e-4 /* the tolerance goes at most halfway to this, in digits */
#define GROWTH   2.   /* of a step. One in which no ray dies has a tiny error, and the next would be far too long */

/* So far, and at least 1. The mass is that within the peak, which stays the same while a pulse falls in. */
PetscReal NcEvolutionAmplification(NcEvolution ev)
{
  PetscReal mass = 0, most = 0;

  for (const NcRecord *record = ev->records; record < ev->records + ev->nrecords; record++) {
    mass = 0.5 * record->cone.peak.compactness * record->cone.peak.radius;
    most = PetscMax(most, mass);
  }
  return most > RADIATED * mass ? PetscPowReal(most / (RADIATED * PetscMax(mass, 0)), POWER) : 1;
}

/* By a power of 2, so that nearby data take the same steps. */
PetscErrorCode NcEvolutionEaseSteps(NcEvolution ev)
{
  const PetscReal rtol = ev->settings.fine_rtol, factor = PetscMin(NcEvolutionAmplification(ev), PetscSqrtReal(LOOSEST / rtol));
  TSAdapt         adapt;

  PetscFunctionBegin;
  PetscCall(TSGetAdapt(ev->ts, &adapt));
  PetscCall(TSAdaptSetClip(adapt, PETSC_DEFAULT, GROWTH));
  PetscCall(TSSetTolerances(ev->ts, 0, NULL, rtol * exp2(floor(log2(PetscMax(factor, 1)))), NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}
