/*
  A real scalar field phi with a potential V. The state is Phi = d(r phi)/dr.

    along a cone:    d(r phi) = Phi dr,    d ln H = (Phi - phi)^2 dr / r,    d(r h) = W dr,    W = H (1 - 2 r^2 V)
    cone to cone:    dr/dtau = -h / 2,     dPhi/dtau = (W - h)(Phi - phi) / (2 r) - r H V'(phi) / 2

  Without a potential this is the model of arXiv:1509.01572.
*/
#include "model/scalar.h"

enum {
  FIELD,
  GRADIENT,
  WEIGHT,
  POTENTIAL,
  COLUMNS
};

NC_INLINE void Equations(const NcModel *model, NcLine *line)
{
  const NcPolynomial p = NcPolynomialOf(model);
  const double      *r = line->r, *inverse_r = line->inverse_r, *Phi = NcLineField(line, 1);
  double            *phi = NcLineColumn(line, FIELD), *gradient = NcLineColumn(line, GRADIENT), *W = NcLineColumn(line, WEIGHT);
  double            *focusing = line->focusing, *H = line->H, *h = line->h, *rate = NcLineRate(line, 1), *V = NcLineColumn(line, POTENTIAL);

  NcLineMean(line, Phi, phi);
  NcForPoints (j, line) {
    gradient[j] = (Phi[j] - phi[j]) * inverse_r[j];
    focusing[j] = (Phi[j] - phi[j]) * gradient[j];
  }
  NcLineFocus(line);
  if (!NcScalarHasPotential(model)) {
    NcLineMean(line, H, h);
    NcForPoints (j, line) rate[j] = 0.5 * (H[j] - h[j]) * gradient[j];
    return;
  }
  const bool formula = model->settings.potential;

  if (formula) NcPotentialOnLine(&model->settings, line->n, phi, V, rate);
  NcForPoints (j, line) {
    V[j]    = NcPolynomialValue(p, phi[j] * phi[j]) + (formula ? V[j] : 0);
    rate[j] = phi[j] * NcPolynomialForce(p, phi[j] * phi[j]) + (formula ? rate[j] : 0);
    W[j]    = H[j] * (1 - 2 * r[j] * r[j] * V[j]);
  }
  NcLineMean(line, W, h);
  NcForPoints (j, line) rate[j] = 0.5 * (W[j] - h[j]) * gradient[j] - 0.5 * r[j] * H[j] * rate[j];
}

NC_VECTORISE(Sweep, Equations)

static bool Fused(const NcKernel *kernel, const NcBlock *block)
{
  return kernel->advance(block);
}

PetscErrorCode NcModelCreate_Scalar(NcModel *model)
{
  static const NcLabel fields[]  = {{"r", "length", "the areal radius"}, {"Phi", "1", "d(r phi)/dr"}};
  static const NcLabel derived[] = {{"phi", "1", "the scalar field"}};

  PetscFunctionBegin;
  model->nfields  = 2;
  model->fields   = fields;
  model->nderived = 1;
  model->derived  = derived;
  model->nwork    = COLUMNS - 1;
  model->sweep    = Sweep;
  NcModelCompleteScalar(model);
  if (NcScalarHasPotential(model)) PetscFunctionReturn(PETSC_SUCCESS);
  model->transpose = NcScalarTranspose;
  model->fused     = Fused;
  PetscFunctionReturn(PETSC_SUCCESS);
}
