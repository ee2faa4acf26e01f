/* What is done to one state: arithmetic on its live part, transfer between the grids, and propagation across a slice. */
#include <float.h>
#include <stdint.h>
#include "parareal/pararealimpl.h"

PetscErrorCode NcPararealGetLive(NcParareal pr, PetscReal t, Live *live)
{
  PetscFunctionBegin;
  *live = (Live){{0, 0}, {0, 0}};
  PetscCall(VecGetSize(pr->initial, &live->fine.end));
  PetscCall(VecGetSize(pr->coarse_in, &live->coarse.end));
  if (pr->live) PetscCall(pr->live(t, &live->fine, &live->coarse, pr->live_ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcRangeZero(NcRange range, Vec v)
{
  PetscScalar *a;

  PetscFunctionBegin;
  PetscCall(VecGetArray(v, &a));
  PetscCall(PetscArrayzero(a + range.begin, range.end - range.begin));
  PetscCall(VecRestoreArray(v, &a));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcRangeCopy(NcRange range, Vec from, Vec to)
{
  const PetscScalar *a;
  PetscScalar       *b;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(from, &a));
  PetscCall(VecGetArray(to, &b));
  PetscCall(PetscArraycpy(b + range.begin, a + range.begin, range.end - range.begin));
  PetscCall(VecRestoreArray(to, &b));
  PetscCall(VecRestoreArrayRead(from, &a));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The difference is taken first, so that equal terms leave the sum as it is, to the bit. */
PetscErrorCode NcRangeAddDifference(NcRange range, Vec sum, Vec plus, Vec minus)
{
  const PetscScalar *a, *b;
  PetscScalar       *s;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(plus, &a));
  PetscCall(VecGetArrayRead(minus, &b));
  PetscCall(VecGetArray(sum, &s));
  for (PetscInt i = range.begin; i < range.end; i++) s[i] += a[i] - b[i];
  PetscCall(VecRestoreArray(sum, &s));
  PetscCall(VecRestoreArrayRead(minus, &b));
  PetscCall(VecRestoreArrayRead(plus, &a));
  PetscCall(PetscLogFlops(2.0 * (double)(range.end - range.begin)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A test on the bits, which vectorises: only an exponent of all ones carries into the sign. */
static PetscErrorCode IsFinite(NcRange range, Vec v, PetscBool *finite)
{
  const uint64_t     exponent = UINT64_C(0x7ff) << 52, one = UINT64_C(1) << 52;
  const PetscScalar *a;
  uint64_t           carries = 0;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(v, &a));
  for (PetscInt i = range.begin; i < range.end; i++) {
    uint64_t bits;

    memcpy(&bits, &a[i], sizeof(bits));
    carries |= (bits & exponent) + one;
  }
  PetscCall(VecRestoreArrayRead(v, &a));
  *finite = (PetscBool) !(carries >> 63);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealMeasureScales(NcParareal pr, Vec initial)
{
  const PetscScalar *u;
  Live               live;

  PetscFunctionBegin;
  PetscCall(NcPararealGetLive(pr, pr->t0, &live));
  PetscCall(VecGetArrayRead(initial, &u));
  for (PetscInt c = 0; c < pr->block_size; c++) {
    pr->scales[c] = DBL_MIN;
    for (PetscInt i = live.fine.begin + c; i < live.fine.end; i += pr->block_size)
      pr->scales[c] = PetscMax(pr->scales[c], PetscAbsScalar(u[i]));
  }
  PetscCall(VecRestoreArrayRead(initial, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The residual of NcPararealSetTolerances(). It is infinite, never NaN, where the other state is not finite. */
PetscErrorCode NcPararealJump(NcParareal pr, NcRange range, Vec fine, Vec other, PetscReal *jump)
{
  const PetscScalar *a, *b;
  PetscBool          finite;

  PetscFunctionBegin;
  PetscCall(IsFinite(range, other, &finite));
  *jump = finite ? 0 : INFINITY;
  PetscCall(VecGetArrayRead(fine, &a));
  PetscCall(VecGetArrayRead(other, &b));
  for (PetscInt c = 0; finite && c < pr->block_size; c++) {
    PetscReal scale = pr->scales[c], largest = 0;

    for (PetscInt i = range.begin + c; i < range.end; i += pr->block_size) {
      scale   = PetscMax(scale, fabs(a[i]));
      largest = PetscMax(largest, fabs(a[i] - b[i]));
    }
    *jump = PetscMax(*jump, largest / scale);
  }
  PetscCall(VecRestoreArrayRead(other, &b));
  PetscCall(VecRestoreArrayRead(fine, &a));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealRestrict(NcParareal pr, PetscReal t, Vec fine, Vec coarse)
{
  PetscFunctionBegin;
  if (pr->transfer) PetscCall(pr->transfer(t, pr->restriction, pr->interpolation, pr->transfer_ctx));
  if (pr->restriction) PetscCall(MatMult(pr->restriction, fine, coarse));
  else PetscCall(VecCopy(fine, coarse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealInterpolateAdd(NcParareal pr, PetscReal t, Vec coarse, Vec fine)
{
  PetscFunctionBegin;
  if (pr->transfer) PetscCall(pr->transfer(t, pr->restriction, pr->interpolation, pr->transfer_ctx));
  if (pr->interpolation) PetscCall(MatMultAdd(pr->interpolation, coarse, fine, fine));
  else PetscCall(VecAXPY(fine, 1, coarse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Takes u across the slice, in place. Every run starts afresh, so that the result depends on u alone. */
PetscErrorCode NcPararealPropagate(NcParareal pr, const Slice *slice, PetscBool coarse, Vec u, Fate *fate)
{
  TS                ts = coarse ? pr->coarse : pr->fine;
  TSConvergedReason reason;
  PetscBool         finite;

  PetscFunctionBegin;
  PetscCall(TSSetStepNumber(ts, 0));
  PetscCall(TSSetTime(ts, slice->t0));
  PetscCall(TSSetMaxTime(ts, slice->t1));
  PetscCall(TSSetTimeStep(ts, coarse ? pr->coarse_dt : pr->fine_dt));
  PetscCall(TSSolve(ts, u));
  PetscCall(TSGetConvergedReason(ts, &reason));
  if (reason == TS_CONVERGED_TIME) {
    PetscCall(IsFinite(coarse ? slice->live1.coarse : slice->live1.fine, u, &finite));
    *fate = finite ? FATE_REACHED : FATE_FAILED;
  } else if (reason < 0 || reason == TS_CONVERGED_ITS) *fate = FATE_FAILED;
  else *fate = FATE_STOPPED;
  PetscFunctionReturn(PETSC_SUCCESS);
}
