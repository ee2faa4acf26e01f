/*
  Where to zoom, from the cone alone.

  Nothing outside an ingoing ray affects what lies inside it. So the outer rays can be dropped once they are far from the mass and bring
  nothing in, and the rest of the cone spread over all the cells again. Near the threshold the mass shrinks with every echo, and the edge
  closes in on the accumulation ray, staying about twice as far from the centre. The edge is a continuous function of the state and the
  legs have one length, which keeps the outcome monotone in the amplitude. FollowPeak() departs from that, but only on the way to the echoes.
*/
#include "collapse/collapseimpl.h"

#define QUIET_FIELD 0.1       /* a change of Phi that can build a compactness of about its square, no more */
#define FAR         4.0       /* a ratio of radii: the edge stays this far outside the incoming radiation */
#define WEAK        0.1       /* the compactness at the edge */
#define STRONG      0.3       /* the compactness of a feature that is followed whatever lies outside it */
#define CRAMPED     (1. / 8)  /* ... once it has less than this share of the cells */
#define SHORT_LEG   (1. / 64) /* the least share of the cone that a leg uses up */

enum {
  ORDER = 5
};

/* The radius beyond which Phi keeps close to its value at the edge; 0 if it does everywhere. */
static PetscReal QuietRadius(PetscInt n, const NcPoint u[])
{
  PetscReal outer = 0;

  for (PetscInt j = n - 2; j >= 0; j--) {
    const PetscReal change = PetscAbsReal(u[j].Phi - u[n - 1].Phi);

    if (!(change < QUIET_FIELD)) return u[j + 1].r - (u[j + 1].r - (j ? u[j].r : 0)) * (QUIET_FIELD - outer) / (change - outer);
    outer = change;
  }
  return 0;
}

/*@
  NcConeIsQuiet - Whether so little field is left on a cone of n points that it is certain to disperse.
@*/
PetscBool NcConeIsQuiet(PetscInt n, const NcPoint u[])
{
  return (PetscBool)(QuietRadius(n, u) == 0);
}

/*@
  NcConeHasSafeEdge - Whether the edge lies outside the strong field, so that quiet rays beyond it would stay quiet.
@*/
PetscBool NcConeHasSafeEdge(const NcCone *cone)
{
  return (PetscBool)(2 * cone->outer_mass <= 2 * WEAK * cone->outer_radius);
}

static PetscReal RayAtRadius(PetscInt n, const NcPoint u[], PetscReal radius)
{
  PetscInt j = 1;

  if (radius >= u[n - 1].r) return (PetscReal)(n - 1);
  while (u[j + 1].r < radius) j++;
  return PetscMax(1, (PetscReal)j + (radius - u[j].r) / (u[j + 1].r - u[j].r));
}

/* The first ray outside the peak where the field is weak again, or else the last one. */
static PetscErrorCode RayOutsidePeak(PetscInt n, const NcPoint u[], PetscInt peak, PetscInt *ray)
{
  NcFields *fields;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(n, &fields));
  NcSweepFields(n, u, fields);
  for (*ray = peak; *ray < n - 1 && 1 - fields[*ray].h / fields[*ray].H > WEAK;) ++*ray;
  PetscCall(PetscFree(fields));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Radiation far outside the strongest feature holds the edge there, and would let that feature collapse between a few cells. */
static PetscErrorCode FollowPeak(PetscInt n, const NcPoint u[], NcPeak peak, PetscReal quiet_radius, NcZoom *zoom)
{
  PetscFunctionBegin;
  if (peak.compactness > STRONG && peak.ray < CRAMPED * zoom->edge) {
    PetscInt ray = 0;

    PetscCall(RayOutsidePeak(n, u, (PetscInt)peak.ray, &ray));
    zoom->lossy = (PetscBool)(u[ray].r < quiet_radius);
    zoom->edge  = PetscMin(zoom->edge, (PetscReal)ray);
  }
  /* The leg ends before the feature reaches the centre. */
  zoom->leg = PetscClipInterval(2 * peak.ray / (3 * zoom->edge), SHORT_LEG, NC_ZOOM_LONG_LEG);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcZoomChoose - Chooses the part of a sound cone of n points to keep, and how far to evolve it before choosing again.
@*/
PetscErrorCode NcZoomChoose(PetscInt n, const NcPoint u[], const NcCone *cone, NcZoom *zoom)
{
  const PetscReal quiet_radius = QuietRadius(n, u);

  PetscFunctionBegin;
  *zoom = (NcZoom){RayAtRadius(n, u, PetscMax(2 * cone->outer_mass / WEAK, FAR * quiet_radius)), NC_ZOOM_LONG_LEG, PETSC_FALSE};
  if (quiet_radius > FAR * cone->peak.radius) PetscCall(FollowPeak(n, u, cone->peak, quiet_radius, zoom));
  zoom->edge = PetscMax(zoom->edge, ORDER + 1);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcZoomResample - Spreads m points v evenly from the centre to the ray `edge`, in cells, of a cone of n points u.
@*/
void NcZoomResample(PetscInt n, const NcPoint u[], PetscReal edge, PetscInt m, NcPoint v[])
{
  v[0] = (NcPoint){0, u[0].Phi};
  for (PetscInt j = 1; j < m; j++) {
    const PetscReal x = edge * (PetscReal)j / (PetscReal)(m - 1);
    /* The steps offset r by O(Delta^2) everywhere but at the centre, so no stencil may include it. */
    const PetscInt first = PetscClipInterval((PetscInt)x - ORDER / 2, 1, n - 1 - ORDER);
    double         weights[ORDER + 1];

    NcLagrangeWeights(ORDER, x - (PetscReal)first, weights);
    v[j] = (NcPoint){0, 0};
    for (PetscInt i = 0; i <= ORDER; i++) {
      v[j].r += weights[i] * u[first + i].r;
      v[j].Phi += weights[i] * u[first + i].Phi;
    }
  }
}
