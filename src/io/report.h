#pragma once

#include <nullcone/io.h>

/* Checkpoints store these numbers. */
typedef enum {
  NC_ENTRY_GROUP = 0,
  NC_ENTRY_TABLE = 1,
  NC_ENTRY_INT   = 2,
  NC_ENTRY_REAL  = 3,
  NC_ENTRY_BOOL  = 4,
  NC_ENTRY_TEXT  = 5
} NcEntryType;

typedef struct {
  NcEntryType type;
  int         dimensions;    /* 0, 1 or 2 */
  PetscInt    rows, columns; /* 1 where there is no such dimension; a group has no rows */
} NcEntryShape;

struct _n_NcReport {
  char        *name, *units, *description; /* never NULL below the root */
  NcEntryShape shape;
  PetscBool    bulk;
  size_t       capacity;
  union {
    void      *data;
    PetscInt  *ints; /* also for booleans */
    PetscReal *reals;
    char     **texts;
  };
  NcReport first, next; /* child and sibling */
};

static inline PetscBool NcEntryIsGroup(NcReport entry)
{
  return (PetscBool)(entry->shape.type == NC_ENTRY_GROUP || entry->shape.type == NC_ENTRY_TABLE);
}

static inline size_t NcEntryCount(NcReport entry)
{
  return (size_t)entry->shape.rows * (size_t)entry->shape.columns;
}

PETSC_INTERN NcReport       NcEntryFind(NcReport, const char name[]);
PETSC_INTERN PetscErrorCode NcEntryAdd(NcReport, const char name[], NcEntryShape, const char units[], const char description[], NcReport *);
