static const char help[] = "Parareal keeps to the user's steps and slices.\n";

#include "parareal/ode.h"
#include "refusal.h"

static PetscErrorCode CheckSteps(void)
{
  const PetscReal *times;
  Problem          problem;
  double           u[2], first;

  PetscFunctionBeginUser;
  PetscCall(ProblemCreate(8, 3, &problem));
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(TSSetTimeStep(problem.fine, 1. / 32));
  PetscCall(TSSetTimeStep(problem.coarse, 1. / 4));
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(NcPararealGetSlices(problem.parareal, NULL, &times));
  PetscCall(CheckNear("steps that are set later hold", CheckWorst(fabs(u[0] - pow(31. / 32, 128)), fabs(times[1] - 1.25)), 0, 1e-14));

  PetscCall(TSSetTimeStep(problem.fine, 0.07)); /* which no slice is a multiple of */
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  first = u[0];
  PetscCall(NcPararealSetPropagators(problem.parareal, problem.fine, problem.coarse));
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckNear("setting the propagators again changes nothing", u[0], first, 0));
  PetscCall(TSSetTime(problem.fine, 0));
  PetscCall(TSSetMaxTime(problem.fine, 4));
  PetscCall(TSSolve(problem.fine, problem.u));
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckNear("nor does a serial solve in between", u[0], first, 0));

  PetscCall(TSSetTimeStep(problem.fine, 1. / 16));
  PetscCall(TSDestroy(&problem.coarse));
  PetscCall(CreateEuler(problem.u, 1e-14, &problem.coarse));
  PetscCall(TSSetType(problem.coarse, TSRK));
  PetscCall(NcPararealSetPropagators(problem.parareal, problem.fine, problem.coarse));
  PetscCall(NcPararealSetSlices(problem.parareal, 4));
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckRelative("an adaptive coarse TS that begins with a step of 1e-14", u[0], pow(FINE_STEP, 64), 1e-2));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckSliceEnds(void)
{
  const PetscReal  ends[] = {1, 1.0625, 1.75, 3};
  const PetscReal *times;
  Problem          problem;
  PetscInt         n;
  double           u[2];

  PetscFunctionBeginUser;
  PetscCall(ProblemCreate(8, 8, &problem));
  PetscCall(CheckRefusal(NcPararealSetSliceEnds(problem.parareal, 2, (PetscReal[]){0, 2, 2}), NC_ERR_INPUT, "ascend"));
  PetscCall(NcPararealSetSliceEnds(problem.parareal, 3, ends));
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(NcPararealGetSlices(problem.parareal, &n, &times));
  PetscCall(CheckTrue("the slices are the user's", n == 3 && times[1] == ends[1] && times[2] == ends[2]));
  PetscCall(CheckRelative("  and so is their span", u[0], pow(FINE_STEP, 32), 1e-14));
  PetscCall(NcPararealSetSlices(problem.parareal, 2));
  PetscCall(CheckRefusal(NcPararealSetUp(problem.parareal), NC_ERR_INPUT, "leave out -parareal_slices"));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  PetscFunctionBeginUser;
  PetscCall(CheckSteps());
  PetscCall(CheckSliceEnds());
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, help, Test);
}

/*TEST

  test:
    nsize: {{1 2}}

TEST*/
