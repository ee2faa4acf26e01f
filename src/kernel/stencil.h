/*
  The weights of the rules of order p = 2, 4, 6 and 8, on evenly spaced points.

  Near the two ends of a line the stencils would have to be shifted. Instead the values are continued past the ends by
  the polynomial through the last of them, which gives the same sums and leaves one loop for all points.
*/
#pragma once

#include <nullcone/line.h>

enum {
  NC_HALF_STENCIL = NC_MAX_SWEEP_ORDER / 2,
  NC_LINE_PADDING = 16 /* entries before and after each column, for those values and for a last, partial vector */
};

/* Row p / 2 - 1. The derivative at j is the sum over k of weight k times f[j + 1 + k] - f[j - 1 - k] ... */
static const double DIFFERENCE_WEIGHTS[NC_HALF_STENCIL][NC_HALF_STENCIL] = {
  {1. / 2},
  {2. / 3, -1. / 12},
  {3. / 4, -3. / 20, 1. / 60},
  {4. / 5, -1. / 5, 4. / 105, -1. / 280},
};

/* ... and the integral from j - 1 to j that of weight k times f[j + k] + f[j - 1 - k]. */
static const double CELL_WEIGHTS[NC_HALF_STENCIL][NC_HALF_STENCIL] = {
  {1. / 2},
  {13. / 24, -1. / 24},
  {802. / 1440, -93. / 1440, 11. / 1440},
  {68323. / 120960, -9531. / 120960, 1879. / 120960, -191. / 120960},
};

/*
  Continues f[0], f[step], ... to `count` points before f[0], by the polynomial through `nodes` of them. Differences of
  order `nodes` vanish, so each value follows from the table of differences by additions alone.
*/
static inline __attribute__((always_inline)) void Continue(int nodes, int count, ptrdiff_t step, double f[])
{
  double differences[NC_MAX_SWEEP_ORDER + 1] = {0};

#pragma GCC unroll 9
  for (int i = 0; i < nodes; i++) differences[i] = f[i * step];
#pragma GCC unroll 9
  for (int level = 1; level < nodes; level++) {
#pragma GCC unroll 9
    for (int i = nodes - 1; i >= level; i--) differences[i] -= differences[i - 1];
  }
#pragma GCC unroll 4
  for (int k = 1; k <= count; k++) {
#pragma GCC unroll 9
    for (int i = nodes - 2; i >= 0; i--) differences[i] -= differences[i + 1];
    f[-k * step] = differences[0];
  }
}

/* Past both ends of the rays f[1] to f[n - 1]. */
static inline __attribute__((always_inline)) void ContinueBothEnds(int nodes, int count, ptrdiff_t n, double f[])
{
  Continue(nodes, count, 1, f + 1);
  Continue(nodes, count, -1, f + n - 1);
}

/* The polynomial through f[0] to f[order], by its differences: p(x) is the sum of differences[k] binomial(x, k). */
typedef struct {
  int    order;
  double differences[NC_MAX_SWEEP_ORDER + 1];
} Polynomial;

typedef struct {
  double value, slope, bend;
} Taylor;

static inline Polynomial PolynomialThrough(int order, const double f[])
{
  Polynomial p = {.order = order};

  for (int i = 0; i <= order; i++) p.differences[i] = f[i];
  for (int level = 1; level <= order; level++)
    for (int i = order; i >= level; i--) p.differences[i] -= p.differences[i - 1];
  return p;
}

static inline Taylor PolynomialAt(const Polynomial *p, double x)
{
  static const double inverse[] = {1, 1. / 2, 1. / 3, 1. / 4, 1. / 5, 1. / 6, 1. / 7, 1. / 8};
  Taylor              t         = {p->differences[p->order], 0, 0};

  for (int k = p->order - 1; k >= 0; k--) {
    /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): no order exceeds the table */
    const double factor = (x - k) * inverse[k];

    t.bend  = t.bend * factor + 2 * t.slope * inverse[k];
    t.slope = t.slope * factor + t.value * inverse[k];
    t.value = t.value * factor + p->differences[k];
  }
  return t;
}

/* The odds c / (1 - c) of the compactness that NcCone.trap has on a point. */
static inline double TrapOdds(const NcLine *line, ptrdiff_t j)
{
  const double steepness = line->r[j] * line->focusing[j], odds = (line->H[j] - line->h[j]) / line->h[j];

  return !(line->h[j] > 0 && odds > 0) ? 0 : steepness < odds ? steepness : odds;
}
