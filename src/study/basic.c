#include "study/studyimpl.h"
#include "sys/view.h"

PetscClassId NC_STUDY_CLASSID;

static PetscErrorCode FinalizePackage(void)
{
  NC_STUDY_CLASSID = 0;
  return PETSC_SUCCESS;
}

/* Further out the initial data still show in the result, and further in round-off does. */
static void ZoomRange(NcStudySettings *settings)
{
  settings->range[0] = 5e-13;
  settings->range[1] = 1e-4;
}

/*@
  NcStudyCreate - Creates a study of a family of data. Collective on its ranks.

  family - the pattern for all evolutions: model, data, grid, solver and options prefix. The study keeps a reference
@*/
PetscErrorCode NcStudyCreate(NcEvolution family, NcStudy *created)
{
  NcStudy study;

  PetscFunctionBegin;
  if (!NC_STUDY_CLASSID) {
    PetscCall(PetscClassIdRegister("Study", &NC_STUDY_CLASSID));
    PetscCall(PetscRegisterFinalize(FinalizePackage));
  }
  PetscCall(PetscHeaderCreate(study, NC_STUDY_CLASSID, "NcStudy", "Many collapses", "NcStudy", NcEvolutionComm(family), NcStudyDestroy,
                              NcStudyView));
  PetscCall(NcStudySetOptionsPrefix(study, ((PetscObject)family)->prefix));
  PetscCall(NcEvolutionGetSettings(family, &study->base));
  PetscCall(PetscObjectReference((PetscObject)family));
  study->comm     = NcEvolutionComm(family);
  study->family   = family;
  study->settings = (NcStudySettings){.rtol              = 1e-8,
                                      .shortcuts         = PETSC_TRUE,
                                      .range             = {1e-7, 1e-1},
                                      .samples           = 12,
                                      .min_horizon_cells = NC_MIN_HORIZON_CELLS,
                                      .parameter         = "amplitude",
                                      .threshold_of      = "outcome"};
  PetscCall(NcEvolutionGetQuantities(family, &study->quantities));
  if (study->base.zoom) ZoomRange(&study->settings);
  *created = study;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyDestroy - Gives up a reference to a study, and destroys it with the last. Collective.
@*/
PetscErrorCode NcStudyDestroy(NcStudy *study)
{
  PetscFunctionBegin;
  if (*study && --((PetscObject)*study)->refct == 0) {
    PetscCall(NcStudyReset(*study));
    PetscCall(NcRayFitReset(&(*study)->ladder.fit));
    PetscCall(NcJournalClear(&(*study)->journal));
    PetscCall(NcEvolutionDestroy(&(*study)->family));
    PetscCall(NcMonitorsClear(&(*study)->monitors));
    PetscCall(PetscFree((*study)->runs));
    PetscCall(PetscHeaderDestroy(study));
  }
  *study = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudySetOptionsPrefix - Sets the prefix of the study's own options. Logically collective.

  study  - it starts with the prefix of its family
  prefix - without a dash, as in "left_" for -left_threshold_rtol; or NULL
@*/
PetscErrorCode NcStudySetOptionsPrefix(NcStudy study, const char prefix[])
{
  return PetscObjectSetOptionsPrefix((PetscObject)study, prefix);
}

/*@
  NcStudyView - Prints the settings, the number of runs so far, and the family. Collective.
@*/
PetscErrorCode NcStudyView(NcStudy study, PetscViewer viewer)
{
  const NcStudySettings *s = &study->settings;
  PetscBool              ascii;

  PetscFunctionBegin;
  PetscValidHeaderSpecific(study, NC_STUDY_CLASSID, 1);
  if (!viewer) PetscCall(PetscViewerASCIIGetStdout(study->comm, &viewer));
  PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &ascii));
  if (!ascii) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcObjectViewHeading((PetscObject)study, viewer));
  PetscCall(PetscViewerASCIIPushTab(viewer));
  PetscCall(PetscViewerASCIIPrintf(viewer, "threshold: to a relative width of %g, %s shortcuts\n", (double)s->rtol,
                                   s->shortcuts ? "with" : "without"));
  PetscCall(PetscViewerASCIIPrintf(viewer, "scaling: from %g to %g, %" PetscInt_FMT " samples a decade\n", (double)s->range[0],
                                   (double)s->range[1], s->samples));
  PetscCall(PetscViewerASCIIPrintf(viewer, "runs: %" PetscInt_FMT "\n", study->nruns));
  PetscCall(NcEvolutionView(study->family, viewer));
  PetscCall(PetscViewerASCIIPopTab(viewer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckInterval(NcStudy study, const char name[], PetscInt count, const PetscReal ends[])
{
  PetscFunctionBegin;
  PetscCheck(count == 0 || (count == 2 && ends[0] < ends[1]), study->comm, NC_ERR_INPUT,
             "%s needs two values, the lower one first: give them as low,high", name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudySetFromOptions - Reads -accuracy, -accuracy_of, -study_groups and the -threshold_ and -scaling_ options. Collective.
@*/
PetscErrorCode NcStudySetFromOptions(NcStudy study)
{
  NcStudySettings s        = study->settings;
  PetscInt        nbracket = 2, nrange = 2;

  PetscFunctionBegin;
  PetscOptionsBegin(study->comm, ((PetscObject)study)->prefix, "Studies: -task converge, threshold and scaling", NULL);
  PetscCall(NcOptionsReal("-accuracy", "The relative error wanted in the continuum; scheme, rays and steps are then chosen to suit", 1e-15,
                          0.1, &s.accuracy, NULL));
  PetscCall(NcOptionsString(
    "-accuracy_of",
    "The results that must meet it, as in final_mass,central_time; unset, all that the screen shows, but for fits of late times",
    s.accuracy_of, sizeof(s.accuracy_of), NULL));
  if (s.accuracy > 0 && study->settings.accuracy == 0) ZoomRange(&s);
  PetscCall(
    NcOptionsInt("-study_groups", "Evolutions at a time; unset, one a rank unless the solver is parallel", 1, INT_MAX, &s.groups, NULL));
  PetscCall(NcOptionsString("-threshold_parameter", "What to vary: amplitude, center, width, model_mass, or a name of the formula",
                            s.parameter, sizeof(s.parameter), NULL));
  PetscCall(
    NcOptionsString("-threshold_of", "outcome, or a result that jumps, such as final_mass", s.threshold_of, sizeof(s.threshold_of), NULL));
  PetscCall(NcOptionsRealArray("-threshold_bracket", "Values low,high about the threshold; unset, they are searched for", -1e30, 1e30,
                               s.bracket, &nbracket, NULL));
  PetscCall(NcOptionsReal("-threshold_rtol", "The relative width to narrow the bracket to; 0 for the last bit", 0, 1, &s.rtol, NULL));
  PetscCall(
    NcOptionsBool("-threshold_shortcuts", "Skip rays that cannot matter, and stop runs whose outcome is certain", &s.shortcuts, NULL));
  PetscCall(NcOptionsRealArray("-scaling_range", "The least and the greatest |A - A*| / A* to sample", 1e-14, 0.9, s.range, &nrange, NULL));
  PetscCall(NcOptionsInt("-scaling_samples", "Samples in a decade of |A - A*|", 1, 64, &s.samples, NULL));
  PetscCall(NcOptionsInt("-scaling_min_cells", "Cells inside the horizon below which a black hole is left out", 0, NC_MAX_CELLS,
                         &s.min_horizon_cells, NULL));
  PetscOptionsEnd();
  PetscCall(CheckInterval(study, "-threshold_bracket", nbracket, s.bracket));
  PetscCall(CheckInterval(study, "-scaling_range", nrange, s.range));
  PetscCall(NcStudySetSettings(study, &s));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyGetSettings - Copies the settings out.
@*/
PetscErrorCode NcStudyGetSettings(NcStudy study, NcStudySettings *settings)
{
  PetscFunctionBegin;
  *settings = study->settings;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudySetSettings - Sets all settings. Collective.

  study - it keeps its table of runs
@*/
PetscErrorCode NcStudySetSettings(NcStudy study, const NcStudySettings *settings)
{
  PetscFunctionBegin;
  PetscCall(NcStudyReset(study));
  study->settings = *settings;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudySetHooks - Sets the functions for progress and for pauses. Logically collective.

  pause - called between rounds of evolutions, and within those of NcStudyRefine(); or NULL
@*/
PetscErrorCode NcStudySetHooks(NcStudy study, NcStudyProgressFn *progress, NcStudyPauseFn *pause, void *ctx)
{
  PetscFunctionBegin;
  study->progress = progress;
  study->pause    = pause;
  study->hook_ctx = ctx;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyMonitorSet - Adds a monitor to those that are there. Logically collective.
@*/
PetscErrorCode NcStudyMonitorSet(NcStudy study, NcStudyMonitorFn *monitor, void *ctx, NcContextDestroyFn *destroy)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(study, NC_STUDY_CLASSID, 1);
  PetscCall(NcMonitorsAdd(&study->monitors, (NcMonitor){(NcAnyFn *)monitor, ctx, destroy}));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyMonitorCancel - Removes all monitors. Logically collective.
@*/
PetscErrorCode NcStudyMonitorCancel(NcStudy study)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(study, NC_STUDY_CLASSID, 1);
  PetscCall(NcMonitorsClear(&study->monitors));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyMeasurePulse - Measures how well the grid suits the family. Collective.
@*/
PetscErrorCode NcStudyMeasurePulse(NcStudy study, NcPulse *pulse)
{
  PetscFunctionBegin;
  PetscCall(NcStudyBegin(study, NULL, PETSC_FALSE));
  if (study->settings.accuracy > 0) {
    PetscCall(NcStudyBeginLadder(study));
    PetscCall(NcStudyPrepareLevel(study, 2));
  } else PetscCall(NcStudyPrepare(study, study->base.grid.cells));
  if (NcProfileIsLinear(&study->base.profile)) PetscCall(NcEvolutionSetAmplitude(study->evolution, 1));
  PetscCall(NcEvolutionMeasurePulse(study->evolution, pulse));
  PetscFunctionReturn(PETSC_SUCCESS);
}
