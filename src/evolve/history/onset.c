#include "evolve/history/onset.h"

PetscErrorCode NcOnsetClear(NcOnset *onset)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(onset->values));
  *onset = (NcOnset){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOnsetKeep(NcOnset *onset, PetscReal cone, PetscInt steps, Vec state)
{
  const PetscScalar *u;
  PetscInt           size, nfields;

  PetscFunctionBegin;
  PetscCall(NcOnsetClear(onset));
  PetscCall(VecGetLocalSize(state, &size));
  PetscCall(VecGetBlockSize(state, &nfields));
  const PetscInt dead = (PetscInt)cone * nfields;

  *onset = (NcOnset){cone, steps, size - dead, NULL};
  PetscCall(PetscMalloc1(onset->size, &onset->values));
  PetscCall(VecGetArrayRead(state, &u));
  PetscCall(PetscArraycpy(onset->values, u + dead, onset->size));
  PetscCall(VecRestoreArrayRead(state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOnsetRestore(const NcOnset *onset, Vec state)
{
  PetscScalar *u;
  PetscInt     size;

  PetscFunctionBegin;
  PetscCall(VecGetLocalSize(state, &size));
  PetscCall(VecGetArray(state, &u));
  PetscCall(PetscArraycpy(u + size - onset->size, onset->values, onset->size));
  PetscCall(VecRestoreArray(state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOnsetShare(NcOnset *onset, PetscMPIInt owner, MPI_Comm comm)
{
  PetscMPIInt rank, count;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  if (rank != owner) PetscCall(NcOnsetClear(onset));
  PetscCallMPI(MPI_Bcast(onset, offsetof(NcOnset, values), MPI_BYTE, owner, comm));
  if (rank != owner) PetscCall(PetscMalloc1(onset->size, &onset->values));
  PetscCall(PetscMPIIntCast(onset->size, &count));
  PetscCallMPI(MPI_Bcast(onset->values, count, MPIU_REAL, owner, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOnsetArchive(NcOnset *onset, PetscInt rays, PetscInt nfields, NcArchive *archive)
{
  PetscFunctionBegin;
  if (archive->loading) PetscCall(NcOnsetClear(onset));
  PetscCall(NcArchiveInt(archive, 0, rays * nfields, &onset->size));
  if (!onset->size) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcArchiveReals(archive, 1, &onset->cone));
  PetscCall(NcArchiveInt(archive, 0, onset->size / nfields, &onset->steps));
  if (archive->loading) PetscCall(PetscMalloc1(onset->size, &onset->values));
  PetscCall(NcArchiveReals(archive, onset->size, onset->values));
  PetscFunctionReturn(PETSC_SUCCESS);
}
