/* The life and the settings of an NcStudy, and its groups of ranks. */
#include "study/studyimpl.h"

/*@
  NcStudyCreate - Creates a study of the family, on the grid and with the solver that an evolution is set to. Collective.

  The evolution is only a pattern, and must outlive the study.
@*/
PetscErrorCode NcStudyCreate(NcEvolution family, NcStudy *created)
{
  NcStudy study;

  PetscFunctionBegin;
  PetscCall(PetscNew(&study));
  PetscCall(NcEvolutionGetSettings(family, &study->base));
  study->comm     = NcEvolutionComm(family);
  study->family   = family;
  study->settings = (NcStudySettings){
    .rtol = 1e-8, .shortcuts = PETSC_TRUE, .range = {1e-7, 1e-1}, .samples = 12, .min_horizon_cells = NC_MIN_HORIZON_CELLS};
  if (study->base.zoom) {
    /* Further out the initial data still show in the result, and further in round-off does. */
    study->settings.range[0] = 5e-13;
    study->settings.range[1] = 1e-4;
  }
  *created = study;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Reset(NcStudy study)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionDestroy(&study->evolution));
  PetscCall(PetscSubcommDestroy(&study->groups));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyDestroy - Destroys the study. Collective.
@*/
PetscErrorCode NcStudyDestroy(NcStudy *study)
{
  PetscFunctionBegin;
  if (!*study) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Reset(*study));
  PetscCall(PetscFree((*study)->runs));
  PetscCall(PetscFree(*study));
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
  NcStudySetFromOptions - Reads -study_groups and the -threshold_ and -scaling_ options. The present settings are the defaults.
@*/
PetscErrorCode NcStudySetFromOptions(NcStudy study)
{
  NcStudySettings s        = study->settings;
  PetscInt        nbracket = 2, nrange = 2;

  PetscFunctionBegin;
  PetscOptionsBegin(study->comm, NULL, "Studies: -task converge, threshold and scaling", NULL);
  PetscCall(
    NcOptionsInt("-study_groups", "Evolutions at a time; unset, one a rank unless the solver is parallel", 1, INT_MAX, &s.groups, NULL));
  PetscCall(NcOptionsRealArray("-threshold_bracket", "Amplitudes low,high about the threshold; unset, they are searched for", 0, 1e30,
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
  NcStudyGetSettings - Copies the settings out, to be read, or changed and given to NcStudySetSettings().
@*/
PetscErrorCode NcStudyGetSettings(NcStudy study, NcStudySettings *settings)
{
  PetscFunctionBegin;
  *settings = study->settings;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudySetSettings - Sets all settings, and keeps the table of runs. Collective.
@*/
PetscErrorCode NcStudySetSettings(NcStudy study, const NcStudySettings *settings)
{
  PetscFunctionBegin;
  PetscCall(Reset(study));
  study->settings = *settings;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudySetHooks - Sets the functions for progress and for the pauses between rounds of evolutions; either may be NULL.
@*/
PetscErrorCode NcStudySetHooks(NcStudy study, NcStudyProgressFn *progress, NcStudyPauseFn *pause, void *ctx)
{
  PetscFunctionBegin;
  study->progress = progress;
  study->pause    = pause;
  study->hook_ctx = ctx;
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
  (void)ev;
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
  if (!*groups) *groups = study->base.solver == NC_SOLVER_PARAREAL || study->base.solver == NC_SOLVER_WAVEFRONT ? 1 : size;
  PetscCall(NcEvolutionGetParareal(study->family, &parareal));
  PetscCall(NcPararealGetSettings(parareal, &settings));
  if (!settings.slices) PetscCall(NcPararealSetSlices(parareal, size / *groups));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudySetUp - Forms the groups and checks the family's settings. Collective. Every study calls it.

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
