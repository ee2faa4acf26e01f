/*
  The arithmetic of the tuned kernel: LANES steps at once, one in each lane. See share/doc/kernel.md.

  A row is a vector of points, one from each cone. Row t holds point t - s * skew of the cone that step s starts from, in lane
  LANES - 1 - s. Tick t finishes the steps of row t - skew and shifts the result down one lane, which makes row t.
  The stages of a tick work on different rows, so none waits for another.
*/
#pragma once

#include "kernel/lanes.h"

/* By how many rows each stage trails the tick. */
enum {
  LAG_INVERT           = 2,
  LAG_SWEEP            = LAG_INVERT + 2,
  LAG_INVERT_STAGGERED = LAG_SWEEP + 2,
  LAG_SWEEP_STAGGERED  = LAG_INVERT_STAGGERED + 2,
  SKEW                 = LAG_SWEEP_STAGGERED + 1,
  CHUNK                = 32, /* ticks between two surveys */
  HALO                 = SKEW + 2,
  ROWS                 = HALO + CHUNK
};

_Static_assert(SKEW % 2 == 1 && CHUNK % 2 == 0, "Euler ticks come in pairs, which must hold the same points of a cone in every lane");

/* The rows of a chunk of ticks, from index HALO, after the last ones of the chunk before. */
typedef struct {
  Lanes r[ROWS], Phi[ROWS], inverse[ROWS]; /* inverse = 1 / (2 r) */
} Rows;

typedef struct {
  Rows    whole, staggered; /* staggered row t is twice the point between whole rows t - 1 and t */
  Lanes   H[ROWS], h[ROWS];
  NcPoint outflow[ROWS]; /* what leaves lane 0 */
} Window;

/* The rows that bound each lane's cone. A lane is live after its centre and up to its edge. */
typedef struct {
  Lanes centre, edge;
} Extent;

/* H and h carry the fraction of a step that the rates are wanted for. */
typedef struct {
  Points at;
  Lanes  r_phi, r_h;       /* times -2 and 2 */
  Lanes  gradient, source; /* times 1/2 */
  Lanes  H, h;
  Bits   grows; /* in the sign bit */
} Sweep;

typedef struct {
  Sweep  whole, staggered;
  Points predicted; /* the last whole point, half a step later */
  Points pending;   /* the next point to finish, with the inner one of its two rates */
  Points rate[2];   /* the last two staggered rates, kept near the ends alone */
} Front;

/* Where a stage works. With `ends` false, a constant, all lanes are live and the masks compile to nothing. */
typedef struct {
  bool      ends;
  ptrdiff_t i; /* in the window */
  Lanes     row;
  Extent    extent;
} Place;

INLINE Place Behind(Place at, int lag)
{
  return (Place){at.ends, at.i - lag, at.row - (double)lag, at.extent};
}

INLINE Place Staggered(Place at)
{
  return (Place){at.ends, at.i, at.row, {at.extent.centre + 1, at.extent.edge}};
}

INLINE Lanes IfLive(Place at, Lanes live, Lanes dead)
{
  return at.ends ? Select((at.row > at.extent.centre) & (at.row <= at.extent.edge), live, dead) : live;
}

/* Two rows share one division. A dead lane gets 0, which makes its rates vanish. */
INLINE void Invert(Rows *rows_a, Place a, Rows *rows_b, Place b)
{
  const Lanes r_a = IfLive(a, rows_a->r[a.i], Splat(1)), r_b = IfLive(b, rows_b->r[b.i], Splat(1)), both = 0.5 / (r_a * r_b);

  rows_a->inverse[a.i] = IfLive(a, both * r_b, Splat(0));
  rows_b->inverse[b.i] = IfLive(b, both * r_a, Splat(0));
}

/* SweepNext() of sweep.c, on points stored `scale` times too large. In a dead lane r stands still, and so do the integrals. */
INLINE void SweepRow(Sweep *s, const Rows *rows, Place at, double scale, double fraction)
{
  const Lanes  r = IfLive(at, rows->r[at.i], s->at.r), Phi = rows->Phi[at.i], inverse = rows->inverse[at.i];
  const Lanes  drop = s->at.r - r; /* unlike dr, its sign bit tells growth from standstill */
  const double c    = -1 / (scale * scale);

  if (at.ends) s->H = Select(at.row == at.extent.centre + 1, Fma(Splat(4), r, -rows->r[at.i + 1]) * (fraction / scale), s->H);
  s->grows &= (Bits)IfLive(at, drop, Splat(-1));
  s->r_phi = Fma(drop, Phi + s->at.Phi, s->r_phi);

  const Lanes excess = Fma(s->r_phi, inverse, Phi), gradient = excess * inverse;
  const Lanes x      = drop * Fma(excess, gradient, s->source);
  const Lanes growth = Fma(x, Fma(x, Fma(x, Splat(c * c * c / 6), Splat(c * c / 2)), Splat(c)), Splat(1));

  s->r_h      = Fma(-drop, Fma(s->H, growth, s->H), s->r_h);
  s->H        = s->H * growth;
  s->h        = s->r_h * inverse;
  s->at       = (Points){r, Phi};
  s->gradient = gradient;
  s->source   = excess * gradient;
}

INLINE Points AddRate(Points u, const Sweep *s)
{
  return (Points){Fma(s->h, Splat(-0.5), u.r), Fma(s->H - s->h, s->gradient, u.Phi)};
}

/* Leaves H and h for the survey; a dead lane looks flat. */
INLINE void KeepMetric(Window *w, Place at, const Sweep *s)
{
  w->H[at.i] = IfLive(at, s->H, Splat(1));
  w->h[at.i] = IfLive(at, s->h, Splat(1));
}

/* Hands each finished point to the next step, and a new one to the first. */
INLINE void PassOn(Window *w, Place at, Points finished, const NcPoint *inflow)
{
  w->outflow[at.i]   = (NcPoint){finished.r[0], finished.Phi[0]};
  w->whole.r[at.i]   = ShiftIn(finished.r, inflow->r);
  w->whole.Phi[at.i] = ShiftIn(finished.Phi, inflow->Phi);
}

INLINE void Predict(Front *f, Window *w, Place at)
{
  const Points last = f->predicted;

  SweepRow(&f->whole, &w->whole, at, 1, 0.5);
  KeepMetric(w, at, &f->whole);
  f->predicted           = AddRate(f->whole.at, &f->whole);
  w->staggered.r[at.i]   = last.r + f->predicted.r;
  w->staggered.Phi[at.i] = last.Phi + f->predicted.Phi;
}

/* Returns the whole row before this staggered one, a step later. */
INLINE Points Correct(Front *f, Window *w, Place at)
{
  SweepRow(&f->staggered, &w->staggered, at, 2, 0.5);

  Points finished = AddRate(f->pending, &f->staggered);

  if (at.ends) {
    const Bits past = at.row == at.extent.edge + 1;

    finished.r   = Select(past, f->pending.r + Fma(Splat(2), f->rate[0].r, -f->rate[1].r), finished.r);
    finished.Phi = Select(past, f->pending.Phi + Fma(Splat(2), f->rate[0].Phi, -f->rate[1].Phi), finished.Phi);
    f->rate[1]   = f->rate[0];
    f->rate[0]   = AddRate((Points){Splat(0), Splat(0)}, &f->staggered);
  }
  f->pending = AddRate((Points){w->whole.r[at.i], w->whole.Phi[at.i]}, &f->staggered);
  return finished;
}

INLINE void TickLWR(Front *f, Window *w, Place at, const NcPoint *inflow)
{
  Invert(&w->whole, Behind(at, LAG_INVERT), &w->staggered, Staggered(Behind(at, LAG_INVERT_STAGGERED)));
  Predict(f, w, Behind(at, LAG_SWEEP));
  PassOn(w, at, Correct(f, w, Staggered(Behind(at, LAG_SWEEP_STAGGERED))), inflow);
}

INLINE void TickEuler(Front *f, Window *w, Place at, const NcPoint *inflow)
{
  SweepRow(&f->whole, &w->whole, Behind(at, SKEW), 1, 1);
  KeepMetric(w, Behind(at, SKEW), &f->whole);
  PassOn(w, at, AddRate(f->whole.at, &f->whole), inflow);
}
