/* The tuned kernel on four lanes. */
#include "kernel/sweep.h"

#if NC_KERNEL_X86
  #include <immintrin.h>

  #define LANES              4
  #define ShiftIn(v, x)      (_mm256_blend_pd(_mm256_permute4x64_pd(v, 0x39), Splat(x), 8))
  #define TARGET             target("avx2,fma")
  #define Fma                _mm256_fmadd_pd
  #define Repeat(point)      _mm256_broadcast_pd((const __m128d *)&(point))
  #define AnySign(v)         (_mm256_movemask_pd((__m256d)(v)) != 0)
  #define AddShiftedByOne(v) ((v) + _mm256_blend_pd(_mm256_permute4x64_pd(v, 0x90), _mm256_setzero_pd(), 1))
  #define AddShiftedByTwo(v) ((v) + _mm256_permute2f128_pd(v, v, 0x08))
  #define Scan(v)            AddShiftedByTwo(AddShiftedByOne(v))
  #define SplatLast(v)       _mm256_permute4x64_pd(v, 0xff)
  #include "kernel/accumulate.h"
  #include "kernel/interpolate.h"
  #include "kernel/passes.h"

static bool Supported(void)
{
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

const NcKernel NcKernelAVX2 = {"avx2", LANES, Supported, Advance, Interpolate, &Arrays};
#endif
