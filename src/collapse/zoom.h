/* Zoom for any model that can tell a quiet cone. collapse.h has the same for the massless field. */
#pragma once

#include <nullcone/collapse.h>

#define NC_ZOOM_ORDER 5 /* of the interpolation, for the paper's schemes */

PETSC_INTERN PetscBool      NcModelIsQuiet(const NcModel *, PetscInt n, const PetscReal u[]);
PETSC_INTERN PetscErrorCode NcModelChooseZoom(const NcModel *, PetscInt n, const PetscReal u[], const NcCone *, NcZoom *);
PETSC_INTERN void      NcConeInterpolate(PetscInt order, PetscInt nfields, PetscInt n, const PetscReal u[], PetscReal ray, PetscReal v[]);
PETSC_INTERN void      NcConeResample(PetscInt order, PetscInt nfields, PetscInt n, const PetscReal u[], PetscReal edge, PetscInt m,
                                      PetscReal v[]);
PETSC_INTERN PetscReal NcModelSafeEdge(const NcModel *, PetscInt n, const PetscReal u[], const NcCone *);
