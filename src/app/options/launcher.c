/*
  Under a launcher that it does not understand, MPI makes every process rank 0 of 1, and the copies overwrite each other's files. The
  launcher's own count of them is still in the environment.
*/
#include "app/options/launcher.h"
#include <signal.h>
#include <unistd.h>

typedef struct {
  const char *name;
  const char *size, *rank; /* the variables that it sets */
} Launcher;

/* srun comes last, since the others may use it to reach their nodes. A batch script has SLURM_NTASKS, but no step. */
static const Launcher launchers[] = {
  {"the mpiexec of Open MPI", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
  {"a launcher for MPICH", "PMI_SIZE", "PMI_RANK"},
  {"Slurm's srun", "SLURM_STEP_NUM_TASKS", "SLURM_PROCID"},
};

static long NumberInEnvironment(const char name[])
{
  const char *text = getenv(name);

  return text ? strtol(text, NULL, 10) : 0;
}

static const Launcher *FindLauncher(void)
{
  const size_t count = PETSC_STATIC_ARRAY_LENGTH(launchers);

  /* Below srun --pty the first task is a shell that is typed into. Steps that start from there inherit the variable. */
  const PetscBool typed = (PetscBool)(getenv("SLURM_PTY_PORT") && NumberInEnvironment("SLURM_PROCID") == 0);

  for (size_t i = 0; i < (typed ? count - 1 : count); i++)
    if (getenv(launchers[i].size)) return &launchers[i];
  return NULL;
}

/*
  For use before MPI starts. Without its launcher, Open MPI 4 forks a daemon that we have no use for, and all processes share one session
  folder, which one removes while another creates it: of runs started side by side, about one in a hundred fails.
*/
void NcPrepareLoneStart(void)
{
#if defined(OMPI_MAJOR_VERSION) && OMPI_MAJOR_VERSION < 5
  const char *tmp = getenv("TMPDIR");
  char        folder[PETSC_MAX_PATH_LEN];

  if (getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("SLURM_STEP_ID")) return;
  (void)snprintf(folder, sizeof(folder), "%s/nullcone.XXXXXX", tmp ? tmp : "/tmp");
  if (mkdtemp(folder)) (void)setenv("OMPI_MCA_orte_top_session_dir", folder, 1); /* MPI_Finalize() removes it */
  (void)setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
#endif
}

/*
  For use once MPI has started. Copies that are each alone get NC_ERR_INPUT. All but the first wait a little, because a launcher that saw
  them fail would kill the first before it has said why; mostly it then ends them unheard.
*/
PetscErrorCode NcCheckLauncher(void)
{
  const Launcher *launcher = FindLauncher();
  PetscMPIInt     size;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_size(MPI_COMM_WORLD, &size));
  const long copies = launcher ? NumberInEnvironment(launcher->size) : 1;
  if (size > 1 || copies <= 1) PetscFunctionReturn(PETSC_SUCCESS);
  if (NumberInEnvironment(launcher->rank) > 0) {
    (void)signal(SIGTERM, SIG_DFL);
    (void)sleep(3);
    SETERRQ(PETSC_COMM_SELF, NC_ERR_INPUT,
            "%s=%ld marks this process as one of several copies: give -single_copy if it is meant to run alone", launcher->rank,
            NumberInEnvironment(launcher->rank));
  }
  SETERRQ(PETSC_COMM_SELF, NC_ERR_INPUT,
          "Started by %s as %ld separate copies, because this build uses another MPI: start it with %s (nullcone-mpiexec does), or give "
          "-single_copy "
          "if separate copies are meant",
          launcher->name, copies, NC_MPIEXEC);
}
