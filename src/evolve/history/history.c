/* The history of an evolution: a record for each sound cone that was measured. */
#include "evolve/evolveimpl.h"

PetscErrorCode NcEvolutionReserveRecords(NcEvolution ev, PetscInt total)
{
  PetscFunctionBegin;
  PetscCall(NcArrayReserve(PetscMax(total, ev->plan.order ? 0 : ev->plan.nrays), &ev->record_capacity, &ev->records));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Between uneven rays the spacing is such that tau + ray spacing is still the rho of the peak. */
static NcRecord Record(NcEvolution ev, const NcCone *cone, PetscReal label)
{
  NcRays          rays = ev->plan.rays;
  const PetscReal tau = NcRaysRho(rays, label), cells = cone->vertex.ray;

  if (!rays || cells < 1) return (NcRecord){*cone, tau, NcRaysSlope(rays, label) * ev->spacing, ev->time};
  return (NcRecord){*cone, tau, (NcRaysRho(rays, label + cells * ev->spacing) - tau) / cells, ev->time};
}

/* Moves the present cone on to `last`, and the log's cones before that one into the history, unless one of them ends the run. */
PetscErrorCode NcEvolutionAbsorb(NcEvolution ev, PetscInt last)
{
  const PetscReal origin   = NcEvolutionOrigin(ev);
  const PetscInt  recorded = ev->nrecords;
  PetscInt        reached  = last;

  PetscFunctionBegin;
  for (NcLogPart *part = ev->log.parts; part < ev->log.parts + ev->log.nparts && !ev->ending; part++) {
    PetscCall(NcEvolutionReserveRecords(ev, ev->nrecords + part->n));
    if (!ev->onset.size) {
      ev->onset   = part->onset;
      part->onset = (NcOnset){0};
    }
    for (PetscInt k = 0; k < part->n && part->entries[k].cone < (PetscReal)last && !ev->ending; k++) {
      const PetscReal cone     = part->entries[k].cone;
      const NcCone   *measured = &part->entries[k].measured;

      if (measured->sound) {
        ev->records[ev->nrecords++] = Record(ev, measured, cone == (PetscReal)ev->cone ? ev->tau : origin + cone * ev->spacing);
        ev->last_sound              = (PetscInt)cone;
      }
      ev->time += measured->elapsed;
      ev->ending = NcConeEnding(measured, ev->settings.horizon_compactness);
      if (ev->ending) reached = (PetscInt)cone + 1;
    }
  }
  ev->cone = reached;
  ev->tau  = origin + (PetscReal)reached * ev->spacing;
  if (ev->nrecords > recorded) NcMonitorsCall(&ev->monitors, NcEvolutionMonitorFn, ev, ev->nrecords - recorded, ev->records + recorded);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetHistory - The records of the latest solve, from the initial cone to the last sound one.

  n, records - out: the list, lent until the next solve

  Steps of one cell record every cone. Adaptive steps record those that they end on, and the maxima between them.
@*/
PetscErrorCode NcEvolutionGetHistory(NcEvolution ev, PetscInt *n, const NcRecord *records[])
{
  PetscFunctionBegin;
  *n       = ev->nrecords;
  *records = ev->records;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionMonitorSet - Adds a monitor to those that are there. Logically collective.

  monitor - called whenever the history has grown: after each stretch of steps, or each leg of Parareal
@*/
PetscErrorCode NcEvolutionMonitorSet(NcEvolution ev, NcEvolutionMonitorFn *monitor, void *ctx, NcContextDestroyFn *destroy)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(ev, NC_EVOLUTION_CLASSID, 1);
  PetscCall(NcMonitorsAdd(&ev->monitors, (NcMonitor){(NcAnyFn *)monitor, ctx, destroy}));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionMonitorCancel - Removes all monitors. Logically collective.
@*/
PetscErrorCode NcEvolutionMonitorCancel(NcEvolution ev)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(ev, NC_EVOLUTION_CLASSID, 1);
  PetscCall(NcMonitorsClear(&ev->monitors));
  PetscFunctionReturn(PETSC_SUCCESS);
}
