#include "kernel/sweep.h"

/*@
  NcLagrangeWeightsAt - The weights of some nodes in the value of the polynomial through them.

  n, nodes - the nodes, all different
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
  NcLagrangeWeights - The same for the nodes 0, 1, ..., order.

  order - at most NC_MAX_INTERPOLATION_ORDER
@*/
void NcLagrangeWeights(int order, double x, double weights[])
{
  static const double nodes[NC_MAX_INTERPOLATION_ORDER + 1] = {0, 1, 2, 3, 4, 5, 6, 7};

  NcLagrangeWeightsAt(order + 1, nodes, x, weights);
}

/*@
  NcInterpolateFields - What a kernel's interpolate() does, for any number of fields.

  order, ratio - of the polynomials, and the fine cells in a coarse one
  n, nfields   - the coarse points, more than the order, and the values of each
  fine         - the (n - 1) ratio + 1 points that the result is added to
@*/
void NcInterpolateFields(int order, int ratio, ptrdiff_t n, int nfields, const double coarse[], double fine[])
{
  for (int k = 0; k < ratio; k++) {
    double    weights[NC_MAX_INTERPOLATION_ORDER + 1] = {0};
    ptrdiff_t offset                                  = -1; /* of the cell in its stencil, for which the weights hold */

    for (ptrdiff_t i = 0; i < (k ? n - 1 : n); i++) {
      const ptrdiff_t first = StencilStart(order, n, i);

      if (offset != i - first) {
        offset = i - first;
        NcLagrangeWeights(order, (double)offset + (double)k / ratio, weights);
      }
      for (int f = 0; f < nfields; f++) {
        double sum = 0;

        for (int m = 0; m <= order; m++) sum += weights[m] * coarse[(first + m) * nfields + f];
        fine[(i * ratio + k) * nfields + f] += sum;
      }
    }
  }
}
