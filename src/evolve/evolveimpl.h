/*
  An evolution is a sequence of legs. A leg takes the state from the present cone to a later one, by the chosen solver, and appends the
  cones on its way to the history. Between legs the state may be laid out anew: the steps do not depend on the spacing, so the TS objects
  go on counting time in cones of the original grid, while `tau` and `spacing` say what the cones stand for. With uneven rays these two
  are labels, which become tau as they enter the history.

  Each file of this folder uses only those that are listed before it here.
*/
#pragma once

#include <petsc/private/petscimpl.h>
#include <nullcone/evolve.h>
#include "evolve/history/log.h"
#include "evolve/solvers/griderror.h"
#include "sys/monitors.h"

#define NC_PANEL_NODES 8

/* One cone of the family, over a range of amplitudes. */
typedef struct {
  PetscReal low, high;
  PetscInt  filled;  /* nodes */
  PetscBool refused; /* the nodes do not determine the states between them */
  PetscInt  cone;
  PetscReal tau, time; /* which the flat centre makes the same for all amplitudes */
  Vec       states[NC_PANEL_NODES];
} NcPanel;

/* A level of Parareal above the second. */
typedef struct {
  PetscInt ratio; /* of its spacing to the coarse one */
  TS       ts;
  Mat      restriction, interpolation; /* from and to the coarse grid */
  Vec      start, end;
} NcCoarser;

#define NC_STENCIL_RECORDS 8

/* Records of a history about the gap between the first two of them, and their times since the first. */
typedef struct {
  int             n;
  const NcRecord *records[NC_STENCIL_RECORDS];
  PetscReal       times[NC_STENCIL_RECORDS];
} NcStencil;

struct _p_NcEvolution { /* NOLINT(clang-analyzer-optin.performance.Padding): ordered by meaning */
  PETSCHEADER(int);
  MPI_Comm            comm;
  PetscMPIInt         rank, size;
  NcEvolutionSettings settings;
  NcParareal          parareal;
  NcProgressFn       *progress;
  NcPauseFn          *pause;
  void               *hook_ctx;
  NcMonitors          monitors;

  /* from NcEvolutionSetUp() */
  const NcSolverOps *solver;
  MPI_Comm           turns;        /* the ranks that take the parts of the log in turn: all, or one of each group that shares a slice */
  PetscMPIInt        turn, nturns; /* this rank among them, and their number */
  NcModel            model;
  PetscReal          end_time;     /* or infinity */
  NcRays             own_rays;     /* to infinity. They, and the buffer that goes with them, stand in the settings in place of none ... */
  PetscReal          given_buffer; /* ... and of this */
  TS                 fine, coarse;
  TS                 ts;              /* the one of the two that the state belongs to */
  PetscInt           rays, last_cone; /* on its grid */
  PetscReal          dt;              /* its spacing */
  PetscInt           order;           /* of its sweep if it is adaptive, else 0 */
  NcWatch            watch;           /* on it */
  Mat                restriction, interpolation, sweep;
  Vec                state, work;
  NcCoarser          coarser[NC_PARAREAL_MAX_LEVELS - 2];
  NcPararealSettings method; /* that the propagators were made for */

  /* the present cone, the same on all ranks */
  PetscInt  cone;
  PetscReal tau, spacing, time;
  PetscReal next_step; /* that the TS would take from here */
  PetscBool ended;     /* at a horizon or an unsound cone; the state then means nothing */
  PetscBool resuming;  /* from an archive */
  PetscInt  zoom_leg;  /* the last cone of the present leg of a zoom */
  PetscBool lossy;     /* the zoom has dropped rays that may matter */
  NcLog     log;       /* of the present leg */

  /* the latest Parareal solve */
  PetscReal   leg_origin, leg_spacing; /* cone k lies at tau = leg_origin + k leg_spacing */
  PetscReal   points;                  /* that this rank has stepped in ... */
  PetscInt    iteration;               /* ... this iteration */
  PetscInt    leg_end;                 /* its last cone while it is under way, else 0 */
  NcGridError grid_error;

  PetscInt   nrecords, record_capacity;
  NcRecord  *records;
  PetscInt   last_sound; /* the last whole cone, in the present layout, that is not past the last record */
  NcResult   result;
  NcPanel    panel;
  NcOnset    onset;
  PetscReal *roughness; /* lent, or NULL */

  PetscInt   nwanted, next_wanted; /* snapshots at ascending times, and the first not yet reached */
  PetscReal  wanted[NC_MAX_SNAPSHOTS];
  PetscBool  evenly_spaced;
  PetscReal  first_wanted; /* of the evenly spaced */
  PetscInt   nsnapshots;   /* the last watch.nstops of them are pending, until the steps have filled them */
  NcSnapshot snapshots[NC_MAX_SNAPSHOTS + 1];
  PetscInt   pending_cones[NC_MAX_SNAPSHOTS];
};

/* between.c, tail.c */
PETSC_INTERN NcStencil NcHistoryStencil(PetscInt n, const NcRecord history[], PetscInt k);
PETSC_INTERN PetscReal NcStencilEvaluate(const NcStencil *, const PetscReal values[], PetscReal time, PetscReal *rate);
PETSC_INTERN NcRecord  NcHistoryInterpolate(PetscInt n, const NcRecord history[], PetscInt k, PetscReal time);
PETSC_INTERN NcTail    NcTailFit(PetscInt n, const PetscReal times[], const PetscReal values[]);

/* snapshot.c */
PETSC_INTERN PetscErrorCode NcEvolutionPlanSnapshots(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionReserveSnapshot(NcEvolution, PetscInt cone);
PETSC_INTERN PetscErrorCode NcEvolutionReserveSnapshots(NcEvolution, PetscInt last);
PETSC_INTERN PetscErrorCode NcEvolutionFillSnapshot(void *ev, PetscInt cone, Vec);
PETSC_INTERN PetscErrorCode NcEvolutionShareSnapshots(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionDropSnapshots(NcEvolution, PetscInt kept);
PETSC_INTERN void           NcEvolutionPlaceSnapshot(NcEvolution, NcSnapshot *);

/* history.c */
PETSC_INTERN PetscErrorCode NcEvolutionReserveRecords(NcEvolution, PetscInt);
PETSC_INTERN PetscErrorCode NcEvolutionAbsorb(NcEvolution, PetscInt last);

/* state.c */
PETSC_INTERN PetscErrorCode NcEvolutionComputeInitialCone(NcEvolution, Vec);
PETSC_INTERN PetscErrorCode NcEvolutionMeasureScales(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionBegin(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionSweep(NcEvolution, NcCone *);
PETSC_INTERN PetscErrorCode NcEvolutionIsQuiet(NcEvolution, PetscBool *);
PETSC_INTERN PetscErrorCode NcEvolutionAddRoughness(NcEvolution, TS, PetscReal spacing, const NcCone *recent, PetscReal most[]);
PETSC_INTERN PetscErrorCode NcEvolutionShare(NcEvolution);

/* solvers/coarser.c */
PETSC_INTERN PetscErrorCode      NcCoarserCreate(NcEvolution, PetscInt levels);
PETSC_INTERN PetscErrorCode      NcCoarserDestroy(NcEvolution);
PETSC_INTERN NcPararealCoarserFn NcCoarserPropagate;

/* solvers/griderror.c */
PETSC_INTERN PetscErrorCode NcGridErrorCheck(NcEvolution);
PETSC_INTERN PetscErrorCode NcGridErrorTest(NcParareal, PetscInt iteration, PetscBool *converged, void *ev);
PETSC_INTERN PetscErrorCode NcGridErrorArchive(NcGridError *, NcArchive *);
PETSC_INTERN PetscErrorCode NcGridErrorReset(NcGridError *);

/* solvers/serial.c, wavefront.c, parareal.c; then solvers/list.c */
PETSC_INTERN PetscErrorCode    NcEvolutionStepOnFirstRank(NcEvolution, TS, Vec);
PETSC_INTERN const NcSolverOps NcSolverSerial, NcSolverCoarse, NcSolverParareal, NcSolverWavefront;
PETSC_INTERN PetscErrorCode    NcOptionsSolver(NcOptionItems, NcSolver *);

/* advance.c */
PETSC_INTERN PetscErrorCode NcEvolutionRunSolver(NcEvolution, PetscInt first, PetscInt last, Vec);
PETSC_INTERN PetscErrorCode NcEvolutionAdvance(NcEvolution, PetscInt last);

/* replay.c */
PETSC_INTERN PetscErrorCode NcEvolutionFinishSnapshots(NcEvolution, PetscBool early);
PETSC_INTERN PetscErrorCode NcEvolutionReplaySnapshots(NcEvolution, PetscInt n, PetscReal tau);

/* panel.c */
PETSC_INTERN PetscReal      NcPanelNode(const NcPanel *, PetscInt);
PETSC_INTERN PetscErrorCode NcEvolutionAddToPanel(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionBeginFromPanel(NcEvolution);

/* zoom.c, shortcut.c */
PETSC_INTERN PetscErrorCode NcEvolutionCheckZoom(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionAdvanceZoomed(NcEvolution);
PETSC_INTERN void           NcEvolutionJudgeZoom(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionAdvanceByShortcuts(NcEvolution);

/* radiation.c, result.c */
PETSC_INTERN PetscErrorCode NcEvolutionMeasureRadiation(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionConclude(NcEvolution);

/* setup.c; then view.c, basic.c, options.c, solve.c, weigh.c, project.c and archive.c, which are all public */
PETSC_INTERN PetscErrorCode NcEvolutionReset(NcEvolution);

/* The steps go on a little past the end time; NcEvolutionConclude() takes that back. */
static inline PetscBool NcEvolutionIsOver(NcEvolution ev)
{
  return (PetscBool)(ev->ended || ev->time > ev->end_time);
}

/* The tau of cone 0 in the present layout. */
static inline PetscReal NcEvolutionOrigin(NcEvolution ev)
{
  return ev->tau - (PetscReal)ev->cone * ev->spacing;
}

/* The grid points that the steps from cone `first` to cone `last` start from. */
static inline PetscReal NcEvolutionPoints(NcEvolution ev, PetscInt first, PetscInt last)
{
  return (PetscReal)(last - first) * ((PetscReal)ev->rays - 0.5 * (PetscReal)(first + last - 1));
}

/* Rounds steps down to whole coarse ones, for every solver, so that all of them take the same legs. */
static inline PetscInt NcEvolutionWholeSteps(NcEvolution ev, PetscReal most)
{
  const PetscInt unit = ev->solver->coarse ? 1 : ev->settings.grid.coarsening;

  return unit * (PetscInt)(most / (PetscReal)unit + PETSC_SMALL);
}

/* The entry of a state that a ray begins at. */
static inline PetscInt NcEvolutionEntry(NcEvolution ev, PetscInt ray)
{
  return ray * ev->model.nfields;
}
