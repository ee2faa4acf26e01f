/*
  The TS of every scheme whose steps are one cell long, such as TSCONELWR and TSCONEEULER.

  A coarse step takes about a microsecond, so one TSStep() applies the step operator to a block of them, alone or as a
  wavefront with other ranks. Time is always a whole number of steps, never a sum. If a cone of the block ends the run,
  the reason is TS_CONVERGED_EVENT and the solution, which lies past that cone, means nothing.
*/
#include <petsc/private/tsimpl.h>
#include "collapse/collapseimpl.h"
#include "collapse/schemes/project.h"

enum {
  BLOCK_STEPS = 256
};

typedef struct {
  NcScheme    scheme;
  NcStepFn   *compose;
  NcStepping  stepping;
  NcWavefront front; /* of size 0 for none */

  /* from TSConeSetMeasurements() and TSConeSetStops() */
  NcCone         *measurements;
  PetscReal       horizon;
  PetscInt        nstops;
  const PetscInt *stops;

  PetscReal spacing;
  Mat       step;
  Vec       next, spare;
  PetscInt  capacity;
  NcCone   *cones; /* of a block, for the watch */
} TS_Cone;

static PetscInt NextStop(PetscInt n, const PetscInt stops[], PetscInt after, PetscInt limit)
{
  for (PetscInt i = 0; i < n; i++)
    if (stops[i] > after) limit = PetscMin(limit, stops[i]);
  return limit;
}

static PetscErrorCode FindRoom(TS_Cone *data, PetscInt first, PetscInt last, NcCone *cones[])
{
  PetscFunctionBegin;
  if (data->stepping.watch && !data->measurements && last - first > data->capacity) {
    data->capacity = last - first;
    PetscCall(PetscFree(data->cones));
    PetscCall(PetscCalloc1(data->capacity, &data->cones));
  }
  *cones = data->measurements ? data->measurements + first : data->stepping.watch ? data->cones : NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Report(const NcWatch *watch, PetscInt first, PetscInt n, const NcCone cones[], Vec start)
{
  PetscInt k = 0;

  PetscFunctionBegin;
  PetscCall(watch->measured(watch->ctx, (PetscReal)first, n, cones));
  while (k < n && cones[k].sound && cones[k].trap.compactness < NcWatchCollapse(watch)) k++;
  /* A coarse grid may break down right after, or even before; the cone before that is then the one to go on from. */
  if (watch->collapsing && k < n) PetscCall(watch->collapsing(watch->ctx, (PetscReal)first, PetscMax(k - 1, 0), start));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSStep_Cone(TS ts)
{
  TS_Cone        *data    = ts->data;
  const NcWatch  *watch   = data->stepping.watch;
  const PetscInt  first   = NcConeAtTime(ts->ptime, data->spacing);
  const PetscInt  steps   = data->front.size ? NcWavefrontSteps(&data->front, first) : BLOCK_STEPS;
  const PetscReal horizon = watch && !data->measurements ? watch->compactness : data->horizon;
  PetscInt        last    = NcConeAtTime(PetscMin(ts->max_time, ts->ptime + (PetscReal)steps * data->spacing), data->spacing);
  NcCone         *cones   = NULL;
  PetscBool       ends;

  PetscFunctionBegin;
  last = NextStop(data->nstops, data->stops, first, last);
  if (watch) last = NextStop(watch->nstops, watch->stops, first, last);
  PetscCall(FindRoom(data, first, last, &cones));
  if (data->front.size) {
    data->front.step        = data->step;
    data->front.compactness = horizon;
    if (!data->spare) PetscCall(VecDuplicate(data->next, &data->spare));
    PetscCall(NcConeCopy(first, ts->vec_sol, data->next));
    PetscCall(NcWavefrontRun(&data->front, first, &last, data->next, data->spare, cones, &ends));
  } else {
    PetscCall(NcStepSetBlock(data->step, first, last - first, cones));
    PetscCall(MatMult(data->step, ts->vec_sol, data->next));
    PetscCall(NcStepEndsRun(data->step, horizon, &ends));
  }
  if (watch) PetscCall(Report(watch, first, last - first, cones, ts->vec_sol));
  PetscCall(NcConeCopy(last, data->next, ts->vec_sol));
  if (watch && NextStop(watch->nstops, watch->stops, first, last + 1) == last) PetscCall(watch->stopped(watch->ctx, last, ts->vec_sol));
  if (ends) ts->reason = TS_CONVERGED_EVENT;
  ts->ptime = (PetscReal)last * data->spacing;
  if (ts->max_time - ts->ptime < data->spacing / 2) ts->ptime = ts->max_time;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSSetUp_Cone(TS ts)
{
  TS_Cone *data = ts->data;

  PetscFunctionBegin;
  PetscCall(NcDMGetSpacing(ts->dm, &data->spacing));
  PetscCall(NcStepCreateFor(ts->dm, data->scheme, data->compose, data->stepping.kernel, &data->step));
  PetscCall(DMCreateGlobalVector(ts->dm, &data->next));
  PetscCall(NcStateGetLayout(data->next, &data->front.rays, &data->front.nfields));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSReset_Cone(TS ts)
{
  TS_Cone *data = ts->data;

  PetscFunctionBegin;
  PetscCall(MatDestroy(&data->step));
  PetscCall(VecDestroy(&data->next));
  PetscCall(VecDestroy(&data->spare));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSDestroy_Cone(TS ts)
{
  TS_Cone *data = ts->data;

  PetscFunctionBegin;
  PetscCall(TSReset_Cone(ts));
  if (data->front.size) PetscCall(PetscCommDestroy(&data->front.comm));
  PetscCall(PetscFree(data->cones));
  PetscCall(PetscFree(ts->data));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSView_Cone(TS ts, PetscViewer viewer)
{
  const TS_Cone *data = ts->data;
  const char    *name = data->stepping.kernel->name;
  PetscBool      ascii;

  PetscFunctionBegin;
  PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &ascii));
  if (!ascii) PetscFunctionReturn(PETSC_SUCCESS);
  if (data->front.size) PetscCall(PetscViewerASCIIPrintf(viewer, "%s kernel, as a wavefront on %d ranks\n", name, data->front.size));
  else PetscCall(PetscViewerASCIIPrintf(viewer, "%s kernel, blocks of up to %d steps\n", name, BLOCK_STEPS));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode TSCreate_Cone(TS ts, NcScheme scheme, NcStepFn *compose)
{
  TS_Cone *data;

  PetscFunctionBegin;
  PetscCall(PetscNew(&data));
  *data                  = (TS_Cone){.scheme = scheme, .compose = compose, .stepping.kernel = NcKernelFind("auto"), .horizon = 1};
  ts->data               = data;
  ts->ops->step          = TSStep_Cone;
  ts->ops->setup         = TSSetUp_Cone;
  ts->ops->reset         = TSReset_Cone;
  ts->ops->destroy       = TSDestroy_Cone;
  ts->ops->view          = TSView_Cone;
  ts->default_adapt_type = TSADAPTNONE;
  ts->usessnes           = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode GetBlocks(TS ts, TS_Cone **data)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(ts, TS_CLASSID, 1);
  PetscCheck(ts->ops->setup == TSSetUp_Cone, PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG,
             "The TS must be of a type like " TSCONELWR " or " TSCONEEULER);
  *data = ts->data;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode GetStepping(TS ts, NcStepping **stepping)
{
  TS_Cone *data = NULL;

  PetscFunctionBegin;
  PetscCall(TSConeRKGetStepping(ts, stepping));
  if (*stepping) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(GetBlocks(ts, &data));
  *stepping = &data->stepping;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  TSConeSetKernel - Sets the kernel, before TSSetUp().

  kernel - the default is the fastest
@*/
PetscErrorCode TSConeSetKernel(TS ts, const NcKernel *kernel)
{
  NcStepping *stepping = NULL;

  PetscFunctionBegin;
  PetscCall(GetStepping(ts, &stepping));
  PetscCheck(!ts->setupcalled, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Set the kernel before TSSetUp()");
  stepping->kernel = kernel;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  TSConeSetWatch - Sets whom the steps tell of their cones.

  watch - lent, or NULL
@*/
PetscErrorCode TSConeSetWatch(TS ts, const NcWatch *watch)
{
  NcStepping *stepping = NULL;

  PetscFunctionBegin;
  PetscCall(GetStepping(ts, &stepping));
  stepping->watch = watch;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  TSConeSetWavefront - Lets the ranks of a communicator share the steps. Collective on it, as every later TSStep() is.

  ts   - each rank's own, of a scheme with steps of one cell
  comm - the ranks; each ends a step with the whole state and all measurements, which are the serial ones to the bit
@*/
PetscErrorCode TSConeSetWavefront(TS ts, MPI_Comm comm)
{
  TS_Cone *data = NULL;

  PetscFunctionBegin;
  PetscCall(GetBlocks(ts, &data));
  if (data->front.size) PetscCall(PetscCommDestroy(&data->front.comm));
  PetscCall(PetscCommDuplicate(comm, &data->front.comm, &data->front.tag));
  PetscCallMPI(MPI_Comm_rank(comm, &data->front.rank));
  PetscCallMPI(MPI_Comm_size(comm, &data->front.size));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* In: the seconds that the TS takes from t0 to t1 on one rank. Out: those that a wavefront of so many would, by a model of its schedule. */
PetscErrorCode TSConeProjectWavefront(TS ts, PetscReal t0, PetscReal t1, PetscInt ranks, PetscReal latency, PetscReal bandwidth,
                                      PetscReal *seconds)
{
  TS_Cone *data = NULL;

  PetscFunctionBegin;
  PetscCall(GetBlocks(ts, &data));
  NcWavefront front = data->front;

  PetscCall(PetscMPIIntCast(ranks, &front.size));
  PetscCall(NcWavefrontProject(&front, NcConeAtTime(t0, data->spacing), NcConeAtTime(t1, data->spacing), latency, bandwidth, seconds));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  TSConeSetMeasurements - Has the steps keep what they measure.

  ts           - of a scheme with steps of one cell
  measurements - lent, with an entry for every ray: the step from cone k writes entry k. By default there are none
  compactness  - that ends a run; by default only a cone that is not sound does
@*/
PetscErrorCode TSConeSetMeasurements(TS ts, NcCone measurements[], PetscReal compactness)
{
  TS_Cone *data = NULL;

  PetscFunctionBegin;
  PetscCall(GetBlocks(ts, &data));
  data->measurements = measurements;
  data->horizon      = compactness;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  TSConeSetStops - Makes blocks end on some cones, so that monitors and post-step functions see them.

  ts       - of a scheme with steps of one cell
  n, cones - the list, which is lent
@*/
PetscErrorCode TSConeSetStops(TS ts, PetscInt n, const PetscInt cones[])
{
  TS_Cone *data = NULL;

  PetscFunctionBegin;
  PetscCall(GetBlocks(ts, &data));
  data->nstops = n;
  data->stops  = cones;
  PetscFunctionReturn(PETSC_SUCCESS);
}
