#include "parareal/pararealimpl.h"

/*@
  NcPararealCreate - Creates a solver. Collective.
@*/
PetscErrorCode NcPararealCreate(MPI_Comm comm, NcParareal *created)
{
  NcParareal pr;

  PetscFunctionBegin;
  PetscCall(NcPararealInitializePackage());
  PetscCall(PetscHeaderCreate(pr, NC_PARAREAL_CLASSID, "NcParareal", "Parallel-in-time solver", "NcParareal", comm, NcPararealDestroy,
                              NcPararealView));
  PetscCall(NcRanksSet(PetscObjectComm((PetscObject)pr), &pr->all));
  for (int message = 0; message < NC_MESSAGE_COUNT; message++) PetscCall(PetscObjectGetNewTag((PetscObject)pr, &pr->tags[message]));
  pr->settings = (NcPararealSettings){.type        = NC_PARAREAL_MODIFIED,
                                      .balance     = NC_PARAREAL_BALANCE_WORK,
                                      .correction  = NC_PARAREAL_CORRECTION_INCREMENT,
                                      .rtol        = 1e-12,
                                      .latency     = -1,
                                      .bandwidth   = -1,
                                      .space_ranks = 1,
                                      .levels      = 2,
                                      .level_ratio = 8};
  pr->sending  = MPI_REQUEST_NULL;
  *created     = pr;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealDuplicate - Creates a solver with the same settings, but no problem and no monitors. Collective on comm.

  On the same ranks the copy also prints to the same viewers.
@*/
PetscErrorCode NcPararealDuplicate(NcParareal pr, MPI_Comm comm, NcParareal *copy)
{
  PetscMPIInt relation;

  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  PetscCall(NcPararealCreate(comm, copy));
  (*copy)->settings = pr->settings;
  PetscCallMPI(MPI_Comm_compare(comm, PetscObjectComm((PetscObject)pr), &relation));
  if (relation != MPI_IDENT && relation != MPI_CONGRUENT) PetscFunctionReturn(PETSC_SUCCESS);
  for (int kind = 0; kind < OUTPUT_COUNT; kind++) {
    (*copy)->outputs[kind] = pr->outputs[kind];
    PetscCall(PetscObjectReference((PetscObject)pr->outputs[kind].viewer));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PropagatorDestroy(Propagator *propagator)
{
  PetscFunctionBegin;
  PetscCall(TSDestroy(&propagator->ts));
  while (propagator->nadded) PetscCall(VecDestroy(&propagator->added[--propagator->nadded]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealDestroy - Drops a reference to a solver, and frees it with the last one. Collective.
@*/
PetscErrorCode NcPararealDestroy(NcParareal *pr)
{
  PetscFunctionBegin;
  if (*pr && --((PetscObject)*pr)->refct == 0) {
    PetscCall(NcPararealReset(*pr));
    PetscCall(PropagatorDestroy(&(*pr)->fine));
    PetscCall(PropagatorDestroy(&(*pr)->coarse));
    PetscCall(NcPararealDestroyRanks(*pr));
    PetscCall(PetscFree((*pr)->given_times));
    PetscCall(MatDestroy(&(*pr)->restriction));
    PetscCall(MatDestroy(&(*pr)->interpolation));
    for (int kind = 0; kind < OUTPUT_COUNT; kind++) PetscCall(PetscViewerDestroy(&(*pr)->outputs[kind].viewer));
    PetscCall(NcMonitorsClear(&(*pr)->monitors));
    PetscCall(PetscHeaderDestroy(pr));
  }
  *pr = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}
