#include "app/tasks/outcome.h"
#include "app/tasks/study.h"

/* Without -accuracy, only its evolution and its black hole. */
static NcRefinement      run;
static NcParareal        parareal; /* of that evolution */
static NcDetail          detail;
static const NcInterior *interior; /* with -horizon_cross */
static const char       *stage;    /* after the evolution, for its progress */

static struct {
  PetscInt  count, ntimes;
  PetscReal from, times[NC_MAX_SNAPSHOTS];
  PetscBool chosen; /* by the user */
} snapshots = {.count = 17};

static PetscErrorCode SetFromOptions(NcApp *app)
{
  PetscBool counted, delayed;

  PetscFunctionBegin;
  snapshots.ntimes = NC_MAX_SNAPSHOTS;
  PetscOptionsBegin(app->comm, NULL, "Snapshots in the output of -task evolve", NULL);
  PetscCall(NcOptionsInt("-snapshot_count", "This many, evenly spaced in tau", 0, NC_MAX_SNAPSHOTS, &snapshots.count, &counted));
  PetscCall(NcOptionsReal("-snapshot_from", "The tau of the first of them", 0, 1e30, &snapshots.from, &delayed));
  PetscCall(NcOptionsRealArray("-snapshot_times", "Or at these values of tau", 0, 1e30, snapshots.times, &snapshots.ntimes, NULL));
  PetscOptionsEnd();
  snapshots.chosen = (PetscBool)(counted || delayed || snapshots.ntimes);
  PetscCheck(!(counted || delayed) || !snapshots.ntimes, app->comm, NC_ERR_INPUT, "%s conflicts with -snapshot_times: give one of the two",
             counted ? "-snapshot_count" : "-snapshot_from");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ShowProgress(NcEvolution evolution, PetscReal fraction, void *ctx)
{
  NcApp *app       = ctx;
  char   label[64] = "Evolving";

  PetscFunctionBegin;
  if (!stage && NcEvolutionSolverOps(evolution)->iterates) {
    PetscInt iteration;

    PetscCall(NcPararealGetIterationNumber(parareal, &iteration));
    if (iteration > 0) (void)snprintf(label, sizeof(label), "Parareal iteration %" PetscInt_FMT, iteration);
  }
  PetscCall(NcProgressUpdate(&app->progress, stage ? stage : label, fraction));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Pause(NcEvolution evolution, void *ctx)
{
  return NcAppPause(ctx);
}

/* One rank takes the grids in turn. */
static PetscErrorCode SetUpRefinement(NcApp *app)
{
  NcStudySettings     settings;
  NcEvolutionSettings in_force;
  char                number[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  PetscCall(NcStudyGetSettings(app->study, &settings));
  settings.groups = 1;
  PetscCall(NcStudySetSettings(app->study, &settings));
  PetscCall(NcAppStudySetUp(app));
  PetscCall(NcStudyGetEvolution(app->study, &run.evolution));
  PetscCall(NcEvolutionGetSettings(run.evolution, &in_force));
  PetscCall(NcReportAddText(app->options, "horizon_compactness", NcFormatReal(in_force.horizon_compactness, number), NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUp(NcApp *app)
{
  PetscFunctionBegin;
  if (app->accuracy > 0) PetscCall(SetUpRefinement(app));
  else {
    run.evolution = app->evolution;
    PetscCall(NcEvolutionSetUp(run.evolution));
    PetscCall(NcEvolutionSetHooks(run.evolution, ShowProgress, app->checkpoint.path[0] ? Pause : NULL, app));
  }
  PetscCall(NcAppInspectData(app, run.evolution, &detail));
  PetscCall(NcEvolutionSetFirstSnapshot(run.evolution, snapshots.from));
  /* A checkpoint keeps the snapshots, in case its restart wants an output. */
  if (app->output[0] || app->checkpoint.path[0])
    PetscCall(NcEvolutionSetSnapshots(run.evolution, snapshots.ntimes ? snapshots.ntimes : snapshots.count,
                                      snapshots.ntimes ? snapshots.times : NULL));
  if (NcEvolutionSolverOps(app->evolution)->iterates) {
    PetscInt slices;
    char     number[NC_REAL_TEXT_SIZE];

    PetscCall(NcEvolutionGetParareal(run.evolution, &parareal));
    PetscCall(NcPararealSetEventsOnFirstRank(parareal, PETSC_TRUE));
    if (app->accuracy > 0) PetscFunctionReturn(PETSC_SUCCESS); /* the study has pinned the slices */
    PetscCall(NcPararealGetSlices(parareal, &slices, NULL));
    PetscCall(NcAppPinOption(app, "-parareal_slices", NcFormatReal((PetscReal)slices, number)));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Archive(NcApp *app, NcArchive *archive)
{
  return app->accuracy > 0 ? NcAppStudyArchive(app, archive) : NcEvolutionArchive(app->evolution, archive);
}

static PetscErrorCode Solve(NcApp *app)
{
  NcResult       result;
  PetscLogDouble begin, end;

  PetscFunctionBegin;
  PetscCall(app->accuracy > 0 ? NcStudyRefine(app->study, &run) : NcEvolutionSolve(run.evolution));
  PetscCall(NcEvolutionCheckSteps(run.evolution));
  PetscCall(NcEvolutionGetResult(run.evolution, &result));
  PetscCall(PetscTime(&begin));
  stage = "Following the horizon";
  if (app->accuracy == 0) PetscCall(NcEvolutionWeigh(run.evolution, &run.hole));
  stage = "Going inside";
  if (app->settings.horizon.cross) PetscCall(NcEvolutionGoInside(run.evolution, &interior));
  stage = NULL;
  PetscCall(PetscTime(&end));
  if (result.outcome == NC_BLACK_HOLE) app->weighing_seconds = end - begin;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static const char *Ending(const NcPararealSettings *settings, NcPararealConvergedReason reason)
{
  if (settings->iterations) return "as asked; convergence was not checked";
  return reason == NC_PARAREAL_CONVERGED_TEST ? "converged to the grid's own error" : "converged";
}

/* By a count of the work, not by the clock: some rank has taken at least as many fine steps as a serial run does. */
static PetscErrorCode SayIfNoGain(NcApp *app)
{
  const NcPararealAccount *account;
  const NcSchemeOps       *scheme;

  PetscFunctionBegin;
  PetscCall(NcPararealGetAccount(parareal, &account));
  if (account->ranks == 1 || account->work_speedup > 1) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionGetScheme(run.evolution, &scheme, NULL));
  PetscCall(NcAppSay(app, "Speed", "these iterations on %" PetscInt_FMT " ranks cannot beat one core%s", account->ranks,
                     scheme->step        ? "; -solver wavefront can"
                     : app->accuracy > 0 ? ""
                                         : "; -solver wavefront can, with -fine_ts_type lwr"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportParareal(NcApp *app, const NcResult *result)
{
  const NcPararealAccount  *account;
  NcPararealConvergedReason reason;
  PetscInt                  slices;

  PetscFunctionBegin;
  PetscCall(NcPararealGetConvergedReason(parareal, &reason));
  PetscCall(NcPararealGetSlices(parareal, &slices, NULL));
  PetscCall(NcAppSay(app, "Iterations", "%" PetscInt_FMT " on %" PetscInt_FMT " slice%s, %s", result->iterations, slices,
                     slices > 1 ? "s" : "", Ending(&app->method, reason)));
  if (reason != NC_PARAREAL_ITERATING) PetscCall(SayIfNoGain(app));
  PetscCall(NcReportParareal(app, run.evolution));
  if (!app->trace[0]) PetscFunctionReturn(PETSC_SUCCESS);
  if (reason == NC_PARAREAL_ITERATING)
    PetscCall(NcAppWarn(app, "no iteration was left after the restart, so -parareal_trace is not written"));
  else {
    PetscCall(NcPararealGetAccount(parareal, &account));
    NcAppTryWrite(app, NcWriteTrace(account, app->trace));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The snapshots span the planned run, and may have next to nothing of its collapse. That takes about as long as the horizon is wide. */
static PetscErrorCode ReportCloseUp(NcApp *app)
{
  const PetscInt  cones = 160;
  const NcRecord *formed;

  PetscFunctionBegin;
  PetscCall(NcAppFindHorizonRecord(run.evolution, &formed));
  const PetscReal tau = formed->tau, width = formed->cone.trap.ray * formed->spacing;

  PetscCall(NcEvolutionRetakeSnapshots(run.evolution, cones, PetscMax(0, tau - 1.25 * width)));
  if (!app->rank) PetscCall(NcReportCloseUp(app->report, run.evolution, tau + 2.5 * width));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Report(NcApp *app)
{
  NcResult result;
  NcRun    values;
  PetscInt late = 0;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetResult(run.evolution, &result));
  PetscCall(NcEvolutionReadRun(run.evolution, &run.hole, &values));
  PetscCall(NcAppReportRun(app, &values));
  if (app->accuracy > 0) PetscCall(NcAppSayRefinement(app, &run, &result));
  else PetscCall(NcAppSayOutcome(app, run.evolution, &result, &run.hole));
  if (!isnan(result.radiation.energy) && result.last.tau > 0) PetscCall(NcAppReportRadiation(app, run.evolution, &result, &values));
  if (interior) PetscCall(NcAppReportInterior(app, interior, &values));
  if (result.outcome != NC_DISPERSED) result.pulse.not_bounced = 0; /* what falls in later changes no other outcome */
  PetscCall(NcAppWarnOfData(app, run.evolution, &result.pulse, &detail));
  if (app->accuracy > 0) PetscCall(NcAppStudyReportRuns(app));
  if (result.iterations) PetscCall(ReportParareal(app, &result));
  if (!app->output[0]) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt i = 0; i < snapshots.ntimes; i++) late += snapshots.times[i] > result.last.tau + result.last.spacing / 2;
  if (late)
    PetscCall(
      NcAppWarn(app, "%" PetscInt_FMT " of -snapshot_times lie past the end of the run, at tau = %g", late, (double)result.last.tau));
  if (snapshots.from > result.last.tau + result.last.spacing / 2)
    PetscCall(NcAppWarn(app, "-snapshot_from lies past the end of the run, at tau = %g", (double)result.last.tau));
  if (!app->rank) PetscCall(NcReportSeries(app->report, run.evolution));
  if (!app->rank) PetscCall(NcReportSnapshots(app->report, run.evolution));
  if (result.outcome == NC_BLACK_HOLE && !snapshots.chosen) PetscCall(ReportCloseUp(app));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcTask NcTaskEvolve = {.name           = "evolve",
                             .options        = "-accuracy -profile_amplitude -snapshot_ -horizon_cross -horizon_depth",
                             .setfromoptions = SetFromOptions,
                             .setup          = SetUp,
                             .archive        = Archive,
                             .solve          = Solve,
                             .report         = Report};
