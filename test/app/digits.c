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
  PetscCall(Shows(0.19641, 1.3e-4, "0.19641 +- 0.00013"));
  PetscCall(Shows(3.4454, 3e-3, "3.4454 +- 0.0030"));
  PetscCall(Shows(0.590154, 9.96e-4, "0.5902 +- 0.0010"));
  PetscCall(Shows(0.39827140123, 3.5e-8, "0.398271401 +- 3.5e-08"));
  PetscCall(Shows(1.23456e8, 2e4, "1.23456e+08 +- 2.0e+04"));
  PetscCall(Shows(-9.8, 1.9, "-9.8 +- 1.9"));
  PetscCall(Shows(1e-12, 3e-12, "1.0e-12 +- 3.0e-12"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, help, Test);
}

/*TEST

  test:

TEST*/
