/* The result of an evolution, which follows from its history alone, whichever solver made that. */
#include "evolve/evolveimpl.h"

/* No step starts from the final cone, so it takes a sweep of its own. */
static PetscErrorCode RecordFinalCone(NcEvolution ev)
{
  const PetscInt end = ev->cone + 1;
  NcCone         cone;

  PetscFunctionBegin;
  PetscCall(NcEvolutionSweep(ev, &cone));
  PetscCall(NcLogBegin(&ev->log, 1, &end));
  PetscCall(NcLogAdd(&ev->log, (PetscReal)ev->cone, 1, &cone));
  PetscCall(NcEvolutionAbsorb(ev, end));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RecordOverflowingCone(NcEvolution ev)
{
  const PetscScalar *u;

  PetscFunctionBegin;
  PetscCall(NcEvolutionReserveRecords(ev, 1));
  PetscCall(NcEvolutionComputeInitialCone(ev, ev->work));
  PetscCall(VecGetArrayRead(ev->work, &u));
  NcRecord *record = &ev->records[ev->nrecords++];

  *record = (NcRecord){.spacing = ev->dt};
  PetscCall(NcModelMeasureOverflow(&ev->model, ev->rays, u, &record->cone));
  PetscCall(VecRestoreArrayRead(ev->work, &u));
  if (ev->settings.rays && record->cone.peak.ray > 0)
    record->spacing = NcRaysRho(ev->settings.rays, record->cone.peak.ray * ev->dt) / record->cone.peak.ray;
  ev->last_sound = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Where compactness alone is no verdict, the horizon is at the trap, since the peak may be trapped toward the past. */
static void JudgeEnd(NcEvolution ev)
{
  const PetscBool decisive = (PetscBool)(ev->model.compactness.collapse > 0);
  const PetscReal needed   = decisive ? ev->model.compactness.collapse : NC_COLLAPSE_COMPACTNESS;
  const NcRecord *before   = ev->nrecords > 1 ? &ev->records[ev->nrecords - 2] : NULL;
  NcResult       *result   = &ev->result;
  NcRecord        last     = result->last;

  if (!decisive) last.cone.peak = last.cone.trap;
  result->horizon = NcHorizonLocate(before, &last, ev->settings.horizon_compactness);
  if (!decisive && ev->settings.rays) {
    const PetscReal label = NcRaysLabel(ev->settings.rays, last.tau) + last.cone.trap.ray * ev->spacing;

    result->horizon.rho = NcRaysRho(ev->settings.rays, label);
  }
  const PetscBool collapsing = (PetscBool)(result->horizon.crossed || last.cone.peak.compactness >= needed);

  result->outcome = last.cone.sound && collapsing ? NC_BLACK_HOLE : NC_UNRESOLVED;
}

/* A run that crosses -horizon_compactness overshoots by part of a step. That part is left out, or the maxima would not converge. */
static NcCone ConeAtCrossing(NcEvolution ev)
{
  const NcRecord *last = &ev->records[ev->nrecords - 1], *before = last - 1;
  const PetscReal step   = ev->order || ev->settings.rays ? last->tau - before->tau : before->spacing;
  const PetscReal excess = step > 0 ? (last->tau - ev->result.horizon.tau) / step : 0;
  NcCone          cone   = last->cone;

  cone.peak.compactness = ev->settings.horizon_compactness;
  cone.field -= excess * (cone.field - before->cone.field);
  cone.slope -= excess * (cone.slope - before->cone.slope);
  return cone;
}

static void FindMaxima(NcEvolution ev)
{
  const NcModel *model  = &ev->model;
  NcResult      *result = &ev->result;

  for (PetscInt k = 0; k < ev->nrecords; k++) {
    const NcCone    cone      = k == ev->nrecords - 1 && result->horizon.crossed ? ConeAtCrossing(ev) : ev->records[k].cone;
    const PetscReal curvature = model->curvature ? model->curvature(model, &cone) : 0;

    result->max_compactness       = PetscMax(result->max_compactness, cone.peak.compactness);
    result->max_central_field     = PetscMax(result->max_central_field, PetscAbsReal(cone.field));
    result->max_central_curvature = PetscMax(result->max_central_curvature, PetscAbsReal(curvature));
  }
  if (!model->curvature) result->max_central_curvature = NAN;
}

/* No solver knows its last sound cone until it has passed it, so that cone is computed again from the snapshot before it. */
static PetscErrorCode ReplayToLastCone(NcEvolution ev)
{
  const NcSnapshot *from     = &ev->snapshots[ev->nsnapshots - 1];
  const PetscInt    first    = ev->rays - from->n;
  NcProgressFn     *progress = ev->progress;
  PetscScalar      *u;

  PetscFunctionBegin;
  if (from->label_spacing != ev->spacing || ev->last_sound <= first) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecGetArray(ev->work, &u));
  PetscCall(PetscArraycpy(u + NcEvolutionEntry(ev, first), from->state, NcEvolutionEntry(ev, from->n)));
  PetscCall(VecRestoreArray(ev->work, &u));
  PetscCall(NcEvolutionReserveSnapshot(ev, ev->last_sound));
  ev->progress  = NULL;
  ev->next_step = ev->dt;
  PetscCall(NcEvolutionRunSolver(ev, first, ev->last_sound, ev->work));
  ev->progress = progress;
  /* Adaptive steps from another start may end a hair sooner. */
  if (!(ev->snapshots[ev->nsnapshots - 1].state[ev->model.nfields] > 0)) PetscCall(NcEvolutionDropSnapshots(ev, ev->nsnapshots - 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FinishSnapshots(NcEvolution ev)
{
  const PetscReal last = NcEvolutionOrigin(ev) + ((PetscReal)ev->last_sound + 0.5) * ev->spacing;
  PetscInt        kept = ev->nsnapshots;

  PetscFunctionBegin;
  while (kept && ev->snapshots[kept - 1].label > last) kept--;
  PetscCall(NcEvolutionDropSnapshots(ev, kept));
  if (ev->ended && ev->evenly_spaced && ev->nsnapshots) PetscCall(ReplayToLastCone(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Ends the evolution on the present cone, and works out the result. */
PetscErrorCode NcEvolutionConclude(NcEvolution ev)
{
  NcResult *result = &ev->result;

  PetscFunctionBegin;
  PetscCall(NcEvolutionIsQuiet(ev, &result->quiet));
  if (!ev->ended) PetscCall(RecordFinalCone(ev));
  if (!ev->nrecords) PetscCall(RecordOverflowingCone(ev));
  result->last    = ev->records[ev->nrecords - 1];
  result->outcome = NC_DISPERSED;
  if (ev->ended) JudgeEnd(ev);
  FindMaxima(ev);
  if (ev->settings.zoom) NcEvolutionJudgeZoom(ev);
  PetscCall(FinishSnapshots(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetResult - The result of the latest solve. Not collective.

  ev     - the evolution
  result - out: a copy
@*/
PetscErrorCode NcEvolutionGetResult(NcEvolution ev, NcResult *result)
{
  PetscFunctionBegin;
  PetscCheck(ev->nrecords, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Call NcEvolutionSolve() first");
  *result = ev->result;
  PetscFunctionReturn(PETSC_SUCCESS);
}
