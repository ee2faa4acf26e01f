/* The table of the results of one evolution. Summaries, studies, their errors and their checkpoints all follow it. */
#pragma once

#include <nullcone/study.h>

typedef enum {
  NC_PHYSICS,
  NC_PHYSICS_UNLESS_HOLE, /* if there is one, it only tells where the run was stopped */
  NC_STOPPING_PLACE,      /* it never tells more */
  NC_BOOKKEEPING          /* of a study; it has no error, and is no key of a summary */
} NcRole;

typedef struct {
  NcResult    result;
  NcBlackHole hole;
} NcFindings;

/* An error of a run, in a domain of this length. */
typedef PetscReal NcRunErrorFn(const NcRun *, PetscReal length);

typedef struct { /* NOLINT(*.Padding): the rows give the first four in order */
  NcLabel label;
  size_t  value; /* where NcFindings has it */
  NcPlace place;
  NcRole  role;

  /* All the rest is optional. */
  NcQuantity  against;                                /* its error counts against this result, where that is larger */
  size_t      correction, fit_error;                  /* as in NcRun; also places in NcFindings */
  const char *remark;                                 /* for the screen */
  PetscBool   leads;                                  /* the screen shows it first */
  PetscBool   at_edge;                                /* it needs the outermost ray, and at infinity has the error of that */
  PetscBool   of_slice;                               /* it needs no first cone */
  PetscBool   finite_domain;                          /* it has no value at infinity */
  PetscBool   grid_free;                              /* the grid hardly moves it, so one run gives its error */
  PetscBool   sets_order;                             /* it counts toward the order that -task converge reports */
  PetscBool   orderless;                              /* and that task leaves it out */
  PetscReal   overshoot;                              /* the share by which it may overshoot on every grid, if a field jumps */
  PetscReal (*least)(const NcRun *, const NcModel *); /* in place of `against` */
  NcRunErrorFn *rounding;                             /* beyond that of every result */
  NcRunErrorFn *scatter; /* how far it may be off where steps of one cell break down; NaN if it converges even so */
} NcQuantityRow;

/* The library's rows, and then the model's. */
typedef struct {
  PetscInt      n;
  NcQuantityRow rows[NC_QUANTITIES];
} NcQuantityTable;

PETSC_INTERN PetscErrorCode NcEvolutionGetQuantities(NcEvolution, NcQuantityTable *);
PETSC_INTERN PetscErrorCode NcEvolutionReadRun(NcEvolution, const NcBlackHole *, NcRun *);
PETSC_INTERN PetscErrorCode NcQuantityListKeys(const NcQuantityTable *, char list[], size_t size);
PETSC_INTERN PetscInt       NcQuantityFind(const NcQuantityTable *, const char key[]);

static inline PetscBool NcQuantityIsPhysics(const NcQuantityRow *row, NcOutcome outcome)
{
  return (PetscBool)(row->role == NC_PHYSICS || (row->role == NC_PHYSICS_UNLESS_HOLE && outcome != NC_BLACK_HOLE));
}

static inline PetscBool NcQuantityIsOfHole(const NcQuantityRow *row)
{
  return (PetscBool)(row->place == NC_ON_HORIZON || row->place == NC_IN_RINGING);
}

/* Of a slice whose centre is inside a black hole, which has an outcome but no first cone. */
static inline PetscBool NcRunIsInside(const NcRun *run)
{
  return (PetscBool)(run->outcome == NC_BLACK_HOLE && isnan(run->values[NC_MAX_COMPACTNESS]));
}
