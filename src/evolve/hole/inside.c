/*
  Inside the black hole, from the event horizon on.

  The last ray falls to the depth first. Then the cone is cut at a ray further in, which falls there next, and so on toward the
  place where the singularity meets the centre. Each of these cones is kept.
*/
#include "evolve/hole/hole.h"

#define CUT 0.08 /* of the width of the cone */

enum {
  FIRST_CONES    = 8,  /* on the last ray's way down */
  FROZEN_SPHERES = 128 /* that are kept of the part of a cone which is still the event horizon */
};

/* The outermost sphere with p = 0. On a late horizon p itself is rounding, so there it must lie further in than those before. */
static PetscErrorCode FindApparentHorizon(const NcCrossing *crossing, const NcCurve *window, void *ctx)
{
  NcCurve        *apparent = ctx;
  const NcSphere *inner    = NcCurveEnd(window);

  PetscFunctionBegin;
  while (inner > window->spheres && inner->p < 0) inner--;
  if (inner->p < 0 || inner == NcCurveEnd(window)) PetscFunctionReturn(PETSC_SUCCESS);
  NcSphere low = inner[0], high = inner[1], sphere = low;

  for (int i = 0; i < 8 && low.p > high.p; i++) {
    sphere                         = NcCurveInterpolate(window, low.rho + (high.rho - low.rho) * low.p / (low.p - high.p));
    *(sphere.p < 0 ? &high : &low) = sphere;
  }
  sphere.tau = window->spheres->tau;
  if (!apparent->n || window->spheres->r == 0 || sphere.rho < NcCurveEnd(apparent)->rho) PetscCall(NcCurveAppend(apparent, 1, &sphere));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal Violation(const NcCurve *curve)
{
  PetscReal most = 0;

  for (PetscInt j = 0; j < curve->n; j++) most = PetscMax(most, curve->spheres[j].violation);
  return most;
}

static PetscErrorCode Keep(const NcCrossing *crossing, NcCurve *kept)
{
  const NcCurve *cone   = &crossing->cone;
  const PetscInt frozen = NcConeFindQuiet(cone, NcCrossingFrozen(crossing));

  PetscFunctionBegin;
  for (PetscInt j = 0; j < frozen; j += 1 + frozen / FROZEN_SPHERES) PetscCall(NcCurveAppend(kept, 1, &cone->spheres[j]));
  PetscCall(NcCurveAppend(kept, cone->n - frozen, cone->spheres + frozen));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Takes the last ray down to a radius, and keeps that cone if the constraints vouch for it. */
static PetscErrorCode Descend(NcEvolution ev, PetscReal radius)
{
  NcCrossing    *crossing = &ev->crossing;
  NcInterior    *interior = &ev->interior;
  const PetscInt seen     = interior->apparent.n;

  PetscFunctionBegin;
  do PetscCall(NcCrossingGoOn(ev, crossing, radius));
  while (!crossing->ending);
  interior->cut_short = (PetscBool)(crossing->ending != NC_END_HORIZON || !(Violation(&crossing->cone) < NC_MAX_VIOLATION));
  if (interior->cut_short) interior->apparent.n = seen;
  else PetscCall(Keep(crossing, &interior->cones[interior->ncones++]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode GoInside(NcEvolution ev)
{
  NcCrossing     *crossing = &ev->crossing;
  NcInterior     *interior = &ev->interior;
  NcCurve        *cone     = &crossing->cone;
  const NcSphere  last     = *NcCurveEnd(&interior->horizon);
  const PetscReal depth    = last.r * (ev->settings.horizon.depth > 0 ? ev->settings.horizon.depth : NC_HORIZON_DEPTH);
  const PetscReal width    = last.rho - interior->horizon.spheres->rho;

  PetscFunctionBegin;
  cone->n = 0;
  PetscCall(NcCurveAppend(cone, interior->horizon.n, interior->horizon.spheres));
  if (!ev->settings.infinity) PetscCall(NcCurveAppend(&interior->apparent, 1, &last));
  crossing->stepped  = FindApparentHorizon;
  crossing->ctx      = &interior->apparent;
  crossing->last_tau = INFINITY;
  crossing->log_step = -INFINITY;
  for (int i = 1; i <= FIRST_CONES && !interior->cut_short; i++) PetscCall(Descend(ev, last.r + (depth - last.r) * i / FIRST_CONES));
  while (!interior->cut_short && interior->ncones < NC_MAX_INSIDE_CONES && NcCurveEnd(cone)->p < 0) {
    const PetscReal left = NcCurveEnd(cone)->rho - cone->spheres->rho;

    NcCurveCut(cone, NcCurveEnd(cone)->rho - CUT * left);
    if (NcCurveEnd(cone)->r <= depth) break;
    PetscCall(Descend(ev, depth));
    if (ev->progress) PetscCall(ev->progress(ev, 1 - log1p(left / depth) / log1p(width / depth), ev->hook_ctx));
  }
  for (NcSphere *a = interior->apparent.spheres, *b = a + interior->apparent.n; b - a > 1; a++) { /* it was found from the outside in */
    const NcSphere outer = *a;

    *a = *--b;
    *b = outer;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Explore(NcEvolution ev)
{
  NcInterior *interior = &ev->interior;

  PetscFunctionBegin;
  if (interior->horizon.n && ev->settings.horizon.depth < 1 && !interior->ncones && !interior->cut_short) PetscCall(GoInside(ev));

  interior->violation = PetscMax(Violation(&interior->horizon), Violation(&interior->apparent));
  for (PetscInt i = 0; i < interior->ncones; i++) interior->violation = PetscMax(interior->violation, Violation(&interior->cones[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective, after NcEvolutionWeigh(). The result is lent until the next solve, and is empty on all ranks but the first. */
PetscErrorCode NcEvolutionGoInside(NcEvolution ev, const NcInterior **interior)
{
  PetscFunctionBegin;
  NcCallShared(ev->comm, ev->rank ? PETSC_SUCCESS : Explore(ev));
  *interior = &ev->interior;
  PetscFunctionReturn(PETSC_SUCCESS);
}
