/*
  Choptuik scaling: M ~ (A - A*)^gamma above the threshold, and max|R| ~ (A* - A)^(-2 gamma) below it.

  On a fixed grid the masses are fitted with a line, as in the paper. With zoom both laws are fitted with their wiggle, and the echoes
  are timed. What changes from one grid to the next goes into the errors.
*/
#include "study/studyimpl.h"

#define THRESHOLD_MARGIN 1e-3 /* the bracket's width, as a share of the distance to the nearest sample */
#define HALF_GRID_COST   0.25
#define NEUTRAL          1e-9 /* Q / (e M^2) that rounding may give real data */

typedef struct {
  NcStudy    study;
  NcScaling *result;
} PowerLaws;

/* The value that scales as |A - A*|^gamma, or NaN if the run has none to trust. */
static PetscReal Scale(NcStudy study, const NcRun *run, PetscReal side)
{
  if (side < 0) return run->outcome == NC_UNRESOLVED ? NAN : 1 / PetscSqrtReal(run->values[NC_MAX_CURVATURE]);
  return run->values[NC_HORIZON_CELLS] >= (PetscReal)study->settings.min_horizon_cells ? run->values[NC_MASS] : NAN;
}

/* Samples the law above the threshold (side 1) or below it (side -1). */
static PetscErrorCode Sample(NcStudy study, PetscReal critical, PetscReal side, NcScalingLaw *law)
{
  const PetscInt n          = NcCountSamples(&study->settings);
  PetscReal     *amplitudes = law->amplitudes;

  PetscFunctionBegin;
  PetscCall(NcStudySample(study, &study->settings, critical, side, 0, amplitudes));

  /* Once the grid has lost a collapse, a smaller one that looks resolved is an accident. */
  law->left_out = n;
  while (law->left_out > 0 && !isnan(Scale(study, NcStudyFind(study, amplitudes[law->left_out - 1]), side))) law->left_out--;
  law->n = n - law->left_out;
  for (PetscInt i = 0; i < law->n; i++) {
    const NcRun *run = NcStudyFind(study, amplitudes[law->left_out + i]);

    law->x[i] = PetscLogReal(PetscAbsReal(run->amplitude - critical));
    law->y[i] = PetscLogReal(Scale(study, run, side));
  }
  PetscCheck(law->n >= NC_MIN_FIT_SAMPLES, study->comm, NC_ERR_UNTRUSTED,
             "Only %" PetscInt_FMT " of the %" PetscInt_FMT " samples are resolved on %" PetscInt_FMT
             " cells: give more -grid_cells, or a -scaling_range further out",
             law->n, n, study->cells);
  PetscCall((study->plan.zoom ? NcFitWiggle : NcFitLine)(law->n, law->x, law->y, &law->fit));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The threshold, for what builds on it: there must be a critical solution within the domain. The guess may be 0. */
static PetscErrorCode FindCriticalAmplitude(NcStudy study, PetscReal guess, PetscReal rtol, NcThreshold *threshold)
{
  PetscFunctionBegin;
  PetscCall(NcStudyNarrow(study, guess, 1e-6, rtol, threshold));
  PetscCall(NcStudyConclude(study, threshold));
  PetscCheck(threshold->below.quiet || !study->model.quietradius, study->comm, NC_ERR_UNTRUSTED,
             "Just below the amplitude %.10g the field is still strong on the last cone, so the domain ends before the critical solution "
             "does: give %s",
             (double)threshold->amplitude,
             study->model.lingers || study->plan.end_time > 0 ? NcLongerRun(&study->plan, threshold->below.values[NC_CENTRAL_TIME])
                                                              : "a greater -grid_length or a smaller -grid_buffer");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A sweep of high order magnifies round-off, which then decides which of the last few amplitudes comes closest to the critical solution. */
static PetscReal MostEchoing(NcStudy study, const NcThreshold *threshold)
{
  const NcRun *best = &threshold->below;

  for (PetscInt i = 0; i < study->trail.n && study->noise > NC_THRESHOLD_ROUND_OFF; i++) {
    const NcRun    *run   = &study->runs[study->trail.marks[i].run];
    const PetscBool below = (PetscBool)(NcStudyIsOnGrid(study, run) && run->quiet && run->outcome == best->outcome);

    if (below && run->values[NC_MAX_CURVATURE] > best->values[NC_MAX_CURVATURE]) best = run;
  }
  return best->amplitude;
}

/* Over the period about the best echo: the slope across a line through the complex plane, as a share of that along it. */
static PetscReal ImaginaryShare(const NcScaling *s, PetscReal phase)
{
  const PetscReal middle = s->echoes.time - s->records[s->echoes.cone].time;
  PetscReal       along = 0, across = 0;

  for (const NcRecord *record = s->records; record < s->records + s->nrecords; record++) {
    const PetscReal left = s->echoes.time - record->time, size = left * record->cone.slope;

    if (!(fabs(log(left / middle)) < s->echoes.period.value / 2)) continue;
    along  = fmax(along, fabs(size * cos(record->cone.slope_phase - phase)));
    across = fmax(across, fabs(size * sin(record->cone.slope_phase - phase)));
  }
  return along > 0 ? across / along : 0;
}

/* A complex field echoes along the line of its steepest slope. What is left across it fades too slowly for a fit to show its effect. */
static PetscErrorCode TimeComplexEchoes(NcStudy study, NcScaling *s)
{
  NcEstimate *const biased[] = {&s->mass.fit.slope,       &s->curvature.fit.slope, &s->mass.fit.period,
                                &s->curvature.fit.period, &s->echoes.period,       &s->charge_exponent};
  const NcCone     *steepest = &s->records->cone;
  NcRecord         *along;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(s->nrecords, &along));
  PetscCall(PetscArraycpy(along, s->records, s->nrecords));
  for (PetscInt k = 0; k < s->nrecords; k++)
    if (s->records[k].cone.slope > steepest->slope) steepest = &s->records[k].cone;
  for (NcRecord *record = along; record < along + s->nrecords; record++) {
    record->cone.field *= cos(record->cone.field_phase - steepest->slope_phase);
    record->cone.slope *= cos(record->cone.slope_phase - steepest->slope_phase);
  }
  PetscCall(NcModelMeasureEchoes(&study->model, s->nrecords, along, &s->echoes));
  PetscCall(PetscFree(along));
  const PetscReal bias = NC_IMAGINARY_BIAS * PetscSqr(ImaginaryShare(s, steepest->slope_phase));

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(biased); i++) biased[i]->error = hypot(biased[i]->error, bias * biased[i]->value);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TimeEchoes(NcStudy study, NcScaling *s)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionSetMaxima(study->evolution, PETSC_TRUE));
  PetscCall(NcStudyReplay(study, MostEchoing(study, &s->threshold)));
  PetscCall(NcEvolutionSetMaxima(study->evolution, (PetscBool)!study->plan.shortcuts));
  PetscCall(NcEvolutionGetHistory(study->evolution, &s->nrecords, &s->records));
  PetscCall(study->model.charge_column ? TimeComplexEchoes(study, s)
                                       : NcModelMeasureEchoes(&study->model, s->nrecords, s->records, &s->echoes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Equations with a scale tell the two signs of an echo apart, by a share that falls with its size. */
static PetscErrorCode FitInPairs(NcStudy study, NcScaling *s)
{
  NcScalingLaw *const laws[] = {&s->curvature, &s->mass};

  PetscFunctionBegin;
  if (!study->model.echo_sweep || s->curvature.fit.period.value == 0) PetscFunctionReturn(PETSC_SUCCESS);
  for (int i = 0; i < 2; i++) PetscCall(NcFitWigglePairs(laws[i]->n, laws[i]->x, laws[i]->y, s->curvature.fit.period.value, &laws[i]->fit));
  /* What the scale leaves in a slope changes too slowly for one law to show, but differs between the two. That difference is
     known no better than they are. */
  const NcEstimate mass = s->mass.fit.slope, curvature = s->curvature.fit.slope;
  const PetscReal  apart = hypot(mass.value - curvature.value, fmax(mass.error, curvature.error));

  for (int i = 0; i < 2; i++) laws[i]->fit.slope.error = apart;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  Q / M^2 has two parts. The level that the field swings about gives one that does not fade, and changes sign with each wiggle.
  It drops out of the sum of two values a period apart, which leaves the decaying imaginary mode.
*/
static PetscErrorCode FitCharge(NcStudy study, NcScaling *s)
{
  const NcScalingLaw *mass   = &s->mass;
  const PetscInt      charge = NcQuantityFind(&study->quantities, "horizon_charge");
  PetscReal           ratios[NC_MAX_SAMPLES];
  NcEstimate          fading;

  PetscFunctionBegin;
  if (study->model.charge == 0 || s->curvature.fit.period.value == 0) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt i = 0; i < mass->n; i++) {
    const NcRun *run = NcStudyFind(study, mass->amplitudes[mass->left_out + i]);

    ratios[i] = run->values[charge] / (study->model.charge * PetscSqr(run->values[NC_MASS]));
  }
  PetscCall(NcFitPairedSums(mass->n, mass->x, ratios, s->curvature.fit.period.value, NEUTRAL, &fading));
  if (!isnan(fading.value))
    s->charge_exponent = (NcEstimate){2 * mass->fit.slope.value + fading.value, 2 * mass->fit.slope.error + fading.error};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* All that the present grid shows, as this share of the study. */
static PetscErrorCode Measure(NcStudy study, PetscReal guess, PetscReal share, NcScaling *s)
{
  const PetscBool zoom = study->plan.zoom;
  const PetscReal rtol = zoom ? 0 : PetscMin(study->settings.rtol, THRESHOLD_MARGIN * study->settings.range[0]);
  const PetscReal bits = -PetscLog2Real(PetscMax(rtol, PETSC_MACHINE_EPSILON)), samples = (PetscReal)NcCountSamples(&study->settings);
  const PetscReal run = share / (bits + (zoom ? 2 : 1) * samples);

  PetscFunctionBegin;
  PetscCall(PetscMemzero(s, sizeof(*s)));
  NcStudyBeginStage(study, "Threshold", run * bits);
  study->samples_next = zoom;
  PetscCall(FindCriticalAmplitude(study, guess, rtol, &s->threshold));
  study->samples_next = PETSC_FALSE;
  NcStudyBeginStage(study, "Masses", run * samples);
  PetscCall(Sample(study, s->threshold.amplitude, 1, &s->mass));
  if (!zoom) PetscFunctionReturn(PETSC_SUCCESS);
  NcStudyBeginStage(study, "Curvatures", run * samples);
  PetscCall(Sample(study, s->threshold.amplitude, -1, &s->curvature));
  PetscCall(FitInPairs(study, s));
  PetscCall(FitCharge(study, s));
  PetscCall(TimeEchoes(study, s));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With an accuracy, the first level gives only a threshold. Without, the levels are half the family's grid and all of it. */
static PetscErrorCode MeasureLevel(PetscInt index, NcLevel *level, void *ctx)
{
  NcStudy    study = ((PowerLaws *)ctx)->study;
  NcScaling *s     = ((PowerLaws *)ctx)->result;
  NcFit     *mass = &s->mass.fit, *curvature = &s->curvature.fit;

  PetscFunctionBegin;
  if (study->settings.accuracy == 0) {
    PetscCall(NcStudyPrepare(study, index ? study->base.grid.cells : NcStudyHalfCells(study)));
    PetscCall(Measure(study, 0, (index ? 1 : HALF_GRID_COST) / (1 + HALF_GRID_COST), s));
  } else {
    PetscCall(NcStudyPrepareLevel(study, index + NcStudyFirstZoomLevel(study)));
    if (!index) NcStudyBeginStage(study, "Threshold", 0.01);
    if (!index) PetscCall(NcStudyNarrow(study, 0, 0, 1e-8, &s->threshold));
    else PetscCall(Measure(study, study->ladder.threshold, 0.4 * (1 - study->stage_begin - study->stage_share), s));
    NcStudyAddThreshold(study, &s->threshold);
    if (!index) PetscFunctionReturn(PETSC_SUCCESS);
    s->threshold.error += study->noise * NcStudySize(study, s->threshold.amplitude);
    mass->slope.error *= NC_SLOPE_MARGIN;
    curvature->slope.error *= NC_SLOPE_MARGIN;
  }
  NcLevelAddFit(level, "gamma", &mass->slope.value, &mass->slope.error, NC_LIMIT_FIT);
  NcLevelAddFit(level, "gamma_curvature", &curvature->slope.value, &curvature->slope.error, NC_LIMIT_FIT);
  if (study->model.charge != 0) NcLevelAddFit(level, "charge_exponent", &s->charge_exponent.value, &s->charge_exponent.error, NC_LIMIT_FIT);
  NcLevelAddFit(level, "wiggle_period", &curvature->period.value, &curvature->period.error, NC_LIMIT_FIT);
  NcLevelAddFit(level, "echo_period", &s->echoes.period.value, &s->echoes.period.error, NC_LIMIT_FIT);
  NcLevelAddFit(level, "accumulation_time", &s->echoes.time, &s->echoes.time_error, NC_LIMIT_FIT);
  NcLevelAddFit(level, "accumulation_ray", &s->echoes.ray, &s->echoes.ray_error, NC_LIMIT_FIT);
  NcLevelAdd(level, (NcLevelResult){&mass->period.value, &mass->period.error, .fitted = PETSC_TRUE, .incidental = PETSC_TRUE});
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* On the grid that the study is on, if it does not zoom. */
PetscErrorCode NcStudyMeasurePowerLaws(NcStudy study, NcScaling *s)
{
  return study->plan.zoom ? NcStudyClimb(study, MeasureLevel, &(PowerLaws){study, s}, &s->accuracy) : Measure(study, 0, 1, s);
}

static PetscErrorCode CopyCriticalCone(NcStudy study, NcCriticalCone *cone)
{
  NcScaling         s;
  const NcSnapshot *snapshot;
  PetscInt          count;
  NcRays            rays;

  PetscFunctionBegin;
  PetscCall(NcStudyBegin(study, "critical cone", PETSC_TRUE));
  study->plan.shortcuts = PETSC_FALSE;
  PetscCall(NcStudyPrepare(study, study->base.grid.cells));
  PetscCall(NcEvolutionGetRays(study->evolution, &rays));
  PetscCall(FindCriticalAmplitude(study, 0, 0, &s.threshold));
  PetscCall(TimeEchoes(study, &s));
  PetscCheck(s.echoes.period.value > 0, study->comm, NC_ERR_UNTRUSTED,
             "The run nearest to the threshold shows too few echoes: give more -grid_cells, or a smaller -grid_length");
  const NcRecord record = s.records[s.echoes.cone];

  PetscCall(NcEvolutionSetSnapshots(study->evolution, 1, &record.tau));
  PetscCall(NcStudyReplay(study, MostEchoing(study, &s.threshold)));
  PetscCall(NcEvolutionGetSnapshots(study->evolution, &count, &snapshot));
  const PetscReal ray   = (NcRaysLabel(rays, s.echoes.ray) - snapshot->label) / snapshot->label_spacing;
  const PetscInt  inner = PetscClipInterval((PetscInt)ray, 0, snapshot->n - 2);
  const NcPoint  *u     = snapshot->u + inner;

  *cone = (NcCriticalCone){
    snapshot->n,   NULL, s.echoes.time - record.time, s.echoes.period.value, u[0].r + (ray - (PetscReal)inner) * (u[1].r - u[0].r),
    s.echoes.level};
  PetscCall(PetscMalloc1(cone->n, &cone->u));
  PetscCall(PetscArraycpy(cone->u, snapshot->u, cone->n));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcFindCriticalCone - Tunes a family to its threshold, with zoom, and picks a cone of the echoes. Collective.

  family - the pattern for the evolutions; its model must have two fields
@*/
PetscErrorCode NcFindCriticalCone(NcEvolution family, NcCriticalCone *cone)
{
  NcEvolutionSettings settings;
  NcEvolution         zoomed;
  NcStudy             study;
  NcModel             model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(family, &model));
  PetscCheck(model.nfields == 2, NcEvolutionComm(family), PETSC_ERR_SUP,
             "A critical cone holds NcPoints, so the model must have two fields");
  PetscCall(NcEvolutionGetSettings(family, &settings));
  settings.zoom = PETSC_TRUE;
  PetscCall(NcEvolutionDuplicate(family, NcEvolutionComm(family), &zoomed));
  PetscCall(NcEvolutionSetSettings(zoomed, &settings));
  PetscCall(NcStudyCreate(zoomed, &study));
  PetscCall(NcEvolutionDestroy(&zoomed));
  NcCallFinally(CopyCriticalCone(study, cone), NcStudyDestroy(&study));
  PetscFunctionReturn(PETSC_SUCCESS);
}
