static const char help[] = "Exact solutions, and the order at which the fine and the coarse step approach them.\n";

#include "evolution.h"

/* The flat Friedmann universe: on the initial cone eta = 1 + a v / 2, r = v sqrt(eta) / 2 and phi = (sqrt(3) / 2) ln eta. */
static const double EXPANSION = 0.5;

static PetscReal Friedmann(const NcProfile *profile, PetscReal rho)
{
  double root = 1; /* of eta, from r = (root^3 - root) / a */

  for (int newton = 0; newton < 30; newton++)
    root -= (root * root * root - root - *(double *)profile->ctx * rho / 2) / (3 * root * root - 1);
  return sqrt(3) * log(root);
}

enum {
  END_TIME,
  FIELD,
  CURVATURE,
  ERRORS
};

static PetscErrorCode FriedmannErrors(NcSolver solver, PetscInt cells, PetscInt sweep_order, double errors[ERRORS])
{
  NcEvolutionSettings settings = Gaussian(1, 0, (NcGrid){cells, 2, 5, 2, sweep_order ? 1 : 0.5}, solver);
  NcEvolution         ev;
  const NcRecord     *records;
  PetscInt            n;

  PetscFunctionBeginUser;
  PetscCall(PetscStrncpy(settings.profile.type, "friedmann", sizeof(settings.profile.type)));
  if (sweep_order) {
    settings.fine_scheme = NC_SCHEME_RK;
    settings.sweep_order = sweep_order;
    settings.fine_rtol   = 1e-13;
  }
  PetscCall(Prepare(PETSC_COMM_SELF, settings, NULL, &ev));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetHistory(ev, &n, &records));
  errors[END_TIME] = fabs(records[n - 1].time - 1.4961839548);
  errors[FIELD] = errors[CURVATURE] = 0;
  for (PetscInt k = 0; k < n; k++) {
    const double growth = 1 + 1.5 * EXPANSION * records[k].time;

    errors[FIELD]     = CheckWorst(errors[FIELD], fabs(records[k].cone.field - log(growth) / sqrt(3)));
    errors[CURVATURE] = CheckWorst(errors[CURVATURE], fabs(2 * PetscSqr(records[k].cone.slope) - 1.5 * PetscSqr(EXPANSION / growth)));
  }
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckFriedmann(NcSolver solver, PetscInt cells, double order, double tolerance)
{
  static const char *const names[] = {"final proper time", "central field", "central curvature"};
  double                   coarser[ERRORS], finer[ERRORS];
  char                     label[128];

  PetscFunctionBeginUser;
  PetscCall(FriedmannErrors(solver, cells / 2, 0, coarser));
  PetscCall(FriedmannErrors(solver, cells, 0, finer));
  for (int i = 0; i < ERRORS; i++) {
    (void)snprintf(label, sizeof(label), "Friedmann, %s: %s", NcSolvers[solver], names[i]);
    PetscCall(CheckNear(label, finer[i], 0, tolerance));
    (void)snprintf(label, sizeof(label), "  at order %g", order);
    PetscCall(CheckNear(label, log2(coarser[i] / finer[i]), order, 0.1));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The field at the centre, on all cones of the history. */
static PetscErrorCode CheckSweepOrder(PetscInt order)
{
  const PetscInt cells = order < 6 ? 128 : 48;
  double         coarser[ERRORS], finer[ERRORS];
  char           label[128];

  PetscFunctionBeginUser;
  PetscCall(FriedmannErrors(NC_SOLVER_SERIAL, cells / 2, order, coarser));
  PetscCall(FriedmannErrors(NC_SOLVER_SERIAL, cells, order, finer));
  (void)snprintf(label, sizeof(label), "Friedmann, adaptive steps: order %d", (int)order);
  PetscCall(CheckTrue(label, log2(coarser[FIELD] / finer[FIELD]) > (double)order - 0.3));
  PetscCall(CheckNear("  central field", finer[FIELD], 0, order == 2 ? 1e-5 : 1e-8));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static double InitialF(double rho)
{
  return 0.5 * pow(rho, 4) / (1 + pow(rho, 3)) * exp(-PetscSqr(rho - 5));
}

/* r phi = A (F(rho) - F(tau)) and H = h = 1, up to relative terms of order A^2. */
static PetscErrorCode CheckWeakField(void)
{
  const double      amplitude = 1e-6;
  NcEvolution       ev;
  const NcSnapshot *snapshots;
  NcFields          fields[4097];
  PetscInt          n;
  double            wave = 0, metric = 0;

  PetscFunctionBeginUser;
  PetscCall(Prepare(PETSC_COMM_SELF, Gaussian(amplitude, 5, (NcGrid){4096, 8, 5, 10, 0.625}, NC_SOLVER_SERIAL), NULL, &ev));
  PetscCall(NcEvolutionSetSnapshots(ev, 16, NULL));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetSnapshots(ev, &n, &snapshots));
  PetscCall(CheckNear("weak field: snapshots", (double)n, 16, 0));
  for (const NcSnapshot *s = snapshots; s < snapshots + n; s++) {
    NcSweepFields(s->n, s->u, fields);
    for (PetscInt j = 0; j < s->n; j++) {
      wave = CheckWorst(wave, fabs(s->u[j].r * fields[j].phi / amplitude - (InitialF(s->tau + (double)j * s->spacing) - InitialF(s->tau))));
      metric = CheckWorst(metric, fabs(fields[j].H / s->spacing - 1) + fabs(fields[j].h / s->spacing - 1));
    }
  }
  PetscCall(CheckNear("weak field: r phi / A", wave, 0, 1e-5));
  PetscCall(CheckNear("weak field: H and h", metric, 0, 1e-9));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  double expansion = EXPANSION;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NcProfileRegisterWithContext("friedmann", Friedmann, &expansion));
  PetscCall(CheckFriedmann(NC_SOLVER_SERIAL, 1024, 2, 1e-5));
  PetscCall(CheckFriedmann(NC_SOLVER_COARSE, 16384, 1, 1e-4));
  for (PetscInt order = 2; order <= NC_MAX_SWEEP_ORDER; order += 2) PetscCall(CheckSweepOrder(order));
  PetscCall(CheckWeakField());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
