/* Lagrange interpolation. */
#include "kernel/sweep.h"

/*@
  NcLagrangeWeightsAt - The weights of n distinct nodes in the value at x.
@*/
void NcLagrangeWeightsAt(int n, const double nodes[], double x, double weights[])
{
  for (int i = 0; i < n; i++) {
    double numerator = 1, denominator = 1;

    for (int k = 0; k < n; k++) {
      if (k == i) continue;
      numerator *= x - nodes[k];
      denominator *= nodes[i] - nodes[k];
    }
    weights[i] = numerator / denominator;
  }
}

/*@
  NcLagrangeWeights - The same for the nodes 0, 1, ..., order, up to NC_MAX_INTERPOLATION_ORDER.
@*/
void NcLagrangeWeights(int order, double x, double weights[])
{
  static const double nodes[NC_MAX_INTERPOLATION_ORDER + 1] = {0, 1, 2, 3, 4, 5, 6, 7};

  NcLagrangeWeightsAt(order + 1, nodes, x, weights);
}

void NcInterpolateScalar(int order, int ratio, ptrdiff_t n, const NcPoint coarse[], NcPoint fine[])
{
  for (int k = 0; k < ratio; k++) {
    double    weights[NC_MAX_INTERPOLATION_ORDER + 1] = {0};
    ptrdiff_t offset                                  = -1; /* of the cell in its stencil, for which the weights hold */

    for (ptrdiff_t i = 0; i < (k ? n - 1 : n); i++) {
      const ptrdiff_t first = StencilStart(order, n, i);
      NcPoint         sum   = {0, 0};

      if (offset != i - first) {
        offset = i - first;
        NcLagrangeWeights(order, (double)offset + (double)k / ratio, weights);
      }
      for (int m = 0; m <= order; m++) {
        sum.r += weights[m] * coarse[first + m].r;
        sum.Phi += weights[m] * coarse[first + m].Phi;
      }
      fine[i * ratio + k].r += sum.r;
      fine[i * ratio + k].Phi += sum.Phi;
    }
  }
}
