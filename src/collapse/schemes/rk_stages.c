/*
  The stages of an explicit Runge-Kutta step from the state u = rk->start:

    K[i] = sweep(t + c[i] h, u + h sum A[i][j] K[j]),      end = u + h sum b[i] K[i]

  By the end of a run nearly all rays are dead, so no sum begins before the ray rk->clock.
*/
#include "collapse/schemes/rk.h"

/* sum = from + h (weights . terms) */
PetscErrorCode NcRKAdd(const NcRK *rk, Vec from, PetscInt n, PetscReal h, const PetscReal weights[], const Vec terms[], Vec sum)
{
  const PetscInt     dead = rk->clock * rk->model.nfields, live = rk->rays * rk->model.nfields - dead;
  const PetscScalar *whole[NC_MAX_STAGES], *x[NC_MAX_STAGES];
  PetscScalar        factors[NC_MAX_STAGES], *y;

  PetscFunctionBegin;
  PetscCall(NcRKCopy(rk, from, sum));
  for (PetscInt k = 0; k < n; k++) {
    PetscCall(VecGetArrayRead(terms[k], &whole[k]));
    x[k]       = whole[k] + dead;
    factors[k] = h * weights[k];
  }
  PetscCall(VecGetArray(sum, &y));
  NcKernelArrays(rk->stepping.kernel)->combine(live, (int)n, factors, x, y + dead);
  PetscCall(VecRestoreArray(sum, &y));
  for (PetscInt k = 0; k < n; k++) PetscCall(VecRestoreArrayRead(terms[k], &whole[k]));
  PetscCall(PetscLogFlops(2.0 * (double)(n * live)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Those before the range are known, and those after it must have no weight. */
PetscErrorCode NcRKTakeStages(NcRK *rk, PetscReal t, PetscReal h, NcRange stages, Vec end)
{
  const NcTableau *tableau = &rk->tableau;
  const NcLine    *line;

  PetscFunctionBegin;
  rk->unsound = PETSC_FALSE;
  for (PetscInt i = stages.begin; i < stages.end; i++) {
    const PetscReal cone  = (t + h * tableau->c[i]) / rk->spacing;
    const NcStage   stage = {
        .cone = cone, .first = NcFirstLiveRay(&rk->model, cone), .from = rk->clock, .unit = rk->spacing, .jump = NcRKJump(rk)};

    PetscCall(NcRKAdd(rk, rk->start, i, h, tableau->A + i * tableau->stages, rk->stage_rates, end));
    PetscCall(NcSweepSetStage(rk->sweep, stage));
    PetscCall(MatMult(rk->sweep, end, rk->stage_rates[i]));
    PetscCall(NcSweepGetLine(rk->sweep, &line));
    if (NcLineIsSound(line)) continue;
    rk->unsound = PETSC_TRUE;
    PetscCall(VecZeroEntries(rk->stage_rates[i]));
  }
  PetscCall(NcRKAdd(rk, rk->start, stages.end, h, tableau->b, rk->stage_rates, end));
  PetscFunctionReturn(PETSC_SUCCESS);
}
