/* Evenly spaced values of a parameter. To an accuracy, each is a study of its own, which one group refines. */
#include "study/studyimpl.h"

static PetscErrorCode PassProgressOn(NcStudy sample, const char stage[], PetscReal fraction, void *ctx)
{
  return NcStudyShowProgress(ctx, fraction);
}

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

  if (code == NC_ERR_UNTRUSTED && sample->inside) { /* every grid has that outcome, and none has more */
    PetscCall(NcEvolutionReadRun(sample->evolution, &NC_NO_BLACK_HOLE, run));
    for (PetscInt q = 0; q < NC_QUANTITIES; q++) run->fit_errors[q] = NAN;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(code);
  study->weighing_seconds += sample->weighing_seconds;
  *run = sample->runs[sample->nruns - 1];
  for (PetscInt q = 0; q < NC_QUANTITIES; q++) {
    run->values[q]     = refined.values[q].value;
    run->fit_errors[q] = refined.values[q].error;
  }
  run->accuracy = refined.accuracy;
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
  PetscFunctionReturn(code);
}

static PetscErrorCode Evolve(NcStudy study, PetscReal value, NcRun *run)
{
  return (study->settings.accuracy > 0 ? RefineSample : NcStudyRunOne)(study, value, run);
}

/* One value must not cost the others: its data may be refused, or it may be too rough or too near a threshold to be refined. */
static PetscErrorCode Sample(NcStudy study, PetscReal value, NcRun *run)
{
  const PetscErrorCode code = Evolve(study, value, run);

  PetscFunctionBegin;
  if (code == NC_ERR_INPUT || (study->settings.accuracy > 0 && code == NC_ERR_UNTRUSTED)) {
    *run = (NcRun){.outcome = code == NC_ERR_INPUT ? NC_NO_DATA : NC_UNRESOLVED, .hole = NC_NO_BLACK_HOLE};
    for (PetscInt q = 0; q < NC_QUANTITIES; q++) run->values[q] = run->fit_errors[q] = NAN;
  } else PetscCall(code);
  run->amplitude = value;
  run->question  = study->question;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* If no sample has data, the last is tried again for its message. */
static PetscErrorCode RequireData(NcStudy study, PetscReal value)
{
  NcRun run;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < study->nruns; i++)
    if (NcStudyIsOnGrid(study, &study->runs[i]) && study->runs[i].outcome != NC_NO_DATA) PetscFunctionReturn(PETSC_SUCCESS);
  NcCallInGroups(study, Evolve(study, value, &run));
  PetscFunctionReturn(PETSC_SUCCESS);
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
  study->sample = Sample;
  if (study->settings.accuracy == 0) PetscCall(NcStudyPrepare(study, study->base.grid.cells));
  study->weighs = PETSC_TRUE;
  PetscCall(PetscMalloc1(samples, &values));
  for (PetscInt i = 0; i < samples; i++) values[i] = i < samples - 1 ? low + (high - low) * (PetscReal)i / (PetscReal)(samples - 1) : high;
  NcStudyBeginStage(study, "Scanning", 1);
  NcCallFinally(NcStudyEvolve(study, samples, values, 0, 1), PetscFree(values));
  PetscCall(RequireData(study, high));
  NcStudyRetireRuns(study); /* or a later scan would add none */
  PetscFunctionReturn(PETSC_SUCCESS);
}
