/*
  The threshold of the continuum, to a given accuracy.

  The nearer a run is to the threshold, the smaller the scales that it reaches. So the search narrows the bracket a few
  digits at a time on the coarsest level, and lets the runs at its ends gather the rays about the point that the echoes
  accumulate on. Then it goes up the ladder of grids, with each search starting from the threshold before.
*/
#include "study/studyimpl.h"

#define WIDTH_SHARE 0.2   /* of the accuracy, that a bracket is narrowed to */
#define NARROWEST   1e-14 /* bracket */
#define NEW_RAYS    0.1   /* move the threshold by about this share of the tolerance */
#define FIT_STEP    1e-2  /* by which a bracket is narrowed between two fits of the rays */

typedef struct {
  NcStudy      study;
  NcThreshold *threshold;
  PetscReal    width, reach; /* of the bracket that is wanted, and of the search for its ends */
} Search;

static PetscErrorCode ChooseEnds(NcStudy study, PetscReal ends[], void *ctx)
{
  Search *search = ctx;

  PetscFunctionBegin;
  PetscCall(NcStudyNarrow(study, search->threshold->amplitude, search->reach, search->width, search->threshold));
  search->reach = PetscMax(search->width, NEW_RAYS * study->ladder.level.rtol);
  /* Not the ends of the bracket, one of which may be far nearer to the threshold by chance. */
  for (int i = 0; i < 2; i++) {
    ends[i] = NcStudyShift(study, search->threshold->amplitude, i ? search->width : -search->width);
    if (NcStudyHasBracket(study)) ends[i] = PetscClipInterval(ends[i], study->settings.bracket[0], study->settings.bracket[1]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Leaves the ladder on its coarsest level, with a bracket of this width. It goes on from an earlier call if that has left a width. */
PetscErrorCode NcStudyFitRaysToThreshold(NcStudy study, PetscReal width, NcThreshold *threshold)
{
  Search          search = {study, threshold, study->ladder.width, study->ladder.width};
  PetscReal       ends[2];
  const PetscReal sure = NcWatchCollapse(&(NcWatch){.collapse = study->model.compactness.collapse});

  PetscFunctionBegin;
  if (search.width == 0) {
    PetscCall(NcStudyBeginLadder(study));
    NcStudyBeginStage(study, "Placing the rays", 0.3);
    /* On rays that suit the data alone, the ends of a given bracket may be misjudged. */
    if (NcStudyHasBracket(study)) PetscCall(NcStudyFitRays(study, 0, 2, study->settings.bracket, NULL, NULL));
    *threshold   = (NcThreshold){0};
    search.width = 1;
  }
  while (search.width > width) {
    search.width = PetscMax(search.width * FIT_STEP, width);
    /* Only the last runs collapse where those of the finer levels will. If the domain ends there, their horizon decides the outcome. */
    study->plan.horizon.resolved = study->plan.shortcuts && search.width > width ? sure : 0;
    PetscCall(NcStudyFitRays(study, 0, 2, ends, ChooseEnds, &search));
  }
  study->ladder.width = search.width;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* How far, relatively, to look at first for the threshold of the next level. */
PetscReal NcStudyReach(NcStudy study, PetscReal width)
{
  return PetscMax(width, isnan(study->ladder.shift) ? 1e-6 : 0.05 * study->ladder.shift);
}

/* As a result of the present level. Between the runs with a sure outcome it is not known. */
void NcStudyAddThreshold(NcStudy study, NcThreshold *t)
{
  const PetscReal width = PetscAbsReal(t->above.amplitude - t->below.amplitude), size = NcStudySize(study, t->amplitude);
  NcLadder       *ladder = &study->ladder;

  t->error = PetscMax(PetscAbsReal(t->holed - t->amplitude), 0.5 * width) + NC_THRESHOLD_ROUND_OFF * NcStudyNoiseSize(study, t->amplitude);
  ladder->shift     = PetscAbsReal(t->amplitude - ladder->threshold) / size;
  ladder->threshold = t->amplitude;
  NcLevelAdd(&ladder->level,
             (NcLevelResult){&t->amplitude, &t->error, "critical_value, critical_amplitude", .scale = size, .grain = width});
}

static PetscErrorCode MeasureLevel(PetscInt index, NcLevel *level, void *ctx)
{
  const Search *search = ctx;
  NcStudy       study  = search->study;

  PetscFunctionBegin;
  if (index) {
    NcStudyBeginOpenStage(study, "Threshold");
    PetscCall(NcStudyPrepareLevel(study, index));
    PetscCall(NcStudyNarrow(study, study->ladder.threshold, NcStudyReach(study, search->width), search->width, search->threshold));
    PetscCall(NcStudyConclude(study, search->threshold));
  }
  NcStudyAddThreshold(study, search->threshold);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyThreshold - Finds the amplitude that divides dispersal from collapse, or at which a result jumps. Collective.

  study - the study. With an accuracy the threshold is that of the continuum, else that of the family's grid

  A bracket that does not straddle it, a family without one, an outcome that is not monotone and too coarse a grid raise
  NC_ERR_UNTRUSTED.
@*/
PetscErrorCode NcStudyThreshold(NcStudy study, NcThreshold *threshold)
{
  Search search = {study, threshold, .width = PetscClipInterval(WIDTH_SHARE * study->settings.accuracy, NARROWEST, FIT_STEP)};

  PetscFunctionBegin;
  PetscCall(NcStudyBegin(study, "threshold", (PetscBool)!NcStudySeeksJump(&study->settings))); /* a jump needs whole runs */
  if (NcStudySeeksJump(&study->settings)) PetscCall(NcStudyBeginJump(study));
  if (study->settings.accuracy > 0) {
    PetscCall(NcStudyFitRaysToThreshold(study, search.width, threshold));
    PetscFunctionReturn(NcStudyClimb(study, MeasureLevel, &search, &threshold->accuracy));
  }
  PetscCall(NcStudyPrepare(study, study->base.grid.cells));
  NcStudyBeginStage(study, "Threshold", 1);
  PetscCall(NcStudyNarrow(study, 0, 0, study->settings.rtol, threshold));
  PetscCall(NcStudyConclude(study, threshold));
  PetscFunctionReturn(PETSC_SUCCESS);
}
