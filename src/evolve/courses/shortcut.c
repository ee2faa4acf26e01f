/*
  An evolution that leaves out what cannot change its outcome, its horizon or its maxima.

  - Inside the pulse space is flat, and the steps are exact there on cells of any length. So a leg keeps only the flat rays that will reach
    the centre during it, and one long cell spans the rest. On the paper's case that is four fifths of the triangle.
  - Rays well outside the pulse are dropped. If the run comes to need them, it starts again with all of them.
  - The run ends once its cone is quiet.
  - Within a narrow range of amplitudes, the way to the centre is interpolated between a few of them: see panel.c.

  The model must be able to tell a quiet cone, and says which of the others hold for it. Adaptive steps cross flat space
  quickly, and need smooth rays, so they only end early; so does a run with an end time. Eased ones also drop outer rays as the collapse shrinks.

  Both kinds of rays are left out by moving the others to the end of the state, and counting cones from where the centre then lies.
*/
#include "collapse/zoom.h"
#include "evolve/evolveimpl.h"

enum {
  LEG_STEPS  = 128,
  EASED_LEGS = 32, /* in the whole triangle, so that the tolerance keeps up with the echoes */
  MARGIN     = 8   /* flat rays on either side of the long cell, and rays left on the last cone of a cropped run */
};

/* Widens a range to the rays on which a field differs, by more than its round-off, from its value at that end of the cone. */
static void CoverField(NcEvolution ev, const PetscScalar u[], NcRange *pulse)
{
  const PetscScalar inner = u[0], outer = u[NcEvolutionEntry(ev, ev->plan.nrays - 1)];
  PetscReal         noise = 0;
  PetscInt          begin = 0, end = ev->plan.nrays;

  for (PetscInt j = 0; j < ev->plan.nrays; j++) noise = PetscMax(noise, PETSC_MACHINE_EPSILON * PetscAbsReal(u[NcEvolutionEntry(ev, j)]));
  while (begin < ev->plan.nrays - 1 && PetscAbsReal(u[NcEvolutionEntry(ev, begin)] - inner) <= noise) begin++;
  while (end > begin && PetscAbsReal(u[NcEvolutionEntry(ev, end - 1)] - outer) <= noise) end--;
  pulse->begin = PetscMin(pulse->begin, begin);
  if (end > begin) pulse->end = PetscMax(pulse->end, end);
}

static PetscErrorCode FindPulse(NcEvolution ev, NcRange *pulse)
{
  const PetscScalar *u;

  PetscFunctionBegin;
  *pulse = (NcRange){ev->plan.nrays - 1, 0};
  PetscCall(VecGetArrayRead(ev->state, &u));
  for (PetscInt f = 1; f < ev->model.nfields; f++) CoverField(ev, u + f, pulse);
  PetscCall(VecRestoreArrayRead(ev->state, &u));
  pulse->end = PetscMax(pulse->end, pulse->begin);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DropOuterRays(NcEvolution ev, PetscInt dropped)
{
  PetscScalar *u;

  PetscFunctionBegin;
  PetscCall(VecGetArray(ev->state, &u));
  PetscCall(PetscArraymove(u + NcEvolutionEntry(ev, ev->cone + dropped), u + NcEvolutionEntry(ev, ev->cone),
                           NcEvolutionEntry(ev, ev->plan.nrays - ev->cone - dropped)));
  PetscCall(VecRestoreArray(ev->state, &u));
  ev->cone += dropped;
  ev->last_sound += dropped;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Makes the entries from `centre` to before `end` the flat rays next to the centre. The last of them is flat already. */
static PetscErrorCode LayFlatRays(NcEvolution ev, PetscInt centre, PetscInt end)
{
  PetscScalar *u;

  PetscFunctionBegin;
  PetscCall(VecGetArray(ev->state, &u));
  const PetscScalar *flat = u + NcEvolutionEntry(ev, end - 1);

  for (PetscInt j = centre; j < end; j++) {
    PetscScalar *ray = u + NcEvolutionEntry(ev, j);

    ray[0] = (PetscReal)(j - centre) * ev->spacing / 2;
    for (PetscInt f = 1; f < ev->model.nfields; f++) ray[f] = flat[f];
  }
  PetscCall(VecRestoreArray(ev->state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Advances until the flat rays before entry `flat_end` are too few to skip any, or until cone `last`. */
static PetscErrorCode CrossInterior(NcEvolution ev, PetscInt flat_end, PetscInt last)
{
  const PetscInt centre = flat_end - LEG_STEPS - MARGIN;

  PetscFunctionBegin;
  while (!ev->ending && ev->cone < centre && ev->cone + LEG_STEPS <= last) {
    const PetscInt skipped = centre - ev->cone, recorded = ev->nrecords;

    PetscCall(LayFlatRays(ev, centre, flat_end));
    ev->cone = centre;
    PetscCall(NcEvolutionAdvance(ev, centre + LEG_STEPS));
    ev->cone -= skipped;
    ev->last_sound -= skipped;
    for (NcRecord *record = ev->records + recorded; record < ev->records + ev->nrecords; record++) {
      record->cone.peak.ray += (PetscReal)skipped;
      record->cone.vertex.ray += (PetscReal)skipped;
      record->cone.trap.ray += (PetscReal)skipped;
    }
  }
  if (ev->nrecords && !ev->ending) PetscCall(LayFlatRays(ev, ev->cone, flat_end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Between two looks at the cone. */
static PetscInt LegSteps(NcEvolution ev)
{
  return ev->plan.eased ? PetscMax(ev->plan.nrays / EASED_LEGS, MARGIN) : LEG_STEPS;
}

static PetscInt LastCone(NcEvolution ev, PetscInt dropped)
{
  return dropped ? PetscMin(ev->plan.last_cone + dropped, ev->plan.nrays - MARGIN - ev->plan.order) : ev->plan.last_cone;
}

/* From the initial cone to where the pulse is about to reach the centre. */
static PetscErrorCode Approach(NcEvolution ev, PetscReal amplitude, NcRange pulse, PetscInt dropped)
{
  PetscBool quiet;

  PetscFunctionBegin;
  PetscCall(NcEvolutionBegin(ev, amplitude));
  PetscCall(DropOuterRays(ev, dropped));
  PetscCall(NcEvolutionIsQuiet(ev, &quiet));
  if (!quiet && ev->model.flat_interior) PetscCall(CrossInterior(ev, dropped + pulse.begin - MARGIN, LastCone(ev, dropped)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The same from the panel, if the amplitude lies on it and the way is long enough to repay filling it. */
static PetscErrorCode ApproachByPanel(NcEvolution ev, NcRange pulse, PetscInt dropped)
{
  const PetscReal amplitude = ev->settings.profile.amplitude;
  const PetscBool far       = (PetscBool)(ev->model.flat_interior && 2 * pulse.begin > ev->plan.nrays - dropped);
  const PetscBool covered =
    (PetscBool)(far && NcProfileIsLinear(&ev->settings.profile) && amplitude > ev->panel.low && amplitude < ev->panel.high);

  PetscFunctionBegin;
  while (covered && !ev->panel.refused && ev->panel.filled < NC_PANEL_NODES) {
    PetscCall(Approach(ev, NcPanelNode(&ev->panel, ev->panel.filled), pulse, dropped));
    PetscCall(NcEvolutionAddToPanel(ev));
  }
  if (covered && !ev->panel.refused) PetscCall(NcEvolutionBeginFromPanel(ev));
  else PetscCall(Approach(ev, amplitude, pulse, dropped));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Drops the rays that a zoom would. */
static PetscErrorCode CloseIn(NcEvolution ev, PetscInt *dropped)
{
  const PetscInt     n = ev->plan.nrays - ev->cone;
  const PetscScalar *u;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(ev->state, &u));
  const PetscReal edge = NcModelSafeEdge(&ev->model, n, u + NcEvolutionEntry(ev, ev->cone), &ev->records[ev->nrecords - 1].cone);
  const PetscInt  more = PetscMax(n - (PetscInt)PetscMax(edge, (PetscReal)(2 * LegSteps(ev))) - MARGIN - ev->plan.order, 0);

  PetscCall(VecRestoreArrayRead(ev->state, &u));
  PetscCall(DropOuterRays(ev, more));
  *dropped += more;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Goes on to a verdict, and says whether that holds for the dropped rays too. */
static PetscErrorCode Finish(NcEvolution ev, PetscInt dropped, PetscBool closes_in, PetscBool *decided)
{
  PetscInt  first_cropped = dropped ? 0 : INT_MAX;
  PetscBool quiet, safe = PETSC_TRUE;

  PetscFunctionBegin;
  PetscCall(NcEvolutionIsQuiet(ev, &quiet));
  while (!quiet && !NcEvolutionIsOver(ev) && ev->cone < LastCone(ev, dropped)) {
    if (closes_in && NcEvolutionAmplification(ev) > 1) PetscCall(CloseIn(ev, &dropped));
    if (dropped) first_cropped = PetscMin(first_cropped, ev->nrecords);
    PetscCall(NcEvolutionAdvance(ev, PetscMin(ev->cone + LegSteps(ev), LastCone(ev, dropped))));
    PetscCall(NcEvolutionIsQuiet(ev, &quiet));
  }
  for (PetscInt k = first_cropped; k < ev->nrecords; k++)
    if (!NcConeHasSafeEdge(&ev->records[k].cone)) safe = PETSC_FALSE;
  ev->result.cropped = (PetscBool)(dropped || ev->cone < ev->plan.last_cone);
  *decided           = (PetscBool)(!dropped || ev->ending || (quiet && safe));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionAdvanceByShortcuts(NcEvolution ev)
{
  NcRange   pulse   = {0};
  PetscBool decided = PETSC_FALSE;

  PetscFunctionBegin;
  if (ev->plan.order || ev->plan.rays || !isinf(ev->plan.end_time)) {
    PetscCall(Finish(ev, 0, (PetscBool)(ev->plan.eased && ev->model.mass_grows_outward), &decided));
    if (decided) PetscFunctionReturn(PETSC_SUCCESS);
    PetscCall(NcEvolutionBegin(ev, ev->settings.profile.amplitude));
    PetscFunctionReturn(Finish(ev, 0, PETSC_FALSE, &decided));
  }
  PetscCall(
    NcEvolutionBegin(ev, NcProfileIsLinear(&ev->settings.profile) ? 1 : ev->settings.profile.amplitude)); /* to keep the same rays */
  PetscCall(FindPulse(ev, &pulse));
  const PetscInt kept    = pulse.end + PetscMax(LEG_STEPS, (pulse.end - pulse.begin) / 2);
  const PetscInt dropped = ev->model.mass_grows_outward ? PetscMax(0, ev->plan.nrays - kept) : 0;

  PetscCall(ApproachByPanel(ev, pulse, dropped));
  PetscCall(Finish(ev, dropped, PETSC_FALSE, &decided));
  if (decided) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Approach(ev, ev->settings.profile.amplitude, pulse, 0));
  PetscCall(Finish(ev, 0, PETSC_FALSE, &decided));
  PetscFunctionReturn(PETSC_SUCCESS);
}
