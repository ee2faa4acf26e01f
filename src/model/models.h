/* The models that the library brings along. */
#pragma once

#include <nullcone/model.h>

PETSC_INTERN PetscErrorCode NcModelCreate_Scalar(NcModel *);
PETSC_INTERN PetscErrorCode NcModelCreate_YangMills(NcModel *);
PETSC_INTERN PetscErrorCode NcScalarTranspose(const NcKernel *, NcScheme, PetscInt n, PetscInt steps, const NcPoint u[], NcPoint u_bar[]);
PETSC_INTERN PetscReal      NcDataSteadyLaplacian(const NcData *, PetscInt j, PetscReal laplacian);
PETSC_INTERN PetscReal      NcLineBondiMass(const NcLine *, const double density[], double work[]);
