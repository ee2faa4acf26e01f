/* A block of steps as a shell operator. */
#include "collapse/collapseimpl.h"

typedef struct {
  NcModel         model;
  NcScheme        scheme;
  const NcKernel *kernel;
  PetscInt        rays, cone, steps;
  NcCone         *cones; /* lent */
  PetscBool       sound;

  /* by the model's fused kernel ... */
  PetscInt capacity; /* steps that `work` has room for */
  char    *work;

  /* ... or else composed from its sweep */
  NcStepFn *compose;
  Mat       sweep;
  Vec       state, vectors[2];
} Step;

static PetscErrorCode ApplyFused(Step *step, NcPoint u[], const NcStream *stream)
{
  PetscFunctionBegin;
  if (step->steps > step->capacity) {
    PetscCall(PetscFree(step->work));
    PetscCall(PetscMalloc1(NcKernelWorkSize(step->rays, step->steps), &step->work));
    step->capacity = step->steps;
  }
  const NcBlock block = {step->scheme, u + step->cone, step->rays - step->cone, step->steps, step->cones, step->work, stream};

  step->sound = (PetscBool)step->model.fused(step->kernel, &block);
  PetscCall(PetscLogFlops(NcKernelFlops(block.scheme, block.n, block.steps)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A sweep takes a whole cone, so a stream is of no use here. */
static PetscErrorCode ApplyComposed(Step *step, PetscScalar u[], const NcStream *stream)
{
  const PetscInt n = step->rays - step->cone, nfields = step->model.nfields;

  PetscFunctionBegin;
  for (ptrdiff_t have = 0; stream && have < n;) have = stream->fetch(stream->ctx, have);
  PetscCall(VecPlaceArray(step->state, u));
  step->sound = PETSC_TRUE;
  for (PetscInt k = 0; k < step->steps && step->sound; k++) {
    NcCone unwanted, *cone = step->cones ? &step->cones[k] : &unwanted;

    PetscCall(step->compose(step->sweep, step->cone + k, step->state, step->vectors, cone));
    PetscCall(PetscLogFlops(2.0 * (double)(nfields * (n - k))));
    u[(step->cone + k + 1) * nfields] = 0; /* r on the new centre */
    step->sound                       = (PetscBool)cone->sound;
  }
  PetscCall(VecResetArray(step->state));
  if (stream) stream->release(stream->ctx, n);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStepApplyInPlace - What MatMult() does, on the array of a state.

  u      - the whole state, dead rays included; cast it if the model has other than two fields
  stream - or NULL; it counts points from the centre of the first cone
@*/
PetscErrorCode NcStepApplyInPlace(Mat A, NcPoint u[], const NcStream *stream)
{
  Step *step;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &step));
  PetscCall(PetscLogEventBegin(NC_Step, A, 0, 0, 0));
  PetscCall(step->sweep ? ApplyComposed(step, (PetscScalar *)u, stream) : ApplyFused(step, u, stream));
  PetscCall(PetscLogEventEnd(NC_Step, A, 0, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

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
  PetscCall(MatDestroy(&step->sweep));
  PetscCall(VecDestroy(&step->state));
  for (int i = 0; i < 2; i++) PetscCall(VecDestroy(&step->vectors[i]));
  PetscCall(NcShellDestroyContext(A));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcStepCreateFor(DM dm, NcScheme scheme, NcStepFn *compose, const NcKernel *kernel, Mat *A)
{
  const char *name = scheme == NC_SCHEME_LWR     ? "Lax-Wendroff-Richtmyer steps (nonlinear)"
                     : scheme == NC_SCHEME_EULER ? "Euler steps (nonlinear)"
                                                 : "steps (nonlinear)";
  Step       *step;

  PetscFunctionBegin;
  PetscCall(PetscNew(&step));
  *step = (Step){.scheme = scheme, .kernel = kernel, .compose = compose};
  PetscCall(DMConeGetModel(dm, &step->model));
  PetscCall(NcDMGetRays(dm, &step->rays));
  const PetscInt size = step->rays * step->model.nfields;

  if (!step->model.fused || (scheme != NC_SCHEME_LWR && scheme != NC_SCHEME_EULER)) {
    PetscCall(NcSweepCreateOfOrder(dm, 0, kernel, &step->sweep));
    PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, step->model.nfields, size, NULL, &step->state));
    for (int i = 0; i < 2; i++) PetscCall(DMCreateGlobalVector(dm, &step->vectors[i]));
  }
  PetscCall(NcShellCreate(name, size, size, step, MatMult_Step, MatDestroy_Step, A));
  PetscCall(MatSetBlockSize(*A, step->model.nfields));
  PetscCall(NcStepSetBlock(*A, 0, 1, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStepSetBlock - Sets the steps that the operator takes.

  cone  - the one that they start from
  cones - lent: each step writes there what it measures on the cone that it starts from. With NULL fused steps are cheaper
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
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStepEndsRun - Whether a cone that the latest application stepped from ends the run.

  compactness - as for NcConeEndsRun(); below 1, the steps must have been measured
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
