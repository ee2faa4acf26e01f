#pragma once

#include <petsc/private/petscimpl.h>
#include <nullcone/parareal.h>
#include "sys/monitors.h"

/* How a propagator fared on a slice. */
typedef enum {
  FATE_NONE, /* it had no state to start from */
  FATE_REACHED,
  FATE_STOPPED,
  FATE_FAILED
} Fate;

/* What a slice tells the next one, ahead of any state. */
typedef struct {
  PetscBool has_state; /* a new start follows */
  PetscBool verified;  /* the start that you have is right: no jump up to here exceeds the tolerance */
  PetscBool ended;     /* the converged solution stops before you */
  PetscBool last;      /* no more messages will come */
} News;

#define NO_VALUE (-1.0) /* of a residual or a defect */

enum {
  NEWS_SIZE = 4
};

typedef struct {
  NcRange fine, coarse;
} Live;

typedef struct {
  PetscInt  index;
  PetscReal t0, t1;
  Live      live0, live1;

  Vec       start, end;               /* U[p] and U[p+1] of the latest iteration */
  Vec       coarse_start, coarse_end; /* R U[p] and C(R U[p]) */
  PetscBool has_start, has_end, has_coarse_end;
  PetscBool start_is_final;
  PetscBool converged; /* the fine TS has run from a verified start, or the solution ends earlier */
  Fate      fate;      /* of the latest fine run */
  PetscReal residual;
  Vec       serial_end; /* of the serial fine solution, for the defect */
  PetscBool has_serial_end;

  MPI_Request sending; /* `end` */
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
  PetscMPIInt        rank, size, tags[NC_MESSAGE_COUNT];
  NcPararealSettings settings;
  Output             outputs[OUTPUT_COUNT];
  NcMonitors         monitors;
  NcMonitor          replaceable; /* the one among them that NcPararealSetMonitor() has set */

  /* the problem */
  TS                    fine, coarse;
  PetscReal             fine_dt, coarse_dt, t0, t1;
  Mat                   restriction, interpolation;
  NcPararealTransferFn *transfer;
  NcPararealCostFn     *cost;
  NcPararealLiveFn     *live;
  void                 *transfer_ctx, *cost_ctx, *live_ctx;
  const Vec            *guess;

  /* from NcPararealSetUp() */
  PetscInt     nslices, nlocal, block_size;
  PetscReal   *times;
  Slice       *slices;                                                   /* this rank's */
  Vec          initial, propagated, incoming;                            /* fine work vectors */
  Vec          coarse_in, coarse_old, coarse_new, coarse_out, increment; /* coarse ones */
  PetscScalar *inbox, *outbox;                                           /* news and a coarse state */
  MPI_Request  sending;                                                  /* the outbox */
  PetscReal   *scales;                                                   /* the size of each component of the initial state */

  /* the latest solve */
  PetscBool                 resuming;
  NcPararealConvergedReason reason;
  PetscInt                  its, completed, converged;
  PetscInt                  history_rows;
  PetscReal                *residuals, *defects; /* a row for each iteration, a column for each slice */
  PetscLogDouble            clock_start, wall;
  PetscInt                  nevents, event_capacity;
  NcPararealEvent          *events;
  NcPararealAccount         account;
};

PETSC_INTERN PetscLogStage NcPararealLogStages[NC_STAGE_COUNT];

/* partition.c */
PETSC_INTERN PetscErrorCode NcPararealPartition(NcParareal);

/* state.c */
PETSC_INTERN PetscErrorCode NcRangeZero(NcRange, Vec);
PETSC_INTERN PetscErrorCode NcRangeCopy(NcRange, Vec from, Vec to);
PETSC_INTERN PetscErrorCode NcRangeAddDifference(NcRange, Vec sum, Vec plus, Vec minus);
PETSC_INTERN PetscErrorCode NcPararealMeasureScales(NcParareal, Vec);
PETSC_INTERN PetscErrorCode NcPararealJump(NcParareal, NcRange, Vec, Vec, PetscReal *);
PETSC_INTERN PetscErrorCode NcPararealGetLive(NcParareal, PetscReal, Live *);
PETSC_INTERN PetscErrorCode NcPararealRestrict(NcParareal, PetscReal, Vec, Vec);
PETSC_INTERN PetscErrorCode NcPararealInterpolateAdd(NcParareal, PetscReal, Vec, Vec);
PETSC_INTERN PetscErrorCode NcPararealPropagate(NcParareal, const Slice *, PetscBool coarse, Vec, Fate *);

/* message.c */
PETSC_INTERN PetscErrorCode NcPararealSendCoarse(NcParareal, Slice *, News, Vec);
PETSC_INTERN PetscErrorCode NcPararealSendFine(NcParareal, Slice *);
PETSC_INTERN PetscErrorCode NcPararealReceiveCoarse(NcParareal, Slice *, News *);
PETSC_INTERN PetscErrorCode NcPararealReceiveFine(NcParareal, Slice *);
PETSC_INTERN PetscErrorCode NcPararealCompleteSend(NcParareal, const Slice *, MPI_Request *);

/* iterate.c */
PETSC_INTERN PetscErrorCode NcPararealVisit(NcParareal, Slice *);
PETSC_INTERN PetscErrorCode NcPararealAdoptGuess(NcParareal, Slice *);

/* history.c, view.c */
PETSC_INTERN PetscErrorCode NcPararealSolveSerially(NcParareal, Vec);
PETSC_INTERN PetscErrorCode NcPararealResizeHistory(NcParareal, PetscInt rows);
PETSC_INTERN PetscErrorCode NcPararealRecordIteration(NcParareal);
PETSC_INTERN PetscErrorCode NcPararealShareHistory(NcParareal, PetscInt first_row);
PETSC_INTERN PetscErrorCode NcPararealRequireASCII(NcParareal, PetscViewer *);
PETSC_INTERN PetscErrorCode NcPararealViewIteration(NcParareal);
PETSC_INTERN PetscErrorCode NcPararealViewSolve(NcParareal);

/* account.c, project.c */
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
  return (PetscMPIInt)(slice % pr->size);
}

static inline void NcSwapVecs(Vec *a, Vec *b)
{
  Vec held = *a;

  *a = *b;
  *b = held;
}
