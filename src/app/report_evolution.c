#include "app/app.h"

PetscErrorCode NcAppReportRun(NcApp *app, const NcRun *run)
{
  PetscFunctionBegin;
  PetscCall(NcReportAddText(app->report, "outcome", NcOutcomes[run->outcome], "dispersed, black_hole or undecided"));
  for (PetscInt q = 0; q < app->quantities.n; q++) {
    const NcQuantityRow *row = &app->quantities.rows[q];

    /* To an accuracy, a tail counts only if all grids show it. */
    if (isnan(run->values[q]) || row->role == NC_BOOKKEEPING || (row->place >= NC_IN_TAIL && app->accuracy > 0)) continue;
    if (row->grid_free) PetscCall(NcReportAddEstimate(app->report, &row->label, (NcEstimate){run->values[q], run->fit_errors[q]}));
    else PetscCall(NcReportAddReal(app->report, row->label.name, run->values[q], row->label.units, row->label.description));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Those of one grid, which has an error only for what the grid hardly moves. */
PetscErrorCode NcAppSayFits(NcApp *app, const NcRun *run, NcPlace place)
{
  char text[NC_ESTIMATE_TEXT_SIZE];

  PetscFunctionBegin;
  for (PetscInt q = 0; q < app->quantities.n; q++) {
    const NcQuantityRow *row = &app->quantities.rows[q];

    if (row->place != place || isnan(run->values[q])) continue;
    if (row->grid_free) (void)NcFormatEstimate((NcEstimate){run->values[q], run->fit_errors[q]}, text);
    else (void)snprintf(text, sizeof(text), "%.5g", (double)run->values[q]);
    PetscCall(NcAppSay(app, "", "%-25s %s", row->label.name, text));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcReportSeries(NcReport report, NcEvolution evolution)
{
  static const NcLabel columns[] = {
    {"tau", "length", "the cone"},
    {"central_time", "length", "proper time at the centre"},
    {"central_field", "1", "Phi at the centre, where the scalar field has Phi = phi"},
    {"central_curvature", "1/length^2", "the Ricci scalar at the centre; for Yang-Mills, 8 pi times the density"},
    {"max_compactness", "1", "the largest 2m/r on the cone"},
    {"peak_rho", "length", "the ray of the largest 2m/r"},
    {"peak_radius", "length", "r at the largest 2m/r"},
    {"min_expansion", "1", "the least r Theta+ on the cone"},
    {"outer_radius", "length", "r at the outer edge"},
    {"outer_mass", "length", "the Misner-Sharp mass at the outer edge"},
    {"outer_charge", "length", "the charge there"}, /* of a complex field alone */
  };
  const NcRecord *records;
  PetscInt        n;
  NcReport        series;
  NcModel         model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(evolution, &model));
  PetscCall(NcEvolutionGetHistory(evolution, &n, &records));
  PetscCall(NcReportAddGroup(report, "series", "a value for every cone", &series));
  PetscCall(NcReportSetBulk(series));
  for (const NcRecord *at = records; at < records + n; at++) {
    const NcPeak    peak  = at->cone.peak;
    const PetscReal row[] = {at->tau,
                             at->time,
                             at->cone.field,
                             model.curvature ? model.curvature(&model, &at->cone) : NAN,
                             peak.compactness,
                             at->tau + peak.ray * at->spacing,
                             peak.radius,
                             PetscSqrtReal(2 * PetscMax(1 - peak.compactness, 0)),
                             at->cone.outer_radius,
                             at->cone.outer_mass,
                             at->cone.outer_charge};

    for (size_t c = 0; c < PETSC_STATIC_ARRAY_LENGTH(columns) - !model.charge_column; c++)
      PetscCall(NcReportAppendReal(series, columns[c].name, row[c], columns[c].units, columns[c].description));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The points of a snapshot that are reported: every stride-th, n in all. */
typedef struct {
  PetscInt   n, stride;
  PetscReal *buffer;
} Points;

static PetscErrorCode AddPoints(NcReport group, const NcLabel *label, Points points, const PetscReal values[])
{
  PetscFunctionBegin;
  for (PetscInt j = 0; j < points.n; j++) points.buffer[j] = values[j * points.stride];
  PetscCall(NcReportAddReals(group, label->name, points.n, points.buffer, label->units, label->description));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddSize(NcReport group, const NcModel *model, Points points, const NcLine *line)
{
  PetscFunctionBegin;
  for (ptrdiff_t j = 0; j < line->n; j++) {
    points.buffer[j] = 0;
    for (int c = 0; c < model->ncomponents; c++) points.buffer[j] = hypot(points.buffer[j], NcLineColumn(line, c)[j]);
  }
  PetscCall(AddPoints(group, model->size, points, points.buffer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddMetric(NcReport group, Points points, const NcSnapshot *snapshot, const NcLine *line)
{
  static const NcLabel H      = {"H", "1", "the metric function: ds^2 = -2 H (dr/drho) dtau drho + r^2 dOmega^2"};
  static const NcLabel h      = {"h", "1", "-2 dr/dtau; without a potential, the mean of H over r"};
  static const NcLabel m      = {"m", "length", "the Misner-Sharp mass"};
  PetscReal           *values = points.buffer;

  PetscFunctionBegin;
  for (PetscInt j = 0; j < snapshot->n; j++) values[j] = line->H[j] / snapshot->spacing;
  PetscCall(AddPoints(group, &H, points, values));
  for (PetscInt j = 0; j < snapshot->n; j++) values[j] = line->h[j] / snapshot->spacing;
  PetscCall(AddPoints(group, &h, points, values));
  for (PetscInt j = 0; j < snapshot->n; j++) values[j] = 0.5 * line->r[j] * (1 - line->h[j] / line->H[j]);
  PetscCall(AddPoints(group, &m, points, values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Up to the ray last_rho, and thinned out to at most so many points. */
static PetscErrorCode AddSnapshot(NcReport group, NcEvolution evolution, const NcSnapshot *snapshot, PetscReal last_rho, PetscInt most)
{
  static const NcLabel rho = {"rho", "length", "the ingoing ray"};
  NcRays               rays;
  NcModel              model;
  NcLine              *line;
  PetscInt             order, n = 0;
  Points               points;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetRays(evolution, &rays));
  PetscCall(NcEvolutionGetModel(evolution, &model));
  PetscCall(NcEvolutionGetScheme(evolution, NULL, &order));
  PetscCall(NcModelSweepCone(&model, order, snapshot->n, snapshot->state, &line));
  PetscCall(PetscCalloc1(snapshot->n, &points.buffer));
  for (; n < snapshot->n && (n < 2 || points.buffer[n - 1] < last_rho); n++)
    points.buffer[n] = NcRaysRho(rays, snapshot->label + (PetscReal)n * snapshot->label_spacing);
  points.stride = (n - 1) / most + 1;
  points.n      = (n - 1) / points.stride + 1;
  PetscCall(NcReportAddReal(group, "tau", snapshot->tau, "length", "the cone"));
  PetscCall(AddPoints(group, &rho, points, points.buffer));
  for (int f = 0; f < model.nfields; f++) PetscCall(AddPoints(group, &model.fields[f], points, NcLineField(line, f)));
  for (int d = 0; d < model.nderived; d++) PetscCall(AddPoints(group, &model.derived[d], points, NcLineColumn(line, d)));
  if (model.size) PetscCall(AddSize(group, &model, points, line));
  PetscCall(AddMetric(group, points, snapshot, line));
  PetscCall(PetscFree(points.buffer));
  PetscCall(NcLineDestroy(&line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddSnapshots(NcReport all, NcEvolution evolution, PetscReal last_rho, PetscInt most)
{
  const NcSnapshot *snapshots;
  PetscInt          n;
  NcReport          group;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSnapshots(evolution, &n, &snapshots));
  PetscCall(NcReportSetBulk(all));
  for (PetscInt i = 0; i < n; i++) {
    char name[32];

    (void)snprintf(name, sizeof(name), "%04d", (int)i);
    PetscCall(NcReportAddGroup(all, name, NULL, &group));
    PetscCall(AddSnapshot(group, evolution, &snapshots[i], last_rho, most));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcReportSnapshots(NcReport report, NcEvolution evolution)
{
  NcReport all;

  PetscFunctionBegin;
  PetscCall(NcReportAddGroup(report, "snapshots", "whole cones from the centre outward, in the order of tau", &all));
  PetscCall(AddSnapshots(all, evolution, INFINITY, NC_MAX_CELLS + 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcReportCloseUp(NcReport report, NcEvolution evolution, PetscReal last_rho)
{
  const PetscInt most_points = 400;
  NcReport       all;

  PetscFunctionBegin;
  PetscCall(NcReportAddGroup(report, "collapse", "the inner part of the last cones, thinned out, for pictures", &all));
  PetscCall(AddSnapshots(all, evolution, last_rho, most_points));
  PetscFunctionReturn(PETSC_SUCCESS);
}
