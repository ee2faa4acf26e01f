/*
  The kernels side by side, on the default case: 16384 cells, in blocks of 64 steps, with all measurements.

  Times are processor time. The kernels take turns, and each block counts with its best time of several evolutions,
  which removes most of what other processes add.
*/
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <nullcone/kernel.h>

enum {
  CELLS       = 16384,
  COARSENING  = 8,
  BLOCK       = 64,
  BAND        = 256, /* steps timed at 10 times the cells */
  REPEATS     = 5,
  MAX_KERNELS = 8
};

typedef struct {
  NcScheme  scheme;
  ptrdiff_t cells, steps;
  bool      measure;
  double    best[CELLS / BLOCK]; /* for each block; 0 until it has run */
} Timing;

typedef struct {
  const NcKernel *kernel;
  Timing          fine, band, coarse, unmeasured;
} Entry;

static double Now(void)
{
  struct timespec t;

  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
  return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

static void Fail(const char reason[])
{
  fprintf(stderr, "kernel benchmark: %s\n", reason);
  exit(EXIT_FAILURE);
}

/* The default Gaussian: A = 0.01, centre 75, width 1, L = 80. */
static void LateBounce(ptrdiff_t cells, NcPoint u[])
{
  for (ptrdiff_t j = 0; j <= cells; j++) {
    const double rho = 80. * (double)j / (double)cells, cube = rho * rho * rho, bell = exp(-(rho - 75) * (rho - 75));

    u[j] = (NcPoint){rho / 2, bell < 1e-60 ? 0 : 0.01 * bell * cube / (1 + cube) * (1 + 3 / (1 + cube) - 2 * rho * (rho - 75))};
  }
}

static void Evolve(const NcKernel *kernel, Timing *t)
{
  NcPoint *u    = malloc((size_t)(t->cells + 1) * sizeof(*u));
  void    *work = malloc(NcKernelWorkSize(t->cells + 1, BLOCK));
  NcCone   cones[BLOCK];

  if (!u || !work) Fail("out of memory");
  LateBounce(t->cells, u);
  for (ptrdiff_t k = 0; k < t->steps; k += BLOCK) {
    const NcBlock block = {t->scheme, u + k, t->cells + 1 - k, t->steps - k < BLOCK ? t->steps - k : BLOCK, t->measure ? cones : NULL,
                           work,      NULL};
    const double  start = Now();

    if (!kernel->advance(&block)) Fail("the evolution broke down");

    const double seconds = Now() - start;
    double      *best    = &t->best[k / BLOCK];

    if (*best == 0 || seconds < *best) *best = seconds;
  }
  free(work);
  free(u);
}

static double Seconds(const Timing *t)
{
  double sum = 0;

  for (ptrdiff_t k = 0; k < t->steps; k += BLOCK) sum += t->best[k / BLOCK];
  return sum;
}

static double FlopRate(const Timing *t)
{
  return NcKernelFlops(t->scheme, t->cells + 1, t->steps) / Seconds(t);
}

static double NanosecondsPerPoint(const Timing *t)
{
  return 1e9 * Seconds(t) / ((double)t->steps * ((double)t->cells + 1 - 0.5 * (double)(t->steps - 1)));
}

/* Defines the flop rate of one burst of independent multiply-adds in registers. */
#define DEFINE_PEAK(name, lanes, attribute) \
  static __attribute__((attribute)) double name(void) \
  { \
    typedef double  Vector __attribute__((vector_size(8 * (lanes)))); \
    volatile Vector opaque = {0.5}; \
    const Vector    factor = opaque; \
    const int       rounds = 200000; \
    Vector          x[12]; \
    for (int i = 0; i < 12; i++) x[i] = opaque; \
    const double start = Now(); \
    for (int round = 0; round < rounds; round++) { \
      _Pragma("GCC unroll 12") for (int i = 0; i < 12; i++) x[i] = x[i] * factor + factor; \
    } \
    for (int i = 0; i < 12; i++) opaque = x[i]; \
    return 2. * (lanes)*12 * rounds / (Now() - start); \
  }

DEFINE_PEAK(PeakPortable, 2, noinline)
#ifdef __x86_64__
DEFINE_PEAK(PeakAVX2, 4, target("avx2,fma"))
DEFINE_PEAK(PeakAVX512, 8, target("avx512f"))
#endif

static double Peak(void)
{
#ifdef __x86_64__
  if (NcKernelFind("avx512")->supported()) return PeakAVX512();
  if (NcKernelFind("avx2")->supported()) return PeakAVX2();
#endif
  return PeakPortable();
}

static void PrintProcessor(void)
{
  FILE       *file = fopen("/proc/cpuinfo", "r");
  const char *name = NULL;
  char        line[256];

  while (file && !name && fgets(line, sizeof(line), file))
    if (!strncmp(line, "model name", 10)) name = strchr(line, ':');
  printf("Processor%s", name ? name : ": unknown\n");
  if (file) fclose(file);
}

static void Print(const Entry entries[], int count, double peak)
{
  const Entry *scalar = &entries[count - 1];

  PrintProcessor();
  printf("Peak of one core, from multiply-adds at the widest vectors: %.1f Gflop/s\n", 1e-9 * peak);
  printf("Processor time; each block of %d steps at its best of %d evolutions.\n", BLOCK, REPEATS);
  printf("\nFine: %d cells, the whole triangle. At 10x the cells: the band of the first %d steps, whose cones are the longest.\n", CELLS,
         BAND);
  printf("%-9s %8s %8s %9s %8s %8s %14s %6s\n", "kernel", "seconds", "speedup", "ns/point", "Gflop/s", "of peak", "10x: ns/point", "ratio");
  for (const Entry *e = entries; e <= scalar; e++)
    printf("%-9s %8.3f %7.2fx %9.3f %8.1f %7.0f%% %14.3f %6.2f\n", e->kernel->name, Seconds(&e->fine),
           Seconds(&scalar->fine) / Seconds(&e->fine), NanosecondsPerPoint(&e->fine), 1e-9 * FlopRate(&e->fine),
           100 * FlopRate(&e->fine) / peak, NanosecondsPerPoint(&e->band), NanosecondsPerPoint(&e->band) / NanosecondsPerPoint(&e->fine));
  printf("\nCoarse: Euler on %d cells, the whole triangle; also without measurements, as under Parareal.\n", CELLS / COARSENING);
  printf("%-9s %8s %12s %13s %12s\n", "kernel", "ms", "fine/coarse", "without: ms", "fine/coarse");
  for (const Entry *e = entries; e <= scalar; e++)
    printf("%-9s %8.2f %12.0f %13.2f %12.0f\n", e->kernel->name, 1e3 * Seconds(&e->coarse), Seconds(&e->fine) / Seconds(&e->coarse),
           1e3 * Seconds(&e->unmeasured), Seconds(&e->fine) / Seconds(&e->unmeasured));
}

int main(void)
{
  const ptrdiff_t steps = CELLS - CELLS / 128; /* the buffer is L / 128 */
  static Entry    entries[MAX_KERNELS];
  int             count = 0;
  double          peak  = 0;

  for (const NcKernel *const *kernel = NcKernels; *kernel && count < MAX_KERNELS; kernel++)
    if ((*kernel)->supported())
      entries[count++] = (Entry){*kernel,
                                 {NC_SCHEME_LWR, CELLS, steps, true, {0}},
                                 {NC_SCHEME_LWR, 10 * CELLS, BAND, true, {0}},
                                 {NC_SCHEME_EULER, CELLS / COARSENING, steps / COARSENING, true, {0}},
                                 {NC_SCHEME_EULER, CELLS / COARSENING, steps / COARSENING, false, {0}}};
  for (int repeat = 0; repeat < REPEATS; repeat++)
    for (Entry *e = entries; e < entries + count; e++) {
      Evolve(e->kernel, &e->fine);
      Evolve(e->kernel, &e->band);
      Evolve(e->kernel, &e->coarse);
      Evolve(e->kernel, &e->unmeasured);
      peak = fmax(peak, Peak());
    }
  Print(entries, count, peak);
  return 0;
}
