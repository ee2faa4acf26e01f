/* Evenly spaced values of a parameter. To an accuracy, each is a study of its own, which one group refines. */
#include "study/studyimpl.h"

static PetscErrorCode PassProgressOn(NcStudy sample, const char stage[], PetscReal fraction, void *ctx)
{
  return NcStudyShowProgress(ctx, fraction);
}

/* A value so near to a threshold that the grids do not agree is unresolved. */
static PetscErrorCode Refine(NcStudy study, NcStudy sample, NcRun *run)
{
  NcStudySettings settings = study->settings;
  NcRefinement    refined;

  PetscFunctionBegin;
  settings.groups       = 1;
  settings.parameter[0] = '\0';
  PetscCall(NcStudySetSettings(sample, &settings));
  PetscCall(NcStudySetHooks(sample, PassProgressOn, NULL, study));
  const PetscErrorCode code = NcStudyRefine(sample, &refined);

  if (code != NC_ERR_UNTRUSTED || !sample->ladder.level.last) PetscCall(code);
  study->weighing_seconds += sample->weighing_seconds;
  *run = code ? (NcRun){.outcome = NC_UNRESOLVED, .hole = NC_NO_BLACK_HOLE} : sample->runs[sample->nruns - 1];
  for (PetscInt q = 0; q < NC_QUANTITIES; q++) {
    run->values[q]     = code ? NAN : refined.values[q].value;
    run->fit_errors[q] = code ? NAN : refined.values[q].error;
  }
  if (!code) run->accuracy = refined.accuracy;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RefineSample(NcStudy study, PetscReal value, NcRun *run)
{
  NcEvolution    family;
  NcStudy        sample = NULL;
  PetscErrorCode code;

  PetscFunctionBegin;
  PetscCall(NcEvolutionDuplicate(study->family, PetscSubcommChild(study->groups), &family));
  code = NcEvolutionSetParameter(family, study->settings.parameter, value);
  if (!code) code = NcStudyCreate(family, &sample);
  if (!code) code = Refine(study, sample, run);
  PetscCall(NcStudyDestroy(&sample));
  PetscCall(NcEvolutionDestroy(&family));
  run->amplitude = value;
  run->question  = study->question;
  PetscFunctionReturn(code);
}

/*@
  NcStudyScan - Evolves evenly spaced values of the study's parameter, and weighs the black holes. Collective.

  study   - the last runs of NcStudyGetRuns() are then these, in ascending order: on the family's grid, or each to the study's accuracy
  samples - at least 2
@*/
PetscErrorCode NcStudyScan(NcStudy study, PetscReal low, PetscReal high, PetscInt samples)
{
  PetscReal *values;

  PetscFunctionBegin;
  PetscCheck(samples >= 2 && low < high, study->comm, PETSC_ERR_ARG_OUTOFRANGE, "A scan takes two or more samples of a range");
  PetscCall(NcStudyBegin(study, "scan", PETSC_FALSE));
  if (study->settings.accuracy > 0) study->refine = RefineSample;
  else PetscCall(NcStudyPrepare(study, study->base.grid.cells));
  study->weighs = PETSC_TRUE;
  PetscCall(PetscMalloc1(samples, &values));
  for (PetscInt i = 0; i < samples; i++) values[i] = i < samples - 1 ? low + (high - low) * (PetscReal)i / (PetscReal)(samples - 1) : high;
  NcStudyBeginStage(study, "Scanning", 1);
  NcCallFinally(NcStudyEvolve(study, samples, values, 0, 1), PetscFree(values));
  NcStudyRetireRuns(study); /* or a later scan would add none */
  PetscFunctionReturn(PETSC_SUCCESS);
}
