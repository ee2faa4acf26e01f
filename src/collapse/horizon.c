/* These coordinates cannot enter a black hole: the compactness 2m/r tends to 1 and the cone breaks down. The mass is r/2 there. */
#include "collapse/collapseimpl.h"

#define SUPPORTED 0.05 /* 2 |U| at a peak */

/* A peak that the trap stays far below is held up by a charge or a potential, and no horizon. */
static PetscBool Reaches(const NcCone *cone, PetscReal compactness)
{
  const PetscBool held =
    (PetscBool)(cone->support > SUPPORTED || (cone->trap.radius > 0 && 1 - cone->trap.compactness > 4 * (1 - compactness)));

  return (PetscBool)(compactness < 1 && cone->vertex.compactness >= compactness && !held);
}

/*@
  NcConeEnding - Why a run ends on a cone, or NC_END_NONE.

  compactness - that ends a run; 1 for none
@*/
NcEnding NcConeEnding(const NcCone *cone, PetscReal compactness)
{
  if (!cone->sound) return cone->ending ? cone->ending : NC_END_BREAKDOWN;
  return Reaches(cone, compactness) ? NC_END_COMPACTNESS : NC_END_NONE;
}

/*@
  NcConeEndsRun - Whether it does.
@*/
PetscBool NcConeEndsRun(const NcCone *cone, PetscReal compactness)
{
  return (PetscBool)(NcConeEnding(cone, compactness) != NC_END_NONE);
}

static NcHorizon HorizonAt(const NcRecord *record, NcPeak peak)
{
  return (NcHorizon){peak.radius / 2, record->tau, record->tau + peak.ray * record->spacing, peak.ray, PETSC_FALSE};
}

/*@
  NcHorizonLocate - The horizon of a run that has ended.

  before - the cone before the last, or NULL

  Where the run crossed that compactness, the result is interpolated to the crossing in rho and in tau, and converges
  with the grid. Otherwise it is the paper's: the most compact point of the last cone.
@*/
NcHorizon NcHorizonLocate(const NcRecord *before, const NcRecord *last, PetscReal compactness)
{
  if (!before || !Reaches(&last->cone, compactness)) return HorizonAt(last, last->cone.peak);

  const NcHorizon a = HorizonAt(before, before->cone.vertex), b = HorizonAt(last, last->cone.vertex);
  const PetscReal t = (compactness - before->cone.vertex.compactness) / (last->cone.vertex.compactness - before->cone.vertex.compactness);

  return (NcHorizon){a.mass + t * (b.mass - a.mass), a.tau + t * (b.tau - a.tau), a.rho + t * (b.rho - a.rho), b.cells, PETSC_TRUE};
}

/*@
  NcModelMeasureOverflow - Measures a cone so strong that H overflows, as far out as H can be squared.

  cone - out; it has no outer mass
@*/
PetscErrorCode NcModelMeasureOverflow(const NcModel *model, PetscInt n, const PetscReal u[], NcCone *cone)
{
  NcLine  *line;
  PetscInt finite = 0;

  PetscFunctionBegin;
  PetscCall(NcModelSweepCone(model, 0, n, u, &line));
  while (finite < n && line->H[finite] < 1e100 * line->H[0]) finite++;
  NcLineLayOnRay(line, PetscMax(finite, NC_MIN_CONE_POINTS), u, false);
  NcLineSweep(line, model->sweep, model, NULL);
  NcLineMeasure(line, cone);
  cone->outer_radius = u[(n - 1) * model->nfields];
  cone->outer_mass   = NAN;
  PetscCall(NcLineDestroy(&line));
  PetscFunctionReturn(PETSC_SUCCESS);
}
