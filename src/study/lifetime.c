/*
  Critical collapse of type I.

  The critical solution is then a lump that stands or pulsates, with one unstable mode. A run stays by it until that mode
  has grown, for a time T = const - ln|A - A*| / rate, and then collapses whole: the mass does not fall to zero, but has a gap.
*/
#include "study/studyimpl.h"

#define GAP_RATIO   0.7  /* over two decades, in which type II loses more than half the mass */
#define NEAREST     1e-9 /* sample: further in, the steps' own errors decide */
#define FURTHEST    1e-2 /* likewise: further out, a run does not stay */
#define MARGIN      1e-3 /* the bracket's width, as a share of the distance to the nearest sample */
#define E_FOLDINGS  5    /* of the mode, by which a sample must be short of the longest life that the domain allows */
#define LINEAR      0.5  /* the largest relative error of a slope that counts as one */
#define REST        1.5  /* e-foldings to either side of where the mass rests */
#define SAMPLE_THIN 4    /* there is no wiggle to resolve */

/* From the black holes at two distances from a threshold that is known to NC_GAP_RTOL. */
PetscErrorCode NcStudyHasGap(NcStudy study, const NcThreshold *threshold, PetscBool *gap)
{
  const PetscReal critical = threshold->amplitude, far = 1e4 * NC_GAP_RTOL * study->side;
  const PetscReal amplitudes[] = {critical * (1 + far / 100), critical * (1 + far)};

  PetscFunctionBegin;
  PetscCall(NcStudyEvolve(study, 2, amplitudes, 0, 0));
  *gap = (PetscBool)(NcStudyFind(study, amplitudes[0])->values[NC_MASS] > GAP_RATIO * NcStudyFind(study, amplitudes[1])->values[NC_MASS]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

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
             "The mass does not fall to zero at the threshold, %.8g, but only %" PetscInt_FMT " of the %" PetscInt_FMT
             " samples collapse well before the run ends: give %s, a finer grid, or a -scaling_range "
             "further out",
             (double)critical, law->n, total, NcLongerRun(&study->base, 0));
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
static PetscErrorCode FitLifetimes(NcStudy study, const NcThreshold *threshold, PetscInt total, NcScalingLaw *law)
{
  const PetscReal longest = NcStudyFind(study, threshold->holed)->values[NC_LIFETIME];
  PetscInt        first   = total;

  PetscFunctionBegin;
  while (first > 0 && NcStudyFind(study, law->amplitudes[first - 1])->outcome == NC_BLACK_HOLE) first--;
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
  NcModel         model;

  PetscFunctionBegin;
  s->lump = (NcEstimate){NAN, NAN};
  PetscCall(NcEvolutionGetModel(study->family, &model));
  if (!model.radiation) PetscFunctionReturn(PETSC_SUCCESS); /* what the lump sheds is slow, and stays within the outer ray */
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
static PetscErrorCode Measure(NcStudy study, PetscReal guess, PetscReal reach, NcScaling *s)
{
  NcStudySettings sampling = Sampling(study);

  PetscFunctionBegin;
  PetscCall(PetscMemzero(s, sizeof(*s)));
  s->type_one = PETSC_TRUE;
  NcStudyBeginOpenStage(study, "Threshold");
  PetscCall(NcStudyNarrow(study, guess, reach, MARGIN * sampling.range[0], &s->threshold));
  PetscCall(NcStudyConclude(study, &s->threshold));
  if (s->threshold.below.outcome == NC_UNDECIDED)
    sampling.range[1] = PetscMax(sampling.range[1], FURTHEST); /* the nearest will not count */
  NcStudyBeginOpenStage(study, "Lifetimes");
  study->weighs = PETSC_TRUE;
  PetscCall(NcStudySample(study, &sampling, s->threshold.amplitude, 1, s->lifetime.amplitudes));
  study->weighs = PETSC_FALSE;
  PetscCall(FitLifetimes(study, &s->threshold, NcCountSamples(&sampling), &s->lifetime));
  PetscCall(WeighGap(study, s));
  PetscCall(WeighLump(study, s));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal WorstError(const NcScaling *s)
{
  return fmax(fmax(s->gap.error / s->gap.value, s->lump.error / s->lump.value), -s->lifetime.fit.slope.error / s->lifetime.fit.slope.value);
}

static void WidenAll(NcScaling *s, const NcScaling *rough)
{
  NcWiden(&s->gap, rough->gap);
  NcWiden(&s->lump, rough->lump);
  NcWiden(&s->lifetime.fit.slope, rough->lifetime.fit.slope);
}

static PetscErrorCode MeasureOnTwoGrids(NcStudy study, NcScaling *s)
{
  const NcGrid *grid = &study->base.grid;
  NcScaling     rough;

  PetscFunctionBegin;
  PetscCall(NcStudyPrepare(study, grid->cells, study->settings.shortcuts));
  PetscCall(Measure(study, 0, 0, s));
  PetscCall(NcStudyPrepare(study, grid->coarsening * (grid->cells / grid->coarsening / 2), study->settings.shortcuts));
  PetscCall(Measure(study, s->threshold.amplitude, 1e-5, &rough));
  WidenAll(s, &rough);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MeasureOnLadder(NcStudy study, NcScaling *s)
{
  NcAccuracy          accuracy                   = {.error = INFINITY};
  PetscReal           amplitudes[NC_RESOLUTIONS] = {0};
  NcScaling           rough                      = {0};
  NcEvolutionSettings settings;

  PetscFunctionBegin;
  PetscCall(NcStudyFitRaysToThreshold(study, MARGIN * Sampling(study).range[0], &settings, &s->threshold));
  amplitudes[NC_RESOLUTIONS - 1] = s->threshold.amplitude;
  for (PetscInt level = 1;; level++) {
    PetscReal contraction = 0;

    rough = *s;
    PetscCall(NcStudyPrepareLevel(study, settings, level));
    PetscCall(Measure(study, amplitudes[NC_RESOLUTIONS - 1],
                      level > 1 ? 0.05 * PetscAbsReal(amplitudes[2] / amplitudes[1] - 1) + NEAREST / 100 : 1e-6, s));
    PetscCall(PetscArraymove(amplitudes, amplitudes + 1, NC_RESOLUTIONS - 1));
    amplitudes[NC_RESOLUTIONS - 1] = s->threshold.amplitude;
    if (level == 1) continue;
    const PetscReal of_fits = WorstError(s);
    NcScaling       widened = *s;

    WidenAll(&widened, &rough);
    widened.threshold.error = NcThresholdEstimate(amplitudes, &s->threshold, &contraction).error;
    const PetscReal error   = PetscMax(WorstError(&widened), widened.threshold.error / s->threshold.amplitude);
    const PetscBool fit     = (PetscBool)(of_fits > study->settings.accuracy && error < 2 * of_fits);

    if (!NcStudyJudgeLevel(study, error, contraction, &accuracy) && !fit) continue;
    if (fit) accuracy.limit = NC_LIMIT_LIFETIME;
    *s          = widened;
    s->accuracy = accuracy;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
}

/* The lump needs the rays that a zoom would drop. */
PetscErrorCode NcStudyMeasureLifetimes(NcStudy study, NcScaling *scaling)
{
  PetscFunctionBegin;
  study->base.zoom = PETSC_FALSE;
  /* Runs from an early archive have no lifetime, and are made again. */
  study->nruns -= study->unmarked;
  PetscCall(PetscArraymove(study->runs, study->runs + study->unmarked, study->nruns));
  study->unmarked = 0;
  PetscCall((study->settings.accuracy > 0 ? MeasureOnLadder : MeasureOnTwoGrids)(study, scaling));
  PetscFunctionReturn(PETSC_SUCCESS);
}
