/* The course of a run: read the options, refuse what is wrong, solve, report. */
#include "app/app.h"
#include "app/options/arguments.h"

/* What -accuracy chooses for itself. Options of the steps would spoil its errors, and the others are left unused. */
#define STEP_OPTIONS "-fine_ts_ -sweep_order"
static const char *const GRID_OPTIONS = "-grid_zoom -grid_cells -grid_coarsening -grid_interpolation_order -coarse_ts_ -threshold_rtol";

static const NcTask *const tasks[] = {&NcTaskEvolve, &NcTaskConverge,    &NcTaskThreshold, &NcTaskScaling,
                                      &NcTaskScan,   &NcTaskContraction, &NcTaskMode};

enum {
  TASK_COUNT = PETSC_STATIC_ARRAY_LENGTH(tasks)
};

static PetscErrorCode ReadTaskAndFiles(NcApp *app)
{
  const char *names[TASK_COUNT + 3] = {[TASK_COUNT] = "NcTask", ""};
  PetscEnum   task                  = (PetscEnum)0;
  PetscBool   single                = PETSC_FALSE; /* NcInitialize() has acted on it */

  PetscFunctionBegin;
  for (int i = 0; i < TASK_COUNT; i++) names[i] = tasks[i]->name;
  PetscOptionsBegin(app->comm, NULL, "Task and results", NULL);
  PetscCall(NcOptionsEnum("-task", "What to compute", names, &task, NULL));
  PetscCall(NcOptionsString("-summary", "A JSON file for the results", app->summary, sizeof(app->summary), NULL));
  PetscCall(NcOptionsString("-output", "An HDF5 file for the results, with series and snapshots", app->output, sizeof(app->output), NULL));
  PetscCall(
    NcOptionsString("-parareal_trace", "A file for Parareal's timeline, in the Trace Event format", app->trace, sizeof(app->trace), NULL));
  PetscCall(NcOptionsBool("-single_copy", "Run alone, whatever a launcher has left in the environment", &single, NULL));
  PetscOptionsEnd();
  app->task = tasks[(int)task];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A task that has no use for -accuracy or -threshold_parameter runs as it would without, and warns. */
static PetscErrorCode ReadAccuracy(NcApp *app)
{
  NcStudySettings settings;

  PetscFunctionBegin;
  PetscCall(NcStudyGetSettings(app->study, &settings));
  if (!NcOptionBeginsWith("-accuracy", app->task->options)) settings.accuracy = 0;
  if (!NcOptionBeginsWith("-threshold_", app->task->options)) settings.parameter[0] = '\0';
  app->accuracy = settings.accuracy;
  PetscCall(PetscStrncpy(app->accuracy_of, settings.accuracy_of, sizeof(app->accuracy_of)));
  PetscCall(PetscStrncpy(app->parameter, settings.parameter, sizeof(app->parameter)));
  PetscCall(NcStudySetSettings(app->study, &settings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppSetFromOptions(NcApp *app)
{
  PetscFunctionBegin;
  app->comm = PETSC_COMM_WORLD;
  PetscCallMPI(MPI_Comm_rank(app->comm, &app->rank));
  PetscCallMPI(MPI_Comm_size(app->comm, &app->size));
  PetscCall(NcProgressBegin(app->comm, &app->progress));
  PetscCall(NcEvolutionCreate(app->comm, &app->evolution));
  PetscCall(NcEvolutionGetParareal(app->evolution, &app->parareal));
  PetscCall(NcAppCheckpointSetFromOptions(app)); /* first, since a restart brings its options along */
  PetscCall(ReadTaskAndFiles(app));
  if (app->task->setdefaults) PetscCall(app->task->setdefaults(app));
  PetscCall(NcAppTableSetFromOptions(app));
  PetscCall(NcAppSliceSetFromOptions(app));
  PetscCall(NcAppFormulaSetFromOptions(app));
  PetscCall(NcEvolutionSetFromOptions(app->evolution));
  PetscCall(NcEvolutionGetQuantities(app->evolution, &app->quantities));
  PetscCall(NcStudyCreate(app->evolution, &app->study));
  PetscCall(NcStudySetFromOptions(app->study));
  PetscCall(ReadAccuracy(app));
  for (int i = 0; i < TASK_COUNT; i++)
    if (tasks[i]->setfromoptions) PetscCall(tasks[i]->setfromoptions(app));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode BeginReport(NcApp *app)
{
  NcEvolutionSettings settings;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &settings));
  PetscCall(NcReportCreate(&app->report));
  PetscCall(NcReportCreate(&app->checkpoint.pinned));
  PetscCall(NcReportAddText(app->report, "task", app->task->name, "what was computed"));
  PetscCall(NcReportAddText(app->report, "version", NC_VERSION, "of nullcone"));
  PetscCall(NcReportAddInt(app->report, "ranks", app->size, NULL, "MPI ranks"));
  PetscCall(NcReportAddText(app->report, "kernel", settings.kernel->name, "on rank 0"));
  PetscCall(NcReportAddGroup(app->report, "options", "every option in force, as it would be typed", &app->options));
  for (NcOptionRecord option = NcOptionsGetRecords(); option; option = option->next) {
    if (option->given) PetscCall(NcAppPinOption(app, option->name, option->value));
    else if (option->value[0]) PetscCall(NcReportAddText(app->options, option->name + 1, option->value, NULL));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckFiles(const NcApp *app)
{
  const struct {
    const char *option, *path;
  } files[] = {{"-summary", app->summary},
               {"-output", app->output},
               {"-parareal_trace", app->trace},
               {"-checkpoint", app->checkpoint.path},
               {"-restart", app->checkpoint.restart},
               {"-profile_file", app->table.path}};
  enum {
    CHECKPOINT = 3,
    RESTART
  };

  PetscFunctionBegin;
  if (app->output[0]) PetscCall(NcCheckHDF5());
  for (size_t i = 0; i <= CHECKPOINT; i++) {
    if (!files[i].path[0]) continue;
    PetscCall(NcFileCheckWritable(files[i].path));
    for (size_t k = i + 1; k < PETSC_STATIC_ARRAY_LENGTH(files); k++)
      PetscCheck(!files[k].path[0] || (i == CHECKPOINT && k == RESTART) || !NcFileIsSame(files[i].path, files[k].path), PETSC_COMM_SELF,
                 NC_ERR_INPUT, "%s and %s name the same file, %s: give each its own", files[i].option, files[k].option, files[i].path);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* One options file may serve several tasks and solvers, so these are warnings. */
static PetscErrorCode WarnOfIdleOptions(NcApp *app)
{
  PetscFunctionBegin;
  if (NcOptionsFindRecord("-horizon_depth")->given && app->task == &NcTaskEvolve && !app->settings.horizon.cross)
    PetscCall(NcAppWarn(app, "-horizon_depth has no effect without -horizon_cross"));
  for (NcOptionRecord option = NcOptionsGetRecords(); option; option = option->next) {
    PetscBool foreign = PETSC_FALSE;

    /* The first guess of -task mode still comes from the grid that the options give. */
    if (option->given && app->accuracy > 0 && NcOptionBeginsWith(option->name, app->task == &NcTaskMode ? "-mode_cells" : GRID_OPTIONS))
      PetscCall(NcAppWarn(app, "%s has no effect with -accuracy, which chooses the grids", option->name));
    if (!option->given || NcOptionBeginsWith(option->name, app->task->options)) continue;
    for (int i = 0; i < TASK_COUNT; i++)
      if (NcOptionBeginsWith(option->name, tasks[i]->options)) foreign = PETSC_TRUE;
    if (NcOptionBeginsWith(option->name, "-parareal_")) {
      if (!NcEvolutionSolverOps(app->evolution)->iterates)
        PetscCall(NcAppWarn(app, "%s has no effect without -solver parareal", option->name));
    } else if (foreign) PetscCall(NcAppWarn(app, "%s has no effect on -task %s", option->name, app->task->name));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RefuseStepOptions(NcApp *app)
{
  PetscFunctionBegin;
  for (NcOptionRecord option = NcOptionsGetRecords(); option && app->accuracy > 0; option = option->next) {
    const PetscBool chosen   = (PetscBool)(strstr(option->name, "_ts_type") && !strcmp(option->value, "rk"));
    const PetscBool iterates = NcEvolutionSolverOps(app->evolution)->iterates;

    PetscCheck(!option->given || chosen ||
                 !NcOptionBeginsWith(option->name, iterates ? STEP_OPTIONS " -coarse_ts_ -parareal_rtol" : STEP_OPTIONS),
               app->comm, NC_ERR_INPUT, "%s %s conflicts with -accuracy, which chooses the scheme and its steps: give one of the two",
               option->name, option->value);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A search needs only the time that rays to infinity give it. */
static PetscErrorCode RefuseZoomToInfinity(NcApp *app)
{
  NcEvolutionSettings s;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &s));
  PetscCheck(!s.zoom || !s.infinity || app->task->searches, app->comm, NC_ERR_INPUT,
             "-grid_zoom drops the rays that -grid_infinity is for: give one of the two, and -accuracy for small scales");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Only the chosen model reads its options, so those of another would pass for misspelt. */
static PetscErrorCode RefuseOtherMatter(NcApp *app)
{
  static const char *const options[][2] = {{"-model_charge", "complex"}, {"-model_lambda", "scalar or complex"}};

  PetscFunctionBegin;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(options); i++) {
    PetscBool given;

    PetscCall(PetscOptionsHasName(NULL, NULL, options[i][0], &given));
    PetscCheck(!given || NcOptionsFindRecord(options[i][0]), app->comm, NC_ERR_INPUT,
               "%s is for other matter: give -model_type %s, or leave it out", options[i][0], options[i][1]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppSetUp(NcApp *app)
{
  PetscFunctionBegin;
  PetscCall(RefuseOtherMatter(app));
  PetscCall(NcCheckUnknownOptions(app->comm));
  NcCallShared(app->comm, app->rank ? PETSC_SUCCESS : CheckFiles(app));
  PetscCheck(!app->trace[0] || (app->task == &NcTaskEvolve && NcEvolutionSolverOps(app->evolution)->iterates), app->comm, NC_ERR_INPUT,
             "-parareal_trace shows one evolution by Parareal: give -task evolve and -solver parareal");
  PetscCall(RefuseStepOptions(app));
  PetscCall(NcAppCheckAccuracyOf(app));
  PetscCall(RefuseZoomToInfinity(app));
  PetscCall(NcAppAdaptPetscOptions(app));
  PetscCall(NcAppTableLoad(app));
  PetscCall(NcAppFormulaLoad(app));
  PetscCall(NcAppSliceLoad(app));
  PetscCall(BeginReport(app));
  if (app->task->setup) PetscCall(app->task->setup(app));
  PetscCall(NcEvolutionGetSettings(app->evolution, &app->settings));
  PetscCall(NcPararealGetSettings(app->parareal, &app->method));
  PetscCall(NcEvolutionGetModel(app->evolution, &app->model));
  PetscCall(NcAppPinOption(app, "-solver", NcEvolutionSolverOps(app->evolution)->name));
  PetscCall(NcAppCheckpointSetUp(app));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WriteFiles(NcApp *app)
{
  PetscFunctionBegin;
  if (app->summary[0]) NcAppTryWrite(app, NcReportWriteJSON(app->report, app->summary));
  if (app->output[0]) NcAppTryWrite(app, NcReportWriteHDF5(app->report, app->output));
  PetscCheck(!app->unwritten[0], PETSC_COMM_SELF, NC_ERR_WRITE, "%s", app->unwritten);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppRun(NcApp *app)
{
  PetscLogDouble begin, end;
  PetscReal      weighing;

  PetscFunctionBegin;
  PetscCall(NcAppDescribeCase(app));
  PetscCall(NcAppTableDescribe(app));
  PetscCall(NcAppWarnOfEmptyFiles(app));
  PetscCall(WarnOfIdleOptions(app));
  PetscCall(NcAppWarnOfTraps(app));
  PetscCallMPI(MPI_Barrier(app->comm));
  PetscCall(PetscTime(&begin));
  PetscCall(app->task->solve(app));
  NcAppCheckpointEnd(app);
  PetscCall(PetscTime(&end));
  PetscCall(NcStudyGetWeighingTime(app->study, &weighing));
  weighing += app->weighing_seconds;
  const PetscReal seconds = end - begin - weighing;

  PetscCall(NcReportAddReal(app->report, "seconds", seconds, "s", "the solve, without start-up and output"));
  if (weighing > 0)
    PetscCall(NcReportAddReal(app->report, "horizon_seconds", weighing, "s", "the final approach to the horizon, after the solve"));
  PetscCall(app->task->report(app));
  if (weighing > 0) PetscCall(NcAppSay(app, "Time", "%.3g s, and %.2g s to weigh the black hole", (double)seconds, (double)weighing));
  else PetscCall(NcAppSay(app, "Time", "%.3g s", (double)seconds));
  NcCallShared(app->comm, app->rank ? PETSC_SUCCESS : WriteFiles(app));
  PetscCall(NcWarnUnusedOptions(app->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppDestroy(NcApp *app)
{
  NcEvolutionSettings settings;

  PetscFunctionBegin;
  if (app->task->destroy) PetscCall(app->task->destroy(app));
  PetscCall(NcEvolutionGetSettings(app->evolution, &settings));
  NcProfile *functions[] = {&settings.profile, &app->imaginary, &app->velocity[0].profile, &app->velocity[1].profile};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(functions); i++) {
    PetscCall(NcProfileDestroyTable(functions[i]));
    PetscCall(NcProfileDestroyFormula(functions[i]));
  }
  PetscCall(NcModelDestroyPotential(&settings.model));
  PetscCall(NcStudyDestroy(&app->study));
  PetscCall(NcEvolutionDestroy(&app->evolution));
  PetscCall(NcReportDestroy(&app->report));
  PetscCall(NcReportDestroy(&app->checkpoint.loaded));
  PetscCall(NcReportDestroy(&app->checkpoint.pinned));
  PetscFunctionReturn(PETSC_SUCCESS);
}
