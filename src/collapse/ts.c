/*
  TSCONELWR and TSCONEEULER - time steppers on the shrinking cone.

  The step size is the grid's spacing. A coarse step takes about a microsecond, so one TSStep() applies the step operator to a block of
  them. Time is always a whole number of steps, never a sum. If a cone of the block ends the run, the reason is TS_CONVERGED_EVENT and the
  solution, which lies past that cone, means nothing.
*/
#include <petsc/private/tsimpl.h>
#include "collapse/collapseimpl.h"

enum {
  BLOCK_STEPS = 256
};

typedef struct {
  NcScheme        scheme;
  const NcKernel *kernel;
  PetscReal       horizon, spacing;
  NcCone         *measurements;
  PetscInt        nstops;
  const PetscInt *stops;
  Mat             step;
  Vec             next;
} TS_Cone;

static PetscErrorCode TSStep_Cone(TS ts)
{
  TS_Cone       *data  = ts->data;
  const PetscInt first = NcConeAtTime(ts->ptime, data->spacing);
  PetscInt       last  = NcConeAtTime(PetscMin(ts->max_time, ts->ptime + BLOCK_STEPS * data->spacing), data->spacing);
  PetscBool      ends;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < data->nstops; i++)
    if (data->stops[i] > first) last = PetscMin(last, data->stops[i]);
  PetscCall(NcStepSetBlock(data->step, first, last - first, data->measurements ? data->measurements + first : NULL));
  PetscCall(MatMult(data->step, ts->vec_sol, data->next));
  PetscCall(NcConeCopy(last, data->next, ts->vec_sol));
  PetscCall(NcStepEndsRun(data->step, data->horizon, &ends));
  if (ends) ts->reason = TS_CONVERGED_EVENT;
  ts->ptime = (PetscReal)last * data->spacing;
  if (ts->max_time - ts->ptime < data->spacing / 2) ts->ptime = ts->max_time;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSSetUp_Cone(TS ts)
{
  TS_Cone  *data = ts->data;
  PetscReal inner[3], outer[3];
  PetscInt  rays;

  PetscFunctionBegin;
  PetscCall(NcDMGetRays(ts->dm, &rays));
  PetscCall(DMGetLocalBoundingBox(ts->dm, inner, outer));
  data->spacing = (outer[0] - inner[0]) / (PetscReal)(rays - 1);
  PetscCall(NcStepCreate(ts->dm, data->scheme, data->kernel, &data->step));
  PetscCall(DMCreateGlobalVector(ts->dm, &data->next));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSReset_Cone(TS ts)
{
  TS_Cone *data = ts->data;

  PetscFunctionBegin;
  PetscCall(MatDestroy(&data->step));
  PetscCall(VecDestroy(&data->next));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSDestroy_Cone(TS ts)
{
  PetscFunctionBegin;
  PetscCall(TSReset_Cone(ts));
  PetscCall(PetscFree(ts->data));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSView_Cone(TS ts, PetscViewer viewer)
{
  const TS_Cone *data = ts->data;
  PetscBool      ascii;

  PetscFunctionBegin;
  PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &ascii));
  if (ascii) PetscCall(PetscViewerASCIIPrintf(viewer, "%s kernel, blocks of up to %d steps\n", data->kernel->name, BLOCK_STEPS));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSCreate_Cone(TS ts, NcScheme scheme)
{
  TS_Cone *data;

  PetscFunctionBegin;
  PetscCall(PetscNew(&data));
  *data                  = (TS_Cone){.scheme = scheme, .kernel = NcKernelFind("auto"), .horizon = 1};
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

PetscErrorCode TSCreate_ConeLWR(TS ts)
{
  return TSCreate_Cone(ts, NC_SCHEME_LWR);
}

PetscErrorCode TSCreate_ConeEuler(TS ts)
{
  return TSCreate_Cone(ts, NC_SCHEME_EULER);
}

static PetscErrorCode RequireCone(TS ts)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(ts, TS_CLASSID, 1);
  PetscCheck(ts->ops->step == TSStep_Cone, PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG, "The TS must be of type " TSCONELWR " or " TSCONEEULER);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  TSConeSetKernel - Sets the kernel, before TSSetUp(). The default is the fastest.
@*/
PetscErrorCode TSConeSetKernel(TS ts, const NcKernel *kernel)
{
  PetscFunctionBegin;
  PetscCall(RequireCone(ts));
  TS_Cone *data = ts->data;

  PetscCheck(!data->step, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Set the kernel before TSSetUp()");
  data->kernel = kernel;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  TSConeSetMeasurements - Lends an array with an entry for every ray, and sets the compactness that ends a run.

  The step from cone k writes entry k. By default nothing is measured, and only an unsound cone ends a run.
@*/
PetscErrorCode TSConeSetMeasurements(TS ts, NcCone measurements[], PetscReal compactness)
{
  PetscFunctionBegin;
  PetscCall(RequireCone(ts));
  TS_Cone *data = ts->data;

  data->measurements = measurements;
  data->horizon      = compactness;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  TSConeSetStops - Lends a list of cones that blocks must end on, so that monitors and post-step functions see them.
@*/
PetscErrorCode TSConeSetStops(TS ts, PetscInt n, const PetscInt cones[])
{
  PetscFunctionBegin;
  PetscCall(RequireCone(ts));
  TS_Cone *data = ts->data;

  data->nstops = n;
  data->stops  = cones;
  PetscFunctionReturn(PETSC_SUCCESS);
}
