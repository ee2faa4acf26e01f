/* Runs the program, and turns any failure into one message and an exit status. */
#include "app/app.h"
#include "app/options/arguments.h"

enum {
  STATUS_FAULT     = 1,
  STATUS_INPUT     = 2,
  STATUS_UNTRUSTED = 3,
  STATUS_WRITE     = 4
};

typedef enum {
  READING,
  SETTING_UP,
  WORKING,
  ENDING
} Phase;

static const double PATIENCE = 4; /* seconds */

static PetscErrorCode (*print_plainly)(FILE *, const char[], va_list);

/* A full standard output must not stop one rank, nor cost the result files. It is reported at the end. */
static PetscErrorCode PrintRegardless(FILE *file, const char format[], va_list arguments)
{
  const PetscErrorCode code = print_plainly(file, format, arguments);

  return file == stdout && ferror(file) ? PETSC_SUCCESS : code;
}

static PetscErrorCode Run(NcApp *app, Phase *phase)
{
  PetscBool help;

  PetscFunctionBegin;
  PetscCall(NcAppSetFromOptions(app));
  PetscCall(PetscOptionsHasHelp(NULL, &help));
  if (!help) {
    *phase = SETTING_UP;
    PetscCall(NcAppSetUp(app));
    *phase = WORKING;
    PetscCall(NcAppRun(app));
  }
  *phase = ENDING;
  PetscCall(NcAppDestroy(app));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Before the work, PETSc's own errors come from its own options. */
static int Status(PetscErrorCode code, Phase phase)
{
  if (code == NC_ERR_UNTRUSTED || code == PETSC_ERR_MEM) return STATUS_UNTRUSTED;
  if (code == NC_ERR_INPUT || phase < WORKING) return STATUS_INPUT;
  return code == NC_ERR_WRITE || code == PETSC_ERR_FILE_OPEN ? STATUS_WRITE : STATUS_FAULT;
}

/* Of ranks that fail apart, the first speaks. The others give it time to end them. */
static void YieldToEarlierRanks(MPI_Comm failures, int rank)
{
  MPI_Request request;
  int         size = 0, heard = 0;

  (void)MPI_Comm_size(failures, &size);
  for (int later = rank + 1; later < size; later++)
    if (MPI_Isend(NULL, 0, MPI_BYTE, later, 0, failures, &request) == MPI_SUCCESS) (void)MPI_Request_free(&request);
  for (const double end = MPI_Wtime() + 0.5; MPI_Wtime() < end + (heard ? PATIENCE : 0);)
    (void)MPI_Iprobe(MPI_ANY_SOURCE, 0, failures, &heard, MPI_STATUS_IGNORE);
}

/* What users can cause fails on all ranks at once. Anything else may leave ranks waiting, and ends them by force. */
static int Fail(MPI_Comm failures, int status, NcApp *app)
{
  const PetscBool together = NcRanksMeet(failures, PATIENCE);
  int             rank     = 0;

  (void)MPI_Comm_rank(failures, &rank);
  (void)fflush(stdout);
  if (!together) YieldToEarlierRanks(failures, rank);
  if (!rank || !together) {
    if (status == STATUS_FAULT) (void)fprintf(stderr, "nullcone: internal fault in %s: %s\n", NcGetErrorOrigin(), NcGetErrorMessage());
    else (void)fprintf(stderr, "nullcone: %s\n", NcGetErrorMessage());
  }
  if (together && app && status != STATUS_FAULT) (void)NcAppDestroy(app); /* MPICH would add warnings of leaks to the message */
  if (together) NcFinalizeQuietly();
  else (void)MPI_Abort(MPI_COMM_WORLD, status);
  return status;
}

int main(int argc, char **argv)
{
  static NcApp   app;
  Phase          phase = READING;
  MPI_Comm       failures;
  PetscErrorCode code;

  print_plainly = PetscVFPrintf;
  PetscVFPrintf = PrintRegardless;
  if (NcInitialize(argc, argv, NcHelp)) return Fail(MPI_COMM_WORLD, STATUS_INPUT, NULL);
  if (MPI_Comm_dup(MPI_COMM_WORLD, &failures) != MPI_SUCCESS) return STATUS_FAULT;
  if ((code = Run(&app, &phase))) {
    NcAppCheckpointEnd(&app);
    (void)NcProgressEnd(&app.progress);
    return Fail(failures, Status(code, phase), phase == SETTING_UP || phase == WORKING ? &app : NULL);
  }
  if ((code = NcFinalize())) return Fail(failures, Status(code, phase), NULL);
  if (!fflush(stdout) && !ferror(stdout)) return EXIT_SUCCESS;
  (void)fputs("nullcone: Cannot write standard output: free some space, or send it elsewhere\n", stderr);
  return STATUS_WRITE;
}
