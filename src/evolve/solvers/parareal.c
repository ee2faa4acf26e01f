/* Where collapse meets Parareal. What the fine TS measures stays on the rank of its slice, and later iterations overwrite it. */
#include "evolve/evolveimpl.h"

/* Slices times cells on one rank, at 36 bytes each. */
static const PetscReal MAX_STORED_CELLS = 1 << 29;

static PetscInt ConeAt(NcEvolution ev, PetscReal t)
{
  return NcConeAtTime(t, ev->plan.dt);
}

static PetscErrorCode StepCost(PetscReal t, PetscReal *cost, void *ctx)
{
  NcEvolution ev = ctx;

  *cost = NcEvolutionPoints(ev, ConeAt(ev, t), ConeAt(ev, t) + ev->plan.grid.coarsening);
  return PETSC_SUCCESS;
}

static PetscErrorCode LiveRange(PetscReal t, NcRange *fine, NcRange *coarse, void *ctx)
{
  NcEvolution ev = ctx;

  fine->begin   = NcEvolutionEntry(ev, ConeAt(ev, t));
  coarse->begin = fine->begin / ev->plan.grid.coarsening;
  return PETSC_SUCCESS;
}

static PetscErrorCode UpdateTransfer(PetscReal t, Mat restriction, Mat interpolation, void *ctx)
{
  NcEvolution    ev   = ctx;
  const PetscInt cone = ConeAt(ev, t) / ev->plan.grid.coarsening;

  PetscFunctionBegin;
  PetscCall(NcTransferSetCone(restriction, cone));
  PetscCall(NcTransferSetCone(interpolation, cone));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The ranks of a slice take each step of both propagators together. */
static PetscErrorCode SetUpWavefronts(NcEvolution ev)
{
  const NcSchemeOps *coarse;
  MPI_Comm           space;

  PetscFunctionBegin;
  PetscCall(NcSchemeGetOps(ev->settings.coarse_scheme, &coarse));
  PetscCheck(!ev->plan.order && coarse->step, ev->comm, NC_ERR_INPUT,
             "-parareal_space_ranks needs steps of one cell, and an adaptive step needs the whole cone for its error: leave it out, or "
             "give -%s_ts_type lwr",
             ev->plan.order ? "fine" : "coarse");
  PetscCall(NcPararealGetSpaceComm(ev->parareal, &space));
  PetscCall(TSConeSetWavefront(ev->fine, space));
  PetscCall(TSConeSetWavefront(ev->coarse, space));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUp(NcEvolution ev, TS fine)
{
  const PetscInt first_leg =
    ev->plan.course == NC_COURSE_ZOOM ? NcEvolutionWholeSteps(ev, NC_ZOOM_LONG_LEG * (PetscReal)(ev->plan.nrays - 1)) : ev->plan.last_cone;
  NcPararealSettings settings;

  PetscFunctionBegin;
  PetscCall(NcPararealGetSettings(ev->parareal, &settings));
  PetscCheck((PetscReal)settings.slices * (PetscReal)ev->plan.grid.cells <= MAX_STORED_CELLS * ev->size / (PetscReal)settings.space_ranks,
             ev->comm, NC_ERR_INPUT,
             "%" PetscInt_FMT " slices of %" PetscInt_FMT " cells need more than 18 GiB a rank: give fewer of either, or more ranks",
             settings.slices, ev->plan.grid.cells);
  if (ev->settings.stop_at_grid_error) PetscCall(NcGridErrorCheck(ev));
  if (settings.space_ranks > 1) PetscCall(SetUpWavefronts(ev));
  if (ev->settings.slice_cells) PetscCall(TSSetTimeStep(ev->coarse, (PetscReal)ev->settings.slice_cells * ev->plan.dt));
  PetscCall(NcPararealSetPropagators(ev->parareal, fine, ev->coarse));
  PetscCall(NcPararealGetTimeComm(ev->parareal, &ev->turns));
  PetscCall(NcPararealSetWeighting(ev->parareal, NC_PARAREAL_WEIGH_COMPONENTS));
  PetscCall(NcPararealSetTransfer(ev->parareal, ev->restriction, ev->interpolation, UpdateTransfer, ev));
  ev->method = settings;
  if (settings.levels > 2) PetscCall(NcCoarserCreate(ev, settings.levels));
  PetscCall(NcPararealSetCoarser(ev->parareal, NcCoarserPropagate, ev));
  PetscCall(NcPararealSetStepCost(ev->parareal, StepCost, ev));
  PetscCall(NcPararealSetLiveRange(ev->parareal, LiveRange, ev));
  PetscCall(NcPararealSetTimeSpan(ev->parareal, 0, (PetscReal)first_leg * ev->plan.dt));
  PetscCall(NcPararealSetUp(ev->parareal));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetSpan(NcEvolution ev)
{
  return NcPararealSetTimeSpan(ev->parareal, (PetscReal)ev->cone * ev->plan.dt, (PetscReal)ev->leg_end * ev->plan.dt);
}

static PetscErrorCode CutLeg(NcEvolution ev)
{
  PetscBool guessed;

  PetscFunctionBegin;
  PetscCall(SetSpan(ev));
  PetscCall(NcEvolutionOfferGuess(ev, &guessed));
  if (!guessed) PetscCall(NcPararealMeasureWork(ev->parareal, ev->state));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives the log a part for each slice. */
static PetscErrorCode BeginLog(NcEvolution ev)
{
  const PetscReal *times;
  PetscInt         slices, *ends;

  PetscFunctionBegin;
  PetscCall(NcPararealGetSlices(ev->parareal, &slices, &times));
  PetscCall(PetscMalloc1(slices, &ends));
  for (PetscInt p = 0; p < slices; p++) ends[p] = ConeAt(ev, times[p + 1]);
  PetscCall(NcLogBegin(&ev->log, slices, ends));
  PetscCall(PetscFree(ends));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Pause(NcParareal parareal, PetscInt iteration, void *ctx)
{
  NcEvolution               ev = ctx;
  NcPararealConvergedReason reason;

  PetscFunctionBegin;
  PetscCall(NcPararealGetConvergedReason(parareal, &reason));
  if (reason != NC_PARAREAL_ITERATING) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionShare(ev));
  PetscCall(ev->pause(ev, ev->hook_ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RequireAnswer(NcEvolution ev)
{
  NcPararealConvergedReason reason;
  PetscInt                  its;

  PetscFunctionBegin;
  PetscCall(NcPararealGetConvergedReason(ev->parareal, &reason));
  PetscCall(NcPararealGetIterationNumber(ev->parareal, &its));
  PetscCheck(reason != NC_PARAREAL_DIVERGED_ITS, ev->comm, NC_ERR_UNTRUSTED,
             "Parareal has not converged by iteration %" PetscInt_FMT
             " (DIVERGED_ITS): raise -parareal_max_it or -parareal_rtol, or use fewer slices",
             its);
  PetscCheck(
    reason != NC_PARAREAL_DIVERGED_INCOMPLETE, ev->comm, NC_ERR_UNTRUSTED,
    "By iteration %" PetscInt_FMT
    " an unconverged collapse has kept the fine steps from some slices (DIVERGED_INCOMPLETE): raise -parareal_iterations, or leave it out",
    its);
  ev->result.iterations = PetscMax(ev->result.iterations, its);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Solve(NcEvolution ev)
{
  PetscFunctionBegin;
  PetscCall(TSSetTimeStep(ev->fine, ev->plan.dt)); /* a short leg may have left an adaptive one */
  if (ev->pause) PetscCall(NcPararealMonitorSet(ev->parareal, Pause, ev, NULL));
  if (ev->settings.stop_at_grid_error) PetscCall(NcPararealSetConvergenceTest(ev->parareal, NcGridErrorTest, ev));
  const PetscErrorCode code = NcPararealSolve(ev->parareal, ev->state);

  if (ev->settings.stop_at_grid_error) PetscCall(NcPararealSetConvergenceTest(ev->parareal, NULL, NULL));
  PetscCall(NcGridErrorReset(&ev->grid_error));
  if (ev->guess.slices) PetscCall(NcPararealSetInitialGuess(ev->parareal, NULL));
  PetscCall(NcGuessDestroy(&ev->guess));
  PetscCall(NcPararealMonitorRemove(ev->parareal, Pause, ev));
  PetscCall(code);
  PetscCall(RequireAnswer(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckMethod(NcEvolution ev)
{
  NcPararealSettings now;

  PetscFunctionBegin;
  PetscCall(NcPararealGetSettings(ev->parareal, &now));
  PetscCheck(now.levels <= ev->method.levels && now.space_ranks == ev->method.space_ranks, ev->comm, PETSC_ERR_ORDER,
             "Set Parareal's levels and its ranks in space before NcEvolutionSetUp()");
  PetscCall(NcPararealGetTimeComm(ev->parareal, &ev->turns));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Both ends of the leg must be coarse cones. One that is too short to give every slice a coarse step is left to the first rank. */
static PetscErrorCode Leg(NcEvolution ev, PetscInt last)
{
  PetscInt slices, completed;

  PetscFunctionBegin;
  PetscCall(CheckMethod(ev));
  PetscCall(NcPararealGetSlices(ev->parareal, &slices, NULL));
  if (last - ev->cone < slices * ev->plan.grid.coarsening) PetscFunctionReturn(PETSC_SUCCESS);
  if (!ev->leg_end) { /* else it comes from an archive */
    ev->leg_end = last;
    PetscCall(NcEvolutionReserveSnapshots(ev, last));
    PetscCall(CutLeg(ev));
    PetscCall(BeginLog(ev));
  }
  ev->leg_origin  = NcEvolutionOrigin(ev);
  ev->leg_spacing = ev->spacing;
  PetscCall(Solve(ev));
  PetscCall(NcEvolutionShare(ev));
  ev->leg_end      = 0;
  ev->watch.nstops = 0;

  PetscCall(NcPararealGetCompletedSlices(ev->parareal, &completed));
  PetscCall(NcEvolutionAbsorb(ev, ev->log.parts[PetscMin(completed, slices - 1)].end));
  if (completed < slices && !ev->ending) ev->ending = NC_END_BREAKDOWN; /* the cone at the very end of that slice is the unsound one */
  if (ev->time <= ev->plan.end_time) PetscCall(NcCheckEnding(ev->comm, ev->fine, ev->ending));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Where Parareal iterates to a tolerance, the fraction assumes the usual four iterations. */
static PetscErrorCode Progress(NcEvolution ev, PetscReal points, PetscReal *fraction)
{
  NcPararealSettings settings;
  PetscInt           iteration;

  PetscFunctionBegin;
  if (!ev->leg_end) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcPararealGetSettings(ev->parareal, &settings));
  PetscCall(NcPararealGetIterationNumber(ev->parareal, &iteration));
  if (iteration != ev->iteration) ev->points = 0;
  ev->iteration = iteration;
  ev->points += points;
  const PetscReal of_iteration = PetscMin(1, ev->points * ev->nturns / NcEvolutionPoints(ev, ev->cone, ev->leg_end));
  const PetscInt  expected     = settings.iterations ? settings.iterations : PetscMax(iteration, 4);

  *fraction = ((PetscReal)(iteration - 1) + of_iteration) / (PetscReal)expected;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Archive(NcEvolution ev, PetscInt version, NcArchive *archive)
{
  PetscFunctionBegin;
  if (archive->loading) PetscCall(SetSpan(ev));
  if (version >= 6) PetscCall(NcPararealArchive(ev->parareal, archive)); /* first, since it holds the slices */
  if (archive->loading) PetscCall(BeginLog(ev));
  PetscCall(NcLogArchive(&ev->log, version, ev->cone, ev->plan.nrays, ev->model.nfields, archive));
  if (version >= 2) PetscCall(NcGridErrorArchive(&ev->grid_error, archive));
  if (version < 6) PetscCall(NcPararealArchive(ev->parareal, archive));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcSolverOps NcSolverParareal = {.name     = "parareal",
                                      .parallel = PETSC_TRUE,
                                      .iterates = PETSC_TRUE,
                                      .setup    = SetUp,
                                      .stretch  = NcEvolutionStepOnFirstRank,
                                      .leg      = Leg,
                                      .progress = Progress,
                                      .archive  = Archive};

/*@
  NcEvolutionPararealTau - The tau that a time of the latest Parareal solve stands for. The two differ with zoom and with uneven rays.
@*/
PetscReal NcEvolutionPararealTau(NcEvolution ev, PetscReal t)
{
  return NcRaysRho(ev->plan.rays, ev->leg_origin + (PetscReal)ConeAt(ev, t) * ev->leg_spacing);
}
