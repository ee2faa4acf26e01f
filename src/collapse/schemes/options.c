/* PETSc's options, for the TS of a scheme. */
#include <petsc/private/tsimpl.h>
#include "collapse/collapseimpl.h"
#include "sys/number.h"

/* Monitors and viewers are the user's to choose; the grid decides where a TS begins and ends, and how far a fixed step goes. */
PetscErrorCode NcRefuseStepOptions(const char prefix[], PetscBool adaptive)
{
  static const char *const names[]      = {"-ts_dt",       "-ts_time_step", "-ts_adapt_type", "-ts_max_steps",  "-ts_run_steps",
                                           "-ts_max_time", "-ts_init_time", "-ts_time_span",  "-ts_eval_times", "-ts_exact_final_time"};
  const size_t             adaptive_may = 3;

  PetscFunctionBegin;
  for (size_t i = adaptive ? adaptive_may : 0; i < PETSC_STATIC_ARRAY_LENGTH(names); i++) {
    PetscBool given;

    PetscCall(PetscOptionsHasName(NULL, prefix, names[i], &given));
    PetscCheck(!given, PETSC_COMM_SELF, NC_ERR_INPUT,
               "-%s%s cannot be set, since the steps follow the grid: give -grid_cells, -grid_length or -grid_buffer", prefix ? prefix : "",
               names[i] + 1);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* To PETSc, -ts_type euler and rk name types of its own, so the type is set again and reads its own options afterwards. */
static PetscErrorCode SetTypeAndOptions(TS ts, TSType type)
{
  PetscFunctionBegin;
  PetscCall(TSSetType(ts, type));
  PetscCall(TSSetFromOptions(ts));
  PetscCall(TSSetType(ts, type));
  PetscObjectOptionsBegin((PetscObject)ts);
  PetscTryTypeMethod(ts, setfromoptions, PetscOptionsObject);
  PetscOptionsEnd();
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcTSSetTypeAndOptions(TS ts, TSType type)
{
  PetscFunctionBegin;
  NcCallInCLocale(SetTypeAndOptions(ts, type));
  PetscFunctionReturn(PETSC_SUCCESS);
}
