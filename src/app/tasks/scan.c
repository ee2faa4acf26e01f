/* -task scan: the outcome and the masses over a range of one parameter. */
#include "app/tasks/study.h"

#define STEEPER    3    /* than its neighbours, for a change of the mass to be called a jump ... */
#define LEAST_JUMP 0.02 /* ... if it is this share of the mass */

static struct {
  char      parameter[64];
  PetscReal range[2];
  PetscInt  nrange, samples;
} scan = {.parameter = "amplitude", .samples = 21};

static PetscErrorCode SetFromOptions(NcApp *app)
{
  PetscFunctionBegin;
  scan.nrange = 2;
  PetscOptionsBegin(app->comm, NULL, "Scans (-task scan)", NULL);
  PetscCall(NcOptionsString("-scan_parameter", "What to vary, as for -threshold_parameter", scan.parameter, sizeof(scan.parameter), NULL));
  PetscCall(NcOptionsRealArray("-scan_range", "Its values low,high", -1e30, 1e30, scan.range, &scan.nrange, NULL));
  PetscCall(NcOptionsInt("-scan_samples", "How many, evenly spaced", 2, 100000, &scan.samples, NULL));
  PetscOptionsEnd();
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUp(NcApp *app)
{
  NcStudySettings settings;

  PetscFunctionBegin;
  PetscCheck(scan.nrange == 2 && scan.range[0] < scan.range[1], app->comm, NC_ERR_INPUT,
             "-scan_range needs two values, the lower one first: give them as low,high");
  for (int end = 0; end < 2; end++) PetscCall(NcEvolutionSetParameter(app->evolution, scan.parameter, scan.range[end]));
  PetscCall(NcStudyGetSettings(app->study, &settings));
  PetscCall(PetscStrncpy(settings.parameter, scan.parameter, sizeof(settings.parameter)));
  PetscCall(PetscStrncpy(app->parameter, scan.parameter, sizeof(app->parameter)));
  PetscCall(NcStudySetSettings(app->study, &settings));
  PetscCall(NcAppStudySetUp(app));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Solve(NcApp *app)
{
  NcPulse pulse;

  PetscFunctionBegin;
  const PetscErrorCode code = app->accuracy > 0 ? NcStudyMeasurePulse(app->study, &pulse) : PETSC_SUCCESS; /* it lays rays to look on */

  if (code != NC_ERR_INPUT) PetscCall(code);
  for (int end = 0; end < 2 && !code; end++) PetscCall(NcAppStudyWarnOfPulseAt(app, scan.range[end], PETSC_FALSE));
  PetscCall(NcStudyScan(app->study, scan.range[0], scan.range[1], scan.samples));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The mass that is shown. */
static NcQuantity Mass(const NcApp *app)
{
  return app->accuracy > 0 && app->model.radiation ? NC_FINAL_MASS : NC_BLACK_HOLE_MASS;
}

static PetscErrorCode SayRun(NcApp *app, const NcRun *run)
{
  const NcEstimate mass                            = {run->values[Mass(app)], run->fit_errors[Mass(app)]};
  char             hole[NC_ESTIMATE_TEXT_SIZE + 2] = "", text[NC_ESTIMATE_TEXT_SIZE], charge[64] = "";
  const PetscInt   q = NcQuantityFind(&app->quantities, Mass(app) == NC_FINAL_MASS ? "final_charge" : "black_hole_charge");

  PetscFunctionBegin;
  if (isnan(run->values[NC_MAX_COMPACTNESS]))
    PetscFunctionReturn(NcAppSay(app, "", "%-14.8g %s", (double)run->amplitude, NcOutcomes[run->outcome]));
  if (!isnan(mass.value) && app->accuracy > 0) (void)snprintf(hole, sizeof(hole), "  %s", NcFormatEstimate(mass, text));
  else if (!isnan(mass.value)) (void)snprintf(hole, sizeof(hole), "  %.6g", (double)mass.value);
  if (q >= 0 && !isnan(run->values[q] + mass.value))
    (void)snprintf(charge, sizeof(charge), "; charge %.6g, Q/M = %.5f", (double)run->values[q], (double)(run->values[q] / mass.value));
  PetscCall(NcAppSay(app, "", "%-14.8g %-11s %-8.4f %-12.6g%s%s", (double)run->amplitude, NcOutcomes[run->outcome],
                     (double)run->values[NC_MAX_COMPACTNESS], (double)run->values[NC_INITIAL_MASS], hole, charge));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* As in a search, a run that is lost or undecided is no collapse, and one that is not resolved ends no bracket. */
static PetscErrorCode ReportCrossings(NcApp *app, PetscInt n, const NcRun runs[])
{
  const NcRun *sure  = NULL;
  NcReport     table = NULL;
  PetscInt     count = 0, outcomes[NC_NO_DATA + 1] = {0};
  PetscReal    first[NC_NO_DATA + 1] = {0};

  PetscFunctionBegin;
  for (const NcRun *run = runs; run < runs + n; run++) {
    if (!outcomes[run->outcome]++) first[run->outcome] = run->amplitude;
    if (run->outcome == NC_UNRESOLVED || run->outcome == NC_NO_DATA) continue;
    if (sure && NcOutcomeCollapses(sure->outcome) != NcOutcomeCollapses(run->outcome)) {
      if (!count++) PetscCall(NcReportAddTable(app->report, "crossings", "the samples that a threshold lies between", &table));
      PetscCall(NcReportAppendReal(table, "low", sure->amplitude, "1", "in the units of the parameter"));
      PetscCall(NcReportAppendReal(table, "high", run->amplitude, "1", "likewise"));
      PetscCall(NcAppSay(app, "Threshold", "between %.8g and %.8g; collapse is %s it", (double)sure->amplitude, (double)run->amplitude,
                         run->outcome == NC_BLACK_HOLE ? "above" : "below"));
    }
    sure = run;
  }
  PetscCall(NcReportAddInt(app->report, "thresholds", count, NULL, "how often the outcome changes"));
  if (!count) PetscCall(NcAppSay(app, "Threshold", "none between these samples"));
  if (outcomes[NC_UNDECIDED])
    PetscCall(NcAppWarn(app, "%" PetscInt_FMT " runs are undecided at their end, and count as no collapse: compare a longer run",
                        outcomes[NC_UNDECIDED]));
  if (outcomes[NC_LOST])
    PetscCall(
      NcAppWarn(app, "in %" PetscInt_FMT " runs the zoom left radiation behind, and they count as no collapse: compare without -grid_zoom",
                outcomes[NC_LOST]));
  if (outcomes[NC_UNRESOLVED])
    PetscCall(NcAppWarn(app, "%" PetscInt_FMT " runs have no sure outcome, the first at %s = %.8g: %s", outcomes[NC_UNRESOLVED],
                        scan.parameter, (double)first[NC_UNRESOLVED],
                        app->model.potential_column || app->model.lambda > 0 ? "-task evolve there tells why"
                        : app->accuracy > 0                                  ? "they are too rough, or too near to a threshold"
                                                                             : "give more -grid_cells"));
  if (outcomes[NC_NO_DATA])
    PetscCall(NcAppWarn(app, "the data of %" PetscInt_FMT " sample%s are refused, the first at %s = %.8g; -task evolve there tells why",
                        outcomes[NC_NO_DATA], outcomes[NC_NO_DATA] > 1 ? "s" : "", scan.parameter, (double)first[NC_NO_DATA]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Between two black holes, the mass changes far more than between those next to them. */
static PetscErrorCode ReportJumps(NcApp *app, PetscInt n, const NcRun runs[])
{
  const NcQuantity q     = Mass(app);
  NcReport         table = NULL;

  PetscFunctionBegin;
  for (PetscInt i = 0; i + 1 < n; i++) {
    const PetscReal low = runs[i].values[q], high = runs[i + 1].values[q];
    const PetscReal before = i > 0 ? fabs(low - runs[i - 1].values[q]) : NAN, after = i + 2 < n ? fabs(runs[i + 2].values[q] - high) : NAN;

    if (!(fabs(high - low) > STEEPER * fmax(before, after) && fabs(high - low) > LEAST_JUMP * fmax(low, high))) continue;
    if (!table)
      PetscCall(NcReportAddTable(app->report, "jumps", "the samples that the mass of the black hole seems to jump between", &table));
    PetscCall(NcReportAppendReal(table, "low", runs[i].amplitude, "1", "in the units of the parameter"));
    PetscCall(NcReportAppendReal(table, "high", runs[i + 1].amplitude, "1", "likewise"));
    PetscCall(NcAppSay(app, "Jump",
                       "between %.8g and %.8g the mass goes from %.4g to %.4g; -task threshold -threshold_of final_mass tells if it jumps",
                       (double)runs[i].amplitude, (double)runs[i + 1].amplitude, (double)low, (double)high));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* That of the worst sample. One without an outcome, or a black hole without a mass, has met none. */
static PetscErrorCode ReportAccuracy(NcApp *app, PetscInt n, const NcRun runs[])
{
  const NcRun *worst  = runs;
  PetscInt     missed = 0, failed = 0;
  char         key[NC_KEY_SIZE];

  PetscFunctionBegin;
  for (const NcRun *run = runs; run < runs + n; run++) {
    missed += run->accuracy.limit != NC_LIMIT_NONE;
    failed += run->outcome == NC_UNRESOLVED || (run->outcome == NC_BLACK_HOLE && isnan(run->values[NC_BLACK_HOLE_MASS]));
    if (run->accuracy.error > worst->accuracy.error || !worst->accuracy.cells) worst = run;
  }
  if (worst->accuracy.cells) PetscCall(NcAppReportAccuracy(app, &worst->accuracy, NULL));
  if (missed)
    PetscCall(NcAppSay(app, "", "that is at %s = %.8g; %" PetscInt_FMT " of the %" PetscInt_FMT " samples fall short", scan.parameter,
                       (double)worst->amplitude, missed, n));
  if (failed) {
    PetscCall(NcReportAddBool(app->report, "accuracy_reached", PETSC_FALSE, "whether every sample with data has results within -accuracy"));
    PetscCall(NcAppWarn(app, "-accuracy %g was not reached where there is no outcome or no mass", (double)app->accuracy));
  }
  for (const char *rest = app->accuracy_of; NcKeysNext(&rest, key);) {
    PetscInt i = 0;

    while (i < n && isnan(runs[i].values[NcQuantityFind(&app->quantities, key)])) i++;
    if (i == n) PetscCall(NcAppWarn(app, "-accuracy_of asks for %s, which no sample has", key));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The worst of what -task evolve would warn of. */
static PetscErrorCode Warn(NcApp *app, PetscInt n, const NcRun runs[])
{
  const NcBlackHole *growing  = NULL;
  PetscReal          smallest = INFINITY;

  PetscFunctionBegin;
  for (const NcRun *run = runs; run < runs + n; run++) {
    if (run->outcome != NC_BLACK_HOLE) continue;
    smallest = PetscMin(smallest, run->values[NC_HORIZON_CELLS]);
    if (NcBlackHoleIsGrowing(&run->hole) && (!growing || run->hole.infalling + run->hole.drift > growing->infalling + growing->drift))
      growing = &run->hole;
  }
  if (growing) PetscCall(NcAppWarnOfInfall(app, growing));
  PetscCall(NcAppWarnOfHorizon(app, smallest, INFINITY));

  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Report(NcApp *app)
{
  const NcRun *runs;
  PetscInt     n, unweighed = 0;

  PetscFunctionBegin;
  PetscCall(NcStudyGetRuns(app->study, &n, &runs));
  PetscCall(NcAppSay(app, "Scan", "%-14s %-11s %-8s %-12s  %s", scan.parameter, "outcome", "2m/r", "initial mass",
                     Mass(app) == NC_FINAL_MASS ? "final mass" : "black hole"));
  for (PetscInt i = 0; i < n; i++) PetscCall(SayRun(app, &runs[i]));
  PetscCall(ReportCrossings(app, n, runs));
  for (PetscInt i = 0; i < n; i++) unweighed += runs[i].outcome == NC_BLACK_HOLE && isnan(runs[i].values[Mass(app)]);
  if (unweighed)
    PetscCall(NcAppWarn(app, "%" PetscInt_FMT " black holes could not be weighed; -task evolve tells why for one of them", unweighed));
  PetscCall(ReportJumps(app, n, runs));
  PetscCall((app->accuracy > 0 ? ReportAccuracy : Warn)(app, n, runs));
  PetscCall(NcAppStudyReportRuns(app));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcTask NcTaskScan = {.name           = "scan",
                           .options        = "-accuracy -profile_amplitude -study_ -scan_ -horizon_cross",
                           .setfromoptions = SetFromOptions,
                           .setup          = SetUp,
                           .archive        = NcAppStudyArchive,
                           .solve          = Solve,
                           .report         = Report};
