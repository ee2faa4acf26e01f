static const char help[] = "The linearised Parareal iteration against the real one: a dense SVD of its differences, and a seeded error.\n";

#include <slepcsys.h>
#include <petscblaslapack.h>
#include <nullcone/spectra.h>
#include "check.h"

/* The real iteration, on each rank by itself. Errors are in the scaled form whose 2-norm the study uses. */
typedef struct {
  NcEvolution ev;
  NcParareal  parareal;
  PetscInt    slices, rays, size, *centres;
  Vec         initial, work, *serial, *guess;
} Iteration;

static PetscErrorCode Run(Iteration *it, const Vec guess[], PetscInt iterations, Vec ends[])
{
  PetscFunctionBeginUser;
  PetscCall(NcPararealSetInitialGuess(it->parareal, guess));
  PetscCall(NcPararealSetIterations(it->parareal, iterations));
  PetscCall(VecCopy(it->initial, it->work));
  PetscCall(NcPararealSolve(it->parareal, it->work));
  for (PetscInt p = 0; p < it->slices; p++) {
    Vec end;

    PetscCall(NcPararealGetSliceEnd(it->parareal, p, &end));
    PetscCall(VecCopy(end, ends[p]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode IterationCreate(NcEvolution ev, Iteration *it)
{
  NcEvolutionSettings s;
  const PetscReal    *times;
  DM                  dm;

  PetscFunctionBeginUser;
  PetscCall(NcEvolutionGetSettings(ev, &s));
  *it = (Iteration){.rays = s.grid.cells + 1};
  PetscCall(NcEvolutionDuplicate(ev, PETSC_COMM_SELF, &it->ev));
  PetscCall(NcEvolutionSetUp(it->ev));
  PetscCall(NcEvolutionGetParareal(it->ev, &it->parareal));
  PetscCall(NcPararealGetSlices(it->parareal, &it->slices, &times));
  PetscCall(PetscMalloc1(it->slices, &it->centres));
  for (PetscInt p = 0; p < it->slices; p++) {
    it->centres[p] = NcConeAtTime(times[p + 1], NcGridSpacing(&s.grid));
    it->size += 2 * (it->rays - it->centres[p]) - 1;
  }
  PetscCall(NcGridCreateDM(&s.grid, PETSC_FALSE, &dm));
  PetscCall(DMCreateGlobalVector(dm, &it->initial));
  PetscCall(DMDestroy(&dm));
  PetscCall(VecDuplicate(it->initial, &it->work));
  PetscCall(VecDuplicateVecs(it->initial, it->slices, &it->serial));
  PetscCall(VecDuplicateVecs(it->initial, it->slices, &it->guess));
  PetscCall(NcProfileComputeCone(&s.profile, NcGridSpacing(&s.grid), it->initial));
  PetscCall(Run(it, NULL, it->slices, it->serial));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode IterationDestroy(Iteration *it)
{
  PetscFunctionBeginUser;
  PetscCall(VecDestroyVecs(it->slices, &it->serial));
  PetscCall(VecDestroyVecs(it->slices, &it->guess));
  PetscCall(VecDestroy(&it->initial));
  PetscCall(VecDestroy(&it->work));
  PetscCall(PetscFree(it->centres));
  PetscCall(NcEvolutionDestroy(&it->ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Between an error and the states in it->guess, in either direction. */
static PetscErrorCode Convert(Iteration *it, PetscBool to_states, PetscReal error[])
{
  PetscFunctionBeginUser;
  for (PetscInt p = 0; p < it->slices; p++) {
    const NcPoint *serial;
    NcPoint       *u;

    if (to_states) PetscCall(VecCopy(it->serial[p], it->guess[p]));
    PetscCall(VecGetArrayRead(it->serial[p], (const PetscScalar **)&serial));
    PetscCall(VecGetArray(it->guess[p], (PetscScalar **)&u));
    for (PetscInt j = it->centres[p]; j < it->rays; j++) {
      if (to_states) u[j].Phi += *error++;
      else *error++ = u[j].Phi - serial[j].Phi;
      if (j == it->centres[p]) continue;
      if (to_states) u[j].r = u[j - 1].r + (1 + *error++) * (serial[j].r - serial[j - 1].r);
      else *error++ = (u[j].r - u[j - 1].r) / (serial[j].r - serial[j - 1].r) - 1;
    }
    PetscCall(VecRestoreArray(it->guess[p], (PetscScalar **)&u));
    PetscCall(VecRestoreArrayRead(it->serial[p], (const PetscScalar **)&serial));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Iterates from the states in it->guess, and measures the error that is left. */
static PetscErrorCode Iterate(Iteration *it, PetscInt iterations, PetscReal error[])
{
  PetscFunctionBeginUser;
  if (iterations) PetscCall(Run(it, it->guess, iterations, it->guess));
  PetscCall(Convert(it, PETSC_FALSE, error));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DenseSingularValues(Iteration *it, PetscInt iterations, PetscReal sigma[])
{
  const PetscReal    step = 1e-6;
  const PetscBLASInt n = (PetscBLASInt)it->size, lwork = 10 * n, one = 1;
  PetscReal         *matrix, *error, *work;
  PetscBLASInt       info;

  PetscFunctionBeginUser;
  PetscCall(PetscCalloc3(it->size * it->size, &matrix, it->size, &error, lwork, &work));
  for (PetscInt column = 0; column < it->size; column++) {
    for (int sign = -1; sign <= 1; sign += 2) {
      PetscCall(PetscArrayzero(error, it->size));
      error[column] = sign * step;
      PetscCall(Convert(it, PETSC_TRUE, error));
      PetscCall(Iterate(it, iterations, error));
      for (PetscInt row = 0; row < it->size; row++) matrix[column * it->size + row] += error[row] / (2 * sign * step);
    }
  }
  PetscCallBLAS("LAPACKgesvd", LAPACKgesvd_("N", "N", &n, &n, matrix, &n, sigma, NULL, &one, NULL, &one, work, &lwork, &info));
  PetscCheck(!info, PETSC_COMM_SELF, PETSC_ERR_LIB, "The dense SVD failed");
  PetscCall(PetscFree3(matrix, error, work));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckDense(Iteration *it, const NcContraction *result)
{
  PetscReal *sigma, worst = 0;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(it->size, &sigma));
  PetscCall(DenseSingularValues(it, 1, sigma));
  for (PetscInt i = 0; i < result->count; i++) worst = CheckWorst(worst, PetscAbsReal(result->singular_values[i].value / sigma[i] - 1));
  PetscCall(CheckTrue("four singular values", result->count == 4));
  PetscCall(CheckNear("their relative distance from the dense ones", worst, 0, 1e-6));
  PetscCall(DenseSingularValues(it, 2, sigma));
  PetscCall(CheckRelative("the bound after two iterations", result->rows[2].bound.value, sigma[0], 1e-5));
  PetscCall(PetscFree(sigma));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Seed(Iteration *it, const NcContraction *result, PetscReal size)
{
  PetscFunctionBeginUser;
  for (PetscInt p = 0; p < it->slices; p++) {
    NcPoint *u;

    PetscCall(VecCopy(it->serial[p], it->guess[p]));
    PetscCall(VecGetArray(it->guess[p], (PetscScalar **)&u));
    for (PetscInt j = 0; j < it->rays; j++) {
      u[j].r += size * result->r[p * it->rays + j];
      u[j].Phi += size * result->Phi[p * it->rays + j];
    }
    PetscCall(VecRestoreArray(it->guess[p], (PetscScalar **)&u));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckSeeded(Iteration *it, const NcContraction *result)
{
  const PetscReal size = 1e-6;
  PetscReal      *error;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc1(it->size, &error));
  for (PetscInt k = 0; k <= result->iterations; k++) {
    const NcContractionRow *row = &result->rows[k];
    PetscReal               sum = 0;
    char                    label[64];

    PetscCall(Seed(it, result, size));
    PetscCall(Iterate(it, k, error));
    for (PetscInt i = 0; i < it->size; i++) sum += PetscSqr(error[i] / size);
    PetscCall(PetscSNPrintf(label, sizeof(label), "the seeded error in iteration %" PetscInt_FMT, k));
    PetscCall(CheckNear(label, PetscSqrtReal(sum) / row->bound.value, k < 2 ? 1 : row->worst_mode / row->bound.value, 1e-3));
  }
  PetscCall(PetscFree(error));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  NcContractionSettings settings = {.iterations = 2};
  NcEvolution           ev;
  NcContraction         result;
  Iteration             it;

  PetscCall(SlepcInitialize(&argc, &argv, NULL, help));
  PetscCall(NcEvolutionCreate(PETSC_COMM_WORLD, &ev));
  PetscCall(NcEvolutionSetFromOptions(ev));
  PetscCall(NcContractionSolve(ev, &settings, &result));
  PetscCall(IterationCreate(ev, &it));
  if (it.size < 1000) PetscCall(CheckDense(&it, &result));
  PetscCall(CheckSeeded(&it, &result));
  PetscCall(IterationDestroy(&it));
  PetscCall(NcContractionDestroy(&result));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscCall(SlepcFinalize());
  return 0;
}

/*TEST

  build:
    requires: slepc

  testset:
    args: -solver parareal -profile_center 4 -profile_width 1.5 -profile_amplitude 0.1 -grid_length 10 -grid_cells 64 -grid_buffer 3.2
    args: -grid_coarsening 4 -parareal_slices 4 -svd_tol 1e-7
    output_file: output/contraction_dense.out
    test:
      suffix: dense
      args: -parareal_correction {{state increment}} -grid_interpolation_order {{2 5}}
    test:
      suffix: dense_lwr
      args: -coarse_ts_type lwr -parareal_balance steps -kernel scalar -svd_type lapack
    test:
      suffix: dense_ranks
      nsize: 2
      args: -svd_type cross
    test:
      suffix: dense_idle_ranks
      nsize: 5
      requires: !mpich

  test:
    suffix: seeded
    args: -solver parareal -profile_center 4 -profile_amplitude 0.19 -grid_length 8 -grid_cells 512 -parareal_slices 8
    args: -parareal_correction {{state increment}}

TEST*/
