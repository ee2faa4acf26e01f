/* An evolution in the report. With 4 pi G = c = 1, times and masses are lengths. */
#include "app/app.h"

const NcLabel NcQuantityLabels[NC_QUANTITIES] = {
  [NC_MAX_COMPACTNESS]   = {"max_compactness", "1", "the largest 2m/r"},
  [NC_MAX_CENTRAL_FIELD] = {"max_central_field", "1", "the largest |phi| at the centre"},
  [NC_CENTRAL_TIME]      = {"central_time", "length", "proper time at the centre of the last cone"},
  [NC_CENTRAL_FIELD]     = {"central_field", "1", "phi at the centre of the last cone"},
  [NC_OUTER_RADIUS]      = {"outer_radius", "length", "r at the outer edge of the last cone"},
  [NC_MASS]              = {"mass", "length", "the paper's measure of the black hole: r/2 where the run ends"},
  [NC_HORIZON_TAU]       = {"horizon_tau", "length", "the cone of the horizon"},
  [NC_HORIZON_RHO]       = {"horizon_rho", "length", "the ray of the horizon"},
  [NC_MAX_CURVATURE]     = {"max_central_curvature", "1/length^2", "the largest |Ricci scalar| at the centre"},
  [NC_HORIZON_CELLS]     = {"horizon_cells", "1", "cells between the centre and the horizon"},
  [NC_INITIAL_MASS]      = {"initial_mass", "length", "the Misner-Sharp mass at the outer edge of the first cone"},
  [NC_OUTER_MASS]        = {"outer_mass", "length", "the Misner-Sharp mass at the outer edge of the last cone"},
  [NC_BLACK_HOLE_MASS]   = {"black_hole_mass", "length", "the Misner-Sharp mass that the horizon settles to"},
};

static PetscErrorCode AddQuantity(NcReport report, NcQuantity quantity, PetscReal value)
{
  const NcLabel *label = &NcQuantityLabels[quantity];

  return isnan(value) ? PETSC_SUCCESS : NcReportAddReal(report, label->name, value, label->units, label->description);
}

PetscErrorCode NcReportResult(NcReport report, const NcResult *result, const NcBlackHole *hole)
{
  PetscFunctionBegin;
  PetscCall(NcReportAddText(report, "outcome", NcOutcomes[result->outcome], "dispersed or black_hole"));
  PetscCall(AddQuantity(report, NC_MAX_COMPACTNESS, result->max_compactness));
  PetscCall(AddQuantity(report, NC_MAX_CENTRAL_FIELD, result->max_central_field));
  PetscCall(AddQuantity(report, NC_MAX_CURVATURE, result->max_central_curvature));
  PetscCall(AddQuantity(report, NC_CENTRAL_TIME, result->last.time));
  PetscCall(AddQuantity(report, NC_CENTRAL_FIELD, result->last.cone.field));
  if (!result->cropped) PetscCall(AddQuantity(report, NC_OUTER_RADIUS, result->last.cone.outer_radius));
  PetscCall(AddQuantity(report, NC_INITIAL_MASS, result->initial_mass));
  if (!result->cropped) PetscCall(AddQuantity(report, NC_OUTER_MASS, result->last.cone.outer_mass));
  if (result->outcome != NC_BLACK_HOLE) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(AddQuantity(report, NC_BLACK_HOLE_MASS, hole->mass));
  PetscCall(AddQuantity(report, NC_MASS, result->horizon.mass));
  PetscCall(AddQuantity(report, NC_HORIZON_TAU, result->horizon.tau));
  PetscCall(AddQuantity(report, NC_HORIZON_RHO, result->horizon.rho));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* `values` holds the columns one after another. */
static PetscErrorCode AddColumns(NcReport group, size_t ncolumns, const NcLabel columns[], PetscInt n, const PetscReal values[])
{
  PetscFunctionBegin;
  for (size_t c = 0; c < ncolumns; c++)
    PetscCall(NcReportAddReals(group, columns[c].name, n, values + c * (size_t)n, columns[c].units, columns[c].description));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcReportSeries(NcReport report, NcEvolution evolution)
{
  static const NcLabel columns[] = {
    {"tau", "length", "the cone"},
    {"central_time", "length", "proper time at the centre"},
    {"central_field", "1", "phi at the centre"},
    {"central_curvature", "1/length^2", "the Ricci scalar at the centre"},
    {"max_compactness", "1", "the largest 2m/r on the cone"},
    {"peak_rho", "length", "the ray of the largest 2m/r"},
    {"peak_radius", "length", "r at the largest 2m/r"},
    {"min_expansion", "1", "the least r Theta+ on the cone"},
    {"outer_radius", "length", "r at the outer edge"},
    {"outer_mass", "length", "the Misner-Sharp mass at the outer edge"},
  };
  const size_t    ncolumns = PETSC_STATIC_ARRAY_LENGTH(columns);
  const NcRecord *records;
  PetscReal      *values;
  PetscInt        n;
  NcReport        series;
  NcModel         model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(evolution, &model));
  PetscCall(NcEvolutionGetHistory(evolution, &n, &records));
  PetscCall(PetscMalloc1(ncolumns * (size_t)n, &values));
  for (PetscInt k = 0; k < n; k++) {
    const NcRecord *at    = &records[k];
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
                             at->cone.outer_mass};

    for (size_t c = 0; c < ncolumns; c++) values[c * (size_t)n + (size_t)k] = row[c];
  }
  PetscCall(NcReportAddGroup(report, "series", "a value for every cone", &series));
  PetscCall(NcReportSetBulk(series));
  PetscCall(AddColumns(series, ncolumns, columns, n, values));
  PetscCall(PetscFree(values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddMetric(NcReport group, const NcSnapshot *snapshot, const NcLine *line)
{
  static const NcLabel columns[] = {
    {"H", "1", "the metric function: ds^2 = -2 H (dr/drho) dtau drho + r^2 dOmega^2"},
    {"h", "1", "-2 dr/dtau; without a potential, the mean of H over r"},
    {"m", "length", "the Misner-Sharp mass"},
  };
  const size_t ncolumns = PETSC_STATIC_ARRAY_LENGTH(columns), n = (size_t)snapshot->n;
  PetscReal   *values;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(ncolumns * n, &values));
  for (size_t j = 0; j < n; j++) {
    const PetscReal row[] = {line->H[j] / snapshot->spacing, line->h[j] / snapshot->spacing,
                             0.5 * line->r[j] * (1 - line->h[j] / line->H[j])};

    for (size_t c = 0; c < ncolumns; c++) values[c * n + j] = row[c];
  }
  PetscCall(AddColumns(group, ncolumns, columns, snapshot->n, values));
  PetscCall(PetscFree(values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddSnapshot(NcReport group, NcEvolution evolution, const NcSnapshot *snapshot)
{
  NcEvolutionSettings settings;
  NcModel             model;
  NcLine             *line;
  PetscInt            order;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(evolution, &settings));
  PetscCall(NcEvolutionGetModel(evolution, &model));
  PetscCall(NcEvolutionGetScheme(evolution, NULL, &order));
  PetscCall(NcModelSweepCone(&model, order, snapshot->n, snapshot->state, &line));
  PetscCall(NcReportAddReal(group, "tau", snapshot->tau, "length", "the cone"));
  for (PetscInt j = 0; j < snapshot->n; j++)
    line->scratch[j] = NcRaysRho(settings.rays, snapshot->label + (PetscReal)j * snapshot->label_spacing);
  PetscCall(NcReportAddReals(group, "rho", snapshot->n, line->scratch, "length", "the ingoing ray"));
  for (int f = 0; f < model.nfields; f++) PetscCall(AddColumns(group, 1, &model.fields[f], snapshot->n, NcLineField(line, f)));
  for (int d = 0; d < model.nderived; d++) PetscCall(AddColumns(group, 1, &model.derived[d], snapshot->n, NcLineColumn(line, d)));
  PetscCall(AddMetric(group, snapshot, line));
  PetscCall(NcLineDestroy(&line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcReportSnapshots(NcReport report, NcEvolution evolution)
{
  const NcSnapshot *snapshots;
  PetscInt          n;
  NcReport          all, group;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSnapshots(evolution, &n, &snapshots));
  PetscCall(NcReportAddGroup(report, "snapshots", "whole cones from the centre outward, in the order of tau", &all));
  PetscCall(NcReportSetBulk(all));
  for (PetscInt i = 0; i < n; i++) {
    char name[32];

    (void)snprintf(name, sizeof(name), "%04d", (int)i);
    PetscCall(NcReportAddGroup(all, name, NULL, &group));
    PetscCall(AddSnapshot(group, evolution, &snapshots[i]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
