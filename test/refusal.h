/* For tests of bad input. The quiet error handler must be in force. */
#pragma once

#include "check.h"
#include <nullcone/sys.h>

/* The call that returned `code` failed as expected, and its message holds `words`. Prints nothing. */
static inline PetscErrorCode CheckRefusal(PetscErrorCode code, PetscErrorCode expected, const char words[])
{
  PetscFunctionBeginUser;
  PetscCheck(code == expected && strstr(NcGetErrorMessage(), words), PETSC_COMM_SELF, PETSC_ERR_PLIB,
             "Expected error %d with \"%s\", but got %d: %s", (int)expected, words, (int)code, code ? NcGetErrorMessage() : "success");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The whole of a test's main(). */
static inline int RunQuietly(int argc, char **argv, const char help[], PetscErrorCode (*test)(void))
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NcPushQuietErrorHandler());
  if (test()) {
    (void)fprintf(stderr, "%s: %s\n", NcGetErrorOrigin(), NcGetErrorMessage());
    MPI_Abort(PETSC_COMM_WORLD, 1);
  }
  PetscCall(PetscPopErrorHandler());
  return PetscFinalize();
}

/* Uniform among 0, ..., n - 1. */
static inline size_t RandomBelow(uint64_t *state, size_t n)
{
  return (size_t)CheckRandom(state, 0, (double)n);
}
