/*
  The late power law of a series, f = c (t - t0)^p.

  The origin t0 would spoil a plain slope by p t0 / t, so it is fitted too: p is the power for which f^(1/p) is a straight
  line through the samples at t / 4, t / 2 and t. What is left falls at least as 1 / t, and shows in the same fit at t / 2.
*/
#include "evolve/evolveimpl.h"

#define SETTLED 0.1 /* the largest error of an exponent that counts as one */
#define MARGIN  2   /* on the change since t / 2, which an error in ln(t) / t nearly equals */

enum {
  SAMPLES = 4
};

static PetscReal Exponent(const PetscReal t[3], const PetscReal f[3])
{
  const PetscReal rise = PetscLogReal(f[0] / f[1]), fall = PetscLogReal(f[1] / f[2]);
  PetscReal       low = -20, high = -0.2;

  if (!(rise > 0 && fall > 0)) return NAN;
  for (int halving = 0; halving < 60; halving++) {
    const PetscReal p = 0.5 * (low + high);

    if (expm1(-fall / p) / (t[2] - t[1]) > -expm1(rise / p) / (t[1] - t[0])) high = p;
    else low = p;
  }
  return low > -20 && high < -0.2 ? low : NAN;
}

/* From two samples, given the power. */
static PetscReal Coefficient(const PetscReal t[2], const PetscReal f[2], PetscReal p)
{
  const PetscReal slope = (PetscPowReal(PetscAbsReal(f[1]), 1 / p) - PetscPowReal(PetscAbsReal(f[0]), 1 / p)) / (t[1] - t[0]);

  return copysign(PetscPowReal(slope, p), f[1]);
}

/* All NaN unless the last seven eighths of n ascending times follow one power. */
NcTail NcTailFit(PetscInt n, const PetscReal times[], const PetscReal values[])
{
  PetscReal t[SAMPLES], f[SAMPLES];
  NcTail    tail = {NAN, NAN, NAN, NAN};
  PetscInt  k    = n - 1;

  for (int i = SAMPLES - 1; i >= 0; i--) {
    for (; k > 0 && times[k] > ldexp(times[n - 1], i + 1 - SAMPLES); k--)
      if (!(values[k - 1] / values[n - 1] > 0)) return tail;
    t[i] = times[k];
    f[i] = values[k];
  }
  const PetscReal p = Exponent(t + 1, f + 1), error = MARGIN * PetscAbsReal(p - Exponent(t, f)), whole = round(p);

  if (!(error < SETTLED)) return tail;
  tail.exponent       = p;
  tail.exponent_error = error;
  if (PetscAbsReal(p - whole) > PetscMax(error, SETTLED / 10) || whole == 0) return tail;
  tail.coefficient       = Coefficient(t + 2, f + 2, whole);
  tail.coefficient_error = MARGIN * PetscAbsReal(tail.coefficient - Coefficient(t + 1, f + 1, whole));
  return tail;
}
