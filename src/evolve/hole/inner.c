/*
  The inner horizon of a charged black hole. Along a cone that runs beside it, G falls as exp(-kappa v), and m inflates as
  exp(kappa v) times the flux of the field's tail.
*/
#include "evolve/hole/hole.h"

#define MOST_FOLDINGS  250  /* of m. A double holds 709, but the work grows as their square */
#define LEAST_FOLDINGS 20   /* that show a rate */
#define FAINTEST       1e-2 /* flux of the tail, in tolerances: a fainter one would drown in the errors of dr/dtau */

typedef struct {
  PetscReal radius, gravity;
} InnerHorizon;

/* The least zero of f = 1 - 2 M / r + Q^2 / r^2 - Lambda r^2 / 3, by Newton's method from the left, where f is convex. Else NaN. */
static InnerHorizon Locate(const NcModel *model, PetscReal M, PetscReal Q)
{
  PetscReal r = Q * Q / (2 * M);

  for (int i = 0; i < 100; i++) {
    const PetscReal f       = 1 - 2 * M / r + PetscSqr(Q / r) - model->lambda * r * r / 3;
    const PetscReal gravity = Q * Q / (r * r * r) - M / (r * r) + model->lambda * r / 3, step = f / (2 * gravity);

    if (!(gravity > 0)) break;
    if (fabs(step) < 1e-13 * r) return (InnerHorizon){r, gravity};
    r += step;
  }
  return (InnerHorizon){NAN, NAN};
}

/* From its mass and charge. Less of the one and more of the other move the inner horizon most. */
void NcBlackHoleFindInnerHorizon(const NcModel *model, NcBlackHole *hole)
{
  const InnerHorizon inner = Locate(model, hole->mass, hole->charge);
  const InnerHorizon moved = Locate(model, hole->mass - hole->infalling, fabs(hole->charge) + hole->charge_unsettled);

  hole->inner_radius            = inner.radius;
  hole->inner_gravity           = inner.gravity;
  hole->inner_radius_unsettled  = fmin(fabs(moved.radius - inner.radius), hole->mass);
  hole->inner_gravity_unsettled = isnan(moved.gravity) ? inner.gravity : fabs(moved.gravity - inner.gravity);
}

/*
  The last ray that can be followed through the inner horizon, whose radius there is given too; or 0 if too few can. That is within
  MOST_FOLDINGS, and while the tail is strong enough.
*/
PetscReal NcInteriorLastInflatingRay(const NcInterior *interior, const NcModel *model, PetscReal rtol, PetscReal *radius)
{
  const NcSphere *formed = interior->horizon.spheres, *last = NcCurveEnd(&interior->horizon), *ray = NULL;
  PetscReal       foldings = 0;

  while (formed < last && formed->m < 0.9 * last->m) formed++;
  for (const NcSphere *s = formed + 1; s <= last; s++) {
    const InnerHorizon inner = Locate(model, NcSphereMass(model, s), s->charge);
    const PetscReal    flux  = PetscSqr(s->r) * (PetscSqr(s->field[0].phi_v) + PetscSqr(s->field[1].phi_v));

    foldings += fmax(inner.gravity, 0) * (s->v - s[-1].v);
    if (foldings > MOST_FOLDINGS) break;
    if (!(foldings > LEAST_FOLDINGS && flux > FAINTEST * rtol && inner.radius > 0)) continue;
    ray     = s;
    *radius = inner.radius;
  }
  return ray ? ray->rho : 0;
}

/* Over the last quarter of the e-foldings of m on a cone that ends within the inner horizon. */
void NcInteriorMeasureInflation(NcInterior *interior, const NcCurve *cone)
{
  const NcSphere *last = NcCurveEnd(cone), *from = last;
  const PetscReal foldings = log(last->m / NcCurveEnd(&interior->horizon)->m);

  if (!(foldings > LEAST_FOLDINGS / 2.0)) return;
  while (from > cone->spheres && log(last->m / from->m) < foldings / 4) from--;
  interior->inflation_times[0] = NcCurveInterpolate(&interior->horizon, from->rho).v;
  interior->inflation_times[1] = NcCurveInterpolate(&interior->horizon, last->rho).v;
  interior->inflation_rate     = log(last->m / from->m) / (interior->inflation_times[1] - interior->inflation_times[0]);
}
