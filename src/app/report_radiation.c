/* What reaches null infinity, on screen and in the report. */
#include "app/app.h"

#define ROUGH_BALANCE 1e-3

static PetscErrorCode ReportSeries(NcReport report, NcEvolution evolution, const NcResult *result)
{
  const NcRecord *records;
  PetscReal      *time, *energy;
  PetscInt        n;
  NcReport        series;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetHistory(evolution, &n, &records));
  PetscCall(PetscMalloc2(n, &time, n, &energy));
  PetscCall(NcEvolutionGetRadiation(evolution, time, energy));
  PetscCall(NcReportAddGroup(report, "radiation", "at null infinity, for every cone of the series", &series));
  PetscCall(NcReportSetBulk(series));
  PetscCall(NcReportAddReal(series, "level", result->radiation.level, "1", "Phi at infinity, which the central field dies away toward"));
  PetscCall(NcReportAddReals(series, "bondi_time", n, time, "length", "since the first cone"));
  PetscCall(NcReportAddReals(series, "energy", n, energy, "length", "radiated by then"));
  for (const NcRecord *record = records; record < records + n; record++) {
    PetscCall(NcReportAppendReal(series, "bondi_mass", record->cone.outer_mass, "length", "what is left"));
    PetscCall(NcReportAppendReal(series, "field", record->cone.outer_field, "length",
                                 "r (phi - phi at infinity); for Yang-Mills w - 1, of unit 1"));
  }
  PetscCall(PetscFree2(time, energy));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SayOfOneGrid(NcApp *app, const NcResult *result, const NcRun *run)
{
  PetscFunctionBegin;
  PetscCall(NcAppSay(app, "Radiation", "%.8g reached infinity, while the Bondi mass fell by %.8g to %.6g", (double)result->radiation.energy,
                     (double)(result->initial_mass - result->last.cone.outer_mass), (double)result->last.cone.outer_mass));
  if (PetscAbsReal(result->initial_mass - result->last.cone.outer_mass - result->radiation.energy) > ROUGH_BALANCE * result->initial_mass)
    PetscCall(
      NcAppWarn(app, "the mass lost and the energy radiated disagree, so the radiation is rough: give -accuracy, or more -grid_cells"));
  PetscCall(NcAppSayFits(app, run, NC_IN_TAIL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With -accuracy the numbers are among those of the refinement already. */
PetscErrorCode NcAppReportRadiation(NcApp *app, NcEvolution evolution, const NcResult *result, const NcRun *run)
{
  PetscFunctionBegin;
  if (app->accuracy == 0) PetscCall(SayOfOneGrid(app, result, run));
  const PetscBool shown =
    (PetscBool)(NcReportHas(app->report, "tail_exponent_centre") && NcReportHas(app->report, "tail_exponent_infinity"));

  if (result->outcome == NC_DISPERSED && !shown)
    PetscCall(
      NcAppSay(app, "Tails",
               "not both show a power; that takes a -grid_end_time of some hundred times that of the bounce, and a tail above round-off"));
  if (app->output[0] && !app->rank) PetscCall(ReportSeries(app->report, evolution, result));
  PetscFunctionReturn(PETSC_SUCCESS);
}
