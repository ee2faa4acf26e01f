/* Short forms for the massless scalar field on even rays, of functions that serve every model. */
#include "collapse/collapseimpl.h"
#include "collapse/zoom.h"

/*@
  NcGridCreateDM - NcGridCreateModelDM() for the massless field.
@*/
PetscErrorCode NcGridCreateDM(const NcGrid *grid, PetscBool coarse, DM *dm)
{
  NcModel model;

  PetscFunctionBegin;
  PetscCall(NcModelSetUp(NULL, &model));
  PetscCall(NcGridCreateModelDM(grid, coarse, &model, dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcProfileComputeCone - NcProfileComputeModelCone() for the massless field and the paper's schemes.
@*/
PetscErrorCode NcProfileComputeCone(const NcProfile *profile, PetscReal spacing, Vec state)
{
  NcModel model;

  PetscFunctionBegin;
  PetscCall(NcModelSetUp(NULL, &model));
  PetscCall(NcProfileComputeModelCone(profile, &model, NULL, spacing, 4, state));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcHorizonMeasureOverflow - NcModelMeasureOverflow() for the massless field.
@*/
PetscErrorCode NcHorizonMeasureOverflow(PetscInt n, const NcPoint u[], NcCone *cone)
{
  NcModel model;

  PetscFunctionBegin;
  PetscCall(NcModelSetUp(NULL, &model));
  PetscCall(NcModelMeasureOverflow(&model, n, (const PetscReal *)u, cone));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcConeIsQuiet - Whether so little of the massless field is left on a cone that it is certain to disperse.
@*/
PetscBool NcConeIsQuiet(PetscInt n, const NcPoint u[])
{
  NcModel model;

  PetscCallAbort(PETSC_COMM_SELF, NcModelSetUp(NULL, &model));
  return NcModelIsQuiet(&model, n, (const PetscReal *)u);
}

/*@
  NcZoomChoose - Chooses the part of a sound cone to keep, and how far to evolve it before choosing again.
@*/
PetscErrorCode NcZoomChoose(PetscInt n, const NcPoint u[], const NcCone *cone, NcZoom *zoom)
{
  NcModel model;

  PetscFunctionBegin;
  PetscCall(NcModelSetUp(NULL, &model));
  PetscCall(NcModelChooseZoom(&model, n, (const PetscReal *)u, cone, zoom));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcZoomResample - Spreads m points v evenly from the centre of a cone to the ray `edge`, in cells from there.
@*/
void NcZoomResample(PetscInt n, const NcPoint u[], PetscReal edge, PetscInt m, NcPoint v[])
{
  NcConeResample(NC_ZOOM_ORDER, 2, n, (const PetscReal *)u, edge, m, (PetscReal *)v);
}

/*@
  NcRestrictionCreate - The restriction of NcTransferCreate(), for two fields.
@*/
PetscErrorCode NcRestrictionCreate(const NcGrid *grid, Mat *A)
{
  return NcTransferCreate(grid, 2, NULL, A, NULL);
}

/*@
  NcInterpolationCreate - Its interpolation, for two fields.
@*/
PetscErrorCode NcInterpolationCreate(const NcGrid *grid, const NcKernel *kernel, Mat *A)
{
  return NcTransferCreate(grid, 2, kernel, NULL, A);
}
