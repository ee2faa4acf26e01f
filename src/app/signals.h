/* What signals ask of a run that keeps checkpoints. */
#pragma once

#include <nullcone/sys.h>

typedef enum {
  NC_GO_ON,
  NC_SAVE,
  NC_SAVE_AND_STOP
} NcRequest;

PETSC_INTERN PetscErrorCode NcSignalsHandle(PetscBool saving);
PETSC_INTERN NcRequest      NcSignalsTakeRequest(void);
PETSC_INTERN void           NcSignalsAllowExit(const char last_words[]);
PETSC_INTERN void           NcSignalsForbidExit(void);
