/* What -horizon_cross finds, on screen and in the report. */
#include "app/app.h"

#define LATE_RATE 0.02 /* the share of kappa by which a late rate of inflation may differ */

/* Of a complex number only the size is free of the gauge. */
static PetscReal Shown(const NcApp *app, PetscReal real, PetscReal imaginary)
{
  return app->model.charge_column ? hypot(real, imaginary) : real;
}

static PetscErrorCode AddCurve(NcApp *app, NcReport group, const NcCurve *curve, const NcCurve *horizon)
{
  const NcLabel columns[] = {{"rho", "length", "the ingoing ray"},
                             {"r", "length", "the areal radius"},
                             {"m", "length", "the Misner-Sharp mass"},
                             *NcModelFieldLabel(&app->model),
                             {"dr_drho", "1", "along the cone; a sphere is trapped where it is negative"},
                             {"constraint", "1", "the relative violation of the constraints"},
                             {"charge", "length", "within the sphere"}}; /* of a complex field alone */

  PetscFunctionBegin;
  for (const NcSphere *sphere = curve->spheres; sphere < curve->spheres + curve->n; sphere++) {
    const PetscReal row[] = {sphere->rho, sphere->r,         sphere->m,     Shown(app, sphere->field[0].phi, sphere->field[1].phi),
                             sphere->p,   sphere->violation, sphere->charge};

    for (size_t c = 0; c < PETSC_STATIC_ARRAY_LENGTH(columns) - !app->model.charge_column; c++)
      PetscCall(NcReportAppendReal(group, columns[c].name, row[c], columns[c].units, columns[c].description));
    PetscCall(NcReportAppendReal(group, "advanced_time", NcCurveInterpolate(horizon, sphere->rho).v, "length",
                                 "of the ray, as the event horizon counts it"));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddCone(NcApp *app, NcReport group, const NcCurve *cone, const NcCurve *horizon)
{
  PetscFunctionBegin;
  PetscCall(NcReportAddReal(group, "tau", cone->spheres->tau, "length", "the cone; late ones differ by less than its rounding"));
  PetscCall(AddCurve(app, group, cone, horizon));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddBulk(NcApp *app, const char name[], const char description[], NcReport *group)
{
  PetscFunctionBegin;
  PetscCall(NcReportAddGroup(app->report, name, description, group));
  PetscCall(NcReportSetBulk(*group));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddSignals(NcApp *app, const NcInterior *interior)
{
  NcReport group;

  PetscFunctionBegin;
  PetscCall(AddBulk(app, "late_radiation", "at null infinity, from the onset of the collapse on", &group));
  for (const NcSignal *signal = interior->signals; signal < interior->signals + interior->nsignals; signal++) {
    PetscCall(NcReportAppendReal(group, "bondi_time", signal->bondi_time, "length", "since the first cone"));
    PetscCall(NcReportAppendReal(group, "bondi_mass", signal->bondi_mass, "length", "what is left"));
    PetscCall(NcReportAppendReal(group, "field", signal->field, "length", "as in radiation/"));
    PetscCall(NcReportAppendReal(group, "news", Shown(app, signal->news[0], signal->news[1]), "1", "its rate in Bondi time"));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddCurves(NcApp *app, const NcInterior *interior)
{
  NcReport group, cone;

  PetscFunctionBegin;
  PetscCall(AddBulk(app, "horizon", "along the event horizon, from the centre to the last ray", &group));
  PetscCall(AddCone(app, group, &interior->horizon, &interior->horizon));
  for (const NcSphere *s = interior->horizon.spheres; s <= NcCurveEnd(&interior->horizon); s++)
    PetscCall(NcReportAppendReal(group, "field_rate", Shown(app, s->field[0].phi_v, s->field[1].phi_v), "1/length",
                                 "of the field, in advanced time"));
  if (interior->nsignals) PetscCall(AddSignals(app, interior));
  if (!interior->ncones) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(AddBulk(app, "apparent_horizon", "the outermost spheres with dr/drho = 0, from the latest cone to the earliest", &group));
  PetscCall(AddCurve(app, group, &interior->apparent, &interior->horizon));
  for (PetscInt j = 0; j < interior->apparent.n; j++)
    PetscCall(NcReportAppendReal(group, "tau", interior->apparent.spheres[j].tau, "length", "the cone"));
  PetscCall(AddBulk(app, "inside", "cones that enter the black hole, in the order of tau", &group));
  for (PetscInt i = 0; i < interior->ncones; i++) {
    char name[32];

    (void)snprintf(name, sizeof(name), "%04d", (int)i);
    PetscCall(NcReportAddGroup(group, name, NULL, &cone));
    PetscCall(AddCone(app, cone, &interior->cones[i], &interior->horizon));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SayInside(NcApp *app, const NcInterior *interior)
{
  const NcSphere *first = interior->horizon.spheres, *last = NcCurveEnd(&interior->horizon);

  PetscFunctionBegin;
  PetscCall(NcReportAddReal(app->report, "constraint", interior->violation, "1", "the largest violation, on and inside the horizon"));
  PetscCall(NcAppSay(app, "Crossing", "the event horizon leaves the centre at T = %.7g, and was followed for %.4g M; constraints %.1e",
                     (double)first->v, (double)((last->v - first->v) / NcSphereMass(&app->model, last)), (double)interior->violation));
  if (interior->ncones)
    PetscCall(NcAppSay(app, "Inside", "%" PetscInt_FMT " cones, down to r = %.4g", interior->ncones,
                       (double)NcCurveEnd(&interior->cones[interior->ncones - 1])->r));
  if (interior->cut_short)
    PetscCall(NcAppWarn(app, "the constraints failed on a cone inside, so it and all later ones are left out: give %s",
                        app->accuracy > 0 ? "smoother data, or a greater -horizon_depth" : "-accuracy, or a greater -horizon_depth"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SayInflation(NcApp *app, const NcInterior *interior, PetscReal kappa)
{
  PetscReal most = 0;

  PetscFunctionBegin;
  if (interior->inflation_rate == 0)
    PetscFunctionReturn(NcAppSay(app, "Inflation",
                                 "none is seen; that takes a -horizon_depth of %g or less, a domain of 20 / kappa after the hole has "
                                 "grown, and a charge of half the mass or so",
                                 NC_HORIZON_DEPTH));
  for (PetscInt i = 0; i < interior->ncones; i++) most = fmax(most, NcCurveEnd(&interior->cones[i])->m);
  PetscCall(NcReportAddReal(app->report, "inflation_rate", interior->inflation_rate, "1/length", "d ln m/dv along the inner horizon"));
  PetscCall(NcReportAddReals(app->report, "inflation_times", 2, interior->inflation_times, "length",
                             "the advanced times that it is the mean between"));
  PetscCall(NcAppSay(app, "Inflation", "m reaches %.1e along the inner horizon; d ln m/dv = %.4g from v = %.4g to %.4g", (double)most,
                     (double)interior->inflation_rate, (double)interior->inflation_times[0], (double)interior->inflation_times[1]));
  if (fabs(interior->inflation_rate / kappa - 1) > LATE_RATE)
    PetscCall(NcAppWarn(app,
                        "inflation_rate is %.0f %% from kappa, since at that time the hole or its tail has not settled; the late rate is "
                        "inner_surface_gravity",
                        100 * fabs(interior->inflation_rate / kappa - 1)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With -accuracy the fits are among the results of the refinement already. */
PetscErrorCode NcAppReportInterior(NcApp *app, const NcInterior *interior, const NcRun *run)
{
  PetscFunctionBegin;
  if (app->rank || run->outcome != NC_BLACK_HOLE) PetscFunctionReturn(PETSC_SUCCESS);
  if (!interior->horizon.n) PetscFunctionReturn(NcAppWarn(app, "the event horizon could not be followed, so -horizon_cross gives nothing"));
  PetscCall(SayInside(app, interior));
  if (app->accuracy == 0) PetscCall(NcAppSayFits(app, run, NC_IN_RINGING));
  if (NcBlackHoleIsCharged(&run->hole)) PetscCall(SayInflation(app, interior, run->hole.inner_gravity));
  else if (!NcReportHas(app->report, "ringdown_frequency") || !NcReportHas(app->report, "tail_exponent_horizon"))
    PetscCall(NcAppSay(app, "Ringing",
                       "%s on the horizon; a ringing takes some 150 M after the hole has grown, and a tail 700 M or more: give a %s",
                       NcReportHas(app->report, "ringdown_frequency") ? "no tail shows yet" : "none shows",
                       app->settings.infinity ? "later -grid_end_time" : "greater -grid_length"));
  if (app->output[0]) PetscCall(AddCurves(app, interior));
  PetscFunctionReturn(PETSC_SUCCESS);
}
