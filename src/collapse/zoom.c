/*
  Where to zoom, from the cone alone.

  Nothing outside an ingoing ray affects what lies inside it. So the outer rays can be dropped once they are far from the mass and bring
  nothing in, and the rest of the cone spread over all the cells again. Near the threshold the mass shrinks with every echo, and the edge
  closes in on the accumulation ray, staying about twice as far from the centre. The edge is a continuous function of the state and the
  legs have one length, which keeps the outcome monotone in the amplitude. FollowPeak() departs from that, on the way to the echoes.
*/
#include "collapse/zoom.h"

#define FAR       4.0       /* a ratio of radii: the edge stays this far outside the incoming radiation */
#define WEAK      0.1       /* the compactness at the edge */
#define STRONG    0.3       /* the compactness of a feature that is followed whatever lies outside it */
#define CRAMPED   (1. / 8)  /* ... once it has less than this share of the cells */
#define SHORT_LEG (1. / 64) /* the least share of the cone that a leg uses up */

PetscBool NcModelIsQuiet(const NcModel *model, PetscInt n, const PetscReal u[])
{
  return (PetscBool)(model->quietradius && model->quietradius(model, n, u) == 0);
}

/*@
  NcConeHasSafeEdge - Whether the edge lies outside the strong field, so that quiet rays beyond it would stay quiet.
@*/
PetscBool NcConeHasSafeEdge(const NcCone *cone)
{
  return (PetscBool)(2 * cone->outer_mass <= 2 * WEAK * cone->outer_radius);
}

static PetscReal RayAtRadius(PetscInt n, PetscInt nfields, const PetscReal u[], PetscReal radius)
{
  PetscInt j = 1;

  if (radius >= u[(n - 1) * nfields]) return (PetscReal)(n - 1);
  while (u[(j + 1) * nfields] < radius) j++;
  const PetscReal inner = u[j * nfields], outer = u[(j + 1) * nfields];

  return PetscMax(1, (PetscReal)j + (radius - inner) / (outer - inner));
}

/* The first ray outside the peak where the field is weak again, or else the last one. */
static PetscErrorCode RayOutsidePeak(const NcModel *model, PetscInt n, const PetscReal u[], PetscInt peak, PetscInt *ray)
{
  NcLine *line;

  PetscFunctionBegin;
  PetscCall(NcModelSweepCone(model, 0, n, u, &line));
  *ray = peak;
  while (*ray < n - 1 && 1 - line->h[*ray] / line->H[*ray] > WEAK) ++*ray;
  PetscCall(NcLineDestroy(&line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Radiation far outside the strongest feature holds the edge there, and would let that feature collapse between a few cells. */
static PetscErrorCode FollowPeak(const NcModel *model, PetscInt n, const PetscReal u[], NcPeak peak, PetscReal quiet_radius, NcZoom *zoom)
{
  PetscFunctionBegin;
  if (peak.compactness > STRONG && peak.ray < CRAMPED * zoom->edge) {
    PetscInt ray = 0;

    PetscCall(RayOutsidePeak(model, n, u, (PetscInt)peak.ray, &ray));
    zoom->lossy = (PetscBool)(u[ray * model->nfields] < quiet_radius);
    zoom->edge  = PetscMin(zoom->edge, (PetscReal)ray);
  }
  /* The leg ends before the feature reaches the centre. */
  zoom->leg = PetscClipInterval(2 * peak.ray / (3 * zoom->edge), SHORT_LEG, NC_ZOOM_LONG_LEG);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal SafeRadius(const NcCone *cone, PetscReal quiet_radius)
{
  return PetscMax(2 * cone->outer_mass / WEAK, FAR * quiet_radius);
}

/* The ray beyond which nothing is lost, counted from the first of n. */
PetscReal NcModelSafeEdge(const NcModel *model, PetscInt n, const PetscReal u[], const NcCone *cone)
{
  return RayAtRadius(n, model->nfields, u, SafeRadius(cone, model->quietradius(model, n, u)));
}

PetscErrorCode NcModelChooseZoom(const NcModel *model, PetscInt n, const PetscReal u[], const NcCone *cone, NcZoom *zoom)
{
  const PetscReal quiet_radius = model->quietradius(model, n, u);

  PetscFunctionBegin;
  *zoom = (NcZoom){.edge = RayAtRadius(n, model->nfields, u, SafeRadius(cone, quiet_radius)), .leg = NC_ZOOM_LONG_LEG};
  if (quiet_radius > FAR * cone->peak.radius) PetscCall(FollowPeak(model, n, u, cone->peak, quiet_radius, zoom));
  zoom->edge = PetscMax(zoom->edge, NC_ZOOM_ORDER + 1);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The weights of the nodes 0 to `degree` at x, as products from either end. Inlined with a constant degree, it has no division. */
NC_INLINE void WeighEvenNodes(PetscInt degree, double x, double weights[])
{
  double inner = 1, outer = 1, factorials[NC_MAX_SWEEP_ORDER + 2] = {1};

  for (PetscInt i = 1; i <= degree; i++) factorials[i] = factorials[i - 1] * (double)i;
  for (PetscInt i = 0; i <= degree; i++) {
    weights[i] = inner * (1 / (factorials[i] * factorials[degree - i]));
    inner *= x - (double)i;
  }
  for (PetscInt i = degree; i >= 0; i--) {
    weights[i] *= outer;
    outer *= (double)i - x;
  }
}

NC_INLINE void Interpolate(PetscInt degree, PetscInt nfields, PetscInt n, const PetscReal u[], PetscReal ray, PetscReal v[])
{
  const PetscInt first = PetscClipInterval((PetscInt)ray - degree / 2, 1, n - 1 - degree);
  double         weights[NC_MAX_SWEEP_ORDER + 2];

  WeighEvenNodes(degree, ray - (PetscReal)first, weights);
  for (PetscInt f = 0; f < nfields; f++) {
    double sum = 0;

    for (PetscInt i = 0; i <= degree; i++) sum += weights[i] * u[(first + i) * nfields + f];
    v[f] = sum;
  }
}

/* The fields on a ray, in cells from the centre. The paper's steps offset r everywhere but there, so no stencil includes the centre. */
void NcConeInterpolate(PetscInt order, PetscInt nfields, PetscInt n, const PetscReal u[], PetscReal ray, PetscReal v[])
{
  const PetscInt degree = PetscMin(order, n - 2);

  if (degree == NC_ZOOM_ORDER) Interpolate(NC_ZOOM_ORDER, nfields, n, u, ray, v);
  else Interpolate(degree, nfields, n, u, ray, v);
}

/* Spreads m points v evenly from the centre to the ray `edge` of a cone of n points u. */
void NcConeResample(PetscInt order, PetscInt nfields, PetscInt n, const PetscReal u[], PetscReal edge, PetscInt m, PetscReal v[])
{
  v[0] = 0;
  for (PetscInt f = 1; f < nfields; f++) v[f] = u[f];
  for (PetscInt j = 1; j < m; j++) NcConeInterpolate(order, nfields, n, u, edge * (PetscReal)j / (PetscReal)(m - 1), v + j * nfields);
}
