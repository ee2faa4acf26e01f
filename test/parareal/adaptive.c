static const char help[] = "Parareal with two adaptive TS, on a chirp whose work lies at the end: u + i v = exp(i t^4).\n";

#include <nullcone/parareal.h>
#include "check.h"

#define END 3.

enum {
  SLICES = 12
};

typedef struct {
  NcParareal parareal;
  TS         fine, coarse;
  Vec        u;
} Problem;

static PetscErrorCode Chirp(TS ts, PetscReal t, Vec x, Vec f, void *ctx)
{
  const PetscScalar *u;
  PetscScalar       *rate;

  PetscFunctionBeginUser;
  PetscCall(VecGetArrayRead(x, &u));
  PetscCall(VecGetArrayWrite(f, &rate));
  rate[0] = -4 * t * t * t * u[1];
  rate[1] = 4 * t * t * t * u[0];
  PetscCall(VecRestoreArrayWrite(f, &rate));
  PetscCall(VecRestoreArrayRead(x, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateTS(Vec u, PetscReal tolerance, TS *ts)
{
  PetscFunctionBeginUser;
  PetscCall(TSCreate(PETSC_COMM_SELF, ts));
  PetscCall(TSSetType(*ts, TSRK));
  PetscCall(TSRKSetType(*ts, TSRK5DP));
  PetscCall(TSSetRHSFunction(*ts, NULL, Chirp, NULL));
  PetscCall(TSSetSolution(*ts, u));
  PetscCall(TSSetTimeStep(*ts, 1. / 512));
  PetscCall(TSSetTolerances(*ts, tolerance, NULL, tolerance, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Create(MPI_Comm comm, NcPararealBalance balance, Problem *p)
{
  PetscFunctionBeginUser;
  PetscCall(VecCreateSeq(PETSC_COMM_SELF, 2, &p->u));
  PetscCall(CreateTS(p->u, 1e-11, &p->fine));
  PetscCall(CreateTS(p->u, 1e-4, &p->coarse));
  PetscCall(NcPararealCreate(comm, &p->parareal));
  PetscCall(NcPararealSetPropagators(p->parareal, p->fine, p->coarse));
  PetscCall(NcPararealSetTimeSpan(p->parareal, 0, END));
  PetscCall(NcPararealSetSlices(p->parareal, SLICES));
  PetscCall(NcPararealSetBalance(p->parareal, balance));
  PetscCall(NcPararealSetTolerances(p->parareal, 1e-9, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Destroy(Problem *p)
{
  PetscFunctionBeginUser;
  PetscCall(NcPararealDestroy(&p->parareal));
  PetscCall(TSDestroy(&p->fine));
  PetscCall(TSDestroy(&p->coarse));
  PetscCall(VecDestroy(&p->u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The work goes as the phase, so `share` is the largest that a slice has of it, in mean shares. */
static PetscErrorCode Solve(Problem *p, PetscScalar end[2], double *share)
{
  const PetscInt   both[] = {0, 1};
  const PetscReal *times;

  PetscFunctionBeginUser;
  PetscCall(VecSetValues(p->u, 2, both, (PetscScalar[]){1, 0}, INSERT_VALUES));
  PetscCall(NcPararealSolve(p->parareal, p->u));
  PetscCall(VecGetValues(p->u, 2, both, end));
  PetscCall(NcPararealGetSlices(p->parareal, NULL, &times));
  *share = 0;
  for (int k = 0; k < SLICES; k++) *share = fmax(*share, SLICES * (pow(times[k + 1], 4) - pow(times[k], 4)) / pow(END, 4));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckMeasured(void)
{
  const NcPararealAccount *account;
  Problem                  all, alone;
  PetscScalar              end[2], own[2];
  PetscInt                 its;
  PetscReal                rtol;
  double                   share;

  PetscFunctionBeginUser;
  PetscCall(Create(PETSC_COMM_WORLD, NC_PARAREAL_BALANCE_WORK, &all));
  PetscCall(Create(PETSC_COMM_SELF, NC_PARAREAL_BALANCE_WORK, &alone));
  PetscCall(Solve(&alone, own, &share));
  PetscCall(Solve(&all, end, &share));
  PetscCall(CheckTrue("no slice has a fifth more than its share of the phase", share < 1.2));
  PetscCall(CheckTrue("the solution is the exact one to 1e-8", hypot(end[0] - cos(pow(END, 4)), end[1] - sin(pow(END, 4))) < 1e-8));
  PetscCall(CheckTrue("it is that of one rank, to the bit", end[0] == own[0] && end[1] == own[1]));
  /* The problem is linear, so with the same coarse steps each iteration gains what the coarse TS is right to: three digits. */
  PetscCall(NcPararealGetIterationNumber(all.parareal, &its));
  PetscCall(CheckTrue("four iterations suffice", its <= 4));
  PetscCall(TSGetTolerances(all.coarse, NULL, NULL, &rtol, NULL));
  PetscCall(CheckTrue("the coarse TS keeps its tolerance", rtol == 1e-4));
  PetscCall(NcPararealGetAccount(all.parareal, &account));
  PetscCall(CheckTrue("the account begins with the pilot", account->events->stage == NC_STAGE_INITIALISATION &&
                                                             account->events->slice == 0 && account->events->projected_end > 0));
  PetscCall(Destroy(&alone));
  PetscCall(Destroy(&all));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The last of equal slices has 3.5 shares. */
static PetscErrorCode CheckUnmeasured(void)
{
  const PetscReal *times;
  Problem          p;
  PetscScalar      end[2];
  double           share;

  PetscFunctionBeginUser;
  PetscCall(Create(PETSC_COMM_WORLD, NC_PARAREAL_BALANCE_COST, &p));
  PetscCall(Solve(&p, end, &share));
  PetscCall(CheckRelative("by cost the slices are equal", share, SLICES * (1 - pow(1 - 1. / SLICES, 4)), 1e-12));
  PetscCall(NcPararealSetBalance(p.parareal, NC_PARAREAL_BALANCE_WORK));
  PetscCall(NcPararealGetSlices(p.parareal, NULL, &times));
  PetscCall(Solve(&p, end, &share));
  PetscCall(CheckTrue("slices that the program has seen stay", share > 3));
  PetscCall(Destroy(&p));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(CheckMeasured());
  PetscCall(CheckUnmeasured());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:
    nsize: 2

TEST*/
