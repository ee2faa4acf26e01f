static const char help[] = "Every kernel interpolates polynomials of its order exactly, up to both ends, and copies the coarse points.\n";

#include "trial.h"

typedef struct {
  double polynomial, copy, stencil;
} Errors;

static NcPoint Polynomial(int order, double x)
{
  return (NcPoint){pow(x - 0.3, order) + x, 2 * pow(0.9 - x, order) - 1};
}

/* Interpolation adds, so the fine points start from a value of their own. */
static NcPoint *Interpolate(const NcKernel *kernel, int order, int ratio, ptrdiff_t n, const NcPoint coarse[], double start)
{
  const ptrdiff_t points = (n - 1) * ratio + 1;
  NcPoint        *fine   = Allocate((size_t)points, sizeof(NcPoint));

  for (ptrdiff_t j = 0; j < points; j++) fine[j] = (NcPoint){start, -start};
  kernel->interpolate(order, ratio, n, coarse, fine);
  return fine;
}

static double Distance(NcPoint a, NcPoint b)
{
  return fabs(a.r - b.r) + fabs(a.Phi - b.Phi);
}

static void Measure(const NcKernel *kernel, int order, int ratio, ptrdiff_t n, Errors *worst)
{
  const ptrdiff_t cells  = (n - 1) * ratio;
  NcPoint        *coarse = Allocate((size_t)n, sizeof(NcPoint)), *fine, *reference;
  uint64_t        seed   = 1;

  for (ptrdiff_t i = 0; i < n; i++) coarse[i] = Polynomial(order, (double)i / (double)(n - 1));
  fine = Interpolate(kernel, order, ratio, n, coarse, 3);
  for (ptrdiff_t j = 0; j <= cells; j++) {
    const NcPoint exact = Polynomial(order, (double)j / (double)cells);

    worst->polynomial = CheckWorst(worst->polynomial, Distance(fine[j], (NcPoint){exact.r + 3, exact.Phi - 3}));
  }
  free(fine);

  /* Any stencil would pass on a polynomial. */
  for (ptrdiff_t i = 0; i < n; i++) coarse[i] = (NcPoint){CheckRandom(&seed, -1, 1), CheckRandom(&seed, -1, 1)};
  fine      = Interpolate(kernel, order, ratio, n, coarse, 0);
  reference = Interpolate(NcKernelFind("scalar"), order, ratio, n, coarse, 0);
  for (ptrdiff_t i = 0; i < n; i++) worst->copy = CheckWorst(worst->copy, Distance(fine[i * ratio], coarse[i]));
  for (ptrdiff_t j = 0; j <= cells; j++) worst->stencil = CheckWorst(worst->stencil, Distance(fine[j], reference[j]));
  free(fine);
  free(reference);
  free(coarse);
}

int main(int argc, char **argv)
{
  Errors worst = {0};

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  for (const NcKernel *kernel = NextKernel(NULL); kernel; kernel = NextKernel(kernel))
    for (int order = 1; order <= NC_MAX_INTERPOLATION_ORDER; order++)
      for (int ratio = 1; ratio <= 20; ratio++)
        for (ptrdiff_t n = order + 1; n < order + 12; n++) Measure(kernel, order, ratio, n, &worst);
  PetscCall(CheckNear("polynomials", worst.polynomial, 0, 1e-14));
  PetscCall(CheckTrue("coarse points are copied exactly", worst.copy == 0));
  PetscCall(CheckNear("random data, against the scalar kernel", worst.stencil, 0, 1e-14));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
