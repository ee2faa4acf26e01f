/* The reference kernel: one step at a time, and one loop for each formula of collapse/schemes/lwr.c and euler.c. */
#include "kernel/sweep.h"

#define LANES    1
#define FUNCTION static __attribute__((noinline)) NC_UNVECTORISED
#define INLINE   static inline __attribute__((always_inline))
#include "kernel/arrays.h"

INLINE void Accumulate(int order, NcLineSum kind, const NcLine *line, const double g[], double first, double base, double out[])
{
  const double *weights = CELL_WEIGHTS[order / 2 - 1], *w = line->scratch;
  double        sum = 0;

  for (ptrdiff_t j = 0; j < line->n; j++) {
    double cell = 0;

    for (int k = 0; k < order / 2; k++) cell += weights[k] * (w[j + k] + w[j - 1 - k]);
    sum += j > 1 ? cell : j == 1 ? first : 0;
    out[j] = kind == NC_LINE_MEAN ? base + sum * line->inverse_r[j] : kind == NC_LINE_GROWTH ? base * exp(sum) : sum;
  }
}

static void StepLWR(ptrdiff_t n, NcPoint u[], NcPoint half[], NcPoint f[], NcCone *cone)
{
  NcSweepRates(n, u, f, cone);
  NcStaggerCone(n, 2, (double *)u, (double *)f, (double *)half);
  NcSweepStaggered(n - 1, half, f);
  cone->elapsed = CentralH(half[1].r, half[2].r); /* the midpoint rule */
  NcAddStaggeredRates(n, 2, (double *)f, (double *)u);
}

static void StepEuler(ptrdiff_t n, NcPoint u[], NcPoint f[], NcCone *cone)
{
  NcSweepRates(n, u, f, cone);
  NcAddRates(n, 2, (double *)f, (double *)u);
}

static bool Advance(const NcBlock *block)
{
  if (!IsFused(block->scheme)) return false;
  const NcStream *stream = block->stream;
  NcPoint        *f = block->work, *half = f + block->n;
  const unsigned  mode  = FlushSubnormals();
  bool            sound = true;

  for (ptrdiff_t have = 0; stream && have < block->n;) have = stream->fetch(stream->ctx, have);
  for (ptrdiff_t k = 0; k < block->steps; k++) {
    NcCone unwanted, *cone = block->cones ? &block->cones[k] : &unwanted;

    if (block->scheme == NC_SCHEME_LWR) StepLWR(block->n - k, block->u + k, half, f, cone);
    else StepEuler(block->n - k, block->u + k, f, cone);
    block->u[k + 1].r = 0;
    sound &= cone->sound;
  }
  if (stream) stream->release(stream->ctx, block->n);
  RestoreSubnormals(mode);
  return sound;
}

static void Interpolate(int order, int ratio, ptrdiff_t n, const NcPoint coarse[], NcPoint fine[])
{
  NcInterpolateFields(order, ratio, n, 2, (const double *)coarse, (double *)fine);
}

const NcKernel NcKernelScalar = {"scalar", 1, SupportedEverywhere, Advance, Interpolate, &Arrays};
