/* The results of one evolution. To add one, append its row. With 4 pi G = c = 1, times and masses are lengths. */
#include "study/quantities.h"
#include "evolve/margins.h"

#define RESULT(member) offsetof(NcFindings, result.member)
#define HOLE(member)   offsetof(NcFindings, hole.member)

/* 2m/r is worked out as a difference from 1, and a mass as r times that. */
static PetscReal RoundingOfOne(const NcRun *run, PetscReal length)
{
  return 4 * PETSC_MACHINE_EPSILON;
}

static PetscReal RoundingOfFirstCone(const NcRun *run, PetscReal length)
{
  return 4 * PETSC_MACHINE_EPSILON * length;
}

static PetscReal RoundingOfLastCone(const NcRun *run, PetscReal length)
{
  return 8 * PETSC_MACHINE_EPSILON * run->values[NC_OUTER_RADIUS];
}

/* r has gathered its rounding while it was as large as on the first cone. */
static PetscReal RoundingOfRadius(const NcRun *run, PetscReal length)
{
  return NC_ROUNDING * length / 2;
}

/* A strong pulse is trapped before any of it has reached the centre, so there its maxima count against those of the hole. */
static PetscReal CurvatureOfHole(const NcRun *run, const NcModel *model)
{
  return run->outcome == NC_BLACK_HOLE ? 1 / PetscSqr(2 * run->values[NC_MASS]) : 0;
}

static PetscReal FieldOfHole(const NcRun *run, const NcModel *model)
{
  return run->outcome == NC_BLACK_HOLE ? 0.1 * PetscPowRealInt(CurvatureOfHole(run, model), model->field_dimension) : 0;
}

/* With ever more cells, the cone before a breakdown tends to the settled horizon. These are its distances from there. */
static PetscReal ShortOfOne(const NcRun *run, PetscReal length)
{
  return 1 - run->values[NC_MAX_COMPACTNESS];
}

static PetscReal ShortOfHole(const NcRun *run, PetscReal length)
{
  return isnan(run->values[NC_BLACK_HOLE_MASS]) ? 0 : PetscAbsReal(run->values[NC_MASS] - run->values[NC_BLACK_HOLE_MASS]);
}

static PetscReal ShortOfEdge(const NcRun *run, PetscReal length)
{
  return PetscAbsReal(length - run->values[NC_HORIZON_RHO]);
}

static PetscReal TwoCells(const NcRun *run, PetscReal length)
{
  return 2 * (length / (PetscReal)run->cells);
}

static PetscReal IfStillGrowing(const NcRun *run, PetscReal length)
{
  return run->corrections[NC_MAX_CENTRAL_FIELD] == 0 ? 0 : NAN;
}

/* clang-format off */
static const NcQuantityRow rows[] = {
  [NC_MAX_COMPACTNESS] = {
    {"max_compactness", "1", "the largest 2m/r"},
    RESULT(max_compactness), NC_ON_ALL_CONES, NC_PHYSICS_UNLESS_HOLE, .correction = RESULT(compactness_between),
    .sets_order = PETSC_TRUE, .overshoot = 0.5, .rounding = RoundingOfOne, .scatter = ShortOfOne},
  [NC_MAX_CENTRAL_FIELD] = {
    {"max_central_field", "1", "the largest |Phi| at the centre, where the scalar field has Phi = phi"},
    RESULT(max_central_field), NC_ON_ALL_CONES, NC_PHYSICS, .correction = RESULT(field_between),
    .sets_order = PETSC_TRUE, .overshoot = 0.5, .least = FieldOfHole, .scatter = IfStillGrowing},
  [NC_CENTRAL_TIME] = {
    {"central_time", "length", "proper time at the centre of the last cone"},
    RESULT(last.time), NC_ON_LAST_CONE, NC_PHYSICS_UNLESS_HOLE, .sets_order = PETSC_TRUE},
  [NC_CENTRAL_FIELD] = {
    {"central_field", "1", "Phi at the centre of the last cone"},
    RESULT(last.cone.field), NC_ON_LAST_CONE, NC_PHYSICS_UNLESS_HOLE, .against = NC_MAX_CENTRAL_FIELD, .sets_order = PETSC_TRUE},
  [NC_OUTER_RADIUS] = {
    {"outer_radius", "length", "r at the outer edge of the last cone"},
    RESULT(last.cone.outer_radius), NC_ON_LAST_CONE, NC_PHYSICS_UNLESS_HOLE, .at_edge = PETSC_TRUE, .finite_domain = PETSC_TRUE,
    .sets_order = PETSC_TRUE, .rounding = RoundingOfRadius},
  [NC_MASS] = {
    {"mass", "length", "the paper's measure of the black hole: r/2 where the run ends"},
    RESULT(horizon.mass), NC_ON_HORIZON, NC_STOPPING_PLACE, .remark = "the paper's r/2", .sets_order = PETSC_TRUE, .scatter = ShortOfHole},
  [NC_HORIZON_TAU] = {
    {"horizon_tau", "length", "the cone of the horizon"},
    RESULT(horizon.tau), NC_ON_HORIZON, NC_STOPPING_PLACE, .against = NC_MASS, .sets_order = PETSC_TRUE, .scatter = TwoCells},
  [NC_HORIZON_RHO] = {
    {"horizon_rho", "length", "the ray of the horizon"},
    RESULT(horizon.rho), NC_ON_HORIZON, NC_STOPPING_PLACE, .sets_order = PETSC_TRUE, .scatter = ShortOfEdge},
  [NC_MAX_CURVATURE] = {
    {"max_central_curvature", "1/length^2", "the largest |Ricci scalar| at the centre; for Yang-Mills, 8 pi times the density"},
    RESULT(max_central_curvature), NC_ON_ALL_CONES, NC_PHYSICS, .orderless = PETSC_TRUE, .overshoot = 1, .least = CurvatureOfHole},
  [NC_HORIZON_CELLS] = {
    {"horizon_cells", "1", "cells between the centre and the horizon"},
    RESULT(horizon.cells), NC_ON_HORIZON, .role = NC_BOOKKEEPING},
  [NC_INITIAL_MASS] = {
    {"initial_mass", "length", "the Misner-Sharp mass at the outer edge of the first cone"},
    RESULT(initial_mass), NC_ON_FIRST_CONE, NC_PHYSICS, .at_edge = PETSC_TRUE, .rounding = RoundingOfFirstCone},
  [NC_OUTER_MASS] = {
    {"outer_mass", "length", "the Misner-Sharp mass at the outer edge of the last cone"},
    RESULT(last.cone.outer_mass), NC_ON_LAST_CONE, NC_PHYSICS_UNLESS_HOLE, .against = NC_INITIAL_MASS, .at_edge = PETSC_TRUE,
    .rounding = RoundingOfLastCone},
  [NC_BLACK_HOLE_MASS] = {
    {"black_hole_mass", "length", "the mass on the event horizon at the last ray of the domain"},
    HOLE(mass), NC_ON_HORIZON, .role = NC_PHYSICS},
  [NC_LIFETIME] = {
    {"lifetime", "length", "proper time at the centre until a run collapses"},
    RESULT(last.time), NC_ON_HORIZON, .role = NC_BOOKKEEPING},
  [NC_BONDI_TIME] = {
    {"bondi_time", "length", "at null infinity, from the first cone to the last"},
    RESULT(radiation.time), NC_AT_INFINITY, .role = NC_PHYSICS_UNLESS_HOLE},
  [NC_RADIATED_ENERGY] = {
    {"radiated_energy", "length", "the flux through null infinity, integrated over Bondi time"},
    RESULT(radiation.energy), NC_AT_INFINITY, NC_PHYSICS_UNLESS_HOLE, .against = NC_INITIAL_MASS},
  [NC_TAIL_EXPONENT_CENTRE] = {
    {"tail_exponent_centre", "1", "the late power of the central field, in the central time"},
    RESULT(radiation.at_centre.exponent), NC_IN_TAIL, NC_PHYSICS, .fit_error = RESULT(radiation.at_centre.exponent_error),
    .grid_free = PETSC_TRUE},
  [NC_TAIL_EXPONENT_INFINITY] = {
    {"tail_exponent_infinity", "1", "the late power of the radiation, in Bondi time"},
    RESULT(radiation.at_infinity.exponent), NC_IN_TAIL, NC_PHYSICS, .fit_error = RESULT(radiation.at_infinity.exponent_error),
    .grid_free = PETSC_TRUE},
  [NC_TAIL_COEFFICIENT_CENTRE] = {
    {"tail_coefficient_centre", "length^-exponent", "of the nearest whole power, at the centre"},
    RESULT(radiation.at_centre.coefficient), NC_IN_TAIL, NC_PHYSICS, .fit_error = RESULT(radiation.at_centre.coefficient_error)},
  [NC_TAIL_COEFFICIENT_INFINITY] = {
    {"tail_coefficient_infinity", "length^-exponent", "of the nearest whole power, at infinity"},
    RESULT(radiation.at_infinity.coefficient), NC_IN_TAIL, NC_PHYSICS, .fit_error = RESULT(radiation.at_infinity.coefficient_error)},
  [NC_FINAL_MASS] = {
    {"final_mass", "length", "the mass that the black hole ends with in the whole spacetime"},
    HOLE(final_mass), NC_ON_HORIZON, NC_PHYSICS, .fit_error = HOLE(final_infalling), .leads = PETSC_TRUE},
  { {"event_horizon_time", "length", "the central time at which the event horizon begins"},
    HOLE(birth), NC_ON_HORIZON, NC_PHYSICS, .against = NC_BLACK_HOLE_MASS},
  { {"ringdown_frequency", "1/length", "of the field on the horizon, in advanced time"},
    HOLE(on_horizon.frequency), NC_IN_RINGING, NC_PHYSICS, .fit_error = HOLE(on_horizon.error)},
  { {"ringdown_rate", "1/length", "at which it dies away"},
    HOLE(on_horizon.rate), NC_IN_RINGING, NC_PHYSICS, .fit_error = HOLE(on_horizon.error)},
  { {"tail_exponent_horizon", "1", "the late power of the field on the horizon, in advanced time"},
    HOLE(on_horizon.tail_exponent), NC_IN_RINGING, NC_PHYSICS, .fit_error = HOLE(on_horizon.tail_exponent_error), .grid_free = PETSC_TRUE},
  { {"ringdown_frequency_infinity", "1/length", "of the radiation, in Bondi time"},
    HOLE(at_infinity.frequency), NC_IN_RINGING, NC_PHYSICS, .fit_error = HOLE(at_infinity.error)},
  { {"ringdown_rate_infinity", "1/length", "at which that dies away"},
    HOLE(at_infinity.rate), NC_IN_RINGING, NC_PHYSICS, .fit_error = HOLE(at_infinity.error)},
  };

#define OWN_ROWS ((PetscInt)PETSC_STATIC_ARRAY_LENGTH(rows))
#define SLICE_MASS ((NcQuantity)OWN_ROWS)

/* The slice is weighed alike for every grid. */
static PetscReal RoundingOfSlice(const NcRun *run, PetscReal length)
{
  return NC_SLICE_WEIGHING * fabs(run->values[SLICE_MASS]);
}

/* Those of data on a slice follow; the last is for a complex field. */
static const NcQuantityRow slice_rows[] = {
  { {"slice_mass", "length", "the whole mass of the data on the slice"},
    RESULT(slice.mass), NC_ON_FIRST_CONE, NC_PHYSICS, .of_slice = PETSC_TRUE, .rounding = RoundingOfSlice},
  { {"escaped_mass", "length", "what crosses the last ray outward between the slice and the first cone"},
    RESULT(slice.escaped), NC_ON_FIRST_CONE, NC_PHYSICS, .against = SLICE_MASS, .at_edge = PETSC_TRUE, .rounding = RoundingOfFirstCone},
  { {"slice_charge", "length", "the whole charge of the data on the slice"},
    RESULT(slice.charge), NC_ON_FIRST_CONE, NC_PHYSICS, .against = SLICE_MASS, .of_slice = PETSC_TRUE, .rounding = RoundingOfSlice},
  };

/* And those of a complex field. */
static const NcQuantityRow charge_rows[] = {
  { {"horizon_charge", "length", "within the horizon where the run ends"},
    RESULT(last.cone.trapped_charge), NC_ON_HORIZON, .role = NC_BOOKKEEPING},
  { {"initial_charge", "length", "at the outer edge of the first cone"},
    RESULT(initial_charge), NC_ON_FIRST_CONE, NC_PHYSICS, .against = NC_INITIAL_MASS, .at_edge = PETSC_TRUE},
  { {"outer_charge", "length", "at the outer edge of the last cone"},
    RESULT(last.cone.outer_charge), NC_ON_LAST_CONE, NC_PHYSICS_UNLESS_HOLE, .against = NC_INITIAL_MASS, .at_edge = PETSC_TRUE},
  { {"black_hole_charge", "length", "on the event horizon at the last ray of the domain"},
    HOLE(charge), NC_ON_HORIZON, NC_PHYSICS, .against = NC_BLACK_HOLE_MASS, .fit_error = HOLE(charge_unsettled)},
  { {"final_charge", "length", "that the black hole ends with in the whole spacetime"},
    HOLE(final_charge), NC_ON_HORIZON, NC_PHYSICS, .against = NC_FINAL_MASS, .fit_error = HOLE(final_charge_unsettled),
    .leads = PETSC_TRUE},
  { {"inner_horizon_radius", "length", "of a static hole with black_hole_mass and black_hole_charge"},
    HOLE(inner_radius), NC_IN_RINGING, NC_PHYSICS, .fit_error = HOLE(inner_radius_unsettled)},
  { {"inner_surface_gravity", "1/length", "kappa, of that horizon"},
    HOLE(inner_gravity), NC_IN_RINGING, NC_PHYSICS, .fit_error = HOLE(inner_gravity_unsettled)},
  };
/* clang-format on */

#define CHARGE_ROWS ((PetscInt)PETSC_STATIC_ARRAY_LENGTH(charge_rows))
#define SLICE_ROWS  ((PetscInt)PETSC_STATIC_ARRAY_LENGTH(slice_rows))
_Static_assert(OWN_ROWS + CHARGE_ROWS + SLICE_ROWS + NC_MAX_MODEL_RESULTS <= NC_QUANTITIES, "Raise NC_QUANTITIES");

PetscErrorCode NcEvolutionGetQuantities(NcEvolution ev, NcQuantityTable *table)
{
  static const size_t own[] = {
    [NC_ON_HORIZON] = HOLE(own), [NC_ON_FIRST_CONE] = RESULT(initial_own), [NC_ON_LAST_CONE] = RESULT(last.cone.own)};
  NcEvolutionSettings settings;
  NcModel             model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(ev, &settings));
  PetscCall(NcEvolutionGetModel(ev, &model));
  PetscCall(PetscArraycpy(table->rows, rows, OWN_ROWS));
  PetscCall(PetscArraycpy(table->rows + OWN_ROWS, slice_rows, SLICE_ROWS));
  table->n = OWN_ROWS + (settings.profile.surface == NC_SURFACE_CONE ? 0 : SLICE_ROWS - (model.charge_column ? 0 : 1));
  PetscCall(PetscArraycpy(table->rows + table->n, charge_rows, CHARGE_ROWS));
  if (model.charge_column) table->n += CHARGE_ROWS;
  for (PetscInt i = 0; i < model.nresults; i++) {
    const NcModelResult *r       = &model.results[i];
    const PetscInt       against = r->against ? NcQuantityFind(table, r->against) : 0;
    const size_t         offset  = (size_t)i * sizeof(PetscReal);

    PetscCheck(r->place <= NC_ON_LAST_CONE && own[r->place] && against >= 0 && NcQuantityFind(table, r->label.name) < 0, PETSC_COMM_SELF,
               PETSC_ERR_SUP,
               "The result %s needs a new key, a known one to count against, and a place on the horizon, the first cone or the last",
               r->label.name);
    table->rows[table->n++] = (NcQuantityRow){r->label,
                                              own[r->place] + offset,
                                              r->place,
                                              r->place == NC_ON_LAST_CONE ? NC_PHYSICS_UNLESS_HOLE : NC_PHYSICS,
                                              (NcQuantity)against,
                                              .fit_error = r->place == NC_ON_HORIZON ? HOLE(own_drift) + offset : 0,
                                              .at_edge   = (PetscBool)(r->place != NC_ON_HORIZON)};
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* -1 if there is no such row. */
PetscInt NcQuantityFind(const NcQuantityTable *table, const char key[])
{
  PetscInt q = table->n - 1;

  while (q >= 0 && strcmp(table->rows[q].label.name, key) != 0) q--;
  return q;
}

/* Those of a summary, for a message. */
PetscErrorCode NcQuantityListKeys(const NcQuantityTable *table, char list[], size_t size)
{
  PetscFunctionBegin;
  list[0] = '\0';
  for (const NcQuantityRow *row = table->rows; row < table->rows + table->n; row++) {
    if (row->role == NC_BOOKKEEPING) continue;
    PetscCall(PetscStrlcat(list, list[0] ? ", " : "", size));
    PetscCall(PetscStrlcat(list, row->label.name, size));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionFindQuantity - The number of a result, in the arrays of a study of this evolution.

  key - as in the summary; an unknown one raises NC_ERR_INPUT
@*/
PetscErrorCode NcEvolutionFindQuantity(NcEvolution ev, const char key[], NcQuantity *quantity)
{
  NcQuantityTable table;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetQuantities(ev, &table));
  const PetscInt q = NcQuantityFind(&table, key);

  PetscCheck(q >= 0, PETSC_COMM_SELF, NC_ERR_INPUT, "There is no result '%s'", key);
  *quantity = (NcQuantity)q;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal Read(const NcFindings *findings, size_t offset)
{
  return offset ? *(const PetscReal *)((const char *)findings + offset) : 0;
}

/* The latest solve as a run, but for its amplitude. */
PetscErrorCode NcEvolutionReadRun(NcEvolution ev, const NcBlackHole *hole, NcRun *run)
{
  NcFindings          findings = {.hole = *hole};
  const NcResult     *result   = &findings.result;
  NcEvolutionSettings settings;
  NcQuantityTable     table;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(ev, &settings));
  PetscCall(NcEvolutionGetResult(ev, &findings.result));
  PetscCall(NcEvolutionGetQuantities(ev, &table));
  if (!isnan(hole->at_infinity.tail_exponent)) /* the same result, whatever the outcome */
    findings.result.radiation.at_infinity = (NcTail){hole->at_infinity.tail_exponent, hole->at_infinity.tail_exponent_error, NAN, NAN};
  *run = (NcRun){.cells = settings.grid.cells, .outcome = result->outcome, .quiet = result->quiet, .hole = *hole, .zoom = settings.zoom};
  for (PetscInt q = 0; q < NC_QUANTITIES; q++) run->values[q] = NAN;
  for (PetscInt q = 0; q < table.n; q++) {
    const NcQuantityRow *row = &table.rows[q];

    if (NcQuantityIsOfHole(row) && result->outcome != NC_BLACK_HOLE) continue;
    if (row->place == NC_ON_LAST_CONE && row->at_edge && result->cropped) continue;
    if (row->finite_domain && settings.infinity) continue;
    if (result->ending == NC_END_INSIDE && !row->of_slice) continue;
    run->values[q]      = Read(&findings, row->value);
    run->corrections[q] = Read(&findings, row->correction);
    run->fit_errors[q]  = Read(&findings, row->fit_error);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcRadiationAsQuantities - Enters what reached infinity in a list of quantities.

  values, fit_errors - out: the entries that it has
@*/
void NcRadiationAsQuantities(const NcRadiation *radiation, PetscReal values[NC_QUANTITIES], PetscReal fit_errors[NC_QUANTITIES])
{
  const NcFindings findings = {.result.radiation = *radiation};

  for (PetscInt q = 0; q < OWN_ROWS; q++) {
    if (rows[q].place == NC_AT_INFINITY || rows[q].place == NC_IN_TAIL) values[q] = Read(&findings, rows[q].value);
    if (rows[q].place == NC_IN_TAIL) fit_errors[q] = Read(&findings, rows[q].fit_error);
  }
}
