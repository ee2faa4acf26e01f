/* The table of runs: filled a round at a time, with one evolution in each group, and the same on every rank. */
#include "study/studyimpl.h"

enum {
  RUN_REALS = 9 + 3 * NC_QUANTITIES,
  MAX_RUNS  = 1 << 24
};

static PetscErrorCode ArchiveRun(NcArchive *archive, PetscInt version, NcRun *run)
{
  const PetscInt stored  = version == 1 ? NC_INITIAL_MASS : version == 2 ? NC_LIFETIME : NC_QUANTITIES;
  PetscInt       outcome = archive->loading ? 0 : (PetscInt)run->outcome;

  PetscFunctionBegin;
  if (archive->loading) *run = (NcRun){.hole = {NAN, NAN, NAN, NAN}};
  PetscCall(NcArchiveReals(archive, 1, &run->amplitude));
  PetscCall(NcArchiveInt(archive, 0, NC_MAX_CELLS, &run->cells));
  PetscCall(NcArchiveInt(archive, NC_DISPERSED, NC_UNDECIDED, &outcome));
  PetscCall(NcArchiveBool(archive, &run->quiet));
  PetscCall(NcArchiveReals(archive, stored, run->values));
  for (PetscInt q = stored; q < NC_QUANTITIES; q++) run->values[q] = NAN;
  if (version >= 2) {
    PetscCall(NcArchiveReals(archive, stored, run->corrections));
    PetscCall(NcArchiveReals(archive, sizeof(NcBlackHole) / sizeof(PetscReal), (PetscReal *)&run->hole));
  }
  if (version >= 3) {
    PetscCall(NcArchiveReals(archive, stored, run->fit_errors));
    PetscCall(NcArchiveBool(archive, &run->zoom));
  }
  run->outcome = (NcOutcome)outcome;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Reserve(NcStudy study, PetscInt total)
{
  PetscFunctionBegin;
  if (total <= study->capacity) PetscFunctionReturn(PETSC_SUCCESS);
  study->capacity = 2 * total;
  PetscCall(PetscRealloc((size_t)study->capacity * sizeof(NcRun), &study->runs));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyArchive - Saves the table of runs, or loads it. Not collective, but every rank must load it.

  study   - the study; asked the same question again after loading, it goes on where it was
  archive - to save into or to load from
@*/
PetscErrorCode NcStudyArchive(NcStudy study, NcArchive *archive)
{
  PetscInt version;

  PetscFunctionBegin;
  PetscCall(NcArchiveVersion(archive, &version));
  PetscCall(NcArchiveInt(archive, 0, MAX_RUNS, &study->nruns));
  PetscCall(Reserve(study, study->nruns));
  for (PetscInt i = 0; i < study->nruns; i++) PetscCall(ArchiveRun(archive, version, &study->runs[i]));
  study->unmarked = version < 3 ? study->nruns : 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyGetRuns - The table of all evolutions so far. Not collective.

  study   - the study
  n, runs - out: the runs in the order in which they were made, lent until the study is used again
@*/
PetscErrorCode NcStudyGetRuns(NcStudy study, PetscInt *n, const NcRun *runs[])
{
  PetscFunctionBegin;
  *n    = study->nruns;
  *runs = study->runs;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The run of this amplitude on the present grid, or NULL. The pointer holds until the next round. */
const NcRun *NcStudyFind(NcStudy study, PetscReal amplitude)
{
  for (PetscInt i = 0; i < study->nruns; i++)
    if (study->runs[i].amplitude == amplitude && NcStudyIsOnGrid(study, &study->runs[i])) return &study->runs[i];
  return NULL;
}

/* A rank that fails alone leaves its group waiting for it, so it cannot wait for them: its error is then its own. */
static PetscErrorCode ShareGroupError(NcStudy study, PetscErrorCode code)
{
  PetscFunctionBegin;
  PetscCall(PetscPopErrorHandler());
  if (!NcRanksMeet(study->meeting, code ? 2 : INFINITY)) PetscCall(code);
  PetscCall(NcShareError(study->comm, code));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* NcCallShared() for a call that is collective on each group. */
#define CallInGroups(study, ...) \
  do { \
    PetscCall(NcPushQuietErrorHandler()); \
    PetscCall(ShareGroupError(study, __VA_ARGS__)); \
  } while (0)

static PetscErrorCode Solve(NcStudy study, PetscReal amplitude)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionSetParameter(study->evolution, study->settings.parameter, amplitude));
  PetscCall(NcEvolutionSolve(study->evolution));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Runs one amplitude in all groups, for what the table does not hold: the history and the snapshots. */
PetscErrorCode NcStudyReplay(NcStudy study, PetscReal amplitude)
{
  PetscFunctionBegin;
  study->round_share = 0;
  CallInGroups(study, Solve(study, amplitude));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcRadiationAsQuantities - Enters what reached infinity in a list of quantities.

  radiation  - of an evolution's result
  values     - out: the entries from NC_BONDI_TIME on
  fit_errors - out: those of the tails
@*/
void NcRadiationAsQuantities(const NcRadiation *radiation, PetscReal values[NC_QUANTITIES], PetscReal fit_errors[NC_QUANTITIES])
{
  const NcTail tails[] = {radiation->at_centre, radiation->at_infinity};

  values[NC_BONDI_TIME]      = radiation->time;
  values[NC_RADIATED_ENERGY] = radiation->energy;
  for (int i = 0; i < 2; i++) {
    values[NC_TAIL_EXPONENT_CENTRE + i]        = tails[i].exponent;
    fit_errors[NC_TAIL_EXPONENT_CENTRE + i]    = tails[i].exponent_error;
    values[NC_TAIL_COEFFICIENT_CENTRE + i]     = tails[i].coefficient;
    fit_errors[NC_TAIL_COEFFICIENT_CENTRE + i] = tails[i].coefficient_error;
  }
}

/* To an accuracy the last cone of a black hole is placed exactly, and so has results of its own. */
static PetscErrorCode Summarise(NcStudy study, NcRun *run)
{
  static const NcQuantity on_last_cone[] = {NC_CENTRAL_TIME, NC_CENTRAL_FIELD, NC_OUTER_RADIUS, NC_OUTER_MASS};
  PetscReal              *values         = run->values;
  NcBlackHole            *hole           = &run->hole;
  NcEvolutionSettings     settings;
  NcResult                result;
  PetscLogDouble          begin, end;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(study->evolution, &settings));
  PetscCall(NcEvolutionGetResult(study->evolution, &result));
  *run  = (NcRun){.cells = study->cells, .outcome = result.outcome, .quiet = result.quiet, .zoom = study->zoom};
  *hole = (NcBlackHole){NAN, NAN, NAN, NAN};
  PetscCall(NcEvolutionGetParameter(study->evolution, study->settings.parameter, &run->amplitude));
  for (PetscInt q = 0; q < NC_QUANTITIES; q++) values[q] = NAN;
  values[NC_MAX_COMPACTNESS]   = result.max_compactness;
  values[NC_MAX_CENTRAL_FIELD] = result.max_central_field;
  values[NC_MAX_CURVATURE]     = result.max_central_curvature;
  values[NC_INITIAL_MASS]      = result.initial_mass;
  if ((result.outcome == NC_DISPERSED || result.outcome == NC_UNDECIDED || (study->weighs && study->settings.accuracy > 0)) &&
      !result.cropped) {
    values[NC_CENTRAL_TIME]  = result.last.time;
    values[NC_CENTRAL_FIELD] = result.last.cone.field;
    values[NC_OUTER_RADIUS]  = settings.infinity ? NAN : result.last.cone.outer_radius;
    values[NC_OUTER_MASS]    = result.last.cone.outer_mass;
  }
  NcRadiationAsQuantities(&result.radiation, values, run->fit_errors);
  run->corrections[NC_MAX_COMPACTNESS]   = result.compactness_between;
  run->corrections[NC_MAX_CENTRAL_FIELD] = result.field_between;
  /* Where the legs of a zoom end differs from grid to grid. */
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(on_last_cone) && settings.zoom; i++) run->corrections[on_last_cone[i]] = NAN;
  if (result.outcome != NC_BLACK_HOLE) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscTime(&begin));
  if (study->weighs) PetscCall(NcEvolutionWeigh(study->evolution, hole));
  PetscCall(PetscTime(&end));
  if (study->weighs) study->weighing_seconds += end - begin;
  values[NC_MASS]            = result.horizon.mass;
  values[NC_HORIZON_TAU]     = result.horizon.tau;
  values[NC_HORIZON_RHO]     = result.horizon.rho;
  values[NC_HORIZON_CELLS]   = result.horizon.cells;
  values[NC_BLACK_HOLE_MASS] = hole->mass;
  values[NC_LIFETIME]        = result.last.time;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyGetWeighingTime - The time that this rank has spent in NcEvolutionWeigh() for the study. Not collective.

  study   - the study
  seconds - out
@*/
PetscErrorCode NcStudyGetWeighingTime(NcStudy study, PetscReal *seconds)
{
  PetscFunctionBegin;
  *seconds = study->weighing_seconds;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Enter(NcStudy study, const NcRun *run)
{
  PetscFunctionBegin;
  PetscCall(Reserve(study, study->nruns + 1));
  study->runs[study->nruns++] = *run;
  NcMonitorsCall(&study->monitors, NcStudyMonitorFn, study, run);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Enters the run that all groups have just replayed, with its black hole weighed, as the first rank has it. */
PetscErrorCode NcStudyEnterReplay(NcStudy study, NcRun *run)
{
  PetscFunctionBegin;
  study->weighs = PETSC_TRUE;
  CallInGroups(study, Summarise(study, run));
  PetscCallMPI(MPI_Bcast(run, sizeof(*run), MPI_BYTE, 0, study->comm));
  PetscCall(Enter(study, run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Runs this group's amplitude, if it has one. The first rank of the group writes the run into its row, which the others leave zero. */
static PetscErrorCode RunShare(NcStudy study, PetscInt n, const PetscReal amplitudes[], PetscReal rows[])
{
  const PetscInt group = study->groups->color;
  PetscMPIInt    rank;
  NcRun          run = {0};

  PetscFunctionBegin;
  if (group >= n) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Solve(study, amplitudes[group]));
  PetscCall(Summarise(study, &run));
  PetscCallMPI(MPI_Comm_rank(PetscSubcommChild(study->groups), &rank));
  if (rank == 0) PetscCall(ArchiveRun(&(NcArchive){.data = rows + group * RUN_REALS, .capacity = RUN_REALS}, NC_FORMAT_VERSION, &run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Round(NcStudy study, PetscInt n, const PetscReal amplitudes[])
{
  NcArchive rows = {.capacity = (size_t)n * RUN_REALS, .loading = PETSC_TRUE};

  PetscFunctionBegin;
  PetscCall(PetscCalloc1(rows.capacity, &rows.data));
  CallInGroups(study, RunShare(study, n, amplitudes, rows.data));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, rows.data, (PetscMPIInt)rows.capacity, MPIU_REAL, MPI_SUM, study->comm));
  for (PetscInt i = 0; i < n; i++) {
    NcRun run = {0};

    PetscCall(ArchiveRun(&rows, NC_FORMAT_VERSION, &run));
    PetscCall(Enter(study, &run));
  }
  PetscCall(PetscFree(rows.data));
  if (study->pause) PetscCall(study->pause(study, study->hook_ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sees to it that the table holds these amplitudes on the present grid. That takes the stage from one fraction to another. */
PetscErrorCode NcStudyEvolve(NcStudy study, PetscInt n, const PetscReal amplitudes[], PetscReal from, PetscReal to)
{
  const PetscInt groups = study->groups->n;
  PetscReal     *round;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(groups, &round));
  for (PetscInt next = 0; next < n;) {
    PetscInt count = 0;

    for (; next < n && count < groups; next++)
      if (!NcStudyFind(study, amplitudes[next])) round[count++] = amplitudes[next];
    study->round_share = (to - from) * (PetscReal)count / (PetscReal)n;
    study->round_begin = from + (to - from) * (PetscReal)(next - count) / (PetscReal)n;
    if (count) PetscCall(Round(study, count, round));
  }
  PetscCall(PetscFree(round));
  PetscFunctionReturn(PETSC_SUCCESS);
}
