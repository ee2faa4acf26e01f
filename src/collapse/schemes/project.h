/* What a wavefront would take on more ranks than there are. */
#pragma once

#include <nullcone/scheme.h>

PETSC_INTERN PetscErrorCode TSConeProjectWavefront(TS, PetscReal t0, PetscReal t1, PetscInt ranks, PetscReal latency, PetscReal bandwidth,
                                                   PetscReal *seconds);
