/* The not-a-knot cubic spline through unevenly spaced points. Its end pieces continue past the first and the last point. */
#include "collapse/collapseimpl.h"
#include "sys/array.h"

struct _n_NcSpline {
  PetscInt   n;
  PetscReal *x, *y;
  PetscReal *bend; /* the second derivative at each x */
};

/* Continuity of the slope at the inner points is a tridiagonal system, once the end values are eliminated; it needs no pivoting. */
static void SolveForBends(NcSpline spline, PetscReal upper[])
{
  const PetscInt   n = spline->n;
  const PetscReal *x = spline->x, *y = spline->y;
  PetscReal       *bend = spline->bend;

  upper[0] = bend[0] = 0;
  for (PetscInt i = 1; i < n - 1; i++) {
    const PetscReal left = x[i] - x[i - 1], right = x[i + 1] - x[i];
    const PetscReal rhs   = 6 * ((y[i + 1] - y[i]) / right - (y[i] - y[i - 1]) / left);
    PetscReal       below = left, diagonal = 2 * (left + right), above = right;

    if (i == 1) {
      diagonal += left * (1 + left / right);
      above -= left * left / right;
    } else if (i == n - 2) {
      diagonal += right * (1 + right / left);
      below -= right * right / left;
    }
    diagonal -= below * upper[i - 1];
    upper[i] = above / diagonal;
    bend[i]  = (rhs - below * bend[i - 1]) / diagonal;
  }
  for (PetscInt i = n - 3; i > 0; i--) bend[i] -= upper[i] * bend[i + 1];
  bend[0]     = bend[1] + (bend[1] - bend[2]) * (x[1] - x[0]) / (x[2] - x[1]);
  bend[n - 1] = bend[n - 2] + (bend[n - 2] - bend[n - 3]) * (x[n - 1] - x[n - 2]) / (x[n - 2] - x[n - 3]);
}

PetscErrorCode NcSplineCreate(PetscInt n, const PetscReal x[], const PetscReal y[], NcSpline *spline)
{
  PetscReal *work;

  PetscFunctionBegin;
  PetscCheck(n >= 4, PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ, "A cubic spline needs 4 points");
  PetscCall(PetscNew(spline));
  (*spline)->n = n;
  PetscCall(PetscMalloc3(n, &(*spline)->x, n, &(*spline)->y, n, &(*spline)->bend));
  PetscCall(PetscArraycpy((*spline)->x, x, n));
  PetscCall(PetscArraycpy((*spline)->y, y, n));
  PetscCall(PetscMalloc1(n, &work));
  SolveForBends(*spline, work);
  PetscCall(PetscFree(work));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscReal NcSplineEvaluate(NcSpline spline, PetscReal x)
{
  const PetscInt  low = NcFindInterval(spline->n, spline->x, x), high = low + 1;
  const PetscReal width = spline->x[high] - spline->x[low], t = (x - spline->x[low]) / width;

  return spline->y[low] + t * (spline->y[high] - spline->y[low]) -
         t * (1 - t) * width * width / 6 * ((2 - t) * spline->bend[low] + (1 + t) * spline->bend[high]);
}

void NcSplineGetPoints(NcSpline spline, PetscInt *n, const PetscReal *x[])
{
  *n = spline->n;
  *x = spline->x;
}

PetscErrorCode NcSplineDestroy(NcSpline *spline)
{
  PetscFunctionBegin;
  if (*spline) PetscCall(PetscFree3((*spline)->x, (*spline)->y, (*spline)->bend));
  PetscCall(PetscFree(*spline));
  PetscFunctionReturn(PETSC_SUCCESS);
}
