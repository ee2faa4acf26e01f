/*
  Choptuik scaling: M ~ (A - A*)^gamma above the threshold, and max|R| ~ (A* - A)^(-2 gamma) below it.

  On a fixed grid the masses are fitted with a line, as in the paper. With zoom both laws are fitted with their wiggle, the echoes are
  timed, and all is done again on half the cells. What changes between the two grids goes into the errors.

  Matter that can form a lump may be of type I instead, which its first search shows. lifetime.c then takes over.
*/
#include "study/studyimpl.h"

#define THRESHOLD_MARGIN 1e-3 /* the bracket's width, as a share of the distance to the nearest sample */
#define HALF_GRID_COST   0.25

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
  PetscCall(NcStudySample(study, &study->settings, critical, side, amplitudes));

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
  PetscCall((study->base.zoom ? NcFitWiggle : NcFitLine)(law->n, law->x, law->y, &law->fit));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The threshold, for what builds on it: there must be a critical solution within the domain. The guess may be 0. */
static PetscErrorCode FindCriticalAmplitude(NcStudy study, PetscReal guess, PetscReal rtol, NcThreshold *threshold)
{
  NcModel model;

  PetscFunctionBegin;
  PetscCall(NcStudyNarrow(study, guess, 1e-6, rtol, threshold));
  PetscCall(NcStudyConclude(study, threshold));
  PetscCall(NcEvolutionGetModel(study->family, &model));
  PetscCheck(threshold->below.quiet || !model.quietradius, study->comm, NC_ERR_UNTRUSTED,
             "Just below the amplitude %.10g the field is still strong on the last cone, so the domain ends before the critical solution "
             "does: give %s",
             (double)threshold->amplitude,
             model.lingers || study->base.end_time > 0 ? NcLongerRun(&study->base, threshold->below.values[NC_CENTRAL_TIME])
                                                       : "a greater -grid_length or a smaller -grid_buffer");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A sweep of high order magnifies round-off, which then decides which of the last few amplitudes comes closest to the critical solution. */
static PetscReal MostEchoing(NcStudy study, const NcThreshold *threshold)
{
  const NcRun *best = &threshold->below;

  for (const NcRun *run = study->runs; run < study->runs + study->nruns && study->noise > NC_THRESHOLD_ROUND_OFF; run++) {
    const PetscBool below = (PetscBool)(NcStudyIsOnGrid(study, run) && run->quiet && run->outcome == best->outcome);

    if (below && run->values[NC_MAX_CURVATURE] > best->values[NC_MAX_CURVATURE]) best = run;
  }
  return best->amplitude;
}

static PetscErrorCode TimeEchoes(NcStudy study, NcScaling *s)
{
  NcModel model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(study->evolution, &model));
  PetscCall(NcStudyReplay(study, MostEchoing(study, &s->threshold)));
  PetscCall(NcEvolutionGetHistory(study->evolution, &s->nrecords, &s->records));
  PetscCall(NcModelMeasureEchoes(&model, s->nrecords, s->records, &s->echoes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Equations with a scale tell the two signs of an echo apart, by a share that falls with its size. */
static PetscErrorCode FitInPairs(NcStudy study, NcScaling *s)
{
  NcScalingLaw *const laws[] = {&s->curvature, &s->mass};
  NcModel             model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(study->family, &model));
  if (!model.echo_sweep || s->curvature.fit.period.value == 0) PetscFunctionReturn(PETSC_SUCCESS);
  for (int i = 0; i < 2; i++) PetscCall(NcFitWigglePairs(laws[i]->n, laws[i]->x, laws[i]->y, s->curvature.fit.period.value, &laws[i]->fit));
  /* What the scale leaves in a slope changes too slowly for one law to show, but differs between the two. */
  const PetscReal apart = PetscAbsReal(s->mass.fit.slope.value - s->curvature.fit.slope.value);

  for (int i = 0; i < 2; i++) laws[i]->fit.slope.error = PetscMax(laws[i]->fit.slope.error, apart);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* On the present grid. The search that follows finds these runs in the table. */
static PetscErrorCode Classify(NcStudy study, NcScaling *s)
{
  NcModel model;

  PetscFunctionBegin;
  s->type_one = PETSC_FALSE;
  PetscCall(NcEvolutionGetModel(study->family, &model));
  if (!model.lingers) PetscFunctionReturn(PETSC_SUCCESS);
  NcStudyBeginStage(study, "Type of the collapse", 0);
  PetscCall(NcStudyNarrow(study, 0, 0, NC_GAP_RTOL, &s->threshold));
  PetscCall(NcStudyHasGap(study, &s->threshold, &s->type_one));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* All that the present grid shows, as this share of the study. */
static PetscErrorCode Measure(NcStudy study, PetscReal guess, PetscReal share, NcScaling *s)
{
  const PetscBool zoom = study->base.zoom;
  const PetscReal rtol = zoom ? 0 : PetscMin(study->settings.rtol, THRESHOLD_MARGIN * study->settings.range[0]);
  const PetscReal bits = -PetscLog2Real(PetscMax(rtol, PETSC_MACHINE_EPSILON)), samples = (PetscReal)NcCountSamples(&study->settings);
  const PetscReal run = share / (bits + (zoom ? 2 : 1) * samples);

  PetscFunctionBegin;
  PetscCall(PetscMemzero(s, sizeof(*s)));
  NcStudyBeginStage(study, "Threshold", run * bits);
  PetscCall(FindCriticalAmplitude(study, guess, rtol, &s->threshold));
  NcStudyBeginStage(study, "Masses", run * samples);
  PetscCall(Sample(study, s->threshold.amplitude, 1, &s->mass));
  if (!zoom) PetscFunctionReturn(PETSC_SUCCESS);
  NcStudyBeginStage(study, "Curvatures", run * samples);
  PetscCall(Sample(study, s->threshold.amplitude, -1, &s->curvature));
  PetscCall(FitInPairs(study, s));
  PetscCall(TimeEchoes(study, s));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void WidenAll(NcScaling *s, const NcScaling *rough)
{
  NcWiden(&s->mass.fit.slope, rough->mass.fit.slope);
  NcWiden(&s->mass.fit.period, rough->mass.fit.period);
  NcWiden(&s->curvature.fit.slope, rough->curvature.fit.slope);
  NcWiden(&s->curvature.fit.period, rough->curvature.fit.period);
  NcWiden(&s->echoes.period, rough->echoes.period);
  s->echoes.time_error = PetscHypotReal(s->echoes.time_error, s->echoes.time - rough->echoes.time);
  s->echoes.ray_error  = PetscHypotReal(s->echoes.ray_error, s->echoes.ray - rough->echoes.ray);
}

static PetscErrorCode MeasureOnTwoGrids(NcStudy study, NcScaling *s)
{
  const NcGrid  *grid = &study->base.grid;
  const PetscInt half = grid->coarsening * (grid->cells / grid->coarsening / 2), least = NcZoomMinCells(&study->base);
  NcScaling      rough;

  PetscFunctionBegin;
  PetscCheck(half >= least, study->comm, NC_ERR_INPUT,
             "-grid_cells %" PetscInt_FMT " is too few to zoom on half of them too, which the errors come from: give %" PetscInt_FMT
             " or more",
             grid->cells, 2 * least);
  PetscCall(NcStudyPrepare(study, half, study->settings.shortcuts));
  PetscCall(Classify(study, s));
  if (s->type_one) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Measure(study, 0, HALF_GRID_COST / (1 + HALF_GRID_COST), &rough));
  PetscCall(NcStudyPrepare(study, grid->cells, study->settings.shortcuts));
  PetscCall(Measure(study, 0, 1 / (1 + HALF_GRID_COST), s));
  WidenAll(s, &rough);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The largest relative error of what the fits and the echoes give. A period that they do not show counts as all error. */
static PetscReal WorstError(const NcScaling *s)
{
  const NcEstimate results[] = {s->mass.fit.slope,
                                s->curvature.fit.slope,
                                s->curvature.fit.period,
                                s->echoes.period,
                                {s->echoes.time, s->echoes.time_error},
                                {s->echoes.ray, s->echoes.ray_error}};
  PetscReal        worst     = 0;

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(results); i++)
    worst = PetscMax(worst, results[i].value > 0 ? results[i].error / results[i].value : 1);
  return worst;
}

/* With zoom, from rays that are fitted to the data. The coarsest level gives only a threshold, for the error of that. */
static PetscErrorCode MeasureOnLadder(NcStudy study, NcScaling *s)
{
  NcEvolutionSettings settings                   = study->base;
  NcAccuracy          accuracy                   = {.error = INFINITY};
  PetscReal           amplitudes[NC_RESOLUTIONS] = {0};
  NcScaling           rough                      = {0};
  NcModel             model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(study->family, &model));
  if (model.compactness.horizon > 0) settings.horizon_compactness = PetscMin(settings.horizon_compactness, model.compactness.horizon);
  settings.shortcuts = study->settings.shortcuts;
  /* A higher order magnifies round-off, which costs an echo. And the fits cannot use tighter steps. */
  settings.sweep_order = 4;
  settings.fine_rtol   = 1e-7;
  PetscCall(NcStudyBeginLadder(study, PETSC_TRUE));
  PetscCall(NcStudyPrepareLevel(study, settings, 1));
  PetscCall(Classify(study, s));
  if (s->type_one) PetscFunctionReturn(PETSC_SUCCESS);
  NcStudyBeginStage(study, "Threshold", 0.01);
  PetscCall(NcStudyNarrow(study, 0, 0, 1e-8, &s->threshold));
  amplitudes[NC_RESOLUTIONS - 1] = s->threshold.amplitude;
  for (PetscInt level = 2;; level++) {
    PetscReal contraction = 0;

    if (level > 2) rough = *s;
    PetscCall(NcStudyPrepareLevel(study, settings, level));
    PetscCall(Measure(study, amplitudes[NC_RESOLUTIONS - 1], 0.4 * (1 - study->stage_begin - study->stage_share), s));
    PetscCall(PetscArraymove(amplitudes, amplitudes + 1, NC_RESOLUTIONS - 1));
    amplitudes[NC_RESOLUTIONS - 1] = s->threshold.amplitude;
    if (level == 2) continue;
    NcScaling widened = *s;

    /* These grids add little to the errors, which then rest on the fits' own estimates; and those can be a third short. */
    widened.mass.fit.slope.error *= 2;
    widened.curvature.fit.slope.error *= 2;
    WidenAll(&widened, &rough);
    widened.threshold.error = NcThresholdEstimate(amplitudes, &s->threshold, &contraction).error + study->noise * s->threshold.amplitude;
    const PetscReal error   = PetscMax(WorstError(&widened), widened.threshold.error / s->threshold.amplitude);
    const PetscBool fit =
      (PetscBool)(WorstError(s) > study->settings.accuracy && WorstError(s) > WorstError(&rough) / 2 && error < 2 * WorstError(s));

    if (!NcStudyJudgeLevel(study, error, contraction, &accuracy) && !fit) continue;
    if (fit) accuracy.limit = NC_LIMIT_FIT;
    *s          = widened;
    s->accuracy = accuracy;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
}

/* Without a zoom, the ladder can serve type I alone. */
static PetscErrorCode RequireGap(NcStudy study, NcScaling *s)
{
  NcEvolutionSettings settings;

  PetscFunctionBegin;
  PetscCall(NcStudyFitRaysToThreshold(study, NC_GAP_RTOL, &settings, &s->threshold));
  PetscCall(NcStudyHasGap(study, &s->threshold, &s->type_one));
  PetscCheck(
    s->type_one, study->comm, NC_ERR_UNTRUSTED,
    "The masses show no gap at the threshold, %.7g, and with this matter no zoom can follow them to zero: leave out -accuracy, for "
    "the plain line of a fixed grid",
    (double)s->threshold.amplitude);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyCheckScaling - Raises NC_ERR_INPUT for a model whose scaling cannot be studied. Collective. NcStudyScaling() calls it.

  study - the study
@*/
PetscErrorCode NcStudyCheckScaling(NcStudy study)
{
  NcModel model;
  char    name[256];

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(study->family, &model));
  PetscCall(NcModelDescribe(&model, name, sizeof(name)));
  PetscCheck((model.curvature && model.quietradius) || !(study->base.zoom || (study->settings.accuracy > 0 && !model.lingers)), study->comm,
             NC_ERR_INPUT,
             "With zoom a scaling study needs the curvature and cones that are sure to disperse, which %s does not give: leave out "
             "-grid_zoom and -accuracy",
             name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyScaling - Finds the threshold, and fits the scaling laws about it: of type II, or of type I if the mass has a gap. Collective.

  study   - the study
  scaling - out

  With zoom, a model that cannot tell a quiet cone raises NC_ERR_INPUT. Beyond what NcStudyThreshold() refuses, too short a domain and
  too few resolved samples raise NC_ERR_UNTRUSTED.
@*/
PetscErrorCode NcStudyScaling(NcStudy study, NcScaling *scaling)
{
  const PetscInt n = NcCountSamples(&study->settings);
  NcModel        model;

  PetscFunctionBegin;
  PetscCall(NcStudySetUp(study));
  PetscCall(NcEvolutionGetModel(study->family, &model));
  PetscCall(NcStudyCheckScaling(study));
  NcStudyAllowTime(study);
  PetscCheck(n >= NC_MIN_FIT_SAMPLES && n <= NC_MAX_SAMPLES, study->comm, NC_ERR_INPUT,
             "-scaling_range and -scaling_samples make %" PetscInt_FMT " samples, and a fit takes %d to %d: change either", n,
             NC_MIN_FIT_SAMPLES, NC_MAX_SAMPLES);
  if (study->settings.accuracy > 0 && !model.quietradius) PetscCall(RequireGap(study, scaling));
  else if (study->settings.accuracy > 0) {
    study->base.zoom = PETSC_TRUE;
    PetscCall(MeasureOnLadder(study, scaling));
  } else if (study->base.zoom) PetscCall(MeasureOnTwoGrids(study, scaling));
  else {
    PetscCall(NcStudyPrepare(study, study->base.grid.cells, study->settings.shortcuts));
    PetscCall(Classify(study, scaling));
    if (!scaling->type_one) PetscCall(Measure(study, 0, 1, scaling));
  }
  if (scaling->type_one) PetscCall(NcStudyMeasureLifetimes(study, scaling));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CopyCriticalCone(NcStudy study, NcCriticalCone *cone)
{
  NcScaling         s;
  const NcSnapshot *snapshot;
  PetscInt          count;
  NcRays            rays;

  PetscFunctionBegin;
  NcStudyAllowTime(study);
  PetscCall(NcStudyPrepare(study, study->base.grid.cells, PETSC_FALSE));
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
  cone   - out, on every rank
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
  PetscCall(NcStudySetUp(study));
  PetscCall(CopyCriticalCone(study, cone));
  PetscCall(NcStudyDestroy(&study));
  PetscCall(NcEvolutionDestroy(&zoomed));
  PetscFunctionReturn(PETSC_SUCCESS);
}
