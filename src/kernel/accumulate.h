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

#ifdef Window
/* The integrand at the points from j on. Away from the ends it is never stored. */
INLINE Lanes Weighed(const NcLine *line, const double g[], double base, ptrdiff_t j)
{
  const ptrdiff_t margin = (ptrdiff_t)2 * LANES;

  return j >= margin && j + margin < line->n ? (Load(g + j) - base) * Load(line->dr + j) : Load(line->scratch + j);
}

/* The integrals over the cells that end at the points of w[1]. Shifts are far faster than loads that straddle cache lines. */
INLINE Lanes Cells(int order, const Lanes w[3])
{
  const double *weights = CELL_WEIGHTS[order / 2 - 1];
  Lanes         sum     = weights[0] * (w[1] + Window(w[0], w[1], LANES - 1));

  if (order > 2) sum = Fma(Splat(weights[1]), Window(w[1], w[2], 1) + Window(w[0], w[1], LANES - 2), sum);
  if (order > 4) sum = Fma(Splat(weights[2]), Window(w[1], w[2], 2) + Window(w[0], w[1], LANES - 3), sum);
  if (order > 6) sum = Fma(Splat(weights[3]), Window(w[1], w[2], 3) + Window(w[0], w[1], LANES - 4), sum);
  return sum;
}

INLINE Lanes NextCells(int order, const NcLine *line, const double g[], double base, ptrdiff_t j, Lanes w[3])
{
  w[0] = j ? w[1] : Weighed(line, g, base, -LANES);
  w[1] = j ? w[2] : Weighed(line, g, base, 0);
  w[2] = Weighed(line, g, base, j + LANES);
  return Cells(order, w);
}
#else
/* The integrals over the cells that end at the points from j on. */
INLINE Lanes NextCells(int order, const NcLine *line, const double g[], double base, ptrdiff_t j, const Lanes unused[3])
{
  const double *weights = CELL_WEIGHTS[order / 2 - 1], *w = line->scratch + j;
  Lanes         sum = weights[0] * (Load(w) + Load(w - 1));

  #pragma GCC unroll 4
  for (int k = 1; k < order / 2; k++) sum = Fma(Splat(weights[k]), Load(w + k) + Load(w - 1 - k), sum);
  return sum;
}
#endif

/* Only the carry passes from vector to vector, through one addition. The lanes past the edge mean nothing. */
INLINE void Accumulate(int order, NcLineSum kind, const NcLine *whole, const double g[], double first, double base, double out[])
{
  const NcLine line  = {.n = whole->n, .dr = whole->dr, .scratch = whole->scratch, .inverse_r = whole->inverse_r}; /* out cannot alias it */
  const double level = kind == NC_LINE_MEAN ? base : 0;
  Lanes        window[3] = {0}, cells = NextCells(order, &line, g, level, 0, window), carry = Splat(0);

  cells[0] = 0;
  cells[1] = first;
  /* Each stage works a vector ahead of the next, so that none waits for its input. */
  Lanes partial = Scan(cells);

  if (LANES < line.n) cells = NextCells(order, &line, g, level, LANES, window);
  for (ptrdiff_t j = 0; j < line.n; j += LANES) {
    Lanes result = carry + partial;

    carry += SplatLast(partial);
    partial = Scan(cells);
    if (j + 2 * LANES < line.n) cells = NextCells(order, &line, g, level, j + 2 * LANES, window);
    if (kind == NC_LINE_MEAN) result = Fma(result, Load(line.inverse_r + j), Splat(base));
    memcpy(out + j, &result, sizeof(result));
  }
  for (ptrdiff_t j = 0; j < line.n && kind == NC_LINE_GROWTH; j += LANES) {
    const Lanes result = base * Exp(Load(out + j));

    memcpy(out + j, &result, sizeof(result));
  }
}
