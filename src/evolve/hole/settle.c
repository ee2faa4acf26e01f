/*
  The mass of a black hole, between two bounds.

  m grows outward along a cone, and on the last ray it can only fall. So the hole ends with more than a marginally trapped sphere
  holds, and with less than the last ray does. The steps go on until the two are close, or until the last ray is itself trapped.

  A charge or a negative potential can lower the mass too. Then all its rises and falls outside the hole count as unsettled.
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
static PetscReal MassAt(const NcCrossing *crossing, PetscReal v)
{
  const NcSphere *outer = NcCurveEnd(&crossing->cone);

  while (outer > crossing->cone.spheres + 1 && outer[-1].v > v) outer--;
  const PetscReal low = NcSphereMass(crossing->model, outer - 1), high = NcSphereMass(crossing->model, outer);

  return low + (high - low) * PetscClipInterval((v - outer[-1].v) / (outer->v - outer[-1].v), 0, 1);
}

/* What lies outside a sphere: the mass that it would reach if each fall were a rise, and all changes of the charge. */
typedef struct {
  PetscReal bound, charge;
} Outside;

static Outside LookOutside(const NcCrossing *crossing, const NcSphere *from)
{
  const NcModel  *model   = crossing->model;
  const NcSphere *edge    = NcCurveEnd(&crossing->cone);
  Outside         outside = {NcSphereMass(model, edge), 0};

  for (; from < edge && (model->charge != 0 || model->potential_column); from++) {
    outside.bound += 2 * fmax(NcSphereMass(model, from) - NcSphereMass(model, from + 1), 0);
    outside.charge += fabs(from[1].charge - from->charge);
  }
  return outside;
}

/* A neutral wave can be parted into charges. Its energy comes in quanta of about 1 / M, each with the charge e. */
static PetscReal ChargeUnsettled(const NcModel *model, Outside outside, PetscReal mass)
{
  return outside.charge + fabs(model->charge) * mass * fmax(outside.bound - mass, 0);
}

/* The sphere on which a ray becomes trapped, with a NaN for m if it does not. The crossing stays as it is. */
static PetscErrorCode Trap(NcEvolution ev, const NcCrossing *crossing, const NcSphere *ray, NcSphere *trapped)
{
  NcCrossing     inner = *crossing;
  PetscErrorCode code  = PETSC_SUCCESS;

  PetscFunctionBegin;
  inner.cone     = (NcCurve){0};
  inner.last_tau = ray->rho - 0.01 * (ray->rho - crossing->cone.spheres->rho);
  inner.log_step += NcCurveEnd(&crossing->cone)->log_G - ray->log_G;
  PetscCall(NcCurveAppend(&inner.cone, (PetscInt)(ray - crossing->cone.spheres) + 1, crossing->cone.spheres));
  while (!code && !inner.ending) code = NcCrossingGoOn(ev, &inner, 0);
  *trapped = inner.ending == NC_END_HORIZON ? *NcCurveEnd(&inner.cone) : (NcSphere){.m = NAN};
  PetscCall(NcCurveDestroy(&inner.cone));
  PetscFunctionReturn(code);
}

/* Whether more steps would gain little: the bounds are close, or most of what lies between them is out of reach. */
static PetscBool IsEnough(const NcCrossing *crossing, const NcSphere *front, PetscReal age, PetscReal tolerance)
{
  const Outside   outside      = LookOutside(crossing, front);
  const PetscReal mass         = NcSphereMass(crossing->model, front),
                  within_reach = MassAt(crossing, front->v + (NC_HORIZON_REACH - age) * front->m);
  const PetscReal unsettled    = fmax(outside.bound - mass, ChargeUnsettled(crossing->model, outside, mass));

  return (PetscBool)(unsettled <= tolerance * fabs(mass) || (age > RUNG_OUT && within_reach - mass <= outside.bound - within_reach));
}

/* Sets the hole's mass, bound, infalling, drift and charge, unless no sphere is trapped. With an infinite tolerance the first one serves. */
PetscErrorCode NcCrossingSettle(NcEvolution ev, NcCrossing *crossing, PetscReal tolerance, NcBlackHole *hole)
{
  const NcCurve *cone    = &crossing->cone;
  NcSphere       trapped = {.m = NAN};
  PetscInt       ray     = 0; /* of the front */
  PetscReal      age = 0, v = NAN;

  PetscFunctionBegin;
  while (!crossing->ending && isnan(trapped.m)) {
    PetscCall(NcCrossingGoOn(ev, crossing, 0));
    ray                   = NcConeFindQuiet(cone, FRONT);
    const NcSphere *front = &cone->spheres[ray];

    if (ev->progress) PetscCall(ev->progress(ev, -1, ev->hook_ctx));
    if (crossing->ending || ray < NC_MAX_SWEEP_ORDER || !(2 * front->m > CLINGS * front->r)) continue;
    age += fmax(front->v - v, 0) / front->m;
    v = front->v;
    if (IsEnough(crossing, front, age, PetscMax(tolerance, crossing->rtol))) PetscCall(Trap(ev, crossing, front, &trapped));
  }
  const PetscBool at_edge = (PetscBool)isnan(trapped.m);

  if (at_edge && crossing->ending != NC_END_HORIZON) PetscFunctionReturn(PETSC_SUCCESS);
  const NcSphere *front   = at_edge ? NcCurveEnd(cone) : &cone->spheres[ray];
  const Outside   outside = LookOutside(crossing, front);

  if (at_edge) trapped = *front;
  hole->mass      = NcSphereMass(crossing->model, &trapped);
  hole->bound     = PetscMax(outside.bound, hole->mass);
  hole->infalling = hole->bound - hole->mass;
  hole->drift     = at_edge ? fabs(hole->mass - MassAt(crossing, trapped.v - LATELY * trapped.m)) : 0;
  if (!crossing->model->charge_column) PetscFunctionReturn(PETSC_SUCCESS);
  hole->charge           = trapped.charge;
  hole->charge_unsettled = ChargeUnsettled(crossing->model, outside, hole->mass) + fabs(trapped.charge - front->charge);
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
