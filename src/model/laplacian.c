/*
  The Laplacian (r f)'' / r of data that are given as 1 + f, with f = r^2 g.

  Their rounding is that of 1, and a second difference divides it by the square of the cell. On close rays that noise would pass
  for detail, and draw yet more rays. So the stencil is widened for as long as the result moves by no more than rounding explains.
*/
#include "model/models.h"
#include "sys/array.h"

#define ROUNDINGS 4  /* in one value of the data */
#define NESTED    30 /* by which two one-sided first differences are noisier than one second difference, at most */

enum {
  NODES = NC_MAX_SWEEP_ORDER + 1
};

/* 6 g + 6 r g' + r^2 g'' of the polynomial through the values g, which become its divided differences. */
static PetscReal OfPolynomial(const PetscReal nodes[], PetscReal g[], PetscReal r)
{
  PetscReal value = 0, slope = 0, curvature = 0;

  NcDivideDifferences(NODES, nodes, g);
  for (int i = NODES - 1; i >= 0; i--) {
    curvature = curvature * (r - nodes[i]) + 2 * slope;
    slope     = slope * (r - nodes[i]) + value;
    value     = value * (r - nodes[i]) + g[i];
  }
  return 6 * (value + r * slope) + r * r * curvature;
}

/* From rays that are about a step apart; NaN if there are too few. `noise` is what rounding of alternating sign would add. */
static PetscReal OnStencil(const NcData *data, PetscReal r, PetscReal step, PetscReal *noise)
{
  const PetscReal first = PetscMin(PetscMax(r - 0.5 * (NODES - 1) * step, step), data->r[data->n - 1] - (NODES - 1) * step);
  PetscReal       nodes[NODES], g[NODES], rounding[NODES];
  PetscInt        ray = 0;

  for (int i = 0; i < NODES; i++) {
    const PetscInt before = NcFindInterval(data->n, data->r, first + i * step);
    const PetscInt nearer = before + (2 * (first + i * step) > data->r[before] + data->r[before + 1]);

    ray = PetscMax(ray + 1, PetscMin(nearer, data->n - NODES + i));
    if (first < step || ray >= data->n) return NAN;
    nodes[i]    = data->r[ray];
    g[i]        = data->shape[ray] / PetscSqr(nodes[i]);
    rounding[i] = (i % 2 ? ROUNDINGS : -ROUNDINGS) * PETSC_MACHINE_EPSILON * (1 + PetscAbsReal(data->shape[ray])) / PetscSqr(nodes[i]);
  }
  *noise = PetscAbsReal(OfPolynomial(nodes, rounding, r));
  return OfPolynomial(nodes, g, r);
}

/* Takes the noise out of the Laplacian of the shape that differences over single cells have given on ray j, which is not the centre. */
PetscReal NcDataSteadyLaplacian(const NcData *data, PetscInt j, PetscReal laplacian)
{
  /* With powers of 2, neighbours share their stencils, and so an extrapolation to the centre magnifies no differences between them. */
  PetscReal step = exp2(ceil(log2(data->r[j] - data->r[j - 1]))), noise = 0;
  PetscReal widest = laplacian, wider = OnStencil(data, data->r[j], step, &noise), bound = NESTED * noise;

  while (PetscAbsReal(wider - widest) <= bound) {
    laplacian = widest; /* the widest may be off by the whole bound, which the true noise is far below */
    widest    = wider;
    bound     = noise;
    step *= 2;
    wider = OnStencil(data, data->r[j], step, &noise);
  }
  return laplacian;
}
