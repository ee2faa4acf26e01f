#include "app/progress.h"
#include <unistd.h>

/* In seconds. */
static const double quiet_start = 2, redraw_interval = 0.2, min_log_interval = 5, max_log_interval = 600;

static const char wipe_line[] = "\r\033[K";

static const char *FormatTime(double seconds, char text[], size_t size)
{
  if (seconds < 100) (void)snprintf(text, size, "%.0f s", ceil(seconds));
  else if (seconds < 6000) (void)snprintf(text, size, "%.0f min", seconds / 60);
  else (void)snprintf(text, size, "%.1f h", seconds / 3600);
  return text;
}

PetscErrorCode NcProgressBegin(MPI_Comm comm, NcProgress *progress)
{
  const char  *term = getenv("TERM");
  const double now  = MPI_Wtime();
  PetscMPIInt  rank;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  *progress          = (NcProgress){.stream = rank ? NULL : stderr, .begun = now, .due = now + quiet_start, .last_fraction = INFINITY};
  progress->terminal = (PetscBool)(isatty(STDERR_FILENO) && !(term && !strcmp(term, "dumb")));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* NcProgressUpdate() at a given time, on the clock of MPI_Wtime(). */
PetscErrorCode NcProgressUpdateAt(NcProgress *progress, const char label[], PetscReal fraction, double now)
{
  const double elapsed = now - progress->begun;
  char         time[32];

  PetscFunctionBegin;
  if (!(fraction >= progress->last_fraction) ||
      progress->first_fraction < 0) { /* a restarted run or a new stage: earlier work says nothing of the pace */
    progress->since          = now;
    progress->first_fraction = fraction;
  }
  progress->last_fraction = fraction;
  if (!progress->stream || now < progress->due) PetscFunctionReturn(PETSC_SUCCESS);
  progress->due   = now + (progress->terminal ? redraw_interval : PetscClipInterval(elapsed / 2, min_log_interval, max_log_interval));
  progress->drawn = progress->terminal;

  const double gained   = fraction - progress->first_fraction;
  char         done[32] = "", left[64] = "";
  if (fraction > 0 && fraction < 0.0095) (void)snprintf(done, sizeof(done), " %.1g%% after", 100 * (double)fraction);
  else if (fraction >= 0) (void)snprintf(done, sizeof(done), " %.0f%% after", floor(100 * PetscMin(fraction, 1)));
  if (gained > 0 && fraction < 1)
    (void)snprintf(left, sizeof(left), ", about %s left",
                   FormatTime((now - progress->since) * (1 - fraction) / gained, time, sizeof(time)));
  (void)fprintf(progress->stream, "%s%s:%s %s%s%s", progress->terminal ? wipe_line : "", label, done,
                FormatTime(floor(elapsed), time, sizeof(time)), left, progress->terminal ? "" : "\n");
  (void)fflush(progress->stream);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Cheap enough to call at every step. A negative fraction means that the end is not known. */
PetscErrorCode NcProgressUpdate(NcProgress *progress, const char label[], PetscReal fraction)
{
  return NcProgressUpdateAt(progress, label, fraction, MPI_Wtime());
}

/* Clears the terminal's line for other output. A later update draws it again. */
PetscErrorCode NcProgressEnd(NcProgress *progress)
{
  PetscFunctionBegin;
  if (progress->drawn) (void)fputs(wipe_line, progress->stream);
  progress->drawn = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}
