#include "app/tasks/study.h"

PetscErrorCode NcAppShowProgress(const char stage[], PetscReal fraction, void *ctx)
{
  NcApp *app = ctx;

  return NcProgressUpdate(&app->progress, stage, fraction);
}

static PetscErrorCode ShowProgress(NcStudy study, const char stage[], PetscReal fraction, void *ctx)
{
  return NcAppShowProgress(stage, fraction, ctx);
}

static PetscErrorCode Pause(NcStudy study, void *ctx)
{
  return NcAppPause(ctx);
}

PetscErrorCode NcAppStudySetUp(NcApp *app)
{
  NcPararealSettings settings;
  char               number[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  PetscCall(NcStudySetUp(app->study));
  PetscCall(NcStudySetHooks(app->study, ShowProgress, Pause, app));
  if (!NcEvolutionSolverOps(app->evolution)->iterates) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcPararealGetSettings(app->parareal, &settings));
  PetscCall(NcAppPinOption(app, "-parareal_slices", NcFormatReal((PetscReal)settings.slices, number)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppStudyArchive(NcApp *app, NcArchive *archive)
{
  return NcStudyArchive(app->study, archive);
}

/* The name of what the study varies, or NULL for the amplitude. */
const char *NcAppStudyParameter(const NcApp *app)
{
  return NcParameterIsAmplitude(app->parameter) ? NULL : app->parameter;
}

/* For one value of the parameter; the last evolution is lost. After the work, a gap in the data must not cost the results. */
PetscErrorCode NcAppStudyWarnOfPulseAt(NcApp *app, PetscReal value, PetscBool after_work)
{
  NcPulse     pulse;
  NcDetail    detail;
  NcEvolution evolution;

  PetscFunctionBegin;
  PetscCall(NcStudyGetEvolution(app->study, &evolution));
  PetscCall(NcEvolutionSetParameter(evolution, app->parameter, value));
  PetscErrorCode code = NcEvolutionMeasurePulse(evolution, &pulse);

  if (code == NC_ERR_INPUT && !after_work) PetscFunctionReturn(PETSC_SUCCESS); /* its run will say so, unlike for a gap between the rays */
  PetscCall(code);
  code = NcAppInspectData(app, evolution, &detail);

  if (code == NC_ERR_INPUT && after_work)
    PetscCall(NcAppWarn(app, "between the rays, at %s = %g: %s", app->parameter, (double)value, NcGetErrorMessage()));
  else PetscCall(code);
  PetscCall(NcAppWarnOfData(app, evolution, &pulse, &detail));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether the pulse on the first cone changes its shape in the course of a search. */
static PetscBool ChangesShape(const NcApp *app)
{
  return (PetscBool)(!NcParameterIsAmplitude(app->parameter) || (app->task->searches && app->settings.profile.surface == NC_SURFACE_SLICE));
}

PetscErrorCode NcAppStudyWarnAtThreshold(NcApp *app, const NcThreshold *threshold)
{
  return ChangesShape(app) ? NcAppStudyWarnOfPulseAt(app, threshold->amplitude, PETSC_TRUE) : PETSC_SUCCESS;
}

/* Before the work, since it may explain why that fails. A pulse that changes its shape is judged at the threshold instead. */
PetscErrorCode NcAppStudyWarnOfPulse(NcApp *app)
{
  NcPulse     pulse;
  NcDetail    detail;
  NcEvolution evolution;

  PetscFunctionBegin;
  if (ChangesShape(app)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcStudyMeasurePulse(app->study, &pulse));
  PetscCall(NcStudyGetEvolution(app->study, &evolution));
  PetscCall(NcAppInspectData(app, evolution, &detail));
  PetscCall(NcAppWarnOfData(app, evolution, &pulse, &detail));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportParareal(NcApp *app)
{
  PetscFunctionBegin;
  const NcPararealConvergedReason converged = app->settings.stop_at_grid_error ? NC_PARAREAL_CONVERGED_TEST : NC_PARAREAL_CONVERGED_RTOL;

  PetscCall(NcReportAddInt(app->report, "slices", app->method.slices, NULL, "in every evolution"));
  PetscCall(NcReportAddText(app->report, "converged_reason",
                            NcPararealConvergedReasons[app->method.iterations ? NC_PARAREAL_CONVERGED_ITS : converged],
                            "of every evolution"));
  if (!app->method.iterations) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcReportAddInt(app->report, "iterations", app->method.iterations, NULL, "in every evolution"));
  PetscCall(NcAppSay(app, "Iterations", "%" PetscInt_FMT " on %" PetscInt_FMT " slice%s, as asked; convergence was not checked",
                     app->method.iterations, app->method.slices, app->method.slices > 1 ? "s" : ""));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppStudyReportRuns(NcApp *app)
{
  const NcRun    *runs;
  PetscInt        n;
  NcReport        table;
  const PetscBool refined = (PetscBool)(app->accuracy > 0 && app->task == &NcTaskScan);

  PetscFunctionBegin;
  if (NcEvolutionSolverOps(app->evolution)->iterates) PetscCall(ReportParareal(app));
  PetscCall(NcStudyGetRuns(app->study, &n, &runs));
  PetscCall(NcAppSay(app, "Evolutions", "%" PetscInt_FMT, n));
  PetscCall(NcReportAddInt(app->report, "evolutions", n, NULL, "rows of the table of runs"));
  PetscCall(NcReportAddTable(app->report, "runs", "every evolution, in the order in which it was run", &table));
  for (const NcRun *run = runs; run < runs + n; run++) {
    PetscCall(NcReportAppendReal(table, "value", run->amplitude, "1", "of the parameter that varies, in its own units"));
    PetscCall(
      NcReportAppendReal(table, "amplitude", NcAppStudyParameter(app) ? app->settings.profile.amplitude : run->amplitude, "1", "A"));
    PetscCall(NcReportAppendInt(table, "cells", run->cells, NULL, "of the fine grid"));
    PetscCall(
      NcReportAppendText(table, "outcome", NcOutcomes[run->outcome], "dispersed, black_hole, undecided, unresolved, lost or no_data"));
    if (refined)
      PetscCall(NcReportAppendReal(table, "accuracy", run->accuracy.cells ? run->accuracy.error : NAN, "1", "as of -task evolve"));
    for (PetscInt q = 0; q < app->quantities.n; q++) {
      const NcQuantityRow *row = &app->quantities.rows[q];

      char name[NC_KEY_SIZE + 8];

      if (row->place == NC_IN_RINGING ? !app->settings.horizon.cross : !app->settings.infinity && row->place >= NC_AT_INFINITY) continue;
      PetscCall(NcReportAppendReal(table, row->label.name, run->values[q], row->label.units, row->label.description));
      if (!refined || row->role == NC_BOOKKEEPING) continue;
      PetscCall(PetscSNPrintf(name, sizeof(name), "%s_error", row->label.name));
      PetscCall(NcReportAppendReal(table, name, run->fit_errors[q], row->label.units, "an estimate of its error"));
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
