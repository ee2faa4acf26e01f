#pragma once

#include <nullcone/sys.h>

PETSC_INTERN PetscErrorCode NcInsertWords(PetscOptions, int n, char *const words[]);
PETSC_INTERN PetscBool      NcOptionTakesFormula(const char name[]);
