static const char help[] = "The Bartnik-McKinnon soliton, found here by shooting, stands still until its unstable mode grows.\n";

/*
  With ds^2 = -S^2 N dt^2 + dr^2 / N + r^2 dOmega^2, N = 1 - 2m/r and S = 1 at the centre, a static field obeys

    m' = N w'^2 + (1 - w^2)^2 / (2 r^2),    S' = 2 S w'^2 / r,    (S N w')' = S w (w^2 - 1) / r^2

  and a mode xi exp(rate t) of it, with D = S N d/dr,

    D D xi = (rate^2 + S^2 N (3 w^2 - 1) / r^2 + D P) xi,    P = 4 S N w'^2 / r.
*/
#include "evolution.h"

enum {
  W,
  SLOPE,
  MASS,
  LAPSE,
  XI,
  MOMENTUM, /* D xi - P xi */
  UNKNOWNS,
  STEPS = 8000
};

static const double STEP = 1e-3; /* in asinh(r) */
static double       soliton[STEPS + 1][UNKNOWNS];

static void Derivatives(double r, double rate, const double y[], double f[])
{
  const double N = 1 - 2 * y[MASS] / r, w = y[W], slope = y[SLOPE], S = y[LAPSE], E = PetscSqr((1 - w * w) / r);
  const double P = 4 * S * N * slope * slope / r, change = y[MOMENTUM] + P * y[XI];

  f[W]        = slope;
  f[SLOPE]    = (w * (w * w - 1) / r - (1 - N - E) * slope) / (r * N);
  f[MASS]     = N * slope * slope + E / 2;
  f[LAPSE]    = 2 * S * slope * slope / r;
  f[XI]       = change / (S * N);
  f[MOMENTUM] = ((rate * rate + S * S * N * (3 * w * w - 1) / (r * r)) * y[XI] - P * change) / (S * N);
}

static void Series(double b, double r, double y[])
{
  const double x = r * r, c = b * b * (0.3 - 0.8 * b);

  y[W]        = 1 - b * x + c * x * x;
  y[SLOPE]    = r * (-2 * b + 4 * c * x);
  y[MASS]     = r * x * (2 * b * b - 1.6 * b * b * b * x);
  y[LAPSE]    = 1 + 4 * b * b * x;
  y[XI]       = x;
  y[MOMENTUM] = 2 * r;
}

static void Step(double r, double dr, double rate, double y[])
{
  double f[4][UNKNOWNS], stage[UNKNOWNS];

  Derivatives(r, rate, y, f[0]);
  for (int s = 1; s < 4; s++) {
    const double part = s < 3 ? dr / 2 : dr;

    for (int i = 0; i < UNKNOWNS; i++) stage[i] = y[i] + part * f[s - 1][i];
    Derivatives(r + part, rate, stage, f[s]);
  }
  for (int i = 0; i < UNKNOWNS; i++) y[i] += dr / 6 * (f[0][i] + 2 * f[1][i] + 2 * f[2][i] + f[3][i]);
}

/* Fills the table outward, and returns the sign with which the field, or else the mode, runs away. */
static double Shoot(double b, double rate)
{
  const int first = 3;

  for (int k = 0; k <= first; k++) Series(b, sinh(k * STEP), soliton[k]);
  for (int k = first; k < STEPS; k++) {
    const int    parts = 1 + 300 / k; /* the centre is a singular point */
    const double r = sinh(k * STEP), dr = (sinh((k + 1) * STEP) - r) / parts;
    double      *y = soliton[k + 1];

    memcpy(y, soliton[k], sizeof(soliton[k]));
    for (int part = 0; part < parts; part++) Step(r + part * dr, dr, rate, y);
    if (rate > 0 && (y[XI] < 0 || r > 100)) return y[XI];
    if (y[W] < -1 || y[SLOPE] > 0) return y[W] < -1 ? -1 : 1;
  }
  return 1 + soliton[STEPS][W] + sinh(STEPS * STEP) * soliton[STEPS][SLOPE]; /* far out, w = -1 + a / r */
}

/* Bisects b if that is 0, else the rate. */
static double Bisect(double b, double low, double high)
{
  const double at_low = b > 0 ? Shoot(b, low) : Shoot(low, 0);

  for (int halving = 0; halving < 50; halving++) {
    const double middle = 0.5 * (low + high);

    if ((b > 0 ? Shoot(b, middle) : Shoot(middle, 0)) * at_low > 0) low = middle;
    else high = middle;
  }
  return low;
}

/* w - 1, from the six nearest rows. A static field is the same on a light cone as at one time. */
static PetscReal Shape(const NcProfile *profile, PetscReal rho)
{
  const double row   = asinh(rho / 2) / STEP;
  const int    first = (int)row - 2;
  double       weights[6], sum = 0;

  NcLagrangeWeightsAt(6, (const double[]){0, 1, 2, 3, 4, 5}, row - first, weights);
  for (int i = 0; i < 6; i++) sum += weights[i] * (soliton[abs(first + i)][W] - 1);
  return sum;
}

static PetscErrorCode Disturb(double amplitude, double end_time, double b, double rate, NcOutcome *outcome)
{
  NcEvolutionSettings settings = Gaussian(amplitude, 0, (NcGrid){2048, 2, 5, 100, 1}, NC_SOLVER_SERIAL);
  NcEvolution         ev;
  NcResult            result;
  const NcRecord     *records, *record;
  PetscInt            n;

  PetscFunctionBeginUser;
  PetscCall(PetscStrncpy(settings.profile.type, "soliton", sizeof(settings.profile.type)));
  settings.model               = (NcModelSettings){.type = NC_MODEL_YANG_MILLS};
  settings.fine_scheme         = NC_SCHEME_RK;
  settings.horizon_compactness = 0.98;
  settings.end_time            = end_time;
  PetscCall(Prepare(PETSC_COMM_SELF, settings, NULL, &ev));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetResult(ev, &result));
  PetscCall(NcEvolutionGetHistory(ev, &n, &records));
  *outcome = result.outcome;
  for (record = records; record < records + n - 1 && fabs(record->cone.field - 6 * b) < 1e-3;) record++;
  if (end_time > 0) PetscCall(CheckNear("it stands still", record->cone.field, 6 * b, 1e-4));
  else PetscCall(CheckRelative("a disturbance grows at that rate", record->cone.slope / (record->cone.field - 6 * b), rate, 0.01));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The table ends at r = 74, within what the first cone depends on. */
static PetscErrorCode RestOnSlice(double b)
{
  enum {
    ROWS = 501
  };
  NcEvolutionSettings settings = Gaussian(1, 0, (NcGrid){2048, 2, 5, 100, 1}, NC_SOLVER_SERIAL);
  double              r[ROWS], w[ROWS];
  NcResult            result;

  PetscFunctionBeginUser;
  for (int i = 0; i < ROWS; i++) {
    r[i] = sinh(10 * i * STEP);
    w[i] = soliton[10 * i][W];
  }
  settings.model           = (NcModelSettings){.type = NC_MODEL_YANG_MILLS};
  settings.fine_scheme     = NC_SCHEME_RK;
  settings.end_time        = 3;
  settings.profile.surface = NC_SURFACE_SLICE;
  PetscCall(NcProfileFitTable(&settings.profile, ROWS, r, w, NULL, 1));
  PetscCall(Evolve(PETSC_COMM_SELF, settings, NULL, &result));
  PetscCall(NcProfileDestroyTable(&settings.profile));
  PetscCall(CheckNear("as a table on a slice it stands still too", result.last.cone.field, 6 * b, 1e-4));
  PetscCall(CheckNear("  with its whole mass", result.slice.mass, 0.82864698, 1e-6));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  NcOutcome outcomes[3];

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  const double b = Bisect(0, 0.44, 0.47), rate = Bisect(b, 1, 3);

  (void)Shoot(b, 0);
  PetscCall(CheckNear("b, against the published value", b, 0.45371627, 1e-8));
  PetscCall(CheckNear("the mass, likewise", soliton[STEPS][MASS], 0.82864698, 1e-8));
  PetscCall(CheckNear("the rate of its mode in the central time, which the test of type I expects", rate, 1.812, 1e-3));
  PetscCall(NcProfileRegister("soliton", Shape));
  PetscCall(Disturb(1, 3, b, rate, &outcomes[0]));
  PetscCall(CheckTrue("  and is undecided", outcomes[0] == NC_UNDECIDED));
  PetscCall(Disturb(1 + 1e-6, 0, b, rate, &outcomes[1]));
  PetscCall(Disturb(1 - 1e-6, 0, b, rate, &outcomes[2]));
  PetscCall(CheckTrue("  to a black hole on one side alone", (outcomes[1] == NC_BLACK_HOLE) != (outcomes[2] == NC_BLACK_HOLE)));
  PetscCall(RestOnSlice(b));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST
  test:
TEST*/
