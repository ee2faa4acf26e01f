/*
  TSCONERK, the method of lines: PETSc's Runge-Kutta tableaux and TSAdapt, with the sweep as the right-hand side.

  On fixed ingoing rays the fields obey ordinary differential equations in tau. Nothing moves along the cone, so there is
  no Courant limit: a step may be a hundred cells long while a pulse falls in, and a millionth of a cell near a horizon.
  The centre lies anywhere between two rays, and a ray that comes too close to it is dead from then on.
*/
#include <petsc/private/tsimpl.h>
#include "collapse/schemes/rk.h"

static const char *Prefix(TS ts)
{
  return ((PetscObject)ts)->prefix ? ((PetscObject)ts)->prefix : "";
}

static PetscErrorCode ReadTableau(TS ts)
{
  NcTableau *t = &((NcRK *)ts->data)->tableau;
  PetscBool  first_same_as_last;

  PetscFunctionBegin;
  PetscCall(TSRKGetType(t->source, &t->name));
  PetscCall(TSRKGetOrder(t->source, &t->order));
  PetscCall(TSRKGetTableau(t->source, &t->stages, &t->A, &t->b, &t->c, &t->embedded, NULL, NULL, &first_same_as_last));
  t->weighted            = t->stages - (first_same_as_last ? 1 : 0);
  ts->default_adapt_type = t->embedded ? TSADAPTBASIC : TSADAPTNONE;
  ts->setupcalled        = PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSRKSetType_ConeRK(TS ts, TSRKType name)
{
  PetscFunctionBegin;
  PetscCall(TSRKSetType(((NcRK *)ts->data)->tableau.source, name));
  PetscCall(ReadTableau(ts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSRKGetType_ConeRK(TS ts, TSRKType *name)
{
  return TSRKGetType(((NcRK *)ts->data)->tableau.source, name);
}

static PetscErrorCode TSSetFromOptions_ConeRK(TS ts, NcOptionItems PetscOptionsObject)
{
  PetscFunctionBegin;
  PetscUseTypeMethod(((NcRK *)ts->data)->tableau.source, setfromoptions, PetscOptionsObject);
  PetscCall(ReadTableau(ts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A stage needs rates on all the rays that are live at its time. A stage at an earlier time than one before it would lack some. */
static PetscErrorCode CheckMethod(TS ts, NcRK *rk)
{
  const NcTableau *tableau = &rk->tableau;
  const char      *prefix  = Prefix(ts);
  PetscBool        multirate, fixed;

  PetscFunctionBegin;
  PetscCheck(tableau->stages <= NC_MAX_STAGES, PETSC_COMM_SELF, PETSC_ERR_SUP, "There is room for %d stages", NC_MAX_STAGES);
  for (PetscInt i = 1; i < tableau->stages; i++)
    PetscCheck(
      tableau->c[i] > tableau->c[i - 1] - PETSC_SMALL, PETSC_COMM_SELF, NC_ERR_INPUT,
      "-%sts_rk_type %s has a stage that goes back in time, and so needs rays that have already reached the centre: give one whose "
      "stages go forward, such as 5dp, 5bs or 3bs",
      prefix, tableau->name);
  PetscCall(TSRKGetMultirate(tableau->source, &multirate));
  PetscCheck(!multirate, PETSC_COMM_SELF, NC_ERR_INPUT, "-%sts_rk_multirate needs slow and fast fields, and a cone has none: leave it out",
             prefix);
  PetscCall(PetscObjectTypeCompare((PetscObject)ts->adapt, TSADAPTNONE, &fixed));
  PetscCall(PetscObjectTypeCompareAny((PetscObject)ts->adapt, &rk->adapts, TSADAPTBASIC, TSADAPTDSP, ""));
  PetscCheck(fixed || rk->adapts, PETSC_COMM_SELF, NC_ERR_INPUT, "-%sts_adapt_type %s does not work on a cone: give basic, dsp or none",
             prefix, ((PetscObject)ts->adapt)->type_name);
  PetscCheck(fixed || tableau->embedded, PETSC_COMM_SELF, NC_ERR_INPUT,
             "This -%sts_rk_type has no estimate of its error to adapt to: give another, or -%sts_adapt_type none", prefix, prefix);
  PetscCheck(ts->rtol > 0 && ts->atol >= 0 && ts->time_step > 0, PETSC_COMM_SELF, NC_ERR_INPUT,
             "The tolerances and the step of -%sts_type rk must be positive", prefix);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSReset_ConeRK(TS ts)
{
  NcRK *rk = ts->data;

  PetscFunctionBegin;
  PetscCall(MatDestroy(&rk->sweep));
  PetscCall(PetscFree(rk->floors));
  for (int i = 0; i <= NC_MAX_STAGES; i++) PetscCall(VecDestroy(&rk->stage_rates[i]));
  for (Vec **v = (Vec *[]){&rk->start, &rk->probed, &rk->rates, &rk->work, NULL}; *v; v++) PetscCall(VecDestroy(*v));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSSetUp_ConeRK(TS ts)
{
  NcRK *rk = ts->data;

  PetscFunctionBegin;
  PetscCall(TSReset_ConeRK(ts));
  PetscCall(CheckMethod(ts, rk));
  PetscCall(DMConeGetModel(ts->dm, &rk->model));
  PetscCall(NcDMGetRays(ts->dm, &rk->rays));
  PetscCall(NcDMGetSpacing(ts->dm, &rk->spacing));
  PetscCall(NcSweepCreateOfOrder(ts->dm, rk->stepping.sweep_order, rk->stepping.kernel, &rk->sweep));
  PetscCall(PetscMalloc1(rk->model.nfields, &rk->floors));
  for (PetscInt i = 0; i <= rk->tableau.weighted; i++) PetscCall(DMCreateGlobalVector(ts->dm, &rk->stage_rates[i]));
  for (Vec **v = (Vec *[]){&rk->start, &rk->probed, &rk->rates, &rk->work, NULL}; *v; v++) PetscCall(DMCreateGlobalVector(ts->dm, *v));
  rk->first_step = !rk->adapts || ts->time_step != rk->spacing ? ts->time_step : 0;
  rk->continues  = NAN;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSDestroy_ConeRK(TS ts)
{
  PetscFunctionBegin;
  PetscCall(TSReset_ConeRK(ts));
  PetscCall(TSDestroy(&((NcRK *)ts->data)->tableau.source));
  PetscCall(PetscObjectComposeFunction((PetscObject)ts, "TSRKSetType_C", NULL));
  PetscCall(PetscObjectComposeFunction((PetscObject)ts, "TSRKGetType_C", NULL));
  PetscCall(PetscFree(ts->data));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TSView_ConeRK(TS ts, PetscViewer viewer)
{
  PetscFunctionBegin;
  PetscUseTypeMethod(((NcRK *)ts->data)->tableau.source, view, viewer);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* NULL for a TS of another type. */
PetscErrorCode TSConeRKGetStepping(TS ts, NcStepping **stepping)
{
  *stepping = ts->ops->setup == TSSetUp_ConeRK ? &((NcRK *)ts->data)->stepping : NULL;
  return PETSC_SUCCESS;
}

PetscErrorCode TSCreate_ConeRK(TS ts)
{
  NcRK *rk;

  PetscFunctionBegin;
  PetscCall(PetscNew(&rk));
  rk->stepping            = (NcStepping){.kernel = NcKernelFind("auto"), .sweep_order = NC_MAX_SWEEP_ORDER};
  ts->data                = rk;
  ts->ops->step           = TSStep_ConeRK;
  ts->ops->evaluatewlte   = TSEvaluateWLTE_ConeRK;
  ts->ops->setfromoptions = TSSetFromOptions_ConeRK;
  ts->ops->setup          = TSSetUp_ConeRK;
  ts->ops->reset          = TSReset_ConeRK;
  ts->ops->destroy        = TSDestroy_ConeRK;
  ts->ops->view           = TSView_ConeRK;
  PetscCall(PetscObjectComposeFunction((PetscObject)ts, "TSRKSetType_C", TSRKSetType_ConeRK));
  PetscCall(PetscObjectComposeFunction((PetscObject)ts, "TSRKGetType_C", TSRKGetType_ConeRK));
  PetscCall(TSCreate(PETSC_COMM_SELF, &rk->tableau.source));
  PetscCall(TSSetType(rk->tableau.source, TSRK));
  PetscCall(TSRKSetType(ts, TSRK5DP));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUp(TS ts, const NcStepping *stepping)
{
  const PetscReal spacing = ts->time_step;
  TSAdapt         adapt;

  PetscFunctionBegin;
  PetscCall(TSSetTolerances(ts, 0, NULL, NC_DEFAULT_RTOL, NULL));
  PetscCall(TSSetErrorIfStepFails(ts, PETSC_FALSE));
  PetscCall(TSSetMaxStepRejections(ts, 30));
  PetscCall(TSGetAdapt(ts, &adapt));
  PetscCall(TSAdaptSetStepLimits(adapt, 1e-20 * spacing, 1e20 * spacing)); /* PETSc's defaults are lengths */
  if (stepping->even) PetscCall(TSAdaptSetType(adapt, TSADAPTNONE));
  adapt->wnormtype = NORM_INFINITY;
  PetscCall(NcTSSetTypeAndOptions(ts, TSCONERK));
  PetscCheck(adapt->wnormtype == NORM_INFINITY, PETSC_COMM_SELF, NC_ERR_INPUT,
             "-%sts_adapt_wnormtype 2 would let many quiet rays hide the error on a few: leave it out", Prefix(ts));
  ((NcRK *)ts->data)->stepping = *stepping;
  if (stepping->rtol > 0) ts->rtol = stepping->rtol;
  PetscCall(TSSetUp(ts));
  PetscCall(TSSetTimeStep(ts, spacing));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcSchemeOps NcSchemeRK = {.name = "rk", .type = TSCONERK, .setup = SetUp};
