/* From the length that the pieces may have, to smooth rays. */
#include "collapse/rays/density.h"
#include "sys/array.h"

#define GRADING  0.25 /* by which a piece may be longer than its neighbour */
#define UNEVEN   4    /* ratio of the cells at the two ends of a stencil */
#define FAINTEST 5e-8 /* sixth power of a roughness, which is 0.06 and above what round-off makes */
#define SHORTEST 1e-8 /* piece, as a share of its rho; the rounding of r leaves nothing to gain below that */

enum {
  MIN_PIECES    = 16,
  BUFFER_PIECES = 6, /* after the end of the run, for the stencils on the last cone */
  SMOOTHINGS    = 12 /* which keep the rays themselves from being rough */
};

PetscErrorCode NcDensityDestroy(NcDensity *density)
{
  PetscFunctionBegin;
  PetscCall(PetscFree2(density->rho, density->piece));
  density->n = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Grade(NcDensity *d)
{
  for (PetscInt j = 1; j < d->n; j++) d->piece[j] = PetscMin(d->piece[j], d->piece[j - 1] + GRADING * (d->rho[j] - d->rho[j - 1]));
  for (PetscInt j = d->n - 2; j >= 0; j--) d->piece[j] = PetscMin(d->piece[j], d->piece[j + 1] + GRADING * (d->rho[j + 1] - d->rho[j]));
}

/* A few rays in each piece are enough. */
static void Thin(NcDensity *d)
{
  PetscInt kept = 1;

  for (PetscInt j = 1; j < d->n; j++) {
    const PetscBool needless =
      (PetscBool)(j < d->n - 1 && d->rho[j + 1] - d->rho[kept - 1] < PetscMin(d->piece[j], d->piece[kept - 1]) / 8);

    if (needless) continue;
    d->rho[kept]     = d->rho[j];
    d->piece[kept++] = d->piece[j];
  }
  d->n = kept;
}

/* The limit at rho, which lies before ray `next` of a list. There is none outside the list. */
static PetscReal LimitAt(PetscInt n, const PetscReal rho[], const PetscReal pieces[], PetscInt next, PetscReal at)
{
  if (next < n && rho[next] == at) return pieces[next];
  if (next == 0 || next == n) return INFINITY;
  return pieces[next - 1] + (pieces[next] - pieces[next - 1]) * (at - rho[next - 1]) / (rho[next] - rho[next - 1]);
}

/* Adds limits on n ascending rays to those that are there. */
PetscErrorCode NcDensityLimit(NcDensity *density, PetscInt n, const PetscReal rho[], const PetscReal pieces[])
{
  const PetscReal length = PetscMax(rho[n - 1], density->n ? density->rho[density->n - 1] : 0);
  NcDensity       both   = {.faintest = density->faintest};

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(n + density->n, &both.rho, n + density->n, &both.piece));
  for (PetscInt i = 0, k = 0; i < n || k < density->n; both.n++) {
    const PetscReal at    = PetscMin(i < n ? rho[i] : length, k < density->n ? density->rho[k] : length);
    const PetscReal piece = PetscMin(LimitAt(n, rho, pieces, i, at), LimitAt(density->n, density->rho, density->piece, k, at));

    both.rho[both.n]   = at;
    both.piece[both.n] = PetscClipInterval(piece, SHORTEST * at, length / MIN_PIECES);
    i += i < n && rho[i] == at;
    k += k < density->n && density->rho[k] == at;
  }
  Grade(&both);
  Thin(&both);
  PetscCall(NcDensityDestroy(density));
  *density = both;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Carries a density on to a further ray, with pieces that grow as fast as they may. */
PetscErrorCode NcDensityExtend(NcDensity *density, PetscReal reach)
{
  const PetscReal last = density->rho[density->n - 1];

  PetscFunctionBegin;
  if (last >= reach) PetscFunctionReturn(PETSC_SUCCESS);
  const PetscInt n = 1 + (PetscInt)PetscCeilReal(PetscLog2Real(reach / last));
  PetscReal     *rho, *pieces;

  PetscCall(PetscMalloc2(n, &rho, n, &pieces));
  for (PetscInt j = 0; j < n; j++) {
    rho[j]    = j < n - 1 ? ldexp(last, (int)j) : reach;
    pieces[j] = reach;
  }
  PetscCall(NcDensityLimit(density, n, rho, pieces));
  PetscCall(PetscFree2(rho, pieces));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* NcDensityLimit(), with the limits from the sixth powers of the roughness on these rays. */
PetscErrorCode NcDensityRequire(NcDensity *density, PetscInt n, const PetscReal rho[], const PetscReal most[])
{
  PetscReal *pieces;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(n, &pieces));
  for (PetscInt j = 0; j < n; j++) {
    const PetscInt  inner = PetscMax(j - 1, 0), outer = PetscMin(j + 1, n - 1);
    const PetscReal cell = (rho[outer] - rho[inner]) / (PetscReal)(outer - inner);

    pieces[j] =
      most[j] > PetscMax(FAINTEST, density->faintest) ? NC_PIECE_PHASE * cell / NcRoughnessRoot(most[j]) : rho[n - 1] / MIN_PIECES;
  }
  PetscCall(NcDensityLimit(density, n, rho, pieces));
  PetscCall(PetscFree(pieces));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether the cells grow so fast across the differences on ray j that these would show that growth, and not the field. */
static PetscBool IsUneven(PetscInt n, const PetscReal rho[], PetscInt j)
{
  const PetscReal *first = rho + PetscClipInterval(j - 3, 0, n - 7), growth = (first[6] - first[5]) / (first[1] - first[0]);

  return (PetscBool)(PetscMax(growth, 1 / growth) > UNEVEN);
}

/* The same for a cone u on many rays. What is broad is too faint to see from ray to ray, so it looks at every second, and so on. */
PetscErrorCode NcDensityResolve(NcDensity *density, PetscInt nfields, PetscInt n, const PetscReal rho[], const PetscReal u[],
                                NcScales scales)
{
  PetscReal *some_rho, *some_u, *most;

  PetscFunctionBegin;
  PetscCall(PetscMalloc3(n, &some_rho, n * nfields, &some_u, n, &most));
  for (PetscInt stride = 1; stride == 1 || n / stride >= 2 * MIN_PIECES; stride *= 2) {
    const PetscInt m = (n - 1) / stride + 1, first = n - 1 - (m - 1) * stride;

    for (PetscInt j = 0; j < m; j++) {
      some_rho[j] = rho[first + j * stride];
      most[j]     = 0;
      for (PetscInt f = 0; f < nfields; f++) some_u[j * nfields + f] = u[(first + j * stride) * nfields + f];
    }
    /* The paper's steps offset r everywhere but at the centre, so that is left out. */
    (void)NcConeRoughness(nfields, m - 1, some_u + nfields, scales, 1, most + 1);
    most[0] = most[1];
    for (PetscInt j = 0; j < m && stride > 1; j++)
      if (IsUneven(m, some_rho, j)) most[j] = 0;
    PetscCall(NcDensityRequire(density, m, some_rho, most));
  }
  PetscCall(PetscFree3(some_rho, some_u, most));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The pieces between ray j and the one before. Their length is linear in rho, so their number is its logarithm. */
static PetscReal PiecesBefore(const NcDensity *d, PetscInt j)
{
  const PetscReal growth = d->piece[j] / d->piece[j - 1] - 1, even = (d->rho[j] - d->rho[j - 1]) / d->piece[j - 1];

  return even * (growth == 0 ? 1 : log1p(growth) / growth);
}

/* The pieces that a density asks for. */
PetscReal NcDensityCount(const NcDensity *density)
{
  PetscReal count = 0;

  for (PetscInt j = 1; j < density->n; j++) count += PiecesBefore(density, j);
  return count;
}

static PetscReal RhoAtCount(const NcDensity *d, const PetscReal counts[], PetscReal count)
{
  const PetscInt  j     = NcFindInterval(d->n, counts, count);
  const PetscReal width = d->rho[j + 1] - d->rho[j], slope = width > 0 ? (d->piece[j + 1] - d->piece[j]) / width : 0;
  const PetscReal past = count - counts[j];

  return d->rho[j] + d->piece[j] * (slope == 0 ? past : expm1(slope * past) / slope);
}

/* Control points for so many pieces before and after the count `split`. */
static void PlacePoints(const NcDensity *d, const PetscReal counts[], PetscReal split, const NcLayout *layout, PetscReal points[])
{
  const PetscInt  pieces = layout->pieces, inner = layout->last_piece;
  const PetscReal rest = counts[d->n - 1] - split;

  for (PetscInt k = 1; k < pieces; k++) {
    const PetscReal count =
      k <= inner ? split * (PetscReal)k / (PetscReal)inner : split + rest * (PetscReal)(k - inner) / (PetscReal)(pieces - inner);

    points[k] = RhoAtCount(d, counts, count);
  }
  points[0]      = 0;
  points[pieces] = d->rho[d->n - 1];
  for (int pass = 0; pass < SMOOTHINGS; pass++) {
    PetscReal before = points[0];

    for (PetscInt k = 1; k < pieces; k++) {
      const PetscReal here = points[k];

      points[k] += 0.25 * ((before - here) + (points[k + 1] - here));
      before = here;
    }
  }
}

/* Smoothing moves the points, so the split is sought that leaves the end of the run exactly on the end of its piece. */
static PetscErrorCode PlaceRays(const NcDensity *d, const PetscReal counts[], PetscReal split, PetscReal end, NcLayout *layout)
{
  const PetscReal length = d->rho[d->n - 1], label = length * (PetscReal)layout->last_piece / (PetscReal)layout->pieces;
  PetscReal      *points, low = 0, high = counts[d->n - 1], previous = 0, previous_miss = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(layout->pieces + 1, &points));
  for (int i = 0; i < 100; i++) {
    PlacePoints(d, counts, split, layout, points);
    PetscCall(NcRaysDestroy(&layout->rays));
    PetscCall(NcRaysCreate(layout->pieces, points, &layout->rays));
    const PetscReal miss = NcRaysRho(layout->rays, label) - end;
    const PetscReal next = i ? split - miss * (split - previous) / (miss - previous_miss) : split - 0.25 * PetscSignReal(miss);

    if (layout->last_piece == layout->pieces || PetscAbsReal(miss) <= 8 * PETSC_MACHINE_EPSILON * length) break;
    *(miss < 0 ? &low : &high) = split;
    previous                   = split;
    previous_miss              = miss;
    split                      = next > low && next < high ? next : 0.5 * (low + high);
  }
  PetscCall(PetscFree(points));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  Makes rays for a run to tau = end, of `least` pieces or more. If the density asks for more than `most`, all pieces are longer.
  If `end` is the last ray, no pieces are kept for a buffer.
*/
PetscErrorCode NcDensityLayOut(const NcDensity *density, PetscReal end, PetscInt least, PetscInt most, NcLayout *layout)
{
  const PetscReal length = density->rho[density->n - 1], buffer = (length - end) / BUFFER_PIECES;
  NcDensity       d = {0};
  PetscReal      *counts, rho[BUFFER_PIECES + 1], pieces[BUFFER_PIECES + 1];

  PetscFunctionBegin;
  for (int k = 0; k <= BUFFER_PIECES; k++) {
    rho[k]    = k < BUFFER_PIECES ? end + k * buffer : length;
    pieces[k] = buffer;
  }
  PetscCall(NcDensityLimit(&d, density->n, density->rho, density->piece));
  if (buffer > 0) PetscCall(NcDensityLimit(&d, BUFFER_PIECES + 1, rho, pieces));
  PetscCall(PetscMalloc1(d.n, &counts));
  counts[0] = 0;
  for (PetscInt j = 1; j < d.n; j++) counts[j] = counts[j - 1] + PiecesBefore(&d, j);
  const PetscInt  before = NcFindInterval(d.n, d.rho, end);
  const PetscReal total = counts[d.n - 1], split = buffer > 0 ? counts[before] + (end - d.rho[before]) / d.piece[before] : total;
  const PetscReal scale = PetscClipInterval(total, (PetscReal)least, (PetscReal)PetscMax(least, most)) / total;

  layout->last_piece = (PetscInt)PetscCeilReal(scale * split);
  layout->pieces     = layout->last_piece + PetscMax(buffer > 0 ? BUFFER_PIECES : 0, (PetscInt)PetscCeilReal(scale * (total - split)));
  PetscCall(PlaceRays(&d, counts, split, end, layout));
  PetscCall(PetscFree(counts));
  PetscCall(NcDensityDestroy(&d));
  PetscFunctionReturn(PETSC_SUCCESS);
}
