/* The life of an NcParareal object. */
#include "parareal/pararealimpl.h"

PetscClassId  NC_PARAREAL_CLASSID;
PetscLogStage NcPararealLogStages[NC_STAGE_COUNT];

const char *const NcPararealTypes[]       = {"standard", "modified", "NcPararealType", "NC_PARAREAL_", NULL};
const char *const NcPararealBalances[]    = {"steps", "work", "NcPararealBalance", "NC_PARAREAL_BALANCE_", NULL};
const char *const NcPararealCorrections[] = {"state", "increment", "NcPararealCorrection", "NC_PARAREAL_CORRECTION_", NULL};
const char *const NcPararealStages[]      = {"prediction",    "fine",       "coarse", "initialisation", "restriction",
                                             "interpolation", "correction", "send",   "receive"};

static const char *const reasons[]                  = {"DIVERGED_FINE",  "DIVERGED_INCOMPLETE", "DIVERGED_ITS",  "ITERATING",
                                                       "CONVERGED_RTOL", "CONVERGED_ITS",       "CONVERGED_TEST"};
const char *const *const NcPararealConvergedReasons = reasons - NC_PARAREAL_DIVERGED_FINE;

static PetscBool initialized = PETSC_FALSE;

static PetscErrorCode FinalizePackage(void)
{
  initialized = PETSC_FALSE;
  return PETSC_SUCCESS;
}

/*@
  NcPararealInitializePackage - Registers the class and its log stages, once. Not collective.

  NcPararealCreate() calls it.
@*/
PetscErrorCode NcPararealInitializePackage(void)
{
  PetscFunctionBegin;
  if (initialized) PetscFunctionReturn(PETSC_SUCCESS);
  initialized = PETSC_TRUE;
  PetscCall(PetscClassIdRegister("Parareal", &NC_PARAREAL_CLASSID));
  for (int stage = 0; stage < NC_STAGE_COUNT; stage++) {
    char name[64]; /* PETSc refuses a name twice, and a program may have a "coarse" of its own */

    PetscCall(PetscSNPrintf(name, sizeof(name), "%s (Parareal)", NcPararealStages[stage]));
    PetscCall(PetscLogStageRegister(name, &NcPararealLogStages[stage]));
  }
  PetscCall(PetscRegisterFinalize(FinalizePackage));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealCreate - Creates a solver. Collective.

  comm    - the ranks that share its time slices
  created - out: the solver, to be freed with NcPararealDestroy()
@*/
PetscErrorCode NcPararealCreate(MPI_Comm comm, NcParareal *created)
{
  NcParareal pr;

  PetscFunctionBegin;
  PetscCall(NcPararealInitializePackage());
  PetscCall(PetscHeaderCreate(pr, NC_PARAREAL_CLASSID, "NcParareal", "Parallel-in-time solver", "NcParareal", comm, NcPararealDestroy,
                              NcPararealView));
  PetscCall(NcPararealCreateRanks(pr));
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

  pr   - the solver to copy
  comm - the ranks of the copy
  copy - out: to be freed with NcPararealDestroy()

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

  pr - the address of the solver, or of NULL; out: NULL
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
