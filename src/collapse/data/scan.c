/* A look at the initial data on far more rays than a run has, for what might lie between those. */
#include "collapse/collapseimpl.h"
#include "collapse/data/spline.h"
#include "collapse/rays/density.h"

#define KNOTS 1e-4 /* the sixth power of a roughness that a cubic's own knots stay below, in a table with enough rows */

enum {
  EVEN_PIECES     = 1 << 12,
  MAX_PIECES      = 1 << 14,
  MAX_EVEN_PIECES = 1 << 18,
  PIECE_CELLS     = 8,
  FAR_PIECES      = 1 << 7,
  FAR_CELLS       = 1 << 14
};

/* What is known of where a profile may be narrower than even rays can see: about its centre, or between the knots of its table. */
static PetscErrorCode GatherHints(const NcProfile *profile, PetscReal length, NcDensity *hints)
{
  const PetscReal even   = length / EVEN_PIECES;
  const PetscInt  nknots = profile->table ? profile->table->n : 0;
  PetscReal      *rho, *pieces, narrowest = even;
  PetscInt        n = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(nknots + 1, &rho, nknots + 1, &pieces));
  for (PetscInt i = 1; i < nknots && 2 * profile->table->knots[i] < length; i++, n++) {
    rho[n]    = 2 * profile->table->knots[i];
    pieces[n] = PIECE_CELLS * (rho[n] - 2 * profile->table->knots[i - 1]) * 3 / profile->table->degree;
    narrowest = PetscMin(narrowest, pieces[n]);
  }
  if (profile->formula) { /* a core may be of any width, but rounding must not pass for one */
    rho[n]      = 0;
    pieces[n++] = narrowest = fmax(1e-7 * length, PIECE_CELLS * NcProfileFindCancellation(profile, length, 1e-9));
  } else if (!profile->table) {
    rho[n]      = PetscClipInterval(profile->center, 0, length);
    pieces[n++] = narrowest = profile->width;
  }
  if (narrowest < even) {
    PetscReal grid[EVEN_PIECES + 1], limits[EVEN_PIECES + 1];

    for (int k = 0; k <= EVEN_PIECES; k++) {
      grid[k]   = k * even;
      limits[k] = even;
    }
    PetscCall(NcDensityLimit(hints, EVEN_PIECES + 1, grid, limits));
    PetscCall(NcDensityLimit(hints, n, rho, pieces));
  }
  PetscCall(PetscFree2(rho, pieces));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Second differences on rays so close would show nothing but rounding. The scalar field's first ones show the same features. */
static PetscErrorCode ChooseLens(const NcModel *model, NcModel *lens)
{
  PetscFunctionBegin;
  *lens = *model;
  if (!model->field_dimension) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcModelSetUp(NULL, lens));
  lens->vacuum  = model->vacuum;
  lens->derived = model->derived;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The initial cone on some rays. */
typedef struct {
  PetscInt   n;
  PetscReal *rho, *u;
  NcScales   scales;
} Look;

static PetscErrorCode LookDestroy(Look *look)
{
  return PetscFree2(look->rho, look->u);
}

/* The look is to be destroyed even if the data are refused. */
static PetscErrorCode LookOnRays(const NcProfile *profile, const NcModel *model, PetscReal length, NcRays rays, PetscInt cells,
                                 PetscInt order, Look *look)
{
  const PetscInt n = look->n = cells + 1;
  Vec            state;

  PetscFunctionBegin;
  PetscCall(PetscCalloc2(n, &look->rho, n * model->nfields, &look->u));
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, model->nfields, n * model->nfields, look->u, &state));
  const PetscErrorCode code = NcProfileSampleCone(profile, model, rays, length / (PetscReal)cells, order, state);

  if (!code) PetscCall(NcScalesMeasure(state, &look->scales));
  PetscCall(VecDestroy(&state));
  for (PetscInt j = 0; j < n; j++) look->rho[j] = j < cells ? 2 * look->u[j * model->nfields] : length;
  PetscFunctionReturn(code);
}

/* On so many rays that little can lie between them. */
static PetscErrorCode LookClosely(const NcProfile *profile, const NcModel *model, PetscReal length, PetscInt even_pieces, Look *look)
{
  NcDensity hints  = {0};
  NcLayout  layout = {.pieces = even_pieces};

  PetscFunctionBegin;
  for (const NcProfile *function = profile; function; function = function->next) {
    const NcProfile own = NcProfileAlone(profile, function);

    PetscCall(GatherHints(&own, length, &hints));
  }
  if (hints.n) PetscCall(NcDensityLayOut(&hints, length / 2, even_pieces, MAX_PIECES, &layout));
  PetscCall(NcDensityDestroy(&hints));
  PetscCall(PetscInfo(NULL, "The look at the data is sure to see a feature of width %.2g in r, and may miss a narrower one\n",
                      (double)(length / (PetscReal)(2 * PIECE_CELLS * PetscMin(even_pieces, layout.rays ? EVEN_PIECES : even_pieces)))));
  NcCallFinally(LookOnRays(profile, model, length, layout.rays, layout.pieces * PIECE_CELLS, NC_MAX_SWEEP_ORDER, look),
                NcRaysDestroy(&layout.rays));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* On rays that are even within L, and beyond it grow in proportion to rho. They count as reaching infinity. */
static PetscErrorCode LookFar(const NcProfile *profile, const NcModel *model, PetscReal length, PetscReal reach, Look *look)
{
  PetscReal points[FAR_PIECES + 1];
  NcRays    rays;

  PetscFunctionBegin;
  for (int k = 0; k <= FAR_PIECES; k++) points[k] = k < FAR_PIECES ? length * sinh(asinh(reach / length) * k / FAR_PIECES) : reach;
  PetscCall(NcRaysCreate(FAR_PIECES, points, &rays));
  NcRaysSetLastLabel(rays, length);
  NcCallFinally(LookOnRays(profile, model, length, rays, FAR_CELLS, NC_MAX_SWEEP_ORDER, look), NcRaysDestroy(&rays));
  look->rho[FAR_CELLS] = reach;
  PetscCall(PetscInfo(NULL, "Beyond L the look at the data is sure to see a feature of width %.2g r\n",
                      sqrt(2) * asinh(reach / length) / FAR_CELLS));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The sixth power of the roughness that rounding gives a weak field on a constant, by its differences from ray to ray. */
static PetscReal Noise(const NcProfile *profile, PetscReal length, const Look *look)
{
  const PetscReal constant = fmax(fabs(NcProfileGivenValue(profile, 0)), fabs(NcProfileGivenValue(profile, length)));
  const PetscReal size     = NcProfileIsLinear(profile) ? constant * fabs(profile->amplitude) : constant;

  return 256 * PETSC_MACHINE_EPSILON * (PetscReal)look->n * size / NcFieldFloor(look->scales);
}

static PetscErrorCode Resolve(const NcProfile *profile, const NcModel *model, PetscReal length, PetscReal reach, Look *look,
                              NcDensity *density)
{
  PetscFunctionBegin;
  PetscCall(reach > length ? LookFar(profile, model, length, reach, look) : LookClosely(profile, model, length, EVEN_PIECES, look));
  for (PetscInt j = 0; j < look->n; j++) look->u[j * model->nfields] = length * (PetscReal)j; /* r shows only how these rays are laid */
  if (NcProfileIsRough(profile)) density->faintest = KNOTS;
  density->faintest = fmax(density->faintest, Noise(profile, length, look));
  PetscCall(NcDensityResolve(density, model->nfields, look->n, look->rho, look->u, look->scales));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fills an empty density with what the initial cone needs out to the ray `reach`. If that is beyond L, the look is less close. */
PetscErrorCode NcProfileScan(const NcProfile *profile, const NcModel *matter, PetscReal length, PetscReal reach, NcDensity *density)
{
  Look    look = {0};
  NcModel model;

  PetscFunctionBegin;
  PetscCall(ChooseLens(matter, &model));
  NcCallFinally(Resolve(profile, &model, length, reach, &look, density), LookDestroy(&look));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  Compares the data with straight lines between the rays of a grid's initial cone. For a Gaussian with c cells across it, they
  miss by about 1.1 / c^2 of its range. A strong pulse must not hide a weaker one, so away from it that counts as 2 at most.
*/
static void FindWorstMiss(Look look, PetscInt nfields, PetscInt size, const PetscReal grid[], NcDetail *detail)
{
  const PetscReal *edge = look.u + (look.n - 1) * nfields, *inner = grid;
  const PetscReal  noise = 1e3 * PETSC_MACHINE_EPSILON * (PetscReal)look.n; /* of a field, from differences of the data */

  PetscReal worst = 0;

  *detail = (NcDetail){INFINITY, 0};
  for (const PetscReal *u = look.u; u <= edge; u += nfields) {
    while (inner + 2 * nfields < grid + size && inner[nfields] < u[0]) inner += nfields;
    const PetscReal *outer = inner + nfields, share = (u[0] - inner[0]) / (outer[0] - inner[0]);

    for (PetscInt f = 1; f < nfields; f++) {
      const PetscReal miss  = PetscAbsReal(inner[f] + share * (outer[f] - inner[f]) - u[f]) - noise * PetscAbsReal(u[f]);
      const PetscReal range = PetscMin(look.scales.field, 2 + 2 * PetscAbsReal(u[f] - edge[f]));

      if (!(miss > worst * range && range > 0)) continue;
      worst   = miss / range;
      *detail = (NcDetail){PetscSqrtReal(1.1 / worst), 2 * u[0]};
    }
  }
}

/* For a grid of so many cells over the length, on these rays. */
PetscErrorCode NcProfileFindDetail(const NcProfile *profile, const NcModel *matter, PetscReal length, NcRays rays, PetscInt cells,
                                   PetscInt order, NcDetail *detail)
{
  Look    grid = {0}, close = {0};
  NcModel model;

  PetscFunctionBegin;
  PetscCall(ChooseLens(matter, &model));
  PetscErrorCode code = LookOnRays(profile, &model, length, rays, cells, order, &grid);

  if (!code) code = LookClosely(profile, &model, length, PetscClipInterval(2 * cells / PIECE_CELLS, EVEN_PIECES, MAX_EVEN_PIECES), &close);
  if (!code) FindWorstMiss(close, model.nfields, grid.n * model.nfields, grid.u, detail);
  PetscCall(LookDestroy(&grid));
  PetscCall(LookDestroy(&close));
  PetscFunctionReturn(code);
}
