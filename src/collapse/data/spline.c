/* The spline with given knots that is nearest to the rows of a table, by least squares in B-splines. */
#include "collapse/data/spline.h"
#include "sys/array.h"

/* The degree + 1 B-splines that are not zero in an interval, by de Boor's recurrence. The end knots count degree + 1 times. */
static void Basis(NcSpline spline, PetscInt interval, PetscReal r, PetscReal b[])
{
  PetscReal left[NC_MAX_DEGREE + 1], right[NC_MAX_DEGREE + 1];

  b[0] = 1;
  for (int j = 1; j <= spline->degree; j++) {
    PetscReal carried = 0;

    left[j]  = r - spline->knots[PetscMax(interval + 1 - j, 0)];
    right[j] = spline->knots[PetscMin(interval + j, spline->n - 1)] - r;
    for (int k = 0; k < j; k++) {
      const PetscReal share = b[k] / (right[k + 1] + left[j - k]);

      b[k]    = carried + right[k + 1] * share;
      carried = left[j - k] * share;
    }
    b[j] = carried;
  }
}

/* Givens rotations take an equation into a triangular band. Each row of that, as the equation, has its right side last. */
static void Rotate(int width, PetscReal equation[], PetscReal band[])
{
  for (int k = 0; k < width; k++, band += width + 1) {
    if (equation[k] == 0) continue;
    const PetscReal length = sqrt(PetscSqr(band[0]) + PetscSqr(equation[k])), c = band[0] / length, s = equation[k] / length;

    for (int j = k; j <= width && length > 0; j++) {
      PetscReal      *kept = &band[j < width ? j - k : width];
      const PetscReal was  = *kept;

      *kept       = c * was + s * equation[j];
      equation[j] = c * equation[j] - s * was;
    }
  }
}

/* The first `pinned` coefficients stay 0. */
static void Solve(NcSpline spline, const NcRows *rows, const PetscInt knot_rows[], int pinned, PetscReal band[], PetscReal coefficients[])
{
  const int      width = spline->degree + 1;
  const PetscInt last = spline->n - 2, unknowns = last + width;
  PetscReal      equation[NC_MAX_DEGREE + 2] = {0};

  for (PetscInt i = 0; i <= last; i++)
    for (PetscInt row = knot_rows[i]; row < knot_rows[i + 1] + (i == last); row += NcSplineStride(knot_rows + i)) {
      const PetscReal weight = rows->tolerance[0] / rows->tolerance[row];

      Basis(spline, i, rows->r[row], equation);
      equation[width] = rows->y[row] - spline->offset;
      for (int k = 0; k <= width; k++) equation[k] *= i + k < pinned ? 0 : weight;
      Rotate(width, equation, band + (size_t)i * (size_t)(width + 1));
    }
  for (PetscInt i = unknowns - 1; i >= pinned; i--) {
    const PetscReal *row = band + (size_t)i * (size_t)(width + 1);

    coefficients[i] = row[width];
    for (int k = 1; k < width && i + k < unknowns; k++) coefficients[i] -= row[k] * coefficients[i + k];
    coefficients[i] /= row[0];
  }
}

/* Newton's form on Chebyshev's nodes takes one product a degree to evaluate. */
static void ToNewton(NcSpline spline, const PetscReal coefficients[])
{
  const int degree = spline->degree;
  PetscReal b[NC_MAX_DEGREE + 1], *c = spline->newton;

  for (int k = 0; k <= degree; k++) spline->nodes[k] = 0.5 - 0.5 * cos(PETSC_PI * k / degree);
  for (PetscInt i = 0; i < spline->n - 1; i++, c += degree + 1) {
    for (int k = 0; k <= degree; k++) {
      Basis(spline, i, spline->knots[i] + spline->nodes[k] * (spline->knots[i + 1] - spline->knots[i]), b);
      c[k] = 0;
      for (int j = 0; j <= degree; j++) c[k] += b[j] * coefficients[i + j];
    }
    NcDivideDifferences(degree + 1, spline->nodes, c);
  }
}

/*
  The n knots lie on these rows, from the first to the last; the others are (degree + 1) / 2 rows or more from both ends.
  Unless `vacuum` is 0, the spline has that value at the centre, and no slope.
*/
PetscErrorCode NcSplineFit(const NcRows *rows, int degree, PetscInt n, const PetscInt knot_rows[], PetscReal vacuum, NcSpline *spline)
{
  const size_t unknowns = (size_t)(n + degree - 1), width = (size_t)degree + 1;
  PetscReal   *band, *coefficients;

  PetscFunctionBegin;
  PetscCall(PetscNew(spline));
  /* With this offset a constant is exact, and a tail keeps its digits. */
  **spline = (struct _n_NcSpline){.degree = degree, .n = n, .offset = vacuum != 0 ? vacuum : rows->y[rows->n - 1]};
  PetscCall(PetscMalloc2(n, &(*spline)->knots, (size_t)(n - 1) * width, &(*spline)->newton));
  for (PetscInt i = 0; i < n; i++) (*spline)->knots[i] = i ? rows->r[knot_rows[i]] : PetscMin(rows->r[0], 0);
  PetscCall(PetscCalloc2(unknowns * (width + 1), &band, unknowns, &coefficients));
  Solve(*spline, rows, knot_rows, vacuum != 0 ? 2 : 0, band, coefficients);
  ToNewton(*spline, coefficients);
  PetscCall(PetscFree2(band, coefficients));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscReal NcSplineEvaluate(NcSpline spline, PetscReal r)
{
  return NcSplineEvaluateIn(spline, NcFindInterval(spline->n, spline->knots, r), r);
}

PetscErrorCode NcSplineDestroy(NcSpline *spline)
{
  PetscFunctionBegin;
  while (*spline) {
    NcSpline rival = (*spline)->rival;

    PetscCall(PetscFree2((*spline)->knots, (*spline)->newton));
    PetscCall(PetscFree(*spline));
    *spline = rival;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
