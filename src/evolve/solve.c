/* The course of an evolution. */
#include "evolve/evolveimpl.h"

/*@
  NcEvolutionMeasurePulse - Measures the pulse on the initial cone, without a solve. Collective.

  ev    - the evolution; it loses the result of its last solve
  pulse - out
@*/
PetscErrorCode NcEvolutionMeasurePulse(NcEvolution ev, NcPulse *pulse)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionSetUp(ev));
  PetscCall(NcEvolutionBegin(ev));
  *pulse = ev->result.pulse;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSolve - Evolves the initial data, or goes on from a loaded archive. Collective.

  ev - the evolution

  NC_UNRESOLVED and NC_LOST are outcomes, not errors. Parareal without an answer raises NC_ERR_UNTRUSTED.
@*/
PetscErrorCode NcEvolutionSolve(NcEvolution ev)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(ev, NC_EVOLUTION_CLASSID, 1);
  PetscCall(NcEvolutionSetUp(ev));
  if (!ev->resuming) PetscCall(NcEvolutionBegin(ev));
  ev->resuming = PETSC_FALSE;
  if (ev->settings.zoom) PetscCall(NcEvolutionAdvanceZoomed(ev));
  else if (ev->settings.shortcuts && ev->model.quietradius && !ev->solver->iterates) PetscCall(NcEvolutionAdvanceByShortcuts(ev));
  else PetscCall(NcEvolutionAdvance(ev, ev->last_cone));
  PetscCall(NcEvolutionConclude(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}
