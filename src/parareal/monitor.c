/* The functions that all ranks call after each iteration. Any monitor holds the ranks in step. */
#include "parareal/pararealimpl.h"

/*@
  NcPararealMonitorSet - Adds a monitor to those that are there. Logically collective.

  pr      - the solver
  monitor - called with the number of the iteration, from 0 for the prediction
  ctx     - passed to the monitor; may be NULL
  destroy - frees ctx when the monitor is removed; may be NULL
@*/
PetscErrorCode NcPararealMonitorSet(NcParareal pr, NcPararealMonitorFn *monitor, void *ctx, NcContextDestroyFn *destroy)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  PetscCall(NcMonitorsAdd(&pr->monitors, (NcMonitor){(NcAnyFn *)monitor, ctx, destroy}));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealMonitorRemove - Removes one monitor, if it is there. Logically collective.

  pr           - the solver
  monitor, ctx - as they were given to NcPararealMonitorSet()
@*/
PetscErrorCode NcPararealMonitorRemove(NcParareal pr, NcPararealMonitorFn *monitor, void *ctx)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  PetscCall(NcMonitorsRemove(&pr->monitors, (NcMonitor){(NcAnyFn *)monitor, ctx, NULL}));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealMonitorCancel - Removes all monitors, but not what the options print. Logically collective.

  pr - the solver
@*/
PetscErrorCode NcPararealMonitorCancel(NcParareal pr)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  PetscCall(NcMonitorsClear(&pr->monitors));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetMonitor - Puts a monitor in the place of the one that this function set before. All others stay. Logically collective.

  pr      - the solver
  monitor - as for NcPararealMonitorSet(), or NULL for none
  ctx     - passed to the monitor; stays the caller's
@*/
PetscErrorCode NcPararealSetMonitor(NcParareal pr, NcPararealMonitorFn *monitor, void *ctx)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  PetscCall(NcMonitorsRemove(&pr->monitors, pr->replaceable));
  const PetscInt others = pr->monitors.n;

  PetscCall(NcPararealMonitorSet(pr, monitor, ctx, NULL));
  pr->replaceable = pr->monitors.n > others ? pr->monitors.list[others] : (NcMonitor){NULL, NULL, NULL};
  PetscFunctionReturn(PETSC_SUCCESS);
}
