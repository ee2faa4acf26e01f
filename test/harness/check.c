static const char help[] = "The checks of check.h accept what they should, and nothing else.\n";

#include "check.h"

static PetscErrorCode CheckRefusals(void)
{
  int refusals = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscPushErrorHandler(PetscReturnErrorHandler, NULL));
  refusals += CheckTrue("false", 0) != PETSC_SUCCESS;
  refusals += CheckNear("far", 2.7, 2.5, 0.1) != PETSC_SUCCESS;
  refusals += CheckNear("NaN found", NAN, 2.5, 0.1) != PETSC_SUCCESS;
  refusals += CheckNear("NaN expected", 2.5, NAN, 0.1) != PETSC_SUCCESS;
  refusals += CheckRelative("small but far", 2e-20, 1e-20, 0.1) != PETSC_SUCCESS;
  refusals += CheckRelative("infinity expected", 1, INFINITY, 0.1) != PETSC_SUCCESS;
  PetscCall(PetscPopErrorHandler());
  PetscCall(CheckNear("wrong values refused", refusals, 6, 0));
  PetscCall(CheckTrue("the worst error keeps a NaN", isnan(CheckWorst(NAN, 1)) && isnan(CheckWorst(1, NAN)) && CheckWorst(2, 1) == 2));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckRandomMoments(void)
{
  const int draws = 100000;
  uint64_t  state = 1;
  double    mean = 0, variance = 0;

  PetscFunctionBeginUser;
  for (int i = 0; i < draws; i++) {
    const double x = CheckRandom(&state, 2, 8);

    mean += x / draws;
    variance += (x - 5) * (x - 5) / draws;
  }
  PetscCall(CheckNear("mean of random numbers", mean, 5, 0.02));
  PetscCall(CheckRelative("their variance", variance, 3, 0.01));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(CheckRefusals());
  PetscCall(CheckRandomMoments());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:
    nsize: {{1 3}}

TEST*/
