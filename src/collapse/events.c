#include "collapse/collapseimpl.h"

PetscLogEvent NC_Step, NC_Sweep, NC_Cross, NC_Slice;

static PetscBool registered = PETSC_FALSE;

static PetscErrorCode Forget(void)
{
  registered = PETSC_FALSE;
  return PETSC_SUCCESS;
}

PetscErrorCode NcCollapseRegisterEvents(void)
{
  PetscFunctionBegin;
  if (registered) PetscFunctionReturn(PETSC_SUCCESS);
  registered = PETSC_TRUE;
  PetscCall(TSInitializePackage());
  PetscCall(PetscLogEventRegister("NcStep", TS_CLASSID, &NC_Step));
  PetscCall(PetscLogEventRegister("NcSweep", TS_CLASSID, &NC_Sweep));
  PetscCall(PetscLogEventRegister("NcCross", TS_CLASSID, &NC_Cross));
  PetscCall(PetscLogEventRegister("NcSlice", TS_CLASSID, &NC_Slice));
  PetscCall(PetscRegisterFinalize(Forget));
  PetscFunctionReturn(PETSC_SUCCESS);
}
