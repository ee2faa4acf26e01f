/*
  What the rows and digits of a table leave open. Each level is measured on the rival of its spline too, and the difference adds to
  the errors. It may be small by chance, so the table's own relative rounding does too, as does the noise of a formula on a slice.
*/
#include "collapse/data/spline.h"
#include "study/studyimpl.h"

/* The function with the rival of its table, or itself if there is none. */
static const NcProfile *Rival(const NcProfile *function, NcProfile *space)
{
  if (!function || !function->table || !function->table->rival) return function;
  *space       = *function;
  space->table = function->table->rival;
  return space;
}

static PetscErrorCode MeasureRival(const NcRivalry *rivalry, PetscInt index, NcLevel *level, PetscReal values[])
{
  NcStudy         study   = rivalry->study;
  NcProfile      *profile = &study->plan.profile;
  const NcProfile given   = *profile;

  PetscFunctionBegin;
  *profile      = *Rival(&given, study->rivals);
  profile->next = Rival(given.next, study->rivals + 1);
  for (int p = 0; p < 2; p++) profile->slice.velocity[p] = Rival(given.slice.velocity[p], study->rivals + 2 + p);
  study->question++; /* another hash, which keeps its runs apart in the table of runs */
  const PetscErrorCode code = rivalry->measure(index, level, rivalry->ctx);

  study->question--;
  *profile = given;
  for (PetscInt i = 0; i < level->n; i++) values[i] = *level->results[i].value;
  level->n = 0;
  PetscFunctionReturn(code);
}

/* The NcLevelFn that wraps a study's own. */
PetscErrorCode NcMeasureWithRival(PetscInt index, NcLevel *level, void *ctx)
{
  const NcRivalry *rivalry = ctx;
  const NcProfile *functions[NC_PROFILE_FUNCTIONS];
  PetscReal        rivals[NC_QUANTITIES], rounding = rivalry->study->ladder.noise;
  PetscBool        tabulated = PETSC_FALSE, rivalled = PETSC_FALSE;

  PetscFunctionBegin;
  NcProfileListFunctions(&rivalry->study->plan.profile, functions);
  for (int i = 0; i < NC_PROFILE_FUNCTIONS; i++) {
    if (!functions[i] || !functions[i]->table) continue;
    tabulated = PETSC_TRUE;
    rounding  = fmax(rounding, functions[i]->table->rounding);
    if (functions[i]->table->rival) rivalled = PETSC_TRUE;
  }
  for (PetscInt i = 0; i < NC_QUANTITIES; i++) rivals[i] = NAN;
  if (rivalled && index >= NC_RESOLUTIONS - 1) PetscCall(MeasureRival(rivalry, index, level, rivals));
  PetscCall(rivalry->measure(index, level, rivalry->ctx));
  for (PetscInt i = 0; (tabulated || rounding > 0) && i < level->n; i++) {
    NcLevelResult  *result = &level->results[i];
    const PetscReal apart  = result->fitted && rivals[i] == 0 ? 0 : fmax(fabs(*result->value - rivals[i]) - result->grain, 0);
    const PetscReal open   = NC_RIVAL_MARGIN * apart + rounding * fmax(fabs(*result->value), result->scale);

    if (open > *result->error) result->limit = tabulated ? NC_LIMIT_TABLE : NC_LIMIT_SMOOTHNESS;
    *result->error += open;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
