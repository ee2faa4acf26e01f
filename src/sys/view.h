#pragma once

#include <nullcone/sys.h>

PETSC_INTERN PetscErrorCode NcObjectViewHeading(PetscObject, PetscViewer);
