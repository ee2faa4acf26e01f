/*
  An evolution is a sequence of legs. A leg takes the state from the present cone to a later one, by the chosen solver, and appends the
  cones on its way to the history. Between legs the state may be laid out anew: the steps do not depend on the spacing, so the TS objects
  go on counting time in cones of the original grid, while `tau` and `spacing` say what the cones stand for.
*/
#pragma once

#include <nullcone/evolve.h>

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

struct _n_NcEvolution {
  MPI_Comm            comm;
  PetscMPIInt         rank, size;
  NcEvolutionSettings settings;
  NcParareal          parareal;
  NcProgressFn       *progress;
  NcPauseFn          *pause;
  void               *hook_ctx;

  /* from NcEvolutionSetUp() */
  TS        fine, coarse;
  TS        ts;              /* the one of the two that the state belongs to */
  PetscInt  rays, last_cone; /* on its grid */
  PetscReal dt;              /* its step */
  Mat       restriction, interpolation, sweep;
  Vec       state, work;
  NcCone   *measured; /* on the present leg, by ray */

  /* the present cone, the same on all ranks */
  PetscInt  cone;
  PetscReal tau, spacing, time;
  PetscBool ended;     /* at a horizon or an unsound cone; the state then means nothing */
  PetscBool resuming;  /* from an archive */
  PetscInt  zoom_leg;  /* the last cone of the present leg of a zoom */
  PetscBool lossy;     /* the zoom has dropped rays that may matter */
  PetscInt  leg_end;   /* the last cone of the Parareal solve under way, or 0 */
  PetscReal points;    /* that this rank has stepped in ... */
  PetscInt  iteration; /* ... this Parareal iteration */

  PetscReal leg_origin, leg_spacing; /* of the latest Parareal solve: cone k lies at tau = leg_origin + k leg_spacing */

  PetscInt  nrecords, record_capacity;
  NcRecord *records;
  NcResult  result;
  NcPanel   panel;

  PetscInt   nwanted, next_wanted; /* snapshots at ascending times, and the first not yet reached */
  PetscReal  wanted[NC_MAX_SNAPSHOTS];
  PetscBool  evenly_spaced;
  PetscReal  first_wanted;         /* of the evenly spaced */
  PetscInt   nsnapshots, npending; /* the last few are pending while Parareal fills them */
  NcSnapshot snapshots[NC_MAX_SNAPSHOTS + 1];
  PetscInt   pending_cones[NC_MAX_SNAPSHOTS];
};

/* setup.c */
PETSC_INTERN PetscErrorCode NcEvolutionReset(NcEvolution);

/* solve.c */
PETSC_INTERN PetscErrorCode NcEvolutionBegin(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionAdvance(NcEvolution, PetscInt last);
PETSC_INTERN PetscErrorCode NcEvolutionRunTS(NcEvolution, PetscInt first, PetscInt last, Vec);
PETSC_INTERN PetscErrorCode NcEvolutionReportProgress(NcEvolution, PetscInt first, PetscInt last);

/* history.c */
PETSC_INTERN PetscErrorCode NcEvolutionReserveRecords(NcEvolution, PetscInt);
PETSC_INTERN PetscErrorCode NcEvolutionShareMeasured(NcEvolution, PetscInt last);
PETSC_INTERN PetscErrorCode NcEvolutionAbsorb(NcEvolution, PetscInt last);
PETSC_INTERN PetscErrorCode NcEvolutionIsQuiet(NcEvolution, PetscBool *);
PETSC_INTERN PetscErrorCode NcEvolutionConclude(NcEvolution);

/* snapshot.c */
PETSC_INTERN PetscErrorCode NcEvolutionPlanSnapshots(NcEvolution);
PETSC_INTERN PetscInt       NcEvolutionNextSnapshotCone(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionReserveSnapshots(NcEvolution, PetscInt last);
PETSC_INTERN PetscErrorCode NcEvolutionFillSnapshots(NcEvolution, PetscInt cone, Vec);
PETSC_INTERN PetscErrorCode NcEvolutionFinishSnapshots(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionClearSnapshots(NcEvolution);

/* zoom.c, shortcut.c */
PETSC_INTERN PetscErrorCode NcEvolutionCheckZoom(NcEvolution);
PETSC_INTERN PetscInt       NcEvolutionZoomSteps(NcEvolution, PetscReal most);
PETSC_INTERN PetscErrorCode NcEvolutionAdvanceZoomed(NcEvolution);
PETSC_INTERN void           NcEvolutionJudgeZoom(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionAdvanceByShortcuts(NcEvolution);

/* panel.c */
PETSC_INTERN PetscReal      NcPanelNode(const NcPanel *, PetscInt);
PETSC_INTERN PetscErrorCode NcEvolutionAddToPanel(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionBeginFromPanel(NcEvolution);

/* parareal.c, wavefront.c */
PETSC_INTERN PetscErrorCode NcEvolutionSetUpParareal(NcEvolution);
PETSC_INTERN PetscErrorCode NcEvolutionAdvanceParareal(NcEvolution, PetscInt last);
PETSC_INTERN PetscErrorCode NcEvolutionRunWavefront(NcEvolution, PetscInt last);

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
