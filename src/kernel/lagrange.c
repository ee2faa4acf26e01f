/* Lagrange interpolation on evenly spaced points. */
#include "kernel/sweep.h"

/*@
  NcLagrangeWeights - The weights of the points 0, 1, ..., order in the value at x.
@*/
void NcLagrangeWeights(int order, double x, double weights[])
{
  for (int i = 0; i <= order; i++) {
    double numerator = 1, denominator = 1;

    for (int k = 0; k <= order; k++) {
      if (k == i) continue;
      numerator *= x - k;
      denominator *= i - k;
    }
    weights[i] = numerator / denominator;
  }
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
