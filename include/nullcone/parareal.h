/*
  NcParareal - Parareal for any fine and any coarse TS.

  Every rank, or every group of ranks, brings its own pair of TS objects. The time span is cut into slices, which are dealt to the groups
  in turn. A propagator may stop early, through an event or a failed step; the result then says in which slice the fine solution ends.
*/
#pragma once

#include <petscts.h>
#include <nullcone/archive.h>

typedef struct _p_NcParareal *NcParareal;

PETSC_EXTERN PetscClassId NC_PARAREAL_CLASSID;

#define NC_PARAREAL_MAX_SLICES 16384
#define NC_PARAREAL_MAX_LEVELS 8
#define NC_PARAREAL_MAX_ADDED  14 /* vectors from NcPararealAddState() */

typedef enum {
  NC_PARAREAL_STANDARD, /* iterates on every slice */
  NC_PARAREAL_MODIFIED  /* leaves out the slices that have converged, and swaps buffers instead of copying */
} NcPararealType;

typedef enum {
  NC_PARAREAL_BALANCE_STEPS,
  NC_PARAREAL_BALANCE_WORK, /* as below, unless NcPararealMeasureWork() can measure it */
  NC_PARAREAL_BALANCE_COST  /* by NcPararealSetStepCost() alone */
} NcPararealBalance;

typedef enum {
  NC_PARAREAL_CORRECTION_STATE,    /* G(u) = I C(R u) */
  NC_PARAREAL_CORRECTION_INCREMENT /* G(u) = u + I (C(R u) - R u) */
} NcPararealCorrection;

typedef enum {
  NC_PARAREAL_DIVERGED_FINE       = -3, /* the fine TS failed, or gave values that are not finite */
  NC_PARAREAL_DIVERGED_INCOMPLETE = -2, /* the fixed iterations left a slice that the fine TS has not reached */
  NC_PARAREAL_DIVERGED_ITS        = -1,
  NC_PARAREAL_ITERATING           = 0,
  NC_PARAREAL_CONVERGED_RTOL      = 1,
  NC_PARAREAL_CONVERGED_ITS       = 2, /* the fixed iterations are done; convergence was not checked */
  NC_PARAREAL_CONVERGED_TEST      = 3  /* by NcPararealSetConvergenceTest() */
} NcPararealConvergedReason;

/* The size that the jump of an entry counts against. */
typedef enum {
  NC_PARAREAL_WEIGH_ENTRIES,   /* its own, as in a TS */
  NC_PARAREAL_WEIGH_COMPONENTS /* the largest of its component of the blocks, now or initially */
} NcPararealWeighting;

PETSC_EXTERN const char *const        NcPararealTypes[];
PETSC_EXTERN const char *const        NcPararealBalances[];
PETSC_EXTERN const char *const        NcPararealCorrections[];
PETSC_EXTERN const char *const *const NcPararealConvergedReasons;

/* The context of each stays the caller's. */
typedef PetscErrorCode NcPararealCostFn(PetscReal t, PetscReal *cost, void *ctx);
typedef PetscErrorCode NcPararealLiveFn(PetscReal t, NcRange *fine, NcRange *coarse, void *ctx);
typedef PetscErrorCode NcPararealTransferFn(PetscReal t, Mat restriction, Mat interpolation, void *ctx);
typedef PetscErrorCode NcPararealMonitorFn(NcParareal, PetscInt iteration, void *ctx);
typedef PetscErrorCode NcPararealNormFn(PetscReal t, Vec fine, Vec other, PetscReal *residual, void *ctx);
typedef PetscErrorCode NcPararealCoarserFn(PetscInt level, PetscReal t0, PetscReal t1, Vec coarse, PetscBool *reached, void *ctx);
typedef PetscErrorCode NcPararealTestFn(NcParareal, PetscInt iteration, PetscBool *converged, void *ctx);

PETSC_EXTERN PetscErrorCode NcPararealInitializePackage(void);
PETSC_EXTERN PetscErrorCode NcPararealCreate(MPI_Comm, NcParareal *);
PETSC_EXTERN PetscErrorCode NcPararealDuplicate(NcParareal, MPI_Comm, NcParareal *);
PETSC_EXTERN PetscErrorCode NcPararealSetFromOptions(NcParareal);
PETSC_EXTERN PetscErrorCode NcPararealSetUp(NcParareal);
PETSC_EXTERN PetscErrorCode NcPararealMeasureWork(NcParareal, Vec);
PETSC_EXTERN PetscErrorCode NcPararealMoveSliceEnds(NcParareal, const PetscReal times[]);
PETSC_EXTERN PetscErrorCode NcPararealSolve(NcParareal, Vec);
PETSC_EXTERN PetscErrorCode NcPararealView(NcParareal, PetscViewer);
PETSC_EXTERN PetscErrorCode NcPararealReset(NcParareal);
PETSC_EXTERN PetscErrorCode NcPararealDestroy(NcParareal *);

/* The problem */
PETSC_EXTERN PetscErrorCode NcPararealSetPropagators(NcParareal, TS fine, TS coarse);
PETSC_EXTERN PetscErrorCode NcPararealSetTimeSpan(NcParareal, PetscReal, PetscReal);
PETSC_EXTERN PetscErrorCode NcPararealSetTransfer(NcParareal, Mat restriction, Mat interpolation, NcPararealTransferFn *, void *);
PETSC_EXTERN PetscErrorCode NcPararealSetStepCost(NcParareal, NcPararealCostFn *, void *);
PETSC_EXTERN PetscErrorCode NcPararealSetLiveRange(NcParareal, NcPararealLiveFn *, void *);
PETSC_EXTERN PetscErrorCode NcPararealSetInitialGuess(NcParareal, const Vec[]);
PETSC_EXTERN PetscErrorCode NcPararealAddState(NcParareal, Vec fine, Vec coarse);
PETSC_EXTERN PetscErrorCode NcPararealSetSliceEnds(NcParareal, PetscInt n, const PetscReal times[]);
PETSC_EXTERN PetscErrorCode NcPararealSetWeighting(NcParareal, NcPararealWeighting);
PETSC_EXTERN PetscErrorCode NcPararealSetCoarser(NcParareal, NcPararealCoarserFn *, void *);
PETSC_EXTERN PetscErrorCode NcPararealSetNorm(NcParareal, NcPararealNormFn *, void *);
PETSC_EXTERN PetscErrorCode NcPararealSetConvergenceTest(NcParareal, NcPararealTestFn *, void *);

/* The ranks */
PETSC_EXTERN PetscErrorCode NcPararealSetSpaceRanks(NcParareal, PetscInt);
PETSC_EXTERN PetscErrorCode NcPararealGetSpaceComm(NcParareal, MPI_Comm *);
PETSC_EXTERN PetscErrorCode NcPararealGetTimeComm(NcParareal, MPI_Comm *);

/* The method */
PETSC_EXTERN PetscErrorCode NcPararealSetType(NcParareal, NcPararealType);
PETSC_EXTERN PetscErrorCode NcPararealSetBalance(NcParareal, NcPararealBalance);
PETSC_EXTERN PetscErrorCode NcPararealSetCorrection(NcParareal, NcPararealCorrection);
PETSC_EXTERN PetscErrorCode NcPararealSetSlices(NcParareal, PetscInt);
PETSC_EXTERN PetscErrorCode NcPararealSetIterations(NcParareal, PetscInt);
PETSC_EXTERN PetscErrorCode NcPararealSetTolerances(NcParareal, PetscReal rtol, PetscInt max_it);
PETSC_EXTERN PetscErrorCode NcPararealSetAbsoluteTolerance(NcParareal, PetscReal);
PETSC_EXTERN PetscErrorCode NcPararealSetLevels(NcParareal, PetscInt levels, PetscInt ratio);
PETSC_EXTERN PetscErrorCode NcPararealSetNetwork(NcParareal, PetscReal latency, PetscReal bandwidth);
PETSC_EXTERN PetscErrorCode NcPararealSetMeasureDefects(NcParareal, PetscBool);

PETSC_EXTERN PetscErrorCode NcPararealMonitorSet(NcParareal, NcPararealMonitorFn *, void *, NcContextDestroyFn *);
PETSC_EXTERN PetscErrorCode NcPararealMonitorRemove(NcParareal, NcPararealMonitorFn *, void *);
PETSC_EXTERN PetscErrorCode NcPararealMonitorCancel(NcParareal);
PETSC_EXTERN PetscErrorCode NcPararealSetMonitor(NcParareal, NcPararealMonitorFn *, void *);

/* As the setters above take them. */
typedef struct {
  NcPararealType       type;
  NcPararealBalance    balance;
  NcPararealCorrection correction;
  PetscInt             slices;
  PetscInt             iterations;
  PetscReal            rtol;
  PetscInt             max_it;
  PetscReal            latency, bandwidth;
  PetscBool            defects;
  PetscReal            atol;
  PetscInt             space_ranks;
  PetscInt             levels, level_ratio;
} NcPararealSettings;

PETSC_EXTERN PetscErrorCode NcPararealGetSettings(NcParareal, NcPararealSettings *);

/* The result. Slice p runs from times[p] to times[p + 1], on rank p % size of NcPararealGetTimeComm(). */
PETSC_EXTERN PetscErrorCode NcPararealGetSlices(NcParareal, PetscInt *n, const PetscReal *times[]);
PETSC_EXTERN PetscErrorCode NcPararealGetSliceEnd(NcParareal, PetscInt, Vec *);
PETSC_EXTERN PetscErrorCode NcPararealGetConvergedReason(NcParareal, NcPararealConvergedReason *);
PETSC_EXTERN PetscErrorCode NcPararealGetIterationNumber(NcParareal, PetscInt *);
PETSC_EXTERN PetscErrorCode NcPararealGetCompletedSlices(NcParareal, PetscInt *);
PETSC_EXTERN PetscErrorCode NcPararealGetEnd(NcParareal, PetscReal *t, Vec);
PETSC_EXTERN PetscErrorCode NcPararealGetHistory(NcParareal, const PetscReal *residuals[], const PetscReal *defects[]);
PETSC_EXTERN PetscErrorCode NcPararealArchive(NcParareal, NcArchive *);

/* Where the time went. The first three stages are the propagators; all others are overhead. */
typedef enum {
  NC_STAGE_PREDICTION,
  NC_STAGE_FINE,
  NC_STAGE_COARSE,
  NC_STAGE_INITIALISATION,
  NC_STAGE_RESTRICTION,
  NC_STAGE_INTERPOLATION,
  NC_STAGE_CORRECTION,
  NC_STAGE_SEND,
  NC_STAGE_RECEIVE,
  NC_STAGE_COUNT
} NcPararealStage;

PETSC_EXTERN const char *const NcPararealStages[];

/* A slice sends its coarse state ahead, and its fine state after it. */
typedef enum {
  NC_MESSAGE_NONE = -1,
  NC_MESSAGE_COARSE,
  NC_MESSAGE_FINE,
  NC_MESSAGE_COUNT
} NcPararealMessage;

typedef struct { /* NOLINT(clang-analyzer-optin.performance.Padding): the order is released */
  NcPararealStage   stage;
  NcPararealMessage message;
  PetscInt          rank, slice, iteration; /* slice is -1 for work that belongs to none */
  PetscReal         begin, end;             /* seconds since the solve began */
  PetscReal         bytes;
  PetscReal         projected_begin, projected_end; /* on one core a slice */
  PetscReal         flops;
  PetscReal         cost;    /* for the projection: the seconds that such work usually takes; with 0, end - begin */
  PetscInt          skipped; /* the slices that a message passes over */
} NcPararealEvent;

typedef struct {
  PetscReal wall, stages[NC_STAGE_COUNT];
  PetscReal overhead; /* the wall time in neither propagator */
} NcPararealRankTimes;

typedef struct {
  PetscInt             ranks, nevents;
  NcPararealRankTimes *times;
  NcPararealEvent     *events;
  PetscReal            wall, mean_overhead, bytes;
  PetscReal            fine_seconds, coarse_seconds; /* R_fi and R_co: one pass of each over the slices that both have crossed */
  PetscReal            serial_seconds;               /* one fine pass over the whole solution */
  PetscReal            model_speedup;
  PetscReal            latency, bandwidth;
  const char          *network;               /* where these two come from */
  PetscReal            projected_seconds;     /* on one core a slice: a projection, not a measurement */
  PetscReal            work_speedup;          /* the most that these ranks could gain, by a count of the fine steps of the busiest */
  PetscReal            steady_serial_seconds; /* serial_seconds at the costs of the projection */
} NcPararealAccount;

PETSC_EXTERN PetscErrorCode NcPararealSetEventsOnFirstRank(NcParareal, PetscBool);
PETSC_EXTERN PetscErrorCode NcPararealGetAccount(NcParareal, const NcPararealAccount **);
PETSC_EXTERN PetscErrorCode NcPararealOverheadView(NcParareal, PetscViewer);
PETSC_EXTERN PetscErrorCode NcPararealProject(PetscInt nevents, NcPararealEvent[], PetscReal latency, PetscReal bandwidth,
                                              PetscReal *seconds);
