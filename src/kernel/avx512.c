/* The tuned kernel on eight lanes. */
#include "kernel/sweep.h"

#if NC_KERNEL_X86
  #include <immintrin.h>

  #define LANES            8
  #define ShiftIn(v, x)    ((Lanes)_mm512_alignr_epi64((__m512i)Splat(x), (__m512i)(v), 1))
  #define TARGET           target("avx512f,avx512dq")
  #define Fma              _mm512_fmadd_pd
  #define Repeat(point)    _mm512_broadcast_f64x2(_mm_loadu_pd(&(point).r))
  #define AnySign(v)       (_mm512_movepi64_mask((__m512i)(v)) != 0)
  #define AddShifted(v, k) ((v) + (Lanes)_mm512_alignr_epi64((__m512i)(v), _mm512_setzero_si512(), 8 - (k)))
  #define Window(a, b, k)  ((Lanes)_mm512_alignr_epi64((__m512i)(b), (__m512i)(a), k))
  #define Scan(v)          AddShifted(AddShifted(AddShifted(v, 1), 2), 4)
  #define SplatLast(v)     _mm512_permutexvar_pd(_mm512_set1_epi64(7), v)
  #include "kernel/accumulate.h"
  #include "kernel/interpolate.h"
  #include "kernel/passes.h"

/* Four lanes tick faster than eight, and give the same bits. Parareal's coarse steps on many slices come here. */
static bool AdvanceNarrowIfShort(const NcBlock *block)
{
  return block->steps <= NcKernelAVX2.depth && !block->cones ? NcKernelAVX2.advance(block) : Advance(block);
}

static bool Supported(void)
{
  return NcKernelAVX2.supported() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
}

const NcKernel NcKernelAVX512 = {"avx512", LANES, Supported, AdvanceNarrowIfShort, Interpolate, &Arrays};
#endif
