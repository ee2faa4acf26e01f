/*
  Until the pulse nears the centre, the state is a smooth function of the amplitude: only the collapse tells neighbours apart. So over a
  narrow range, the states of a few amplitudes, at Chebyshev points, give those of all others to round-off. The size of the last
  Chebyshev coefficient shows whether they do.
*/
#include "evolve/evolveimpl.h"

#define MAX_LAST_COEFFICIENT 1e-12 /* relative to r and to Phi; the steps' own round-off is a tenth of that */

/*@
  NcEvolutionExpectAmplitudes - Announces many solves between two close amplitudes, which shortcuts can then share work between.

  Such a solve has a history only from where the pulse nears the centre. New settings withdraw the announcement. Logically collective.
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
  return panel->low + 0.5 * (panel->high - panel->low) * (1 - PetscCosReal(PETSC_PI * (PetscReal)i / (NC_PANEL_NODES - 1)));
}

static PetscErrorCode CheckLastCoefficient(NcEvolution ev)
{
  PetscScalar weights[NC_PANEL_NODES];
  PetscReal   sizes[2], coefficients[2];

  PetscFunctionBegin;
  for (PetscInt i = 0; i < NC_PANEL_NODES; i++) weights[i] = (i % 2 ? -1 : 1) * (i % (NC_PANEL_NODES - 1) ? 1 : 0.5) / (NC_PANEL_NODES - 1);
  PetscCall(VecZeroEntries(ev->work));
  PetscCall(VecMAXPY(ev->work, NC_PANEL_NODES, weights, ev->panel.states));
  PetscCall(VecStrideNormAll(ev->work, NORM_INFINITY, coefficients));
  PetscCall(VecStrideNormAll(ev->panel.states[0], NORM_INFINITY, sizes));
  for (PetscInt field = 0; field < 2; field++)
    if (!(coefficients[field] <= MAX_LAST_COEFFICIENT * sizes[field])) ev->panel.refused = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Keeps the present cone as that of the next node. */
PetscErrorCode NcEvolutionAddToPanel(NcEvolution ev)
{
  NcPanel *panel = &ev->panel;
  Vec     *state = &panel->states[panel->filled];
  NcPoint *u;

  PetscFunctionBegin;
  if (ev->ended || (panel->filled && ev->cone != panel->cone)) panel->refused = PETSC_TRUE;
  panel->cone = ev->cone;
  panel->tau  = ev->tau;
  panel->time = ev->time;
  PetscCall(VecDuplicate(ev->state, state));
  PetscCall(VecCopy(ev->state, *state));
  PetscCall(VecGetArray(*state, (PetscScalar **)&u));
  PetscCall(PetscArrayzero(u, ev->cone));
  PetscCall(VecRestoreArray(*state, (PetscScalar **)&u));
  if (++panel->filled == NC_PANEL_NODES) PetscCall(CheckLastCoefficient(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Begins the evolution on the panel's cone. */
PetscErrorCode NcEvolutionBeginFromPanel(NcEvolution ev)
{
  NcPanel  *panel = &ev->panel;
  PetscReal nodes[NC_PANEL_NODES], weights[NC_PANEL_NODES];

  PetscFunctionBegin;
  PetscCall(NcEvolutionBegin(ev));
  for (PetscInt i = 0; i < NC_PANEL_NODES; i++) nodes[i] = NcPanelNode(panel, i);
  NcLagrangeWeightsAt(NC_PANEL_NODES, nodes, ev->settings.profile.amplitude, weights);
  PetscCall(VecZeroEntries(ev->state));
  PetscCall(VecMAXPY(ev->state, NC_PANEL_NODES, weights, panel->states));
  ev->cone = panel->cone;
  ev->tau  = panel->tau;
  ev->time = panel->time;
  PetscFunctionReturn(PETSC_SUCCESS);
}
