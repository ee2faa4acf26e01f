#include "parareal/pararealimpl.h"
#include "sys/view.h"

/* No viewer stands for standard output. */
PetscErrorCode NcPararealRequireASCII(NcParareal pr, PetscViewer *viewer)
{
  PetscBool ascii;

  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  if (!*viewer) PetscCall(PetscViewerASCIIGetStdout(PetscObjectComm((PetscObject)pr), viewer));
  PetscCall(PetscObjectTypeCompare((PetscObject)*viewer, PETSCVIEWERASCII, &ascii));
  PetscCheck(ascii, PetscObjectComm((PetscObject)pr), NC_ERR_INPUT, "Parareal prints text alone: give an ascii viewer");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ViewPropagator(PetscViewer viewer, const char role[], TS ts, PetscReal dt)
{
  TSType type;

  PetscFunctionBegin;
  if (!ts) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(TSGetType(ts, &type));
  PetscCall(PetscViewerASCIIPrintf(viewer, "  %s propagator: TS of type %s, step %g\n", role, type ? type : "unset", (double)dt));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealView - Prints the settings (-parareal_view). Collective.

  viewer - an ASCII viewer, or NULL for standard output; with PETSC_VIEWER_ASCII_INFO_DETAIL it lists every slice
@*/
PetscErrorCode NcPararealView(NcParareal pr, PetscViewer viewer)
{
  const NcPararealSettings *s = &pr->settings;
  PetscViewerFormat         format;

  PetscFunctionBegin;
  PetscCall(NcPararealRequireASCII(pr, &viewer));
  PetscCall(PetscViewerGetFormat(viewer, &format));
  PetscCall(NcObjectViewHeading((PetscObject)pr, viewer));
  PetscCall(PetscViewerASCIIPrintf(viewer, "  type: %s\n", NcPararealTypes[s->type]));
  if (s->levels > 2)
    PetscCall(PetscViewerASCIIPrintf(viewer, "  levels: %" PetscInt_FMT ", in the ratio %" PetscInt_FMT "\n", s->levels, s->level_ratio));
  if (pr->restriction) PetscCall(PetscViewerASCIIPrintf(viewer, "  correction: %s\n", NcPararealCorrections[s->correction]));
  if (s->iterations)
    PetscCall(PetscViewerASCIIPrintf(viewer, "  iterations: %" PetscInt_FMT ", with no convergence test\n", s->iterations));
  else PetscCall(PetscViewerASCIIPrintf(viewer, "  relative tolerance: %g\n", (double)s->rtol));
  if (!s->iterations && s->atol > 0) PetscCall(PetscViewerASCIIPrintf(viewer, "  absolute tolerance: %g\n", (double)s->atol));
  if (!s->iterations && s->max_it) PetscCall(PetscViewerASCIIPrintf(viewer, "  maximum iterations: %" PetscInt_FMT "\n", s->max_it));
  PetscCall(ViewPropagator(viewer, "fine", pr->fine.ts, pr->fine.dt));
  PetscCall(ViewPropagator(viewer, "coarse", pr->coarse.ts, pr->coarse.dt));
  if (!pr->times) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscViewerASCIIPrintf(viewer, "  slices: %" PetscInt_FMT ", balanced by %s\n", pr->nslices,
                                   pr->given_times ? "the program" : NcPararealBalances[s->balance]));
  if (pr->space.size > 1) PetscCall(PetscViewerASCIIPrintf(viewer, "  ranks a slice: %d\n", pr->space.size));
  for (PetscInt p = 0; p < pr->nslices && format == PETSC_VIEWER_ASCII_INFO_DETAIL; p++)
    PetscCall(PetscViewerASCIIPrintf(viewer, "    %" PetscInt_FMT ": %g to %g on %s %d\n", p, (double)pr->times[p],
                                     (double)pr->times[p + 1], pr->space.size > 1 ? "group" : "rank", NcPararealOwner(pr, p)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ViewStageTable(PetscViewer viewer, const NcPararealAccount *account, PetscBool relative)
{
  PetscFunctionBegin;
  PetscCall(PetscViewerASCIIPrintf(viewer, "  %s\n", relative ? "Per cent of each rank's wall time" : "Milliseconds"));
  PetscCall(PetscViewerASCIIUseTabs(viewer, PETSC_FALSE));
  PetscCall(PetscViewerASCIIPrintf(viewer, "  rank"));
  for (int stage = 0; stage < NC_STAGE_COUNT; stage++) PetscCall(PetscViewerASCIIPrintf(viewer, " %9s", NcPararealStages[stage]));
  PetscCall(PetscViewerASCIIPrintf(viewer, " %9s %9s\n", "overhead", "wall"));
  for (PetscInt rank = 0; rank < account->ranks; rank++) {
    const NcPararealRankTimes *times = &account->times[rank];
    const double               unit  = relative ? 100 / times->wall : 1e3;

    PetscCall(PetscViewerASCIIPrintf(viewer, "  %4" PetscInt_FMT, rank));
    for (int stage = 0; stage < NC_STAGE_COUNT; stage++)
      PetscCall(PetscViewerASCIIPrintf(viewer, " %*.3f", (int)PetscMax(9, strlen(NcPararealStages[stage])), unit * times->stages[stage]));
    PetscCall(PetscViewerASCIIPrintf(viewer, " %9.3f %9.3f\n", unit * times->overhead, unit * times->wall));
  }
  PetscCall(PetscViewerASCIIUseTabs(viewer, PETSC_TRUE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcPararealOverheadView - Prints the account of the latest solve (-parareal_overhead_view). Collective.
@*/
PetscErrorCode NcPararealOverheadView(NcParareal pr, PetscViewer viewer)
{
  const NcPararealAccount *a;

  PetscFunctionBegin;
  PetscCall(NcPararealRequireASCII(pr, &viewer));
  PetscCall(NcPararealGetAccount(pr, &a));
  PetscCall(PetscViewerASCIIPrintf(
    viewer, "Parareal overhead (time in neither propagator): slices %" PetscInt_FMT ", iterations %" PetscInt_FMT ", ranks %d\n",
    pr->nslices, pr->its, pr->all.size));
  PetscCall(ViewStageTable(viewer, a, PETSC_FALSE));
  PetscCall(ViewStageTable(viewer, a, PETSC_TRUE));
  PetscCall(PetscViewerASCIIPrintf(viewer, "  Mean overhead %.3f ms; %.3f MB sent\n", 1e3 * a->mean_overhead, 1e-6 * a->bytes));
  if (a->coarse_seconds == 0) PetscFunctionReturn(PETSC_SUCCESS); /* after a restart in the last iteration */
  PetscCall(PetscViewerASCIIPrintf(viewer, "  R_fi %.3f ms, R_co %.3f ms, R_fi/R_co %.1f\n", 1e3 * a->fine_seconds, 1e3 * a->coarse_seconds,
                                   a->fine_seconds / a->coarse_seconds));
  PetscCall(PetscViewerASCIIPrintf(viewer, "  Speedup over one fine pass: %.2f in this run; %.2f by the model, on one core a slice\n",
                                   a->serial_seconds / a->wall, a->model_speedup));
  PetscCall(PetscViewerASCIIPrintf(
    viewer, "  Projection to %" PetscInt_FMT " cores: %.3f ms, speedup %.2f, at %.2f us and %.2f GB/s (%s)\n", pr->nslices * pr->space.size,
    1e3 * a->projected_seconds, a->steady_serial_seconds / a->projected_seconds, 1e6 * a->latency, 1e-9 * a->bandwidth, a->network));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ViewResidual(NcParareal pr, PetscViewer viewer)
{
  const PetscReal *row     = pr->residuals + pr->its * pr->nslices;
  PetscReal        largest = 0;

  PetscFunctionBegin;
  if (pr->its == 0) PetscFunctionReturn(PETSC_SUCCESS); /* a residual takes a fine run */
  for (PetscInt p = 0; p < PetscMin(pr->completed, pr->nslices - 1); p++) largest = PetscMax(largest, row[p]);
  PetscCall(PetscViewerASCIIPrintf(viewer,
                                   "%3" PetscInt_FMT " Parareal residual %.6e, %" PetscInt_FMT " of %" PetscInt_FMT " slices converged",
                                   pr->its, (double)largest, pr->converged, pr->nslices));
  if (pr->completed < pr->nslices)
    PetscCall(PetscViewerASCIIPrintf(viewer, ", the fine solution ends in slice %" PetscInt_FMT, pr->completed));
  PetscCall(PetscViewerASCIIPrintf(viewer, "\n"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ViewDefect(NcParareal pr, PetscViewer viewer)
{
  const PetscReal  *row  = pr->defects + pr->its * pr->nslices;
  PetscInt          last = pr->nslices - 1;
  PetscViewerFormat format;

  PetscFunctionBegin;
  PetscCall(PetscViewerGetFormat(viewer, &format));
  while (last >= 0 && row[last] < 0) last--;
  if (last < 0)
    PetscCall(
      PetscViewerASCIIPrintf(viewer, "%3" PetscInt_FMT " Parareal defect unknown: the solution ends in the first slice\n", pr->its));
  const PetscInt first = format == PETSC_VIEWER_ASCII_INFO_DETAIL ? 0 : PetscMax(last, 0);

  for (PetscInt p = first; p <= last; p++)
    PetscCall(PetscViewerASCIIPrintf(viewer, "%3" PetscInt_FMT " Parareal defect %.6e at time %g\n", pr->its, (double)row[p],
                                     (double)pr->times[p + 1]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ViewReason(NcParareal pr, PetscViewer viewer)
{
  const char *verdict = "converged";

  PetscFunctionBegin;
  if (pr->reason < 0) verdict = "did not converge";
  if (pr->reason == NC_PARAREAL_CONVERGED_ITS) verdict = "ended unchecked";
  PetscCall(PetscViewerASCIIPrintf(viewer, "Parareal solve %s due to %s iterations %" PetscInt_FMT "\n", verdict,
                                   NcPararealConvergedReasons[pr->reason], pr->its));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ViewIfAsked(NcParareal pr, OutputKind kind, PetscErrorCode (*view)(NcParareal, PetscViewer))
{
  Output *output = &pr->outputs[kind];

  PetscFunctionBegin;
  if (!output->viewer) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscViewerPushFormat(output->viewer, output->format));
  PetscCall(view(pr, output->viewer));
  PetscCall(PetscViewerFlush(output->viewer));
  PetscCall(PetscViewerPopFormat(output->viewer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Once in the life of a solver, on standard error. */
PetscErrorCode NcPararealWarnOfRestarts(NcParareal pr)
{
  PetscViewer viewer;
  PetscBool   multistep;
  TSType      type;

  PetscFunctionBegin;
  PetscCall(NcPropagatorIsMultistep(&pr->fine, &multistep));
  if (!multistep || pr->nslices == 1 || pr->warned) PetscFunctionReturn(PETSC_SUCCESS);
  pr->warned = PETSC_TRUE;
  PetscCall(TSGetType(pr->fine.ts, &type));
  PetscCall(PetscViewerASCIIGetStderr(pr->all.comm, &viewer));
  PetscCall(PetscViewerASCIIPrintf(viewer,
                                   "Warning: the fine TS is a multistep method, %s, and starts afresh in each of Parareal's %" PetscInt_FMT
                                   " slices. Its result is not that of one serial run, and may be less accurate: use few slices, or a "
                                   "one-step method\n",
                                   type, pr->nslices));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealViewIteration(NcParareal pr)
{
  PetscFunctionBegin;
  PetscCall(ViewIfAsked(pr, OUTPUT_MONITOR, ViewResidual));
  PetscCall(ViewIfAsked(pr, OUTPUT_DEFECT, ViewDefect));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcPararealViewSolve(NcParareal pr)
{
  PetscFunctionBegin;
  PetscCall(ViewIfAsked(pr, OUTPUT_REASON, ViewReason));
  PetscCall(ViewIfAsked(pr, OUTPUT_VIEW, NcPararealView));
  PetscCall(ViewIfAsked(pr, OUTPUT_OVERHEAD, NcPararealOverheadView));
  PetscFunctionReturn(PETSC_SUCCESS);
}
