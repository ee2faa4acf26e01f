#include "app/tasks/outcome.h"

#define ROUGH_STEP    0.15 /* a pulse of about 20 cells has that */
#define ROUGH_BALANCE 0.02
#define EMPTY         1e-6 /* r^2 V on the outer ray */
#define TINY_HOLE     0.03 /* of the initial mass; about 1e-4 above the threshold */
#define NEAR_CRITICAL 0.8  /* of the compactness that shows a collapse; about 0.3 % below the threshold */

enum {
  PLACES = NC_IN_RINGING + 1
};

const char *NcOutcomeInWords(NcOutcome outcome)
{
  return outcome == NC_BLACK_HOLE ? "black hole" : NcOutcomes[outcome];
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

/* The cone on which the black hole has formed, before its horizon runs outward. */
PetscErrorCode NcAppFindHorizonRecord(NcEvolution evolution, const NcRecord **formed)
{
  const NcRecord *records;
  PetscInt        n;
  NcModel         model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(evolution, &model));
  PetscCall(NcEvolutionGetHistory(evolution, &n, &records));
  *formed = records;
  while (*formed < records + n - 1 && (*formed)->cone.trap.compactness < model.compactness.formed) ++*formed;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adaptive steps follow every horizon out to the edge, so for them it counts where it was as it formed. */
static PetscErrorCode CellsOutsideHorizon(NcApp *app, NcEvolution evolution, const NcResult *result, PetscReal *cells)
{
  const NcRecord *formed = NULL;
  PetscInt        order;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetScheme(evolution, NULL, &order));
  PetscCall(NcAppFindHorizonRecord(evolution, &formed));
  if (app->settings.infinity) *cells = INFINITY;
  else if (order) *cells = formed->cone.trap.radius < formed->cone.outer_radius * (1 - PETSC_SMALL) ? INFINITY : 0;
  else *cells = (app->settings.grid.length - result->horizon.rho) / result->last.spacing;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WarnOfHole(NcApp *app, NcEvolution evolution, const NcResult *result, const NcBlackHole *hole)
{
  NcEvolutionSettings settings;
  PetscReal           outside = 0;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(evolution, &settings));
  const PetscBool at_once = NcEndedAtOnce(result, &settings.grid);

  if (at_once)
    PetscCall(NcAppWarn(app, "the black hole is on the initial cone already, to within this grid, so the paper's mass is that of the most "
                             "compact sphere there"));
  else if (settings.horizon_compactness < 1 && !result->horizon.crossed && !app->model.shrink)
    PetscCall(NcAppWarn(
      app, "the cone broke down before 2m/r reached -horizon_compactness, so the mass is that of the last cone: give more -grid_cells"));
  if (isnan(hole->mass) && at_once)
    PetscCall(NcAppWarn(app, "there is no black_hole_mass, since the redshift across the initial cone overflows"));
  else if (isnan(hole->mass))
    PetscCall(NcAppWarn(app,
                        "no sphere became trapped in the final approach from the last good cone, so there is no black_hole_mass, and the "
                        "outcome is in doubt: give %s",
                        app->accuracy > 0 ? "smoother data" : "-accuracy, or more -grid_cells"));
  if (app->accuracy == 0) PetscCall(NcAppWarnOfInfall(app, hole));
  if (app->accuracy == 0 && !settings.zoom && hole->bound < TINY_HOLE * result->initial_mass)
    PetscCall(NcAppWarn(app, "so small a black hole is near the threshold, where its mass depends on the grid: give -accuracy"));
  PetscCall(CellsOutsideHorizon(app, evolution, result, &outside));
  PetscCall(NcAppWarnOfHorizon(app, app->accuracy > 0 ? INFINITY : result->horizon.cells, outside));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode QualifyDispersal(NcApp *app, const NcResult *result)
{
  PetscFunctionBegin;
  if (result->outcome == NC_UNDECIDED)
    PetscCall(NcAppWarn(app, "by the central time %.6g the field has neither collapsed nor dispersed: give %s", (double)result->last.time,
                        NcLongerRun(&app->settings, result->last.time)));
  else if (!app->model.quietradius || app->model.shrink)
    PetscCall(NcAppSay(app, "", "that is, too little is left about the centre for a black hole; if more comes back, one may form later"));
  if (!isinf(NcEndTime(&app->settings)) && result->last.time < NcEndTime(&app->settings) && !result->cropped)
    PetscCall(NcAppWarn(app, "the domain ended at the central time %.6g, before -grid_end_time: give %s", (double)result->last.time,
                        NcLongerRun(&app->settings, result->last.time)));
  if (app->accuracy == 0 && !app->settings.zoom && app->model.compactness.collapse > 0 &&
      result->max_compactness > NEAR_CRITICAL * app->model.compactness.collapse && result->max_compactness < 1)
    PetscCall(NcAppWarn(app, "2m/r reached %.2f, so the data are near the threshold, where the outcome depends on the grid: give -accuracy",
                        (double)result->max_compactness));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SayMasses(NcApp *app, const NcResult *result, const NcBlackHole *hole)
{
  const NcHorizon *horizon   = &result->horizon;
  char             rest[128] = "";

  PetscFunctionBegin;
  if (!isnan(result->initial_mass) && result->cropped)
    (void)snprintf(rest, sizeof(rest), ", of the initial %.6g", (double)result->initial_mass);
  else if (!isnan(result->initial_mass))
    (void)snprintf(rest, sizeof(rest), ", of the initial %.6g; %.3g has escaped", (double)result->initial_mass,
                   (double)PetscMax(result->initial_mass - hole->bound, 0));
  if (!isnan(hole->mass)) PetscCall(NcAppSay(app, "Black hole", "mass %.6g%s", (double)hole->mass, rest));
  if (!isnan(hole->charge))
    PetscCall(NcAppSay(app, "", "charge %.6g, of the initial %.6g; Q/M = %.5f", (double)hole->charge, (double)result->initial_charge,
                       (double)(hole->charge / hole->mass)));
  PetscCall(NcAppSay(app, "Horizon", "at tau = %.6g, rho = %.6g, where the paper's mass r/2 is %.6g", (double)horizon->tau,
                     (double)horizon->rho, (double)horizon->mass));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Only -model_lambda is taken out of the masses. */
static PetscErrorCode WarnOfVacuum(NcApp *app, NcEvolution evolution)
{
  const NcModel  *model = &app->model;
  const NcRecord *first;
  PetscInt        n;

  PetscFunctionBegin;
  if (!model->settings.potential) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionGetHistory(evolution, &n, &first));
  const PetscReal V = model->lagrangian(model, 1, first->cone.outer_field).V - 0.5 * model->lambda;

  if (fabs(V) * PetscSqr(first->cone.outer_radius) > EMPTY)
    PetscCall(NcAppWarn(app,
                        "V is %.6g on the outer ray, and its energy counts toward every mass: if that is a vacuum's, subtract it, and add "
                        "%.6g to -model_lambda",
                        (double)V, 2 * (double)V));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A field may steepen on its way in, whatever the grid made of the data. */
static PetscErrorCode ReportResolution(NcApp *app, const NcResult *result)
{
  PetscFunctionBegin;
  if (!isnan(result->mass_balance))
    PetscCall(NcReportAddReal(app->report, "mass_balance", result->mass_balance, "1",
                              "the most that the outer mass strayed from what the matter accounts for, over the initial mass"));
  if (result->central_step > ROUGH_STEP)
    PetscCall(NcAppWarn(app,
                        "the field steepened on its way, until it changed by %.0f %% of its range in one cell at the centre, so even the "
                        "outcome may be wrong: give -accuracy, -grid_zoom or more -grid_cells",
                        100 * (double)result->central_step));
  else if (result->mass_balance > ROUGH_BALANCE)
    PetscCall(NcAppWarn(app, "the steps lost or gained %.2g %% of the mass, so the results are rough: give -accuracy, or more -grid_cells",
                        100 * (double)result->mass_balance));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppSayOutcome(NcApp *app, NcEvolution evolution, const NcResult *result, const NcBlackHole *hole)
{
  PetscFunctionBegin;
  if (app->settings.zoom) PetscCall(ReportZoom(app, result));
  PetscCheck(
    result->outcome != NC_UNRESOLVED || result->last.cone.trap.compactness < fmax(app->model.compactness.collapse, NC_COLLAPSE_COMPACTNESS),
    app->comm, NC_ERR_UNTRUSTED,
    "2m/r reached %.2f by tau = %g, but from there no sphere became trapped: the grid does not resolve the data; give -accuracy, or "
    "more -grid_cells",
    (double)result->last.cone.trap.compactness, (double)result->last.tau);
  PetscCheck(result->outcome != NC_UNRESOLVED, app->comm, NC_ERR_UNTRUSTED,
             "The cone broke down at tau = %g with 2m/r only %.2f, which is no black hole: the grid does not resolve the data; give more "
             "-grid_cells, or -grid_zoom near the threshold",
             (double)result->last.tau, (double)result->last.cone.trap.compactness);
  PetscCall(NcAppSay(
    app, "Outcome", "%s; largest 2m/r %.5f, largest central |%s| %.5f", NcOutcomeInWords(result->outcome), (double)result->max_compactness,
    app->model.field_dimension ? app->model.fields[1].name : NcModelFieldLabel(&app->model)->name, (double)result->max_central_field));
  if (result->outcome != NC_BLACK_HOLE) PetscCall(QualifyDispersal(app, result));
  else {
    PetscCall(SayMasses(app, result, hole));
    PetscCall(WarnOfHole(app, evolution, result, hole));
  }
  PetscCall(NcAppSayAccount(app, result));
  PetscCall(ReportResolution(app, result));
  PetscCall(WarnOfVacuum(app, evolution));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The results come by where they are read. */
static int PlaceOnScreen(const NcQuantityRow *row)
{
  return row->leads ? 0 : 1 + (int)row->place;
}

/* What only tells where the run was stopped is in the summary alone, unless it was asked for. */
static PetscErrorCode ReportEstimates(NcApp *app, const NcRefinement *refined, int width)
{
  char text[NC_ESTIMATE_TEXT_SIZE], remark[64];

  PetscFunctionBegin;
  for (int place = 0; place <= PLACES; place++) {
    for (PetscInt q = 0; q < app->quantities.n; q++) {
      const NcQuantityRow *row      = &app->quantities.rows[q];
      const NcEstimate     estimate = refined->values[q];

      if (PlaceOnScreen(row) != place || isnan(estimate.error)) continue;
      PetscCall(NcReportAddEstimate(app->report, &row->label, estimate));
      if (!NcQuantityIsPhysics(row, refined->outcome) && !NcKeysMeet(app->accuracy_of, row->label.name)) continue;
      (void)snprintf(remark, sizeof(remark), "  (%s)", row->remark ? row->remark : "");
      PetscCall(NcAppSay(app, "", "%-*s %s%s", width, row->label.name, NcFormatEstimate(estimate, text), row->remark ? remark : ""));
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The warning of -accuracy names only the worst result. */
static PetscErrorCode WarnOfFinalMass(NcApp *app, const NcRefinement *refined)
{
  const NcBlackHole *hole = &refined->hole;

  PetscFunctionBegin;
  if (isnan(hole->mass)) PetscFunctionReturn(PETSC_SUCCESS);
  if (app->model.lambda != 0) PetscCall(NcAppSay(app, "", "with -model_lambda no rays go beyond the domain, so there is no final_mass"));
  else if (isnan(refined->values[NC_FINAL_MASS].value))
    PetscCall(NcAppWarn(app, "there is no final_mass, since the data cannot be followed beyond -grid_length: give data that die away"));
  else if (hole->final_infalling > app->accuracy * hole->final_mass && !app->model.radiation)
    PetscCall(NcAppWarn(app,
                        "this matter need not escape, so the black hole may yet grow from final_mass to as much as %.6g; -accuracy_of "
                        "leaves that out of the demand",
                        (double)(hole->final_mass + hole->final_infalling)));
  else if (hole->final_infalling > app->accuracy * hole->final_mass)
    PetscCall(NcAppWarn(app, "a black hole is followed for %d M at most, and what comes later may raise final_mass to as much as %.*g",
                        NC_HORIZON_REACH, 3 + (int)fmax(0, log10(hole->final_mass / hole->final_infalling)),
                        (double)(hole->final_mass + hole->final_infalling)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppSayRefinement(NcApp *app, const NcRefinement *refined, const NcResult *result)
{
  const int width = isnan(result->radiation.energy) ? 22 : app->settings.horizon.cross ? 27 : 25;

  PetscFunctionBegin;
  PetscCall(NcAppSay(app, "Outcome", "%s", NcOutcomeInWords(refined->outcome)));
  if (refined->outcome != NC_BLACK_HOLE) PetscCall(QualifyDispersal(app, result));
  PetscCall(ReportEstimates(app, refined, width));
  PetscCall(NcAppReportAccuracy(app, &refined->accuracy, app->report));
  if (refined->outcome == NC_BLACK_HOLE) PetscCall(WarnOfHole(app, refined->evolution, result, &refined->hole));
  PetscCall(WarnOfFinalMass(app, refined));
  PetscCall(WarnOfVacuum(app, refined->evolution));
  PetscFunctionReturn(PETSC_SUCCESS);
}
