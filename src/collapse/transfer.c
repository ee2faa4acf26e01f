/* Injection and Lagrange interpolation between the live parts of the two grids, as shell operators. Restriction undoes interpolation. */
#include "collapse/collapseimpl.h"

typedef struct {
  NcGrid          grid;
  const NcKernel *kernel;
  PetscInt        rays, cone; /* of the coarse grid */
} Transfer;

static PetscErrorCode MatMult_Restriction(Mat A, Vec x, Vec y)
{
  Transfer      *transfer;
  const NcPoint *fine;
  NcPoint       *coarse;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &transfer));
  PetscCall(VecGetArrayRead(x, (const PetscScalar **)&fine));
  PetscCall(VecGetArrayWrite(y, (PetscScalar **)&coarse));
  PetscCall(PetscArrayzero(coarse, transfer->cone));
  for (PetscInt i = transfer->cone; i < transfer->rays; i++) coarse[i] = fine[i * transfer->grid.coarsening];
  PetscCall(VecRestoreArrayWrite(y, (PetscScalar **)&coarse));
  PetscCall(VecRestoreArrayRead(x, (const PetscScalar **)&fine));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MatMultAdd_Interpolation(Mat A, Vec x, Vec y, Vec z)
{
  Transfer      *transfer;
  const NcPoint *coarse;
  NcPoint       *fine;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &transfer));
  const PetscInt order = transfer->grid.interpolation_order, ratio = transfer->grid.coarsening, live = transfer->rays - transfer->cone;

  PetscCheck(live > order, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE, "Coarse cone %" PetscInt_FMT " is too short for the stencil",
             transfer->cone);
  PetscCall(VecCopy(y, z));
  PetscCall(VecGetArrayRead(x, (const PetscScalar **)&coarse));
  PetscCall(VecGetArray(z, (PetscScalar **)&fine));
  transfer->kernel->interpolate((int)order, (int)ratio, live, coarse + transfer->cone, fine + transfer->cone * ratio);
  PetscCall(VecRestoreArray(z, (PetscScalar **)&fine));
  PetscCall(VecRestoreArrayRead(x, (const PetscScalar **)&coarse));
  PetscCall(PetscLogFlops(4.0 * (double)(order + 1) * (double)((live - 1) * ratio + 1)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MatMult_Interpolation(Mat A, Vec x, Vec y)
{
  PetscFunctionBegin;
  PetscCall(VecZeroEntries(y));
  PetscCall(MatMultAdd_Interpolation(A, x, y, y));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TransferCreate(const NcGrid *grid, const NcKernel *kernel, Transfer **transfer)
{
  PetscFunctionBegin;
  PetscCall(PetscNew(transfer));
  **transfer = (Transfer){*grid, kernel, grid->cells / grid->coarsening + 1, 0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcRestrictionCreate - Creates the injection from the fine grid to the coarse one.
@*/
PetscErrorCode NcRestrictionCreate(const NcGrid *grid, Mat *A)
{
  Transfer *transfer;

  PetscFunctionBegin;
  PetscCall(TransferCreate(grid, NULL, &transfer));
  PetscCall(NcShellCreate("injection", transfer->rays, grid->cells + 1, transfer, MatMult_Restriction, NcShellDestroyContext, A));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcInterpolationCreate - Creates the Lagrange interpolation from the coarse grid to the fine one. It offers MatMultAdd() too.
@*/
PetscErrorCode NcInterpolationCreate(const NcGrid *grid, const NcKernel *kernel, Mat *A)
{
  Transfer *transfer;

  PetscFunctionBegin;
  PetscCall(TransferCreate(grid, kernel, &transfer));
  PetscCall(
    NcShellCreate("Lagrange interpolation", grid->cells + 1, transfer->rays, transfer, MatMult_Interpolation, NcShellDestroyContext, A));
  PetscCall(MatShellSetOperation(*A, MATOP_MULT_ADD, (void (*)(void))MatMultAdd_Interpolation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcTransferSetCone - Sets the cone, counted on the coarse grid, that a restriction or an interpolation acts on.
@*/
PetscErrorCode NcTransferSetCone(Mat A, PetscInt coarse_cone)
{
  Transfer *transfer;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &transfer));
  PetscCheck(coarse_cone >= 0 && coarse_cone < transfer->rays, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
             "There is no coarse cone %" PetscInt_FMT, coarse_cone);
  transfer->cone = coarse_cone;
  PetscFunctionReturn(PETSC_SUCCESS);
}
