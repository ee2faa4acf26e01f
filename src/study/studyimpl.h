/* Each file of this folder uses only those that are listed before it here, after quantities.c and refinement.c. */
#pragma once

#include <petsc/private/petscimpl.h>
#include "collapse/collapseimpl.h"
#include "collapse/rays/density.h"
#include "collapse/slice/slice.h"
#include "study/quantities.h"
#include "study/refinement.h"
#include "sys/array.h"
#include "sys/monitors.h"

#define NC_ZOOM_BATCH 16 /* runs of a group in one round. With zoom they are short, and differ too much to wait for after each */

/* The grids of a study to a given accuracy. */
typedef struct {
  NcRayFit  fit;
  NcLevel   level;
  PetscReal threshold, shift; /* on the latest level, and its relative change since the one before; NaN until they are known */
  PetscReal width;            /* of the bracket that the rays have been fitted to, or 0 */
  PetscInt  prepared;         /* the layout that the evolution is on, counting from 1 */
  PetscReal noise;            /* as in NcFirstCone */
} NcLadder;

/* The outer end is infinite until it is known. The inner one is 0 until then, or infinite too in a search that may cross 0. */
typedef struct {
  PetscReal low, high;
} NcBracket;

/* A run that has been a step of a search, with the latest bracket on its grid. */
typedef struct {
  ptrdiff_t run;
  NcBracket bracket;
} NcMark;

typedef struct {
  PetscInt  n, capacity;
  NcMark   *marks;
  NcBracket bracket; /* of the latest search */
} NcTrail;

/* What -threshold_of looks for. */
typedef struct {
  const NcQuantityRow *row;         /* NULL for the threshold of collapse */
  PetscReal            level, size; /* of the result: midway across the jump, and the whole of it */
  PetscReal            low, high;   /* the values of the parameter that it is known to lie between */
} NcJump;

/* See journal.c. */
typedef struct {
  PetscBool kept;
  PetscInt  n, capacity, begun;
  struct {
    PetscInt   rays;
    PetscReal *most;
  } * trials;
  PetscBool looked_up; /* the latest that has begun */
  NcArchive paused;
} NcJournal;

struct _p_NcStudy {
  PETSCHEADER(int);
  MPI_Comm           comm;
  NcEvolution        family;
  NcStudySettings    settings;
  NcStudyProgressFn *progress;
  NcStudyPauseFn    *pause;
  void              *hook_ctx;
  NcMonitors         monitors;

  /* from NcStudySetUp() */
  PetscBool           ready;
  PetscObjectState    family_state; /* then */
  NcEvolutionSettings base;         /* the family's, as far as the study's own settings leave them */
  NcModel             model;
  NcQuantityTable     quantities;
  PetscReal           start; /* the value of the parameter to begin with */
  PetscSubcomm        groups;
  MPI_Comm            meeting;   /* of this rank's group, after each evolution */
  NcEvolution         evolution; /* of this rank's group */
  NcRun              *round;     /* the runs that are under way */

  /* from NcStudyBegin(), for one question */
  PetscReal           question;
  NcEvolutionSettings plan; /* the base, as that question needs it */
  NcLadder            ladder;
  PetscReal           slack;    /* the tightest tolerance that is of use with 10 cells in a piece; it goes as their fourth power */
  PetscInt            cells;    /* of the present grid */
  PetscBool           zoom;     /* on it */
  PetscReal           noise;    /* of the threshold there, relatively */
  PetscReal           side;     /* of the threshold that collapses: 1 or -1 */
  PetscReal           sign;     /* of the values that are searched, unless the search may cross 0 */
  PetscReal           unit;     /* if it may, the size of the parameter where it began; else 0 */
  PetscBool           inside;   /* the latest solve had no first cone */
  PetscBool           searches; /* for a threshold of collapse */
  NcProfile           rivals[NC_PROFILE_FUNCTIONS]; /* the plan's functions, while the rivals of tables are measured */
  NcJump              jump;
  NcTrail             trail;
  PetscBool           samples_next; /* on both sides of the threshold that it is searching for */
  PetscBool           weighs;       /* its black holes */
  PetscReal           weighing_seconds;
  NcJournal           journal;
  PetscErrorCode (*sample)(NcStudy, PetscReal amplitude, NcRun *); /* of a scan, on whatever grid; else NULL */

  const char *stage;
  PetscReal   done, stage_begin, stage_share; /* of the whole study */
  PetscReal   round_begin, round_share;       /* of the stage */

  PetscInt nruns, capacity;
  PetscInt unmarked; /* so many are from an archive that does not say whether they zoomed, since all runs of its study were alike */
  NcRun   *runs;
};

/* Whether a run serves the present question, on the present grid. */
static inline PetscBool NcStudyIsOnGrid(NcStudy study, const NcRun *run)
{
  return (PetscBool)(run->question == study->question && (run->cells == study->cells || study->sample) &&
                     (run->zoom == study->zoom || run < study->runs + study->unmarked));
}

static inline PetscBool NcStudyHasBracket(NcStudy study)
{
  return (PetscBool)(study->settings.bracket[0] < study->settings.bracket[1]);
}

static inline PetscBool NcStudyVariesAmplitude(NcStudy study)
{
  return NcParameterIsAmplitude(study->settings.parameter);
}

/* What a distance from this value of the parameter is relative to: itself, unless it is as good as 0. */
static inline PetscReal NcStudySize(NcStudy study, PetscReal value)
{
  return PetscMax(PetscAbsReal(value), 1e-6 * study->unit);
}

/* What its noise is relative to, which does not vanish with it. */
static inline PetscReal NcStudyNoiseSize(NcStudy study, PetscReal value)
{
  return PetscMax(PetscAbsReal(value), study->unit);
}

static inline PetscReal NcStudyShift(NcStudy study, PetscReal value, PetscReal relative)
{
  const PetscReal size = NcStudySize(study, value);

  return PetscAbsReal(value) < size ? value + relative * size : value * (1 + (value < 0 ? -relative : relative));
}

/* They stay in the table, but serve no further question. */
static inline void NcStudyRetireRuns(NcStudy study)
{
  for (PetscInt i = 0; i < study->nruns; i++) study->runs[i].question = -1;
}

/* NcCallShared() for a call that is collective on each group. */
#define NcCallInGroups(study, ...) \
  do { \
    PetscCall(NcPushQuietErrorHandler()); \
    PetscCall(NcStudyShareError(study, __VA_ARGS__)); \
  } while (0)

/* journal.c */
PETSC_INTERN PetscErrorCode NcStudyOpenTrial(NcStudy, PetscReal *most[]);
PETSC_INTERN PetscErrorCode NcStudyArchiveJournal(NcStudy, NcArchive *);
PETSC_INTERN PetscErrorCode NcStudyShareRoughness(NcStudy, PetscReal most[]);
PETSC_INTERN PetscErrorCode NcJournalClear(NcJournal *);

/* setup.c */
PETSC_INTERN PetscErrorCode NcStudyShareError(NcStudy, PetscErrorCode);
PETSC_INTERN PetscErrorCode NcStudyReset(NcStudy);
PETSC_INTERN PetscErrorCode NcStudyLimitSlices(NcStudy, PetscInt most);
PETSC_INTERN PetscErrorCode NcStudyAdopt(NcStudy, const NcEvolutionSettings *);
PETSC_INTERN PetscErrorCode NcStudyBegin(NcStudy, const char question[], PetscBool searches);
PETSC_INTERN PetscErrorCode NcStudyPrepare(NcStudy, PetscInt cells);
PETSC_INTERN void           NcStudyBeginStage(NcStudy, const char name[], PetscReal share);
PETSC_INTERN void           NcStudyBeginOpenStage(NcStudy, const char name[]);
PETSC_INTERN PetscErrorCode NcStudyShowProgress(NcStudy, PetscReal of_round);
PETSC_INTERN PetscErrorCode NcStudyKeepJournal(NcStudy, PetscBool);

/* runs.c */

PETSC_INTERN const NcRun   *NcStudyFind(NcStudy, PetscReal amplitude);
PETSC_INTERN PetscErrorCode NcStudyEvolve(NcStudy, PetscInt n, const PetscReal amplitudes[], PetscReal from, PetscReal to);
PETSC_INTERN PetscErrorCode NcStudyRunOne(NcStudy, PetscReal amplitude, NcRun *);
PETSC_INTERN PetscErrorCode NcStudyReplay(NcStudy, PetscReal amplitude);
PETSC_INTERN PetscErrorCode NcStudyEnterReplay(NcStudy, NcRun *);

/* echo.c, fit.c, estimate.c */
PETSC_INTERN PetscErrorCode NcModelMeasureEchoes(const NcModel *, PetscInt n, const NcRecord history[], NcEchoes *);
PETSC_INTERN PetscErrorCode NcFitWigglePairs(PetscInt n, const PetscReal x[], const PetscReal y[], PetscReal period, NcFit *);
PETSC_INTERN PetscErrorCode NcFitPairedSums(PetscInt n, const PetscReal x[], const PetscReal y[], PetscReal period, PetscReal least,
                                            NcEstimate *slope);
PETSC_INTERN PetscReal      NcOvershoot(const NcQuantityRow *, const NcRun *, PetscReal value);
PETSC_INTERN PetscReal      NcFarError(NcStudy, const NcRun *, PetscInt quantity, PetscReal size);
PETSC_INTERN PetscReal      NcUnsettledError(const NcRun *, PetscInt quantity, const NcQuantityRow *);

/* rival.c */
typedef struct {
  NcStudy    study;
  NcLevelFn *measure;
  void      *ctx;
} NcRivalry;

PETSC_INTERN NcLevelFn NcMeasureWithRival;

/* ladder.c */
typedef PetscErrorCode NcStudyTrialFn(NcStudy, PetscReal amplitudes[], void *ctx);

PETSC_INTERN PetscErrorCode NcStudyBeginLadder(NcStudy);
PETSC_INTERN PetscErrorCode NcStudyPrepareLevel(NcStudy, PetscInt index);
PETSC_INTERN PetscErrorCode NcStudyFitRays(NcStudy, PetscInt index, PetscInt n, PetscReal amplitudes[], NcStudyTrialFn *, void *ctx);
PETSC_INTERN PetscErrorCode NcStudyClimb(NcStudy, NcLevelFn *, void *ctx, NcAccuracy *);

/* jump.c, bracket.c */
PETSC_INTERN PetscErrorCode NcStudyBeginJump(NcStudy);
PETSC_INTERN PetscReal      NcStudyJumpValue(NcStudy, const NcRun *);
PETSC_INTERN PetscErrorCode NcStudyCheckKind(NcStudy, const NcRun *);
PETSC_INTERN PetscErrorCode NcStudyFindJump(NcStudy, PetscBool hasty, NcBracket *, PetscBool *found);
PETSC_INTERN PetscErrorCode NcStudyConcludeJump(NcStudy, NcThreshold *);
PETSC_INTERN PetscErrorCode NcStudyFindBracket(NcStudy, PetscBool given, NcBracket *);

/* predict.c */
PETSC_INTERN PetscErrorCode NcStudyMark(NcStudy, const NcRun *);
PETSC_INTERN void           NcStudyMarkBracket(NcStudy, NcBracket);
PETSC_INTERN PetscErrorCode NcStudyPredict(NcStudy, NcBracket, NcEstimate *threshold);

/* sides.c */
PETSC_INTERN PetscBool      NcStudyIsAbove(NcStudy, const NcRun *);
PETSC_INTERN PetscErrorCode NcStudyConclude(NcStudy, NcThreshold *);
PETSC_INTERN PetscErrorCode NcStudyCheckMonotone(NcStudy);

/* samples.c */
PETSC_INTERN PetscInt       NcCountSamples(const NcStudySettings *);
PETSC_INTERN PetscReal      NcSampleDistance(const NcStudySettings *, PetscInt);
PETSC_INTERN void           NcStudySampleAhead(NcStudy, NcBracket, PetscInt most, PetscInt *n, PetscReal round[]);
PETSC_INTERN PetscErrorCode NcStudySample(NcStudy, const NcStudySettings *, PetscReal critical, PetscReal side, PetscInt first,
                                          PetscReal amplitudes[]);

/* search.c */
PETSC_INTERN PetscErrorCode NcStudyNarrow(NcStudy, PetscReal guess, PetscReal reach, PetscReal rtol, NcThreshold *);

/* threshold.c */
PETSC_INTERN PetscErrorCode NcStudyFitRaysToThreshold(NcStudy, PetscReal width, NcThreshold *);
PETSC_INTERN PetscReal      NcStudyReach(NcStudy, PetscReal width);
PETSC_INTERN void           NcStudyAddThreshold(NcStudy, NcThreshold *);

/* lifetime.c, powerlaw.c; then the files that are all public */
PETSC_INTERN PetscErrorCode NcStudyMeasureLifetimes(NcStudy, NcScaling *);
PETSC_INTERN PetscErrorCode NcStudyMeasurePowerLaws(NcStudy, NcScaling *);

static inline void NcLevelAddFit(NcLevel *level, const char keys[], PetscReal *value, PetscReal *error, NcLimit limit)
{
  NcLevelAdd(level, (NcLevelResult){value, error, keys, limit, .fitted = PETSC_TRUE});
}

/* Where the ladder of type II begins. From the coarsest level the fits reach a few times 1e-4, and from the next 1e-4. */
static inline PetscInt NcStudyFirstZoomLevel(NcStudy study)
{
  return study->settings.accuracy >= 5e-4 ? 0 : 1;
}

static inline PetscInt NcStudyHalfCells(NcStudy study)
{
  const NcGrid *grid = &study->base.grid;

  return grid->coarsening * (grid->cells / grid->coarsening / 2);
}
