/* Arithmetic on a part of a vector. Ranges count this rank's entries. */
#include "sys/vec.h"
#include <stdint.h>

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
PetscErrorCode NcRangeIsFinite(NcRange range, Vec v, PetscBool *finite)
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

PetscErrorCode NcRangeBroadcast(NcRange range, Vec v, PetscMPIInt root, MPI_Comm comm)
{
  PetscScalar *a;
  PetscMPIInt  count;

  PetscFunctionBegin;
  PetscCall(PetscMPIIntCast(range.end - range.begin, &count));
  PetscCall(VecGetArray(v, &a));
  PetscCallMPI(MPI_Bcast(a + range.begin, count, MPIU_SCALAR, root, comm));
  PetscCall(VecRestoreArray(v, &a));
  PetscFunctionReturn(PETSC_SUCCESS);
}
