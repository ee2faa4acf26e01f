static const char help[] = "The complex field: the balance of its charge and mass along a ray, and boson stars that stand still.\n";

#include "evolution.h"

typedef struct {
  double r, x, y, Q, a, M, H; /* the last two of tau per cell */
} Edge;

static PetscErrorCode ReadEdge(const NcModel *model, const NcSnapshot *snapshot, Edge *edge)
{
  NcLine *line;

  PetscFunctionBeginUser;
  PetscCall(NcModelSweepCone(model, NC_MAX_SWEEP_ORDER, snapshot->n, snapshot->state, &line));
  const ptrdiff_t j = line->n - 1;
  const double   *Q = NcLineColumn(line, (int)model->charge_column), r = line->r[j];

  NcForPoints (i, line) line->focusing[i] = line->H[i] * Q[i] * PetscSqr(line->inverse_r[i]);
  NcLineIntegrate(line, line->focusing, NcLineRate(line, 1));
  *edge = (Edge){r,         NcLineColumn(line, 0)[j], NcLineColumn(line, 1)[j],
                 Q[j],      NcLineRate(line, 1)[j],   0.5 * r * (1 - line->h[j] / line->H[j]) + 0.5 * Q[j] * Q[j] / r,
                 line->H[j]};
  PetscCall(NcLineDestroy(&line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The outer ray lies within the pulse. Its rates are differences between cones, so the equations of motion have no part in them. */
static PetscErrorCode Balance(void)
{
  const double        e = 2, mu = 0.5, cell = 4.5 / 1024, times[] = {511 * cell, 512 * cell, 513 * cell};
  NcEvolutionSettings settings = Gaussian(0.1, 4, (NcGrid){1024, 2, 5, 4.5, 1.125}, NC_SOLVER_SERIAL);
  const NcSnapshot   *snapshots;
  NcEvolution         ev;
  NcModel             model;
  NcResult            result;
  PetscInt            n;
  Edge                at[3];

  PetscFunctionBeginUser;
  settings.model              = (NcModelSettings){.type = NC_MODEL_COMPLEX, .parameters = {mu, 0, 0, e}};
  settings.profile.wavenumber = 3;
  settings.fine_scheme        = NC_SCHEME_RK;
  settings.fine_rtol          = 1e-11;
  PetscCall(Prepare(PETSC_COMM_WORLD, settings, NULL, &ev));
  PetscCall(NcEvolutionSetSnapshots(ev, 3, times));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetResult(ev, &result));
  PetscCall(NcEvolutionGetModel(ev, &model));
  PetscCall(NcEvolutionGetSnapshots(ev, &n, &snapshots));
  for (int i = 0; i < 3; i++) PetscCall(ReadEdge(&model, &snapshots[i], &at[i]));
  const Edge   m  = at[1];
  const double Dx = (at[2].x - at[0].x) / 2 - e * m.a * m.y, Dy = (at[2].y - at[0].y) / 2 + e * m.a * m.x;
  const double current = -e * m.r * m.r * (m.x * Dy - m.y * Dx), V = 0.5 * mu * mu * (m.x * m.x + m.y * m.y);

  PetscCall(CheckRelative("the charge changes by the current", (at[2].Q - at[0].Q) / 2, current, 1e-4));
  PetscCall(CheckRelative("the mass by the flux and the work", (at[2].M - at[0].M) / 2,
                          m.r * m.r * (V * (at[2].r - at[0].r) / 2 - (Dx * Dx + Dy * Dy) / m.H) + m.Q * current / m.r, 1e-4));
  PetscCall(CheckNear("and the run's own balance holds", result.mass_balance, 0, 1e-7));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  A static star with mu = 1, phi = sigma exp(i omega t) and ds^2 = -alpha^2 dt^2 + a^2 dr^2. With a charge e, omega grows outward by e times
  the electric potential.
*/
enum {
  SIGMA,
  FLUX, /* r^2 (alpha / a) sigma' */
  MASS,
  LOG_A_ALPHA,
  TIME, /* of an outgoing ray */
  OMEGA,
  CHARGE,
  LOG_SHRINK, /* of the isotropic radius over r, but for a constant */
  UNKNOWNS,
  ROWS = 2000
};

typedef struct {
  PetscInt  n;
  PetscReal e, omega, reach, r[ROWS], y[ROWS][UNKNOWNS];
} Star;

static void Slopes(double e, double r, const double y[], double dy[])
{
  const double a_squared = 1 / (1 - 2 * y[MASS] / r), a_alpha = exp(y[LOG_A_ALPHA]), speed = a_alpha / a_squared, omega = y[OMEGA];

  dy[SIGMA]       = y[FLUX] / (r * r * speed);
  dy[FLUX]        = r * r * (a_alpha - omega * omega / speed) * y[SIGMA];
  dy[LOG_A_ALPHA] = r * (PetscSqr(dy[SIGMA]) + PetscSqr(omega * y[SIGMA] / speed));
  dy[MASS]        = 0.5 * (r * (dy[LOG_A_ALPHA] / a_squared + r * PetscSqr(y[SIGMA])) + PetscSqr(y[CHARGE] / r));
  dy[TIME]        = 1 / speed;
  dy[OMEGA]       = e * a_alpha * y[CHARGE] / (r * r);
  dy[CHARGE]      = e * omega * PetscSqr(r * y[SIGMA]) / speed;
  dy[LOG_SHRINK]  = (sqrt(a_squared) - 1) / r;
}

static void Step(double e, double r, double h, double y[])
{
  static const double ahead[] = {0, 0.5, 0.5, 1}, weights[] = {1, 2, 2, 1};
  double              stage[UNKNOWNS], slopes[UNKNOWNS] = {0}, sum[UNKNOWNS] = {0};

  for (int s = 0; s < 4; s++) {
    for (int i = 0; i < UNKNOWNS; i++) stage[i] = y[i] + ahead[s] * h * slopes[i];
    Slopes(e, r + ahead[s] * h, stage, slopes);
    for (int i = 0; i < UNKNOWNS; i++) sum[i] += weights[s] * slopes[i];
  }
  for (int i = 0; i < UNKNOWNS; i++) y[i] += h * sum[i] / 6;
}

/* Whether omega is too high, so that sigma passes 0. The star is kept out to its reach. */
static PetscBool Shoot(double central, Star *star)
{
  double r = 1e-5, y[UNKNOWNS] = {central, (1 - PetscSqr(star->omega)) * central * r * r * r / 3, 0, 0, r, star->omega};

  star->n    = 1;
  star->r[0] = 0;
  memcpy(star->y[0], (double[UNKNOWNS]){central, [OMEGA] = star->omega}, sizeof(y));
  while (y[SIGMA] > 0 && y[FLUX] < 0 && r < 80) {
    const double h = fmin(r / 20, 0.01);

    Step(star->e, r, h, y);
    r += h;
    if (r < star->r[star->n - 1] + 0.035 || r > star->reach) continue;
    star->r[star->n] = r;
    memcpy(star->y[star->n++], y, sizeof(y));
  }
  return (PetscBool)(y[SIGMA] <= 0);
}

static double MassWithin(const Star *star, double r)
{
  PetscInt i = star->n - 1;

  while (star->r[i] > r) i--;
  return star->y[i][MASS] + 0.5 * PetscSqr(star->y[i][CHARGE]) / star->r[i];
}

static void FindStar(double central, Star *star)
{
  double low = 1, high = 2;

  for (int i = 0; i < 50; i++) {
    star->omega                            = (low + high) / 2;
    *(Shoot(central, star) ? &high : &low) = star->omega;
  }
}

/* On the cone the second table is the imaginary part, and on the slice the rate of that. */
static PetscErrorCode EvolveStar(const Star *star, NcSurface surface, NcRadius radius, NcResult *result)
{
  NcEvolutionSettings settings = Gaussian(1, 0, (NcGrid){512, 2, 5, 30, 1.875}, NC_SOLVER_SERIAL);
  NcProfile           second   = {.amplitude = 1};
  const double       *last = star->y[star->n - 1], end = star->r[star->n - 1];
  const double        scale = (1 - MassWithin(star, end) / end + sqrt(1 - 2 * last[MASS] / end)) / 2 / exp(last[LOG_SHRINK]);
  static double       r[ROWS], values[2][ROWS];

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < star->n; i++) {
    const double *y = star->y[i], alpha = i ? exp(y[LOG_A_ALPHA]) * sqrt(1 - 2 * y[MASS] / star->r[i]) : 1;

    r[i]         = star->r[i] * (radius == NC_RADIUS_ISOTROPIC ? scale * exp(y[LOG_SHRINK]) : 1);
    values[0][i] = y[SIGMA] * (surface == NC_SURFACE_CONE ? cos(star->omega * y[TIME]) : 1);
    values[1][i] = y[SIGMA] * (surface == NC_SURFACE_CONE ? sin(star->omega * y[TIME]) : y[OMEGA] / alpha);
  }
  settings.model                = (NcModelSettings){.type = NC_MODEL_COMPLEX, .parameters = {1, 0, 0, star->e}};
  settings.fine_scheme          = NC_SCHEME_RK;
  settings.profile.surface      = surface;
  settings.profile.slice.radius = radius;
  *(surface == NC_SURFACE_CONE ? &settings.profile.next : &settings.profile.slice.velocity[1]) = &second;
  PetscCall(NcProfileCreateTable(&settings.profile, star->n, r, values[0]));
  PetscCall(NcProfileCreateTable(&second, star->n, r, values[1]));
  PetscCall(Evolve(PETSC_COMM_WORLD, settings, NULL, result));
  PetscCall(NcProfileDestroyTable(&settings.profile));
  PetscCall(NcProfileDestroyTable(&second));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckAtRest(const char label[], const Star *star, const NcResult *result)
{
  PetscFunctionBeginUser;
  PetscCall(CheckTrue(label, result->outcome == NC_UNDECIDED && star->omega * result->last.time > 7 * PETSC_PI));
  PetscCall(CheckRelative("  its largest central field", result->max_central_field, star->y[0][SIGMA], 1e-6));
  PetscCall(CheckRelative("  its last", result->last.cone.field, star->y[0][SIGMA], 1e-6));
  PetscCall(CheckNear("  its phase", remainder(result->last.cone.field_phase - star->omega * result->last.time, 2 * PETSC_PI), 0, 1e-5));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode StarsOnSlices(void)
{
  static Star star = {.reach = 30};
  NcResult    result;

  PetscFunctionBeginUser;
  FindStar(0.2, &star);
  PetscCall(EvolveStar(&star, NC_SURFACE_SLICE, NC_RADIUS_AREAL, &result));
  PetscCall(CheckAtRest("so does one that is given on a slice", &star, &result));
  PetscCall(CheckRelative("  its mass", result.slice.mass, MassWithin(&star, star.reach), 1e-8));
  star.e = 0.5;
  FindStar(0.2, &star);
  PetscCall(EvolveStar(&star, NC_SURFACE_SLICE, NC_RADIUS_ISOTROPIC, &result));
  PetscCall(CheckAtRest("and a charged one, in the isotropic radius", &star, &result));
  PetscCall(CheckRelative("  its mass", result.slice.mass, MassWithin(&star, star.reach), 1e-7));
  PetscCall(CheckRelative("  its charge", result.slice.charge, star.y[star.n - 1][CHARGE], 1e-7));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode BosonStars(void)
{
  static Star star = {.reach = 16};
  NcResult    result;
  double      heaviest = 0;

  PetscFunctionBeginUser;
  FindStar(0.2, &star);
  PetscCall(EvolveStar(&star, NC_SURFACE_CONE, NC_RADIUS_AREAL, &result));
  PetscCall(CheckAtRest("a boson star stays, for over three periods", &star, &result));
  PetscCall(CheckRelative("  its mass", result.initial_mass, MassWithin(&star, 15), 2e-5));
  for (int i = 0; i < 5; i++) {
    FindStar(0.21 + 0.03 * i, &star);
    PetscCall(EvolveStar(&star, NC_SURFACE_CONE, NC_RADIUS_AREAL, &result));
    heaviest = fmax(heaviest, result.initial_mass);
  }
  PetscCall(CheckNear("the heaviest", heaviest, 0.633, 1e-4));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(Balance());
  PetscCall(BosonStars());
  PetscCall(StarsOnSlices());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
