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

static PetscErrorCode MatMultTranspose_Restriction(Mat A, Vec y, Vec x)
{
  Transfer      *transfer;
  const NcPoint *coarse;
  NcPoint       *fine;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &transfer));
  PetscCall(VecZeroEntries(x));
  PetscCall(VecGetArrayRead(y, (const PetscScalar **)&coarse));
  PetscCall(VecGetArray(x, (PetscScalar **)&fine));
  for (PetscInt i = transfer->cone; i < transfer->rays; i++) fine[i * transfer->grid.coarsening] = coarse[i];
  PetscCall(VecRestoreArray(x, (PetscScalar **)&fine));
  PetscCall(VecRestoreArrayRead(y, (const PetscScalar **)&coarse));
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

static PetscErrorCode MatMultTranspose_Interpolation(Mat A, Vec y, Vec x)
{
  Transfer      *transfer;
  const NcPoint *fine;
  NcPoint       *coarse;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &transfer));
  const PetscInt order = transfer->grid.interpolation_order, ratio = transfer->grid.coarsening, cone = transfer->cone;

  PetscCall(VecZeroEntries(x));
  PetscCall(VecGetArrayRead(y, (const PetscScalar **)&fine));
  PetscCall(VecGetArray(x, (PetscScalar **)&coarse));
  for (PetscInt k = 0; k < ratio; k++) {
    double   weights[NC_MAX_INTERPOLATION_ORDER + 1] = {0};
    PetscInt offset                                  = -1; /* of the cell in its stencil, for which the weights hold */

    for (PetscInt i = cone; i < transfer->rays - (k > 0); i++) {
      const PetscInt first = PetscClipInterval(i - order / 2, cone, transfer->rays - 1 - order);

      if (offset != i - first) NcLagrangeWeights((int)order, (double)(i - first) + (double)k / (double)ratio, weights);
      offset = i - first;
      for (PetscInt m = 0; m <= order; m++) {
        coarse[first + m].r += weights[m] * fine[i * ratio + k].r;
        coarse[first + m].Phi += weights[m] * fine[i * ratio + k].Phi;
      }
    }
  }
  PetscCall(VecRestoreArray(x, (PetscScalar **)&coarse));
  PetscCall(VecRestoreArrayRead(y, (const PetscScalar **)&fine));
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
  PetscCall(MatShellSetOperation(*A, MATOP_MULT_TRANSPOSE, (void (*)(void))MatMultTranspose_Restriction));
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
  PetscCall(MatShellSetOperation(*A, MATOP_MULT_TRANSPOSE, (void (*)(void))MatMultTranspose_Interpolation));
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
