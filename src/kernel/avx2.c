/* The tuned kernel on four lanes. */
#include "kernel/sweep.h"

#if NC_KERNEL_X86
  #include <immintrin.h>

  #define LANES         4
  #define NEXT_LANES    1, 2, 3, 4
  #define TARGET        target("avx2,fma")
  #define Fma           _mm256_fmadd_pd
  #define Repeat(point) _mm256_broadcast_pd((const __m128d *)&(point))
  #include "kernel/interpolate.h"
  #include "kernel/passes.h"

static bool Supported(void)
{
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

const NcKernel NcKernelAVX2 = {"avx2", LANES, Supported, Advance, Interpolate};
#endif
