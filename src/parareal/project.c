/*
  Projects a solve onto one core a slice, by following the critical path of its own schedule.

  Every slice repeats its events in order, at their measured cost, on a clock of its own. Waiting is left out and modelled instead: a
  message can be taken one latency after it was sent, and taking it costs the receiver bytes / bandwidth.
*/
#include "parareal/pararealimpl.h"

/*@
  NcPararealProject - Projects a list of events onto one core a slice. Not collective.

  nevents   - the length of the list
  events    - those of each slice in the order that they happened; out: the projected times of all that have a slice
  latency   - of a message, in seconds
  bandwidth - in bytes a second
  seconds   - out: when the last slice finishes
@*/
PetscErrorCode NcPararealProject(PetscInt nevents, NcPararealEvent events[], PetscReal latency, PetscReal bandwidth, PetscReal *seconds)
{
  PetscInt   slices = 0, iterations = 0, *first, *next;
  PetscReal *sent, *sending; /* when each message left the slice before, and this one */

  PetscFunctionBegin;
  for (PetscInt i = 0; i < nevents; i++) {
    slices     = PetscMax(slices, events[i].slice + 1);
    iterations = PetscMax(iterations, events[i].iteration + 1);
  }
  const PetscInt slots = iterations * NC_MESSAGE_COUNT;

  PetscCall(PetscCalloc4(slices, &first, nevents, &next, slots, &sent, slots, &sending));
  for (PetscInt p = 0; p < slices; p++) first[p] = -1;
  for (PetscInt i = nevents - 1; i >= 0; i--) {
    if (events[i].slice < 0) continue;
    next[i]                = first[events[i].slice];
    first[events[i].slice] = i;
  }
  *seconds = 0;
  for (PetscInt p = 0; p < slices; p++) {
    PetscReal clock = 0;

    for (PetscInt i = first[p]; i >= 0; i = next[i]) {
      NcPararealEvent *event = &events[i];
      const PetscInt   slot  = event->iteration * NC_MESSAGE_COUNT + event->message;

      event->projected_begin = clock;
      if (event->stage == NC_STAGE_RECEIVE) {
        const PetscReal arrival = sent[slot] + latency;

        clock = PetscMax(clock, arrival) + event->bytes / bandwidth;
      } else if (event->stage != NC_STAGE_SEND) {
        clock += event->end - event->begin;
      } else if (event->message != NC_MESSAGE_NONE) { /* a send without a message only waits */
        clock += event->end - event->begin;
        sending[slot] = clock;
      }
      event->projected_end = clock;
    }
    PetscCall(PetscArraycpy(sent, sending, slots));
    *seconds = PetscMax(*seconds, clock);
  }
  PetscCall(PetscFree4(first, next, sent, sending));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The best one-way time of a few messages between ranks 0 and 1, or from a lone rank to itself. */
static PetscErrorCode PingPong(NcParareal pr, PetscMPIInt count, PetscScalar out[], PetscScalar in[], PetscReal *best)
{
  const MPI_Comm    comm = PetscObjectComm((PetscObject)pr);
  const PetscMPIInt tag = pr->tags[NC_MESSAGE_FINE], other = pr->all.size > 1 ? 1 - pr->all.rank : 0;

  PetscFunctionBegin;
  *best = PETSC_MAX_REAL;
  for (int round = 0; round < 8 && pr->all.rank < 2; round++) {
    const double begin = MPI_Wtime();

    if (pr->all.rank == 0)
      PetscCallMPI(MPI_Sendrecv(out, count, MPIU_SCALAR, other, tag, in, count, MPIU_SCALAR, other, tag, comm, MPI_STATUS_IGNORE));
    else {
      PetscCallMPI(MPI_Recv(in, count, MPIU_SCALAR, other, tag, comm, MPI_STATUS_IGNORE));
      PetscCallMPI(MPI_Send(in, count, MPIU_SCALAR, other, tag, comm));
    }
    const PetscReal one_way = (MPI_Wtime() - begin) / (pr->all.size > 1 ? 2 : 1);

    *best = PetscMin(*best, one_way);
  }
  PetscCallMPI(MPI_Bcast(best, 1, MPIU_REAL, 0, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealMeasureNetwork(NcParareal pr, NcPararealAccount *account)
{
  const PetscMPIInt count = 1 << 14; /* a fine state of the size that the paper sends */
  PetscScalar      *out, *in;
  PetscReal         empty, full;

  PetscFunctionBegin;
  account->latency   = pr->settings.latency;
  account->bandwidth = pr->settings.bandwidth;
  account->network   = "given";
  if (account->latency >= 0 && account->bandwidth > 0) PetscFunctionReturn(PETSC_SUCCESS);
  if (account->latency >= 0 || account->bandwidth > 0) account->network = "one given, one measured";
  else account->network = pr->all.size > 1 ? "measured between two ranks" : "measured within one rank, so too favourable";
  PetscCall(PetscCalloc2(count, &out, count, &in));
  PetscCall(PingPong(pr, 1, out, in, &empty));
  PetscCall(PingPong(pr, count, out, in, &full));
  PetscCall(PetscFree2(out, in));
  const PetscReal bytes    = (PetscReal)count * sizeof(PetscScalar);
  const PetscReal transfer = full > empty ? full - empty : full;

  if (account->latency < 0) account->latency = empty;
  if (account->bandwidth <= 0) account->bandwidth = bytes / transfer;
  PetscFunctionReturn(PETSC_SUCCESS);
}
