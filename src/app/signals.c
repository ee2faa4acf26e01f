/*
  Signals set a request, which the next pause takes up. A request to stop cannot wait long for that, since a launcher soon kills its
  ranks. So if the checkpoint on the disk is good enough, a timer ends the process wherever it is, even in a wait for a message.
*/
#include "app/signals.h"
#include <signal.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

enum {
  GRACE_MICROSECONDS = 600000,
  STATUS_STOPPED     = 3
};

static volatile sig_atomic_t save_signalled, stop_signalled, may_exit;
static char                  parting[PETSC_MAX_PATH_LEN + 256];

static void OnTimer(int number)
{
  if (!may_exit) return;
  const ssize_t written = write(STDERR_FILENO, parting, strlen(parting));

  (void)written;
  _exit(STATUS_STOPPED);
}

/* A second SIGINT ends the program at once, unless it is an echo of the first, as timeout(1) and some launchers send. */
static void OnSignal(int number)
{
  static const struct itimerval grace = {.it_value.tv_usec = GRACE_MICROSECONDS, .it_interval.tv_usec = GRACE_MICROSECONDS};
  static struct timespec        first;
  struct timespec               now;

  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  if (number == SIGUSR1) save_signalled = 1;
  else if (!stop_signalled) {
    first          = now;
    stop_signalled = 1;
    (void)setitimer(ITIMER_REAL, &grace, NULL);
  } else if (number == SIGINT && (double)(now.tv_sec - first.tv_sec) + 1e-9 * (double)(now.tv_nsec - first.tv_nsec) > 1) {
    (void)signal(SIGINT, SIG_DFL);
    (void)raise(SIGINT);
  }
}

/* PETSc would answer these with a stack trace. */
PetscErrorCode NcSignalsHandle(PetscBool saving)
{
  static const int       numbers[] = {SIGTERM, SIGINT, SIGUSR1, SIGHUP, SIGPIPE, SIGQUIT};
  const struct sigaction timer     = {.sa_handler = OnTimer, .sa_flags = SA_RESTART};

  PetscFunctionBegin;
  PetscCheck(!saving || !sigaction(SIGALRM, &timer, NULL), PETSC_COMM_SELF, PETSC_ERR_SYS, "Cannot handle SIGALRM");
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(numbers); i++) {
    struct sigaction action = {.sa_handler = saving && i < 3 ? OnSignal : SIG_DFL, .sa_flags = SA_RESTART}, before;

    PetscCheck(!sigaction(numbers[i], NULL, &before), PETSC_COMM_SELF, PETSC_ERR_SYS, "Cannot look up signal %d", numbers[i]);
    if (before.sa_handler == SIG_IGN && action.sa_handler == SIG_DFL) continue; /* as under nohup */
    PetscCheck(!sigaction(numbers[i], &action, NULL), PETSC_COMM_SELF, PETSC_ERR_SYS, "Cannot handle signal %d", numbers[i]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

NcRequest NcSignalsTakeRequest(void)
{
  const NcRequest request = stop_signalled ? NC_SAVE_AND_STOP : save_signalled ? NC_SAVE : NC_GO_ON;

  if (request == NC_SAVE) save_signalled = 0;
  return request;
}

/* From now on the timer may end the process, with these words on the standard error. */
void NcSignalsAllowExit(const char last_words[])
{
  may_exit = 0;
  (void)snprintf(parting, sizeof(parting), "%s", last_words);
  may_exit = 1;
}

void NcSignalsForbidExit(void)
{
  may_exit = 0;
}
