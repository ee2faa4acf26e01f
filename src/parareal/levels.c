/*
  More than two levels: the serial chain of the coarse propagator is itself shortened, by a coarser one.

  Method: a V-cycle of multigrid reduction in time, with F-relaxation. Level 0 has a link for each slice, and each further level one for
  every few links of the level below. All act on restricted states. With G its propagator, a link makes of a new start v the end

      base + G(v) - G(old start),

  where the base is R F(U) on level 0, and above it what the links below make of the old start. A cycle finds these bases going up,
  runs the one serial chain on the top level, and fills in between going down. The fine states then follow as with two levels.

  A state may be missing, as in iterate.c: a link that had no old start gives G(v), and one whose base has stopped gives none. A link
  is with the rank of its last slice, and waits only for earlier ones.

  Reference: R. D. Falgout, S. Friedhoff, Tz. V. Kolev, S. P. MacLachlan and J. B. Schroder, SIAM J. Sci. Comput. 36 (2014).
*/
#include "parareal/pararealimpl.h"

typedef enum {
  SWEEP_UP,  /* each group of links from its old start */
  SWEEP_DOWN /* from its new start, up to the end that the level above has given it */
} Direction;

/* The slices in a link. */
static PetscInt Width(NcParareal pr, PetscInt level)
{
  PetscInt width = 1;

  while (level-- > 0 && width < pr->nslices) width *= pr->settings.level_ratio;
  return width;
}

static PetscBool IsTop(NcParareal pr, PetscInt level)
{
  return (PetscBool)(level == pr->settings.levels - 2);
}

/* The link that ends with this slice, or NULL. */
static Link *LinkAt(NcParareal pr, const Slice *slice, PetscInt level)
{
  return (slice->index + 1) % Width(pr, level) == 0 || slice->index == pr->nslices - 1 ? &slice->links[level] : NULL;
}

static PetscInt FirstSlice(NcParareal pr, const Slice *slice, PetscInt level)
{
  return slice->index - slice->index % Width(pr, level);
}

static PetscErrorCode Copy(const Value *from, Value *to)
{
  PetscFunctionBegin;
  to->known = from->known;
  if (from->known) PetscCall(VecCopy(from->vec, to->vec));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SendOn(NcParareal pr, Slice *slice, PetscInt level, const Value *value)
{
  const PetscInt next = PetscMin(slice->index + Width(pr, level), pr->nslices - 1);

  PetscFunctionBegin;
  if (next > slice->index) PetscCall(NcPararealSendValue(pr, slice, next, NC_MESSAGE_COARSE, value, &slice->links[level].sending));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReceiveStart(NcParareal pr, Slice *slice, PetscInt level, Value *start)
{
  const PetscInt first = FirstSlice(pr, slice, level);

  PetscFunctionBegin;
  if (first) PetscFunctionReturn(NcPararealReceiveValue(pr, slice, first - 1, NC_MESSAGE_COARSE, start));
  NcCallInStage(pr, slice, NC_STAGE_RESTRICTION, NcPararealRestrict(pr, pr->t0, pr->initial, start->vec));
  start->known = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CompleteSends(NcParareal pr, PetscInt level)
{
  PetscFunctionBegin;
  for (Slice *slice = pr->slices; slice < pr->slices + pr->nlocal; slice++)
    PetscCall(NcPararealCompleteSend(pr, slice, &slice->links[level].sending));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* G of a level, in place: the coarse TS, with longer steps above level 0, unless the user has something better. */
static PetscErrorCode Advance(NcParareal pr, const Slice *slice, PetscInt level, Value *value)
{
  const PetscReal dt     = pr->coarse.dt;
  Slice           span   = *slice;
  RunStatus       status = RUN_NONE;

  PetscFunctionBegin;
  span.t0 = pr->times[FirstSlice(pr, slice, level)];
  if (level && pr->coarser) {
    PetscCall(pr->coarser(level + 2, span.t0, span.t1, value->vec, &value->known, pr->coarser_ctx));
    status = value->known ? RUN_REACHED : RUN_STOPPED;
    PetscCall(NcPararealConfirmStatus(pr, slice->live1.coarse, value->vec, &status));
  } else {
    pr->coarse.dt *= (PetscReal)Width(pr, level);
    PetscCall(NcPararealPropagate(pr, &span, PETSC_TRUE, NULL, value->vec, &status));
    pr->coarse.dt = dt;
    PetscCall(TSSetTimeStep(pr->coarse.ts, dt));
  }
  value->known = (PetscBool)(status == RUN_REACHED);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Propagate(NcParareal pr, const Slice *slice, PetscInt level, const Value *from, Value *to)
{
  PetscFunctionBegin;
  PetscCall(NcPararealStageBegin(pr, slice, pr->its ? NC_STAGE_COARSE : NC_STAGE_PREDICTION));
  PetscCall(Copy(from, to));
  if (to->known) PetscCall(Advance(pr, slice, level, to));
  PetscCall(NcPararealStageEnd(pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Combine(const Slice *slice, Link *link, const Value *propagated)
{
  PetscFunctionBegin;
  if (!link->start.known || !link->old_start.known) PetscFunctionReturn(Copy(propagated, &link->end));
  PetscCall(Copy(&link->base, &link->end));
  if (link->base.known && propagated->known && link->old_end.known)
    PetscCall(NcRangeAddDifference(slice->live1.coarse, link->end.vec, propagated->vec, link->old_end.vec));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Visit(NcParareal pr, Slice *slice, PetscInt level, Direction direction)
{
  Link           *link = &slice->links[level], *above = IsTop(pr, level) ? NULL : LinkAt(pr, slice, level + 1);
  const PetscBool opens      = (PetscBool)(direction == SWEEP_UP && FirstSlice(pr, slice, level) == FirstSlice(pr, slice, level + 1));
  Value           propagated = {pr->coarse_new, PETSC_FALSE};

  PetscFunctionBegin;
  if (direction == SWEEP_DOWN && above) {
    NcCallInStage(pr, slice, NC_STAGE_CORRECTION, Copy(&above->end, &link->end));
    PetscCall(SendOn(pr, slice, level, &link->end));
    PetscFunctionReturn(ReceiveStart(pr, slice, level, &link->start));
  }
  if (opens) NcCallInStage(pr, slice, NC_STAGE_CORRECTION, Copy(&link->base, &link->end));
  else {
    PetscCall(ReceiveStart(pr, slice, level, &link->start));
    PetscCall(Propagate(pr, slice, level, &link->start, &propagated));
    NcCallInStage(pr, slice, NC_STAGE_CORRECTION, Combine(slice, link, &propagated));
  }
  if (above) NcCallInStage(pr, slice, NC_STAGE_CORRECTION, Copy(&link->end, &above->base));
  else PetscCall(SendOn(pr, slice, level, &link->end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Sweep(NcParareal pr, PetscInt level, Direction direction)
{
  PetscFunctionBegin;
  for (Slice *slice = pr->slices; slice < pr->slices + pr->nlocal; slice++)
    if (LinkAt(pr, slice, level)) PetscCall(Visit(pr, slice, level, direction));
  PetscCall(CompleteSends(pr, level));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The old terms of all links come from the slices' ends, so nothing else lasts from one iteration to the next. */
static PetscErrorCode FindOldTerms(NcParareal pr, PetscInt level)
{
  PetscFunctionBegin;
  for (Slice *slice = pr->slices; slice < pr->slices + pr->nlocal; slice++) {
    Link *link = LinkAt(pr, slice, level);

    if (!link) continue;
    if (pr->its && level) {
      link->end.known = slice->has_end;
      if (slice->has_end) NcCallInStage(pr, slice, NC_STAGE_RESTRICTION, NcPararealRestrict(pr, slice->t1, slice->end, link->end.vec));
      PetscCall(SendOn(pr, slice, level, &link->end));
      PetscCall(ReceiveStart(pr, slice, level, &link->old_start));
    } else {
      link->old_start.known = slice->has_start;
      if (slice->has_start)
        NcCallInStage(pr, slice, NC_STAGE_RESTRICTION, NcPararealRestrict(pr, slice->t0, slice->start, link->old_start.vec));
    }
    PetscCall(Propagate(pr, slice, level, &link->old_start, &link->old_end));
  }
  PetscCall(CompleteSends(pr, level));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A slice has converged if no jump before it exceeds the tolerance, or if the solution has ended before any does. */
static PetscErrorCode MarkConverged(NcParareal pr, PetscBool *converged)
{
  PetscInt first[2] = {pr->nslices, pr->nslices}; /* slice with a jump, and without an end */

  PetscFunctionBegin;
  for (PetscInt i = pr->nlocal - 1; i >= 0; i--) {
    const Slice *slice = &pr->slices[i];

    if (!slice->has_end) first[1] = slice->index;
    else if (slice->residual > NcPararealTolerance(pr)) first[0] = slice->index;
  }
  PetscCall(NcPararealStageBegin(pr, NULL, NC_STAGE_RECEIVE));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, first, 2, MPIU_INT, MPI_MIN, pr->time.comm));
  PetscCall(NcPararealStageEnd(pr));
  *converged = (PetscBool)(first[0] >= PetscMin(first[1], pr->nslices - 1));
  for (PetscInt i = 0; i < pr->nlocal; i++) pr->slices[i].converged = (PetscBool)(*converged || pr->slices[i].index <= first[0]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What the cycle has changed of the restricted end, less what `increment` takes from the fine start instead. */
static PetscErrorCode FindIncrement(NcParareal pr, Slice *slice, PetscBool from_start)
{
  const NcRange live = slice->live1.coarse;
  Link         *link = slice->links;

  PetscFunctionBegin;
  if (!link->old_start.known) {
    PetscCall(NcRangeZero(slice->live1.fine, slice->end));
    PetscCall(NcRangeZero(slice->live1.fine, slice->start));
    PetscCall(NcRangeZero(live, link->base.vec));
    PetscCall(NcRangeZero(live, link->old_start.vec));
  }
  PetscCall(NcRangeZero(live, pr->increment));
  PetscCall(NcRangeAddDifference(live, pr->increment, link->end.vec, link->base.vec));
  if (from_start) PetscCall(NcRangeAddDifference(live, pr->increment, link->old_start.vec, link->start.vec));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CorrectFine(NcParareal pr, Slice *slice)
{
  const Link     *link       = slice->links;
  const PetscBool increment  = (PetscBool)(pr->restriction && pr->settings.correction == NC_PARAREAL_CORRECTION_INCREMENT);
  const PetscBool from_start = (PetscBool)(increment && link->end.known && link->start.known);
  Value           start      = {pr->incoming, PETSC_TRUE};

  PetscFunctionBegin;
  slice->has_end = (PetscBool)(link->end.known && (link->base.known || !link->old_start.known));
  if (slice->has_end) {
    NcCallInStage(pr, slice, NC_STAGE_CORRECTION, FindIncrement(pr, slice, from_start));
    NcCallInStage(pr, slice, NC_STAGE_INTERPOLATION, NcPararealInterpolateAdd(pr, slice->t1, pr->increment, slice->end));
  }
  if (!from_start) PetscCall(NcPararealSendEnd(pr, slice));
  if (slice->index) PetscCall(NcPararealReceiveValue(pr, slice, slice->index - 1, NC_MESSAGE_FINE, &start));
  else NcCallInStage(pr, slice, NC_STAGE_INITIALISATION, VecCopy(pr->initial, start.vec));
  if (from_start && !start.known) slice->has_end = PETSC_FALSE;
  if (from_start && slice->has_end)
    NcCallInStage(pr, slice, NC_STAGE_CORRECTION, NcRangeAddDifference(slice->live1.fine, slice->end, start.vec, slice->start));
  if (from_start) PetscCall(NcPararealSendEnd(pr, slice));
  NcSwapVecs(&pr->incoming, &slice->start);
  slice->has_start = start.known;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* One iteration on all of this rank's slices. */
PetscErrorCode NcPararealCycle(NcParareal pr)
{
  const PetscInt top       = pr->settings.levels - 2;
  PetscBool      converged = PETSC_FALSE;

  PetscFunctionBegin;
  for (PetscInt level = 0; level <= top; level++) PetscCall(FindOldTerms(pr, level));
  for (Slice *slice = pr->slices; slice < pr->slices + pr->nlocal; slice++) {
    slice->residual = NO_VALUE;
    PetscCall(NcPararealRunFine(pr, slice));
    NcCallInStage(pr, slice, NC_STAGE_CORRECTION, Copy(&(Value){pr->coarse_out, slice->has_end}, &slice->links[0].base));
  }
  if (pr->its && !pr->settings.iterations) PetscCall(MarkConverged(pr, &converged));
  if (converged) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt level = 0; level < top && pr->its; level++) PetscCall(Sweep(pr, level, SWEEP_UP));
  for (PetscInt level = top; level >= 0; level--) PetscCall(Sweep(pr, level, SWEEP_DOWN));
  for (Slice *slice = pr->slices; slice < pr->slices + pr->nlocal; slice++) PetscCall(CorrectFine(pr, slice));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealCreateLinks(NcParareal pr, Slice *slice)
{
  PetscFunctionBegin;
  if (pr->settings.levels == 2) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscCalloc1(pr->settings.levels - 1, &slice->links));
  slice->nlinks = pr->settings.levels - 1;
  for (PetscInt level = 0; level < slice->nlinks; level++) {
    Link *link = &slice->links[level];

    link->sending = MPI_REQUEST_NULL;
    for (int i = 0; i < LINK_VALUES && LinkAt(pr, slice, level); i++) PetscCall(VecDuplicate(pr->coarse_in, &link->values[i].vec));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealDestroyLinks(Slice *slice)
{
  PetscFunctionBegin;
  for (PetscInt level = 0; level < slice->nlinks; level++)
    for (int i = 0; i < LINK_VALUES; i++) PetscCall(VecDestroy(&slice->links[level].values[i].vec));
  PetscCall(PetscFree(slice->links));
  PetscFunctionReturn(PETSC_SUCCESS);
}
