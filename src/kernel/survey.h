/* The measurements of the tuned kernel. They read the rows that a chunk of ticks has left in the window. */
#pragma once

#include "kernel/march.h"

/* The least h / H so far, which is the largest compactness, between its inner and outer neighbours. */
typedef struct {
  Lanes ratio[3], radius[3];
  Lanes row;
} Summit;

INLINE bool MayImprove(const Summit *summit, const Window *w, ptrdiff_t begin, ptrdiff_t end)
{
  const Lanes least = summit->ratio[1];
  Bits        signs = {0};

  for (ptrdiff_t i = begin; i < end; i += 2) signs |= (Bits)Fma(-least, w->H[i], w->h[i]) | (Bits)Fma(-least, w->H[i + 1], w->h[i + 1]);
  return AnyNegative(signs);
}

/* Looks at an even number of rows, of which the one at index `begin` is `row`. Most chunks need only the quick test. */
INLINE void Climb(Summit *summit, const Window *w, ptrdiff_t begin, ptrdiff_t end, Lanes row)
{
  if (!MayImprove(summit, w, begin, end)) return;

  Summit s     = *summit;
  Lanes  inner = w->h[begin - 1] / w->H[begin - 1], ratio = w->h[begin] / w->H[begin];

  for (ptrdiff_t i = begin; i < end; i++, row += 1) {
    const Lanes outer  = w->h[i + 1] / w->H[i + 1];
    const Bits  higher = Fma(-s.ratio[1], w->H[i], w->h[i]) < 0;

    s.row       = Select(higher, row, s.row);
    s.ratio[0]  = Select(higher, inner, s.ratio[0]);
    s.ratio[1]  = Select(higher, ratio, s.ratio[1]);
    s.ratio[2]  = Select(higher, outer, s.ratio[2]);
    s.radius[0] = Select(higher, w->whole.r[i - 1], s.radius[0]);
    s.radius[1] = Select(higher, w->whole.r[i], s.radius[1]);
    s.radius[2] = Select(higher, w->whole.r[i + 1], s.radius[2]);
    inner       = ratio;
    ratio       = outer;
  }
  *summit = s;
}

/* The points of one lane, from index i on. */
INLINE void Gather(const Rows *rows, int lane, ptrdiff_t i, int count, NcPoint u[])
{
  for (int j = 0; j < count; j++) u[j] = (NcPoint){rows->r[i + j][lane], rows->Phi[i + j][lane]};
}

/* Past its edge a sweep stands still, so it still holds the outermost values. */
INLINE bool IsSound(const Sweep *s, int lane)
{
  return s->grows[lane] < 0 && s->H[lane] > 0 && isfinite(s->r_h[lane]);
}

INLINE void RecordOutside(const Sweep *s, const Summit *summit, Extent extent, int lane, NcCone *cone)
{
  const double ray = summit->row[lane] - extent.centre[lane];
  NcPeak       peak[3];

  for (int k = 0; k < 3; k++) peak[k] = (NcPeak){1 - summit->ratio[k][lane], ray + k - 1, ray + k > 1 ? summit->radius[k][lane] : 0};
  cone->sound        = IsSound(s, lane);
  cone->outer_radius = s->at.r[lane];
  cone->outer_mass   = 0.5 * s->at.r[lane] - 0.25 * s->r_h[lane] / s->H[lane];
  cone->peak = cone->vertex = peak[1];
  if (ray > 0 && summit->row[lane] < extent.edge[lane]) cone->vertex = PeakVertex(peak[0], peak[1], peak[2]);
}
