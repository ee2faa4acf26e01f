/* Short ways for tests to set up, solve and compare evolutions. */
#pragma once

#include <nullcone/evolve.h>
#include "check.h"

static inline NcEvolutionSettings Gaussian(PetscReal amplitude, PetscReal center, NcGrid grid, NcSolver solver)
{
  return (NcEvolutionSettings){.profile             = {.type = NC_PROFILE_GAUSSIAN, .amplitude = amplitude, .center = center, .width = 1},
                               .grid                = grid,
                               .horizon_compactness = 1,
                               .kernel              = NcKernelFind("auto"),
                               .solver              = solver,
                               .fine_scheme         = NC_SCHEME_LWR,
                               .coarse_scheme       = NC_SCHEME_EULER};
}

/* `method` may be NULL for Parareal's defaults. */
static inline PetscErrorCode Prepare(MPI_Comm comm, NcEvolutionSettings settings, const NcPararealSettings *method, NcEvolution *ev)
{
  NcParareal parareal;

  PetscFunctionBeginUser;
  PetscCall(NcEvolutionCreate(comm, ev));
  PetscCall(NcEvolutionSetSettings(*ev, &settings));
  if (!method) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionGetParareal(*ev, &parareal));
  PetscCall(NcPararealSetType(parareal, method->type));
  PetscCall(NcPararealSetBalance(parareal, method->balance));
  PetscCall(NcPararealSetCorrection(parareal, method->correction));
  PetscCall(NcPararealSetSlices(parareal, method->slices));
  PetscCall(NcPararealSetIterations(parareal, method->iterations));
  PetscCall(NcPararealSetMeasureDefects(parareal, method->defects));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static inline PetscErrorCode Evolve(MPI_Comm comm, NcEvolutionSettings settings, const NcPararealSettings *method, NcResult *result)
{
  NcEvolution ev;

  PetscFunctionBeginUser;
  PetscCall(Prepare(comm, settings, method, &ev));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetResult(ev, result));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective. The first rank evolves by itself, and all get its result. */
static inline PetscErrorCode EvolveAlone(NcEvolutionSettings settings, const NcPararealSettings *method, NcResult *result)
{
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  if (!rank) PetscCall(Evolve(PETSC_COMM_SELF, settings, method, result));
  PetscCallMPI(MPI_Bcast(result, sizeof(*result), MPI_BYTE, 0, PETSC_COMM_WORLD));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The largest relative difference in the numbers of two results; infinite if the outcomes differ. */
static inline double Difference(const NcResult *a, const NcResult *b)
{
  const double pairs[][2] = {{a->max_compactness, b->max_compactness},
                             {a->max_central_field, b->max_central_field},
                             {a->last.time, b->last.time},
                             {a->last.cone.outer_radius, b->last.cone.outer_radius},
                             {a->horizon.mass, b->horizon.mass},
                             {a->horizon.tau, b->horizon.tau},
                             {a->horizon.rho, b->horizon.rho}};
  double       worst      = a->outcome == b->outcome ? 0 : INFINITY;

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(pairs); i++)
    if (pairs[i][0] != pairs[i][1]) worst = CheckWorst(worst, fabs(pairs[i][0] / pairs[i][1] - 1));
  return a->last.cone.field == b->last.cone.field ? worst
                                                  : CheckWorst(worst, fabs(a->last.cone.field - b->last.cone.field) / b->max_central_field);
}
