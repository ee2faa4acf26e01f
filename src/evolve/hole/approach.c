/* Adaptive steps in the state of the schemes, which can come near to a horizon but cannot pass it. */
#include "evolve/hole/hole.h"

#define NEAREST (1 - 1e-7) /* the 2m/r at which tau runs out of digits */

typedef struct {
  NcStart *start;
  NcWatch  watch;
  NcCone   last;    /* the last sound one ... */
  NcCone   earlier; /* ... and the last before 2m/r reached NC_HORIZON_COMPACTNESS */
  NcEnding ending;
} Approach;

static PetscErrorCode Note(void *ctx, PetscReal cone, PetscInt n, const NcCone cones[])
{
  Approach *a = ctx;

  a->ending = cones->ending;
  if (!cones->sound) return PETSC_SUCCESS;
  const PetscReal step = cone - a->start->cone;

  if (step > 0 && step < NC_LEAST_STEP * cone && a->last.trap.compactness > NC_SETTLED_COMPACTNESS)
    a->watch.horizon = cones->trap.compactness / 2; /* long passed, so the steps end */
  if (cones->trap.compactness < NC_HORIZON_COMPACTNESS) a->earlier = *cones;
  a->last        = *cones;
  a->start->cone = cone;
  a->start->time += cones->elapsed;
  return PETSC_SUCCESS;
}

static PetscErrorCode Solve(NcEvolution ev, TS ts, Approach *a)
{
  const PetscInt size = NcEvolutionEntry(ev, a->start->rays);
  PetscScalar   *u;
  Vec            state;

  PetscFunctionBegin;
  PetscCall(TSGetSolution(ts, &state));
  PetscCall(VecGetArray(state, &u));
  PetscCall(PetscArraycpy(u, a->start->u, size));
  PetscCall(VecRestoreArray(state, &u));
  PetscCall(TSSetTime(ts, a->start->cone));
  PetscCall(TSSetMaxTime(ts, (PetscReal)(a->start->rays - 3 - NC_MAX_SWEEP_ORDER)));
  PetscCall(TSSolve(ts, NULL));
  PetscCall(NcCheckEnding(PETSC_COMM_SELF, ts, a->ending));
  PetscCall(VecGetArray(state, &u));
  PetscCall(PetscArraycpy(a->start->u, u, size));
  PetscCall(VecRestoreArray(state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Moves the start on until the trap has reached the watch's `horizon`. */
static PetscErrorCode Run(NcEvolution ev, Approach *a)
{
  const PetscInt   cells    = a->start->rays - 1;
  const NcStepping stepping = {ev->settings.kernel, NC_MAX_SWEEP_ORDER, NcEvolutionRtol(ev), .watch = &a->watch};
  char             prefix[256];
  DM               dm;
  TS               ts = NULL;

  PetscFunctionBegin;
  a->watch.compactness = 1;
  a->watch.measured    = Note;
  a->watch.ctx         = a;
  PetscCall(NcEvolutionHorizonPrefix(ev, prefix));
  PetscCall(NcGridCreateModelDM(&(NcGrid){.cells = cells, .coarsening = 1, .length = (PetscReal)cells}, PETSC_FALSE, &ev->model, &dm));
  PetscErrorCode code = NcSchemeCreateTS(NC_SCHEME_RK, dm, prefix, &stepping, &ts);

  if (!code) code = Solve(ev, ts, a);
  PetscCall(DMDestroy(&dm));
  PetscCall(TSDestroy(&ts));
  PetscFunctionReturn(code);
}

/* From the initial cone to the first that is sure to collapse. If there is none, the start is destroyed. */
PetscErrorCode NcStartApproachCollapse(NcEvolution ev, NcStart *start)
{
  Approach a = {start, .watch = {.horizon = NcWatchCollapse(&ev->watch), .scales = ev->watch.scales, .collapse = ev->watch.collapse}};

  PetscFunctionBegin;
  if (NcEvolutionCollapsesAtOnce(ev)) PetscFunctionReturn(PETSC_SUCCESS);
  if (start->rays) PetscCall(Run(ev, &a));
  if (a.ending != NC_END_HORIZON) PetscCall(NcStartDestroy(start));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* For a model that cannot cross: the mass at the most compact sphere, and that at the edge as its bound. */
PetscErrorCode NcEvolutionWeighOutside(NcEvolution ev, NcBlackHole *hole)
{
  NcStart       start;
  Approach      a    = {&start, .watch = {.horizon = NEAREST}};
  const NcCone *last = &a.last;

  PetscFunctionBegin;
  PetscCall(NcStartAtOnset(ev, PETSC_FALSE, &start));
  NcCallFinally(start.rays ? Run(ev, &a) : PETSC_SUCCESS, NcStartDestroy(&start));
  if (!last->sound || last->trap.compactness < NC_SETTLED_COMPACTNESS) PetscFunctionReturn(PETSC_SUCCESS);
  hole->mass      = 0.5 * last->trap.radius * last->trap.compactness + last->trapped_excess;
  hole->bound     = PetscMax(last->outer_mass, hole->mass);
  hole->infalling = hole->bound - hole->mass;
  hole->drift     = 0;
  for (int i = 0; i < NC_MAX_MODEL_RESULTS; i++) {
    hole->own[i]       = last->own[i];
    hole->own_drift[i] = PetscAbsReal(last->own[i] - a.earlier.own[i]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
