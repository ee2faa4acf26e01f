/* The running sums of a line, on vectors whose lanes hold neighbouring points. scalar.c has the plain version. */
#pragma once

#include "kernel/lanes.h"
#include "kernel/arrays.h"

INLINE Lanes Load(const double from[])
{
  Lanes v;

  memcpy(&v, from, sizeof(v));
  return v;
}

/* exp(x) = 2^k exp(t) with |t| < ln(2) / 2, where 13 terms reach round-off. Past the range of a double it is infinite. */
INLINE Lanes Exp(Lanes x)
{
  const Lanes rounder = Splat(0x1.8p52);
  const Lanes shifted = Fma(x, Splat(M_LOG2E), rounder); /* its last bits are k */
  const Lanes k       = shifted - rounder;
  const Lanes t       = Fma(k, Splat(-0x1.a39ef35793c76p-33), Fma(k, Splat(-0x1.62e42feep-1), x));
  const Lanes square  = t * t;
  Lanes       even = Splat(1. / 479001600), odd = Splat(1. / 39916800);

  even = Fma(even, square, Splat(1. / 3628800));
  odd  = Fma(odd, square, Splat(1. / 362880));
  even = Fma(even, square, Splat(1. / 40320));
  odd  = Fma(odd, square, Splat(1. / 5040));
  even = Fma(even, square, Splat(1. / 720));
  odd  = Fma(odd, square, Splat(1. / 120));
  even = Fma(even, square, Splat(1. / 24));
  odd  = Fma(odd, square, Splat(1. / 6));
  even = Fma(even, square, Splat(1. / 2));

  const Lanes near_one = 1 + Fma(Fma(odd, t, even), square, t);

  return Select(x * x < 700 * 700, (Lanes)((Words)near_one + ((Words)shifted << 52)), Splat(INFINITY));
}

/* The integrals over the cells that end at w[0], w[1], ... */
INLINE Lanes Cells(int order, const double w[])
{
  const double *weights = CELL_WEIGHTS[order / 2 - 1];
  Lanes         sum     = weights[0] * (Load(w) + Load(w - 1));

#pragma GCC unroll 4
  for (int k = 1; k < order / 2; k++) sum = Fma(Splat(weights[k]), Load(w + k) + Load(w - 1 - k), sum);
  return sum;
}

/* Only the carry passes from vector to vector, through one addition. The lanes past the edge mean nothing. */
INLINE void Accumulate(int order, NcLineSum kind, const NcLine *line, const double w[], double first, double base, double out[])
{
  const double   *inverse_r = line->inverse_r;
  const ptrdiff_t n         = line->n;
  Lanes           cells = Cells(order, w), carry = Splat(0);

  cells[0] = 0;
  cells[1] = first;
  for (ptrdiff_t j = 0; j < n; j += LANES) {
    const Lanes partial = Scan(cells);
    Lanes       result  = carry + partial;

    carry += SplatLast(partial);
    cells = Cells(order, w + j + LANES);
    if (kind == NC_LINE_MEAN) result = Fma(result, Load(inverse_r + j), Splat(base));
    if (kind == NC_LINE_GROWTH) result = base * Exp(result);
    memcpy(out + j, &result, sizeof(result));
  }
}
