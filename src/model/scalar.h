/* What the real and the complex scalar field share. Their potential is mu^2 phi^2 / 2 + g phi^4 / 4 + Lambda / 2, plus any formula. */
#pragma once

#include "model/models.h"
#include "model/potential.h"

enum {
  NC_MU,
  NC_QUARTIC,
  NC_LAMBDA,
  NC_CHARGE /* of the complex field alone */
};

typedef struct {
  double mass_squared, quartic, constant;
} NcPolynomial;

NC_INLINE NcPolynomial NcPolynomialOf(const NcModel *model)
{
  const PetscReal *parameters = model->settings.parameters;

  return (NcPolynomial){PetscSqr(parameters[NC_MU]), parameters[NC_QUARTIC], 0.5 * parameters[NC_LAMBDA]};
}

NC_INLINE bool NcScalarHasPotential(const NcModel *model)
{
  const NcPolynomial p = NcPolynomialOf(model);

  return p.mass_squared != 0 || p.quartic != 0 || p.constant != 0 || model->settings.potential;
}

NC_INLINE double NcPolynomialValue(NcPolynomial p, double phi_squared)
{
  return phi_squared * (0.5 * p.mass_squared + 0.25 * p.quartic * phi_squared) + p.constant;
}

/* dV/dphi over phi */
NC_INLINE double NcPolynomialForce(NcPolynomial p, double phi_squared)
{
  return p.mass_squared + p.quartic * phi_squared;
}

/* After its derived quantities each has two columns of work space, and then V. */
PETSC_INTERN void NcModelCompleteScalar(NcModel *);
