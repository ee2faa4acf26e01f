#include "sys/monitors.h"

/* The place of the monitor with this function and context; monitors->n if there is none. */
static PetscInt Find(const NcMonitors *monitors, NcMonitor wanted)
{
  PetscInt i = 0;

  while (i < monitors->n && (monitors->list[i].call != wanted.call || monitors->list[i].ctx != wanted.ctx)) i++;
  return i;
}

/* As in PETSc, a monitor that is set twice is called once. */
PetscErrorCode NcMonitorsAdd(NcMonitors *monitors, NcMonitor monitor)
{
  PetscFunctionBegin;
  if (!monitor.call || Find(monitors, monitor) < monitors->n) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCheck(monitors->n < NC_MAX_MONITORS, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE, "An object takes at most %d monitors",
             NC_MAX_MONITORS);
  monitors->list[monitors->n++] = monitor;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcMonitorsRemove(NcMonitors *monitors, NcMonitor monitor)
{
  const PetscInt i = Find(monitors, monitor);

  PetscFunctionBegin;
  if (i == monitors->n) PetscFunctionReturn(PETSC_SUCCESS);
  if (monitors->list[i].destroy) PetscCall(monitors->list[i].destroy(&monitors->list[i].ctx));
  monitors->n--;
  PetscCall(PetscArraymove(monitors->list + i, monitors->list + i + 1, monitors->n - i));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcMonitorsClear(NcMonitors *monitors)
{
  PetscFunctionBegin;
  while (monitors->n) PetscCall(NcMonitorsRemove(monitors, monitors->list[0]));
  PetscFunctionReturn(PETSC_SUCCESS);
}
