/*
  The threshold of collapse, by bisection.

  An open end of the bracket is closed by doubling or halving, so the whole search is one path down a binary tree of amplitudes. Several
  groups run the next nodes of that tree ahead of time, breadth first, and the path is the same for any number of them.

  Close to the threshold a fixed grid cannot resolve the collapse: the cone breaks down before it is compact. Such a run has not dispersed,
  so it counts as a collapse, but only if a true black hole is near.

  "Amplitude" is the value of any parameter, of any sign. At a jump, the greater of the two values stands for the collapse.
*/
#include "study/studyimpl.h"

#define MAX_FACTOR     0x1p40 /* from the first amplitude, in the search for a bracket */
#define MAX_UNRESOLVED 1e-3   /* the relative distance from the threshold to the nearest true black hole */
#define PANEL_WIDTH    0.07   /* a bracket this narrow is announced to the evolution, if enough runs remain to repay that */

static PetscBool IsAbove(NcStudy study, const NcRun *run)
{
  const int beyond = study->jump.row ? NcStudyJumpValue(study, run) > study->jump.level : (int)NcOutcomeCollapses(run->outcome);

  return (PetscBool)(beyond == (study->side > 0));
}

/* Without its sign. */
static PetscReal FirstAmplitude(NcStudy study)
{
  if (NcStudyHasBracket(study)) return PetscMax(-study->settings.bracket[0], study->settings.bracket[1]);
  return study->start == 0 ? 1 : PetscAbsReal(study->start);
}

static PetscReal RelativeWidth(NcStudy study, NcBracket b)
{
  return (b.high - b.low) / NcStudySize(study, PetscMax(-b.low, b.high));
}

/* The amplitude to try within a bracket; NaN if the search ends there. */
static PetscReal Split(NcStudy study, NcBracket b, PetscReal rtol)
{
  const PetscReal first = FirstAmplitude(study), middle = 0.5 * (b.low + b.high), sign = b.high > 0 ? 1 : -1;
  const PetscReal near = sign > 0 ? b.low : -b.high, far = sign > 0 ? b.high : -b.low;

  if (study->unit == 0 && isinf(far)) return sign * (near == 0 ? first : near < first * MAX_FACTOR ? 2 * near : NAN);
  if (study->unit == 0 && near == 0) return far > first / MAX_FACTOR ? middle : NAN;
  return RelativeWidth(study, b) > rtol && middle > b.low && middle < b.high ? middle : NAN;
}

/* Narrows the bracket as far as the table allows. */
static NcBracket Descend(NcStudy study, NcBracket b, PetscReal rtol)
{
  for (const NcRun *run; (run = NcStudyFind(study, Split(study, b, rtol)));) *(IsAbove(study, run) ? &b.high : &b.low) = run->amplitude;
  return b;
}

/* One round toward a bracket of this width, on the way to one of rtol. */
static PetscErrorCode RunAhead(NcStudy study, NcBracket b, PetscReal width, PetscReal rtol)
{
  const PetscInt  groups = study->groups->n;
  const PetscReal bits   = 1 - PetscLog2Real(PetscClipInterval(rtol, PETSC_MACHINE_EPSILON, 1));
  const PetscReal known  = isinf(b.high - b.low) ? 0 : fmax(-PetscLog2Real(RelativeWidth(study, b)), 0);
  NcBracket      *queue;
  PetscReal      *amplitudes;
  PetscInt        n = 0, queued = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(2 * groups + 1, &queue, groups, &amplitudes));
  queue[queued++] = b;
  for (PetscInt i = 0; i < queued && n < groups; i++) {
    const NcBracket node      = Descend(study, queue[i], width);
    const PetscReal amplitude = Split(study, node, width);

    if (isnan(amplitude)) continue;
    amplitudes[n++] = amplitude;
    queue[queued++] = (NcBracket){amplitude, node.high};
    queue[queued++] = (NcBracket){node.low, amplitude};
  }
  NcCallFinally(NcStudyEvolve(study, n, amplitudes, known / bits, (known + 1) / bits), PetscFree2(queue, amplitudes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The other sign of an amplitude has a threshold of its own, and a result need be monotone only next to its jump. */
static PetscBool IsInSearch(NcStudy study, const NcRun *run)
{
  if (!NcStudyIsOnGrid(study, run)) return PETSC_FALSE;
  if (study->jump.row) return (PetscBool)(run->amplitude >= study->jump.low && run->amplitude <= study->jump.high);
  return (PetscBool)(study->unit > 0 || run->amplitude * study->sign >= 0);
}

/* Looks through all runs on the present grid, those that the search did not need included. */
PetscErrorCode NcStudyCheckMonotone(NcStudy study)
{
  PetscReal below = -PETSC_MAX_REAL, above = PETSC_MAX_REAL;

  PetscFunctionBegin;
  for (const NcRun *run = study->runs; run < study->runs + study->nruns; run++) {
    if (!IsInSearch(study, run)) continue;
    if (study->jump.row) PetscCall(NcStudyCheckKind(study, run));
    if (IsAbove(study, run)) above = PetscMin(above, run->amplitude);
    else below = PetscMax(below, run->amplitude);
  }
  PetscCheck(!study->jump.row || below <= above + study->noise * NcStudyNoiseSize(study, below), study->comm, NC_ERR_UNTRUSTED,
             "On %" PetscInt_FMT " cells %s jumps to and fro between %.15g and %.15g: give a finer grid, or ask for fewer digits",
             study->cells, study->settings.threshold_of, (double)above, (double)below);
  PetscCheck(below <= above + study->noise * NcStudyNoiseSize(study, below), study->comm, NC_ERR_UNTRUSTED,
             "The outcome is not monotone in the %s on %" PetscInt_FMT
             " cells: %.15g collapses, but %.15g disperses. Give more -grid_cells%s, "
             "or choose one threshold with -threshold_bracket",
             study->settings.parameter, study->cells, (double)(study->side > 0 ? above : below), (double)(study->side > 0 ? below : above),
             NcEvolutionSolverOps(study->family)->iterates ? ", let Parareal converge further" : "");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Finds the nearest runs with a sure outcome, and refuses a threshold that is too far from a black hole. */
PetscErrorCode NcStudyConclude(NcStudy study, NcThreshold *threshold)
{
  /* With this sign, collapse lies above. */
  const PetscReal side = study->side, low = side * threshold->below.amplitude, high = side * threshold->above.amplitude;
  PetscReal       dispersed = low > 0 ? 0 : -PETSC_MAX_REAL, holed = PETSC_MAX_REAL;

  PetscFunctionBegin;
  if (study->jump.row) PetscFunctionReturn(NcStudyConcludeJump(study, threshold));
  for (const NcRun *run = study->runs; run < study->runs + study->nruns; run++) {
    const PetscReal value = side * run->amplitude;

    if (!IsInSearch(study, run)) continue;
    if (run->outcome == NC_DISPERSED && value <= low) dispersed = PetscMax(dispersed, value);
    if (run->outcome == NC_BLACK_HOLE && value >= high) holed = PetscMin(holed, value);
  }
  threshold->dispersed = side * dispersed;
  threshold->holed     = side * holed;
  /* With zoom, a run that is not resolved may lie on either side. */
  PetscCheck(holed - high <= (study->zoom ? 0 : MAX_UNRESOLVED * NcStudyNoiseSize(study, high)), study->comm, NC_ERR_UNTRUSTED,
             "On %" PetscInt_FMT
             " cells the runs just above %.10g are not resolved, so this is no threshold of black holes: give more -grid_cells, or a "
             "smaller -grid_length",
             study->cells, (double)threshold->below.amplitude);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Narrow(NcStudy study, PetscReal width, PetscReal rtol, NcBracket *b)
{
  PetscFunctionBegin;
  for (*b = Descend(study, *b, width); !isnan(Split(study, *b, width)); *b = Descend(study, *b, width)) {
    PetscCall(RunAhead(study, *b, width, rtol));
    PetscCall(NcStudyCheckMonotone(study));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steps away from a guess, ever further, until the outcome changes. An end that is not found stays open. */
static PetscErrorCode Straddle(NcStudy study, PetscReal guess, PetscReal reach, NcBracket *b)
{
  PetscReal amplitude = guess;

  PetscFunctionBegin;
  *b = (NcBracket){-INFINITY, INFINITY};
  while (isinf(b->high - b->low) && reach < (study->unit > 0 ? MAX_FACTOR : 0.5)) {
    PetscCall(NcStudyEvolve(study, 1, &amplitude, 0, 0));
    if (study->jump.row) PetscCall(NcStudyCheckKind(study, NcStudyFind(study, amplitude)));
    *(IsAbove(study, NcStudyFind(study, amplitude)) ? &b->high : &b->low) = amplitude;
    amplitude                                                             = NcStudyShift(study, amplitude, isinf(b->high) ? reach : -reach);
    reach *= 4;
  }
  if (study->unit == 0 && isinf(guess > 0 ? b->low : b->high)) *(guess > 0 ? &b->low : &b->high) = 0;
  study->jump.low  = b->low;
  study->jump.high = b->high;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The search on the present grid, from a guess with about this relative error, or with 0 from the bracket of the settings. */
PetscErrorCode NcStudyNarrow(NcStudy study, PetscReal guess, PetscReal reach, PetscReal rtol, NcThreshold *threshold)
{
  const PetscBool own_grid = (PetscBool)(study->cells == study->base.grid.cells || study->settings.accuracy > 0);
  NcBracket       b        = {0};

  PetscFunctionBegin;
  if (guess != 0) PetscCall(Straddle(study, guess, reach, &b));
  else PetscCall(NcStudyFindBracket(study, (PetscBool)(NcStudyHasBracket(study) && own_grid), &b));
  study->sign = b.high > 0 ? 1 : -1;
  if (guess == 0) PetscCall(NcStudyCheckMonotone(study));
  if (NcStudyVariesAmplitude(study) && rtol < PANEL_WIDTH / 0x1p12) {
    PetscCall(Narrow(study, PANEL_WIDTH, rtol, &b));
    PetscCall(NcEvolutionExpectAmplitudes(study->evolution, b.low, b.high));
  }
  PetscCall(Narrow(study, rtol, rtol, &b));
  PetscCheck(!isinf(b.high - b.low), study->comm, NC_ERR_UNTRUSTED,
             "This family never collapses, up to an amplitude of %g: check that its pulse lies within -grid_length",
             (double)(isinf(b.high) ? b.low : b.high));
  PetscCheck(
    study->unit > 0 || (b.low != 0 && b.high != 0), study->comm, NC_ERR_UNTRUSTED,
    "This family never disperses, down to an amplitude of %g: give a smaller -profile_amplitude, or a -threshold_bracket that holds 0",
    (double)(b.low + b.high));
  *threshold = (NcThreshold){.amplitude = 0.5 * (b.low + b.high),
                             .below     = *NcStudyFind(study, study->side > 0 ? b.low : b.high),
                             .above     = *NcStudyFind(study, study->side > 0 ? b.high : b.low)};
  PetscFunctionReturn(PETSC_SUCCESS);
}
