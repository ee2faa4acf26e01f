/*
  The reference kernel: one step at a time, one loop a formula. With f the rates from a sweep,

  Lax-Wendroff-Richtmyer:  u(j+1/2) = (u(j) + u(j+1)) / 2 + (f(j) + f(j+1)) / 4    on the cone half a step later,
                           u(j)    += (f(j-1/2) + f(j+1/2)) / 2                    from a sweep of that cone;
  Euler:                   u(j)    += f(j).
*/
#include "kernel/sweep.h"

static void StepLWR(ptrdiff_t n, NcPoint u[], NcPoint half[], NcPoint f[], NcCone *cone)
{
  NcSweepRates(n, u, f, cone);
  for (ptrdiff_t j = 0; j < n - 1; j++) {
    half[j].r   = 0.5 * (u[j].r + u[j + 1].r) + 0.25 * (f[j].r + f[j + 1].r);
    half[j].Phi = 0.5 * (u[j].Phi + u[j + 1].Phi) + 0.25 * (f[j].Phi + f[j + 1].Phi);
  }
  NcSweepStaggered(n - 1, half, f);
  cone->lapse = CentralLapse(half);                                                      /* the midpoint rule */
  f[n - 1]    = (NcPoint){2 * f[n - 2].r - f[n - 3].r, 2 * f[n - 2].Phi - f[n - 3].Phi}; /* past the outer edge */
  for (ptrdiff_t j = 1; j < n; j++) {
    u[j].r += 0.5 * (f[j - 1].r + f[j].r);
    u[j].Phi += 0.5 * (f[j - 1].Phi + f[j].Phi);
  }
}

static void StepEuler(ptrdiff_t n, NcPoint u[], NcPoint f[], NcCone *cone)
{
  NcSweepRates(n, u, f, cone);
  for (ptrdiff_t j = 1; j < n; j++) {
    u[j].r += f[j].r;
    u[j].Phi += f[j].Phi;
  }
}

static bool Advance(const NcBlock *block)
{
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

const NcKernel NcKernelScalar = {"scalar", 1, SupportedEverywhere, Advance, NcInterpolateScalar};
