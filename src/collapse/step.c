/* A block of steps as a shell operator. It is nonlinear: MatMult() is all that it offers. */
#include "collapse/collapseimpl.h"

typedef struct {
  NcScheme        scheme;
  const NcKernel *kernel;
  PetscInt        rays, cone, steps;
  PetscInt        capacity; /* steps that `work` has room for */
  NcCone         *cones;    /* lent */
  PetscBool       sound;
  char           *work;
} Step;

static PetscErrorCode MatMult_Step(Mat A, Vec x, Vec y)
{
  Step    *step;
  NcPoint *u;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &step));
  PetscCall(NcConeCopy(step->cone, x, y));
  PetscCall(VecGetArray(y, (PetscScalar **)&u));
  PetscCall(NcStepApplyInPlace(A, u, NULL));
  PetscCall(VecRestoreArray(y, (PetscScalar **)&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MatDestroy_Step(Mat A)
{
  Step *step;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &step));
  PetscCall(PetscFree(step->work));
  PetscCall(NcShellDestroyContext(A));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStepCreate - Creates the operator that takes a cone to a later one, by Lax-Wendroff-Richtmyer or Euler steps.
@*/
PetscErrorCode NcStepCreate(DM dm, NcScheme scheme, const NcKernel *kernel, Mat *A)
{
  Step *step;

  PetscFunctionBegin;
  PetscCall(PetscNew(&step));
  *step = (Step){.scheme = scheme, .kernel = kernel};
  PetscCall(NcDMGetRays(dm, &step->rays));
  PetscCall(NcShellCreate(scheme == NC_SCHEME_LWR ? "Lax-Wendroff-Richtmyer steps (nonlinear)" : "Euler steps (nonlinear)", step->rays,
                          step->rays, step, MatMult_Step, MatDestroy_Step, A));
  PetscCall(NcStepSetBlock(*A, 0, 1, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStepSetBlock - Sets the cone that the operator starts from, and how many steps it takes.

  Each step writes what it measures on the cone that it starts from into `cones`. With NULL, steps are cheaper.
@*/
PetscErrorCode NcStepSetBlock(Mat A, PetscInt cone, PetscInt steps, NcCone cones[])
{
  Step *step;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &step));
  PetscCheck(cone >= 0 && steps > 0 && step->rays - (cone + steps - 1) >= NC_MIN_CONE_POINTS, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
             "%" PetscInt_FMT " steps from cone %" PetscInt_FMT " do not fit on %" PetscInt_FMT " rays", steps, cone, step->rays);
  step->cone  = cone;
  step->steps = steps;
  step->cones = cones;
  if (steps > step->capacity) {
    PetscCall(PetscFree(step->work));
    PetscCall(PetscMalloc1(NcKernelWorkSize(step->rays, steps), &step->work));
    step->capacity = steps;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStepApplyInPlace - What MatMult() does, on the array of a state. The stream, if any, counts points from the centre of the first cone.
@*/
PetscErrorCode NcStepApplyInPlace(Mat A, NcPoint u[], const NcStream *stream)
{
  Step *step;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &step));
  const NcBlock block = {step->scheme, u + step->cone, step->rays - step->cone, step->steps, step->cones, step->work, stream};

  PetscCall(PetscLogEventBegin(NC_Step, A, 0, 0, 0));
  step->sound = (PetscBool)step->kernel->advance(&block);
  PetscCall(PetscLogFlops(NcKernelFlops(block.scheme, block.n, block.steps)));
  PetscCall(PetscLogEventEnd(NC_Step, A, 0, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStepEndsRun - Whether a cone that the last application stepped from ends the run. A compactness below 1 needs measurements.
@*/
PetscErrorCode NcStepEndsRun(Mat A, PetscReal compactness, PetscBool *ends)
{
  Step *step;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &step));
  PetscCheck(compactness >= 1 || step->cones, PETSC_COMM_SELF, PETSC_ERR_ORDER, "The steps have not measured the compactness");
  *ends = (PetscBool)!step->sound;
  for (PetscInt k = 0; k < step->steps && compactness < 1 && !*ends; k++) *ends = NcConeEndsRun(&step->cones[k], compactness);
  PetscFunctionReturn(PETSC_SUCCESS);
}
