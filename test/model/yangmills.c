static const char help[] = "The Yang-Mills field: the exact weak field, the balance of mass, and a separate solver's values.\n";

#include "evolution.h"

static const double WEAK = 1e-9, CENTRE = 6;

/* A weak wave is 1 - w = g'(rho) - g(rho) / r and its reflection, so that Phi = 4 g'''(T) at the centre. Here g is a Gaussian. */
static PetscReal Wave(const NcProfile *profile, PetscReal rho)
{
  const double x = rho - CENTRE;

  return rho > 0.5 ? (2 * x + 2 / rho) * exp(-x * x) : 0;
}

static PetscReal Shell(const NcProfile *profile, PetscReal rho)
{
  const double r = rho / 2;

  return r * r * (exp(-PetscSqr(r - 3)) + exp(-PetscSqr(r + 3)));
}

static NcEvolutionSettings YangMills(const char shape[], PetscReal amplitude, NcGrid grid, NcSolver solver, NcScheme scheme)
{
  NcEvolutionSettings settings = Gaussian(amplitude, 0, grid, solver);

  (void)snprintf(settings.profile.type, sizeof(settings.profile.type), "%s", shape);
  settings.model       = (NcModelSettings){.type = NC_MODEL_YANG_MILLS};
  settings.fine_scheme = scheme;
  settings.fine_rtol   = scheme == NC_SCHEME_RK ? 1e-10 : 0;
  return settings;
}

static PetscErrorCode WeakError(NcScheme scheme, PetscInt cells, double *error)
{
  NcEvolution     ev;
  const NcRecord *records;
  PetscInt        n;

  PetscFunctionBeginUser;
  PetscCall(Prepare(PETSC_COMM_SELF, YangMills("wave", WEAK, (NcGrid){cells, 2, 5, 12, 0.75}, NC_SOLVER_SERIAL, scheme), NULL, &ev));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetHistory(ev, &n, &records));
  *error = n > 10 ? 0 : NAN;
  for (const NcRecord *record = records; record < records + n; record++) {
    const double x = record->time - CENTRE, exact = 4 * (12 * x - 8 * x * x * x) * exp(-x * x);

    *error = CheckWorst(*error, fabs(record->cone.field / WEAK - exact) / 16);
  }
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The paper's steps leave a weak field on its rays, so all that errs is the differences on the initial cone. */
static PetscErrorCode CheckWeakField(void)
{
  double coarser, finer;

  PetscFunctionBeginUser;
  PetscCall(WeakError(NC_SCHEME_LWR, 256, &coarser));
  PetscCall(WeakError(NC_SCHEME_LWR, 512, &finer));
  PetscCall(CheckNear("weak field", finer, 0, 1e-5));
  PetscCall(CheckNear("  at order 4", log2(coarser / finer), 4, 0.1));
  PetscCall(WeakError(NC_SCHEME_RK, 512, &finer));
  PetscCall(CheckNear("  by adaptive steps", finer, 0, 1e-7));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Bounce(PetscInt cells, NcSolver solver, NcScheme scheme, NcResult *result, double *error)
{
  PetscFunctionBeginUser;
  PetscCall(Evolve(PETSC_COMM_WORLD, YangMills("shell", 0.08, (NcGrid){cells, 2, 5, 16, 0.5}, solver, scheme), NULL, result));
  *error = CheckWorst(fabs(result->last.cone.outer_radius / 0.1886178704 - 1), fabs(result->last.time / 12.34167304 - 1));
  if (result->outcome != NC_DISPERSED) *error = NAN;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckSolver(NcSolver solver, PetscInt cells, double order, double tolerance)
{
  NcResult results[2];
  double   coarser, finer;
  char     label[64];

  PetscFunctionBeginUser;
  PetscCall(Bounce(cells / 2, solver, NC_SCHEME_LWR, &results[0], &coarser));
  PetscCall(Bounce(cells, solver, NC_SCHEME_LWR, &results[1], &finer));
  (void)snprintf(label, sizeof(label), "strong bounce, %s", NcSolvers[solver]);
  PetscCall(CheckNear(label, finer, 0, tolerance));
  (void)snprintf(label, sizeof(label), "  at order %g", order);
  PetscCall(CheckNear(label, log2(coarser / finer), order, 0.1));
  if (solver != NC_SOLVER_SERIAL) PetscFunctionReturn(PETSC_SUCCESS);
  /* The steps use neither this equation nor the mass. */
  PetscCall(CheckNear("  balance of mass along the outer ray", results[1].mass_balance, 0, 2e-5));
  PetscCall(CheckNear("  at order 2", log2(results[0].mass_balance / results[1].mass_balance), 2, 0.1));
  PetscCall(Bounce(cells, solver, NC_SCHEME_RK, &results[1], &finer));
  PetscCall(CheckNear("  by adaptive steps", finer, 0, 2e-9));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NcProfileRegister("wave", Wave));
  PetscCall(NcProfileRegister("shell", Shell));
  PetscCall(CheckWeakField());
  PetscCall(CheckSolver(NC_SOLVER_SERIAL, 1024, 2, 1e-4));
  PetscCall(CheckSolver(NC_SOLVER_WAVEFRONT, 1024, 2, 1e-4));
  PetscCall(CheckSolver(NC_SOLVER_PARAREAL, 1024, 2, 1e-4));
  PetscCall(CheckSolver(NC_SOLVER_COARSE, 4096, 1, 1e-3));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST
  test:
    nsize: {{1 2}}
TEST*/
