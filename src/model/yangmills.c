/*
  The SU(2) Yang-Mills field, purely magnetic: one function w, which is 1 at the centre. Units are G = e = 1. -w solves the same
  equations, so where the data have w = -1 there, that stands for w below.

  With v = 1 - w and ' for d/dr along a cone, the state is Phi = (r v)'' / r. In flat space a weak wave keeps it constant on
  ingoing rays, whereas v' as the state would be stiff at the centre. There Phi = 6 b, for w = 1 - b r^2.

    along a cone:    d(r v)' = r Phi dr,    d(r v) = (r v)' dr,    q = v (2 - v) / r,    E = q^2
                     d ln H = 2 v'^2 dr / r,    d(r h) = W dr,    W = H (1 - E)
    cone to cone:    dr/dtau = -h / 2
                     r dPhi/dtau = (W - h)(Phi - 2 v' / r) + v' W' / 2 + (h - H (1 - 3 v + 3 v^2 / 2)) v' / r - H' q w / 2

  On scales far below 1, v is small while v' is not. Dropping v beside 1 leaves equations without a scale, whose echoing
  solution is the critical one of type II.
*/
#include "model/models.h"

#define QUIET_WAVE   0.05 /* an incoming v' that can build a compactness of about twice its square, no more */
#define SOLITON_CORE 1.0  /* well below the Bartnik-McKinnon soliton's central Phi, 2.72 */

enum {
  FIELD,
  GRADIENT,
  MAGNETIC, /* q */
  PROFILE,  /* v */
  WORK,
  COLUMNS
};

/*
  v and v' from Phi. The trapezoid rule would be wrong by half on the first cell, where r v is cubic. So for it a part of Phi
  with the central value is integrated exactly, as that of v = Phi(0) s / 6, with s = r^2 / (1 + (r / core)^2).
*/
NC_INLINE void Integrate(NcLine *line, double v[], double gradient[])
{
  const double *r = line->r, *inverse_r = line->inverse_r, *Phi = NcLineField(line, 1);
  double       *source = NcLineColumn(line, WORK);

  if (line->order) {
    NcForPoints (j, line) source[j] = r[j] * Phi[j];
    NcLineIntegrate(line, source, gradient);
    NcLineMean(line, gradient, v);
    NcForPoints (j, line) gradient[j] = (gradient[j] - v[j]) * inverse_r[j];
    return;
  }
  const double b = Phi[0] / 6, flatten = fabs(b); /* 1 / core^2, so that this part of v stays below 1 */

  NcForPoints (j, line) {
    const double x = flatten * r[j] * r[j], damp = 1 / (1 + x);

    source[j] = r[j] * (Phi[j] - b * (6 - 2 * x) * damp * damp * damp);
  }
  NcLineIntegrate(line, source, gradient);
  NcLineMean(line, gradient, v);
  NcForPoints (j, line) {
    const double damp = 1 / (1 + flatten * r[j] * r[j]);

    gradient[j] = (gradient[j] - v[j]) * inverse_r[j] + 2 * b * r[j] * damp * damp;
    v[j] += b * r[j] * r[j] * damp;
  }
}

/* `scale` is 1, or 0 for the limit without one. */
NC_INLINE void EquationsWith(double scale, double vacuum, NcLine *line)
{
  const double *inverse_r = line->inverse_r, *Phi = NcLineField(line, 1);
  double       *w = NcLineColumn(line, FIELD), *gradient = NcLineColumn(line, GRADIENT), *q = NcLineColumn(line, MAGNETIC);
  double       *v = NcLineColumn(line, PROFILE), *W = NcLineColumn(line, WORK);
  double       *focusing = line->focusing, *H = line->H, *h = line->h, *rate = NcLineRate(line, 1);

  Integrate(line, v, gradient);
  NcForPoints (j, line) {
    w[j]        = vacuum * (1 - v[j]);
    q[j]        = v[j] * (2 - scale * v[j]) * inverse_r[j];
    focusing[j] = 2 * gradient[j] * gradient[j] * inverse_r[j];
  }
  NcLineFocus(line);
  NcForPoints (j, line) W[j] = H[j] * (1 - q[j] * q[j]);
  NcLineMean(line, W, h);
  NcForPoints (j, line) {
    const double small = scale * v[j], slope = gradient[j] * inverse_r[j];
    const double dH = H[j] * focusing[j], dq = 2 * (1 - small) * slope - q[j] * inverse_r[j];
    const double dW = dH * (1 - q[j] * q[j]) - 2 * H[j] * q[j] * dq;

    rate[j] = inverse_r[j] * ((W[j] - h[j]) * (Phi[j] - 2 * slope) + 0.5 * gradient[j] * dW +
                              slope * (h[j] - H[j] + H[j] * small * (3 - 1.5 * small)) - 0.5 * dH * q[j] * (1 - small));
  }
}

NC_INLINE void Equations(const NcModel *model, NcLine *line)
{
  EquationsWith(1, model->vacuum, line);
}

NC_INLINE void EquationsWithoutScale(const NcModel *model, NcLine *line)
{
  EquationsWith(0, model->vacuum, line);
}

NC_VECTORISE(Sweep, Equations)
NC_VECTORISE(SweepWithoutScale, EquationsWithoutScale)

/* The shape is w less its vacuum. At the centre Phi is 0 / 0, and is continued from the next rays. */
static PetscErrorCode Initial(const NcModel *model, const NcData *data, PetscReal u[])
{
  const PetscReal factor = -model->vacuum * data->amplitude;
  PetscReal      *inner, weights[NC_MAX_SWEEP_ORDER + 1];

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(data->n, &inner));
  for (PetscInt j = 0; j < data->n; j++) inner[j] = data->shape[j] + NcDataSlope(data, data->shape, j);
  for (PetscInt j = 1; j < data->n; j++) {
    const PetscReal slope = NcDataSlope(data, inner, j), r_squared = PetscSqr(data->r[j]);

    if (data->order < NC_MAX_SWEEP_ORDER) u[2 * j + 1] = factor * slope / r_squared;
    else u[2 * j + 1] = factor * NcDataSteadyLaplacian(data, j, slope / r_squared);
  }
  PetscCall(PetscFree(inner));
  NcLagrangeWeightsAt((int)data->order, data->r + 1, 0, weights);
  u[1] = 0;
  for (PetscInt j = 1; j <= data->order; j++) u[1] += weights[j - 1] * u[2 * j + 1];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The Ricci scalar vanishes. This is the Ricci curvature along the centre's world line, 8 pi times the density. */
static PetscReal Curvature(const NcModel *model, const NcCone *cone)
{
  return PetscSqr(cone->field) / 3;
}

static NcLagrangian Lagrangian(const NcModel *model, PetscReal r_squared, PetscReal w)
{
  const PetscReal charge = 1 - w * w, B = charge / r_squared;

  return (NcLagrangian){.K = 2, .V = charge * B / 4, .dV_dphi = -w * B, .r_dV_dr = -charge * B / 2};
}

/* The integral of Phi from the edge inward is the v' that the incoming wave will have as it nears the centre. */
static PetscReal QuietRadius(const NcModel *model, PetscInt n, const PetscReal state[])
{
  const NcPoint *u    = (const NcPoint *)state;
  PetscReal      wave = 0;

  for (PetscInt j = n - 2; j >= 0; j--) {
    const PetscReal cell = u[j + 1].r - (j ? u[j].r : 0), outer = PetscAbsReal(wave);

    wave += 0.5 * (u[j].Phi + u[j + 1].Phi) * cell;
    if (!(PetscAbsReal(wave) < QUIET_WAVE)) return u[j + 1].r - cell * (QUIET_WAVE - outer) / (PetscAbsReal(wave) - outer);
  }
  return 0;
}

/* A cone within the soliton's core is too narrow to show it, but for a central field that is strong and steady. */
static PetscBool Lingers(const NcModel *model, const NcCone *wide, const NcCone *last)
{
  return (PetscBool)(PetscAbsReal(last->field) > SOLITON_CORE && PetscAbsReal(last->slope) < 2 * PetscAbsReal(last->field));
}

/* The radiation is w - 1, which is minus the integral of r Phi. */
static void Radiation(const NcModel *model, const NcLine *line, NcCone *cone)
{
  const double   *r = line->r, *q = NcLineColumn(line, MAGNETIC), *gradient = NcLineColumn(line, GRADIENT);
  double         *density = NcLineColumn(line, WORK), *v = NcLineColumn(line, PROFILE);
  const ptrdiff_t edge = line->n - 1;

  cone->outer_field = -model->vacuum * (v[edge] + r[edge] * gradient[edge]);
  NcForPoints (j, line) density[j] = gradient[j] * gradient[j] * line->h[j] / line->H[j] + 0.5 * q[j] * q[j];
  cone->outer_mass = NcLineBondiMass(line, density, v);
}

PetscErrorCode NcModelCreate_YangMills(NcModel *model)
{
  static const NcLabel fields[]  = {{"r", "length", "the areal radius"}, {"Phi", "1/length^2", "(r v)'' / r, with v = 1 - w"}};
  static const NcLabel derived[] = {{"w", "1", "the Yang-Mills potential"}};

  PetscFunctionBegin;
  model->nfields               = 2;
  model->fields                = fields;
  model->nderived              = 1;
  model->derived               = derived;
  model->nwork                 = COLUMNS - 1;
  model->gap                   = 0.5;
  model->initial               = Initial;
  model->sweep                 = Sweep;
  model->curvature             = Curvature;
  model->lagrangian            = Lagrangian;
  model->quietradius           = QuietRadius;
  model->lingers               = Lingers;
  model->mass_grows_outward    = PETSC_TRUE;
  model->compactness.collapse  = 0.9; /* the soliton has 0.76, and pulses that pass 0.82 may still disperse */
  model->compactness.horizon   = 0.98;
  model->compactness.formed    = 0.98;
  model->compactness.dispersal = 0.45; /* the echoes peak near 0.7 */
  model->echo_cells            = 512;
  model->echo_reach            = 1.5; /* short echoes are strongly redshifted, and accumulate far outside the pulse */

  model->echo_sign       = -1;
  model->echo_sweep      = SweepWithoutScale;
  model->field_dimension = 1;
  model->vacuum          = 1;
  model->mirrored        = PETSC_TRUE;
  model->radiation       = Radiation;
  model->luminosity      = 2;
  PetscFunctionReturn(PETSC_SUCCESS);
}
