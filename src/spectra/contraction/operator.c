/*
  The error propagation operator E of Parareal, or a power of it, as a shell matrix. With e[p] the error on boundary p, and e[0] = 0,

    (E e)[p + 1] = F e[p] + G ((E e)[p] - e[p]).

  Every rank holds the whole error and runs the cheap chain of G; the slices of F are dealt out among the ranks.
*/
#include "spectra/contraction/contraction.h"

typedef struct {
  NcLinearSlices *linear;
  MPI_Comm        comm;
  PetscInt        power;
  VecScatter      to_all;
  Vec             whole;
  NcPoint        *fine, *in, *out; /* the images under F of a whole error; two cones */
} Operator;

static PetscInt PointsOn(const NcLinearSlices *linear, PetscInt boundary)
{
  return linear->offsets[boundary + 1] - linear->offsets[boundary];
}

static void Add(PetscInt n, PetscReal factor, const NcPoint x[], NcPoint y[])
{
  for (PetscInt i = 0; i < n; i++) {
    y[i].r += factor * x[i].r;
    y[i].Phi += factor * x[i].Phi;
  }
}

static PetscErrorCode OwnFineSlices(Operator *E, NcDirection direction, const NcPoint e[])
{
  const PetscInt *at = E->linear->offsets;
  PetscMPIInt     rank, size;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(E->comm, &rank));
  PetscCallMPI(MPI_Comm_size(E->comm, &size));
  for (PetscInt p = 1 + rank; p < E->linear->slices; p += size) {
    if (direction == TRANSPOSED) PetscCall(NcSliceApply(E->linear, MAP_F, direction, p, e + at[p + 1], E->fine + at[p]));
    else PetscCall(NcSliceApply(E->linear, MAP_F, direction, p, e + at[p], E->fine + at[p + 1]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FineSlices(Operator *E, NcDirection direction, const NcPoint e[])
{
  const PetscInt points = E->linear->offsets[E->linear->slices + 1];

  PetscFunctionBegin;
  PetscCall(PetscArrayzero(E->fine, points));
  NcCallShared(E->comm, OwnFineSlices(E, direction, e));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, E->fine, (PetscMPIInt)(2 * points), MPIU_REAL, MPI_SUM, E->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Turns E->fine into the new error. Without an old error e, this is the prediction. */
static PetscErrorCode Correct(Operator *E, const NcPoint e[])
{
  NcLinearSlices *linear = E->linear;

  PetscFunctionBegin;
  for (PetscInt p = 1; p < linear->slices; p++) {
    PetscCall(PetscArraycpy(E->in, E->fine + linear->offsets[p], PointsOn(linear, p)));
    if (e) Add(PointsOn(linear, p), -1, e + linear->offsets[p], E->in);
    PetscCall(NcSliceApply(linear, MAP_G, FORWARD, p, E->in, E->out));
    Add(PointsOn(linear, p + 1), 1, E->out, E->fine + linear->offsets[p + 1]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Iterate(Operator *E, NcPoint e[])
{
  PetscFunctionBegin;
  PetscCall(FineSlices(E, FORWARD, e));
  NcCallShared(E->comm, Correct(E, e));
  PetscCall(PetscArraycpy(e, E->fine, E->linear->offsets[E->linear->slices + 1]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The chain runs backward, w[p] = e[p] + G' w[p + 1]; then (E' e)[p] = F' w[p + 1] - G' w[p + 1]. */
static PetscErrorCode IterateTranspose(Operator *E, NcPoint e[])
{
  NcLinearSlices *linear = E->linear;
  const PetscInt *at = linear->offsets, points = at[linear->slices + 1];
  NcPoint        *w;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(points, &w));
  PetscCall(PetscArraycpy(w, e, points));
  PetscCall(PetscArrayzero(e, points));
  for (PetscInt p = linear->slices - 1; p > 0; p--) {
    PetscCall(NcSliceApply(linear, MAP_G, TRANSPOSED, p, w + at[p + 1], E->out));
    Add(PointsOn(linear, p), 1, E->out, w + at[p]);
    Add(PointsOn(linear, p), -1, E->out, e + at[p]);
  }
  PetscCall(FineSlices(E, TRANSPOSED, w));
  Add(points, 1, E->fine, e);
  PetscCall(PetscFree(w));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Gather(Operator *E, Vec x)
{
  PetscFunctionBegin;
  PetscCall(VecScatterBegin(E->to_all, x, E->whole, INSERT_VALUES, SCATTER_FORWARD));
  PetscCall(VecScatterEnd(E->to_all, x, E->whole, INSERT_VALUES, SCATTER_FORWARD));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode KeepOwnPart(const NcPoint e[], Vec y)
{
  PetscScalar *own;
  PetscInt     first, end;

  PetscFunctionBegin;
  PetscCall(VecGetOwnershipRange(y, &first, &end));
  PetscCall(VecGetArrayWrite(y, &own));
  PetscCall(PetscArraycpy(own, (const PetscScalar *)e + first, end - first));
  PetscCall(VecRestoreArrayWrite(y, &own));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Apply(Mat A, PetscErrorCode (*iterate)(Operator *, NcPoint[]), Vec x, Vec y)
{
  Operator *E;
  NcPoint  *e;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &E));
  PetscCall(Gather(E, x));
  PetscCall(VecGetArray(E->whole, (PetscScalar **)&e));
  for (PetscInt k = 0; k < E->power; k++) PetscCall(iterate(E, e));
  PetscCall(KeepOwnPart(e, y));
  PetscCall(VecRestoreArray(E->whole, (PetscScalar **)&e));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MatMult_Error(Mat A, Vec x, Vec y)
{
  return Apply(A, Iterate, x, y);
}

static PetscErrorCode MatMultTranspose_Error(Mat A, Vec x, Vec y)
{
  return Apply(A, IterateTranspose, x, y);
}

/* Not MATOP_DESTROY, which would also run for the duplicates that some SVD types make. */
PetscErrorCode NcErrorOperatorDestroy(Mat *A)
{
  Operator *E;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(*A, &E));
  PetscCall(VecScatterDestroy(&E->to_all));
  PetscCall(VecDestroy(&E->whole));
  PetscCall(PetscFree3(E->fine, E->in, E->out));
  PetscCall(PetscFree(E));
  PetscCall(MatDestroy(A));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcErrorOperatorCreate(MPI_Comm comm, NcLinearSlices *linear, Mat *A)
{
  const PetscInt points = linear->offsets[linear->slices + 1], rays = linear->grid.cells + 1;
  Operator      *E;
  Vec            x;

  PetscFunctionBegin;
  PetscCall(PetscNew(&E));
  *E = (Operator){.linear = linear, .comm = comm, .power = 1};
  PetscCall(PetscMalloc3(points, &E->fine, rays, &E->in, rays, &E->out));
  PetscCall(MatCreateShell(comm, PETSC_DECIDE, PETSC_DECIDE, 2 * points, 2 * points, E, A));
  PetscCall(MatShellSetOperation(*A, MATOP_MULT, (void (*)(void))MatMult_Error));
  PetscCall(MatShellSetOperation(*A, MATOP_MULT_TRANSPOSE, (void (*)(void))MatMultTranspose_Error));
  PetscCall(MatCreateVecs(*A, &x, NULL));
  PetscCall(VecScatterCreateToAll(x, &E->to_all, &E->whole));
  PetscCall(VecDestroy(&x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcErrorOperatorSetPower(Mat A, PetscInt power)
{
  Operator *E;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &E));
  E->power = power;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The error of Parareal's coarse prediction, to first order: e[p + 1] = G e[p] + mismatch[p + 1]. */
PetscErrorCode NcErrorOperatorPredict(Mat A, Vec error)
{
  Operator *E;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &E));
  PetscCall(PetscArraycpy(E->fine, E->linear->mismatch, E->linear->offsets[E->linear->slices + 1]));
  NcCallShared(E->comm, Correct(E, NULL));
  PetscCall(KeepOwnPart(E->fine, error));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The errors of r and Phi themselves, with a row for each boundary after the first and a column for each ray. */
PetscErrorCode NcErrorOperatorUnscale(Mat A, Vec error, PetscReal r[], PetscReal Phi[])
{
  Operator      *E;
  const NcPoint *e, *cone;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &E));
  const NcLinearSlices *linear = E->linear;
  const PetscInt        rays   = linear->grid.cells + 1;

  PetscCall(Gather(E, error));
  PetscCall(VecGetArrayRead(E->whole, (const PetscScalar **)&e));
  for (PetscInt p = 1; p <= linear->slices; p++) {
    PetscCall(NcSliceUnscale(linear, p, FORWARD, e + linear->offsets[p], linear->fine.error));
    PetscCall(VecGetArrayRead(linear->fine.error, (const PetscScalar **)&cone));
    for (PetscInt j = 0; j < rays; j++) {
      r[(p - 1) * rays + j]   = cone[j].r;
      Phi[(p - 1) * rays + j] = cone[j].Phi;
    }
    PetscCall(VecRestoreArrayRead(linear->fine.error, (const PetscScalar **)&cone));
  }
  PetscCall(VecRestoreArrayRead(E->whole, (const PetscScalar **)&e));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The relative 2-norm of the error of r at the final time, as Parareal's defect monitor has it. */
PetscErrorCode NcErrorOperatorDefect(Mat A, Vec error, PetscReal *defect)
{
  Operator      *E;
  const NcPoint *e;
  PetscReal      size;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &E));
  const NcLinearSlices *linear = E->linear;

  PetscCall(Gather(E, error));
  PetscCall(VecGetArrayRead(E->whole, (const PetscScalar **)&e));
  PetscCall(NcSliceUnscale(linear, linear->slices, FORWARD, e + linear->offsets[linear->slices], linear->fine.error));
  PetscCall(VecRestoreArrayRead(E->whole, (const PetscScalar **)&e));
  PetscCall(VecStrideNorm(linear->fine.error, 0, NORM_2, &size));
  *defect = size / linear->final_radii;
  PetscFunctionReturn(PETSC_SUCCESS);
}
