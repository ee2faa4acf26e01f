static const char help[] = "Parareal on more than two levels, against a V-cycle in closed form.\n";

#include "parareal/ode.h"
#include "refusal.h"

/* For u' = -u all propagators are factors. One V-cycle on three levels, in place. */
static void Cycle(int links, int ratio, const double factors[], const double base[], double u[])
{
  double above[17], above_base[16];

  for (int j = 0; j < links / ratio; j++) {
    double w = u[j * ratio];

    above[j] = w;
    for (int i = j * ratio; i < (j + 1) * ratio; i++) w = base[i] + factors[0] * (w - u[i]);
    above_base[j] = w;
  }
  double start = u[0];

  for (int j = 0; j < links / ratio; j++) {
    double v = start;

    start = above_base[j] + factors[1] * (start - above[j]);
    for (int i = j * ratio; i < (j + 1) * ratio; i++) {
      const double next = base[i] + factors[0] * (v - u[i]);

      u[i] = v;
      v    = next;
    }
  }
  u[links] = start;
}

static PetscErrorCode CheckThreeLevels(void)
{
  const double factors[] = {7. / 8, 1. / 2}, fine = FINE_STEP * FINE_STEP; /* slices of 1/8, in fours */
  double       iterate[17], base[16], u[2], worst = 0;
  Problem      problem;

  PetscFunctionBeginUser;
  PetscCall(ProblemCreate(4, 16, &problem));
  PetscCall(TSSetTimeStep(problem.coarse, 1. / 8));
  PetscCall(NcPararealSetLevels(problem.parareal, 3, 4));
  for (int p = 0; p <= 16; p++) iterate[p] = ldexp(pow(factors[0], p % 4), -(p / 4));
  for (int k = 1; k <= 4; k++) {
    for (int p = 0; p < 16; p++) base[p] = fine * iterate[p];
    Cycle(16, 4, factors, base, iterate);
    PetscCall(NcPararealSetIterations(problem.parareal, k));
    PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_ITS, u));
    worst = CheckWorst(worst, fabs(u[0] - iterate[16]));
  }
  PetscCall(CheckNear("three levels: the iterates of a V-cycle", worst, 0, 1e-15));
  PetscCall(NcPararealSetIterations(problem.parareal, 0));
  PetscCall(NcPararealSetSlices(problem.parareal, 13));
  PetscCall(NcPararealSetLevels(problem.parareal, 5, 2));
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckRelative("five levels on 13 slices: the serial result", u[0], pow(FINE_STEP, 32), 1e-11));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  PetscFunctionBeginUser;
  PetscCall(CheckThreeLevels());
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
