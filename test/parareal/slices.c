static const char help[] = "How Parareal cuts its slices, and how it projects a schedule.\n";

#include "parareal/ode.h"

enum {
  MAX_STEPS = 2032
};

static PetscErrorCode Cost(PetscReal t, PetscReal *cost, void *ctx)
{
  *cost = ((const double *)ctx)[(int)(2 * t)];
  return PETSC_SUCCESS;
}

/* The dearest slice less the cheapest, in units of the dearest step; infinite if the slices do not tile the span. */
static PetscErrorCode Spread(NcPararealBalance balance, PetscInt steps, double costs[], PetscInt slices, double *worst)
{
  const PetscReal *times;
  Problem          problem;
  double           least = INFINITY, most = 0, dearest = 0;

  PetscFunctionBeginUser;
  PetscCall(ProblemCreate(steps, slices, &problem));
  PetscCall(NcPararealSetBalance(problem.parareal, balance));
  PetscCall(NcPararealSetStepCost(problem.parareal, Cost, costs));
  PetscCall(NcPararealGetSlices(problem.parareal, NULL, &times));
  for (PetscInt p = 0; p < slices; p++) {
    double work = 0;

    for (int k = (int)(2 * times[p]); k < 2 * times[p + 1]; k++) {
      work += balance == NC_PARAREAL_BALANCE_WORK ? costs[k] : 1;
      dearest = fmax(dearest, balance == NC_PARAREAL_BALANCE_WORK ? costs[k] : 1);
    }
    least = fmin(least, work);
    most  = fmax(most, work);
  }
  *worst = CheckWorst(*worst, least > 0 && times[0] == 0 && 2 * times[slices] == (double)steps ? (most - least) / dearest : INFINITY);
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckBalance(void)
{
  double   costs[MAX_STEPS], by_work = 0, by_steps = 0, random = 0;
  uint64_t seed = 3;

  PetscFunctionBeginUser;
  for (int k = 0; k < MAX_STEPS; k++) costs[k] = 2049 - k;
  for (PetscInt slices = 1; slices <= MAX_STEPS; slices += 1 + slices / 6) {
    PetscCall(Spread(NC_PARAREAL_BALANCE_WORK, MAX_STEPS, costs, slices, &by_work));
    PetscCall(Spread(NC_PARAREAL_BALANCE_STEPS, MAX_STEPS, costs, slices, &by_steps));
  }
  for (int trial = 0; trial < 200; trial++) {
    const PetscInt steps = (PetscInt)CheckRandom(&seed, 1, 60);

    for (PetscInt k = 0; k < steps; k++) costs[k] = floor(pow(10, CheckRandom(&seed, 0, 3)));
    PetscCall(
      Spread(NC_PARAREAL_BALANCE_WORK, steps, costs, trial % 5 ? (PetscInt)CheckRandom(&seed, 1, (double)steps + 1) : steps, &random));
  }
  PetscCall(CheckTrue("slices of the triangle by work differ by a step's worth at most", by_work <= 1));
  PetscCall(CheckTrue("so do slices of steps with random costs", random <= 1));
  PetscCall(CheckTrue("slices by steps differ by one step at most", by_steps <= 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With equal slices, the critical path is one chain of P coarse runs and P - 1 messages, and K fine and coarse runs. */
static PetscErrorCode CheckProjection(void)
{
  enum {
    P = 6,
    K = 3
  };
  const double    fine = 10, coarse = 1, latency = 0.25, bytes = 100, bandwidth = 800, waiting = 1000;
  NcPararealEvent events[4 * P * (K + 1)];
  PetscInt        n = 0;
  PetscReal       seconds;

  PetscFunctionBeginUser;
  for (PetscInt k = 0; k <= K; k++) {
    for (PetscInt p = 0; p < P; p++) {
      if (k) events[n++] = (NcPararealEvent){NC_STAGE_FINE, NC_MESSAGE_NONE, 0, p, k, .end = fine};
      if (p) events[n++] = (NcPararealEvent){NC_STAGE_RECEIVE, NC_MESSAGE_COARSE, 0, p, k, .end = waiting, .bytes = bytes};
      events[n++] = (NcPararealEvent){NC_STAGE_COARSE, NC_MESSAGE_NONE, 0, p, k, .end = coarse};
      if (p < P - 1) events[n++] = (NcPararealEvent){NC_STAGE_SEND, NC_MESSAGE_COARSE, 0, p, k, .bytes = bytes};
    }
  }
  PetscCall(NcPararealProject(n, events, 0, INFINITY, &seconds));
  PetscCall(CheckRelative("with free messages, the projection is the speedup model", P * fine / seconds,
                          1 / ((1 + (double)K / P) * coarse / fine + (double)K / P), 1e-14));
  PetscCall(NcPararealProject(n, events, latency, bandwidth, &seconds));
  PetscCall(CheckRelative("with a network", seconds,
                          P * coarse + (P - 1) * (latency + bytes / bandwidth) + K * (fine + coarse + bytes / bandwidth), 1e-14));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(CheckBalance());
  PetscCall(CheckProjection());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
