/*
  The cost of each event, free of the moments in which the machine was slow.

  Events of neighbouring slices are alike, in whichever iteration, if they are of one stage, follow the same one, and do about as many
  operations. Each gets the seconds for an operation that the fastest eighth of them reach, times its own operations. So a slice that
  really has more to do stays dear.
*/
#include "parareal/pararealimpl.h"

enum {
  NEIGHBOURS = 32
};

typedef struct {
  PetscInt         kind[4];
  PetscReal        rate;
  NcPararealEvent *event;
} Sample;

static int CompareKinds(const Sample *a, const Sample *b)
{
  return memcmp(a->kind, b->kind, sizeof(a->kind));
}

static int Compare(const void *first, const void *second)
{
  const Sample *a = first, *b = second;

  return CompareKinds(a, b) ? CompareKinds(a, b) : (a->rate > b->rate) - (a->rate < b->rate);
}

/* Work that logs no operations counts by its bytes, or else as one. */
static PetscReal Work(const NcPararealEvent *event)
{
  return event->flops > 0 ? event->flops : PetscMax(event->bytes, 1);
}

static PetscInt Activity(const NcPararealEvent *event)
{
  return event->stage == NC_STAGE_PREDICTION ? NC_STAGE_COARSE : (PetscInt)event->stage;
}

static PetscErrorCode TakeSamples(PetscInt nslices, const NcPararealAccount *account, Sample samples[], PetscInt *n)
{
  PetscInt *before; /* the latest activity of each slice */

  PetscFunctionBegin;
  PetscCall(PetscCalloc1(nslices, &before));
  for (NcPararealEvent *event = account->events; event < account->events + account->nevents; event++) {
    if (event->slice < 0 || (event->stage == NC_STAGE_SEND && event->message == NC_MESSAGE_NONE)) continue;
    const PetscInt context = event->stage <= NC_STAGE_COARSE ? 0 : before[event->slice], octave = ilogb(Work(event));

    samples[(*n)++] =
      (Sample){{Activity(event), context, octave, event->slice / NEIGHBOURS}, (event->end - event->begin) / Work(event), event};
    before[event->slice] = Activity(event);
  }
  PetscCall(PetscFree(before));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealSteadyCosts(NcParareal pr, NcPararealAccount *account)
{
  Sample  *samples;
  PetscInt n = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(account->nevents + 1, &samples));
  PetscCall(TakeSamples(pr->nslices, account, samples, &n));
  qsort(samples, (size_t)n, sizeof(Sample), Compare);
  for (PetscInt first = 0, end = 0; first < n; first = end) {
    while (end < n && !CompareKinds(&samples[first], &samples[end])) end++;
    for (PetscInt i = first; i < end; i++) samples[i].event->cost = samples[first + (end - first) / 8].rate * Work(samples[i].event);
  }
  PetscCall(PetscFree(samples));
  PetscFunctionReturn(PETSC_SUCCESS);
}
