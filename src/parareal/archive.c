/* Saves and loads an iteration, slice by slice, in a form that does not depend on the number of ranks. */
#include "parareal/pararealimpl.h"
#include "sys/array.h"

static PetscErrorCode ArchiveVec(NcArchive *archive, NcRange live, Vec v)
{
  PetscScalar *a;

  PetscFunctionBegin;
  PetscCall(VecGetArray(v, &a));
  PetscCall(NcArchiveReals(archive, live.end - live.begin, a + live.begin));
  PetscCall(VecRestoreArray(v, &a));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ArchiveTrack(NcArchive *archive, Track *track)
{
  const size_t left = archive->loading ? archive->capacity - archive->position : INT_MAX;

  PetscFunctionBegin;
  PetscCall(NcArchiveInt(archive, 0, (PetscInt)PetscMin(left, INT_MAX), &track->n));
  PetscCall(NcArrayReserve(track->n, &track->capacity, &track->times));
  PetscCall(NcArchiveReals(archive, track->n, track->times));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ArchiveSlice(Slice *slice, PetscInt version, NcArchive *archive)
{
  PetscBool *const flags[] = {&slice->has_start, &slice->has_end, &slice->has_coarse_end, &slice->start_is_final, &slice->converged};
  PetscInt         status  = slice->status;

  PetscFunctionBegin;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(flags); i++) PetscCall(NcArchiveBool(archive, flags[i]));
  PetscCall(NcArchiveInt(archive, RUN_NONE, RUN_FAILED, &status));
  slice->status = (RunStatus)status;
  if (archive->loading) slice->stop_time = NAN;
  if (archive->loading) slice->track.n = 0;
  if (version >= 6) PetscCall(ArchiveTrack(archive, &slice->track));
  if (slice->status == RUN_STOPPED && version >= 2) {
    PetscCall(NcArchiveReals(archive, 1, &slice->stop_time));
    PetscCall(ArchiveVec(archive, slice->live0.fine, slice->end));
  }
  if (slice->has_end) PetscCall(ArchiveVec(archive, slice->live1.fine, slice->end));
  if (!slice->has_start) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(ArchiveVec(archive, slice->live0.fine, slice->start));
  PetscCall(ArchiveVec(archive, slice->live0.coarse, slice->coarse_start));
  if (slice->has_coarse_end) PetscCall(ArchiveVec(archive, slice->live1.coarse, slice->coarse_end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The owner packs the slice, and rank 0 appends it after its length. */
static PetscErrorCode SaveSlice(NcParareal pr, PetscInt index, NcArchive *archive)
{
  const MPI_Comm    comm  = pr->time.comm;
  const PetscMPIInt owner = NcPararealOwner(pr, index), tag = pr->tags[NC_MESSAGE_FINE];
  NcArchive         packed = {0};
  PetscMPIInt       count  = 0;

  PetscFunctionBegin;
  if (pr->time.rank == owner) {
    PetscCall(ArchiveSlice(&pr->slices[index / pr->time.size], NC_FORMAT_VERSION, &packed));
    PetscCall(PetscMPIIntCast((PetscInt)packed.position, &count));
    if (owner) PetscCallMPI(MPI_Send(packed.data, count, MPIU_REAL, 0, tag, comm));
  } else if (!pr->time.rank) {
    MPI_Status status;

    PetscCallMPI(MPI_Probe(owner, tag, comm, &status));
    PetscCallMPI(MPI_Get_count(&status, MPIU_REAL, &count));
    PetscCall(PetscMalloc1(count, &packed.data));
    PetscCallMPI(MPI_Recv(packed.data, count, MPIU_REAL, owner, tag, comm, MPI_STATUS_IGNORE));
  }
  if (!pr->time.rank) {
    PetscInt length = count;

    PetscCall(NcArchiveInt(archive, 0, length, &length));
    PetscCall(NcArchiveReals(archive, length, packed.data));
  }
  PetscCall(PetscFree(packed.data));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* All ranks pass over every slice, also after an error, since the archive may be a stream. */
static PetscErrorCode LoadSlices(NcParareal pr, PetscInt version, NcArchive *archive)
{
  const size_t   capacity = archive->capacity;
  PetscErrorCode code     = PETSC_SUCCESS;

  PetscFunctionBegin;
  for (PetscInt p = 0; p < pr->nslices; p++) {
    const size_t left = capacity - archive->position - 1; /* after the length itself */
    PetscInt     length;

    PetscCall(NcArchiveInt(archive, 0, (PetscInt)PetscMin(left, (size_t)INT_MAX), &length));
    archive->capacity = archive->position + (size_t)length;
    if (!code && NcPararealOwner(pr, p) == pr->time.rank) code = ArchiveSlice(&pr->slices[p / pr->time.size], version, archive);
    PetscCall(NcArchiveSkip(archive, archive->capacity - archive->position));
    archive->capacity = capacity;
  }
  PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealArchive - Saves the iteration, or loads it for the next NcPararealSolve() to go on from. Collective.

  archive - one that saves, from within a monitor, or one that loads

  A saved archive is whole on rank 0 alone. To load, every rank needs all of it or a stream of it, and a solver with the same problem
  and settings; the number of ranks may differ. The solve takes the initial state again.
@*/
PetscErrorCode NcPararealArchive(NcParareal pr, NcArchive *archive)
{
  PetscInt version;

  PetscFunctionBegin;
  PetscCall(NcPararealSetUp(pr));
  PetscCheck(!pr->distributed, pr->all.comm, NC_ERR_INPUT,
             "An archive does not depend on the ranks, and the order of a parallel vector does: it needs propagators on one rank each");
  PetscCall(NcArchiveVersion(archive, &version));
  PetscCall(NcArchiveInt(archive, pr->nslices, pr->nslices, &pr->nslices));
  if (version >= 6) PetscCall(NcArchiveReals(archive, pr->nslices - 1, pr->times + 1));
  if (version >= 6) PetscCall(NcArchiveReals(archive, 1, &pr->first_slack));
  else pr->first_slack = 1;
  if (archive->loading) PetscCall(NcPararealMoveSliceEnds(pr, pr->times));
  PetscCall(NcArchiveInt(archive, 0, NC_PARAREAL_MAX_SLICES, &pr->its));
  PetscCall(NcPararealResizeHistory(pr, pr->its + 1));
  PetscCall(NcArchiveReals(archive, (pr->its + 1) * pr->nslices, pr->residuals));
  PetscCall(NcArchiveReals(archive, (pr->its + 1) * pr->nslices, pr->defects));
  if (archive->loading) NcCallShared(PetscObjectComm((PetscObject)pr), LoadSlices(pr, version, archive));
  else
    for (PetscInt p = 0; p < pr->nslices; p++) PetscCall(SaveSlice(pr, p, archive));
  pr->resuming = archive->loading;
  PetscFunctionReturn(PETSC_SUCCESS);
}
