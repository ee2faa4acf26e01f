static const char help[] = "The scalar field with a potential: exact weak fields, the balance of mass, and a separate solver's values.\n";

#include "evolution.h"

static const double WEAK = 1e-7, MASS = 1.5, WAVE_NUMBER = 2, STIFFNESS = 3; /* the last is g A^2 */

/* phi = sin(k r) cos(omega t) / (k r), on the cone t = r */
static PetscReal StandingWave(const NcProfile *profile, PetscReal rho)
{
  const double r = rho / 2, omega = hypot(MASS, WAVE_NUMBER);

  return (r > 0 ? sin(WAVE_NUMBER * r) / (WAVE_NUMBER * r) : 1) * cos(omega * r);
}

/* A field that depends on t alone has phi'' = -g phi^3. From rest at 1 that is Jacobi's cn of modulus 1 / sqrt(2), by Fourier's series. */
static PetscReal Oscillator(const NcProfile *profile, PetscReal rho)
{
  const double quarter_period = 1.8540746773013719, phase = PETSC_PI * sqrt(STIFFNESS) * (rho / 2) / (2 * quarter_period);
  double       sum = 0;

  for (int k = 0; k < 14; k++) sum += cos((2 * k + 1) * phase) / cosh((k + 0.5) * PETSC_PI);
  return PETSC_PI * sqrt(2) / quarter_period * sum;
}

/* Both are known at the centre for all time, where they have their value at r = t on the first cone, without the factor of r. */
static PetscErrorCode WeakError(PetscBool quartic, NcScheme scheme, PetscInt cells, double *error)
{
  NcEvolutionSettings settings = Gaussian(WEAK, 0, (NcGrid){cells, 2, 5, 4, 0.5}, NC_SOLVER_SERIAL);
  NcEvolution         ev;
  const NcRecord     *records;
  PetscInt            n;

  PetscFunctionBeginUser;
  PetscCall(PetscStrncpy(settings.profile.type, quartic ? "oscillator" : "standing", sizeof(settings.profile.type)));
  settings.model = (NcModelSettings){.type = NC_MODEL_SCALAR, .parameters = {quartic ? 0 : MASS, quartic ? STIFFNESS / (WEAK * WEAK) : 0}};
  settings.fine_scheme = scheme;
  settings.fine_rtol   = scheme == NC_SCHEME_RK ? 1e-10 : 0;
  PetscCall(Prepare(PETSC_COMM_SELF, settings, NULL, &ev));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetHistory(ev, &n, &records));
  *error = n > 10 ? 0 : NAN;
  for (const NcRecord *record = records; record < records + n; record++) {
    const double exact = quartic ? Oscillator(NULL, 2 * record->time) : cos(hypot(MASS, WAVE_NUMBER) * record->time);

    *error = CheckWorst(*error, fabs(record->cone.field / WEAK - exact));
  }
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckWeakField(PetscBool quartic)
{
  double coarser, finer;

  PetscFunctionBeginUser;
  PetscCall(WeakError(quartic, NC_SCHEME_LWR, 256, &coarser));
  PetscCall(WeakError(quartic, NC_SCHEME_LWR, 512, &finer));
  PetscCall(CheckNear(quartic ? "weak quartic field" : "weak massive field", finer, 0, 1e-3));
  PetscCall(CheckNear("  at order 2", log2(coarser / finer), 2, 0.1));
  PetscCall(WeakError(quartic, NC_SCHEME_RK, 256, &finer));
  PetscCall(CheckNear("  by adaptive steps", finer, 0, 1e-8));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static NcEvolutionSettings Massive(PetscInt cells, NcSolver solver, PetscReal quartic)
{
  NcEvolutionSettings settings = Gaussian(0.15, 4, (NcGrid){cells, 2, 5, 10, 0.3125}, solver);

  settings.model = (NcModelSettings){.type = NC_MODEL_SCALAR, .parameters = {1, quartic}};
  return settings;
}

static double ReferenceError(const NcResult *result)
{
  return CheckWorst(fabs(result->last.cone.outer_radius - 0.1460786246),
                    CheckWorst(fabs(result->last.time - 8.949756392), fabs(result->last.cone.field + 0.0727474104)));
}

static PetscErrorCode CheckSolver(NcSolver solver, PetscInt cells, double order, double tolerance)
{
  NcResult coarser, finer;
  char     label[64];

  PetscFunctionBeginUser;
  PetscCall(Evolve(PETSC_COMM_WORLD, Massive(cells / 2, solver, 0), NULL, &coarser));
  PetscCall(Evolve(PETSC_COMM_WORLD, Massive(cells, solver, 0), NULL, &finer));
  (void)snprintf(label, sizeof(label), "strong massive field, %s", NcSolvers[solver]);
  PetscCall(CheckNear(label, ReferenceError(&finer), 0, tolerance));
  (void)snprintf(label, sizeof(label), "  at order %g", order);
  PetscCall(CheckNear(label, log2(ReferenceError(&coarser) / ReferenceError(&finer)), order, 0.1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The steps use neither this equation nor the mass. */
static PetscErrorCode CheckBalance(void)
{
  NcResult coarser, finer;

  PetscFunctionBeginUser;
  PetscCall(Evolve(PETSC_COMM_SELF, Massive(512, NC_SOLVER_SERIAL, 20), NULL, &coarser));
  PetscCall(Evolve(PETSC_COMM_SELF, Massive(1024, NC_SOLVER_SERIAL, 20), NULL, &finer));
  PetscCall(CheckNear("balance of mass along the outer ray", finer.mass_balance, 0, 1e-3));
  PetscCall(CheckNear("  at order 2", log2(coarser.mass_balance / finer.mass_balance), 2, 0.1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A level field with a potential is an expanding universe, whose far spheres have 2m/r > 1 and are no black hole. */
static PetscReal Level(const NcProfile *profile, PetscReal rho)
{
  return 1;
}

static PetscErrorCode CheckExpansion(NcScheme scheme)
{
  NcEvolutionSettings settings = Gaussian(1, 0, (NcGrid){512, 2, 5, 4, 2}, NC_SOLVER_SERIAL);
  NcResult            result;

  PetscFunctionBeginUser;
  PetscCall(PetscStrncpy(settings.profile.type, "level", sizeof(settings.profile.type)));
  settings.model       = (NcModelSettings){.type = NC_MODEL_SCALAR, .parameters = {1}};
  settings.fine_scheme = scheme;
  PetscCall(Evolve(PETSC_COMM_SELF, settings, NULL, &result));
  PetscCall(CheckRelative("mass of a level field, V r^3 / 3", result.initial_mass, 0.5 * 8 / 3, 1e-4));
  PetscCall(CheckTrue("  2m/r above 1 is no collapse there", result.max_compactness > 1.3 && result.outcome == NC_DISPERSED));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NcProfileRegister("standing", StandingWave));
  PetscCall(NcProfileRegister("oscillator", Oscillator));
  PetscCall(NcProfileRegister("level", Level));
  PetscCall(CheckWeakField(PETSC_FALSE));
  PetscCall(CheckWeakField(PETSC_TRUE));
  PetscCall(CheckSolver(NC_SOLVER_SERIAL, 1024, 2, 3e-4));
  PetscCall(CheckSolver(NC_SOLVER_WAVEFRONT, 1024, 2, 3e-4));
  PetscCall(CheckSolver(NC_SOLVER_PARAREAL, 1024, 2, 3e-4));
  PetscCall(CheckSolver(NC_SOLVER_COARSE, 4096, 1, 3e-2));
  PetscCall(CheckBalance());
  PetscCall(CheckExpansion(NC_SCHEME_LWR));
  PetscCall(CheckExpansion(NC_SCHEME_RK));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:
    nsize: {{1 2}}

TEST*/
