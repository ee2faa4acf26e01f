#pragma once

#include <nullcone/sys.h>

PETSC_INTERN PetscErrorCode NcInsertYAML(PetscOptions, const char opening[], const char name[], const char text[], int *count);
