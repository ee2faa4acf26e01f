/* How well its rays resolve a cone, ray by ray. */
#include "collapse/rays/density.h"

#define NOISE 4096 /* roundings of r, in a difference of this order */

enum {
  REACH = 3 /* of the differences, to either side */
};

/*
  Returns the largest sixth power of the roughness on n live rays, and raises each ray's entry of `most` to `weight` times its own, unless
  that is NULL. A field counts against its distance from its innermost value, plus 1 or its range if it is weak. The
  spacing in r counts against itself, and shows where gravity focuses the rays. What the rounding of r explains is taken off.
*/
PetscReal NcConeRoughness(PetscInt nfields, PetscInt n, const PetscReal u[], NcScales scales, PetscReal weight, PetscReal most[])
{
  const PetscReal noise   = NOISE * PETSC_MACHINE_EPSILON * scales.radius;
  const PetscReal floor   = NcFieldFloor(scales);
  const PetscInt  last    = n - 2 - REACH;
  PetscReal       largest = 0;

  for (PetscInt j = REACH; j <= last; j++) {
    const PetscReal *ray = u + j * nfields, *next = ray + nfields;
    const PetscReal  span  = (ray[(REACH + 1) * nfields] - ray[-REACH * nfields]) / (2 * REACH + 1);
    PetscReal        rough = PetscAbsReal((NcSixthDifference(next, nfields) - NcSixthDifference(ray, nfields)) / span);

    for (PetscInt f = 1; f < nfields; f++)
      rough = PetscMax(rough, PetscAbsReal(NcSixthDifference(ray + f, nfields)) / (floor + PetscAbsReal(ray[f] - u[f])));
    rough -= noise / PetscAbsReal(span);
    if (!(rough < 64)) rough = 64; /* as rough as rays can show */
    largest = PetscMax(largest, rough);
    if (!most) continue;
    for (PetscInt i = j == REACH ? 0 : j; i <= (j == last ? n - 1 : j); i++) most[i] = PetscMax(most[i], weight * rough);
  }
  return largest;
}
