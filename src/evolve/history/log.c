#include "evolve/history/log.h"

/* Empties the log, and gives it parts that end on these ascending cones. */
PetscErrorCode NcLogBegin(NcLog *log, PetscInt nparts, const PetscInt ends[])
{
  PetscFunctionBegin;
  if (nparts > log->capacity) {
    PetscCall(PetscRealloc((size_t)nparts * sizeof(NcLogPart), &log->parts));
    PetscCall(PetscArrayzero(log->parts + log->capacity, nparts - log->capacity));
    log->capacity = nparts;
  }
  log->nparts = nparts;
  for (PetscInt p = 0; p < nparts; p++) {
    log->parts[p].end = ends[p];
    log->parts[p].n   = 0;
    PetscCall(NcOnsetClear(&log->parts[p].onset));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The last part takes whatever lies past its end too. */
PetscInt NcLogFindPart(const NcLog *log, PetscReal cone)
{
  PetscInt low = 0, high = log->nparts - 1;

  while (low < high) {
    const PetscInt middle = (low + high) / 2;

    if (cone < (PetscReal)log->parts[middle].end) high = middle;
    else low = middle + 1;
  }
  return low;
}

/* Adds n cones that are one cell apart, and lie in one part. */
PetscErrorCode NcLogAdd(NcLog *log, PetscReal first, PetscInt n, const NcCone cones[])
{
  NcLogPart *part = &log->parts[NcLogFindPart(log, first)];

  PetscFunctionBegin;
  while (part->n && part->entries[part->n - 1].cone >= first) part->n--;
  if (!part->n) PetscCall(NcOnsetClear(&part->onset));
  PetscCall(NcArrayReserve(part->n + n, &part->capacity, &part->entries));
  for (PetscInt k = 0; k < n; k++) part->entries[part->n++] = (NcLogEntry){first + (PetscReal)k, cones[k]};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives all ranks every part as the rank that stepped through it has it: part p is that of rank p modulo their number. */
PetscErrorCode NcLogShare(NcLog *log, MPI_Comm comm)
{
  PetscMPIInt rank, size, count;
  PetscInt   *lengths;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  if (size == 1) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscCalloc1(log->nparts + 1, &lengths));
  PetscInt *earliest = &lengths[log->nparts]; /* the first part with an onset, counted from the end */

  for (PetscInt p = rank; p < log->nparts; p += size) {
    lengths[p] = log->parts[p].n;
    if (log->parts[p].onset.size) *earliest = PetscMax(*earliest, log->nparts - p);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, lengths, (PetscMPIInt)log->nparts + 1, MPIU_INT, MPI_MAX, comm));
  for (PetscInt p = 0; p < log->nparts; p++) {
    NcLogPart *part = &log->parts[p];

    part->n = lengths[p];
    PetscCall(NcArrayReserve(part->n, &part->capacity, &part->entries));
    PetscCall(PetscMPIIntCast(part->n * (PetscInt)(sizeof(NcLogEntry) / sizeof(uint64_t)), &count));
    if (count) PetscCallMPI(MPI_Bcast(part->entries, count, MPI_UINT64_T, (PetscMPIInt)(p % size), comm));
    if (p == log->nparts - *earliest) PetscCall(NcOnsetShare(&part->onset, (PetscMPIInt)(p % size), comm));
    else if (p % size != rank) PetscCall(NcOnsetClear(&part->onset));
  }
  PetscCall(PetscFree(lengths));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Version 1 knew the massless field alone, whose trap is its peak, and nothing more of the outer edge. */
PetscErrorCode NcArchiveCone(NcArchive *archive, PetscInt version, NcCone *cone)
{
  PetscBool sound = (PetscBool)(!archive->loading && cone->sound);

  PetscFunctionBegin;
  PetscCall(NcArchiveBool(archive, &sound));
  if (archive->loading) *cone = (NcCone){.sound = sound, .outer_field = NAN, .outer_H = NAN};
  PetscCall(NC_ARCHIVE(archive, &cone->elapsed, &cone->field, &cone->slope, &cone->outer_radius, &cone->outer_mass));
  PetscCall(NC_ARCHIVE(archive, &cone->peak.compactness, &cone->peak.ray, &cone->peak.radius));
  PetscCall(NC_ARCHIVE(archive, &cone->vertex.compactness, &cone->vertex.ray, &cone->vertex.radius));
  if (version == 1) cone->trap = cone->peak;
  else
    PetscCall(NC_ARCHIVE(archive, &cone->trap.compactness, &cone->trap.ray, &cone->trap.radius, &cone->outer_field, &cone->outer_H,
                         &cone->imbalance));
  if (version < 4) PetscFunctionReturn(PETSC_SUCCESS);
  PetscInt ending = (PetscInt)cone->ending;

  PetscCall(NcArchiveInt(archive, NC_END_NONE, NC_END_STEP_TOO_LONG, &ending));
  cone->ending = (NcEnding)ending;
  PetscCall(NcArchiveReals(archive, 1, &cone->trapped_excess));
  PetscCall(NcArchiveReals(archive, NC_MAX_MODEL_RESULTS, cone->own));
  if (version < 6) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NC_ARCHIVE(archive, &cone->field_phase, &cone->slope_phase, &cone->outer_charge, &cone->trapped_charge, &cone->outer_flow,
                       &cone->support, &cone->sunk));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The parts must be there. Version 1 holds every cone from `first` on, measured or not, and no more. */
PetscErrorCode NcLogArchive(NcLog *log, PetscInt version, PetscInt first, PetscInt rays, PetscInt nfields, NcArchive *archive)
{
  PetscFunctionBegin;
  for (NcLogPart *part = log->parts; part < log->parts + log->nparts; first = part++->end) {
    const size_t left = archive->loading ? archive->capacity - archive->position : INT_MAX;

    if (version == 1) part->n = part->end - first;
    else PetscCall(NcArchiveInt(archive, 0, (PetscInt)PetscMin(left, INT_MAX), &part->n));
    PetscCall(NcArrayReserve(part->n, &part->capacity, &part->entries));
    for (PetscInt k = 0; k < part->n; k++) {
      if (version == 1) part->entries[k].cone = (PetscReal)(first + k);
      else PetscCall(NcArchiveReals(archive, 1, &part->entries[k].cone));
      PetscCall(NcArchiveCone(archive, version, &part->entries[k].measured));
    }
    if (version >= 2) PetscCall(NcOnsetArchive(&part->onset, rays, nfields, archive));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcLogDestroy(NcLog *log)
{
  PetscFunctionBegin;
  for (PetscInt p = 0; p < log->capacity; p++) {
    PetscCall(PetscFree(log->parts[p].entries));
    PetscCall(NcOnsetClear(&log->parts[p].onset));
  }
  PetscCall(PetscFree(log->parts));
  *log = (NcLog){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
