/* -checkpoint and -restart. A checkpoint holds the options of its run and the archive of its task. */
#include <signal.h>
#include "app/app.h"

/* These do not bear on the result, so a restart neither takes them over nor minds if they differ. */
static const char *const FREE_OPTIONS =
  "-checkpoint -restart -summary -output -kernel -study_groups -parareal_max_it -parareal_trace -parareal_monitor "
  "-parareal_converged_reason -parareal_view -parareal_overhead_view -parareal_latency -parareal_bandwidth";

typedef enum {
  GO_ON,
  SAVE,
  SAVE_AND_STOP
} Request;

static volatile sig_atomic_t save_signalled, stop_signalled;

static void OnSignal(int number)
{
  if (number == SIGUSR1) save_signalled = 1;
  else stop_signalled = 1;
}

/* PETSc would answer these with a stack trace. A second SIGINT ends the program at once. */
static PetscErrorCode HandleSignals(PetscBool saving)
{
  static const int numbers[] = {SIGTERM, SIGINT, SIGUSR1, SIGHUP, SIGPIPE, SIGQUIT};

  PetscFunctionBegin;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(numbers); i++) {
    struct sigaction action = {.sa_handler = saving && i < 3 ? OnSignal : SIG_DFL, .sa_flags = SA_RESTART}, before;

    if (numbers[i] == SIGINT) action.sa_flags |= (int)SA_RESETHAND;
    PetscCheck(!sigaction(numbers[i], NULL, &before), PETSC_COMM_SELF, PETSC_ERR_SYS, "Cannot look up signal %d", numbers[i]);
    if (before.sa_handler == SIG_IGN && action.sa_handler == SIG_DFL) continue; /* as under nohup */
    PetscCheck(!sigaction(numbers[i], &action, NULL), PETSC_COMM_SELF, PETSC_ERR_SYS, "Cannot handle signal %d", numbers[i]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SavedValue(const char name[], const char *value[], void *options)
{
  PetscFunctionBegin;
  if (NcReportHas(options, name + 1)) PetscCall(NcReportGetText(options, name + 1, value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The defaults of the saved run hold too, since another release may have others. */
static PetscErrorCode AdoptOptions(NcReport loaded)
{
  const char *const *words;
  NcReport           options;
  PetscInt           n;

  PetscFunctionBegin;
  PetscCall(NcReportGetGroup(loaded, "options", &options));
  PetscCall(NcOptionsSetDefaults(SavedValue, options));
  PetscCall(NcReportGetTexts(loaded, "given", &n, &words));
  for (PetscInt i = 0; i + 1 < n; i += 2) {
    PetscBool given;

    PetscCall(PetscOptionsHasName(NULL, NULL, words[i], &given));
    if (!given) PetscCall(PetscOptionsSetValue(NULL, words[i], words[i + 1]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppCheckpointSetFromOptions(NcApp *app)
{
  PetscBool timed;

  PetscFunctionBegin;
  app->checkpoint.interval = 60;
  PetscOptionsBegin(app->comm, NULL, "Checkpoints", NULL);
  PetscCall(NcOptionsString("-checkpoint", "A file to save the work in, at intervals and on SIGTERM, SIGINT or SIGUSR1",
                            app->checkpoint.path, sizeof(NcPath), NULL));
  PetscCall(NcOptionsReal("-checkpoint_interval", "Seconds between checkpoints", 0, 1e9, &app->checkpoint.interval, &timed));
  PetscCall(
    NcOptionsString("-restart", "A checkpoint to go on from; it brings its options along", app->checkpoint.restart, sizeof(NcPath), NULL));
  PetscOptionsEnd();
  PetscCheck(app->checkpoint.path[0] || !timed, app->comm, NC_ERR_INPUT,
             "-checkpoint_interval needs a file to save in: name one with -checkpoint");
  PetscCall(HandleSignals((PetscBool)(app->checkpoint.path[0] != 0)));
  if (!app->checkpoint.restart[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcReportReadCheckpoint(app->comm, app->checkpoint.restart, &app->checkpoint.loaded));
  PetscCall(AdoptOptions(app->checkpoint.loaded));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ValueIn(NcReport options, const char name[], const char *value[])
{
  PetscFunctionBegin;
  *value = "unset";
  PetscCall(SavedValue(name, value, options));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RefuseConflicts(NcApp *app)
{
  NcReport  saved;
  PetscReal checksum;

  PetscFunctionBegin;
  PetscCall(NcReportGetGroup(app->checkpoint.loaded, "options", &saved));
  for (NcOptionRecord option = NcOptionsGetRecords(); option; option = option->next) {
    const char *then, *now;

    /* A table may move, and an option that is newer than the checkpoint may keep its default. */
    if (NcOptionBeginsWith(option->name, FREE_OPTIONS) || !strcmp(option->name, "-profile_file")) continue;
    if (!option->given && !NcReportHas(saved, option->name + 1)) continue;
    PetscCall(ValueIn(saved, option->name, &then));
    PetscCall(ValueIn(app->options, option->name, &now));
    PetscCheck(!strcmp(then, now), app->comm, NC_ERR_INPUT,
               "%s is %s here but %s in the checkpoint %s: leave the option out, or start afresh without -restart", option->name, now, then,
               app->checkpoint.restart);
  }
  PetscCall(NcReportGetReal(app->checkpoint.loaded, "table_checksum", &checksum));
  PetscCheck(checksum == app->table.checksum, app->comm, NC_ERR_INPUT,
             "-profile_file %s is not the table that the checkpoint %s was written with: restore it, or start afresh without -restart",
             app->table.path, app->checkpoint.restart);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Load(NcApp *app)
{
  const PetscReal *state;
  PetscInt         n;

  PetscFunctionBegin;
  PetscCall(RefuseConflicts(app));
  PetscCall(NcReportGetReals(app->checkpoint.loaded, "state", &n, &state));
  NcArchive archive = {(PetscReal *)state, (size_t)n, 0, PETSC_TRUE};

  PetscCall(app->task->archive(app, &archive));
  PetscCheck(archive.position == archive.capacity, app->comm, NC_ERR_INPUT,
             "The checkpoint %s holds more than this run needs: start afresh without -restart", app->checkpoint.restart);
  PetscCall(NcOptionsSetDefaults(NULL, NULL));
  PetscCall(NcReportDestroy(&app->checkpoint.loaded));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppCheckpointSetUp(NcApp *app)
{
  PetscFunctionBegin;
  PetscCheck(app->task->archive || !(app->checkpoint.path[0] || app->checkpoint.loaded), app->comm, NC_ERR_INPUT,
             "-task %s is short and keeps no checkpoints: leave out -checkpoint and -restart", app->task->name);
  if (app->checkpoint.loaded) PetscCall(Load(app));
  PetscCall(PetscTime(&app->checkpoint.due));
  app->checkpoint.due += app->checkpoint.interval;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Write(NcApp *app, const NcArchive *archive)
{
  NcReport file, options;

  PetscFunctionBegin;
  PetscCheck(archive->position <= INT_MAX, PETSC_COMM_SELF, NC_ERR_WRITE,
             "The checkpoint %s would exceed 16 GiB: use fewer slices or cells", app->checkpoint.path);
  PetscCall(NcReportCreate(&file));
  PetscCall(NcReportAddText(file, "version", NC_VERSION, NULL));
  PetscCall(NcReportAddGroup(file, "options", NULL, &options));
  for (NcOptionRecord option = NcOptionsGetRecords(); option; option = option->next) {
    const char *value;

    if (NcOptionBeginsWith(option->name, FREE_OPTIONS) || !NcReportHas(app->options, option->name + 1)) continue;
    PetscCall(ValueIn(app->options, option->name, &value));
    PetscCall(NcReportAddText(options, option->name + 1, value, NULL));
    if (!NcReportHas(app->checkpoint.pinned, option->name + 1)) continue;
    PetscCall(NcReportAppendText(file, "given", option->name, NULL));
    PetscCall(NcReportAppendText(file, "given", value, NULL));
  }
  PetscCall(NcReportAddReal(file, "table_checksum", app->table.checksum, NULL, NULL));
  PetscCall(NcReportAddReals(file, "state", (PetscInt)archive->position, archive->data, NULL, NULL));
  PetscCall(NcReportWriteCheckpoint(file, app->checkpoint.path));
  PetscCall(NcReportDestroy(&file));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective. Tasks call it wherever their archive function can save them; it writes a checkpoint if one is due, and stops if asked to. */
PetscErrorCode NcAppPause(NcApp *app)
{
  NcArchive      archive = {0};
  PetscLogDouble now;

  PetscFunctionBegin;
  if (!app->checkpoint.path[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscTime(&now));
  int request = stop_signalled ? SAVE_AND_STOP : save_signalled || now >= app->checkpoint.due ? SAVE : GO_ON;

  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &request, 1, MPI_INT, MPI_MAX, app->comm));
  if (request == GO_ON) PetscFunctionReturn(PETSC_SUCCESS);
  save_signalled = 0;
  PetscCall(app->task->archive(app, &archive));
  NcCallShared(app->comm, app->rank ? PETSC_SUCCESS : Write(app, &archive));
  PetscCall(PetscFree(archive.data));
  PetscCheck(request != SAVE_AND_STOP, app->comm, NC_ERR_UNTRUSTED,
             "Stopped by a signal before the answer; the work is saved: go on with -restart %s", app->checkpoint.path);
  PetscCall(PetscTime(&now));
  app->checkpoint.due = now + app->checkpoint.interval;
  PetscFunctionReturn(PETSC_SUCCESS);
}
