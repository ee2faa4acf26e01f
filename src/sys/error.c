/* Errors as one message, the same on every rank. */
#include <nullcone/sys.h>

typedef struct {
  char message[2048];
  char origin[256];
} KeptError;

static KeptError kept;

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
  NcPushQuietErrorHandler - Makes errors print nothing and keep their message instead.

  This lasts until PetscPopErrorHandler().
@*/
PetscErrorCode NcPushQuietErrorHandler(void)
{
  return PetscPushErrorHandler(KeepMessage, NULL);
}

/*@
  NcGetErrorMessage - Returns the message with which the latest quiet error was first raised.

  The next quiet error overwrites it.
@*/
const char *NcGetErrorMessage(void)
{
  return kept.message;
}

/*@
  NcGetErrorOrigin - Returns the function, file and line that raised the latest quiet error.

  The next quiet error overwrites it.
@*/
const char *NcGetErrorOrigin(void)
{
  return kept.origin;
}

/*@
  NcShareError - Raises on all ranks the quiet error of the first rank that has one. Collective.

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
  PetscCallMPI(MPI_Bcast(&kept, sizeof(kept), MPI_BYTE, first, comm));
  const KeptError original = kept;

  code = PetscError(comm, __LINE__, PETSC_FUNCTION_NAME, __FILE__, (PetscErrorCode)shared, PETSC_ERROR_INITIAL, "%s", original.message);
  kept = original;
  return code;
}

/*@
  NcRanksMeet - A barrier that a rank gives up on, since the others may be waiting for it elsewhere. Collective.

  comm     - one that serves nothing else; it is of no further use if this fails
  patience - in seconds; may be infinite
@*/
PetscBool NcRanksMeet(MPI_Comm comm, PetscReal patience)
{
  const double end = MPI_Wtime() + patience;
  MPI_Request  request;
  int          all = 0;

  if (MPI_Ibarrier(comm, &request) != MPI_SUCCESS) return PETSC_FALSE;
  if (isinf(patience)) return (PetscBool)(MPI_Wait(&request, MPI_STATUS_IGNORE) == MPI_SUCCESS);
  while (!all && MPI_Wtime() < end) (void)MPI_Test(&request, &all, MPI_STATUS_IGNORE);
  return all ? PETSC_TRUE : PETSC_FALSE;
}
