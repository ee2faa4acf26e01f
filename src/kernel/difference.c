/* Derivatives of values on evenly spaced points. */
#include "kernel/stencil.h"
#include "kernel/sweep.h"

static double FourthOrder(ptrdiff_t first, const double f[], ptrdiff_t j)
{
  static const double weights[5][5] = {
    {-25, 48, -36, 16, -3}, {-3, -10, 18, -6, 1}, {1, -8, 0, 8, -1}, {-1, 6, -18, 10, 3}, {3, -16, 36, -48, 25}};
  double sum = 0;

  for (int i = 0; i < 5; i++) sum += weights[j - first][i] * (f[first + i] - f[j]);
  return sum / 12;
}

/*@
  NcChangePerCell - The derivative at one point, by differences that are centred where there is room.

  order - 2, 4, 6 or 8
  n, f  - the values, more than the order
@*/
double NcChangePerCell(int order, ptrdiff_t n, const double f[], ptrdiff_t j)
{
  const ptrdiff_t first = StencilStart(order, n, j);
  double          sum   = 0;

  if (order == 4) return FourthOrder(first, f, j);
  if (first != j - order / 2) {
    const Polynomial p = PolynomialThrough(order, f + first);

    return PolynomialAt(&p, (double)(j - first)).slope;
  }
  for (int k = 0; k < order / 2; k++) sum += DIFFERENCE_WEIGHTS[order / 2 - 1][k] * (f[j + 1 + k] - f[j - 1 - k]);
  return sum;
}
