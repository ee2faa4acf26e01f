#pragma once

#include "collapse/collapseimpl.h"

PETSC_INTERN PetscErrorCode NcWavefrontProject(const NcWavefront *, PetscInt first, PetscInt last, PetscReal latency, PetscReal bandwidth,
                                               PetscReal *seconds);
