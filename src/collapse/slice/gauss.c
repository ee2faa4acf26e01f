#include <petscdt.h>
#include <nullcone/kernel.h>
#include "collapse/slice/gauss.h"

NcGaussRule NcGauss; /* constant once it is set up */

/* Of the integral from 0 to `end`. */
static void FillIntegral(double end, NcNodal weights)
{
  NcNodal value;

  memset(weights, 0, sizeof(NcNodal));
  for (int q = 0; q < NC_GAUSS; q++) {
    NcLagrangeWeightsAt(NC_GAUSS, NcGauss.nodes, end * NcGauss.nodes[q], value);
    for (int j = 0; j < NC_GAUSS; j++) weights[j] += end * NcGauss.whole[q] * value[j];
  }
}

static void FillSlope(int i, NcNodal weights)
{
  const double *nodes = NcGauss.nodes;

  weights[i] = 0;
  for (int j = 0; j < NC_GAUSS; j++) {
    if (j == i) continue;
    weights[j] = 1 / (nodes[j] - nodes[i]);
    for (int k = 0; k < NC_GAUSS; k++) weights[j] *= k == i || k == j ? 1 : (nodes[i] - nodes[k]) / (nodes[j] - nodes[k]);
    weights[i] -= weights[j];
  }
}

/* Newton's method takes PETSc's nodes to the last bit, which the tails need. */
static PetscErrorCode PlaceNode(int i, PetscReal x)
{
  const PetscInt degrees[] = {NC_GAUSS - 2, NC_GAUSS - 1, NC_GAUSS};
  PetscReal      legendre[3], slopes[3];

  PetscFunctionBegin;
  for (int step = 0; step < 3; step++) {
    if (step) x -= legendre[2] / slopes[2];
    PetscCall(PetscDTLegendreEval(1, &x, 3, degrees, legendre, slopes, NULL));
  }
  NcGauss.nodes[i] = (1 + x) / 2;
  NcGauss.whole[i] = 1 / ((1 - x * x) * PetscSqr(slopes[2]));
  for (int k = 0; k < 2; k++) NcGauss.tail[k][i] = (double)(2 * degrees[k] + 1) * NcGauss.whole[i] * legendre[k];
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcGaussSetUp(void)
{
  PetscReal nodes[NC_GAUSS], weights[NC_GAUSS];

  PetscFunctionBegin;
  if (NcGauss.whole[0] > 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscDTGaussQuadrature(NC_GAUSS, -1, 1, nodes, weights));
  for (int i = 0; i < NC_GAUSS; i++) PetscCall(PlaceNode(i, nodes[i]));
  for (int i = 0; i < NC_GAUSS; i++) {
    FillIntegral(NcGauss.nodes[i], NcGauss.integral[i]);
    for (int j = 0; j < NC_GAUSS; j++) NcGauss.transposed[j][i] = NcGauss.integral[i][j];
    FillSlope(i, NcGauss.slope[i]);
    for (int half = 0; half < 2; half++)
      NcLagrangeWeightsAt(NC_GAUSS, NcGauss.nodes, (half + NcGauss.nodes[i]) / 2, NcGauss.halves[half][i]);
  }
  for (int end = 0; end < 2; end++) NcLagrangeWeightsAt(NC_GAUSS, NcGauss.nodes, end, NcGauss.ends[end]);
  PetscFunctionReturn(PETSC_SUCCESS);
}
