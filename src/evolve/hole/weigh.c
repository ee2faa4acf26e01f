/* The masses of the black hole: at the last ray of the domain, and in the whole spacetime. */
#include "evolve/hole/hole.h"

#define FALLS_OFF  0.6   /* of the energy per e-folding, over a factor of 4 in r: as for a field in r^-0.69 or steeper */
#define NEGLIGIBLE 1e-14 /* such an energy, over L */
#define NOTICEABLE 1e-3  /* share of its mass that a hole has lately gained, or may yet gain */

static PetscErrorCode WeighInDomain(NcEvolution ev, PetscReal tolerance, NcBlackHole *hole)
{
  NcStart start;

  PetscFunctionBegin;
  if (!NcModelCrosses(&ev->model)) PetscFunctionReturn(NcEvolutionWeighOutside(ev, hole));
  PetscCall(NcStartAtOnset(ev, PETSC_TRUE, &start));
  PetscCall(NcStartSettle(ev, &start, tolerance, hole));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The largest dm/d(ln r) in weak gravity, between these shares of the last radius. */
static PetscReal Density(const NcLine *line, PetscReal from, PetscReal to)
{
  const PetscReal last = line->r[line->n - 1];
  PetscReal       most = 0;

  for (ptrdiff_t j = 1; j < line->n; j++)
    if (line->r[j] >= from * last && line->r[j] <= to * last) most = PetscMax(most, 0.5 * PetscSqr(line->r[j]) * line->focusing[j]);
  return most;
}

/* The mass of all the data; NaN if that does not converge, so that the last ray is no end. */
static PetscErrorCode WeighData(NcEvolution ev, const NcStart *start, PetscReal *mass)
{
  NcLine *line;
  NcCone  cone;

  PetscFunctionBegin;
  PetscCall(NcStartSweep(ev, start, &line));
  const PetscReal outer = Density(line, 0.25, 1), inner = Density(line, 0.0625, 0.25);

  NcModelMeasure(&ev->model, line, &cone);
  PetscCall(NcLineDestroy(&line));
  *mass = outer < FALLS_OFF * inner || outer < NEGLIGIBLE * ev->plan.grid.length ? (cone.sound ? cone.outer_mass : INFINITY) : NAN;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What lies beyond L has not been evolved, so this begins again, on rays that reach far. */
static PetscErrorCode WeighWithAllData(NcEvolution ev, NcStart *start, NcBlackHole *hole)
{
  NcBlackHole     whole    = NC_NO_BLACK_HOLE;
  const PetscBool radiates = (PetscBool)(ev->model.radiation && NcModelCrosses(&ev->model));
  PetscReal       all      = ev->result.slice.mass;

  PetscFunctionBegin;
  if (ev->model.lambda != 0) PetscFunctionReturn(PETSC_SUCCESS); /* no rays reach far */
  if (!ev->first.carried || (radiates && !isnan(all))) {
    PetscCall(NcStartWithData(ev, PETSC_TRUE, start));
    all = NAN;
  }
  if (start->rays) PetscCall(WeighData(ev, start, &all));
  if (isnan(all)) PetscFunctionReturn(PETSC_SUCCESS);
  if (radiates) {
    PetscCall(NcStartApproachCollapse(ev, start));
    PetscCall(NcStartSettle(ev, start, ev->settings.horizon.settled, &whole));
  } else if (isfinite(all) && all > 0) { /* matter that does not reach null infinity may all fall back */
    whole.mass      = hole->mass;
    whole.infalling = PetscMax(all - hole->mass, hole->infalling);
    if (ev->model.charge == 0) whole.charge = hole->charge; /* else there is no telling */
  }
  /* The domain may have been followed further. */
  const PetscReal more = ev->model.charge != 0 ? 0 : PetscClipInterval(hole->mass - whole.mass, 0, whole.infalling);

  hole->final_mass             = whole.mass + more;
  hole->final_infalling        = whole.infalling - more;
  hole->final_charge           = whole.charge;
  hole->final_charge_unsettled = whole.charge_unsettled;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Weigh(NcEvolution ev, NcBlackHole *hole)
{
  const NcHorizonSettings *settings = &ev->settings.horizon;
  NcStart                  start    = {0};

  PetscFunctionBegin;
  if (!settings->cross) PetscCall(WeighInDomain(ev, settings->settled, hole));
  if (ev->settings.infinity && ev->plan.course == NC_COURSE_WHOLE) {
    hole->final_mass             = hole->mass;
    hole->final_infalling        = hole->infalling;
    hole->final_charge           = hole->charge;
    hole->final_charge_unsettled = hole->charge_unsettled;
  } else if (settings->final && !isnan(hole->mass)) {
    const PetscErrorCode code = WeighWithAllData(ev, &start, hole);

    PetscCall(NcStartDestroy(&start));
    if (code != NC_ERR_UNTRUSTED) PetscCall(code); /* steps that fail out there cost only the final mass */
  }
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
  if (ev->result.outcome != NC_BLACK_HOLE || ev->result.ending == NC_END_INSIDE) PetscFunctionReturn(PETSC_SUCCESS);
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

static PetscErrorCode MeasureData(NcEvolution ev, NcCone *cone)
{
  NcStart start;
  NcLine *line;

  PetscFunctionBegin;
  PetscCall(NcStartWithData(ev, ev->settings.infinity, &start));
  if (!start.rays) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcStartSweep(ev, &start, &line));
  NcModelMeasure(&ev->model, line, cone);
  PetscCall(NcLineDestroy(&line));
  PetscCall(NcStartDestroy(&start));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective. The rays of a run that has ended at once do not resolve its redshift, so this measures the data on rays that do. */
PetscErrorCode NcEvolutionMeasureDataAnew(NcEvolution ev)
{
  NcResult *result = &ev->result;
  NcCone    cone   = {0};

  PetscFunctionBegin;
  NcCallShared(ev->comm, ev->rank ? PETSC_SUCCESS : MeasureData(ev, &cone));
  PetscCallMPI(MPI_Bcast(&cone, sizeof(cone), MPI_BYTE, 0, ev->comm));
  if (!cone.sound) PetscFunctionReturn(PETSC_SUCCESS);
  result->max_compactness = cone.peak.compactness;
  result->initial_charge = result->last.cone.outer_charge = cone.outer_charge;
  result->initial_mass = result->last.cone.outer_mass = cone.outer_mass;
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
