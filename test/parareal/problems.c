static const char help[] =
  "Parareal on problems that are hard for it: scales, further state, errors, events, steps and slices of the user's.\n";

#include "parareal/ode.h"
#include "refusal.h"

#define FINE_STEP (15. / 16) /* what one step makes of u in ode.h */

static PetscErrorCode Solve(Problem *problem, double u0, double v0, NcPararealConvergedReason expected, double result[2])
{
  const PetscInt            both[] = {0, 1};
  NcPararealConvergedReason reason;

  PetscFunctionBeginUser;
  PetscCall(VecSetValues(problem->u, 2, both, (PetscScalar[]){u0, v0}, INSERT_VALUES));
  PetscCall(NcPararealSolve(problem->parareal, problem->u));
  PetscCall(NcPararealGetConvergedReason(problem->parareal, &reason));
  PetscCheck(reason == expected, PETSC_COMM_SELF, PETSC_ERR_PLIB, "The reason is %s", NcPararealConvergedReasons[reason]);
  PetscCall(VecGetValues(problem->u, 2, both, result));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetRates(Problem *problem, PetscErrorCode (*rates)(TS, PetscReal, Vec, Vec, void *), void *fine, void *coarse)
{
  PetscFunctionBeginUser;
  PetscCall(TSSetRHSFunction(problem->fine, NULL, rates, fine));
  PetscCall(TSSetRHSFunction(problem->coarse, NULL, rates, coarse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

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
  PetscCall(SetRates(&problem, Logistic, NULL, NULL));
  PetscCall(TSSetType(problem.fine, TSRK));
  PetscCall(TSRKSetType(problem.fine, TSRK4));
  PetscCall(TSSetTimeStep(problem.fine, 1. / 512));
  PetscCall(TSSetTimeStep(problem.coarse, 1. / 32));
  PetscCall(Solve(&problem, 1, 1, NC_PARAREAL_CONVERGED_RTOL, u));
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
  PetscCall(Solve(problem, 1e-3, 1e9, NC_PARAREAL_CONVERGED_RTOL, u));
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
  PetscCall(Solve(&problem, 1e-3, 1e9, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckRelative("an entry of 1e-3 beside one of 1e9", u[0], 1e-3 * pow(FINE_STEP, 128), 1e-10));
  PetscCall(Iterations(&problem, &strict));
  PetscCall(NcPararealSetAbsoluteTolerance(problem.parareal, 1e-8));
  PetscCall(Iterations(&problem, &loose));
  PetscCall(NcPararealSetTolerances(problem.parareal, 0, 0));
  PetscCall(Iterations(&problem, &absolute));
  PetscCall(CheckTrue("an absolute tolerance saves iterations, also alone", loose > 1 && loose < strict - 4 && absolute == loose));
  PetscCall(Solve(&problem, 1e-3, 1e9, NC_PARAREAL_CONVERGED_RTOL, u));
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
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_ITS, u));
  PetscCall(VecGetValues(sum, 1, &first, &integral));
  PetscCall(CheckNear("added state is corrected with the solution", integral + u[0], 3, 1e-14));
  PetscCall(NcPararealSetIterations(problem.parareal, 0));
  PetscCall(VecSet(sum, 2));
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(VecGetValues(sum, 1, &first, &integral));
  PetscCall(CheckNear("  and converges", integral, 3 - pow(FINE_STEP, 64), 1e-11));
  PetscCall(MatDestroy(&identity));
  PetscCall(VecDestroy(&sum));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  double         level;
  PetscErrorCode code;
} Pit;

static PetscErrorCode DecayAbove(TS ts, PetscReal t, Vec x, Vec f, void *ctx)
{
  const Pit     *pit   = ctx;
  const PetscInt first = 0;
  PetscScalar    u;

  PetscFunctionBeginUser;
  PetscCall(VecGetValues(x, 1, &first, &u));
  PetscCheck(!pit || u >= pit->level, PETSC_COMM_SELF, pit->code, "Fell into the pit");
  PetscCall(Decay(ts, t, x, f, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The prediction falls below the end of the true solution. */
static PetscErrorCode CheckErrors(void)
{
  const PetscErrorCode codes[] = {PETSC_ERR_FP, PETSC_ERR_MAT_LU_ZRPVT};
  const double         end     = pow(FINE_STEP, 64);
  Problem              problem;
  Pit                  pit;
  double               u[2];

  PetscFunctionBeginUser;
  PetscCall(ProblemCreate(8, 8, &problem));
  PetscCall(SetRates(&problem, DecayAbove, &pit, &pit));
  for (int i = 0; i < 2; i++) {
    pit = (Pit){0.99 * end, codes[i]};
    PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
    PetscCall(CheckRelative("a numerical error from an unconverged start fails its slice alone", u[0], end, 1e-11));
  }
  pit = (Pit){1.2 * end, PETSC_ERR_FP};
  PetscCall(TSSetType(problem.fine, TSRK)); /* the same steps, from a stage vector of its own */
  PetscCall(TSRKSetType(problem.fine, TSRK1FE));
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_DIVERGED_FINE, u));
  PetscCall(CheckRefusal(NcPararealGetEnd(problem.parareal, NULL, NULL), PETSC_ERR_ORDER, "DIVERGED_FINE"));
  pit = (Pit){1.2 * end, PETSC_ERR_USER};
  PetscCall(CheckRefusal(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u), PETSC_ERR_USER, "Fell into the pit"));
  PetscCall(CheckTrue("from a converged start it is no answer, and any other error reaches all ranks", 1));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Below the level, the rates overflow and the matrix of a backward Euler step of 1/2 is zero. */
static PetscErrorCode IsBelow(Vec x, const void *level, PetscBool *below)
{
  const PetscInt first = 0;
  PetscScalar    u;

  PetscFunctionBeginUser;
  PetscCall(VecGetValues(x, 1, &first, &u));
  *below = (PetscBool)(u < *(const double *)level);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Overflowing(TS ts, PetscReal t, Vec x, Vec f, void *level)
{
  PetscBool below = PETSC_FALSE;

  PetscFunctionBeginUser;
  PetscCall(IsBelow(x, level, &below));
  PetscCall(below ? VecSet(f, INFINITY) : Decay(ts, t, x, f, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Singular(TS ts, PetscReal t, Vec x, Mat A, Mat B, void *level)
{
  const PetscInt both[] = {0, 1};
  PetscBool      below  = PETSC_FALSE;

  PetscFunctionBeginUser;
  PetscCall(IsBelow(x, level, &below));
  PetscCall(MatSetValues(B, 2, both, 2, both, (PetscScalar[]){below ? 2 : -1, 0, 0, below ? 2 : 0}, INSERT_VALUES));
  PetscCall(MatAssemblyBegin(B, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(B, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc raises these itself, deep within a step, and the TS must serve again afterwards. */
static PetscErrorCode CheckErrorsOfPetsc(void)
{
  double  overflow = 0.9 * exp(-4), singular = 0.2, u[2];
  Problem problem;
  Mat     J;

  PetscFunctionBeginUser;
  PetscCall(ProblemCreate(8, 8, &problem));
  PetscCall(TSSetType(problem.fine, TSRK));
  PetscCall(TSSetTolerances(problem.fine, 1e-10, NULL, 1e-10, NULL));
  PetscCall(TSSetRHSFunction(problem.fine, NULL, Overflowing, &overflow));
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckRelative("after an overflow in an adaptive step", u[0], exp(-4), 1e-6));
  PetscCall(MatCreateSeqDense(PETSC_COMM_SELF, 2, 2, NULL, &J));
  PetscCall(TSSetType(problem.coarse, TSBEULER));
  PetscCall(TSSetRHSJacobian(problem.coarse, J, J, Singular, &singular));
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckRelative("after a zero pivot", u[0], exp(-4), 1e-6));
  PetscCall(MatDestroy(&J));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AboveTenth(TS ts, PetscReal t, Vec x, PetscReal value[], void *ctx)
{
  const PetscInt first = 0;

  PetscFunctionBeginUser;
  PetscCall(VecGetValues(x, 1, &first, value));
  value[0] -= 0.1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SaveEachIteration(NcParareal parareal, PetscInt iteration, void *ctx)
{
  NcArchive *archive = ctx;

  archive->position = 0;
  return NcPararealArchive(parareal, archive);
}

static PetscErrorCode Load(NcParareal parareal, NcArchive *saved)
{
  PetscMPIInt rank, count = (PetscMPIInt)saved->position;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  PetscCallMPI(MPI_Bcast(&count, 1, MPI_INT, 0, PETSC_COMM_WORLD));
  if (rank) PetscCall(PetscRealloc((size_t)count * sizeof(PetscReal), &saved->data));
  PetscCallMPI(MPI_Bcast(saved->data, count, MPIU_REAL, 0, PETSC_COMM_WORLD));
  PetscCall(NcPararealReset(parareal));
  PetscCall(NcPararealArchive(parareal, &(NcArchive){.data = saved->data, .capacity = (size_t)count, .loading = PETSC_TRUE}));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckEvent(void)
{
  NcArchive saved = {0};
  Problem   problem;
  PetscReal t;
  double    u[2];

  PetscFunctionBeginUser;
  PetscCall(ProblemCreate(8, 8, &problem));
  PetscCall(TSSetType(problem.fine, TSRK));
  PetscCall(TSRKSetType(problem.fine, TSRK4));
  PetscCall(TSSetEventHandler(problem.fine, 1, (PetscInt[]){-1}, (PetscBool[]){PETSC_TRUE}, AboveTenth, NULL, NULL));
  PetscCall(TSSetEventTolerances(problem.fine, 1e-10, NULL));
  PetscCall(NcPararealSetMonitor(problem.parareal, SaveEachIteration, &saved));
  for (int pass = 0; pass < 2; pass++) {
    if (pass) PetscCall(Load(problem.parareal, &saved));
    PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
    PetscCall(NcPararealGetEnd(problem.parareal, &t, problem.u));
    PetscCall(VecGetValues(problem.u, 2, (PetscInt[]){0, 1}, u));
    PetscCall(CheckNear(pass ? "and so from an archive" : "the time of a terminal event", t, log(10), 1e-6));
    PetscCall(CheckNear("  and its state", CheckWorst(fabs(u[0] - 0.1), fabs(u[1] - t)), 0, 1e-9));
  }
  PetscCall(PetscFree(saved.data));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckSteps(void)
{
  const PetscReal *times;
  Problem          problem;
  double           u[2], first;

  PetscFunctionBeginUser;
  PetscCall(ProblemCreate(8, 3, &problem));
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(TSSetTimeStep(problem.fine, 1. / 32));
  PetscCall(TSSetTimeStep(problem.coarse, 1. / 4));
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(NcPararealGetSlices(problem.parareal, NULL, &times));
  PetscCall(CheckNear("steps that are set later hold", CheckWorst(fabs(u[0] - pow(31. / 32, 128)), fabs(times[1] - 1.25)), 0, 1e-14));

  PetscCall(TSSetTimeStep(problem.fine, 0.07)); /* which no slice is a multiple of */
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  first = u[0];
  PetscCall(NcPararealSetPropagators(problem.parareal, problem.fine, problem.coarse));
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckNear("setting the propagators again changes nothing", u[0], first, 0));
  PetscCall(TSSetTime(problem.fine, 0));
  PetscCall(TSSetMaxTime(problem.fine, 4));
  PetscCall(TSSolve(problem.fine, problem.u));
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckNear("nor does a serial solve in between", u[0], first, 0));

  PetscCall(TSSetTimeStep(problem.fine, 1. / 16));
  PetscCall(TSDestroy(&problem.coarse));
  PetscCall(CreateEuler(problem.u, 1e-14, &problem.coarse));
  PetscCall(TSSetType(problem.coarse, TSRK));
  PetscCall(NcPararealSetPropagators(problem.parareal, problem.fine, problem.coarse));
  PetscCall(NcPararealSetSlices(problem.parareal, 4));
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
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
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(NcPararealGetSlices(problem.parareal, &n, &times));
  PetscCall(CheckTrue("the slices are the user's", n == 3 && times[1] == ends[1] && times[2] == ends[2]));
  PetscCall(CheckRelative("  and so is their span", u[0], pow(FINE_STEP, 32), 1e-14));
  PetscCall(NcPararealSetSlices(problem.parareal, 2));
  PetscCall(CheckRefusal(NcPararealSetUp(problem.parareal), NC_ERR_INPUT, "leave out -parareal_slices"));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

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
    PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_ITS, u));
    worst = CheckWorst(worst, fabs(u[0] - iterate[16]));
  }
  PetscCall(CheckNear("three levels: the iterates of a V-cycle", worst, 0, 1e-15));
  PetscCall(NcPararealSetIterations(problem.parareal, 0));
  PetscCall(NcPararealSetSlices(problem.parareal, 13));
  PetscCall(NcPararealSetLevels(problem.parareal, 5, 2));
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckRelative("five levels on 13 slices: the serial result", u[0], pow(FINE_STEP, 32), 1e-11));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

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
  PetscCall(Solve(&problem, 1, 0, NC_PARAREAL_CONVERGED_ITS, u));
  PetscCall(NcPararealGetAccount(problem.parareal, &account));
  PetscCall(CheckTrue("a slow moment stays out of the projection", account->wall >= 0.1 && account->projected_seconds < account->wall / 2));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  PetscLogStage own;
  PetscBool     apart; /* since PETSc 3.26 leaks 16 bytes at a zero pivot */

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsHasName(NULL, NULL, "-errors_of_petsc", &apart));
  if (apart) PetscFunctionReturn(CheckErrorsOfPetsc());
  PetscCall(PetscLogStageRegister("coarse", &own)); /* a name that the library must leave to the program */
  PetscCall(CheckDeepDip());
  PetscCall(CheckWeights());
  PetscCall(CheckAddedState(PETSC_FALSE));
  PetscCall(CheckAddedState(PETSC_TRUE));
  PetscCall(CheckErrors());
  PetscCall(CheckEvent());
  PetscCall(CheckSteps());
  PetscCall(CheckSliceEnds());
  PetscCall(CheckThreeLevels());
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

  test:
    suffix: petsc
    nsize: {{1 2}}
    args: -errors_of_petsc -malloc_dump 0

TEST*/
