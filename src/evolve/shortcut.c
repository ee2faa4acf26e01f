/*
  An evolution that leaves out what cannot change its outcome, its horizon or its maxima.

  - Inside the pulse space is flat, and the steps are exact there on cells of any length. So a leg keeps only the flat rays that will reach
    the centre during it, and one long cell spans the rest. On the paper's case that is four fifths of the triangle.
  - Rays well outside the pulse are dropped. If the run comes to need them, it starts again with all of them.
  - The run ends once its cone is quiet.

  Both kinds of rays are left out by moving the others to the end of the state, and counting cones from where the centre then lies.
*/
#include "evolve/evolveimpl.h"

enum {
  LEG_STEPS = 64,
  MARGIN    = 8 /* flat rays on either side of the long cell, and rays left on the last cone of a cropped run */
};

/* The rays from the first to the last on which Phi differs, by more than its round-off, from its value at that end of the cone. */
static PetscErrorCode FindPulse(NcEvolution ev, NcRange *pulse)
{
  const NcPoint *u;
  PetscReal      noise = 0;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(ev->state, (const PetscScalar **)&u));
  for (PetscInt j = 0; j < ev->rays; j++) noise = PetscMax(noise, PETSC_MACHINE_EPSILON * PetscAbsReal(u[j].Phi));
  *pulse = (NcRange){0, ev->rays};
  while (pulse->begin < ev->rays - 1 && PetscAbsReal(u[pulse->begin].Phi - u[0].Phi) <= noise) pulse->begin++;
  while (pulse->end > pulse->begin && PetscAbsReal(u[pulse->end - 1].Phi - u[ev->rays - 1].Phi) <= noise) pulse->end--;
  PetscCall(VecRestoreArrayRead(ev->state, (const PetscScalar **)&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DropOuterRays(NcEvolution ev, PetscInt dropped)
{
  NcPoint *u;

  PetscFunctionBegin;
  PetscCall(VecGetArray(ev->state, (PetscScalar **)&u));
  PetscCall(PetscArraymove(u + dropped, u, ev->rays - dropped));
  PetscCall(VecRestoreArray(ev->state, (PetscScalar **)&u));
  ev->cone = dropped;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Makes the entries from `centre` to before `end` the flat rays next to the centre. The last of them is flat already. */
static PetscErrorCode LayFlatRays(NcEvolution ev, PetscInt centre, PetscInt end)
{
  NcPoint *u;

  PetscFunctionBegin;
  PetscCall(VecGetArray(ev->state, (PetscScalar **)&u));
  for (PetscInt j = centre; j < end; j++) u[j] = (NcPoint){(PetscReal)(j - centre) * ev->spacing / 2, u[end - 1].Phi};
  PetscCall(VecRestoreArray(ev->state, (PetscScalar **)&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Advances until the flat rays before entry `flat_end` are too few to skip any, or until cone `last`. */
static PetscErrorCode CrossInterior(NcEvolution ev, PetscInt flat_end, PetscInt last)
{
  const PetscInt centre = flat_end - LEG_STEPS - MARGIN;

  PetscFunctionBegin;
  while (!ev->ended && ev->cone < centre && ev->cone + LEG_STEPS <= last) {
    const PetscInt skipped = centre - ev->cone, recorded = ev->nrecords;

    PetscCall(LayFlatRays(ev, centre, flat_end));
    ev->cone = centre;
    PetscCall(NcEvolutionAdvance(ev, centre + LEG_STEPS));
    ev->cone -= skipped;
    for (NcRecord *record = ev->records + recorded; record < ev->records + ev->nrecords; record++) {
      record->cone.peak.ray += (PetscReal)skipped;
      record->cone.vertex.ray += (PetscReal)skipped;
    }
  }
  if (ev->nrecords && !ev->ended) PetscCall(LayFlatRays(ev, ev->cone, flat_end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Says whether the verdict holds for the dropped rays too. */
static PetscErrorCode Attempt(NcEvolution ev, NcRange pulse, PetscInt dropped, PetscBool *decided)
{
  const PetscInt last = dropped ? PetscMin(ev->last_cone + dropped, ev->rays - MARGIN) : ev->last_cone;
  PetscBool      quiet, safe = PETSC_TRUE;

  PetscFunctionBegin;
  PetscCall(DropOuterRays(ev, dropped));
  PetscCall(NcEvolutionIsQuiet(ev, &quiet));
  if (!quiet) PetscCall(CrossInterior(ev, dropped + pulse.begin - MARGIN, last));
  while (!quiet && !ev->ended && ev->cone < last) {
    PetscCall(NcEvolutionAdvance(ev, PetscMin(ev->cone + LEG_STEPS, last)));
    PetscCall(NcEvolutionIsQuiet(ev, &quiet));
  }
  for (const NcRecord *record = ev->records; record < ev->records + ev->nrecords; record++)
    if (!NcConeHasSafeEdge(&record->cone)) safe = PETSC_FALSE;
  ev->result.cropped = (PetscBool)(dropped || ev->cone < ev->last_cone);
  *decided           = (PetscBool)(ev->ended || (quiet && safe));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionAdvanceByShortcuts(NcEvolution ev)
{
  NcRange   pulse;
  PetscBool decided;

  PetscFunctionBegin;
  PetscCall(FindPulse(ev, &pulse));
  const PetscInt dropped = PetscMax(0, ev->rays - pulse.end - PetscMax(LEG_STEPS, (pulse.end - pulse.begin) / 2));

  PetscCall(Attempt(ev, pulse, dropped, &decided));
  if (decided || !dropped) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionBegin(ev));
  PetscCall(Attempt(ev, pulse, 0, &decided));
  PetscFunctionReturn(PETSC_SUCCESS);
}
