/* Saves and loads an evolution at a pause. The order of the values is part of the checkpoint format. */
#include "evolve/evolveimpl.h"

static PetscErrorCode ArchiveList(NcArchive *archive, size_t n, PetscReal *const values[])
{
  PetscFunctionBegin;
  for (size_t i = 0; i < n; i++) PetscCall(NcArchiveReals(archive, 1, values[i]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

#define ARCHIVE(archive, ...) ArchiveList(archive, sizeof((PetscReal *[]){__VA_ARGS__}) / sizeof(PetscReal *), (PetscReal *[]){__VA_ARGS__})

static PetscErrorCode ArchiveCone(NcArchive *archive, NcCone *cone)
{
  PetscBool sound = (PetscBool)(!archive->loading && cone->sound);

  PetscFunctionBegin;
  PetscCall(NcArchiveBool(archive, &sound));
  cone->sound = sound;
  PetscCall(ARCHIVE(archive, &cone->lapse, &cone->field, &cone->slope, &cone->outer_radius, &cone->outer_mass));
  PetscCall(ARCHIVE(archive, &cone->peak.compactness, &cone->peak.ray, &cone->peak.radius));
  PetscCall(ARCHIVE(archive, &cone->vertex.compactness, &cone->vertex.ray, &cone->vertex.radius));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ArchivePresent(NcEvolution ev, NcArchive *archive)
{
  NcPulse *pulse = &ev->result.pulse;
  NcPoint *u;

  PetscFunctionBegin;
  PetscCall(NcArchiveInt(archive, ev->rays, ev->rays, &ev->rays));
  PetscCall(NcArchiveInt(archive, 0, ev->rays - NC_MIN_CONE_POINTS, &ev->cone));
  PetscCall(NcArchiveInt(archive, 0, NC_PARAREAL_MAX_SLICES, &ev->result.iterations));
  PetscCall(NcArchiveInt(archive, 0, ev->rays - NC_MIN_CONE_POINTS, &ev->zoom_leg));
  PetscCall(NcArchiveBool(archive, &ev->result.cropped));
  PetscCall(NcArchiveBool(archive, &ev->lossy));
  PetscCall(NcArchiveBool(archive, &pulse->empty));
  PetscCall(ARCHIVE(archive, &ev->tau, &ev->spacing, &ev->time, &pulse->cells, &pulse->at_edge, &pulse->not_bounced));
  PetscCall(VecGetArray(ev->state, (PetscScalar **)&u));
  PetscCall(NcArchiveReals(archive, 2 * (ev->rays - ev->cone), (PetscReal *)(u + ev->cone)));
  PetscCall(VecRestoreArray(ev->state, (PetscScalar **)&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ArchiveHistory(NcEvolution ev, NcArchive *archive)
{
  PetscFunctionBegin;
  PetscCall(NcArchiveInt(archive, 0, INT_MAX, &ev->nrecords));
  PetscCall(NcEvolutionReserveRecords(ev, ev->nrecords));
  for (PetscInt i = 0; i < ev->nrecords; i++) {
    PetscCall(ArchiveCone(archive, &ev->records[i].cone));
    PetscCall(ARCHIVE(archive, &ev->records[i].tau, &ev->records[i].spacing, &ev->records[i].time));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ArchiveSnapshots(NcEvolution ev, NcArchive *archive)
{
  PetscFunctionBegin;
  PetscCall(NcArchiveInt(archive, 0, NC_MAX_SNAPSHOTS, &ev->nwanted));
  PetscCall(NcArchiveReals(archive, ev->nwanted, ev->wanted));
  PetscCall(NcArchiveBool(archive, &ev->evenly_spaced));
  PetscCall(NcArchiveInt(archive, 0, ev->nwanted, &ev->next_wanted));
  PetscCall(NcArchiveInt(archive, 0, NC_MAX_SNAPSHOTS, &ev->nsnapshots));
  for (NcSnapshot *snapshot = ev->snapshots; snapshot < ev->snapshots + ev->nsnapshots; snapshot++) {
    PetscCall(ARCHIVE(archive, &snapshot->tau, &snapshot->spacing));
    PetscCall(NcArchiveInt(archive, NC_MIN_CONE_POINTS, ev->rays, &snapshot->n));
    if (archive->loading) PetscCall(PetscMalloc1(snapshot->n, &snapshot->u));
    PetscCall(NcArchiveReals(archive, 2 * snapshot->n, (PetscReal *)snapshot->u));
  }
  PetscCall(NcArchiveInt(archive, 0, ev->nsnapshots, &ev->npending));
  for (PetscInt i = 0; i < ev->npending; i++) ev->pending_cones[i] = ev->rays - ev->snapshots[ev->nsnapshots - ev->npending + i].n;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionArchive - Saves the evolution from within a pause, or loads it for the next NcEvolutionSolve() to go on from. Collective.

  A saved archive is whole on rank 0 alone. To load, every rank needs all of it, and the same settings; the number of ranks may differ.
  The times of the snapshots come from the archive.
@*/
PetscErrorCode NcEvolutionArchive(NcEvolution ev, NcArchive *archive)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionSetUp(ev));
  if (archive->loading) PetscCall(NcEvolutionBegin(ev));
  PetscCall(ArchivePresent(ev, archive));
  PetscCall(ArchiveHistory(ev, archive));
  PetscCall(ArchiveSnapshots(ev, archive));
  PetscCall(NcArchiveInt(archive, 0, NcEvolutionSolver(ev) == NC_SOLVER_PARAREAL ? ev->rays - NC_MIN_CONE_POINTS : 0, &ev->leg_end));
  if (ev->leg_end) {
    for (PetscInt k = ev->cone; k < ev->leg_end; k++) PetscCall(ArchiveCone(archive, &ev->measured[k]));
    PetscCall(NcPararealSetTimeSpan(ev->parareal, (PetscReal)ev->cone * ev->dt, (PetscReal)ev->leg_end * ev->dt));
    PetscCall(NcPararealArchive(ev->parareal, archive));
  }
  ev->resuming = archive->loading;
  PetscFunctionReturn(PETSC_SUCCESS);
}
