/*
  The mass of a black hole, between two bounds.

  m grows outward along a cone, and on the last ray it can only fall. So the hole ends with more than a marginally trapped sphere
  holds, and with less than the last ray does. The steps go on until the two are close, or until the last ray is itself trapped.
*/
#include "evolve/hole/hole.h"

#define FRONT  1e-2 /* the cone leaves the horizon where r moves by this share of its fastest ... */
#define CLINGS 0.9  /* ... if 2m/r is above this there */

/* Advanced times, in units of the hole's mass. */
#define LATELY   8   /* before the last ray, over which NcBlackHole.drift is taken */
#define RUNG_OUT 200 /* after which the ringing has died away */

/* A leg, whose failure raises NC_ERR_UNTRUSTED. */
PetscErrorCode NcCrossingGoOn(NcEvolution ev, NcCrossing *crossing, PetscReal radius)
{
  PetscFunctionBegin;
  PetscCall(NcCrossingTakeLeg(crossing, radius));
  PetscCall(NcCheckEnding(PETSC_COMM_SELF, crossing->ts, crossing->ending));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* At an advanced time, or at the nearer end. */
static PetscReal MassAt(const NcCurve *cone, PetscReal v)
{
  const NcSphere *outer = NcCurveEnd(cone);

  while (outer > cone->spheres + 1 && outer[-1].v > v) outer--;
  return outer[-1].m + (outer->m - outer[-1].m) * PetscClipInterval((v - outer[-1].v) / (outer->v - outer[-1].v), 0, 1);
}

/* The mass with which a ray becomes trapped, or NaN if it does not. The crossing stays as it is. */
static PetscErrorCode Trap(NcEvolution ev, const NcCrossing *crossing, const NcSphere *ray, PetscReal *mass)
{
  NcCrossing     inner = *crossing;
  PetscErrorCode code  = PETSC_SUCCESS;

  PetscFunctionBegin;
  inner.cone     = (NcCurve){0};
  inner.last_tau = ray->rho - 0.01 * (ray->rho - crossing->cone.spheres->rho);
  inner.log_step += NcCurveEnd(&crossing->cone)->log_G - ray->log_G;
  PetscCall(NcCurveAppend(&inner.cone, (PetscInt)(ray - crossing->cone.spheres) + 1, crossing->cone.spheres));
  while (!code && !inner.ending) code = NcCrossingGoOn(ev, &inner, 0);
  *mass = inner.ending == NC_END_HORIZON ? NcCurveEnd(&inner.cone)->m : NAN;
  PetscCall(NcCurveDestroy(&inner.cone));
  PetscFunctionReturn(code);
}

/* Whether more steps would gain little: the bounds are close, or most of what lies between them is out of reach. */
static PetscBool IsEnough(const NcCurve *cone, const NcSphere *front, PetscReal age, PetscReal tolerance)
{
  const PetscReal bound = NcCurveEnd(cone)->m, within_reach = MassAt(cone, front->v + (NC_HORIZON_REACH - age) * front->m);

  return (PetscBool)(bound - front->m <= tolerance * front->m || (age > RUNG_OUT && within_reach - front->m <= bound - within_reach));
}

/* Sets the hole's mass, bound, infalling and drift, unless no sphere is trapped. With an infinite tolerance the first one serves. */
PetscErrorCode NcCrossingSettle(NcEvolution ev, NcCrossing *crossing, PetscReal tolerance, NcBlackHole *hole)
{
  const NcCurve *cone = &crossing->cone;
  PetscReal      mass = NAN, age = 0, v = NAN;

  PetscFunctionBegin;
  while (!crossing->ending && isnan(mass)) {
    PetscCall(NcCrossingGoOn(ev, crossing, 0));
    const NcSphere *front = &cone->spheres[NcConeFindQuiet(cone, FRONT)];

    if (ev->progress) PetscCall(ev->progress(ev, -1, ev->hook_ctx));
    if (crossing->ending || front - cone->spheres < NC_MAX_SWEEP_ORDER || !(2 * front->m > CLINGS * front->r)) continue;
    age += fmax(front->v - v, 0) / front->m;
    v = front->v;
    if (IsEnough(cone, front, age, PetscMax(tolerance, crossing->rtol))) PetscCall(Trap(ev, crossing, front, &mass));
  }
  if (isnan(mass) && crossing->ending != NC_END_HORIZON) PetscFunctionReturn(PETSC_SUCCESS);
  const NcSphere *edge = NcCurveEnd(cone);

  hole->mass      = isnan(mass) ? edge->m : mass;
  hole->bound     = PetscMax(edge->m, hole->mass);
  hole->infalling = hole->bound - hole->mass;
  hole->drift     = isnan(mass) ? edge->m - MassAt(cone, edge->v - LATELY * edge->m) : 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The same from a start, which is used up. */
PetscErrorCode NcStartSettle(NcEvolution ev, NcStart *start, PetscReal tolerance, NcBlackHole *hole)
{
  NcCrossing     crossing;
  PetscErrorCode code;

  PetscFunctionBegin;
  code = NcEvolutionCreateCrossing(ev, &crossing);
  if (!code) code = NcStartHandOver(ev, start, &crossing);
  if (!code) code = NcCrossingSettle(ev, &crossing, tolerance, hole);
  PetscCall(NcCrossingDestroy(&crossing));
  PetscCall(NcStartDestroy(start));
  PetscFunctionReturn(code);
}
