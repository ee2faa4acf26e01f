/*
  How the field dies away after a black hole has formed. The fits are of its rate, which has no constant to subtract:

    f(t) = Re(a exp(-(rate + i frequency) t)) + the sum of b_k t^-k

  The powers stand for the tail; without them the frequency is 10 % off. t is in units of the mass.
*/
#include <complex.h>
#include "evolve/hole/hole.h"

#include <petscblaslapack.h>

#define GROWN      0.9  /* of its growth, at the time that t counts from on the horizon */
#define RUNG_AGAIN 1e-5 /* a share of its mass, which would show in the frequency */
#define RINGS_FROM 40.0 /* by when the overtones have died away */
#define RINGS_TO   130.0
#define SHORTEST   100.0 /* that the latter may be */
#define EDGE       15.0  /* before the last ray, where one-sided differences have left noise that would hide a tail */
#define TRUSTED    0.05  /* the largest relative error of a fit that counts as one */
#define TAIL_RATIO 1.5   /* of the times that a tail is sampled at; with 2 the first would have to be at 16 times that of the ringing */

enum {
  WAVES      = 4, /* exp() times cos, sin, t cos and t sin */
  MAX_POWERS = 6
};

typedef struct {
  PetscInt   n;
  PetscReal *t, *f;
  PetscInt   first_power;
} Series;

typedef struct {
  PetscReal from, to;
  PetscInt  powers;
} Stretch;

static Series From(Series s, PetscReal time)
{
  for (; s.n && s.t[0] < time; s.n--, s.f++) s.t++;
  return s;
}

/* One step of Gauss and Newton: (a + b t) exp(-z t) is a exp(-(z - b / a) t), to first order. `work` has room for all columns. */
static PetscErrorCode Improve(Series s, PetscInt powers, double complex *z, PetscReal *residual, PetscReal work[])
{
  PetscBLASInt rows = (PetscBLASInt)s.n, columns = (PetscBLASInt)(WAVES + powers), one = 1, room = 4 * (WAVES + MAX_POWERS), info;
  PetscReal   *y = work + rows * columns, spare[4 * (WAVES + MAX_POWERS)];

  PetscFunctionBegin;
  for (PetscInt i = 0; i < s.n; i++) {
    const PetscReal      t    = s.t[i] - s.t[0];
    const double complex wave = cexp(-*z * t);

    work[i]           = creal(wave);
    work[i + s.n]     = -cimag(wave);
    work[i + 2 * s.n] = t * creal(wave);
    work[i + 3 * s.n] = -t * cimag(wave);
    for (PetscInt k = 0; k < powers; k++) work[i + (WAVES + k) * s.n] = PetscPowRealInt(s.t[0] / s.t[i], s.first_power + k);
    y[i] = s.f[i];
  }
  PetscCallBLAS("LAPACKgels", LAPACKgels_("N", &rows, &columns, &one, work, &rows, y, &rows, spare, &room, &info));
  const double complex change = (y[2] + I * y[3]) / (y[0] + I * y[1]);

  *residual = info ? NAN : 0;
  for (PetscInt i = columns; i < s.n; i++) *residual += y[i] * y[i];
  *z -= change / PetscMax(1, cabs(change) / 0.02);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* rate + i frequency, from the best of several guesses; NaN if none settles. */
static PetscErrorCode FitStretch(Series s, Stretch stretch, double complex *best)
{
  PetscReal least = INFINITY, *work;

  PetscFunctionBegin;
  *best = NAN;
  s     = From(s, stretch.from);
  while (s.n && s.t[s.n - 1] > stretch.to) s.n--;
  if (s.n < 2 * (WAVES + stretch.powers)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(s.n * (WAVES + stretch.powers + 1), &work));
  for (int guess = 1; guess <= 3; guess++) {
    double complex z = 0.1 + 0.1 * guess * I, before = NAN;
    PetscReal      residual = NAN;

    for (int i = 0; i < 40 && !(cabs(z - before) < 1e-9) && creal(z) > 0; i++) {
      before = z;
      PetscCall(Improve(s, stretch.powers, &z, &residual, work));
    }
    if (!(cabs(z - before) < 1e-9 && residual < least)) continue;
    least = residual;
    *best = creal(z) + I * fabs(cimag(z));
  }
  PetscCall(PetscFree(work));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The error is the most that the result moves with an earlier or a later start, or with a power less or more. */
static PetscErrorCode FitRinging(Series s, PetscReal mass, NcRinging *ringing)
{
  const Stretch  stretches[] = {{RINGS_FROM, RINGS_TO, MAX_POWERS - 1},     {RINGS_FROM - 8, RINGS_TO, MAX_POWERS - 1},
                                {RINGS_FROM + 8, RINGS_TO, MAX_POWERS - 1}, {RINGS_FROM + 16, RINGS_TO, MAX_POWERS - 1},
                                {RINGS_FROM, RINGS_TO, MAX_POWERS - 2},     {RINGS_FROM, RINGS_TO, MAX_POWERS}};
  double complex z, other;
  PetscReal      error = 0;

  PetscFunctionBegin;
  if (!s.n || s.t[s.n - 1] < SHORTEST) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(FitStretch(s, stretches[0], &z));
  for (size_t i = 1; i < PETSC_STATIC_ARRAY_LENGTH(stretches); i++) {
    PetscCall(FitStretch(s, stretches[i], &other));
    error = isnan(error + cabs(other - z)) ? NAN : PetscMax(error, cabs(other - z));
  }
  if (error < TRUSTED * PetscMin(creal(z), cimag(z))) *ringing = (NcRinging){cimag(z) / mass, creal(z) / mass, error / mass, NAN, NAN};
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Fit(Series s, PetscReal mass, NcRinging *ringing)
{
  NcTail tail;

  PetscFunctionBegin;
  PetscCall(FitRinging(s, mass, ringing));
  s    = From(s, RINGS_FROM);
  tail = NcTailFit(s.n, s.t, s.f, TAIL_RATIO);
  if (!(tail.exponent < -1 && s.t[s.n - 1] > PetscPowRealInt(TAIL_RATIO, 4) * RINGS_FROM)) PetscFunctionReturn(PETSC_SUCCESS);
  ringing->tail_exponent       = tail.exponent + 1;
  ringing->tail_exponent_error = tail.exponent_error;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Where the hole has most of the mass that it last gained. What falls in after a ringing makes another, at another frequency. */
static const NcSphere *FindLastGrowth(const NcCurve *horizon)
{
  const NcSphere *last = NcCurveEnd(horizon), *rung = horizon->spheres, *grown;

  do {
    for (grown = rung; grown < last && grown[1].m < rung->m + GROWN * (last->m - rung->m);) grown++;
    for (rung = grown; rung < last && rung->v < grown->v + RINGS_TO * last->m;) rung++;
  } while (rung < last && last->m - rung->m > RUNG_AGAIN * last->m);
  return grown;
}

/* Without a charge the two components of a complex field ring alike. */
static int StrongerComponent(const NcCurve *horizon)
{
  PetscReal excess = 0;

  for (const NcSphere *s = horizon->spheres; s < horizon->spheres + horizon->n; s++)
    excess += fabs(s->field[1].phi_v) - fabs(s->field[0].phi_v);
  return excess > 0;
}

/* Fills the hole's `on_horizon` and `at_infinity`. Far away, t counts from the strongest signal. */
PetscErrorCode NcInteriorFit(const NcInterior *interior, NcBlackHole *hole)
{
  const NcSphere *last = NcCurveEnd(&interior->horizon), *grown = FindLastGrowth(&interior->horizon);
  const NcSignal *strongest = interior->signals, *end = interior->signals + interior->nsignals;
  const PetscInt  room = PetscMax(interior->horizon.n, interior->nsignals);
  const int       c    = StrongerComponent(&interior->horizon);
  Series          s    = {.first_power = 4};

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(room, &s.t, room, &s.f));
  for (const NcSphere *sphere = grown + 1; sphere < last && sphere->v < last->v - EDGE * last->m; sphere++, s.n++) {
    s.t[s.n] = (sphere->v - grown->v) / last->m;
    s.f[s.n] = sphere->field[c].phi_v;
  }
  PetscCall(Fit(s, last->m, &hole->on_horizon));

  s.n           = 0;
  s.first_power = 3;
  for (const NcSignal *signal = strongest; signal < end; signal++)
    if (PetscAbsReal(signal->news[c]) > PetscAbsReal(strongest->news[c])) strongest = signal;
  for (const NcSignal *signal = strongest; signal < end; signal++, s.n++) {
    s.t[s.n] = (signal->bondi_time - strongest->bondi_time) / last->m;
    s.f[s.n] = signal->news[c];
  }
  PetscCall(Fit(s, last->m, &hole->at_infinity));
  PetscCall(PetscFree2(s.t, s.f));
  PetscFunctionReturn(PETSC_SUCCESS);
}
