/*
  The first cone as splines over r. The rays take differences of them, and would show where the polynomials of two pieces meet.

  The knots follow the pieces, but their spacing changes only slowly, or a spline of high degree would ring.
*/
#include "collapse/data/spline.h"
#include "collapse/slice/sliceimpl.h"
#include "sys/array.h"

#define GRADING  0.025 /* the share by which one spacing of the rows may exceed the last */
#define STEEPEST 256   /* the factor of rows that a piece gets at most, where the cone is about to fall back */

enum {
  LEAST_ROWS = 32,
  END_ROWS   = (NC_MAX_DEGREE + 1) / 2 /* without a knot; in between every second has one */
};

typedef struct {
  PetscReal r, phi[2];
} Row;

typedef struct {
  PetscReal nodes[NC_CONE_NODES];
  PetscInt  n, capacity;
  Row      *rows;
} Table;

static Row Evaluate(const NcSlice *slice, const Table *table, const NcConePiece *at, PetscReal x)
{
  PetscReal weights[NC_CONE_NODES], changes[3] = {0};
  Row       row;

  NcLagrangeWeightsAt(NC_CONE_NODES, table->nodes, (x - at->piece.low) / (at->piece.high - at->piece.low), weights);
  for (int j = 1; j < NC_CONE_NODES; j++) {
    for (int p = 0; p < 2; p++) changes[p] += weights[j] * (at->f[p][j] - at->f[p][0]);
    changes[2] += weights[j] * (at->r[j] - at->r[0]);
  }
  row.r = at->r[0] + changes[2];
  for (int p = 0; p < 2; p++) row.phi[p] = (at->f[p][0] + changes[p]) / NcSliceRootOfK(slice, row.r);
  return row;
}

static PetscReal FindLastRay(const NcSlice *slice, const Table *table, const NcConePieces *cone, PetscReal radius)
{
  const NcConePiece *last  = &cone->pieces[cone->n - 1];
  const PetscReal    width = last->piece.high - last->piece.low;
  NcPiece about = {last->piece.low + width * table->nodes[cone->last_node - 1], last->piece.low + width * table->nodes[cone->last_node], 0};

  while (about.high - about.low > 2 * PETSC_MACHINE_EPSILON * about.high)
    about = NcPieceHalf(about, Evaluate(slice, table, last, (about.low + about.high) / 2).r < radius);
  return about.high;
}

/* The error of the spline goes as the tenth power. As a function of r, the field is steep wherever dr/dx changes by a large factor. */
static PetscReal Spacing(const Table *table, const NcConePiece *at, int last_node)
{
  const PetscReal *t = table->nodes, *r = at->r, rows = PetscMax(16, 4 * pow(at->piece.tolerance, -0.1));
  PetscReal        steepest = 1;

  for (int j = 1; j < last_node; j++) {
    const PetscReal ratio = (r[j + 1] - r[j]) * (t[j] - t[j - 1]) / ((r[j] - r[j - 1]) * (t[j + 1] - t[j]));

    if (r[j] - r[j - 1] > 1e3 * PETSC_MACHINE_EPSILON * r[j]) steepest = fmax(steepest, fabs(log(ratio)) / (t[j + 1] - t[j - 1]));
  }
  return (at->piece.high - at->piece.low) / (rows * fmin(steepest, STEEPEST));
}

static PetscErrorCode Append(Table *table, Row row)
{
  PetscFunctionBegin;
  if (table->n && !(row.r > table->rows[table->n - 1].r)) PetscFunctionReturn(PETSC_SUCCESS); /* it is lost in the rounding */
  PetscCall(NcArrayReserve(table->n + 1, &table->capacity, &table->rows));
  table->rows[table->n++] = row;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* `ahead` gets the spacing that the later pieces allow at the end of each. */
static PetscErrorCode PlaceRows(const NcSlice *slice, const NcConePieces *cone, PetscReal end, PetscReal own[], PetscReal ahead[],
                                Table *table)
{
  PetscReal x = 0, step = end / LEAST_ROWS;

  PetscFunctionBegin;
  ahead[cone->n - 1] = step;
  for (PetscInt i = cone->n - 1; i >= 0; i--) {
    const NcConePiece *at = &cone->pieces[i];

    own[i] = fmax(Spacing(table, at, i < cone->n - 1 ? NC_CONE_NODES - 1 : cone->last_node), NC_NARROWEST * at->piece.high / 16);
    if (i) ahead[i - 1] = fmin(own[i], ahead[i] + GRADING * (at->piece.high - at->piece.low));
  }
  PetscCall(Append(table, (Row){0, {cone->central[0], cone->central[1]}}));
  for (PetscInt i = 0; x < end;) {
    step = fmin(fmin((1 + GRADING) * step, end / LEAST_ROWS), fmin(own[i], ahead[i] + GRADING * fabs(cone->pieces[i].piece.high - x)));
    x    = x + 1.5 * step < end ? x + step : end;
    while (x > cone->pieces[i].piece.high && i < cone->n - 1) i++;
    PetscCall(Append(table, Evaluate(slice, table, &cone->pieces[i], x)));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Fit(const NcSlice *slice, const Table *table, NcSpline splines[2])
{
  const PetscInt n = table->n;
  PetscReal     *r, *y, *weights;
  PetscInt      *knots, nknots = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc4(n, &r, n, &y, n, &weights, n, &knots));
  for (PetscInt i = 0; i < n; i++)
    if (i == 0 || i == n - 1 || (i % 2 == 0 && i >= END_ROWS && i < n - END_ROWS)) knots[nknots++] = i;
  for (int p = 0; p < slice->parts; p++) {
    const PetscReal vacuum = p ? 0 : slice->model->vacuum;

    for (PetscInt i = 0; i < n; i++) {
      r[i]       = table->rows[i].r;
      y[i]       = vacuum + table->rows[i].phi[p];
      weights[i] = 1;
    }
    PetscCall(NcSplineFit(&(NcRows){n, r, y, weights}, NC_MAX_DEGREE, nknots, knots, vacuum, &splines[p]));
  }
  PetscCall(PetscFree4(r, y, weights, knots));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of a cone that has reached the radius: a spline for each part of the field, and the x of the ray that it ends on. */
PetscErrorCode NcConePiecesTabulate(const NcSlice *slice, const NcConePieces *cone, PetscReal radius, NcSpline splines[2],
                                    PetscReal *last_ray)
{
  Table      table = {.nodes[NC_CONE_NODES - 1] = 1};
  PetscReal *own, *ahead;

  PetscFunctionBegin;
  PetscCall(PetscArraycpy(table.nodes + 1, NcGauss.nodes, NC_GAUSS));
  *last_ray = FindLastRay(slice, &table, cone, radius);
  PetscCall(PetscMalloc2(cone->n, &own, cone->n, &ahead));
  NcCallFinally(PlaceRows(slice, cone, *last_ray, own, ahead, &table), PetscFree2(own, ahead));
  NcCallFinally(Fit(slice, &table, splines), PetscFree(table.rows));
  PetscFunctionReturn(PETSC_SUCCESS);
}
