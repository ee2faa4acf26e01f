/* Where the sweep of equations.c leaves its quantities, for spheres.c to read. */
#pragma once

#include "collapse/crossing/crossing.h"
#include "model/models.h"

enum {
  ORDER = NC_MAX_SWEEP_ORDER
};

enum {
  METRIC,
  ENERGY, /* U */
  STRESS, /* r dU/dr */
  SQUARE, /* |w|^2 */
  R_DOT,
  MASS,
  CHARGE,
  GAUGE, /* a */
  SOURCE,
  INTEGRAL,
  /* Each of the rest has a second column, for an imaginary part. */
  FIELD,
  GRADIENT = FIELD + 2,    /* w */
  FORCE    = GRADIENT + 2, /* dU/dphi / k */
  PHI_DOT  = FORCE + 2,    /* times k */
  COLUMNS  = PHI_DOT + 2
};

/* A field of a state or of its rates, numbered as the points of the line are. */
#define OnLine(window, u, field) ((u) + NC_WINDOW_HEAD + (field) * (window)->rays + (window)->first - 1)

static inline PetscReal AtCentre(const NcLine *line, const PetscReal values[])
{
  static const double nodes[ORDER + 1] = {0, 1, 2, 3, 4, 5, 6, 7, 8};
  double              weights[ORDER + 1], sum = 0;

  NcLagrangeWeightsAt(ORDER + 1, nodes, -line->gap, weights);
  for (int i = 0; i <= ORDER; i++) sum += weights[i] * values[1 + i];
  return sum;
}
