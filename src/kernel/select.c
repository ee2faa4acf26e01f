/* The table of kernels, and what a block needs and costs. */
#include <string.h>
#include "kernel/sweep.h"

const NcKernel *const NcKernels[] = {
#if NC_KERNEL_X86
  &NcKernelAVX512, &NcKernelAVX2,
#endif
  &NcKernelPortable, &NcKernelScalar, NULL};

/*@
  NcKernelFind - The kernel of a name, or NULL if there is none.

  name - one of those in NcKernels, or "auto" for the fastest that this processor supports
@*/
const NcKernel *NcKernelFind(const char name[])
{
  const bool any = !strcmp(name, "auto");

  for (const NcKernel *const *kernel = NcKernels; *kernel; kernel++)
    if (any ? (*kernel)->supported() : !strcmp(name, (*kernel)->name)) return *kernel;
  return NULL;
}

/*@
  NcKernelWorkSize - The bytes of work space that any kernel needs for a block.

  n, steps - the most points and the most steps of the block
@*/
size_t NcKernelWorkSize(ptrdiff_t n, ptrdiff_t steps)
{
  const size_t spare  = 8; /* steps, to fill the widest vector */
  const size_t tuned  = ((size_t)(steps < NC_STEPS_IN_FLIGHT ? steps : NC_STEPS_IN_FLIGHT) + spare) * NC_WORK_PER_STEP;
  const size_t scalar = 2 * (size_t)n * sizeof(NcPoint);

  return tuned > scalar ? tuned : scalar;
}

/*@
  NcKernelFlops - The floating-point operations that a tuned kernel spends on a block. The scalar one spends a tenth more.
@*/
double NcKernelFlops(NcScheme scheme, ptrdiff_t n, ptrdiff_t steps)
{
  const double invert = 2, sweep = 23, add = 4, stagger = 2; /* a point, in tick.h */
  const double points = (double)steps * ((double)n - 0.5 * (double)(steps - 1));

  return points * (scheme == NC_SCHEME_LWR ? 2 * (invert + sweep) + 3 * add + stagger : invert + sweep + add);
}
