/* The functions that all ranks call after each iteration. Any monitor holds the ranks in step. */
#include "parareal/pararealimpl.h"

/*@
  NcPararealMonitorSet - Adds a monitor to those that are there. Logically collective.

  monitor - called with the number of the iteration, from 0 for the prediction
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

  monitor - as for NcPararealMonitorSet(), or NULL for none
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
