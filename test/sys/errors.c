static const char help[] = "An error on some ranks becomes the same error on all.\n";

#include "refusal.h"

static PetscErrorCode FailFrom(PetscMPIInt rank, PetscMPIInt first)
{
  PetscFunctionBeginUser;
  PetscCheck(rank < first, PETSC_COMM_SELF, rank == first ? NC_ERR_WRITE : NC_ERR_INPUT, "rank %d is 100%% full", rank);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Share(PetscMPIInt rank, PetscMPIInt first)
{
  PetscFunctionBeginUser;
  NcCallShared(PETSC_COMM_WORLD, FailFrom(rank, first));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  PetscMPIInt rank, size;
  char        message[64];

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &size));
  for (PetscMPIInt first = 0; first < size; first++) {
    PetscCall(PetscSNPrintf(message, sizeof(message), "rank %d is 100%% full", first));
    PetscCall(CheckRefusal(Share(rank, first), NC_ERR_WRITE, message));
  }
  PetscCall(CheckTrue("every rank has the first failure, and success stays success", !Share(rank, size)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, help, Test);
}

/*TEST

  test:
    nsize: {{1 3}}

TEST*/
