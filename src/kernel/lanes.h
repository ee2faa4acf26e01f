/*
  Vectors of any width. The file that includes the tuned kernel defines

    LANES          the width
    TARGET         the function attribute that selects the instruction set
    Fma(a, b, c)   a * b + c, spelt out so that every copy of a loop rounds alike
    ShiftIn(v, x)  v[1], ..., v[LANES - 1], x
    Repeat(point)  r, Phi, r, Phi, ...
    AnySign(v)     whether the sign bit is set in some lane
    Scan(v)        v[0], v[0] + v[1], ...
    SplatLast(v)   v[LANES - 1] in every lane
    Window(a, b, k) optional, with 4 lanes or more: a[k], ..., a[LANES - 1], b[0], ..., b[k - 1]
*/
#pragma once

#include <stdint.h>
#include "kernel/sweep.h"

#define FUNCTION static __attribute__((noinline, TARGET))
#define INLINE   static inline __attribute__((always_inline, TARGET))

typedef double   Lanes __attribute__((vector_size(8 * LANES), aligned(8 * LANES)));
typedef int64_t  Bits __attribute__((vector_size(8 * LANES), aligned(8 * LANES)));
typedef uint64_t Words __attribute__((vector_size(8 * LANES), aligned(8 * LANES)));

INLINE Lanes Splat(double x)
{
  return x - (Lanes){0};
}

INLINE Lanes Select(Bits mask, Lanes yes, Lanes no)
{
  return (Lanes)((mask & (Bits)yes) | (~mask & (Bits)no));
}

/* Left to itself the compiler loads a value again for every use, which slows the arithmetic down. */
INLINE Lanes LoadOnce(const volatile Lanes *x)
{
  return *x;
}

static inline ptrdiff_t Min(ptrdiff_t a, ptrdiff_t b)
{
  return a < b ? a : b;
}
