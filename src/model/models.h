/* The models that the library brings along. */
#pragma once

#include <nullcone/model.h>

PETSC_INTERN PetscErrorCode NcModelCreate_Scalar(NcModel *);
PETSC_INTERN PetscErrorCode NcModelCreate_Complex(NcModel *);
PETSC_INTERN PetscErrorCode NcModelCreate_YangMills(NcModel *);
PETSC_INTERN PetscErrorCode NcScalarTranspose(const NcKernel *, NcScheme, PetscInt n, PetscInt steps, const NcPoint u[], NcPoint u_bar[]);
PETSC_INTERN PetscReal      NcDataSteadyLaplacian(const NcData *, PetscInt j, PetscReal laplacian);
PETSC_INTERN PetscReal      NcLineBondiMass(const NcLine *, const double density[], double work[]);

#define NC_RUNAWAY 0.25 /* NcCone.sunk: the negative energy then bends light as much as a near-critical field does */

/* measure.c */
PETSC_INTERN PetscReal NcModelFieldMass(const NcModel *, PetscReal r_squared, PetscReal phi);
PETSC_INTERN PetscReal NcModelEmptyPotential(const NcModel *);
PETSC_INTERN PetscReal NcMassFlowOfLagrangian(const NcModel *, const NcCone *before, const NcCone *after, PetscReal cells);
PETSC_INTERN PetscReal NcMassFlowAsMeasured(const NcModel *, const NcCone *before, const NcCone *after, PetscReal cells);

/* sqrt(K) = at_centre + slope r. One of the two is 0. */
typedef struct {
  PetscReal at_centre, slope;
} NcRootOfK;

static inline NcRootOfK NcModelRootOfK(const NcModel *model)
{
  const PetscReal at_centre = PetscSqrtReal(model->lagrangian(model, 0, model->vacuum).K);

  return (NcRootOfK){at_centre, at_centre > 0 ? 0 : PetscSqrtReal(model->lagrangian(model, 1, model->vacuum).K)};
}
