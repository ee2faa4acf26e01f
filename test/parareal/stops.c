static const char help[] = "Parareal with propagators that stop early: at an error, or at an event.\n";

#include "parareal/ode.h"
#include "refusal.h"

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
  PetscCall(ProblemSetRates(&problem, DecayAbove, &pit, &pit));
  for (int i = 0; i < 2; i++) {
    pit = (Pit){0.99 * end, codes[i]};
    PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
    PetscCall(CheckRelative("a numerical error from an unconverged start fails its slice alone", u[0], end, 1e-11));
  }
  pit = (Pit){1.2 * end, PETSC_ERR_FP};
  PetscCall(TSSetType(problem.fine, TSRK)); /* the same steps, from a stage vector of its own */
  PetscCall(TSRKSetType(problem.fine, TSRK1FE));
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_DIVERGED_FINE, u));
  PetscCall(CheckRefusal(NcPararealGetEnd(problem.parareal, NULL, NULL), PETSC_ERR_ORDER, "DIVERGED_FINE"));
  pit = (Pit){1.2 * end, PETSC_ERR_USER};
  PetscCall(CheckRefusal(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u), PETSC_ERR_USER, "Fell into the pit"));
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
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
  PetscCall(CheckRelative("after an overflow in an adaptive step", u[0], exp(-4), 1e-6));
  PetscCall(MatCreateSeqDense(PETSC_COMM_SELF, 2, 2, NULL, &J));
  PetscCall(TSSetType(problem.coarse, TSBEULER));
  PetscCall(TSSetRHSJacobian(problem.coarse, J, J, Singular, &singular));
  PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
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
    PetscCall(ProblemSolve(&problem, 1, 0, NC_PARAREAL_CONVERGED_RTOL, u));
    PetscCall(NcPararealGetEnd(problem.parareal, &t, problem.u));
    PetscCall(VecGetValues(problem.u, 2, (PetscInt[]){0, 1}, u));
    PetscCall(CheckNear(pass ? "and so from an archive" : "the time of a terminal event", t, log(10), 1e-6));
    PetscCall(CheckNear("  and its state", CheckWorst(fabs(u[0] - 0.1), fabs(u[1] - t)), 0, 1e-9));
  }
  PetscCall(PetscFree(saved.data));
  PetscCall(ProblemDestroy(&problem));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  PetscBool apart; /* since PETSc 3.26 leaks 16 bytes at a zero pivot */

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsHasName(NULL, NULL, "-errors_of_petsc", &apart));
  if (apart) PetscFunctionReturn(CheckErrorsOfPetsc());
  PetscCall(CheckErrors());
  PetscCall(CheckEvent());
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
