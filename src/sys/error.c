/* Errors as one message, the same on every rank. */
#include <nullcone/sys.h>

static struct {
  char message[2048];
  char origin[256];
} kept;

static PetscErrorCode KeepMessage(MPI_Comm comm, int line, const char *function, const char *file, PetscErrorCode code, PetscErrorType type,
                                  const char *message, void *ctx)
{
  if (type == PETSC_ERROR_REPEAT) return code;
  if (!message || !message[0]) (void)PetscErrorMessage(code, &message, NULL);
  (void)snprintf(kept.message, sizeof(kept.message), "%s", message ? message : "Unknown error");
  (void)snprintf(kept.origin, sizeof(kept.origin), "%s() at %s:%d", function, file, line);
  return code;
}

/*@
  NcPushQuietErrorHandler - Makes errors print nothing and keep their message instead. Not collective.

  This lasts until PetscPopErrorHandler().
@*/
PetscErrorCode NcPushQuietErrorHandler(void)
{
  return PetscPushErrorHandler(KeepMessage, NULL);
}

/*@
  NcGetErrorMessage - Returns the message with which the latest quiet error was first raised. Not collective.

  The text is the library's own, and the next quiet error overwrites it.
@*/
const char *NcGetErrorMessage(void)
{
  return kept.message;
}

/*@
  NcGetErrorOrigin - Returns the function, file and line that raised the latest quiet error. Not collective.

  It serves to report a fault of the program. The text is the library's own, and the next quiet error overwrites it.
@*/
const char *NcGetErrorOrigin(void)
{
  return kept.origin;
}

/*@
  NcShareError - Raises on all ranks the quiet error of the first rank that has one. Collective.

  comm - the ranks
  code - this rank's error, or zero for none

  See NcCallShared().
@*/
PetscErrorCode NcShareError(MPI_Comm comm, PetscErrorCode code)
{
  PetscMPIInt rank, size, first, shared = (PetscMPIInt)code;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  const PetscMPIInt mine = code ? rank : size;
  PetscCallMPI(MPI_Allreduce(&mine, &first, 1, MPI_INT, MPI_MIN, comm));
  if (first == size) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCallMPI(MPI_Bcast(&shared, 1, MPI_INT, first, comm));
  PetscCallMPI(MPI_Bcast(kept.message, sizeof(kept.message), MPI_CHAR, first, comm));
  SETERRQ(comm, (PetscErrorCode)shared, "%s", kept.message);
}
