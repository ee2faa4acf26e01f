/* One evolution to a given accuracy: up the ladder of grids, until the last three agree well enough. */
#include "study/studyimpl.h"

#define SETTLED 0.125 /* the share of the accuracy that may be left to fall in */

typedef struct {
  NcStudy       study;
  NcRefinement *result;
  NcRun         run; /* on the latest level */
} Refinement;

/* The error that no grid lowers. */
static NcLevelResult WithFloor(NcStudy study, const NcRun *run, PetscInt q, NcEstimate *estimate)
{
  const NcQuantityRow *row   = &study->quantities.rows[q];
  const PetscBool      jumps = study->ladder.level.jumps;
  const PetscReal      value = run->values[q], scale = fmax(PetscAbsReal(value), row->against ? run->values[row->against] : 0);
  const PetscReal      far = NcFarError(study, run, q, scale), unsettled = NcUnsettledError(run, q, row);

  const PetscBool out_of_reach = (PetscBool)(unsettled > 2 * fmax(study->plan.horizon.settled, study->ladder.level.rtol) * scale);

  *estimate = (NcEstimate){value, (jumps ? NC_JUMP_WIDTH : NC_ROUNDING) * scale + unsettled};
  if (jumps && NcOvershoot(row, run, value) > 0) estimate->error = NcOvershoot(row, run, value);
  else if (!isnan(far)) estimate->error += far;
  else if (row->rounding && scale > 0) estimate->error += row->rounding(run, study->plan.grid.length);
  /* What a finer level lets fall in is no limit. */
  return (NcLevelResult){&estimate->value, &estimate->error,
                         out_of_reach    ? NC_LIMIT_INFALL
                         : unsettled > 0 ? NC_LIMIT_NONE
                                         : NC_LIMIT_ROUND_OFF,
                         scale, .incidental = (PetscBool)(row->place >= NC_IN_TAIL || row->role == NC_BOOKKEEPING)};
}

static PetscErrorCode MeasureLevel(PetscInt index, NcLevel *level, void *ctx)
{
  Refinement     *r      = ctx;
  NcStudy         study  = r->study;
  const NcOutcome before = r->run.outcome;

  PetscFunctionBegin;
  NcStudyBeginOpenStage(study, "Refining");
  PetscCall(NcStudyFitRays(study, index, 1, &study->start, NULL, NULL));
  PetscCall(NcStudyEnterReplay(study, &r->run));
  PetscCall(PetscInfo(study, "Outcome %s, central time %.15g\n", NcOutcomes[r->run.outcome], (double)r->run.values[NC_CENTRAL_TIME]));
  if (r->run.outcome != before || !NcOutcomeIsResolved(r->run.outcome)) level->unlike = PETSC_TRUE;
  for (PetscInt q = 0; q < study->quantities.n; q++) NcLevelAdd(level, WithFloor(study, &r->run, q, &r->result->values[q]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyRefine - Evolves the family's data to the accuracy of the study's settings. Collective.

  result - out. Where the accuracy was not reached, it says what was, and why

  The run ends at exactly L - lambda. If no three grids in a row have one resolved outcome, it raises NC_ERR_UNTRUSTED.
@*/
PetscErrorCode NcStudyRefine(NcStudy study, NcRefinement *result)
{
  Refinement r = {.study = study, .result = result};

  PetscFunctionBegin;
  PetscCheck(study->settings.accuracy > 0, study->comm, PETSC_ERR_ORDER, "Give the study an accuracy first");
  PetscCall(NcStudyBegin(study, "refine", PETSC_FALSE));
  study->plan.horizon.final   = PETSC_TRUE;
  study->plan.horizon.settled = SETTLED * study->settings.accuracy;
  PetscCall(NcStudyBeginLadder(study));
  PetscCall(NcStudyClimb(study, MeasureLevel, &r, &result->accuracy));
  for (PetscInt q = 0; q < NC_QUANTITIES; q++)
    if (q >= study->quantities.n || study->quantities.rows[q].role == NC_BOOKKEEPING)
      result->values[q] = (NcEstimate){r.run.values[q], NAN};
  result->outcome   = r.run.outcome;
  result->worst     = (NcQuantity)study->ladder.level.worst;
  result->hole      = r.run.hole;
  result->evolution = study->evolution;
  PetscFunctionReturn(PETSC_SUCCESS);
}
