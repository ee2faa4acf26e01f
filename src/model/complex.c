/*
  A complex scalar field with the charge e and a potential V(|phi|). The state is Phi = d(r phi)/dr, as for the real field.

  D = d + i e A. The gauge has no A along a cone, and its component a across the cones is 0 at the centre. With V' = phi V'(|phi|) / |phi|:

    along a cone:    dQ = e r Im(phi* Phi) dr,    da = H Q dr / r^2,    d(r h) = W dr,    W = H (1 - 2 r^2 V - Q^2 / r^2)
    cone to cone:    dPhi/dtau = (W - h)(Phi - phi) / (2 r) - i e a Phi - i e H Q phi / (2 r) - r H V' / 2
*/
#include <float.h>
#include "model/scalar.h"

enum {
  REAL,
  IMAGINARY,
  CHARGE,
  DERIVED,
  GAUGE = DERIVED,
  WEIGHT,
  POTENTIAL,
  FORCE, /* V' / phi */
  COLUMNS
};

NC_INLINE void FillPotential(const NcModel *model, const NcLine *line)
{
  const NcPolynomial p       = NcPolynomialOf(model);
  const bool         formula = model->settings.potential;
  const double      *x = NcLineColumn(line, REAL), *y = NcLineColumn(line, IMAGINARY);
  double            *size = NcLineColumn(line, WEIGHT), *V = NcLineColumn(line, POTENTIAL), *force = NcLineColumn(line, FORCE);

  if (formula) {
    NcForPoints (j, line) size[j] = sqrt(x[j] * x[j] + y[j] * y[j]);
    NcPotentialOnLine(&model->settings, line->n, size, V, force);
    NcForPoints (j, line) force[j] /= size[j] + DBL_MIN;
  }
  NcForPoints (j, line) {
    V[j]     = NcPolynomialValue(p, x[j] * x[j] + y[j] * y[j]) + (formula ? V[j] : 0);
    force[j] = NcPolynomialForce(p, x[j] * x[j] + y[j] * y[j]) + (formula ? force[j] : 0);
  }
}

NC_INLINE void Equations(const NcModel *model, NcLine *line)
{
  const double  e = model->charge;
  const double *r = line->r, *inverse_r = line->inverse_r, *X = NcLineField(line, 1), *Y = NcLineField(line, 2);
  const double *V = NcLineColumn(line, POTENTIAL), *force = NcLineColumn(line, FORCE);
  double       *x = NcLineColumn(line, REAL), *y = NcLineColumn(line, IMAGINARY), *Q = NcLineColumn(line, CHARGE);
  double       *a = NcLineColumn(line, GAUGE), *W = NcLineColumn(line, WEIGHT);
  double       *focusing = line->focusing, *H = line->H, *h = line->h, *X_rate = NcLineRate(line, 1), *Y_rate = NcLineRate(line, 2);

  NcLineMean(line, X, x);
  NcLineMean(line, Y, y);
  FillPotential(model, line);
  NcForPoints (j, line) {
    focusing[j] = (PetscSqr(X[j] - x[j]) + PetscSqr(Y[j] - y[j])) * inverse_r[j];
    W[j]        = e * r[j] * (x[j] * Y[j] - y[j] * X[j]);
  }
  NcLineFocus(line);
  NcLineIntegrate(line, W, Q);
  NcForPoints (j, line) W[j] = H[j] * Q[j] * PetscSqr(inverse_r[j]);
  NcLineIntegrate(line, W, a);
  NcForPoints (j, line) W[j] = H[j] * (1 - 2 * r[j] * r[j] * V[j] - PetscSqr(Q[j] * inverse_r[j]));
  NcLineMean(line, W, h);
  NcForPoints (j, line) {
    const double drive = 0.5 * (W[j] - h[j]) * inverse_r[j], turn = 0.5 * H[j] * Q[j] * inverse_r[j], pull = 0.5 * r[j] * H[j] * force[j];

    X_rate[j] = drive * (X[j] - x[j]) + e * (a[j] * Y[j] + turn * y[j]) - pull * x[j];
    Y_rate[j] = drive * (Y[j] - y[j]) - e * (a[j] * X[j] + turn * x[j]) - pull * y[j];
  }
}

NC_VECTORISE(Sweep, Equations)

/* One component of r D phi on the outer ray, from d(r D phi) = (h (Phi - phi) / r + i e H Q phi / r - r H V') dr / 2. */
static double OuterRate(const NcModel *model, const NcLine *line, int part)
{
  const double *Phi = NcLineField(line, 1 + part), *phi = NcLineColumn(line, part), *other = NcLineColumn(line, 1 - part);
  const double *Q = NcLineColumn(line, CHARGE), *force = NcLineColumn(line, FORCE), e = part ? model->charge : -model->charge;
  double       *source = NcLineColumn(line, WEIGHT), *rate = NcLineColumn(line, GAUGE);

  NcForPoints (j, line)
    source[j] = 0.5 * ((line->h[j] * (Phi[j] - phi[j]) + e * line->H[j] * Q[j] * other[j]) * line->inverse_r[j] -
                       line->r[j] * line->H[j] * force[j] * phi[j]);
  source[0] = 2 * source[1] - source[2]; /* it is 0 / 0 there, and the trapezoid rule reads it */
  if (model->at_infinity) return NcLineIntegrateToInfinity(line, source, rate);
  NcLineIntegrate(line, source, rate);
  return rate[line->n - 1];
}

/* dM/dtau = -|r D phi|^2 / H + r^2 V dr/dtau + Q (dQ/dtau) / r, where dQ/dtau = -e r^2 Im(phi* D phi) and V is less Lambda / 2. */
static PetscReal Flow(const NcModel *model, const NcLine *line)
{
  const ptrdiff_t edge    = line->n - 1;
  const double    rate[]  = {OuterRate(model, line, REAL), OuterRate(model, line, IMAGINARY)};
  const double    current = NcLineColumn(line, REAL)[edge] * rate[IMAGINARY] - NcLineColumn(line, IMAGINARY)[edge] * rate[REAL];
  const double    V       = NcLineColumn(line, POTENTIAL)[edge] - 0.5 * model->lambda;
  const double    work    = 0.5 * PetscSqr(line->r[edge]) * V * line->h[edge] + model->charge * NcLineColumn(line, CHARGE)[edge] * current;

  return -((PetscSqr(rate[REAL]) + PetscSqr(rate[IMAGINARY])) / line->H[edge] + (model->at_infinity ? 0 : work)) / line->central_H;
}

PetscErrorCode NcModelCreate_Complex(NcModel *model)
{
  static const NcLabel fields[] = {
    {"r", "length", "the areal radius"}, {"Phi_real", "1", "d(r phi)/dr"}, {"Phi_imaginary", "1", "d(r phi)/dr"}};
  static const NcLabel derived[] = {{"phi_real", "1", "in the gauge with no A along a cone or at the centre"},
                                    {"phi_imaginary", "1", "in the gauge with no A along a cone or at the centre"},
                                    {"charge", "length", "within the sphere"}};
  static const NcLabel size      = {"phi", "1", "the size of the complex field"};

  PetscFunctionBegin;
  model->nfields       = 3;
  model->fields        = fields;
  model->nderived      = DERIVED;
  model->derived       = derived;
  model->nwork         = COLUMNS - DERIVED;
  model->nfunctions    = 2;
  model->ncomponents   = 2;
  model->size          = &size;
  model->charge        = model->settings.parameters[NC_CHARGE];
  model->charge_column = CHARGE;
  model->sweep         = Sweep;
  model->flow          = Flow;
  NcModelCompleteScalar(model);
  PetscFunctionReturn(PETSC_SUCCESS);
}
