static const char help[] = "Parareal and the wavefront solver on any number of ranks, against one rank and against the serial solver.\n";

#include "evolution.h"

static const NcGrid GRID = {1024, 8, 5, 20, 1.25};

/* A bounce, and black holes in a late slice, in an early one and on the initial cone. */
static const double CASES[][2] = {{0.03, 15}, {0.06, 16}, {0.25, 5}, {30, 10}};

enum {
  NCASES = PETSC_STATIC_ARRAY_LENGTH(CASES)
};

static PetscErrorCode Compare(MPI_Comm comm, NcEvolutionSettings settings, const NcPararealSettings *method, const NcResult *expected,
                              double *worst)
{
  NcResult result;

  PetscFunctionBeginUser;
  PetscCall(Evolve(comm, settings, method, &result));
  *worst = CheckWorst(*worst, Difference(&result, expected));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckAgainstSerial(PetscInt slices)
{
  double exact = 0, converged = 0;

  PetscFunctionBeginUser;
  for (int i = 0; i < NCASES; i++) {
    const NcEvolutionSettings settings = Gaussian(CASES[i][0], CASES[i][1], GRID, NC_SOLVER_PARAREAL);
    NcResult                  serial;

    PetscCall(EvolveAlone(Gaussian(CASES[i][0], CASES[i][1], GRID, NC_SOLVER_SERIAL), NULL, &serial));
    PetscCheck(serial.outcome == (i ? NC_BLACK_HOLE : NC_DISPERSED), PETSC_COMM_SELF, PETSC_ERR_PLIB,
               "Case %d is not what it is meant to be", i);
    for (int variant = 0; variant < 4; variant++) {
      NcPararealSettings method = {(NcPararealType)(variant % 2), (NcPararealBalance)((variant + i) % 2),
                                   (NcPararealCorrection)(variant / 2), slices, .iterations = slices};

      PetscCall(Compare(PETSC_COMM_WORLD, settings, &method, &serial, &exact));
      method.iterations = 0;
      PetscCall(Compare(PETSC_COMM_WORLD, settings, &method, &serial, &converged));
    }
  }
  PetscCall(CheckNear("as many iterations as slices: the serial result", exact, 0, 0));
  PetscCall(CheckNear("iterated to the tolerance: the serial result", converged, 0, 1e-7));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckAgainstOneRank(NcGrid grid, PetscInt slices, PetscInt iterations)
{
  const NcEvolutionSettings settings = Gaussian(CASES[0][0], CASES[0][1], grid, NC_SOLVER_PARAREAL);
  double                    worst    = 0;
  char                      label[128];

  PetscFunctionBeginUser;
  for (int correction = 0; correction < 2; correction++) {
    NcPararealSettings method = {NC_PARAREAL_MODIFIED, NC_PARAREAL_BALANCE_WORK, (NcPararealCorrection)correction, slices,
                                 .iterations = iterations};
    NcResult           alone;

    PetscCall(EvolveAlone(settings, &method, &alone));
    PetscCall(Compare(PETSC_COMM_WORLD, settings, &method, &alone, &worst));
    method.type = NC_PARAREAL_STANDARD;
    PetscCall(Compare(PETSC_COMM_WORLD, settings, &method, &alone, &worst));
  }
  (void)snprintf(label, sizeof(label), "%d slices, unconverged: standard and modified give the result of one rank", (int)slices);
  PetscCall(CheckNear(label, worst, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CompareWays(NcEvolutionSettings settings, const NcPararealSettings *method, const NcResult *expected, double *worst)
{
  NcEvolution ev;
  NcParareal  parareal;
  NcResult    result;

  PetscFunctionBeginUser;
  PetscCall(Prepare(PETSC_COMM_WORLD, settings, method, &ev));
  PetscCall(NcEvolutionGetParareal(ev, &parareal));
  PetscCall(NcPararealSetLevels(parareal, method->levels, method->level_ratio));
  PetscCall(NcPararealSetSpaceRanks(parareal, method->space_ranks));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetResult(ev, &result));
  PetscCall(NcEvolutionDestroy(&ev));
  *worst = CheckWorst(*worst, Difference(&result, expected));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckSpaceAndLevels(void)
{
  double space = 0, exact = 0, converged = 0;

  PetscFunctionBeginUser;
  for (int i = 0; i < 2 * NCASES; i++) {
    const NcEvolutionSettings settings = Gaussian(CASES[i / 2][0], CASES[i / 2][1], GRID, NC_SOLVER_PARAREAL);
    NcPararealSettings        method   = {
               NC_PARAREAL_MODIFIED, NC_PARAREAL_BALANCE_WORK, (NcPararealCorrection)(i % 2), 11, i < 2 ? 2 : 0, .space_ranks = 2,
               .levels = 2,          .level_ratio = 3};
    NcResult expected;

    PetscCall(EvolveAlone(settings, &method, &expected));
    PetscCall(CompareWays(settings, &method, &expected, &space));
    PetscCall(EvolveAlone(Gaussian(CASES[i / 2][0], CASES[i / 2][1], GRID, NC_SOLVER_SERIAL), NULL, &expected));
    method.levels      = 3 + i / 2 % 2;
    method.space_ranks = i == 2 ? 2 : 1;
    method.iterations  = 0;
    PetscCall(CompareWays(settings, &method, &expected, &converged));
    method.iterations = method.slices;
    PetscCall(CompareWays(settings, &method, &expected, &exact));
  }
  PetscCall(CheckNear("two ranks a slice: the result of one", space, 0, 0));
  PetscCall(CheckNear("more levels, as many iterations as slices: the serial result", exact, 0, 0));
  PetscCall(CheckNear("more levels, to the tolerance: the serial result", converged, 0, 1e-7));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckWavefront(void)
{
  double worst = 0;

  PetscFunctionBeginUser;
  for (int i = 0; i < 2 * NCASES; i++) {
    NcEvolutionSettings settings =
      Gaussian(CASES[i / 2][0], CASES[i / 2][1], i % 2 ? (NcGrid){2600, 1, 1, 20, 0.03} : GRID, NC_SOLVER_SERIAL);
    NcResult serial;

    if (i == 2) settings.kernel = NcKernelFind("scalar");
    if (i == 3) settings.horizon_compactness = 0.8;
    PetscCall(EvolveAlone(settings, NULL, &serial));
    PetscCall(Compare(PETSC_COMM_WORLD, settings, NULL, &serial, &worst));
    settings.solver = NC_SOLVER_WAVEFRONT;
    PetscCall(Compare(PETSC_COMM_WORLD, settings, NULL, &serial, &worst));
  }
  PetscCall(CheckNear("wavefront, and serial on all ranks: the serial result", worst, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscBool wavefront, space;
  PetscInt  slices = 7;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(PetscOptionsHasName(NULL, NULL, "-wavefront", &wavefront));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-slices", &slices, NULL));
  PetscCall(PetscOptionsHasName(NULL, NULL, "-space", &space));
  if (wavefront) PetscCall(CheckWavefront());
  else if (space) PetscCall(CheckSpaceAndLevels());
  else if (slices > GRID.cells / GRID.coarsening) PetscCall(CheckAgainstOneRank((NcGrid){2048, 2, 5, 20, 1.25}, slices, 2));
  else {
    PetscCall(CheckAgainstSerial(slices));
    PetscCall(CheckAgainstOneRank(GRID, 3, 1));
    PetscCall(CheckAgainstOneRank(GRID, 40, 2));
  }
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  testset:
    output_file: output/ranks_parareal.out
    test:
      suffix: parareal
      nsize: {{1 2}}
      args: -slices {{2 7}}
    test:
      suffix: parareal_3
      nsize: 3
    test:
      suffix: parareal_many
      requires: !mpich
      nsize: {{4 8}}
      args: -slices {{4 8}}

  test:
    suffix: 512
    nsize: 2
    args: -slices 512

  testset:
    output_file: output/ranks_wavefront.out
    args: -wavefront
    test:
      suffix: wavefront
      nsize: {{1 2}}
    test:
      suffix: wavefront_many
      requires: !mpich
      nsize: {{3 5}}

  testset:
    output_file: output/ranks_space.out
    args: -space
    test:
      suffix: space
      nsize: 2
    test:
      suffix: space_many
      requires: !mpich
      nsize: 4

TEST*/
