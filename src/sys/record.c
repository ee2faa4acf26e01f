/* The list of the checked options that have been read, with their values in force. */
#include "sys/options.h"

static NcOptionRecord records;

static PetscErrorCode DestroyRecords(void)
{
  PetscFunctionBegin;
  while (records) {
    NcOptionRecord record = records;

    records = record->next;
    PetscCall(PetscFree(record->name));
    PetscCall(PetscFree(record->value));
    PetscCall(PetscFree(record));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The link that holds this name, or else the empty one at the end. */
static NcOptionRecord *FindLink(const char name[])
{
  NcOptionRecord *link = &records;

  for (PetscBool same; *link; link = &(*link)->next) {
    (void)PetscStrcasecmp((*link)->name, name, &same);
    if (same) break;
  }
  return link;
}

/* The first reading stands: later ones serve auxiliary objects, whose defaults may differ. */
PetscErrorCode NcOptionsAddRecord(const char name[], const char value[], PetscBool given)
{
  NcOptionRecord *link = FindLink(name);

  PetscFunctionBegin;
  if (*link) PetscFunctionReturn(PETSC_SUCCESS);
  if (!records) PetscCall(PetscRegisterFinalize(DestroyRecords));
  PetscCall(PetscNew(link));
  PetscCall(PetscStrallocpy(name, &(*link)->name));
  PetscCall(PetscStrallocpy(value, &(*link)->value));
  (*link)->given = given;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcOptionsGetRecords - Returns the first of the checked options read so far, or NULL.

  The others follow through `next`, in the order of reading. They last until
  PetscFinalize().
@*/
NcOptionRecord NcOptionsGetRecords(void)
{
  return records;
}

/*@
  NcOptionsFindRecord - Returns the record of a checked option, or NULL if it has not been read.

  name - the full name, with its dash and prefix, in upper or lower case
@*/
NcOptionRecord NcOptionsFindRecord(const char name[])
{
  return *FindLink(name);
}
