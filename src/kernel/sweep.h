/* What all kernels share: the ends of a sweep, and how its measurements become an NcCone. */
#pragma once

#include <math.h>
#include <nullcone/kernel.h>

#ifdef __x86_64__
  #include <xmmintrin.h>
  #define NC_KERNEL_X86 1
#else
  #define NC_KERNEL_X86 0
#endif

/* The tuned kernel has at most so many steps under way at once, and needs so many bytes for each. */
#define NC_STEPS_IN_FLIGHT 512
#define NC_WORK_PER_STEP   4096

extern const NcKernel NcKernelAVX512, NcKernelAVX2, NcKernelPortable, NcKernelScalar;

void NcSweepStaggered(ptrdiff_t n, const NcPoint u[], NcPoint rates[]);

static inline bool SupportedEverywhere(void)
{
  return true;
}

/* The steps carry the tail of a pulse inward until it underflows, and subnormal results are slow on x86. Returns the mode to restore. */
static inline unsigned FlushSubnormals(void)
{
#if NC_KERNEL_X86
  const unsigned mode = _MM_GET_FLUSH_ZERO_MODE();

  _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
  return mode;
#else
  return 0;
#endif
}

static inline void RestoreSubnormals(unsigned mode)
{
#if NC_KERNEL_X86
  _MM_SET_FLUSH_ZERO_MODE(mode);
#endif
}

/* The first of the order + 1 points, out of n, that interpolate in cell i: centred on it, and shifted inward at the two ends. */
static inline ptrdiff_t StencilStart(int order, ptrdiff_t n, ptrdiff_t i)
{
  const ptrdiff_t first = i - order / 2, last = n - 1 - order;

  return first < 0 ? 0 : first > last ? last : first;
}

/* H = h = 2 dr/drho keeps the centre on the ray rho = tau. */
static inline double CentralH(double r1, double r2)
{
  return 4 * r1 - r2;
}

/*
  The same without the centre. On whole cones the Lax-Wendroff-Richtmyer step offsets r by O(Delta^2), which cancels on the staggered
  cones. CentralH() divides that offset by Delta, so it serves the steps but not as a measurement.
*/
static inline double MeasuredH(double r1, double r2, double r3)
{
  return 8 * r2 - 5 * r1 - 3 * r3;
}

static inline double CentralSlope(double u0, double u1, double u2, double central_H)
{
  return 0.5 * (4 * u1 - 3 * u0 - u2) / central_H;
}

/* exp(x), well beyond the order of the trapezoid rule. */
static inline double GrowthFactor(double x)
{
  return 1 + x * (1 + x * (1. / 2 + x * (1. / 6)));
}

static inline bool IsFused(NcScheme scheme)
{
  return scheme == NC_SCHEME_LWR || scheme == NC_SCHEME_EULER;
}

static inline void RecordCentre(const NcPoint u[], NcCone *cone)
{
  *cone = (NcCone){.elapsed = CentralH(u[1].r, u[2].r),
                   .field   = u[0].Phi,
                   .slope   = CentralSlope(u[0].Phi, u[1].Phi, u[2].Phi, MeasuredH(u[1].r, u[2].r, u[3].r))};
}

/* The vertex of the parabola through a maximum and its two neighbours. */
static inline NcPeak PeakVertex(NcPeak inner, NcPeak peak, NcPeak outer)
{
  const double slope = 0.5 * (outer.compactness - inner.compactness), bend = outer.compactness - 2 * peak.compactness + inner.compactness;
  const double x = bend < 0 ? -slope / bend : 0;

  return (NcPeak){peak.compactness + 0.5 * slope * x, peak.ray + x,
                  peak.radius + 0.5 * x * (outer.radius - inner.radius + x * (outer.radius - 2 * peak.radius + inner.radius))};
}
