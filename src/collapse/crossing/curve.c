/* Lists of spheres: a cone, or a horizon. */
#include "collapse/crossing/crossing.h"
#include "sys/array.h"

enum {
  NODES   = NC_MAX_SWEEP_ORDER + 2,
  MEMBERS = sizeof(NcSphere) / sizeof(PetscReal)
};

PetscErrorCode NcCurveAppend(NcCurve *curve, PetscInt n, const NcSphere spheres[])
{
  PetscFunctionBegin;
  PetscCall(NcArrayReserve(curve->n + n, &curve->capacity, &curve->spheres));
  PetscCall(PetscArraycpy(curve->spheres + curve->n, spheres, n));
  curve->n += n;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcCurveDestroy(NcCurve *curve)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(curve->spheres));
  *curve = (NcCurve){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The last sphere that is not beyond a ray, or else the first. */
PetscInt NcCurveFind(const NcCurve *curve, PetscReal rho)
{
  PetscInt low = 0, high = curve->n;

  while (high - low > 1) {
    const PetscInt middle = low + (high - low) / 2;

    *(rho < curve->spheres[middle].rho ? &high : &low) = middle;
  }
  return low;
}

NcSphere NcCurveInterpolate(const NcCurve *curve, PetscReal rho)
{
  const PetscInt  before = NcCurveFind(curve, rho), n = PetscMin(curve->n, NODES);
  const NcSphere *near         = curve->spheres + PetscClipInterval(before + 1 - n / 2, 0, curve->n - n);
  const PetscReal span         = near[n - 1].rho - near->rho;
  PetscReal       nodes[NODES] = {0}, weights[NODES];
  union {
    NcSphere  sphere;
    PetscReal members[MEMBERS];
  } sum = {.members = {0}}, term;

  for (PetscInt i = 0; i < n; i++) nodes[i] = (near[i].rho - rho) / span;
  NcLagrangeWeightsAt((int)n, nodes, 0, weights);
  for (PetscInt i = 0; i < n; i++) {
    term.sphere = near[i];
    for (int k = 0; k < MEMBERS; k++) sum.members[k] += weights[i] * term.members[k];
  }
  sum.sphere.rho       = rho;
  sum.sphere.violation = curve->spheres[before].violation;
  sum.sphere.piece     = curve->spheres[before].piece;
  return sum.sphere;
}

/* Makes a ray the last. Nothing outside it bears on the rest. Two spheres that nearly meet would spoil interpolation. */
void NcCurveCut(NcCurve *curve, PetscReal rho)
{
  if (rho >= NcCurveEnd(curve)->rho) return;
  const NcSphere  last   = NcCurveInterpolate(curve, rho);
  const NcSphere *before = &curve->spheres[NcCurveFind(curve, rho)];

  curve->n           = (PetscInt)(before - curve->spheres) + (rho - before->rho < before[1].rho - rho ? 1 : 2);
  *NcCurveEnd(curve) = last;
}

/* The last sphere of a cone up to which r moves by less than a share of its fastest; 0 if there is none. */
PetscInt NcConeFindQuiet(const NcCurve *cone, PetscReal share)
{
  const NcSphere *spheres = cone->spheres;
  const PetscReal outer   = NcCurveEnd(cone)->log_G;
  PetscReal       fastest = 0;
  PetscInt        j       = cone->n - 1;

  /* From the edge inward, so that the cost is that of a window. G falls far below anything that r_rate makes up for. */
  for (; j > 0 && spheres[j].log_G > outer + PetscLogReal(share) - 10; j--)
    fastest = PetscMax(fastest, PetscExpReal(spheres[j].log_G - outer) * PetscAbsReal(spheres[j].r_rate));
  while (j < cone->n - 1 && PetscExpReal(spheres[j].log_G - outer) * PetscAbsReal(spheres[j].r_rate) < share * fastest) j++;
  return PetscMax(j - 1, 0);
}
