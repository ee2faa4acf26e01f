#pragma once

#include <petsc/private/petscimpl.h>
#include <nullcone/parareal.h>
#include "sys/monitors.h"
#include "sys/vec.h"

/* How the run of a propagator over a slice has ended. */
typedef enum {
  RUN_NONE, /* it had no state to start from */
  RUN_REACHED,
  RUN_STOPPED,
  RUN_FAILED
} RunStatus;

/* What a slice tells the next one, ahead of any state. */
typedef struct {
  PetscBool has_state; /* a new start follows */
  PetscBool verified;  /* the start that you have is right: no jump up to here exceeds the tolerance */
  PetscBool ended;     /* the converged solution stops before you */
  PetscBool last;      /* no more messages will come */
} MessageHeader;

#define NO_VALUE (-1.0) /* of a residual or a defect */

enum {
  HEADER_SIZE = 4,
  LINK_VALUES = 5,
  MAX_PARTS   = 2 + NC_PARAREAL_MAX_ADDED
};

typedef struct {
  NcRange fine, coarse;
} Live;

typedef struct {
  MPI_Comm    comm;
  PetscMPIInt rank, size;
} Ranks;

/* The times that the steps of a run have ended on. */
typedef struct {
  PetscInt   n, capacity;
  PetscReal *times;
} Track;

typedef struct {
  TS        ts;
  PetscReal dt; /* that every run begins with */
  PetscInt  nadded;
  Vec       added[NC_PARAREAL_MAX_ADDED];

  /* from NcPararealSetUp() */
  PetscInt nparts, offsets[MAX_PARTS + 1]; /* in this rank's entries of a state */
  Vec      work[MAX_PARTS];                /* like the parts, if there are several */

  /* during a run */
  PetscReal t0;
  Track    *track;            /* to follow and to amend, or NULL */
  PetscErrorCode (*step)(TS); /* the type's own */
} Propagator;

/* A state that may be missing. */
typedef struct {
  Vec       vec;
  PetscBool known;
} Value;

/* A step of one level, over one slice or several; see levels.c. */
typedef struct {
  union {
    struct {
      Value start, end, base;
      Value old_start, old_end; /* of the iterate before, and what the level's propagator makes of it */
    };
    Value values[LINK_VALUES];
  };
  MPI_Request sending; /* `end` */
} Link;

typedef struct {
  PetscInt  index;
  PetscReal t0, t1;
  Live      live0, live1;

  Vec       start, end;               /* U[p] and U[p+1] of the latest iteration */
  Vec       coarse_start, coarse_end; /* R U[p] and C(R U[p]) */
  PetscBool has_start, has_end, has_coarse_end;
  PetscBool start_is_final;
  PetscBool converged; /* the fine TS has run from a verified start, or the solution ends earlier */
  RunStatus status;    /* of the latest fine run */
  PetscReal stop_time; /* where that stopped; `end` is then the state there */
  PetscReal residual;
  Track     track;      /* of the coarse TS */
  Vec       serial_end; /* of the serial fine solution, for the defect */
  PetscBool has_serial_end;

  MPI_Request sending; /* `end` */

  PetscInt nlinks;
  Link    *links; /* with more than two levels: for each after the first, room for one that ends here */
} Slice;

typedef struct {
  PetscViewer       viewer;
  PetscViewerFormat format;
} Output;

typedef enum {
  OUTPUT_MONITOR,
  OUTPUT_DEFECT,
  OUTPUT_REASON,
  OUTPUT_VIEW,
  OUTPUT_OVERHEAD,
  OUTPUT_COUNT
} OutputKind;

struct _p_NcParareal {
  PETSCHEADER(int);
  Ranks              all, space, time; /* time.size is 0 until the last two are known */
  MPI_Comm          *rows;             /* those that have been lent, by their size */
  PetscBool          distributed;      /* a state is spread over the ranks in space, not repeated on each */
  PetscMPIInt        tags[NC_MESSAGE_COUNT];
  NcPararealSettings settings;
  Output             outputs[OUTPUT_COUNT];
  NcMonitors         monitors;
  NcMonitor          replaceable; /* the one among them that NcPararealSetMonitor() has set */

  /* the problem */
  Propagator            fine, coarse;
  PetscReal             t0, t1;
  PetscInt              given_slices;
  PetscReal            *given_times; /* or NULL */
  NcPararealWeighting   weighting;
  NcPararealNormFn     *norm;
  NcPararealTestFn     *test;
  NcPararealCoarserFn  *coarser;
  Mat                   restriction, interpolation;
  NcPararealTransferFn *transfer;
  NcPararealCostFn     *cost;
  NcPararealLiveFn     *live;
  void                 *transfer_ctx, *cost_ctx, *live_ctx, *norm_ctx, *test_ctx, *coarser_ctx;
  const Vec            *guess;

  /* from NcPararealSetUp() */
  PetscInt     nslices, nlocal, block_size;
  PetscBool    on_grid; /* each component of a state is a field on a DMDA */
  PetscReal   *times;
  PetscBool    promised;                                                 /* the program relies on those */
  Slice       *slices;                                                   /* this rank's */
  Vec          initial, propagated, incoming;                            /* fine work vectors */
  Vec          coarse_in, coarse_old, coarse_new, coarse_out, increment; /* coarse ones */
  PetscScalar *inbox, *outbox;                                           /* a header and a coarse state */
  MPI_Request  sending;                                                  /* the outbox */
  PetscReal   *scales;                                                   /* the size of each component of the initial state */

  /* the latest solve */
  PetscBool                 resuming;
  PetscReal                 first_slack; /* on the fine tolerance in the first iteration */
  PetscBool                 warned;      /* of a multistep method */
  PetscErrorCode            error;       /* of a propagator on this rank, yet to be raised */
  NcPararealConvergedReason reason;
  NcPararealConvergedReason flaw; /* why the present iterate can be no answer, or 0 */
  PetscInt                  its, completed, converged;
  PetscInt                  history_rows;
  PetscReal                *residuals, *defects; /* a row for each iteration, a column for each slice */
  PetscLogDouble            clock_start, wall;
  NcPararealEvent           pilot; /* that the next solve is to account for, if it has an end */
  PetscInt                  nevents, event_capacity;
  PetscBool                 events_on_first;
  NcPararealEvent          *events;
  NcPararealAccount         account;
};

PETSC_INTERN PetscLogStage NcPararealLogStages[NC_STAGE_COUNT];

/* ranks.c */
PETSC_INTERN PetscErrorCode NcRanksSet(MPI_Comm, Ranks *);
PETSC_INTERN PetscErrorCode NcPararealArrangeRanks(NcParareal);
PETSC_INTERN PetscErrorCode NcPararealForgetRanks(NcParareal);
PETSC_INTERN PetscErrorCode NcPararealDestroyRanks(NcParareal);
PETSC_INTERN PetscErrorCode NcPararealRequireSame(NcParareal, MPI_Comm, PetscInt, const char complaint[]);

/* partition.c */
PETSC_INTERN PetscErrorCode NcPararealPartition(NcParareal);
PETSC_INTERN PetscErrorCode NcPararealCutByTrack(NcParareal, const Track *);

/* parts.c */
PETSC_INTERN PetscErrorCode NcPararealGetLive(NcParareal, PetscReal, Live *);
PETSC_INTERN PetscErrorCode NcPropagatorCreateState(Propagator *, Vec *);
PETSC_INTERN PetscErrorCode NcPropagatorReset(Propagator *);
PETSC_INTERN PetscErrorCode NcPropagatorPack(const Propagator *, Vec solution, Vec state);
PETSC_INTERN PetscErrorCode NcPropagatorUnpack(const Propagator *, Vec state, Vec solution);
PETSC_INTERN PetscErrorCode NcPararealRestrict(NcParareal, PetscReal, Vec, Vec);
PETSC_INTERN PetscErrorCode NcPararealInterpolateAdd(NcParareal, PetscReal, Vec, Vec);

/* propagator.c */
PETSC_INTERN PetscErrorCode NcPropagatorAdoptStep(Propagator *, PetscBool *changed);
PETSC_INTERN PetscErrorCode NcPropagatorCheck(const Propagator *, const char role[]);
PETSC_INTERN PetscErrorCode NcPropagatorIsMultistep(const Propagator *, PetscBool *);
PETSC_INTERN PetscErrorCode NcPararealConfirmStatus(NcParareal, NcRange, Vec, RunStatus *);
PETSC_INTERN PetscErrorCode NcPararealPropagate(NcParareal, const Slice *, PetscBool coarse, Track *, Vec, RunStatus *);
PETSC_INTERN PetscErrorCode NcPropagatorAdapts(const Propagator *, PetscBool *);
PETSC_INTERN PetscErrorCode NcPropagatorScaleTolerances(const Propagator *, PetscReal factor);

/* residual.c */
PETSC_INTERN PetscReal      NcPararealTolerance(NcParareal);
PETSC_INTERN PetscErrorCode NcPararealMeasureScales(NcParareal, Vec);
PETSC_INTERN PetscErrorCode NcPararealMeasureResidual(NcParareal, Slice *, Vec fine);

/* message.c */
PETSC_INTERN PetscErrorCode NcPararealSendCoarse(NcParareal, Slice *, MessageHeader, Vec);
PETSC_INTERN PetscErrorCode NcPararealSendEnd(NcParareal, Slice *);
PETSC_INTERN PetscErrorCode NcPararealReceiveCoarse(NcParareal, Slice *, MessageHeader *);

PETSC_INTERN PetscErrorCode NcPararealSendValue(NcParareal, const Slice *, PetscInt to, NcPararealMessage, const Value *, MPI_Request *);
PETSC_INTERN PetscErrorCode NcPararealReceiveValue(NcParareal, const Slice *, PetscInt from, NcPararealMessage, Value *);
PETSC_INTERN PetscErrorCode NcPararealCompleteSend(NcParareal, const Slice *, MPI_Request *);

/* iterate.c */
PETSC_INTERN PetscErrorCode NcPararealRunFine(NcParareal, Slice *);
PETSC_INTERN PetscErrorCode NcPararealVisit(NcParareal, Slice *);
PETSC_INTERN PetscErrorCode NcPararealAdoptGuess(NcParareal, Slice *);

/* levels.c */
PETSC_INTERN PetscErrorCode NcPararealCreateLinks(NcParareal, Slice *);
PETSC_INTERN PetscErrorCode NcPararealDestroyLinks(Slice *);
PETSC_INTERN PetscErrorCode NcPararealCycle(NcParareal);

/* setup.c, pilot.c */
PETSC_INTERN PetscErrorCode NcPararealAccountForPilot(NcParareal);
PETSC_INTERN PetscErrorCode NcPararealReviewPropagators(NcParareal);

/* history.c, view.c */
PETSC_INTERN PetscErrorCode NcPararealSolveSerially(NcParareal, Vec);
PETSC_INTERN PetscErrorCode NcPararealResizeHistory(NcParareal, PetscInt rows);
PETSC_INTERN PetscErrorCode NcPararealRecordIteration(NcParareal);
PETSC_INTERN PetscErrorCode NcPararealShareHistory(NcParareal, PetscInt first_row);
PETSC_INTERN PetscErrorCode NcPararealRequireASCII(NcParareal, PetscViewer *);
PETSC_INTERN PetscErrorCode NcPararealWarnOfRestarts(NcParareal);
PETSC_INTERN PetscErrorCode NcPararealViewIteration(NcParareal);
PETSC_INTERN PetscErrorCode NcPararealViewSolve(NcParareal);

/* costs.c, project.c, account.c */
PETSC_INTERN PetscErrorCode NcPararealSteadyCosts(NcParareal, NcPararealAccount *);
PETSC_INTERN PetscErrorCode NcPararealTouchStages(void);
PETSC_INTERN PetscErrorCode NcPararealStageBegin(NcParareal, const Slice *, NcPararealStage);
PETSC_INTERN PetscErrorCode NcPararealStageEnd(NcParareal);
PETSC_INTERN PetscErrorCode NcPararealClearAccount(NcParareal);
PETSC_INTERN PetscErrorCode NcPararealMeasureNetwork(NcParareal, NcPararealAccount *);

/* Makes a call within a stage, for -log_view and for the account. */
#define NcCallInStage(pr, slice, stage, ...) \
  do { \
    PetscCall(NcPararealStageBegin(pr, slice, stage)); \
    PetscCall(__VA_ARGS__); \
    PetscCall(NcPararealStageEnd(pr)); \
  } while (0)

static inline PetscMPIInt NcPararealOwner(NcParareal pr, PetscInt slice)
{
  return (PetscMPIInt)(slice % pr->time.size);
}

static inline void NcSwapVecs(Vec *a, Vec *b)
{
  Vec held = *a;

  *a = *b;
  *b = held;
}
