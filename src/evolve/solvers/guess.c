/* The solution on one grid, as Parareal's first guess on a finer one. It takes the place of the prediction, and brings its slices along. */
#include "collapse/zoom.h"
#include "evolve/evolveimpl.h"

PetscErrorCode NcGuessDestroy(NcGuess *guess)
{
  PetscFunctionBegin;
  for (PetscInt p = 0; p < guess->slices; p++) PetscCall(VecDestroy(&guess->states[p]));
  PetscCall(PetscFree2(guess->cones, guess->states));
  *guess = (NcGuess){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The ranks of slice p and of the next get its end. */
static PetscErrorCode KeepEnd(NcEvolution ev, PetscInt p)
{
  const NcRange live = {NcEvolutionEntry(ev, ev->guess.cones[p + 1]), NcEvolutionEntry(ev, ev->plan.nrays)};
  Vec           end, *kept = &ev->guess.states[p];

  PetscFunctionBegin;
  PetscCall(NcPararealGetSliceEnd(ev->parareal, p, &end));
  PetscCall(VecDuplicate(ev->state, kept));
  if (end) PetscCall(NcRangeCopy(live, end, *kept));
  PetscCall(NcRangeBroadcast(live, *kept, (PetscMPIInt)(p % ev->nturns), ev->turns));
  if (p % ev->nturns != ev->turn && (p + 1) % ev->nturns != ev->turn) PetscCall(VecDestroy(kept));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionKeepGuess - Keeps the latest solution by Parareal, as the first guess of the next solve. Collective.

  ev - new settings may follow, with other cells on the same rays. The guess is used if its slices then end on coarse cones

  It does nothing after another solver, or a zoom.
@*/
PetscErrorCode NcEvolutionKeepGuess(NcEvolution ev)
{
  NcGuess                  *guess = &ev->guess;
  NcPararealConvergedReason reason;
  const PetscReal          *times;
  PetscInt                  slices, completed;

  PetscFunctionBegin;
  PetscCall(NcGuessDestroy(guess));
  PetscCall(NcPararealGetConvergedReason(ev->parareal, &reason));
  if (!ev->ts || reason <= 0 || ev->plan.course != NC_COURSE_WHOLE) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcPararealGetSlices(ev->parareal, &slices, &times));
  PetscCall(NcPararealGetCompletedSlices(ev->parareal, &completed));
  *guess = (NcGuess){slices, ev->plan.nrays - 1, NULL, NULL};
  PetscCall(PetscCalloc2(slices + 1, &guess->cones, slices, &guess->states));
  for (PetscInt p = 0; p <= slices; p++) guess->cones[p] = NcConeAtTime(times[p], ev->plan.dt);
  for (PetscInt p = 0; p < completed; p++) PetscCall(KeepEnd(ev, p));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Onto the present grid, where it is this cone. */
static PetscErrorCode Resample(NcEvolution ev, PetscInt from, PetscInt to, Vec *state)
{
  const PetscInt     n = ev->guess.cells + 1 - from;
  const PetscScalar *u;
  PetscScalar       *v;
  Vec                finer;

  PetscFunctionBegin;
  PetscCall(VecDuplicate(ev->state, &finer));
  PetscCall(VecGetArrayRead(*state, &u));
  PetscCall(VecGetArray(finer, &v));
  NcConeResample(NC_MAX_SWEEP_ORDER + 1, ev->model.nfields, n, u + NcEvolutionEntry(ev, from), (PetscReal)(n - 1), ev->plan.nrays - to,
                 v + NcEvolutionEntry(ev, to));
  PetscCall(VecRestoreArray(finer, &v));
  PetscCall(VecRestoreArrayRead(*state, &u));
  PetscCall(VecDestroy(state));
  *state = finer;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The cone that is the guess's p-th, or -1 if that is no coarse one. */
static PetscInt Cone(NcEvolution ev, PetscInt p)
{
  const PetscInt64 product = (PetscInt64)ev->guess.cones[p] * (ev->plan.nrays - 1);

  return product % ((PetscInt64)ev->guess.cells * ev->plan.grid.coarsening) ? -1 : (PetscInt)(product / ev->guess.cells);
}

/* Gives Parareal the guess, if that fits the leg that is about to begin. */
PetscErrorCode NcEvolutionOfferGuess(NcEvolution ev, PetscBool *offered)
{
  NcGuess   *guess = &ev->guess;
  PetscInt   slices;
  PetscReal *times;

  PetscFunctionBegin;
  PetscCall(NcPararealGetSlices(ev->parareal, &slices, NULL));
  *offered = (PetscBool)(guess->slices == slices && ev->cone == 0 && Cone(ev, slices) == ev->leg_end);
  for (PetscInt p = 0; *offered && p < slices; p++) *offered = (PetscBool)(Cone(ev, p) >= 0);
  if (!*offered) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(slices + 1, &times));
  for (PetscInt p = 0; p <= slices; p++) times[p] = (PetscReal)Cone(ev, p) * ev->plan.dt;
  NcCallFinally(NcPararealMoveSliceEnds(ev->parareal, times), PetscFree(times));
  for (PetscInt p = 0; p < slices; p++)
    if (guess->states[p]) PetscCall(Resample(ev, guess->cones[p + 1], Cone(ev, p + 1), &guess->states[p]));
  PetscCall(NcPararealSetInitialGuess(ev->parareal, guess->states));
  PetscFunctionReturn(PETSC_SUCCESS);
}
