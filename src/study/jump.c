/*
  A search for the value of a parameter at which a result jumps, as between two kinds of black hole.

  A bracket is halved toward the greater change, until that change has stopped shrinking. The level midway across it then tells the two
  kinds apart, as the outcome does at the threshold of collapse.
*/
#include "study/studyimpl.h"

#define SETTLED 1e-4 /* the share of a mass that may be left to fall in */
#define LEAST   1e-3 /* jump, relatively */
#define SMOOTH  0.6  /* a halving leaves at most this share of a smooth change */
#define LASTING 0.5  /* the share of a jump that the watched halvings must leave */

enum {
  UNWATCHED    = 6,  /* halvings, which take away most of the smooth change */
  MOVES        = 6,  /* of each end, that are watched. They leave less than half of a mass that goes as |A - A*|^0.196 */
  MAX_HALVINGS = 36, /* since a jump may lie on an end */
  SMOOTH_TIMES = 3   /* in a row, after which a bracket that was only tried is given up */
};

/* After NcStudyBegin(). */
PetscErrorCode NcStudyBeginJump(NcStudy study)
{
  const char *key = study->settings.threshold_of;
  char        known[1024];

  PetscFunctionBegin;
  const PetscInt q = NcQuantityFind(&study->quantities, key);

  PetscCall(NcQuantityListKeys(&study->quantities, known, sizeof(known)));
  PetscCheck(q >= 0 && study->quantities.rows[q].role != NC_BOOKKEEPING, study->comm, NC_ERR_INPUT,
             "-threshold_of: there is no result '%s'. Give outcome, or one of %s", key, known);
  study->jump                 = (NcJump){.row = &study->quantities.rows[q], .low = -INFINITY, .high = INFINITY};
  study->weighs               = NcQuantityIsOfHole(study->jump.row);
  study->plan.horizon.final   = (PetscBool)(q == NC_FINAL_MASS);
  study->plan.horizon.settled = SETTLED;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Without a black hole, what is read on one counts as 0. */
PetscReal NcStudyJumpValue(NcStudy study, const NcRun *run)
{
  const PetscBool none = (PetscBool)(NcQuantityIsOfHole(study->jump.row) && run->outcome == NC_DISPERSED);

  return none ? 0 : run->values[study->jump.row - study->quantities.rows];
}

/* A run that has no value, or one that may still change by half the jump, belongs to neither kind. */
PetscErrorCode NcStudyCheckKind(NcStudy study, const NcRun *run)
{
  const NcJump   *jump      = &study->jump;
  const PetscReal unsettled = NcUnsettledError(run, (PetscInt)(jump->row - study->quantities.rows), jump->row);

  PetscFunctionBegin;
  PetscCheck(!isnan(NcStudyJumpValue(study, run)), study->comm, NC_ERR_UNTRUSTED,
             "At %s = %.10g the outcome is %s and there is no %s, so no jump in it can be found: give a -threshold_bracket with such a "
             "result throughout, a longer run or a finer grid",
             study->settings.parameter, (double)run->amplitude, NcOutcomes[run->outcome], jump->row->label.name);
  PetscCheck(
    !(jump->size > 0 && unsettled > jump->size / 2), study->comm, NC_ERR_UNTRUSTED,
    "At %s = %.10g the black hole may still gain %.2g, so its kind is not known: give a lower accuracy, or data that let it settle",
    study->settings.parameter, (double)run->amplitude, (double)unsettled);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Measure(NcStudy study, PetscReal amplitude, PetscReal *value)
{
  PetscFunctionBegin;
  PetscCall(NcStudyEvolve(study, 1, &amplitude, 0, 0));
  PetscCall(NcStudyCheckKind(study, NcStudyFind(study, amplitude)));
  *value = NcStudyJumpValue(study, NcStudyFind(study, amplitude));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* If there is a jump within the bracket, narrows that to it and sets the study's `jump` and `side`. A `hasty` look may miss a small one. */
PetscErrorCode NcStudyFindJump(NcStudy study, PetscBool hasty, NcBracket *bracket, PetscBool *found)
{
  NcBracket b   = *bracket;
  PetscReal low = 0, high = 0, middle = 0, watched = 0;
  int       moves[2] = {0, 0};

  PetscFunctionBegin;
  *found           = PETSC_FALSE;
  study->jump.size = 0;
  PetscCall(Measure(study, b.low, &low));
  PetscCall(Measure(study, b.high, &high));
  for (int i = 1, smooth = 0; i <= MAX_HALVINGS && PetscMin(moves[0], moves[1]) < MOVES; i++) {
    const PetscReal change = fabs(high - low);

    if (change <= LEAST * fmax(fabs(low), fabs(high)) || (hasty && smooth == SMOOTH_TIMES)) PetscFunctionReturn(PETSC_SUCCESS);
    PetscCall(Measure(study, 0.5 * (b.low + b.high), &middle));
    const PetscBool below = (PetscBool)(fabs(middle - low) > fabs(high - middle));

    *(below ? &b.high : &b.low) = 0.5 * (b.low + b.high);
    *(below ? &high : &low)     = middle;
    smooth                      = fabs(high - low) < SMOOTH * change ? smooth + 1 : 0;
    if (i <= UNWATCHED) watched = fabs(high - low);
    else moves[below]++;
    if (fabs(high - low) <= LASTING * watched) PetscFunctionReturn(PETSC_SUCCESS);
  }
  *found      = PETSC_TRUE;
  study->jump = (NcJump){study->jump.row, 0.5 * (low + high), fabs(high - low), b.low, b.high};
  study->side = high > low ? 1 : -1;
  *bracket    = b;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A result that is steep but continuous shows it only on a narrow bracket. */
PetscErrorCode NcStudyConcludeJump(NcStudy study, NcThreshold *threshold)
{
  PetscFunctionBegin;
  threshold->dispersed = threshold->below.amplitude;
  threshold->holed     = threshold->above.amplitude;
  threshold->jump[0]   = NcStudyJumpValue(study, study->side > 0 ? &threshold->below : &threshold->above);
  threshold->jump[1]   = NcStudyJumpValue(study, study->side > 0 ? &threshold->above : &threshold->below);
  PetscCheck(
    PetscAbsReal(threshold->jump[1] - threshold->jump[0]) > LASTING * study->jump.size, study->comm, NC_ERR_UNTRUSTED,
    "%s changes steeply near %s = %.10g, but does not jump: ask for a result that no end of the domain cuts short, such as final_mass",
    study->jump.row->label.name, study->settings.parameter, (double)threshold->amplitude);
  PetscFunctionReturn(PETSC_SUCCESS);
}
