/* Saves and loads an evolution at a pause. The order of the values is part of the checkpoint format. */
#include "evolve/evolveimpl.h"

static PetscErrorCode ArchivePresent(NcEvolution ev, PetscInt version, NcArchive *archive)
{
  const PetscInt last  = ev->plan.nrays - NC_MIN_CONE_POINTS;
  NcPulse       *pulse = &ev->result.pulse;
  PetscScalar   *u;

  PetscFunctionBegin;
  PetscCall(NcArchiveInt(archive, ev->plan.nrays, ev->plan.nrays, &ev->plan.nrays));
  PetscCall(NcArchiveInt(archive, 0, last + 1, &ev->cone));
  PetscCall(NcArchiveInt(archive, 0, NC_PARAREAL_MAX_SLICES, &ev->result.iterations));
  PetscCall(NcArchiveInt(archive, 0, last, &ev->zoom_leg));
  PetscCall(NcArchiveBool(archive, &ev->result.cropped));
  PetscCall(NcArchiveBool(archive, &ev->lossy));
  PetscCall(NcArchiveBool(archive, &pulse->empty));
  PetscCall(NC_ARCHIVE(archive, &ev->tau, &ev->spacing, &ev->time, &pulse->cells, &pulse->at_edge, &pulse->not_bounced));
  if (version >= 2) {
    PetscCall(NcArchiveInt(archive, ev->model.nfields, ev->model.nfields, &ev->model.nfields));
    PetscCall(NcArchiveReals(archive, 1, &ev->next_step));
    PetscCall(NcOnsetArchive(&ev->onset, ev->plan.nrays, ev->model.nfields, archive));
  }
  if (version >= 3) PetscCall(NC_ARCHIVE(archive, &ev->watch.scales.radius, &ev->watch.scales.field, &ev->watch.scales.slope));
  PetscCall(VecGetArray(ev->state, &u));
  PetscCall(NcArchiveReals(archive, NcEvolutionEntry(ev, ev->plan.nrays - ev->cone), u + NcEvolutionEntry(ev, ev->cone)));
  PetscCall(VecRestoreArray(ev->state, &u));
  if (archive->loading) ev->last_sound = ev->cone - 1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ArchiveHistory(NcEvolution ev, PetscInt version, NcArchive *archive)
{
  PetscFunctionBegin;
  PetscCall(NcArchiveInt(archive, 0, INT_MAX, &ev->nrecords));
  PetscCall(NcEvolutionReserveRecords(ev, ev->nrecords));
  for (PetscInt i = 0; i < ev->nrecords; i++) {
    NcRecord *record = &ev->records[i];

    PetscCall(NcArchiveCone(archive, version, &record->cone));
    PetscCall(NC_ARCHIVE(archive, &record->tau, &record->spacing, &record->time));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ArchiveSnapshots(NcEvolution ev, NcArchive *archive)
{
  PetscInt *pending = &ev->watch.nstops;

  PetscFunctionBegin;
  PetscCall(NcArchiveInt(archive, 0, NC_MAX_SNAPSHOTS, &ev->nwanted));
  PetscCall(NcArchiveReals(archive, ev->nwanted, ev->wanted));
  PetscCall(NcArchiveBool(archive, &ev->evenly_spaced));
  PetscCall(NcArchiveInt(archive, 0, ev->nwanted, &ev->next_wanted));
  PetscCall(NcArchiveInt(archive, 0, NC_MAX_SNAPSHOTS, &ev->nsnapshots));
  for (NcSnapshot *snapshot = ev->snapshots; snapshot < ev->snapshots + ev->nsnapshots; snapshot++) {
    PetscCall(NC_ARCHIVE(archive, &snapshot->label, &snapshot->label_spacing));
    PetscCall(NcArchiveInt(archive, NC_MIN_CONE_POINTS, ev->plan.nrays, &snapshot->n));
    if (archive->loading) PetscCall(PetscMalloc1(NcEvolutionEntry(ev, snapshot->n), &snapshot->state));
    PetscCall(NcArchiveReals(archive, NcEvolutionEntry(ev, snapshot->n), snapshot->state));
    NcEvolutionPlaceSnapshot(ev, snapshot);
  }
  PetscCall(NcArchiveInt(archive, 0, ev->nsnapshots, pending));
  for (PetscInt i = 0; i < *pending; i++) ev->pending_cones[i] = ev->plan.nrays - ev->snapshots[ev->nsnapshots - *pending + i].n;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A run that has ended pauses again while its event horizon is followed. */
static PetscErrorCode ArchiveEnd(NcEvolution ev, PetscInt version, NcArchive *archive)
{
  PetscInt ending = (PetscInt)ev->ending;

  PetscFunctionBegin;
  PetscCall(NcArchiveBool(archive, &ev->following));
  if (!ev->following) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcArchiveInt(archive, NC_END_COMPACTNESS, NC_END_BREAKDOWN, &ending));
  ev->ending = (NcEnding)ending;
  PetscCall(NcArchiveInt(archive, 0, ev->cone, &ev->last_sound));
  PetscCall(NcEvolutionArchiveHorizon(ev, version, archive));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionArchive - Saves an evolution from within a pause, or loads it for the next solve to go on from. Collective.

  ev      - the evolution; to load, it needs the same settings, but the number of ranks may differ
  archive - a saved one is whole on rank 0 alone; to load, every rank needs all of it, or NcArchiveBeginStream()

  The times of the snapshots come from the archive.
@*/
PetscErrorCode NcEvolutionArchive(NcEvolution ev, NcArchive *archive)
{
  PetscInt version;

  PetscFunctionBegin;
  PetscCall(NcEvolutionSetUp(ev));
  if (archive->loading) PetscCall(NcEvolutionBegin(ev, ev->settings.profile.amplitude));
  PetscCall(NcArchiveVersion(archive, &version));
  PetscCall(ArchivePresent(ev, version, archive));
  PetscCall(ArchiveHistory(ev, version, archive));
  PetscCall(ArchiveSnapshots(ev, archive));
  PetscCall(NcArchiveInt(archive, 0, ev->solver->archive ? ev->plan.nrays - NC_MIN_CONE_POINTS : 0, &ev->leg_end));
  if (ev->leg_end && ev->solver->archive) PetscCall(ev->solver->archive(ev, version, archive));
  if (version >= 5) PetscCall(ArchiveEnd(ev, version, archive));
  ev->resuming = archive->loading;
  PetscFunctionReturn(PETSC_SUCCESS);
}
