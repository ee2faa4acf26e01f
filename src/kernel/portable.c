/* The tuned kernel on two lanes, which every 64-bit processor has. */
#include "kernel/sweep.h"

#define LANES         2
#define ShiftIn(v, x) ((Lanes){(v)[1], x})
#define TARGET
#ifdef FP_FAST_FMA
  #define Fma(a, b, c) ((Lanes){fma((a)[0], (b)[0], (c)[0]), fma((a)[1], (b)[1], (c)[1])})
#else
  #define Fma(a, b, c) ((a) * (b) + (c))
#endif
#define Repeat(point) ((Lanes){(point).r, (point).Phi})
#define AnySign(v)    (((v)[0] | (v)[1]) < 0)
#define Scan(v)       ((Lanes){(v)[0], (v)[0] + (v)[1]})
#define SplatLast(v)  Splat((v)[1])
#include "kernel/accumulate.h"
#include "kernel/interpolate.h"
#include "kernel/passes.h"

const NcKernel NcKernelPortable = {"portable", LANES, SupportedEverywhere, Advance, Interpolate, &Arrays};
