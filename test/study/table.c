static const char help[] = "A study repeats no run that its archive holds, and refuses an outcome that is not monotone.\n";

#include "refusal.h"
#include <nullcone/study.h>

typedef struct {
  PetscInt  pauses;
  NcArchive saved; /* at the third */
  PetscReal done;
  PetscBool backward;
} Watch;

static PetscErrorCode Pause(NcStudy study, void *ctx)
{
  Watch *watch = ctx;

  return ++watch->pauses == 3 ? NcStudyArchive(study, &watch->saved) : PETSC_SUCCESS;
}

static PetscErrorCode Progress(NcStudy study, const char stage[], PetscReal fraction, void *ctx)
{
  Watch *watch = ctx;

  (void)study;
  (void)stage;
  if (!(fraction >= watch->done)) watch->backward = PETSC_TRUE;
  watch->done = fraction;
  return PETSC_SUCCESS;
}

static PetscErrorCode Search(NcEvolution ev, const NcArchive *from, Watch *watch, NcThreshold *threshold, PetscErrorCode *code)
{
  NcStudy study;

  PetscFunctionBeginUser;
  PetscCall(NcStudyCreate(ev, &study));
  PetscCall(NcStudySetHooks(study, Progress, Pause, watch));
  if (from) PetscCall(NcStudyArchive(study, &(NcArchive){.data = from->data, .capacity = from->position, .loading = PETSC_TRUE}));
  *code = NcStudyThreshold(study, threshold);
  PetscCall(NcStudyDestroy(&study));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  NcEvolutionSettings settings;
  NcEvolution         ev;
  NcThreshold         whole = {0}, resumed = {0};
  Watch               watches[3] = {{0}};
  NcArchive          *saved      = &watches[0].saved;
  PetscErrorCode      code       = PETSC_SUCCESS;

  PetscFunctionBeginUser;
  PetscCall(NcEvolutionCreate(PETSC_COMM_WORLD, &ev));
  PetscCall(NcEvolutionGetSettings(ev, &settings));
  settings.grid.cells = 1024;
  PetscCall(NcEvolutionSetSettings(ev, &settings));
  PetscCall(Search(ev, NULL, &watches[0], &whole, &code));
  PetscCall(code);
  PetscCall(CheckTrue("progress only grows, to nearly 1", !watches[0].backward && watches[0].done > 0.9 && watches[0].done < 1.1));
  PetscCall(Search(ev, saved, &watches[1], &resumed, &code));
  PetscCall(CheckNear("threshold after a restart", resumed.amplitude, whole.amplitude, 0));
  PetscCall(CheckNear("rounds saved", (double)(watches[0].pauses - watches[1].pauses), 3, 0));

  /* The search began with 0.01, which disperses, and 0.02 and 0.015, which collapse. */
  for (size_t i = 0; i < saved->position; i++)
    if (saved->data[i] == 0.02) saved->data[i] = 0.005;
  PetscCall(Search(ev, saved, &watches[2], &resumed, &code));
  PetscCall(CheckRefusal(code, NC_ERR_UNTRUSTED, "not monotone in the amplitude on 1024 cells: 0.005 collapses, but 0.01 disperses"));
  for (int i = 0; i < 3; i++) PetscCall(PetscFree(watches[i].saved.data));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, help, Test);
}

/*TEST

  test:

TEST*/
