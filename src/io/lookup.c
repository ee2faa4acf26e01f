/* Reading entries back by name. The report has usually come from a checkpoint, so a mismatch is bad input. */
#include "io/report.h"

static PetscErrorCode Get(NcReport group, const char name[], NcEntryType type, PetscBool array, NcReport *found)
{
  NcReport entry = *found = NcEntryFind(group, name);

  PetscFunctionBegin;
  PetscCheck(entry, PETSC_COMM_SELF, NC_ERR_INPUT, "The saved state lacks '%s': it comes from another task or version; start afresh", name);
  PetscCheck((NcEntryIsGroup(entry) ? NC_ENTRY_GROUP : entry->shape.type) == type && !entry->shape.dimensions == !array, PETSC_COMM_SELF,
             NC_ERR_INPUT, "The saved state has '%s' with the wrong type: it comes from another task or version; start afresh", name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcReportHas - Tells whether a group has an entry, of whatever type.
@*/
PetscBool NcReportHas(NcReport group, const char name[])
{
  return NcEntryFind(group, name) ? PETSC_TRUE : PETSC_FALSE;
}

/*@
  NcReportGetGroup - Lends a group or a table.
@*/
PetscErrorCode NcReportGetGroup(NcReport group, const char name[], NcReport *child)
{
  return Get(group, name, NC_ENTRY_GROUP, PETSC_FALSE, child);
}

/*@
  NcReportGetInt - Gets a single value, as do the next three.
@*/
PetscErrorCode NcReportGetInt(NcReport group, const char name[], PetscInt *value)
{
  NcReport entry;

  PetscFunctionBegin;
  PetscCall(Get(group, name, NC_ENTRY_INT, PETSC_FALSE, &entry));
  *value = entry->ints[0];
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcReportGetReal(NcReport group, const char name[], PetscReal *value)
{
  NcReport entry;

  PetscFunctionBegin;
  PetscCall(Get(group, name, NC_ENTRY_REAL, PETSC_FALSE, &entry));
  *value = entry->reals[0];
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcReportGetBool(NcReport group, const char name[], PetscBool *value)
{
  NcReport entry;

  PetscFunctionBegin;
  PetscCall(Get(group, name, NC_ENTRY_BOOL, PETSC_FALSE, &entry));
  *value = entry->ints[0] ? PETSC_TRUE : PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcReportGetText(NcReport group, const char name[], const char *text[])
{
  NcReport entry;

  PetscFunctionBegin;
  PetscCall(Get(group, name, NC_ENTRY_TEXT, PETSC_FALSE, &entry));
  *text = entry->texts[0];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcReportGetInts - Lends a list or a matrix, as do the next two.
@*/
PetscErrorCode NcReportGetInts(NcReport group, const char name[], PetscInt *n, const PetscInt *values[])
{
  NcReport entry;

  PetscFunctionBegin;
  PetscCall(Get(group, name, NC_ENTRY_INT, PETSC_TRUE, &entry));
  *n      = (PetscInt)NcEntryCount(entry);
  *values = entry->ints;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcReportGetReals(NcReport group, const char name[], PetscInt *n, const PetscReal *values[])
{
  NcReport entry;

  PetscFunctionBegin;
  PetscCall(Get(group, name, NC_ENTRY_REAL, PETSC_TRUE, &entry));
  *n      = (PetscInt)NcEntryCount(entry);
  *values = entry->reals;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcReportGetTexts(NcReport group, const char name[], PetscInt *n, const char *const *texts[])
{
  NcReport entry;

  PetscFunctionBegin;
  PetscCall(Get(group, name, NC_ENTRY_TEXT, PETSC_TRUE, &entry));
  *n     = (PetscInt)NcEntryCount(entry);
  *texts = (const char *const *)entry->texts;
  PetscFunctionReturn(PETSC_SUCCESS);
}
