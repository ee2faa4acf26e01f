#include "parareal/pararealimpl.h"

/*@
  NcPararealSetFromOptions - Reads the -parareal_ options. Collective.

   The call resets the solver.
@*/
PetscErrorCode NcPararealSetFromOptions(NcParareal pr)
{
  static const char *const outputs[OUTPUT_COUNT][2] = {
    {"-parareal_monitor", "Print the residual of each iteration"},
    {"-parareal_monitor_defect", "Print each iteration's defect against a serial fine run"},
    {"-parareal_converged_reason", "Print why the iteration ended"},
    {"-parareal_view", "Print the solver after the solve"},
    {"-parareal_overhead_view", "Print where the time went, and a projection to one core a slice"},
  };
  const PetscInt most = NC_PARAREAL_MAX_SLICES;
  PetscBool      fixed, rtol, atol, max_it;

  PetscFunctionBegin;
  PetscCall(NcPararealReset(pr));
  PetscCall(NcPararealForgetRanks(pr));
  NcPararealSettings *s = &pr->settings;

  PetscOptionsBegin(PetscObjectComm((PetscObject)pr), ((PetscObject)pr)->prefix, "Parareal", NULL);
  PetscCall(NcOptionsInt("-parareal_slices", "Time slices; unset, one a rank", 1, most, &s->slices, NULL));
  PetscCall(NcOptionsInt("-parareal_space_ranks", "Ranks that share the propagators of one slice", 1, most, &s->space_ranks, NULL));
  PetscCall(
    NcOptionsEnum("-parareal_type", "Iterate on all slices, or on those not yet converged", NcPararealTypes, (PetscEnum *)&s->type, NULL));
  PetscCall(
    NcOptionsEnum("-parareal_balance", "What each slice gets an equal share of", NcPararealBalances, (PetscEnum *)&s->balance, NULL));
  PetscCall(
    NcOptionsEnum("-parareal_correction", "What the coarse grid supplies", NcPararealCorrections, (PetscEnum *)&s->correction, NULL));
  PetscCall(NcOptionsInt("-parareal_levels", "Propagators; with more than 2, coarser ones shorten the serial chain", 2,
                         NC_PARAREAL_MAX_LEVELS, &s->levels, NULL));
  PetscCall(
    NcOptionsInt("-parareal_level_ratio", "Each further level spans this many runs of the one before", 2, most, &s->level_ratio, NULL));
  PetscCall(NcOptionsInt("-parareal_iterations", "Exactly this many, with no convergence test", 1, most, &s->iterations, &fixed));
  PetscCall(NcOptionsReal("-parareal_rtol", "The largest relative jump between slices that counts as converged", 0, 0.1, &s->rtol, &rtol));
  PetscCall(NcOptionsReal("-parareal_atol", "A jump that counts as converged however small the entry", 0, 1e300, &s->atol, &atol));
  PetscCall(NcOptionsInt("-parareal_max_it", "The most iterations; unset, as many as slices", 1, most, &s->max_it, &max_it));
  PetscCall(NcOptionsReal("-parareal_latency", "Seconds, for the projection; unset, measured", 0, 1e3, &s->latency, NULL));
  PetscCall(NcOptionsReal("-parareal_bandwidth", "Bytes a second, for the projection; unset, measured", 1, 1e30, &s->bandwidth, NULL));
  for (int kind = 0; kind < OUTPUT_COUNT; kind++) {
    PetscCall(PetscViewerDestroy(&pr->outputs[kind].viewer));
    PetscCall(NcOptionsViewer(outputs[kind][0], outputs[kind][1], &pr->outputs[kind].viewer, &pr->outputs[kind].format, NULL));
    if (pr->outputs[kind].viewer) PetscCall(NcPararealRequireASCII(pr, &pr->outputs[kind].viewer));
  }
  PetscOptionsEnd();
  PetscCheck(!fixed || !(rtol || atol || max_it), PetscObjectComm((PetscObject)pr), NC_ERR_INPUT,
             "-parareal_iterations turns the convergence test off, so %s would have no effect: give one of the two",
             rtol   ? "-parareal_rtol"
             : atol ? "-parareal_atol"
                    : "-parareal_max_it");
  if (pr->outputs[OUTPUT_DEFECT].viewer) s->defects = PETSC_TRUE;
  PetscCall(PetscObjectStateIncrease((PetscObject)pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealGetSettings - Copies out what the options and the setters of the method have set.
@*/
PetscErrorCode NcPararealGetSettings(NcParareal pr, NcPararealSettings *settings)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  *settings = pr->settings;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetType - Chooses the algorithm (-parareal_type). Logically collective.

  type - NC_PARAREAL_MODIFIED by default
@*/
PetscErrorCode NcPararealSetType(NcParareal pr, NcPararealType type)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  pr->settings.type = type;
  PetscCall(PetscObjectStateIncrease((PetscObject)pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetBalance - Chooses what each slice gets an equal share of (-parareal_balance). Logically collective.

  balance - NC_PARAREAL_BALANCE_WORK by default; see NcPararealSetStepCost()

  The call resets the solver.
@*/
PetscErrorCode NcPararealSetBalance(NcParareal pr, NcPararealBalance balance)
{
  PetscFunctionBegin;
  PetscCall(NcPararealReset(pr));
  pr->settings.balance = balance;
  PetscCall(PetscObjectStateIncrease((PetscObject)pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetCorrection - Chooses how the coarse result reaches the fine grid. Logically collective.

  correction - NC_PARAREAL_CORRECTION_INCREMENT by default (-parareal_correction)

  Without transfer matrices both are the same.
@*/
PetscErrorCode NcPararealSetCorrection(NcParareal pr, NcPararealCorrection correction)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  pr->settings.correction = correction;
  PetscCall(PetscObjectStateIncrease((PetscObject)pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetSlices - Sets the number of slices (-parareal_slices). Logically collective.

  slices - at most NC_PARAREAL_MAX_SLICES, or 0 for one a rank or group of ranks

  The call resets the solver.
@*/
PetscErrorCode NcPararealSetSlices(NcParareal pr, PetscInt slices)
{
  PetscFunctionBegin;
  PetscCall(NcPararealReset(pr));
  PetscCheck(slices >= 0 && slices <= NC_PARAREAL_MAX_SLICES, PetscObjectComm((PetscObject)pr), PETSC_ERR_ARG_OUTOFRANGE,
             "The number of slices is out of range");
  pr->settings.slices = slices;
  PetscCall(PetscObjectStateIncrease((PetscObject)pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetIterations - Fixes the number of iterations (-parareal_iterations). Logically collective.

  iterations - exactly this many are taken, with no convergence test; 0 turns the test on again
@*/
PetscErrorCode NcPararealSetIterations(NcParareal pr, PetscInt iterations)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  PetscCheck(iterations >= 0, PetscObjectComm((PetscObject)pr), PETSC_ERR_ARG_OUTOFRANGE, "The number of iterations is negative");
  pr->settings.iterations = iterations;
  PetscCall(PetscObjectStateIncrease((PetscObject)pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetTolerances - Sets the convergence test (-parareal_rtol, -parareal_max_it). Logically collective.

  rtol   - the largest residual that counts as converged; at least 0, and below 1
  max_it - the most iterations, or 0 for the number of slices, after which the result is exact

  The residual of a slice is the jump between its fine result and the start of the next slice: the largest over all
  entries, each relative to its own size. See NcPararealSetAbsoluteTolerance(), NcPararealSetWeighting() and NcPararealSetNorm().
@*/
PetscErrorCode NcPararealSetTolerances(NcParareal pr, PetscReal rtol, PetscInt max_it)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  PetscCheck(rtol >= 0 && rtol < 1 && max_it >= 0, PetscObjectComm((PetscObject)pr), PETSC_ERR_ARG_OUTOFRANGE,
             "A tolerance is out of range");
  pr->settings.rtol   = rtol;
  pr->settings.max_it = max_it;
  PetscCall(PetscObjectStateIncrease((PetscObject)pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetAbsoluteTolerance - Sets the jump that counts as converged however small the entry (-parareal_atol). Logically collective.

  atol - at least 0, the default; as in a TS, an entry u passes with a jump of at most atol + rtol |u|
@*/
PetscErrorCode NcPararealSetAbsoluteTolerance(NcParareal pr, PetscReal atol)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  PetscCheck(atol >= 0 && isfinite(atol), pr->all.comm, PETSC_ERR_ARG_OUTOFRANGE, "A tolerance is out of range");
  pr->settings.atol = atol;
  PetscCall(PetscObjectStateIncrease((PetscObject)pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetSpaceRanks - Sets how many ranks share the propagators of one slice (-parareal_space_ranks). Logically collective.

  ranks - a divisor of the number of ranks; the default is 1

  NcPararealGetSpaceComm() gives them. Propagators that live on one rank all the same are run by each of them, at the same time, and may
  share their work in a way of their own. The call resets the solver.
@*/
PetscErrorCode NcPararealSetSpaceRanks(NcParareal pr, PetscInt ranks)
{
  PetscFunctionBegin;
  PetscCall(NcPararealReset(pr));
  PetscCheck(ranks >= 1, pr->all.comm, PETSC_ERR_ARG_OUTOFRANGE, "A slice needs at least one rank");
  PetscCall(NcPararealForgetRanks(pr));
  pr->settings.space_ranks = ranks;
  PetscCall(PetscObjectStateIncrease((PetscObject)pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetLevels - Sets the number of propagators (-parareal_levels, -parareal_level_ratio). Logically collective.

  levels - from 2, the default, to NC_PARAREAL_MAX_LEVELS
  ratio  - at least 2, by default 8: the third level spans this many slices at a time, and each further one this many of those

  The further propagators are the coarse TS with steps that are longer by the same ratio, or those of NcPararealSetCoarser(). With them
  all slices work in all iterations, as in NC_PARAREAL_STANDARD. The call resets the solver.
@*/
PetscErrorCode NcPararealSetLevels(NcParareal pr, PetscInt levels, PetscInt ratio)
{
  PetscFunctionBegin;
  PetscCall(NcPararealReset(pr));
  PetscCheck(levels >= 2 && levels <= NC_PARAREAL_MAX_LEVELS && ratio >= 2 && ratio <= NC_PARAREAL_MAX_SLICES, pr->all.comm,
             PETSC_ERR_ARG_OUTOFRANGE, "The number of levels or their ratio is out of range");
  pr->settings.levels      = levels;
  pr->settings.level_ratio = ratio;
  PetscCall(PetscObjectStateIncrease((PetscObject)pr));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetNetwork - Sets the network that the projection assumes. Logically collective.

  latency   - in seconds, or negative to have it measured (-parareal_latency)
  bandwidth - in bytes a second, or negative to have it measured (-parareal_bandwidth)
@*/
PetscErrorCode NcPararealSetNetwork(NcParareal pr, PetscReal latency, PetscReal bandwidth)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  pr->settings.latency   = latency;
  pr->settings.bandwidth = bandwidth;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealSetMeasureDefects - Turns the record of defects on or off (-parareal_monitor_defect). Logically collective.

  measure - whether to run the fine TS serially before each solve, and record defects against it
@*/
PetscErrorCode NcPararealSetMeasureDefects(NcParareal pr, PetscBool measure)
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  pr->settings.defects = measure;
  PetscFunctionReturn(PETSC_SUCCESS);
}
