/* -task scaling: Choptuik's exponent, and with zoom the wiggle and the echoes; or in type I the gap and the lifetimes. */
#include "app/tasks/study.h"

static NcScaling scaling;

static PetscErrorCode SetUp(NcApp *app)
{
  PetscFunctionBegin;
  PetscCall(NcAppStudySetUp(app));
  PetscCall(NcStudyCheckScaling(app->study));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Solve(NcApp *app)
{
  PetscFunctionBegin;
  PetscCall(NcAppStudyWarnOfPulse(app));
  PetscCall(NcStudyScaling(app->study, &scaling));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static const char *Symbol(const NcApp *app)
{
  return NcAppStudyParameter(app) ? NcAppStudyParameter(app) : "A";
}

static PetscErrorCode ReportLaw(NcApp *app, const NcScalingLaw *law, const char name[], const char y_description[])
{
  const PetscReal *left_out = law->amplitudes, *fitted = left_out + law->left_out;
  NcReport         group, samples;

  PetscFunctionBegin;
  PetscCall(NcAppSay(app, "", "%" PetscInt_FMT " samples over %.1f decades of |%s - %s*|", law->n,
                     (double)((law->x[law->n - 1] - law->x[0]) / PetscLogReal(10)), Symbol(app), Symbol(app)));
  PetscCall(NcReportAddGroup(app->report, name, "y = intercept + slope x + residual", &group));
  PetscCall(NcReportAddReal(group, "slope", law->fit.slope.value, scaling.type_one ? "length" : "1",
                            scaling.type_one ? "of the lifetime" : "gamma"));
  PetscCall(NcReportAddReal(group, "intercept", law->fit.intercept, "1", "of the line"));
  if (law->fit.period.value > 0) PetscCall(NcReportAddReal(group, "period", law->fit.period.value, "1", "of the residual, in x"));
  PetscCall(NcReportAddTable(group, "samples", "those that are fitted", &samples));
  for (PetscInt i = 0; i < law->n; i++) {
    PetscCall(NcReportAppendReal(samples, NcAppStudyParameter(app) ? "value" : "amplitude", fitted[i], "1", "A"));
    PetscCall(NcReportAppendReal(samples, "x", law->x[i], "1", "ln|A - A*|"));
    PetscCall(NcReportAppendReal(samples, "y", law->y[i], "1", y_description));
    PetscCall(
      NcReportAppendReal(samples, "residual", law->y[i] - law->fit.intercept - law->fit.slope.value * law->x[i], "1", "the wiggle"));
  }
  if (!law->left_out) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcReportAddReals(group, "left_out", law->left_out, left_out, "1",
                             scaling.type_one ? "the amplitudes that live too long for the domain"
                                              : "the amplitudes whose collapse is too small for the grid"));
  PetscCall(NcAppSay(app, "Left out", "%" PetscInt_FMT " %s, from %s = %.15g to %.15g; the summary lists them", law->left_out,
                     scaling.type_one ? "too long-lived for the domain" : "too small for the grid", Symbol(app), (double)left_out[0],
                     (double)left_out[law->left_out - 1]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportEchoes(NcApp *app, const NcScaling *s)
{
  const NcEstimate time = {s->echoes.time, s->echoes.time_error}, ray = {s->echoes.ray, s->echoes.ray_error};
  char             texts[2][NC_ESTIMATE_TEXT_SIZE];
  NcReport         series;

  PetscFunctionBegin;
  PetscCall(NcAppReportEstimate(app, "Echo", "echo_period", s->echoes.period, "is the period of the central field in ln(T* - T)"));
  PetscCall(NcAppSay(app, "", "%" PetscInt_FMT " extrema accumulate at T* = %s, on the ray rho* = %s", s->echoes.extrema,
                     NcFormatEstimate(time, texts[0]), NcFormatEstimate(ray, texts[1])));
  PetscCall(NcReportAddEstimate(app->report,
                                &(NcLabel){"accumulation_time", "length", "T*, the central proper time that the echoes tend to"}, time));
  PetscCall(NcReportAddEstimate(app->report, &(NcLabel){"accumulation_ray", "length", "rho*, the ray that reaches the centre then"}, ray));
  PetscCall(NcReportAddGroup(app->report, "echoes", "the centre of the run next below the threshold", &series));
  PetscCall(NcReportSetBulk(series));
  for (const NcRecord *record = s->records; record < s->records + s->nrecords && app->output[0]; record++) {
    PetscCall(NcReportAppendReal(series, "central_time", record->time, "length", "proper time at the centre"));
    PetscCall(NcReportAppendReal(series, "central_field", record->cone.field, "1", "Phi at the centre"));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportZoom(NcApp *app, const NcScaling *s)
{
  /* The curvature's wiggle is continuous, and so the sharper clock. */
  const NcEstimate period = s->curvature.fit.period.value > 0 ? s->curvature.fit.period : s->mass.fit.period;

  PetscFunctionBegin;
  PetscCall(
    NcAppReportEstimate(app, "Gamma", "gamma_curvature", s->curvature.fit.slope, "from the largest central curvature below the threshold"));
  PetscCall(ReportLaw(app, &s->curvature, "curvature_scaling", "-ln(max|R|) / 2"));
  if (period.value > 0)
    PetscCall(NcAppReportEstimate(app, "Wiggle", "wiggle_period", period, "is the period of the residual in ln|A - A*|"));
  if (s->curvature.fit.period.value == 0 || s->mass.fit.period.value == 0)
    PetscCall(NcAppWarn(app, "the samples do not show two periods of a wiggle on both grids, so gamma is no better than the slope of a "
                             "plain line: give a wider -scaling_range, or more -scaling_samples or -grid_cells"));
  if (s->charge_exponent.value != 0)
    PetscCall(
      NcAppReportEstimate(app, "Charge", "charge_exponent", s->charge_exponent, "from the part of the charges that keeps its sign"));
  else if (app->model.charge != 0)
    PetscCall(NcAppWarn(
      app, "there is no charge_exponent: give data with a charge, as by -profile_wavenumber, and a -scaling_range of 6 decades or more"));
  if (s->echoes.period.value > 0) PetscCall(ReportEchoes(app, s));
  else PetscCall(NcAppWarn(app, "the run next below the threshold shows too few echoes to time them: give more -grid_cells"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportTypeOne(NcApp *app, const NcScaling *s)
{
  const NcEstimate slope = s->lifetime.fit.slope, rate = {-1 / slope.value, slope.error / PetscSqr(slope.value)};

  PetscFunctionBegin;
  PetscCall(NcAppSay(app, "Type", "I: the mass does not fall to zero, so there is no gamma"));
  PetscCall(NcAppReportEstimate(app, "Gap", "mass_gap", s->gap, "is the mass of the black holes next to the threshold"));
  if (!isnan(s->lump.value))
    PetscCall(NcAppReportEstimate(app, "Soliton", "critical_mass", s->lump, "is the mass that rests, before the collapse radiates a part"));
  PetscCall(
    NcAppReportEstimate(app, "Lifetime", "lifetime_slope", slope, "is the slope of the central time to the horizon, over ln|A - A*|"));
  PetscCall(ReportLaw(app, &s->lifetime, "lifetime_scaling", "the central time to the horizon"));
  PetscCall(NcAppReportEstimate(app, "Growth", "growth_rate", rate, "is the rate of the unstable mode, in the central time"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportTypeTwo(NcApp *app, const NcScaling *s)
{
  PetscFunctionBegin;
  PetscCall(NcAppReportEstimate(app, "Gamma", "gamma", s->mass.fit.slope, "from the masses above the threshold"));
  PetscCall(ReportLaw(app, &s->mass, "mass_scaling", "ln M"));
  if (s->curvature.n) PetscCall(ReportZoom(app, s));
  else PetscCall(NcAppSay(app, "", "the error is that of the fit alone; -grid_zoom reaches further, and estimates that of the grid too"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Report(NcApp *app)
{
  PetscFunctionBegin;
  PetscCall(NcAppReportThreshold(app, &scaling.threshold));
  PetscCall(
    NcReportAddText(app->report, "critical_type", scaling.type_one ? "I" : "II", "I if the mass has a gap, II if it falls to zero"));
  PetscCall((scaling.type_one ? ReportTypeOne : ReportTypeTwo)(app, &scaling));
  if (app->accuracy > 0) PetscCall(NcAppReportAccuracy(app, &scaling.accuracy, app->report));
  PetscCall(NcAppStudyWarnAtThreshold(app, &scaling.threshold));
  PetscCall(NcAppStudyReportRuns(app));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcTask NcTaskScaling = {
  .name     = "scaling",
  .options  = "-accuracy -profile_amplitude -study_ -threshold_ -scaling_",
  .results  = "critical_value, critical_amplitude, gamma, gamma_curvature, charge_exponent, wiggle_period, echo_period, accumulation_time, "
              "accumulation_ray, mass_gap, critical_mass, lifetime_slope, growth_rate",
  .setup    = SetUp,
  .archive  = NcAppStudyArchive,
  .solve    = Solve,
  .report   = Report,
  .searches = PETSC_TRUE};
