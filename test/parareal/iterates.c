static const char help[] = "Parareal's iterates in closed form, and its verdicts when a propagator stops, fails or turns to NaN.\n";

#include "parareal/ode.h"

enum {
  SLICES = 8
};

#define FINE_FACTOR   pow(15. / 16, 8)
#define COARSE_FACTOR 0.5

typedef struct {
  NcPararealConvergedReason reason;
  PetscInt                  its, completed;
  double                    u;
} Outcome;

static PetscErrorCode Solve(Problem *problem, Outcome *outcome)
{
  const PetscInt first = 0;

  PetscFunctionBeginUser;
  PetscCall(VecSet(problem->u, 1));
  PetscCall(NcPararealSolve(problem->parareal, problem->u));
  PetscCall(NcPararealGetConvergedReason(problem->parareal, &outcome->reason));
  PetscCall(NcPararealGetIterationNumber(problem->parareal, &outcome->its));
  PetscCall(NcPararealGetCompletedSlices(problem->parareal, &outcome->completed));
  PetscCall(VecGetValues(problem->u, 1, &first, &outcome->u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Iterate k at the end of slice P is the binomial sum of (G + (F - G))^P, cut after term k. */
static PetscErrorCode CheckIterates(Problem *problem)
{
  double  worst = 0, term = pow(COARSE_FACTOR, SLICES), sum = term;
  Outcome outcome;

  PetscFunctionBeginUser;
  for (int k = 1; k <= SLICES + 1; k++) {
    term *= (SLICES - k + 1.0) / k * (FINE_FACTOR - COARSE_FACTOR) / COARSE_FACTOR;
    sum += term;
    PetscCall(NcPararealSetIterations(problem->parareal, k));
    PetscCall(Solve(problem, &outcome));
    worst = CheckWorst(worst, outcome.reason == NC_PARAREAL_CONVERGED_ITS && outcome.its == k ? fabs(outcome.u / sum - 1) : INFINITY);
  }
  PetscCall(CheckNear("every iterate", worst, 0, 1e-13));
  PetscCall(NcPararealSetIterations(problem->parareal, 0));
  PetscCall(NcPararealSetTolerances(problem->parareal, 1e-3, 0));
  PetscCall(Solve(problem, &outcome));
  PetscCall(CheckRelative("each jump is small against the decayed value", outcome.its < SLICES ? outcome.u : NAN, pow(FINE_FACTOR, SLICES),
                          (SLICES - 1) * 1e-3));
  PetscCall(NcPararealSetWeighting(problem->parareal, NC_PARAREAL_WEIGH_COMPONENTS));
  PetscCall(Solve(problem, &outcome));
  PetscCall(CheckTrue("a loose tolerance saves iterations", outcome.reason == NC_PARAREAL_CONVERGED_RTOL && outcome.its < 6));
  PetscCall(CheckNear("  and holds", outcome.u, pow(FINE_FACTOR, SLICES), 1e-3));
  PetscCall(NcPararealSetWeighting(problem->parareal, NC_PARAREAL_WEIGH_ENTRIES));
  PetscCall(NcPararealSetTolerances(problem->parareal, 1e-12, 3));
  PetscCall(Solve(problem, &outcome));
  PetscCall(CheckTrue("too few iterations are no convergence", outcome.reason == NC_PARAREAL_DIVERGED_ITS && outcome.its == 3));
  PetscCall(NcPararealSetTolerances(problem->parareal, 1e-12, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What a propagator does once u has fallen below a level. */
typedef struct {
  double level;
  enum {
    STOP,
    FAIL,
    SPOIL
  } action;
} Trap;

static PetscErrorCode Spring(TS ts)
{
  Trap        *trap;
  Vec          x;
  PetscScalar *u;

  PetscFunctionBeginUser;
  PetscCall(TSGetApplicationContext(ts, &trap));
  PetscCall(TSGetSolution(ts, &x));
  PetscCall(VecGetArray(x, &u));
  if (u[0] < trap->level && trap->action == SPOIL) u[1] = NAN;
  else if (u[0] < trap->level) PetscCall(TSSetConvergedReason(ts, trap->action == STOP ? TS_CONVERGED_USER : TS_DIVERGED_STEP_REJECTED));
  PetscCall(VecRestoreArray(x, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SolveWithTrap(Problem *problem, TS ts, Trap trap, Outcome *outcome)
{
  PetscFunctionBeginUser;
  PetscCall(TSSetApplicationContext(ts, &trap));
  PetscCall(TSSetPostStep(ts, Spring));
  PetscCall(Solve(problem, outcome));
  PetscCall(TSSetPostStep(ts, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The coarse solution decays faster than the fine one, so early iterates fall below levels that the true solution never reaches. */
static PetscErrorCode CheckTraps(Problem *problem)
{
  const double end = pow(FINE_FACTOR, SLICES), within_fifth = pow(FINE_FACTOR, 4.5);
  Outcome      o;

  PetscFunctionBeginUser;
  for (int action = STOP; action <= SPOIL; action++) {
    PetscCall(SolveWithTrap(problem, problem->fine, (Trap){0.99 * end, action}, &o));
    PetscCall(CheckTrue("slices come back after a false alarm of the fine TS",
                        o.reason == NC_PARAREAL_CONVERGED_RTOL && o.completed == SLICES && fabs(o.u - end) < 1e-11));
    PetscCall(SolveWithTrap(problem, problem->coarse, (Trap){within_fifth, action}, &o));
    PetscCall(CheckTrue("the coarse TS decides nothing",
                        o.reason == NC_PARAREAL_CONVERGED_RTOL && o.completed == SLICES && fabs(o.u - end) < 1e-11));
    PetscCall(SolveWithTrap(problem, problem->fine, (Trap){within_fifth, action}, &o));
    PetscCall(CheckTrue(action == STOP ? "a true stop is found in its slice" : "a failure or a NaN is no convergence",
                        o.completed == 4 && o.reason == (action == STOP ? NC_PARAREAL_CONVERGED_RTOL : NC_PARAREAL_DIVERGED_FINE)));
  }
  PetscCall(NcPararealSetIterations(problem->parareal, 1));
  PetscCall(SolveWithTrap(problem, problem->coarse, (Trap){within_fifth, STOP}, &o));
  PetscCall(CheckTrue("fixed iterations that leave slices out are no answer", o.reason == NC_PARAREAL_DIVERGED_INCOMPLETE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  Problem problem;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(ProblemCreate(SLICES, SLICES, &problem));
  PetscCall(NcPararealSetFromOptions(problem.parareal));
  PetscCall(CheckIterates(&problem));
  PetscCall(CheckTraps(&problem));
  PetscCall(ProblemDestroy(&problem));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  testset:
    output_file: output/iterates_1.out
    args: -parareal_type {{standard modified}}
    test:
      nsize: {{1 2}}
    test:
      suffix: 3
      nsize: 3
      requires: !mpich

TEST*/
