/* The schedule of the tuned kernel: ticks make chunks, chunks make a pass of LANES steps along the cone, and passes make a block. */
#pragma once

#include "kernel/survey.h"

enum {
  RAMP = LANES * (SKEW + 1) + 2, /* ticks until every stage of every lane has left the centre */
  TILE = 256                     /* points that all the passes of a streamed block work on before the next ones */
};

typedef struct {
  NcBlock   block; /* of at most LANES steps; spare lanes take further steps, which are ignored */
  ptrdiff_t tick;  /* the next one, always even */
  Extent    extent;
  Front     front;
  Summit    summit;
  Window    window;
} Pass;

_Static_assert(sizeof(Pass) <= LANES * NC_WORK_PER_STEP, "NcKernelWorkSize() is too small");

static inline int LaneOf(ptrdiff_t step)
{
  return LANES - 1 - (int)step;
}

/* Moves the rows that later ticks still read, those from `oldest` to `newest` rows behind the next tick, to the head of the window. */
INLINE void Keep(Lanes rows[], ptrdiff_t ticks, int oldest, int newest)
{
#pragma GCC unroll 16
  for (int i = HALO - oldest; i < HALO - newest; i++) rows[i] = rows[i + ticks];
}

INLINE void Slide(Window *w, NcScheme scheme, ptrdiff_t ticks)
{
  const int lag = scheme == NC_SCHEME_LWR ? LAG_SWEEP : SKEW;

  Keep(w->whole.r, ticks, HALO, 0);
  Keep(w->whole.Phi, ticks, SKEW, 0);
  Keep(w->whole.inverse, ticks, lag, LAG_INVERT);
  Keep(w->H, ticks, lag + 2, lag);
  Keep(w->h, ticks, lag + 2, lag);
  if (scheme == NC_SCHEME_EULER) return;
  Keep(w->staggered.r, ticks, LAG_SWEEP_STAGGERED, LAG_SWEEP);
  Keep(w->staggered.Phi, ticks, LAG_SWEEP_STAGGERED, LAG_SWEEP);
  Keep(w->staggered.inverse, ticks, LAG_SWEEP_STAGGERED, LAG_INVERT_STAGGERED);
}

INLINE void BeginPass(Pass *pass, const NcBlock *block, ptrdiff_t first)
{
  Window *w = &pass->window;

  pass->block = (NcBlock){
    block->scheme, block->u + first, block->n - first, Min(block->steps - first, LANES), block->cones ? block->cones + first : NULL, NULL,
    NULL};
  pass->tick = 0;
  for (int s = 0; s < LANES; s++) {
    pass->extent.centre[LaneOf(s)] = s * (SKEW + 1);
    pass->extent.edge[LaneOf(s)]   = (double)(pass->block.n - 1 + (ptrdiff_t)s * SKEW);
  }
  pass->front  = (Front){.whole.grows = ~(Bits){0}};
  pass->summit = (Summit){.ratio[1] = Splat(1), .row = pass->extent.centre};
  for (int i = 0; i < HALO; i++) {
    w->whole.r[i] = w->whole.Phi[i] = w->whole.inverse[i] = w->staggered.r[i] = w->staggered.Phi[i] = w->staggered.inverse[i] = Splat(0);
    w->H[i] = w->h[i] = Splat(1);
  }
}

INLINE void March(Pass *pass, NcScheme scheme, bool ends, ptrdiff_t ticks)
{
  const NcPoint  *u    = pass->block.u + (ends ? 0 : pass->tick);
  const ptrdiff_t tick = pass->tick, last = pass->block.n - 1;
  Window         *w  = &pass->window;
  Front           f  = pass->front;
  Place           at = {ends, HALO, Splat((double)tick), pass->extent};

  for (ptrdiff_t t = 0; t < ticks; t += 2, at = Behind(at, -2)) {
    const NcPoint *even = &u[ends ? Min(tick + t, last) : t], *odd = &u[ends ? Min(tick + t + 1, last) : t + 1];

    if (scheme == NC_SCHEME_LWR) {
      TickLWR(&f, w, at, even);
      TickLWR(&f, w, Behind(at, -1), odd);
    } else {
      Invert(&w->whole, Behind(at, LAG_INVERT), &w->whole, Behind(at, LAG_INVERT - 1));
      TickEuler(&f, w, at, even);
      TickEuler(&f, w, Behind(at, -1), odd);
    }
  }
  pass->front = f;
}

/* Measures each cone at the centre, in the chunk that brings its fourth point. */
INLINE void SurveyCentres(const Pass *pass, ptrdiff_t ticks)
{
  for (ptrdiff_t s = 0; s < pass->block.steps; s++) {
    const ptrdiff_t centre = s * (SKEW + 1) - pass->tick, whole = centre + 3, staggered = whole + LAG_SWEEP;
    NcPoint         u[4];

    if (whole >= 0 && whole < ticks) {
      Gather(&pass->window.whole, LaneOf(s), HALO + centre, 4, u);
      RecordCentre(u, &pass->block.cones[s]);
    }
    if (pass->block.scheme == NC_SCHEME_LWR && staggered >= 0 && staggered < ticks) {
      Gather(&pass->window.staggered, LaneOf(s), HALO + centre + 2, 2, u + 1);
      pass->block.cones[s].lapse = 0.5 * CentralLapse(u);
    }
  }
}

/* Stores the points that the last step has finished. In a short pass they have moved on to a spare lane. */
INLINE void Deliver(const Pass *pass, ptrdiff_t ticks)
{
  const NcBlock  *b     = &pass->block;
  const ptrdiff_t first = pass->tick - b->steps * SKEW, begin = first > b->steps ? first : b->steps, end = Min(first + ticks, b->n);

  if (begin >= end) return;
  if (b->steps < LANES) Gather(&pass->window.whole, LaneOf(b->steps), HALO + begin - first, (int)(end - begin), b->u + begin);
  else memcpy(b->u + begin, pass->window.outflow + HALO + begin - first, (size_t)(end - begin) * sizeof(NcPoint));
  if (begin == b->steps) b->u[begin].r = 0;
}

INLINE void RunChunk(Pass *pass, NcScheme scheme, bool ends, ptrdiff_t ticks)
{
  const int lag = (scheme == NC_SCHEME_LWR ? LAG_SWEEP : SKEW) + 1; /* a peak needs its outer neighbour */

  if (ends) March(pass, scheme, true, ticks);
  else March(pass, scheme, false, ticks);
  if (pass->block.cones) {
    if (pass->tick < RAMP) SurveyCentres(pass, ticks);
    Climb(&pass->summit, &pass->window, HALO - lag, HALO - lag + ticks, Splat((double)(pass->tick - lag)));
  }
  Deliver(pass, ticks);
  Slide(&pass->window, scheme, ticks);
  pass->tick += ticks;
}

/* Goes as far as the first `have` points of the pass's cone allow. Returns how many of them are then final. */
FUNCTION ptrdiff_t ContinuePass(Pass *pass, ptrdiff_t have)
{
  const ptrdiff_t n = pass->block.n, delay = pass->block.steps * SKEW;
  const ptrdiff_t stop = (have < n ? have : n + delay + 2) / 2 * 2, edge = n / 2 * 2;

  while (pass->tick < stop) {
    const bool      ends  = pass->tick < RAMP || pass->tick >= edge;
    const ptrdiff_t until = pass->tick >= edge ? stop : Min(stop, ends ? RAMP : edge), ticks = Min(until - pass->tick, CHUNK);

    if (pass->block.scheme == NC_SCHEME_LWR) RunChunk(pass, NC_SCHEME_LWR, ends, ticks);
    else RunChunk(pass, NC_SCHEME_EULER, ends, ticks);
  }
  return Min(pass->tick - delay, n);
}

FUNCTION bool EndPass(const Pass *pass)
{
  bool sound = true;

  for (ptrdiff_t s = 0; s < pass->block.steps; s++) {
    sound &= IsSound(&pass->front.whole, LaneOf(s));
    if (pass->block.cones) RecordOutside(&pass->front.whole, &pass->summit, pass->extent, LaneOf(s), &pass->block.cones[s]);
  }
  return sound;
}

/* Takes `count` passes from step `first` on, tile by tile. The block's first pass fetches from the stream, and its last one releases. */
INLINE bool RunPasses(const NcBlock *block, ptrdiff_t first, ptrdiff_t count, Pass passes[])
{
  const NcStream *stream = block->stream;
  const ptrdiff_t n      = block->n;
  ptrdiff_t       have   = stream && first == 0 ? 0 : n;
  bool            sound  = true;

  for (ptrdiff_t p = 0; p < count; p++) BeginPass(&passes[p], block, first + p * LANES);
  for (ptrdiff_t used = 0; used < n;) {
    if (stream && used == have) have = stream->fetch(stream->ctx, have);
    used = stream ? Min(have, used + TILE) : n;

    ptrdiff_t ready = used;

    for (ptrdiff_t p = 0, k = first; p < count; p++, k += LANES) ready = k + ContinuePass(&passes[p], ready - k);
    if (stream && first + count * LANES >= block->steps && ready > block->steps) stream->release(stream->ctx, ready);
  }
  for (ptrdiff_t p = 0; p < count; p++) sound &= EndPass(&passes[p]);
  return sound;
}

FUNCTION bool Advance(const NcBlock *block)
{
  Pass           *passes = (Pass *)((char *)block->work + -(uintptr_t)block->work % _Alignof(Pass));
  const ptrdiff_t depth  = block->stream ? NC_STEPS_IN_FLIGHT : LANES;
  bool            sound  = true;

  for (ptrdiff_t k = 0; k < block->steps; k += depth)
    sound &= RunPasses(block, k, (Min(block->steps - k, depth) + LANES - 1) / LANES, passes);
  return sound;
}
