/*
  The loops of NcArrayKernels that are the same at every width. They are plain C, which each kernel compiles for its own
  instruction set. The file that includes them defines FUNCTION, INLINE and LANES, and after them Accumulate().
*/
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>
#include "kernel/stencil.h"

/* Calls a function with its first argument a constant, so that it is compiled once for each value. */
#define WITH_ORDER(order, Function, ...) \
  ((order) == 8   ? Function(8, __VA_ARGS__) \
   : (order) == 6 ? Function(6, __VA_ARGS__) \
   : (order) == 4 ? Function(4, __VA_ARGS__) \
                  : Function(2, __VA_ARGS__))

/* How many of n points, from `first` on, lie before a whole vector begins. Stores that straddle cache lines cost double. */
INLINE ptrdiff_t Head(ptrdiff_t first, ptrdiff_t n)
{
  const ptrdiff_t head = (LANES - first % LANES) % LANES;

  return head < n ? head : n;
}

INLINE void SplitPairs(ptrdiff_t n, const double *restrict u, double *restrict first, double *restrict second)
{
  for (ptrdiff_t j = 0; j < n; j++) {
    first[j]  = u[2 * j];
    second[j] = u[2 * j + 1];
  }
}

FUNCTION void Split(NcLine *line, ptrdiff_t first, const double u[])
{
  const ptrdiff_t n = line->n - first, nfields = line->nfields, head = Head(first, n);

  if (nfields == 2) {
    SplitPairs(head, u, NcLineField(line, 0) + first, NcLineField(line, 1) + first);
    SplitPairs(n - head, u + 2 * head, NcLineField(line, 0) + first + head, NcLineField(line, 1) + first + head);
  } else
    for (int f = 0; f < nfields; f++)
      for (ptrdiff_t j = 0; j < n; j++) NcLineField(line, f)[first + j] = u[j * nfields + f];
}

INLINE void MergePairs(ptrdiff_t n, const double *restrict h, const double *restrict rate, double *restrict rates)
{
  for (ptrdiff_t j = 0; j < n; j++) {
    rates[2 * j]     = -0.5 * h[j];
    rates[2 * j + 1] = rate[j];
  }
}

FUNCTION void Merge(const NcLine *line, ptrdiff_t first, double rates[])
{
  const ptrdiff_t n = line->n - first, nfields = line->nfields;

  if (nfields == 2) MergePairs(n, line->h + first, NcLineRate(line, 1) + first, rates);
  else
    for (ptrdiff_t j = 0; j < n; j++) {
      rates[j * nfields] = -0.5 * line->h[first + j];
      for (int f = 1; f < nfields; f++) rates[j * nfields + f] = NcLineRate(line, f)[first + j];
    }
}

INLINE uint64_t BitsOf(double x)
{
  uint64_t bits;

  memcpy(&bits, &x, sizeof(bits));
  return bits;
}

/* Returns whether r grows. That is kept in the sign bits, since a test would not vectorise. */
INLINE bool Differences(int order, ptrdiff_t n, const double *restrict r, double *restrict dr)
{
  const double *weights = DIFFERENCE_WEIGHTS[order / 2 - 1];
  uint64_t      signs   = 0;

  for (ptrdiff_t j = 1; j < n; j++) {
    double sum = weights[0] * (r[j + 1] - r[j - 1]);

#pragma GCC unroll 4
    for (int k = 1; k < order / 2; k++) sum += weights[k] * (r[j + 1 + k] - r[j - 1 - k]);
    dr[j] = sum;
    signs |= BitsOf(sum) | BitsOf(r[j] - r[j - 1]);
  }
  return !(signs >> 63);
}

INLINE void Centre(ptrdiff_t n, double centre, double *restrict r, double *restrict inverse_r)
{
  for (ptrdiff_t j = 0; j < n; j++) {
    r[j] -= centre;
    inverse_r[j] = 1 / r[j];
  }
}

INLINE void DifferentiateAtOrder(int order, NcLine *line)
{
  ContinueBothEnds(order + 1, order / 2, line->n, line->r);
  line->grows = Differences(order, line->n, line->r, line->dr);
  line->r[0]  = line->centre + 1; /* so that the loop can start on a whole vector */
  Centre(line->n, line->centre, line->r, line->inverse_r);
  line->r[0] = line->inverse_r[0] = 0;
}

/* For the trapezoid rule dr[j] is half the cell before point j. */
INLINE bool HalveCells(ptrdiff_t n, const double *restrict r, double *restrict dr)
{
  uint64_t signs = ~(uint64_t)0;

  for (ptrdiff_t j = 1; j < n; j++) {
    dr[j] = 0.5 * (r[j] - r[j - 1]);
    signs &= BitsOf(r[j - 1] - r[j]);
  }
  return signs >> 63;
}

FUNCTION void Differentiate(NcLine *line)
{
  if (line->order == 0) {
    line->r[0] = line->inverse_r[0] = 0;
    line->grows                     = HalveCells(line->n, line->r, line->dr);
    Centre(line->n - 1, 0, line->r + 1, line->inverse_r + 1);
  } else WITH_ORDER(line->order, DifferentiateAtOrder, line);
}

/* out[0] stands for the integral 0, out[1] for `first`, and each further point adds a cell of the line's scratch. */
INLINE void Accumulate(int order, NcLineSum kind, const NcLine *line, const double g[], double first, double base, double out[]);

INLINE void Weigh(ptrdiff_t n, const double *restrict g, double base, const double *restrict dr, double *restrict w)
{
  for (ptrdiff_t j = 0; j < n; j++) w[j] = (g[j] - base) * dr[j];
}

/* The points at either end whose integrand is stored. A kernel with Window() works the others out as it goes. */
#ifdef Window
  #define STORED_END ((ptrdiff_t)2 * LANES)
#else
  #define STORED_END (PTRDIFF_MAX / 2)
#endif

/* A mean integrates what g has gained since the centre, which loses fewer digits and is exact for a constant. */
INLINE void SumAtOrder(int order, NcLineSum kind, const NcLine *line, const double g[], double out[])
{
  const double    level = kind == NC_LINE_MEAN ? g[0] : 0;
  const ptrdiff_t n = line->n, end = n < 2 * STORED_END ? n / 2 : STORED_END;
  double         *w     = line->scratch;
  double          first = 0;

  Weigh(n < 2 * STORED_END ? n - end : end, g, level, line->dr, w);
  Weigh(end, g + n - end, level, line->dr + n - end, w + n - end);
  for (int i = 0; i <= order; i++) first += line->first_piece[i] * w[1 + i];
  ContinueBothEnds(order, order / 2 - 1, line->n, w);
  if (kind == NC_LINE_MEAN) Accumulate(order, NC_LINE_MEAN, line, g, first, g[0], out);
  else if (kind == NC_LINE_GROWTH) Accumulate(order, NC_LINE_GROWTH, line, g, first, line->central_H, out);
  else Accumulate(order, NC_LINE_INTEGRAL, line, g, first, 0, out);
}

FUNCTION void Sum(const NcLine *line, NcLineSum kind, const double g[], double out[])
{
  WITH_ORDER(line->order, SumAtOrder, kind, line, g, out);
}

enum {
  SEARCH_BLOCK = 32 /* points that are ruled out together, which vectorises */
};

INLINE bool AnyMoreCompact(const double H[], const double h[], double top_H, double top_h)
{
  int64_t found = 0;

  for (int j = 0; j < SEARCH_BLOCK; j++) found |= h[j] * top_H < top_h * H[j];
  return found;
}

INLINE ptrdiff_t MostCompact(const NcLine *line)
{
  const double *H = line->H, *h = line->h;
  ptrdiff_t     top = 0;

  for (ptrdiff_t first = 0; first < line->n; first += SEARCH_BLOCK) {
    if (first + SEARCH_BLOCK <= line->n && !AnyMoreCompact(H + first, h + first, H[top], h[top])) continue;
    for (ptrdiff_t j = first; j < first + SEARCH_BLOCK && j < line->n; j++)
      if (h[j] * H[top] < h[top] * H[j]) top = j;
  }
  return top;
}

/* In the odds c / (1 - c) of a compactness, which need no division. */
INLINE bool IsMoreTrapped(const NcLine *line, ptrdiff_t j, double odds)
{
  return (line->r[j] * line->focusing[j] > odds) & (line->h[j] > 0) & (line->H[j] - line->h[j] > odds * line->h[j]);
}

INLINE bool AnyMoreTrapped(const NcLine *line, ptrdiff_t first, double odds)
{
  int64_t found = 0;

  for (int j = 0; j < SEARCH_BLOCK; j++) found |= IsMoreTrapped(line, first + j, odds);
  return found;
}

/* The trap is mostly at the peak, so starting there rules nearly all blocks out. */
INLINE ptrdiff_t MostTrapped(const NcLine *line, ptrdiff_t top)
{
  double odds = TrapOdds(line, top);

  for (ptrdiff_t first = 0; first < line->n; first += SEARCH_BLOCK) {
    if (first + SEARCH_BLOCK <= line->n && !AnyMoreTrapped(line, first, odds)) continue;
    for (ptrdiff_t j = first; j < first + SEARCH_BLOCK && j < line->n; j++) {
      if (!IsMoreTrapped(line, j, odds)) continue;
      top  = j;
      odds = TrapOdds(line, j);
    }
  }
  return top;
}

FUNCTION void Search(const NcLine *line, ptrdiff_t *peak, ptrdiff_t *trap)
{
  *peak = MostCompact(line);
  *trap = MostTrapped(line, *peak);
}

enum {
  MAX_TERMS = 6 /* in one pass, which leaves registers for all their weights */
};

INLINE void AddSome(int count, ptrdiff_t n, const double weights[], const double *const x[], const double from[], double y[])
{
  double        a[MAX_TERMS];
  const double *terms[MAX_TERMS];

  for (int k = 0; k < count; k++) {
    a[k]     = weights[k];
    terms[k] = x[k];
  }
  NcForPoints (j, &(NcLine){.n = n}) {
    double sum = 0;

#pragma GCC unroll 6
    for (int k = 0; k < count; k++) sum = k ? sum + a[k] * terms[k][j] : a[k] * terms[k][j];
    y[j] = from[j] + sum;
  }
}

FUNCTION void AddTerms(ptrdiff_t n, int count, const double weights[], const double *const x[], const double from[], double y[])
{
  for (; count > MAX_TERMS; count -= MAX_TERMS, weights += MAX_TERMS, x += MAX_TERMS, from = y) AddSome(MAX_TERMS, n, weights, x, from, y);
  if (count == 0) AddSome(0, n, weights, x, from, y);
  if (count == 1) AddSome(1, n, weights, x, from, y);
  if (count == 2) AddSome(2, n, weights, x, from, y);
  if (count == 3) AddSome(3, n, weights, x, from, y);
  if (count == 4) AddSome(4, n, weights, x, from, y);
  if (count == 5) AddSome(5, n, weights, x, from, y);
  if (count == 6) AddSome(6, n, weights, x, from, y);
}

FUNCTION void Combine(ptrdiff_t n, int count, const double weights[], const double *const x[], double y[])
{
  AddTerms(n, count, weights, x, y, y);
}

/* Numbers without a sign are ordered as their bits are, with NaN last, and a maximum of integers vectorises. */
INLINE double DistanceOfFields(int nfields, ptrdiff_t n, const double floors[], const double u[], const double v[])
{
  int64_t worst = 0;
  double  distance;

  for (ptrdiff_t j = 0; j < n; j++) {
    for (int f = 0; f < nfields; f++) {
      const ptrdiff_t i    = j * nfields + f;
      const int64_t   bits = (int64_t)BitsOf(fabs((u[i] - v[i]) / (floors[f] + fabs(u[i]))));

      worst = bits > worst ? bits : worst;
    }
  }
  memcpy(&distance, &worst, sizeof(distance));
  return distance;
}

FUNCTION double Distance(ptrdiff_t n, int nfields, const double floors[], const double u[], const double v[])
{
  return nfields == 2 ? DistanceOfFields(2, n, floors, u, v) : DistanceOfFields(nfields, n, floors, u, v);
}

static const NcArrayKernels Arrays = {LANES, Split, Merge, Differentiate, Sum, Search, Combine, Distance, AddTerms};
