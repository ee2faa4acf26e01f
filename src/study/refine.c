/* One evolution to a given accuracy: up the ladder of grids, until the last three agree well enough. */
#include "study/studyimpl.h"

#define SETTLED 0.125 /* the share of the accuracy that may be left to fall in */

typedef struct {
  NcStudy       study;
  NcRefinement *result;
  NcRun         run; /* on the latest level */
} Refinement;

/* `unsettled` is relative. What a finer level lets fall in is no limit. */
static NcLimit CauseOfFloor(NcStudy study, const NcQuantityRow *row, PetscReal unsettled)
{
  if (row->place >= NC_IN_TAIL) return NC_LIMIT_END_TIME;
  if (unsettled > 2 * fmax(study->plan.horizon.settled, study->ladder.level.rtol)) return NC_LIMIT_INFALL;
  return unsettled > 0 ? NC_LIMIT_NONE : NC_LIMIT_ROUND_OFF;
}

/* The error that no grid lowers. */
static NcLevelResult WithFloor(NcStudy study, const NcRun *run, PetscInt q, NcEstimate *estimate)
{
  const NcQuantityRow *row   = &study->quantities.rows[q];
  const PetscBool      jumps = study->ladder.level.jumps;
  const PetscReal      least = row->least ? row->least(run, &study->model) : row->against ? run->values[row->against] : 0;
  const PetscReal      value = run->values[q], scale = fmax(PetscAbsReal(value), least);
  const PetscReal      far = NcFarError(study, run, q, scale), unsettled = NcUnsettledError(run, q, row);

  *estimate = (NcEstimate){value, (jumps ? NC_JUMP_WIDTH : NC_ROUNDING) * scale + unsettled};
  if (jumps && NcOvershoot(row, run, value) > 0) estimate->error = NcOvershoot(row, run, value);
  else if (!isnan(far)) estimate->error += far;
  else if (row->rounding && scale > 0) estimate->error += row->rounding(run, study->plan.grid.length);
  return (NcLevelResult){&estimate->value,
                         &estimate->error,
                         row->label.name,
                         CauseOfFloor(study, row, unsettled / scale),
                         NcKeysMeet(study->settings.accuracy_of, row->label.name) ? 0 : scale,
                         .incidental = (PetscBool)(row->place >= NC_IN_TAIL || !NcQuantityIsPhysics(row, run->outcome))};
}

static PetscErrorCode MeasureLevel(PetscInt index, NcLevel *level, void *ctx)
{
  Refinement     *r      = ctx;
  NcStudy         study  = r->study;
  const NcOutcome before = r->run.outcome;

  PetscFunctionBegin;
  NcStudyBeginOpenStage(study, "Refining");
  PetscCall(NcStudyFitRays(study, index, 1, &study->start, NULL, NULL));
  if (study->journal.looked_up) {
    PetscCheck(NcStudyFind(study, study->start), study->comm, NC_ERR_INPUT, "The checkpoint does not fit this run: start afresh");
    r->run = *NcStudyFind(study, study->start);
  } else PetscCall(NcStudyEnterReplay(study, &r->run));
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
  for (const NcQuantityRow *row = study->quantities.rows; row < study->quantities.rows + study->quantities.n; row++)
    if (!NcQuantityIsPhysics(row, NC_BLACK_HOLE) && NcKeysMeet(study->settings.accuracy_of, row->label.name))
      study->plan.horizon.resolved = 1;
  PetscCall(NcStudyBeginLadder(study));
  PetscCall(NcStudyKeepJournal(study, PETSC_TRUE));
  NcCallFinally(NcStudyClimb(study, MeasureLevel, &r, &result->accuracy), NcStudyKeepJournal(study, PETSC_FALSE));
  for (PetscInt q = 0; q < NC_QUANTITIES; q++)
    if (q >= study->quantities.n || study->quantities.rows[q].role == NC_BOOKKEEPING)
      result->values[q] = (NcEstimate){r.run.values[q], NAN};
  result->outcome   = r.run.outcome;
  result->worst     = (NcQuantity)study->ladder.level.worst;
  result->hole      = r.run.hole;
  result->evolution = study->evolution;
  PetscFunctionReturn(PETSC_SUCCESS);
}
