/*
  TSRK copies and adds whole vectors, and by the end of a run nearly all of a state is dead. So the vectors of a step get
  their own two operations, which begin at the first entry that the step needs, and use the kernel's vectors.
*/
#include <petsc/private/vecimpl.h>
#include "collapse/schemes/rk.h"

enum {
  BATCH = 16
};

/* These operations take no context. Steps do not nest, so one window serves for all. */
static struct {
  const NcArrayKernels *arrays;
  PetscInt              first;
  struct _VecOps        whole;
} live;

static PetscErrorCode VecCopy_Live(Vec x, Vec y)
{
  const PetscScalar *a;
  PetscScalar       *b;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(x, &a));
  PetscCall(VecGetArray(y, &b));
  PetscCall(PetscArraycpy(b + live.first, a + live.first, x->map->n - live.first));
  PetscCall(VecRestoreArray(y, &b));
  PetscCall(VecRestoreArrayRead(x, &a));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode VecMAXPY_Live(Vec y, PetscInt count, const PetscScalar weights[], Vec *x)
{
  const PetscInt n = y->map->n - live.first;
  PetscScalar   *sum;

  PetscFunctionBegin;
  PetscCall(VecGetArray(y, &sum));
  for (PetscInt done = 0; done < count; done += BATCH) {
    const PetscInt     batch = PetscMin(BATCH, count - done);
    const PetscScalar *whole[BATCH], *terms[BATCH];

    for (PetscInt k = 0; k < batch; k++) {
      PetscCall(VecGetArrayRead(x[done + k], &whole[k]));
      terms[k] = whole[k] + live.first;
    }
    live.arrays->combine(n, (int)batch, weights + done, terms, sum + live.first);
    for (PetscInt k = 0; k < batch; k++) PetscCall(VecRestoreArrayRead(x[done + k], &whole[k]));
  }
  PetscCall(VecRestoreArray(y, &sum));
  PetscCall(PetscLogFlops(2.0 * (double)(count * n)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives a vector these operations, or takes them back. */
PetscErrorCode NcVecSkipDeadRays(Vec v, PetscBool skip)
{
  PetscFunctionBegin;
  if (v->ops->copy != VecCopy_Live) live.whole = *v->ops;
  v->ops->copy  = skip ? VecCopy_Live : live.whole.copy;
  v->ops->maxpy = skip ? VecMAXPY_Live : live.whole.maxpy;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcStagesSkipDeadRays(TS ts)
{
  PetscInt count;
  Vec     *stages;

  PetscFunctionBegin;
  PetscCall(TSGetStages(ts, &count, &stages));
  for (PetscInt i = 0; i < count; i++) PetscCall(NcVecSkipDeadRays(stages[i], PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void NcSetLiveEntries(const NcArrayKernels *arrays, PetscInt first)
{
  live.arrays = arrays;
  live.first  = first;
}
