/* The groups of ranks of a study, and the evolution that each of them runs. */
#include "study/studyimpl.h"

PetscErrorCode NcStudyReset(NcStudy study)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionDestroy(&study->evolution));
  PetscCall(PetscSubcommDestroy(&study->groups));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The shares of the stages add up to 1. */
void NcStudyBeginStage(NcStudy study, const char name[], PetscReal share)
{
  study->stage = name;
  study->stage_begin += study->stage_share;
  study->stage_share = share;
}

static PetscErrorCode PassProgressOn(NcEvolution ev, PetscReal fraction, void *ctx)
{
  NcStudy         study    = ctx;
  const PetscReal of_stage = study->round_begin + study->round_share * PetscMax(fraction, 0);

  PetscFunctionBegin;
  study->done = PetscMax(study->done, study->stage_begin + study->stage_share * of_stage);
  if (study->progress) PetscCall(study->progress(study, study->stage, study->done, study->hook_ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Groups may differ in size, but not in their results, so nothing in the family is left to follow the number of ranks. */
static PetscErrorCode SettleSolver(NcStudy study, PetscMPIInt size, PetscInt *groups)
{
  NcParareal         parareal;
  NcPararealSettings settings;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(study->family, &study->base));
  if (study->base.solver == NC_SOLVER_AUTO) study->base.solver = *groups && *groups < size ? NC_SOLVER_PARAREAL : NC_SOLVER_SERIAL;
  PetscCall(NcEvolutionSetSettings(study->family, &study->base));
  if (!*groups) *groups = NcEvolutionSolverOps(study->family)->parallel ? 1 : size;
  PetscCall(NcEvolutionGetParareal(study->family, &parareal));
  PetscCall(NcPararealGetSettings(parareal, &settings));
  if (!settings.slices) PetscCall(NcPararealSetSlices(parareal, size / *groups));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudySetUp - Forms the groups and checks the family's settings. Collective. Every study calls it.

  study - the study

  It fixes the solver and the number of slices in the family, where they were left open.
@*/
PetscErrorCode NcStudySetUp(NcStudy study)
{
  PetscInt    groups = study->settings.groups;
  PetscMPIInt size;

  PetscFunctionBegin;
  study->done = study->stage_begin = study->stage_share = 0;
  if (study->groups) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCallMPI(MPI_Comm_size(study->comm, &size));
  PetscCheck(groups <= size, study->comm, NC_ERR_INPUT,
             "-study_groups %" PetscInt_FMT " is more than the number of ranks, %d: give fewer groups or start more ranks", groups, size);
  PetscCall(SettleSolver(study, size, &groups));
  PetscCall(PetscSubcommCreate(study->comm, &study->groups));
  PetscCall(PetscSubcommSetNumber(study->groups, groups));
  PetscCall(PetscSubcommSetType(study->groups, PETSC_SUBCOMM_CONTIGUOUS));
  PetscCall(NcEvolutionDuplicate(study->family, PetscSubcommChild(study->groups), &study->evolution));
  PetscCall(NcEvolutionSetHooks(study->evolution, PassProgressOn, NULL, study));
  NcCallShared(study->comm, NcEvolutionSetUp(study->evolution));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyMeasurePulse - Measures how well the grid suits the family. Collective.

  study - the study
  pulse - out
@*/
PetscErrorCode NcStudyMeasurePulse(NcStudy study, NcPulse *pulse)
{
  PetscFunctionBegin;
  PetscCall(NcStudySetUp(study));
  PetscCall(NcStudyPrepare(study, study->base.grid.cells, PETSC_FALSE));
  PetscCall(NcEvolutionSetAmplitude(study->evolution, 1));
  PetscCall(NcEvolutionMeasurePulse(study->evolution, pulse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Moves the study to a grid. */
PetscErrorCode NcStudyPrepare(NcStudy study, PetscInt cells, PetscBool shortcuts)
{
  const NcGrid       *given    = &study->base.grid;
  NcEvolutionSettings settings = study->base;

  PetscFunctionBegin;
  study->cells = settings.grid.cells = cells;
  settings.shortcuts                 = shortcuts;
  /* Every grid ends on the cone that the given one does, however the buffer was rounded there. */
  if (!settings.zoom) settings.grid.buffer = (PetscReal)(given->cells - NcGridLastCone(given)) * NcGridSpacing(given);
  PetscCall(NcEvolutionSetSettings(study->evolution, &settings));
  NcCallShared(study->comm, NcEvolutionSetUp(study->evolution));
  PetscFunctionReturn(PETSC_SUCCESS);
}
