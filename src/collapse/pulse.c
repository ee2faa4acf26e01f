#include "collapse/collapseimpl.h"

/*@
  NcPulseMeasure - Measures how well a grid suits the pulse on its initial cone. It looks at the data alone, so it serves every profile.
@*/
PetscErrorCode NcPulseMeasure(Vec state, PetscInt last_cone, NcPulse *pulse)
{
  const NcPoint *u;
  PetscInt       n;
  PetscReal      integral = 0, gradient = 0, energy = 0, late = 0, peak = 0, roughness = 0;

  PetscFunctionBegin;
  PetscCall(VecGetSize(state, &n));
  PetscCall(VecGetArrayRead(state, (const PetscScalar **)&u));
  for (PetscInt j = 1; j < n / 2; j++) {
    const PetscReal before = gradient;

    /* Phi - phi, less the central value throughout, so that a constant field gives exactly zero */
    integral += 0.5 * (u[j].Phi + u[j - 1].Phi) - u[0].Phi;
    gradient = u[j].Phi - u[0].Phi - integral / (PetscReal)j;
    energy += PetscSqr(gradient);
    roughness += PetscSqr(gradient - before);
    peak = PetscMax(peak, PetscSqr(gradient));
    if (j > last_cone) late += PetscSqr(gradient);
  }
  PetscCall(VecRestoreArrayRead(state, (const PetscScalar **)&u));
  if (energy == 0) *pulse = (NcPulse){.empty = PETSC_TRUE};
  else *pulse = (NcPulse){PETSC_FALSE, PetscSqrtReal(12 * energy / roughness), PetscSqr(gradient) / peak, late / energy};
  PetscFunctionReturn(PETSC_SUCCESS);
}
