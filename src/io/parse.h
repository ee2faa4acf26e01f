#pragma once

#include <nullcone/io.h>

/* Overwrites the text. The table begins empty, and is to be destroyed even after an error. */
PETSC_INTERN PetscErrorCode NcTableParse(const char name[], char text[], const PetscInt columns[2], NcTable *);
