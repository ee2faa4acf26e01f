static const char help[] = "A program for release 1.2 still gets its numbers: a model, a scheme and a solver of its own, and studies.\n";

/* This is what programs of that release rely on: do not adapt it to the headers. The values are those that it gives. */
#include <nullcone/study.h>
#include "check.h"

#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

/* The massless field, with no optional member. */
NC_INLINE void Equations(const NcModel *model, NcLine *line)
{
  const double *Phi = NcLineField(line, 1);
  double       *phi = NcLineColumn(line, 0), *rate = NcLineRate(line, 1);

  NcLineMean(line, Phi, phi);
  NcForPoints (j, line) line->focusing[j] = PetscSqr(Phi[j] - phi[j]) * line->inverse_r[j];
  NcLineFocus(line);
  NcLineMean(line, line->H, line->h);
  NcForPoints (j, line) rate[j] = 0.5 * (line->H[j] - line->h[j]) * (Phi[j] - phi[j]) * line->inverse_r[j];
}

NC_VECTORISE(Sweep, Equations)

static PetscErrorCode Initial(const NcModel *model, const NcData *data, PetscReal u[])
{
  for (PetscInt j = 0; j < data->n; j++) u[2 * j + 1] = data->amplitude * (data->shape[j] + NcDataSlope(data, data->shape, j));
  return PETSC_SUCCESS;
}

static PetscErrorCode CreateModel(NcModel *model)
{
  static const NcLabel fields[] = {{"r", "length", "radius"}, {"Phi", "1", "d(r phi)/dr"}}, derived[] = {{"phi", "1", "field"}};

  *model = (NcModel){model->settings, 0, NULL, 2, 1, 0, fields, derived, 0, Initial, Sweep};
  return PETSC_SUCCESS;
}

static PetscReal Shape(const NcProfile *profile, PetscReal rho)
{
  return PetscExpReal(-PetscSqr(rho / *(const PetscReal *)profile->ctx));
}

static PetscErrorCode Step(Mat sweep, PetscInt cone, Vec u, Vec work[2], NcCone *measured)
{
  const NcSchemeOps *lwr;

  PetscFunctionBeginUser;
  PetscCall(NcSchemeGetOps(NC_SCHEME_LWR, &lwr));
  PetscCall(lwr->step(sweep, cone, u, work, measured));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Stretch(NcEvolution ev, TS ts, Vec u)
{
  return TSSolve(ts, u);
}

/* The data are amplitude exp(-r^2). */
static PetscErrorCode Create(NcModelSettings model, PetscReal amplitude, NcScheme scheme, NcSolver solver, NcEvolution *ev)
{
  NcEvolutionSettings settings;

  PetscFunctionBeginUser;
  PetscCall(NcEvolutionCreate(PETSC_COMM_WORLD, ev));
  PetscCall(NcEvolutionGetSettings(*ev, &settings));
  settings.model       = model;
  settings.profile     = (NcProfile){"own", amplitude, 0, 1};
  settings.grid        = (NcGrid){512, 2, 5, 8, 0.625};
  settings.fine_scheme = scheme;
  settings.solver      = solver;
  PetscCall(NcEvolutionSetSettings(*ev, &settings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Evolve(NcModelSettings model, PetscReal amplitude, NcScheme scheme, NcSolver solver, NcResult *result,
                             NcBlackHole *hole)
{
  NcEvolution ev;

  PetscFunctionBeginUser;
  PetscCall(Create(model, amplitude, scheme, solver, &ev));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetResult(ev, result));
  PetscCall(NcEvolutionWeigh(ev, hole));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckOwnParts(void)
{
  static const NcSchemeOps scheme_ops = {"own", "coneown", 2, Step};
  static const NcSolverOps solver_ops = {"own", PETSC_FALSE, PETSC_FALSE, PETSC_FALSE, NULL, Stretch};
  NcScheme                 scheme;
  NcSolver                 solver;
  NcResult                 own, library;
  NcBlackHole              hole;

  PetscFunctionBeginUser;
  PetscCall(NcModelRegister("own", CreateModel));
  PetscCall(NcSchemeRegister(&scheme_ops, &scheme));
  PetscCall(NcSolverRegister(&solver_ops, &solver));
  PetscCall(Evolve((NcModelSettings){"own"}, 1, scheme, solver, &own, &hole));
  PetscCall(Evolve((NcModelSettings){NC_MODEL_SCALAR}, 1, NC_SCHEME_LWR, NC_SOLVER_SERIAL, &library, &hole));
  PetscCall(CheckRelative("own parts give the library's 2m/r", own.max_compactness, library.max_compactness, 1e-10));
  PetscCall(CheckRelative("and its central time", own.last.time, library.last.time, 1e-10));
  PetscCall(Evolve((NcModelSettings){"own"}, 2, NC_SCHEME_RK, NC_SOLVER_SERIAL, &own, &hole));
  PetscCall(CheckRelative("an own model's black hole", hole.mass, 0.395548, 5e-5));
  PetscCall(Evolve((NcModelSettings){NC_MODEL_SCALAR, {1}}, 1, NC_SCHEME_RK, NC_SOLVER_SERIAL, &library, &hole));
  PetscCall(CheckRelative("a massive field's 2m/r", library.max_compactness, 0.3185923, 1e-5));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckYangMills(void)
{
  NcEvolution ev;
  NcResult    result;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsInsertString(NULL, "-ym_model_type yang-mills -ym_profile_amplitude 0.05 -ym_profile_center 8 -ym_grid_length 20"));
  PetscCall(PetscOptionsInsertString(NULL, "-ym_grid_cells 512 -ym_grid_buffer 1 -ym_fine_ts_type rk"));
  PetscCall(NcEvolutionCreate(PETSC_COMM_WORLD, &ev));
  PetscCall(NcEvolutionSetOptionsPrefix(ev, "ym_"));
  PetscCall(NcEvolutionSetFromOptions(ev));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetResult(ev, &result));
  PetscCall(CheckRelative("Yang-Mills: the initial mass", result.initial_mass, 0.006438702, 1e-6));
  PetscCall(CheckRelative("and the central time", result.last.time, 19.03012, 1e-6));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckStudies(void)
{
  NcEvolution     ev;
  NcStudy         study;
  NcStudySettings settings;
  NcRefinement    refined;
  const NcRun    *runs;
  PetscInt        n;

  PetscFunctionBeginUser;
  PetscCall(Create((NcModelSettings){NC_MODEL_SCALAR}, 2, NC_SCHEME_RK, NC_SOLVER_SERIAL, &ev));
  PetscCall(NcStudyCreate(ev, &study));
  PetscCall(NcStudyScan(study, 1, 2, 3));
  PetscCall(NcStudyGetRuns(study, &n, &runs));
  PetscCall(CheckTrue("a scan", n == 3 && runs[1].amplitude == 1.5 && runs[1].outcome == NC_DISPERSED && runs[2].outcome == NC_BLACK_HOLE));
  PetscCall(CheckRelative("its black hole", runs[2].values[NC_BLACK_HOLE_MASS], 0.395548, 5e-5));
  PetscCall(NcStudyDestroy(&study));

  PetscCall(NcStudyCreate(ev, &study));
  PetscCall(NcStudyGetSettings(study, &settings));
  settings.accuracy = 1e-6;
  PetscCall(NcStudySetSettings(study, &settings));
  PetscCall(NcStudyRefine(study, &refined));
  PetscCall(CheckTrue("a refinement",
                      refined.outcome == NC_BLACK_HOLE && refined.accuracy.limit == NC_LIMIT_NONE && refined.accuracy.error <= 1e-6));
  PetscCall(CheckNear("its black hole", refined.values[NC_BLACK_HOLE_MASS].value, 0.395548, 1e-6));
  PetscCall(NcStudyDestroy(&study));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscReal width = 2;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NcProfileRegisterWithContext("own", Shape, &width));
  PetscCall(CheckOwnParts());
  PetscCall(CheckYangMills());
  PetscCall(CheckStudies());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
