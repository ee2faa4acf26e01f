/* Polynomials by their values on Gauss's nodes, between 0 and 1. No node lies on an end, so none lies on the centre. */
#pragma once

#include <nullcone/sys.h>

enum {
  NC_GAUSS = 16 /* nodes */
};

typedef double NcNodal[NC_GAUSS];

/* All but the first are weights of the values. */
typedef struct {
  NcNodal nodes;
  NcNodal whole;                /* the integral from 0 to 1 */
  NcNodal integral[NC_GAUSS];   /* from 0 to each node */
  NcNodal transposed[NC_GAUSS]; /* of that matrix */
  NcNodal slope[NC_GAUSS];
  NcNodal halves[2][NC_GAUSS]; /* the values on the nodes of either half */
  NcNodal ends[2];
  NcNodal tail[2]; /* the two highest Legendre coefficients */
} NcGaussRule;

PETSC_INTERN NcGaussRule    NcGauss;
PETSC_INTERN PetscErrorCode NcGaussSetUp(void);

static inline double NcGaussDot(const NcNodal weights, const NcNodal values)
{
  double sum = 0;

  for (int i = 0; i < NC_GAUSS; i++) sum += weights[i] * values[i];
  return sum;
}

static inline void NcGaussHalve(int half, const NcNodal values, NcNodal halved)
{
  for (int i = 0; i < NC_GAUSS; i++) halved[i] = NcGaussDot(NcGauss.halves[half][i], values);
}

/* Somewhat more than the polynomial misses a smooth function by. */
static inline double NcGaussTail(const NcNodal values)
{
  return fabs(NcGaussDot(NcGauss.tail[0], values)) + fabs(NcGaussDot(NcGauss.tail[1], values));
}

/* Unlike fmax(), it keeps a NaN. */
static inline double NcWorse(double error, double other)
{
  return other > error || isnan(other) ? other : error;
}
