/*
  NcRays - rays that are not evenly spaced.

  The equations do not care how rays and cones are labelled. So the grid stays even, in a label that runs from 0 to L, and
  rho and tau are a smooth function of that label: a B-spline, whose degree is above the order of any sweep. Its control
  points are reflected in both ends, which keeps the ends in place.
*/
#include "collapse/collapseimpl.h"

enum {
  DEGREE = 11
};

struct _n_NcRays {
  PetscInt   pieces;
  PetscReal *points;
  PetscReal  last_label; /* the last point, but for rays to infinity */
};

/*@
  NcRaysCreate - Creates rays that lie as densely as some points.

  pieces - at least 8
  points - pieces + 1 values of rho, which ascend from 0 to L; they are copied
@*/
PetscErrorCode NcRaysCreate(PetscInt pieces, const PetscReal points[], NcRays *rays)
{
  PetscFunctionBegin;
  PetscCheck(pieces >= 8 && points[0] == 0, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE, "Rays need 8 pieces or more, from rho = 0");
  PetscCall(PetscNew(rays));
  (*rays)->pieces     = pieces;
  (*rays)->last_label = points[pieces];
  PetscCall(PetscMalloc1(pieces + 1, &(*rays)->points));
  PetscCall(PetscArraycpy((*rays)->points, points, pieces + 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcRaysDestroy - Frees rays.
@*/
PetscErrorCode NcRaysDestroy(NcRays *rays)
{
  PetscFunctionBegin;
  if (*rays) PetscCall(PetscFree((*rays)->points));
  PetscCall(PetscFree(*rays));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void NcRaysSetLastLabel(NcRays rays, PetscReal label)
{
  rays->last_label = label;
}

PetscBool NcRaysReachInfinity(NcRays rays)
{
  return (PetscBool)(rays && rays->last_label < rays->points[rays->pieces]);
}

static PetscReal Point(NcRays rays, PetscInt k)
{
  const PetscInt last = rays->pieces;

  if (k < 0) return -rays->points[-k];
  return k > last ? 2 * rays->points[last] - rays->points[2 * last - k] : rays->points[k];
}

/* De Boor's algorithm, on distances from the nearest point so that closely gathered rays keep their digits. */
static PetscReal Evaluate(NcRays rays, PetscReal label, PetscReal *slope)
{
  const PetscReal length = rays->last_label, x = label / length * (PetscReal)rays->pieces;
  const PetscInt  piece = PetscClipInterval((PetscInt)x, 0, rays->pieces - 1);
  const PetscReal t     = x - (PetscReal)piece;
  PetscReal       d[DEGREE + 1];

  for (int i = 0; i <= DEGREE; i++) d[i] = Point(rays, piece - DEGREE / 2 + i) - rays->points[piece];
  for (int level = 1; level <= DEGREE; level++) {
    const PetscReal share = 1. / (DEGREE + 1 - level);

    *slope = DEGREE * (d[DEGREE] - d[DEGREE - 1]) * (PetscReal)rays->pieces / length;
    for (int i = DEGREE; i >= level; i--) d[i] = d[i - 1] + (t + DEGREE - i) * share * (d[i] - d[i - 1]);
  }
  return label == 0 ? 0 : label == length ? rays->points[rays->pieces] : rays->points[piece] + d[DEGREE];
}

/*@
  NcRaysRho - The rho of a ray, which is also the tau of the cone that has its centre there.

  rays  - or NULL for even ones, whose label is rho
  label - from 0 to L
@*/
PetscReal NcRaysRho(NcRays rays, PetscReal label)
{
  PetscReal slope;

  return rays ? Evaluate(rays, label, &slope) : label;
}

/*@
  NcRaysSlope - The derivative of NcRaysRho().
@*/
PetscReal NcRaysSlope(NcRays rays, PetscReal label)
{
  PetscReal slope = 1;

  if (rays) (void)Evaluate(rays, label, &slope);
  return slope;
}

/*@
  NcRaysLabel - The inverse of NcRaysRho().

  rays - or NULL for even ones
  rho  - past the last ray it counts as its own label
@*/
PetscReal NcRaysLabel(NcRays rays, PetscReal rho)
{
  PetscReal low = 0, high = rays ? rays->last_label : 0;

  if (!rays || rho <= 0 || rho >= rays->points[rays->pieces]) return rho;
  for (int halving = 0; halving < 60; halving++) {
    const PetscReal middle = 0.5 * (low + high);

    if (NcRaysRho(rays, middle) < rho) low = middle;
    else high = middle;
  }
  return high;
}
