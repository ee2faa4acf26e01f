/* -task threshold: the amplitude that divides dispersal from collapse, or two kinds of black hole. */
#include "app/tasks/study.h"

static NcThreshold threshold;

static PetscErrorCode Solve(NcApp *app)
{
  PetscFunctionBegin;
  PetscCall(NcAppStudyWarnOfPulse(app));
  PetscCall(NcStudyThreshold(app->study, &threshold));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportValue(NcApp *app, const NcThreshold *t)
{
  const PetscReal  bracket[2] = {PetscMin(t->below.amplitude, t->above.amplitude), PetscMax(t->below.amplitude, t->above.amplitude)};
  const int        digits     = PetscMin(17, 3 - (int)PetscLog10Real((bracket[1] - bracket[0]) / PetscMax(-bracket[0], bracket[1])));
  const NcEstimate estimate   = {t->amplitude, t->error};
  const NcLabel    labels[]   = {{"critical_value", "1", "the threshold of -threshold_parameter, in its own units"},
                                 {"critical_amplitude", "1", "A*, the middle of the bracket"}};
  const char      *parameter = NcAppStudyParameter(app), *name = parameter ? parameter : "A";
  char             text[NC_ESTIMATE_TEXT_SIZE];

  PetscFunctionBegin;
  if (app->accuracy > 0) PetscCall(NcAppSay(app, "Threshold", "%s* = %s", name, NcFormatEstimate(estimate, text)));
  else
    PetscCall(NcAppSay(app, "Threshold", "%s* = %.*g on this grid, between %.*g and %.*g", name, digits, (double)t->amplitude, digits,
                       (double)bracket[0], digits, (double)bracket[1]));
  for (const NcLabel *label = labels; label < labels + (parameter ? 1 : 2); label++) {
    if (app->accuracy > 0) PetscCall(NcReportAddEstimate(app->report, label, estimate));
    else PetscCall(NcReportAddReal(app->report, label->name, t->amplitude, label->units, label->description));
  }
  PetscCall(NcReportAddReals(app->report, "bracket", 2, bracket, "1", "the values next below and above the threshold"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportJump(NcApp *app, const char key[], const NcThreshold *t)
{
  PetscFunctionBegin;
  PetscCall(ReportValue(app, t));
  PetscCall(NcAppSay(app, "Jump", "%s is %.4g just below it, and %.4g just above", key, (double)t->jump[0], (double)t->jump[1]));
  PetscCall(NcReportAddReals(app->report, "jump", 2, t->jump, app->quantities.rows[NcQuantityFind(&app->quantities, key)].label.units,
                             "the result of -threshold_of at the two ends of the bracket"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppReportThreshold(NcApp *app, const NcThreshold *t)
{
  const char *parameter = NcAppStudyParameter(app), *name = parameter ? parameter : "A";
  const char *side = t->above.amplitude > t->below.amplitude ? "above" : "below";
  NcEvolution searched;
  NcModel     model;

  PetscFunctionBegin;
  PetscCall(ReportValue(app, t));
  if (parameter || side[0] == 'b') PetscCall(NcAppSay(app, "", "the data collapse %s it", side));
  PetscCall(NcReportAddText(app->report, "collapse_side", side, "of the threshold"));
  if (t->above.outcome == NC_UNRESOLVED && app->accuracy == 0)
    PetscCall(NcAppSay(app, "", "up to %.1e %s it, relatively, the collapse is too small for the grid; -grid_zoom resolves it",
                       (double)PetscAbsReal(t->holed / t->amplitude - 1), side));
  if (t->below.outcome == NC_LOST)
    PetscCall(NcAppWarn(app,
                        "the zoom left radiation behind that falls in later, so this is the threshold of the first collapse; the whole "
                        "pulse is known to disperse only up to %s = %.6g",
                        name, (double)t->dispersed));
  PetscCall(NcStudyGetEvolution(app->study, &searched));
  PetscCall(NcEvolutionGetModel(searched, &model));
  if (t->below.outcome == NC_UNDECIDED)
    PetscCall(
      NcAppWarn(app,
                "this is the threshold of collapse within the domain: next to it one run collapses at the central time %.5g, and the "
                "other is still undecided at its end, so it may do so later. Compare %s",
                (double)t->above.values[NC_LIFETIME], NcLongerRun(&app->settings, t->below.values[NC_CENTRAL_TIME])));
  else if (!model.quietradius || model.shrink)
    PetscCall(NcAppWarn(app, "this is the threshold of collapse within the domain: with this matter, what has gone out may come back and "
                             "collapse later. Compare a greater -grid_length"));
  else if (!t->below.quiet)
    PetscCall(NcAppWarn(app,
                        "just below the threshold the field is still strong on the last cone, so a longer run may collapse at a lower "
                        "amplitude: give %s",
                        isinf(NcEndTime(&app->settings)) ? "a greater -grid_length or a smaller -grid_buffer" : "a later -grid_end_time"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Report(NcApp *app)
{
  NcStudySettings settings;

  PetscFunctionBegin;
  PetscCall(NcStudyGetSettings(app->study, &settings));
  PetscCall(NcStudySeeksJump(&settings) ? ReportJump(app, settings.threshold_of, &threshold) : NcAppReportThreshold(app, &threshold));
  if (app->accuracy > 0) PetscCall(NcAppReportAccuracy(app, &threshold.accuracy, app->report));
  PetscCall(NcAppStudyWarnAtThreshold(app, &threshold));
  PetscCall(NcAppStudyReportRuns(app));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcTask NcTaskThreshold = {.name     = "threshold",
                                .options  = "-accuracy -profile_amplitude -study_ -threshold_",
                                .results  = "critical_value, critical_amplitude",
                                .setup    = NcAppStudySetUp,
                                .archive  = NcAppStudyArchive,
                                .solve    = Solve,
                                .report   = Report,
                                .searches = PETSC_TRUE};
