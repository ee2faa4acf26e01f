/* Where the time goes: an event for every stage of every visit, and the sums of section 4.1 of arXiv:1509.01572. */
#include "parareal/pararealimpl.h"
#include "sys/array.h"

/* PETSc 3.18 prints the name of a stage only if rank 0 has been in it. */
PetscErrorCode NcPararealTouchStages(void)
{
  PetscFunctionBegin;
  for (int stage = 0; stage < NC_STAGE_COUNT; stage++) {
    PetscCall(PetscLogStagePush(NcPararealLogStages[stage]));
    PetscCall(PetscLogStagePop());
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Opens pr->events[pr->nevents]. Stages do not nest. */
PetscErrorCode NcPararealStageBegin(NcParareal pr, const Slice *slice, NcPararealStage stage)
{
  PetscLogDouble now;

  PetscFunctionBegin;
  PetscCall(PetscTime(&now));
  PetscCall(NcArrayReserve(pr->nevents + 64 * (pr->nlocal + 1), &pr->event_capacity, &pr->events));
  pr->events[pr->nevents] = (NcPararealEvent){.stage     = stage,
                                              .message   = NC_MESSAGE_NONE,
                                              .rank      = pr->all.rank,
                                              .slice     = slice ? slice->index : -1,
                                              .iteration = PetscMax(pr->its, 0),
                                              .begin     = now - pr->clock_start};
  PetscCall(PetscGetFlops(&pr->events[pr->nevents].flops));
  PetscCall(PetscLogStagePush(NcPararealLogStages[stage]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealStageEnd(NcParareal pr)
{
  PetscLogDouble now, flops;

  PetscFunctionBegin;
  PetscCall(PetscLogStagePop());
  PetscCall(PetscGetFlops(&flops));
  pr->events[pr->nevents].flops = flops - pr->events[pr->nevents].flops;
  PetscCall(PetscTime(&now));
  pr->events[pr->nevents].end = now - pr->clock_start;
  pr->nevents++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealClearAccount(NcParareal pr)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(pr->events));
  PetscCall(PetscFree(pr->account.times));
  PetscCall(PetscFree(pr->account.events));
  pr->account        = (NcPararealAccount){0};
  pr->nevents        = 0;
  pr->event_capacity = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The first rank of a slice speaks for all. */
static PetscErrorCode GatherEvents(NcParareal pr, NcPararealAccount *account)
{
  const MPI_Comm comm = PetscObjectComm((PetscObject)pr);
  MPI_Datatype   event;
  PetscMPIInt    mine, *counts, *offsets;

  PetscFunctionBegin;
  PetscCall(PetscMPIIntCast(pr->space.rank ? 0 : pr->nevents, &mine));
  PetscCall(PetscMalloc2(pr->all.size, &counts, pr->all.size, &offsets));
  PetscCallMPI(MPI_Allgather(&mine, 1, MPI_INT, counts, 1, MPI_INT, comm));
  for (PetscMPIInt rank = 0; rank < pr->all.size; rank++) {
    PetscCall(PetscMPIIntCast(account->nevents, &offsets[rank]));
    account->nevents += counts[rank];
  }
  if (pr->events_on_first && pr->all.rank) account->nevents = 0;
  PetscCall(PetscMalloc1(account->nevents, &account->events));
  PetscCallMPI(MPI_Type_contiguous(sizeof(NcPararealEvent), MPI_BYTE, &event));
  PetscCallMPI(MPI_Type_commit(&event));
  if (pr->events_on_first) PetscCallMPI(MPI_Gatherv(pr->events, mine, event, account->events, counts, offsets, event, 0, comm));
  else PetscCallMPI(MPI_Allgatherv(pr->events, mine, event, account->events, counts, offsets, event, comm));
  PetscCallMPI(MPI_Type_free(&event));
  PetscCall(PetscFree2(counts, offsets));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SumByRank(NcParareal pr, NcPararealAccount *account)
{
  const PetscMPIInt   reals = sizeof(NcPararealRankTimes) / sizeof(PetscReal);
  NcPararealRankTimes mine  = {.wall = pr->wall};

  PetscFunctionBegin;
  for (PetscInt i = 0; i < pr->nevents; i++) {
    const NcPararealEvent *event = &pr->events[i];

    mine.stages[event->stage] += event->end - event->begin;
  }
  mine.overhead  = mine.wall - mine.stages[NC_STAGE_PREDICTION] - mine.stages[NC_STAGE_FINE] - mine.stages[NC_STAGE_COARSE];
  account->ranks = pr->all.size;
  PetscCall(PetscMalloc1(pr->all.size, &account->times));
  PetscCallMPI(MPI_Allgather(&mine, reals, MPIU_REAL, account->times, reals, MPIU_REAL, PetscObjectComm((PetscObject)pr)));
  for (PetscMPIInt rank = 0; rank < pr->all.size; rank++) {
    account->wall = PetscMax(account->wall, account->times[rank].wall);
    account->mean_overhead += account->times[rank].overhead / pr->all.size;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The latest run of each propagator on each slice stands for its cost there. */
static PetscErrorCode CompareToModel(NcParareal pr, NcPararealAccount *account)
{
  const PetscReal share = (PetscReal)pr->its / (PetscReal)pr->nslices;
  PetscReal      *fine, *coarse, *steady;

  PetscFunctionBegin;
  PetscCall(PetscCalloc3(pr->nslices, &fine, pr->nslices, &coarse, pr->nslices, &steady));
  for (const NcPararealEvent *event = account->events; event < account->events + account->nevents; event++) {
    const PetscReal seconds = event->end - event->begin;

    if (event->stage == NC_STAGE_FINE) fine[event->slice] = seconds;
    if (event->stage == NC_STAGE_FINE) steady[event->slice] = event->cost;
    if (event->stage == NC_STAGE_PREDICTION || event->stage == NC_STAGE_COARSE) coarse[event->slice] = seconds;
    if (event->stage == NC_STAGE_SEND) account->bytes += event->bytes;
  }
  for (PetscInt p = 0; p <= PetscMin(pr->completed, pr->nslices - 1); p++) {
    account->serial_seconds += fine[p];
    account->steady_serial_seconds += steady[p];
    if (fine[p] == 0 || coarse[p] == 0) continue;
    account->fine_seconds += fine[p];
    account->coarse_seconds += coarse[p];
  }
  account->model_speedup = 1 / ((1 + share) * account->coarse_seconds / account->fine_seconds + share);
  PetscCall(PetscFree3(fine, coarse, steady));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Slices count alike, so that equal work gives exactly 1. */
static PetscErrorCode CountWork(NcParareal pr, NcPararealAccount *account)
{
  const PetscInt needed = PetscMin(pr->completed + 1, pr->nslices);
  PetscInt       runs   = 0;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < pr->nevents; i++) runs += pr->events[i].stage == NC_STAGE_FINE && pr->events[i].slice < needed;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &runs, 1, MPIU_INT, MPI_MAX, pr->all.comm));
  account->work_speedup = (PetscReal)(needed * pr->space.size) / (PetscReal)PetscMax(runs, 1);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What the first rank has worked out from the events. */
static PetscErrorCode ShareSums(NcParareal pr, NcPararealAccount *account)
{
  const NcPararealAccount own = *account;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Bcast(account, sizeof(*account), MPI_BYTE, 0, pr->all.comm));
  account->nevents = own.nevents;
  account->events  = own.events;
  account->times   = own.times;
  account->network = own.network;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetEventsOnFirstRank - Whether only the first rank's account lists the events, which grow with the square of the slices.
  Logically collective.

  pr   - the solver, before its account is fetched
  only - false by default
@*/
PetscErrorCode NcPararealSetEventsOnFirstRank(NcParareal pr, PetscBool only)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  pr->events_on_first = only;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealGetAccount - Lends the account of the latest solve, the same on all ranks. Collective.

  result - out: the solver's own; valid until the next solve or reset

  The first call after a solve works the account out, and measures what NcPararealSetNetwork() has not given.
@*/
PetscErrorCode NcPararealGetAccount(NcParareal pr, const NcPararealAccount **result)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  PetscCheck(pr->reason, PetscObjectComm((PetscObject)pr), PETSC_ERR_ORDER, "Call NcPararealSolve() first");
  NcPararealAccount *account = &pr->account;

  if (!account->times) {
    PetscCall(GatherEvents(pr, account));
    PetscCall(SumByRank(pr, account));
    PetscCall(NcPararealSteadyCosts(pr, account));
    PetscCall(CompareToModel(pr, account));
    PetscCall(CountWork(pr, account));
    PetscCall(NcPararealMeasureNetwork(pr, account));
    if (!pr->events_on_first || !pr->all.rank)
      PetscCall(NcPararealProject(account->nevents, account->events, account->latency, account->bandwidth, &account->projected_seconds));
    if (pr->events_on_first) PetscCall(ShareSums(pr, account));
  }
  *result = account;
  PetscFunctionReturn(PETSC_SUCCESS);
}
