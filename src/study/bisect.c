/*
  The threshold of collapse, by bisection.

  An open end of the bracket is closed by doubling or halving, so the whole search is one path down a binary tree of amplitudes. Several
  groups run the next nodes of that tree ahead of time, breadth first, and the path is the same for any number of them.

  Close to the threshold a fixed grid cannot resolve the collapse: the cone breaks down before it is compact. Such a run has not dispersed,
  so it counts as a collapse, but only if a true black hole is near.

  "Amplitude" is the value of any parameter. Unless it multiplies the data, the search first finds the side that collapses.
*/
#include "study/studyimpl.h"

#define MAX_FACTOR     0x1p40 /* from the first amplitude, in the search for a bracket */
#define MAX_UNRESOLVED 1e-3   /* the relative distance from the threshold to the nearest true black hole */
#define SIDE_STEPS     10     /* which reach a factor of 76 */
#define PANEL_WIDTH    0.07   /* a bracket this narrow is announced to the evolution, if enough runs remain to repay that */

/* An end that is not yet known is 0 or infinity. */
typedef struct {
  PetscReal low, high;
} Bracket;

static PetscBool Collapses(NcStudy study, PetscReal amplitude)
{
  return NcOutcomeCollapses(NcStudyFind(study, amplitude)->outcome);
}

static PetscBool IsAbove(NcStudy study, const NcRun *run)
{
  return (PetscBool)(NcOutcomeCollapses(run->outcome) == (study->side > 0));
}

static PetscBool VariesAmplitude(NcStudy study)
{
  return NcParameterIsAmplitude(study->settings.parameter);
}

static PetscReal FirstAmplitude(NcStudy study)
{
  if (study->settings.bracket[1] > 0) return study->settings.bracket[1];
  return study->start == 0 ? 1 : PetscAbsReal(study->start);
}

/* The amplitude to try within a bracket; 0 if the search ends there. */
static PetscReal Split(NcStudy study, Bracket b, PetscReal rtol)
{
  const PetscReal first = FirstAmplitude(study), middle = 0.5 * (b.low + b.high);

  if (isinf(b.high)) return b.low == 0 ? first : b.low < first * MAX_FACTOR ? 2 * b.low : 0;
  if (b.low == 0) return b.high > first / MAX_FACTOR ? middle : 0;
  return b.high - b.low > rtol * b.high && middle > b.low && middle < b.high ? middle : 0;
}

/* Narrows the bracket as far as the table allows. */
static Bracket Descend(NcStudy study, Bracket b, PetscReal rtol)
{
  for (const NcRun *run; Split(study, b, rtol) > 0 && (run = NcStudyFind(study, Split(study, b, rtol)));) {
    if (IsAbove(study, run)) b.high = run->amplitude;
    else b.low = run->amplitude;
  }
  return b;
}

/* One round toward a bracket of this width, on the way to one of rtol. */
static PetscErrorCode RunAhead(NcStudy study, Bracket b, PetscReal width, PetscReal rtol)
{
  const PetscInt  groups = study->groups->n;
  const PetscReal bits   = 1 - PetscLog2Real(PetscClipInterval(rtol, PETSC_MACHINE_EPSILON, 1));
  const PetscReal known  = isinf(b.high) ? 0 : -PetscLog2Real(1 - b.low / b.high);
  Bracket        *queue;
  PetscReal      *amplitudes;
  PetscInt        n = 0, queued = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(2 * groups + 1, &queue, groups, &amplitudes));
  queue[queued++] = b;
  for (PetscInt i = 0; i < queued && n < groups; i++) {
    const Bracket   node      = Descend(study, queue[i], width);
    const PetscReal amplitude = Split(study, node, width);

    if (amplitude == 0) continue;
    amplitudes[n++] = amplitude;
    queue[queued++] = (Bracket){amplitude, node.high};
    queue[queued++] = (Bracket){node.low, amplitude};
  }
  NcCallFinally(NcStudyEvolve(study, n, amplitudes, known / bits, (known + 1) / bits), PetscFree2(queue, amplitudes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckGivenBracket(NcStudy study)
{
  const PetscReal *ends = study->settings.bracket;

  PetscFunctionBegin;
  PetscCall(NcStudyEvolve(study, 2, ends, 0, 0));
  const PetscBool first = Collapses(study, ends[0]), second = Collapses(study, ends[1]);

  if (!VariesAmplitude(study) || !NcProfileIsLinear(&study->base.profile)) study->side = first && !second ? -1 : 1;
  const char *remedy = first ? "lower its first value, or leave the option out" : "raise its second value, or leave the option out";

  PetscCheck(first != second, study->comm, NC_ERR_UNTRUSTED, "-threshold_bracket does not straddle the threshold, since both ends %s: %s",
             first ? "collapse" : "disperse", VariesAmplitude(study) ? remedy : "find a bracket with -task scan");
  PetscCall(NcStudyCheckMonotone(study));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Goes ever further to both sides of the family's value, until the outcome changes. */
static PetscErrorCode FindSide(NcStudy study, Bracket *b)
{
  const PetscReal start     = study->start;
  PetscReal       nearer[2] = {start, start};

  PetscFunctionBegin;
  PetscCheck(start > 0, study->comm, NC_ERR_INPUT, "A search needs a positive parameter, and %s is %g: shift it, or change its sign",
             study->settings.parameter, (double)start);
  PetscCall(NcStudyEvolve(study, 1, &start, 0, 0));
  const PetscBool collapses = Collapses(study, start);

  for (int k = 1; k <= SIDE_STEPS; k++) {
    const PetscReal factor = PetscPowReal(2, k * k / 16.), further[2] = {start / factor, start * factor};

    for (int up = 0; up < 2; up++) {
      PetscCall(NcStudyEvolve(study, 1, &further[up], 0, 0));
      if (Collapses(study, further[up]) != collapses) {
        *b          = up ? (Bracket){nearer[1], further[1]} : (Bracket){further[0], nearer[0]};
        study->side = Collapses(study, b->high) ? 1 : -1;
        PetscFunctionReturn(PETSC_SUCCESS);
      }
      nearer[up] = further[up];
    }
  }
  SETERRQ(study->comm, NC_ERR_UNTRUSTED,
          "These data %s for every %s that was tried, from %g to %g: give another -profile_amplitude, or look with -task scan",
          collapses ? "collapse" : "disperse", study->settings.parameter, (double)nearer[0], (double)nearer[1]);
}

/* Looks through all runs on the present grid, those that the search did not need included. */
PetscErrorCode NcStudyCheckMonotone(NcStudy study)
{
  PetscReal below = 0, above = PETSC_MAX_REAL;

  PetscFunctionBegin;
  for (const NcRun *run = study->runs; run < study->runs + study->nruns; run++) {
    if (!NcStudyIsOnGrid(study, run)) continue;
    if (IsAbove(study, run)) above = PetscMin(above, run->amplitude);
    else below = PetscMax(below, run->amplitude);
  }
  PetscCheck(below - above <= study->noise * below, study->comm, NC_ERR_UNTRUSTED,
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
  PetscReal       dispersed = side > 0 ? 0 : -PETSC_MAX_REAL, holed = PETSC_MAX_REAL;

  PetscFunctionBegin;
  for (const NcRun *run = study->runs; run < study->runs + study->nruns; run++) {
    const PetscReal value = side * run->amplitude;

    if (!NcStudyIsOnGrid(study, run)) continue;
    if (run->outcome == NC_DISPERSED && value <= low) dispersed = PetscMax(dispersed, value);
    if (run->outcome == NC_BLACK_HOLE && value >= high) holed = PetscMin(holed, value);
  }
  threshold->dispersed = side * dispersed;
  threshold->holed     = side * holed;
  /* With zoom, a run that is not resolved may lie on either side. */
  PetscCheck(holed - high <= (study->zoom ? 0 : MAX_UNRESOLVED * side * high), study->comm, NC_ERR_UNTRUSTED,
             "On %" PetscInt_FMT
             " cells the runs just above %.10g are not resolved, so this is no threshold of black holes: give more -grid_cells, or a "
             "smaller -grid_length",
             study->cells, (double)threshold->below.amplitude);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Narrow(NcStudy study, PetscReal width, PetscReal rtol, Bracket *b)
{
  PetscFunctionBegin;
  for (*b = Descend(study, *b, width); Split(study, *b, width) > 0; *b = Descend(study, *b, width)) {
    PetscCall(RunAhead(study, *b, width, rtol));
    PetscCall(NcStudyCheckMonotone(study));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Steps away from a guess, ever further, until the outcome changes. An end that is not found stays open. */
static PetscErrorCode Straddle(NcStudy study, PetscReal guess, PetscReal reach, Bracket *b)
{
  PetscReal amplitude = guess;

  PetscFunctionBegin;
  while ((b->low == 0 || isinf(b->high)) && reach < 0.5) {
    PetscCall(NcStudyEvolve(study, 1, &amplitude, 0, 0));
    *(IsAbove(study, NcStudyFind(study, amplitude)) ? &b->high : &b->low) = amplitude;
    amplitude                                                             = isinf(b->high) ? b->low * (1 + reach) : b->high * (1 - reach);
    reach *= 4;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The search on the present grid, from a guess with about this relative error, or with 0 from the bracket of the settings. */
PetscErrorCode NcStudyNarrow(NcStudy study, PetscReal guess, PetscReal reach, PetscReal rtol, NcThreshold *threshold)
{
  const PetscBool own_grid = (PetscBool)(study->cells == study->base.grid.cells || study->settings.accuracy > 0);
  Bracket         b        = {0, INFINITY};

  PetscFunctionBegin;
  if (guess > 0) PetscCall(Straddle(study, guess, reach, &b));
  else if (study->settings.bracket[1] > 0 && own_grid) {
    PetscCall(CheckGivenBracket(study));
    b = (Bracket){study->settings.bracket[0], study->settings.bracket[1]};
  } else if (!VariesAmplitude(study)) PetscCall(FindSide(study, &b));
  if (VariesAmplitude(study) && rtol < PANEL_WIDTH / 0x1p12) {
    PetscCall(Narrow(study, PANEL_WIDTH, rtol, &b));
    PetscCall(NcEvolutionExpectAmplitudes(study->evolution, b.low, b.high));
  }
  PetscCall(Narrow(study, rtol, rtol, &b));
  PetscCheck(!isinf(b.high), study->comm, NC_ERR_UNTRUSTED,
             "This family never collapses, up to an amplitude of %g: check that its pulse lies within -grid_length", (double)b.low);
  PetscCheck(b.low > 0, study->comm, NC_ERR_UNTRUSTED,
             "This family never disperses, down to an amplitude of %g: give a smaller -profile_amplitude", (double)b.high);
  *threshold = (NcThreshold){.amplitude = 0.5 * (b.low + b.high),
                             .below     = *NcStudyFind(study, study->side > 0 ? b.low : b.high),
                             .above     = *NcStudyFind(study, study->side > 0 ? b.high : b.low)};
  PetscFunctionReturn(PETSC_SUCCESS);
}
