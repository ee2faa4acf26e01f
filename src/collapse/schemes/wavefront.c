/*
  The wavefront: the serial answer on many ranks, with no iteration.

  A point depends only on earlier cones, and on them no further out than the next few points. So a band of steps can begin on the inner
  part of its first cone while the band before is still working outward. Bands go round the ranks in a ring, which also shares out the
  triangle evenly, and each cone passes to the next rank in tiles. A round is one band on every rank.
*/
#include "collapse/collapseimpl.h"

enum {
  MIN_TILE_POINTS = 128,
  MAX_TILE_POINTS = 1024,
  MAX_BAND_STEPS  = 128,
  DEPTH           = 8,  /* steps that a kernel takes at once */
  TRAIL           = 10, /* points a step, by which a band's output trails its input */
  ROUNDS          = 16  /* in a step of the TS, at whose end the pipeline runs empty */
};

/* A cone on its way between two ranks. */
typedef struct {
  PetscScalar *u;
  PetscInt     n, tile_points, tiles, done;
  MPI_Request *requests;
} Passage;

typedef struct {
  const NcWavefront *front;
  int                error; /* of MPI, within the kernel's callbacks */
  PetscInt           steps;
  Passage            in, *out;
} Band;

/* Large tiles cost less, but every rank needs several of them on the cone. */
static PetscInt TilePoints(const NcWavefront *front, PetscInt cone)
{
  return PetscClipInterval((front->rays - cone) / (4 * (PetscInt)front->size), MIN_TILE_POINTS, MAX_TILE_POINTS);
}

static void PassageBegin(const NcWavefront *front, Passage *passage, PetscScalar state[], PetscInt cone)
{
  const PetscInt n           = front->rays - cone;
  const PetscInt tile_points = TilePoints(front, cone);

  *passage = (Passage){state + cone * front->nfields, n, tile_points, PetscCeilInt(n, tile_points), 0, passage->requests};
}

static PetscInt TileEnd(const Passage *passage, PetscInt tile)
{
  return PetscMin((tile + 1) * passage->tile_points, passage->n);
}

/* Starts to send the next tile to the next rank, or to receive it from the one before. */
static int StartTile(const NcWavefront *front, Passage *passage, PetscInt tile, PetscBool send)
{
  const PetscInt    first = tile * passage->tile_points;
  const PetscMPIInt count = (PetscMPIInt)(front->nfields * (TileEnd(passage, tile) - first));
  const PetscMPIInt other = (front->rank + (send ? 1 : front->size - 1)) % front->size;
  PetscScalar      *u     = passage->u + first * front->nfields;

  if (send) return MPI_Isend(u, count, MPIU_SCALAR, other, front->tag, front->comm, &passage->requests[tile]);
  return MPI_Irecv(u, count, MPIU_SCALAR, other, front->tag, front->comm, &passage->requests[tile]);
}

static PetscErrorCode PostReceives(Band *band, PetscScalar state[], PetscInt cone)
{
  PetscFunctionBegin;
  PassageBegin(band->front, &band->in, state, cone);
  for (PetscInt tile = 0; tile < band->in.tiles; tile++) PetscCallMPI(StartTile(band->front, &band->in, tile, PETSC_FALSE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static ptrdiff_t Fetch(void *ctx, ptrdiff_t have)
{
  Band    *band = ctx;
  Passage *in   = &band->in;

  while (in->done < in->tiles && in->done * in->tile_points <= have) band->error |= MPI_Wait(&in->requests[in->done++], MPI_STATUS_IGNORE);
  return TileEnd(in, in->done - 1);
}

static void Release(void *ctx, ptrdiff_t ready)
{
  Band    *band = ctx;
  Passage *out  = band->out;

  while (out->done < out->tiles && band->steps + TileEnd(out, out->done) <= ready)
    band->error |= StartTile(band->front, out, out->done++, PETSC_TRUE);
}

static PetscErrorCode Complete(Passage *passage)
{
  PetscFunctionBegin;
  for (PetscInt tile = 0; tile < passage->tiles; tile++) PetscCallMPI(MPI_Wait(&passage->requests[tile], MPI_STATUS_IGNORE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steps from cone `first`, which is arriving in u, to cone `last`, which leaves from there. */
static PetscErrorCode RunBand(Band *band, PetscScalar u[], PetscInt first, PetscInt last, NcCone cones[], PetscBool *ends)
{
  const NcWavefront *front = band->front;

  PetscFunctionBegin;
  band->steps = last - first;
  PassageBegin(front, band->out, u, last);
  *ends = PETSC_FALSE;
  if (last > first) {
    PetscCall(NcStepSetBlock(front->step, first, last - first, cones));
    PetscCall(NcStepApplyInPlace(front->step, (NcPoint *)u, &(NcStream){Fetch, Release, band}));
    PetscCall(NcStepEndsRun(front->step, front->compactness, ends));
  } else Release(band, Fetch(band, front->rays));
  PetscCallMPI(band->error);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A band's output trails its input by some ten points a step, and all bands of a round must fit on the cone with room to spare. */
static PetscInt RoundSteps(const NcWavefront *front, PetscInt cone)
{
  const PetscInt fit = (front->rays - cone) / (32 * front->size);

  return front->size * PetscClipInterval(fit - fit % DEPTH, DEPTH, MAX_BAND_STEPS);
}

/* How many steps to take at once from this cone. */
PetscInt NcWavefrontSteps(const NcWavefront *front, PetscInt cone)
{
  return ROUNDS * RoundSteps(front, cone);
}

/* The last rank has sent the final cone on to the first, which gives it to all. */
static PetscErrorCode ShareFinalCone(Band *band, Passage out[2], PetscScalar *u[2], PetscInt cone)
{
  const NcWavefront *front = band->front;
  const PetscInt     dead = cone * front->nfields, idle = band->out == &out[0] ? 1 : 0;
  PetscMPIInt        count;

  PetscFunctionBegin;
  PetscCall(PetscMPIIntCast(front->rays * front->nfields - dead, &count));
  PetscCall(Complete(&out[idle]));
  if (!front->rank) {
    PetscCall(PostReceives(band, u[idle], cone));
    PetscCall(Complete(&band->in));
  }
  PetscCall(Complete(band->out));
  if (!front->rank) PetscCall(PetscArraymove(u[0] + dead, u[idle] + dead, count));
  PetscCallMPI(MPI_Bcast(u[0] + dead, count, MPIU_SCALAR, 0, front->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each cone was measured by one rank at most, and is all zeros on the others. */
static PetscErrorCode ShareMeasurements(const NcWavefront *front, PetscInt n, NcCone cones[])
{
  PetscMPIInt words;

  PetscFunctionBegin;
  PetscCall(PetscMPIIntCast(n * (PetscInt)(sizeof(NcCone) / sizeof(uint64_t)), &words));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, cones, words, MPI_UINT64_T, MPI_BOR, front->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  Takes rank 0's state from cone `first` to cone *last, and gives every rank the result and the measurements, if there is
  room for these. If a cone ends the run, *last becomes the cone that the steps stopped on.
*/
PetscErrorCode NcWavefrontRun(const NcWavefront *front, PetscInt first, PetscInt *last, Vec state, Vec work, NcCone cones[],
                              PetscBool *ends)
{
  const PetscInt tiles  = PetscCeilInt(front->rays, MIN_TILE_POINTS);
  Passage        out[2] = {{0}}; /* one buffer is still being sent while the other fills */
  Band           band   = {.front = front, .out = &out[0]};
  PetscScalar   *u[2];
  MPI_Request    vote  = MPI_REQUEST_NULL;
  PetscMPIInt    ended = 0, stop = 0;
  PetscInt       cone = first;

  PetscFunctionBegin;
  if (cones) PetscCall(PetscArrayzero(cones, *last - first));
  PetscCall(PetscMalloc3(tiles, &band.in.requests, tiles, &out[0].requests, tiles, &out[1].requests));
  PetscCall(VecGetArray(state, &u[0]));
  PetscCall(VecGetArray(work, &u[1]));
  for (PetscInt round = 0; cone < *last && !stop; round++) {
    const PetscInt steps = PetscMin(*last - cone, RoundSteps(front, cone));
    const PetscInt begin = cone + steps * front->rank / front->size, end = cone + steps * (front->rank + 1) / front->size;

    band.out = &out[round % 2];
    PetscCall(Complete(band.out));
    if (round || front->rank) PetscCall(PostReceives(&band, u[round % 2], begin));
    else {
      PassageBegin(front, &band.in, u[0], begin);
      band.in.done = band.in.tiles; /* it is all here */
    }
    PetscCall(RunBand(&band, u[round % 2], begin, end, cones ? cones + (begin - first) : NULL, ends));
    /* The vote on the round before has long been in, so stopping one round late keeps the pipeline full. */
    PetscCallMPI(MPI_Wait(&vote, MPI_STATUS_IGNORE));
    stop  = ended;
    ended = stop || *ends;
    PetscCallMPI(MPI_Iallreduce(MPI_IN_PLACE, &ended, 1, MPI_INT, MPI_MAX, front->comm, &vote));
    cone += steps;
  }
  PetscCall(ShareFinalCone(&band, out, u, cone));
  PetscCallMPI(MPI_Wait(&vote, MPI_STATUS_IGNORE));
  PetscCall(VecRestoreArray(work, &u[1]));
  PetscCall(VecRestoreArray(state, &u[0]));
  PetscCall(PetscFree3(band.in.requests, out[0].requests, out[1].requests));
  if (cones) PetscCall(ShareMeasurements(front, cone - first, cones));
  *last = cone;
  *ends = (PetscBool)ended;
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  PetscReal point, latency, byte; /* seconds for each */
} Costs;

static PetscReal Lanes(PetscInt steps)
{
  return (PetscReal)(DEPTH * PetscCeilInt(steps, DEPTH));
}

/* What NcWavefrontRun() would take. `idle` has room for the time at which each rank has finished its band. */
static PetscReal ProjectRun(const NcWavefront *front, PetscInt cone, PetscInt last, Costs costs, PetscReal idle[])
{
  const PetscReal ray = costs.byte * (PetscReal)front->nfields * sizeof(PetscScalar), hops = PetscCeilReal(log2(front->size));
  PetscReal       ready = 0, done = 0; /* when the first and the last tile of a cone reach the next band */

  for (PetscMPIInt rank = 0; rank < front->size; rank++) idle[rank] = 0;
  for (PetscInt steps; cone < last; cone += steps) {
    steps = PetscMin(last - cone, RoundSteps(front, cone));
    for (PetscMPIInt rank = 0; rank < front->size; rank++) {
      const PetscInt  begin = cone + steps * rank / front->size, band = cone + steps * (rank + 1) / front->size - begin;
      const PetscReal n = (PetscReal)(front->rays - begin), tile = PetscMin(n, (PetscReal)TilePoints(front, begin));
      const PetscReal point =
        Lanes(band) * costs.point + ray + costs.latency / tile; /* a tile costs its two ranks a latency between them */
      const PetscReal start = PetscMax(ready, idle[rank]), lag = band ? PetscMin(n, 2 * tile + (PetscReal)(TRAIL * band)) : n;

      idle[rank] = PetscMax(start + n * point, done + tile * point);
      ready      = start + lag * point + costs.latency;
      done       = idle[rank] + costs.latency;
    }
  }
  return done + hops * (3 * costs.latency + (PetscReal)(front->rays - last) * ray); /* the cone, the vote and the measurements go to all */
}

/* From the seconds that one rank takes between two cones, those of a wavefront of front->size ranks. */
PetscErrorCode NcWavefrontProject(const NcWavefront *front, PetscInt first, PetscInt last, PetscReal latency, PetscReal bandwidth,
                                  PetscReal *seconds)
{
  const PetscReal points = Lanes(last - first) * ((PetscReal)front->rays - (PetscReal)(first + last) / 2);
  const Costs     costs  = {*seconds / points, latency, 1 / bandwidth};
  PetscReal      *idle;

  PetscFunctionBegin;
  if (front->size == 1) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(front->size, &idle));
  *seconds = 0;
  for (PetscInt cone = first; cone < last; cone += NcWavefrontSteps(front, cone))
    *seconds += ProjectRun(front, cone, PetscMin(last, cone + NcWavefrontSteps(front, cone)), costs, idle);
  PetscCall(PetscFree(idle));
  PetscFunctionReturn(PETSC_SUCCESS);
}
