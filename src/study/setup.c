/* The groups of ranks of a study, and the evolution that each of them runs. */
#include "study/studyimpl.h"
#include "sys/archive.h"

#define COARSE_RTOL 1e-4 /* of Parareal, to an accuracy */
#define PATIENCE    100  /* in units of L */

PetscErrorCode NcStudyReset(NcStudy study)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionDestroy(&study->evolution));
  if (study->groups) PetscCallMPI(MPI_Comm_free(&study->meeting));
  PetscCall(PetscSubcommDestroy(&study->groups));
  PetscCall(PetscFree(study->round));
  PetscCall(PetscFree(study->trail.marks));
  study->trail = (NcTrail){0};
  study->ready = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A rank that fails alone leaves its group waiting for it, so it cannot wait for them: its error is then its own. */
PetscErrorCode NcStudyShareError(NcStudy study, PetscErrorCode code)
{
  PetscFunctionBegin;
  PetscCall(PetscPopErrorHandler());
  if (!NcRanksMeet(study->meeting, code ? 2 : INFINITY)) PetscCall(code);
  PetscCall(NcShareError(study->comm, code));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The shares of the stages add up to 1. */
void NcStudyBeginStage(NcStudy study, const char name[], PetscReal share)
{
  study->stage = name;
  study->stage_begin += study->stage_share;
  study->stage_share = share;
}

/* One of an unknown number of stages, each longer than the last. */
void NcStudyBeginOpenStage(NcStudy study, const char name[])
{
  NcStudyBeginStage(study, name, 0.25 * (1 - study->stage_begin - study->stage_share));
}

PetscErrorCode NcStudyShowProgress(NcStudy study, PetscReal of_round)
{
  const PetscReal of_stage = study->round_begin + study->round_share * PetscMax(of_round, 0);

  PetscFunctionBegin;
  study->done = PetscMax(study->done, study->stage_begin + study->stage_share * of_stage);
  if (study->progress) PetscCall(study->progress(study, study->stage, study->done, study->hook_ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PassProgressOn(NcEvolution ev, PetscReal fraction, void *ctx)
{
  return NcStudyShowProgress(ctx, fraction);
}

static PetscErrorCode PassPauseOn(NcEvolution ev, void *ctx)
{
  NcStudy study = ctx;

  PetscFunctionBegin;
  PetscCall(NcStudyShareRoughness(study, study->journal.trials[study->journal.begun - 1].most));
  PetscCall(study->pause(study, study->hook_ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Only with a journal can a study be saved within an evolution. Without, it forgets the one that it has. */
PetscErrorCode NcStudyKeepJournal(NcStudy study, PetscBool kept)
{
  PetscFunctionBegin;
  if (!kept) PetscCall(NcJournalClear(&study->journal));
  study->journal.kept = kept;
  PetscCall(NcEvolutionSetHooks(study->evolution, PassProgressOn, kept && study->pause ? PassPauseOn : NULL, study));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Groups may differ in size, but not in their results, so nothing in the family is left to follow the number of ranks. */
static PetscErrorCode SettleSolver(NcStudy study, PetscMPIInt size, PetscInt *groups)
{
  NcParareal         parareal;
  NcPararealSettings settings;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(study->family, &study->base));
  const PetscBool shared = (PetscBool)(*groups && *groups < size && study->settings.accuracy == 0);

  if (study->base.solver == NC_SOLVER_AUTO) {
    study->base.solver = shared ? NC_SOLVER_PARAREAL : NC_SOLVER_SERIAL;
    PetscCall(NcEvolutionSetSettings(study->family, &study->base));
  }
  if (!*groups) *groups = NcEvolutionSolverOps(study->family)->parallel ? 1 : size;
  PetscCall(NcEvolutionGetParareal(study->family, &parareal));
  PetscCall(NcPararealGetSettings(parareal, &settings));
  if (!settings.slices) PetscCall(NcPararealSetSlices(parareal, PetscMax(1, size / *groups / settings.space_ranks)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* It grows whenever the family or its Parareal is changed. */
static PetscErrorCode GetFamilyState(NcStudy study, PetscObjectState *state)
{
  NcParareal parareal;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetParareal(study->family, &parareal));
  *state = ((PetscObject)study->family)->state + ((PetscObject)parareal)->state;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A model may be another kind of matter with a parameter at 0, so the base must not stay there. */
static PetscErrorCode FindBase(NcStudy study)
{
  const NcStudySettings *s = &study->settings;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetParameter(study->evolution, s->parameter, &study->start));
  if (!NcStudyVariesAmplitude(study) && NcStudyHasBracket(study)) study->start = 0.5 * (s->bracket[0] + s->bracket[1]);
  if (!NcStudyVariesAmplitude(study) && study->start == 0) study->start = NcStudyHasBracket(study) ? 0.5 * s->bracket[1] : 1;
  PetscCall(NcEvolutionSetParameter(study->evolution, s->parameter, study->start));
  PetscCall(NcEvolutionGetSettings(study->evolution, &study->base));
  PetscCall(NcEvolutionGetModel(study->evolution, &study->model));
  PetscCall(NcEvolutionGetQuantities(study->evolution, &study->quantities));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode GetMethod(NcEvolution ev, NcPararealSettings *method)
{
  NcParareal parareal;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetParareal(ev, &parareal));
  PetscCall(NcPararealGetSettings(parareal, method));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Gives the evolution the family's slices, as far as a grid has room. */
PetscErrorCode NcStudyLimitSlices(NcStudy study, PetscInt most)
{
  NcPararealSettings method;
  NcParareal         parareal;

  PetscFunctionBegin;
  PetscCall(GetMethod(study->family, &method));
  PetscCall(NcEvolutionGetParareal(study->evolution, &parareal));
  PetscCall(NcPararealSetSlices(parareal, PetscMin(method.slices, most)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckSolverForAccuracy(NcStudy study)
{
  const NcSolverOps *solver = NcEvolutionSolverOps(study->family);
  NcPararealSettings method;

  PetscFunctionBegin;
  PetscCheck(study->base.solver == NC_SOLVER_SERIAL || study->base.solver == NC_SOLVER_PARAREAL, study->comm, NC_ERR_INPUT,
             "-accuracy takes adaptive steps on its own grids: give -solver serial or parareal, or leave out -solver %s", solver->name);
  PetscCall(GetMethod(study->family, &method));
  const char *clash = method.iterations                ? "iterations"
                      : method.atol > 0                ? "atol"
                      : method.max_it                  ? "max_it"
                      : method.levels > 2              ? "levels"
                      : method.space_ranks > 1         ? "space_ranks"
                      : study->base.stop_at_grid_error ? "stop_at_grid_error"
                                                       : NULL;

  PetscCheck(!solver->iterates || !clash, study->comm, NC_ERR_INPUT,
             "-parareal_%s conflicts with -accuracy, which chooses the propagators and when they have converged: give one of the two",
             clash);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A study to an accuracy brings its own scheme and grids. Until it has them, any grid will do to check the rest. */
static PetscErrorCode SetUpForAccuracy(NcStudy study)
{
  NcEvolutionSettings *base = &study->base;

  PetscFunctionBegin;
  PetscCall(CheckSolverForAccuracy(study));
  PetscCheck(base->grid.buffer < base->grid.length, study->comm, NC_ERR_INPUT,
             "-grid_buffer %g leaves no step to take within -grid_length %g: give a smaller buffer or a greater length",
             (double)base->grid.buffer, (double)base->grid.length);
  PetscCheck(base->grid.buffer >= 1e-6 * base->grid.length, study->comm, NC_ERR_INPUT,
             "-grid_buffer %g leaves too few digits of r on the last cone: give %g or more", (double)base->grid.buffer,
             1e-6 * (double)base->grid.length);
  if (base->zoom && base->horizon_compactness == base->zoom_horizon) base->horizon_compactness = 1;
  base->zoom            = PETSC_FALSE;
  base->fine_scheme     = NC_SCHEME_RK;
  base->sweep_order     = NC_MAX_SWEEP_ORDER;
  base->fine_rtol       = 0;
  base->grid.coarsening = 1;
  PetscCall(NcSettingsGetModel(base, &study->model));
  if (base->solver == NC_SOLVER_PARAREAL) {
    base->coarse_scheme            = NC_SCHEME_RK;
    base->coarse_rtol              = COARSE_RTOL;
    base->grid.interpolation_order = NC_MAX_INTERPOLATION_ORDER;
    PetscCall(NcStudyLimitSlices(study, 1));
  }
  NcEvolutionSettings trial = *base;

  trial.grid.cells  = 128;
  trial.grid.buffer = trial.grid.length / 2;
  PetscCall(NcStudyAdopt(study, &trial));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudySetUp - Forms the groups and checks the family's settings. Collective.

  It fixes the solver and the number of slices in the family, where they were left open.
@*/
PetscErrorCode NcStudySetUp(NcStudy study)
{
  PetscInt         groups = study->settings.groups;
  PetscMPIInt      size;
  PetscObjectState state = 0;

  PetscFunctionBegin;
  PetscCall(GetFamilyState(study, &state));
  if (study->ready && state == study->family_state) PetscFunctionReturn(PETSC_SUCCESS);
  if (study->family_state && state != study->family_state) NcStudyRetireRuns(study);
  PetscCall(NcStudyReset(study));
  PetscCallMPI(MPI_Comm_size(study->comm, &size));
  PetscCheck(groups <= size, study->comm, NC_ERR_INPUT,
             "-study_groups %" PetscInt_FMT " is more than the number of ranks, %d: give fewer groups or start more ranks", groups, size);

  PetscCall(SettleSolver(study, size, &groups));
  PetscCall(GetFamilyState(study, &study->family_state));
  PetscCall(PetscCalloc1(groups * NC_ZOOM_BATCH, &study->round));
  PetscCall(PetscSubcommCreate(study->comm, &study->groups));
  PetscCall(PetscSubcommSetNumber(study->groups, groups));
  PetscCall(PetscSubcommSetType(study->groups, PETSC_SUBCOMM_CONTIGUOUS));
  PetscCallMPI(MPI_Comm_split(PetscSubcommChild(study->groups), 0, 0, &study->meeting));
  PetscCall(NcEvolutionDuplicate(study->family, PetscSubcommChild(study->groups), &study->evolution));
  PetscCall(NcEvolutionSetHooks(study->evolution, PassProgressOn, NULL, study));
  PetscCall(FindBase(study));
  PetscCall(study->settings.accuracy > 0 ? SetUpForAccuracy(study) : NcStudyAdopt(study, &study->base));
  study->ready = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcStudyAdopt(NcStudy study, const NcEvolutionSettings *settings)
{
  PetscInt order;

  PetscFunctionBegin;
  study->cells = settings->grid.cells;
  study->zoom  = settings->zoom;
  PetscCall(NcEvolutionSetSettings(study->evolution, settings));
  NcCallInGroups(study, NcEvolutionSetUp(study->evolution));
  PetscCall(NcEvolutionGetScheme(study->evolution, NULL, &order));
  /* Adaptive steps change with the amplitude now and then, and their error with them. */
  const PetscReal rtol = NcEvolutionSolverOps(study->evolution)->coarse ? settings->coarse_rtol : settings->fine_rtol;

  study->noise = NC_THRESHOLD_ROUND_OFF + (order ? 10 * (rtol > 0 ? rtol : NC_DEFAULT_RTOL) : 0);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyGetEvolution - The evolution that this rank runs for the study, to set its snapshots. Collective.

  evolution - out, lent until the study's settings or its family change
@*/
PetscErrorCode NcStudyGetEvolution(NcStudy study, NcEvolution *evolution)
{
  PetscFunctionBegin;
  PetscCall(NcStudySetUp(study));
  *evolution = study->evolution;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A positive number that is the same in every run of the program. */
static PetscReal Identify(const char question[], const NcStudySettings *s)
{
  const PetscReal numbers[] = {s->accuracy, s->bracket[0], s->bracket[1], s->range[0], s->range[1], (PetscReal)s->samples, s->shortcuts};
  uint64_t        hash      = NC_HASH_START;

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(numbers); i++) hash = NcHashReal(hash, numbers[i]);
  for (const char *c = question; *c; c++) hash = NcHashByte(hash, (unsigned char)*c);
  for (const char *c = s->accuracy_of; *c; c++) hash = NcHashByte(hash, (unsigned char)*c);
  for (const char *c = s->threshold_of; *c && NcStudySeeksJump(s); c++) hash = NcHashByte(hash, (unsigned char)*c);
  for (const char *c = s->parameter; *c && !NcParameterIsAmplitude(s->parameter); c++) hash = NcHashByte(hash, (unsigned char)*c);
  return (PetscReal)(1 + (hash >> 12));
}

/* Every question begins here, with nothing left of the last. It takes over the runs of an archive that names no questions. */
PetscErrorCode NcStudyBegin(NcStudy study, const char question[], PetscBool searches)
{
  NcEvolutionSettings *plan = &study->plan;

  PetscFunctionBegin;
  PetscCall(NcStudySetUp(study));
  study->done = study->stage_begin = study->stage_share = 0;
  study->searches                                       = searches;
  study->weighs                                         = PETSC_FALSE;
  study->side = study->sign = 1;
  study->unit               = 0;
  study->jump               = (NcJump){0};
  study->sample             = NULL;
  study->trail.n            = 0;
  study->ladder.width       = 0;
  study->slack              = 0;
  study->samples_next       = PETSC_FALSE;
  *plan                     = study->base;
  PetscCall(NcSettingsGetModel(plan, &study->model));
  plan->shortcuts = (PetscBool)(searches && study->settings.shortcuts);
  plan->eased     = (PetscBool)(searches && study->settings.accuracy > 0);
  PetscCall(NcEvolutionSetMaxima(study->evolution, (PetscBool)!plan->shortcuts));
  if (searches) plan->horizon.cross = PETSC_FALSE;
  /* Near a threshold the outcome takes long. To infinity that costs little, so a search goes on unless it was given an end. */
  if (searches && plan->infinity && plan->end_time == 0) plan->end_time = PATIENCE * plan->grid.length;
  if (searches && study->settings.accuracy > 0 && study->model.compactness.horizon > 0)
    plan->horizon_compactness = PetscMin(plan->horizon_compactness, study->model.compactness.horizon);
  if (!question) PetscFunctionReturn(PETSC_SUCCESS);
  /* A release that did not ease its searches had other rays for the same cells, so its runs must not serve. */
  study->question = Identify(question, &study->settings) + (plan->eased ? 0.5 : 0);
  if (plan->eased) PetscFunctionReturn(PETSC_SUCCESS);
  for (NcRun *run = study->runs; run < study->runs + study->nruns; run++)
    if (run->question == 0) run->question = study->question;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Moves the study to the family's grid, with so many cells. */
PetscErrorCode NcStudyPrepare(NcStudy study, PetscInt cells)
{
  const NcGrid       *given    = &study->plan.grid;
  NcEvolutionSettings settings = study->plan;

  PetscFunctionBegin;
  settings.grid.cells = cells;
  /* Every grid ends on the cone that the given one does, however the buffer was rounded there. */
  if (!settings.zoom && !settings.infinity) settings.grid.buffer = (PetscReal)(given->cells - NcGridLastCone(given)) * NcGridSpacing(given);
  PetscCall(NcStudyAdopt(study, &settings));
  PetscFunctionReturn(PETSC_SUCCESS);
}
