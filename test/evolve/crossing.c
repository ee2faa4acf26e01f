static const char help[] = "On and inside the horizon: two exact solutions, a separate solver, and the area theorem.\n";

#include <nullcone/study.h>
#include "evolution.h"
#include "evolve/hole/interior.h"

#define CONTRACTION (-0.5) /* a, in Friedmann's universe */
#define STRENGTH    1.2    /* p, in Roberts' solution */

/* eta = 1 + a t in the conformal time t, r = chi sqrt(eta) and phi = sqrt(3) ln(eta) / 2. The initial cone has t = chi. */
static PetscReal Friedmann(const NcProfile *profile, PetscReal rho)
{
  return sqrt(3) * log(2 / sqrt(3) * cos(acos(0.75 * sqrt(3) * CONTRACTION * rho) / 3));
}

/* The larger relative error of m, and of t + chi, which is constant on a ray. */
static double OffFriedmann(const NcSphere *sphere)
{
  const double a = CONTRACTION, eta = exp(2 * sphere->field->phi / sqrt(3)), first = exp(2 * Friedmann(NULL, sphere->rho) / sqrt(3));
  const double m = pow(sphere->r / eta, 3) * a * a / 8, ray = (eta - 1) / a + sphere->r / sqrt(eta);

  return CheckWorst(fabs(sphere->m - m) / (m + 0.01), fabs(ray * a / (2 * (first - 1)) - 1));
}

/* 4 r^2 = (v - u)^2 - p^2 v^2 where v > 0, and flat space elsewhere. The initial cone has u = -2. */
static double RobertsRay(double rho)
{
  const double excess = rho * rho - 4;

  return excess / (2 + sqrt(4 + (1 - STRENGTH * STRENGTH) * PetscMax(excess, 0)));
}

static double RobertsField(double u, double v)
{
  return v > 0 ? 0.5 * log(((1 - STRENGTH) * v - u) / ((1 + STRENGTH) * v - u)) : 0;
}

static PetscReal Roberts(const NcProfile *profile, PetscReal rho)
{
  return RobertsField(-2, RobertsRay(rho));
}

static double OffRoberts(const NcSphere *sphere)
{
  const double v = PetscMax(RobertsRay(sphere->rho), 0), u = v - hypot(2 * sphere->r, STRENGTH * v);

  return CheckWorst(fabs(sphere->field->phi - RobertsField(u, v)),
                    v > 0 ? fabs(sphere->m + STRENGTH * STRENGTH * u * v / (8 * sphere->r)) : 0);
}

typedef struct {
  NcEvolution       family;
  NcStudy           study;
  NcBlackHole       hole;
  const NcInterior *interior;
} Crossed;

/* On the grid of the settings if the accuracy is 0. */
static PetscErrorCode Cross(NcEvolutionSettings settings, PetscReal depth, PetscReal accuracy, Crossed *c)
{
  NcStudySettings wanted;
  NcRefinement    refined = {0};

  PetscFunctionBeginUser;
  *c               = (Crossed){0};
  settings.horizon = (NcHorizonSettings){.cross = PETSC_TRUE, .depth = depth};
  PetscCall(Prepare(PETSC_COMM_SELF, settings, NULL, &c->family));
  if (accuracy > 0) {
    PetscCall(NcStudyCreate(c->family, &c->study));
    PetscCall(NcStudyGetSettings(c->study, &wanted));
    wanted.accuracy = accuracy;
    PetscCall(NcStudySetSettings(c->study, &wanted));
    PetscCall(NcStudyRefine(c->study, &refined));
    c->hole = refined.hole;
  } else {
    PetscCall(NcEvolutionSolve(c->family));
    PetscCall(NcEvolutionWeigh(c->family, &c->hole));
  }
  PetscCall(NcEvolutionGoInside(accuracy > 0 ? refined.evolution : c->family, &c->interior));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Forget(Crossed *c)
{
  PetscFunctionBeginUser;
  PetscCall(NcStudyDestroy(&c->study));
  PetscCall(NcEvolutionDestroy(&c->family));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The most that any sphere on a horizon or inside is off by. */
static double Worst(const NcInterior *interior, double (*off)(const NcSphere *))
{
  double worst = 0;

  for (PetscInt i = -2; i < interior->ncones; i++) {
    const NcCurve *curve = i >= 0 ? &interior->cones[i] : i == -1 ? &interior->apparent : &interior->horizon;

    for (PetscInt j = 0; j < curve->n; j++) worst = CheckWorst(worst, off(&curve->spheres[j]));
  }
  return worst;
}

static NcEvolutionSettings Exact(const char type[], NcGrid grid)
{
  NcEvolutionSettings settings = Gaussian(1, 0, grid, NC_SOLVER_SERIAL);

  (void)snprintf(settings.profile.type, sizeof(settings.profile.type), "%s", type);
  return settings;
}

/* On the apparent horizon chi = -2 eta / a. The event horizon is the cone that meets it on the last ray. */
static PetscErrorCode CheckFriedmann(void)
{
  const double        length = 1.476, a = CONTRACTION, ray = 2 * (exp(2 * Friedmann(NULL, length) / sqrt(3)) - 1) / a;
  const double        eta = -(1 + a * ray), mass = -pow(eta, 1.5) / a, onset = (3 * eta - 1) / a;
  NcEvolutionSettings settings = Exact("friedmann", (NcGrid){1024, 8, 5, length, 0.05});
  double              errors[2];
  Crossed             c;

  PetscFunctionBeginUser;
  PetscCall(Cross(settings, 0.1, 1e-4, &c));
  PetscCall(CheckTrue("Friedmann: many cones enter, and reach the depth",
                      c.interior->ncones > 10 && !c.interior->cut_short &&
                        fabs(NcCurveEnd(&c.interior->cones[c.interior->ncones - 1])->r / (0.2 * mass) - 1) < 1e-6));
  PetscCall(CheckNear("  every sphere", Worst(c.interior, OffFriedmann), 0, 1e-6));
  PetscCall(CheckRelative("  the mass", c.hole.mass, mass, 1e-7));
  PetscCall(CheckRelative("  the time at which the event horizon begins", c.interior->horizon.spheres->v,
                          2 * (pow(1 + a * onset, 1.5) - 1) / (3 * a), 1e-7));
  PetscCall(Forget(&c));
  for (int i = 0; i < 2; i++, settings.grid.cells *= 2) {
    PetscCall(Cross(settings, 0, 0, &c));
    errors[i] = Worst(c.interior, OffFriedmann);
    PetscCall(Forget(&c));
  }
  PetscCall(CheckNear("  from the paper's steps, the order", log2(errors[0] / errors[1]), 2, 0.2));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The crossing's own order shows from exact data on, by its tolerance: that sets the cells in a piece, and the steps. */
static PetscErrorCode CheckOrder(void)
{
  NcEvolutionSettings settings = Exact("friedmann", (NcGrid){768, 8, 5, 1.476, 0.05});
  const PetscReal     rtols[]  = {1e-6, 1e-9};
  double              errors[2];
  Crossed             c;

  PetscFunctionBeginUser;
  settings.fine_scheme = NC_SCHEME_RK;
  settings.sweep_order = NC_MAX_SWEEP_ORDER;
  for (int i = 0; i < 2; i++) {
    settings.fine_rtol = rtols[i];
    PetscCall(Cross(settings, 0, 0, &c));
    errors[i] = c.interior->violation;
    PetscCall(Forget(&c));
  }
  const double order = log(errors[0] / errors[1]) / log(NcPieceCells(rtols[1]) / NcPieceCells(rtols[0]));

  PetscCall(CheckTrue("the constraints converge at order 7 or more", order > 7));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Its apparent horizon is u = (1 - p^2) v. */
static PetscErrorCode CheckRoberts(void)
{
  const double length = 3.2, v = RobertsRay(length);
  Crossed      c;

  PetscFunctionBeginUser;
  PetscCall(Cross(Exact("roberts", (NcGrid){1024, 8, 5, length, 0.1}), 0, 1e-6, &c));
  PetscCall(CheckTrue("Roberts: many cones enter", c.interior->ncones > 10 && !c.interior->cut_short));
  PetscCall(CheckNear("  every sphere", Worst(c.interior, OffRoberts), 0, 1e-5));
  PetscCall(CheckRelative("  the mass", c.hole.mass, STRENGTH * v * sqrt(STRENGTH * STRENGTH - 1) / 4, 1e-6));
  PetscCall(Forget(&c));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The largest share by which r falls from any sphere to a later one. */
static double Shrinking(const NcCurve *curve)
{
  double largest = 0, worst = 0;

  for (PetscInt j = 1; j < curve->n; j++) {
    largest = PetscMax(largest, curve->spheres[j].r);
    worst   = CheckWorst(worst, 1 - curve->spheres[j].r / largest);
  }
  return worst;
}

static PetscErrorCode CheckHorizon(void)
{
  const double rays[] = {10, 20, 50}, fields[] = {-0.0503651, 0.00543759, 2.474265e-5};
  Crossed      c;

  PetscFunctionBeginUser;
  PetscCall(Cross(Gaussian(0.35, 4, (NcGrid){1024, 8, 5, 500, 0.625}, NC_SOLVER_SERIAL), 0, 1e-6, &c));
  const NcRinging *ringing = &c.hole.on_horizon;

  for (int i = 0; i < 3; i++)
    PetscCall(
      CheckRelative("the field on the event horizon", NcCurveInterpolate(&c.interior->horizon, rays[i]).field->phi, fields[i], 2e-6));
  PetscCall(CheckNear("the time at which that begins", c.interior->horizon.spheres->v, 2.470582, 1e-6));
  PetscCall(CheckRelative("Schwarzschild's frequency", ringing->frequency * c.hole.mass, 0.110455, 1e-3));
  PetscCall(CheckRelative("and his rate", ringing->rate * c.hole.mass, 0.104896, 1e-3));
  PetscCall(CheckTrue("both within the error of the fit", hypot(ringing->frequency * c.hole.mass - 0.110455,
                                                                ringing->rate * c.hole.mass - 0.104896) < ringing->error * c.hole.mass));
  PetscCall(CheckNear("Price's power", ringing->tail_exponent, -3, 0.02));
  PetscCall(CheckTrue("within its error", fabs(ringing->tail_exponent + 3) < ringing->tail_exponent_error));
  PetscCall(CheckNear("the event horizon never shrinks", Shrinking(&c.interior->horizon), 0, 1e-8));
  PetscCall(CheckNear("nor does the apparent one", Shrinking(&c.interior->apparent), 0, 1e-8));
  PetscCall(CheckNear("the constraints", c.interior->violation, 0, 1e-6));
  PetscCall(Forget(&c));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* On the last ray, rho = 8, at this radius. */
static PetscErrorCode CheckInside(PetscReal r, PetscReal m, PetscReal phi, double tolerance)
{
  const NcEvolutionSettings settings = Gaussian(0.22, 4, (NcGrid){1024, 8, 5, 8, 0.625}, NC_SOLVER_SERIAL);
  PetscInt                  i        = 0;
  Crossed                   c;

  PetscFunctionBeginUser;
  PetscCall(Cross(settings, 1, 1e-7, &c));
  const PetscReal depth = r / NcCurveEnd(&c.interior->horizon)->r;

  PetscCall(CheckTrue("a depth of 1 stays outside", !c.interior->ncones));
  PetscCall(Forget(&c));
  PetscCall(Cross(settings, depth, 1e-7, &c));
  while (i + 1 < c.interior->ncones && NcCurveEnd(&c.interior->cones[i + 1])->rho == 8) i++;
  const NcSphere *deepest = NcCurveEnd(&c.interior->cones[i]);

  PetscCall(CheckNear("inside: the radius", deepest->r, r, 1e-9));
  PetscCall(CheckRelative("  the mass", deepest->m, m, tolerance / 10));
  PetscCall(CheckRelative("  the field", deepest->field->phi, phi, tolerance));
  PetscCall(Forget(&c));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NcProfileRegister("friedmann", Friedmann));
  PetscCall(NcProfileRegister("roberts", Roberts));
  PetscCall(CheckFriedmann());
  PetscCall(CheckOrder());
  PetscCall(CheckRoberts());
  PetscCall(CheckHorizon());
  PetscCall(CheckInside(0.2, 0.132206844, 0.18484757, 2e-7));
  PetscCall(CheckInside(0.1, 0.13287422, 0.274504, 4e-6));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
