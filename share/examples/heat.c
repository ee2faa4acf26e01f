static const char help[] =
  "Parareal in time and a DMDA in space at once: the heat equation u_t = u_xx + u_yy, periodic on [0, 2 pi]^2.\n"
  "The fine propagator is RK4. The coarse one is backward Euler, on a quarter of the points, with 25 times the step.\n"
  "Try mpiexec -n 4 heat -parareal_space_ranks 2 -parareal_slices 16 -parareal_monitor -parareal_view\n";

#include <petscdmda.h>
#include <nullcone/parareal.h>

/* Two modes on a constant. Each decays at the rate that the differences give it, so this is exact in time. */
static PetscErrorCode Exact(DM dm, PetscReal t, Vec solution)
{
  DMDALocalInfo grid;
  PetscScalar **u;

  PetscFunctionBeginUser;
  PetscCall(DMDAGetLocalInfo(dm, &grid));
  const PetscReal h    = 2 * PETSC_PI / (PetscReal)grid.mx;
  const PetscReal once = PetscSqr(2 * PetscSinReal(h / 2) / h), twice = PetscSqr(2 * PetscSinReal(h) / h);

  PetscCall(DMDAVecGetArrayWrite(dm, solution, &u));
  for (PetscInt j = grid.ys; j < grid.ys + grid.ym; j++) {
    for (PetscInt i = grid.xs; i < grid.xs + grid.xm; i++) {
      const PetscReal x = h * (PetscReal)i, y = h * (PetscReal)j;

      u[j][i] = 3 + PetscExpReal(-once * t) * PetscSinReal(y) + PetscExpReal(-(once + twice) * t) * PetscCosReal(2 * x - y);
    }
  }
  PetscCall(DMDAVecRestoreArrayWrite(dm, solution, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Rate(DMDALocalInfo *grid, PetscReal t, void *state, void *result, void *ctx)
{
  PetscScalar   **u = state, **f = result;
  const PetscReal h = 2 * PETSC_PI / (PetscReal)grid->mx;

  (void)t, (void)ctx;
  for (PetscInt j = grid->ys; j < grid->ys + grid->ym; j++)
    for (PetscInt i = grid->xs; i < grid->xs + grid->xm; i++)
      f[j][i] = (u[j][i - 1] + u[j][i + 1] + u[j - 1][i] + u[j + 1][i] - 4 * u[j][i]) / (h * h);
  return PETSC_SUCCESS;
}

/* An ordinary parallel TS, on the ranks of its DM. */
static PetscErrorCode CreatePropagator(DM dm, const char prefix[], TSType type, PetscReal dt, TS *ts)
{
  Vec u;

  PetscFunctionBeginUser;
  PetscCall(TSCreate(PetscObjectComm((PetscObject)dm), ts));
  PetscCall(TSSetOptionsPrefix(*ts, prefix));
  PetscCall(TSSetDM(*ts, dm));
  PetscCall(DMDATSSetRHSFunctionLocal(dm, INSERT_VALUES, Rate, NULL));
  PetscCall(TSSetType(*ts, type));
  if (!strcmp(type, TSRK)) PetscCall(TSRKSetType(*ts, TSRK4));
  PetscCall(TSSetTimeStep(*ts, dt));
  PetscCall(DMCreateGlobalVector(dm, &u));
  PetscCall(TSSetSolution(*ts, u));
  PetscCall(VecDestroy(&u));
  PetscCall(TSSetFromOptions(*ts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  const PetscReal           end = 4, bound = 1e-8;
  MPI_Comm                  space;
  DM                        fine_dm, coarse_dm;
  TS                        fine, coarse;
  Mat                       restriction, interpolation;
  Vec                       u, exact;
  PetscReal                 error;
  NcParareal                parareal;
  NcPararealConvergedReason reason;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NcPararealCreate(PETSC_COMM_WORLD, &parareal));
  PetscCall(NcPararealSetCorrection(parareal, NC_PARAREAL_CORRECTION_STATE)); /* diffusion damps the fine detail */
  PetscCall(NcPararealSetFromOptions(parareal));
  PetscCall(NcPararealGetSpaceComm(parareal, &space)); /* or any subcommunicator of your own */

  PetscCall(DMDACreate2d(space, DM_BOUNDARY_PERIODIC, DM_BOUNDARY_PERIODIC, DMDA_STENCIL_BOX, 15, 15, PETSC_DECIDE, PETSC_DECIDE, 1, 1,
                         NULL, NULL, &coarse_dm));
  PetscCall(DMSetUp(coarse_dm));
  PetscCall(DMRefine(coarse_dm, space, &fine_dm));
  PetscCall(DMCreateInjection(coarse_dm, fine_dm, &restriction));
  PetscCall(DMCreateInterpolation(coarse_dm, fine_dm, &interpolation, NULL));
  PetscCall(CreatePropagator(fine_dm, "fine_", TSRK, 0.01, &fine));
  PetscCall(CreatePropagator(coarse_dm, "coarse_", TSBEULER, 0.25, &coarse));
  PetscCall(DMCreateGlobalVector(fine_dm, &u));
  PetscCall(VecDuplicate(u, &exact));

  PetscCall(NcPararealSetPropagators(parareal, fine, coarse));
  PetscCall(NcPararealSetTransfer(parareal, restriction, interpolation, NULL, NULL));
  PetscCall(NcPararealSetTimeSpan(parareal, 0, end));
  PetscCall(Exact(fine_dm, 0, u));
  PetscCall(NcPararealSolve(parareal, u));
  PetscCall(NcPararealGetConvergedReason(parareal, &reason));
  PetscCheck(reason > 0, PETSC_COMM_WORLD, PETSC_ERR_NOT_CONVERGED, "Parareal ended with %s", NcPararealConvergedReasons[reason]);

  PetscCall(Exact(fine_dm, end, exact));
  PetscCall(VecAXPY(exact, -1, u));
  PetscCall(VecNorm(exact, NORM_INFINITY, &error));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPIU_REAL, MPI_MAX, PETSC_COMM_WORLD)); /* every group has the result */
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s %g of the exact solution\n", error < bound ? "Within" : "NOT within", (double)bound));

  PetscCall(NcPararealDestroy(&parareal));
  PetscCall(VecDestroy(&exact));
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
    output_file: output/heat_1.out
    args: -parareal_slices 16 -parareal_rtol 1e-8 -parareal_max_it 14
    test:
      nsize: 2
      args: -parareal_space_ranks {{1 2}}
    test:
      suffix: both
      nsize: 4
      requires: !mpich
      args: -parareal_space_ranks 2

TEST*/
