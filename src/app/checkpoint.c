/* -checkpoint and -restart. A checkpoint holds the options of its run and the archive of its task. */
#include <unistd.h>
#include "app/app.h"
#include "app/signals.h"
#include "sys/options.h"

/* These do not bear on the result, so a restart neither takes them over nor minds if they differ. */
static const char *const FREE_OPTIONS =
  "-checkpoint -restart -summary -output -kernel -study_groups -single_copy -parareal_max_it -parareal_trace -parareal_monitor "
  "-parareal_converged_reason -parareal_view -parareal_overhead_view -parareal_latency -parareal_bandwidth -parareal_space_ranks";

/* In seconds. A signal does not wait for a pause that is further off, so the pause before must have saved. */
static const double LONG_STRETCH = 0.5;

static PetscErrorCode Write(NcApp *, const NcArchive *);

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
  PetscCall(NcSignalsHandle((PetscBool)(app->checkpoint.path[0] != 0)));
  NcSignalsAllowExit(app->rank ? "" : "nullcone: Stopped by a signal before any work\n");
  if (!app->checkpoint.restart[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcReportReadCheckpointKeeping(app->comm, app->checkpoint.restart, "state", &app->checkpoint.loaded));
  PetscCall(AdoptOptions(app->checkpoint.loaded));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ValueIn(NcReport options, const char name[], const char *value[])
{
  PetscFunctionBegin;
  *value = "unset";
  PetscCall(SavedValue(name, value, options));
  *value = NcOptionUnshield(*value); /* as earlier releases saved it */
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
  const PetscReal *state = NULL;
  PetscInt         n     = 0;
  NcArchive        archive;

  PetscFunctionBegin;
  PetscCall(RefuseConflicts(app));
  NcCallShared(app->comm, app->rank ? PETSC_SUCCESS : NcReportGetReals(app->checkpoint.loaded, "state", &n, &state));
  PetscCall(NcArchiveBeginStream(app->comm, state, (size_t)n, &archive));
  NcCallFinally(archive.capacity ? app->task->archive(app, &archive) : PETSC_SUCCESS, NcArchiveEndStream(&archive));
  PetscCheck(archive.position == archive.capacity, app->comm, NC_ERR_INPUT,
             "The checkpoint %s holds more than this run needs: start afresh without -restart", app->checkpoint.restart);
  PetscCall(NcOptionsSetDefaults(NULL, NULL));
  PetscCall(NcReportDestroy(&app->checkpoint.loaded));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void AllowExit(const NcApp *app)
{
  char words[sizeof(NcPath) + 128] = "";

  if (!app->rank)
    (void)snprintf(
      words, sizeof(words),
      "nullcone: Stopped by a signal before the answer; the work is saved up to its last long stretch: go on with -restart %s\n",
      app->checkpoint.path);
  NcSignalsAllowExit(words);
}

/* Until there is work to save, a checkpoint of the options alone lets a run stop at any time. It replaces no other. */
static PetscErrorCode WriteProvisional(NcApp *app, int *current)
{
  PetscFunctionBegin;
  app->checkpoint.provisional = (PetscBool)(!app->checkpoint.restart[0] && access(app->checkpoint.path, F_OK));
  if (app->checkpoint.provisional) PetscCall(Write(app, &(NcArchive){0}));
  *current = app->checkpoint.provisional || (app->checkpoint.restart[0] && NcFileIsSame(app->checkpoint.restart, app->checkpoint.path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppCheckpointSetUp(NcApp *app)
{
  PetscFunctionBegin;
  PetscCheck(app->task->archive || !(app->checkpoint.path[0] || app->checkpoint.loaded), app->comm, NC_ERR_INPUT,
             "-task %s is short and keeps no checkpoints: leave out -checkpoint and -restart", app->task->name);
  if (app->checkpoint.loaded) PetscCall(Load(app));
  NcSignalsForbidExit();
  PetscCall(PetscTime(&app->checkpoint.paused));
  app->checkpoint.due = app->checkpoint.paused + app->checkpoint.interval;
  if (!app->checkpoint.path[0]) PetscFunctionReturn(PETSC_SUCCESS);
  int current = 0;

  NcCallShared(app->comm, app->rank ? PETSC_SUCCESS : WriteProvisional(app, &current));
  PetscCallMPI(MPI_Bcast(&current, 1, MPI_INT, 0, app->comm));
  if (current) AllowExit(app);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Once the solve has ended, well or not. What is left is short, and is not given up for a signal. */
void NcAppCheckpointEnd(NcApp *app)
{
  NcSignalsForbidExit();
  if (app->checkpoint.provisional) (void)unlink(app->checkpoint.path);
  app->checkpoint.provisional = PETSC_FALSE;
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
  const PetscLogDouble stretch = now - app->checkpoint.paused;
  const PetscBool      due     = (PetscBool)(now >= app->checkpoint.due || stretch > PetscMax(LONG_STRETCH, 10 * app->checkpoint.cost));
  const NcRequest      asked   = NcSignalsTakeRequest();
  int                  request = asked == NC_GO_ON && due ? NC_SAVE : (int)asked;

  app->checkpoint.paused = now;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &request, 1, MPI_INT, MPI_MAX, app->comm));
  if (request == NC_GO_ON) PetscFunctionReturn(PETSC_SUCCESS);
  NcSignalsForbidExit();
  PetscCall(PetscTime(&now));
  PetscCall(app->task->archive(app, &archive));
  NcCallShared(app->comm, app->rank ? PETSC_SUCCESS : Write(app, &archive));
  app->checkpoint.provisional = PETSC_FALSE;
  PetscCall(PetscFree(archive.data));
  PetscCheck(request != NC_SAVE_AND_STOP, app->comm, NC_ERR_UNTRUSTED,
             "Stopped by a signal before the answer; the work is saved: go on with -restart %s", app->checkpoint.path);
  AllowExit(app);
  PetscCall(PetscTime(&app->checkpoint.paused));
  app->checkpoint.cost = app->checkpoint.paused - now;
  app->checkpoint.due  = app->checkpoint.paused + app->checkpoint.interval;
  PetscFunctionReturn(PETSC_SUCCESS);
}
