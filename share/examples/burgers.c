static const char help[] =
  "Parareal on the viscous Burgers equation u_t + u u_x = nu u_xx, periodic on [0, 2 pi], with PETSc's own TS types.\n"
  "The fine propagator is RK4. The coarse one is the Euler method, on half the points, with ten times the step.\n"
  "Try -parareal_slices 16 -parareal_monitor -coarse_ts_type beuler -coarse_snes_mf\n";

#include <petscdmda.h>
#include <nullcone/parareal.h>

static const PetscReal NU = 0.1;

/* By the Cole-Hopf transformation of a + exp(-nu t) cos x. */
static PetscErrorCode Exact(DM dm, PetscReal t, Vec solution)
{
  DMDALocalInfo grid;
  PetscScalar  *u;

  PetscFunctionBeginUser;
  PetscCall(DMDAGetLocalInfo(dm, &grid));
  PetscCall(VecGetArrayWrite(solution, &u));
  for (PetscInt i = 0; i < grid.mx; i++) {
    const PetscReal x = 2 * PETSC_PI * (PetscReal)i / (PetscReal)grid.mx, decay = PetscExpReal(-NU * t);

    u[i] = 2 * NU * decay * PetscSinReal(x) / (1.2 + decay * PetscCosReal(x));
  }
  PetscCall(VecRestoreArrayWrite(solution, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Rate(DMDALocalInfo *grid, PetscReal t, void *state, void *result, void *ctx)
{
  const PetscScalar *u = state;
  PetscScalar       *f = result;
  const PetscReal    h = 2 * PETSC_PI / (PetscReal)grid->mx;

  (void)t, (void)ctx;
  for (PetscInt i = 0; i < grid->mx; i++)
    f[i] = -(PetscSqr(u[i + 1]) - PetscSqr(u[i - 1])) / (4 * h) + NU * (u[i + 1] - 2 * u[i] + u[i - 1]) / (h * h);
  return PETSC_SUCCESS;
}

/* Each rank has its own propagators, with a vector and a step size. */
static PetscErrorCode CreatePropagator(DM dm, const char prefix[], TSType type, PetscReal dt, TS *ts)
{
  TSAdapt adapt;
  Vec     u;

  PetscFunctionBeginUser;
  PetscCall(TSCreate(PETSC_COMM_SELF, ts));
  PetscCall(TSSetOptionsPrefix(*ts, prefix));
  PetscCall(TSSetDM(*ts, dm));
  PetscCall(DMDATSSetRHSFunctionLocal(dm, INSERT_VALUES, Rate, NULL));
  PetscCall(TSSetType(*ts, type));
  if (!strcmp(type, TSRK)) PetscCall(TSRKSetType(*ts, TSRK4));
  PetscCall(TSGetAdapt(*ts, &adapt));
  PetscCall(TSAdaptSetType(adapt, TSADAPTNONE));
  PetscCall(TSSetTimeStep(*ts, dt));
  PetscCall(DMCreateGlobalVector(dm, &u));
  PetscCall(TSSetSolution(*ts, u));
  PetscCall(VecDestroy(&u));
  PetscCall(TSSetFromOptions(*ts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Prints whether the largest difference between u and v is below the bound. It overwrites v. */
static PetscErrorCode Compare(const char label[], Vec u, Vec v, PetscReal bound)
{
  PetscReal difference;

  PetscFunctionBeginUser;
  PetscCall(VecAXPY(v, -1, u));
  PetscCall(VecNorm(v, NORM_INFINITY, &difference));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s %g of %s\n", difference < bound ? "Within" : "NOT within", (double)bound, label));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  const PetscReal           end = 4;
  DM                        fine_dm, coarse_dm;
  TS                        fine, coarse;
  Mat                       restriction, interpolation;
  Vec                       u, other;
  NcParareal                parareal;
  NcPararealConvergedReason reason;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(DMDACreate1d(PETSC_COMM_SELF, DM_BOUNDARY_PERIODIC, 64, 1, 1, NULL, &coarse_dm));
  PetscCall(DMSetUp(coarse_dm));
  PetscCall(DMRefine(coarse_dm, PETSC_COMM_SELF, &fine_dm));
  PetscCall(DMCreateInjection(coarse_dm, fine_dm, &restriction));
  PetscCall(DMCreateInterpolation(coarse_dm, fine_dm, &interpolation, NULL));
  PetscCall(CreatePropagator(fine_dm, "fine_", TSRK, 0.0025, &fine));
  PetscCall(CreatePropagator(coarse_dm, "coarse_", TSEULER, 0.025, &coarse));
  PetscCall(DMCreateGlobalVector(fine_dm, &u));
  PetscCall(VecDuplicate(u, &other));

  PetscCall(NcPararealCreate(PETSC_COMM_WORLD, &parareal));
  PetscCall(NcPararealSetPropagators(parareal, fine, coarse));
  PetscCall(NcPararealSetTransfer(parareal, restriction, interpolation, NULL, NULL));
  PetscCall(NcPararealSetCorrection(parareal, NC_PARAREAL_CORRECTION_STATE)); /* diffusion damps the fine detail */
  PetscCall(NcPararealSetAbsoluteTolerance(parareal, 2e-11));                 /* u passes through zero */
  PetscCall(NcPararealSetTimeSpan(parareal, 0, end));
  PetscCall(NcPararealSetFromOptions(parareal));
  PetscCall(Exact(fine_dm, 0, u));
  PetscCall(NcPararealSolve(parareal, u));
  PetscCall(NcPararealGetConvergedReason(parareal, &reason));
  PetscCheck(reason > 0, PETSC_COMM_WORLD, PETSC_ERR_NOT_CONVERGED, "Parareal ended with %s", NcPararealConvergedReasons[reason]);

  PetscCall(Exact(fine_dm, end, other));
  PetscCall(Compare("the exact solution", u, other, 1e-4));
  PetscCall(Exact(fine_dm, 0, other));
  PetscCall(TSSetTime(fine, 0));
  PetscCall(TSSetMaxTime(fine, end));
  PetscCall(TSSolve(fine, other));
  PetscCall(Compare("the serial fine solution", u, other, 1e-9));

  PetscCall(NcPararealDestroy(&parareal));
  PetscCall(VecDestroy(&other));
  PetscCall(VecDestroy(&u));
  PetscCall(MatDestroy(&interpolation));
  PetscCall(MatDestroy(&restriction));
  PetscCall(TSDestroy(&coarse));
  PetscCall(TSDestroy(&fine));
  PetscCall(DMDestroy(&fine_dm));
  PetscCall(DMDestroy(&coarse_dm));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  testset:
    output_file: output/burgers_1.out
    args: -parareal_slices 16 -parareal_rtol 1e-10 -parareal_max_it 10
    test:
      nsize: {{1 2}}
    test:
      suffix: implicit
      args: -coarse_ts_type beuler -coarse_snes_mf -coarse_snes_rtol 1e-12

TEST*/
