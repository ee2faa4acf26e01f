/* -task threshold: the amplitude that divides dispersal from collapse. */
#include "app/tasks/study.h"

static NcThreshold threshold;

static PetscErrorCode Solve(NcApp *app)
{
  PetscFunctionBegin;
  PetscCall(NcAppStudyWarnOfPulse(app));
  PetscCall(NcStudyThreshold(app->study, &threshold));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppReportThreshold(NcApp *app, const NcThreshold *t)
{
  const PetscReal  bracket[2] = {t->below.amplitude, t->above.amplitude}, width = 1 - bracket[0] / bracket[1];
  const int        digits   = PetscMin(17, 3 - (int)PetscLog10Real(width));
  const NcEstimate estimate = {t->amplitude, t->error};
  const NcLabel    label    = {"critical_amplitude", "1", "A*, the middle of the bracket"};
  char             text[NC_ESTIMATE_TEXT_SIZE];
  NcModel          model;

  PetscFunctionBegin;
  if (app->accuracy > 0) PetscCall(NcAppSay(app, "Threshold", "A* = %s", NcFormatEstimate(estimate, text)));
  else
    PetscCall(NcAppSay(app, "Threshold", "A* = %.*g on this grid, between %.*g and %.*g", digits, (double)t->amplitude, digits,
                       (double)bracket[0], digits, (double)bracket[1]));
  if (app->accuracy > 0) PetscCall(NcReportAddEstimate(app->report, &label, estimate));
  else PetscCall(NcReportAddReal(app->report, label.name, t->amplitude, label.units, label.description));
  PetscCall(NcReportAddReals(app->report, "bracket", 2, bracket, "1", "the amplitudes next below and above the threshold"));
  if (t->above.outcome == NC_UNRESOLVED && app->accuracy == 0)
    PetscCall(NcAppSay(app, "", "up to %.1e above it, relatively, the collapse is too small for the grid; -grid_zoom resolves it",
                       (double)(t->holed / t->amplitude - 1)));
  if (t->below.outcome == NC_LOST)
    PetscCall(NcAppWarn(app,
                        "the zoom left radiation behind that falls in later, so this is the threshold of the first collapse; the whole "
                        "pulse is known to disperse only up to A = %.6g",
                        (double)t->dispersed));
  PetscCall(NcEvolutionGetModel(app->evolution, &model));
  if (!model.quietradius)
    PetscCall(NcAppWarn(app, "this is the threshold of collapse within the domain: with this matter, a field that has not collapsed by the "
                             "end of the run may do so later. Compare a greater -grid_length"));
  else if (!t->below.quiet)
    PetscCall(NcAppWarn(app, "just below the threshold the field is still strong on the last cone, so a longer run may collapse at a lower "
                             "amplitude: give a greater -grid_length or a smaller -grid_buffer"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Report(NcApp *app)
{
  PetscFunctionBegin;
  PetscCall(NcAppReportThreshold(app, &threshold));
  if (app->accuracy > 0) PetscCall(NcAppReportAccuracy(app, &threshold.accuracy, "critical_amplitude"));
  PetscCall(NcAppStudyReportRuns(app));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcTask NcTaskThreshold = {.name    = "threshold",
                                .options = "-accuracy -profile_amplitude -study_ -threshold_",
                                .setup   = NcAppStudySetUp,
                                .archive = NcAppStudyArchive,
                                .solve   = Solve,
                                .report  = Report};
