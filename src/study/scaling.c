/* The laws about a threshold. Matter that can form a lump may be of type I or II, which a first search shows. */
#include "study/studyimpl.h"

#define GAP_RTOL   1e-7 /* of that search */
#define ZOOM_SLACK 6e-7 /* at order 4, shorter steps only resolve the jumps that dying rays leave */
#define LUMP_SLACK 1e-5 /* of the accuracy, since the law itself limits type I */
#define GAP_RATIO  0.7  /* over two decades, in which type II loses more than half the mass */

/* From the black holes at 1e-5 and 1e-3 from the threshold, or as much further out as it takes to find two. */
static PetscErrorCode FindType(NcStudy study, NcScaling *s)
{
  const PetscReal critical = s->threshold.amplitude;

  PetscFunctionBegin;
  for (int decade = 4; decade <= 6; decade++) {
    const PetscReal far          = PetscPowRealInt(10, decade) * GAP_RTOL * study->side,
                    amplitudes[] = {NcStudyShift(study, critical, far / 100), NcStudyShift(study, critical, far)};

    PetscCall(NcStudyEvolve(study, 2, amplitudes, 0, 0));
    const PetscReal ratio = NcStudyFind(study, amplitudes[0])->values[NC_MASS] / NcStudyFind(study, amplitudes[1])->values[NC_MASS];

    s->type_one = (PetscBool)(ratio > GAP_RATIO);
    if (!isnan(ratio)) PetscFunctionReturn(PETSC_SUCCESS);
  }
  SETERRQ(study->comm, NC_ERR_UNTRUSTED,
          "On %" PetscInt_FMT " cells too few runs above %.7g give a black hole to tell whether the mass has a gap: give more -grid_cells",
          study->cells, (double)critical);
}

/* Without a zoom, the ladder can serve type I alone. */
static PetscErrorCode LookForGap(NcStudy study, NcScaling *s)
{
  PetscFunctionBegin;
  study->slack = LUMP_SLACK * study->settings.accuracy;
  PetscCall(NcStudyFitRaysToThreshold(study, GAP_RTOL, &s->threshold));
  PetscCall(FindType(study, s));
  PetscCheck(
    s->type_one || study->model.shrink, study->comm, NC_ERR_UNTRUSTED,
    "The masses show no gap at the threshold, %.7g, and with this matter no zoom can follow them to zero: leave out -accuracy, for "
    "the plain line of a fixed grid",
    (double)s->threshold.amplitude);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With zoom a model may know more of a collapse than without, and then ends a run sooner. */
static PetscErrorCode SetZoom(NcStudy study, PetscBool zoom)
{
  NcEvolutionSettings *plan = &study->plan;

  PetscFunctionBegin;
  plan->zoom = zoom;
  if (!study->model.shrink) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcSettingsGetModel(plan, &study->model));
  plan->horizon_compactness = zoom ? study->model.compactness.horizon : 1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* On the first grid of type II, whose search then finds these runs in the table. */
static PetscErrorCode Classify(NcStudy study, NcScaling *s)
{
  NcEvolutionSettings *plan = &study->plan;

  PetscFunctionBegin;
  if (study->settings.accuracy > 0) {
    PetscCall(SetZoom(study, PETSC_TRUE));
    plan->sweep_order = 4;    /* a higher one magnifies round-off, which costs an echo */
    plan->fine_rtol   = 1e-7; /* the fits cannot use tighter steps */
    study->slack      = NcStudyFirstZoomLevel(study) ? 0 : ZOOM_SLACK;
    PetscCall(NcStudyBeginLadder(study));
    PetscCall(NcStudyPrepareLevel(study, NcStudyFirstZoomLevel(study)));
  } else {
    PetscCheck(!plan->zoom || NcStudyHalfCells(study) >= NcZoomMinCells(plan), study->comm, NC_ERR_INPUT,
               "-grid_cells %" PetscInt_FMT " is too few to zoom on half of them too, which the errors come from: give %" PetscInt_FMT
               " or more",
               plan->grid.cells, 2 * NcZoomMinCells(plan));
    PetscCall(NcStudyPrepare(study, plan->zoom ? NcStudyHalfCells(study) : plan->grid.cells));
  }
  if (!study->model.lingers || (study->settings.accuracy > 0 && study->model.shrink)) PetscFunctionReturn(PETSC_SUCCESS);
  NcStudyBeginStage(study, "Type of the collapse", 0);
  PetscCall(NcStudyNarrow(study, 0, 0, GAP_RTOL, &s->threshold));
  PetscCall(FindType(study, s));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyCheckScaling - Raises NC_ERR_INPUT for a model whose scaling cannot be studied. Collective. NcStudyScaling() calls it.
@*/
PetscErrorCode NcStudyCheckScaling(NcStudy study)
{
  const NcModel *model = &study->model;
  char           name[256];

  PetscFunctionBegin;
  PetscCall(NcStudySetUp(study));
  PetscCheck(!NcStudySeeksJump(&study->settings), study->comm, NC_ERR_INPUT,
             "The laws of -task scaling are those of the threshold of collapse: leave out -threshold_of, or give -task threshold");
  PetscCall(NcModelDescribe(model, name, sizeof(name)));
  PetscCheck((model->curvature && model->quietradius) || !(study->base.zoom || (study->settings.accuracy > 0 && !model->lingers)),
             study->comm, NC_ERR_INPUT,
             "With zoom a scaling study needs the curvature and cones that are sure to disperse, which %s does not give: leave out "
             "-grid_zoom and -accuracy",
             name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyScaling - Finds the threshold, and fits the scaling laws about it: of type II, or of type I if the mass has a gap. Collective.

  With zoom, a model that cannot tell a quiet cone raises NC_ERR_INPUT. Beyond what NcStudyThreshold() refuses, too short a domain and
  too few resolved samples raise NC_ERR_UNTRUSTED.
@*/
PetscErrorCode NcStudyScaling(NcStudy study, NcScaling *scaling)
{
  const PetscInt n = NcCountSamples(&study->settings);

  PetscFunctionBegin;
  PetscCall(NcStudyCheckScaling(study));
  PetscCheck(n >= NC_MIN_FIT_SAMPLES && n <= NC_MAX_SAMPLES, study->comm, NC_ERR_INPUT,
             "-scaling_range and -scaling_samples make %" PetscInt_FMT " samples, and a fit takes %d to %d: change either", n,
             NC_MIN_FIT_SAMPLES, NC_MAX_SAMPLES);
  PetscCall(NcStudyBegin(study, "scaling", PETSC_TRUE));
  scaling->type_one = PETSC_FALSE;
  if (study->settings.accuracy > 0 && !study->model.quietradius) PetscCall(LookForGap(study, scaling));
  if (!scaling->type_one) PetscCall(Classify(study, scaling));
  if (!scaling->type_one) PetscFunctionReturn(NcStudyMeasurePowerLaws(study, scaling));
  PetscCall(SetZoom(study, PETSC_FALSE)); /* the lump needs the rays that it would drop */
  study->plan.sweep_order = study->base.sweep_order;
  study->plan.fine_rtol   = study->base.fine_rtol;
  study->slack            = LUMP_SLACK * study->settings.accuracy;
  PetscCall(NcStudyMeasureLifetimes(study, scaling));
  PetscFunctionReturn(PETSC_SUCCESS);
}
