/* All but the equations of a scalar field, real or complex. */
#include "model/scalar.h"

#define QUIET_FIELD      0.1 /* a change of Phi that can build a compactness of about its square, no more */
#define LUMP_MASS        0.3 /* in units of 1 / mu: half of what the heaviest stable oscillaton or boson star weighs */
#define LUMP_COMPACTNESS 0.1

static PetscErrorCode Initial(const NcModel *model, const NcData *data, PetscReal u[])
{
  PetscFunctionBegin;
  for (PetscInt f = 1; f < model->nfields; f++) {
    const PetscReal *shape = data->shape + (f - 1) * data->n;

    for (PetscInt j = 0; j < data->n; j++) u[model->nfields * j + f] = data->amplitude * (shape[j] + NcDataSlope(data, shape, j));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static NcLagrangian Lagrangian(const NcModel *model, PetscReal r_squared, PetscReal phi)
{
  const NcPolynomial p      = NcPolynomialOf(model);
  NcLagrangian       matter = {.K = r_squared};

  if (model->settings.potential) matter.V = NcPotentialAt(&model->settings, phi, &matter.dV_dphi);
  matter.V += NcPolynomialValue(p, phi * phi);
  matter.dV_dphi += phi * NcPolynomialForce(p, phi * phi);
  return matter;
}

static PetscReal Curvature(const NcModel *model, const NcCone *cone)
{
  return -(2 * PetscSqr(cone->slope) - 8 * Lagrangian(model, 0, cone->field).V);
}

/* Beyond this radius Phi keeps close to its value at the edge, so that nothing comes in from there. */
static PetscReal QuietRadius(const NcModel *model, PetscInt n, const PetscReal u[])
{
  const PetscInt   nfields = model->nfields;
  const PetscReal *edge    = u + (n - 1) * nfields;
  PetscReal        outer   = 0;

  for (PetscInt j = n - 2; j >= 0; j--) {
    const PetscReal *ray    = u + j * nfields;
    const PetscReal  change = nfields == 2 ? fabs(ray[1] - edge[1]) : sqrt(PetscSqr(ray[1] - edge[1]) + PetscSqr(ray[2] - edge[2]));
    const PetscReal  cell   = ray[nfields] - (j ? ray[0] : 0);

    if (!(change < QUIET_FIELD)) return ray[nfields] - cell * (QUIET_FIELD - outer) / (change - outer);
    outer = change;
  }
  return 0;
}

/* A lump too light for any unstable equilibrium can only spread, unless it is compact already. */
static PetscBool Lingers(const NcModel *model, const NcCone *wide, const NcCone *last)
{
  const PetscReal mu = model->settings.potential ? NcModelFieldMass(model, 1, wide->outer_field) : model->settings.parameters[NC_MU];

  return (PetscBool)(wide->outer_mass * mu > LUMP_MASS || last->peak.compactness > LUMP_COMPACTNESS);
}

/* r (phi - phi(infinity)), of one component. What the edge leaves of Phi - phi(infinity) falls as 1 / r^2. */
static double RadiationField(const NcLine *line, const double Phi[], double density[], double work[])
{
  const double   *r     = line->r;
  const ptrdiff_t edge  = line->n - 1;
  ptrdiff_t       inner = edge;

  while (inner > 1 && r[inner] > r[edge] / 2) inner--;
  const double rest = (Phi[inner] - Phi[edge]) / (PetscSqr(r[edge] / r[inner]) - 1);

  NcForPoints (j, line) density[j] = Phi[j] - Phi[edge] + rest;
  return NcLineIntegrateToInfinity(line, density, work);
}

/* Far out, 1 - h / H and Phi - phi are lost in the rounding, so the field and the mass are taken as integrals. */
static void Radiation(const NcModel *model, const NcLine *line, NcCone *cone)
{
  double *work = NcLineColumn(line, (int)model->nderived), *density = NcLineColumn(line, (int)model->nderived + 1);

  cone->outer_field = RadiationField(line, NcLineField(line, 1), density, work);
  if (model->charge_column) cone->outer_field = hypot(cone->outer_field, RadiationField(line, NcLineField(line, 2), density, work));
  NcForPoints (j, line) density[j] = 0.5 * line->r[j] * line->focusing[j] * line->h[j] / line->H[j];
  if (model->charge_column) {
    const double *Q = NcLineColumn(line, (int)model->charge_column);

    NcForPoints (j, line) density[j] += 0.5 * PetscSqr(Q[j] * line->inverse_r[j]);
  }
  cone->outer_mass = NcLineBondiMass(line, density, work);
}

/* What holds without a potential or a charge, and so for any scalar field far below its own scales. */
static void Shrink(NcModel *model)
{
  model->quietradius          = QuietRadius;
  model->mass_grows_outward   = PETSC_TRUE;
  model->compactness.collapse = 0.6;
  model->compactness.horizon  = 0.8;
}

/* Given its fields, its sweep and its charge. */
void NcModelCompleteScalar(NcModel *model)
{
  static const NcModelParameter parameters[] = {
    [NC_MU]      = {"-model_mass", "mu in the potential V = mu^2 phi^2 / 2 + g phi^4 / 4", 0, 1e30},
    [NC_QUARTIC] = {"-model_quartic", "g in that potential", -1e30, 1e30},
    [NC_LAMBDA]  = {"-model_lambda", "The cosmological constant", -1e30, 1e30},
    [NC_CHARGE]  = {"-model_charge", "e in the derivative D = d + i e A", -1e30, 1e30},
  };

  model->nparameters           = NC_CHARGE + (model->charge_column ? 1 : 0);
  model->parameters            = parameters;
  model->lambda                = model->settings.parameters[NC_LAMBDA];
  model->takes_potential       = PETSC_TRUE;
  model->initial               = Initial;
  model->curvature             = Curvature;
  model->lagrangian            = Lagrangian;
  model->compactness.dispersal = 0.45; /* the critical solution peaks near 0.53 */
  model->compactness.formed    = 0.8;
  if (model->settings.potential || model->settings.parameters[NC_QUARTIC] < 0) model->potential_column = model->nderived + 2;
  if (!NcScalarHasPotential(model)) {
    model->echo_sign  = -1;
    model->radiation  = Radiation;
    model->luminosity = 1;
  }
  /* With either a constant field is not flat space, a weak one may collapse later, and 2m/r may come near 1 harmlessly. */
  if (NcScalarHasPotential(model) || model->charge != 0) {
    model->lingers = Lingers;
    model->shrink  = Shrink;
  } else {
    Shrink(model);
    model->flat_interior = PETSC_TRUE;
  }
}
