/*
  The stages of an explicit Runge-Kutta step of h cells from the state u = rk->start:

    K[i] = sweep(cone + c[i] h, u + h sum A[i][j] K[j]),      end = u + h sum b[i] K[i]

  The sweep of the end serves three times: it measures that cone, it is K[0] of the next step, and it is the last stage of a tableau
  that is "first same as last". By the end of a run nearly all rays are dead, so no sum begins before the ray rk->clock.
*/
#include "collapse/schemes/rk.h"

/* sum = from + h (weights . terms) */
PetscErrorCode NcRKAdd(const NcRK *rk, Vec from, PetscInt n, PetscReal h, const PetscReal weights[], const Vec terms[], Vec sum)
{
  const PetscInt     dead = rk->clock * rk->model.nfields, live = rk->rays * rk->model.nfields - dead;
  const PetscScalar *whole[NC_MAX_STAGES], *x[NC_MAX_STAGES], *u;
  PetscScalar        factors[NC_MAX_STAGES], *y;
  int                count = 0;

  PetscFunctionBegin;
  for (PetscInt k = 0; k < n; k++) {
    PetscCall(VecGetArrayRead(terms[k], &whole[k]));
    x[count]       = whole[k] + dead;
    factors[count] = h * weights[k];
    count += weights[k] != 0;
  }
  PetscCall(VecGetArrayRead(from, &u));
  PetscCall(VecGetArray(sum, &y));
  NcKernelArrays(rk->stepping.kernel)->add(live, count, factors, x, u + dead, y + dead);
  PetscCall(VecRestoreArray(sum, &y));
  PetscCall(VecRestoreArrayRead(from, &u));
  for (PetscInt k = 0; k < n; k++) PetscCall(VecRestoreArrayRead(terms[k], &whole[k]));
  PetscCall(PetscLogFlops(2.0 * (double)(count * live)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sweeps a state whose centre lies `ahead` of this cone, with the rays that are live on the cone itself. */
PetscErrorCode NcRKSweep(NcRK *rk, PetscReal cone, PetscReal ahead, Vec u, Vec rates)
{
  const NcStage stage = {.cone = cone + ahead, .first = NcFirstLiveRay(&rk->model, cone), .from = rk->clock, .jump = NcRKJump(rk)};

  PetscFunctionBegin;
  PetscCall(NcSweepSetStage(rk->sweep, stage));
  PetscCall(MatMult(rk->sweep, u, rates));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* One that is not sound sets rk->unsound. */
PetscErrorCode NcRKTakeStage(NcRK *rk, PetscInt stage, PetscReal cone, Vec u)
{
  const NcLine *line;

  PetscFunctionBegin;
  PetscCall(NcRKSweep(rk, cone, 0, u, rk->stage_rates[stage]));
  PetscCall(NcSweepGetLine(rk->sweep, &line));
  if (NcLineIsSound(line)) PetscFunctionReturn(PETSC_SUCCESS);
  rk->unsound = PETSC_TRUE;
  PetscCall(VecZeroEntries(rk->stage_rates[stage]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The state h cells on, which is not yet swept. */
PetscErrorCode NcRKStepTo(NcRK *rk, PetscReal h, Vec end)
{
  const NcTableau *tableau = &rk->tableau;

  PetscFunctionBegin;
  rk->unsound = PETSC_FALSE;
  for (PetscInt i = 1; i < tableau->weighted; i++) {
    PetscCall(NcRKAdd(rk, rk->start, i, h, tableau->A + i * tableau->stages, rk->stage_rates, end));
    PetscCall(NcRKTakeStage(rk, i, rk->now.cone + h * tableau->c[i], end));
  }
  PetscCall(NcRKAdd(rk, rk->start, tableau->weighted, h, tableau->b, rk->stage_rates, end));
  PetscFunctionReturn(PETSC_SUCCESS);
}
