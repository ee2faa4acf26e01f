/* The sweep of high order, as the adaptive steps use it: every kernel against the scalar one, and against itself on more cells. */
#include <nullcone/model.h>
#include <time.h>

enum {
  CELLS   = 2048,
  POINTS  = 1 << 20, /* swept in one timing */
  REPEATS = 15,
  SIZES   = 2
};

/* Lowers `best` to the processor time a point, in nanoseconds, if it is less. */
static PetscErrorCode Time(const NcModel *model, const NcKernel *kernel, PetscInt n, double *best)
{
  const PetscInt sweeps = POINTS / n;
  NcLine        *line;
  PetscReal     *u, *rates;

  PetscFunctionBeginUser;
  PetscCall(PetscMalloc2(2 * n, &u, 2 * n, &rates));
  for (PetscInt j = 0; j < n; j++) {
    u[2 * j]     = 5 * ((double)j + 0.5) / (double)n;
    u[2 * j + 1] = 0.5 * exp(-PetscSqr(u[2 * j] - 2));
  }
  PetscCall(NcModelCreateLine(model, kernel, n, &line));
  const clock_t start = clock();

  for (PetscInt k = 0; k < sweeps; k++) {
    NcLineLayBetweenRays(line, NC_MAX_SWEEP_ORDER, 0.5, n, u);
    NcLineSweep(line, model->sweep, model, rates);
  }
  *best = fmin(*best, 1e9 * (double)(clock() - start) / CLOCKS_PER_SEC / (double)(sweeps * n));
  PetscCall(NcLineDestroy(&line));
  PetscCall(PetscFree2(u, rates));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  static const PetscInt sizes[SIZES] = {CELLS, 10 * CELLS};
  const NcKernel       *kernels[8];
  double                best[8][SIZES];
  int                   count = 0;
  NcModel               model;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(NcModelSetUp(&(NcModelSettings){.type = NC_MODEL_SCALAR}, &model));
  for (const NcKernel *const *kernel = NcKernels; *kernel && count < 8; kernel++)
    if ((*kernel)->supported()) kernels[count++] = *kernel;
  for (int k = 0; k < count; k++) best[k][0] = best[k][1] = INFINITY;
  for (int repeat = 0; repeat < REPEATS; repeat++)
    for (int k = 0; k < count; k++)
      for (int size = 0; size < SIZES; size++) PetscCall(Time(&model, kernels[k], sizes[size], &best[k][size]));
  printf("\nThe sweep of order %d on %d cells; processor time, best of %d.\n", NC_MAX_SWEEP_ORDER, CELLS, REPEATS);
  printf("%-9s %9s %8s %14s %6s\n", "kernel", "ns/point", "speedup", "10x: ns/point", "ratio");
  for (int k = 0; k < count; k++)
    printf("%-9s %9.2f %7.2fx %14.2f %6.2f\n", kernels[k]->name, best[k][0], best[count - 1][0] / best[k][0], best[k][1],
           best[k][1] / best[k][0]);
  printf("Bytes a point: %.0f, and %.0f at 10x the cells\n",
         (double)NcLineWorkSize(sizes[0], 2, model.nderived + model.nwork) / (double)sizes[0],
         (double)NcLineWorkSize(sizes[1], 2, model.nderived + model.nwork) / (double)sizes[1]);
  PetscCall(PetscFinalize());
  return 0;
}
