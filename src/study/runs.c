/* The table of runs: filled a round at a time, with one evolution or a few in each group, and the same on every rank. */
#include "study/studyimpl.h"

/*@
  NcStudyGetRuns - The table of all evolutions so far.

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

/* In a scan, a run that has run away is a sample like any other. So is one without a first cone, and a search has its outcome too. */
static PetscErrorCode Solve(NcStudy study, PetscReal amplitude)
{
  NcResult result = {0};
  char     cause[1024];

  PetscFunctionBegin;
  PetscCall(NcEvolutionSetParameter(study->evolution, study->settings.parameter, amplitude));
  PetscErrorCode code = NcEvolutionSolve(study->evolution);

  if (!code) PetscCall(NcEvolutionGetResult(study->evolution, &result));
  const PetscBool away =
    (PetscBool)(result.ending == NC_END_RUNAWAY || result.ending == NC_END_EXPANSION || result.ending == NC_END_INSIDE);

  study->inside          = (PetscBool)(result.ending == NC_END_INSIDE);
  const PetscBool counts = (PetscBool)((away && study->sample) || (study->inside && study->searches));

  if (!code && !counts) code = NcEvolutionCheckSteps(study->evolution);
  if (code != NC_ERR_INPUT && !(code && away)) PetscFunctionReturn(code);
  PetscCall(PetscStrncpy(cause, NcGetErrorMessage(), sizeof(cause)));
  SETERRQ(PETSC_COMM_SELF, code, "At %s = %.10g: %s", study->settings.parameter[0] ? study->settings.parameter : "amplitude",
          (double)amplitude, cause);
}

/* Runs an amplitude in each group, for what the table does not hold: the history and the snapshots. */
PetscErrorCode NcStudyReplay(NcStudy study, PetscReal amplitude)
{
  PetscFunctionBegin;
  study->round_share = 0;
  NcCallInGroups(study, Solve(study, amplitude));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Summarise(NcStudy study, NcRun *run)
{
  NcBlackHole    hole = NC_NO_BLACK_HOLE;
  NcResult       result;
  PetscLogDouble begin, end;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetResult(study->evolution, &result));
  if (study->weighs && result.outcome == NC_BLACK_HOLE) {
    PetscCall(PetscTime(&begin));
    PetscCall(NcEvolutionWeigh(study->evolution, &hole));
    PetscCall(PetscTime(&end));
    study->weighing_seconds += end - begin;
  }
  PetscCall(NcEvolutionReadRun(study->evolution, &hole, run));
  PetscCall(NcEvolutionGetParameter(study->evolution, study->settings.parameter, &run->amplitude));
  run->question = study->question;

  /* The last cones of two grids compare only where the end is placed exactly, as that of a black hole is to an accuracy. */
  const PetscBool placed =
    (PetscBool)(result.outcome == NC_DISPERSED || result.outcome == NC_UNDECIDED || (study->weighs && study->settings.accuracy > 0));

  for (PetscInt q = 0; q < study->quantities.n; q++) {
    if (study->quantities.rows[q].place != NC_ON_LAST_CONE) continue;
    if (!placed || result.cropped) run->values[q] = NAN;
    if (study->zoom) run->corrections[q] = NAN; /* its legs end elsewhere on each grid */
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyGetWeighingTime - The time that this rank has spent in NcEvolutionWeigh() for the study.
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
  PetscCall(NcArrayReserve(study->nruns + 1, &study->capacity, &study->runs));
  study->runs[study->nruns++] = *run;
  NcMonitorsCall(&study->monitors, NcStudyMonitorFn, study, run);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Enters the run that all groups have just replayed, with its black hole weighed, as the first rank has it. */
PetscErrorCode NcStudyEnterReplay(NcStudy study, NcRun *run)
{
  PetscFunctionBegin;
  study->weighs = PETSC_TRUE;
  NcCallInGroups(study, Summarise(study, run));
  PetscCallMPI(MPI_Bcast(run, sizeof(*run), MPI_BYTE, 0, study->comm));
  PetscCall(Enter(study, run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective on this rank's group, on the present grid. */
PetscErrorCode NcStudyRunOne(NcStudy study, PetscReal amplitude, NcRun *run)
{
  PetscFunctionBegin;
  PetscCall(Solve(study, amplitude));
  PetscCall(Summarise(study, run));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Runs this group's amplitudes, which are dealt in turn. Only the first rank of the group fills their entries of the round. */
static PetscErrorCode RunShare(NcStudy study, PetscInt n)
{
  PetscMPIInt rank;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(PetscSubcommChild(study->groups), &rank));
  for (PetscInt i = 0; i < n; i++) {
    const PetscBool own = (PetscBool)(i % study->groups->n == study->groups->color);
    NcRun           run;

    if (own) PetscCall((study->sample ? study->sample : NcStudyRunOne)(study, study->round[i].amplitude, &run));
    PetscCall(PetscArrayzero(&study->round[i], 1));
    if (own && rank == 0) study->round[i] = run;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The first n entries of the round hold their amplitudes. */
static PetscErrorCode Round(NcStudy study, PetscInt n)
{
  PetscFunctionBegin;
  NcCallInGroups(study, RunShare(study, n));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, study->round, (PetscMPIInt)((size_t)n * sizeof(NcRun)), MPI_BYTE, MPI_BOR, study->comm));
  for (PetscInt i = 0; i < n; i++) PetscCall(Enter(study, &study->round[i]));
  if (study->pause) PetscCall(study->pause(study, study->hook_ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sees to it that the table holds these amplitudes on the present grid. That takes the stage from one fraction to another. */
PetscErrorCode NcStudyEvolve(NcStudy study, PetscInt n, const PetscReal amplitudes[], PetscReal from, PetscReal to)
{
  const PetscInt room = study->groups->n * (study->zoom && study->groups->n > 1 ? NC_ZOOM_BATCH : 1);

  PetscFunctionBegin;
  for (PetscInt next = 0; next < n;) {
    PetscInt count = 0;

    for (; next < n && count < room; next++)
      if (!NcStudyFind(study, amplitudes[next])) study->round[count++].amplitude = amplitudes[next];
    study->round_share = (to - from) * (PetscReal)count / (PetscReal)n;
    study->round_begin = from + (to - from) * (PetscReal)(next - count) / (PetscReal)n;
    if (count) PetscCall(Round(study, count));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
