static const char help[] =
  "Schemes and solvers from outside the library, two objects in one program, monitors, and versions in an archive.\n";

#include <nullcone/study.h>
#include "evolution.h"

static int steps, stretches;

static PetscErrorCode CountedStep(Mat sweep, PetscInt cone, Vec u, Vec work[2], NcCone *measured)
{
  const NcSchemeOps *euler;

  PetscFunctionBeginUser;
  steps++;
  PetscCall(NcSchemeGetOps(NC_SCHEME_EULER, &euler));
  PetscCall(euler->step(sweep, cone, u, work, measured));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CountedStretch(NcEvolution ev, TS ts, Vec u)
{
  PetscFunctionBeginUser;
  stretches++;
  PetscCall(TSSolve(ts, u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static NcEvolutionSettings Small(NcSolver solver)
{
  return Gaussian(0.1, 4, (NcGrid){256, 2, 5, 10, 0.625}, solver);
}

static PetscErrorCode CheckRegistration(void)
{
  static const NcSchemeOps scheme   = {.name = "counted", .type = "conecounted", .order = 1, .step = CountedStep};
  static const NcSolverOps solver   = {.name = "mine", .stretch = CountedStretch};
  NcEvolutionSettings      settings = Small(NC_SOLVER_SERIAL);
  NcEvolution              ev;
  NcScheme                 scheme_number;
  NcSolver                 solver_number;
  NcResult                 own, library;

  PetscFunctionBeginUser;
  PetscCall(NcSchemeRegister(&scheme, &scheme_number));
  PetscCall(NcSolverRegister(&solver, &solver_number));
  PetscCall(Prepare(PETSC_COMM_SELF, settings, NULL, &ev));
  PetscCall(PetscOptionsInsertString(NULL, "-own_fine_ts_type counted -own_solver mine"));
  PetscCall(NcEvolutionSetOptionsPrefix(ev, "own_"));
  PetscCall(NcEvolutionSetFromOptions(ev));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetResult(ev, &own));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscCall(CheckNear("a registered scheme takes every step", steps, 240, 0));
  PetscCall(CheckTrue("a registered solver drives it", stretches > 0));
  settings.fine_scheme = NC_SCHEME_EULER;
  PetscCall(Evolve(PETSC_COMM_SELF, settings, NULL, &library));
  PetscCall(CheckNear("with the result of the library's own", Difference(&own, &library), 0, 1e-12));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CountRecords(NcEvolution ev, PetscInt n, const NcRecord records[], void *ctx)
{
  *(PetscInt *)ctx += n;
  return PETSC_SUCCESS;
}

static PetscErrorCode CountRuns(NcStudy study, const NcRun *run, void *ctx)
{
  ++*(PetscInt *)ctx;
  return PETSC_SUCCESS;
}

static PetscErrorCode CountIterations(NcParareal parareal, PetscInt iteration, void *ctx)
{
  ++*(PetscInt *)ctx;
  return PETSC_SUCCESS;
}

static PetscErrorCode CheckMonitors(void)
{
  NcEvolution     ev;
  NcParareal      parareal;
  const NcRecord *records;
  PetscInt        n, seen[2] = {0, 0}, iterations[2] = {0, 0};

  PetscFunctionBeginUser;
  PetscCall(Prepare(PETSC_COMM_SELF, Small(NC_SOLVER_PARAREAL), NULL, &ev));
  PetscCall(NcEvolutionGetParareal(ev, &parareal));
  PetscCall(NcPararealSetSlices(parareal, 6));
  PetscCall(NcPararealSetIterations(parareal, 3));
  for (int i = 0; i < 2; i++) {
    PetscCall(NcEvolutionMonitorSet(ev, CountRecords, &seen[i], NULL));
    PetscCall(NcPararealMonitorSet(parareal, CountIterations, &iterations[i], NULL));
  }
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetHistory(ev, &n, &records));
  PetscCall(CheckTrue("two monitors see the whole history", seen[0] == n && seen[1] == n && n > 200));
  PetscCall(CheckTrue("the user's monitors on Parareal stay", iterations[0] >= 3 && iterations[1] == iterations[0]));
  PetscCall(NcEvolutionMonitorCancel(ev));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(CheckTrue("cancelled ones see nothing", seen[0] == n));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckTwoStudies(void)
{
  static const char *const prefixes[] = {"rough_", "sharp_"};
  NcEvolution              families[2];
  NcStudy                  studies[2];
  NcThreshold              found[2];
  PetscInt                 runs[2] = {0, 0};

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsInsertString(NULL, "-rough_threshold_rtol 1e-2 -sharp_threshold_rtol 1e-5 -sharp_grid_cells 512"));
  for (int i = 0; i < 2; i++) {
    PetscCall(Prepare(PETSC_COMM_SELF, Small(NC_SOLVER_SERIAL), NULL, &families[i]));
    PetscCall(NcEvolutionSetOptionsPrefix(families[i], prefixes[i]));
    PetscCall(NcEvolutionSetFromOptions(families[i]));
    PetscCall(NcStudyCreate(families[i], &studies[i]));
    PetscCall(NcStudySetOptionsPrefix(studies[i], prefixes[i]));
    PetscCall(NcStudySetFromOptions(studies[i]));
    PetscCall(NcStudyMonitorSet(studies[i], CountRuns, &runs[i], NULL));
  }
  for (int i = 0; i < 2; i++) PetscCall(NcStudyThreshold(studies[i], &found[i]));
  PetscCall(CheckTrue("each study has its own grid", found[0].below.cells == 256 && found[1].below.cells == 512));
  const PetscReal rough = 1 - found[0].below.amplitude / found[0].above.amplitude,
                  sharp = 1 - found[1].below.amplitude / found[1].above.amplitude;

  PetscCall(CheckTrue("and its own tolerance", rough > 1e-4 && rough <= 1e-2 && sharp <= 1e-5 && runs[1] > runs[0]));
  PetscCall(NcEvolutionView(families[1], PETSC_VIEWER_STDOUT_SELF));
  PetscCall(NcStudyView(studies[0], PETSC_VIEWER_STDOUT_SELF));
  for (int i = 0; i < 2; i++) {
    PetscCall(NcStudyDestroy(&studies[i]));
    PetscCall(NcEvolutionDestroy(&families[i]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckArchiveVersions(void)
{
  PetscReal first[] = {7}, value = 7;
  NcArchive saved = {0}, old = {.data = first, .capacity = 1, .loading = PETSC_TRUE};
  PetscInt  written, read;

  PetscFunctionBeginUser;
  PetscCall(NcArchiveVersion(&saved, &written));
  PetscCall(NcArchiveReals(&saved, 1, &value));
  saved = (NcArchive){.data = saved.data, .capacity = saved.position, .loading = PETSC_TRUE};
  PetscCall(NcArchiveVersion(&saved, &read));
  PetscCall(CheckTrue("an archive tells the version that wrote it", read == written && written > 1));
  PetscCall(PetscFree(saved.data));
  value = 0;
  PetscCall(NcArchiveVersion(&old, &read));
  PetscCall(NcArchiveReals(&old, 1, &value));
  PetscCall(CheckTrue("one without a version is of the first, and loads whole", read == 1 && value == 7));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A TS that a program makes as PETSc's own, against the one of an evolution. */
static PetscErrorCode CheckType(void)
{
  NcEvolutionSettings settings = Small(NC_SOLVER_SERIAL);
  NcResult            result;
  NcModel             model;
  const PetscScalar  *values;
  DM                  dm;
  TS                  ts;
  Vec                 u;

  PetscFunctionBeginUser;
  settings.fine_scheme = NC_SCHEME_RK;
  settings.fine_rtol   = 1e-10;
  PetscCall(Evolve(PETSC_COMM_SELF, settings, NULL, &result));
  PetscCall(NcModelSetUp(NULL, &model));
  PetscCall(NcGridCreateDM(&settings.grid, PETSC_FALSE, &dm));
  PetscCall(DMCreateGlobalVector(dm, &u));
  PetscCall(NcProfileComputeModelCone(&settings.profile, &model, NULL, NcGridSpacing(&settings.grid), 8, u));
  PetscCall(TSCreate(PETSC_COMM_SELF, &ts));
  PetscCall(TSSetDM(ts, dm));
  PetscCall(TSSetType(ts, TSCONERK));
  PetscCall(TSRKSetType(ts, TSRK5BS));
  PetscCall(TSSetTolerances(ts, 0, NULL, 1e-10, NULL));
  PetscCall(TSSetTimeStep(ts, NcGridSpacing(&settings.grid)));
  PetscCall(TSSetMaxTime(ts, result.last.tau));
  PetscCall(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_MATCHSTEP));
  PetscCall(TSSolve(ts, u));
  PetscCall(VecGetArrayRead(u, &values));
  PetscCall(CheckRelative("TSSetType() makes the adaptive scheme", values[2 * settings.grid.cells], result.last.cone.outer_radius, 1e-7));
  PetscCall(VecRestoreArrayRead(u, &values));
  PetscCall(TSDestroy(&ts));
  PetscCall(VecDestroy(&u));
  PetscCall(DMDestroy(&dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(CheckRegistration());
  PetscCall(CheckMonitors());
  PetscCall(CheckTwoStudies());
  PetscCall(CheckArchiveVersions());
  PetscCall(CheckType());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
