/*
  The constraints on a polar slice: one on which no sphere grows or shrinks. With y^2 = 1 - 2m/r and the velocity Pi,

    dr/dl = y,    dm/dr = U + K (|Pi|^2 + |dphi/dl|^2) / 2,    dQ/dl = e K Im(phi* Pi).

  An areal x is r, and an isotropic one has dl = (r / x) dx. The gauge has no A along the slice. An ingoing field keeps sqrt(K) phi
  constant along ingoing rays, at first.
*/
#include "collapse/slice/sliceimpl.h"

#define HORIZON   1e-6  /* a 1 - 2m/r that counts as one */
#define EDGE      1e10  /* one that counts as the edge of anti-de Sitter space */
#define CONVERGED 1e-13 /* the share of the mass that an octave may still add */

enum {
  MAX_ITERATIONS = 40,
  LEAST_OCTAVES  = 12 /* beyond L, as far as the data count toward the final mass */
};

static PetscReal Flatness(const NcSlice *slice, PetscReal r, PetscReal m)
{
  return 1 - 2 * m / r - slice->model->lambda * r * r / 3;
}

static PetscReal Radius(NcSlicePoint point)
{
  return point.x * exp(point.stretch);
}

/* The mass that is constant outside the matter. */
static PetscReal Mass(NcSlicePoint point)
{
  return point.m + (point.Q != 0 ? PetscSqr(point.Q) / (2 * Radius(point)) : 0);
}

/* Before they are multiplied by exp(i k x). */
typedef struct {
  NcNodal x, field[2], slope[2], velocity[2];
} Data;

static void Sample(const NcSlice *slice, NcPiece piece, Data *data)
{
  NcNodal change;

  NcPieceNodes(piece, data->x);
  for (int p = 0; p < 2; p++) {
    NcSliceSample(slice, NC_SLICE_FIELD + p, NC_GAUSS, data->x, data->field[p]);
    NcSliceSample(slice, NC_SLICE_VELOCITY + p, NC_GAUSS, data->x, data->velocity[p]);
    for (int j = 0; j < NC_GAUSS; j++) change[j] = data->field[p][j] - data->field[p][0]; /* so that a constant has no slope */
    for (int j = 0; j < NC_GAUSS; j++) data->slope[p][j] = NcGaussDot(NcGauss.slope[j], change) / (piece.high - piece.low);
  }
}

/* On one node, whose metric is known. */
static void FillField(const NcSlice *slice, const Data *data, int j, NcSliceNodes *nodes)
{
  const PetscReal  k = slice->profile->wavenumber, spread = slice->root.slope * nodes->r_x[j] / NcSliceRootOfK(slice, nodes->r[j]);
  const PetscBool *ingoing = slice->profile->slice.ingoing;
  NcNodal         *wound[] = {nodes->phi, nodes->phi_x, nodes->phi_t};

  for (int p = 0; p < 2; p++) {
    const PetscReal turn = (p ? k : -k) * data->field[1 - p][j];

    nodes->phi[p][j]   = data->field[p][j];
    nodes->phi_x[p][j] = data->slope[p][j] + turn;
    nodes->phi_t[p][j] = nodes->a[j] * data->velocity[p][j] + (ingoing[1 - p] ? turn : 0);
    if (ingoing[p]) nodes->phi_t[p][j] += data->slope[p][j] + spread * data->field[p][j];
  }
  for (int i = 0; i < 3 && k != 0; i++) NcWind(k * data->x[j], &wound[i][0][j], &wound[i][1][j]);
}

/* The rates of m, Q and the stretch in x, given those three. It returns the least 1 - 2m/r. */
static PetscReal Rates(const NcSlice *slice, const Data *data, const NcNodal stretch, NcSliceNodes *n, NcNodal rates[3])
{
  const NcModel  *model     = slice->model;
  const PetscBool isotropic = (PetscBool)(slice->profile->slice.radius == NC_RADIUS_ISOTROPIC);
  PetscReal       least     = INFINITY;

  for (int j = 0; j < NC_GAUSS; j++) {
    const PetscReal r = n->r[j] = isotropic ? data->x[j] * exp(stretch[j]) : data->x[j], flatness = Flatness(slice, r, n->m[j]);
    const PetscReal y = sqrt(flatness), a = n->a[j] = isotropic ? r / data->x[j] : 1 / y;

    n->r_x[j] = isotropic ? y * a : 1;
    FillField(slice, data, j, n);
    const PetscReal    real = n->phi[0][j], imaginary = n->phi[1][j];
    const NcLagrangian matter = model->lagrangian(model, r * r, slice->parts > 1 ? hypot(real, imaginary) : model->vacuum + real);
    const PetscReal    U      = matter.K * (matter.V - model->lambda / 2) + PetscSqr(n->Q[j] / r) / 2;
    PetscReal          motion = 0;

    for (int p = 0; p < 2; p++) motion += PetscSqr(n->phi_t[p][j]) + PetscSqr(n->phi_x[p][j]);
    rates[0][j] = n->r_x[j] * (U + matter.K * motion / (2 * a * a));
    rates[1][j] = model->charge * matter.K * (real * n->phi_t[1][j] - imaginary * n->phi_t[0][j]);
    rates[2][j] = isotropic ? -2 * n->m[j] / (r * (1 + y) * data->x[j]) : 0;
    least       = fmin(least, flatness);
  }
  return least;
}

/* By Picard's iteration, which is taken to the rounding. It returns whether the piece resolves them. */
static PetscBool Solve(const NcSlice *slice, NcPiece piece, NcSlicePoint start, NcSliceNodes *nodes)
{
  const PetscReal width = piece.high - piece.low, begin[] = {start.m, start.Q, start.stretch};
  NcNodal         stretch, rates[3];
  double         *values[] = {nodes->m, nodes->Q, stretch}, *end[] = {&nodes->end.m, &nodes->end.Q, &nodes->end.stretch};
  PetscReal       change = INFINITY, before = INFINITY, flatness = 1, tail = 0;
  Data            data;

  Sample(slice, piece, &data);
  nodes->piece = piece;
  nodes->end   = (NcSlicePoint){.x = piece.high, .piece = start.piece};
  for (int i = 0; i < 3 * NC_GAUSS; i++) values[i / NC_GAUSS][i % NC_GAUSS] = begin[i / NC_GAUSS];
  for (int it = 0; it < MAX_ITERATIONS && change > PETSC_MACHINE_EPSILON && (change < before || change > NC_TAIL_NOISE); it++) {
    flatness = Rates(slice, &data, stretch, nodes, rates);
    before   = change;
    change = tail = 0;
    for (int v = 0; v < 3; v++) {
      const PetscReal unit = v < 2 ? nodes->r[NC_GAUSS - 1] * fmax(1, flatness) : 1;

      for (int j = 0; j < NC_GAUSS; j++) {
        const PetscReal value = begin[v] + width * NcGaussDot(NcGauss.integral[j], rates[v]);

        change       = NcWorse(change, fabs(value - values[v][j]) / unit);
        values[v][j] = value;
      }
      *end[v] = begin[v] + width * NcGaussDot(NcGauss.whole, rates[v]);
      tail    = NcWorse(tail, NcGaussTail(values[v]) / unit);
    }
  }
  return (PetscBool)(change + tail <= NcSliceMetricTolerance(slice, piece, flatness) &&
                     Flatness(slice, Radius(nodes->end), nodes->end.m) > 0);
}

typedef struct {
  NcSlice        *slice;
  NcSliceVisitFn *visit;
  void           *ctx;
  PetscBool       done;
} March;

/* One that Lambda makes lies at r^2 > 1 / Lambda. */
static NcSliceStop KindOfHorizon(const NcSlice *slice, NcSlicePoint point)
{
  return slice->model->lambda * PetscSqr(Radius(point)) > 1 ? NC_SLICE_COSMOLOGICAL_HORIZON : NC_SLICE_HORIZON;
}

static PetscErrorCode Step(March *march, NcPiece piece, NcSlicePoint *point)
{
  const NcSlice *slice = march->slice;
  NcSliceNodes   nodes;
  PetscBool      resolved = Solve(slice, piece, *point, &nodes);

  PetscFunctionBegin;
  if (resolved && march->visit) PetscCall(march->visit(&nodes, march->ctx, &resolved, &march->done));
  if (resolved) {
    *point = nodes.end;
    if (Flatness(slice, Radius(*point), point->m) < HORIZON) point->stop = KindOfHorizon(slice, *point);
    if (Flatness(slice, Radius(*point), point->m) > EDGE) point->stop = NC_SLICE_TOO_FAR;
  } else if (NcPieceIsNarrowest(slice, piece)) point->stop = NC_SLICE_UNRESOLVED;
  else
    for (int half = 0; half < 2 && !march->done && !point->stop; half++) PetscCall(Step(march, NcPieceHalf(piece, half), point));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Moves a point out to x = end, or until it stops, or the visitor is done. That may be NULL, and may ask for a piece to be halved. */
PetscErrorCode NcSliceMarch(NcSlice *slice, PetscReal end, NcSliceVisitFn *visit, void *ctx, NcSlicePoint *point)
{
  March march = {slice, visit, ctx, PETSC_FALSE};

  PetscFunctionBegin;
  if (point->x == 0) point->stretch = slice->central_stretch;
  while (point->x < end && !point->stop && !march.done) {
    if (point->piece == slice->npieces) PetscCall(NcSliceSurveyMore(slice));
    if (point->piece == slice->npieces) point->stop = slice->stop;
    else if (point->x >= slice->pieces[point->piece].high) point->piece++;
    else {
      const NcPiece piece = slice->pieces[point->piece];

      PetscCall(Step(&march, (NcPiece){point->x, fmin(piece.high, end), piece.tolerance}, point));
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The mass within x; NaN if the slice stops before. */
PetscErrorCode NcSliceMassWithin(NcSlice *slice, PetscReal x, PetscReal *mass)
{
  NcSlicePoint point = {0};

  PetscFunctionBegin;
  PetscCall(NcSliceMarch(slice, x, NULL, NULL, &point));
  *mass = point.x < x ? NAN : Mass(point);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* From the centre, until the mass has converged; else that is NaN. So is that of a slice which stops before its space does. */
PetscErrorCode NcSliceMarchToInfinity(NcSlice *slice, NcSlicePoint *point, PetscReal *mass)
{
  PetscReal before = 0;

  PetscFunctionBegin;
  *point = (NcSlicePoint){0};
  *mass  = 0;
  for (int octave = 0; !point->stop && (octave <= LEAST_OCTAVES || fabs(*mass - before) > CONVERGED * fabs(*mass)); octave++) {
    PetscCall(NcSliceMarch(slice, ldexp(slice->length, octave), NULL, NULL, point));
    before = *mass;
    *mass  = Mass(*point);
  }
  if (point->stop == NC_SLICE_COSMOLOGICAL_HORIZON || point->stop == NC_SLICE_TOO_FAR)
    PetscCall(NcSliceMassWithin(slice, 0.75 * point->x, &before));
  else if (point->stop) before = NAN;
  if (!(fabs(*mass - before) <= CONVERGED * fabs(*mass))) *mass = NAN;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  Finds the central stretch with which an isotropic x is r far out, by the secant method. Outside the matter that radius is
  (r - M + sqrt(r^2 - 2 M r + Q^2)) / 2. Of two solutions this is the weaker. If there is none, the point says why.
*/
PetscErrorCode NcSliceNormalise(NcSlice *slice, NcSlicePoint *point)
{
  PetscReal step = 0, before = 0, mass;

  PetscFunctionBegin;
  for (int it = 0; it < MAX_ITERATIONS; it++) {
    slice->central_stretch += step;
    PetscCall(NcSliceMarchToInfinity(slice, point, &mass));
    if (isnan(mass)) PetscFunctionReturn(PETSC_SUCCESS); /* it has stopped */
    const PetscReal r = Radius(*point), miss = point->stretch + log((1 - mass / r + sqrt(Flatness(slice, r, point->m))) / 2);
    const PetscReal slope = it ? (miss - before) / step : 1;

    point->stop = NC_SLICE_GOES_ON;
    if (fabs(miss) <= fmax(NC_TAIL_NOISE, slice->tolerance / 100)) PetscFunctionReturn(PETSC_SUCCESS);
    if (!(slope > 0)) break;
    step   = -miss / slope;
    before = miss;
  }
  point->stop = NC_SLICE_UNBOUND;
  PetscFunctionReturn(PETSC_SUCCESS);
}
