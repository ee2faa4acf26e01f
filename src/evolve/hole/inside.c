/*
  Inside the black hole, from the event horizon on.

  The last ray falls to the depth first. Then the cone is cut at a ray further in, which falls there next, and so on toward the
  place where the singularity meets the centre. Each of these cones is kept.

  In a charged hole late rays stop short of the inner horizon. The last that can pass it does so, and those before it end as deep.
*/
#include "evolve/hole/hole.h"

#define CUT          0.08 /* of the width of the cone */
#define BEFORE_INNER 0.3  /* of its radius, or of the way to the outer horizon: how far outside it a late ray stops */
#define BEYOND_INNER 0.75 /* of its radius, that an earlier ray falls to at least */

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

/* The same in stages. */
static PetscErrorCode DescendSlowly(NcEvolution ev, PetscReal radius)
{
  const PetscReal from = NcCurveEnd(&ev->crossing.cone)->r;

  PetscFunctionBegin;
  for (int i = 1; i <= FIRST_CONES && !ev->interior.cut_short; i++) PetscCall(Descend(ev, from + (radius - from) * i / FIRST_CONES));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Cuts the cone ever further in, but not before the ray `first`, and takes each new last ray down to the depth. */
static PetscErrorCode Retreat(NcEvolution ev, PetscReal first, PetscReal depth)
{
  NcInterior     *interior = &ev->interior;
  NcCurve        *cone     = &ev->crossing.cone;
  const PetscReal width    = NcCurveEnd(&interior->horizon)->rho - interior->horizon.spheres->rho;

  PetscFunctionBegin;
  while (!interior->cut_short && interior->ncones < NC_MAX_INSIDE_CONES - FIRST_CONES && NcCurveEnd(cone)->p < 0) {
    const PetscReal left = NcCurveEnd(cone)->rho - cone->spheres->rho, ray = NcCurveEnd(cone)->rho - CUT * left;

    if (ray <= first) break;
    NcCurveCut(cone, ray);
    if (NcCurveEnd(cone)->r <= depth) break;
    PetscCall(Descend(ev, depth));
    if (ev->progress) PetscCall(ev->progress(ev, 1 - log1p(left / depth) / log1p(width / depth), ev->hook_ctx));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The two radii have the product Q^2. */
static PetscReal ShortOfInnerHorizon(const NcSphere *horizon)
{
  const PetscReal inner = PetscSqr(horizon->charge) / horizon->r;

  return inner + BEFORE_INNER * fmin(horizon->r - inner, inner);
}

static PetscErrorCode GoInside(NcEvolution ev)
{
  NcCrossing     *crossing = &ev->crossing;
  NcInterior     *interior = &ev->interior;
  NcCurve        *cone     = &crossing->cone;
  const NcSphere  last     = *NcCurveEnd(&interior->horizon);
  const PetscReal share    = ev->settings.horizon.depth > 0 ? ev->settings.horizon.depth : NC_HORIZON_DEPTH;
  PetscReal       depth = share * last.r, inner = 0;
  const PetscReal late      = fmax(depth, ShortOfInnerHorizon(&last));
  const PetscReal inflating = ev->model.charge != 0 ? NcInteriorLastInflatingRay(interior, &ev->model, crossing->rtol, &inner) : 0;

  PetscFunctionBegin;
  cone->n = 0;
  PetscCall(NcCurveAppend(cone, interior->horizon.n, interior->horizon.spheres));
  if (!ev->settings.infinity) PetscCall(NcCurveAppend(&interior->apparent, 1, &last));
  crossing->stepped  = FindApparentHorizon;
  crossing->ctx      = &interior->apparent;
  crossing->last_tau = INFINITY;
  crossing->log_step = -INFINITY;
  PetscCall(DescendSlowly(ev, late));
  if (inflating > 0 && (share <= NC_HORIZON_DEPTH || depth < inner)) {
    depth = fmin(depth, BEYOND_INNER * inner);
    PetscCall(Retreat(ev, inflating, late));
    NcCurveCut(cone, inflating);
    PetscCall(DescendSlowly(ev, depth));
    if (!interior->cut_short) NcInteriorMeasureInflation(interior, cone);
  } else depth = late;
  PetscCall(Retreat(ev, -INFINITY, depth));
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
