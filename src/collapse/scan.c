/* A look at the initial data on far more rays than a run has, for what might lie between those. */
#include "collapse/collapseimpl.h"
#include "collapse/density.h"

enum {
  EVEN_PIECES = 1 << 12,
  MAX_PIECES  = 1 << 14,
  PIECE_CELLS = 8
};

/* What is known of where a profile may be narrower than even rays can see: about its centre, or between the rows of its table. */
static PetscErrorCode GatherHints(const NcProfile *profile, PetscReal length, NcDensity *hints)
{
  const PetscReal  even = length / EVEN_PIECES;
  const PetscReal *rows = NULL;
  PetscReal       *rho, *pieces;
  PetscInt         nrows = 0, n = 0;

  PetscFunctionBegin;
  if (profile->table) NcSplineGetPoints(profile->table, &nrows, &rows);
  PetscCall(PetscMalloc2(nrows + 1, &rho, nrows + 1, &pieces));
  for (PetscInt i = 1; i < nrows && 2 * rows[i] < length; i++) {
    rho[n]    = 2 * rows[i];
    pieces[n] = PIECE_CELLS * 2 * (rows[i] - rows[i - 1]);
    if (pieces[n] < even) n++;
  }
  if (!profile->table && profile->width < even) {
    rho[n]      = PetscClipInterval(profile->center, 0, length);
    pieces[n++] = profile->width;
  }
  if (n) {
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

/* Adds what the initial cone needs, as these rays show it. */
static PetscErrorCode Look(const NcProfile *profile, const NcModel *model, PetscReal length, const NcLayout *layout, NcDensity *density)
{
  const PetscInt n = layout->pieces * PIECE_CELLS + 1;
  NcScales       scales;
  PetscReal     *rho, *u;
  Vec            state;

  PetscFunctionBegin;
  PetscCall(PetscCalloc2(n, &rho, n * model->nfields, &u));
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, model->nfields, n * model->nfields, u, &state));
  PetscCall(NcProfileComputeModelCone(profile, model, layout->rays, length / (PetscReal)(n - 1), NC_MAX_SWEEP_ORDER, state));
  PetscCall(NcScalesMeasure(state, &scales));
  PetscCall(VecDestroy(&state));
  for (PetscInt j = 0; j < n; j++) rho[j] = j < n - 1 ? 2 * u[j * model->nfields] : length;
  PetscCall(NcDensityResolve(density, model->nfields, n, rho, u, scales));
  PetscCall(PetscFree2(rho, u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adds what the initial cone needs to a density. */
PetscErrorCode NcProfileScan(const NcProfile *profile, const NcModel *model, PetscReal length, NcDensity *density)
{
  NcDensity hints  = {0};
  NcLayout  layout = {.pieces = EVEN_PIECES};

  PetscFunctionBegin;
  PetscCall(GatherHints(profile, length, &hints));
  if (hints.n) PetscCall(NcDensityLayOut(&hints, length / 2, 0, MAX_PIECES, &layout));
  PetscCall(Look(profile, model, length, &layout, density));
  PetscCall(NcRaysDestroy(&layout.rays));
  PetscCall(NcDensityDestroy(&hints));
  PetscFunctionReturn(PETSC_SUCCESS);
}
