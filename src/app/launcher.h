/* Noticing a launcher that belongs to another MPI. */
#pragma once

#include <nullcone/sys.h>

PETSC_INTERN PetscErrorCode NcCheckLauncher(void);
