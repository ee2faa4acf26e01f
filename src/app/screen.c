/* The few lines that a user reads. Rank 0 prints them. */
#include <stdarg.h>
#include "app/app.h"
#include "collapse/collapseimpl.h"

enum {
  LINE_SIZE = 2 * PETSC_MAX_PATH_LEN
};

PetscErrorCode NcAppSay(NcApp *app, const char label[], const char format[], ...)
{
  char    line[LINE_SIZE];
  va_list arguments;

  PetscFunctionBegin;
  va_start(arguments, format);
  (void)vsnprintf(line, sizeof(line), format, arguments);
  va_end(arguments);
  PetscCall(NcProgressEnd(&app->progress));
  PetscCall(PetscPrintf(app->comm, "%-11s %s\n", label, line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A doubt about the answer: on screen, and in the report, once. */
PetscErrorCode NcAppWarn(NcApp *app, const char format[], ...)
{
  const char *const *earlier = NULL;
  PetscInt           n       = 0;
  char               line[LINE_SIZE];
  va_list            arguments;

  PetscFunctionBegin;
  va_start(arguments, format);
  (void)vsnprintf(line, sizeof(line), format, arguments);
  va_end(arguments);
  if (NcReportHas(app->report, "warnings")) PetscCall(NcReportGetTexts(app->report, "warnings", &n, &earlier));
  for (PetscInt i = 0; i < n; i++)
    if (!strcmp(earlier[i], line)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcAppSay(app, "Warning", "%s", line));
  PetscCall(NcReportAppendText(app->report, "warnings", line, "reasons to doubt the answer"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The default goes without saying. */
static PetscErrorCode DescribeMatter(NcApp *app)
{
  const PetscBool named = (PetscBool)(app->formula.parameters[0] && !app->formula.text[0]);
  char            name[256];

  PetscFunctionBegin;
  PetscCall(NcModelDescribe(&app->model, name, sizeof(name)));
  if (strcmp(name, "-model_type " NC_MODEL_SCALAR) != 0)
    PetscCall(NcAppSay(app, "Matter", "%s%s%s", name, named ? ", " : "", named ? app->formula.parameters : ""));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DescribeGrid(NcApp *app)
{
  const NcEvolutionSettings *s     = &app->settings;
  const PetscBool            exact = (PetscBool)(s->zoom || app->accuracy > 0 || app->task->exact_end);
  const PetscReal            asked = s->grid.length - s->grid.buffer,
                  end              = exact ? asked : (PetscReal)NcGridLastCone(&s->grid) * NcGridSpacing(&s->grid);
  char cells[64], until[256], rounded[96] = "", time[64] = "";

  PetscFunctionBegin;
  if (app->accuracy > 0) (void)snprintf(cells, sizeof(cells), "fitted for an accuracy of %g", (double)app->accuracy);
  else (void)snprintf(cells, sizeof(cells), "%" PetscInt_FMT " cells%s", s->grid.cells, s->zoom ? " with zoom" : "");
  if (PetscAbsReal(end - asked) > 1e-12 * s->grid.length)
    (void)snprintf(rounded, sizeof(rounded), " (rounded from %.10g to whole coarse steps)", (double)asked);
  if (!isinf(NcEndTime(s))) (void)snprintf(time, sizeof(time), "the central time %.10g", (double)NcEndTime(s));
  if (s->infinity && s->end_time == 0 && app->task->searches) (void)snprintf(time, sizeof(time), "each run is decided");
  if (s->infinity) (void)snprintf(until, sizeof(until), " and on to infinity, until %s", time);
  else (void)snprintf(until, sizeof(until), ", until tau = %.10g%s%s%s", (double)end, rounded, time[0] ? " or " : "", time);
  PetscCall(NcAppSay(app, "Grid", "%s, L = %g%s", cells, (double)s->grid.length, until));
  if (!s->infinity)
    PetscCall(NcReportAddReal(app->report, "end_tau", end, "length", "L - lambda, on a fixed grid rounded to whole coarse steps"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppDescribeCase(NcApp *app)
{
  NcStudySettings study;
  char            amplitude[64] = "", number[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  PetscCall(NcStudyGetSettings(app->study, &study));
  const PetscBool searched = (PetscBool)(NcOptionBeginsWith("-threshold_", app->task->options) && NcParameterIsAmplitude(study.parameter));
  const PetscBool scanned  = (PetscBool)(NcOptionBeginsWith("-scan_", app->task->options) && NcParameterIsAmplitude(study.parameter));

  if (NcOptionBeginsWith("-profile_amplitude", app->task->options) && !scanned)
    (void)snprintf(amplitude, sizeof(amplitude), ", %sA = %s", searched ? "starting from " : "",
                   NcFormatReal(app->settings.profile.amplitude, number));
  if (app->settings.profile.table) PetscCall(NcAppSay(app, "Case", "table %s%s", app->table.path, amplitude));
  else if (app->settings.profile.formula)
    PetscCall(
      NcAppSay(app, "Case", "%s%s%s%s", app->formula.text, amplitude, app->formula.parameters[0] ? ", " : "", app->formula.parameters));
  else
    PetscCall(NcAppSay(app, "Case", "%s%s, centre %g, width %g", app->settings.profile.type, amplitude,
                       (double)app->settings.profile.center, (double)app->settings.profile.width));
  if (app->formula.imaginary[0]) {
    const NcProfile real = NcProfileAlone(&app->settings.profile, &app->settings.profile);

    PetscCall(NcAppSay(app, "", "plus i times %s", app->formula.imaginary));
    if (NcProfileIsLinear(&real) != NcProfileIsLinear(&app->imaginary))
      PetscCall(
        NcAppWarn(app, "only one part of the data names A, and the other is multiplied by it: to hold that fixed, add 0 * A to it"));
  }
  if (app->settings.profile.wavenumber != 0)
    PetscCall(NcAppSay(app, "", "times exp(i k r), k = %s", NcFormatReal(app->settings.profile.wavenumber, number)));
  PetscCall(NcAppSliceDescribe(app));
  PetscCall(DescribeMatter(app));
  PetscCall(DescribeGrid(app));
  PetscCall(NcAppSay(app, "Solver", "%s on %d rank%s, %s kernel", NcEvolutionSolverOps(app->evolution)->name, app->size,
                     app->size > 1 ? "s" : "", app->settings.kernel->name));
  PetscFunctionReturn(PETSC_SUCCESS);
}
