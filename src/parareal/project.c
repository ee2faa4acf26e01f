/*
  Projects a solve onto one core a slice, by following the critical path of its own schedule.

  Every slice repeats its events in order, at their cost, on a clock of its own. Waiting is left out and modelled instead: a
  message can be taken one latency after it was sent, and taking it costs the receiver bytes / bandwidth.
*/
#include "parareal/pararealimpl.h"

/* EventLists of events, one for each slice, that are linked through their indices. */
typedef struct {
  PetscInt *first, *last, *next;
} EventLists;

static PetscErrorCode EventListsCreate(PetscInt slices, PetscInt nevents, EventLists *lists)
{
  PetscFunctionBegin;
  PetscCall(PetscMalloc3(slices, &lists->first, slices, &lists->last, nevents, &lists->next));
  for (PetscInt p = 0; p < slices; p++) lists->first[p] = -1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Append(EventLists *lists, PetscInt slice, PetscInt event)
{
  if (lists->first[slice] < 0) lists->first[slice] = event;
  else lists->next[lists->last[slice]] = event;
  lists->last[slice] = event;
  lists->next[event] = -1;
}

/* Takes the message of a receive from its slice's list, and tells when it was sent. */
static PetscReal TakeMessage(EventLists *mail, const NcPararealEvent events[], const NcPararealEvent *receive)
{
  for (PetscInt *link = &mail->first[receive->slice]; *link >= 0; link = &mail->next[*link]) {
    const NcPararealEvent *send = &events[*link];

    if (send->skipped != receive->skipped || send->message != receive->message || send->iteration != receive->iteration) continue;
    *link = mail->next[*link];
    return send->projected_end;
  }
  return 0;
}

/*@
  NcPararealProject - Projects a list of events onto one core a slice.

  events  - those of each slice in the order that they happened; out: the projected times of all that have a slice
  seconds - out: when the last slice finishes
@*/
PetscErrorCode NcPararealProject(PetscInt nevents, NcPararealEvent events[], PetscReal latency, PetscReal bandwidth, PetscReal *seconds)
{
  PetscInt   slices = 0;
  EventLists own, mail;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < nevents; i++) slices = PetscMax(slices, events[i].slice + 1);
  PetscCall(EventListsCreate(slices, nevents, &own));
  PetscCall(EventListsCreate(slices, nevents, &mail));
  for (PetscInt i = 0; i < nevents; i++)
    if (events[i].slice >= 0) Append(&own, events[i].slice, i);
  *seconds = 0;
  for (PetscInt p = 0; p < slices; p++) {
    PetscReal clock = 0;

    for (PetscInt i = own.first[p]; i >= 0; i = own.next[i]) {
      NcPararealEvent *event = &events[i];
      const PetscBool  sends = (PetscBool)(event->stage == NC_STAGE_SEND && event->message != NC_MESSAGE_NONE); /* else it only waits */

      event->projected_begin = clock;
      if (event->stage == NC_STAGE_RECEIVE) {
        const PetscReal arrival = TakeMessage(&mail, events, event) + latency;

        clock = PetscMax(clock, arrival) + event->bytes / bandwidth;
      } else if (event->stage != NC_STAGE_SEND || sends) clock += event->cost > 0 ? event->cost : event->end - event->begin;
      event->projected_end = clock;
      if (sends && p + 1 + event->skipped < slices) Append(&mail, p + 1 + event->skipped, i);
    }
    *seconds = PetscMax(*seconds, clock);
  }
  PetscCall(PetscFree3(own.first, own.last, own.next));
  PetscCall(PetscFree3(mail.first, mail.last, mail.next));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The best one-way time of a few messages between ranks 0 and 1, or from a lone rank to itself. */
static PetscErrorCode PingPong(NcParareal pr, PetscMPIInt count, PetscScalar out[], PetscScalar in[], PetscReal *best)
{
  const MPI_Comm    comm = PetscObjectComm((PetscObject)pr);
  const PetscMPIInt tag = pr->tags[NC_MESSAGE_FINE], other = pr->all.size > 1 ? 1 - pr->all.rank : 0;

  PetscFunctionBegin;
  *best = PETSC_MAX_REAL;
  for (int round = 0; round < 64 && pr->all.rank < 2; round++) {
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
