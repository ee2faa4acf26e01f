/* The sweep of one cone, for the model of a DM, as a shell operator. */
#include "collapse/collapseimpl.h"

typedef struct {
  NcModel  model;
  PetscInt rays;
  PetscInt order; /* 0 for the trapezoid rule, whose first point is the centre */
  NcStage  stage;
  NcLine  *line;
} Sweep;

/* The highest order whose last term at the centre is below the stage's jump. Across a jump, order 8 magnifies it a hundredfold. */
static int SafeOrder(const Sweep *sweep, const PetscScalar u[])
{
  const PetscInt nfields = sweep->model.nfields;
  int            order   = (int)sweep->order;

  for (PetscInt f = 1; f < nfields && sweep->stage.jump > 0; f++) {
    PetscReal differences[NC_MAX_SWEEP_ORDER + 1];

    for (int j = 0; j <= order; j++) differences[j] = u[j * nfields + f];
    for (int level = 1; level <= order; level++)
      for (int j = order; j >= level; j--) differences[j] -= differences[j - 1];
    while (order > 2 && PetscAbsReal(differences[order]) + PetscAbsReal(differences[order - 1]) > sweep->stage.jump) order -= 2;
  }
  return order;
}

static void Lay(Sweep *sweep, const PetscScalar state[])
{
  const NcStage      stage = sweep->stage;
  const PetscScalar *u     = state + stage.first * sweep->model.nfields;
  const PetscInt     n     = sweep->rays - stage.first;

  if (sweep->order) NcLineLayBetweenRays(sweep->line, SafeOrder(sweep, u), (PetscReal)stage.first - stage.cone, n, u);
  else NcLineLayOnRay(sweep->line, n, u, false);
}

static PetscErrorCode MatMult_Sweep(Mat A, Vec x, Vec y)
{
  Sweep             *sweep;
  const PetscScalar *u;
  PetscScalar       *rates;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &sweep));
  const PetscInt nfields = sweep->model.nfields, first = sweep->stage.first, from = sweep->stage.from;

  PetscCall(PetscLogEventBegin(NC_Sweep, A, 0, 0, 0));
  PetscCall(VecGetArrayRead(x, &u));
  PetscCall(VecGetArrayWrite(y, &rates));
  Lay(sweep, u);
  NcLineSweep(sweep->line, sweep->model.sweep, &sweep->model, rates + first * nfields);
  PetscCall(PetscArrayzero(rates + from * nfields, (first - from) * nfields));
  for (PetscInt j = from; j < first && sweep->order; j++) rates[j * nfields] = sweep->line->central_H;
  PetscCall(VecRestoreArrayWrite(y, &rates));
  PetscCall(VecRestoreArrayRead(x, &u));
  PetscCall(PetscLogFlops(NcLineFlops(sweep->line)));
  PetscCall(PetscLogEventEnd(NC_Sweep, A, 0, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MatDestroy_Sweep(Mat A)
{
  Sweep *sweep;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &sweep));
  PetscCall(NcLineDestroy(&sweep->line));
  PetscCall(NcShellDestroyContext(A));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcSweepCreateOfOrder - Creates the operator that takes a cone to the change of its fields in one cell of tau.

  order - 2, 4, 6 or 8; or 0 for the paper's trapezoid rule
  A     - out, set to cone 0
@*/
PetscErrorCode NcSweepCreateOfOrder(DM dm, PetscInt order, const NcKernel *kernel, Mat *A)
{
  Sweep *sweep;

  PetscFunctionBegin;
  PetscCheck(order >= 0 && order <= NC_MAX_SWEEP_ORDER && order % 2 == 0, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
             "There is no sweep of order %" PetscInt_FMT, order);
  PetscCall(PetscNew(&sweep));
  sweep->order = order;
  PetscCall(DMConeGetModel(dm, &sweep->model));
  PetscCall(NcDMGetRays(dm, &sweep->rays));
  PetscCall(NcModelCreateLine(&sweep->model, kernel, sweep->rays, &sweep->line));
  const PetscInt size = sweep->rays * sweep->model.nfields;

  PetscCall(NcShellCreate(order ? "sweep (nonlinear)" : "RK2 sweep (nonlinear)", size, size, sweep, MatMult_Sweep, MatDestroy_Sweep, A));
  PetscCall(NcSweepSetCone(*A, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcSweepCreate - NcSweepCreateOfOrder() with the paper's rule and the fastest kernel.
@*/
PetscErrorCode NcSweepCreate(DM dm, Mat *A)
{
  return NcSweepCreateOfOrder(dm, 0, NcKernelFind("auto"), A);
}

PetscErrorCode NcSweepSetStage(Mat A, NcStage stage)
{
  Sweep *sweep;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &sweep));
  /* The staggered cone after the shortest whole one has a point less. */
  const PetscInt needed = sweep->order ? sweep->order + 1 : NC_MIN_CONE_POINTS - 1;

  PetscCheck(stage.cone >= 0 && sweep->rays - stage.first >= needed, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
             "Cone %g is too short for a sweep", (double)stage.cone);
  sweep->stage = stage;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcSweepSetCone - Sets the cone that the operator sweeps.

  cone - the ray that the centre lies on
@*/
PetscErrorCode NcSweepSetCone(Mat A, PetscInt cone)
{
  Sweep *sweep;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &sweep));
  PetscCall(NcSweepSetStage(A, (NcStage){.cone = (PetscReal)cone, .first = sweep->order ? cone + 1 : cone}));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcSweepGetLine - Lends all that the latest application has worked out.

  line - out; later applications change what it holds
@*/
PetscErrorCode NcSweepGetLine(Mat A, const NcLine **line)
{
  Sweep *sweep;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &sweep));
  *line = sweep->line;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcSweepGetCone - Measures the cone of the latest application.

  cone - out; not sound if there was none
@*/
PetscErrorCode NcSweepGetCone(Mat A, NcCone *cone)
{
  Sweep *sweep;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &sweep));
  *cone = (NcCone){0};
  if (sweep->line->n >= NC_MIN_CONE_POINTS) NcModelMeasure(&sweep->model, sweep->line, cone);
  PetscFunctionReturn(PETSC_SUCCESS);
}
