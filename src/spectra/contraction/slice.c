/*
  The Jacobians of F and G over one slice, and their transposes, on scaled errors.

  A Jacobian is a central difference of the TS that Parareal runs, through the transfer operators that it uses. Only the transposes are
  written out.
*/
#include "spectra/contraction/contraction.h"

/*
  With D the difference along the cone, scaling is D / Dr and its inverse is a running sum outward. Phi is left as it is.
  The transposes have the differences and the sums inward.
*/
PetscErrorCode NcSliceUnscale(const NcLinearSlices *linear, PetscInt boundary, NcDirection direction, const NcPoint in[], Vec error)
{
  const PetscInt centre = linear->cones[boundary], last = linear->grid.cells - centre;
  const NcPoint *u;
  NcPoint       *e;

  PetscFunctionBegin;
  PetscCall(VecZeroEntries(error));
  PetscCall(VecGetArrayRead(linear->fine.states[boundary], (const PetscScalar **)&u));
  PetscCall(VecGetArray(error, (PetscScalar **)&e));
  e[centre].Phi = in[0].Phi;
  for (PetscInt i = 1, j = centre + 1; i <= last; i++, j++) {
    const PetscReal dr = u[j].r - u[j - 1].r;

    e[j] = (NcPoint){direction == FORWARD ? e[j - 1].r + dr * in[i].r : in[i].r / dr, in[i].Phi};
    if (direction == TRANSPOSED && i > 1) e[j - 1].r -= e[j].r;
  }
  PetscCall(VecRestoreArray(error, (PetscScalar **)&e));
  PetscCall(VecRestoreArrayRead(linear->fine.states[boundary], (const PetscScalar **)&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Scale(const NcLinearSlices *linear, PetscInt boundary, NcDirection direction, Vec error, NcPoint out[])
{
  const PetscInt centre = linear->cones[boundary], last = linear->grid.cells - centre;
  const NcPoint *u, *e;
  PetscReal      sum = 0;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(linear->fine.states[boundary], (const PetscScalar **)&u));
  PetscCall(VecGetArrayRead(error, (const PetscScalar **)&e));
  for (PetscInt i = last, j = centre + last; i > 0; i--, j--) {
    const PetscReal dr = u[j].r - u[j - 1].r;

    sum += e[j].r;
    out[i] = (NcPoint){direction == FORWARD ? (e[j].r - (i > 1 ? e[j - 1].r : 0)) / dr : dr * sum, e[j].Phi};
  }
  out[0] = (NcPoint){0, e[centre].Phi};
  PetscCall(VecRestoreArrayRead(error, (const PetscScalar **)&e));
  PetscCall(VecRestoreArrayRead(linear->fine.states[boundary], (const PetscScalar **)&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcSlicePropagatorAdvance(const NcSlicePropagator *propagator, const NcLinearSlices *linear, PetscInt slice, Vec u,
                                        PetscBool *sound)
{
  const PetscReal   spacing = NcGridSpacing(&linear->grid);
  TSConvergedReason reason;

  PetscFunctionBegin;
  PetscCall(TSSetStepNumber(propagator->ts, 0));
  PetscCall(TSSetTime(propagator->ts, spacing * (PetscReal)linear->cones[slice]));
  PetscCall(TSSetMaxTime(propagator->ts, spacing * (PetscReal)linear->cones[slice + 1]));
  PetscCall(TSSetTimeStep(propagator->ts, spacing * (PetscReal)propagator->ratio));
  PetscCall(TSSolve(propagator->ts, u));
  PetscCall(TSGetConvergedReason(propagator->ts, &reason));
  *sound = (PetscBool)(reason == TS_CONVERGED_TIME);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal Largest(const NcLinearSlices *linear, PetscInt boundary, const NcPoint scaled[])
{
  PetscReal size = 0;

  for (PetscInt i = 0; i <= linear->grid.cells - linear->cones[boundary]; i++)
    size = PetscMax(size, PetscMax(PetscAbsReal(scaled[i].r), PetscAbsReal(scaled[i].Phi)));
  return size;
}

/* Replaces propagator->error, whose scaled entries reach `size`, by its image. */
static PetscErrorCode Jacobian(const NcLinearSlices *linear, const NcSlicePropagator *propagator, PetscInt slice, PetscReal size)
{
  PetscFunctionBegin;
  if (size == 0) PetscFunctionReturn(PETSC_SUCCESS);
  const PetscReal step = 1e-5 / size;
  PetscBool       sound[2];

  PetscCall(VecWAXPY(propagator->work, -step, propagator->error, propagator->states[slice]));
  PetscCall(VecAYPX(propagator->error, step, propagator->states[slice]));
  PetscCall(NcSlicePropagatorAdvance(propagator, linear, slice, propagator->work, &sound[0]));
  PetscCall(NcSlicePropagatorAdvance(propagator, linear, slice, propagator->error, &sound[1]));
  PetscCheck(sound[0] && sound[1], PETSC_COMM_SELF, NC_ERR_UNTRUSTED,
             "The solution is too close to collapse in slice %" PetscInt_FMT " to be linearised: lower -profile_amplitude", slice);
  PetscCall(VecAXPBY(propagator->error, -0.5 / step, 0.5 / step, propagator->work));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode JacobianTranspose(const NcLinearSlices *linear, const NcSlicePropagator *propagator, PetscInt slice, PetscReal size)
{
  const PetscInt first = linear->cones[slice] / propagator->ratio, steps = linear->cones[slice + 1] / propagator->ratio - first;
  const PetscInt n = linear->grid.cells / propagator->ratio + 1 - first;
  const NcPoint *u;
  NcPoint       *e;

  PetscFunctionBegin;
  if (size == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecGetArrayRead(propagator->states[slice], (const PetscScalar **)&u));
  PetscCall(VecGetArray(propagator->error, (PetscScalar **)&e));
  PetscCall(linear->model.transpose(linear->kernel, propagator->scheme, n, steps, u + first, e + first));
  PetscCall(VecRestoreArray(propagator->error, (PetscScalar **)&e));
  PetscCall(VecRestoreArrayRead(propagator->states[slice], (const PetscScalar **)&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Transfer(const NcLinearSlices *linear, Mat transfer, PetscInt boundary, NcDirection direction, Vec in, Vec out)
{
  PetscFunctionBegin;
  PetscCall(NcTransferSetCone(transfer, linear->cones[boundary] / linear->coarse.ratio));
  if (direction == FORWARD) PetscCall(MatMult(transfer, in, out));
  else PetscCall(MatMultTranspose(transfer, in, out));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef PetscErrorCode Steps(const NcLinearSlices *, const NcSlicePropagator *, PetscInt slice, PetscReal size);

/*
  G = I C R with the state correction, and 1 + I (C - 1) R with the increment correction. Its Jacobian and the transpose of that have the
  same form. From fine.error to fine.work.
*/
static PetscErrorCode Coarse(const NcLinearSlices *linear, PetscInt slice, NcDirection direction, Steps *steps, PetscReal size)
{
  const NcSlicePropagator *fine = &linear->fine, *coarse = &linear->coarse;
  const PetscBool          forward = (PetscBool)(direction == FORWARD);
  const PetscInt           from = forward ? slice : slice + 1, to = forward ? slice + 1 : slice;
  Mat down = forward ? linear->restriction : linear->interpolation, up = forward ? linear->interpolation : linear->restriction;

  PetscFunctionBegin;
  PetscCall(Transfer(linear, down, from, direction, fine->error, coarse->error));
  PetscCall(steps(linear, coarse, slice, size));
  if (linear->increment) {
    PetscCall(Transfer(linear, down, from, direction, fine->error, coarse->work));
    PetscCall(VecAXPY(coarse->error, -1, coarse->work));
  }
  PetscCall(Transfer(linear, up, to, direction, coarse->error, fine->work));
  if (linear->increment) PetscCall(VecAXPY(fine->work, 1, fine->error));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcSliceApply(const NcLinearSlices *linear, NcSliceMap map, NcDirection direction, PetscInt slice, const NcPoint in[],
                            NcPoint out[])
{
  const PetscInt from = direction == FORWARD ? slice : slice + 1, to = direction == FORWARD ? slice + 1 : slice;
  Steps         *steps = direction == FORWARD ? Jacobian : JacobianTranspose;

  PetscFunctionBegin;
  PetscCall(NcSliceUnscale(linear, from, direction, in, linear->fine.error));
  if (map == MAP_F) PetscCall(steps(linear, &linear->fine, slice, Largest(linear, from, in)));
  else PetscCall(Coarse(linear, slice, direction, steps, Largest(linear, from, in)));
  PetscCall(Scale(linear, to, direction, map == MAP_F ? linear->fine.error : linear->fine.work, out));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Nonlinear(const NcLinearSlices *linear, const NcSlicePropagator *coarse, PetscInt slice, PetscReal size)
{
  PetscBool sound;

  PetscFunctionBegin;
  PetscCall(VecCopy(coarse->error, coarse->states[slice]));
  PetscCall(NcSlicePropagatorAdvance(coarse, linear, slice, coarse->error, &sound));
  PetscCheck(sound, PETSC_COMM_SELF, NC_ERR_UNTRUSTED,
             "The coarse propagator breaks down on the serial solution in slice %" PetscInt_FMT
             ": raise -grid_cells or lower -grid_coarsening",
             slice);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* G(U) - F(U) for the serial solution U. Also keeps R U, about which the coarse steps are linearised. */
PetscErrorCode NcSliceMismatch(NcLinearSlices *linear, PetscInt slice, NcPoint out[])
{
  const NcSlicePropagator *fine = &linear->fine;

  PetscFunctionBegin;
  PetscCall(VecCopy(fine->states[slice], fine->error));
  PetscCall(Coarse(linear, slice, FORWARD, Nonlinear, 0));
  PetscCall(VecAXPY(fine->work, -1, fine->states[slice + 1]));
  PetscCall(Scale(linear, slice + 1, FORWARD, fine->work, out));
  PetscFunctionReturn(PETSC_SUCCESS);
}
