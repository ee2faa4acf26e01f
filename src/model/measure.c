/* What a swept line shows of the matter, and whether the mass keeps its balance. */
#include "model/models.h"

/* By central differences. The mass that small waves about this field have, whatever the sign of its square. */
PetscReal NcModelFieldMass(const NcModel *model, PetscReal r_squared, PetscReal phi)
{
  const PetscReal nudge = 1e-6;

  if (!model->lagrangian) return 0;
  return sqrt(fabs(model->lagrangian(model, r_squared, phi + nudge).dV_dphi - model->lagrangian(model, r_squared, phi - nudge).dV_dphi) /
              (2 * nudge));
}

static PetscReal ColumnAt(const NcLine *line, PetscInt column, PetscReal ray)
{
  const double *values = NcLineColumn(line, (int)column);

  return line->order ? NcLineInterpolate(line, values, ray) : values[(ptrdiff_t)ray];
}

static PetscReal Support(const NcModel *model, const NcLine *line, NcPeak peak)
{
  const PetscReal    phi = ColumnAt(line, 0, peak.ray), Q = model->charge_column ? ColumnAt(line, model->charge_column, peak.ray) : 0;
  const NcLagrangian matter =
    model->lagrangian(model, PetscSqr(peak.radius), model->charge_column ? hypot(phi, ColumnAt(line, 1, peak.ray)) : phi);

  return 2 * fabs(matter.K * matter.V) + PetscSqr(Q / peak.radius);
}

/* V where the field is 0, unless that is above what Lambda gives. */
PetscReal NcModelEmptyPotential(const NcModel *model)
{
  return fmin(model->lagrangian(model, 1, 0).V, 0.5 * model->lambda);
}

static PetscReal Sunk(const NcModel *model, const NcLine *line)
{
  const double *V = NcLineColumn(line, (int)model->potential_column), floor = fmin(NcModelEmptyPotential(model), V[line->n - 1]);
  double        most = 0;

  NcForPoints (j, line) most = PetscMax(most, 2 * PetscSqr(line->r[j]) * (floor - V[j]));
  return most;
}

/*@
  NcModelMeasure - NcLineMeasure(), with the model's own mass, charge, results and radiation.
@*/
void NcModelMeasure(const NcModel *model, const NcLine *line, NcCone *cone)
{
  const ptrdiff_t edge = line->n - 1;

  NcLineMeasure(line, cone);
  if (model->charge_column) {
    cone->outer_charge   = NcLineColumn(line, (int)model->charge_column)[edge];
    cone->trapped_charge = ColumnAt(line, model->charge_column, cone->trap.ray);
  }
  cone->outer_mass += NcModelMassExcess(model, cone->outer_radius, cone->outer_charge);
  cone->trapped_excess = NcModelMassExcess(model, cone->trap.radius, cone->trapped_charge);
  if (model->mass_excess) {
    cone->outer_mass += NcLineColumn(line, (int)model->mass_excess)[edge];
    cone->trapped_excess += ColumnAt(line, model->mass_excess, cone->trap.ray);
  }
  for (PetscInt i = 0; i < model->nresults; i++) {
    const NcModelResult *result = &model->results[i];

    cone->own[i] =
      result->place == NC_ON_HORIZON ? ColumnAt(line, result->column, cone->trap.ray) : NcLineColumn(line, (int)result->column)[edge];
  }
  if (model->shrink && model->compactness.collapse > 0 && cone->peak.radius > 0) cone->support = Support(model, line, cone->peak);
  if (model->potential_column) cone->sunk = Sunk(model, line);
  if (model->flow) cone->outer_flow = model->flow(model, line);
  if (model->at_infinity) model->radiation(model, line, cone);
}

/* dm/dtau = U dr/dtau - K (dphi/dtau)^2 / H on the outer ray, by the midpoint rule. Lambda is no part of the mass. */
PetscReal NcMassFlowOfLagrangian(const NcModel *model, const NcCone *before, const NcCone *after, PetscReal cells)
{
  const PetscReal    H   = PetscSqrtReal(before->outer_H * after->outer_H) * before->elapsed;
  const PetscReal    phi = 0.5 * (before->outer_field + after->outer_field), change = after->outer_field - before->outer_field;
  const NcLagrangian matter = model->lagrangian(model, before->outer_radius * after->outer_radius, phi);

  return matter.K * ((matter.V - 0.5 * model->lambda) * (after->outer_radius - before->outer_radius) - PetscSqr(change) / (H * cells));
}

/* By the trapezoid rule. */
PetscReal NcMassFlowAsMeasured(const NcModel *model, const NcCone *before, const NcCone *after, PetscReal cells)
{
  return 0.5 * (before->outer_flow + after->outer_flow) * before->elapsed * cells;
}

/* By the midpoint rule, as a model's massflow. */
static PetscReal MassRadiated(const NcModel *model, const NcCone *before, const NcCone *after, PetscReal cells)
{
  const PetscReal bondi_time = PetscSqrtReal(before->outer_H * after->outer_H) * before->elapsed * cells;

  return model->luminosity * PetscSqr(after->outer_field - before->outer_field) / bondi_time;
}

/*@
  NcModelImbalance - The change of the outer mass between two cones that neither the matter nor rounding accounts for.

  model         - without a massflow the result is NaN
  before, after - two sound cones with the same outer ray
  cells         - between them; few enough for the midpoint rule
@*/
PetscReal NcModelImbalance(const NcModel *model, const NcCone *before, const NcCone *after, PetscReal cells)
{
  if (model->at_infinity && !model->flow) return after->outer_mass - before->outer_mass + MassRadiated(model, before, after, cells);
  if (!model->massflow) return NAN;
  const PetscReal imbalance = after->outer_mass - before->outer_mass - model->massflow(model, before, after, cells);
  const PetscReal size      = model->at_infinity ? 0 : before->outer_radius * (1 + fabs(model->lambda) * PetscSqr(before->outer_radius));

  return PetscAbsReal(imbalance) < 16 * PETSC_MACHINE_EPSILON * size ? 0 : imbalance;
}
