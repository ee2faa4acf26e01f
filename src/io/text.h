#pragma once

#include <nullcone/io.h>

PETSC_INTERN PetscErrorCode NcTextDecode(const char name[], size_t size, char *text[]);
PETSC_INTERN PetscErrorCode NcTextToUTF8(const char text[], char *valid[]);
