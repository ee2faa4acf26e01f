/* The life of an NcParareal object. */
#include "parareal/pararealimpl.h"

PetscClassId  NC_PARAREAL_CLASSID;
PetscLogStage NcPararealLogStages[NC_STAGE_COUNT];

const char *const NcPararealTypes[]       = {"standard", "modified", "NcPararealType", "NC_PARAREAL_", NULL};
const char *const NcPararealBalances[]    = {"steps", "work", "NcPararealBalance", "NC_PARAREAL_BALANCE_", NULL};
const char *const NcPararealCorrections[] = {"state", "increment", "NcPararealCorrection", "NC_PARAREAL_CORRECTION_", NULL};
const char *const NcPararealStages[]      = {"prediction",    "fine",       "coarse", "initialisation", "restriction",
                                             "interpolation", "correction", "send",   "receive"};

static const char *const reasons[]                  = {"DIVERGED_FINE", "DIVERGED_INCOMPLETE", "DIVERGED_ITS",
                                                       "ITERATING",     "CONVERGED_RTOL",      "CONVERGED_ITS"};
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
  for (int stage = 0; stage < NC_STAGE_COUNT; stage++)
    PetscCall(PetscLogStageRegister(NcPararealStages[stage], &NcPararealLogStages[stage]));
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
  PetscCallMPI(MPI_Comm_rank(comm, &pr->rank));
  PetscCallMPI(MPI_Comm_size(comm, &pr->size));
  for (int message = 0; message < NC_MESSAGE_COUNT; message++) PetscCall(PetscObjectGetNewTag((PetscObject)pr, &pr->tags[message]));
  pr->settings = (NcPararealSettings){.type       = NC_PARAREAL_MODIFIED,
                                      .balance    = NC_PARAREAL_BALANCE_WORK,
                                      .correction = NC_PARAREAL_CORRECTION_INCREMENT,
                                      .rtol       = 1e-12,
                                      .latency    = -1,
                                      .bandwidth  = -1};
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

static PetscErrorCode SliceCreate(NcParareal pr, PetscInt index, Slice *slice)
{
  PetscFunctionBegin;
  *slice = (Slice){.index = index, .t0 = pr->times[index], .t1 = pr->times[index + 1], .sending = MPI_REQUEST_NULL};
  PetscCall(NcPararealGetLive(pr, slice->t0, &slice->live0));
  PetscCall(NcPararealGetLive(pr, slice->t1, &slice->live1));
  PetscCall(VecDuplicate(pr->initial, &slice->start));
  PetscCall(VecDuplicate(pr->initial, &slice->end));
  PetscCall(VecDuplicate(pr->coarse_in, &slice->coarse_start));
  PetscCall(VecDuplicate(pr->coarse_in, &slice->coarse_end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SliceDestroy(Slice *slice)
{
  PetscFunctionBegin;
  PetscCall(VecDestroy(&slice->start));
  PetscCall(VecDestroy(&slice->end));
  PetscCall(VecDestroy(&slice->coarse_start));
  PetscCall(VecDestroy(&slice->coarse_end));
  PetscCall(VecDestroy(&slice->serial_end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DuplicateSolution(TS ts, Vec *copy)
{
  Vec solution;

  PetscFunctionBegin;
  PetscCall(TSGetSolution(ts, &solution));
  PetscCheck(solution, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Give each TS a vector with TSSetSolution() first");
  PetscCall(VecDuplicate(solution, copy));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetUp - Cuts the time span into slices and makes room for them, unless that is done. Collective.

  pr - the solver

  It needs the propagators and the time span. More slices than coarse steps raise NC_ERR_INPUT. NcPararealSolve() calls
  it.
@*/
PetscErrorCode NcPararealSetUp(NcParareal pr)
{
  PetscInt fine_size, coarse_size;

  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  if (pr->inbox) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCheck(pr->fine && pr->t1 > pr->t0, PetscObjectComm((PetscObject)pr), PETSC_ERR_ORDER,
             "Call NcPararealSetPropagators() and NcPararealSetTimeSpan() first");
  PetscCall(NcPararealReset(pr));
  PetscCall(NcPararealPartition(pr));
  PetscCall(DuplicateSolution(pr->fine, &pr->initial));
  PetscCall(DuplicateSolution(pr->coarse, &pr->coarse_in));
  PetscCall(VecGetSize(pr->initial, &fine_size));
  PetscCall(VecGetSize(pr->coarse_in, &coarse_size));
  PetscCall(VecGetBlockSize(pr->initial, &pr->block_size));
  PetscCheck(pr->restriction || fine_size == coarse_size, PetscObjectComm((PetscObject)pr), PETSC_ERR_ARG_SIZ,
             "The two TS differ in size: call NcPararealSetTransfer()");
  PetscCall(VecDuplicate(pr->initial, &pr->propagated));
  PetscCall(VecDuplicate(pr->initial, &pr->incoming));
  PetscCall(VecDuplicate(pr->coarse_in, &pr->coarse_old));
  PetscCall(VecDuplicate(pr->coarse_in, &pr->coarse_new));
  PetscCall(VecDuplicate(pr->coarse_in, &pr->coarse_out));
  PetscCall(VecDuplicate(pr->coarse_in, &pr->increment));
  PetscCall(PetscMalloc3(NEWS_SIZE + coarse_size, &pr->inbox, NEWS_SIZE + coarse_size, &pr->outbox, pr->block_size, &pr->scales));
  PetscCall(PetscMalloc1(pr->nslices / pr->size + 1, &pr->slices));
  for (PetscInt p = pr->rank; p < pr->nslices; p += pr->size) {
    Slice *slice = &pr->slices[pr->nlocal];

    pr->nlocal++;
    PetscCall(SliceCreate(pr, p, slice));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealReset - Frees the slices and the latest result. Logically collective.

  pr - the solver

  The problem, the settings and the monitors stay.
@*/
PetscErrorCode NcPararealReset(NcParareal pr)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  Vec *const work[] = {&pr->initial,    &pr->propagated, &pr->incoming,   &pr->coarse_in,
                       &pr->coarse_old, &pr->coarse_new, &pr->coarse_out, &pr->increment};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(work); i++) PetscCall(VecDestroy(work[i]));
  while (pr->nlocal) PetscCall(SliceDestroy(&pr->slices[--pr->nlocal]));
  PetscCall(PetscFree(pr->slices));
  PetscCall(PetscFree(pr->times));
  PetscCall(PetscFree3(pr->inbox, pr->outbox, pr->scales));
  PetscCall(PetscFree(pr->residuals));
  PetscCall(PetscFree(pr->defects));
  PetscCall(NcPararealClearAccount(pr));
  pr->history_rows = 0;
  pr->reason       = NC_PARAREAL_ITERATING;
  pr->resuming     = PETSC_FALSE;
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
    PetscCall(TSDestroy(&(*pr)->fine));
    PetscCall(TSDestroy(&(*pr)->coarse));
    PetscCall(MatDestroy(&(*pr)->restriction));
    PetscCall(MatDestroy(&(*pr)->interpolation));
    for (int kind = 0; kind < OUTPUT_COUNT; kind++) PetscCall(PetscViewerDestroy(&(*pr)->outputs[kind].viewer));
    PetscCall(NcMonitorsClear(&(*pr)->monitors));
    PetscCall(PetscHeaderDestroy(pr));
  }
  *pr = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}
