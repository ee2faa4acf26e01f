/* Starting without a launcher, or under one that belongs to another MPI. */
#pragma once

#include <nullcone/sys.h>

PETSC_INTERN void           NcPrepareLoneStart(void);
PETSC_INTERN PetscErrorCode NcCheckLauncher(void);
