/*
  The equations through a horizon, for any matter with the Lagrangian -K (D phi)^2 / 2 - U, as a shell operator.

  With ' for d/drho, a dot for d/dtau, k = sqrt(K) = k(0) + b r, and w = k phi', the sweep is six running sums:

    r' = p          (ln G)' = s          (k phi)' = psi
    (r r.)' = -G (1 - 2 U) / 2           m' = -w^2 r. / G + U p           (k phi.)' = -b r. phi' - G dU/dphi / (2 k)

  They begin at the centre, where r = m = 0 and G = 2 p^2, or on a frozen ray. The rates are

    p. = -G (m / r - U) / r              s. = (G dU/dr - 2 p. - dK/dr phi. phi') / r              psi. = b p. phi - G dU/dphi / (2 k)

  Two constraints are left over:         1 - 2 m / r = -2 r. p / G              p' = s p - w^2 / r
*/
#include "collapse/collapseimpl.h"
#include "collapse/crossing/crossing.h"
#include "sys/array.h"

#define GAP 0.5 /* cells from the centre to the first live ray, at least: m / r^3 is not known nearer */

enum {
  ORDER = NC_MAX_SWEEP_ORDER
};

enum {
  METRIC,
  FIELD,
  GRADIENT, /* w */
  ENERGY,   /* U */
  FORCE,    /* dU/dphi / k */
  STRESS,   /* r dU/dr */
  R_DOT,
  PHI_DOT, /* times k */
  MASS,
  SOURCE,
  INTEGRAL,
  COLUMNS
};

typedef struct {
  PetscReal at_centre, slope;
} RootOfK;

/* One of the two is 0. */
static RootOfK GetRootOfK(const NcModel *model)
{
  const PetscReal at_centre = PetscSqrtReal(model->lagrangian(model, 0, model->vacuum).K);

  return (RootOfK){at_centre, at_centre > 0 ? 0 : PetscSqrtReal(model->lagrangian(model, 1, model->vacuum).K)};
}

/* Whether K and U are all there is to a model. */
PetscBool NcModelCrosses(const NcModel *model)
{
  for (PetscInt i = 0; i < model->nresults; i++)
    if (model->results[i].place == NC_ON_HORIZON) return PETSC_FALSE;
  return (PetscBool)(model->lagrangian && model->nfields == 2 && !model->mass_excess);
}

/* A field of a state or of its rates, numbered as the points of the line are. */
#define OnLine(window, u, field) ((u) + NC_WINDOW_HEAD + (field) * (window)->rays + (window)->first - 1)

static PetscReal AtCentre(const NcLine *line, const PetscReal values[])
{
  static const double nodes[ORDER + 1] = {0, 1, 2, 3, 4, 5, 6, 7, 8};
  double              weights[ORDER + 1], sum = 0;

  NcLagrangeWeightsAt(ORDER + 1, nodes, -line->gap, weights);
  for (int i = 0; i <= ORDER; i++) sum += weights[i] * values[1 + i];
  return sum;
}

/* r, G, phi and the matter. G is 1 at the inner end. */
static void SweepState(const NcWindow *window, RootOfK k, const PetscScalar u[])
{
  const NcModel *model = window->model;
  const NcLine  *line  = window->line;
  const double  *p = OnLine(window, u, 0), *psi = OnLine(window, u, 2), inner_r = window->inner.r;
  const double   inner_field = (k.at_centre + k.slope * inner_r) * window->inner.phi, inverse_k = 1 / (k.at_centre + k.slope);
  double        *r = line->r, *inverse_r = line->inverse_r, *phi = NcLineColumn(line, FIELD), *w = NcLineColumn(line, GRADIENT);
  double        *U = NcLineColumn(line, ENERGY), *force = NcLineColumn(line, FORCE), *stress = NcLineColumn(line, STRESS);

  NcLineIntegrate(line, p, r);
  line->sum(line, NC_LINE_GROWTH, OnLine(window, u, 1), NcLineColumn(line, METRIC));
  NcLineIntegrate(line, psi, phi);
  r[0] = 1; /* no rate is taken there */
  NcForPoints (j, line) {
    r[j] += inner_r;
    inverse_r[j] = 1 / r[j];
    phi[j]       = (phi[j] + inner_field) * inverse_k * (k.slope > 0 ? inverse_r[j] : 1);
    w[j]         = psi[j] - k.slope * p[j] * phi[j];
  }
  NcForPoints (j, line) {
    const NcLagrangian matter = model->lagrangian(model, r[j] * r[j], phi[j]);

    U[j]      = matter.K * matter.V;
    force[j]  = (k.at_centre + k.slope * r[j]) * matter.dV_dphi;
    stress[j] = matter.K * matter.r_dV_dr + (k.slope > 0 ? 2 * U[j] : 0);
  }
}

/* r., m and k phi. */
static void SweepMotion(const NcWindow *window, RootOfK k, const PetscScalar u[])
{
  const NcLine  *line  = window->line;
  const NcSphere inner = NcWindowHasCentre(window) ? (NcSphere){0} : window->inner;
  const double  *p = OnLine(window, u, 0), *inverse_r = line->inverse_r, *G = NcLineColumn(line, METRIC);
  const double  *w = NcLineColumn(line, GRADIENT), *U = NcLineColumn(line, ENERGY), *force = NcLineColumn(line, FORCE);
  double        *r_dot = NcLineColumn(line, R_DOT), *phi_dot = NcLineColumn(line, PHI_DOT), *m = NcLineColumn(line, MASS);
  double        *source = NcLineColumn(line, SOURCE);

  NcForPoints (j, line) source[j] = G[j] * (U[j] - 0.5);
  NcLineIntegrate(line, source, r_dot);
  NcForPoints (j, line) {
    r_dot[j]  = (r_dot[j] + inner.r * inner.r_rate) * inverse_r[j];
    source[j] = U[j] * p[j] - w[j] * w[j] * r_dot[j] / G[j];
  }
  NcLineIntegrate(line, source, m);
  NcForPoints (j, line) source[j] = -(k.slope > 0 ? r_dot[j] * w[j] * inverse_r[j] : 0) - 0.5 * G[j] * force[j];
  NcLineIntegrate(line, source, phi_dot);
  NcForPoints (j, line) {
    m[j] += inner.m;
    phi_dot[j] += inner.phi_rate;
  }
}

static PetscReal Pace(const NcWindow *window)
{
  const NcLine   *line = window->line;
  const ptrdiff_t edge = line->n - 1;
  const PetscReal G = NcLineColumn(line, METRIC)[edge], r = line->r[edge];

  if (window->clock == NC_CLOCK_METRIC) return 0.5 / G;
  if (window->clock == NC_CLOCK_RADIUS) return -1 / NcLineColumn(line, R_DOT)[edge];
  return r / (G * (NcLineColumn(line, MASS)[edge] / r - NcLineColumn(line, ENERGY)[edge]));
}

static void FillRates(const NcWindow *window, RootOfK k, const PetscScalar u[], PetscScalar rates[])
{
  const NcLine *line      = window->line;
  const double *inverse_r = line->inverse_r, *G = NcLineColumn(line, METRIC), *phi = NcLineColumn(line, FIELD), pace = window->pace;
  const double *w = NcLineColumn(line, GRADIENT), *U = NcLineColumn(line, ENERGY), *force = NcLineColumn(line, FORCE);
  const double *stress = NcLineColumn(line, STRESS), *phi_dot = NcLineColumn(line, PHI_DOT), *m = NcLineColumn(line, MASS);
  double *restrict p_rate = OnLine(window, rates, 0), *restrict s_rate = OnLine(window, rates, 1);
  double *restrict psi_rate = OnLine(window, rates, 2);

  for (ptrdiff_t j = 1; j < line->n; j++) {
    const double p_dot = -G[j] * (m[j] * inverse_r[j] - U[j]) * inverse_r[j], flux = k.slope > 0 ? 2 * phi_dot[j] * w[j] : 0;

    p_rate[j]   = pace * p_dot;
    s_rate[j]   = pace * ((G[j] * stress[j] - flux) * inverse_r[j] - 2 * p_dot) * inverse_r[j];
    psi_rate[j] = pace * (k.slope * p_dot * phi[j] - 0.5 * G[j] * force[j]);
  }
  rates[NC_WINDOW_RADIATION] = pace * phi_dot[line->n - 1] / (k.at_centre + k.slope);
  if (!NcWindowHasCentre(window)) return;
  const PetscReal central_p = AtCentre(line, OnLine(window, u, 0));

  rates[NC_WINDOW_TIME]   = pace / central_p;
  rates[NC_WINDOW_CENTRE] = pace / (2 * central_p * central_p * AtCentre(line, line->dr));
}

static PetscBool Sweep(NcWindow *window, const PetscScalar u[], PetscScalar rates[])
{
  const PetscReal centre = u[NC_WINDOW_CENTRE];
  const RootOfK   k      = GetRootOfK(window->model);
  NcLine         *line   = window->line;
  PetscReal       sum    = 0;

  if (!(centre >= -1 - GAP && centre + GAP < (PetscReal)(window->rays - 1 - ORDER))) return PETSC_FALSE;
  window->first = NcWindowHasCentre(window) ? PetscMax((PetscInt)PetscCeilReal(centre + GAP), 0) : 0;
  NcLineLayRule(line, ORDER, (PetscReal)window->first - centre, window->rays - window->first, window->cell + window->first);
  SweepState(window, k, u);
  SweepMotion(window, k, u);
  window->pace = Pace(window);
  FillRates(window, k, u, rates);
  for (PetscInt i = 0; i < NC_WINDOW_HEAD; i++) sum += rates[i];
  return (PetscBool)(window->pace > 0 && line->r[1] > 0 && line->r[line->n - 1] > 0 && rates[NC_WINDOW_TIME] >= 0 &&
                     isfinite(sum + OnLine(window, rates, 1)[line->n - 1]));
}

/* A cone that is not sound gets no rates, so the step that has led to it has a large error. */
static PetscErrorCode MatMult_Crossing(Mat A, Vec x, Vec y)
{
  NcWindow          *window;
  const PetscScalar *u;
  PetscScalar       *rates;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &window));
  const PetscInt size = NC_WINDOW_HEAD + NC_WINDOW_FIELDS * window->rays;

  PetscCall(PetscLogEventBegin(NC_Cross, A, 0, 0, 0));
  PetscCall(VecGetArrayRead(x, &u));
  PetscCall(VecGetArrayWrite(y, &rates));
  PetscCall(PetscArrayzero(rates, size));
  window->sound = Sweep(window, u, rates);
  if (!window->sound) PetscCall(PetscArrayzero(rates, size));
  PetscCall(VecRestoreArrayWrite(y, &rates));
  PetscCall(VecRestoreArrayRead(x, &u));
  PetscCall(PetscLogFlops(2 * NcLineFlops(window->line)));
  PetscCall(PetscLogEventEnd(NC_Cross, A, 0, 0, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcWindowCreateSweep(NcWindow *window, const NcKernel *kernel)
{
  const PetscInt size = NC_WINDOW_HEAD + NC_WINDOW_FIELDS * window->rays;

  PetscFunctionBegin;
  PetscCall(NcModelCreateLine(&(NcModel){.nfields = 1, .nwork = COLUMNS}, kernel, window->rays, &window->line));
  window->line->central_H = 1;
  PetscCall(NcShellCreate("sweep through a horizon (nonlinear)", size, size, window, MatMult_Crossing, NULL, &window->sweep));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fills the state from a line that the model has swept on the same rays: p = r', s = p' / p + focusing p, psi = (k phi)'. */
PetscErrorCode NcWindowConvert(NcWindow *window, const NcLine *swept)
{
  const RootOfK  k     = GetRootOfK(window->model);
  const PetscInt n     = window->rays;
  double        *field = NcLineColumn(window->line, FIELD), *log_p = NcLineColumn(window->line, SOURCE);
  PetscScalar   *u;

  PetscFunctionBegin;
  PetscCall(VecGetArrayWrite(window->state, &u));
  PetscScalar *p = u + NC_WINDOW_HEAD, *s = p + n, *psi = s + n;

  for (PetscInt j = 0; j < n; j++) {
    p[j]     = swept->dr[1 + j] / window->cell[j];
    log_p[j] = PetscLogReal(p[j]);
    field[j] = (k.at_centre + k.slope * swept->r[1 + j]) * NcLineColumn(swept, 0)[1 + j];
  }
  for (PetscInt j = 0; j < n; j++) {
    s[j]   = NcChangePerCell(ORDER, n, log_p, j) / window->cell[j] + swept->focusing[1 + j] * p[j];
    psi[j] = NcChangePerCell(ORDER, n, field, j) / window->cell[j];
  }
  PetscCall(VecRestoreArrayWrite(window->state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What p and psi count against on a live ray of the latest sweep: |p| + v' / 2, which a horizon leaves finite. */
PetscReal NcWindowUnit(const NcWindow *window, PetscInt ray, PetscReal p)
{
  const PetscInt j = ray - window->first + 1;

  return PetscAbsReal(p) + 0.5 * PetscAbsReal(NcLineColumn(window->line, METRIC)[j] / NcLineColumn(window->line, R_DOT)[j]);
}

/* Far out, the rate of the radiation field in Bondi time. */
PetscReal NcSphereNews(const NcModel *model, const NcSphere *sphere)
{
  const RootOfK k = GetRootOfK(model);

  return sphere->p * sphere->phi_rate / (k.at_centre + k.slope);
}

/* How fast r moves on the first ray, as a share of the last. */
PetscReal NcWindowThaw(const NcWindow *window)
{
  const double *r_dot = NcLineColumn(window->line, R_DOT);

  return PetscAbsReal(r_dot[1] / r_dot[window->line->n - 1]);
}

static NcSphere Centre(const NcWindow *window, const PetscScalar u[])
{
  const NcLine   *line = window->line;
  const RootOfK   k    = GetRootOfK(window->model);
  const PetscReal p = AtCentre(line, OnLine(window, u, 0)), psi = AtCentre(line, OnLine(window, u, 2));
  const PetscReal tau = AtCentre(line, window->rho + window->first - 1);

  return (NcSphere){.tau    = tau,
                    .rho    = tau,
                    .p      = p,
                    .psi    = psi,
                    .phi    = k.slope > 0 ? psi / (k.slope * p) : window->model->vacuum,
                    .log_G  = PetscLogReal(2 * p * p),
                    .r_rate = -0.5 / p,
                    .v      = window->inner.v + u[NC_WINDOW_TIME]};
}

/* The spheres on the live rays of the latest sweep. */
static void ReadSpheres(const NcWindow *window, const PetscScalar u[], const NcSphere *inner, NcSphere spheres[])
{
  const NcLine *line = window->line;
  const RootOfK k    = GetRootOfK(window->model);
  const double *G = NcLineColumn(line, METRIC), *r_dot = NcLineColumn(line, R_DOT), *w = NcLineColumn(line, GRADIENT);
  double       *v_slope = NcLineColumn(line, SOURCE), *v = NcLineColumn(line, INTEGRAL);

  for (ptrdiff_t j = 1; j < line->n; j++) v_slope[j] = PetscAbsReal(G[j] / r_dot[j]);
  NcLineIntegrate(line, v_slope, v);
  for (ptrdiff_t j = 1; j < line->n; j++)
    spheres[j - 1] = (NcSphere){.tau      = inner->tau,
                                .rho      = window->rho[window->first + j - 1],
                                .p        = OnLine(window, u, 0)[j],
                                .psi      = OnLine(window, u, 2)[j],
                                .r        = line->r[j],
                                .m        = NcLineColumn(line, MASS)[j],
                                .phi      = NcLineColumn(line, FIELD)[j],
                                .log_G    = inner->log_G + PetscLogReal(G[j]),
                                .r_rate   = r_dot[j] / G[j],
                                .phi_rate = NcLineColumn(line, PHI_DOT)[j] / G[j],
                                .v        = inner->v + v[j],
                                .phi_v    = w[j] / ((k.at_centre + k.slope * line->r[j]) * v_slope[j])};
}

/* Sets their violation. That of the second constraint is integrated, so that a kink in the data does not count as one. */
static void CheckSpheres(const NcWindow *window, const PetscScalar u[], const NcSphere *inner, NcSphere spheres[])
{
  const NcLine *line = window->line;
  const double *p = OnLine(window, u, 0), *s = OnLine(window, u, 1), *w = NcLineColumn(line, GRADIENT);
  double       *p_slope = NcLineColumn(line, SOURCE), *p_change = NcLineColumn(line, INTEGRAL), unit = 0;

  for (ptrdiff_t j = 1; j < line->n; j++) p_slope[j] = s[j] * p[j] - w[j] * w[j] * line->inverse_r[j];
  NcLineIntegrate(line, p_slope, p_change);
  for (ptrdiff_t j = 1; j < line->n; j++) {
    const PetscReal compactness = 2 * spheres[j - 1].m / spheres[j - 1].r;
    const PetscReal of_mass     = PetscAbsReal(1 - compactness + 2 * spheres[j - 1].r_rate * p[j]) / PetscMax(1, compactness);

    unit                     = PetscMax(unit, NcWindowUnit(window, window->first + (PetscInt)j - 1, p[j]));
    spheres[j - 1].violation = PetscMax(of_mass, PetscAbsReal(p[j] - inner->p - p_change[j]) / unit);
  }
}

/* Sweeps the state, and appends its spheres to a curve, from the centre or from ray 0 on. They have no `piece`. */
PetscErrorCode NcWindowRead(NcWindow *window, NcCurve *curve)
{
  const PetscScalar *u;

  PetscFunctionBegin;
  PetscCall(MatMult(window->sweep, window->state, window->rates));
  if (!window->sound) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecGetArrayRead(window->state, &u));
  const NcSphere inner = NcWindowHasCentre(window) ? Centre(window, u) : window->inner;

  if (NcWindowHasCentre(window)) PetscCall(NcCurveAppend(curve, 1, &inner));
  PetscCall(NcArrayReserve(curve->n + (PetscInt)window->line->n, &curve->capacity, &curve->spheres));
  ReadSpheres(window, u, &inner, curve->spheres + curve->n);
  CheckSpheres(window, u, &inner, curve->spheres + curve->n);
  curve->n += (PetscInt)window->line->n - 1;
  PetscCall(VecRestoreArrayRead(window->state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}
