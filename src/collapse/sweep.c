/* The RK2 sweep of one cone as a shell operator. It is nonlinear: MatMult() is all that it offers. */
#include "collapse/collapseimpl.h"

typedef struct {
  PetscInt rays, cone;
  NcCone   measured;
} Sweep;

static PetscErrorCode MatMult_Sweep(Mat A, Vec x, Vec y)
{
  Sweep         *sweep;
  const NcPoint *u;
  NcPoint       *rates;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &sweep));
  PetscCall(PetscLogEventBegin(NC_Sweep, A, 0, 0, 0));
  PetscCall(VecGetArrayRead(x, (const PetscScalar **)&u));
  PetscCall(VecGetArrayWrite(y, (PetscScalar **)&rates));
  PetscCall(PetscArrayzero(rates, sweep->cone));
  NcSweepRates(sweep->rays - sweep->cone, u + sweep->cone, rates + sweep->cone, &sweep->measured);
  PetscCall(VecRestoreArrayWrite(y, (PetscScalar **)&rates));
  PetscCall(VecRestoreArrayRead(x, (const PetscScalar **)&u));
  PetscCall(PetscLogFlops(NcKernelFlops(NC_SCHEME_EULER, sweep->rays - sweep->cone, 1) - 2.0 * (double)(sweep->rays - sweep->cone)));
  PetscCall(PetscLogEventEnd(NC_Sweep, A, 0, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcSweepCreate - Creates the operator that takes a cone to the change of r and Phi per step.
@*/
PetscErrorCode NcSweepCreate(DM dm, Mat *A)
{
  Sweep *sweep;

  PetscFunctionBegin;
  PetscCall(PetscNew(&sweep));
  PetscCall(NcDMGetRays(dm, &sweep->rays));
  PetscCall(NcShellCreate("RK2 sweep (nonlinear)", sweep->rays, sweep->rays, sweep, MatMult_Sweep, NcShellDestroyContext, A));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcSweepSetCone - Sets the cone that the operator sweeps.
@*/
PetscErrorCode NcSweepSetCone(Mat A, PetscInt cone)
{
  Sweep *sweep;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &sweep));
  PetscCheck(cone >= 0 && sweep->rays - cone >= NC_MIN_CONE_POINTS, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
             "Cone %" PetscInt_FMT " is too short for a sweep", cone);
  sweep->cone = cone;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcSweepGetCone - What the last application measured.
@*/
PetscErrorCode NcSweepGetCone(Mat A, NcCone *cone)
{
  Sweep *sweep;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &sweep));
  *cone = sweep->measured;
  PetscFunctionReturn(PETSC_SUCCESS);
}
