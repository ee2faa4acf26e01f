/*
  Cuts the coarse steps into slices.

  By work: with w the cost of the dearest step, there is always a cut whose slices all cost between some `least` and least + w. The
  largest `least` that leaves steps for every slice is such a one, and bisection finds it.
*/
#include "parareal/pararealimpl.h"

/* Beyond so many steps, as from the first step of an adaptive TS, several count as one. */
static const PetscReal MAX_STEPS = 1 << 24;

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

static PetscErrorCode Cut(NcParareal pr, PetscInt steps, PetscReal dt, PetscInt cuts[])
{
  PetscReal *total;

  PetscFunctionBegin;
  if (pr->settings.balance == NC_PARAREAL_BALANCE_STEPS || !pr->cost) {
    for (PetscInt p = 0; p <= pr->nslices; p++) cuts[p] = (PetscInt)((PetscInt64)p * steps / pr->nslices);
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(PetscCalloc1(steps + 1, &total));
  for (PetscInt k = 0; k < steps; k++) {
    PetscReal cost;

    PetscCall(pr->cost(pr->t0 + (PetscReal)k * dt, &cost, pr->cost_ctx));
    total[k + 1] = total[k] + cost;
    PetscCheck(total[k + 1] > total[k], PetscObjectComm((PetscObject)pr), PETSC_ERR_ARG_OUTOFRANGE, "The cost of a step must be positive");
  }
  CutByWork(steps, total, pr->nslices, cuts);
  PetscCall(PetscFree(total));
  PetscFunctionReturn(PETSC_SUCCESS);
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
  const PetscReal span = pr->t1 - pr->t0, dt = pr->coarse.dt * PetscCeilReal(span / pr->coarse.dt / MAX_STEPS);
  const PetscInt  steps = (PetscInt)PetscMax(1, PetscCeilReal(span / dt - 1e-6)); /* rounding makes no extra step */
  PetscInt       *cuts;

  PetscFunctionBegin;
  if (pr->given_times) PetscFunctionReturn(AdoptGivenTimes(pr));
  pr->nslices = pr->settings.slices ? pr->settings.slices : pr->time.size;
  PetscCheck(pr->nslices <= steps, pr->all.comm, NC_ERR_INPUT,
             "%" PetscInt_FMT " slices are more than the %" PetscInt_FMT " coarse steps: give -parareal_slices %" PetscInt_FMT
             " or fewer, or a finer coarse grid",
             pr->nslices, steps, steps);
  PetscCall(PetscMalloc1(pr->nslices + 1, &cuts));
  PetscCall(Cut(pr, steps, dt, cuts));
  PetscCall(PetscMalloc1(pr->nslices + 1, &pr->times));
  for (PetscInt p = 0; p < pr->nslices; p++) pr->times[p] = pr->t0 + (PetscReal)cuts[p] * dt;
  pr->times[pr->nslices] = pr->t1;
  PetscCall(PetscFree(cuts));
  PetscFunctionReturn(PETSC_SUCCESS);
}
