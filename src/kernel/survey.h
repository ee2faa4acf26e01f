/*
  The measurements of the tuned kernel, from the rows that a stretch of ticks has left in the ring.

  UpdatePeak() finds the peak of compactness, at a division a row. Two cheaper tests spare it nearly all stretches. Their margins exceed
  the rounding errors, so the result is that of searching every row, wherever the stretches begin.
*/
#pragma once

#include "kernel/tick.h"

#define FLAT 0x1p-44 /* a compactness below this is rounding noise, and counts as 0 */

/* The least h / H so far, which is the largest compactness, between its inner and outer neighbours. */
typedef struct {
  Lanes ratio[3], radius[3];
  Lanes row;
} RunningPeak;

INLINE Lanes Ratio(const Row *row)
{
  return row->h / row->H;
}

/* Since r, H and r (H - h) all grow outward, the first and the last of some live rows bound the compactness of them all. */
INLINE bool MayBeHigher(const RunningPeak *highest, Place at, int count)
{
  const Row  *first = RowAt(at), *last = RowAt(Move(at, count - 1));
  const Lanes room = (1 - FLAT / 2) - highest->ratio[1];

  return AnySign((Bits)Fma(room, first->whole.at.r * first->H, last->whole.at.r * (last->h - last->H)));
}

/* To hold the peak, one of the rows must beat both the peak so far and the row after them. On a rising flank none does. */
INLINE bool MayHoldPeak(const RunningPeak *highest, Place at, int count)
{
  const Lanes after = Ratio(RowAt(Move(at, count))) * (1 + 0x1p-50), bound = Select(after < highest->ratio[1], after, highest->ratio[1]);
  Bits        signs = {0};

  for (int i = 0; i < count; i++, at.row++) signs |= (Bits)Fma(-bound, RowAt(at)->H, RowAt(at)->h);
  return AnySign(signs);
}

INLINE void UpdatePeak(RunningPeak *highest, Place at, int count)
{
  RunningPeak s        = *highest;
  Lanes       ratio[3] = {Splat(0), Ratio(RowAt(Move(at, -1))), Ratio(RowAt(at))};

  for (int i = 0; i < count; i++, at.row++) {
    const Bits higher = Fma(-s.ratio[1], RowAt(at)->H, RowAt(at)->h) < 0;

    ratio[0] = ratio[1];
    ratio[1] = ratio[2];
    ratio[2] = Ratio(RowAt(Move(at, 1)));
    s.row    = Select(higher, Splat((double)at.row), s.row);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
      s.ratio[k]  = Select(higher, ratio[k], s.ratio[k]);
      s.radius[k] = Select(higher, RowAt(Move(at, k - 1))->whole.at.r, s.radius[k]);
    }
  }
  *highest = s;
}

INLINE void SeekPeak(RunningPeak *highest, Place at, int count)
{
  if ((at.ends || MayBeHigher(highest, at, count)) && MayHoldPeak(highest, at, count)) UpdatePeak(highest, at, count);
}

INLINE NcPoint PointOf(const Level *level, int lane)
{
  return (NcPoint){level->at.r[lane], level->at.Phi[lane]};
}

INLINE void RecordInside(NcScheme scheme, Place centre, int lane, NcCone *cone)
{
  NcPoint u[4];

  for (int j = 0; j < 4; j++) u[j] = PointOf(&RowAt(Move(centre, j))->whole, lane);
  RecordCentre(u, cone);
  cone->outer_H = cone->elapsed; /* until the edge is reached */
  if (scheme == NC_SCHEME_EULER) return;
  for (int j = 1; j < 3; j++) u[j] = PointOf(&RowAt(Move(centre, j + 1))->staggered, lane);
  cone->elapsed = 0.5 * CentralH(u[1].r, u[2].r);
}

/* Past its edge a sweep stands still, so at the end of a pass it holds the outermost values. H has the sign of the central H. */
INLINE bool IsSound(const Front *f, int lane)
{
  return f->grows[lane] < 0 && f->whole.H[lane] > 0 && isfinite(f->whole.r_h[lane]);
}

INLINE void RecordOutside(const Front *f, const RunningPeak *highest, Extent extent, double fraction, int lane, NcCone *cone)
{
  const double ray     = highest->row[lane] - extent.centre[lane];
  NcPeak       peak[3] = {{0}}; /* as at the centre */

  for (int k = 0; k < 3; k++)
    if (ray + k > 1) peak[k] = (NcPeak){1 - highest->ratio[k][lane], ray + k - 1, highest->radius[k][lane]};
  cone->sound        = IsSound(f, lane);
  cone->outer_radius = f->whole.at.r[lane];
  cone->outer_mass   = 0.5 * cone->outer_radius + 0.25 * f->whole.r_h[lane] / f->whole.H[lane];
  cone->outer_field  = -0.5 * f->whole.r_phi[lane] / cone->outer_radius;
  cone->outer_H      = f->whole.H[lane] / (fraction * cone->outer_H);

  cone->peak = cone->vertex = cone->trap = peak[1];
  if (ray > 0 && highest->row[lane] < extent.edge[lane]) cone->vertex = PeakVertex(peak[0], peak[1], peak[2]);
}
