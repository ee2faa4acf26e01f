static const char help[] = "The digits that the screen shows of a result with its error.\n";

#include "refusal.h"
#include "app/app.h"

static PetscErrorCode Shows(PetscReal value, PetscReal error, const char expected[])
{
  char text[NC_ESTIMATE_TEXT_SIZE];

  PetscFunctionBeginUser;
  PetscCall(CheckTrue(expected, !strcmp(NcFormatEstimate((NcEstimate){value, error}, text), expected)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  PetscFunctionBeginUser;
  PetscCall(Shows(0.590154, 1.6e-3, "0.59 +- 1.6e-03"));
  PetscCall(Shows(1.23456e8, 2e4, "1.235e+08 +- 2.0e+04"));
  PetscCall(Shows(-9.8, 1.9, "-9.8e+00 +- 1.9e+00"));
  PetscCall(Shows(1e-12, 3e-12, "0 +- 4.0e-12"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, help, Test);
}

/*TEST

  test:

TEST*/
