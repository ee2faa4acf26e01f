/* The class, its log stages, and the names of its enumerations. */
#include "parareal/pararealimpl.h"

PetscClassId  NC_PARAREAL_CLASSID;
PetscLogStage NcPararealLogStages[NC_STAGE_COUNT];

const char *const NcPararealTypes[]       = {"standard", "modified", "NcPararealType", "NC_PARAREAL_", NULL};
const char *const NcPararealBalances[]    = {"steps", "work", "cost", "NcPararealBalance", "NC_PARAREAL_BALANCE_", NULL};
const char *const NcPararealCorrections[] = {"state", "increment", "NcPararealCorrection", "NC_PARAREAL_CORRECTION_", NULL};
const char *const NcPararealStages[]      = {"prediction",    "fine",       "coarse", "initialisation", "restriction",
                                             "interpolation", "correction", "send",   "receive"};

static const char *const reasons[]                  = {"DIVERGED_FINE",  "DIVERGED_INCOMPLETE", "DIVERGED_ITS",  "ITERATING",
                                                       "CONVERGED_RTOL", "CONVERGED_ITS",       "CONVERGED_TEST"};
const char *const *const NcPararealConvergedReasons = reasons - NC_PARAREAL_DIVERGED_FINE;

static PetscErrorCode FinalizePackage(void)
{
  NC_PARAREAL_CLASSID = 0;
  return PETSC_SUCCESS;
}

/*@
  NcPararealInitializePackage - Registers the class and its log stages, once.

  NcPararealCreate() calls it.
@*/
PetscErrorCode NcPararealInitializePackage(void)
{
  PetscFunctionBegin;
  if (NC_PARAREAL_CLASSID) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscClassIdRegister("Parareal", &NC_PARAREAL_CLASSID));
  for (int stage = 0; stage < NC_STAGE_COUNT; stage++) {
    char name[64]; /* PETSc refuses a name twice, and a program may have a "coarse" of its own */

    PetscCall(PetscSNPrintf(name, sizeof(name), "%s (Parareal)", NcPararealStages[stage]));
    PetscCall(PetscLogStageRegister(name, &NcPararealLogStages[stage]));
  }
  PetscCall(PetscRegisterFinalize(FinalizePackage));
  PetscFunctionReturn(PETSC_SUCCESS);
}
