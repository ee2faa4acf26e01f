#include "evolve/handover.h"

PetscErrorCode NcHandoverClear(NcHandover *handover)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(handover->values));
  *handover = (NcHandover){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcHandoverKeep(NcHandover *handover, PetscReal cone, PetscInt steps, Vec state)
{
  const PetscScalar *u;
  PetscInt           size, nfields;

  PetscFunctionBegin;
  PetscCall(NcHandoverClear(handover));
  PetscCall(VecGetLocalSize(state, &size));
  PetscCall(VecGetBlockSize(state, &nfields));
  const PetscInt dead = (PetscInt)cone * nfields;

  *handover = (NcHandover){cone, steps, size - dead, NULL};
  PetscCall(PetscMalloc1(handover->size, &handover->values));
  PetscCall(VecGetArrayRead(state, &u));
  PetscCall(PetscArraycpy(handover->values, u + dead, handover->size));
  PetscCall(VecRestoreArrayRead(state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcHandoverRestore(const NcHandover *handover, Vec state)
{
  PetscScalar *u;
  PetscInt     size;

  PetscFunctionBegin;
  PetscCall(VecGetLocalSize(state, &size));
  PetscCall(VecGetArray(state, &u));
  PetscCall(PetscArraycpy(u + size - handover->size, handover->values, handover->size));
  PetscCall(VecRestoreArray(state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcHandoverShare(NcHandover *handover, PetscMPIInt owner, MPI_Comm comm)
{
  PetscMPIInt rank, count;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  if (rank != owner) PetscCall(NcHandoverClear(handover));
  PetscCallMPI(MPI_Bcast(handover, offsetof(NcHandover, values), MPI_BYTE, owner, comm));
  if (rank != owner) PetscCall(PetscMalloc1(handover->size, &handover->values));
  PetscCall(PetscMPIIntCast(handover->size, &count));
  PetscCallMPI(MPI_Bcast(handover->values, count, MPIU_REAL, owner, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcHandoverArchive(NcHandover *handover, PetscInt rays, PetscInt nfields, NcArchive *archive)
{
  PetscFunctionBegin;
  if (archive->loading) PetscCall(NcHandoverClear(handover));
  PetscCall(NcArchiveInt(archive, 0, rays * nfields, &handover->size));
  if (!handover->size) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcArchiveReals(archive, 1, &handover->cone));
  PetscCall(NcArchiveInt(archive, 0, handover->size / nfields, &handover->steps));
  if (archive->loading) PetscCall(PetscMalloc1(handover->size, &handover->values));
  PetscCall(NcArchiveReals(archive, handover->size, handover->values));
  PetscFunctionReturn(PETSC_SUCCESS);
}
