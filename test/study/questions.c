static const char help[] =
  "One study, asked several questions: no answer depends on those before it, and a refusal leaves nothing behind.\n";

#include <nullcone/study.h>
#include "evolution.h"
#include "refusal.h"

/* The study keeps the only reference to its family, which stays valid until that is destroyed. */
static PetscErrorCode Create(NcEvolutionSettings settings, NcEvolution *family, NcStudy *study)
{
  NcEvolution ev;

  PetscFunctionBeginUser;
  PetscCall(Prepare(PETSC_COMM_WORLD, settings, NULL, &ev));
  PetscCall(NcStudyCreate(ev, study));
  if (family) *family = ev;
  PetscCall(PetscObjectDereference((PetscObject)ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Choose(NcStudy study, const char parameter[], PetscReal accuracy)
{
  NcStudySettings settings;

  PetscFunctionBeginUser;
  PetscCall(NcStudyGetSettings(study, &settings));
  PetscCall(PetscStrncpy(settings.parameter, parameter, sizeof(settings.parameter)));
  settings.accuracy = accuracy;
  settings.rtol     = 1e-4;
  PetscCall(NcStudySetSettings(study, &settings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static NcEvolutionSettings Small(PetscReal amplitude)
{
  return Gaussian(amplitude, 4, (NcGrid){512, 2, 5, 10, 0.625}, NC_SOLVER_SERIAL);
}

/* The last run of a scan, against one evolution of the same data. */
static PetscErrorCode CheckScan(const char label[], NcStudy study, NcEvolutionSettings data)
{
  const NcRun *runs;
  PetscInt     n;
  NcResult     alone;

  PetscFunctionBeginUser;
  PetscCall(NcStudyScan(study, 0.5, 0.75, 2));
  PetscCall(NcStudyGetRuns(study, &n, &runs));
  PetscCall(EvolveAlone(data, NULL, &alone));
  PetscCall(CheckRelative(label, runs[n - 1].values[NC_INITIAL_MASS], alone.initial_mass, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckScans(void)
{
  NcEvolutionSettings narrow = Small(0.1), moved;
  NcEvolution         family;
  NcStudy             study;

  PetscFunctionBeginUser;
  narrow.profile.width = 0.75;
  moved                = narrow;
  moved.profile.center = 5;
  PetscCall(Create(Small(0.1), &family, &study));
  PetscCall(CheckScan("a scan of the amplitude", study, Small(0.75)));
  PetscCall(Choose(study, "width", 0));
  PetscCall(CheckScan("then of the width, over the same numbers", study, narrow));
  PetscCall(Choose(study, "amplitude", 0));
  PetscCall(CheckScan("then of the amplitude again", study, Small(0.75)));
  PetscCall(Choose(study, "width", 0));
  PetscCall(NcStudySetUp(study));
  PetscCall(NcEvolutionSetParameter(family, "center", 5));
  PetscCall(CheckScan("then of the width again, for other data", study, moved));
  PetscCall(NcStudyDestroy(&study));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  NcConvergence convergence;
  NcThreshold   threshold, continuum;
  NcRefinement  refinement;
} Answers;

static PetscErrorCode Ask(NcStudy study, int question, Answers *answers)
{
  const PetscReal accuracy = question < 2 ? 0 : 1e-3;
  NcStudySettings now;

  PetscFunctionBeginUser;
  PetscCall(NcStudyGetSettings(study, &now));
  if (now.rtol != 1e-4 || now.accuracy != accuracy) PetscCall(Choose(study, "amplitude", accuracy)); /* which sets the study up anew */
  if (question == 0) PetscCall(NcStudyConverge(study, &answers->convergence));
  else if (question == 2) PetscCall(NcStudyRefine(study, &answers->refinement));
  else PetscCall(NcStudyThreshold(study, question == 1 ? &answers->threshold : &answers->continuum));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool Same(NcEstimate a, NcEstimate b)
{
  return (PetscBool)((a.value == b.value || (isnan(a.value) && isnan(b.value))) &&
                     (a.error == b.error || (isnan(a.error) && isnan(b.error))));
}

static PetscErrorCode CheckOrder(NcEvolutionSettings given)
{
  static Answers      alone, forward, backward;
  NcEvolutionSettings after;
  NcEvolution         family;
  NcStudy             study;
  PetscBool           same = PETSC_TRUE;

  PetscFunctionBeginUser;
  for (int question = 0; question < 4; question++) {
    PetscCall(Create(given, NULL, &study));
    PetscCall(Ask(study, question, &alone));
    PetscCall(NcStudyDestroy(&study));
  }
  PetscCall(Create(given, &family, &study));
  for (int question = 3; question >= 0; question--) PetscCall(Ask(study, question, &backward));
  for (int question = 0; question < 4; question++) PetscCall(Ask(study, question, &forward));
  for (const Answers *const *a = (const Answers *const[]){&forward, &backward, NULL}; *a; a++) {
    if ((*a)->threshold.amplitude != alone.threshold.amplitude || (*a)->continuum.amplitude != alone.continuum.amplitude)
      same = PETSC_FALSE;
    for (int q = 0; q < NC_QUANTITIES; q++)
      if (!Same((*a)->convergence.extrapolated[q], alone.convergence.extrapolated[q]) ||
          !Same((*a)->refinement.values[q], alone.refinement.values[q]))
        same = PETSC_FALSE;
  }
  PetscCall(CheckTrue("four questions have the same answers alone, and in either order", same && alone.continuum.amplitude > 0.2));
  PetscCall(NcEvolutionGetSettings(family, &after));
  PetscCall(CheckTrue("the family keeps its settings", after.grid.cells == given.grid.cells && after.fine_scheme == given.fine_scheme &&
                                                         after.horizon_compactness == 1 && after.end_time == 0 && !after.shortcuts));
  PetscCall(NcStudyDestroy(&study));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A study follows its family's Parareal, and is not disturbed by another study. */
static PetscErrorCode CheckNeighbours(void)
{
  NcEvolutionSettings settings = Small(0.1);
  NcEvolution         family;
  NcParareal          parareal;
  NcStudy             study, other;
  NcConvergence       rough, exact;
  const NcRun        *runs;
  PetscInt            n;

  PetscFunctionBeginUser;
  settings.solver = NC_SOLVER_PARAREAL;
  PetscCall(Create(settings, &family, &study));
  PetscCall(NcEvolutionGetParareal(family, &parareal));
  PetscCall(NcPararealSetSlices(parareal, 4));
  PetscCall(NcPararealSetIterations(parareal, 1));
  PetscCall(NcStudyConverge(study, &rough));
  PetscCall(NcStudyCreate(family, &other));
  PetscCall(NcStudySetUp(other));
  PetscCall(NcStudyConverge(study, &rough));
  PetscCall(NcStudyGetRuns(study, &n, &runs));
  PetscCall(CheckNear("runs for a question asked twice, beside another study", (double)n, NC_RESOLUTIONS, 0));
  PetscCall(NcPararealSetIterations(parareal, 4));
  PetscCall(NcStudyConverge(study, &exact));
  PetscCall(CheckTrue("more iterations give other runs", exact.runs->values[NC_CENTRAL_TIME] != rough.runs->values[NC_CENTRAL_TIME]));
  PetscCall(NcStudyDestroy(&other));
  PetscCall(NcStudyDestroy(&study));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* It has no value between r = 1 and 1.01 once the amplitude is large, nor in a narrow gap that only a close look finds. */
static PetscReal Holed(const NcProfile *profile, PetscReal rho)
{
  const PetscBool wide = (PetscBool)(profile->amplitude > 0.15 && rho >= 2 && rho < 2.5), narrow = (PetscBool)(rho > 3.001 && rho < 3.002);

  return wide || (narrow && profile->width > 1) ? NAN : PetscExpReal(-PetscSqr(rho - 4));
}

/* The harness would report any memory that these leave. */
static PetscErrorCode CheckRefusals(void)
{
  NcEvolutionSettings settings = Small(0.1);
  NcThreshold         threshold;
  NcRefinement        refinement;
  NcStudy             study;
  const NcRun        *runs;
  PetscInt            n;

  PetscFunctionBeginUser;
  PetscCall(NcProfileRegister("holed", Holed));
  PetscCall(PetscStrncpy(settings.profile.type, "holed", sizeof(settings.profile.type)));
  PetscCall(Create(settings, NULL, &study));
  PetscCall(NcStudyScan(study, 0.1, 0.18, 3));
  PetscCall(NcStudyGetRuns(study, &n, &runs));
  PetscCall(
    CheckTrue("a scan keeps the samples that have data", n == 3 && runs[1].outcome == NC_DISPERSED && runs[2].outcome == NC_NO_DATA));
  PetscCall(CheckRefusal(NcStudyScan(study, 0.16, 0.2, 3), NC_ERR_INPUT, "no finite value"));
  PetscCall(CheckRefusal(NcStudyThreshold(study, &threshold), NC_ERR_INPUT, "no finite value"));
  PetscCall(Choose(study, "amplitude", 1e-3));
  PetscCall(CheckRefusal(NcStudyThreshold(study, &threshold), NC_ERR_INPUT, "no finite value"));
  PetscCall(NcStudyDestroy(&study));

  settings.profile.width = 2;
  PetscCall(Create(settings, NULL, &study));
  PetscCall(Choose(study, "amplitude", 1e-3));
  PetscCall(CheckRefusal(NcStudyRefine(study, &refinement), NC_ERR_INPUT, "no finite value"));
  PetscCall(NcStudyDestroy(&study));
  PetscCall(CheckTrue("bad data are refused by a scan, a search and a refinement", 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With three ranks the two groups differ in size, and only that of one rank cannot give each slice two. */
static PetscErrorCode CheckGroups(void)
{
  NcEvolutionSettings settings = Small(0.1);
  NcStudySettings     own;
  NcEvolution         family;
  NcParareal          parareal;
  NcStudy             study;

  PetscFunctionBeginUser;
  settings.solver = NC_SOLVER_PARAREAL;
  PetscCall(Create(settings, &family, &study));
  PetscCall(NcEvolutionGetParareal(family, &parareal));
  PetscCall(NcPararealSetSpaceRanks(parareal, 2));
  PetscCall(NcStudyGetSettings(study, &own));
  own.groups = 2;
  PetscCall(NcStudySetSettings(study, &own));
  PetscCall(CheckRefusal(NcStudySetUp(study), NC_ERR_INPUT, "does not divide the 1 rank"));
  PetscCall(NcStudyDestroy(&study));
  PetscCall(CheckTrue("a set-up that fails in one group fails on all ranks", 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Swaps two names of equal length where an archive spells them out. */
static void SwapKeys(NcArchive *archive, const char first[], const char second[])
{
  for (size_t i = 0, n = strlen(first); i + n < archive->position; i++) {
    size_t a = 0, b = 0;

    while (a <= n && archive->data[i + a] == first[a]) a++;
    while (b <= n && archive->data[i + b] == second[b]) b++;
    for (size_t k = 0; k < n && (a > n || b > n); k++) archive->data[i + k] = a > n ? second[k] : first[k];
  }
}

static PetscErrorCode CheckColumns(void)
{
  NcArchive    saved = {0};
  NcStudy      study;
  const NcRun *runs;
  PetscInt     n;

  PetscFunctionBeginUser;
  PetscCall(Create(Small(0.1), NULL, &study));
  PetscCall(NcStudyScan(study, 0.05, 0.1, 2));
  PetscCall(NcStudyGetRuns(study, &n, &runs));
  const NcRun run = runs[0];

  PetscCall(NcStudyArchive(study, &saved));
  SwapKeys(&saved, "central_time", "outer_radius");
  SwapKeys(&saved, "initial_mass", "from_a_later");
  PetscCall(NcStudyArchive(study, &(NcArchive){.data = saved.data, .capacity = saved.position, .loading = PETSC_TRUE}));
  PetscCall(NcStudyGetRuns(study, &n, &runs));
  PetscCall(CheckTrue("stored columns are found by their names", runs->values[NC_CENTRAL_TIME] == run.values[NC_OUTER_RADIUS] &&
                                                                   runs->values[NC_OUTER_RADIUS] == run.values[NC_CENTRAL_TIME]));
  PetscCall(CheckTrue("an unknown one is passed over",
                      isnan(runs->values[NC_INITIAL_MASS]) && runs->values[NC_OUTER_MASS] == run.values[NC_OUTER_MASS]));
  PetscCall(PetscFree(saved.data));
  PetscCall(NcStudyDestroy(&study));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  NcEvolutionSettings far = Small(0.15);
  PetscMPIInt         size;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &size));
  if (size == 3) PetscFunctionReturn(CheckGroups());
  PetscCall(CheckScans());
  PetscCall(CheckOrder(Small(0.25)));
  far.infinity    = PETSC_TRUE; /* a search gives itself a later end time */
  far.fine_scheme = NC_SCHEME_RK;
  PetscCall(CheckOrder(far));
  PetscCall(CheckNeighbours());
  PetscCall(CheckRefusals());
  PetscCall(CheckColumns());
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, help, Test);
}

/*TEST

  test:
    nsize: {{1 2}}

  test:
    suffix: groups
    nsize: 3

TEST*/
