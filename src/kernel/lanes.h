/*
  Vectors of any width. The file that includes the tuned kernel defines

    LANES, NEXT_LANES  the width, and the list 1, ..., LANES
    TARGET             the function attribute that selects the instruction set
    Fma(a, b, c)       a * b + c, spelt out so that every copy of a loop rounds alike
    Repeat(point)      r, Phi, r, Phi, ...
*/
#pragma once

#include <stdint.h>
#include <string.h>
#include "kernel/sweep.h"

#define FUNCTION static __attribute__((noinline, TARGET))
#define INLINE   static inline __attribute__((always_inline, TARGET))

typedef double  Lanes __attribute__((vector_size(8 * LANES), aligned(8 * LANES)));
typedef int64_t Bits __attribute__((vector_size(8 * LANES), aligned(8 * LANES)));

typedef struct {
  Lanes r, Phi;
} Points;

INLINE Lanes Splat(double x)
{
  return x - (Lanes){0};
}

INLINE Lanes Select(Bits mask, Lanes yes, Lanes no)
{
  return (Lanes)((mask & (Bits)yes) | (~mask & (Bits)no));
}

/* Moves every value down one lane, and puts x in the top one. */
INLINE Lanes ShiftIn(Lanes v, double x)
{
#ifdef __clang__
  return __builtin_shufflevector(v, Splat(x), NEXT_LANES);
#else
  return __builtin_shuffle(v, Splat(x), (Bits){NEXT_LANES});
#endif
}

INLINE bool AnyNegative(Bits v)
{
  int64_t all = 0;

  for (int l = 0; l < LANES; l++) all |= v[l];
  return all < 0;
}

static inline ptrdiff_t Min(ptrdiff_t a, ptrdiff_t b)
{
  return a < b ? a : b;
}
