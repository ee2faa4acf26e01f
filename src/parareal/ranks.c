/*
  The ranks as a table. Those of a row, `space`, share the propagators of a slice; those of a column, `time`, hold the same entries of
  different slices, and pass them on. Parallel propagators bring their own rows. Sequential ones are repeated along a row.
*/
#include "parareal/pararealimpl.h"

PetscErrorCode NcRanksSet(MPI_Comm comm, Ranks *ranks)
{
  PetscFunctionBegin;
  ranks->comm = comm;
  PetscCallMPI(MPI_Comm_rank(comm, &ranks->rank));
  PetscCallMPI(MPI_Comm_size(comm, &ranks->size));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealGetSpaceComm - Lends a communicator of the ranks that share this rank's slices. Collective.

  comm - out: as many neighbouring ranks as NcPararealSetSpaceRanks() has set, to create the propagators on. It lasts as long as
         the solver

  If that number does not divide the number of ranks, the call raises NC_ERR_INPUT.
@*/
PetscErrorCode NcPararealGetSpaceComm(NcParareal pr, MPI_Comm *comm)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  const PetscInt wanted = PetscMax(pr->settings.space_ranks, 1);

  PetscCheck(pr->all.size % wanted == 0, pr->all.comm, NC_ERR_INPUT,
             "-parareal_space_ranks %" PetscInt_FMT " does not divide the %d rank%s of this solve: give a divisor, or other ranks", wanted,
             pr->all.size, pr->all.size > 1 ? "s" : "");
  *comm = PETSC_COMM_SELF;
  if (wanted == 1) PetscFunctionReturn(PETSC_SUCCESS);
  if (!pr->rows) {
    PetscCall(PetscMalloc1(pr->all.size + 1, &pr->rows));
    for (PetscMPIInt size = 0; size <= pr->all.size; size++) pr->rows[size] = MPI_COMM_NULL;
  }
  if (pr->rows[wanted] == MPI_COMM_NULL) {
    MPI_Comm row;

    PetscCallMPI(MPI_Comm_split(pr->all.comm, pr->all.rank / (PetscMPIInt)wanted, pr->all.rank, &row));
    PetscCall(PetscCommDuplicate(row, &pr->rows[wanted], NULL)); /* counts its users, so the propagators may outlive the solver */
    PetscCallMPI(MPI_Comm_free(&row));
  }
  *comm = pr->rows[wanted];
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealRequireSame(NcParareal pr, MPI_Comm comm, PetscInt value, const char complaint[])
{
  PetscInt extremes[2] = {value, -value};

  PetscFunctionBegin;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, extremes, 2, MPIU_INT, MPI_MAX, comm));
  PetscMPIInt differs = extremes[0] != -extremes[1];

  if (comm != pr->all.comm) PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &differs, 1, MPI_INT, MPI_MAX, pr->all.comm));
  PetscCheck(!differs, pr->all.comm, NC_ERR_INPUT, "%s", complaint);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckRow(NcParareal pr)
{
  const PetscInt asked = pr->settings.space_ranks;
  PetscMPIInt    relation;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_compare(PetscObjectComm((PetscObject)pr->fine.ts), PetscObjectComm((PetscObject)pr->coarse.ts), &relation));
  PetscCheck(relation == MPI_IDENT || relation == MPI_CONGRUENT, PETSC_COMM_SELF, NC_ERR_INPUT,
             "The fine and the coarse TS must live on the same ranks");
  PetscCheck(pr->all.size % pr->space.size == 0, PETSC_COMM_SELF, NC_ERR_INPUT, "The ranks of each TS must be among those of Parareal");
  PetscCheck(asked <= 1 || asked == pr->space.size, PETSC_COMM_SELF, NC_ERR_INPUT,
             "-parareal_space_ranks is %" PetscInt_FMT ", but each TS lives on %d ranks: create them on NcPararealGetSpaceComm()", asked,
             pr->space.size);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealForgetRanks(NcParareal pr)
{
  PetscFunctionBegin;
  if (pr->time.size && pr->time.comm != pr->all.comm) PetscCallMPI(MPI_Comm_free(&pr->time.comm));
  pr->time.size = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Finds the rows and the columns, unless that is done. */
PetscErrorCode NcPararealArrangeRanks(NcParareal pr)
{
  MPI_Comm    row, column = pr->all.comm;
  PetscMPIInt leader = pr->all.rank;

  PetscFunctionBegin;
  if (pr->time.size) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcRanksSet(PetscObjectComm((PetscObject)pr->fine.ts), &pr->space));
  PetscCall(NcPararealRequireSame(pr, pr->all.comm, pr->space.size, "Every rank's TS must live on the same number of ranks"));
  pr->distributed = (PetscBool)(pr->space.size > 1);
  if (!pr->distributed) {
    PetscCall(NcPararealGetSpaceComm(pr, &row));
    PetscCall(NcRanksSet(row, &pr->space));
  }
  NcCallShared(pr->all.comm, CheckRow(pr));
  if (pr->space.size > 1) {
    PetscCallMPI(MPI_Bcast(&leader, 1, MPI_INT, 0, pr->space.comm));
    PetscCallMPI(MPI_Comm_split(pr->all.comm, pr->space.rank, leader, &column));
  }
  PetscCall(NcRanksSet(column, &pr->time));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealDestroyRanks(NcParareal pr)
{
  PetscFunctionBegin;
  PetscCall(NcPararealForgetRanks(pr));
  for (PetscMPIInt size = 0; pr->rows && size <= pr->all.size; size++)
    if (pr->rows[size] != MPI_COMM_NULL) PetscCall(PetscCommDestroy(&pr->rows[size]));
  PetscCall(PetscFree(pr->rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealGetTimeComm - Lends the communicator along which this rank's entries pass from slice to slice. Collective.

  comm - out: one rank from each group that shares a slice. It lasts until the propagators or the ranks in space are set again
@*/
PetscErrorCode NcPararealGetTimeComm(NcParareal pr, MPI_Comm *comm)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  PetscCheck(pr->fine.ts, pr->all.comm, PETSC_ERR_ORDER, "Call NcPararealSetPropagators() first");
  PetscCall(NcPararealArrangeRanks(pr));
  *comm = pr->time.comm;
  PetscFunctionReturn(PETSC_SUCCESS);
}
