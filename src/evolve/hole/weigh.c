/* The masses of the black hole: at the last ray of the domain, and in the whole spacetime. */
#include "evolve/hole/hole.h"

#define NOTICEABLE 1e-3 /* share of its mass that a hole has lately gained, or may yet gain */

static PetscErrorCode WeighInDomain(NcEvolution ev, PetscReal tolerance, NcBlackHole *hole)
{
  NcStart start;

  PetscFunctionBegin;
  if (!NcModelCrosses(&ev->model)) PetscFunctionReturn(NcEvolutionWeighOutside(ev, hole));
  PetscCall(NcStartAtOnset(ev, PETSC_TRUE, &start));
  PetscCall(NcStartSettle(ev, &start, tolerance, hole));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Matter that does not reach null infinity may all fall back, so the mass of the data is the only bound. */
static PetscErrorCode BoundByData(NcEvolution ev, const NcStart *start, NcBlackHole *whole)
{
  NcLine *line;
  NcCone  cone;

  PetscFunctionBegin;
  PetscCall(NcStartSweep(ev, start, &line));
  NcModelMeasure(&ev->model, line, &cone);
  PetscCall(NcLineDestroy(&line));
  whole->infalling = cone.sound ? PetscMax(cone.outer_mass - whole->mass, whole->infalling) : NAN;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What lies beyond L has not been evolved, so this begins again, on rays that reach far. */
static PetscErrorCode WeighWithAllData(NcEvolution ev, NcStart *start, NcBlackHole *hole)
{
  NcBlackHole whole = NC_NO_BLACK_HOLE;

  PetscFunctionBegin;
  PetscCall(NcStartWithAllData(ev, start));
  if (!start->rays) PetscFunctionReturn(PETSC_SUCCESS);
  if (ev->model.radiation && NcModelCrosses(&ev->model)) {
    PetscCall(NcStartApproachCollapse(ev, start));
    PetscCall(NcStartSettle(ev, start, ev->settings.horizon.settled, &whole));
  } else {
    whole = *hole;
    PetscCall(BoundByData(ev, start, &whole));
  }
  hole->final_mass      = isnan(whole.infalling) ? NAN : whole.mass;
  hole->final_infalling = whole.infalling;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Weigh(NcEvolution ev, NcBlackHole *hole)
{
  const NcHorizonSettings *settings = &ev->settings.horizon;
  NcStart                  start    = {0};

  PetscFunctionBegin;
  if (!settings->cross) PetscCall(WeighInDomain(ev, settings->settled, hole));
  if (ev->settings.infinity && ev->plan.course == NC_COURSE_WHOLE) {
    hole->final_mass      = hole->mass;
    hole->final_infalling = hole->infalling;
  } else if (settings->final && !isnan(hole->mass)) NcCallFinally(WeighWithAllData(ev, &start, hole), NcStartDestroy(&start));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionWeigh - Follows the black hole of the latest solve through its horizon, until its mass has settled. Collective.

  ev   - its result stays as it is; see NcHorizonSettings
  hole - out; all NaN if there is no black hole, or if no sphere becomes trapped from what the rays have resolved

  The steps are those of a TS with the prefix horizon_. The first rank takes them. If they fail, that raises NC_ERR_UNTRUSTED.
@*/
PetscErrorCode NcEvolutionWeigh(NcEvolution ev, NcBlackHole *hole)
{
  PetscFunctionBegin;
  PetscCheck(ev->nrecords, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Call NcEvolutionSolve() first");
  *hole = NC_NO_BLACK_HOLE;
  if (ev->result.outcome != NC_BLACK_HOLE) PetscFunctionReturn(PETSC_SUCCESS);
  if (ev->settings.horizon.cross) PetscCall(NcEvolutionFollowHorizon(ev, hole));
  NcCallShared(ev->comm, ev->rank ? PETSC_SUCCESS : Weigh(ev, hole));
  PetscCallMPI(MPI_Bcast(hole, sizeof(*hole), MPI_BYTE, 0, ev->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective. Whether the onset of the latest solve leads to one. */
PetscErrorCode NcEvolutionFindTrappedSphere(NcEvolution ev, PetscBool *found)
{
  NcBlackHole hole = NC_NO_BLACK_HOLE;

  PetscFunctionBegin;
  NcCallShared(ev->comm, ev->rank ? PETSC_SUCCESS : WeighInDomain(ev, INFINITY, &hole));
  PetscCallMPI(MPI_Bcast(&hole.mass, 1, MPIU_REAL, 0, ev->comm));
  *found = (PetscBool)!isnan(hole.mass);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcBlackHoleIsGrowing - Whether a black hole still gains noticeably at the last ray, or may do so before it.
@*/
PetscBool NcBlackHoleIsGrowing(const NcBlackHole *hole)
{
  return (PetscBool)(hole->drift + hole->infalling > NOTICEABLE * hole->mass);
}

/*@
  NcBlackHoleUnsettled - The most that a black hole may gain before the last ray.
@*/
PetscReal NcBlackHoleUnsettled(const NcBlackHole *hole)
{
  return hole->bound - hole->mass;
}
