/* A TS as a propagator: a function of the state at the start of a slice, and of nothing else. */
#include <petsc/private/dmimpl.h>
#include <petsc/private/tsimpl.h>
#include "parareal/pararealimpl.h"
#include "sys/array.h"

#define LENIENCE 8. /* by which a step that is taken again may exceed the tolerance */

/* The innermost propagator that is running. PETSc gives a step no context of its own. */
static Propagator *running;

/* A solve of the user's own leaves its last step behind, cut to fit the final time. That is nobody's choice. */
static PetscBool IsLeftOver(const Propagator *propagator)
{
  const TS        ts   = propagator->ts;
  const PetscReal last = ts->ptime - ts->ptime_prev;

  return (PetscBool)(ts->steps && ts->time_step < propagator->dt && PetscAbsReal(ts->time_step - last) <= PETSC_SMALL * propagator->dt);
}

/* Takes over a step size that the user has set since the last call. */
PetscErrorCode NcPropagatorAdoptStep(Propagator *propagator, PetscBool *changed)
{
  const PetscReal dt = propagator->ts->time_step;

  PetscFunctionBegin;
  *changed = (PetscBool)(!IsLeftOver(propagator) && !PetscIsCloseAtTol(dt, propagator->dt, PETSC_SMALL, 0));
  if (*changed) propagator->dt = dt;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsOfType(TS ts, TSType type)
{
  return (PetscBool)(((PetscObject)ts)->type_name && !strcmp(((PetscObject)ts)->type_name, type));
}

/* Why a TS cannot serve, or NULL. */
static PetscErrorCode FindFault(TS ts, const char *fault[])
{
  PetscSection section = NULL;
  PetscMPIInt  own, world;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_size(PetscObjectComm((PetscObject)ts), &own));
  PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &world));
  if (IsOfType(ts, TSMIMEX) && ts->dm) PetscCall(DMGetLocalSection(ts->dm, &section));
  *fault = NULL;
  if (ts->ops->solve || ts->ops->startingmethod || IsOfType(ts, TSSUNDIALS))
    *fault = "keeps a state of its own beside the solution, which no slice can start from";
  if (IsOfType(ts, TSPSEUDO)) *fault = "seeks a steady state, and does not follow time";
  if (IsOfType(ts, TSMIMEX) && !section) *fault = "needs a DM with a section";
  if (IsOfType(ts, TSDISCGRAD) && own < world) *fault = "works on PETSC_COMM_WORLD, and would wait for the ranks of other slices";
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPropagatorCheck(const Propagator *propagator, const char role[])
{
  const char *fault = NULL;

  PetscFunctionBegin;
  PetscCheck(propagator->ts->vec_sol, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Give each TS a vector with TSSetSolution() first");
  PetscCheck(propagator->dt > 0, PETSC_COMM_SELF, NC_ERR_INPUT, "The step of the %s TS must be positive", role);
  PetscCall(FindFault(propagator->ts, &fault));
  PetscCheck(!fault, PETSC_COMM_SELF, NC_ERR_INPUT,
             "Parareal cannot use the %s TS, since type %s %s: give another, such as rk, arkimex or rosw", role,
             ((PetscObject)propagator->ts)->type_name, fault);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether a step uses what earlier steps have left, which the start of a slice lacks. */
PetscErrorCode NcPropagatorIsMultistep(const Propagator *propagator, PetscBool *multistep)
{
  const TS        ts      = propagator->ts;
  PetscReal       alpha_m = 0, gamma = 0, beta = 0;
  const PetscBool first_order = IsOfType(ts, TSALPHA), second_order = IsOfType(ts, TSALPHA2);

  PetscFunctionBegin;
  *multistep = IsOfType(ts, TSBDF);
  if (first_order) PetscCall(TSAlphaGetParams(ts, &alpha_m, NULL, &gamma));
  if (second_order) PetscCall(TSAlpha2GetParams(ts, &alpha_m, NULL, &gamma, &beta));
  /* The alpha methods keep a derivative. It drops out if all their formulas take the same mean of it, as by default. */
  if (gamma != alpha_m || (second_order && 2 * beta != alpha_m)) *multistep = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool Adapts(TS ts)
{
  const char *type = ts->adapt ? ((PetscObject)ts->adapt)->type_name : NULL;

  return (PetscBool)(type && strcmp(type, TSADAPTNONE) != 0);
}

PetscErrorCode NcPropagatorAdapts(const Propagator *propagator, PetscBool *adapts)
{
  PetscFunctionBegin;
  PetscCall(TSSetUp(propagator->ts));
  *adapts = Adapts(propagator->ts);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A power of 2 can be undone exactly. */
PetscErrorCode NcPropagatorScaleTolerances(const Propagator *propagator, PetscReal factor)
{
  const TS ts = propagator->ts;

  PetscFunctionBegin;
  ts->atol *= factor;
  ts->rtol *= factor;
  if (ts->vatol) PetscCall(VecScale(ts->vatol, factor));
  if (ts->vrtol && ts->vrtol != ts->vatol) PetscCall(VecScale(ts->vrtol, factor));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  Parareal takes the difference of two coarse runs, which must be as small as that of their starts. Other steps would change it by the
  whole tolerance. So a run takes the steps of the one before, until one of them is rejected, and notes its own from there on.
*/
static PetscErrorCode StepOnTrack(const Propagator *propagator, Track *track)
{
  const TS        ts     = propagator->ts;
  const PetscInt  k      = ts->steps;
  const PetscBool again  = (PetscBool)(k < track->n);
  const PetscReal before = ts->ptime;

  PetscFunctionBegin;
  if (again) ts->time_step = track->times[k] - ts->ptime;
  if (again) PetscCall(NcPropagatorScaleTolerances(propagator, LENIENCE));
  const PetscErrorCode code = propagator->step(ts);

  if (again) PetscCall(NcPropagatorScaleTolerances(propagator, 1 / LENIENCE));
  PetscCall(code);
  if (again && PetscAbsReal(ts->ptime - track->times[k]) <= PETSC_SMALL * (ts->ptime - before)) PetscFunctionReturn(PETSC_SUCCESS);
  track->n = PetscMin(track->n, k);
  if (track->n < k || ts->ptime <= before) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcArrayReserve(k + 1, &track->capacity, &track->times));
  track->times[track->n++] = ts->ptime;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What the sum of the steps may be off by. */
static PetscReal TimeRounding(TS ts, PetscReal t0)
{
  return 2 * PETSC_MACHINE_EPSILON * (PetscReal)(ts->steps + 2) * PetscMax(PetscAbsReal(t0), PetscAbsReal(ts->max_time));
}

/* Types that never ask their TSAdapt ignore TS_EXACTFINALTIME_MATCHSTEP, and would step past the end. */
static PetscErrorCode StepWithinSlice(TS ts)
{
  const Propagator *propagator = running;

  PetscFunctionBegin;
  ts->time_step = PetscMin(ts->time_step, ts->max_time - ts->ptime);
  PetscCall(propagator->track && Adapts(ts) ? StepOnTrack(propagator, propagator->track) : propagator->step(ts));
  if (!ts->reason && PetscAbsReal(ts->max_time - ts->ptime) <= TimeRounding(ts, propagator->t0)) ts->ptime = ts->max_time;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Rewind(Propagator *propagator, PetscReal t0, PetscReal t1)
{
  const TS ts = propagator->ts;

  PetscFunctionBegin;
  PetscCall(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_MATCHSTEP));
  PetscCall(TSSetStepNumber(ts, 0));
  PetscCall(TSSetTime(ts, t0));
  PetscCall(TSSetMaxTime(ts, t1));
  PetscCall(TSSetTimeStep(ts, propagator->dt));
#if PETSC_VERSION_LT(3, 21, 0)
  if (ts->event) ts->event->status = TSEVENT_NONE; /* else the search for the last run's event goes on */
#endif
  propagator->t0 = t0;
  if (!ts->ops->step) PetscCall(TSSetUp(ts)); /* for the default type */
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Unlock(Vec v)
{
  PetscInt locks = 0;

  PetscFunctionBegin;
  if (v) PetscCall(VecLockGet(v, &locks));
  for (; locks > 0; locks--) PetscCall(VecLockReadPop(v));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* An error in a function of the user's leaves the vector locked that it was called with. */
static PetscErrorCode UnlockArguments(TS ts)
{
  SNESLineSearch search;
  PetscInt       nstages = 0;
  Vec           *stages = NULL, iterate = NULL, trial = NULL;

  PetscFunctionBegin;
  if (ts->setupcalled && ts->ops->getstages) PetscCall(TSGetStages(ts, &nstages, &stages));
  if (ts->usessnes && ts->snes) {
    PetscCall(SNESGetSolution(ts->snes, &iterate));
    PetscCall(SNESGetLineSearch(ts->snes, &search));
    PetscCall(SNESLineSearchGetVecs(search, NULL, NULL, NULL, &trial, NULL));
  }
  for (PetscInt i = 0; stages && i < nstages; i++) PetscCall(Unlock(stages[i]));
  PetscCall(Unlock(ts->vec_sol));
  PetscCall(Unlock(iterate));
  PetscCall(Unlock(trial));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A step that ends in an error keeps the work vectors that it has taken from the DM. `lent` are those that were out before. */
static PetscErrorCode ReturnWorkVectors(DM dm, const Vec lent[])
{
  PetscFunctionBegin;
  for (int i = 0; i < DM_MAX_WORK_VECTORS; i++) {
    Vec taken = dm->globalout[i];

    if (taken && taken != lent[i]) PetscCall(DMRestoreGlobalVector(dm, &taken));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SolveWithinSlice(Propagator *propagator, Vec u)
{
  const TS    ts    = propagator->ts;
  Propagator *outer = running;
  Vec         lent[DM_MAX_WORK_VECTORS];
  DM          dm;

  PetscFunctionBegin;
  PetscCall(TSGetDM(ts, &dm));
  PetscCall(PetscArraycpy(lent, dm->globalout, DM_MAX_WORK_VECTORS));
  running                   = propagator;
  propagator->step          = ts->ops->step;
  ts->ops->step             = StepWithinSlice;
  const PetscErrorCode code = TSSolve(ts, u);

  ts->ops->step = propagator->step;
  ts->time_step = propagator->dt;
  running       = outer;
  if (code) PetscCall(UnlockArguments(ts));
  if (code) PetscCall(ReturnWorkVectors(dm, lent));
  PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Run(Propagator *propagator, PetscReal t0, PetscReal t1, Vec state, RunStatus *status)
{
  const TS ts       = propagator->ts;
  Vec      solution = propagator->nparts > 1 ? propagator->work[0] : state;

  PetscFunctionBegin;
  PetscCall(NcPropagatorUnpack(propagator, state, solution));
  PetscCall(Rewind(propagator, t0, t1));
  PetscCall(SolveWithinSlice(propagator, solution));
  PetscCall(NcPropagatorPack(propagator, solution, state));
  PetscCheck(ts->reason && (ts->reason != TS_CONVERGED_TIME || PetscAbsReal(ts->ptime - t1) <= TimeRounding(ts, t0)), PETSC_COMM_SELF,
             NC_ERR_INPUT, "Parareal needs a TS that ends where it is told to, and type %s went to time %g for %g: give another",
             ((PetscObject)ts)->type_name, (double)ts->ptime, (double)t1);
  if (ts->reason == TS_CONVERGED_TIME) *status = RUN_REACHED;
  else *status = ts->reason < 0 || ts->reason == TS_CONVERGED_ITS ? RUN_FAILED : RUN_STOPPED;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Errors that a bad start can cause, and a better one cure. */
static PetscBool IsNumerical(PetscErrorCode code)
{
  return (PetscBool)(code == PETSC_ERR_FP || code == PETSC_ERR_MAT_LU_ZRPVT || code == PETSC_ERR_MAT_CH_ZRPVT ||
                     code == PETSC_ERR_CONV_FAILED || code == PETSC_ERR_NOT_CONVERGED);
}

/*
  Takes the state from t0 to t1, in place. An error fails the run, and does not end the solve, since other ranks wait for this one.
  Unless it is a numerical one it stays in pr->error, for all ranks to raise when they next meet.
*/
static PetscErrorCode TryToRun(NcParareal pr, Propagator *propagator, PetscReal t0, PetscReal t1, Vec state, RunStatus *status)
{
  PetscFunctionBegin;
  *status = RUN_FAILED;
  if (pr->error) PetscFunctionReturn(PETSC_SUCCESS);
#if defined(PETSC_USE_DEBUG) && !defined(PETSC_HAVE_THREADSAFETY)
  const int depth = petscstack.currentsize;
#endif
  PetscCall(NcPushQuietErrorHandler());
  const PetscErrorCode code = Run(propagator, t0, t1, state, status);

#if defined(PETSC_USE_DEBUG) && !defined(PETSC_HAVE_THREADSAFETY)
  petscstack.currentsize = depth; /* an error leaves its functions there */
#endif
  PetscCall(PetscPopErrorHandler());
  if (code) PetscCall(PetscInfo(pr, "The run from time %g failed in %s: %s\n", (double)t0, NcGetErrorOrigin(), NcGetErrorMessage()));
  if (!IsNumerical(code)) pr->error = code;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A run that ends on values that are not finite has failed. All ranks of the slice find the same status. */
PetscErrorCode NcPararealConfirmStatus(NcParareal pr, NcRange live, Vec u, RunStatus *status)
{
  PetscBool finite = PETSC_TRUE;

  PetscFunctionBegin;
  if (*status == RUN_REACHED) PetscCall(NcRangeIsFinite(live, u, &finite));
  if (!finite) *status = RUN_FAILED;
  if (pr->space.size > 1) PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, status, 1, MPI_INT, MPI_MAX, pr->space.comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Takes u across the slice, in place. The track may be NULL. */
PetscErrorCode NcPararealPropagate(NcParareal pr, const Slice *slice, PetscBool coarse, Track *track, Vec u, RunStatus *status)
{
  Propagator *propagator = coarse ? &pr->coarse : &pr->fine;

  PetscFunctionBegin;
  propagator->track = track;
  PetscCall(TryToRun(pr, propagator, slice->t0, slice->t1, u, status));
  PetscCall(NcPararealConfirmStatus(pr, coarse ? slice->live1.coarse : slice->live1.fine, u, status));
  PetscFunctionReturn(PETSC_SUCCESS);
}
