/*
  The threshold of the continuum, to a given accuracy.

  The nearer a run is to the threshold, the smaller the scales that it reaches. So the search narrows the bracket a few
  digits at a time on the coarsest level, and lets the runs at its ends gather the rays about the point that the echoes
  accumulate on. Then it goes up the ladder of grids, with each search starting from the threshold before.
*/
#include "study/studyimpl.h"

#define WIDTH_SHARE 0.2   /* of the accuracy, that a bracket is narrowed to */
#define NARROWEST   1e-14 /* bracket */
#define FIT_STEP    1e-2  /* by which a bracket is narrowed between two fits of the rays */

/* Begins the ladder, and leaves it on its coarsest level with a bracket of this width. The settings are those for further levels. */
PetscErrorCode NcStudyFitRaysToThreshold(NcStudy study, PetscReal width, NcEvolutionSettings *settings, NcThreshold *threshold)
{
  PetscReal present = FIT_STEP;
  NcModel   model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(study->family, &model));
  *settings = study->base;
  if (model.compactness.horizon > 0) settings->horizon_compactness = PetscMin(settings->horizon_compactness, model.compactness.horizon);
  settings->zoom      = PETSC_FALSE;
  settings->shortcuts = study->settings.shortcuts;
  PetscCall(NcStudyBeginLadder(study, PETSC_TRUE));
  NcStudyBeginStage(study, "Placing the rays", 0.3);
  /* On rays that suit the data alone, the ends of a given bracket may be misjudged. */
  for (PetscBool refitted = PETSC_TRUE; refitted;) {
    refitted = PETSC_FALSE;
    PetscCall(NcStudyPrepareLevel(study, *settings, 0));
    if (study->settings.bracket[1] > 0) PetscCall(NcStudyFitRays(study, 2, study->settings.bracket, &refitted));
  }
  PetscCall(NcStudyNarrow(study, 0, 0, present, threshold));
  for (PetscBool refitted = PETSC_FALSE;;) {
    const PetscReal ends[] = {threshold->below.amplitude, threshold->above.amplitude};

    PetscCall(NcStudyFitRays(study, 2, ends, &refitted));
    if (!refitted && present <= width) break;
    const PetscReal reach = present;

    if (refitted) PetscCall(NcStudyPrepareLevel(study, *settings, 0));
    else present = PetscMax(present * FIT_STEP, width);
    PetscCall(NcStudyNarrow(study, threshold->amplitude, reach, present, threshold));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The error of a threshold from three levels. Between the runs with a sure outcome it is not known. */
NcEstimate NcThresholdEstimate(const PetscReal amplitudes[NC_RESOLUTIONS], const NcThreshold *finest, PetscReal *contraction)
{
  const PetscReal before = PetscAbsReal(amplitudes[1] - amplitudes[0]), last = PetscAbsReal(amplitudes[2] - amplitudes[1]);
  const PetscReal width    = PetscAbsReal(finest->above.amplitude - finest->below.amplitude);
  NcEstimate      estimate = NcBoundError(amplitudes, 0);

  *contraction = before > 0 ? last / before : 0;
  /* Changes within the width of the bracket say nothing of how slowly they fall. */
  if (before <= 2 * width && last <= 2 * width) estimate.error = last;
  estimate.error += PetscMax(PetscAbsReal(finest->holed - finest->amplitude), 0.5 * width) + NC_THRESHOLD_ROUND_OFF * finest->amplitude;
  return estimate;
}

static PetscErrorCode FindInContinuum(NcStudy study, NcThreshold *threshold)
{
  const PetscReal     width = PetscClipInterval(WIDTH_SHARE * study->settings.accuracy, NARROWEST, FIT_STEP);
  NcEvolutionSettings settings;
  NcAccuracy          accuracy                   = {.error = INFINITY};
  PetscReal           amplitudes[NC_RESOLUTIONS] = {0}, reach = PetscMax(width, 1e-6);

  PetscFunctionBegin;
  PetscCall(NcStudyFitRaysToThreshold(study, width, &settings, threshold));
  amplitudes[NC_RESOLUTIONS - 1] = threshold->amplitude;
  for (PetscInt level = 1;; level++) {
    PetscReal contraction = 0;

    NcStudyBeginOpenStage(study, "Threshold");
    PetscCall(NcStudyPrepareLevel(study, settings, level));
    PetscCall(NcStudyNarrow(study, threshold->amplitude, reach, width, threshold));
    PetscCall(NcStudyConclude(study, threshold));
    PetscCall(PetscArraymove(amplitudes, amplitudes + 1, NC_RESOLUTIONS - 1));
    amplitudes[2] = threshold->amplitude;
    reach         = PetscMax(width, 0.05 * PetscAbsReal(amplitudes[2] / amplitudes[1] - 1));
    if (level < NC_RESOLUTIONS - 1) continue;
    threshold->error = NcThresholdEstimate(amplitudes, threshold, &contraction).error;
    if (NcStudyJudgeLevel(study, threshold->error / threshold->amplitude, contraction, &accuracy)) break;
  }
  threshold->accuracy = accuracy;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyThreshold - Finds the positive amplitude that divides dispersal from collapse. Collective.

  study     - the study. With an accuracy the threshold is that of the continuum, else that of the family's grid
  threshold - out

  A bracket that does not straddle it, a family without one, an outcome that is not monotone and too coarse a grid raise
  NC_ERR_UNTRUSTED.
@*/
PetscErrorCode NcStudyThreshold(NcStudy study, NcThreshold *threshold)
{
  PetscFunctionBegin;
  PetscCall(NcStudySetUp(study));
  NcStudyAllowTime(study);
  if (study->settings.accuracy > 0) PetscFunctionReturn(FindInContinuum(study, threshold));
  PetscCall(NcStudyPrepare(study, study->base.grid.cells, study->settings.shortcuts));
  NcStudyBeginStage(study, "Threshold", 1);
  PetscCall(NcStudyBisect(study, study->settings.rtol, threshold));
  PetscFunctionReturn(PETSC_SUCCESS);
}
