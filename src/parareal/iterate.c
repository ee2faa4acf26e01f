/*
  One iteration on one slice.

  Method: with F the fine propagator, C the coarse one, R restriction and I interpolation,

      U[p+1]^k = F(U[p]^(k-1)) + G(U[p]^k) - G(U[p]^(k-1)),     G(u) = I C(R u)   or   u + I (C(R u) - R u).

  Since R I = 1, both corrections give the same recurrence for the restricted states,

      R U[p+1]^k = R F(U[p]^(k-1)) + C(R U[p]^k) - C(R U[p]^(k-1)),

  so the serial chain runs on coarse vectors, and the fine ones follow behind it.

  A propagator may stop within a slice, and from an unconverged start that means nothing. Where C stops, F passes on uncorrected. Where F
  stops, the later slices lose their state; should it get through later, they come back as in the prediction, with the terms of iteration
  k - 1 taken as zero. A stop is final only once every jump before it is within the tolerance.

  References:
    J.-L. Lions, Y. Maday and G. Turinici, C. R. Acad. Sci. Paris, Ser. I 332 (2001).
    A. Kreienbuehl, P. Benedusi, D. Ruprecht and R. Krause, arXiv:1509.01572.
*/
#include "parareal/pararealimpl.h"

/* Makes pr's work vector the slice's own. */
static PetscErrorCode AdoptWorkVector(NcParareal pr, NcRange live, Vec *work, Vec *own)
{
  PetscFunctionBegin;
  if (pr->settings.type == NC_PARAREAL_MODIFIED) NcSwapVecs(work, own);
  else PetscCall(NcRangeCopy(live, *work, *own));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Run(NcParareal pr, Slice *slice, NcPararealStage stage, Vec from, Vec to, RunStatus *status)
{
  const PetscBool coarse = (PetscBool)(stage != NC_STAGE_FINE);

  PetscFunctionBegin;
  PetscCall(NcPararealStageBegin(pr, slice, stage));
  PetscCall(NcRangeCopy(coarse ? slice->live0.coarse : slice->live0.fine, from, to));
  PetscCall(NcPararealPropagate(pr, slice, coarse, coarse ? &slice->track : NULL, to, status));
  PetscCall(NcPararealStageEnd(pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ZeroOldTerms(NcParareal pr, Slice *slice)
{
  PetscFunctionBegin;
  PetscCall(NcRangeZero(slice->live1.fine, slice->end));
  PetscCall(NcRangeZero(slice->live1.fine, slice->start));
  PetscCall(NcRangeZero(slice->live1.coarse, pr->coarse_out));
  PetscCall(NcRangeZero(slice->live1.coarse, slice->coarse_start));
  PetscCall(NcRangeZero(slice->live1.coarse, pr->coarse_old));
  slice->has_coarse_end = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether the fine run of this iteration is too rough to be final. */
static PetscBool IsDraft(NcParareal pr, const Slice *slice)
{
  return (PetscBool)(pr->its == 1 && pr->first_slack > 1 && slice->index > 0);
}

/* All that needs no message: leaves F(U[p]^(k-1)) in slice->end, and its restriction in pr->coarse_out. */
PetscErrorCode NcPararealRunFine(NcParareal pr, Slice *slice)
{
  PetscFunctionBegin;
  slice->status = RUN_NONE;
  if (IsDraft(pr, slice)) PetscCall(NcPropagatorScaleTolerances(&pr->fine, pr->first_slack));
  if (slice->has_start) PetscCall(Run(pr, slice, NC_STAGE_FINE, slice->start, pr->propagated, &slice->status));
  if (IsDraft(pr, slice)) PetscCall(NcPropagatorScaleTolerances(&pr->fine, 1 / pr->first_slack));
  PetscCall(NcPararealCompleteSend(pr, slice, &slice->sending));
  if (slice->status == RUN_NONE) NcCallInStage(pr, slice, NC_STAGE_INITIALISATION, ZeroOldTerms(pr, slice));
  if (slice->status == RUN_REACHED) {
    PetscCall(NcPararealStageBegin(pr, slice, NC_STAGE_CORRECTION));
    slice->residual = INFINITY;
    if (slice->has_end) PetscCall(NcPararealMeasureResidual(pr, slice, pr->propagated));
    PetscCall(AdoptWorkVector(pr, slice->live1.fine, &pr->propagated, &slice->end));
    PetscCall(NcRangeCopy(slice->live1.coarse, slice->coarse_end, pr->coarse_old)); /* into the cache, before the chain needs it */
    PetscCall(NcPararealStageEnd(pr));
    NcCallInStage(pr, slice, NC_STAGE_RESTRICTION, NcPararealRestrict(pr, slice->t1, slice->end, pr->coarse_out));
  }
  if (slice->status == RUN_STOPPED) {
    PetscCall(TSGetTime(pr->fine.ts, &slice->stop_time));
    NcCallInStage(pr, slice, NC_STAGE_CORRECTION, AdoptWorkVector(pr, slice->live0.fine, &pr->propagated, &slice->end));
  }
  slice->has_end = (PetscBool)(slice->status == RUN_REACHED);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The part of the correction that the coarse grid sees, interpolated onto slice->end. */
static PetscErrorCode CorrectFromCoarse(NcParareal pr, Slice *slice, PetscBool increment)
{
  const NcRange live = slice->live1.coarse;

  PetscFunctionBegin;
  PetscCall(NcPararealStageBegin(pr, slice, NC_STAGE_CORRECTION));
  PetscCall(NcRangeZero(live, pr->increment));
  PetscCall(NcRangeAddDifference(live, pr->increment, pr->coarse_new, pr->coarse_old));
  if (increment) PetscCall(NcRangeAddDifference(live, pr->increment, slice->coarse_start, pr->coarse_in));
  PetscCall(NcPararealStageEnd(pr));
  NcCallInStage(pr, slice, NC_STAGE_INTERPOLATION, NcPararealInterpolateAdd(pr, slice->t1, pr->increment, slice->end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode KeepNewStart(NcParareal pr, Slice *slice)
{
  PetscFunctionBegin;
  PetscCall(AdoptWorkVector(pr, slice->live0.fine, &pr->incoming, &slice->start));
  PetscCall(NcRangeCopy(slice->live1.coarse, pr->coarse_new, slice->coarse_end));
  slice->has_start = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Takes in a new start, and passes on the corrected end. */
static PetscErrorCode Correct(NcParareal pr, Slice *slice, MessageHeader header)
{
  RunStatus coarse_status;

  PetscFunctionBegin;
  PetscCall(Run(pr, slice, pr->its ? NC_STAGE_COARSE : NC_STAGE_PREDICTION, pr->coarse_in, pr->coarse_new, &coarse_status));
  const PetscBool has_coarse_terms = (PetscBool)(coarse_status == RUN_REACHED && slice->has_coarse_end);
  const PetscBool has_fine_term    = (PetscBool)(slice->has_end || slice->status == RUN_NONE); /* zero, if F had no start */
  /* A converged slice passes on F alone: near a collapse, C may turn a tiny change of its start into a large one. */
  const PetscBool correct   = (PetscBool)(has_coarse_terms && has_fine_term && !slice->converged);
  const PetscBool increment = (PetscBool)(correct && pr->restriction && pr->settings.correction == NC_PARAREAL_CORRECTION_INCREMENT);

  if (correct) slice->has_end = PETSC_TRUE;
  header.has_state = slice->has_end;
  if (correct)
    NcCallInStage(pr, slice, NC_STAGE_CORRECTION,
                  NcRangeAddDifference(slice->live1.coarse, pr->coarse_out, pr->coarse_new, pr->coarse_old));
  PetscCall(NcPararealSendCoarse(pr, slice, header, pr->coarse_out));

  if (correct) PetscCall(CorrectFromCoarse(pr, slice, increment));
  if (pr->restriction && slice->has_end && !increment) PetscCall(NcPararealSendEnd(pr, slice));
  if (pr->restriction && slice->index)
    PetscCall(NcPararealReceiveValue(pr, slice, slice->index - 1, NC_MESSAGE_FINE, &(Value){.vec = pr->incoming}));
  else
    NcCallInStage(pr, slice, NC_STAGE_CORRECTION, NcRangeCopy(slice->live0.fine, slice->index ? pr->coarse_in : pr->initial, pr->incoming));
  if (increment) {
    NcCallInStage(pr, slice, NC_STAGE_CORRECTION, NcRangeAddDifference(slice->live1.fine, slice->end, pr->incoming, slice->start));
    PetscCall(NcPararealSendEnd(pr, slice));
  }
  NcCallInStage(pr, slice, NC_STAGE_CORRECTION, KeepNewStart(pr, slice));
  /* Not the coarse state that came in: it differs by round-off, which the increment correction would multiply by P / k an iteration. */
  NcCallInStage(pr, slice, NC_STAGE_RESTRICTION, NcPararealRestrict(pr, slice->t0, slice->start, slice->coarse_start));
  slice->has_coarse_end = (PetscBool)(coarse_status == RUN_REACHED);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealVisit(NcParareal pr, Slice *slice)
{
  const PetscBool modified = (PetscBool)(pr->settings.type == NC_PARAREAL_MODIFIED);
  MessageHeader   received = {.verified = PETSC_TRUE, .last = PETSC_TRUE}, sent = {0};

  PetscFunctionBegin;
  slice->residual = NO_VALUE;
  if (modified && slice->converged) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcPararealRunFine(pr, slice));
  if (!slice->start_is_final) PetscCall(NcPararealReceiveCoarse(pr, slice, &received));
  slice->start_is_final    = received.last;
  const PetscBool verified = (PetscBool)(received.verified && !IsDraft(pr, slice));

  slice->converged = (PetscBool)(verified || received.ended);

  const PetscBool within_tolerance = (PetscBool)(!pr->settings.iterations && slice->has_end && slice->residual <= NcPararealTolerance(pr));
  const PetscBool ends_here        = (PetscBool)(verified && !slice->has_end);

  sent.verified = (PetscBool)(verified && within_tolerance);
  sent.ended    = (PetscBool)(received.ended || ends_here);
  sent.last     = (PetscBool)(modified && slice->converged);
  if (received.has_state) PetscCall(Correct(pr, slice, sent));
  else {
    if (!received.verified) {
      slice->has_start = PETSC_FALSE;
      slice->has_end   = PETSC_FALSE;
    }
    sent.has_state = (PetscBool)(slice->has_end && !sent.verified);
    PetscCall(NcPararealSendCoarse(pr, slice, sent, pr->coarse_out));
    if (pr->restriction && sent.has_state) PetscCall(NcPararealSendEnd(pr, slice));
  }
  /* MPI may move a message only while its sender is in MPI. The next rank is about to receive, unless it has a fine run to do first. */
  if (pr->time.rank < pr->time.size - 1) {
    PetscCall(NcPararealCompleteSend(pr, slice, &pr->sending));
    PetscCall(NcPararealCompleteSend(pr, slice, &slice->sending));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* In place of the prediction. Where the guesses end, it is as if that had stopped. */
PetscErrorCode NcPararealAdoptGuess(NcParareal pr, Slice *slice)
{
  Vec       start = slice->index ? pr->guess[slice->index - 1] : pr->initial, end = pr->guess[slice->index];
  RunStatus coarse_status;

  PetscFunctionBegin;
  if (!start) PetscFunctionReturn(PETSC_SUCCESS);
  NcCallInStage(pr, slice, NC_STAGE_INITIALISATION, VecCopy(start, slice->start));
  if (end) NcCallInStage(pr, slice, NC_STAGE_INITIALISATION, VecCopy(end, slice->end));
  NcCallInStage(pr, slice, NC_STAGE_RESTRICTION, NcPararealRestrict(pr, slice->t0, slice->start, slice->coarse_start));
  PetscCall(Run(pr, slice, NC_STAGE_PREDICTION, slice->coarse_start, slice->coarse_end, &coarse_status));
  slice->has_start      = PETSC_TRUE;
  slice->has_end        = (PetscBool)(end != NULL);
  slice->has_coarse_end = (PetscBool)(coarse_status == RUN_REACHED);
  slice->start_is_final = (PetscBool)(slice->index == 0 && pr->settings.type == NC_PARAREAL_MODIFIED);
  PetscFunctionReturn(PETSC_SUCCESS);
}
