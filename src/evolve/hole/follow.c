/* -horizon_cross: the event horizon, out to the last ray. That may take long, so there is a pause after each leg. */
#include "evolve/hole/hole.h"
#include "sys/archive.h"
#include "sys/array.h"

#define NO_LEVEL 1e-12 /* of a field at infinity */

static PetscErrorCode Listen(const NcCrossing *crossing, const NcCurve *window, void *ctx)
{
  NcInterior     *interior = ctx;
  const NcModel  *model    = crossing->model;
  const NcSphere *edge     = NcCurveEnd(window);

  PetscFunctionBegin;
  PetscCall(NcArrayReserve(interior->nsignals + 1, &interior->signal_capacity, &interior->signals));
  interior->signals[interior->nsignals++] = (NcSignal){
    crossing->bondi_time,
    NcSphereMass(model, edge),
    model->charge_column && !isnan(crossing->radiation) ? edge->r * hypot(edge->field[0].phi, edge->field[1].phi) : crossing->radiation,
    {NcSphereNews(model, edge, 0), NcSphereNews(model, edge, 1)}};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What reaches infinity goes on from the history. */
static PetscErrorCode JoinRadiation(NcEvolution ev, PetscReal central_time)
{
  PetscReal *time, *energy;
  PetscInt   k = 0;

  PetscFunctionBegin;
  while (k < ev->nrecords - 1 && ev->records[k].time < central_time) k++;
  PetscCall(PetscMalloc2(ev->nrecords, &time, ev->nrecords, &energy));
  PetscCall(NcEvolutionGetRadiation(ev, time, energy));
  ev->crossing.bondi_time = time[k];
  ev->crossing.radiation  = ev->records[k].cone.outer_field;
  if (ev->model.charge_column && ev->result.radiation.level > NO_LEVEL) ev->crossing.radiation = NAN; /* r |phi| would not be it */
  PetscCall(PetscFree2(time, energy));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Begin(NcEvolution ev)
{
  NcStart start;

  PetscFunctionBegin;
  PetscCall(NcEvolutionCreateCrossing(ev, &ev->crossing));
  PetscCall(NcStartAtOnset(ev, PETSC_TRUE, &start));
  if (ev->model.at_infinity) PetscCall(JoinRadiation(ev, start.time));
  PetscCall(NcStartHandOver(ev, &start, &ev->crossing));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Rays to infinity have no last one, so the horizon is followed for as long as a run without a black hole goes on. */
static PetscReal LastRay(NcEvolution ev)
{
  return ev->settings.infinity ? PetscMax(ev->plan.grid.length, ev->plan.end_time) : ev->plan.grid.length;
}

static PetscErrorCode TakeLeg(NcEvolution ev, int *more)
{
  NcCrossing    *crossing = &ev->crossing;
  const NcCurve *cone     = &crossing->cone;

  PetscFunctionBegin;
  if (!crossing->ts) PetscCall(Begin(ev));
  crossing->stepped = ev->model.at_infinity ? Listen : NULL;
  crossing->ctx     = &ev->interior;
  if (!crossing->ending) PetscCall(NcCrossingGoOn(ev, crossing, 0));
  crossing->stepped = NULL;
  *more             = !crossing->ending;
  if (!*more) PetscFunctionReturn(PETSC_SUCCESS);
  const PetscReal done =
    (cone->spheres[NcConeFindQuiet(cone, NcCrossingFrozen(crossing))].rho - cone->spheres->rho) / (LastRay(ev) - cone->spheres->rho);

  *more = !(done >= 1 || LastRay(ev) <= cone->spheres->rho);
  if (ev->progress) PetscCall(ev->progress(ev, PetscClipInterval(done, 0, 1), ev->hook_ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Conclude(NcEvolution ev, NcBlackHole *hole)
{
  NcCrossing *crossing = &ev->crossing;
  NcCurve    *horizon  = &ev->interior.horizon;

  PetscFunctionBegin;
  if (crossing->ending && crossing->ending != NC_END_HORIZON) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcCurveAppend(horizon, crossing->cone.n, crossing->cone.spheres));
  PetscCall(NcCrossingSettle(ev, crossing, ev->settings.horizon.settled, hole));
  if (ev->settings.infinity) NcCurveCut(horizon, LastRay(ev));
  hole->birth = horizon->spheres->v;
  if (NcBlackHoleIsCharged(hole)) NcBlackHoleFindInnerHorizon(&ev->model, hole);
  else PetscCall(NcInteriorFit(&ev->interior, hole));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionFollowHorizon(NcEvolution ev, NcBlackHole *hole)
{
  PetscFunctionBegin;
  if (!ev->following) PetscCall(NcEvolutionForgetHole(ev));
  ev->following = PETSC_TRUE;
  for (int more = 1; more;) {
    NcCallShared(ev->comm, ev->rank ? PETSC_SUCCESS : TakeLeg(ev, &more));
    PetscCallMPI(MPI_Bcast(&more, 1, MPI_INT, 0, ev->comm));
    if (more && ev->pause) PetscCall(ev->pause(ev, ev->hook_ctx));
  }
  ev->following = PETSC_FALSE;
  NcCallShared(ev->comm, ev->rank ? PETSC_SUCCESS : Conclude(ev, hole));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ArchiveSphere(NcArchive *archive, PetscInt version, NcSphere *s)
{
  NcComponent *x = &s->field[0], *y = &s->field[1];

  PetscFunctionBegin;
  if (archive->loading) *s = (NcSphere){0};
  PetscCall(NC_ARCHIVE(archive, &s->tau, &s->rho, &s->p, &x->psi, &s->r, &s->m, &x->phi, &s->log_G, &s->r_rate, &x->rate, &s->v, &x->phi_v,
                       &s->violation, &s->piece));
  if (version >= 6) PetscCall(NC_ARCHIVE(archive, &s->charge, &s->gauge, &y->psi, &y->phi, &y->rate, &y->phi_v));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ArchiveSignal(NcArchive *archive, PetscInt version, NcSignal *s)
{
  PetscFunctionBegin;
  if (archive->loading) *s = (NcSignal){0};
  PetscCall(NC_ARCHIVE(archive, &s->bondi_time, &s->bondi_mass, &s->field));
  PetscCall(NcArchiveReals(archive, version >= 6 ? 2 : 1, s->news));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* In a pause between two legs. */
PetscErrorCode NcEvolutionArchiveHorizon(NcEvolution ev, PetscInt version, NcArchive *archive)
{
  NcCrossing *crossing = &ev->crossing;
  NcCurve    *cone     = &crossing->cone;
  NcInterior *interior = &ev->interior;

  PetscFunctionBegin;
  if (archive->loading) NcCallShared(ev->comm, ev->rank ? PETSC_SUCCESS : NcEvolutionCreateCrossing(ev, crossing));
  PetscCall(NC_ARCHIVE(archive, &crossing->bondi_time, &crossing->radiation, &crossing->log_step, &crossing->last_tau));
  PetscCall(NcArchiveInt(archive, 0, INT_MAX, &crossing->central_steps));
  PetscCall(NcArchiveInt(archive, 0, INT_MAX / (PetscInt)sizeof(NcSphere), &cone->n));
  PetscCall(NcArrayReserve(cone->n, &cone->capacity, &cone->spheres));
  for (PetscInt j = 0; j < cone->n; j++) PetscCall(ArchiveSphere(archive, version, &cone->spheres[j]));
  PetscCall(NcArchiveInt(archive, 0, INT_MAX / (PetscInt)sizeof(NcSignal), &interior->nsignals));
  PetscCall(NcArrayReserve(interior->nsignals, &interior->signal_capacity, &interior->signals));
  for (PetscInt i = 0; i < interior->nsignals; i++) PetscCall(ArchiveSignal(archive, version, &interior->signals[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionForgetHole(NcEvolution ev)
{
  NcInterior *interior = &ev->interior;

  PetscFunctionBegin;
  PetscCall(NcCrossingDestroy(&ev->crossing));
  PetscCall(NcCurveDestroy(&interior->horizon));
  PetscCall(NcCurveDestroy(&interior->apparent));
  for (PetscInt i = 0; i < interior->ncones; i++) PetscCall(NcCurveDestroy(&interior->cones[i]));
  PetscCall(PetscFree(interior->signals));
  *interior     = (NcInterior){0};
  ev->following = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}
