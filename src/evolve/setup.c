/* Builds the PETSc objects of an evolution. Whatever is wrong with the settings is found here, before any work. */
#include "evolve/evolveimpl.h"

static PetscErrorCode PostStep(TS ts)
{
  NcEvolution ev;
  PetscReal   before, now;
  Vec         u;

  PetscFunctionBegin;
  PetscCall(TSGetApplicationContext(ts, &ev));
  PetscCall(TSGetPrevTime(ts, &before));
  PetscCall(TSGetTime(ts, &now));
  PetscCall(TSGetSolution(ts, &u));
  PetscCall(NcEvolutionFillSnapshots(ev, NcConeAtTime(now, ev->dt), u));
  PetscCall(NcEvolutionReportProgress(ev, NcConeAtTime(before, ev->dt), NcConeAtTime(now, ev->dt)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Monitors and viewers are the user's to choose; the grid decides where a TS steps. */
static PetscErrorCode RefuseStepOptions(NcEvolution ev, const char prefix[])
{
  static const char *const names[] = {"-ts_dt",        "-ts_time_step", "-ts_max_steps",  "-ts_run_steps",        "-ts_max_time",
                                      "-ts_init_time", "-ts_time_span", "-ts_eval_times", "-ts_exact_final_time", "-ts_adapt_type"};

  PetscFunctionBegin;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(names); i++) {
    PetscBool given;

    PetscCall(PetscOptionsHasName(NULL, prefix, names[i], &given));
    PetscCheck(!given, ev->comm, NC_ERR_INPUT,
               "-%s%s cannot be set, since the steps follow the grid: give -grid_cells, -grid_length or -grid_buffer", prefix,
               names[i] + 1);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateTS(NcEvolution ev, PetscBool coarse, TS *ts)
{
  const NcEvolutionSettings *s      = &ev->settings;
  const char                *prefix = coarse ? "coarse_" : "fine_";
  const TSType               type   = (coarse ? s->coarse_scheme : s->fine_scheme) == NC_SCHEME_LWR ? TSCONELWR : TSCONEEULER;
  DM                         dm;
  Vec                        u;

  PetscFunctionBegin;
  PetscCall(RefuseStepOptions(ev, prefix));
  PetscCall(NcGridCreateDM(&s->grid, coarse, &dm));
  PetscCall(DMCreateGlobalVector(dm, &u));
  PetscCall(TSCreate(PETSC_COMM_SELF, ts));
  PetscCall(TSSetOptionsPrefix(*ts, prefix));
  PetscCall(TSSetDM(*ts, dm));
  PetscCall(TSSetSolution(*ts, u));
  PetscCall(TSSetType(*ts, type));
  PetscCall(TSSetTimeStep(*ts, NcGridSpacing(&s->grid) * (PetscReal)(coarse ? s->grid.coarsening : 1)));
  PetscCall(TSSetExactFinalTime(*ts, TS_EXACTFINALTIME_MATCHSTEP));
  PetscCall(TSSetFromOptions(*ts));
  PetscCall(TSSetType(*ts, type)); /* to PETSc, -ts_type euler names a type of its own */
  PetscCall(TSConeSetKernel(*ts, s->kernel));
  PetscCall(TSSetUp(*ts));
  PetscCall(VecDestroy(&u));
  PetscCall(DMDestroy(&dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetUp - Checks the settings and builds what the solver needs. Collective. NcEvolutionSolve() calls it.
@*/
PetscErrorCode NcEvolutionSetUp(NcEvolution ev)
{
  const NcGrid   *grid     = &ev->settings.grid;
  const PetscBool coarse   = (PetscBool)(NcEvolutionSolver(ev) == NC_SOLVER_COARSE);
  const PetscBool parareal = (PetscBool)(NcEvolutionSolver(ev) == NC_SOLVER_PARAREAL);
  DM              dm;

  PetscFunctionBegin;
  if (ev->ts) PetscFunctionReturn(PETSC_SUCCESS);
  if (ev->settings.zoom) PetscCall(NcEvolutionCheckZoom(ev));
  else PetscCall(NcGridCheck(ev->comm, grid, (PetscBool)(coarse || parareal), parareal));
  PetscCall(CreateTS(ev, PETSC_FALSE, &ev->fine));
  PetscCall(CreateTS(ev, PETSC_TRUE, &ev->coarse));
  PetscCall(NcRestrictionCreate(grid, &ev->restriction));
  PetscCall(NcInterpolationCreate(grid, ev->settings.kernel, &ev->interpolation));

  ev->ts        = coarse ? ev->coarse : ev->fine;
  ev->rays      = grid->cells / (coarse ? grid->coarsening : 1) + 1;
  ev->last_cone = NcGridLastCone(grid) / (coarse ? grid->coarsening : 1);
  PetscCall(TSGetTimeStep(ev->ts, &ev->dt));
  PetscCall(TSGetDM(ev->ts, &dm));
  PetscCall(DMCreateGlobalVector(dm, &ev->state));
  PetscCall(DMCreateGlobalVector(dm, &ev->work));
  PetscCall(NcSweepCreate(dm, &ev->sweep));
  PetscCall(PetscCalloc1(ev->rays, &ev->measured));
  PetscCall(TSConeSetMeasurements(ev->ts, ev->measured, ev->settings.horizon_compactness));
  PetscCall(TSSetApplicationContext(ev->ts, ev));
  PetscCall(TSSetPostStep(ev->ts, PostStep));
  if (parareal) PetscCall(NcEvolutionSetUpParareal(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetOperators - Lends the two propagators and the transfer between their grids. Collective, since it sets the evolution up.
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
  PetscCall(NcEvolutionClearSnapshots(ev));
  PetscCall(NcEvolutionExpectAmplitudes(ev, 0, 0));
  PetscCall(TSDestroy(&ev->fine));
  PetscCall(TSDestroy(&ev->coarse));
  PetscCall(MatDestroy(&ev->restriction));
  PetscCall(MatDestroy(&ev->interpolation));
  PetscCall(MatDestroy(&ev->sweep));
  PetscCall(VecDestroy(&ev->state));
  PetscCall(VecDestroy(&ev->work));
  PetscCall(PetscFree(ev->measured));
  PetscCall(PetscFree(ev->records));
  ev->ts       = NULL;
  ev->nrecords = ev->record_capacity = 0;
  ev->resuming                       = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}
