/* Results with their errors: on screen, and in the report as KEY and KEY_error. */
#include "app/app.h"

/* The value goes down to the second digit of its error. */
const char *NcFormatEstimate(NcEstimate estimate, char text[NC_ESTIMATE_TEXT_SIZE])
{
  const double value = estimate.value, error = estimate.error;
  char         rounded[32];

  (void)snprintf(text, NC_ESTIMATE_TEXT_SIZE, "%.15g", value);
  if (!(error > 0 && isfinite(error + value))) return text;
  (void)snprintf(rounded, sizeof(rounded), "%.1e", error); /* which may carry over into the next power of ten */
  const int last = (int)strtol(strchr(rounded, 'e') + 1, NULL, 10) - 1, leading = (int)floor(log10(fmax(fabs(value), error)));

  if (leading < -4 || last > 0) {
    const int digits = value != 0 ? (int)floor(log10(fabs(value))) - last : 0;

    (void)snprintf(text, NC_ESTIMATE_TEXT_SIZE, "%.*e +- %s", PetscClipInterval(digits, 0, 16), value, rounded);
  } else if (last < -5) (void)snprintf(text, NC_ESTIMATE_TEXT_SIZE, "%.*f +- %s", PetscMin(-last, 16 - leading), value, rounded);
  else (void)snprintf(text, NC_ESTIMATE_TEXT_SIZE, "%.*f +- %.*f", -last, value, -last, error);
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

PetscErrorCode NcAppReportEstimate(NcApp *app, const char label[], const char name[], NcEstimate estimate, const char description[])
{
  char text[NC_ESTIMATE_TEXT_SIZE];

  PetscFunctionBegin;
  PetscCall(NcReportAddEstimate(app->report, &(NcLabel){name, "1", description}, estimate));
  PetscCall(NcAppSay(app, label, "%s %s", NcFormatEstimate(estimate, text), description));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Before the work. A task that lists no results has those of one evolution. */
PetscErrorCode NcAppCheckAccuracyOf(NcApp *app)
{
  char known[1024] = "", key[NC_KEY_SIZE];

  PetscFunctionBegin;
  if (!app->accuracy_of[0] || !NcOptionBeginsWith("-accuracy", app->task->options)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCheck(app->accuracy > 0, app->comm, NC_ERR_INPUT, "-accuracy_of says which results must meet -accuracy: give that too");
  if (app->task->results) PetscCall(PetscStrncpy(known, app->task->results, sizeof(known)));
  else PetscCall(NcQuantityListKeys(&app->quantities, known, sizeof(known)));
  for (const char *rest = app->accuracy_of; NcKeysNext(&rest, key);)
    PetscCheck(NcKeysMeet(known, key), app->comm, NC_ERR_INPUT, "-accuracy_of: -task %s has no result '%s'. Give some of %s",
               app->task->name, key, known);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* After the results are in that report; NULL if they are not to be looked for. */
PetscErrorCode NcAppReportAccuracy(NcApp *app, const NcAccuracy *accuracy, NcReport results)
{
  static const char *const reasons[] = {
    [NC_LIMIT_SMOOTHNESS] = "the data are not smooth: a kink spoils the maxima at the centre, and a table needs more rows and digits",
    [NC_LIMIT_ROUND_OFF]  = "round-off is in the way, and finer grids no longer agree better",
    [NC_LIMIT_TABLE]      = "the table allows no more: give it more digits, or closer rows",
    [NC_LIMIT_END_TIME]   = "the run is too short for its fit: give a later -grid_end_time",
    [NC_LIMIT_WORK]       = "this is the finest grid that is tried",
    [NC_LIMIT_INFALL]     = "more may still fall into the black hole than can be followed",
    [NC_LIMIT_FIT]        = "the samples follow the law no better than that, on any grid; -task mode goes further",
    [NC_LIMIT_LIFETIME]   = "the samples follow the law no better than that, on any grid"};
  const PetscBool reached = (PetscBool)(accuracy->limit == NC_LIMIT_NONE);
  char            key[NC_KEY_SIZE];

  PetscFunctionBegin;
  PetscCall(NcAppSay(app, "Accuracy", "%.1e, on %" PetscInt_FMT " cells", (double)accuracy->error, accuracy->cells));
  PetscCall(
    NcReportAddReal(app->report, "accuracy", accuracy->error, "1", "the largest relative error of a result that must meet -accuracy"));
  PetscCall(NcReportAddBool(app->report, "accuracy_reached", reached, "whether that is within -accuracy"));
  PetscCall(NcReportAddInt(app->report, "cells", accuracy->cells, NULL, "of the grid that the results are from"));
  if (!reached)
    PetscCall(NcAppWarn(app, "-accuracy %g was not reached: the relative error of %s is %.1e, since %s", (double)app->accuracy,
                        accuracy->worst, (double)accuracy->error, reasons[accuracy->limit]));
  for (const char *rest = app->accuracy_of; results && NcKeysNext(&rest, key);)
    if (!NcReportHas(results, key)) PetscCall(NcAppWarn(app, "-accuracy_of asks for %s, which this run does not have", key));
  PetscFunctionReturn(PETSC_SUCCESS);
}
