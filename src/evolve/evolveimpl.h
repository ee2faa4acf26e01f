/*
  An evolution is a sequence of legs. A leg takes the state from the present cone to a later one, by the chosen solver, and appends the
  cones on its way to the history. Between legs the state may be laid out anew: the steps do not depend on the spacing, so the TS objects
  go on counting time in cones of the original grid, while `tau` and `spacing` say what the cones stand for. With uneven rays these two
  are labels, which become tau as they enter the history.

  Each file uses only those that are listed before it here.
*/
#pragma once

#include <petsc/private/petscimpl.h>
#include <nullcone/evolve.h>
#include "collapse/slice/slice.h"
#include "evolve/history/log.h"
#include "evolve/hole/interior.h"
#include "evolve/margins.h"
#include "evolve/solvers/griderror.h"
#include "sys/monitors.h"
#include "sys/vec.h"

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

/* A solution at the ends of Parareal's slices. */
typedef struct {
  PetscInt  slices, cells;
  PetscInt *cones;  /* the first of each slice, and the last of all */
  Vec      *states; /* at the end of each; NULL if there is none, or this rank has no use for it */
} NcGuess;

#define NC_STENCIL_RECORDS 8

/* Records of a history about the gap between the first two of them, and their times since the first. */
typedef struct {
  int             n;
  const NcRecord *records[NC_STENCIL_RECORDS];
  PetscReal       times[NC_STENCIL_RECORDS];
} NcStencil;

typedef enum {
  NC_COURSE_WHOLE, /* the whole triangle */
  NC_COURSE_SHORTCUTS,
  NC_COURSE_ZOOM
} NcCourse;

/* What the settings come to. Set-up derives it, and leaves them as they are. */
typedef struct {
  NcCourse  course;
  NcGrid    grid;
  NcRays    rays;     /* the settings', or else far_rays */
  NcRays    far_rays; /* made to reach infinity */
  PetscReal end_time; /* or infinity */
  PetscBool thorough; /* it measures what a search has no use for */
  PetscBool eased;    /* see courses/ease.c */

  PetscInt     nrays, last_cone; /* on the grid that the solver steps */
  PetscReal    dt;               /* its spacing */
  PetscInt     order;            /* of its sweep if the steps are adaptive, else 0 */
  PetscBool    every_cell;       /* no step is longer than a cell */
  PetscInt     longest_stretch;  /* in cones */
  PetscReal    near_radius;      /* beyond it, r is too far from the centre for its rounding to matter */
  NcConeDemand demand;           /* of the first cone, if that comes from a slice */
  NcRays       snapshot_rays;    /* snapshots are evenly spaced in their labels */
} NcPlan;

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
  PetscBool           skips_maxima;

  /* from NcEvolutionSetUp() */
  const NcSolverOps *solver;
  MPI_Comm           turns;        /* the ranks that take the parts of the log in turn: all, or one of each group that shares a slice */
  PetscMPIInt        turn, nturns; /* this rank among them, and their number */
  NcModel            model;
  NcPlan             plan;
  TS                 fine, coarse;
  TS                 ts; /* the one of the two that the state belongs to */
  NcWatch            watch;
  Mat                restriction, interpolation, sweep;
  Vec                state, work;
  NcCoarser          coarser[NC_PARAREAL_MAX_LEVELS - 2];
  NcPararealSettings method; /* that the propagators were made for */

  /* the data of the latest solve */
  NcFirstCone      first;
  PetscReal        first_amplitude; /* that it was made for, in this state of the object; NaN if there is none */
  PetscObjectState first_state;

  /* the present cone, the same on all ranks */
  PetscInt  cone;
  PetscReal tau, spacing, time;
  PetscReal next_step; /* that the TS would take from here */
  NcEnding  ending;    /* unless it is 0, the steps have ended early, and the state means nothing */
  PetscBool resuming;  /* from an archive */
  PetscBool replaying; /* cones of a finished run, for their snapshots alone */
  PetscInt  zoom_leg;  /* the last cone of the present leg of a zoom */
  PetscBool lossy;     /* the zoom has dropped rays that may matter */
  NcLog     log;       /* of the present leg */

  /* the latest Parareal solve */
  PetscReal   leg_origin, leg_spacing; /* cone k lies at tau = leg_origin + k leg_spacing */
  PetscReal   points;                  /* that this rank has stepped in ... */
  PetscInt    iteration;               /* ... this iteration */
  PetscInt    leg_end;                 /* its last cone while it is under way, else 0 */
  NcGridError grid_error;
  NcGuess     guess; /* for the next */

  PetscInt   nrecords, record_capacity;
  NcRecord  *records;
  PetscInt   last_sound; /* the last whole cone, in the present layout, that is not past the last record */
  NcResult   result;
  NcPanel    panel;
  NcOnset    onset;
  PetscReal *roughness; /* lent, or NULL */

  /* of -horizon_cross */
  PetscBool  following; /* the run has ended, and its event horizon is being followed */
  NcCrossing crossing;
  NcInterior interior;

  PetscInt   nwanted, next_wanted; /* snapshots at ascending times, and the first not yet reached */
  PetscReal  wanted[NC_MAX_SNAPSHOTS];
  PetscBool  evenly_spaced;
  PetscReal  first_wanted; /* of the evenly spaced */
  PetscInt   nsnapshots;   /* the last watch.nstops of them are pending, until the steps have filled them */
  NcSnapshot snapshots[NC_MAX_SNAPSHOTS + 1];
  PetscInt   pending_cones[NC_MAX_SNAPSHOTS];
};

/* plan.c, which needs only the list of solvers */
PETSC_INTERN PetscErrorCode NcEvolutionMakePlan(NcEvolution);
PETSC_INTERN PetscErrorCode NcGetSweepOrder(const NcEvolutionSettings *, PetscBool coarse, PetscInt *order);

/* history/between.c, results/tail.c */
PETSC_INTERN NcStencil NcHistoryStencil(PetscInt n, const NcRecord history[], PetscInt k);
PETSC_INTERN PetscReal NcStencilEvaluate(const NcStencil *, const PetscReal values[], PetscReal time, PetscReal *rate);
PETSC_INTERN NcRecord  NcHistoryInterpolate(PetscInt n, const NcRecord history[], PetscInt k, PetscReal time);
PETSC_INTERN PetscReal NcHistoryPeakCurvature(const NcModel *, PetscInt n, const NcRecord history[], PetscReal top);
PETSC_INTERN NcTail    NcTailFit(PetscInt n, const PetscReal times[], const PetscReal values[], PetscReal ratio);

/* history/snapshot.c */
PETSC_INTERN PetscErrorCode NcEvolutionPlanSnapshots(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionReserveSnapshot(NcEvolution, PetscInt cone);
PETSC_INTERN PetscErrorCode NcEvolutionReserveSnapshots(NcEvolution, PetscInt last);
PETSC_INTERN PetscErrorCode NcEvolutionFillSnapshot(void *ev, PetscInt cone, Vec);
PETSC_INTERN PetscErrorCode NcEvolutionShareSnapshots(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionDropSnapshots(NcEvolution, PetscInt kept);
PETSC_INTERN void           NcEvolutionPlaceSnapshot(NcEvolution, NcSnapshot *);

/* history/history.c */
PETSC_INTERN PetscErrorCode NcEvolutionReserveRecords(NcEvolution, PetscInt);
PETSC_INTERN PetscErrorCode NcEvolutionAbsorb(NcEvolution, PetscInt last);

/* courses/ease.c */
PETSC_INTERN PetscReal      NcEvolutionAmplification(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionEaseSteps(NcEvolution);

/* state.c */
PETSC_INTERN PetscErrorCode NcEvolutionFindFirstCone(NcEvolution, PetscReal amplitude);
PETSC_INTERN PetscErrorCode NcEvolutionComputeInitialCone(NcEvolution, Vec);
PETSC_INTERN PetscErrorCode NcEvolutionMeasureScales(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionBegin(NcEvolution, PetscReal amplitude);
PETSC_INTERN PetscErrorCode NcEvolutionSweep(NcEvolution, NcCone *);
PETSC_INTERN PetscErrorCode NcEvolutionIsQuiet(NcEvolution, PetscBool *);
PETSC_INTERN PetscErrorCode NcEvolutionAddRoughness(NcEvolution, TS, PetscReal spacing, const NcCone *recent, PetscReal most[]);
PETSC_INTERN PetscErrorCode NcEvolutionShare(NcEvolution);

/* results/judge.c; it also uses hole/, which hole/hole.h describes */
PETSC_INTERN PetscErrorCode NcCheckEnding(MPI_Comm, TS, NcEnding);
PETSC_INTERN PetscErrorCode NcEvolutionJudge(NcEvolution);

/* hole/ */
PETSC_INTERN PetscErrorCode NcEvolutionMeasureDataAnew(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionFindTrappedSphere(NcEvolution, PetscBool *);
PETSC_INTERN PetscErrorCode NcEvolutionArchiveHorizon(NcEvolution, PetscInt version, NcArchive *);
PETSC_INTERN PetscErrorCode NcEvolutionForgetHole(NcEvolution);

/* solvers/coarser.c */
PETSC_INTERN PetscErrorCode      NcCoarserCreate(NcEvolution, PetscInt levels);
PETSC_INTERN PetscErrorCode      NcCoarserDestroy(NcEvolution);
PETSC_INTERN NcPararealCoarserFn NcCoarserPropagate;

/* solvers/griderror.c */
PETSC_INTERN PetscErrorCode NcGridErrorCheck(NcEvolution);
PETSC_INTERN PetscErrorCode NcGridErrorTest(NcParareal, PetscInt iteration, PetscBool *converged, void *ev);
PETSC_INTERN PetscErrorCode NcGridErrorArchive(NcGridError *, NcArchive *);
PETSC_INTERN PetscErrorCode NcGridErrorReset(NcGridError *);

/* solvers/guess.c */
PETSC_INTERN PetscErrorCode NcGuessDestroy(NcGuess *);
PETSC_INTERN PetscErrorCode NcEvolutionOfferGuess(NcEvolution, PetscBool *offered);

/* solvers/serial.c, wavefront.c, parareal.c; then solvers/list.c */
PETSC_INTERN PetscErrorCode    NcEvolutionStepOnFirstRank(NcEvolution, TS, Vec);
PETSC_INTERN const NcSolverOps NcSolverSerial, NcSolverCoarse, NcSolverParareal, NcSolverWavefront;
PETSC_INTERN PetscErrorCode    NcOptionsSolver(NcOptionItems, NcSolver *);

/* courses/advance.c */
PETSC_INTERN PetscErrorCode NcEvolutionRunSolver(NcEvolution, PetscInt first, PetscInt last, Vec);
PETSC_INTERN PetscErrorCode NcEvolutionAdvance(NcEvolution, PetscInt last);

/* history/replay.c */
PETSC_INTERN PetscErrorCode NcEvolutionFinishSnapshots(NcEvolution, PetscBool early);
PETSC_INTERN PetscErrorCode NcEvolutionReplaySnapshots(NcEvolution, PetscInt n, PetscReal tau);

/* courses/panel.c */
PETSC_INTERN PetscReal      NcPanelNode(const NcPanel *, PetscInt);
PETSC_INTERN PetscErrorCode NcEvolutionAddToPanel(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionBeginFromPanel(NcEvolution);

/* courses/zoom.c, shortcut.c */

PETSC_INTERN PetscErrorCode NcEvolutionAdvanceZoomed(NcEvolution);

PETSC_INTERN PetscErrorCode NcEvolutionAdvanceByShortcuts(NcEvolution);

/* results/radiation.c, result.c */
PETSC_INTERN PetscErrorCode NcEvolutionMeasureRadiation(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionConclude(NcEvolution);

/* setup.c; then view.c, basic.c, options.c, solve.c, project.c and archive.c, which are all public */
PETSC_INTERN PetscErrorCode NcEvolutionReset(NcEvolution);

/* The steps go on a little past the end time; NcEvolutionConclude() takes that back. */
static inline PetscBool NcEvolutionIsOver(NcEvolution ev)
{
  return (PetscBool)(ev->ending || ev->time > ev->plan.end_time);
}

/* The tau of cone 0 in the present layout. */
static inline PetscReal NcEvolutionOrigin(NcEvolution ev)
{
  return ev->tau - (PetscReal)ev->cone * ev->spacing;
}

/* The grid points that the steps from cone `first` to cone `last` start from. */
static inline PetscReal NcEvolutionPoints(NcEvolution ev, PetscInt first, PetscInt last)
{
  return (PetscReal)(last - first) * ((PetscReal)ev->plan.nrays - 0.5 * (PetscReal)(first + last - 1));
}

/* Rounds steps down to whole coarse ones, for every solver, so that all of them take the same legs. */
static inline PetscInt NcEvolutionWholeSteps(NcEvolution ev, PetscReal most)
{
  const PetscInt unit = ev->solver->coarse ? 1 : ev->plan.grid.coarsening;

  return unit * (PetscInt)(most / (PetscReal)unit + PETSC_SMALL);
}

/* The tolerance of the run's own steps, or 0 if it has none. */
static inline PetscReal NcEvolutionRtol(NcEvolution ev)
{
  return !ev->plan.order ? 0 : ev->solver->coarse ? ev->settings.coarse_rtol : ev->settings.fine_rtol;
}

/* The length of the step that has led to a record, in cells, but at least 1. */
static inline PetscReal NcEvolutionCellsBefore(NcEvolution ev, const NcRecord *record)
{
  return ev->plan.order ? PetscMax(1, (record->tau - record[-1].tau) / record[-1].spacing) : 1;
}

/* The entry of a state that a ray begins at. */
static inline PetscInt NcEvolutionEntry(NcEvolution ev, PetscInt ray)
{
  return ray * ev->model.nfields;
}
