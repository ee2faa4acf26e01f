/* -task evolve: one evolution. */
#include "app/app.h"

static struct {
  PetscInt  count, ntimes;
  PetscReal from, times[NC_MAX_SNAPSHOTS];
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
  PetscCheck(!(counted || delayed) || !snapshots.ntimes, app->comm, NC_ERR_INPUT, "%s conflicts with -snapshot_times: give one of the two",
             counted ? "-snapshot_count" : "-snapshot_from");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ShowProgress(NcEvolution evolution, PetscReal fraction, void *ctx)
{
  NcApp *app       = ctx;
  char   label[64] = "Evolving";

  PetscFunctionBegin;
  if (NcEvolutionSolverOps(evolution)->iterates) {
    NcParareal parareal;
    PetscInt   iteration;

    PetscCall(NcEvolutionGetParareal(evolution, &parareal));
    PetscCall(NcPararealGetIterationNumber(parareal, &iteration));
    if (iteration > 0) (void)snprintf(label, sizeof(label), "Parareal iteration %" PetscInt_FMT, iteration);
  }
  PetscCall(NcProgressUpdate(&app->progress, label, fraction));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Pause(NcEvolution evolution, void *ctx)
{
  (void)evolution;
  return NcAppPause(ctx);
}

static PetscErrorCode SetUp(NcApp *app)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionSetUp(app->evolution));
  PetscCall(NcEvolutionSetHooks(app->evolution, ShowProgress, app->checkpoint.path[0] ? Pause : NULL, app));
  PetscCall(NcEvolutionSetFirstSnapshot(app->evolution, snapshots.from));
  /* A checkpoint keeps the snapshots, in case its restart wants an output. */
  if (app->output[0] || app->checkpoint.path[0])
    PetscCall(NcEvolutionSetSnapshots(app->evolution, snapshots.ntimes ? snapshots.ntimes : snapshots.count,
                                      snapshots.ntimes ? snapshots.times : NULL));
  if (NcEvolutionSolverOps(app->evolution)->iterates) {
    NcParareal parareal;
    PetscInt   slices;
    char       number[NC_REAL_TEXT_SIZE];

    PetscCall(NcEvolutionGetParareal(app->evolution, &parareal));
    PetscCall(NcPararealGetSlices(parareal, &slices, NULL));
    PetscCall(NcAppPinOption(app, "-parareal_slices", NcFormatReal((PetscReal)slices, number)));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Archive(NcApp *app, NcArchive *archive)
{
  return NcEvolutionArchive(app->evolution, archive);
}

static PetscErrorCode Solve(NcApp *app)
{
  return NcEvolutionSolve(app->evolution);
}

static PetscErrorCode ReportZoom(NcApp *app, const NcResult *result)
{
  const NcRecord *records, *peak;
  PetscInt        n;

  PetscFunctionBegin;
  PetscCheck(result->outcome != NC_UNRESOLVED, app->comm, NC_ERR_UNTRUSTED,
             "Even with zoom the grid does not resolve the field, by tau = %g: give more -grid_cells, or a smaller -grid_length",
             (double)result->last.tau);
  PetscCheck(result->outcome != NC_LOST, app->comm, NC_ERR_UNTRUSTED,
             "The field that the zoom followed has dispersed by tau = %g, but radiation that it left behind may yet collapse: leave out "
             "-grid_zoom, or give a -grid_length that ends before that radiation",
             (double)result->last.tau);
  PetscCall(NcEvolutionGetHistory(app->evolution, &n, &records));
  peak = records;
  for (PetscInt k = 1; k < n; k++)
    if (PetscAbsReal(records[k].cone.slope) > PetscAbsReal(peak->cone.slope)) peak = &records[k];
  const PetscReal factor = records->spacing / peak->spacing;

  PetscCall(NcAppSay(app, "Zoom", "%.3g-fold by tau = %.8g, where the central curvature peaks at %.5g", (double)factor, (double)peak->tau,
                     (double)result->max_central_curvature));
  PetscCall(
    NcReportAddReal(app->report, "zoom_factor", factor, "1", "the spacing on the first cone over that where the central curvature peaks"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SayOutcome(NcApp *app, const NcResult *result)
{
  const NcHorizon    *horizon = &result->horizon;
  NcModel             model;
  NcEvolutionSettings settings;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &settings));
  if (settings.zoom) PetscCall(ReportZoom(app, result));
  PetscCheck(result->outcome != NC_UNRESOLVED, app->comm, NC_ERR_UNTRUSTED,
             "The cone broke down at tau = %g with 2m/r only %.2f, which is no black hole: the grid does not resolve the data; give more "
             "-grid_cells, or -grid_zoom near the threshold",
             (double)result->last.tau, (double)result->last.cone.peak.compactness);
  PetscCall(NcAppSay(app, "Outcome", "%s; largest 2m/r %.5f, largest central |phi| %.5f",
                     result->outcome == NC_BLACK_HOLE ? "black hole" : "dispersed", (double)result->max_compactness,
                     (double)result->max_central_field));
  PetscCall(NcEvolutionGetModel(app->evolution, &model));
  if (result->outcome == NC_DISPERSED && !model.quietradius)
    PetscCall(NcAppSay(app, "", "that is, no black hole by the last cone; with this matter, one may form later"));
  if (result->outcome == NC_DISPERSED) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcAppSay(app, "Mass", "%.6g at tau = %.6g, rho = %.6g", (double)horizon->mass, (double)horizon->tau, (double)horizon->rho));
  if (result->last.tau == 0)
    PetscCall(NcAppWarn(app, "the black hole is on the initial cone already, so its mass is that of the most compact sphere there"));
  else if (settings.horizon_compactness < 1 && !horizon->crossed)
    PetscCall(NcAppWarn(
      app, "the cone broke down before 2m/r reached -horizon_compactness, so the mass is that of the last cone: give more -grid_cells"));
  PetscCall(NcAppWarnOfHorizon(app, horizon->cells, (settings.grid.length - horizon->rho) / result->last.spacing));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportParareal(NcApp *app, const NcResult *result)
{
  const NcPararealAccount  *account;
  NcPararealConvergedReason reason;
  NcPararealSettings        settings;
  NcParareal                parareal;
  PetscInt                  slices;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetParareal(app->evolution, &parareal));
  PetscCall(NcPararealGetSettings(parareal, &settings));
  PetscCall(NcPararealGetSlices(parareal, &slices, NULL));
  PetscCall(NcAppSay(app, "Iterations", "%" PetscInt_FMT " on %" PetscInt_FMT " slice%s, %s", result->iterations, slices,
                     slices > 1 ? "s" : "", settings.iterations ? "as asked; convergence was not checked" : "converged"));
  PetscCall(NcReportParareal(app->report, app->evolution));
  if (!app->trace[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcPararealGetConvergedReason(parareal, &reason));
  if (reason == NC_PARAREAL_ITERATING)
    PetscCall(NcAppWarn(app, "no iteration was left after the restart, so -parareal_trace is not written"));
  else {
    PetscCall(NcPararealGetAccount(parareal, &account));
    NcCallShared(app->comm, app->rank ? PETSC_SUCCESS : NcWriteTrace(account, app->trace));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Report(NcApp *app)
{
  NcResult result;
  PetscInt late = 0;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetResult(app->evolution, &result));
  PetscCall(SayOutcome(app, &result));
  if (result.outcome == NC_BLACK_HOLE) result.pulse.not_bounced = 0; /* what falls in later cannot undo it */
  PetscCall(NcAppWarnOfPulse(app, &result.pulse));
  PetscCall(NcReportResult(app->report, &result));
  if (result.iterations) PetscCall(ReportParareal(app, &result));
  if (!app->output[0]) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt i = 0; i < snapshots.ntimes; i++) late += snapshots.times[i] > result.last.tau + result.last.spacing / 2;
  if (late)
    PetscCall(
      NcAppWarn(app, "%" PetscInt_FMT " of -snapshot_times lie past the end of the run, at tau = %g", late, (double)result.last.tau));
  if (snapshots.from > result.last.tau + result.last.spacing / 2)
    PetscCall(NcAppWarn(app, "-snapshot_from lies past the end of the run, at tau = %g", (double)result.last.tau));
  if (!app->rank) PetscCall(NcReportSeries(app->report, app->evolution));
  if (!app->rank) PetscCall(NcReportSnapshots(app->report, app->evolution));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcTask NcTaskEvolve = {"evolve", "-profile_amplitude -snapshot_", NULL, SetFromOptions, SetUp, Archive, Solve, Report, NULL};
