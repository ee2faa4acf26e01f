/*
  The mass of the black hole.

  Steps of one cell break down well before the horizon has settled, and a run that ends at some compactness has not reached
  it. So the first cone that is sure to collapse is handed to adaptive steps, which go on toward the event horizon. The most
  compact point runs outward, and its Misner-Sharp mass settles as 2m/r tends to 1. The mass at the outer edge bounds what
  the hole can reach within the domain.
*/
#include "collapse/rays/density.h"
#include "collapse/zoom.h"
#include "evolve/evolveimpl.h"

#define ROUGHEST 0.4 /* that a run on fitted rays may be: the steps before it have a larger error */

enum {
  PIECE_CELLS = 6,
  MAX_PIECES  = 1 << 10,
  MAX_LAYOUTS = 4,
  DECADES     = 7 /* of 1 - 2m/r, that an approach may go through */
};

/* Adaptive steps from one cone, on rays of their own. */
typedef struct {
  NcEvolution ev;
  NcWatch     watch;
  TS          ts;
  PetscInt    rays;
  PetscReal  *roughness;
  PetscReal   last_cone;
  NcCone      last; /* the last sound one */
  NcEnding    ending;
  PetscReal   rtol;
  NcCone      decades[DECADES + 1]; /* the last in each decade of 1 - 2m/r */
} Approach;

static PetscReal TrappedMass(const NcCone *cone)
{
  return 0.5 * cone->trap.radius * cone->trap.compactness + cone->trapped_excess;
}

/* Past NC_HORIZON_COMPACTNESS the steps go on only while the mass may still change, and while tau has the digits for them. */
static PetscErrorCode Note(void *ctx, PetscReal cone, PetscInt n, const NcCone cones[])
{
  Approach       *a    = ctx;
  const PetscReal mass = TrappedMass(cones), rest = 1 - cones->trap.compactness;

  a->ending = cones->ending;
  if (!cones->sound || cone == a->last_cone) return PETSC_SUCCESS;
  const PetscBool settled = (PetscBool)(cones->outer_mass - mass < a->rtol * mass && rest < 1 - NC_HORIZON_COMPACTNESS);
  const PetscBool spent   = (PetscBool)(cone - a->last_cone < NC_LEAST_STEP * cone);

  if (settled || (spent && a->last.trap.compactness > NC_SETTLED_COMPACTNESS))
    a->watch.horizon = cones->trap.compactness / 2; /* long passed, so they end */
  a->decades[(int)PetscClipInterval(-PetscLog10Real(rest), 0, DECADES)] = *cones;
  a->last                                                               = *cones;
  a->last_cone                                                          = cone;
  return PETSC_SUCCESS;
}

static PetscErrorCode TrackRoughness(TS ts)
{
  Approach *a;

  PetscFunctionBegin;
  PetscCall(TSGetApplicationContext(ts, &a));
  PetscCall(NcEvolutionAddRoughness(a->ev, ts, 1, &a->last, a->roughness));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateApproach(NcEvolution ev, PetscInt rays, PetscReal roughness[], Approach *a)
{
  const NcGrid    grid     = {.cells = rays - 1, .coarsening = 1, .length = (PetscReal)(rays - 1)};
  const char     *own      = ((PetscObject)ev)->prefix;
  const PetscReal rtol     = ev->solver->coarse ? ev->settings.coarse_rtol : ev->settings.fine_rtol;
  NcStepping      stepping = {.kernel = ev->settings.kernel, .sweep_order = NC_MAX_SWEEP_ORDER, .watch = &a->watch};
  char            prefix[256];
  DM              dm;

  PetscFunctionBegin;
  *a = (Approach){.ev        = ev,
                  .rays      = rays,
                  .roughness = roughness,
                  .last_cone = -1,
                  .watch     = {.compactness = 1, .horizon = 1 - PetscPowReal(10, -DECADES), .measured = Note, .ctx = a}};
  if (ev->plan.order) stepping.sweep_order = ev->plan.order;
  if (ev->plan.order && rtol > 0) stepping.rtol = rtol;
  a->rtol = stepping.rtol > 0 ? stepping.rtol : NC_DEFAULT_RTOL;
  PetscCall(PetscSNPrintf(prefix, sizeof(prefix), "%shorizon_", own ? own : ""));
  PetscCall(NcGridCreateModelDM(&grid, PETSC_FALSE, &ev->model, &dm));
  PetscCall(NcSchemeCreateTS(NC_SCHEME_RK, dm, prefix, &stepping, &a->ts));
  PetscCall(DMDestroy(&dm));

  PetscCall(TSSetApplicationContext(a->ts, a));
  if (roughness) PetscCall(TSSetPostStep(a->ts, TrackRoughness));
  PetscCall(TSSetMaxTime(a->ts, (PetscReal)(rays - 2 - stepping.sweep_order)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  The mass outside the hole that is on its way in. Each cell adds dm = (h / H) s dr / 2, with s = d ln H / d ln r, but s is large
  in an outgoing wave too. An incoming one alone makes the state differ from its value at the edge, so in place of s this sums

    min(s, (Phi - Phi(edge))^2),    or, if Phi has a dimension,    min(s, luminosity (integral of Phi dr from the edge)^2)
*/
static PetscErrorCode MeasureInfall(const Approach *a, PetscReal *infalling)
{
  const NcModel *model = &a->ev->model;
  const PetscInt first = (PetscInt)PetscCeilReal(a->last_cone + model->gap),
                 order = a->ev->plan.order ? a->ev->plan.order : NC_MAX_SWEEP_ORDER;
  const PetscScalar *u;
  NcLine            *line;
  Vec                state;

  PetscFunctionBegin;
  PetscCall(NcModelCreateLine(model, a->ev->settings.kernel, a->rays, &line));
  PetscCall(TSGetSolution(a->ts, &state));
  PetscCall(VecGetArrayRead(state, &u));
  NcLineLayBetweenRays(line, (int)order, (PetscReal)first - a->last_cone, a->rays - first, u + first * model->nfields);
  PetscCall(VecRestoreArrayRead(state, &u));
  NcLineSweep(line, model->sweep, model, NULL);
  *infalling     = 0;
  PetscReal wave = 0;

  for (ptrdiff_t j = line->n - 1; j >= (ptrdiff_t)a->last.trap.ray + 2; j--) {
    const PetscReal redshift = line->h[j] / line->H[j], steepness = line->r[j] * line->focusing[j];
    PetscReal       incoming = 0;

    for (int f = 1; f < line->nfields; f++) incoming += PetscSqr(NcLineField(line, f)[j] - NcLineField(line, f)[line->n - 1]);
    wave += NcLineField(line, 1)[j] * (line->r[j] - line->r[j - 1]);
    if (model->field_dimension) incoming = model->luminosity * PetscSqr(wave);
    if (redshift > 0) *infalling += 0.5 * redshift * PetscMin(incoming, steepness) * (line->r[j] - line->r[j - 1]);
  }
  PetscCall(NcLineDestroy(&line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Takes the steps, from the solution of the TS. An approach that breaks down far from 2m/r = 1 gives no mass. */
static PetscErrorCode Follow(Approach *a, NcBlackHole *hole)
{
  const NcCone *last = &a->last;

  PetscFunctionBegin;
  PetscCall(TSSolve(a->ts, NULL));
  PetscCall(NcCheckEnding(PETSC_COMM_SELF, a->ts, a->ending));
  if (!last->sound || last->trap.compactness < NC_SETTLED_COMPACTNESS) PetscFunctionReturn(PETSC_SUCCESS);
  const NcCone *earlier = &a->decades[(int)PetscClipInterval(-PetscLog10Real(1 - last->trap.compactness) - 2, 0, DECADES)];

  hole->mass  = TrappedMass(last);
  hole->bound = PetscMax(last->outer_mass, hole->mass);
  hole->drift = PetscAbsReal(hole->mass - TrappedMass(earlier));
  for (int i = 0; i < NC_MAX_MODEL_RESULTS; i++) {
    hole->own[i]       = last->own[i];
    hole->own_drift[i] = PetscAbsReal(last->own[i] - earlier->own[i]);
  }
  PetscCall(MeasureInfall(a, &hole->infalling));
  hole->infalling = PetscMin(hole->infalling, hole->bound - hole->mass);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adaptive steps go on with the rays that they have. */
static PetscErrorCode FollowOnOwnRays(NcEvolution ev, NcBlackHole *hole)
{
  Approach a;
  Vec      state;

  PetscFunctionBegin;
  PetscCall(CreateApproach(ev, ev->plan.nrays, NULL, &a));
  PetscCall(TSGetSolution(a.ts, &state));
  PetscCall(NcOnsetRestore(&ev->onset, state));
  PetscCall(TSSetTime(a.ts, ev->onset.cone));
  NcCallFinally(Follow(&a, hole), TSDestroy(&a.ts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A cone of n points, whose cells are the unit of rho. */
typedef struct {
  NcEvolution      ev;
  PetscInt         n;
  const PetscReal *u;
  NcBlackHole     *hole;
} Start;

static PetscErrorCode TryRays(const NcRayFit *fit, PetscReal most[], void *ctx)
{
  const Start *start = ctx;
  NcEvolution  ev    = start->ev;
  Approach     a;
  PetscReal   *v;
  Vec          state;

  PetscFunctionBegin;
  PetscCall(CreateApproach(ev, fit->layout.pieces * PIECE_CELLS + 1, most, &a));
  PetscCall(TSGetSolution(a.ts, &state));
  PetscCall(VecGetArray(state, &v));
  for (PetscInt j = 0; j < a.rays; j++)
    NcConeInterpolate(NC_MAX_INTERPOLATION_ORDER, ev->model.nfields, start->n, start->u, NcRayFitRho(fit, PIECE_CELLS, j),
                      v + NcEvolutionEntry(ev, j));
  PetscCall(VecRestoreArray(state, &v));
  NcCallFinally(Follow(&a, start->hole), TSDestroy(&a.ts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steps of one cell have far more rays than adaptive ones need, in the wrong places. */
static PetscErrorCode FollowOnFittedRays(Start start)
{
  const PetscReal length = (PetscReal)(start.n - 1);
  NcRayFit   fit = {.length = length, .end = length / 2, .max_pieces = MAX_PIECES, .max_layouts = MAX_LAYOUTS, .density.faintest = 1e-5};
  PetscReal *rho;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(start.n, &rho));
  for (PetscInt j = 0; j < start.n; j++) rho[j] = (PetscReal)j;
  PetscCall(NcDensityResolve(&fit.density, start.ev->model.nfields, start.n, rho, start.u, start.ev->watch.scales));
  PetscCall(PetscFree(rho));
  PetscCall(NcRayFitLayOut(&fit));
  NcCallFinally(NcRayFitRun(&fit, PIECE_CELLS, ROUGHEST, TryRays, &start), NcRayFitReset(&fit));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steps of one cell have kept only the start of the block that the onset lies in, so they take that part again. */
static PetscErrorCode FollowFromBlock(NcEvolution ev, NcBlackHole *hole)
{
  const NcOnset *from  = &ev->onset;
  const PetscInt first = (PetscInt)from->cone, last = first + from->steps;
  PetscScalar   *u;
  Mat            step;
  DM             dm;

  PetscFunctionBegin;
  if (ev->plan.nrays - last <= NC_MAX_SWEEP_ORDER + 1) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcOnsetRestore(from, ev->work));
  PetscCall(VecGetArray(ev->work, &u));
  if (from->steps) {
    PetscCall(TSGetDM(ev->ts, &dm));
    PetscCall(NcStepCreate(dm, ev->solver->coarse ? ev->settings.coarse_scheme : ev->settings.fine_scheme, ev->settings.kernel, &step));
    PetscCall(NcStepSetBlock(step, first, from->steps, NULL));
    PetscCall(NcStepApplyInPlace(step, (NcPoint *)u, NULL));
    PetscCall(MatDestroy(&step));
  }
  const Start start = {ev, ev->plan.nrays - last, u + NcEvolutionEntry(ev, last), hole};

  NcCallFinally(FollowOnFittedRays(start), VecRestoreArray(ev->work, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionWeigh - Follows the black hole of the latest solve until its mass has settled. Collective.

  ev   - its result stays as it is
  hole - out; all NaN if there is no black hole, or if adaptive steps cannot follow it from what the rays have resolved

  The steps are those of a TS with the prefix horizon_. The first rank takes them. If they fail, that raises NC_ERR_UNTRUSTED.
@*/
PetscErrorCode NcEvolutionWeigh(NcEvolution ev, NcBlackHole *hole)
{
  PetscFunctionBegin;
  PetscCheck(ev->nrecords, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Call NcEvolutionSolve() first");
  *hole = NC_NO_BLACK_HOLE;
  if (ev->result.outcome != NC_BLACK_HOLE || !ev->onset.size) PetscFunctionReturn(PETSC_SUCCESS);
  NcCallShared(ev->comm, ev->rank ? PETSC_SUCCESS : (ev->plan.order ? FollowOnOwnRays : FollowFromBlock)(ev, hole));
  PetscCallMPI(MPI_Bcast(hole, sizeof(*hole), MPI_BYTE, 0, ev->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcBlackHoleIsGrowing - Whether so much is on its way in that the black hole will settle again later, to another mass.
@*/
PetscBool NcBlackHoleIsGrowing(const NcBlackHole *hole)
{
  return (PetscBool)(hole->infalling > 0.01 * hole->mass);
}

/*@
  NcBlackHoleUnsettled - An estimate of how far a black hole is from settled, leaving aside what NcBlackHoleIsGrowing() tells of.
@*/
PetscReal NcBlackHoleUnsettled(const NcBlackHole *hole)
{
  return PetscMin(hole->bound - hole->mass, hole->drift + (NcBlackHoleIsGrowing(hole) ? 0 : hole->infalling));
}
