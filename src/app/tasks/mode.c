/* -task mode: the critical solution, and gamma as an eigenvalue. */
#include <nullcone/spectra.h>
#include "app/tasks/study.h"

static NcModeSettings settings;
static NcMode         mode;
static NcPath         table_path;

/* The grid and the solver serve only the search for a first guess. */
static PetscErrorCode SetDefaults(NcApp *app)
{
  NcEvolutionSettings s;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &s));
  s.zoom                = PETSC_TRUE;
  s.grid.cells          = 1024;
  s.horizon_compactness = 0.8;
  s.solver              = NC_SOLVER_SERIAL;
  PetscCall(NcEvolutionSetSettings(app->evolution, &s));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetFromOptions(NcApp *app)
{
  PetscInt order;
  NcModel  model;

  PetscFunctionBegin;
  settings             = NC_MODE_DEFAULT;
  settings.accuracy    = app->accuracy;
  settings.accuracy_of = app->accuracy_of;
  PetscCall(NcEvolutionGetScheme(app->evolution, NULL, &order));
  PetscCall(NcEvolutionGetModel(app->evolution, &model));
  if (order > 2) settings.cells = PetscMax(settings.cells / 4, 4 * model.echo_cells);
  PetscCall(NcModeSetFromOptions(app->comm, &settings));
  PetscOptionsBegin(app->comm, NULL, "Output of -task mode", NULL);
  PetscCall(
    NcOptionsString("-mode_table", "A file for the critical solution, which -profile_file reads", table_path, sizeof(table_path), NULL));
  PetscOptionsEnd();
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckTablePath(const NcApp *app)
{
  const char *const others[] = {app->summary, app->output, app->table.path};

  PetscFunctionBegin;
  PetscCall(NcFileCheckWritable(table_path));
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(others); i++)
    PetscCheck(!others[i][0] || !NcFileIsSame(table_path, others[i]), PETSC_COMM_SELF, NC_ERR_INPUT,
               "-mode_table names a file that this run also uses, %s: give it its own", table_path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Lengthen(NcApp *app, PetscReal factor, NcEvolutionSettings *s)
{
  char number[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  if (s->profile.table) PetscFunctionReturn(PETSC_SUCCESS);
  s->grid.length *= factor;
  PetscCall(NcEvolutionSetSettings(app->evolution, s));
  PetscCall(NcAppPinOption(app, "-grid_length", NcFormatReal(s->grid.length, number)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUp(NcApp *app)
{
  NcModel             model;
  NcEvolutionSettings s;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &s));
  PetscCheck(s.zoom, app->comm, NC_ERR_INPUT, "The first guess comes from a run with zoom: leave out -grid_zoom");
  PetscCall(NcModeSetUp(app->comm));
  PetscCall(NcModeCheckModel(app->evolution));
  PetscCall(NcEvolutionGetModel(app->evolution, &model));
  if (model.echo_reach > 1 && !NcOptionsFindRecord("-grid_length")->given) PetscCall(Lengthen(app, model.echo_reach, &s));
  PetscCheck(!table_path[0] || !model.echo_sweep, app->comm, NC_ERR_INPUT,
             "The critical solution of this matter solves its equations only in the limit of small scales, so it makes no table of data: "
             "leave out -mode_table, and give -output");
  if (table_path[0]) NcCallShared(app->comm, app->rank ? PETSC_SUCCESS : CheckTablePath(app));
  settings.progress = NcAppShowProgress;
  settings.ctx      = app;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Solve(NcApp *app)
{
  PetscFunctionBegin;
  if (app->settings.profile.next) PetscCall(NcAppSay(app, "", "the first guess comes from the real part of the data alone"));
  PetscCall(NcModeSolve(app->evolution, &settings, &mode));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportLevels(NcReport report)
{
  NcReport table;

  PetscFunctionBegin;
  PetscCall(NcReportAddTable(report, "resolutions", "the results on each grid", &table));
  for (const NcModeLevel *level = mode.levels; level < mode.levels + NC_RESOLUTIONS; level++) {
    PetscCall(NcReportAppendInt(table, "cells", level->cells, NULL, "on the cone"));
    PetscCall(NcReportAppendReal(table, "echo_period", level->echo_period, "1", "Delta"));
    PetscCall(NcReportAppendReal(table, "growth_rate", level->rates[NC_MODE_GROWING], "1", "of the growing mode"));
    PetscCall(NcReportAppendReal(table, "residual", level->residual, "1", "root mean square change of Phi over half a period"));
    PetscCall(NcReportAppendInt(table, "newton_iterations", level->newton_iterations, NULL, "to the fixed point"));
    PetscCall(NcReportAppendInt(table, "evolutions", level->evolutions, NULL, "over half a period"));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportSpectrum(NcReport report)
{
  const NcModeLevel *finest = &mode.levels[NC_RESOLUTIONS - 1];
  NcReport           table;

  PetscFunctionBegin;
  PetscCall(NcReportAddTable(report, "multipliers", "the leading modes of the half-period map, on the finest grid", &table));
  for (const NcMultiplier *m = finest->spectrum; m < finest->spectrum + finest->count; m++) {
    PetscCall(NcReportAppendText(table, "kind", NcModeKinds[m->kind], "as the eigenvector shows"));
    PetscCall(NcReportAppendReal(table, "real", m->real, "1", "part of the multiplier"));
    PetscCall(NcReportAppendReal(table, "imaginary", m->imaginary, "1", "part of the multiplier"));
    PetscCall(NcReportAppendReal(table, "rate", m->rate, "1", "of growth, per e-folding of scale"));
    PetscCall(NcReportAppendReal(table, "gauge_distance", m->gauge_distance, "1", "sine of the angle to the nearest gauge generator"));
  }
  PetscCall(NcReportAddGroup(report, "gauge_rates", "in the continuum limit, where they should be 1, 0 and 0", &table));
  for (int kind = NC_MODE_TIME_SHIFT; kind <= NC_MODE_CONSTANT; kind++)
    if (!isnan(mode.rates[kind].value))
      PetscCall(NcReportAddReal(table, NcModeKinds[kind], mode.rates[kind].value, "1", "rate of this gauge mode"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportCone(NcReport report, const NcModel *model)
{
  NcReport cone;

  PetscFunctionBegin;
  PetscCall(NcReportAddGroup(report, "critical_solution", "one cone of it, and the shapes of its modes", &cone));
  PetscCall(NcReportSetBulk(cone));
  PetscCall(NcReportAddReals(cone, "r", mode.n, mode.r, "length", "areal radius"));
  PetscCall(NcReportAddReals(cone, model->derived->name, mode.n, mode.phi, "1", "the field"));
  PetscCall(NcReportAddReals(cone, model->fields[1].name, mode.n, mode.Phi, model->fields[1].units, model->fields[1].description));
  PetscCall(NcReportAddReals(cone, "compactness", mode.n, mode.compactness, "1", "2m/r"));
  for (int kind = 0; kind < NC_MODE_NAMED; kind++)
    if (!isnan(mode.rates[kind].value))
      PetscCall(NcReportAddReals(cone, NcModeKinds[kind], mode.n, mode.shapes[kind], "1", "change of Phi in this mode, with a peak of 1"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteTable(void)
{
  char comment[256];

  PetscFunctionBegin;
  (void)snprintf(comment, sizeof(comment),
                 "A cone of the critical solution, in units 4 pi G = 1. "
                 "Its echoes accumulate at the central time %.7f. Use -grid_length 2 -grid_buffer 0.02 -grid_cells 1024 -grid_zoom.",
                 (double)mode.time_left);
  PetscCall(NcTableWrite(table_path, comment, mode.n, mode.r, mode.phi));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Report(NcApp *app)
{
  const NcEstimate growth = mode.rates[NC_MODE_GROWING], gamma = {1 / growth.value, growth.error / PetscSqr(growth.value)};
  NcModel          real = app->model; /* that the echo is of */
  char             rest[64];

  PetscFunctionBegin;
  PetscCall(NcAppSay(app, "Fixed point", "on %" PetscInt_FMT ", %" PetscInt_FMT " and %" PetscInt_FMT " cells", mode.levels[0].cells,
                     mode.levels[1].cells, mode.levels[2].cells));
  PetscCall(NcAppReportEstimate(app, "Echo", "echo_period", mode.echo_period, "is the period of the critical solution in ln(T* - T)"));
  PetscCall(NcAppReportEstimate(app, "Growth", "growth_rate", growth, "is the rate of its one growing mode"));
  PetscCall(NcAppReportEstimate(app, "Gamma", "gamma", gamma, "is the inverse of that rate"));
  if (app->model.charge_column) {
    PetscCall(
      NcAppReportEstimate(app, "Decay", "imaginary_rate", mode.imaginary_rate, "is the rate of the slowest imaginary mode that decays"));
    PetscCall(NcAppReportEstimate(app, "Charge", "charge_exponent", mode.charge_exponent, "is gamma (2 - that rate)"));
    PetscCall(NcModelSetUp(NULL, &real));
  }
  if (isnan(mode.rates[NC_MODE_CONSTANT].value)) (void)snprintf(rest, sizeof(rest), " (exactly 1, 0)");
  else (void)snprintf(rest, sizeof(rest), ", constant %.0e (exactly 1, 0, 0)", (double)mode.rates[NC_MODE_CONSTANT].value);
  PetscCall(NcAppSay(app, "Gauge rates", "time shift %.7f, phase %.0e%s", (double)mode.rates[NC_MODE_TIME_SHIFT].value,
                     (double)mode.rates[NC_MODE_PHASE].value, rest));
  PetscCall(
    NcReportAddReal(app->report, "time_left", mode.time_left, "length", "central time from the saved cone to the accumulation point"));
  if (app->accuracy > 0) PetscCall(NcAppReportAccuracy(app, &mode.accuracy, app->report));
  PetscCall(ReportLevels(app->report));
  PetscCall(ReportSpectrum(app->report));
  PetscCall(ReportCone(app->report, &real));
  if (table_path[0]) NcAppTryWrite(app, WriteTable());
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Destroy(NcApp *app)
{
  return NcModeDestroy(&mode);
}

const NcTask NcTaskMode = {.name           = "mode",
                           .options        = "-accuracy -mode_",
                           .results        = "echo_period, gamma, growth_rate, imaginary_rate, charge_exponent",
                           .setdefaults    = SetDefaults,
                           .setfromoptions = SetFromOptions,
                           .setup          = SetUp,
                           .solve          = Solve,
                           .report         = Report,
                           .destroy        = Destroy,
                           .searches       = PETSC_TRUE};
