/* Parareal on u' = -u, v' = 1 with explicit Euler steps, whose iterates are known in closed form. */
#pragma once

#include <nullcone/parareal.h>
#include "check.h"

#define FINE_STEP (15. / 16) /* what one fine step makes of u */

static inline PetscErrorCode Decay(TS ts, PetscReal t, Vec x, Vec f, void *ctx)
{
  const PetscScalar *u;
  PetscScalar       *rate;

  PetscFunctionBeginUser;
  (void)ts, (void)t, (void)ctx;
  PetscCall(VecGetArrayRead(x, &u));
  PetscCall(VecGetArrayWrite(f, &rate));
  rate[0] = -u[0];
  rate[1] = 1;
  PetscCall(VecRestoreArrayWrite(f, &rate));
  PetscCall(VecRestoreArrayRead(x, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  NcParareal parareal;
  TS         fine, coarse;
  Vec        u;
} Problem;

static inline PetscErrorCode CreateEuler(Vec u, PetscReal dt, TS *ts)
{
  PetscFunctionBeginUser;
  PetscCall(TSCreate(PETSC_COMM_SELF, ts));
  PetscCall(TSSetType(*ts, TSEULER));
  PetscCall(TSSetRHSFunction(*ts, NULL, Decay, NULL));
  PetscCall(TSSetSolution(*ts, u));
  PetscCall(TSSetTimeStep(*ts, dt));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Coarse steps of 1/2 and fine ones of 1/16, from t = 0. */
static inline PetscErrorCode ProblemCreate(PetscInt coarse_steps, PetscInt slices, Problem *problem)
{
  PetscFunctionBeginUser;
  PetscCall(VecCreateSeq(PETSC_COMM_SELF, 2, &problem->u));
  PetscCall(VecSetBlockSize(problem->u, 2));
  PetscCall(CreateEuler(problem->u, 1. / 16, &problem->fine));
  PetscCall(CreateEuler(problem->u, 1. / 2, &problem->coarse));
  PetscCall(NcPararealCreate(PETSC_COMM_WORLD, &problem->parareal));
  PetscCall(NcPararealSetPropagators(problem->parareal, problem->fine, problem->coarse));
  PetscCall(NcPararealSetTimeSpan(problem->parareal, 0, (PetscReal)coarse_steps / 2));
  PetscCall(NcPararealSetSlices(problem->parareal, slices));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static inline PetscErrorCode ProblemDestroy(Problem *problem)
{
  PetscFunctionBeginUser;
  PetscCall(NcPararealDestroy(&problem->parareal));
  PetscCall(TSDestroy(&problem->coarse));
  PetscCall(TSDestroy(&problem->fine));
  PetscCall(VecDestroy(&problem->u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* From u0 and v0. Any other reason than the expected one is an error. */
static inline PetscErrorCode ProblemSolve(Problem *problem, double u0, double v0, NcPararealConvergedReason expected, double result[2])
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

static inline PetscErrorCode ProblemSetRates(Problem *problem, PetscErrorCode (*rates)(TS, PetscReal, Vec, Vec, void *), void *fine,
                                             void *coarse)
{
  PetscFunctionBeginUser;
  PetscCall(TSSetRHSFunction(problem->fine, NULL, rates, fine));
  PetscCall(TSSetRHSFunction(problem->coarse, NULL, rates, coarse));
  PetscFunctionReturn(PETSC_SUCCESS);
}
