/* NcEvolution - one evolution, from the initial cone to the last, by any solver. Every rank of its communicator gets the whole result. */
#pragma once

#include <nullcone/parareal.h>
#include <nullcone/scheme.h>

typedef struct _p_NcEvolution *NcEvolution;

PETSC_EXTERN PetscClassId NC_EVOLUTION_CLASSID;

/* NcSolverRegister() gives out further numbers. */
typedef enum {
  NC_SOLVER_AUTO = -1, /* serial on one rank, else Parareal */
  NC_SOLVER_SERIAL,
  NC_SOLVER_COARSE,
  NC_SOLVER_PARAREAL,
  NC_SOLVER_WAVEFRONT
} NcSolver;

typedef enum {
  NC_DISPERSED,
  NC_BLACK_HOLE,
  NC_UNRESOLVED, /* the cone broke down at a compactness too low for a black hole, the zoom fell behind, or the steps failed */
  NC_LOST,       /* what the zoom followed has dispersed, but what it dropped may collapse */
  NC_UNDECIDED,  /* the run has ended on a lump of matter, or at its end time on a strong field, which may yet collapse */
  NC_NO_DATA     /* only in a scan: the data of this sample are refused */
} NcOutcome;

/* The side of a threshold that a run counts on. An unresolved one has not dispersed; a lost or undecided one has not collapsed. */
static inline PetscBool NcOutcomeCollapses(NcOutcome outcome)
{
  return (PetscBool)(outcome == NC_BLACK_HOLE || outcome == NC_UNRESOLVED);
}

/* Whether the run was followed to its end or to a horizon. */
static inline PetscBool NcOutcomeIsResolved(NcOutcome outcome)
{
  return (PetscBool)(outcome != NC_UNRESOLVED && outcome != NC_LOST);
}

PETSC_EXTERN const char *const NcSolvers[]; /* of the library's own, as are the schemes */
PETSC_EXTERN const char *const NcSchemes[];
PETSC_EXTERN const char *const NcOutcomes[];

#define NC_HORIZON_DEPTH 0.2
#define NC_HORIZON_REACH 4000 /* the advanced time, in units of its mass, that a black hole is followed for at most to weigh it */
#define NC_DATA_REACH    4096 /* the last ray, in units of L, whose data count toward the final mass */

/* What NcEvolutionWeigh() does, and how near to a horizon the cones matter. Zeros stand for the defaults. */
typedef struct {
  PetscBool cross;    /* it follows the event horizon to the last ray even if the mass has settled, and fits the ringing */
  PetscReal depth;    /* the share of the horizon's radius at which a ray inside ends: NC_HORIZON_DEPTH */
  PetscBool final;    /* it finds the final mass too, by a second evolution on rays that reach far. Rays to infinity need none */
  PetscReal settled;  /* the share that a mass may still gain, if that is above the tolerance of the steps */
  PetscReal resolved; /* the trap up to which NcEvolutionTrackRoughness() looks: 0.99, since no mass depends on later cones */
} NcHorizonSettings;

/* From `model` on, zeros stand for the defaults. */
typedef struct {
  NcProfile       profile;
  NcGrid          grid;
  PetscReal       horizon_compactness;
  const NcKernel *kernel;
  NcSolver        solver;
  NcScheme        fine_scheme, coarse_scheme;
  PetscBool       zoom; /* follow the collapse to small scales */
  PetscBool shortcuts;  /* leave out what cannot change the outcome, the horizon or the maxima; such a run takes no snapshots or pauses */

  NcModelSettings model;
  PetscInt        sweep_order;            /* of the adaptive schemes: 8 */
  PetscReal       fine_rtol, coarse_rtol; /* likewise: NC_DEFAULT_RTOL */
  NcRays          rays;                   /* lent: even ones. The grid's buffer is then in their labels; all results are in rho and tau */
  PetscBool       stop_at_grid_error;     /* Parareal ends once it is off by less than the fine grid, and the verdict stands */
  PetscBool infinity;     /* the rays go on beyond L, to null infinity, where the outer mass is Bondi's and the outer field the radiation */
  PetscReal end_time;     /* the central time to end at, unless the domain ends first: none, or with `infinity` L - lambda */
  PetscReal zoom_horizon; /* the horizon_compactness that -grid_zoom has implied, which does not hold where zoom is dropped */
  NcHorizonSettings horizon;
  /* With shortcuts and adaptive steps: `fine_rtol` need hold only for where the threshold lies, so less is asked of a collapse that has
     shrunk. */
  PetscBool eased;
  PetscInt  slice_cells; /* with adaptive coarse steps, Parareal's slices end on multiples of so many cells; 0 for the coarsening */
} NcEvolutionSettings;

/* A late power law. What the run is too short to show is NaN. */
typedef struct {
  PetscReal exponent, exponent_error;
  PetscReal coefficient, coefficient_error; /* of the whole power next to the exponent */
} NcTail;

/* What a run to infinity shows without zoom or shortcuts; else NaN. */
typedef struct {
  PetscReal time;                   /* Bondi's, on the last cone; NaN at a horizon, which takes for ever */
  PetscReal energy;                 /* radiated by then */
  PetscReal level;                  /* that the central field dies away toward: its value on the outermost ray of the initial cone */
  NcTail    at_centre, at_infinity; /* of the central field in the central time, and of the radiation in Bondi's */
} NcRadiation;

typedef struct {
  NcOutcome outcome;
  PetscReal max_compactness, max_central_field;
  PetscReal max_central_curvature; /* of the absolute Ricci scalar; NaN if the model gives none */
  NcRecord  last;                  /* the last sound cone */
  NcHorizon horizon;               /* unless dispersed */
  NcPulse   pulse;
  PetscBool quiet;        /* the last cone holds too little to collapse later */
  PetscBool cropped;      /* rays were dropped or the run ended early, so the last cone is not that of the whole triangle */
  PetscInt  iterations;   /* of Parareal: the most that any leg took */
  PetscReal initial_mass; /* the Misner-Sharp mass at the edge of the initial cone; NaN with shortcuts, or if H overflows */
  /* Two checks of the resolution on the way, up to NC_COLLAPSE_COMPACTNESS. */
  PetscReal mass_balance; /* the most that the outer mass strayed from what the matter accounts for, over the initial mass; or NaN */
  PetscReal central_step; /* the largest change of the central field in one cell, as a share of its range */
  /* What max_compactness and max_central_field gain on a parabola between the rays and cones, for steps of one cell. */
  PetscReal      compactness_between, field_between;
  NcRadiation    radiation;
  NcEnding       ending;
  PetscReal      initial_own[NC_MAX_MODEL_RESULTS]; /* as in NcCone, on the initial one */
  PetscReal      initial_charge;
  NcSliceAccount slice; /* for data on one, without shortcuts */
} NcResult;

/* Whether the data are so strong that the steps have ended on or next to the initial cone. */
static inline PetscBool NcEndedAtOnce(const NcResult *result, const NcGrid *grid)
{
  return (PetscBool)(result->last.tau < 1e-10 * grid->length && result->ending != NC_END_TIME);
}

/* The field after the collapse: cos(frequency t) exp(-rate t), and then a power of t. What the run is too short to show is NaN. */
typedef struct {
  PetscReal frequency, rate, error; /* of either */
  PetscReal tail_exponent, tail_exponent_error;
} NcRinging;

typedef struct {
  PetscReal mass;      /* on the horizon at the last ray, or at an earlier one if it has settled or the last is out of reach */
  PetscReal bound;     /* the mass at the outer edge by then, which the hole cannot exceed within the domain */
  PetscReal infalling; /* the difference of the two */
  PetscReal drift;     /* what the hole has gained in the 8 M of advanced time before the last ray, if it was followed to there */
  PetscReal own[NC_MAX_MODEL_RESULTS], own_drift[NC_MAX_MODEL_RESULTS]; /* as in NcCone */
  PetscReal final_mass, final_infalling;                                /* as the first and the third, in the whole spacetime */
  PetscReal birth;                                                      /* the central time at which the event horizon begins */
  NcRinging on_horizon, at_infinity;                                    /* in advanced time and in Bondi's */

  /* For a complex field. Beside each stands what it may yet change by. */
  PetscReal charge, charge_unsettled, final_charge, final_charge_unsettled;
  PetscReal inner_radius, inner_radius_unsettled;   /* with `cross`: of the inner horizon that this mass and charge have ... */
  PetscReal inner_gravity, inner_gravity_unsettled; /* ... and its surface gravity */
} NcBlackHole;

#define NC_NO_RINGING \
  { \
    NAN, NAN, NAN, NAN, NAN \
  }
#define NC_NO_BLACK_HOLE \
  ((NcBlackHole){ \
    NAN, NAN, NAN, NAN, {NAN, NAN, NAN, NAN}, {0}, NAN, NAN, NAN, NC_NO_RINGING, NC_NO_RINGING, NAN, 0, NAN, 0, NAN, 0, NAN, 0})

/* A whole cone, from its centre. */
typedef struct {
  PetscReal tau, spacing; /* between uneven rays, the spacing at the centre */
  PetscInt  n;
  union {
    NcPoint   *u;     /* if the model has two fields */
    PetscReal *state; /* the model's fields, ray by ray */
  };
  PetscReal label, label_spacing; /* point j lies on the ray NcRaysRho(rays, label + j label_spacing) */
} NcSnapshot;

#define NC_MAX_SNAPSHOTS 1024

/* Progress is reported often, by each rank for itself. A pause is collective: then, and only then, the evolution can be archived. */
typedef PetscErrorCode NcProgressFn(NcEvolution, PetscReal fraction, void *ctx);
typedef PetscErrorCode NcPauseFn(NcEvolution, void *ctx);

/* Called on all ranks with the records that have just entered the history. */
typedef PetscErrorCode NcEvolutionMonitorFn(NcEvolution, PetscInt n, const NcRecord[], void *ctx);

PETSC_EXTERN PetscErrorCode NcEvolutionCreate(MPI_Comm, NcEvolution *);
PETSC_EXTERN PetscErrorCode NcEvolutionDuplicate(NcEvolution, MPI_Comm, NcEvolution *);
PETSC_EXTERN PetscErrorCode NcEvolutionSetOptionsPrefix(NcEvolution, const char[]);
PETSC_EXTERN PetscErrorCode NcEvolutionSetFromOptions(NcEvolution);
PETSC_EXTERN PetscErrorCode NcEvolutionSetUp(NcEvolution);
PETSC_EXTERN PetscErrorCode NcEvolutionSolve(NcEvolution);
PETSC_EXTERN PetscErrorCode NcEvolutionCheckSteps(NcEvolution);
PETSC_EXTERN PetscErrorCode NcEvolutionWeigh(NcEvolution, NcBlackHole *);
PETSC_EXTERN PetscErrorCode NcEvolutionView(NcEvolution, PetscViewer);
PETSC_EXTERN PetscErrorCode NcEvolutionDestroy(NcEvolution *);

PETSC_EXTERN PetscErrorCode NcEvolutionGetSettings(NcEvolution, NcEvolutionSettings *);
PETSC_EXTERN PetscErrorCode NcEvolutionSetSettings(NcEvolution, const NcEvolutionSettings *);
PETSC_EXTERN PetscErrorCode NcEvolutionSetAmplitude(NcEvolution, PetscReal);
PETSC_EXTERN PetscErrorCode NcEvolutionGetParameter(NcEvolution, const char name[], PetscReal *);
PETSC_EXTERN PetscErrorCode NcEvolutionSetParameter(NcEvolution, const char name[], PetscReal);
PETSC_EXTERN PetscBool      NcParameterIsAmplitude(const char name[]);
PETSC_EXTERN PetscErrorCode NcEvolutionExpectAmplitudes(NcEvolution, PetscReal low, PetscReal high);
PETSC_EXTERN PetscErrorCode NcEvolutionSetSnapshots(NcEvolution, PetscInt n, const PetscReal times[]);
PETSC_EXTERN PetscErrorCode NcEvolutionSetFirstSnapshot(NcEvolution, PetscReal tau);
PETSC_EXTERN PetscErrorCode NcEvolutionSetHooks(NcEvolution, NcProgressFn *, NcPauseFn *, void *ctx);
PETSC_EXTERN PetscErrorCode NcEvolutionKeepGuess(NcEvolution);
PETSC_EXTERN PetscErrorCode NcEvolutionSetMaxima(NcEvolution, PetscBool located);
PETSC_EXTERN PetscErrorCode NcEvolutionTrackRoughness(NcEvolution, PetscReal most[]);
PETSC_EXTERN PetscErrorCode NcEvolutionMonitorSet(NcEvolution, NcEvolutionMonitorFn *, void *ctx, NcContextDestroyFn *);
PETSC_EXTERN PetscErrorCode NcEvolutionMonitorCancel(NcEvolution);

PETSC_EXTERN PetscBool      NcBlackHoleIsGrowing(const NcBlackHole *);
PETSC_EXTERN PetscReal      NcBlackHoleUnsettled(const NcBlackHole *);
PETSC_EXTERN const char    *NcLongerRun(const NcEvolutionSettings *, PetscReal time);
PETSC_EXTERN PetscReal      NcEndTime(const NcEvolutionSettings *);
PETSC_EXTERN PetscInt       NcZoomMinCells(const NcEvolutionSettings *);
PETSC_EXTERN MPI_Comm       NcEvolutionComm(NcEvolution);
PETSC_EXTERN PetscErrorCode NcEvolutionGetModel(NcEvolution, NcModel *);
PETSC_EXTERN PetscErrorCode NcSettingsGetModel(const NcEvolutionSettings *, NcModel *);
PETSC_EXTERN PetscErrorCode NcEvolutionGetScheme(NcEvolution, const NcSchemeOps **, PetscInt *sweep_order);
PETSC_EXTERN PetscErrorCode NcEvolutionGetParareal(NcEvolution, NcParareal *);
PETSC_EXTERN PetscReal      NcEvolutionPararealTau(NcEvolution, PetscReal t);
PETSC_EXTERN PetscErrorCode NcEvolutionGetOperators(NcEvolution, TS *fine, TS *coarse, Mat *restriction, Mat *interpolation);

PETSC_EXTERN PetscErrorCode NcEvolutionMeasurePulse(NcEvolution, NcPulse *);
PETSC_EXTERN PetscErrorCode NcEvolutionInspectData(NcEvolution, NcDetail *);
PETSC_EXTERN PetscErrorCode NcEvolutionMeasureSlice(NcEvolution, NcSliceAccount *);
PETSC_EXTERN PetscErrorCode NcEvolutionGetResult(NcEvolution, NcResult *);
PETSC_EXTERN PetscErrorCode NcEvolutionGetHistory(NcEvolution, PetscInt *n, const NcRecord *[]);
PETSC_EXTERN PetscErrorCode NcEvolutionGetRadiation(NcEvolution, PetscReal time[], PetscReal energy[]);
PETSC_EXTERN PetscErrorCode NcEvolutionGetRays(NcEvolution, NcRays *);
PETSC_EXTERN PetscErrorCode NcEvolutionGetSnapshots(NcEvolution, PetscInt *n, const NcSnapshot *[]);
PETSC_EXTERN PetscErrorCode NcEvolutionRetakeSnapshots(NcEvolution, PetscInt n, PetscReal tau);
PETSC_EXTERN PetscErrorCode NcEvolutionProject(NcEvolution, PetscInt ranks, PetscReal *combination, PetscReal *wavefront);
PETSC_EXTERN PetscErrorCode NcEvolutionArchive(NcEvolution, NcArchive *);

/* Solvers: who takes the steps. All operations are collective, and all but `stretch` may be NULL. */
typedef struct {
  const char *name;     /* for -solver */
  PetscBool   coarse;   /* the state lies on the coarse grid */
  PetscBool   parallel; /* more ranks make one evolution faster */
  PetscBool   iterates; /* by the evolution's NcParareal, on both grids */

  /* Given the TS that the state belongs to, once that is ready. */
  PetscErrorCode (*setup)(NcEvolution, TS);
  /* Takes the state from the time of that TS to its final time. What rank 0 has afterwards, and has measured, counts. */
  PetscErrorCode (*stretch)(NcEvolution, TS, Vec);

  /* For the library's own solvers: a whole leg at once if it can, its share that is done, and its state in a pause. */
  PetscErrorCode (*leg)(NcEvolution, PetscInt last);
  PetscErrorCode (*progress)(NcEvolution, PetscReal points, PetscReal *fraction);
  PetscErrorCode (*archive)(NcEvolution, PetscInt version, NcArchive *);
} NcSolverOps;

PETSC_EXTERN PetscErrorCode     NcSolverRegister(const NcSolverOps *, NcSolver *);
PETSC_EXTERN const NcSolverOps *NcSolverGetOps(NcSolver);
PETSC_EXTERN NcSolver           NcEvolutionSolver(NcEvolution);
PETSC_EXTERN const NcSolverOps *NcEvolutionSolverOps(NcEvolution);
