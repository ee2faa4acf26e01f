/*
  The schedule of the tuned kernel: ticks make a pass of LANES steps along the cone, and passes make a block.

  Without a stream the passes run one after another, each through the cone once and in order. With one, up to 512 steps are under way: all
  their passes work on one tile, and then release what is final. The output trails the input by about 10 points a step.
*/
#pragma once

#include "kernel/survey.h"

enum {
  RAMP    = LANES * (SKEW + 1) + 2, /* ticks until every stage of every lane has left the centre */
  STRETCH = 20,                     /* ticks between two surveys */
  HISTORY = SKEW + 2,               /* rows before a stretch that its survey reads */
  TILE    = 256                     /* points that all the passes of a streamed block work on before the next ones */
};

typedef struct {
  NcBlock     block; /* of at most LANES steps; spare lanes take further steps, which are ignored */
  ptrdiff_t   tick;  /* the next one */
  Extent      extent;
  Front       front;
  RunningPeak highest;
  Row         ring[RING];
} Pass;

_Static_assert(HISTORY + STRETCH <= RING, "the survey needs rows that are gone");
_Static_assert(sizeof(Pass) + _Alignof(Pass) <= (size_t)LANES * NC_WORK_PER_STEP, "NcKernelWorkSize() is too small");

/* The last step takes lane 0, which can be stored without a shuffle. */
static inline int LaneOf(ptrdiff_t step)
{
  return LANES - 1 - (int)step;
}

static inline ptrdiff_t CentreRow(ptrdiff_t step)
{
  return step * (SKEW + 1);
}

INLINE void BeginPass(Pass *pass, const NcBlock *block, ptrdiff_t first)
{
  pass->block = (NcBlock){.scheme = block->scheme,
                          .u      = block->u + first,
                          .n      = block->n - first,
                          .steps  = Min(block->steps - first, LANES),
                          .cones  = block->cones ? block->cones + first : NULL};
  pass->tick  = 0;
  for (ptrdiff_t s = 0; s < LANES; s++) {
    pass->extent.centre[LaneOf(s)] = (double)CentreRow(s);
    pass->extent.edge[LaneOf(s)]   = (double)(pass->block.n - 1 + s * SKEW);
  }
  pass->front   = (Front){.grows = ~(Bits){0}};
  pass->highest = (RunningPeak){.ratio[1] = Splat(1 - FLAT), .row = pass->extent.centre};
  for (int i = RING - HISTORY; i < RING; i++) pass->ring[i] = (Row){.H = Splat(1), .h = Splat(1)};
}

/* Every lane hands its finished point to the next step. The first step reads from the array, and the last one writes to it. */
INLINE void PassOn(const NcBlock *b, Place at, Points finished)
{
  const ptrdiff_t in = at.ends ? Min(at.row, b->n - 1) : at.row, out = at.row - b->steps * SKEW;
  Level          *level = &RowAt(at)->whole;

  level->at = (Points){ShiftIn(finished.r, b->u[in].r), ShiftIn(finished.Phi, b->u[in].Phi)};
  if (at.ends && (out < b->steps || out >= b->n)) return;

  volatile NcPoint *u = &b->u[out]; /* two plain stores cost less than the shuffle that would merge them */

  if (__builtin_expect(b->steps == LANES, true)) {
    u->r   = finished.r[0];
    u->Phi = finished.Phi[0];
  } else *u = PointOf(level, LaneOf(b->steps));
  if (at.ends && out == b->steps) u->r = 0;
}

/* Measures what a stretch of ticks has brought. */
INLINE void MeasureStretch(Pass *pass, NcScheme scheme, Place first, int count)
{
  const int lag = scheme == NC_SCHEME_LWR ? LAG_SWEEP : SKEW;

  SeekPeak(&pass->highest, Move(first, -lag - 1), count); /* a peak needs its outer neighbour */
  if (!first.ends || first.row >= RAMP) return;
  for (ptrdiff_t s = 0; s < pass->block.steps; s++) {
    const ptrdiff_t due = CentreRow(s) + 3 + LAG_SWEEP - first.row; /* when the third staggered point is known */

    if (due >= 0 && due < count) RecordInside(scheme, (Place){.ring = pass->ring, .row = CentreRow(s)}, LaneOf(s), &pass->block.cones[s]);
  }
}

INLINE void March(Pass *pass, NcScheme scheme, bool ends, bool surveyed, ptrdiff_t stop)
{
  const NcBlock block = pass->block;
  Front         front = pass->front;
  Place         at    = {pass->ring, pass->tick, ends, surveyed, pass->extent};

  while (at.row < stop) {
    const Place first = at;

    for (const ptrdiff_t end = Min(at.row + STRETCH, stop); at.row < end; at.row++)
      PassOn(&block, at, scheme == NC_SCHEME_LWR ? TickLWR(&front, at) : TickEuler(&front, at));
    if (surveyed && block.cones) MeasureStretch(pass, scheme, first, (int)(at.row - first.row));
  }
  pass->front = front;
  pass->tick  = at.row;
}

/* The copies of the loop. */
FUNCTION void MarchEnds(Pass *pass, ptrdiff_t stop)
{
  if (pass->block.scheme == NC_SCHEME_LWR) March(pass, NC_SCHEME_LWR, true, true, stop);
  else March(pass, NC_SCHEME_EULER, true, true, stop);
}

FUNCTION void MarchBulkLWR(Pass *pass, ptrdiff_t stop)
{
  March(pass, NC_SCHEME_LWR, false, true, stop);
}

FUNCTION void MarchBulkEuler(Pass *pass, ptrdiff_t stop)
{
  if (pass->block.cones) March(pass, NC_SCHEME_EULER, false, true, stop);
  else March(pass, NC_SCHEME_EULER, false, false, stop);
}

/* Goes as far as the first `have` points of the pass's cone allow. Returns how many of them are then final. */
INLINE ptrdiff_t ContinuePass(Pass *pass, ptrdiff_t have)
{
  const ptrdiff_t n = pass->block.n, delay = pass->block.steps * SKEW;

  if (pass->tick < Min(have, RAMP)) MarchEnds(pass, Min(have, RAMP));
  if (pass->tick < have) (pass->block.scheme == NC_SCHEME_LWR ? MarchBulkLWR : MarchBulkEuler)(pass, have);
  if (have == n) MarchEnds(pass, n + delay + 1);
  return Min(pass->tick - delay, n);
}

FUNCTION bool EndPass(const Pass *pass)
{
  const double fraction = pass->block.scheme == NC_SCHEME_LWR ? 0.5 : 1; /* of a step, that the whole cone is swept for */
  bool         sound    = true;

  for (ptrdiff_t s = 0; s < pass->block.steps; s++) {
    sound &= IsSound(&pass->front, LaneOf(s));
    if (pass->block.cones) RecordOutside(&pass->front, &pass->highest, pass->extent, fraction, LaneOf(s), &pass->block.cones[s]);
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
  if (!IsFused(block->scheme)) return false;
  Pass           *passes = (Pass *)((char *)block->work + -(uintptr_t)block->work % _Alignof(Pass));
  const ptrdiff_t depth  = block->stream ? NC_STEPS_IN_FLIGHT : LANES;
  const unsigned  mode   = FlushSubnormals();
  bool            sound  = true;

  for (ptrdiff_t k = 0; k < block->steps; k += depth)
    sound &= RunPasses(block, k, (Min(block->steps - k, depth) + LANES - 1) / LANES, passes);
  RestoreSubnormals(mode);
  return sound;
}
