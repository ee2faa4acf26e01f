/* The residual of a slice: the jump between its fine result and the start of the next slice, against the size of the state. */
#include <float.h>
#include "parareal/pararealimpl.h"

/* In a field on a grid, an entry below this share of the largest is a zero that rounding has moved. It has no digits to converge. */
#define ROUNDED_ZERO (256 * PETSC_MACHINE_EPSILON)

/* What a residual is compared with. */
PetscReal NcPararealTolerance(NcParareal pr)
{
  return pr->settings.rtol > 0 ? pr->settings.rtol : pr->settings.atol;
}

/* The result is within the tolerance if jump <= atol + rtol size. */
static PetscReal Weigh(NcParareal pr, PetscReal jump, PetscReal size)
{
  const NcPararealSettings *s = &pr->settings;

  if (s->atol > 0) return NcPararealTolerance(pr) * (jump / (s->atol + s->rtol * size));
  return jump / PetscMax(size, DBL_MIN);
}

static PetscErrorCode MaxInSpace(NcParareal pr, PetscReal *value)
{
  PetscFunctionBegin;
  if (pr->space.size > 1) PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, value, 1, MPIU_REAL, MPI_MAX, pr->space.comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ComponentSize(NcParareal pr, NcRange range, const PetscScalar u[], PetscInt c, PetscReal *size)
{
  PetscReal largest = 0;

  PetscFunctionBegin;
  for (PetscInt i = range.begin + c; i < range.end; i += pr->block_size) largest = PetscMax(largest, fabs(u[i]));
  *size = largest;
  PetscCall(MaxInSpace(pr, size));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealMeasureScales(NcParareal pr, Vec initial)
{
  const PetscScalar *u;
  Live               live;

  PetscFunctionBegin;
  PetscCall(NcPararealGetLive(pr, pr->t0, &live));
  PetscCall(VecGetArrayRead(initial, &u));
  for (PetscInt c = 0; c < pr->block_size; c++) PetscCall(ComponentSize(pr, live.fine, u, c, &pr->scales[c]));
  PetscCall(VecRestoreArrayRead(initial, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ByEntry(NcParareal pr, NcRange range, const PetscScalar a[], const PetscScalar b[], PetscInt c, PetscReal *residual)
{
  PetscReal field = 0;

  PetscFunctionBegin;
  if (pr->on_grid) PetscCall(ComponentSize(pr, range, a, c, &field));
  for (PetscInt i = range.begin + c; i < range.end; i += pr->block_size) {
    const PetscReal size = PetscMax(fabs(a[i]), fabs(b[i]));

    if (size > ROUNDED_ZERO * field) *residual = PetscMax(*residual, Weigh(pr, fabs(a[i] - b[i]), size));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ByComponent(NcParareal pr, NcRange range, const PetscScalar a[], const PetscScalar b[], PetscInt c,
                                  PetscReal *residual)
{
  PetscReal size = pr->scales[c], largest = 0;

  PetscFunctionBegin;
  for (PetscInt i = range.begin + c; i < range.end; i += pr->block_size) {
    size    = PetscMax(size, fabs(a[i]));
    largest = PetscMax(largest, fabs(a[i] - b[i]));
  }
  PetscReal shared = size;

  PetscCall(MaxInSpace(pr, &shared));
  *residual = PetscMax(*residual, Weigh(pr, largest, shared));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WeighJump(NcParareal pr, NcRange range, Vec fine, Vec other, PetscReal *residual)
{
  const PetscScalar *a, *b;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(fine, &a));
  PetscCall(VecGetArrayRead(other, &b));
  for (PetscInt c = 0; c < pr->block_size; c++)
    PetscCall((pr->weighting == NC_PARAREAL_WEIGH_ENTRIES ? ByEntry : ByComponent)(pr, range, a, b, c, residual));
  PetscCall(VecRestoreArrayRead(other, &b));
  PetscCall(VecRestoreArrayRead(fine, &a));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of a fine result against slice->end. It is infinite, never NaN, where that is not finite, and the same on all ranks of the slice. */
PetscErrorCode NcPararealMeasureResidual(NcParareal pr, Slice *slice, Vec fine)
{
  PetscBool finite;

  PetscFunctionBegin;
  PetscCall(NcRangeIsFinite(slice->live1.fine, slice->end, &finite));
  slice->residual = finite ? 0 : INFINITY;
  PetscCall(MaxInSpace(pr, &slice->residual));
  if (slice->residual > 0) PetscFunctionReturn(PETSC_SUCCESS);
  if (pr->norm) PetscCall(pr->norm(slice->t1, fine, slice->end, &slice->residual, pr->norm_ctx));
  else PetscCall(WeighJump(pr, slice->live1.fine, fine, slice->end, &slice->residual));
  if (!(slice->residual >= 0)) slice->residual = INFINITY;
  PetscCall(MaxInSpace(pr, &slice->residual));
  PetscFunctionReturn(PETSC_SUCCESS);
}
