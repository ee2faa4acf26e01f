/* One checked option while it is being read. */
#pragma once

#include <nullcone/sys.h>

enum {
  NC_OPTION_TEXT_SIZE = 8192
};

typedef struct {
  NcOptionItems items;
  MPI_Comm      comm;
  char          name[256]; /* with dash and prefix */
  const char   *help;
  const char   *text; /* as typed; NULL without a value */
  PetscBool     given;
} NcOption;

PETSC_INTERN PetscErrorCode NcOptionFind(NcOptionItems, const char name[], const char help[], PetscBool *set, NcOption *);
PETSC_INTERN PetscErrorCode NcOptionRequireValue(const NcOption *, const char kind[]);
PETSC_INTERN PetscErrorCode NcOptionPublish(const NcOption *, const char value[], const char choices[]);
PETSC_INTERN PetscErrorCode NcOptionJoin(char list[NC_OPTION_TEXT_SIZE], const char separator[], const char item[]);
PETSC_INTERN PetscErrorCode NcOptionsAddRecord(const char name[], const char value[], PetscBool given);

/* PETSc would take a value such as -r+1 for a name, so its database holds that behind a blank. */
static inline const char *NcOptionUnshield(const char value[])
{
  return value + !strncmp(value, " -", 2);
}
