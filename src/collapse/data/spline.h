/* NcSpline - polynomials that join smoothly on some rows of a table. The first and the last go on beyond its ends. */
#pragma once

#include <nullcone/collapse.h>

enum {
  NC_MAX_DEGREE = 9
};

struct _n_NcSpline {
  int        degree;
  PetscInt   n;                        /* knots, with the two ends */
  PetscReal *knots;                    /* the first is the centre */
  PetscReal *newton;                   /* degree + 1 divided differences for each interval */
  PetscReal  nodes[NC_MAX_DEGREE + 1]; /* of those, from 0 to 1 */
  PetscReal  offset;                   /* to add to them */

  PetscReal rounding; /* of the table, as a share of its range */
  NcSpline  rival;    /* another spline that the rows allow, or NULL. Their difference is what the table leaves open */
  PetscBool is_rival;
};

typedef struct {
  PetscInt         n;
  const PetscReal *r, *y;
  const PetscReal *tolerance; /* by which each y may be off */
} NcRows;

static inline PetscReal NcSplineEvaluateIn(NcSpline spline, PetscInt interval, PetscReal r)
{
  const PetscReal *c = spline->newton + (size_t)interval * (size_t)(spline->degree + 1), *knot = spline->knots + interval;
  const PetscReal  t     = (r - knot[0]) / (knot[1] - knot[0]);
  PetscReal        value = c[spline->degree];

  for (int k = spline->degree - 1; k >= 0; k--) value = c[k] + (t - spline->nodes[k]) * value;
  return spline->offset + value;
}

/* Whether there is a spline, and its knots show in a sweep of high order. */
static inline PetscBool NcSplineIsRough(NcSpline spline)
{
  return (PetscBool)(spline && spline->degree == 3);
}

/* A long interval is fitted to a hundred or two of its rows. */
static inline PetscInt NcSplineStride(const PetscInt knot_rows[2])
{
  return PetscMax((knot_rows[1] - knot_rows[0]) / 128, 1);
}

/* spline.c */
PETSC_INTERN PetscErrorCode NcSplineFit(const NcRows *, int degree, PetscInt n, const PetscInt knot_rows[], PetscReal vacuum, NcSpline *);
PETSC_INTERN PetscReal      NcSplineEvaluate(NcSpline, PetscReal);
PETSC_INTERN PetscErrorCode NcSplineDestroy(NcSpline *);

/* smoothing.c */
PETSC_INTERN PetscErrorCode NcSplineCreate(NcRows, PetscReal vacuum, NcSpline *);
