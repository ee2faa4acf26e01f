/*
  Fits of a power law, as a line through logarithms. Neither has a starting value.

  With a wiggle of unknown shape, y(x) = slope x + w(x) and w(x + P) = w(x), the rise y(x + P) - y(x) is the same everywhere, slope P.
  So the period is the shift that makes the rise constant. No harmonics are involved, which matters: the wiggle of the mass has a jump,
  where the horizon moves from one echo to the next, and that of the curvature has a kink. Medians keep both out of the result.
*/
#include "study/studyimpl.h"

#define STENCIL   4    /* points that interpolate between samples */
#define KEPT      0.7  /* share of the rises that count near the period; the others may straddle a jump or a kink */
#define DIP       0.25 /* a shift is a period if the rises scatter this much less than at some smaller shift */
#define SCAN_STEP 0.25 /* in sample spacings */

typedef struct {
  PetscInt         n;
  const PetscReal *x, *y;
} Samples;

/* The first (part 0) or the last (part 1) two thirds. A result is as uncertain as it changes between them. */
static Samples Part(Samples s, PetscInt part)
{
  const PetscInt skipped = s.n / 3;

  return (Samples){s.n - skipped, s.x + part * skipped, s.y + part * skipped};
}

static PetscErrorCode Intercept(Samples s, NcFit *fit)
{
  PetscFunctionBegin;
  fit->intercept = 0;
  for (PetscInt i = 0; i < s.n; i++) fit->intercept += (s.y[i] - fit->slope.value * s.x[i]) / (PetscReal)s.n;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The standard error of the slope, widened for residuals that follow their neighbours. */
static PetscReal SlopeError(Samples s, const NcFit *fit)
{
  PetscReal mean = 0, spread = 0, squares = 0, products = 0, last = 0;

  for (PetscInt i = 0; i < s.n; i++) mean += s.x[i] / (PetscReal)s.n;
  for (PetscInt i = 0; i < s.n; i++) {
    const PetscReal residual = s.y[i] - fit->intercept - fit->slope.value * s.x[i];

    spread += PetscSqr(s.x[i] - mean);
    squares += residual * residual;
    products += residual * last;
    last = residual;
  }
  const PetscReal correlation = products > 0 ? products / squares : 0;

  return PetscSqrtReal(squares / (PetscReal)(s.n - 2) / spread * (1 + correlation) / (1 - correlation));
}

/*@
  NcFitLine - Fits a straight line by least squares.

  n, x, y - at least NC_MIN_FIT_SAMPLES samples, with ascending x
  fit     - out; its period is 0
@*/
PetscErrorCode NcFitLine(PetscInt n, const PetscReal x[], const PetscReal y[], NcFit *fit)
{
  const Samples all   = {n, x, y};
  PetscReal     drift = 0;

  PetscFunctionBegin;
  PetscCheck(n >= NC_MIN_FIT_SAMPLES, PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ, "Too few samples for a fit");
  *fit = (NcFit){0};
  PetscCall(PetscLinearRegression(n, x, y, &fit->slope.value, &fit->intercept));
  for (PetscInt part = 0; part < 2; part++) {
    const Samples s = Part(all, part);
    PetscReal     slope, intercept;

    PetscCall(PetscLinearRegression(s.n, s.x, s.y, &slope, &intercept));
    drift = PetscMax(drift, PetscAbsReal(slope - fit->slope.value));
  }
  fit->slope.error = PetscHypotReal(drift, SlopeError(all, fit));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal Interpolate(Samples s, PetscReal x)
{
  PetscInt  first = 0;
  PetscReal y     = 0, weights[STENCIL];

  while (first + STENCIL < s.n && s.x[first + STENCIL / 2] < x) first++;
  NcLagrangeWeightsAt(STENCIL, s.x + first, x, weights);
  for (PetscInt i = 0; i < STENCIL; i++) y += weights[i] * s.y[first + i];
  return y;
}

/* The median rise over a shift, and the mean distance from it of the nearest `share` of the rises. */
static PetscErrorCode Rise(Samples s, PetscReal shift, PetscReal share, PetscReal *median, PetscReal *scatter)
{
  PetscReal *rises;
  PetscInt   n = 0, kept;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(s.n, &rises));
  for (; n == 0 || s.x[n] + shift <= s.x[s.n - 1]; n++) rises[n] = Interpolate(s, s.x[n] + shift) - s.y[n];
  PetscCall(PetscSortReal(n, rises));
  *median = 0.5 * (rises[(n - 1) / 2] + rises[n / 2]);
  for (PetscInt i = 0; i < n; i++) rises[i] = PetscAbsReal(rises[i] - *median);
  PetscCall(PetscSortReal(n, rises));
  kept     = (PetscInt)PetscCeilReal(share * (PetscReal)n);
  *scatter = 0;
  for (PetscInt i = 0; i < kept; i++) *scatter += rises[i] / (PetscReal)kept;
  PetscCall(PetscFree(rises));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The first shift, up to half the range, at which the scatter dips; 0 if there is none. */
static PetscErrorCode ScanForPeriod(Samples s, PetscReal spacing, PetscReal *period)
{
  PetscReal highest = 0, lowest = PETSC_MAX_REAL;

  PetscFunctionBegin;
  *period = 0;
  for (PetscInt k = 1; (PetscReal)k * SCAN_STEP <= 0.5 * (PetscReal)(s.n - 1); k++) {
    const PetscReal shift  = (PetscReal)k * SCAN_STEP * spacing;
    PetscReal       median = 0, scatter = 0;

    PetscCall(Rise(s, shift, 1, &median, &scatter));
    highest = PetscMax(highest, scatter);
    if (highest > PETSC_SQRT_MACHINE_EPSILON && scatter < DIP * highest && shift > STENCIL * spacing) {
      if (scatter < lowest) *period = shift;
      lowest = PetscMin(lowest, scatter);
    } else if (*period > 0) break;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The best period within `reach` of a guess, by ever finer scans: the scatter is not smooth in the shift. */
static PetscErrorCode RefinePeriod(Samples s, PetscReal guess, PetscReal reach, NcFit *fit)
{
  const PetscInt levels = 6, points = 8;
  PetscReal      lowest = PETSC_MAX_REAL;

  PetscFunctionBegin;
  for (PetscInt level = 0; level < levels; level++) {
    reach /= (PetscReal)points;
    for (PetscInt k = -points; k <= points; k++) {
      const PetscReal shift  = guess + (PetscReal)k * reach;
      PetscReal       median = 0, scatter = 0;

      PetscCall(Rise(s, shift, KEPT, &median, &scatter));
      if (scatter >= lowest) continue;
      lowest = scatter;
      *fit   = (NcFit){.slope = {median / shift, scatter / shift}, .period = {shift, 0}};
    }
    guess = fit->period.value;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FitShift(Samples all, PetscReal guess, PetscReal spacing, NcFit *fit)
{
  PetscReal drift = 0;

  PetscFunctionBegin;
  PetscCall(RefinePeriod(all, guess, spacing, fit));
  for (PetscInt part = 0; part < 2; part++) {
    NcFit other = {0};

    PetscCall(RefinePeriod(Part(all, part), guess, spacing, &other));
    drift             = PetscMax(drift, PetscAbsReal(other.slope.value - fit->slope.value));
    fit->period.error = PetscMax(fit->period.error, PetscAbsReal(other.period.value - fit->period.value));
  }
  fit->slope.error = PetscHypotReal(fit->slope.error, drift);
  PetscCall(Intercept(all, fit));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcFitWiggle - Fits a line plus a periodic function of any shape.

  n, x, y - at least NC_MIN_FIT_SAMPLES samples, with ascending, evenly spread x, which cover two periods
  fit     - out; if the samples show no period, that is 0 and the rest is the result of NcFitLine()
@*/
PetscErrorCode NcFitWiggle(PetscInt n, const PetscReal x[], const PetscReal y[], NcFit *fit)
{
  const Samples all = {n, x, y};
  PetscReal     spacing, guess;

  PetscFunctionBegin;
  PetscCall(NcFitLine(n, x, y, fit));
  spacing = (x[n - 1] - x[0]) / (PetscReal)(n - 1);
  PetscCall(ScanForPeriod(all, spacing, &guess));
  if (guess > 0) PetscCall(FitShift(all, guess, spacing, fit));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  Fits again where every second wiggle differs, and the period is roughly known. The shift is the longest even number of
  periods within half the range; if there is none, the fit stays as it is.
*/
PetscErrorCode NcFitWigglePairs(PetscInt n, const PetscReal x[], const PetscReal y[], PetscReal period, NcFit *fit)
{
  const PetscReal range = x[n - 1] - x[0], periods = 2 * PetscFloorReal(range / (4 * period));

  PetscFunctionBegin;
  if (periods == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(FitShift((Samples){n, x, y}, periods * period, range / (PetscReal)(n - 1), fit));
  fit->period = (NcEstimate){fit->period.value / periods, fit->period.error / periods};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The slope from the rise over a known period. */
static PetscErrorCode SlopeOver(Samples s, PetscReal period, NcEstimate *slope)
{
  PetscFunctionBegin;
  PetscCall(Rise(s, period, KEPT, &slope->value, &slope->error));
  *slope = (NcEstimate){slope->value / period, slope->error / period};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The slope of ln|y(x) + y(x + period)|. It is NaN if the samples span too little for an error, or a sum is not above `least`. */
PetscErrorCode NcFitPairedSums(PetscInt n, const PetscReal x[], const PetscReal y[], PetscReal period, PetscReal least, NcEstimate *slope)
{
  PetscReal logs[NC_MAX_SAMPLES], drift = 0;
  Samples   sums = {0, x, logs};

  PetscFunctionBegin;
  *slope = (NcEstimate){NAN, NAN};
  for (; sums.n < n && x[sums.n] + period <= x[n - 1]; sums.n++) {
    logs[sums.n] = log(fabs(y[sums.n] + Interpolate((Samples){n, x, y}, x[sums.n] + period)));
    if (!(logs[sums.n] > log(least))) PetscFunctionReturn(PETSC_SUCCESS);
  }
  if (sums.n < NC_MIN_FIT_SAMPLES || x[sums.n - 1] - x[0] < 2 * period) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(SlopeOver(sums, period, slope));
  for (PetscInt part = 0; part < 2; part++) {
    NcEstimate other = {0};

    PetscCall(SlopeOver(Part(sums, part), period, &other));
    drift = PetscMax(drift, PetscAbsReal(other.value - slope->value));
  }
  slope->error = PetscHypotReal(slope->error, drift);
  PetscFunctionReturn(PETSC_SUCCESS);
}
