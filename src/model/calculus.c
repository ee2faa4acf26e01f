/* Derivatives and integrals that models need beside those of a sweep. */
#include <nullcone/model.h>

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

/*@
  NcDataSlope - r df/dr on a ray of the initial cone.

  f - any values on them

  Differences over cells of the grid serve every profile alike, and keep the rounding of a dense table out of the result.
@*/
PetscReal NcDataSlope(const NcData *data, const PetscReal f[], PetscInt j)
{
  return data->cells[j] * NcChangePerCell((int)data->order, data->n, f, j);
}
