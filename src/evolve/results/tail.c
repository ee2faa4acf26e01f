/*
  The late power law of a series, f = c (t - t0)^p.

  The origin t0 would spoil a plain slope by p t0 / t, so it is fitted too: p is the power for which f^(1/p) is a straight
  line through the samples at t / q^2, t / q and t. What is left falls at least as 1 / t, and shows in the same fit at t / q.
  A tail may sink into round-off before the run ends, so t is the time, of the last over any power of q, with the least error.
*/
#include "evolve/evolveimpl.h"

#define SETTLED 0.1 /* the largest error of an exponent that counts as one */

enum {
  SAMPLES = 5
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

/* Of the last of three fits. The last change may be small by chance, and the one before it is about q^2 times as large. */
static PetscReal Error(const PetscReal fits[3], PetscReal q)
{
  const PetscReal before = PetscAbsReal(fits[1] - fits[0]), last = PetscAbsReal(fits[2] - fits[1]);

  return NC_TAIL_MARGIN / (q - 1) * (isnan(last) || last > before / (q * q) ? last : before / (q * q));
}

/* From two samples, given the power. */
static PetscReal Coefficient(const PetscReal t[2], const PetscReal f[2], PetscReal p)
{
  const PetscReal slope = (PetscPowReal(PetscAbsReal(f[1]), 1 / p) - PetscPowReal(PetscAbsReal(f[0]), 1 / p)) / (t[1] - t[0]);

  return copysign(PetscPowReal(slope, p), f[1]);
}

/* All NaN unless the values follow one power from the last of n ascending times over q^4 on. */
static NcTail FitUpTo(PetscInt n, const PetscReal times[], const PetscReal values[], PetscReal q)
{
  PetscReal t[SAMPLES], f[SAMPLES], p[SAMPLES - 2];
  NcTail    tail = {NAN, NAN, NAN, NAN};
  PetscInt  k    = n - 1;

  for (int i = SAMPLES - 1; i >= 0; i--) {
    for (; k > 0 && times[k] > times[n - 1] / PetscPowRealInt(q, SAMPLES - 1 - i); k--)
      if (!(values[k - 1] / values[n - 1] > 0)) return tail;
    t[i] = times[k];
    f[i] = values[k];
  }
  for (int i = 0; i < SAMPLES - 2; i++) p[i] = Exponent(t + i, f + i);
  const PetscReal error = Error(p, q), whole = round(p[2]);

  if (!(error < SETTLED)) return tail;
  tail.exponent       = p[2];
  tail.exponent_error = error;
  if (PetscAbsReal(p[2] - whole) > PetscMax(error, SETTLED / 10) || whole == 0) return tail;
  const PetscReal c[] = {Coefficient(t + 1, f + 1, whole), Coefficient(t + 2, f + 2, whole), Coefficient(t + 3, f + 3, whole)};

  tail.coefficient       = c[2];
  tail.coefficient_error = Error(c, q);
  return tail;
}

/* From n values at ascending times. What they do not show is NaN. */
NcTail NcTailFit(PetscInt n, const PetscReal times[], const PetscReal values[], PetscReal q)
{
  NcTail best = {NAN, NAN, NAN, NAN};

  while (n > SAMPLES) {
    const NcTail    tail = FitUpTo(n, times, values, q);
    const PetscReal next = times[n - 1] / q;

    if (!isnan(tail.exponent) && !(tail.exponent_error >= best.exponent_error)) best = tail;
    do n--;
    while (n > 1 && times[n - 1] > next);
  }
  return best;
}
