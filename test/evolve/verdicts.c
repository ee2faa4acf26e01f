static const char help[] = "With default tolerances Parareal gives the serial outcome and numbers, wherever the black hole forms.\n";

#include "evolution.h"

static PetscErrorCode FindThreshold(double center, NcGrid grid, double *threshold)
{
  double low = 0.3 / center, high = 1.5 / center;

  PetscFunctionBeginUser;
  while (high - low > 1e-7 * low) {
    NcResult result;

    *threshold = (low + high) / 2;
    PetscCall(EvolveAlone(Gaussian(*threshold, center, grid, NC_SOLVER_SERIAL), NULL, &result));
    *(result.outcome == NC_DISPERSED ? &low : &high) = *threshold;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Compare(NcEvolutionSettings settings, PetscInt slices, double *worst, NcResult *serial, NcResult *parareal)
{
  const NcPararealSettings method = {NC_PARAREAL_MODIFIED, NC_PARAREAL_BALANCE_WORK, NC_PARAREAL_CORRECTION_INCREMENT, .slices = slices};

  PetscFunctionBeginUser;
  PetscCall(EvolveAlone(settings, NULL, serial));
  settings.solver = NC_SOLVER_PARAREAL;
  PetscCall(Evolve(PETSC_COMM_WORLD, settings, &method, parareal));
  *worst = CheckWorst(*worst, Difference(parareal, serial));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckSweep(uint64_t seed, PetscInt families)
{
  const NcGrid grid        = {2048, 8, 5, 20, 0.625};
  double       worst       = 0;
  PetscInt     outcomes[3] = {0};

  PetscFunctionBeginUser;
  for (PetscInt family = 0; family < families; family++) {
    const double center    = CheckRandom(&seed, 3, 15);
    double       threshold = 0;

    PetscCall(FindThreshold(center, grid, &threshold));
    for (int i = 0; i < 12; i++) {
      const double        distance = i < 4 ? 1e-5 : pow(10, CheckRandom(&seed, -5, -0.1));
      NcEvolutionSettings settings = Gaussian(threshold * (i % 2 ? 1 + distance : 1 - distance), center, grid, NC_SOLVER_SERIAL);
      NcResult            serial, parareal;

      if (i % 3 == 0) settings.horizon_compactness = 0.8;
      PetscCall(Compare(settings, (PetscInt)pow(2, CheckRandom(&seed, 1, 7.9)), &worst, &serial, &parareal));
      outcomes[serial.outcome]++;
    }
  }
  PetscCall(CheckTrue("half the amplitudes disperse, and half collapse",
                      outcomes[NC_DISPERSED] == 6 * families && outcomes[NC_BLACK_HOLE] == 6 * families));
  PetscCall(CheckNear("Parareal against serial, down to 1e-5 from the threshold", worst, 0, 1e-5));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The prediction and the first iteration disperse, and later ones fill the slices behind the black hole with garbage. */
static PetscErrorCode CheckQuietStart(void)
{
  NcEvolutionSettings      settings = Gaussian(0.03995, 20, NC_GRID_DEFAULT, NC_SOLVER_SERIAL);
  const NcPararealSettings once = {NC_PARAREAL_MODIFIED, NC_PARAREAL_BALANCE_WORK, NC_PARAREAL_CORRECTION_INCREMENT, 16, .iterations = 1};
  NcResult                 serial, parareal;
  double                   worst = 0;

  PetscFunctionBeginUser;
  PetscCall(Compare(settings, 16, &worst, &serial, &parareal));
  PetscCall(CheckTrue("centre 20, A = 0.03995, 16 slices: a black hole, in fewer iterations than slices before it",
                      parareal.outcome == NC_BLACK_HOLE && parareal.iterations < 7));
  PetscCall(CheckNear("  the serial numbers", worst, 0, 1e-7));
  settings.solver = NC_SOLVER_PARAREAL;
  PetscCall(Evolve(PETSC_COMM_WORLD, settings, &once, &parareal));
  PetscCall(CheckTrue("  which one iteration would have missed", parareal.outcome == NC_DISPERSED));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscInt seed = 1, families = 4;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-seed", &seed, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-families", &families, NULL));
  PetscCall(CheckSweep((uint64_t)seed, families));
  PetscCall(CheckQuietStart());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

  test:
    suffix: 2
    nsize: 2
    args: -seed 2 -families 2
    output_file: output/verdicts_1.out

TEST*/
