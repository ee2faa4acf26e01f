static const char help[] = "What Parareal converges in: entries of any size, tolerances, the user's norm, and added state.\n";

#include "parareal/ode.h"
#include "refusal.h"

/* It falls to 3e-14 at t = 4, and is back where it began at t = 8. */
static PetscErrorCode Logistic(TS ts, PetscReal t, Vec x, Vec f, void *ctx)
{
  PetscFunctionBeginUser;
  PetscCall(VecPointwiseMult(f, x, x));
  PetscCall(VecAYPX(f, -0.5, x));
  PetscCall(VecScale(f, -12.5 * cos(PETSC_PI * t / 8)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckDeepDip(void)
{
  Problem problem;
  double  u[2];

  PetscFunctionBeginUser;
  PetscCall(ProblemCreate(16, 16, &problem));
  PetscCall(ProblemSetRates(&problem, Logistic, NULL, NULL));
  PetscCall(TSSetType(problem.fine, TSRK));
  PetscCall(TSRKSetType(problem.fine, TSRK4));
  PetscCall(TSSetTimeStep(problem.fine, 1. / 512));
  PetscCall(TSSetTimeStep(problem.coarse, 1. / 32));
  PetscCall(ProblemSolve(&problem, 1, 1, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckNear("a solution that comes back from 3e-14", u[0], 1, 1e-7));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SecondAlone(PetscReal t, Vec fine, Vec other, PetscReal *residual, void *ctx)
{
  const PetscInt second = 1;
  PetscScalar    a, b;

  PetscFunctionBeginUser;
  PetscCall(VecGetValues(fine, 1, &second, &a));
  PetscCall(VecGetValues(other, 1, &second, &b));
  *residual = ctx ? NAN : fabs(a - b);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Iterations(Problem *problem, PetscInt *its)
{
  double u[2];

  PetscFunctionBeginUser;
  PetscCall(ProblemSolve(problem, 1e-3, 1e9, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(NcPararealGetIterationNumber(problem->parareal, its));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckWeights(void)
{
  Problem  problem;
  PetscInt strict, loose, absolute, blind, unknown;
  double   u[2];

  PetscFunctionBeginUser;
  PetscCall(ProblemCreate(16, 16, &problem));
  PetscCall(VecDestroy(&problem.u)); /* for one without blocks */
  PetscCall(VecCreateSeq(PETSC_COMM_SELF, 2, &problem.u));
  PetscCall(TSSetSolution(problem.fine, problem.u));
  PetscCall(ProblemSolve(&problem, 1e-3, 1e9, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckRelative("an entry of 1e-3 beside one of 1e9", u[0], 1e-3 * pow(FINE_STEP, 128), 1e-10));
  PetscCall(Iterations(&problem, &strict));
  PetscCall(NcPararealSetAbsoluteTolerance(problem.parareal, 1e-8));
  PetscCall(Iterations(&problem, &loose));
  PetscCall(NcPararealSetTolerances(problem.parareal, 0, 0));
  PetscCall(Iterations(&problem, &absolute));
  PetscCall(CheckTrue("an absolute tolerance saves iterations, also alone", loose > 1 && loose < strict - 4 && absolute == loose));
  PetscCall(ProblemSolve(&problem, 1e-3, 1e9, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckNear("  and holds", u[0], 1e-3 * pow(FINE_STEP, 128), 1e-8));
  PetscCall(NcPararealSetNorm(problem.parareal, SecondAlone, NULL));
  PetscCall(Iterations(&problem, &blind));
  PetscCall(NcPararealSetNorm(problem.parareal, SecondAlone, &problem));
  PetscCall(Iterations(&problem, &unknown));
  PetscCall(CheckTrue("the user's norm decides, and its NaN never passes", blind == 1 && unknown == 16));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adds the solution to a sum that the TS does not know of. */
static PetscErrorCode Accumulate(TS ts)
{
  PetscReal dt;
  Vec       sum, u;

  PetscFunctionBeginUser;
  PetscCall(TSGetApplicationContext(ts, &sum));
  PetscCall(TSGetSolution(ts, &u));
  PetscCall(TSGetTimeStep(ts, &dt));
  PetscCall(VecAXPY(sum, dt, u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckAddedState(PetscBool transfer)
{
  const PetscInt first = 0;
  Problem        problem;
  Vec            sum;
  Mat            identity;
  double         u[2], integral;

  PetscFunctionBeginUser;
  PetscCall(ProblemCreate(8, 8, &problem));
  PetscCall(VecDuplicate(problem.u, &sum));
  PetscCall(VecSet(sum, 2));
  for (int i = 0; i < 2; i++) {
    PetscCall(TSSetApplicationContext(i ? problem.coarse : problem.fine, sum));
    PetscCall(TSSetPreStep(i ? problem.coarse : problem.fine, Accumulate));
  }
  PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, 2, 2, 1, NULL, &identity));
  PetscCall(MatAssemblyBegin(identity, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(identity, MAT_FINAL_ASSEMBLY));
  PetscCall(MatShift(identity, 1));
  if (transfer) PetscCall(NcPararealSetTransfer(problem.parareal, identity, identity, NULL, NULL));
  PetscCall(NcPararealAddState(problem.parareal, sum, sum));
  PetscCall(NcPararealSetIterations(problem.parareal, 1)); /* Euler steps of any size keep sum + u, so each correction must too */
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_ITS, u));
  PetscCall(VecGetValues(sum, 1, &first, &integral));
  PetscCall(CheckNear("added state is corrected with the solution", integral + u[0], 3, 1e-14));
  PetscCall(NcPararealSetIterations(problem.parareal, 0));
  PetscCall(VecSet(sum, 2));
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(VecGetValues(sum, 1, &first, &integral));
  PetscCall(CheckNear("  and converges", integral, 3 - pow(FINE_STEP, 64), 1e-11));
  PetscCall(MatDestroy(&identity));
  PetscCall(VecDestroy(&sum));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  PetscFunctionBeginUser;
  PetscCall(CheckDeepDip());
  PetscCall(CheckWeights());
  PetscCall(CheckAddedState(PETSC_FALSE));
  PetscCall(CheckAddedState(PETSC_TRUE));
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
