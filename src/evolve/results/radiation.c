/*
  What reaches null infinity. Each cone has measured the Bondi mass and the radiation field Q there. Bondi time u and the
  energy radiated are integrals over the history, in the central time T:

    du = H(infinity) / H(centre) dT,      dE = luminosity (dQ/du)^2 du

  A model may give dE/dT itself. Neither uses the mass, so the mass lost and the energy radiated check each other.
*/
#include <petscdt.h>
#include "evolve/evolveimpl.h"

enum {
  GAUSS_POINTS = 4
};

/*@
  NcEvolutionGetRadiation - Bondi time, and the energy radiated by then, for each record of the history.

  ev           - an evolution to infinity, solved without zoom or shortcuts
  time, energy - out, with room for all records; both begin at 0
@*/
PetscErrorCode NcEvolutionGetRadiation(NcEvolution ev, PetscReal time[], PetscReal energy[])
{
  PetscReal nodes[GAUSS_POINTS], weights[GAUSS_POINTS];

  PetscFunctionBegin;
  PetscCheck(ev->nrecords && ev->model.at_infinity, PETSC_COMM_SELF, PETSC_ERR_ORDER,
             "Solve an evolution to infinity first, without zoom or shortcuts");
  PetscCall(PetscDTGaussQuadrature(GAUSS_POINTS, 0, 1, nodes, weights));
  time[0] = energy[0] = 0;
  for (PetscInt k = 0; k + 1 < ev->nrecords; k++) {
    const NcStencil stencil                   = NcHistoryStencil(ev->nrecords, ev->records, k);
    const PetscReal step                      = stencil.times[1];
    PetscReal       field[NC_STENCIL_RECORDS] = {0}, log_H[NC_STENCIL_RECORDS] = {0}, rate;

    for (int i = 0; i < stencil.n; i++) {
      field[i] = ev->model.flow ? stencil.records[i]->cone.outer_flow : stencil.records[i]->cone.outer_field;
      log_H[i] = PetscLogReal(stencil.records[i]->cone.outer_H);
    }
    time[k + 1]   = time[k];
    energy[k + 1] = energy[k];
    for (int g = 0; g < GAUSS_POINTS && step > 0; g++) {
      const PetscReal H     = PetscExpReal(NcStencilEvaluate(&stencil, log_H, nodes[g] * step, NULL));
      const PetscReal value = NcStencilEvaluate(&stencil, field, nodes[g] * step, &rate);

      time[k + 1] += weights[g] * step * H;
      energy[k + 1] += ev->model.flow ? -weights[g] * step * value : weights[g] * step * ev->model.luminosity * PetscSqr(rate) / H;
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* `level` gets both parts of a complex one. */
static PetscErrorCode MeasureLevel(NcEvolution ev, PetscReal level[2])
{
  const PetscScalar *u;

  PetscFunctionBegin;
  PetscCall(NcEvolutionComputeInitialCone(ev, ev->work));
  PetscCall(VecGetArrayRead(ev->work, &u));
  const PetscScalar *edge = u + NcEvolutionEntry(ev, ev->plan.nrays - 1);

  level[0]                   = edge[1];
  level[1]                   = ev->model.charge_column ? edge[2] : 0;
  ev->result.radiation.level = ev->model.charge_column ? hypot(level[0], level[1]) : level[0];
  PetscCall(VecRestoreArrayRead(ev->work, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* `times` are Bondi's on entry. Both arrays are used up. */
static void FitTails(NcEvolution ev, const PetscReal level[2], PetscReal times[], PetscReal values[])
{
  NcRadiation *radiation = &ev->result.radiation;

  for (PetscInt k = 0; k < ev->nrecords; k++) values[k] = ev->records[k].cone.outer_field;
  radiation->at_infinity = NcTailFit(ev->nrecords, times, values, 2);
  for (PetscInt k = 0; k < ev->nrecords; k++) {
    const NcCone *cone = &ev->records[k].cone;

    times[k]  = ev->records[k].time;
    values[k] = ev->model.charge_column
                  ? hypot(cone->field * cos(cone->field_phase) - level[0], cone->field * sin(cone->field_phase) - level[1])
                  : cone->field - level[0];
  }
  radiation->at_centre = NcTailFit(ev->nrecords, times, values, 2);
}

/* Steps of one cell may give the cone before their breakdown any mass, but Bondi's cannot grow. */
static void BoundLastMass(NcEvolution ev)
{
  NcRecord *last = &ev->records[ev->nrecords - 1];

  if (!ev->ending || ev->plan.order || ev->nrecords < 2) return;
  ev->result.last.cone.outer_mass = last->cone.outer_mass = PetscMin(last->cone.outer_mass, last[-1].cone.outer_mass);
}

/* Fills the result's radiation, once its outcome is known. It uses up the work vector. */
PetscErrorCode NcEvolutionMeasureRadiation(NcEvolution ev)
{
  const NcTail none      = {NAN, NAN, NAN, NAN};
  NcRadiation *radiation = &ev->result.radiation;
  PetscReal   *time, *energy, level[2] = {0};

  PetscFunctionBegin;
  *radiation = (NcRadiation){NAN, NAN, NAN, none, none};
  if (!ev->model.at_infinity) PetscFunctionReturn(PETSC_SUCCESS);
  BoundLastMass(ev);
  PetscCall(PetscMalloc2(ev->nrecords, &time, ev->nrecords, &energy));
  PetscCall(NcEvolutionGetRadiation(ev, time, energy));
  radiation->energy = energy[ev->nrecords - 1];
  if (!ev->ending) radiation->time = time[ev->nrecords - 1];
  PetscCall(MeasureLevel(ev, level));
  if (ev->result.outcome == NC_DISPERSED) FitTails(ev, level, time, energy);
  PetscCall(PetscFree2(time, energy));
  PetscFunctionReturn(PETSC_SUCCESS);
}
