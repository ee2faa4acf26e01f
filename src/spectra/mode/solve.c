/*
  The fixed point of the half-period map, by a matrix-free Newton-Krylov method. The unknowns are Phi and the echo period. Every cone of the
  critical solution is a fixed point, so one more equation picks the phase: Phi is the same at r = 0 and r = 1/64, which is close to an
  extremum of the central field. The map damps all but a few modes, so GMRES needs about a dozen iterations on any grid.
*/
#include <petscsnes.h>
#include "spectra/mode/mode.h"
#include "sys/number.h"

/* A field with a dimension is steep about the centre, so for that it is the slope there which vanishes. */
static PetscReal PhaseCondition(const NcEchoMap *map, const PetscReal Phi[])
{
  const PetscInt point = map->cells / NC_ECHO_PHASE_DIVISOR;

  return map->model.field_dimension ? (PetscReal)point * NcChangePerCell(4, map->cells + 1, Phi, 0) : Phi[point] - Phi[0];
}

static PetscErrorCode Residual(SNES snes, Vec X, Vec F, void *context)
{
  NcEchoMap       *map = context;
  const PetscInt   n   = map->cells + 1;
  const PetscReal *x;
  PetscReal       *f;
  PetscBool        defined;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(X, &x));
  PetscCall(VecGetArrayWrite(F, &f));
  map->shrink = PetscExpReal(-x[n] / 2);
  PetscCall(NcEchoMapApply(map, x, f, &defined));
  for (PetscInt j = 0; j < n; j++) f[j] = defined ? f[j] - x[j] : PETSC_INFINITY;
  f[n] = PhaseCondition(map, x);
  PetscCall(VecRestoreArrayWrite(F, &f));
  PetscCall(VecRestoreArrayRead(X, &x));
  if (!defined) PetscCall(SNESSetFunctionDomainError(snes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateSolver(NcEchoMap *map, PetscReal unit, SNES *snes)
{
  const PetscReal tolerance =
    (map->order > 2 ? 2e-11 : 1e-10) * unit * PetscSqrtReal((PetscReal)map->cells); /* the growing mode magnifies round-off */
  KSP ksp;

  PetscFunctionBegin;
  PetscCall(SNESCreate(PETSC_COMM_SELF, snes));
  PetscCall(SNESSetFunction(*snes, NULL, Residual, map));
  PetscCall(SNESSetUseMatrixFree(*snes, PETSC_FALSE, PETSC_TRUE));
  PetscCall(SNESSetTolerances(*snes, tolerance, 0, 0, 30, PETSC_DEFAULT));
  PetscCall(SNESGetKSP(*snes, &ksp));
  PetscCall(KSPSetTolerances(ksp, 1e-5, PETSC_DEFAULT, PETSC_DEFAULT, 60));
  NcCallInCLocale(SNESSetFromOptions(*snes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEchoCheckSolverOptions(void)
{
  SNES snes;

  PetscFunctionBegin;
  PetscCall(CreateSolver(&(NcEchoMap){0}, 1, &snes));
  PetscCall(SNESDestroy(&snes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Phi and map->shrink hold the guess on entry, and the solution on return. */
PetscErrorCode NcEchoSolve(NcEchoMap *map, PetscReal Phi[], NcModeLevel *level)
{
  const PetscInt      n = map->cells + 1;
  PetscReal          *x, norm;
  Vec                 X;
  SNES                snes;
  SNESConvergedReason reason;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(n + 1, &x));
  PetscCall(PetscArraycpy(x, Phi, n));
  x[n] = -2 * PetscLogReal(map->shrink);
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n + 1, x, &X));
  PetscCall(CreateSolver(map, NcEchoUnit(map, Phi), &snes));
  PetscCall(SNESSolve(snes, NULL, X));
  PetscCall(SNESGetConvergedReason(snes, &reason));
  PetscCall(SNESGetIterationNumber(snes, &level->newton_iterations));
  PetscCall(SNESGetFunctionNorm(snes, &norm));
  PetscCall(SNESDestroy(&snes));
  PetscCall(VecDestroy(&X));

  PetscCall(PetscArraycpy(Phi, x, n));
  level->residual    = norm / PetscSqrtReal((PetscReal)n);
  level->echo_period = x[n];
  map->shrink        = PetscExpReal(-x[n] / 2);
  PetscCall(PetscFree(x));
  PetscCheck(reason > 0, PETSC_COMM_SELF, NC_ERR_UNTRUSTED,
             "Newton's method found no echoing solution on %" PetscInt_FMT
             " cells (%s): give more -grid_cells for its first guess, or watch it with -snes_monitor",
             map->cells, SNESConvergedReasons[reason]);
  PetscFunctionReturn(PETSC_SUCCESS);
}
