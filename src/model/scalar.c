/*
  A real scalar field phi with the potential V = mu^2 phi^2 / 2 + g phi^4 / 4. The state is Phi = d(r phi)/dr.

    along a cone:    d(r phi) = Phi dr,    d ln H = (Phi - phi)^2 dr / r,    d(r h) = W dr,    W = H (1 - 2 r^2 V)
    cone to cone:    dr/dtau = -h / 2,     dPhi/dtau = (W - h)(Phi - phi) / (2 r) - r H V'(phi) / 2

  Without a potential this is the model of arXiv:1509.01572.
*/
#include "model/models.h"

#define QUIET_FIELD      0.1 /* a change of Phi that can build a compactness of about its square, no more */
#define LUMP_MASS        0.3 /* in units of 1 / mu: half of what the heaviest stable oscillaton weighs */
#define LUMP_COMPACTNESS 0.1

enum {
  MASS,
  QUARTIC
};

enum {
  FIELD,
  GRADIENT,
  WEIGHT
};

typedef struct {
  double mass_squared, quartic;
} Potential;

NC_INLINE Potential PotentialOf(const NcModel *model)
{
  const PetscReal *parameters = model->settings.parameters;

  return (Potential){parameters[MASS] * parameters[MASS], parameters[QUARTIC]};
}

NC_INLINE double V(Potential p, double phi)
{
  return phi * phi * (0.5 * p.mass_squared + 0.25 * p.quartic * phi * phi);
}

NC_INLINE double VPrime(Potential p, double phi)
{
  return phi * (p.mass_squared + p.quartic * phi * phi);
}

NC_INLINE void Equations(const NcModel *model, NcLine *line)
{
  const Potential p = PotentialOf(model);
  const double   *r = line->r, *inverse_r = line->inverse_r, *Phi = NcLineField(line, 1);
  double         *phi = NcLineColumn(line, FIELD), *gradient = NcLineColumn(line, GRADIENT), *W = NcLineColumn(line, WEIGHT);
  double         *focusing = line->focusing, *H = line->H, *h = line->h, *rate = NcLineRate(line, 1);

  NcLineMean(line, Phi, phi);
  NcForPoints (j, line) {
    gradient[j] = (Phi[j] - phi[j]) * inverse_r[j];
    focusing[j] = (Phi[j] - phi[j]) * gradient[j];
  }
  NcLineFocus(line);
  if (p.mass_squared == 0 && p.quartic == 0) {
    NcLineMean(line, H, h);
    NcForPoints (j, line) rate[j] = 0.5 * (H[j] - h[j]) * gradient[j];
  } else {
    NcForPoints (j, line) W[j] = H[j] * (1 - 2 * r[j] * r[j] * V(p, phi[j]));
    NcLineMean(line, W, h);
    NcForPoints (j, line) rate[j] = 0.5 * (W[j] - h[j]) * gradient[j] - 0.5 * r[j] * H[j] * VPrime(p, phi[j]);
  }
}

NC_VECTORISE(Sweep, Equations)

static PetscErrorCode Initial(const NcModel *model, const NcData *data, PetscReal u[])
{
  PetscFunctionBegin;
  for (PetscInt j = 0; j < data->n; j++) u[2 * j + 1] = data->amplitude * (data->shape[j] + NcDataSlope(data, data->shape, j));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal Curvature(const NcModel *model, const NcCone *cone)
{
  return -(2 * PetscSqr(cone->slope) - 8 * V(PotentialOf(model), cone->field));
}

static NcLagrangian Lagrangian(const NcModel *model, PetscReal r_squared, PetscReal phi)
{
  return (NcLagrangian){.K = r_squared, .V = V(PotentialOf(model), phi), .dV_dphi = VPrime(PotentialOf(model), phi)};
}

/* Beyond this radius Phi keeps close to its value at the edge, so that nothing comes in from there. */
static PetscReal QuietRadius(const NcModel *model, PetscInt n, const PetscReal state[])
{
  const NcPoint *u     = (const NcPoint *)state;
  PetscReal      outer = 0;

  for (PetscInt j = n - 2; j >= 0; j--) {
    const PetscReal change = PetscAbsReal(u[j].Phi - u[n - 1].Phi);
    const PetscReal cell   = u[j + 1].r - (j ? u[j].r : 0);

    if (!(change < QUIET_FIELD)) return u[j + 1].r - cell * (QUIET_FIELD - outer) / (change - outer);
    outer = change;
  }
  return 0;
}

/* A lump too light for any unstable equilibrium can only spread, unless it is compact already. */
static PetscBool Lingers(const NcModel *model, const NcCone *wide, const NcCone *last)
{
  return (PetscBool)(wide->outer_mass * model->settings.parameters[MASS] > LUMP_MASS || last->peak.compactness > LUMP_COMPACTNESS);
}

/*
  The radiation is r (phi - phi(infinity)). Far out, 1 - h / H and Phi - phi are lost in the rounding, so it and the mass
  are taken as integrals. What the edge leaves of Phi - phi(infinity) falls as 1 / r^2.
*/
static void Radiation(const NcModel *model, const NcLine *line, NcCone *cone)
{
  const double   *r = line->r, *Phi = NcLineField(line, 1);
  double         *density = NcLineColumn(line, WEIGHT), *work = NcLineColumn(line, GRADIENT);
  const ptrdiff_t edge  = line->n - 1;
  ptrdiff_t       inner = edge;

  while (inner > 1 && r[inner] > r[edge] / 2) inner--;
  const double rest = (Phi[inner] - Phi[edge]) / (PetscSqr(r[edge] / r[inner]) - 1);

  NcForPoints (j, line) density[j] = Phi[j] - Phi[edge] + rest;
  cone->outer_field = NcLineIntegrateToInfinity(line, density, work);
  NcForPoints (j, line) density[j] = 0.5 * r[j] * line->focusing[j] * line->h[j] / line->H[j];
  cone->outer_mass = NcLineBondiMass(line, density, work);
}

static bool Fused(const NcKernel *kernel, const NcBlock *block)
{
  return kernel->advance(block);
}

PetscErrorCode NcModelCreate_Scalar(NcModel *model)
{
  static const NcLabel          fields[]     = {{"r", "length", "the areal radius"}, {"Phi", "1", "d(r phi)/dr"}};
  static const NcLabel          derived[]    = {{"phi", "1", "the scalar field"}};
  static const NcModelParameter parameters[] = {
    [MASS]    = {"-model_mass", "mu in the potential V = mu^2 phi^2 / 2 + g phi^4 / 4", 0, 1e30},
    [QUARTIC] = {"-model_quartic", "g in that potential", 0, 1e30},
  };
  const Potential p = PotentialOf(model);

  PetscFunctionBegin;
  model->nparameters           = 2;
  model->parameters            = parameters;
  model->nfields               = 2;
  model->fields                = fields;
  model->nderived              = 1;
  model->derived               = derived;
  model->nwork                 = 2;
  model->initial               = Initial;
  model->sweep                 = Sweep;
  model->curvature             = Curvature;
  model->lagrangian            = Lagrangian;
  model->compactness.dispersal = 0.45; /* the critical solution peaks near 0.53 */
  model->compactness.formed    = 0.8;
  /* With a potential a constant field is not flat space, a weak one may collapse later, and 2m/r may pass 1 harmlessly. */
  if (p.mass_squared != 0 || p.quartic != 0) {
    model->lingers = Lingers;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  model->quietradius          = QuietRadius;
  model->flat_interior        = PETSC_TRUE;
  model->mass_grows_outward   = PETSC_TRUE;
  model->compactness.collapse = 0.6;
  model->compactness.horizon  = 0.8;
  model->echo_sign            = -1;
  model->transpose            = NcScalarTranspose;
  model->fused                = Fused;
  model->radiation            = Radiation;
  model->luminosity           = 1;
  PetscFunctionReturn(PETSC_SUCCESS);
}
