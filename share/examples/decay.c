/* Parareal for du/dt = -u: the same method with short steps and with long ones. */
#include <nullcone/parareal.h>

static PetscErrorCode Rate(TS ts, PetscReal t, Vec u, Vec rate, void *ctx)
{
  return VecAXPBY(rate, -1, 0, u);
}

static PetscErrorCode CreatePropagator(PetscReal dt, TS *ts)
{
  Vec u;

  PetscFunctionBeginUser;
  PetscCall(VecCreateSeq(PETSC_COMM_SELF, 1, &u));
  PetscCall(TSCreate(PETSC_COMM_SELF, ts));
  PetscCall(TSSetType(*ts, TSSSP));
  PetscCall(TSSetRHSFunction(*ts, NULL, Rate, NULL));
  PetscCall(TSSetTimeStep(*ts, dt));
  PetscCall(TSSetSolution(*ts, u));
  PetscCall(VecDestroy(&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  TS                        fine, coarse;
  Vec                       u;
  PetscScalar               value = 1;
  NcParareal                parareal;
  NcPararealConvergedReason reason;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(CreatePropagator(0.001, &fine));
  PetscCall(CreatePropagator(0.1, &coarse));
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, 1, &value, &u));

  PetscCall(NcPararealCreate(PETSC_COMM_WORLD, &parareal));
  PetscCall(NcPararealSetPropagators(parareal, fine, coarse));
  PetscCall(NcPararealSetTimeSpan(parareal, 0, 1));
  PetscCall(NcPararealSetFromOptions(parareal));
  PetscCall(NcPararealSolve(parareal, u)); /* the initial state in, the final one out, on every rank */
  PetscCall(NcPararealGetConvergedReason(parareal, &reason));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s, u(1) = %g\n", NcPararealConvergedReasons[reason], (double)value));

  PetscCall(NcPararealDestroy(&parareal));
  PetscCall(VecDestroy(&u));
  PetscCall(TSDestroy(&coarse));
  PetscCall(TSDestroy(&fine));
  return PetscFinalize();
}

/*TEST

  test:
    nsize: 2
    args: -parareal_slices 10 -parareal_max_it 6
    filter: cut -d , -f 1

TEST*/
