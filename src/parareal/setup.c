/* Checks the problem, and makes room for its slices. */
#include <petscdmda.h>
#include "parareal/pararealimpl.h"

static PetscErrorCode SlicePlace(NcParareal pr, Slice *slice)
{
  PetscFunctionBegin;
  slice->t0 = pr->times[slice->index];
  slice->t1 = pr->times[slice->index + 1];
  PetscCall(NcPararealGetLive(pr, slice->t0, &slice->live0));
  PetscCall(NcPararealGetLive(pr, slice->t1, &slice->live1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SliceCreate(NcParareal pr, PetscInt index, Slice *slice)
{
  PetscFunctionBegin;
  *slice = (Slice){.index = index, .sending = MPI_REQUEST_NULL};
  PetscCall(SlicePlace(pr, slice));
  PetscCall(VecDuplicate(pr->initial, &slice->start));
  PetscCall(VecDuplicate(pr->initial, &slice->end));
  PetscCall(VecDuplicate(pr->coarse_in, &slice->coarse_start));
  PetscCall(VecDuplicate(pr->coarse_in, &slice->coarse_end));
  PetscCall(NcPararealCreateLinks(pr, slice));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SliceDestroy(Slice *slice)
{
  PetscFunctionBegin;
  PetscCall(NcPararealDestroyLinks(slice));
  PetscCall(VecDestroy(&slice->start));
  PetscCall(VecDestroy(&slice->end));
  PetscCall(VecDestroy(&slice->coarse_start));
  PetscCall(VecDestroy(&slice->coarse_end));
  PetscCall(VecDestroy(&slice->serial_end));
  PetscCall(PetscFree(slice->track.times));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckPropagators(NcParareal pr)
{
  PetscFunctionBegin;
  PetscCall(NcPropagatorCheck(&pr->fine, "fine"));
  PetscCall(NcPropagatorCheck(&pr->coarse, "coarse"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckParts(NcParareal pr)
{
  const Propagator *fine = &pr->fine, *coarse = &pr->coarse;

  PetscFunctionBegin;
  PetscCheck(fine->nparts == coarse->nparts, PETSC_COMM_SELF, NC_ERR_INPUT,
             "One TS is of second order and the other of first: give both a velocity with TS2SetSolution()");
  PetscCheck(fine->nparts == 1 || !pr->live, PETSC_COMM_SELF, NC_ERR_INPUT,
             "NcPararealSetLiveRange() needs a state that is the solution alone, with no velocity and nothing added");
  for (PetscInt i = 1; i <= fine->nparts; i++)
    PetscCheck(pr->restriction || fine->offsets[i] == coarse->offsets[i], PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ,
               "The two TS differ in size: call NcPararealSetTransfer()");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FindGrid(NcParareal pr)
{
  DM dm;

  PetscFunctionBegin;
  PetscCall(TSGetDM(pr->fine.ts, &dm));
  PetscCall(VecGetBlockSize(pr->initial, &pr->block_size));
  PetscCall(PetscObjectTypeCompare((PetscObject)dm, DMDA, &pr->on_grid));
  if (pr->fine.nparts > 1) pr->on_grid = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateVectors(NcParareal pr)
{
  const char *const unlike = "Every group of ranks must spread its vectors in the same way";

  PetscFunctionBegin;
  PetscCall(NcPropagatorCreateState(&pr->fine, &pr->initial));
  PetscCall(NcPropagatorCreateState(&pr->coarse, &pr->coarse_in));
  NcCallShared(pr->all.comm, CheckParts(pr));
  PetscCall(NcPararealRequireSame(pr, pr->time.comm, pr->fine.offsets[pr->fine.nparts], unlike));
  PetscCall(NcPararealRequireSame(pr, pr->time.comm, pr->coarse.offsets[pr->coarse.nparts], unlike));
  PetscCall(FindGrid(pr));
  PetscCall(VecDuplicate(pr->initial, &pr->propagated));
  PetscCall(VecDuplicate(pr->initial, &pr->incoming));
  PetscCall(VecDuplicate(pr->coarse_in, &pr->coarse_old));
  PetscCall(VecDuplicate(pr->coarse_in, &pr->coarse_new));
  PetscCall(VecDuplicate(pr->coarse_in, &pr->coarse_out));
  PetscCall(VecDuplicate(pr->coarse_in, &pr->increment));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateSlices(NcParareal pr)
{
  const PetscInt message = HEADER_SIZE + pr->coarse.offsets[pr->coarse.nparts];

  PetscFunctionBegin;
  PetscCall(PetscMalloc3(message, &pr->inbox, message, &pr->outbox, pr->block_size, &pr->scales));
  PetscCall(PetscMalloc1(pr->nslices / pr->time.size + 1, &pr->slices));
  for (PetscInt p = pr->time.rank; p < pr->nslices; p += pr->time.size) {
    Slice *slice = &pr->slices[pr->nlocal];

    pr->nlocal++;
    PetscCall(SliceCreate(pr, p, slice));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetUp - Cuts the time span into slices and makes room for them, unless that is done. Collective.

  It needs the propagators and the time span. A type of TS that cannot serve, and more slices than coarse steps, raise NC_ERR_INPUT.
@*/
PetscErrorCode NcPararealSetUp(NcParareal pr)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  if (pr->inbox) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCheck(pr->fine.ts && pr->t1 > pr->t0, pr->all.comm, PETSC_ERR_ORDER,
             "Call NcPararealSetPropagators() and NcPararealSetTimeSpan() first");
  PetscCall(NcPararealReset(pr));
  PetscCall(NcPararealReviewPropagators(pr));
  PetscCall(NcPararealArrangeRanks(pr));
  PetscCall(NcPararealPartition(pr));
  PetscCall(CreateVectors(pr));
  PetscCall(CreateSlices(pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Takes in what the user has done to either TS. Slices end on coarse steps, so a new coarse step undoes the set-up. */
PetscErrorCode NcPararealReviewPropagators(NcParareal pr)
{
  PetscBool changed;

  PetscFunctionBegin;
  PetscCall(NcPropagatorAdoptStep(&pr->fine, &changed));
  PetscCall(NcPropagatorAdoptStep(&pr->coarse, &changed));
  NcCallShared(pr->all.comm, CheckPropagators(pr));
  PetscMPIInt stale = changed;

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &stale, 1, MPI_INT, MPI_MAX, pr->all.comm));
  if (stale) PetscCall(NcPararealReset(pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealReset - Frees the slices and the latest result. Logically collective.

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
  PetscCall(NcPropagatorReset(&pr->fine));
  PetscCall(NcPropagatorReset(&pr->coarse));
  PetscCall(PetscFree(pr->slices));
  PetscCall(PetscFree(pr->times));
  PetscCall(PetscFree3(pr->inbox, pr->outbox, pr->scales));
  PetscCall(PetscFree(pr->residuals));
  PetscCall(PetscFree(pr->defects));
  PetscCall(NcPararealClearAccount(pr));
  pr->history_rows = 0;
  pr->reason       = NC_PARAREAL_ITERATING;
  pr->resuming     = PETSC_FALSE;
  pr->promised     = PETSC_FALSE;
  pr->pilot.end    = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealGetSlices - Lends the ends of the slices. Collective, since it sets the solver up.

  n     - out: the number of slices; may be NULL
  times - out: their n + 1 ends, valid until the next reset; may be NULL. No solve moves them by itself from then on
@*/
PetscErrorCode NcPararealGetSlices(NcParareal pr, PetscInt *n, const PetscReal *times[])
{
  PetscFunctionBegin;
  PetscCall(NcPararealSetUp(pr));
  if (n) *n = pr->nslices;
  if (times) *times = pr->times;
  if (times) pr->promised = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealMoveSliceEnds - Moves the ends of the slices within the time span, until the next reset. Collective.

  times - as many as NcPararealGetSlices() lends, ascending, with the same first and last; they are copied

  The result of the latest solve is lost.
@*/
PetscErrorCode NcPararealMoveSliceEnds(NcParareal pr, const PetscReal times[])
{
  PetscFunctionBegin;
  PetscCall(NcPararealSetUp(pr));
  for (PetscInt p = 0; p < pr->nslices; p++)
    PetscCheck(times[p] < times[p + 1] && times[0] == pr->t0 && times[pr->nslices] == pr->t1, pr->all.comm, NC_ERR_INPUT,
               "The ends of the slices must ascend from %g to %g", (double)pr->t0, (double)pr->t1);
  PetscCall(PetscArraymove(pr->times, times, pr->nslices + 1));
  for (PetscInt i = 0; i < pr->nlocal; i++) PetscCall(SlicePlace(pr, &pr->slices[i]));
  pr->reason   = NC_PARAREAL_ITERATING;
  pr->promised = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}
