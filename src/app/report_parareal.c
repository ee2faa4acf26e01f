/* A Parareal solve in the report, and as a timeline. */
#include "app/app.h"
#include "io/file.h"

static PetscErrorCode AddRanks(NcReport overhead, const NcPararealAccount *account, PetscBool relative)
{
  const char *units = relative ? "1" : "s";
  NcReport    table;

  PetscFunctionBegin;
  PetscCall(NcReportAddTable(overhead, relative ? "relative" : "ranks",
                             relative ? "shares of each rank's wall time" : "the times of each rank", &table));
  for (PetscInt rank = 0; rank < account->ranks; rank++) {
    const NcPararealRankTimes *times = &account->times[rank];
    const PetscReal            unit  = relative ? times->wall : 1;

    PetscCall(NcReportAppendInt(table, "rank", rank, NULL, NULL));
    for (int stage = 0; stage < NC_STAGE_COUNT; stage++)
      PetscCall(NcReportAppendReal(table, NcPararealStages[stage], times->stages[stage] / unit, units, NULL));
    PetscCall(NcReportAppendReal(table, "overhead", times->overhead / unit, units, "in neither propagator"));
    if (!relative) PetscCall(NcReportAppendReal(table, "wall", times->wall, units, NULL));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddSpace(NcReport projection, NcEvolution evolution, PetscInt slices)
{
  const PetscInt most_cores = 4096;
  NcReport       table      = NULL;

  PetscFunctionBegin;
  for (PetscInt ranks = 2; ranks <= 512 && ranks * slices <= most_cores; ranks *= 2) {
    PetscReal combination, wavefront;

    PetscCall(NcEvolutionProject(evolution, ranks, &combination, &wavefront));
    if (PetscIsNanReal(combination)) break;
    if (!table) PetscCall(NcReportAddTable(projection, "space", "to several cores in space; not measurements", &table));
    PetscCall(NcReportAppendInt(table, "ranks", ranks, NULL, NULL));
    PetscCall(NcReportAppendReal(table, "seconds", combination, "s", "projected, with so many ranks for each slice"));
    PetscCall(NcReportAppendReal(table, "wavefront_seconds", wavefront, "s", "projected, of -solver wavefront on so many in all"));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddOverhead(NcReport report, NcEvolution evolution, const NcPararealAccount *account, PetscInt slices, PetscInt cores)
{
  NcReport overhead, projection;

  PetscFunctionBegin;
  PetscCall(NcReportAddGroup(report, "overhead", "where the time of Parareal went", &overhead));
  PetscCall(AddRanks(overhead, account, PETSC_FALSE));
  PetscCall(AddRanks(overhead, account, PETSC_TRUE));
  PetscCall(NcReportAddReal(overhead, "mean", account->mean_overhead, "s", "the overhead, averaged over the ranks"));
  PetscCall(NcReportAddReal(overhead, "wall", account->wall, "s", "of the slowest rank"));
  PetscCall(NcReportAddReal(overhead, "bytes_sent", account->bytes, "B", "by all slices"));
  PetscCall(NcReportAddReal(overhead, "fine_seconds", account->fine_seconds, "s", "R_fi"));
  PetscCall(NcReportAddReal(overhead, "coarse_seconds", account->coarse_seconds, "s", "R_co"));
  PetscCall(NcReportAddReal(overhead, "fine_coarse_ratio", account->fine_seconds / account->coarse_seconds, "1", "R_fi / R_co"));
  PetscCall(NcReportAddReal(overhead, "model_speedup", account->model_speedup, "1", "1 / ((1 + K/P) R_co/R_fi + K/P)"));
  PetscCall(NcReportAddGroup(overhead, "projection", "to one core a slice, along the critical path; not a measurement", &projection));
  PetscCall(NcReportAddInt(projection, "cores", cores, NULL, NULL));
  PetscCall(NcReportAddReal(projection, "seconds", account->projected_seconds, "s", "projected"));
  PetscCall(NcReportAddReal(projection, "speedup", account->steady_serial_seconds / account->projected_seconds, "1",
                            "projected, over one fine pass"));
  PetscCall(NcReportAddReal(projection, "latency", account->latency, "s", NULL));
  PetscCall(NcReportAddReal(projection, "bandwidth", account->bandwidth, "B/s", NULL));
  PetscCall(NcReportAddText(projection, "network", account->network, "where latency and bandwidth come from"));
  PetscCall(AddSpace(projection, evolution, slices));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddEvents(NcReport group, const NcPararealAccount *account)
{
  NcReport table;

  PetscFunctionBegin;
  PetscCall(NcReportAddTexts(group, "stages", NC_STAGE_COUNT, NcPararealStages, "the names of the stages, by number"));
  PetscCall(NcReportAddTable(group, "events", "every stage of every visit to a slice", &table));
  for (const NcPararealEvent *event = account->events; event < account->events + account->nevents; event++) {
    PetscCall(NcReportAppendInt(table, "stage", event->stage, NULL, "an index into stages"));
    PetscCall(NcReportAppendInt(table, "rank", event->rank, NULL, NULL));
    PetscCall(NcReportAppendInt(table, "slice", event->slice, NULL, "-1 for none"));
    PetscCall(NcReportAppendInt(table, "iteration", event->iteration, NULL, NULL));
    PetscCall(NcReportAppendReal(table, "begin", event->begin, "s", "since the solve began"));
    PetscCall(NcReportAppendReal(table, "end", event->end, "s", "since the solve began"));
    PetscCall(NcReportAppendReal(table, "projected_begin", event->projected_begin, "s", "on one core a slice"));
    PetscCall(NcReportAppendReal(table, "projected_end", event->projected_end, "s", "on one core a slice"));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddHistory(NcReport group, const char name[], PetscInt rows, PetscInt slices, const PetscReal table[],
                                 const char description[])
{
  PetscReal *values;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(rows * slices, &values));
  for (PetscInt i = 0; i < rows * slices; i++) values[i] = table[i] < 0 ? NAN : table[i];
  PetscCall(NcReportAddReals2D(group, name, rows, slices, values, "1", description));
  PetscCall(PetscFree(values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A black hole leaves no final time, so the defects are taken at the end of the last slice before it. */
static PetscErrorCode AddFinalDefects(NcReport report, PetscInt rows, PetscInt slices, const PetscReal tau[], const PetscReal defects[])
{
  PetscInt last = slices - 1;

  PetscFunctionBegin;
  while (last >= 0 && defects[(rows - 1) * slices + last] < 0) last--;
  if (last < 0) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt k = 0; k < rows; k++) {
    const PetscReal defect = defects[k * slices + last];

    PetscCall(NcReportAppendReal(report, "defects", defect < 0 ? NAN : defect, "1", "in r at defect_tau, from iteration 0"));
  }
  PetscCall(NcReportAddReal(report, "defect_tau", tau[last + 1], "length", "the cone of the defects"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective. */
PetscErrorCode NcReportParareal(NcApp *app, NcEvolution evolution)
{
  NcReport                  report = app->report;
  NcParareal                parareal;
  const NcPararealAccount  *account;
  const PetscReal          *times, *residuals, *defects;
  PetscReal                *tau;
  NcPararealConvergedReason reason;
  NcResult                  result;
  NcReport                  group;
  PetscInt                  slices, its;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetResult(evolution, &result));
  PetscCall(NcEvolutionGetParareal(evolution, &parareal));
  PetscCall(NcPararealGetSlices(parareal, &slices, &times));
  PetscCall(NcPararealGetIterationNumber(parareal, &its));
  PetscCall(NcPararealGetConvergedReason(parareal, &reason));
  /* A zoom that restarts after its last leg by Parareal has no course to report. */
  const PetscBool ran = (PetscBool)(reason != NC_PARAREAL_ITERATING);

  if (!ran) reason = app->method.iterations ? NC_PARAREAL_CONVERGED_ITS : NC_PARAREAL_CONVERGED_RTOL;
  PetscCall(NcReportAddInt(report, "slices", slices, NULL, "of Parareal"));
  PetscCall(NcReportAddInt(report, "iterations", result.iterations, NULL, "of Parareal, after the prediction"));
  PetscCall(NcReportAddText(report, "converged_reason", NcPararealConvergedReasons[reason],
                            "CONVERGED_ITS means that convergence was not checked"));
  PetscCall(NcReportAddBool(report, "convergence_checked", (PetscBool)(reason != NC_PARAREAL_CONVERGED_ITS),
                            "false with a fixed number of iterations"));
  if (!ran) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcPararealGetHistory(parareal, &residuals, &defects));
  PetscCall(NcPararealGetAccount(parareal, &account));
  if (app->rank) PetscFunctionReturn(PETSC_SUCCESS); /* only the first has the events, and writes its report */
  PetscCall(PetscMalloc1(slices + 1, &tau));
  for (PetscInt p = 0; p <= slices; p++) tau[p] = NcEvolutionPararealTau(evolution, times[p]);
  if (defects) PetscCall(AddFinalDefects(report, its + 1, slices, tau, defects));
  PetscCall(AddOverhead(report, evolution, account, slices, slices * app->method.space_ranks));

  PetscCall(NcReportAddGroup(report, "parareal", "the course of the iteration", &group));
  PetscCall(NcReportSetBulk(group));
  PetscCall(NcReportAddReals(group, "slice_tau", slices + 1, tau, "length", "the ends of the slices"));
  PetscCall(PetscFree(tau));
  PetscCall(AddHistory(group, "residuals", its + 1, slices, residuals,
                       "by iteration and slice: the jump that the fine run found at the slice's end"));
  if (defects)
    PetscCall(AddHistory(group, "defects", its + 1, slices, defects,
                         "by iteration and slice: in r at the slice's end, against the serial fine run"));
  if (app->output[0]) PetscCall(AddEvents(group, account));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The Trace Event format, with a track for each rank; times are in microseconds. */
static PetscErrorCode ComposeTrace(FILE *out, const void *ctx)
{
  const NcPararealAccount *account = ctx;

  PetscFunctionBegin;
  (void)fprintf(out, "{\"displayTimeUnit\": \"ms\", \"traceEvents\": [\n{\"name\": \"process_name\", \"ph\": \"M\", \"pid\": 1, "
                     "\"args\": {\"name\": \"Parareal\"}}");
  for (int rank = 0; rank < account->ranks; rank++)
    (void)fprintf(out, ",\n{\"name\": \"thread_name\", \"ph\": \"M\", \"pid\": 1, \"tid\": %d, \"args\": {\"name\": \"rank %d\"}}",
                  rank + 1, rank);
  for (const NcPararealEvent *event = account->events; event < account->events + account->nevents; event++) {
    const double begin = floor(1e9 * event->begin), end = floor(1e9 * event->end); /* rounded alike, so that neighbours cannot overlap */

    (void)fprintf(out,
                  ",\n{\"name\": \"%s\", \"cat\": \"parareal\", \"ph\": \"X\", \"pid\": 1, \"tid\": %d, \"ts\": %.3f, \"dur\": %.3f, "
                  "\"args\": {\"slice\": %d, \"iteration\": %d, \"bytes\": %.0f, \"cost\": %.3f}}",
                  NcPararealStages[event->stage], (int)event->rank + 1, begin / 1e3, (end - begin) / 1e3, (int)event->slice,
                  (int)event->iteration, (double)event->bytes, 1e6 * (double)event->cost);
  }
  (void)fprintf(out, "\n]}\n");
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcWriteTrace(const NcPararealAccount *account, const char path[])
{
  return NcFileCompose(path, ComposeTrace, account);
}
