static const char help[] = "The complex field: the balance of its charge and mass along a ray, and a boson star that stands still.\n";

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

/* A static star with mu = 1, phi = sigma exp(i omega t) and ds^2 = -alpha^2 dt^2 + a^2 dr^2. t is that of an outgoing ray. */
enum {
  SIGMA,
  FLUX, /* r^2 (alpha / a) sigma' */
  MASS,
  LOG_A_ALPHA,
  TIME,
  UNKNOWNS,
  ROWS = 2000
};

typedef struct {
  PetscInt  n;
  PetscReal omega, mass, r[ROWS], real[ROWS], imaginary[ROWS];
} Star;

static void Slopes(double omega, double r, const double y[], double dy[])
{
  const double a_squared = 1 / (1 - 2 * y[MASS] / r), a_alpha = exp(y[LOG_A_ALPHA]), speed = a_alpha / a_squared;

  dy[SIGMA]       = y[FLUX] / (r * r * speed);
  dy[FLUX]        = r * r * (a_alpha - omega * omega / speed) * y[SIGMA];
  dy[LOG_A_ALPHA] = r * (PetscSqr(dy[SIGMA]) + PetscSqr(omega * y[SIGMA] / speed));
  dy[MASS]        = 0.5 * r * (dy[LOG_A_ALPHA] / a_squared + r * PetscSqr(y[SIGMA]));
  dy[TIME]        = 1 / speed;
}

static void Step(double omega, double r, double h, double y[])
{
  static const double ahead[] = {0, 0.5, 0.5, 1}, weights[] = {1, 2, 2, 1};
  double              stage[UNKNOWNS], slopes[UNKNOWNS] = {0}, sum[UNKNOWNS] = {0};

  for (int s = 0; s < 4; s++) {
    for (int i = 0; i < UNKNOWNS; i++) stage[i] = y[i] + ahead[s] * h * slopes[i];
    Slopes(omega, r + ahead[s] * h, stage, slopes);
    for (int i = 0; i < UNKNOWNS; i++) sum[i] += weights[s] * slopes[i];
  }
  for (int i = 0; i < UNKNOWNS; i++) y[i] += h * sum[i] / 6;
}

/* Whether omega is too high, so that sigma passes 0. The star is kept out to r = 16, and weighed at 15. */
static PetscBool Shoot(double central, Star *star)
{
  double r = 1e-5, y[UNKNOWNS] = {central, (1 - PetscSqr(star->omega)) * central * r * r * r / 3, 0, 0, r};

  star->n    = 1;
  star->r[0] = star->imaginary[0] = 0;
  star->real[0]                   = central;
  while (y[SIGMA] > 0 && y[FLUX] < 0 && r < 80) {
    const double h = fmin(r / 20, 0.01);

    Step(star->omega, r, h, y);
    r += h;
    if (r < star->r[star->n - 1] + 0.035 || r > 16) continue;
    star->r[star->n]           = r;
    star->real[star->n]        = y[SIGMA] * cos(star->omega * y[TIME]);
    star->imaginary[star->n++] = y[SIGMA] * sin(star->omega * y[TIME]);
    if (r <= 15) star->mass = y[MASS];
  }
  return (PetscBool)(y[SIGMA] <= 0);
}

static void FindStar(double central, Star *star)
{
  double low = 1, high = 2;

  for (int i = 0; i < 50; i++) {
    star->omega                            = (low + high) / 2;
    *(Shoot(central, star) ? &high : &low) = star->omega;
  }
}

static PetscErrorCode EvolveStar(const Star *star, NcResult *result)
{
  NcEvolutionSettings settings  = Gaussian(1, 0, (NcGrid){512, 2, 5, 30, 1.875}, NC_SOLVER_SERIAL);
  NcProfile           imaginary = {.amplitude = 1};

  PetscFunctionBeginUser;
  settings.model        = (NcModelSettings){.type = NC_MODEL_COMPLEX, .parameters = {1}};
  settings.fine_scheme  = NC_SCHEME_RK;
  settings.profile.next = &imaginary;
  PetscCall(NcProfileCreateTable(&settings.profile, star->n, star->r, star->real));
  PetscCall(NcProfileCreateTable(&imaginary, star->n, star->r, star->imaginary));
  PetscCall(Evolve(PETSC_COMM_WORLD, settings, NULL, result));
  PetscCall(NcProfileDestroyTable(&settings.profile));
  PetscCall(NcProfileDestroyTable(&imaginary));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode BosonStars(void)
{
  static Star star;
  NcResult    result;
  double      heaviest = 0;

  PetscFunctionBeginUser;
  FindStar(0.2, &star);
  PetscCall(EvolveStar(&star, &result));
  PetscCall(CheckTrue("a boson star stays, for over three periods",
                      result.outcome == NC_UNDECIDED && star.omega * result.last.time > 7 * PETSC_PI));
  PetscCall(CheckRelative("its mass", result.initial_mass, star.mass, 2e-5));
  PetscCall(CheckRelative("its largest central field", result.max_central_field, 0.2, 1e-6));
  PetscCall(CheckRelative("its last", result.last.cone.field, 0.2, 1e-6));
  PetscCall(CheckNear("its phase", remainder(result.last.cone.field_phase - star.omega * result.last.time, 2 * PETSC_PI), 0, 1e-5));
  for (int i = 0; i < 5; i++) {
    FindStar(0.21 + 0.03 * i, &star);
    PetscCall(EvolveStar(&star, &result));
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
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
