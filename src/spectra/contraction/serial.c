/* The serial solution on the slice boundaries, about which Parareal is linearised. Every rank computes it. */
#include "spectra/contraction/contraction.h"

static PetscErrorCode PropagatorCreate(TS ts, NcScheme scheme, PetscInt ratio, PetscInt slices, NcSlicePropagator *propagator)
{
  DM dm;

  PetscFunctionBegin;
  *propagator = (NcSlicePropagator){.ts = ts, .scheme = scheme, .ratio = ratio};
  PetscCall(TSGetDM(ts, &dm));
  PetscCall(DMCreateGlobalVector(dm, &propagator->error));
  PetscCall(VecDuplicate(propagator->error, &propagator->work));
  PetscCall(VecDuplicateVecs(propagator->error, slices + 1, &propagator->states));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PropagatorDestroy(PetscInt slices, NcSlicePropagator *propagator)
{
  PetscFunctionBegin;
  PetscCall(VecDestroy(&propagator->error));
  PetscCall(VecDestroy(&propagator->work));
  PetscCall(VecDestroyVecs(slices + 1, &propagator->states));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SolveSerially(const NcEvolutionSettings *s, NcLinearSlices *linear)
{
  const NcSlicePropagator *fine    = &linear->fine;
  const PetscReal          spacing = NcGridSpacing(&linear->grid);

  PetscFunctionBegin;
  PetscCall(NcProfileComputeModelCone(&s->profile, &linear->model, s->rays, spacing, 4, fine->states[0]));
  for (PetscInt p = 0; p < linear->slices; p++) {
    const double tau = spacing * (double)linear->cones[p];
    PetscBool    sound;

    PetscCall(VecCopy(fine->states[p], fine->states[p + 1]));
    PetscCall(NcSlicePropagatorAdvance(fine, linear, p, fine->states[p + 1], &sound));
    PetscCheck(sound, PETSC_COMM_SELF, NC_ERR_UNTRUSTED,
               "The solution collapses or breaks down in the slice from tau = %g, so it cannot be linearised: lower -profile_amplitude, or "
               "end the run sooner with -grid_buffer",
               tau);
    PetscCall(NcSliceMismatch(linear, p, linear->mismatch + linear->offsets[p + 1]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode MeasureFinalRadii(NcLinearSlices *linear)
{
  Vec            last = linear->fine.states[linear->slices];
  const NcPoint *u;
  PetscReal      sum = 0;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(last, (const PetscScalar **)&u));
  for (PetscInt j = linear->cones[linear->slices]; j <= linear->grid.cells; j++) sum += PetscSqr(u[j].r);
  PetscCall(VecRestoreArrayRead(last, (const PetscScalar **)&u));
  linear->final_radii = PetscSqrtReal(sum);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AdoptSlices(NcEvolution ev, NcLinearSlices *linear)
{
  NcParareal         parareal;
  NcPararealSettings settings;
  const PetscReal   *times;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetParareal(ev, &parareal));
  PetscCall(NcPararealGetSettings(parareal, &settings));
  PetscCall(NcPararealGetSlices(parareal, &linear->slices, &times));
  linear->increment = (PetscBool)(settings.correction == NC_PARAREAL_CORRECTION_INCREMENT);
  PetscCall(PetscCalloc2(linear->slices + 1, &linear->cones, linear->slices + 2, &linear->offsets));
  for (PetscInt p = 1; p <= linear->slices; p++) {
    linear->cones[p]       = NcConeAtTime(times[p], NcGridSpacing(&linear->grid));
    linear->offsets[p + 1] = linear->offsets[p] + linear->grid.cells + 1 - linear->cones[p];
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The evolution has been set up. */
PetscErrorCode NcLinearSlicesCreate(NcEvolution ev, NcLinearSlices *linear)
{
  NcEvolutionSettings s;
  TS                  fine, coarse;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(ev, &s));
  *linear = (NcLinearSlices){.grid = s.grid, .kernel = s.kernel};
  PetscCall(NcEvolutionGetModel(ev, &linear->model));
  PetscCall(AdoptSlices(ev, linear));
  PetscCall(NcEvolutionGetOperators(ev, &fine, &coarse, &linear->restriction, &linear->interpolation));
  PetscCall(PropagatorCreate(fine, s.fine_scheme, 1, linear->slices, &linear->fine));
  PetscCall(PropagatorCreate(coarse, s.coarse_scheme, s.grid.coarsening, linear->slices, &linear->coarse));
  PetscCall(PetscMalloc1(linear->offsets[linear->slices + 1], &linear->mismatch));
  PetscCall(SolveSerially(&s, linear));
  PetscCall(MeasureFinalRadii(linear));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcLinearSlicesDestroy(NcLinearSlices *linear)
{
  PetscFunctionBegin;
  PetscCall(PropagatorDestroy(linear->slices, &linear->fine));
  PetscCall(PropagatorDestroy(linear->slices, &linear->coarse));
  PetscCall(PetscFree(linear->mismatch));
  PetscCall(PetscFree2(linear->cones, linear->offsets));
  PetscFunctionReturn(PETSC_SUCCESS);
}
