/* Injection and Lagrange interpolation between the live parts of the two grids, as shell operators. Restriction undoes interpolation. */
#include "collapse/collapseimpl.h"

typedef struct {
  NcGrid          grid;
  const NcKernel *kernel;
  PetscInt        nfields;
  PetscInt        rays, cone; /* of the coarse grid */
} Transfer;

static PetscErrorCode MatMult_Restriction(Mat A, Vec x, Vec y)
{
  Transfer          *transfer;
  const PetscScalar *fine;
  PetscScalar       *coarse;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &transfer));
  const PetscInt nfields = transfer->nfields, stride = nfields * transfer->grid.coarsening;

  PetscCall(VecGetArrayRead(x, &fine));
  PetscCall(VecGetArrayWrite(y, &coarse));
  PetscCall(PetscArrayzero(coarse, transfer->cone * nfields));
  for (PetscInt f = 0; f < nfields; f++)
    for (PetscInt i = transfer->cone; i < transfer->rays; i++) coarse[i * nfields + f] = fine[i * stride + f];
  PetscCall(VecRestoreArrayWrite(y, &coarse));
  PetscCall(VecRestoreArrayRead(x, &fine));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MatMultTranspose_Restriction(Mat A, Vec y, Vec x)
{
  Transfer          *transfer;
  const PetscScalar *coarse;
  PetscScalar       *fine;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &transfer));
  const PetscInt nfields = transfer->nfields, stride = nfields * transfer->grid.coarsening;

  PetscCall(VecZeroEntries(x));
  PetscCall(VecGetArrayRead(y, &coarse));
  PetscCall(VecGetArray(x, &fine));
  for (PetscInt f = 0; f < nfields; f++)
    for (PetscInt i = transfer->cone; i < transfer->rays; i++) fine[i * stride + f] = coarse[i * nfields + f];
  PetscCall(VecRestoreArray(x, &fine));
  PetscCall(VecRestoreArrayRead(y, &coarse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MatMultAdd_Interpolation(Mat A, Vec x, Vec y, Vec z)
{
  Transfer          *transfer;
  const PetscScalar *coarse;
  PetscScalar       *fine;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &transfer));
  const int      order = (int)transfer->grid.interpolation_order, ratio = (int)transfer->grid.coarsening;
  const PetscInt nfields = transfer->nfields, live = transfer->rays - transfer->cone, dead = transfer->cone * nfields;

  PetscCheck(live > order, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE, "Coarse cone %" PetscInt_FMT " is too short for the stencil",
             transfer->cone);
  PetscCall(VecCopy(y, z));
  PetscCall(VecGetArrayRead(x, &coarse));
  PetscCall(VecGetArray(z, &fine));
  if (nfields == 2) transfer->kernel->interpolate(order, ratio, live, (const NcPoint *)(coarse + dead), (NcPoint *)(fine + dead * ratio));
  else NcInterpolateFields(order, ratio, live, (int)nfields, coarse + dead, fine + dead * ratio);
  PetscCall(VecRestoreArray(z, &fine));
  PetscCall(VecRestoreArrayRead(x, &coarse));
  PetscCall(PetscLogFlops(2.0 * (double)(nfields * (order + 1)) * (double)((live - 1) * ratio + 1)));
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
  Transfer          *transfer;
  const PetscScalar *fine;
  PetscScalar       *coarse;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &transfer));
  const PetscInt order = transfer->grid.interpolation_order, ratio = transfer->grid.coarsening;
  const PetscInt cone = transfer->cone, nfields = transfer->nfields;

  PetscCall(VecZeroEntries(x));
  PetscCall(VecGetArrayRead(y, &fine));
  PetscCall(VecGetArray(x, &coarse));
  for (PetscInt k = 0; k < ratio; k++) {
    double   weights[NC_MAX_INTERPOLATION_ORDER + 1] = {0};
    PetscInt offset                                  = -1; /* of the cell in its stencil, for which the weights hold */

    for (PetscInt i = cone; i < transfer->rays - (k > 0); i++) {
      const PetscInt first = PetscClipInterval(i - order / 2, cone, transfer->rays - 1 - order);

      if (offset != i - first) NcLagrangeWeights((int)order, (double)(i - first) + (double)k / (double)ratio, weights);
      offset = i - first;
      for (PetscInt f = 0; f < nfields; f++)
        for (PetscInt m = 0; m <= order; m++) coarse[(first + m) * nfields + f] += weights[m] * fine[(i * ratio + k) * nfields + f];
    }
  }
  PetscCall(VecRestoreArray(x, &coarse));
  PetscCall(VecRestoreArrayRead(y, &fine));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateShell(const char name[], Transfer pattern, PetscInt rows, PetscInt columns, NcMultFn *mult, NcMultFn *transpose,
                                  Mat *A)
{
  Transfer *transfer;

  PetscFunctionBegin;
  PetscCall(PetscNew(&transfer));
  *transfer = pattern;
  PetscCall(NcShellCreate(name, rows * pattern.nfields, columns * pattern.nfields, transfer, mult, NcShellDestroyContext, A));
  PetscCall(MatShellSetOperation(*A, MATOP_MULT_TRANSPOSE, (void (*)(void))transpose));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcTransferCreate - Creates the operators between the two grids.

  restriction   - out, or NULL: the injection from the fine grid to the coarse one
  interpolation - out, or NULL: the Lagrange interpolation back, which offers MatMultAdd() too
@*/
PetscErrorCode NcTransferCreate(const NcGrid *grid, PetscInt nfields, const NcKernel *kernel, Mat *restriction, Mat *interpolation)
{
  const PetscInt fine = grid->cells + 1, coarse = grid->cells / grid->coarsening + 1;
  const Transfer transfer = {.grid = *grid, .kernel = kernel, .nfields = nfields, .rays = coarse};

  PetscFunctionBegin;
  if (restriction)
    PetscCall(CreateShell("injection", transfer, coarse, fine, MatMult_Restriction, MatMultTranspose_Restriction, restriction));
  if (!interpolation) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(
    CreateShell("Lagrange interpolation", transfer, fine, coarse, MatMult_Interpolation, MatMultTranspose_Interpolation, interpolation));
  PetscCall(MatShellSetOperation(*interpolation, MATOP_MULT_ADD, (void (*)(void))MatMultAdd_Interpolation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcTransferSetCone - Sets the cone that a restriction or an interpolation acts on.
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
