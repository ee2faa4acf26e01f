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

static void Append(PetscInt record, PetscInt *count, PetscInt extrema[])
{
  if (*count == MAX_EXTREMA) memmove(extrema, extrema + 1, (size_t)-- * count * sizeof(PetscInt));
  extrema[(*count)++] = record;
}

/* A field that grows has a swing wherever it changes sign, and the last is its widest. */
static PetscInt FindExtrema(PetscBool grows, PetscInt n, const NcRecord history[], PetscInt extrema[])
{
  PetscReal low = PETSC_MAX_REAL, high = PETSC_MIN_REAL, direction = grows && n ? PetscSignReal(history->cone.field) : 0;
  PetscInt  count = 0, turn = 0, widest = 0;

  for (PetscInt k = 0; k < n; k++) {
    low  = PetscMin(low, history[k].cone.field);
    high = PetscMax(high, history[k].cone.field);
    if (PetscAbsReal(history[k].cone.field) > PetscAbsReal(history[widest].cone.field)) widest = k;
  }
  for (PetscInt k = 1; k < (grows ? widest + 1 : n); k++) {
    const PetscReal field = history[k].cone.field, change = field - history[turn].cone.field;

    if (change * direction > 0) turn = k;
    else if (grows ? field != 0 && field * direction <= 0 : PetscAbsReal(change) > SWING * (high - low)) {
      if (direction != 0) Append(turn, &count, extrema);
      direction = PetscSignReal(change);
      turn      = k;
    }
  }
  if (grows) Append(widest, &count, extrema);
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

/* The limit of a geometric sequence. */
static PetscReal Limit(PetscReal a, PetscReal b, PetscReal c)
{
  return c + PetscSqr(c - b) / ((b - a) - (c - b));
}

typedef struct {
  PetscReal period;
  Moment    limit;
} Window;

/* From three moments that are `stride` swings apart, averaged over the first `stride` of them. */
static Window LookThrough(const Moment first[], int stride)
{
  Window w = {0};

  for (const Moment *a = first; a < first + stride; a++) {
    const Moment *b = a + stride, *c = b + stride;

    w.period += 2.0 / (stride * stride) * PetscLogReal((b->time - a->time) / (c->time - b->time));
    w.limit.time += Limit(a->time, b->time, c->time) / stride;
    w.limit.tau += Limit(a->tau, b->tau, c->tau) / stride;
  }
  return w;
}

/* The largest change from one of n windows to the next. */
static Window Spread(int n, const Window w[])
{
  Window most = {0};

  for (int k = 1; k < n; k++) {
    most.period     = PetscMax(most.period, PetscAbsReal(w[k].period - w[k - 1].period));
    most.limit.time = PetscMax(most.limit.time, PetscAbsReal(w[k].limit.time - w[k - 1].limit.time));
    most.limit.tau  = PetscMax(most.limit.tau, PetscAbsReal(w[k].limit.tau - w[k - 1].limit.tau));
  }
  return most;
}

/* The mean of n periods, whose range is its error. */
static NcEstimate AveragePeriods(int n, const Window w[])
{
  PetscReal sum = 0, low = INFINITY, high = -INFINITY;

  for (int k = 0; k < n; k++) {
    sum += w[k].period;
    low  = PetscMin(low, w[k].period);
    high = PetscMax(high, w[k].period);
  }
  return (NcEstimate){sum / n, high - low};
}

/* NcEchoesMeasure() for any model. */
PetscErrorCode NcModelMeasureEchoes(const NcModel *model, PetscInt n, const NcRecord history[], NcEchoes *echoes)
{
  const PetscBool grows                = (PetscBool)(model->field_dimension != 0);
  const int       stride               = grows ? 2 : 1;
  const PetscReal agreement            = grows ? 100 : 10; /* a period that changes by less than its inverse is one */
  PetscInt        extrema[MAX_EXTREMA] = {0};
  PetscReal       levels[MAX_EXTREMA]  = {0};
  Moment          moments[MAX_EXTREMA] = {{0}};
  Window          windows[MAX_EXTREMA] = {{0}};
  int             nwindows             = 0;

  PetscFunctionBegin;
  *echoes = (NcEchoes){.extrema = FindExtrema(grows, n, history, extrema)};
  for (PetscInt i = 0; i + 1 < echoes->extrema; i++) {
    if (!grows) levels[i] = 0.5 * (history[extrema[i]].cone.field + history[extrema[i + 1]].cone.field);
    moments[i] = Passing(history + extrema[i], levels[i]);
  }
  for (; nwindows + 3 * stride < echoes->extrema; nwindows++) windows[nwindows] = LookThrough(moments + nwindows, stride);
  /* Windows of two swings overlap so much that three of them may agree by chance. */
  const int averaged = grows ? PetscClipInterval(nwindows, 3, 4) : 2;

  for (int i = 0; i + stride < nwindows; i++) {
    const Window    *w = windows + i, error = Spread(stride + 1, w);
    const NcEstimate period = AveragePeriods(averaged, windows + PetscMin(i, nwindows - averaged));

    if (!(agreement * error.period < w[stride - 1].period)) continue;
    /* Only close to rho* is tau proportional to the scale, and there little is left to extrapolate: the latest echoes give it. */
    echoes->ray       = w[1].limit.tau;
    echoes->ray_error = (grows ? NC_RAY_MARGIN : 1) * error.limit.tau;
    if (isnan(period.value) || (echoes->period.value > 0 && period.error >= echoes->period.error)) continue;
    echoes->period     = period;
    echoes->time       = w[1].limit.time;
    echoes->time_error = error.limit.time;
    echoes->cone       = extrema[i + 2 * stride];
    echoes->level      = levels[i + 2 * stride];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEchoesMeasure - Measures the echoes of a run of the scalar field.

  echoes - out; the period is 0 unless at least five extrema come ever faster
@*/
PetscErrorCode NcEchoesMeasure(PetscInt n, const NcRecord history[], NcEchoes *echoes)
{
  return NcModelMeasureEchoes(&(NcModel){.field_dimension = 0}, n, history, echoes);
}
