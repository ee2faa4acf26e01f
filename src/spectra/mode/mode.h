/* The stages of the search for the critical solution and its modes. All run on one process. */
#pragma once

#include <nullcone/spectra.h>
#include "spectra/mode/map.h"

#define NC_ECHO_PHASE_DIVISOR 64 /* the phase condition needs a grid point at r = 1/64 */

/* The named modes that a model has. A field with a dimension takes no constant. */
static inline int NcEchoNamedModes(const NcModel *model)
{
  return model->field_dimension ? NC_MODE_CONSTANT : NC_MODE_NAMED;
}

/* What steps and tolerances in Phi count against. A pure number swings by about 2. */
static inline PetscReal NcEchoUnit(const NcEchoMap *map, const PetscReal Phi[])
{
  return map->model.field_dimension ? PetscAbsReal(Phi[0]) / 2 : 1;
}

PETSC_INTERN PetscErrorCode NcEchoCheckSolverOptions(void);
PETSC_INTERN PetscErrorCode NcEchoCheckSpectrumOptions(void);
PETSC_INTERN PetscErrorCode NcEchoSolve(NcEchoMap *, PetscReal Phi[], NcModeLevel *);
PETSC_INTERN PetscErrorCode NcEchoSpectrum(NcEchoMap *, const PetscReal Phi[], NcModeLevel *, PetscReal *const shapes[NC_MODE_NAMED]);
PETSC_INTERN PetscErrorCode NcEchoImaginaryRate(NcEchoMap *complex_map, const PetscReal Phi[], NcModeLevel *);
