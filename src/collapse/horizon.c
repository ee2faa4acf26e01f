/* These coordinates cannot enter a black hole: the compactness 2m/r tends to 1 and the cone breaks down. The mass is r/2 there. */
#include "collapse/collapseimpl.h"

static PetscBool Reaches(const NcCone *cone, PetscReal compactness)
{
  return (PetscBool)(compactness < 1 && cone->vertex.compactness >= compactness);
}

/*@
  NcConeEndsRun - Whether a cone has broken down, or has reached the compactness that stands for a horizon.
@*/
PetscBool NcConeEndsRun(const NcCone *cone, PetscReal compactness)
{
  return (PetscBool)(!cone->sound || Reaches(cone, compactness));
}

static NcHorizon HorizonAt(const NcRecord *record, NcPeak peak)
{
  return (NcHorizon){peak.radius / 2, record->tau, record->tau + peak.ray * record->spacing, peak.ray, PETSC_FALSE};
}

/*@
  NcHorizonLocate - The horizon, from the last sound cone of a run and the cone before it, which may be NULL.

  Where the run crossed the given compactness, the result is interpolated to the crossing in rho and in tau, and converges with the grid.
  Otherwise it is the most compact point of the last cone, the paper's definition, which scatters by 5 to 10 % with the resolution.
@*/
NcHorizon NcHorizonLocate(const NcRecord *before, const NcRecord *last, PetscReal compactness)
{
  if (!before || !Reaches(&last->cone, compactness)) return HorizonAt(last, last->cone.peak);

  const NcHorizon a = HorizonAt(before, before->cone.vertex), b = HorizonAt(last, last->cone.vertex);
  const PetscReal t = (compactness - before->cone.vertex.compactness) / (last->cone.vertex.compactness - before->cone.vertex.compactness);

  return (NcHorizon){a.mass + t * (b.mass - a.mass), a.tau + t * (b.tau - a.tau), a.rho + t * (b.rho - a.rho), b.cells, PETSC_TRUE};
}

/*@
  NcHorizonMeasureOverflow - Measures an initial cone so strong that H overflows, as far out as H is of a size that can be squared.
@*/
PetscErrorCode NcHorizonMeasureOverflow(PetscInt n, const NcPoint u[], NcCone *cone)
{
  NcFields *fields;
  NcPoint  *rates;
  PetscInt  finite = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(n, &fields, n, &rates));
  NcSweepFields(n, u, fields);
  while (finite < n && fields[finite].H < 1e100 * fields[0].H) finite++;
  NcSweepRates(PetscMax(finite, NC_MIN_CONE_POINTS), u, rates, cone);
  cone->outer_radius = u[n - 1].r;
  cone->outer_mass   = NAN;
  PetscCall(PetscFree2(fields, rates));
  PetscFunctionReturn(PETSC_SUCCESS);
}
