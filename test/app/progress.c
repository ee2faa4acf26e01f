static const char help[] = "Progress in a log and on a terminal, against a made-up clock.\n";

#include "refusal.h"
#include "app/progress.h"

/* Work that goes evenly from one fraction to another, with an update every tenth of a second. */
static PetscErrorCode Show(const char label[], PetscBool terminal, int seconds, PetscReal from, PetscReal to)
{
  static char shown[4096];
  NcProgress  progress;

  PetscFunctionBeginUser;
  PetscCall(PetscMemzero(shown, sizeof(shown)));
  PetscCall(NcProgressBegin(PETSC_COMM_WORLD, &progress));
  progress.stream   = fmemopen(shown, sizeof(shown), "w");
  progress.terminal = terminal;
  progress.due      = round(progress.due - progress.begun) + 0.01;
  progress.begun    = 0;
  for (int tick = 0; tick < 10 * seconds; tick++)
    PetscCall(NcProgressUpdateAt(&progress, label, from + (to - from) * tick / (10 * seconds), tick * 0.1001));
  PetscCall(NcProgressEnd(&progress));
  PetscCall(NcProgressEnd(&progress));
  PetscCheck(!fclose(progress.stream), PETSC_COMM_SELF, PETSC_ERR_PLIB, "Too much was shown");
  for (const char *c = shown; *c; c++)
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, *c == '\r' ? "\n<return>" : *c == '\033' ? "<escape>" : "%c", *c));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  PetscFunctionBeginUser;
  PetscCall(Show("Too short to show", PETSC_FALSE, 2, 0, 1));
  PetscCall(Show("A minute", PETSC_FALSE, 60, 0, 1));
  PetscCall(Show("Restarted, 20 s to go", PETSC_FALSE, 20, 0.9, 1));
  PetscCall(Show("Ten hours", PETSC_FALSE, 10, 0, 10 / 36000.0));
  PetscCall(Show("Open end", PETSC_FALSE, 10, -1, -1));
  PetscCall(Show("Terminal, 3 s", PETSC_TRUE, 3, 0, 1));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "\n"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, help, Test);
}

/*TEST

  test:

TEST*/
