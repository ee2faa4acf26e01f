/* What reaches null infinity, on screen and in the report. */
#include "app/app.h"

#define ROUGH_BALANCE 1e-3

enum {
  SETTLES = 100, /* times the time of its last change of sign, by when a tail follows its power */
  LATER   = 30,  /* at least, since a further change may be to come; each tenfold costs little */
  NOISY   = 4    /* changes of sign in the later half of a run */
};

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
                                 "r (phi - phi at infinity); for Yang-Mills w less its central value, of unit 1"));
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

/* A tail may change sign long after the bounce, so the hint goes by the last change so far. */
static PetscErrorCode HintAtTails(NcApp *app, NcEvolution evolution, const NcResult *result)
{
  const PetscReal level = result->radiation.level;
  const NcRecord *records;
  PetscReal       changed = 0, peaked = 0, largest = 0;
  PetscInt        n, changes = 0;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetHistory(evolution, &n, &records));
  for (const NcRecord *record = records + 1; record < records + n; record++) {
    const NcCone *cone = &record->cone, *before = &record[-1].cone;

    if (PetscAbsReal(cone->field - level) > largest) {
      largest = PetscAbsReal(cone->field - level);
      peaked  = record->time;
    }
    if ((cone->field - level) * (before->field - level) >= 0 && cone->outer_field * before->outer_field >= 0) continue;
    changed = record->time;
    changes += 2 * changed > result->last.time;
  }
  if (changes > NOISY && result->last.time > SETTLES * peaked)
    PetscCall(NcAppSay(app, "Tails", "not both show a power, and one keeps changing sign: it seems to be lost in round-off"));
  else
    PetscCall(NcAppSay(app, "Tails",
                       "not both show a power; that takes some %d times the time of their last change of sign, so far at %.3g: try "
                       "-grid_end_time %.0e or more",
                       SETTLES, (double)changed, pow(10, ceil(log10(fmax(SETTLES * changed, LATER * result->last.time))))));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With -accuracy the numbers are among those of the refinement already. */
PetscErrorCode NcAppReportRadiation(NcApp *app, NcEvolution evolution, const NcResult *result, const NcRun *run)
{
  PetscFunctionBegin;
  if (app->accuracy == 0) PetscCall(SayOfOneGrid(app, result, run));
  const PetscBool shown =
    (PetscBool)(NcReportHas(app->report, "tail_exponent_centre") && NcReportHas(app->report, "tail_exponent_infinity"));

  if (result->outcome == NC_DISPERSED && !shown) PetscCall(HintAtTails(app, evolution, result));
  if (app->output[0] && !app->rank) PetscCall(ReportSeries(app->report, evolution, result));
  PetscFunctionReturn(PETSC_SUCCESS);
}
