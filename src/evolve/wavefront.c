/*
  The wavefront solver: the serial answer on many ranks, with no iteration.

  A point depends only on earlier cones, and on them no further out than the next few points. So a band of steps can begin on the inner
  part of its first cone while the band before is still working outward. Bands go round the ranks in a ring, which also shares out the
  triangle evenly, and each cone passes to the next rank in tiles. A round is one band on every rank.
*/
#include "evolve/evolveimpl.h"

enum {
  MIN_TILE_POINTS = 128,
  MAX_TILE_POINTS = 1024,
  MAX_BAND_STEPS  = 128
};

/* A cone on its way between two ranks. */
typedef struct {
  NcPoint     *u;
  PetscInt     n, tile_points, tiles, done;
  MPI_Request *requests;
} Passage;

typedef struct {
  MPI_Comm    comm;
  PetscMPIInt size, tag, previous, next;
  int         error; /* of MPI, within the kernel's callbacks */
  PetscInt    steps;
  Passage     in, *out;
} Band;

/* Large tiles cost less, but every rank needs several of them on the cone. */
static void PassageBegin(const Band *band, Passage *passage, NcPoint u[], PetscInt n)
{
  const PetscInt tile_points = PetscClipInterval(n / (4 * (PetscInt)band->size), MIN_TILE_POINTS, MAX_TILE_POINTS);

  *passage = (Passage){u, n, tile_points, PetscCeilInt(n, tile_points), 0, passage->requests};
}

static PetscInt TileEnd(const Passage *passage, PetscInt tile)
{
  return PetscMin((tile + 1) * passage->tile_points, passage->n);
}

static PetscMPIInt TileReals(const Passage *passage, PetscInt tile)
{
  return (PetscMPIInt)(2 * (TileEnd(passage, tile) - tile * passage->tile_points));
}

static PetscErrorCode PostReceives(Band *band, NcPoint u[], PetscInt n)
{
  Passage *in = &band->in;

  PetscFunctionBegin;
  PassageBegin(band, in, u, n);
  for (PetscInt tile = 0; tile < in->tiles; tile++)
    PetscCallMPI(
      MPI_Irecv(u + tile * in->tile_points, TileReals(in, tile), MPIU_REAL, band->previous, band->tag, band->comm, &in->requests[tile]));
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

  for (; out->done < out->tiles && band->steps + TileEnd(out, out->done) <= ready; out->done++)
    band->error |= MPI_Isend(out->u + out->done * out->tile_points, TileReals(out, out->done), MPIU_REAL, band->next, band->tag, band->comm,
                             &out->requests[out->done]);
}

static PetscErrorCode Complete(Passage *passage)
{
  PetscFunctionBegin;
  for (PetscInt tile = 0; tile < passage->tiles; tile++) PetscCallMPI(MPI_Wait(&passage->requests[tile], MPI_STATUS_IGNORE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steps from cone `first`, which is arriving in u, to cone `last`, which leaves from there. */
static PetscErrorCode RunBand(NcEvolution ev, Mat step, Band *band, NcPoint u[], PetscInt first, PetscInt last, PetscBool *ends)
{
  PetscFunctionBegin;
  band->steps = last - first;
  PassageBegin(band, band->out, u + last, ev->rays - last);
  *ends = PETSC_FALSE;
  if (last > first) {
    PetscCall(NcStepSetBlock(step, first, last - first, ev->measured + first));
    PetscCall(NcStepApplyInPlace(step, u, &(NcStream){Fetch, Release, band}));
    PetscCall(NcStepEndsRun(step, ev->settings.horizon_compactness, ends));
  } else Release(band, Fetch(band, ev->rays));
  PetscCallMPI(band->error);
  PetscCall(NcEvolutionReportProgress(ev, first, last));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A band's output trails its input by some ten points a step, and all bands of a round must fit on the cone with room to spare. */
static PetscInt RoundSteps(NcEvolution ev, PetscInt cone)
{
  const PetscInt depth = 8, fit = (ev->rays - cone) / (32 * ev->size);

  return ev->size * PetscClipInterval(fit - fit % depth, depth, MAX_BAND_STEPS);
}

/* Leaves cone `last` in the state of rank 0, unless the run ends before it. */
PetscErrorCode NcEvolutionRunWavefront(NcEvolution ev, PetscInt last)
{
  const PetscInt tiles  = PetscCeilInt(ev->rays, MIN_TILE_POINTS);
  Band           band   = {ev->comm, ev->size, .previous = (ev->rank + ev->size - 1) % ev->size, .next = (ev->rank + 1) % ev->size};
  Passage        out[2] = {{0}}; /* one buffer is still being sent while the other fills */
  NcPoint       *u[2];
  MPI_Request    vote  = MPI_REQUEST_NULL;
  PetscMPIInt    ended = 0, stop = 0;
  PetscInt       cone = ev->cone;
  Mat            step;
  DM             dm;

  PetscFunctionBegin;
  PetscCall(TSGetDM(ev->fine, &dm));
  PetscCall(NcStepCreate(dm, ev->settings.fine_scheme, ev->settings.kernel, &step));
  PetscCall(PetscCommGetNewTag(ev->comm, &band.tag));
  PetscCall(PetscMalloc3(tiles, &band.in.requests, tiles, &out[0].requests, tiles, &out[1].requests));
  PetscCall(VecGetArray(ev->state, (PetscScalar **)&u[0]));
  PetscCall(VecGetArray(ev->work, (PetscScalar **)&u[1]));
  for (PetscInt round = 0; cone < last && !stop; round++) {
    const PetscInt steps = PetscMin(last - cone, RoundSteps(ev, cone));
    const PetscInt begin = cone + steps * ev->rank / ev->size, end = cone + steps * (ev->rank + 1) / ev->size;
    PetscBool      ends;

    band.out = &out[round % 2];
    PetscCall(Complete(band.out));
    if (round || ev->rank) PetscCall(PostReceives(&band, u[round % 2] + begin, ev->rays - begin));
    else {
      PassageBegin(&band, &band.in, u[0] + begin, ev->rays - begin);
      band.in.done = band.in.tiles; /* it is all here */
    }
    PetscCall(RunBand(ev, step, &band, u[round % 2], begin, end, &ends));
    /* The vote on the round before has long been in, so stopping one round late keeps the pipeline full. */
    PetscCallMPI(MPI_Wait(&vote, MPI_STATUS_IGNORE));
    stop  = ended;
    ended = ends ? 1 : 0;
    PetscCallMPI(MPI_Iallreduce(MPI_IN_PLACE, &ended, 1, MPI_INT, MPI_MAX, ev->comm, &vote));
    cone += steps;
  }
  if (!ev->rank) {
    NcPoint *final = band.out == &out[0] ? u[1] : u[0];

    PetscCall(Complete(band.out == &out[0] ? &out[1] : &out[0]));
    PetscCall(PostReceives(&band, final + cone, ev->rays - cone));
    PetscCall(Complete(&band.in));
    PetscCall(Complete(band.out));
    PetscCall(PetscArraymove(u[0] + cone, final + cone, ev->rays - cone));
  }
  for (int i = 0; i < 2; i++) PetscCall(Complete(&out[i]));
  PetscCallMPI(MPI_Wait(&vote, MPI_STATUS_IGNORE));
  PetscCall(VecRestoreArray(ev->work, (PetscScalar **)&u[1]));
  PetscCall(VecRestoreArray(ev->state, (PetscScalar **)&u[0]));
  PetscCall(PetscFree3(band.in.requests, out[0].requests, out[1].requests));
  PetscCall(MatDestroy(&step));
  PetscFunctionReturn(PETSC_SUCCESS);
}
