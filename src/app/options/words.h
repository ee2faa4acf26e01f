#pragma once

#include <nullcone/sys.h>

PETSC_INTERN PetscErrorCode NcInsertWords(PetscOptions, int n, char *const words[]);
