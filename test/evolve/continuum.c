static const char help[] = "Continuum values from an independent solver, and the threshold of arXiv:1509.01572.\n";

#include "evolution.h"

typedef struct {
  const char *type;
  double      amplitude, center, length;
} Data;

static PetscErrorCode Solve(Data data, PetscInt cells, NcSolver solver, double horizon, NcResult *result)
{
  NcEvolutionSettings settings = Gaussian(data.amplitude, data.center, (NcGrid){cells, 8, 5, data.length, 0.625}, solver);

  PetscFunctionBeginUser;
  PetscCall(PetscStrncpy(settings.profile.type, data.type, sizeof(settings.profile.type)));
  settings.horizon_compactness = horizon;
  PetscCall(Evolve(PETSC_COMM_SELF, settings, NULL, result));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static double Extrapolate(double coarser, double finer)
{
  return finer + (finer - coarser) / 3;
}

static PetscErrorCode CheckBounce(Data data, PetscInt cells, double radius, double time, double field, double compactness)
{
  NcResult a, b;

  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s, centre %d, extrapolated\n", data.type, (int)data.center));
  PetscCall(Solve(data, cells / 2, NC_SOLVER_SERIAL, 1, &a));
  PetscCall(Solve(data, cells, NC_SOLVER_SERIAL, 1, &b));
  PetscCall(CheckTrue("  disperses", a.outcome == NC_DISPERSED && b.outcome == NC_DISPERSED));
  PetscCall(CheckNear("  outer_radius", Extrapolate(a.last.cone.outer_radius, b.last.cone.outer_radius), radius, 2e-7));
  PetscCall(CheckNear("  central_time", Extrapolate(a.last.time, b.last.time), time, 2e-5));
  PetscCall(CheckNear("  max_central_field", Extrapolate(a.max_central_field, b.max_central_field), field, 1e-4));
  PetscCall(CheckNear("  max_compactness", Extrapolate(a.max_compactness, b.max_compactness), compactness, 2e-5));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckMass(Data data, double mass, double tau)
{
  NcResult crossing, last;

  PetscFunctionBeginUser;
  PetscCall(Solve(data, 16384, NC_SOLVER_SERIAL, 0.8, &crossing));
  PetscCall(Solve(data, 16384, NC_SOLVER_SERIAL, 1, &last));
  PetscCall(CheckTrue("a black hole", crossing.outcome == NC_BLACK_HOLE && crossing.horizon.crossed && last.outcome == NC_BLACK_HOLE));
  PetscCall(CheckNear("  mass at compactness 0.8", crossing.horizon.mass, mass, 3e-4));
  PetscCall(CheckNear("  its tau", crossing.horizon.tau, tau, 0.01));
  PetscCall(CheckTrue("  the last cone is later and more compact", last.horizon.tau > crossing.horizon.tau && last.max_compactness > 0.9));
  PetscCall(CheckRelative("  mass there, which does not converge", last.horizon.mass, mass, 0.2));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckThreshold(const char label[], Data below, double above, PetscInt cells, NcSolver solver)
{
  NcResult low, high;

  PetscFunctionBeginUser;
  PetscCall(Solve(below, cells, solver, 1, &low));
  below.amplitude = above;
  PetscCall(Solve(below, cells, solver, 1, &high));
  PetscCall(CheckTrue(label, low.outcome == NC_DISPERSED && high.outcome == NC_BLACK_HOLE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(CheckBounce((Data){"gaussian", 0.01, 75, 80}, 16384, 0.2354408, 77.24529, 1.3565, 0.33796));
  PetscCall(CheckBounce((Data){"gaussian", 0.035, 20, 80}, 16384, 0.3115590, 76.69974, 1.0253, 0.27329));
  PetscCall(CheckBounce((Data){"tanh", 0.1, 8, 20}, 4096, 0.3037582, 18.19244, 0.93336, 0.12397));
  PetscCall(CheckMass((Data){"gaussian", 0.011, 75, 80}, 0.1525, 75.19));
  PetscCall(CheckMass((Data){"gaussian", 0.045, 20, 80}, 0.1925, 19.65));
  PetscCall(CheckThreshold("the paper's grid: 0.0105012 disperses, 0.0105015 collapses", (Data){"gaussian", 0.0105012, 75, 80}, 0.0105015,
                           16384, NC_SOLVER_SERIAL));
  PetscCall(CheckThreshold("its coarse grid: 0.010575 disperses, 0.0105756 collapses", (Data){"gaussian", 0.010575, 75, 80}, 0.0105756,
                           16384, NC_SOLVER_COARSE));
  PetscCall(CheckThreshold("tanh: 0.14913 disperses, 0.14917 collapses", (Data){"tanh", 0.14913, 8, 20}, 0.14917, 8192, NC_SOLVER_SERIAL));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
