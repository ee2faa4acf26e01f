static const char help[] = "Shortcuts change neither the outcome nor the horizon nor the maxima of an evolution, and they save work.\n";

#include "check.h"
#include <nullcone/evolve.h>

typedef struct {
  const char *label;
  NcProfile   profile;
  NcSolver    solver;
  PetscReal   panel[2];
  PetscReal   most_work; /* as a share of that without shortcuts; of the second solve, so that a panel is filled */
} Case;

/* The first shell disperses and leaves the centre quiet; the second, which carries more mass, collapses. */
static PetscReal TwoShells(const NcProfile *profile, PetscReal rho)
{
  return PetscExpReal(-PetscSqr(rho - 10)) + PetscExpReal(-PetscSqr(rho - profile->center));
}

/* A pulse with nothing behind it: it collapses on rays well outside its own. */
static PetscReal Bump(const NcProfile *profile, PetscReal rho)
{
  return PetscPowRealInt(PetscMax(0, 1 - PetscSqr((rho - profile->center) / profile->width)), 4);
}

static PetscErrorCode Solve(NcEvolution ev, const Case *c, PetscBool shortcuts, NcResult *result, PetscLogDouble *flops)
{
  NcEvolutionSettings settings;
  PetscLogDouble      before;

  PetscFunctionBeginUser;
  PetscCall(NcEvolutionGetSettings(ev, &settings));
  settings.profile             = c->profile;
  settings.solver              = c->solver;
  settings.shortcuts           = shortcuts;
  settings.grid.cells          = c->solver == NC_SOLVER_COARSE ? 16384 : 2048;
  settings.horizon_compactness = 0.8;
  PetscCall(NcEvolutionSetSettings(ev, &settings));
  PetscCall(NcEvolutionExpectAmplitudes(ev, c->panel[0], c->panel[1]));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(PetscGetFlops(&before));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(PetscGetFlops(flops));
  *flops -= before;
  PetscCall(NcEvolutionGetResult(ev, result));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Compare(NcEvolution ev, const Case *c)
{
  NcResult       plain, quick;
  PetscLogDouble plain_flops, quick_flops;

  PetscFunctionBeginUser;
  PetscCall(Solve(ev, c, PETSC_FALSE, &plain, &plain_flops));
  PetscCall(Solve(ev, c, PETSC_TRUE, &quick, &quick_flops));
  const PetscReal differences[] = {quick.outcome != plain.outcome,
                                   quick.max_compactness - plain.max_compactness,
                                   quick.max_central_field - plain.max_central_field,
                                   quick.horizon.mass - plain.horizon.mass,
                                   quick.horizon.tau - plain.horizon.tau,
                                   quick.horizon.rho - plain.horizon.rho};
  PetscReal       worst         = 0;

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(differences); i++) worst = CheckWorst(worst, fabs(differences[i]));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s: %s\n", c->label, NcOutcomes[plain.outcome]));
  PetscCall(CheckNear("  the same", worst, 0, 1e-9));
  PetscCall(CheckTrue("  work", quick_flops < c->most_work * plain_flops));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The share of the initial cone that a run with shortcuts had kept when it reached its result. */
static PetscErrorCode KeptShare(NcEvolution ev, PetscReal *share)
{
  NcEvolutionSettings settings;
  const NcRecord     *records;
  PetscInt            n;

  PetscFunctionBeginUser;
  PetscCall(NcEvolutionGetSettings(ev, &settings));
  PetscCall(NcEvolutionGetHistory(ev, &n, &records));
  *share = records[0].cone.outer_radius / (settings.grid.length / 2);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* All amplitudes begin with the same rays. So if a weaker pulse ends with fewer than all, the given one has started again. */
static PetscErrorCode CheckStartsAgain(NcEvolution ev, const Case *c)
{
  PetscReal share;

  PetscFunctionBeginUser;
  PetscCall(Compare(ev, c));
  PetscCall(KeptShare(ev, &share));
  PetscCall(CheckNear("  it ends with all rays", share, 1, 1e-12));
  PetscCall(NcEvolutionSetAmplitude(ev, c->profile.amplitude / 10));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(KeptShare(ev, &share));
  PetscCall(CheckTrue("  though it began without the outer ones", share < 0.75));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  static const Case cases[] = {
    {"late bounce", {.type = "gaussian", .amplitude = 0.0105, .center = 75, .width = 1}, NC_SOLVER_SERIAL, {0, 0}, 0.35},
    {"late collapse", {.type = "gaussian", .amplitude = 0.0106, .center = 75, .width = 1}, NC_SOLVER_SERIAL, {0, 0}, 0.35},
    {"the same on a panel", {.type = "gaussian", .amplitude = 0.0106, .center = 75, .width = 1}, NC_SOLVER_SERIAL, {0.0102, 0.0108}, 0.05},
    {"on a panel too wide to use",
     {.type = "gaussian", .amplitude = 0.0106, .center = 75, .width = 1},
     NC_SOLVER_SERIAL,
     {0.004, 0.02},
     0.35},
    {"coarse solver", {.type = "gaussian", .amplitude = 0.0107, .center = 75, .width = 1}, NC_SOLVER_COARSE, {0, 0}, 0.35},
    {"early bounce", {.type = "gaussian", .amplitude = 0.0399, .center = 20, .width = 1}, NC_SOLVER_SERIAL, {0, 0}, 0.25},
    {"early collapse", {.type = "gaussian", .amplitude = 0.0401, .center = 20, .width = 1}, NC_SOLVER_SERIAL, {0, 0}, 0.35},
    {"kink", {.type = "tanh", .amplitude = 0.017, .center = 70, .width = 1}, NC_SOLVER_SERIAL, {0, 0}, 0.7},
    {"second shell", {.type = "shells", .amplitude = 0.02, .center = 50, .width = 1}, NC_SOLVER_SERIAL, {0, 0}, 1.05},
  };
  static const Case again = {
    "dropped rays needed after all", {.type = "bump", .amplitude = 0.1180, .center = 25, .width = 8}, NC_SOLVER_SERIAL, {0, 0}, 1.05};
  NcEvolution ev;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NcProfileRegister("shells", TwoShells));
  PetscCall(NcProfileRegister("bump", Bump));
  PetscCall(NcEvolutionCreate(PETSC_COMM_WORLD, &ev));
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(cases); i++) PetscCall(Compare(ev, &cases[i]));
  PetscCall(CheckStartsAgain(ev, &again));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
