/*
  The parts of a state: the solution, the velocity of a second-order TS, and what NcPararealAddState() names. Each rank holds its
  entries of them one after the other in one vector. A state of one part is like the solution itself, and is never copied for this.
*/
#include <petsc/private/tsimpl.h>
#include "parareal/pararealimpl.h"

/* Where the TS and the user expect a part to be. */
static Vec PartVector(const Propagator *propagator, PetscInt part, Vec solution)
{
  const PetscInt first_added = propagator->nparts - propagator->nadded;

  if (part >= first_added) return propagator->added[part - first_added];
  return part ? propagator->ts->vec_dot : solution;
}

/* Copies between one part of a state and a vector of that part's size. */
static PetscErrorCode CopyPart(const Propagator *propagator, PetscInt part, Vec from, Vec to, PetscBool into_state)
{
  const PetscInt     offset = propagator->offsets[part], n = propagator->offsets[part + 1] - offset;
  const PetscScalar *a;
  PetscScalar       *b;

  PetscFunctionBegin;
  if (from == to) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecGetArrayRead(from, &a));
  PetscCall(VecGetArray(to, &b));
  PetscCall(PetscArraycpy(b + (into_state ? offset : 0), a + (into_state ? 0 : offset), n));
  PetscCall(VecRestoreArray(to, &b));
  PetscCall(VecRestoreArrayRead(from, &a));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPropagatorPack(const Propagator *propagator, Vec solution, Vec state)
{
  PetscFunctionBegin;
  for (PetscInt i = 0; i < propagator->nparts; i++)
    PetscCall(CopyPart(propagator, i, PartVector(propagator, i, solution), state, PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPropagatorUnpack(const Propagator *propagator, Vec state, Vec solution)
{
  PetscFunctionBegin;
  for (PetscInt i = 0; i < propagator->nparts; i++)
    PetscCall(CopyPart(propagator, i, state, PartVector(propagator, i, solution), PETSC_FALSE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Finds the parts, and creates a state with room for them. */
PetscErrorCode NcPropagatorCreateState(Propagator *propagator, Vec *state)
{
  const TS ts = propagator->ts;

  PetscFunctionBegin;
  propagator->nparts = (ts->vec_dot ? 2 : 1) + propagator->nadded;
  for (PetscInt i = 0; i < propagator->nparts; i++) {
    Vec      home = PartVector(propagator, i, ts->vec_sol);
    PetscInt n;

    PetscCall(VecGetLocalSize(home, &n));
    propagator->offsets[i + 1] = propagator->offsets[i] + n;
    if (propagator->nparts > 1) PetscCall(VecDuplicate(home, &propagator->work[i]));
  }
  if (propagator->nparts == 1) PetscCall(VecDuplicate(ts->vec_sol, state));
  else PetscCall(VecCreateMPI(PetscObjectComm((PetscObject)ts), propagator->offsets[propagator->nparts], PETSC_DETERMINE, state));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPropagatorReset(Propagator *propagator)
{
  PetscFunctionBegin;
  for (PetscInt i = 0; i < MAX_PARTS; i++) PetscCall(VecDestroy(&propagator->work[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The matrices serve the solution and the velocity, and any added part whose two sizes differ. */
static PetscErrorCode NeedsMatrix(NcParareal pr, PetscInt part, PetscBool *needs)
{
  PetscInt fine, coarse;

  PetscFunctionBegin;
  PetscCall(VecGetSize(pr->fine.work[part], &fine));
  PetscCall(VecGetSize(pr->coarse.work[part], &coarse));
  *needs = (PetscBool)(part < pr->fine.nparts - pr->fine.nadded || fine != coarse);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* y = A x or y += A x, part by part, from the state of one propagator to that of the other. */
static PetscErrorCode TransferParts(NcParareal pr, Mat A, const Propagator *from, Vec x, const Propagator *to, Vec y, InsertMode mode)
{
  PetscFunctionBegin;
  if (mode == INSERT_VALUES) PetscCall(VecZeroEntries(y));
  for (PetscInt i = 0; i < from->nparts; i++) {
    PetscBool by_matrix = PETSC_FALSE;

    PetscCall(NeedsMatrix(pr, i, &by_matrix));
    PetscCall(CopyPart(from, i, x, from->work[i], PETSC_FALSE));
    PetscCall(CopyPart(to, i, y, to->work[i], PETSC_FALSE));
    if (!by_matrix) PetscCall(VecAXPY(to->work[i], 1, from->work[i]));
    else if (mode == INSERT_VALUES) PetscCall(MatMult(A, from->work[i], to->work[i]));
    else PetscCall(MatMultAdd(A, from->work[i], to->work[i], to->work[i]));
    PetscCall(CopyPart(to, i, to->work[i], y, PETSC_TRUE));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealRestrict(NcParareal pr, PetscReal t, Vec fine, Vec coarse)
{
  PetscFunctionBegin;
  if (pr->transfer) PetscCall(pr->transfer(t, pr->restriction, pr->interpolation, pr->transfer_ctx));
  if (!pr->restriction) PetscCall(VecCopy(fine, coarse));
  else if (pr->fine.nparts == 1) PetscCall(MatMult(pr->restriction, fine, coarse));
  else PetscCall(TransferParts(pr, pr->restriction, &pr->fine, fine, &pr->coarse, coarse, INSERT_VALUES));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealInterpolateAdd(NcParareal pr, PetscReal t, Vec coarse, Vec fine)
{
  PetscFunctionBegin;
  if (pr->transfer) PetscCall(pr->transfer(t, pr->restriction, pr->interpolation, pr->transfer_ctx));
  if (!pr->interpolation) PetscCall(VecAXPY(fine, 1, coarse));
  else if (pr->fine.nparts == 1) PetscCall(MatMultAdd(pr->interpolation, coarse, fine, fine));
  else PetscCall(TransferParts(pr, pr->interpolation, &pr->coarse, coarse, &pr->fine, fine, ADD_VALUES));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealGetLive(NcParareal pr, PetscReal t, Live *live)
{
  PetscFunctionBegin;
  *live = (Live){{0, 0}, {0, 0}};
  PetscCall(VecGetLocalSize(pr->initial, &live->fine.end));
  PetscCall(VecGetLocalSize(pr->coarse_in, &live->coarse.end));
  if (pr->live) PetscCall(pr->live(t, &live->fine, &live->coarse, pr->live_ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}
