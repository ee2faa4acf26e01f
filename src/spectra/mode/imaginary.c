/*
  The imaginary perturbations of the real echo. Its scale is far below 1 / e, so they obey the wave equation on it, without a charge.

  Two are neutral: a turn of the phase, and a constant. The next decays slowest, at a rate that sets how the charge scales.
*/
#include "collapse/collapseimpl.h"
#include "spectra/mode/mode.h"

#if defined(NC_HAVE_SLEPC)
  #include <slepceps.h>

  #define FAINT 1e-40 /* an imaginary part, which then leaves the real one as it is, and so is mapped linearly to the last bit */

enum {
  NEUTRAL = 2
};

typedef struct {
  NcEchoMap *map;
  PetscReal *Phi, *image; /* real and imaginary */
} Background;

static PetscErrorCode MatMult_Imaginary(Mat A, Vec x, Vec y)
{
  Background      *echo;
  const PetscReal *in;
  PetscReal       *out;
  PetscBool        defined;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &echo));
  const PetscInt n = echo->map->cells + 1;

  PetscCall(VecGetArrayRead(x, &in));
  for (PetscInt j = 0; j < n; j++) echo->Phi[n + j] = FAINT * in[j];
  PetscCall(VecRestoreArrayRead(x, &in));
  PetscCall(NcEchoMapApply(echo->map, echo->Phi, echo->image, &defined));
  PetscCheck(defined, PETSC_COMM_SELF, NC_ERR_UNTRUSTED, "A cone of the echoing solution breaks down: raise -mode_cells");
  PetscCall(VecGetArrayWrite(y, &out));
  for (PetscInt j = 0; j < n; j++) out[j] = echo->image[n + j] / FAINT;
  PetscCall(VecRestoreArrayWrite(y, &out));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The start is smooth, as for the real modes, and no mode itself. */
static PetscErrorCode Solve(EPS eps, Mat A, PetscReal period, PetscReal rates[NEUTRAL + 1])
{
  Vec      start;
  PetscInt n, converged;

  PetscFunctionBegin;
  PetscCall(MatCreateVecs(A, &start, NULL));
  PetscCall(VecGetSize(start, &n));
  for (PetscInt j = 0; j < n; j++) PetscCall(VecSetValue(start, j, cos(3 * (PetscReal)j / (PetscReal)(n - 1) + 1), INSERT_VALUES));
  PetscCall(EPSSetOperators(eps, A, NULL));
  PetscCall(EPSSetProblemType(eps, EPS_NHEP));
  PetscCall(EPSSetWhichEigenpairs(eps, EPS_LARGEST_MAGNITUDE));
  PetscCall(EPSSetDimensions(eps, NEUTRAL + 1, 12, PETSC_DEFAULT));
  PetscCall(EPSSetTolerances(eps, 1e-10, 10));
  PetscCall(EPSSetInitialSpace(eps, 1, &start));
  PetscCall(VecDestroy(&start));
  PetscCall(EPSSolve(eps));
  PetscCall(EPSGetConverged(eps, &converged));
  for (PetscInt i = 0; i <= NEUTRAL; i++) {
    PetscReal real = NAN, imaginary = NAN;

    if (i < converged) PetscCall(EPSGetEigenvalue(eps, i, &real, &imaginary));
    rates[i] = 2 * log(hypot(real, imaginary)) / period;
    PetscCall(PetscInfo(eps, "Imaginary multiplier %.12g%+.3gi, of the rate %.12g\n", (double)real, (double)imaginary, (double)rates[i]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fills the level's imaginary_rate, given its echo_period. */
PetscErrorCode NcEchoImaginaryRate(NcEchoMap *complex_map, const PetscReal Phi[], NcModeLevel *level)
{
  const PetscInt n                  = complex_map->cells + 1;
  Background     echo               = {.map = complex_map};
  PetscReal      rates[NEUTRAL + 1] = {0};
  Mat            A;
  EPS            eps;

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(2 * n, &echo.Phi, 2 * n, &echo.image));
  PetscCall(PetscArraycpy(echo.Phi, Phi, n));
  PetscCall(NcShellCreate("half-period map of an imaginary part", n, n, &echo, MatMult_Imaginary, NULL, &A));
  PetscCall(EPSCreate(PETSC_COMM_SELF, &eps));
  PetscCall(Solve(eps, A, level->echo_period, rates));
  PetscCall(EPSDestroy(&eps));
  PetscCall(MatDestroy(&A));
  PetscCall(PetscFree2(echo.Phi, echo.image));
  PetscCheck(fabs(rates[0]) < 0.01 && fabs(rates[1]) < 0.01 && rates[NEUTRAL] < -0.01, PETSC_COMM_SELF, NC_ERR_UNTRUSTED,
             "The imaginary modes have the rates %g, %g and %g, where two must be 0 and the third negative: raise -mode_cells",
             (double)rates[0], (double)rates[1], (double)rates[NEUTRAL]);
  level->imaginary_rate = rates[NEUTRAL];
  PetscFunctionReturn(PETSC_SUCCESS);
}
#endif
