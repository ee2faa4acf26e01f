static const char help[] = "Every type of TS that PETSc registers, on u'' = -u: Parareal gives the serial answer, or says why not.\n";

#include <nullcone/parareal.h>
#include "refusal.h"

enum {
  SLICES = 16,
  STEPS  = 20 * SLICES
};

static PetscReal radius = 1; /* of the alpha methods, which are multistep ones below 1 */

static const PetscReal END = 4.8; /* no sum of steps hits the ends of the slices exactly */

/* out[i] = sign[i] in[n - 1 - i]: the rates of the pair (u, u'), or of one of the two from the other. */
static PetscErrorCode Rates(TS ts, PetscReal t, Vec x, Vec f, void *ctx)
{
  const PetscScalar *in;
  PetscScalar       *out;
  PetscInt           n, given;
  const PetscInt     first = ctx ? *(const PetscInt *)ctx : 0;

  PetscFunctionBeginUser;
  PetscCall(VecGetSize(f, &n));
  PetscCall(VecGetSize(x, &given));
  PetscCall(VecGetArrayRead(x, &in));
  PetscCall(VecGetArray(f, &out));
  for (PetscInt i = 0; i < n; i++) out[i] = first + i ? -in[0] : in[given - 1];
  PetscCall(VecRestoreArray(f, &out));
  PetscCall(VecRestoreArrayRead(x, &in));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Fill(Mat A, PetscInt n, const PetscScalar values[])
{
  const PetscInt all[] = {0, 1};

  PetscFunctionBeginUser;
  PetscCall(MatSetValues(A, n, all, n, all, values, INSERT_VALUES));
  PetscCall(MatAssemblyBegin(A, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(A, MAT_FINAL_ASSEMBLY));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Jacobian(TS ts, PetscReal t, Vec x, Mat A, Mat B, void *ctx)
{
  return Fill(B, 2, (PetscScalar[]){0, 1, -1, 0});
}

static PetscErrorCode Implicit(TS ts, PetscReal t, Vec x, Vec rate, Vec f, void *ctx)
{
  PetscFunctionBeginUser;
  PetscCall(Rates(ts, t, x, f, NULL));
  PetscCall(VecAYPX(f, -1, rate));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ImplicitJacobian(TS ts, PetscReal t, Vec x, Vec rate, PetscReal shift, Mat A, Mat B, void *ctx)
{
  return Fill(B, 2, (PetscScalar[]){shift, -1, 1, shift});
}

static PetscErrorCode SecondOrder(TS ts, PetscReal t, Vec u, Vec v, Vec a, Vec f, void *ctx)
{
  return VecWAXPY(f, 1, u, a);
}

static PetscErrorCode SecondJacobian(TS ts, PetscReal t, Vec u, Vec v, Vec a, PetscReal shift_v, PetscReal shift_a, Mat A, Mat B, void *ctx)
{
  return Fill(B, 2, (PetscScalar[]){shift_a + 1, 0, 0, shift_a + 1});
}

/* For the discrete gradient: the rates are S grad F, with S the Jacobian. */
static PetscErrorCode Structure(TS ts, PetscReal t, Vec x, Mat S, void *ctx)
{
  return Jacobian(ts, t, x, S, S, ctx);
}

static PetscErrorCode Energy(TS ts, PetscReal t, Vec x, PetscScalar *energy, void *ctx)
{
  PetscFunctionBeginUser;
  PetscCall(VecDot(x, x, energy));
  *energy /= 2;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Gradient(TS ts, PetscReal t, Vec x, Vec gradient, void *ctx)
{
  return VecCopy(x, gradient);
}

static PetscErrorCode Split(TS ts, const char first[], const char second[])
{
  static PetscInt entries[] = {0, 1};

  PetscFunctionBeginUser;
  for (int i = 0; i < 2; i++) {
    IS is;

    PetscCall(ISCreateStride(PETSC_COMM_SELF, 1, i, 1, &is));
    PetscCall(TSRHSSplitSetIS(ts, i ? second : first, is));
    PetscCall(TSRHSSplitSetRHSFunction(ts, i ? second : first, NULL, Rates, &entries[i]));
    PetscCall(ISDestroy(&is));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool IsAmong(const char type[], const char list[])
{
  char word[64];

  (void)snprintf(word, sizeof(word), " %s ", type);
  return (PetscBool)(strstr(list, word) != NULL);
}

/* The equation in the form that the type takes. To the second-order one, u = (cos t, -sin t) is two oscillators. */
static PetscErrorCode SetEquation(TS ts, const char type[], Vec u, Mat A)
{
  PetscFunctionBeginUser;
  if (!strcmp(type, TSALPHA2)) {
    Vec v;

    PetscCall(VecDuplicate(u, &v));
    PetscCall(Rates(ts, 0, u, v, NULL));
    PetscCall(TS2SetSolution(ts, u, v));
    PetscCall(VecDestroy(&v));
    PetscCall(TSSetI2Function(ts, NULL, SecondOrder, NULL));
    PetscCall(TSSetI2Jacobian(ts, A, A, SecondJacobian, NULL));
  } else if (IsAmong(type, " arkimex dirk eimex mimex rosw irk glle ")) {
    PetscCall(TSSetIFunction(ts, NULL, Implicit, NULL));
    PetscCall(TSSetIJacobian(ts, A, A, ImplicitJacobian, NULL));
  } else {
    PetscCall(TSSetRHSFunction(ts, NULL, Rates, NULL));
    PetscCall(TSSetRHSJacobian(ts, A, A, Jacobian, NULL));
  }
  if (!strcmp(type, TSBASICSYMPLECTIC)) PetscCall(Split(ts, "position", "momentum"));
  if (!strcmp(type, TSMPRK)) PetscCall(Split(ts, "slow", "fast"));
  if (!strcmp(type, TSDISCGRAD)) PetscCall(TSDiscGradSetFormulation(ts, Structure, Energy, Gradient, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateStart(Vec *u)
{
  PetscFunctionBeginUser;
  PetscCall(VecCreateSeq(PETSC_COMM_SELF, 2, u));
  PetscCall(VecSetValue(*u, 0, 1, INSERT_VALUES));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Create(const char type[], PetscInt steps, TS *ts)
{
  TSAdapt adapt;
  Vec     u;
  Mat     A;

  PetscFunctionBeginUser;
  PetscCall(CreateStart(&u));
  PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, 2, 2, 2, NULL, &A));
  PetscCall(Jacobian(NULL, 0, u, A, A, NULL));
  PetscCall(TSCreate(PETSC_COMM_SELF, ts));
  PetscCall(TSSetType(*ts, type));
  PetscCall(TSSetSolution(*ts, u));
  PetscCall(SetEquation(*ts, type, u, A));
  if (radius < 1) PetscCall(strcmp(type, TSALPHA) ? TSAlpha2SetRadius(*ts, radius) : TSAlphaSetRadius(*ts, radius));
  PetscCall(TSGetAdapt(*ts, &adapt));
  PetscCall(TSAdaptSetType(adapt, TSADAPTNONE));
  PetscCall(TSSetTimeStep(*ts, END / (PetscReal)steps));
  if (!strcmp(type, TSIRK)) PetscCall(PetscOptionsSetValue(NULL, "-pc_type", "none"));
  if (!strcmp(type, TSIRK)) PetscCall(TSSetFromOptions(*ts));
  PetscCall(PetscOptionsClearValue(NULL, "-pc_type"));
  PetscCall(MatDestroy(&A));
  PetscCall(VecDestroy(&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* In some runs, each of which starts afresh. */
static PetscErrorCode SolveSerially(const char type[], PetscInt runs, Vec u)
{
  TS ts;

  PetscFunctionBeginUser;
  PetscCall(Create(type, STEPS, &ts));
  PetscCall(TSSetMaxSteps(ts, STEPS / runs));
  PetscCall(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_STEPOVER));
  for (PetscInt run = 0; run < runs; run++) {
    PetscCall(TSSetStepNumber(ts, 0));
    PetscCall(TSSolve(ts, u));
  }
  PetscCall(TSDestroy(&ts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* `warned` is whether the solver has written to standard error, on rank 0. */
static PetscErrorCode SolveByParareal(const char type[], Vec u, PetscErrorCode *code, PetscBool *warned)
{
  NcPararealConvergedReason reason;
  NcParareal                parareal;
  TS                        fine, coarse;
  PetscViewer               viewer;
  FILE                     *said = tmpfile();

  PetscFunctionBeginUser;
  PetscCheck(said, PETSC_COMM_SELF, PETSC_ERR_FILE_OPEN, "No temporary file");
  PetscCall(PetscViewerASCIIGetStderr(PETSC_COMM_WORLD, &viewer));
  PetscCall(PetscViewerASCIISetFILE(viewer, said));
  PetscCall(Create(type, STEPS, &fine));
  PetscCall(Create(type, 2 * (PetscInt)SLICES, &coarse));
  PetscCall(NcPararealCreate(PETSC_COMM_WORLD, &parareal));
  PetscCall(NcPararealSetPropagators(parareal, fine, coarse));
  PetscCall(NcPararealSetTimeSpan(parareal, 0, END));
  PetscCall(NcPararealSetSlices(parareal, SLICES));
  *code = NcPararealSolve(parareal, u);
  PetscCall(NcPararealGetConvergedReason(parareal, &reason));
  PetscCheck(*code || reason == NC_PARAREAL_CONVERGED_RTOL, PETSC_COMM_SELF, PETSC_ERR_PLIB, "%s: %s", type,
             NcPararealConvergedReasons[reason]);
  long length = ftell(said);

  PetscCallMPI(MPI_Bcast(&length, 1, MPI_LONG, 0, PETSC_COMM_WORLD));
  *warned = (PetscBool)(length > 0);
  PetscCall(PetscViewerASCIISetFILE(viewer, stderr));
  (void)fclose(said);
  PetscCall(NcPararealDestroy(&parareal));
  PetscCall(TSDestroy(&coarse));
  PetscCall(TSDestroy(&fine));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A multistep method must warn, and give what it warns of. */
static PetscErrorCode CheckType(const char type[], int *solved)
{
  const PetscBool multistep = (PetscBool)(radius < 1 || !strcmp(type, TSBDF));
  PetscErrorCode  code      = PETSC_SUCCESS;
  PetscBool       warned    = PETSC_FALSE;
  PetscMPIInt     size;
  PetscReal       difference;
  Vec             u, serial;

  PetscFunctionBeginUser;
  PetscCall(CreateStart(&u));
  PetscCall(CreateStart(&serial));
  PetscCall(SolveByParareal(type, u, &code, &warned));
  PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &size));
  if (IsAmong(type, " glee glle mimex pseudo radau5 sundials ") || (size > 1 && !strcmp(type, TSDISCGRAD)))
    PetscCall(CheckRefusal(code, NC_ERR_INPUT, type));
  else {
    PetscCheck(!code, PETSC_COMM_SELF, PETSC_ERR_PLIB, "%s: %s", type, NcGetErrorMessage());
    PetscCall(SolveSerially(type, multistep ? SLICES : 1, serial));
    PetscCall(VecAXPY(serial, -1, u));
    PetscCall(VecNorm(serial, NORM_INFINITY, &difference));
    PetscCall(PetscInfo(NULL, "%s differs by %g\n", type, (double)difference));
    PetscCheck(warned == multistep && difference <= 1e-10, PETSC_COMM_SELF, PETSC_ERR_PLIB,
               "%s differs from its serial run by %g, %s a warning", type, (double)difference, warned ? "with" : "without");
    ++*solved;
  }
  PetscCall(VecDestroy(&serial));
  PetscCall(VecDestroy(&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  const char **types;
  int          n, solved = 0;

  PetscFunctionBeginUser;
  PetscCall(TSInitializePackage());
  PetscCall(PetscFunctionListGet(TSList, &types, &n));
  for (int i = 0; i < n && types[i]; i++)                                         /* PETSc 3.18 counts the NULL at the end */
    if (strcmp(types[i], TSPYTHON) != 0) PetscCall(CheckType(types[i], &solved)); /* which has no steps of its own */
  PetscCall(PetscFree(types));
  radius = 0.5;
  PetscCall(CheckType(TSALPHA, &solved));
  PetscCall(CheckType(TSALPHA2, &solved));
  PetscCall(CheckTrue("each type gives its serial answer, warns as a multistep method, or is refused by name", solved >= 17));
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
