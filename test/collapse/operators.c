static const char help[] = "The shell operators, the spline and the measure of a pulse.\n";

#include <nullcone/collapse.h>
#include "check.h"

static double Polynomial(PetscInt degree, double x)
{
  double sum = 0;

  for (PetscInt k = 0; k <= degree; k++) sum = sum * x + (k % 2 ? -1.5 : 1) / (double)(k + 1);
  return sum;
}

/* Dead entries hold NaN, which would show if they were read. */
static PetscErrorCode TransferErrors(NcGrid grid, PetscInt cone, PetscInt degree, double *interpolated, double *restricted)
{
  const PetscInt rays = grid.cells / grid.coarsening + 1;
  Mat            restriction, interpolation;
  Vec            coarse, fine, back;
  NcPoint       *c, *f, *b;

  PetscFunctionBeginUser;
  PetscCall(NcRestrictionCreate(&grid, &restriction));
  PetscCall(NcInterpolationCreate(&grid, NcKernelFind("auto"), &interpolation));
  PetscCall(NcTransferSetCone(restriction, cone));
  PetscCall(NcTransferSetCone(interpolation, cone));
  PetscCall(MatCreateVecs(interpolation, &coarse, &fine));
  PetscCall(VecDuplicate(coarse, &back));
  PetscCall(VecGetArray(coarse, (PetscScalar **)&c));
  for (PetscInt i = 0; i < rays; i++)
    c[i] = i < cone ? (NcPoint){NAN, NAN} : (NcPoint){Polynomial(degree, (double)i / 8), -Polynomial(degree, 1 - (double)i / 8)};
  PetscCall(VecRestoreArray(coarse, (PetscScalar **)&c));
  PetscCall(MatMult(interpolation, coarse, fine));
  PetscCall(MatMult(restriction, fine, back));
  PetscCall(VecGetArray(coarse, (PetscScalar **)&c));
  PetscCall(VecGetArray(fine, (PetscScalar **)&f));
  PetscCall(VecGetArray(back, (PetscScalar **)&b));
  for (PetscInt j = cone * grid.coarsening; j <= grid.cells; j++) {
    const double x = (double)j / (double)grid.coarsening / 8;

    *interpolated = CheckWorst(*interpolated, fabs(f[j].r - Polynomial(degree, x)) + fabs(f[j].Phi + Polynomial(degree, 1 - x)));
  }
  for (PetscInt i = cone; i < rays; i++) *restricted = CheckWorst(*restricted, fabs(b[i].r - c[i].r) + fabs(b[i].Phi - c[i].Phi));
  PetscCall(VecRestoreArray(back, (PetscScalar **)&b));
  PetscCall(VecRestoreArray(fine, (PetscScalar **)&f));
  PetscCall(VecRestoreArray(coarse, (PetscScalar **)&c));
  PetscCall(VecDestroy(&back));
  PetscCall(VecDestroy(&fine));
  PetscCall(VecDestroy(&coarse));
  PetscCall(MatDestroy(&interpolation));
  PetscCall(MatDestroy(&restriction));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckTransfer(void)
{
  double exact = 0, restricted = 0, least_beyond = INFINITY;

  PetscFunctionBeginUser;
  for (PetscInt order = 1; order <= NC_MAX_INTERPOLATION_ORDER; order++) {
    double beyond = 0;

    for (PetscInt ratio = 1; ratio <= 9; ratio++)
      for (PetscInt cone = 0; cone <= 16 - order; cone++)
        PetscCall(TransferErrors((NcGrid){16 * ratio, ratio, order, 1, 0.5}, cone, order, &exact, &restricted));
    PetscCall(TransferErrors((NcGrid){128, 8, order, 1, 0.5}, 0, order + 1, &beyond, &restricted));
    least_beyond = PetscMin(least_beyond, beyond);
  }
  PetscCall(CheckNear("interpolation of polynomials of its order, up to both ends", exact, 0, 1e-12));
  PetscCall(CheckTrue("but not of one degree more", least_beyond > 1e-6));
  PetscCall(CheckNear("restriction undoes it", restricted, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckEulerAndPulse(void)
{
  const NcGrid    grid    = {1024, 8, 5, 20, 0.625};
  const NcProfile profile = {.type = NC_PROFILE_GAUSSIAN, .amplitude = 0.05, .center = 10, .width = 0.8};
  DM              dm;
  Mat             step, sweep;
  Vec             u, stepped, rates;
  PetscReal       error;
  NcPulse         pulse;

  PetscFunctionBeginUser;
  PetscCall(NcGridCreateDM(&grid, PETSC_FALSE, &dm));
  PetscCall(DMCreateGlobalVector(dm, &u));
  PetscCall(VecDuplicate(u, &stepped));
  PetscCall(VecDuplicate(u, &rates));
  PetscCall(NcProfileComputeCone(&profile, NcGridSpacing(&grid), u));
  PetscCall(NcPulseMeasure(u, 512, &pulse));
  PetscCall(CheckRelative("cells across a Gaussian", pulse.cells, 2 * profile.width / NcGridSpacing(&grid), 0.02));
  PetscCall(CheckNear("its energy beyond its centre", pulse.not_bounced, 0.5, 0.1));

  PetscCall(NcStepCreate(dm, NC_SCHEME_EULER, NcKernelFind("auto"), &step));
  PetscCall(NcSweepCreate(dm, &sweep));
  PetscCall(MatMult(step, u, stepped));
  PetscCall(MatMult(sweep, u, rates));
  PetscCall(VecAXPBYPCZ(stepped, -1, -1, 1, u, rates));
  PetscCall(VecSetValue(stepped, 0, 0, INSERT_VALUES)); /* r on the ray that the step drops */
  PetscCall(VecNorm(stepped, NORM_INFINITY, &error));
  PetscCall(CheckNear("an Euler step adds the sweep", error, 0, 1e-13));
  PetscCall(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  const PetscBool refused = (PetscBool)(MatScale(step, 2) && MatMultTranspose(sweep, u, rates));

  PetscCall(PetscPopErrorHandler());
  PetscCall(CheckTrue("the nonlinear operators refuse linear algebra", refused));
  PetscCall(MatDestroy(&sweep));
  PetscCall(MatDestroy(&step));
  PetscCall(VecDestroy(&rates));
  PetscCall(VecDestroy(&stepped));
  PetscCall(VecDestroy(&u));
  PetscCall(DMDestroy(&dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Both the spline and the differences for Phi are exact on a cubic, however its rows are spaced. */
static PetscErrorCode CheckSpline(void)
{
  uint64_t seed  = 7;
  double   worst = 0;

  PetscFunctionBeginUser;
  for (PetscInt rows = 4; rows < 12; rows++) {
    NcProfile      profile = {.amplitude = 1};
    PetscReal      r[12], phi[12];
    Vec            state;
    const NcPoint *u;

    for (PetscInt i = 0; i < rows; i++) {
      r[i]   = ((double)i + CheckRandom(&seed, 0.1, 0.9)) / (double)rows;
      phi[i] = 1 + r[i] * (2 - r[i] * (3 - r[i]));
    }
    PetscCall(NcProfileCreateTable(&profile, rows, r, phi));
    PetscCall(VecCreateSeq(PETSC_COMM_SELF, 66, &state));
    PetscCall(NcProfileComputeCone(&profile, 1. / 16, state));
    PetscCall(VecGetArrayRead(state, (const PetscScalar **)&u));
    for (int j = 0; j <= 32; j++) worst = CheckWorst(worst, fabs(u[j].Phi - (1 + u[j].r * (4 - u[j].r * (9 - 4 * u[j].r)))));
    PetscCall(VecRestoreArrayRead(state, (const PetscScalar **)&u));
    PetscCall(VecDestroy(&state));
    PetscCall(NcProfileDestroyTable(&profile));
  }
  PetscCall(CheckNear("Phi from a tabulated cubic", worst, 0, 1e-11));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(CheckTransfer());
  PetscCall(CheckEulerAndPulse());
  PetscCall(CheckSpline());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
