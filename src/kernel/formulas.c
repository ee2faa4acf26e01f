/* What the paper's steps do between two sweeps, for any number of fields. u holds n points, and f their rates. */
#include "kernel/sweep.h"

/*@
  NcStaggerCone - The first half of a Lax-Wendroff-Richtmyer step.

  n, nfields - the points of the cone, and the values of each
  half       - out: the n - 1 points between those of the cone, half a step later
@*/
void NcStaggerCone(ptrdiff_t n, int nfields, const double u[], const double f[], double half[])
{
  const unsigned mode = FlushSubnormals();

  for (ptrdiff_t i = 0; i < (n - 1) * nfields; i++) half[i] = 0.5 * (u[i] + u[i + nfields]) + 0.25 * (f[i] + f[i + nfields]);
  RestoreSubnormals(mode);
}

/*@
  NcAddStaggeredRates - The second half. Past the outer edge the rates are extrapolated.

  f - the n - 1 rates of the staggered cone
  u - the cone; its points from 1 on become the next one
@*/
void NcAddStaggeredRates(ptrdiff_t n, int nfields, const double f[], double u[])
{
  const unsigned  mode = FlushSubnormals();
  const ptrdiff_t edge = (n - 1) * nfields;

  for (ptrdiff_t i = nfields; i < edge; i++) u[i] += 0.5 * (f[i - nfields] + f[i]);
  for (ptrdiff_t i = edge; i < edge + nfields; i++) u[i] += 0.5 * (f[i - nfields] + (2 * f[i - nfields] - f[i - 2 * nfields]));
  RestoreSubnormals(mode);
}

/*@
  NcAddRates - An Euler step.

  u - the cone; its points from 1 on become the next one
@*/
void NcAddRates(ptrdiff_t n, int nfields, const double f[], double u[])
{
  const unsigned mode = FlushSubnormals();

  for (ptrdiff_t i = nfields; i < n * nfields; i++) u[i] += f[i];
  RestoreSubnormals(mode);
}
