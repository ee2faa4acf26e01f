/* The program: one task, run on one evolution's settings, and reported in one tree. */
#pragma once

#include <nullcone/io.h>
#include "app/progress.h"
#include "evolve/hole/interior.h"
#include "study/keys.h"
#include "study/quantities.h"

typedef struct NcApp NcApp;

/* A task keeps its state in its own file. All functions are collective, and all but solve and report may be NULL. */
typedef struct {
  const char *name;
  const char *options;                             /* the beginnings of the options that are its own, separated by spaces */
  const char *results;                             /* the keys that -accuracy_of may name, unless they are those of one evolution */
  PetscErrorCode (*setdefaults)(NcApp *);          /* before the options are read */
  PetscErrorCode (*setfromoptions)(NcApp *);       /* called for every task, so that -help and the spelling check know all options */
  PetscErrorCode (*setup)(NcApp *);                /* refuses bad input */
  PetscErrorCode (*archive)(NcApp *, NcArchive *); /* saves within NcAppPause(), or loads after setup */
  PetscErrorCode (*solve)(NcApp *);                /* timed */
  PetscErrorCode (*report)(NcApp *);               /* prints, and fills the report */
  PetscErrorCode (*destroy)(NcApp *);
  PetscBool exact_end; /* its runs end at L - lambda on any grid */
  PetscBool searches;  /* for a threshold */
} NcTask;

typedef char NcPath[PETSC_MAX_PATH_LEN];

typedef enum {
  NC_UNITS_4PIG,
  NC_UNITS_G
} NcUnits;

struct NcApp {
  MPI_Comm            comm;
  PetscMPIInt         rank, size;
  const NcTask       *task;
  NcEvolution         evolution;
  NcStudy             study;    /* of its family, for the tasks that take many evolutions */
  NcParareal          parareal; /* the evolution's, lent */
  NcEvolutionSettings settings; /* these three as the set-up of the task has left them */
  NcPararealSettings  method;
  NcModel             model;
  NcQuantityTable     quantities;
  PetscReal           accuracy; /* that the task is to reach, or 0 */
  char                accuracy_of[NC_KEYS_SIZE];
  char                parameter[64];    /* that its study varies; empty for the amplitude */
  PetscReal           weighing_seconds; /* within the solve, which do not count as its own */
  NcReport            report;
  NcReport            options; /* within the report: every option in force, by its name without the dash */
  NcProgress          progress;
  NcPath              summary, output, trace;
  char                unwritten[2048]; /* on rank 0: why result files could not be written */

  struct {
    NcPath       path;
    char         columns[256];
    NcTableNotes notes;
    PetscEnum    units, coordinate;
    PetscReal    checksum;
    int          digits;   /* within which it is smoothed; 0 if it is taken for exact */
    PetscReal    rounding; /* the share of the energy that rounding adds then */
  } table;

  struct {
    char text[NC_FORMULA_SIZE], imaginary[NC_FORMULA_SIZE], potential[NC_FORMULA_SIZE], parameters[1024];
  } formula;

  NcProfile imaginary; /* the second function of the data, from a formula or a table */

  struct {
    char      text[NC_FORMULA_SIZE], column[256];
    NcProfile profile;
  } velocity[2]; /* on a slice: its real and its imaginary part */

  struct {
    NcPath         path, restart;
    PetscReal      interval;
    PetscLogDouble due, paused, cost; /* the next save, the last pause, and how long the last save took */
    PetscBool      provisional;       /* the file holds the options alone */
    NcReport       loaded;
    NcReport       pinned; /* options that a restart takes over */
  } checkpoint;
};

PETSC_INTERN const NcTask NcTaskEvolve, NcTaskConverge, NcTaskThreshold, NcTaskScaling, NcTaskScan, NcTaskContraction, NcTaskMode;

/* app.c, help.c */
PETSC_INTERN const char     NcHelp[];
PETSC_INTERN PetscErrorCode NcAppSetFromOptions(NcApp *);
PETSC_INTERN PetscErrorCode NcAppSetUp(NcApp *);
PETSC_INTERN PetscErrorCode NcAppRun(NcApp *);
PETSC_INTERN PetscErrorCode NcAppDestroy(NcApp *);

/* notes.c */
PETSC_INTERN PetscErrorCode NcAppPinOption(NcApp *, const char name[], const char value[]);
PETSC_INTERN PetscBool      NcOptionBeginsWith(const char name[], const char beginnings[]);

/* Rank 0 writes a file of results. If it cannot, the others are still tried, and the run fails at its end. */
#define NcAppTryWrite(app, ...) PetscCall(NcAppNoteWrite(app, (app)->rank ? PETSC_SUCCESS : (__VA_ARGS__)))
PETSC_INTERN PetscErrorCode NcAppNoteWrite(NcApp *, PetscErrorCode);

/* screen.c */
PETSC_INTERN PetscErrorCode NcAppSay(NcApp *, const char label[], const char format[], ...) __attribute__((format(printf, 3, 4)));
PETSC_INTERN PetscErrorCode NcAppWarn(NcApp *, const char format[], ...) __attribute__((format(printf, 2, 3)));
PETSC_INTERN PetscErrorCode NcAppDescribeCase(NcApp *);

/* doubts.c */
PETSC_INTERN PetscErrorCode NcAppInspectData(NcApp *, NcEvolution, NcDetail *);
PETSC_INTERN PetscErrorCode NcAppWarnOfData(NcApp *, NcEvolution, const NcPulse *, const NcDetail *);
PETSC_INTERN PetscErrorCode NcAppWarnOfInfall(NcApp *, const NcBlackHole *);
PETSC_INTERN PetscErrorCode NcAppWarnOfHorizon(NcApp *, PetscReal inside, PetscReal outside);

/* estimates.c */
#define NC_ESTIMATE_TEXT_SIZE 96
PETSC_INTERN const char    *NcFormatEstimate(NcEstimate, char[NC_ESTIMATE_TEXT_SIZE]);
PETSC_INTERN PetscErrorCode NcReportAddEstimate(NcReport, const NcLabel *, NcEstimate);
PETSC_INTERN PetscErrorCode NcAppReportEstimate(NcApp *, const char label[], const char name[], NcEstimate, const char description[]);
PETSC_INTERN PetscErrorCode NcAppReportAccuracy(NcApp *, const NcAccuracy *, NcReport results);
PETSC_INTERN PetscErrorCode NcAppCheckAccuracyOf(NcApp *);

/* data.c */
PETSC_INTERN PetscReal      NcAppFieldUnit(const NcApp *);
PETSC_INTERN PetscErrorCode NcAppImplyDataType(NcApp *, const char type[]);
PETSC_INTERN PetscErrorCode NcAppCheckDataType(NcApp *, const char type[], PetscBool given);

/* profile_file.c */
PETSC_INTERN PetscErrorCode NcAppTableSetFromOptions(NcApp *);
PETSC_INTERN PetscErrorCode NcAppTableLoad(NcApp *);
PETSC_INTERN PetscErrorCode NcAppTableLoadColumn(NcApp *, const char column[], NcProfile *);
PETSC_INTERN PetscErrorCode NcAppTableDescribe(NcApp *);
PETSC_INTERN PetscErrorCode NcAppWarnOfEmptyFiles(NcApp *);

/* formula.c */
PETSC_INTERN PetscErrorCode NcAppFormulaSetFromOptions(NcApp *);
PETSC_INTERN PetscErrorCode NcAppFormulaLoad(NcApp *);

/* slice.c */
PETSC_INTERN PetscErrorCode NcAppSliceSetFromOptions(NcApp *);
PETSC_INTERN PetscErrorCode NcAppSliceLoad(NcApp *);
PETSC_INTERN PetscErrorCode NcAppSliceDescribe(NcApp *);
PETSC_INTERN PetscErrorCode NcAppSayAccount(NcApp *, const NcResult *);
PETSC_INTERN PetscErrorCode NcAppWarnOfSlice(NcApp *, NcEvolution);

/* checkpoint.c */
PETSC_INTERN PetscErrorCode NcAppCheckpointSetFromOptions(NcApp *);
PETSC_INTERN PetscErrorCode NcAppCheckpointSetUp(NcApp *);
PETSC_INTERN PetscErrorCode NcAppPause(NcApp *);
PETSC_INTERN void           NcAppCheckpointEnd(NcApp *);

/* options/petsc.c */
PETSC_INTERN PetscErrorCode NcAppAdaptPetscOptions(NcApp *);
PETSC_INTERN PetscErrorCode NcAppWarnOfTraps(NcApp *);

/* report_radiation.c */
PETSC_INTERN PetscErrorCode NcAppReportRadiation(NcApp *, NcEvolution, const NcResult *, const NcRun *);

/* report_interior.c */
PETSC_INTERN PetscErrorCode NcAppReportInterior(NcApp *, const NcInterior *, const NcRun *);

/* report_evolution.c, report_parareal.c */
PETSC_INTERN PetscErrorCode NcAppSayFits(NcApp *, const NcRun *, NcPlace);
PETSC_INTERN PetscErrorCode NcAppReportRun(NcApp *, const NcRun *);
PETSC_INTERN PetscErrorCode NcReportSeries(NcReport, NcEvolution);
PETSC_INTERN PetscErrorCode NcReportSnapshots(NcReport, NcEvolution);
PETSC_INTERN PetscErrorCode NcReportCloseUp(NcReport, NcEvolution, PetscReal last_rho);
PETSC_INTERN PetscErrorCode NcReportParareal(NcApp *, NcEvolution);
PETSC_INTERN PetscErrorCode NcWriteTrace(const NcPararealAccount *, const char path[]);
