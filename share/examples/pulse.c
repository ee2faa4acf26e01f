/* A pulse collapses, and the black hole is weighed. */
#include <nullcone/evolve.h>

int main(int argc, char **argv)
{
  NcEvolution evolution;
  NcResult    result;
  NcBlackHole hole;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(NcEvolutionCreate(PETSC_COMM_WORLD, &evolution));
  PetscCall(NcEvolutionSetAmplitude(evolution, 0.011));
  PetscCall(NcEvolutionSetFromOptions(evolution));
  PetscCall(NcEvolutionSolve(evolution));
  PetscCall(NcEvolutionGetResult(evolution, &result));
  PetscCall(NcEvolutionWeigh(evolution, &hole)); /* NaN if there is none */
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s, mass %g\n", NcOutcomes[result.outcome], (double)hole.mass));
  PetscCall(NcEvolutionDestroy(&evolution));
  return PetscFinalize();
}

/*TEST

  test:
    filter: cut -d , -f 1

TEST*/
