/*
  The echoes of a near-critical run, from the central field over proper time T.

  The field swings from one extremum to the next in half a period of -ln(T* - T). It swings about a level that depends on the family, so
  the clock is the moment when it passes halfway between two extrema. Three such moments give the period and T*. Early ones still feel
  the initial data and late ones the growing mode; the result comes from where successive values agree best.

  A field with a dimension swings ever wider, about 0, and its zeros are the clock. The scale of its equations makes every second one a
  little late, by a share that falls with the size of the echo. So there the periods are taken over two swings, and averaged in pairs.
*/
#include "study/studyimpl.h"

#define SWING 0.25 /* of the field's whole range: a smaller wobble is no extremum */

enum {
  MAX_EXTREMA = 64 /* double precision allows about 10, or 20 if they are short */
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

/* When the field first passes a level, from this record on. */
static Moment Passing(const NcRecord *from, PetscReal level)
{
  const NcRecord *a = from;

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
  for (PetscInt i = 0; i + 1 < echoes->extrema; i++)
    moments[i] = Passing(history + extrema[i], 0.5 * (history[extrema[i]].cone.field + history[extrema[i + 1]].cone.field));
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

/* The extrema of a field that swings about 0, up to the widest. */
static PetscInt FindGrowingExtrema(PetscInt n, const NcRecord history[], PetscInt extrema[])
{
  PetscInt widest = 0, count = 0;

  for (PetscInt k = 1; k < n; k++)
    if (PetscAbsReal(history[k].cone.field) > PetscAbsReal(history[widest].cone.field)) widest = k;
  extrema[0] = widest;
  for (PetscInt k = widest; k >= 0; k--) {
    const PetscReal field = history[k].cone.field, extreme = history[extrema[count]].cone.field;

    if (field * extreme < 0 && count == MAX_EXTREMA - 1) break;
    if (field * extreme < 0) extrema[++count] = k;
    else if (field / extreme > 1) extrema[count] = k;
  }
  for (PetscInt i = 0; i < count - i; i++) {
    const PetscInt later = extrema[i];

    extrema[i]         = extrema[count - i];
    extrema[count - i] = later;
  }
  return count + 1;
}

/* What six zeros give, as the mean over the even ones and the odd ones. */
typedef struct {
  PetscReal period;
  Moment    limit;
} Window;

static Window LookThrough(const Moment zeros[])
{
  Window w = {0};

  for (const Moment *m = zeros; m < zeros + 2; m++) {
    w.period += 0.5 * PetscLogReal((m[2].time - m[0].time) / (m[4].time - m[2].time));
    w.limit.time += 0.5 * Limit(m[0].time, m[2].time, m[4].time);
    w.limit.tau += 0.5 * Limit(m[0].tau, m[2].tau, m[4].tau);
  }
  return w;
}

static PetscReal Spread(PetscReal before, PetscReal value, PetscReal after)
{
  return PetscMax(PetscAbsReal(value - before), PetscAbsReal(value - after));
}

/* NcEchoesMeasure() for any model. */
PetscErrorCode NcModelMeasureEchoes(const NcModel *model, PetscInt n, const NcRecord history[], NcEchoes *echoes)
{
  PetscInt extrema[MAX_EXTREMA] = {0};
  Moment   zeros[MAX_EXTREMA]   = {{0}};

  PetscFunctionBegin;
  if (!model->field_dimension) PetscFunctionReturn(NcEchoesMeasure(n, history, echoes));
  *echoes = (NcEchoes){.extrema = FindGrowingExtrema(n, history, extrema)};
  for (PetscInt i = 0; i + 1 < echoes->extrema; i++) zeros[i] = Passing(history + extrema[i], 0);
  for (PetscInt i = 1; i + 7 < echoes->extrema; i++) {
    const Window    before = LookThrough(zeros + i - 1), w = LookThrough(zeros + i), after = LookThrough(zeros + i + 1);
    const PetscReal error = Spread(before.period, w.period, after.period);

    if (!(100 * error < w.period)) continue;
    echoes->ray       = w.limit.tau;
    echoes->ray_error = 3 * Spread(before.limit.tau, w.limit.tau, after.limit.tau); /* the windows close in slowly */
    if (echoes->period.value > 0 && error >= echoes->period.error) continue;
    echoes->period     = (NcEstimate){w.period, error};
    echoes->time       = w.limit.time;
    echoes->time_error = Spread(before.limit.time, w.limit.time, after.limit.time);
    echoes->cone       = extrema[i + 3];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
