/*
  What the rows and digits of a table leave open. Each level is measured on the rival of its spline too, and the difference adds to
  the errors. It may be small by chance, so the table's own relative rounding does too.
*/
#include "collapse/data/spline.h"
#include "study/studyimpl.h"

static PetscErrorCode MeasureRival(const NcRivalry *rivalry, PetscInt index, NcLevel *level, PetscReal values[])
{
  NcStudy         study   = rivalry->study;
  NcProfile      *profile = &study->plan.profile;
  const NcProfile given   = *profile;

  PetscFunctionBegin;
  if (given.table->rival) profile->table = given.table->rival;
  if (given.next && given.next->table && given.next->table->rival) {
    study->rival_next       = *given.next;
    study->rival_next.table = given.next->table->rival;
    profile->next           = &study->rival_next;
  }
  study->question++; /* another hash, which keeps its runs apart in the table of runs */
  const PetscErrorCode code = rivalry->measure(index, level, rivalry->ctx);

  study->question--;
  profile->table = given.table;
  profile->next  = given.next;
  for (PetscInt i = 0; i < level->n; i++) values[i] = *level->results[i].value;
  level->n = 0;
  PetscFunctionReturn(code);
}

/* The NcLevelFn that wraps a study's own. */
PetscErrorCode NcMeasureWithRival(PetscInt index, NcLevel *level, void *ctx)
{
  const NcRivalry *rivalry = ctx;
  NcSpline         table   = rivalry->study->plan.profile.table;
  const NcProfile *next    = rivalry->study->plan.profile.next;
  NcSpline         second  = next && next->table ? next->table : table; /* the imaginary part */
  PetscReal        rivals[NC_QUANTITIES];

  PetscFunctionBegin;
  for (PetscInt i = 0; i < NC_QUANTITIES; i++) rivals[i] = NAN;
  if (table && (table->rival || second->rival) && index >= NC_RESOLUTIONS - 1) PetscCall(MeasureRival(rivalry, index, level, rivals));
  PetscCall(rivalry->measure(index, level, rivalry->ctx));
  for (PetscInt i = 0; table && i < level->n; i++) {
    NcLevelResult  *result = &level->results[i];
    const PetscReal apart  = result->fitted && rivals[i] == 0 ? 0 : fmax(fabs(*result->value - rivals[i]) - result->grain, 0);
    const PetscReal open   = NC_RIVAL_MARGIN * apart + fmax(table->rounding, second->rounding) * fmax(fabs(*result->value), result->scale);

    if (open > *result->error) result->limit = NC_LIMIT_TABLE;
    *result->error += open;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
