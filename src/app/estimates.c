/* Results with their errors: on screen with the digits that hold, and in the report as KEY and KEY_error. */
#include "app/app.h"

/* The last digit shown is no smaller than the error. If none is, a value that exceeds its error is still shown, to as many digits. */
const char *NcFormatEstimate(NcEstimate estimate, char text[NC_ESTIMATE_TEXT_SIZE])
{
  const int last    = estimate.error > 0 ? (int)PetscCeilReal(PetscLog10Real(estimate.error)) : 0;
  const int leading = estimate.value != 0 ? (int)PetscFloorReal(PetscLog10Real(PetscAbsReal(estimate.value))) : 0;
  const int digits  = PetscMin(leading - last + 1, 16);

  if (!(estimate.error > 0)) (void)snprintf(text, NC_ESTIMATE_TEXT_SIZE, "%.15g", (double)estimate.value);
  else if (digits < 1 && PetscAbsReal(estimate.value) > estimate.error)
    (void)snprintf(text, NC_ESTIMATE_TEXT_SIZE, "%.1e +- %.1e", (double)estimate.value, (double)estimate.error);
  else if (digits < 1) (void)snprintf(text, NC_ESTIMATE_TEXT_SIZE, "0 +- %.1e", (double)(estimate.error + PetscAbsReal(estimate.value)));
  else if (last >= 0 || leading < -4)
    (void)snprintf(text, NC_ESTIMATE_TEXT_SIZE, "%.*e +- %.1e", digits - 1, (double)estimate.value, (double)estimate.error);
  else (void)snprintf(text, NC_ESTIMATE_TEXT_SIZE, "%.*f +- %.1e", digits - 1 - leading, (double)estimate.value, (double)estimate.error);
  return text;
}

PetscErrorCode NcReportAddEstimate(NcReport report, const NcLabel *label, NcEstimate estimate)
{
  char name[64];

  PetscFunctionBegin;
  PetscCall(PetscSNPrintf(name, sizeof(name), "%s_error", label->name));
  PetscCall(NcReportAddReal(report, label->name, estimate.value, label->units, label->description));
  PetscCall(NcReportAddReal(report, name, estimate.error, label->units, "an estimate of its error"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Without -accuracy the screen shows the second digit of the error too. */
PetscErrorCode NcAppReportEstimate(NcApp *app, const char label[], const char name[], NcEstimate estimate, const char description[])
{
  const int decimals = PetscClipInterval(1 - (int)PetscFloorReal(PetscLog10Real(PetscMax(estimate.error, PETSC_SMALL))), 1, 11);
  char      text[NC_ESTIMATE_TEXT_SIZE];

  PetscFunctionBegin;
  PetscCall(NcReportAddEstimate(app->report, &(NcLabel){name, "1", description}, estimate));
  if (app->accuracy > 0) (void)NcFormatEstimate(estimate, text);
  else (void)snprintf(text, sizeof(text), "%.*f +- %.*f", decimals, (double)estimate.value, decimals, (double)estimate.error);
  PetscCall(NcAppSay(app, label, "%s %s", text, description));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* `worst` names the result with the largest relative error. */
PetscErrorCode NcAppReportAccuracy(NcApp *app, const NcAccuracy *accuracy, const char worst[])
{
  static const char *const reasons[] = {
    [NC_LIMIT_SMOOTHNESS] = "the data are not smooth: a kink spoils the maxima at the centre, and a table needs more rows and digits",
    [NC_LIMIT_ROUND_OFF]  = "round-off is in the way, and finer grids no longer agree better",
    [NC_LIMIT_WORK]       = "this is the finest grid that is tried",
    [NC_LIMIT_INFALL]     = "more may still fall into the black hole than can be followed",
    [NC_LIMIT_FIT]        = "the samples follow the law no better than that, on any grid; -task mode goes further",
    [NC_LIMIT_LIFETIME]   = "the samples follow the law no better than that, on any grid"};
  const PetscBool reached = (PetscBool)(accuracy->limit == NC_LIMIT_NONE);

  PetscFunctionBegin;
  PetscCall(NcAppSay(app, "Accuracy", "%.1e, on %" PetscInt_FMT " cells", (double)accuracy->error, accuracy->cells));
  PetscCall(NcReportAddReal(app->report, "accuracy", accuracy->error, "1", "the largest relative error of a result"));
  PetscCall(NcReportAddBool(app->report, "accuracy_reached", reached, "whether that is within -accuracy"));
  PetscCall(NcReportAddInt(app->report, "cells", accuracy->cells, NULL, "of the grid that the results are from"));
  if (!reached)
    PetscCall(NcAppWarn(app, "-accuracy %g was not reached: the relative error of %s is %.1e, since %s", (double)app->accuracy, worst,
                        (double)accuracy->error, reasons[accuracy->limit]));
  PetscFunctionReturn(PETSC_SUCCESS);
}
