/*
  Until the pulse nears the centre, the state is a smooth function of the amplitude: only the collapse tells neighbours apart. So over a
  narrow range, the states of a few amplitudes, at Chebyshev points, give those of all others to round-off. The size of the last
  Chebyshev coefficient shows whether they do.
*/
#include "evolve/evolveimpl.h"

#define MAX_LAST_COEFFICIENT 1e-12 /* relative to each field; the steps' own round-off is a tenth of that */

/*@
  NcEvolutionExpectAmplitudes - Announces many solves between two close amplitudes, which shortcuts can share work between.

  ev - the evolution; new settings withdraw the announcement

  Logically collective. Such a solve has a history only from where the pulse nears the centre.
@*/
PetscErrorCode NcEvolutionExpectAmplitudes(NcEvolution ev, PetscReal low, PetscReal high)
{
  PetscFunctionBegin;
  for (PetscInt i = 0; i < ev->panel.filled; i++) PetscCall(VecDestroy(&ev->panel.states[i]));
  ev->panel = (NcPanel){.low = low, .high = high};
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscReal NcPanelNode(const NcPanel *panel, PetscInt i)
{
  const PetscReal angle = PETSC_PI * (PetscReal)i / (NC_PANEL_NODES - 1);

  return panel->low + 0.5 * (panel->high - panel->low) * (1 - PetscCosReal(angle));
}

/* The last Chebyshev coefficient is the alternating mean of the values, in which the two ends count half. */
static PetscErrorCode CheckLastCoefficient(NcEvolution ev)
{
  PetscScalar weights[NC_PANEL_NODES];

  PetscFunctionBegin;
  for (PetscInt i = 0; i < NC_PANEL_NODES; i++) {
    const PetscReal sign = i % 2 ? -1 : 1, share = i == 0 || i == NC_PANEL_NODES - 1 ? 0.5 : 1;

    weights[i] = sign * share / (NC_PANEL_NODES - 1);
  }
  PetscCall(VecZeroEntries(ev->work));
  PetscCall(VecMAXPY(ev->work, NC_PANEL_NODES, weights, ev->panel.states));
  for (PetscInt field = 0; field < ev->model.nfields; field++) {
    PetscReal coefficient, size;

    PetscCall(VecStrideNorm(ev->work, field, NORM_INFINITY, &coefficient));
    PetscCall(VecStrideNorm(ev->panel.states[0], field, NORM_INFINITY, &size));
    if (!(coefficient <= MAX_LAST_COEFFICIENT * size)) ev->panel.refused = PETSC_TRUE;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Keeps the present cone as that of the next node. */
PetscErrorCode NcEvolutionAddToPanel(NcEvolution ev)
{
  NcPanel *panel = &ev->panel;
  Vec     *state = &panel->states[panel->filled];

  PetscFunctionBegin;
  if (ev->ending || (panel->filled && ev->cone != panel->cone)) panel->refused = PETSC_TRUE;
  panel->cone = ev->cone;
  panel->tau  = ev->tau;
  panel->time = ev->time;
  PetscCall(VecDuplicate(ev->state, state));
  PetscCall(VecCopy(ev->state, *state));
  PetscCall(NcRangeZero((NcRange){0, NcEvolutionEntry(ev, ev->cone)}, *state));
  if (++panel->filled == NC_PANEL_NODES) PetscCall(CheckLastCoefficient(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Begins the evolution on the panel's cone. */
PetscErrorCode NcEvolutionBeginFromPanel(NcEvolution ev)
{
  NcPanel  *panel = &ev->panel;
  PetscReal nodes[NC_PANEL_NODES], weights[NC_PANEL_NODES];

  PetscFunctionBegin;
  PetscCall(NcEvolutionBegin(ev, ev->settings.profile.amplitude));
  for (PetscInt i = 0; i < NC_PANEL_NODES; i++) nodes[i] = NcPanelNode(panel, i);
  NcLagrangeWeightsAt(NC_PANEL_NODES, nodes, ev->settings.profile.amplitude, weights);
  PetscCall(VecZeroEntries(ev->state));
  PetscCall(VecMAXPY(ev->state, NC_PANEL_NODES, weights, panel->states));
  ev->cone = panel->cone;
  ev->tau  = panel->tau;
  ev->time = panel->time;
  PetscFunctionReturn(PETSC_SUCCESS);
}
