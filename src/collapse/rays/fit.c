/* Fits rays to a run: tries it, adds pieces where it was rough, and tries again. */
#include "collapse/rays/density.h"

/* From the density, which must be there. */
PetscErrorCode NcRayFitLayOut(NcRayFit *fit)
{
  const PetscInt least = fit->grows ? fit->layout.pieces + 1 : 0;

  fit->layouts++;
  if (fit->reach > 0)
    return NcDensityLayOutToInfinity(&fit->density, fit->length, fit->end, fit->reach, least, fit->max_pieces, &fit->layout);
  return NcDensityLayOut(&fit->density, fit->end, least, fit->max_pieces, &fit->layout);
}

static PetscReal RhoOfRay(const NcRayFit *fit, PetscInt piece_cells, PetscInt ray)
{
  const PetscInt cells = fit->layout.pieces * piece_cells;

  return NcRaysRho(fit->layout.rays, ray < cells ? fit->length * (PetscReal)ray / (PetscReal)cells : fit->length);
}

static PetscErrorCode Try(NcRayFit *fit, PetscInt piece_cells, PetscReal tolerance, NcRayTrialFn *trial, void *ctx, PetscReal rho[],
                          PetscReal most[])
{
  const PetscInt  n        = fit->layout.pieces * piece_cells + 1;
  const PetscReal before   = NcDensityCount(&fit->density);
  PetscReal       roughest = 0;

  PetscFunctionBegin;
  PetscCall(trial(fit, most, ctx));
  for (PetscInt j = 0; j < n; j++) roughest = PetscMax(roughest, most[j]);
  fit->roughest = NcRoughnessRoot(roughest);
  if (fit->roughest <= tolerance || fit->layouts >= fit->max_layouts) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt j = 0; j < n; j++) rho[j] = RhoOfRay(fit, piece_cells, j);
  PetscCall(NcDensityRequire(&fit->density, n, rho, most));
  if (NcDensityCount(&fit->density) > before + 0.5 && before < NC_MAX_PIECES) PetscCall(NcRayFitLayOut(fit));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Until a trial is no rougher than the tolerance, or no more pieces are to be had. The last trial is on the final rays. */
PetscErrorCode NcRayFitRun(NcRayFit *fit, PetscInt piece_cells, PetscReal tolerance, NcRayTrialFn *trial, void *ctx)
{
  PetscFunctionBegin;
  for (PetscInt tried = 0; tried < fit->layouts;) {
    const PetscInt n = fit->layout.pieces * piece_cells + 1;
    PetscReal     *rho, *most;

    tried = fit->layouts;
    PetscCall(PetscCalloc2(n, &rho, n, &most));
    NcCallFinally(Try(fit, piece_cells, tolerance, trial, ctx, rho, most), PetscFree2(rho, most));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcRayFitReset(NcRayFit *fit)
{
  PetscFunctionBegin;
  PetscCall(NcDensityDestroy(&fit->density));
  PetscCall(NcRaysDestroy(&fit->layout.rays));
  *fit = (NcRayFit){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
