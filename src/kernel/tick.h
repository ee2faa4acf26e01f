/*
  The arithmetic of the tuned kernel: LANES steps at once, one in each lane. See share/doc/kernel.md.

  A row is a vector of points, one from each cone. In the lane of step s, row t holds point t - s * SKEW of the array.
  Tick t finishes the steps of row t - SKEW. Its stages work on different rows, so that none waits for another.

  The sweeps of the whole cone and of the staggered one share one division, of the product of their radii. So radii must lie between about
  1e-150 and 1e150. Near the centre and the edge some lanes lie outside their cones, and a second copy of the loop masks them.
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
  LAG_INVERT_EULER     = 5,
  RING                 = 32 /* rows kept */
};

_Static_assert(SKEW % 2 == 1, "Euler steps invert rows in pairs, which must hold the same points of a cone in every lane");

typedef struct {
  Lanes r, Phi;
} Points;

typedef struct {
  Points at;
  Lanes  inverse; /* -1 / (2 r) */
} Level;

typedef struct {
  Level whole, staggered; /* the latter is twice the point between this row and the one before, half a step later */
  Lanes H, h;             /* on the whole cone, for the survey */
} Row;

/* The rows that bound each lane's cone. A lane is live after its centre and up to its edge. */
typedef struct {
  Lanes centre, edge;
} Extent;

/* The running values of SweepNext() in sweep.c, with whatever factors save an instruction. */
typedef struct {
  Points at;
  Lanes  r_phi, source; /* times -2 and -1/2 */
  Lanes  H, r_h;        /* times the fraction of a step that the rates are for; r_h also times -2 */
} Sweep;

/* The rates of r and Phi are -h / 2 and (H - h) * gradient. Left as factors, they are added by one instruction each. */
typedef struct {
  Lanes H, h, gradient;
} Rates;

/* What one tick leaves for the next, in registers. */
typedef struct {
  Sweep  whole, staggered;
  Bits   grows;     /* in the sign bit */
  Points predicted; /* the last whole point, half a step later */
  Points pending;   /* the next point to finish, with the inner one of its two rates */
  Points rate[2];   /* the last two staggered rates, kept near the ends alone */
} Front;

/* Where a stage works. The flags are constants. Without `ends` all lanes are live, and the masks compile to nothing. */
typedef struct {
  Row      *ring;
  ptrdiff_t row;
  bool      ends, surveyed;
  Extent    extent;
} Place;

INLINE Place Move(Place at, ptrdiff_t rows)
{
  at.row += rows;
  return at;
}

INLINE Place Staggered(Place at)
{
  at.extent.centre += 1;
  return at;
}

INLINE Row *RowAt(Place at)
{
  return &at.ring[(size_t)at.row % RING];
}

INLINE Lanes IfLive(Place at, Lanes live, Lanes dead)
{
  return at.ends ? Select(((double)at.row > at.extent.centre) & ((double)at.row <= at.extent.edge), live, dead) : live;
}

/* Two rows share one division. A dead lane gets 0, which makes its rates vanish. */
INLINE void Invert(Level *a, Place at_a, Level *b, Place at_b)
{
  const Lanes r_a = IfLive(at_a, LoadOnce(&a->at.r), Splat(1)), r_b = IfLive(at_b, LoadOnce(&b->at.r), Splat(1));
  const Lanes both = -0.5 / (r_a * r_b);

  a->inverse = IfLive(at_a, both * r_b, Splat(0));
  b->inverse = IfLive(at_b, both * r_a, Splat(0));
}

/* One cell outward, on points stored `scale` times too large. In a dead lane r stands still, and so do the integrals. */
INLINE Rates SweepRow(Sweep *s, const Level *level, const Level *next, Place at, double scale, double fraction)
{
  const double c = 1 / (scale * scale);
  const Lanes  r = IfLive(at, level->at.r, s->at.r), Phi = LoadOnce(&level->at.Phi), inverse = LoadOnce(&level->inverse);
  const Lanes  central_H = Fma(Splat(4), r, -next->at.r) * (fraction / scale); /* if this is the first cell */
  const Lanes  inner_H   = at.ends ? Select((double)(at.row - 1) == at.extent.centre, central_H, s->H) : s->H;
  const Lanes  drop      = s->at.r - r;
  const Lanes  r_phi     = Fma(drop, Phi + s->at.Phi, s->r_phi);
  const Lanes  deficit   = Fma(r_phi, inverse, -Phi); /* phi - Phi */
  const Lanes  gradient  = deficit * inverse;
  const Lanes  x         = drop * Fma(deficit, gradient, s->source);
  const Lanes  H         = inner_H * Fma(x, Fma(x, Fma(x, Splat(c * c * c / 6), Splat(c * c / 2)), Splat(c)), Splat(1));
  const Lanes  r_h       = Fma(drop, H + inner_H, s->r_h);

  *s = (Sweep){{r, Phi}, r_phi, deficit * gradient, H, r_h};
  return (Rates){H, r_h * inverse, gradient};
}

INLINE Points Add(Points u, Rates f)
{
  return (Points){Fma(f.h, Splat(-0.5), u.r), Fma(f.H - f.h, f.gradient, u.Phi)};
}

/* A whole row after that fraction of an Euler step. To the survey a dead lane looks flat. */
INLINE Points StepEuler(Front *f, Place at, double fraction)
{
  Row        *row   = RowAt(at);
  const Lanes inner = f->whole.at.r;
  const Rates rates = SweepRow(&f->whole, &row->whole, &RowAt(Move(at, 1))->whole, at, 1, fraction);

  f->grows &= (Bits)IfLive(at, inner - f->whole.at.r, Splat(-1));
  if (at.surveyed) {
    row->H = IfLive(at, rates.H, Splat(1));
    row->h = IfLive(at, rates.h, Splat(1));
  }
  return Add(f->whole.at, rates);
}

INLINE void Predict(Front *f, Place at)
{
  const Points last = f->predicted;

  f->predicted            = StepEuler(f, at, 0.5);
  RowAt(at)->staggered.at = (Points){last.r + f->predicted.r, last.Phi + f->predicted.Phi};
}

/* The whole row before this staggered one, a step later. Past the edge the rate is extrapolated. */
INLINE Points Correct(Front *f, Place at)
{
  const Rates rates    = SweepRow(&f->staggered, &RowAt(at)->staggered, &RowAt(Move(at, 1))->staggered, at, 2, 0.5);
  Points      finished = Add(f->pending, rates);

  if (at.ends) {
    const Bits past = (double)(at.row - 1) == at.extent.edge;

    finished.r   = Select(past, f->pending.r + Fma(Splat(2), f->rate[0].r, -f->rate[1].r), finished.r);
    finished.Phi = Select(past, f->pending.Phi + Fma(Splat(2), f->rate[0].Phi, -f->rate[1].Phi), finished.Phi);
    f->rate[1]   = f->rate[0];
    f->rate[0]   = Add((Points){Splat(0), Splat(0)}, rates);
  }
  f->pending = Add(RowAt(at)->whole.at, rates);
  return finished;
}

INLINE Points TickLWR(Front *f, Place at)
{
  const Place whole = Move(at, -LAG_INVERT), staggered = Staggered(Move(at, -LAG_INVERT_STAGGERED));

  Invert(&RowAt(whole)->whole, whole, &RowAt(staggered)->staggered, staggered);
  Predict(f, Move(at, -LAG_SWEEP));
  return Correct(f, Staggered(Move(at, -LAG_SWEEP_STAGGERED)));
}

INLINE Points TickEuler(Front *f, Place at)
{
  const Place inner = Move(at, -LAG_INVERT_EULER), outer = Move(inner, 1);

  if (at.row % 2 == 0) Invert(&RowAt(inner)->whole, inner, &RowAt(outer)->whole, outer);
  return StepEuler(f, Move(at, -SKEW), 1);
}
