/* NcInterpolateFields() on vectors, whose lanes hold r and Phi of neighbouring fine points. */
#pragma once

#include <string.h>
#include "kernel/lanes.h"

enum {
  STRIP   = 8, /* fine points of a cell that are filled together */
  VECTORS = 2 * STRIP / LANES
};

/* NcLagrangeWeights() at offset + k / ratio, for the STRIP values of k from `first` on. */
INLINE void StripWeights(int order, int ratio, ptrdiff_t offset, int first, Lanes weights[][VECTORS])
{
  for (int v = 0; v < VECTORS; v++) {
    Lanes k = Splat(first);

    for (int l = 0; l < LANES; l++) k[l] += (v * LANES + l) >> 1;

    const Lanes x     = (double)offset + k / (double)ratio;
    Lanes       inner = Splat(1), outer = Splat(1);
    double      denominator = 1;

    for (int m = 0; m <= order; inner *= x - (double)m, m++) weights[m][v] = inner;
    for (int m = 1; m <= order; m++) denominator *= m;
    for (int m = order; m >= 0; outer *= x - (double)m, m--) {
      weights[m][v] = weights[m][v] * outer / denominator;
      if (m) denominator = denominator * (m - 1 - order) / m;
    }
  }
}

INLINE void AddStrip(int order, Lanes weights[][VECTORS], const NcPoint stencil[], int count, NcPoint fine[])
{
  Lanes sum[VECTORS] = {{0}};

  for (int m = 0; m <= order; m++) {
#pragma GCC unroll 8
    for (int v = 0; v < VECTORS; v++) sum[v] = Fma(weights[m][v], Repeat(stencil[m]), sum[v]);
  }
#pragma GCC unroll 8
  for (int v = 0; v < VECTORS; v++) {
    const int k = v * LANES / 2;
    Lanes     values;

    if (k + LANES / 2 <= count) {
      memcpy(&values, &fine[k], sizeof(values));
      values += sum[v];
      memcpy(&fine[k], &values, sizeof(values));
    } else
      for (int l = 0; k + l / 2 < count; l += 2)
        fine[k + l / 2] = (NcPoint){fine[k + l / 2].r + sum[v][l], fine[k + l / 2].Phi + sum[v][l + 1]};
  }
}

FUNCTION void Interpolate(int order, int ratio, ptrdiff_t n, const NcPoint coarse[], NcPoint fine[])
{
  for (int k = 0; k < ratio; k += STRIP) {
    Lanes     weights[NC_MAX_INTERPOLATION_ORDER + 1][VECTORS];
    ptrdiff_t offset = -1; /* of the cell in its stencil, for which the weights hold */

    for (ptrdiff_t i = 0; i < n - 1; i++) {
      const ptrdiff_t first = StencilStart(order, n, i);

      if (offset != i - first) {
        offset = i - first;
        StripWeights(order, ratio, offset, k, weights);
      }
      AddStrip(order, weights, coarse + first, (int)Min(ratio - k, STRIP), fine + i * ratio + k);
    }
  }
  fine[(n - 1) * ratio].r += coarse[n - 1].r;
  fine[(n - 1) * ratio].Phi += coarse[n - 1].Phi;
}
