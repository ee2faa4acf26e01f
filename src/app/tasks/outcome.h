/* What the screen says of one evolution, and its doubts. */
#pragma once

#include "app/app.h"

PETSC_INTERN const char    *NcOutcomeInWords(NcOutcome);
PETSC_INTERN PetscErrorCode NcAppFindHorizonRecord(NcEvolution, const NcRecord **);
PETSC_INTERN PetscErrorCode NcAppSayOutcome(NcApp *, NcEvolution, const NcResult *, const NcBlackHole *);
PETSC_INTERN PetscErrorCode NcAppSayRefinement(NcApp *, const NcRefinement *, const NcResult *);
