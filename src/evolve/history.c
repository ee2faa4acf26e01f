/* The history of an evolution, a record for each sound cone, and the result that follows from it alone. */
#include "evolve/evolveimpl.h"

PetscErrorCode NcEvolutionReserveRecords(NcEvolution ev, PetscInt total)
{
  PetscFunctionBegin;
  if (total <= ev->record_capacity) PetscFunctionReturn(PETSC_SUCCESS);
  ev->record_capacity = PetscMax(total, PetscMax(ev->rays, 2 * ev->record_capacity));
  PetscCall(PetscRealloc((size_t)ev->record_capacity * sizeof(NcRecord), &ev->records));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each cone from the present one up to `last` was measured by one rank at most, and is all zeros on the others. */
PetscErrorCode NcEvolutionShareMeasured(NcEvolution ev, PetscInt last)
{
  PetscMPIInt words;

  PetscFunctionBegin;
  PetscCall(PetscMPIIntCast((last - ev->cone) * (PetscInt)(sizeof(NcCone) / sizeof(uint64_t)), &words));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, ev->measured + ev->cone, words, MPI_UINT64_T, MPI_BOR, ev->comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Moves the present cone on to `last`, recording the cones that it leaves, unless one of them ends the run. */
PetscErrorCode NcEvolutionAbsorb(NcEvolution ev, PetscInt last)
{
  const PetscReal origin = NcEvolutionOrigin(ev);

  PetscFunctionBegin;
  PetscCall(NcEvolutionReserveRecords(ev, ev->nrecords + last - ev->cone));
  while (ev->cone < last && !ev->ended) {
    const NcCone *cone = &ev->measured[ev->cone];

    if (cone->sound) ev->records[ev->nrecords++] = (NcRecord){*cone, ev->tau, ev->spacing, ev->time};
    ev->ended = NcConeEndsRun(cone, ev->settings.horizon_compactness);
    ev->time += cone->lapse;
    ev->tau = origin + (PetscReal)++ev->cone * ev->spacing;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* No step starts from the final cone, so it takes a sweep of its own. */
static PetscErrorCode RecordFinalCone(NcEvolution ev)
{
  PetscFunctionBegin;
  PetscCall(NcSweepSetCone(ev->sweep, ev->cone));
  PetscCall(MatMult(ev->sweep, ev->state, ev->work));
  PetscCall(NcSweepGetCone(ev->sweep, &ev->measured[ev->cone]));
  PetscCall(NcEvolutionAbsorb(ev, ev->cone + 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RecordOverflowingCone(NcEvolution ev)
{
  const NcPoint *u;

  PetscFunctionBegin;
  PetscCall(NcProfileComputeCone(&ev->settings.profile, ev->dt, ev->work));
  PetscCall(VecGetArrayRead(ev->work, (const PetscScalar **)&u));
  ev->records[ev->nrecords++] = (NcRecord){.spacing = ev->dt};
  PetscCall(NcHorizonMeasureOverflow(ev->rays, u, &ev->records[0].cone));
  PetscCall(VecRestoreArrayRead(ev->work, (const PetscScalar **)&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEvolutionIsQuiet(NcEvolution ev, PetscBool *quiet)
{
  const NcPoint *u;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(ev->state, (const PetscScalar **)&u));
  *quiet = (PetscBool)(!ev->ended && NcConeIsQuiet(ev->rays - ev->cone, u + ev->cone));
  PetscCall(VecRestoreArrayRead(ev->state, (const PetscScalar **)&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A run that crosses -horizon_compactness overshoots by part of a step. That part is left out, or the maxima would not converge. */
static void FindMaxima(NcEvolution ev)
{
  const NcRecord *last   = &ev->records[ev->nrecords - 1];
  NcResult       *result = &ev->result;

  for (const NcRecord *record = ev->records; record <= last; record++) {
    NcCone cone = record->cone;

    if (record == last && result->horizon.crossed) {
      const PetscReal excess = (last->tau - result->horizon.tau) / last[-1].spacing;

      cone.peak.compactness = ev->settings.horizon_compactness;
      cone.field -= excess * (cone.field - last[-1].cone.field);
      cone.slope -= excess * (cone.slope - last[-1].cone.slope);
    }
    result->max_compactness       = PetscMax(result->max_compactness, cone.peak.compactness);
    result->max_central_field     = PetscMax(result->max_central_field, PetscAbsReal(cone.field));
    result->max_central_curvature = PetscMax(result->max_central_curvature, 2 * PetscSqr(cone.slope));
  }
}

/* Ends the evolution on the present cone, and works out the result. */
PetscErrorCode NcEvolutionConclude(NcEvolution ev)
{
  NcResult *result = &ev->result;

  PetscFunctionBegin;
  PetscCall(NcEvolutionIsQuiet(ev, &result->quiet));
  if (!ev->ended) PetscCall(RecordFinalCone(ev));
  if (!ev->nrecords) PetscCall(RecordOverflowingCone(ev));
  const NcRecord *last = &ev->records[ev->nrecords - 1];

  result->last    = *last;
  result->outcome = NC_DISPERSED;
  if (ev->ended) {
    result->horizon = NcHorizonLocate(last > ev->records ? last - 1 : NULL, last, ev->settings.horizon_compactness);
    result->outcome = last->cone.sound && (result->horizon.crossed || last->cone.peak.compactness >= NC_COLLAPSE_COMPACTNESS)
                        ? NC_BLACK_HOLE
                        : NC_UNRESOLVED;
  }
  FindMaxima(ev);
  if (ev->settings.zoom) NcEvolutionJudgeZoom(ev);
  PetscCall(NcEvolutionFinishSnapshots(ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetResult - The result of the latest solve.
@*/
PetscErrorCode NcEvolutionGetResult(NcEvolution ev, NcResult *result)
{
  PetscFunctionBegin;
  PetscCheck(ev->nrecords, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Call NcEvolutionSolve() first");
  *result = ev->result;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetHistory - Lends the records of the latest solve, from the initial cone to the last sound one.
@*/
PetscErrorCode NcEvolutionGetHistory(NcEvolution ev, PetscInt *n, const NcRecord *records[])
{
  PetscFunctionBegin;
  *n       = ev->nrecords;
  *records = ev->records;
  PetscFunctionReturn(PETSC_SUCCESS);
}
