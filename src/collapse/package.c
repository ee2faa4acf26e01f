#include "collapse/collapseimpl.h"

PetscLogEvent NC_Step, NC_Sweep;

static PetscBool initialized = PETSC_FALSE;

static PetscErrorCode FinalizePackage(void)
{
  PetscFunctionBegin;
  PetscCall(PetscFunctionListDestroy(&NcProfileList));
  initialized = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcCollapseInitializePackage - Registers the profiles, the TS types and the log events. Call it before TSSetType() with TSCONELWR or
  TSCONEEULER; the other functions of this layer call it themselves.
@*/
PetscErrorCode NcCollapseInitializePackage(void)
{
  PetscFunctionBegin;
  if (initialized) PetscFunctionReturn(PETSC_SUCCESS);
  initialized = PETSC_TRUE;
  PetscCall(NcProfileRegisterAll());
  PetscCall(TSRegister(TSCONELWR, TSCreate_ConeLWR));
  PetscCall(TSRegister(TSCONEEULER, TSCreate_ConeEuler));
  PetscCall(PetscLogEventRegister("NcStep", TS_CLASSID, &NC_Step));
  PetscCall(PetscLogEventRegister("NcSweep", TS_CLASSID, &NC_Sweep));
  PetscCall(PetscRegisterFinalize(FinalizePackage));
  PetscFunctionReturn(PETSC_SUCCESS);
}
