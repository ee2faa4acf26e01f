/* -task converge: three grids, the order that they show, and the continuum limit. */
#include "app/tasks/outcome.h"
#include "app/tasks/study.h"

static NcConvergence convergence;

static PetscErrorCode Solve(NcApp *app)
{
  PetscFunctionBegin;
  PetscCall(NcAppStudyWarnOfPulse(app));
  PetscCall(NcStudyConverge(app->study, &convergence));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportQuantities(NcApp *app, const NcConvergence *c)
{
  NcReport limits, errors, orders;

  PetscFunctionBegin;
  PetscCall(
    NcReportAddGroup(app->report, "extrapolated", "the continuum limits; the finest grid's values where their order is off", &limits));
  PetscCall(NcReportAddGroup(app->report, "extrapolated_error", "estimates of their errors", &errors));
  PetscCall(NcReportAddGroup(app->report, "orders", "the observed order of each", &orders));
  for (PetscInt q = 0; q < app->quantities.n; q++) {
    const NcLabel   *label     = &app->quantities.rows[q].label;
    const char      *remark    = app->quantities.rows[q].remark;
    const NcEstimate limit     = c->extrapolated[q];
    char             order[32] = "no order", text[NC_ESTIMATE_TEXT_SIZE];

    if (isnan(limit.value)) continue;
    PetscCall(NcReportAddReal(limits, label->name, limit.value, label->units, label->description));
    PetscCall(NcReportAddReal(errors, label->name, limit.error, label->units, label->description));
    if (!isnan(c->orders[q])) {
      PetscCall(NcReportAddReal(orders, label->name, c->orders[q], "1", label->description));
      (void)snprintf(order, sizeof(order), "order %.2f", (double)c->orders[q]);
    }
    PetscCall(NcAppSay(app, "Limit", "%-18s %-28s  %s%s%s%s", label->name, NcFormatEstimate(limit, text), order,
                       NcOrderIsNear(c->orders[q], c->expected_order) || c->expected_order > 2 ? "" : ", so not extrapolated",
                       remark ? "; " : "", remark ? remark : ""));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Report(NcApp *app)
{
  const NcConvergence *c    = &convergence;
  const PetscBool      hole = (PetscBool)(c->runs->outcome == NC_BLACK_HOLE);

  PetscFunctionBegin;
  PetscCall(NcAppSay(app, "Outcome", "%s on %" PetscInt_FMT ", %" PetscInt_FMT " and %" PetscInt_FMT " cells",
                     NcOutcomeInWords(c->runs->outcome), c->runs[0].cells, c->runs[1].cells, c->runs[2].cells));
  PetscCall(NcReportAddText(app->report, "outcome", NcOutcomes[c->runs->outcome], "on all three grids"));
  PetscCall(ReportQuantities(app, c));
  if (isnan(c->order)) PetscCall(NcAppSay(app, "Order", "none: the three grids agree to round-off"));
  else {
    PetscCall(NcAppSay(app, "Order", "%.2f", (double)c->order));
    PetscCall(NcReportAddReal(app->report, "order", c->order, "1", "the median of the observed orders"));
    if (c->expected_order <= 2 && !NcOrderIsNear(c->order, c->expected_order)) /* errors at a higher order assume none */
      PetscCall(NcAppWarn(
        app, "the order is not near %g, so the errors are rough: %s", (double)c->expected_order,
        hole && app->settings.horizon_compactness == 1
          ? "the horizon of the last cone does not converge, though black_hole_mass does; -horizon_compactness 0.8 places one that does"
          : "give more -grid_cells"));
    else if (c->expected_order == 1) PetscCall(NcAppWarn(app, "the order is not near 2, since Euler steps are of order 1"));
  }
  if (hole) {
    const NcRun    *finest  = &c->runs[NC_RESOLUTIONS - 1];
    const PetscReal outside = app->settings.infinity || (c->expected_order > 2 && app->settings.horizon_compactness == 1)
                                ? INFINITY
                                : (1 - finest->values[NC_HORIZON_RHO] / app->settings.grid.length) * (PetscReal)finest->cells;

    PetscCall(NcAppWarnOfInfall(app, &finest->hole));
    PetscCall(NcAppWarnOfHorizon(app, finest->values[NC_HORIZON_CELLS], outside));
  }
  PetscCall(NcAppStudyReportRuns(app));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcTask NcTaskConverge = {.name      = "converge",
                               .options   = "-profile_amplitude -study_ -horizon_cross",
                               .setup     = NcAppStudySetUp,
                               .archive   = NcAppStudyArchive,
                               .solve     = Solve,
                               .report    = Report,
                               .exact_end = PETSC_TRUE};
