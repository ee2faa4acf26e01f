/*
  Critical collapse of type I.

  The critical solution is then a lump that stands or pulsates, with one unstable mode. A run stays by it until that mode
  has grown, for a time T = const - ln|A - A*| / rate, and then collapses whole: the mass does not fall to zero, but has a gap.
*/
#include "study/studyimpl.h"

#define NEAREST     1e-9 /* sample: further in, the steps' own errors decide */
#define FURTHEST    1e-2 /* likewise: further out, a run does not stay */
#define MARGIN      1e-3 /* the bracket's width, as a share of the distance to the nearest sample */
#define E_FOLDINGS  5    /* of the mode, by which a sample must be short of the longest life that the domain allows */
#define LINEAR      0.5  /* the largest relative error of a slope that counts as one */
#define REST        1.5  /* e-foldings to either side of where the mass rests */
#define SAMPLE_THIN 4    /* there is no wiggle to resolve */

typedef struct {
  NcStudy    study;
  NcScaling *result;
  PetscReal  nearest; /* relative distance from the threshold that is worth a sample */
} Lifetimes;

/* The settings' range, as far as it suits. */
static NcStudySettings Sampling(NcStudy study)
{
  NcStudySettings s   = study->settings;
  const PetscReal low = PetscMax(s.range[0], NEAREST), high = PetscMin(s.range[1], FURTHEST);

  if (high > 10 * low) {
    s.range[0] = low;
    s.range[1] = high;
  }
  s.samples = PetscMax(s.samples / SAMPLE_THIN, 1);
  while (NcCountSamples(&s) < 2 * NC_MIN_FIT_SAMPLES) s.samples++;
  return s;
}

/* Fits the samples from `first` on. The law holds ever better toward the threshold, so the line is that of the nearer half. */
static PetscErrorCode Fit(NcStudy study, PetscReal critical, PetscInt first, PetscInt total, NcScalingLaw *law)
{
  PetscFunctionBegin;
  law->left_out = first;
  law->n        = total - first;
  PetscCheck(law->n >= NC_MIN_FIT_SAMPLES, study->comm, NC_ERR_UNTRUSTED,
             "Within this domain the mass does not fall to zero at the threshold, %.8g, but only %" PetscInt_FMT " of the %" PetscInt_FMT
             " samples collapse well before the run ends: give %s, a finer grid, or a -scaling_range "
             "further out",
             (double)critical, law->n, total, NcLongerRun(&study->plan, 0));
  for (PetscInt i = 0; i < law->n; i++) {
    const NcRun *run = NcStudyFind(study, law->amplitudes[first + i]);

    law->x[i] = PetscLogReal(PetscAbsReal(run->amplitude - critical));
    law->y[i] = run->values[NC_LIFETIME];
  }
  PetscCall(NcFitLine(law->n, law->x, law->y, &law->fit));
  PetscCall(PetscLinearRegression((law->n + 1) / 2, law->x, law->y, &law->fit.slope.value, &law->fit.intercept));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  If the domain ends first, the threshold is that of a collapse within it, and lifetimes level off toward that of the run
  next to it. Such samples are left out, nearest first.
*/
static PetscErrorCode FitLifetimes(NcStudy study, const NcThreshold *threshold, PetscInt unsampled, PetscInt total, NcScalingLaw *law)
{
  const PetscReal longest = NcStudyFind(study, threshold->holed)->values[NC_LIFETIME];
  PetscInt        first   = total;

  PetscFunctionBegin;
  while (first > unsampled && NcStudyFind(study, law->amplitudes[first - 1])->outcome == NC_BLACK_HOLE) first--;
  do PetscCall(Fit(study, threshold->amplitude, first++, total, law));
  while (!(law->y[0] < longest + E_FOLDINGS * law->fit.slope.value));
  PetscCheck(law->fit.slope.error < -LINEAR * law->fit.slope.value, study->comm, NC_ERR_UNTRUSTED,
             "The mass does not fall to zero at the threshold, %.8g, but on %" PetscInt_FMT
             " cells the lifetimes follow no law: give -accuracy, or more -grid_cells",
             (double)threshold->amplitude, study->cells);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The mass next to the threshold. What is still to come is taken to be no more than its spread over the nearer half of the samples. */
static PetscErrorCode WeighGap(NcStudy study, NcScaling *s)
{
  const PetscReal *amplitudes = s->lifetime.amplitudes + s->lifetime.left_out;
  const NcRun     *nearest    = NcStudyFind(study, amplitudes[0]);
  PetscReal        spread     = 0;

  PetscFunctionBegin;
  for (PetscInt i = 0; i <= s->lifetime.n / 2; i++) {
    const PetscReal mass = NcStudyFind(study, amplitudes[i])->hole.mass;

    PetscCheck(!isnan(mass), study->comm, NC_ERR_UNTRUSTED,
               "On %" PetscInt_FMT " cells the black holes next to the threshold cannot be weighed: give -accuracy, or more -grid_cells",
               study->cells);
    spread = PetscMax(spread, PetscAbsReal(mass - nearest->hole.mass));
  }
  s->gap = (NcEstimate){nearest->hole.mass, spread + NcBlackHoleUnsettled(&nearest->hole)};
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal OuterMassAt(const NcRecord *record, PetscReal time)
{
  while (record[1].time < time) record++;
  return record->cone.outer_mass +
         (record[1].cone.outer_mass - record->cone.outer_mass) * (time - record->time) / (record[1].time - record->time);
}

/*
  The lump's own mass, of which its collapse radiates a part. The outer mass of the nearest sample falls until the lump has
  settled, rests, and falls again. This is its value amid the stretch in which it falls least, with that fall as the error.
*/
static PetscErrorCode WeighLump(NcStudy study, NcScaling *s)
{
  const PetscReal reach = -REST * s->lifetime.fit.slope.value, life = s->lifetime.y[0];
  const NcRecord *records;
  PetscInt        n;

  PetscFunctionBegin;
  s->lump = (NcEstimate){NAN, NAN};
  if (!study->model.radiation) PetscFunctionReturn(PETSC_SUCCESS); /* what the lump sheds is slow, and stays within the outer ray */
  PetscCall(NcStudyReplay(study, s->lifetime.amplitudes[s->lifetime.left_out]));
  PetscCall(NcEvolutionGetHistory(study->evolution, &n, &records));
  for (const NcRecord *record = records; record < records + n && record->time + reach < life; record++) {
    if (record->time < life + E_FOLDINGS * 2 * s->lifetime.fit.slope.value) continue;
    const PetscReal fall = OuterMassAt(records, record->time - reach) - OuterMassAt(record, record->time + reach);

    if (!(PetscAbsReal(fall) >= s->lump.error)) s->lump = (NcEstimate){record->cone.outer_mass, PetscAbsReal(fall)};
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* All that the present grid shows. The guess may be 0. */
static PetscErrorCode Measure(const Lifetimes *l, PetscReal guess, PetscReal reach)
{
  NcStudy         study     = l->study;
  NcScaling      *s         = l->result;
  NcStudySettings sampling  = Sampling(study);
  PetscInt        unsampled = 0;

  PetscFunctionBegin;
  PetscCall(PetscMemzero(s, sizeof(*s)));
  s->type_one = PETSC_TRUE;
  NcStudyBeginOpenStage(study, "Threshold");
  PetscCall(NcStudyNarrow(study, guess, reach, MARGIN * l->nearest, &s->threshold));
  PetscCall(NcStudyConclude(study, &s->threshold));
  if (s->threshold.below.outcome == NC_UNDECIDED)
    sampling.range[1] = PetscMax(sampling.range[1], FURTHEST); /* the nearest will not count */
  while (unsampled < NcCountSamples(&sampling) && NcSampleDistance(&sampling, unsampled) < l->nearest) unsampled++;
  NcStudyBeginOpenStage(study, "Lifetimes");
  study->weighs = PETSC_TRUE;
  PetscCall(NcStudySample(study, &sampling, s->threshold.amplitude, 1, unsampled, s->lifetime.amplitudes));
  study->weighs = PETSC_FALSE;
  PetscCall(FitLifetimes(study, &s->threshold, unsampled, NcCountSamples(&sampling), &s->lifetime));
  PetscCall(WeighGap(study, s));
  PetscCall(WeighLump(study, s));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Without an accuracy the levels are half the family's grid, and all of it. That has been searched already, and so gives the guess. */
static PetscErrorCode MeasureLevel(PetscInt index, NcLevel *level, void *ctx)
{
  const Lifetimes *l     = ctx;
  NcStudy          study = l->study;
  NcScaling       *s     = l->result;

  PetscFunctionBegin;
  if (study->settings.accuracy == 0) {
    PetscCall(NcStudyPrepare(study, index ? study->base.grid.cells : NcStudyHalfCells(study)));
    PetscCall(Measure(l, index ? 0 : s->threshold.amplitude, 1e-5));
  } else {
    if (index) PetscCall(NcStudyPrepareLevel(study, index));
    if (index) PetscCall(Measure(l, study->ladder.threshold, NcStudyReach(study, 10 * MARGIN * l->nearest)));
    NcStudyAddThreshold(study, &s->threshold);
    if (!index) PetscFunctionReturn(PETSC_SUCCESS);
  }
  NcLevelAddFit(level, "mass_gap", &s->gap.value, &s->gap.error, NC_LIMIT_LIFETIME);
  NcLevelAddFit(level, "critical_mass", &s->lump.value, &s->lump.error, NC_LIMIT_LIFETIME);
  NcLevelAddFit(level, "lifetime_slope, growth_rate", &s->lifetime.fit.slope.value, &s->lifetime.fit.slope.error, NC_LIMIT_LIFETIME);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  If the domain ends first, its threshold lies some delta above the true one, and a run at the distance d from it lives for
  const + slope ln(d + delta). Two far runs and the longest-lived one give delta, once the bracket is far narrower.
*/
static PetscErrorCode LimitToDomain(Lifetimes *l, PetscReal width)
{
  NcStudy            study = l->study;
  const NcThreshold *t     = &l->result->threshold;
  const PetscReal    near = 1.1e-5, far = 1.1e-3; /* no sample, which must be weighed */
  const PetscReal    amplitudes[] = {NcStudyShift(study, t->amplitude, near * study->side),
                                     NcStudyShift(study, t->amplitude, far * study->side)};

  PetscFunctionBegin;
  if (t->below.outcome != NC_UNDECIDED || t->above.outcome != NC_BLACK_HOLE) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcStudyEvolve(study, 2, amplitudes, 0, 0));
  const PetscReal life  = NcStudyFind(study, amplitudes[0])->values[NC_LIFETIME];
  const PetscReal slope = (NcStudyFind(study, amplitudes[1])->values[NC_LIFETIME] - life) / log(far / near);
  const PetscReal delta = near * exp((t->above.values[NC_LIFETIME] - life) / slope);

  if (delta > 4 * width && delta < near) l->nearest = PetscMax(l->nearest, exp(E_FOLDINGS - 1) * delta);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcStudyMeasureLifetimes(NcStudy study, NcScaling *s)
{
  Lifetimes l     = {study, s, Sampling(study).range[0]};
  PetscReal width = 1e-7;

  PetscFunctionBegin;
  for (; study->unmarked; study->unmarked--) study->runs[study->unmarked - 1].question = -1; /* they have no lifetime */
  if (study->settings.accuracy == 0) {
    PetscCall(NcStudyPrepare(study, study->base.grid.cells));
    NcStudyBeginOpenStage(study, "Threshold");
  }
  do {
    width = PetscMax(width / 100, MARGIN * l.nearest);
    if (study->settings.accuracy > 0) PetscCall(NcStudyFitRaysToThreshold(study, width, &s->threshold));
    else PetscCall(NcStudyNarrow(study, 0, 0, width, &s->threshold));
    PetscCall(LimitToDomain(&l, width));
  } while (width > MARGIN * l.nearest);
  PetscCall(NcStudyClimb(study, MeasureLevel, &l, &s->accuracy));
  PetscFunctionReturn(PETSC_SUCCESS);
}
