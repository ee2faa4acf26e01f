#include <nullcone/archive.h>

#define MISMATCH "The checkpoint does not fit this run: restart with the options that it was written with"

/*@
  NcArchiveReals - Saves or loads reals. Not collective.

  archive - moves on past the values; on saving, its data grow as needed
  n       - their number
  values  - read on saving; out on loading

  Loading past the end raises NC_ERR_INPUT.
@*/
PetscErrorCode NcArchiveReals(NcArchive *archive, PetscInt n, PetscReal values[])
{
  const size_t end = archive->position + (size_t)n;

  PetscFunctionBegin;
  if (end > archive->capacity) {
    PetscCheck(!archive->loading, PETSC_COMM_SELF, NC_ERR_INPUT, MISMATCH);
    archive->capacity = 2 * end;
    PetscCall(PetscRealloc(archive->capacity * sizeof(PetscReal), &archive->data));
  }
  if (archive->loading) PetscCall(PetscArraycpy(values, archive->data + archive->position, n));
  else PetscCall(PetscArraycpy(archive->data + archive->position, values, n));
  archive->position = end;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcArchiveInt - Saves or loads an integer. Not collective.

  archive  - moves on past the value
  min, max - the range that it must lie in, ends included; any other value raises NC_ERR_INPUT
  value    - read on saving; out on loading
@*/
PetscErrorCode NcArchiveInt(NcArchive *archive, PetscInt min, PetscInt max, PetscInt *value)
{
  PetscReal real = archive->loading ? 0 : (PetscReal)*value;

  PetscFunctionBegin;
  PetscCall(NcArchiveReals(archive, 1, &real));
  PetscCheck(real >= (PetscReal)min && real <= (PetscReal)max && real == PetscFloorReal(real), PETSC_COMM_SELF, NC_ERR_INPUT, MISMATCH);
  *value = (PetscInt)real;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcArchiveBool - Saves or loads a flag. Not collective.

  archive - moves on past the value
  flag    - read on saving; out on loading
@*/
PetscErrorCode NcArchiveBool(NcArchive *archive, PetscBool *flag)
{
  PetscInt value = !archive->loading && *flag;

  PetscFunctionBegin;
  PetscCall(NcArchiveInt(archive, 0, 1, &value));
  *flag = (PetscBool)value;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcArchiveVersion - Saves the version of the format, or loads the one that an archive was saved in. Not collective.

  archive - at the start of what one object saves
  version - out: NC_FORMAT_VERSION on saving; on loading, the version that the values which follow are laid out in

  The version stands in the data, as a negative number. Version 1 has none, and begins with a count.
@*/
PetscErrorCode NcArchiveVersion(NcArchive *archive, PetscInt *version)
{
  PetscInt mark = -NC_FORMAT_VERSION;

  PetscFunctionBegin;
  *version = 1;
  if (archive->loading && !(archive->position < archive->capacity && archive->data[archive->position] < 0))
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcArchiveInt(archive, -INT_MAX, -2, &mark));
  *version = -mark;
  PetscCheck(*version <= NC_FORMAT_VERSION, PETSC_COMM_SELF, NC_ERR_INPUT,
             "The saved state has a newer format than this program reads: restart with the version that wrote it");
  PetscFunctionReturn(PETSC_SUCCESS);
}
