/* Derivatives and integrals that models need beside those of a sweep. */
#include "model/models.h"

#define STEEP 0.25 /* e-foldings of H in a cell */

/*@
  NcLineIntegrateToInfinity - The integral of g dr from the centre on, for a g that falls as 1 / r^2 or faster beyond the edge.

  line - one that goes far out
  work - a column other than g
@*/
PetscReal NcLineIntegrateToInfinity(const NcLine *line, const double g[], double work[])
{
  const ptrdiff_t edge = line->n - 1;

  NcLineIntegrate(line, g, work);
  return work[edge] + line->r[edge] * g[edge];
}

/*
  The Bondi mass from dm/dr. Where H grows too steeply for the rays, h / H is wrong in that. So the integral begins outside all such
  places, from m = r (1 - h / H) / 2, which would lose digits further out.
*/
PetscReal NcLineBondiMass(const NcLine *line, const double density[], double work[])
{
  const PetscReal whole = NcLineIntegrateToInfinity(line, density, work);
  ptrdiff_t       j     = line->n - 1 - NC_MAX_SWEEP_ORDER;

  while (j > 0 && !(line->focusing[j] * (line->r[j] - line->r[j - 1]) > STEEP)) j--;
  if (j <= 0) return whole;
  j += NC_MAX_SWEEP_ORDER;
  return 0.5 * line->r[j] * (1 - line->h[j] / line->H[j]) + (whole - work[j]);
}

/*@
  NcDataSlope - r df/dr on a ray of the initial cone.

  f - any values on them

  Differences over cells of the grid serve every profile alike, and keep the rounding of a dense table out of the result.
@*/
PetscReal NcDataSlope(const NcData *data, const PetscReal f[], PetscInt j)
{
  return data->cells[j] * NcChangePerCell((int)data->order, data->n, f, j);
}
