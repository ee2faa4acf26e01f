/* Builds the PETSc objects of an evolution. Whatever is wrong with the settings is found here, before any work. */
#include "collapse/rays/density.h"
#include "evolve/evolveimpl.h"

#define LATEST_END 1e8 /* in units of L */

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
  const NcLogPart *part = ev->log.parts;

  if (ev->roughness && part->n && part->entries[part->n - 1].measured.sound)
    PetscCall(NcEvolutionAddRoughness(ev, ts, ev->dt, &part->entries[part->n - 1].measured, ev->roughness));
  if (!ev->progress) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(TSGetPrevTime(ts, &before));
  PetscCall(TSGetTime(ts, &now));
  const PetscInt first = NcConeAtTime(before, ev->dt), last = NcConeAtTime(now, ev->dt);
  PetscReal      fraction = NcEvolutionPoints(ev, 0, last) / NcEvolutionPoints(ev, 0, ev->last_cone);

  if (ev->solver->progress) PetscCall(ev->solver->progress(ev, NcEvolutionPoints(ev, first, last), &fraction));
  PetscCall(ev->progress(ev, ev->settings.zoom ? -1 : fraction, ev->hook_ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The order of a scheme's sweep if the scheme is adaptive, else 0. */
static PetscErrorCode GetSweepOrder(const NcEvolutionSettings *s, PetscBool coarse, PetscInt *order)
{
  const NcSchemeOps *ops;

  PetscFunctionBegin;
  PetscCall(NcSchemeGetOps(coarse ? s->coarse_scheme : s->fine_scheme, &ops));
  *order = ops->step ? 0 : s->sweep_order ? s->sweep_order : NC_MAX_SWEEP_ORDER;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetScheme - The scheme that the result comes from: the fine one, unless the solver is on the coarse grid. Not collective.

  ev          - the evolution
  ops         - out, or NULL: its table, lent
  sweep_order - out, or NULL: as NcModelSweepCone() takes it, so 0 for a scheme that is not adaptive
@*/
PetscErrorCode NcEvolutionGetScheme(NcEvolution ev, const NcSchemeOps **ops, PetscInt *sweep_order)
{
  const PetscBool coarse = NcEvolutionSolverOps(ev)->coarse;

  PetscFunctionBegin;
  if (ops) PetscCall(NcSchemeGetOps(coarse ? ev->settings.coarse_scheme : ev->settings.fine_scheme, ops));
  if (sweep_order) PetscCall(GetSweepOrder(&ev->settings, coarse, sweep_order));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckModel(NcEvolution ev)
{
  const NcModel *model = &ev->model;
  char           name[256];

  PetscFunctionBegin;
  PetscCall(NcModelDescribe(model, name, sizeof(name)));
  PetscCheck(!ev->settings.zoom || (model->quietradius && model->mass_grows_outward), ev->comm, NC_ERR_INPUT,
             "Zoom drops the rays that cannot matter, and with %s there is no telling which those are: leave out -grid_zoom", name);
  PetscCheck(!ev->settings.infinity || model->radiation, ev->comm, NC_ERR_INPUT,
             "With %s no radiation is known to reach null infinity: leave out -grid_infinity, and give a greater -grid_length", name);
  PetscCheck(ev->settings.horizon_compactness == 1 || model->compactness.collapse > 0, ev->comm, NC_ERR_INPUT,
             "With %s a large 2m/r need not be a black hole: leave out -horizon_compactness", name);
  PetscCheck(ev->settings.horizon_compactness >= model->compactness.collapse, ev->comm, NC_ERR_INPUT,
             "With %s a 2m/r below %g may still disperse: give a greater -horizon_compactness", name, (double)model->compactness.collapse);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEndTime - The central time that a run ends at, unless its domain ends first; infinity if there is none.

  settings - of an evolution
@*/
PetscReal NcEndTime(const NcEvolutionSettings *settings)
{
  if (settings->end_time > 0) return settings->end_time;
  return settings->infinity ? settings->grid.length - settings->grid.buffer : INFINITY;
}

/*@
  NcLongerRun - The options that mend a run which has ended too soon, for a message.

  settings - of the evolution
  time     - the central time that it reached
@*/
const char *NcLongerRun(const NcEvolutionSettings *settings, PetscReal time)
{
  NcModel model;

  if (settings->infinity || time >= NcEndTime(settings)) return "a later -grid_end_time";
  if (NcModelSetUp(&settings->model, &model) || !model.radiation) return "a greater -grid_length";
  return "-grid_infinity, or a greater -grid_length";
}

/* Cones that may be cropped show nothing of infinity. Rays that are given must reach it themselves. */
static PetscErrorCode ReachInfinity(NcEvolution ev)
{
  NcEvolutionSettings *s       = &ev->settings;
  NcDensity            density = {0};
  NcLayout             layout  = {0};

  PetscFunctionBegin;
  PetscCheck(ev->end_time > 0, ev->comm, NC_ERR_INPUT, "-grid_buffer %g leaves no time within -grid_length %g: give -grid_end_time",
             (double)s->grid.buffer, (double)s->grid.length);
  PetscCheck(ev->end_time <= LATEST_END * s->grid.length, ev->comm, NC_ERR_INPUT,
             "-grid_end_time %g is too late for -grid_length %g, since a tail is lost in the rounding long before: give %g or less",
             (double)ev->end_time, (double)s->grid.length, LATEST_END * (double)s->grid.length);
  ev->model.at_infinity = (PetscBool)(!s->zoom && !s->shortcuts);
  if (ev->model.at_infinity) ev->model.fused = NULL;
  if (s->rays) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcDensityLayOutToInfinity(&density, s->grid.length, ev->end_time, ev->model.at_infinity, 1, NC_MAX_CELLS, &layout));
  PetscCall(NcDensityDestroy(&density));
  ev->given_buffer = s->grid.buffer;
  s->rays = ev->own_rays = layout.rays;
  s->grid.buffer         = s->grid.length * (PetscReal)(layout.pieces - layout.last_piece) / (PetscReal)layout.pieces;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The last cone needs room for the sweeps on it, and for Parareal's interpolation. */
static PetscErrorCode CheckGrid(NcEvolution ev)
{
  const NcEvolutionSettings *s         = &ev->settings;
  const PetscBool            on_coarse = (PetscBool)(ev->solver->coarse || ev->solver->iterates);
  PetscInt                   fine = 0, coarse = 0;

  PetscFunctionBegin;
  if (!ev->solver->coarse) PetscCall(GetSweepOrder(s, PETSC_FALSE, &fine));
  if (on_coarse) PetscCall(GetSweepOrder(s, PETSC_TRUE, &coarse));
  PetscCheck(s->sweep_order % 2 == 0, ev->comm, NC_ERR_INPUT, "-sweep_order %" PetscInt_FMT " is odd: give 2, 4, 6 or 8", s->sweep_order);
  PetscCheck(s->sweep_order <= 2 || fine || coarse, ev->comm, NC_ERR_INPUT,
             "-sweep_order %" PetscInt_FMT " needs adaptive steps, since those of one cell have order 2 at most: give -fine_ts_type rk",
             s->sweep_order);
  if (s->zoom) PetscFunctionReturn(NcEvolutionCheckZoom(ev));
  if (coarse) PetscCall(NcGridCheckStencil(ev->comm, &s->grid, PETSC_TRUE, PetscMax(coarse + 1, s->grid.interpolation_order)));
  if (fine && !on_coarse) PetscCall(NcGridCheckStencil(ev->comm, &s->grid, PETSC_FALSE, fine + 1));
  PetscCall(NcGridCheck(ev->comm, &s->grid, on_coarse, ev->solver->iterates));
  if (fine) PetscCall(NcGridCheckStencil(ev->comm, &s->grid, PETSC_FALSE, fine + 1));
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

  PetscCall(GetSweepOrder(s, coarse, &stepping.sweep_order));
  if (coarse == ev->solver->coarse) stepping.watch = &ev->watch;
  PetscCall(PetscSNPrintf(prefix, sizeof(prefix), "%s%s%s", follower ? "follower_" : "", own ? own : "", coarse ? "coarse_" : "fine_"));
  PetscCall(NcGridCreateModelDM(&s->grid, coarse, &ev->model, &dm));
  const PetscErrorCode code = NcSchemeCreateTS(coarse ? s->coarse_scheme : s->fine_scheme, dm, prefix, &stepping, ts);

  PetscCall(DMDestroy(&dm));
  PetscCall(code);
  PetscCall(TSSetTimeStep(*ts, NcGridSpacing(&s->grid) * (PetscReal)(coarse ? s->grid.coarsening : 1)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateState(NcEvolution ev)
{
  const NcGrid  *grid  = &ev->settings.grid;
  const PetscInt ratio = ev->solver->coarse ? grid->coarsening : 1;
  TS             ts    = ev->solver->coarse ? ev->coarse : ev->fine;
  DM             dm;

  PetscFunctionBegin;
  ev->rays      = grid->cells / ratio + 1;
  ev->last_cone = NcGridLastCone(grid) / ratio;
  PetscCall(TSGetTimeStep(ts, &ev->dt));
  PetscCall(TSGetDM(ts, &dm));
  PetscCall(DMCreateGlobalVector(dm, &ev->state));
  PetscCall(DMCreateGlobalVector(dm, &ev->work));
  PetscCall(NcSweepCreateOfOrder(dm, ev->order, ev->settings.kernel, &ev->sweep));
  PetscCall(NcLogBegin(&ev->log, 1, &ev->last_cone));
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
  NcEvolutionSetUp - Checks the settings and builds what the solver needs. Collective. NcEvolutionSolve() calls it.

  ev - the evolution

  Settings that do not go together raise NC_ERR_INPUT.
@*/
PetscErrorCode NcEvolutionSetUp(NcEvolution ev)
{
  const NcEvolutionSettings *s = &ev->settings;

  PetscFunctionBegin;
  PetscValidHeaderSpecific(ev, NC_EVOLUTION_CLASSID, 1);
  if (ev->ts) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionReset(ev)); /* of what a refused set-up has left */
  ev->solver = NcEvolutionSolverOps(ev);
  PetscCheck(ev->solver, ev->comm, PETSC_ERR_ARG_UNKNOWN_TYPE, "There is no solver %d", (int)s->solver);
  PetscCall(NcModelSetUp(&s->model, &ev->model));
  PetscCall(NcEvolutionGetScheme(ev, NULL, &ev->order));
  PetscCall(CheckModel(ev));
  ev->end_time = NcEndTime(s);
  if (s->infinity) PetscCall(ReachInfinity(ev));
  PetscCall(CheckGrid(ev));
  ev->watch = (NcWatch){.compactness = s->horizon_compactness,
                        .collapsing  = Collapsing,
                        .measured    = Measured,
                        .stopped     = NcEvolutionFillSnapshot,
                        .stops       = ev->pending_cones,
                        .ctx         = ev,
                        .maxima      = PETSC_TRUE,
                        .collapse    = ev->model.compactness.collapse,
                        .every_cell  = (PetscBool)(!isinf(ev->end_time) && !s->shortcuts)};
  NcCallShared(ev->comm, CreateTS(ev, PETSC_FALSE, &ev->fine));
  NcCallShared(ev->comm, CreateTS(ev, PETSC_TRUE, &ev->coarse));
  PetscCall(NcTransferCreate(&s->grid, ev->model.nfields, s->kernel, &ev->restriction, &ev->interpolation));
  PetscCall(CreateState(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetOperators - The two propagators and the transfer between their grids. Collective, since it sets the evolution up.

  ev                         - the evolution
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
  PetscCall(PetscFree(ev->records));
  if (ev->own_rays) {
    ev->settings.rays        = NULL;
    ev->settings.grid.buffer = ev->given_buffer;
  }
  PetscCall(NcRaysDestroy(&ev->own_rays));
  ev->ts              = NULL;
  ev->nrecords        = 0;
  ev->record_capacity = 0;
  ev->resuming        = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}
