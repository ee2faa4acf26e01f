/* The residual and the defect of every slice in every iteration. */
#include "parareal/pararealimpl.h"

/* Hands the fine solution from slice to slice, outside the timed solve. It ends where the fine TS stops. */
PetscErrorCode NcPararealSolveSerially(NcParareal pr, Vec initial)
{
  RunStatus status = RUN_REACHED;

  PetscFunctionBegin;
  PetscCall(VecCopy(initial, pr->propagated));
  for (PetscInt p = 0; p < pr->nslices; p++) {
    const PetscMPIInt owner = NcPararealOwner(pr, p);
    Live              live;

    if (owner == pr->time.rank) {
      Slice *slice = &pr->slices[p / pr->time.size];

      if (status == RUN_REACHED) PetscCall(NcPararealPropagate(pr, slice, PETSC_FALSE, NULL, pr->propagated, &status));
      if (!slice->serial_end) PetscCall(VecDuplicate(initial, &slice->serial_end));
      PetscCall(VecCopy(pr->propagated, slice->serial_end));
      slice->has_serial_end = (PetscBool)(status == RUN_REACHED);
      if (pr->resuming && slice->converged && slice->has_start) { /* what the TS measures here must come from the slice's own start */
        PetscCall(VecCopy(slice->start, pr->incoming));
        PetscCall(NcPararealPropagate(pr, slice, PETSC_FALSE, NULL, pr->incoming, &slice->status));
      }
    }
    PetscCall(NcPararealGetLive(pr, pr->times[p + 1], &live));
    PetscCallMPI(MPI_Bcast(&status, 1, MPIU_ENUM, owner, pr->time.comm));
    PetscCall(NcRangeBroadcast(live.fine, pr->propagated, owner, pr->time.comm));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Defect(NcParareal pr, const Slice *slice, PetscReal *defect)
{
  const PetscScalar *u, *serial;
  PetscReal          sums[2] = {0, 0}; /* of the squares of the difference and of the solution */

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(slice->end, &u));
  PetscCall(VecGetArrayRead(slice->serial_end, &serial));
  for (PetscInt i = slice->live1.fine.begin; i < slice->live1.fine.end; i += pr->block_size) {
    sums[0] += PetscSqr(u[i] - serial[i]);
    sums[1] += PetscSqr(serial[i]);
  }
  PetscCall(VecRestoreArrayRead(slice->serial_end, &serial));
  PetscCall(VecRestoreArrayRead(slice->end, &u));
  if (pr->distributed) PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPIU_REAL, MPI_SUM, pr->space.comm));
  *defect = sums[0] == 0 ? 0 : PetscSqrtReal(sums[0] / sums[1]);
  if (PetscIsNanReal(*defect)) *defect = INFINITY;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealResizeHistory(NcParareal pr, PetscInt rows)
{
  PetscFunctionBegin;
  if (rows <= pr->history_rows) PetscFunctionReturn(PETSC_SUCCESS);
  pr->history_rows = 2 * rows;
  PetscCall(PetscRealloc((size_t)(pr->history_rows * pr->nslices) * sizeof(PetscReal), &pr->residuals));
  PetscCall(PetscRealloc((size_t)(pr->history_rows * pr->nslices) * sizeof(PetscReal), &pr->defects));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fills this rank's part of the present row. */
PetscErrorCode NcPararealRecordIteration(NcParareal pr)
{
  PetscFunctionBegin;
  PetscCall(NcPararealResizeHistory(pr, pr->its + 1));
  PetscReal *residuals = pr->residuals + pr->its * pr->nslices;
  PetscReal *defects   = pr->defects + pr->its * pr->nslices;

  for (PetscInt p = 0; p < pr->nslices; p++) {
    residuals[p] = NO_VALUE;
    defects[p]   = NO_VALUE;
  }
  for (PetscInt i = 0; i < pr->nlocal; i++) {
    const Slice *slice = &pr->slices[i];

    residuals[slice->index] = slice->residual;
    if (pr->settings.defects && slice->has_end && slice->has_serial_end) PetscCall(Defect(pr, slice, &defects[slice->index]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealShareHistory(NcParareal pr, PetscInt first_row)
{
  const MPI_Comm comm  = pr->time.comm;
  const PetscInt first = first_row * pr->nslices;
  PetscMPIInt    count;

  PetscFunctionBegin;
  PetscCall(PetscMPIIntCast((pr->its + 1 - first_row) * pr->nslices, &count));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, pr->residuals + first, count, MPIU_REAL, MPI_MAX, comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, pr->defects + first, count, MPIU_REAL, MPI_MAX, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealGetHistory - Lends the residual and the defect of every slice in every iteration.

  residuals - out: in row k, the jump that the fine run of iteration k found at the end of the slice; may be NULL
  defects   - out: in row k, the defect of iterate k, or NULL without NcPararealSetMeasureDefects(); may be NULL

  Both tables have a row for each iteration from 0 and a column for each slice; -1 stands for no value. They are valid
  until the next iteration or reset. The defect is the relative 2-norm, in the first component of each block, of the
  iterate less the serial fine solution.
@*/
PetscErrorCode NcPararealGetHistory(NcParareal pr, const PetscReal *residuals[], const PetscReal *defects[])
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  if (residuals) *residuals = pr->residuals;
  if (defects) *defects = pr->settings.defects ? pr->defects : NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}
