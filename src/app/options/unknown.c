/*
  Options that nothing has read. Ours are all read at the start, so what is left then is misspelt, or is for a PETSc or SLEPc object
  that reads it later. The latter are known by their class, and get a warning if they are still unused at the end.
*/
#include "app/options/arguments.h"
#include <ctype.h>

enum {
  MAX_LENGTH = 64
};

static const char *const classes[] = {"ts",  "snes", "npc", "ksp", "pc", "mat",    "vec",    "dm",   "da",      "is",         "sf", "eps",
                                      "svd", "st",   "bv",  "ds",  "rg", "random", "viewer", "draw", "subcomm", "vecscatter", NULL};

/* How the options begin that PETSc reads when it ends, or only in some builds. */
static const char *const services[] = {"log_view",
                                       "log_summary",
                                       "log_all",
                                       "log_mpe",
                                       "log_exclude",
                                       "options_left",
                                       "options_view",
                                       "malloc_",
                                       "memory_view",
                                       "objects_dump",
                                       "citations",
                                       "mpidump",
                                       "get_total_flops",
                                       "nox",
                                       "no_signal_handler",
                                       "x_virtual",
                                       "display",
                                       "device_",
                                       "use_gpu_aware_mpi",
                                       "check_pointer_intensity",
                                       "checkfunctionlist",
                                       "checkstack",
                                       "petsc_ci",
                                       "on_error_",
                                       "debugger_",
                                       "saws_",
                                       NULL};

/* Of our TS objects. The first words of our own options may be prefixes too. */
static const char *const prefixes[] = {"fine", "coarse", NULL};

static PetscBool SameFirstWord(const char a[], const char b[])
{
  size_t i = 0;

  while (a[i] && a[i] != '_' && tolower((unsigned char)a[i]) == tolower((unsigned char)b[i])) i++;
  return (PetscBool)((!a[i] || a[i] == '_') && (!b[i] || b[i] == '_'));
}

static PetscBool BeginsWithOneOf(const char name[], const char *const words[])
{
  while (*words && !SameFirstWord(name, *words)) words++;
  return *words ? PETSC_TRUE : PETSC_FALSE;
}

static PetscBool IsForObject(const char name[])
{
  const char *second   = strchr(name, '_');
  PetscBool   prefixed = BeginsWithOneOf(name, prefixes);

  for (NcOptionRecord ours = NcOptionsGetRecords(); ours; ours = ours->next)
    if (SameFirstWord(name, ours->name + 1)) prefixed = PETSC_TRUE;
  return (PetscBool)(second && (BeginsWithOneOf(name, classes) || (prefixed && BeginsWithOneOf(second + 1, classes))));
}

/* The number of letters to insert, remove, change or swap. */
static int EditDistance(const char a[], const char b[])
{
  const int m = (int)PetscMin(strlen(a), MAX_LENGTH), n = (int)PetscMin(strlen(b), MAX_LENGTH);
  int       d[MAX_LENGTH + 1][MAX_LENGTH + 1] = {{0}};

  for (int i = 0; i <= m; i++) {
    for (int j = 0; j <= n; j++) {
      d[i][j] = i + j;
      if (!i || !j) continue;
      d[i][j] = PetscMin(PetscMin(d[i - 1][j], d[i][j - 1]) + 1, d[i - 1][j - 1] + (tolower((unsigned char)a[i - 1]) != b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) d[i][j] = PetscMin(d[i][j], d[i - 2][j - 2] + 1);
    }
  }
  return d[m][n];
}

/* In half letters. People also leave out first words, as in -amplitude, and the end, as in -profile_amp. */
static int Unlikeness(const char typed[], const char name[])
{
  const size_t length = strlen(typed);
  int          best   = 2 * EditDistance(typed, name);

  for (const char *tail = name; tail; tail = strchr(tail, '_') ? strchr(tail, '_') + 1 : NULL) {
    best = PetscMin(best, 2 * EditDistance(typed, tail) + 1);
    if (length > 2 && !strncmp(typed, tail, length)) best = PetscMin(best, 3);
  }
  return best;
}

static const char *Nearest(const char typed[], int *unlikeness)
{
  const char *nearest = "-options_file";

  *unlikeness = Unlikeness(typed, nearest + 1) + 1;
  for (NcOptionRecord ours = NcOptionsGetRecords(); ours; ours = ours->next) {
    const int mine = Unlikeness(typed, ours->name + 1);

    if (mine >= *unlikeness) continue;
    nearest     = ours->name;
    *unlikeness = mine;
  }
  return nearest;
}

static PetscErrorCode CheckName(const char name[])
{
  int             unlikeness;
  const char     *nearest = Nearest(name, &unlikeness);
  const PetscBool slip    = (PetscBool)(unlikeness <= 5 && strlen(name) > 2 * (size_t)unlikeness);

  PetscFunctionBegin;
  if (IsForObject(name)) PetscFunctionReturn(PETSC_SUCCESS);
  for (const char *const *service = services; *service; service++)
    if (!strncmp(name, *service, strlen(*service))) PetscFunctionReturn(PETSC_SUCCESS);
  if (!slip && !NcOptionWasTyped(name))
    PetscFunctionReturn(PETSC_SUCCESS); /* the environment and petscrc files also serve other programs */
  PetscCheck((size_t)unlikeness > strlen(name) + 1, PETSC_COMM_SELF, NC_ERR_INPUT, "Unknown option -%s: did you mean %s?", name, nearest);
  SETERRQ(PETSC_COMM_SELF, NC_ERR_INPUT, "Unknown option -%s: -help lists the options", name);
}

static PetscErrorCode WarnOfName(const char name[])
{
  PetscFunctionBegin;
  if (IsForObject(name) && NcOptionWasTyped(name))
    PetscCall(PetscFPrintf(PETSC_COMM_SELF, PETSC_STDERR,
                           "Warning: -%s had no effect: it is misspelt, or this run has no object that reads it\n", name));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode VisitUnread(MPI_Comm comm, PetscErrorCode (*visit)(const char name[]))
{
  PetscErrorCode code = PETSC_SUCCESS;
  PetscMPIInt    rank;
  PetscInt       n;
  char         **names, **values;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(PetscOptionsLeftGet(NULL, &n, &names, &values));
  for (PetscInt i = 0; i < n && !rank && !code; i++) code = visit(names[i]);
  PetscCall(PetscOptionsLeftRestore(NULL, &n, &names, &values));
  PetscCall(NcShareError(comm, code));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective; to be called once all our options have been read. */
PetscErrorCode NcCheckUnknownOptions(MPI_Comm comm)
{
  return VisitUnread(comm, CheckName);
}

/* Collective; to be called after the work. */
PetscErrorCode NcWarnUnusedOptions(MPI_Comm comm)
{
  return VisitUnread(comm, WarnOfName);
}
