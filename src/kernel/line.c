/* Lays a state out as a line, by either rule, and sweeps it. */
#include <stdint.h>
#include "kernel/stencil.h"
#include "kernel/sweep.h"

enum {
  OWN_COLUMNS = 6,
  ALIGNMENT   = 64
};

/* An odd number of cache lines, so that the columns do not compete for the same sets. */
static ptrdiff_t Stride(ptrdiff_t rays)
{
  return 8 * (((rays + 1 + 2 * NC_LINE_PADDING + 7) / 8) | 1);
}

/*@
  NcKernelArrays - A kernel's operations on arrays, or the scalar ones if it has none.
@*/
const NcArrayKernels *NcKernelArrays(const NcKernel *kernel)
{
  return kernel->arrays ? kernel->arrays : NcKernelScalar.arrays;
}

/*@
  NcLineWorkSize - The bytes that a line needs.

  ncolumns - that the model asks for through NcLineColumn()
@*/
size_t NcLineWorkSize(ptrdiff_t rays, int nfields, int ncolumns)
{
  return ALIGNMENT + sizeof(double) * (size_t)(NC_LINE_PADDING + Stride(rays) * (OWN_COLUMNS + 2 * nfields + ncolumns));
}

/*@
  NcLineInitialize - Makes an empty line.

  work - that many bytes of zeros, lent for the life of the line
@*/
void NcLineInitialize(NcLine *line, const NcKernel *kernel, ptrdiff_t rays, int nfields, void *work)
{
  const ptrdiff_t stride = Stride(rays);
  double         *own    = (double *)((char *)work + -(uintptr_t)work % ALIGNMENT) + NC_LINE_PADDING;

  *line   = (NcLine){.nfields   = nfields,
                     .stride    = stride,
                     .arrays    = NcKernelArrays(kernel),
                     .inverse_r = own,
                     .focusing  = own + stride,
                     .H         = own + 2 * stride,
                     .h         = own + 3 * stride,
                     .dr        = own + 4 * stride,
                     .scratch   = own + 5 * stride,
                     .columns   = own + OWN_COLUMNS * stride};
  line->r = NcLineField(line, 0);
}

/* The paper's RK2 rule, with dr[j] half the cell before point j. It rounds as the fused reference in sweep.c does. */
static void SumByTrapezoids(const NcLine *line, NcLineSum kind, const double g[], double out[])
{
  const double   *half_dr = line->dr, *inverse_r = line->inverse_r;
  const ptrdiff_t n   = line->n;
  double          sum = kind == NC_LINE_GROWTH ? line->central_H : 0;

  out[0] = kind == NC_LINE_MEAN ? g[0] : sum;
  for (ptrdiff_t j = 1; j < n; j++) {
    const double cell = half_dr[j] * (g[j] + g[j - 1]);

    if (kind == NC_LINE_GROWTH) sum *= GrowthFactor(cell);
    else sum += cell;
    out[j] = kind == NC_LINE_MEAN ? sum * inverse_r[j] : sum;
  }
}

/*@
  NcLineLayOnRay - Lays out a cone whose centre lies on a ray, for the trapezoid rule.

  n     - the points, at least 3
  u     - the state from the centre on; the radius of the centre is not read
  whole - false takes the central H as the steps do; true measures it on a cone of 4 points that the steps have made
@*/
void NcLineLayOnRay(NcLine *line, ptrdiff_t n, const double u[], bool whole)
{
  const double *r = line->r;

  line->n     = n;
  line->order = 0;
  line->gap   = 1;
  line->sum   = SumByTrapezoids;
  line->arrays->split(line, 0, u);
  line->centre = 0;
  line->arrays->differentiate(line);
  line->central_H = whole ? MeasuredH(r[1], r[2], r[3]) : CentralH(r[1], r[2]);
}

/* The weights of the first order + 1 rays in the integral from the centre to the first of them. */
static void WeighFirstPiece(NcLine *line)
{
  static const double gauss[5][2] = {{0.046910077030668004, 0.11846344252809454},
                                     {0.23076534494715845, 0.23931433524968324},
                                     {0.5, 0.28444444444444444},
                                     {0.7692346550528415, 0.23931433524968324},
                                     {0.953089922969332, 0.11846344252809454}};
  double              binomials[5], *weights = line->first_piece;

  /* First those of the differences, which are the integrals of binomial(x, k), ... */
  for (int g = 0; g < 5; g++) binomials[g] = line->gap * gauss[g][1];
  for (int k = 0; k <= line->order; k++) {
    const double inverse = 1. / (k + 1);

    weights[k] = 0;
    for (int g = 0; g < 5; g++) {
      weights[k] += binomials[g];
      binomials[g] *= (-line->gap * gauss[g][0] - k) * inverse;
    }
  }
  /* ... then the transpose of taking differences. */
  for (int level = line->order; level >= 1; level--)
    for (int i = level; i <= line->order; i++) weights[i - 1] -= weights[i];
}

/*@
  NcLineLayRule - Readies a line for integrals over a variable other than r. The rest is as for NcLineLayBetweenRays().

  weights - lent: the change of that variable in a cell, on each ray, with a finite entry before the first
@*/
void NcLineLayRule(NcLine *line, int order, double gap, ptrdiff_t n, double weights[])
{
  line->n     = n + 1;
  line->order = order;
  line->gap   = gap;
  line->sum   = line->arrays->sum;
  line->dr    = weights - 1;
  WeighFirstPiece(line);
}

/*@
  NcLineLayBetweenRays - Lays out a cone whose centre lies anywhere, for a rule of high order.

  line  - out; its point 0 is the centre, and the rays follow
  order - 2, 4, 6 or 8
  gap   - the cells from the centre to the first ray
  n     - the rays, more than the order
  u     - the state from the first ray on

  The centre's values are those of the polynomial through the first order + 1 rays. That holds for r too: a Runge-Kutta
  stage does not keep it at 0, so it is subtracted.
@*/
void NcLineLayBetweenRays(NcLine *line, int order, double gap, ptrdiff_t n, const double u[])
{
  NcLineLayRule(line, order, gap, n, line->dr + 1);
  line->arrays->split(line, 1, u);
  for (int f = 0; f < line->nfields; f++) {
    const Polynomial inner  = PolynomialThrough(order, NcLineField(line, f) + 1);
    const Taylor     centre = PolynomialAt(&inner, -gap);

    NcLineField(line, f)[0] = centre.value;
    if (f == 0) line->central_H = 2 * centre.slope;
  }
  line->centre = line->r[0];
  line->arrays->differentiate(line);
}

/*@
  NcLineSweep - Sweeps a line.

  rates - out, or NULL: the rates of the state that the line was laid out from
@*/
void NcLineSweep(NcLine *line, NcLineSweepFn *sweep, const void *model, double rates[])
{
  if (!rates) {
    sweep(model, line);
    return;
  }
  const unsigned mode = FlushSubnormals(); /* for the steps' speed; a cone that is only looked at keeps its last bits */

  sweep(model, line);
  line->arrays->merge(line, line->order ? 1 : 0, rates);
  RestoreSubnormals(mode);
}

/*@
  NcLineIsSound - Whether r grows outward, and the metric is finite.
@*/
bool NcLineIsSound(const NcLine *line)
{
  return line->grows && line->central_H > 0 && line->r[1] > 0 && isfinite(line->h[line->n - 1]);
}

/*@
  NcLineFlops - The floating-point operations of laying a line out and sweeping it with three integrals, as the scalar field does.
@*/
double NcLineFlops(const NcLine *line)
{
  const double stencil = 1.5 * line->order, pointwise = 10, exponential = 32;

  return (double)line->n * (line->order ? 4 * (stencil + 3) + exponential + pointwise : 27);
}
