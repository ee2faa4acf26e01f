/*
  Cuts the coarse steps into slices.

  By work: with w the cost of the dearest step, there is always a cut whose slices all cost between some `least` and least + w. The
  largest `least` that leaves steps for every slice is such a one, and bisection finds it.
*/
#include "parareal/pararealimpl.h"

/* Beyond so many steps, as from the first step of an adaptive TS, several count as one. */
static const PetscReal MAX_STEPS = 1 << 24, MAX_MEASURED_STEPS = 4 * NC_PARAREAL_MAX_SLICES;

#define UNMEASURED 0.25 /* of the mean pace */

/* Whether every slice can cost `least` or more. total[k] is the cost of the steps before step k. */
static PetscBool EachCanCost(PetscInt steps, const PetscReal total[], PetscInt slices, PetscReal least)
{
  PetscInt found = 0;

  for (PetscInt start = 0, k = 1; k <= steps; k++) {
    if (total[k] - total[start] < least) continue;
    found++;
    start = k;
  }
  return (PetscBool)(found >= slices);
}

static void CutByWork(PetscInt steps, const PetscReal total[], PetscInt slices, PetscInt cuts[])
{
  PetscReal least = 0, too_much = 2 * total[steps], dearest = 0;

  for (PetscInt k = 0; k < steps; k++) dearest = PetscMax(dearest, total[k + 1] - total[k]);
  for (int halving = 0; halving < 100; halving++) {
    const PetscReal middle = (least + too_much) / 2;

    if (EachCanCost(steps, total, slices, middle)) least = middle;
    else too_much = middle;
  }
  /* Forward, the furthest that each cut can lie; backward, the furthest of these that leaves enough for the next slice. */
  cuts[0] = 0;
  for (PetscInt p = 1, k = 0; p < slices; p++) {
    const PetscReal before = total[cuts[p - 1]];

    while (k < steps && total[k + 1] - before <= least + dearest) k++;
    cuts[p] = k;
  }
  cuts[slices] = steps;
  for (PetscInt p = slices - 1; p > 0; p--) {
    cuts[p] = PetscMin(cuts[p], cuts[p + 1] - 1);
    while (total[cuts[p + 1]] - total[cuts[p]] < least) cuts[p]--;
  }
}

/* The steps of a track up to time t. They count at a part of their mean pace where it has stopped, since the fine TS may go on. */
static PetscReal StepsUntil(const Track *track, PetscReal t0, PetscReal t, PetscInt *next)
{
  while (*next < track->n && track->times[*next] < t) ++*next;
  const PetscReal before = *next ? track->times[*next - 1] : t0;

  if (*next < track->n) return (PetscReal)*next + (t - before) / (track->times[*next] - before);
  return (PetscReal)track->n * (1 + UNMEASURED * (t - before) / (before - t0));
}

/* total[k] is the work before time t0 + k dt. */
static PetscErrorCode SumWork(NcParareal pr, const Track *track, PetscInt steps, PetscReal dt, PetscReal total[])
{
  PetscReal taken = 0;

  PetscFunctionBegin;
  for (PetscInt k = 0, next = 0; k < steps; k++) {
    const PetscReal t = pr->t0 + (PetscReal)k * dt, before = taken;
    PetscReal       cost = 1;

    if (pr->cost) PetscCall(pr->cost(t, &cost, pr->cost_ctx));
    PetscCheck(cost > 0, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE, "The cost of a step must be positive");
    taken        = track ? StepsUntil(track, pr->t0, PetscMin(t + dt, pr->t1), &next) : (PetscReal)(k + 1);
    total[k + 1] = total[k] + cost * (taken - before);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sets pr->times on a lattice of at most so many of the first coarse steps. */
static PetscErrorCode Cut(NcParareal pr, const Track *track, PetscReal most)
{
  const PetscReal span = pr->t1 - pr->t0, dt = pr->coarse.dt * PetscCeilReal(span / pr->coarse.dt / most);
  const PetscInt  steps = (PetscInt)PetscMax(1, PetscCeilReal(span / dt - 1e-6)); /* rounding makes no extra step */
  const PetscBool even  = (PetscBool)(pr->settings.balance == NC_PARAREAL_BALANCE_STEPS || !(pr->cost || track));
  PetscReal      *total;
  PetscInt       *cuts;

  PetscFunctionBegin;
  PetscCheck(pr->nslices <= steps, pr->all.comm, NC_ERR_INPUT,
             "%" PetscInt_FMT " slices are more than the %" PetscInt_FMT " coarse steps: give -parareal_slices %" PetscInt_FMT
             " or fewer, or a finer coarse grid",
             pr->nslices, steps, steps);
  PetscCall(PetscCalloc2(pr->nslices + 1, &cuts, even ? 0 : steps + 1, &total));
  for (PetscInt p = 0; p <= pr->nslices && even; p++) cuts[p] = (PetscInt)((PetscInt64)p * steps / pr->nslices);
  const PetscErrorCode code = even ? PETSC_SUCCESS : SumWork(pr, track, steps, dt, total);

  if (!even && !code) CutByWork(steps, total, pr->nslices, cuts);
  for (PetscInt p = 0; p < pr->nslices; p++) pr->times[p] = pr->t0 + (PetscReal)cuts[p] * dt;
  pr->times[pr->nslices] = pr->t1;
  PetscCall(PetscFree2(cuts, total));
  PetscFunctionReturn(code);
}

/* By the steps that a run has taken, if any. */
PetscErrorCode NcPararealCutByTrack(NcParareal pr, const Track *track)
{
  return track->n ? Cut(pr, track, MAX_MEASURED_STEPS) : PETSC_SUCCESS;
}

static PetscErrorCode AdoptGivenTimes(NcParareal pr)
{
  PetscFunctionBegin;
  PetscCheck(!pr->settings.slices || pr->settings.slices == pr->given_slices, pr->all.comm, NC_ERR_INPUT,
             "The program gives the ends of %" PetscInt_FMT " slices itself: leave out -parareal_slices", pr->given_slices);
  pr->nslices = pr->given_slices;
  PetscCall(PetscMalloc1(pr->nslices + 1, &pr->times));
  PetscCall(PetscArraycpy(pr->times, pr->given_times, pr->nslices + 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealPartition(NcParareal pr)
{
  PetscFunctionBegin;
  if (pr->given_times) PetscFunctionReturn(AdoptGivenTimes(pr));
  pr->nslices = pr->settings.slices ? pr->settings.slices : pr->time.size;
  PetscCall(PetscCalloc1(pr->nslices + 1, &pr->times));
  PetscCall(Cut(pr, NULL, MAX_STEPS));
  PetscFunctionReturn(PETSC_SUCCESS);
}
