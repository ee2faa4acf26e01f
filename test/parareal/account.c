static const char help[] = "Parareal's account of its time, beside a program's own log stages.\n";

#include "parareal/ode.h"
#include "refusal.h"

/* The fine TS sleeps once, for far longer than all the rest takes. */
static PetscErrorCode Doze(TS ts)
{
  PetscBool *dozed;
  PetscReal  t;

  PetscFunctionBeginUser;
  PetscCall(TSGetApplicationContext(ts, &dozed));
  PetscCall(TSGetTime(ts, &t));
  if (*dozed || t != 3) PetscFunctionReturn(PETSC_SUCCESS);
  *dozed = PETSC_TRUE;
  PetscCall(PetscSleep(0.1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckSlowMoment(void)
{
  const NcPararealAccount *account;
  Problem                  problem;
  PetscBool                dozed = PETSC_FALSE;
  double                   u[2];

  PetscFunctionBeginUser;
  PetscCall(ProblemCreate(16, 16, &problem));
  PetscCall(TSSetApplicationContext(problem.fine, &dozed));
  PetscCall(TSSetPreStep(problem.fine, Doze));
  PetscCall(NcPararealSetIterations(problem.parareal, 2));
  PetscCall(NcPararealSetNetwork(problem.parareal, 0, 1e30));
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_ITS, u));
  PetscCall(NcPararealGetAccount(problem.parareal, &account));
  PetscCall(CheckTrue("a slow moment stays out of the projection", account->wall >= 0.1 && account->projected_seconds < account->wall / 2));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  PetscLogStage own;

  PetscFunctionBeginUser;
  PetscCall(PetscLogStageRegister("coarse", &own)); /* a name that the library must leave to the program */
  PetscCall(CheckSlowMoment());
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
