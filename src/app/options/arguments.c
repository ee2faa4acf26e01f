/*
  Rank 0 reads the command line and the options files before PETSc starts, and every rank starts PETSc on one flat list of clean words.
  So options that act during start-up, such as -log_view, work from any file.
*/
#include "app/options/arguments.h"
#include "app/options/launcher.h"
#include "app/options/words.h"
#include <nullcone/io.h>
#if defined(NC_HAVE_SLEPC)
  #include <slepcsys.h>
  #define LibraryInitialize SlepcInitialize
  #define LibraryFinalize   SlepcFinalize
#else
  #define LibraryInitialize PetscInitialize
  #define LibraryFinalize   PetscFinalize
#endif

enum {
  MAX_BYTES = 1 << 16,
  MAX_WORDS = 1000
};

/* Static, since PETSc points into the words to the end, and -malloc_debug changes the allocator in between. */
static struct {
  char      bytes[MAX_BYTES]; /* words, each ended by a zero */
  size_t    size;
  char     *argv[MAX_WORDS + 2];
  int       argc;
  PetscBool brief_help; /* a plain -help is kept from PETSc while it starts, or sixty lines of its own would come first */
  PetscBool started;
} clean;

static PetscErrorCode PackWord(const char prefix[], const char word[])
{
  const size_t size = strlen(prefix) + strlen(word) + 1;

  PetscFunctionBegin;
  PetscCheck(clean.size + size < MAX_BYTES, PETSC_COMM_SELF, NC_ERR_INPUT, "The options are too long: give less than %d bytes in all",
             MAX_BYTES);
  (void)snprintf(clean.bytes + clean.size, size, "%s%s", prefix, word);
  clean.size += size;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc opens the file of -log_view :FILE and the like only after the work, and fails on one rank alone. */
static PetscErrorCode CheckViewerFile(const char name[], const char value[])
{
  char type[16] = "", path[1024] = "";

  PetscFunctionBegin;
  if (!strstr(name, "_view") && !strstr(name, "_monitor")) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCheck(strcmp(name, "log_view") != 0 || strchr(value, ':') || !strcmp(value, "ascii"), PETSC_COMM_SELF, NC_ERR_INPUT,
             "-log_view %s: give the option alone, or with :FILE", value);
  if (sscanf(value, ":%1023[^:]", path) != 1 && sscanf(value, "%15[^:]:%1023[^:]", type, path) != 2) PetscFunctionReturn(PETSC_SUCCESS);
  if (!strstr("ascii binary hdf5", type) || strstr(path, "${") || !strcmp(path, "stdout") || !strcmp(path, "stderr"))
    PetscFunctionReturn(PETSC_SUCCESS);
  PetscCheck(!NcFileCheckWritable(path), PETSC_COMM_SELF, NC_ERR_INPUT, "-%s: %s", name, NcGetErrorMessage());
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PackOption(const char name[], const char value[])
{
  PetscBool like_name;

  PetscFunctionBegin;
  PetscCall(PackWord("-", name));
  if (!value || !value[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscOptionsValidKey(value, &like_name));
  if (like_name && NcOptionTakesFormula(name)) PetscFunctionReturn(PackWord(" ", value));
  PetscCheck(!like_name, PETSC_COMM_SELF, NC_ERR_INPUT, "The value '%s' of -%s looks like an option: if it is a file, write ./%s", value,
             name, value);
  PetscCall(CheckViewerFile(name, value));
  PetscCall(PackWord("", value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Pack(int argc, char **argv)
{
  PetscOptions options;
  PetscInt     n;
  char       **names, **values;
  const char  *topic;
  PetscBool    help;

  PetscFunctionBegin;
  PetscCall(PetscOptionsCreate(&options));
  PetscCall(NcInsertWords(options, argc - 1, argv + 1));
  PetscCall(PetscOptionsFindPair(options, NULL, "-help", &topic, &help)); /* it never counts as left */
  clean.brief_help = (PetscBool)(help && !(topic && topic[0]));
  if (help && !clean.brief_help) PetscCall(PackOption("help", strcmp(topic, "all") ? topic : NULL));
  PetscCall(PetscOptionsLeftGet(options, &n, &names, &values));
  PetscCheck(n < MAX_WORDS / 2, PETSC_COMM_SELF, NC_ERR_INPUT, "There are too many options: give fewer than %d", MAX_WORDS / 2);
  for (PetscInt i = 0; i < n; i++) PetscCall(PackOption(names[i] + strspn(names[i], "-"), values[i]));
  PetscCall(PetscOptionsLeftRestore(options, &n, &names, &values));
  PetscCall(PetscOptionsDestroy(&options));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ShareWords(PetscMPIInt rank, int argc, char **argv)
{
  PetscFunctionBegin;
  PetscCall(NcShareError(MPI_COMM_WORLD, rank || !Pack(argc, argv) ? PETSC_SUCCESS : NC_ERR_INPUT));
  PetscCallMPI(MPI_Bcast(&clean, sizeof(clean), MPI_BYTE, 0, MPI_COMM_WORLD));
  clean.argv[clean.argc++] = argv[0];
  for (char *word = clean.bytes; word < clean.bytes + clean.size; word += strlen(word) + 1) clean.argv[clean.argc++] = word;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PrintVersion(void)
{
  char petsc[256];

  PetscFunctionBegin;
  PetscCall(PetscGetVersion(petsc, sizeof(petsc)));
  printf("nullcone %s\n%s\n", NC_VERSION, petsc);
#if defined(NC_HAVE_SLEPC)
  printf("SLEPc %d.%d.%d\n", SLEPC_VERSION_MAJOR, SLEPC_VERSION_MINOR, SLEPC_VERSION_SUBMINOR);
#endif
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  Starts MPI, PETSc and SLEPc, or answers -version and exits. Errors are quiet from here on. After a failure, which all ranks share,
  MPI works but PETSc may not; NcFinalizeQuietly() ends both.
*/
PetscErrorCode NcInitialize(int argc, char **argv, const char help[])
{
  static char **words = clean.argv;
  PetscMPIInt   rank, provided;
  PetscBool     single = PETSC_FALSE;

  PetscErrorHandlingInitialized = PETSC_TRUE; /* or else errors lose their messages until PETSc has started */
  PetscCall(NcPushQuietErrorHandler());
  NcPrepareLoneStart();
  PetscCallMPI(MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided));
  PetscCallMPI(MPI_Comm_rank(MPI_COMM_WORLD, &rank));
  PetscCall(ShareWords(rank, argc, argv));
  if (NcOptionWasTyped("version")) {
    if (!rank) PetscCall(PrintVersion());
    PetscCall(NcFinalize());
    exit(EXIT_SUCCESS);
  }
  PetscCheck(!LibraryInitialize(&clean.argc, &words, NULL, help), MPI_COMM_WORLD, NC_ERR_INPUT,
             "PETSc did not start (%s): check its options, also in PETSC_OPTIONS and petscrc files", NcGetErrorMessage());
  clean.started = PETSC_TRUE;
  PetscCall(PetscSetFPTrap(PETSC_FP_TRAP_OFF));
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-single_copy", &single, NULL));
  if (!single) PetscCall(NcCheckLauncher());
  if (clean.brief_help) {
    PetscCall((*PetscHelpPrintf)(PETSC_COMM_WORLD, "%s\n-help all also lists the options that all PETSc programs have.\n", help));
    PetscCall(PetscOptionsSetValue(NULL, "-help", NULL));
  }
  return PETSC_SUCCESS;
}

/* We report unread options ourselves. Recent PETSc would list them again, also after a refusal. */
static PetscErrorCode EndLibrary(void)
{
  PetscBool asked;

  PetscCall(PetscOptionsHasName(NULL, NULL, "-options_left", &asked));
  if (!asked) PetscCall(PetscOptionsSetValue(NULL, "-options_left", "0"));
  return LibraryFinalize();
}

/* Ends whatever NcInitialize() has started. If PETSc fails to end, MPI is left running for the report. */
PetscErrorCode NcFinalize(void)
{
  const PetscBool started = clean.started;

  clean.started = PETSC_FALSE;
  if (started) PetscCall(EndLibrary());
  return MPI_Finalize() == MPI_SUCCESS ? PETSC_SUCCESS : PETSC_ERR_MPI;
}

/* Ends after a failure that all ranks share, without the reports that options such as -log_view and -malloc_dump ask for. */
void NcFinalizeQuietly(void)
{
  if (clean.started) (void)PetscOptionsClear(NULL);
  if (NcFinalize()) (void)MPI_Finalize();
}

/* Was this name, without its dash, on the command line or in a file named there, rather than in the environment or a petscrc file? */
PetscBool NcOptionWasTyped(const char name[])
{
  PetscBool same = PETSC_FALSE;

  for (int i = 1; i < clean.argc && !same; i++)
    if (clean.argv[i][0] == '-') (void)PetscStrcasecmp(clean.argv[i] + 1, name, &same);
  return same;
}
