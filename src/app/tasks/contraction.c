/* -task contraction: how much Parareal's iterations can shrink an error. */
#include <nullcone/spectra.h>
#include "app/tasks/study.h"

static NcContractionSettings settings;
static NcContraction         result;

/* A reduced grid, since the singular values take some hundred evolutions. */
static PetscErrorCode SetDefaults(NcApp *app)
{
  NcEvolutionSettings s;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &s));
  s.grid.cells = 2048;
  s.solver     = NC_SOLVER_PARAREAL;
  PetscCall(NcEvolutionSetSettings(app->evolution, &s));
  PetscCall(NcPararealSetSlices(app->parareal, 16));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetFromOptions(NcApp *app)
{
  settings = NC_CONTRACTION_DEFAULT;
  return NcContractionSetFromOptions(app->comm, &settings);
}

/* On a reduced grid the default buffer is too small. This one suits every order of interpolation, so that they can be compared. */
static PetscErrorCode WidenBuffer(NcApp *app)
{
  NcEvolutionSettings s;
  char                number[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &s));
  s.grid.buffer = PetscMax(s.grid.buffer, NC_MAX_INTERPOLATION_ORDER * (PetscReal)s.grid.coarsening * NcGridSpacing(&s.grid));
  PetscCall(NcEvolutionSetSettings(app->evolution, &s));
  PetscCall(NcAppPinOption(app, "-grid_buffer", NcFormatReal(s.grid.buffer, number)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUp(NcApp *app)
{
  PetscFunctionBegin;
  if (!NcOptionsFindRecord("-grid_buffer")->given) PetscCall(WidenBuffer(app));
  PetscCall(NcContractionSetUp(app->evolution));
  settings.progress = NcAppShowProgress;
  settings.ctx      = app;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Solve(NcApp *app)
{
  return NcContractionSolve(app->evolution, &settings, &result);
}

static PetscErrorCode ReportSingularValues(NcApp *app)
{
  char line[16 * NC_MAX_SPECTRUM] = "";

  PetscFunctionBegin;
  for (PetscInt i = 0; i < result.count; i++) {
    const NcEstimate sigma = result.singular_values[i];

    (void)snprintf(line + strlen(line), sizeof(line) - strlen(line), "%s%.4g", i ? ", " : "", (double)sigma.value);
    PetscCall(NcReportAppendReal(app->report, "singular_values", sigma.value, "1", "the largest of the error propagation operator"));
    PetscCall(NcReportAppendReal(app->report, "singular_value_errors", sigma.error, "1", "the residuals of the singular triplets"));
  }
  PetscCall(NcAppSay(app, "Singular", "values %s", line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportIterations(NcApp *app)
{
  NcReport table;

  PetscFunctionBegin;
  PetscCall(NcReportAddTable(app->report, "contraction", "what the linearised iteration leaves of an error", &table));
  PetscCall(NcAppSay(app, "Iteration", "%-12s%-12s%s", "any error", "worst mode", "predicted defect"));
  for (PetscInt k = 0; k <= result.iterations; k++) {
    const NcContractionRow *row = &result.rows[k];
    char                    label[32];

    (void)snprintf(label, sizeof(label), "%9" PetscInt_FMT, k);
    PetscCall(NcAppSay(app, label, "%-12.3g%-12.3g%.1e", (double)row->bound.value, (double)row->worst_mode, (double)row->defect));
    PetscCall(NcReportAppendInt(table, "iteration", k, NULL, "k"));
    PetscCall(NcReportAppendReal(table, "bound", row->bound.value, "1", "the norm of the k-th power of the operator"));
    PetscCall(NcReportAppendReal(table, "bound_error", row->bound.error, "1", "the residual of its singular triplet"));
    PetscCall(NcReportAppendReal(table, "worst_mode", row->worst_mode, "1", "the norm of what is left of the worst mode"));
    PetscCall(NcReportAppendReal(table, "predicted_defect", row->defect, "1", "in r at the final time, to first order"));
  }
  for (PetscInt k = 1; k <= result.iterations; k++) {
    if (result.rows[k].bound.error <= 0.1 * result.rows[k].bound.value) continue;
    PetscCall(NcAppWarn(
      app, "from iteration %" PetscInt_FMT " on, the bound is as small as the round-off in the Jacobians, and shows only that", k));
    break;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportWorstMode(NcReport report, const NcGrid *grid, const PetscReal times[])
{
  NcReport mode;

  PetscFunctionBegin;
  PetscCall(NcReportAddGroup(report, "worst_mode", "the error, of norm 1, that one iteration magnifies most", &mode));
  PetscCall(NcReportSetBulk(mode));
  PetscCall(NcReportAddReals(mode, "tau", result.slices, times + 1, "length", "the end of each slice"));
  for (PetscInt j = 0; j < result.rays; j++)
    PetscCall(NcReportAppendReal(mode, "rho", (PetscReal)j * NcGridSpacing(grid), "length", "each ray"));
  PetscCall(
    NcReportAddReals2D(mode, "r", result.slices, result.rays, result.r, "length", "its part in r, by tau and rho; 0 where rho < tau"));
  PetscCall(
    NcReportAddReals2D(mode, "Phi", result.slices, result.rays, result.Phi, "1", "its part in Phi, by tau and rho; 0 where rho < tau"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Report(NcApp *app)
{
  const PetscReal *times;
  PetscInt         slices;

  PetscFunctionBegin;
  PetscCall(NcPararealGetSlices(app->parareal, &slices, &times));
  PetscCall(NcAppSay(app, "Parareal", "%" PetscInt_FMT " slices by %s, %s correction, coarsening %" PetscInt_FMT ", order %" PetscInt_FMT,
                     slices, NcPararealBalances[app->method.balance], NcPararealCorrections[app->method.correction],
                     app->settings.grid.coarsening, app->settings.grid.interpolation_order));
  PetscCall(NcReportAddInt(app->report, "slices", slices, NULL, "of Parareal"));
  PetscCall(ReportSingularValues(app));
  PetscCall(ReportIterations(app));
  PetscCall(ReportWorstMode(app->report, &app->settings.grid, times));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Destroy(NcApp *app)
{
  return NcContractionDestroy(&result);
}

const NcTask NcTaskContraction = {.name           = "contraction",
                                  .options        = "-profile_amplitude -contraction_",
                                  .setdefaults    = SetDefaults,
                                  .setfromoptions = SetFromOptions,
                                  .setup          = SetUp,
                                  .solve          = Solve,
                                  .report         = Report,
                                  .destroy        = Destroy};
