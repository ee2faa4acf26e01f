#pragma once

#include <nullcone/sys.h>

PETSC_INTERN PetscErrorCode NcOptionsAddRecord(const char name[], const char value[], PetscBool given);
