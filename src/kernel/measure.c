/* What a swept line shows, as an NcCone. The metric has the same form in every model, and so has all that is measured here. */
#include "kernel/stencil.h"
#include "kernel/sweep.h"

/* In cells from the centre. */
static double RayOf(const NcLine *line, ptrdiff_t j)
{
  return j ? line->gap + (double)(j - 1) : 0;
}

static NcPeak PeakAt(const NcLine *line, ptrdiff_t j)
{
  return (NcPeak){1 - line->h[j] / line->H[j], RayOf(line, j), line->r[j]};
}

static NcPeak TrapAt(const NcLine *line, ptrdiff_t j)
{
  const double odds = TrapOdds(line, j);

  return (NcPeak){odds / (1 + odds), RayOf(line, j), line->r[j]};
}

static double SlopeOf(const NcLine *line, int field)
{
  const double *r = line->r, *u = NcLineField(line, field);

  if (!line->order) return CentralSlope(u[0], u[1], u[2], MeasuredH(r[1], r[2], r[3]));
  const Polynomial inner = PolynomialThrough(line->order, u + 1);

  return PolynomialAt(&inner, -line->gap).slope / line->central_H;
}

static void MeasureOnRays(const NcLine *line, ptrdiff_t top, NcCone *cone)
{
  cone->peak = cone->vertex = PeakAt(line, top);
  if (top > 0 && top < line->n - 1) cone->vertex = PeakVertex(PeakAt(line, top - 1), cone->peak, PeakAt(line, top + 1));
}

/* The first of the order + 1 rays about point j. */
static ptrdiff_t StencilAbout(const NcLine *line, ptrdiff_t j)
{
  return 1 + StencilStart(line->order, line->n - 1, j - 1);
}

/*@
  NcLineInterpolate - A quantity between two rays, to the order of the rule.

  line - laid out between rays
  ray  - the place, in cells from the centre
@*/
double NcLineInterpolate(const NcLine *line, const double values[], double ray)
{
  const double     point = ray - line->gap + 1;
  const ptrdiff_t  first = StencilAbout(line, (ptrdiff_t)(point + 0.5));
  const Polynomial p     = PolynomialThrough(line->order, values + first);

  return PolynomialAt(&p, point - (double)first).value;
}

/* The maximum within a cell of point `top`, by Newton's method on the polynomial through the rays about it. */
static NcPeak Refine(const NcLine *line, ptrdiff_t top)
{
  const ptrdiff_t first                          = StencilAbout(line, top);
  const NcPeak    grid                           = PeakAt(line, top);
  double          values[NC_MAX_SWEEP_ORDER + 1] = {0}, x = (double)(top - first);
  const double    low = fmax(x - 1, 0), high = fmin(x + 1, line->order);

  for (int i = 0; i <= line->order; i++) values[i] = PeakAt(line, first + i).compactness;
  const Polynomial p = PolynomialThrough(line->order, values), radius = PolynomialThrough(line->order, line->r + first);

  for (int newton = 0; newton < 5; newton++) {
    const Taylor t = PolynomialAt(&p, x);

    if (t.bend < 0) x = fmin(fmax(x - t.slope / t.bend, low), high);
  }
  const NcPeak peak = {PolynomialAt(&p, x).value, RayOf(line, first) + x, PolynomialAt(&radius, x).value};

  /* Near a horizon a polynomial may overshoot 1, which 2m/r does not while h is positive. */
  return peak.compactness > grid.compactness && (peak.compactness < 1 || grid.compactness >= 1) ? peak : grid;
}

/* Next to a collapse the trap is a peak of 2m/r, and can be placed as well as that. */
static void RefineTrap(const NcLine *line, ptrdiff_t peak, ptrdiff_t j, NcCone *cone)
{
  while (j > 1 && PeakAt(line, j - 1).compactness > PeakAt(line, j).compactness) j--;
  while (j < line->n - 1 && PeakAt(line, j + 1).compactness > PeakAt(line, j).compactness) j++;
  const NcPeak top = j == peak ? cone->peak : Refine(line, j);

  if (top.compactness < 1 && 1 - cone->trap.compactness < 4 * (1 - top.compactness)) cone->trap = top;
}

static void MeasureBetweenRays(const NcLine *line, ptrdiff_t peak, ptrdiff_t trap, NcCone *cone)
{
  cone->peak = cone->vertex = peak ? Refine(line, peak) : PeakAt(line, 0);
  if (cone->trap.compactness > 0.5) RefineTrap(line, peak, trap, cone);
}

/*@
  NcLineMeasure - Measures a cone.

  line - after a sweep, with at least 4 points
  cone - out; between rays its peak is the vertex too, both to the order of the rule
@*/
void NcLineMeasure(const NcLine *line, NcCone *cone)
{
  const ptrdiff_t edge = line->n - 1;
  ptrdiff_t       peak, trap;

  line->arrays->search(line, &peak, &trap);
  *cone = (NcCone){.sound        = NcLineIsSound(line),
                   .elapsed      = line->central_H,
                   .field        = NcLineField(line, 1)[0],
                   .slope        = SlopeOf(line, 1),
                   .outer_radius = line->r[edge],
                   .outer_mass   = 0.5 * line->r[edge] * PeakAt(line, edge).compactness,
                   .outer_field  = NcLineColumn(line, 0)[edge],
                   .outer_H      = line->H[edge] / line->central_H,
                   .trap         = TrapAt(line, trap)};
  if (line->order) MeasureBetweenRays(line, peak, trap, cone);
  else MeasureOnRays(line, peak, cone);
  if (line->ncomponents == 2) {
    cone->field_phase = atan2(NcLineField(line, 2)[0], cone->field);
    cone->slope_phase = atan2(SlopeOf(line, 2), cone->slope);
  }
  for (int k = 1; k < line->ncomponents; k++) {
    cone->field       = hypot(cone->field, NcLineField(line, 1 + k)[0]);
    cone->slope       = hypot(cone->slope, SlopeOf(line, 1 + k));
    cone->outer_field = hypot(cone->outer_field, NcLineColumn(line, k)[edge]);
  }
}
