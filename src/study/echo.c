/*
  The echoes of a near-critical run, from the central field over proper time T.

  The field swings from one extremum to the next in half a period of -ln(T* - T). It swings about a level that depends on the family, so
  the clock is the moment when it passes halfway between two extrema. Three such moments give the period and T*. Early ones still feel
  the initial data and late ones the growing mode; the result comes from where successive values agree best.
*/
#include <nullcone/study.h>

#define SWING 0.25 /* of the field's whole range: a smaller wobble is no extremum */

enum {
  MAX_EXTREMA = 64 /* double precision allows about 10 */
};

typedef struct {
  PetscReal time, tau;
} Moment;

static PetscInt FindExtrema(PetscInt n, const NcRecord history[], PetscInt extrema[])
{
  PetscReal low = PETSC_MAX_REAL, high = PETSC_MIN_REAL, direction = 0;
  PetscInt  count = 0, turn = 0;

  for (PetscInt k = 0; k < n; k++) {
    low  = PetscMin(low, history[k].cone.field);
    high = PetscMax(high, history[k].cone.field);
  }
  for (PetscInt k = 1; k < n && count < MAX_EXTREMA; k++) {
    const PetscReal change = history[k].cone.field - history[turn].cone.field;

    if (change * direction > 0) turn = k;
    else if (PetscAbsReal(change) > SWING * (high - low)) {
      if (direction != 0) extrema[count++] = turn;
      direction = PetscSignReal(change);
      turn      = k;
    }
  }
  return count;
}

/* The cubic on 0 <= t <= 1 with these values and derivatives at its ends. */
static PetscReal Hermite(PetscReal from, PetscReal to, PetscReal first, PetscReal last, PetscReal t)
{
  const PetscReal rise = to - from;

  return from + t * rise + t * (1 - t) * ((1 - t) * (first - rise) - t * (last - rise));
}

/* Adaptive steps leave few records, but the slope of each is the rate of its field in T, too. */
static PetscReal ShareOfStep(const NcRecord a[2], PetscReal level)
{
  const PetscReal step = a[1].time - a[0].time, rise = a[1].cone.field - a[0].cone.field;
  PetscReal       t = (level - a[0].cone.field) / rise;

  if (PetscAbsReal(a[1].tau - a[0].tau - a[0].spacing) < PETSC_SMALL * a[0].spacing + 4 * PETSC_MACHINE_EPSILON * a[1].tau) return t;
  for (int i = 0; i < 8; i++)
    t += (level - Hermite(a[0].cone.field, a[1].cone.field, step * a[0].cone.slope, step * a[1].cone.slope, t)) / rise;
  return t;
}

static Moment Halfway(const NcRecord *from, const NcRecord *to)
{
  const PetscReal level = 0.5 * (from->cone.field + to->cone.field);
  const NcRecord *a     = from;

  while ((a[1].cone.field - level) * (from->cone.field - level) > 0) a++;

  const PetscReal t = ShareOfStep(a, level);

  return (Moment){a[0].time + t * (a[1].time - a[0].time), a[0].tau + t * (a[1].tau - a[0].tau)};
}

static PetscReal Period(const Moment m[])
{
  return 2 * PetscLogReal((m[1].time - m[0].time) / (m[2].time - m[1].time));
}

/* The limit of a geometric sequence. */
static PetscReal Limit(PetscReal a, PetscReal b, PetscReal c)
{
  return c + PetscSqr(c - b) / ((b - a) - (c - b));
}

/*@
  NcEchoesMeasure - Measures the echoes of a run. Not collective.

  n, history - its sound cones
  echoes     - out; the period is 0 unless at least five extrema come ever faster
@*/
PetscErrorCode NcEchoesMeasure(PetscInt n, const NcRecord history[], NcEchoes *echoes)
{
  PetscInt  extrema[MAX_EXTREMA] = {0};
  Moment    moments[MAX_EXTREMA] = {{0}};
  PetscReal best                 = PETSC_MAX_REAL;

  PetscFunctionBegin;
  *echoes = (NcEchoes){.extrema = FindExtrema(n, history, extrema)};
  for (PetscInt i = 0; i + 1 < echoes->extrema; i++) moments[i] = Halfway(history + extrema[i], history + extrema[i + 1]);
  for (PetscInt i = 0; i + 4 < echoes->extrema; i++) {
    const Moment   *m     = moments + i;
    const PetscReal early = Period(m), late = Period(m + 1), change = PetscAbsReal(late - early);

    if (10 * change >= early) continue;
    /* Only close to rho* is tau proportional to the scale, and there little is left to extrapolate: the latest echoes give it. */
    echoes->ray       = Limit(m[1].tau, m[2].tau, m[3].tau);
    echoes->ray_error = PetscAbsReal(echoes->ray - Limit(m[0].tau, m[1].tau, m[2].tau));
    if (change >= best) continue;
    best               = change;
    echoes->period     = (NcEstimate){0.5 * (early + late), change};
    echoes->time       = Limit(m[1].time, m[2].time, m[3].time);
    echoes->time_error = PetscAbsReal(echoes->time - Limit(m[0].time, m[1].time, m[2].time));
    echoes->cone       = extrema[i + 2];
    echoes->level      = 0.5 * (history[extrema[i + 2]].cone.field + history[extrema[i + 3]].cone.field);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
