/*
  Messages from a slice to the next, which carry the live part of a state alone.

  Every rank visits its slices in order, iteration by iteration, and a visit waits only for earlier visits; so nothing can deadlock, and
  messages need no more than two tags. A rank sends to itself as to any other. Without transfer matrices the coarse message is the state.
*/
#include "parareal/pararealimpl.h"

static PetscErrorCode Begin(NcParareal pr, const Slice *slice, NcPararealStage stage, NcPararealMessage message)
{
  PetscFunctionBegin;
  PetscCall(NcPararealStageBegin(pr, slice, stage));
  pr->events[pr->nevents].message = message;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode End(NcParareal pr, PetscInt count)
{
  PetscFunctionBegin;
  pr->events[pr->nevents].bytes = (PetscReal)count * sizeof(PetscScalar);
  PetscCall(NcPararealStageEnd(pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealSendCoarse(NcParareal pr, Slice *slice, MessageHeader header, Vec state)
{
  const NcRange      live               = slice->live1.coarse;
  const PetscInt     count              = header.has_state ? live.end - live.begin : 0;
  const PetscMPIInt  next               = NcPararealOwner(pr, slice->index + 1);
  const PetscScalar  flags[HEADER_SIZE] = {header.has_state, header.verified, header.ended, header.last};
  const PetscScalar *u;
  PetscMPIInt        n;

  PetscFunctionBegin;
  if (slice->index == pr->nslices - 1) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcPararealCompleteSend(pr, slice, &pr->sending));
  PetscCall(Begin(pr, slice, NC_STAGE_SEND, NC_MESSAGE_COARSE));
  PetscCall(PetscArraycpy(pr->outbox, flags, HEADER_SIZE));
  PetscCall(VecGetArrayRead(state, &u));
  PetscCall(PetscArraycpy(pr->outbox + HEADER_SIZE, u + live.begin, count));
  PetscCall(VecRestoreArrayRead(state, &u));
  PetscCall(PetscMPIIntCast(HEADER_SIZE + count, &n));
  PetscCallMPI(MPI_Isend(pr->outbox, n, MPIU_SCALAR, next, pr->tags[NC_MESSAGE_COARSE], pr->time.comm, &pr->sending));
  PetscCall(End(pr, n));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Receives into pr->coarse_in. The first slice hears of the initial state, which is right from the outset. */
PetscErrorCode NcPararealReceiveCoarse(NcParareal pr, Slice *slice, MessageHeader *header)
{
  const NcRange     live     = slice->live0.coarse;
  const PetscMPIInt previous = NcPararealOwner(pr, slice->index - 1);
  PetscScalar      *u;
  PetscMPIInt       n;

  PetscFunctionBegin;
  if (slice->index == 0) {
    header->has_state = PETSC_TRUE;
    header->verified  = (PetscBool)(pr->its > 0);
    header->ended     = PETSC_FALSE;
    header->last      = (PetscBool)(pr->settings.type == NC_PARAREAL_MODIFIED);
    NcCallInStage(pr, slice, NC_STAGE_RESTRICTION, NcPararealRestrict(pr, slice->t0, pr->initial, pr->coarse_in));
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(Begin(pr, slice, NC_STAGE_RECEIVE, NC_MESSAGE_COARSE));
  PetscCall(PetscMPIIntCast(HEADER_SIZE + live.end - live.begin, &n));
  PetscCallMPI(MPI_Recv(pr->inbox, n, MPIU_SCALAR, previous, pr->tags[NC_MESSAGE_COARSE], pr->time.comm, MPI_STATUS_IGNORE));
  header->has_state = (PetscBool)(pr->inbox[0] != 0);
  header->verified  = (PetscBool)(pr->inbox[1] != 0);
  header->ended     = (PetscBool)(pr->inbox[2] != 0);
  header->last      = (PetscBool)(pr->inbox[3] != 0);

  const PetscInt count = header->has_state ? live.end - live.begin : 0;

  PetscCall(VecGetArray(pr->coarse_in, &u));
  PetscCall(PetscArraycpy(u + live.begin, pr->inbox + HEADER_SIZE, count));
  PetscCall(VecRestoreArray(pr->coarse_in, &u));
  PetscCall(End(pr, HEADER_SIZE + count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealCompleteSend(NcParareal pr, const Slice *slice, MPI_Request *sending)
{
  PetscFunctionBegin;
  if (*sending == MPI_REQUEST_NULL) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcPararealStageBegin(pr, slice, NC_STAGE_SEND));
  PetscCallMPI(MPI_Wait(sending, MPI_STATUS_IGNORE));
  PetscCall(NcPararealStageEnd(pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* To any later slice. A missing state is an empty message. It must not change before the send is complete. */
PetscErrorCode NcPararealSendValue(NcParareal pr, const Slice *slice, PetscInt to, NcPararealMessage message, const Value *value,
                                   MPI_Request *sending)
{
  const NcRange      live = message == NC_MESSAGE_FINE ? slice->live1.fine : slice->live1.coarse;
  const PetscScalar *u;
  PetscMPIInt        count;

  PetscFunctionBegin;
  PetscCall(PetscMPIIntCast(value->known ? live.end - live.begin : 0, &count));
  PetscCall(Begin(pr, slice, NC_STAGE_SEND, message));
  pr->events[pr->nevents].skipped = to - slice->index - 1;
  PetscCall(VecGetArrayRead(value->vec, &u));
  PetscCallMPI(MPI_Isend(u + live.begin, count, MPIU_SCALAR, NcPararealOwner(pr, to), pr->tags[message], pr->time.comm, sending));
  PetscCall(VecRestoreArrayRead(value->vec, &u));
  PetscCall(End(pr, count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealReceiveValue(NcParareal pr, const Slice *slice, PetscInt from, NcPararealMessage message, Value *value)
{
  MPI_Status   status;
  PetscScalar *u;
  PetscMPIInt  count;
  Live         both;

  PetscFunctionBegin;
  PetscCall(NcPararealGetLive(pr, pr->times[from + 1], &both));
  const NcRange live = message == NC_MESSAGE_FINE ? both.fine : both.coarse;

  PetscCall(PetscMPIIntCast(live.end - live.begin, &count));
  PetscCall(Begin(pr, slice, NC_STAGE_RECEIVE, message));
  pr->events[pr->nevents].skipped = slice->index - from - 1;
  PetscCall(VecGetArray(value->vec, &u));
  PetscCallMPI(MPI_Recv(u + live.begin, count, MPIU_SCALAR, NcPararealOwner(pr, from), pr->tags[message], pr->time.comm, &status));
  PetscCall(VecRestoreArray(value->vec, &u));
  PetscCallMPI(MPI_Get_count(&status, MPIU_SCALAR, &count));
  PetscMPIInt known = count > 0;

  if (pr->distributed)
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &known, 1, MPI_INT, MPI_MAX, pr->space.comm)); /* some may have no entries */
  value->known = (PetscBool)known;
  PetscCall(End(pr, count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* To the next slice, if there is one. */
PetscErrorCode NcPararealSendEnd(NcParareal pr, Slice *slice)
{
  if (slice->index == pr->nslices - 1) return PETSC_SUCCESS;
  return NcPararealSendValue(pr, slice, slice->index + 1, NC_MESSAGE_FINE, &(Value){slice->end, slice->has_end}, &slice->sending);
}
