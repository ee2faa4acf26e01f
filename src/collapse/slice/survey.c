/*
  Cuts the slice into pieces on which the data are polynomials: first a little beyond L, and then an octave at a time.

  A piece is halved until its polynomial has a small tail, and passes the ends and the probes. Those are the nodes of many short
  pieces, and are there to see what lies between the piece's own.
*/
#include "collapse/slice/sliceimpl.h"
#include "sys/array.h"

#define MARGIN     0.25  /* of the tolerance, so that the squares can meet it */
#define NOISIEST   4e-6  /* the tolerance up to which a jump passes for noise */
#define STEEPEST   1e-9  /* likewise, for the rounding of x on a steep flank */
#define LEAST_SIZE 1e-80 /* well above where formulas are cut to 0 */
#define CORE       1e-2  /* of the size: the change from the centre that ends the core */
#define FURTHEST   1e30  /* in units of L */

enum {
  FIRST_PROBES = 2048, /* short pieces */
  HASTY_PROBES = 128,
  LATER_PROBES = 8,
  MAX_PIECES   = 2048
};

typedef struct {
  NcNodal values[NC_PROFILE_FUNCTIONS];
} Probe;

static PetscReal MissOfProbes(int function, const NcNodal values, int n, const Probe probes[])
{
  PetscReal miss = 0;
  NcNodal   halved;

  for (int j = 0; j < NC_GAUSS && n == 1; j++) miss = NcWorse(miss, fabs(values[j] - probes->values[function][j]));
  for (int half = 0; half < 2 && n > 1; half++) {
    NcGaussHalve(half, values, halved);
    miss = NcWorse(miss, MissOfProbes(function, halved, n / 2, probes + half * n / 2));
  }
  return miss;
}

/*
  Over what is allowed. An error of the velocity moves the field by its integral.

  It raises the size, since the probes may have seen only the foot of a narrow peak; and the tolerance, to what the rounding of x leaves.
*/
static PetscReal Miss(NcSlice *slice, int function, NcPiece *piece, int n, const Probe probes[])
{
  const PetscReal width = piece->high - piece->low, weight = function >= NC_SLICE_VELOCITY ? width : 1;
  const PetscReal rounded = fabs(slice->functions[function].vacuum * slice->functions[function].factor);
  PetscReal       ends[2], largest = 0, change = 0;
  NcNodal         values;

  NcSliceSamplePiece(slice, function, *piece, values);
  NcSliceSample(slice, function, 2, (PetscReal[]){piece->low, piece->high}, ends);
  for (int j = 0; j < NC_GAUSS; j++) {
    largest = fmax(largest, fabs(values[j]));
    change  = NcWorse(change, weight * fabs(values[j] - values[0]));
  }
  if (!isfinite(change)) return NAN;
  slice->size           = fmax(slice->size, change / 2);
  const PetscReal moved = 16 * PETSC_MACHINE_EPSILON * piece->high * change / width;

  piece->tolerance = fmax(piece->tolerance, fmin(moved / (MARGIN * NcSliceFieldTolerance(slice, 1, piece->high)), STEEPEST));
  const PetscReal allowed =
    NcSliceFieldTolerance(slice, MARGIN * piece->tolerance, piece->high) / weight + NC_TAIL_NOISE * (largest + rounded);
  PetscReal miss = NcGaussTail(values);

  for (int end = 0; end < 2; end++) miss = NcWorse(miss, fabs(NcGaussDot(NcGauss.ends[end], values) - ends[end]));
  if (miss <= allowed && n > 1) miss = NcWorse(miss, MissOfProbes(function, values, n, probes));
  return miss / allowed;
}

static PetscErrorCode Cut(NcSlice *slice, NcPiece piece, int n, const Probe probes[])
{
  NcPiece   own  = piece;
  PetscReal miss = 0;

  PetscFunctionBegin;
  for (int f = 0; f < NC_PROFILE_FUNCTIONS && miss <= 1; f++)
    if (slice->functions[f].shape) miss = Miss(slice, f, &own, n, probes);
  if (miss <= 1) {
    PetscCall(NcArrayReserve(slice->npieces + 1, &slice->capacity, &slice->pieces));
    slice->pieces[slice->npieces++] = own;
    slice->surveyed                 = piece.high;
    if (slice->npieces >= MAX_PIECES) slice->stop = NC_SLICE_DETAILED;
  } else if (NcPieceIsNarrowest(slice, piece)) slice->stop = isfinite(miss) ? NC_SLICE_JUMPS : NC_SLICE_NO_VALUE;
  else
    for (int half = 0; half < 2 && !slice->stop; half++) PetscCall(Cut(slice, NcPieceHalf(piece, half), n / 2, probes + half * n / 2));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The first x at which a function has changed by more than `enough`, or infinity; it raises the size to the changes that it passes. */
static PetscReal FindChange(NcSlice *slice, int function, NcPiece all, int n, const Probe probes[], PetscReal enough)
{
  const PetscReal width  = (all.high - all.low) / n;
  PetscReal       change = 0;

  for (int i = 0; i < n; i++)
    for (int j = 0; j < NC_GAUSS; j++) {
      const PetscReal value = probes[i].values[function][j];

      change = function >= NC_SLICE_VELOCITY ? change + width * NcGauss.whole[j] * value : value - probes->values[function][0];
      if (!isfinite(change)) continue;
      if (fabs(change) > enough) return all.low + width * (i + NcGauss.nodes[j]);
      slice->size = PetscMax(slice->size, fabs(change));
    }
  return INFINITY;
}

/* A jump that no tolerance hides ends the slice. It may lie beyond what is needed, so the pieces before it are the best. */
static PetscErrorCode CutDespiteNoise(NcSlice *slice, NcPiece all, int n, const Probe probes[])
{
  const PetscInt before = slice->npieces;

  PetscFunctionBegin;
  for (PetscBool hopeless = PETSC_FALSE;;) {
    slice->npieces  = before;
    slice->surveyed = all.low;
    slice->stop     = NC_SLICE_GOES_ON;
    PetscCall(Cut(slice, all, n, probes));
    if (slice->stop != NC_SLICE_JUMPS || hopeless) break;
    hopeless      = (PetscBool)(all.tolerance >= NOISIEST);
    all.tolerance = hopeless ? slice->tolerance : fmin(10 * all.tolerance, NOISIEST);
  }
  slice->tolerance = all.tolerance;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adds pieces, or else sets the stop. */
PetscErrorCode NcSliceSurveyMore(NcSlice *slice)
{
  const PetscBool first = (PetscBool)(slice->surveyed == 0);
  const NcPiece   all   = {slice->surveyed, first ? slice->first_octave : 2 * slice->surveyed, slice->tolerance};
  const int       n     = !first ? LATER_PROBES : slice->hasty ? HASTY_PROBES : FIRST_PROBES;
  const PetscReal width = (all.high - all.low) / n;
  Probe          *probes;

  PetscFunctionBegin;
  if (all.low > FURTHEST * slice->length) slice->stop = NC_SLICE_TOO_FAR;
  if (slice->stop) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(n, &probes));
  for (int f = 0; f < NC_PROFILE_FUNCTIONS; f++)
    for (int i = 0; i < n && slice->functions[f].shape; i++)
      NcSliceSamplePiece(slice, f, (NcPiece){all.low + i * width, all.low + (i + 1) * width, 0}, probes[i].values[f]);
  if (first) {
    slice->size = LEAST_SIZE;
    slice->core = slice->length;
  }
  for (int f = 0; f < NC_PROFILE_FUNCTIONS; f++)
    if (slice->functions[f].shape) (void)FindChange(slice, f, all, n, probes, INFINITY);
  for (int f = 0; f < NC_PROFILE_FUNCTIONS && first; f++)
    if (slice->functions[f].shape) slice->core = fmin(slice->core, FindChange(slice, f, all, n, probes, CORE * slice->size));
  NcCallFinally(CutDespiteNoise(slice, all, n, probes), PetscFree(probes));
  PetscFunctionReturn(PETSC_SUCCESS);
}
