/*
  The spline that stands for a table: one with few knots that passes every row within its rounding.

  Intervals that miss a row are halved, down to single rows, where the spline interpolates. Degree 9 suits a sweep of order 8, but
  rings at a kink and between coarse rows. Its rival, which sees only every second row, then disagrees with it, and a cubic serves better.
*/
#include <float.h>
#include "collapse/data/spline.h"
#include "sys/array.h"

#define ROUND_OFF 1e-14 /* of a number with 15 digits, or more that a program has computed */
#define FINEST    1e-3  /* tolerance, over the largest: the digits of a faint tail are not worth knots */
#define LEEWAY    1.5   /* on a tolerance, for the fit's own error */
#define AGREED    10    /* tolerances, within which two splines are as one */
#define BETTER    4     /* degree 9 serves if it agrees with its rival this many times more closely than the cubic does */

enum {
  ROWS_TO_KNOT = 8,
  MAX_KNOTS    = 1 << 14 /* more than any grid follows at high order */
};

typedef struct {
  const NcRows *rows;
  NcSpline      spline; /* NULL if there are too few rows, or too many knots would be needed */
  PetscInt     *knot_rows;
} Fit;

/* The most that the spline is off by, over the tolerance and some slack, on every `stride`th row of an interval. */
static PetscReal Miss(const Fit *fit, PetscInt interval, PetscInt stride, PetscReal slack)
{
  const NcRows *rows = fit->rows;
  PetscReal     most = 0;

  for (PetscInt i = fit->knot_rows[interval]; i <= fit->knot_rows[interval + 1]; i += stride) {
    const PetscReal off     = fabs(NcSplineEvaluateIn(fit->spline, interval, rows->r[i]) - rows->y[i]),
                    allowed = LEEWAY * rows->tolerance[i] + slack;

    if (!(off <= most * allowed)) most = isnan(off) ? INFINITY : off / allowed;
  }
  return most;
}

/* The row that halves an interval, or 0 if none may. The first must be mostly rows, since it reaches on to the centre. */
static PetscInt Middle(const Fit *fit, PetscInt interval)
{
  const NcRows   *rows = fit->rows;
  const PetscInt *ends = fit->knot_rows + interval, margin = (fit->spline->degree + 1) / 2;
  const PetscInt  inner = NcFindInterval(rows->n, rows->r, fmin(3 * rows->r[0], rows->r[rows->n - 1] / 100));
  const PetscInt  low = PetscMax(ends[0] + 1, PetscMax(margin, inner)), high = PetscMin(ends[1] - 1, rows->n - 1 - margin);

  const PetscInt middle = NcFindInterval(rows->n, rows->r, 0.5 * (fit->spline->knots[interval] + fit->spline->knots[interval + 1]));

  return low <= high ? PetscClipInterval(middle, low, high) : 0;
}

/*
  Returns the number of knots after a halving. A miss spreads to the intervals about it, which need no knot, so only the worst are
  halved. One that cannot be passes that on to the nearest that can.
*/
static PetscInt Halve(const Fit *fit, PetscBool on_all_rows, PetscReal misses[], PetscInt halved[])
{
  const NcRows  *rows = fit->rows;
  const PetscInt last = fit->spline->n - 2;
  PetscInt       n    = 0;

  for (PetscInt i = 0; i <= last; i++) misses[i] = Miss(fit, i, on_all_rows ? 1 : NcSplineStride(fit->knot_rows + i), 0);
  for (PetscInt i = 1; i <= last; i++)
    if (!Middle(fit, i - 1)) misses[i] = fmax(misses[i], misses[i - 1]);
  for (PetscInt i = last; i > 0; i--)
    if (!Middle(fit, i)) misses[i - 1] = fmax(misses[i - 1], misses[i]);
  for (PetscInt i = 0; i <= last; i++) {
    PetscReal nearby = 0;

    for (PetscInt k = PetscMax(i - fit->spline->degree, 0); k <= PetscMin(i + fit->spline->degree, last); k++)
      nearby = fmax(nearby, misses[k]);
    halved[n++] = fit->knot_rows[i];
    if (misses[i] > 1 && misses[i] >= nearby / 2 && Middle(fit, i)) halved[n++] = Middle(fit, i);
  }
  halved[n++] = rows->n - 1;
  return n;
}

static PetscErrorCode FitWithinTolerance(int degree, Fit *fit)
{
  const NcRows *rows = fit->rows;
  PetscInt      n = 2, before = 0, *halved;
  PetscReal    *misses;

  PetscFunctionBegin;
  if (rows->n <= degree) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscCalloc1(2 * MAX_KNOTS, &fit->knot_rows));
  PetscCall(PetscCalloc2(2 * MAX_KNOTS, &halved, MAX_KNOTS, &misses));
  halved[1] = rows->n - 1;
  while (n > before) {
    PetscCall(NcSplineDestroy(&fit->spline));
    if (n > MAX_KNOTS) break;
    PetscCall(PetscArraycpy(fit->knot_rows, halved, n));
    PetscCall(NcSplineFit(rows, degree, n, fit->knot_rows, 0, &fit->spline));
    before = n;
    n      = Halve(fit, PETSC_FALSE, misses, halved);
    if (n == before) n = Halve(fit, PETSC_TRUE, misses, halved);
  }
  PetscCall(PetscFree2(halved, misses));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The not-a-knot cubic through all rows. */
static PetscErrorCode Interpolate(Fit *fit)
{
  const PetscInt n = fit->rows->n - 2;

  PetscFunctionBegin;
  PetscCall(PetscRealloc((size_t)n * sizeof(PetscInt), &fit->knot_rows));
  for (PetscInt i = 0; i < n; i++) fit->knot_rows[i] = i + (i > 0) + (i == n - 1);
  PetscCall(NcSplineFit(fit->rows, 3, n, fit->knot_rows, 0, &fit->spline));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The most that two splines differ by, in up to so many intervals of the first. */
static PetscReal Gap(const Fit pair[2], PetscInt intervals)
{
  NcSpline  spline = pair[0].spline;
  PetscReal gap    = 0;

  if (!spline || !pair[1].spline) return INFINITY;
  for (PetscInt i = 0; i < PetscMin(intervals, spline->n - 1); i++)
    for (int k = 0; k <= spline->degree; k++) {
      const PetscReal r     = spline->knots[i] + spline->nodes[k] * (spline->knots[i + 1] - spline->knots[i]);
      const PetscReal apart = fabs(NcSplineEvaluateIn(spline, i, r) - NcSplineEvaluate(pair[1].spline, r));

      gap = isnan(apart) ? INFINITY : fmax(gap, apart);
    }
  return gap;
}

/* Gives both splines the vacuum and no slope at the centre, if the first then still passes its rows. */
static PetscErrorCode Pin(PetscReal vacuum, Fit pair[2])
{
  const PetscReal slack   = pair[1].spline ? AGREED * Gap(pair, 1) : 0;
  PetscBool       allowed = PETSC_TRUE;

  PetscFunctionBegin;
  for (Fit *fit = pair; fit < pair + 2 && fit->spline && allowed; fit++) {
    Fit pinned = *fit;

    PetscCall(NcSplineFit(fit->rows, fit->spline->degree, fit->spline->n, fit->knot_rows, vacuum, &pinned.spline));
    allowed = (PetscBool)(fit > pair || Miss(&pinned, 0, 1, slack + LEEWAY * fit->rows->tolerance[0]) <= 1);
    PetscCall(NcSplineDestroy(allowed ? &fit->spline : &pinned.spline));
    if (allowed) *fit = pinned;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* By a share of its distance from its central value. */
static void Magnify(NcSpline spline, PetscReal share)
{
  spline->offset -= share * spline->newton[0];
  for (PetscInt i = 0; i < (spline->n - 1) * (spline->degree + 1); i++) spline->newton[i] *= 1 + share;
}

/* Adds round-off to the given tolerances, and returns the largest. */
static PetscReal Widen(const NcRows *rows, PetscReal tolerance[], PetscReal *range)
{
  const PetscReal *r = rows->r, *y = rows->y;
  PetscReal        low = y[0], high = y[0], given = 0, largest = 0;

  for (PetscInt i = 0; i < rows->n; i++) {
    low   = PetscMin(low, y[i]);
    high  = PetscMax(high, y[i]);
    given = PetscMax(given, rows->tolerance ? rows->tolerance[i] : 0);
  }
  const PetscReal least = FINEST * given + ROUND_OFF * PetscMax(high, -low) + DBL_MIN;

  for (PetscInt i = 0; i < rows->n; i++) {
    const PetscInt inner = PetscMax(i - 1, 0), outer = PetscMin(i + 1, rows->n - 1);

    tolerance[i] =
      (rows->tolerance ? rows->tolerance[i] : 0) + least + ROUND_OFF * fabs(r[i] * (y[outer] - y[inner]) / (r[outer] - r[inner]));
    largest = PetscMax(largest, tolerance[i]);
  }
  *range = high - low;
  return largest;
}

/* With many rows to a knot, half of them would give nearly the same spline, so the rival has a lower degree too. */
static PetscErrorCode FitPair(int degree, Fit pair[2])
{
  PetscFunctionBegin;
  for (Fit *fit = pair; fit < pair + 2; fit++) {
    const PetscBool lower = (PetscBool)(fit > pair && degree > 3 && ROWS_TO_KNOT * pair->spline->n < pair->rows->n);

    PetscCall(FitWithinTolerance(lower ? degree - 2 : degree, fit));
    if (!fit->spline && degree == 3 && fit->rows->n > 3) PetscCall(Interpolate(fit));
    if (!fit->spline) break;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Every second row and the last, in `space` for three times as many. */
static NcRows Thin(const NcRows *rows, PetscReal space[])
{
  const PetscInt n = rows->n / 2 + 1;
  PetscReal     *r = space, *y = r + n, *tolerance = y + n;

  for (PetscInt i = 0; i < n; i++) {
    const PetscInt row = PetscMin(2 * i, rows->n - 1);

    r[i]         = rows->r[row];
    y[i]         = rows->y[row];
    tolerance[i] = rows->tolerance[row];
  }
  return (NcRows){n, r, y, tolerance};
}

/* The tolerances may be NULL. Unless `vacuum` is 0, the field should have that size at the centre, and no slope. */
PetscErrorCode NcSplineCreate(NcRows rows, PetscReal vacuum, NcSpline *spline)
{
  NcRows     half;
  Fit        fits[4] = {{.rows = &rows}, {.rows = &half}, {.rows = &rows}, {.rows = &half}}, *high = fits, *low = fits + 2, *pair = high;
  PetscReal *tolerance, *space, range;

  PetscFunctionBegin;
  PetscCheck(rows.n >= 4, PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ, "A cubic spline needs 4 points");
  PetscCall(PetscMalloc2(rows.n, &tolerance, 3 * (rows.n / 2 + 1), &space));
  const PetscReal largest = Widen(&rows, tolerance, &range);

  rows.tolerance = tolerance;
  half           = Thin(&rows, space);
  PetscCall(FitPair(NC_MAX_DEGREE, high));
  const PetscReal gap = Gap(high, MAX_KNOTS);

  if (gap > AGREED * largest) {
    PetscCall(FitPair(3, low));
    if (!(BETTER * gap < Gap(low, rows.n))) pair = low;
  }
  if (vacuum != 0) PetscCall(Pin(copysign(vacuum, rows.y[0]), pair));
  *spline = pair[0].spline;
  PetscCheck(*spline, PETSC_COMM_SELF, PETSC_ERR_PLIB, "No spline fits the table");
  (*spline)->rounding = range > 0 ? largest / range : 0;
  (*spline)->rival    = pair[1].spline;
  if (pair[1].spline) pair[1].spline->is_rival = PETSC_TRUE;
  if (pair[1].spline) Magnify(pair[1].spline, (*spline)->rounding); /* for results that a common bias of the rows would move */
  PetscCall(PetscInfo(NULL, "The table is a spline of degree %d with %" PetscInt_FMT " knots, %s a rival\n", (*spline)->degree,
                      (*spline)->n, (*spline)->rival ? "and has" : "without"));
  pair[0].spline = pair[1].spline = NULL;
  for (Fit *fit = fits; fit < fits + 4; fit++) {
    PetscCall(NcSplineDestroy(&fit->spline));
    PetscCall(PetscFree(fit->knot_rows));
  }
  PetscCall(PetscFree2(tolerance, space));
  PetscFunctionReturn(PETSC_SUCCESS);
}
