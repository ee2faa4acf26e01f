/*
  The search for a threshold on one grid.

  It keeps a bracket whose ends have been run. All its amplitudes are nodes of one binary tree, in which an open end is closed by doubling
  or halving, so it ends on the leaf that a bisection would. A step runs a node next to where predict.c expects the
  threshold, or one to either side if that is sharp. Where it knows nothing, or keeps failing, the step bisects.

  Further groups run the nodes that may come next, breadth first. Those only fill the table, so the path is the same for any number.
*/
#include "study/studyimpl.h"

#define MAX_FACTOR  0x1p40 /* from the first amplitude, in the search for a bracket */
#define PANEL_WIDTH 0.07   /* a bracket this narrow is announced to the evolution, if enough runs remain to repay that */
#define USEFUL      0.4    /* the largest error of a prediction that beats bisection, as a share of the bracket */
#define SHARP       0.15   /* the same for one that is run on both sides, as a share of its distance from the nearer end */
#define OFFSET      0.3    /* of a node from the prediction, in its errors; twice that on both sides */

enum {
  OPEN_PREDICTIONS = 2, /* steps that follow a prediction while an end is open */
  MAX_MISSES       = 3  /* predictions in a row that may fail to halve the bracket */
};

typedef struct {
  PetscInt  n, needed; /* the second may be only a guess at the next step */
  PetscReal at[2];
} Nodes;

typedef struct {
  NcStudy   study;
  NcBracket root, bracket;
  PetscReal width, rtol; /* of the leaves for now, and in the end */
  PetscBool guessed;     /* then an open end is near, and the family need have no data far beyond it */
} Search;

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

/* The node of a branch of the tree; NaN for a leaf. */
static PetscReal Split(NcStudy study, NcBracket b, PetscReal rtol)
{
  const PetscReal first = FirstAmplitude(study), middle = 0.5 * (b.low + b.high), sign = b.high > 0 ? 1 : -1;
  const PetscReal near = sign > 0 ? b.low : -b.high, far = sign > 0 ? b.high : -b.low;

  if (study->unit == 0 && isinf(far)) return sign * (near == 0 ? first : near < first * MAX_FACTOR ? 2 * near : NAN);
  if (study->unit == 0 && near == 0) return far > first / MAX_FACTOR ? middle : NAN;
  return RelativeWidth(study, b) > rtol && middle > b.low && middle < b.high ? middle : NAN;
}

/* The first node strictly within a range, or NaN. `branch` is then the one that it splits, or the leaf that holds the range. */
static PetscReal NodeWithin(const Search *s, NcBracket range, NcBracket *branch)
{
  for (*branch = s->root;;) {
    const PetscReal node = Split(s->study, *branch, s->width);

    if (node <= range.low) branch->low = node;
    else if (node >= range.high) branch->high = node;
    else return node;
  }
}

static PetscReal NodeNear(const Search *s, PetscReal amplitude, PetscReal tolerance)
{
  return NodeWithin(s, (NcBracket){amplitude - tolerance, amplitude + tolerance}, &(NcBracket){0});
}

/* NaN if the search ends with this bracket. */
static PetscReal Halve(const Search *s, NcBracket b)
{
  const PetscReal middle = isinf(b.high - b.low) ? NAN : NodeNear(s, 0.5 * (b.low + b.high), (b.high - b.low) / 4);

  if (isinf(b.high - b.low) && s->study->unit > 0) return NAN;
  return middle > b.low && middle < b.high ? middle : NodeWithin(s, b, &(NcBracket){0});
}

/* The family need have no data outside a bracket that was given, so an end of that is run before anything beyond it. */
static PetscReal KeepWithinGiven(const Search *s, PetscReal node)
{
  const PetscReal *given = s->study->settings.bracket, kept = isnan(node) ? node : PetscClipInterval(node, given[0], given[1]);

  return NcStudyHasBracket(s->study) && kept > s->bracket.low && kept < s->bracket.high ? kept : node;
}

/* To either side of an estimate, or the ends of its leaf. The one that faces the further end of the bracket comes first. */
static Nodes Choose(const Search *s, NcEstimate aim)
{
  const NcBracket b     = s->bracket;
  const PetscReal below = aim.value - b.low, above = b.high - aim.value;
  const PetscBool sharp  = (PetscBool)(aim.error < SHARP * fmin(below, above));
  const PetscReal offset = (sharp ? 2 : 1) * OFFSET * aim.error;
  NcBracket       pair   = {NodeNear(s, aim.value - offset, offset / 2), NodeNear(s, aim.value + offset, offset / 2)};
  Nodes           nodes  = {0};

  if (isfinite(aim.value) && isnan(pair.low + pair.high)) (void)NodeWithin(s, (NcBracket){aim.value, aim.value}, &pair);
  for (int i = 0; i < 2 && isfinite(aim.value); i++) {
    const PetscReal node = KeepWithinGiven(s, (i == 0) == (below > above) ? pair.low : pair.high);

    if (node > b.low && node < b.high && !(nodes.n && node == nodes.at[0])) nodes.at[nodes.n++] = node;
  }
  if (!nodes.n) nodes.at[nodes.n++] = Halve(s, b);
  nodes.needed = sharp ? nodes.n : 1;
  return nodes;
}

static void Heed(Search *s, const NcRun *run)
{
  NcBracket *b = &s->bracket;

  if (run->amplitude > b->low && run->amplitude < b->high) *(NcStudyIsAbove(s->study, run) ? &b->high : &b->low) = run->amplitude;
}

/* Adds nodes to a round until every group has one: those between its two, or else those to either side of its one. */
static PetscErrorCode LookAhead(const Search *s, PetscInt groups, PetscInt *n, PetscReal round[])
{
  NcBracket *queue;
  PetscInt   queued = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(2 * groups + 2, &queue));
  queue[queued++] = *n == 1 ? (NcBracket){round[0], s->bracket.high} : (NcBracket){fmin(round[0], round[1]), fmax(round[0], round[1])};
  if (*n == 1) queue[queued++] = (NcBracket){s->bracket.low, round[0]};
  for (PetscInt i = 0; i < queued && *n < groups; i++) {
    const PetscReal node = Halve(s, queue[i]);

    if (isnan(node) || (s->guessed && isinf(queue[i].high - queue[i].low))) continue;
    round[(*n)++]   = node;
    queue[queued++] = (NcBracket){node, queue[i].high};
    queue[queued++] = (NcBracket){queue[i].low, node};
  }
  PetscCall(PetscFree(queue));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fills the table with the nodes that are needed. Of the other groups, half may take samples that are due later, and the rest look ahead. */
static PetscErrorCode Run(const Search *s, Nodes nodes)
{
  NcStudy         study  = s->study;
  const PetscReal bits   = 1 - PetscLog2Real(PetscClipInterval(s->rtol, PETSC_MACHINE_EPSILON, 1));
  const PetscReal known  = fmax(-PetscLog2Real(RelativeWidth(study, s->bracket)), 0);
  const PetscInt  groups = study->groups->n, spare = PetscMax(groups - nodes.needed, 0);
  PetscInt        n, samples                       = 0;
  PetscReal      *round;

  PetscFunctionBegin;
  if (NcStudyFind(study, nodes.at[0]) && NcStudyFind(study, nodes.at[nodes.needed - 1])) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscMalloc1(groups + 1, &round));
  NcStudySampleAhead(study, s->bracket, (spare + 1) / 2, &samples, round);
  n = PetscClipInterval(groups - samples, nodes.needed, nodes.n);
  PetscCall(PetscArraycpy(round + samples, nodes.at, n));
  PetscCall(LookAhead(s, groups - samples, &n, round + samples));
  NcCallFinally(NcStudyEvolve(study, samples + n, round, known / bits, (known + 1) / bits), PetscFree(round));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Runs the nodes about an estimate, or bisects if that is NaN. */
static PetscErrorCode Step(Search *s, NcEstimate aim)
{
  NcStudy     study = s->study;
  const Nodes nodes = Choose(s, aim);

  PetscFunctionBegin;
  if (isnan(nodes.at[0])) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Run(s, nodes));
  for (PetscInt i = 0; i < nodes.needed; i++) {
    const NcRun *run = NcStudyFind(study, nodes.at[i]);

    if (study->jump.row) PetscCall(NcStudyCheckKind(study, run));
    PetscCall(NcStudyMark(study, run));
    Heed(s, run);
  }
  NcStudyMarkBracket(study, s->bracket);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Until the bracket is one leaf. */
static PetscErrorCode Narrow(Search *s)
{
  PetscInt misses = 0;

  PetscFunctionBegin;
  while (!isnan(Halve(s, s->bracket))) {
    const PetscReal before = s->bracket.high - s->bracket.low;
    NcEstimate      aim    = {NAN, NAN};

    if (misses < MAX_MISSES && isfinite(before)) PetscCall(NcStudyPredict(s->study, s->bracket, &aim));
    if (!(aim.error < USEFUL * before)) aim.value = NAN;
    PetscCall(Step(s, aim));
    PetscCall(NcStudyCheckMonotone(s->study));
    misses = isnan(aim.value) || s->bracket.high - s->bracket.low < before / 2 ? 0 : misses + 1;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Looks about a guess, and then ever further, until both outcomes have been seen. An end that is not found stays open. */
static PetscErrorCode Straddle(Search *s, PetscReal guess, PetscReal reach)
{
  NcStudy          study = s->study;
  const NcBracket *b     = &s->bracket;

  PetscFunctionBegin;
  for (int step = 0; isinf(b->high - b->low) && reach < (study->unit > 0 ? MAX_FACTOR : 0.25); step++) {
    const PetscReal end = isinf(b->low) ? b->high : b->low, stride = reach * NcStudySize(study, isinf(end) ? guess : end);
    NcEstimate      aim = {isinf(end) ? guess : NAN, stride};

    if (!isinf(end) && step <= OPEN_PREDICTIONS) PetscCall(NcStudyPredict(study, *b, &aim));
    if (!(fabs(aim.value - guess) < NcStudyNoiseSize(study, guess) / 2))
      aim = (NcEstimate){end + (isinf(b->low) ? -stride : stride), stride / 2};
    PetscCall(Step(s, aim));
    reach *= 4;
  }
  if (study->unit == 0 && isinf(guess > 0 ? b->low : b->high)) *(guess > 0 ? &s->bracket.low : &s->bracket.high) = 0;
  study->jump.low  = b->low;
  study->jump.high = b->high;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The tree of a search from a guess is the same on every grid. */
static NcBracket RootAbout(NcStudy study, PetscReal guess)
{
  if (study->unit > 0) return (NcBracket){-PetscSqr(MAX_FACTOR) * study->unit, PetscSqr(MAX_FACTOR) * study->unit};
  return guess > 0 ? (NcBracket){0, INFINITY} : (NcBracket){-INFINITY, 0};
}

/* The search on the present grid, from a guess with about this relative error, or with 0 from the bracket of the settings. */
PetscErrorCode NcStudyNarrow(NcStudy study, PetscReal guess, PetscReal reach, PetscReal rtol, NcThreshold *threshold)
{
  const PetscBool own_grid = (PetscBool)(study->cells == study->base.grid.cells || study->settings.accuracy > 0);
  Search          s        = {study, RootAbout(study, guess), {-INFINITY, INFINITY}, rtol, rtol, (PetscBool)(guess != 0)};

  PetscFunctionBegin;
  if (guess == 0) {
    PetscCall(NcStudyFindBracket(study, (PetscBool)(NcStudyHasBracket(study) && own_grid), &s.root));
    s.bracket = s.root;
    for (int end = 0; end < 2; end++) PetscCall(NcStudyMark(study, NcStudyFind(study, end ? s.root.high : s.root.low)));
  }
  for (const NcMark *mark = study->trail.marks; mark < study->trail.marks + study->trail.n; mark++)
    if (NcStudyIsOnGrid(study, &study->runs[mark->run])) Heed(&s, &study->runs[mark->run]);
  if (guess != 0) PetscCall(Straddle(&s, guess, reach));
  study->sign = s.bracket.high > 0 ? 1 : -1;
  if (guess == 0) PetscCall(NcStudyCheckMonotone(study));
  if (NcStudyVariesAmplitude(study) && rtol < PANEL_WIDTH / 0x1p12) {
    s.width = PANEL_WIDTH;
    PetscCall(Narrow(&s));
    PetscCall(NcEvolutionExpectAmplitudes(study->evolution, s.bracket.low, s.bracket.high));
    s.width = rtol;
  }
  PetscCall(Narrow(&s));
  const NcBracket b = s.bracket;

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
