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

/*@C
  NcPushQuietErrorHandler - Makes errors print nothing and keep their message instead, until `PetscPopErrorHandler()`

  Not Collective
@*/
PetscErrorCode NcPushQuietErrorHandler(void)
{
  return PetscPushErrorHandler(KeepMessage, NULL);
}

/*@C
  NcGetErrorMessage - Returns the message with which the latest quiet error was first raised

  Not Collective
@*/
const char *NcGetErrorMessage(void)
{
  return kept.message;
}

/*@C
  NcGetErrorOrigin - Returns the function, file and line at which the latest quiet error was raised, for reporting a fault of the program

  Not Collective
@*/
const char *NcGetErrorOrigin(void)
{
  return kept.origin;
}

/*@C
  NcShareError - Raises on all ranks the quiet error of the first rank whose `code` is not zero; see `NcCallShared()`

  Collective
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
