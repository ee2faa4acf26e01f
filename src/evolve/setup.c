/* Builds the PETSc objects of an evolution, by its plan. */
#include "evolve/evolveimpl.h"

#define RESOLVED 0.99 /* see NcHorizonSettings */

static PetscErrorCode Measured(void *ctx, PetscReal first, PetscInt n, const NcCone cones[])
{
  NcEvolution ev = ctx;

  return NcLogAdd(&ev->log, first, n, cones);
}

static PetscErrorCode Collapsing(void *ctx, PetscReal cone, PetscInt steps, Vec state)
{
  NcEvolution ev   = ctx;
  NcLogPart  *part = &ev->log.parts[NcLogFindPart(&ev->log, cone)];

  /* A slice that is run again begins on the same cone. */
  if (ev->onset.size || (part->onset.size && part->onset.cone < cone)) return PETSC_SUCCESS;
  return NcOnsetKeep(&part->onset, cone, steps, state);
}

static PetscErrorCode PostStep(TS ts)
{
  NcEvolution ev;
  PetscReal   before, now;

  PetscFunctionBegin;
  PetscCall(TSGetApplicationContext(ts, &ev));
  PetscCall(TSGetPrevTime(ts, &before));
  PetscCall(TSGetTime(ts, &now));
  const NcLogPart *part     = &ev->log.parts[NcLogFindPart(&ev->log, 0.5 * (before + now) / ev->plan.dt)];
  const PetscReal  resolved = ev->settings.horizon.resolved > 0 ? ev->settings.horizon.resolved : RESOLVED;

  if (ev->replaying) PetscFunctionReturn(PETSC_SUCCESS);
  if (ev->roughness && part->n && part->entries[part->n - 1].measured.sound &&
      part->entries[part->n - 1].measured.trap.compactness < resolved)
    PetscCall(NcEvolutionAddRoughness(ev, ts, ev->plan.dt, &part->entries[part->n - 1].measured, ev->roughness));
  if (!ev->progress) PetscFunctionReturn(PETSC_SUCCESS);
  const PetscInt  first = NcConeAtTime(before, ev->plan.dt), last = NcConeAtTime(now, ev->plan.dt);
  const PetscReal within   = (now / ev->plan.dt - (PetscReal)last) * NcEvolutionPoints(ev, last, last + 1); /* a cell may take many steps */
  PetscReal       fraction = (NcEvolutionPoints(ev, 0, last) + within) / NcEvolutionPoints(ev, 0, ev->plan.last_cone);

  if (ev->solver->progress) PetscCall(ev->solver->progress(ev, NcEvolutionPoints(ev, first, last), &fraction));
  PetscCall(ev->progress(ev, ev->plan.course == NC_COURSE_ZOOM ? -1 : fraction, ev->hook_ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Ranks that all take the same steps would all monitor them, so only the first reads the options. */
static PetscErrorCode CreateTS(NcEvolution ev, PetscBool coarse, TS *ts)
{
  const NcEvolutionSettings *s        = &ev->settings;
  const PetscReal            rtol     = coarse ? s->coarse_rtol : s->fine_rtol;
  const char                *own      = ((PetscObject)ev)->prefix;
  NcStepping                 stepping = {.kernel = s->kernel, .rtol = rtol};
  char                       prefix[256];
  NcPararealSettings         method;
  DM                         dm;

  PetscFunctionBegin;
  PetscCall(NcPararealGetSettings(ev->parareal, &method));
  const PetscBool follower = (PetscBool)((ev->solver->iterates ? ev->rank % method.space_ranks : ev->rank) != 0);

  PetscCall(NcGetSweepOrder(s, coarse, &stepping.sweep_order));
  if (coarse == ev->solver->coarse) stepping.watch = &ev->watch;
  PetscCall(PetscSNPrintf(prefix, sizeof(prefix), "%s%s%s", follower ? "follower_" : "", own ? own : "", coarse ? "coarse_" : "fine_"));
  PetscCall(NcGridCreateModelDM(&s->grid, coarse, &ev->model, &dm));
  NcCallFinally(NcSchemeCreateTS(coarse ? s->coarse_scheme : s->fine_scheme, dm, prefix, &stepping, ts), DMDestroy(&dm));
  PetscCall(TSSetTimeStep(*ts, NcGridSpacing(&s->grid) * (PetscReal)(coarse ? s->grid.coarsening : 1)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateState(NcEvolution ev)
{
  TS ts = ev->solver->coarse ? ev->coarse : ev->fine;
  DM dm;

  PetscFunctionBegin;
  PetscCall(TSGetDM(ts, &dm));
  PetscCall(DMCreateGlobalVector(dm, &ev->state));
  PetscCall(DMCreateGlobalVector(dm, &ev->work));
  PetscCall(NcSweepCreateOfOrder(dm, ev->plan.order, ev->settings.kernel, &ev->sweep));
  PetscCall(NcLogBegin(&ev->log, 1, &ev->plan.last_cone));
  PetscCall(TSSetApplicationContext(ts, ev));
  PetscCall(TSSetPostStep(ts, PostStep));
  ev->turns = ev->comm;
  if (ev->solver->setup) PetscCall(ev->solver->setup(ev, ts));
  PetscCallMPI(MPI_Comm_rank(ev->turns, &ev->turn));
  PetscCallMPI(MPI_Comm_size(ev->turns, &ev->nturns));
  ev->ts = ts;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetUp - Checks the settings and builds what the solver needs. Collective.

  Settings that do not go together raise NC_ERR_INPUT.
@*/
PetscErrorCode NcEvolutionSetUp(NcEvolution ev)
{
  const NcEvolutionSettings *s = &ev->settings;

  PetscFunctionBegin;
  PetscValidHeaderSpecific(ev, NC_EVOLUTION_CLASSID, 1);
  if (ev->ts) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionReset(ev)); /* of what a refused set-up has left */
  PetscCall(NcEvolutionMakePlan(ev));
  ev->watch = (NcWatch){.compactness = s->horizon_compactness,
                        .collapsing  = Collapsing,
                        .measured    = Measured,
                        .stopped     = NcEvolutionFillSnapshot,
                        .stops       = ev->pending_cones,
                        .ctx         = ev,
                        .maxima      = (PetscBool)!ev->skips_maxima,
                        .collapse    = ev->model.compactness.collapse,
                        .every_cell  = ev->plan.every_cell};
  NcCallShared(ev->comm, CreateTS(ev, PETSC_FALSE, &ev->fine));
  NcCallShared(ev->comm, CreateTS(ev, PETSC_TRUE, &ev->coarse));
  PetscCall(NcTransferCreate(&ev->plan.grid, ev->model.nfields, s->kernel, &ev->restriction, &ev->interpolation));
  PetscCall(CreateState(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetOperators - The two propagators and the transfer between their grids. Collective, since it sets the evolution up.

  fine, coarse               - out: each rank's own TS, lent until the settings change
  restriction, interpolation - out, lent likewise
@*/
PetscErrorCode NcEvolutionGetOperators(NcEvolution ev, TS *fine, TS *coarse, Mat *restriction, Mat *interpolation)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionSetUp(ev));
  *fine          = ev->fine;
  *coarse        = ev->coarse;
  *restriction   = ev->restriction;
  *interpolation = ev->interpolation;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionReset(NcEvolution ev)
{
  PetscFunctionBegin;
  PetscCall(NcPararealReset(ev->parareal));
  PetscCall(NcEvolutionDropSnapshots(ev, 0));
  PetscCall(NcCoarserDestroy(ev));
  PetscCall(TSDestroy(&ev->fine));
  PetscCall(TSDestroy(&ev->coarse));
  PetscCall(MatDestroy(&ev->restriction));
  PetscCall(MatDestroy(&ev->interpolation));
  PetscCall(MatDestroy(&ev->sweep));
  PetscCall(VecDestroy(&ev->state));
  PetscCall(VecDestroy(&ev->work));
  PetscCall(NcLogDestroy(&ev->log));
  PetscCall(NcOnsetClear(&ev->onset));
  PetscCall(NcEvolutionForgetHole(ev));
  PetscCall(PetscFree(ev->records));
  PetscCall(NcRaysDestroy(&ev->plan.far_rays));
  PetscCall(NcFirstConeDestroy(&ev->first));
  ev->first_amplitude = NAN;
  ev->plan            = (NcPlan){0};
  ev->ts              = NULL;
  ev->nrecords        = 0;
  ev->record_capacity = 0;
  ev->resuming        = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}
