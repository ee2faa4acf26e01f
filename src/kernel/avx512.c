/* The tuned kernel on eight lanes. */
#include "kernel/sweep.h"

#if NC_KERNEL_X86
  #include <immintrin.h>

  #define LANES         8
  #define NEXT_LANES    1, 2, 3, 4, 5, 6, 7, 8
  #define TARGET        target("avx512f,avx512dq")
  #define Fma           _mm512_fmadd_pd
  #define Repeat(point) _mm512_broadcast_f64x2(_mm_loadu_pd(&(point).r))
  #include "kernel/interpolate.h"
  #include "kernel/passes.h"

static bool Supported(void)
{
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
}

const NcKernel NcKernelAVX512 = {"avx512", LANES, Supported, Advance, Interpolate};
#endif
