/*
  The equations through a horizon, for any matter with the Lagrangian -K (D phi)^2 / 2 - U, as a shell operator.

  With ' for d/drho, a dot for d/dtau, k = sqrt(K) = k(0) + b r, and w = k phi', the sweep is six running sums:

    r' = p          (ln G)' = s          (k phi)' = psi
    (r r.)' = -G (1 - 2 U) / 2           m' = -w^2 r. / G + U p           (k phi.)' = -b r. phi' - G dU/dphi / (2 k)

  They begin at the centre, where r = m = 0 and G = 2 p^2, or on a frozen ray. The rates are

    p. = -G (m / r - U) / r              s. = (G dU/dr - 2 p. - dK/dr phi. phi') / r              psi. = b p. phi - G dU/dphi / (2 k)

  Two constraints are left over:         1 - 2 m / r = -2 r. p / G              p' = s p - w^2 / r

  A complex field has two components. Its charge adds Q^2 / (2 r^2) to U, phi. stands for D phi = phi. + i e a phi, and

    Q' = e r Im(phi* w)     a' = G Q / r^2     (r phi.)' += i e G Q phi / (2 r)     psi. -= i e (a psi + G Q phi / (2 r))
*/
#include <float.h>
#include "collapse/collapseimpl.h"
#include "collapse/crossing/crossing.h"
#include "sys/array.h"

#define GAP      0.5 /* cells from the centre to the first live ray, at least: m / r^3 is not known nearer */
#define OUTPACED 10  /* by which G may exceed that on the ray that keeps time */

enum {
  ORDER = NC_MAX_SWEEP_ORDER
};

enum {
  METRIC,
  ENERGY, /* U */
  STRESS, /* r dU/dr */
  SQUARE, /* |w|^2 */
  R_DOT,
  MASS,
  CHARGE,
  GAUGE, /* a */
  SOURCE,
  INTEGRAL,
  /* Each of the rest has a second column, for an imaginary part. */
  FIELD,
  GRADIENT = FIELD + 2,    /* w */
  FORCE    = GRADIENT + 2, /* dU/dphi / k */
  PHI_DOT  = FORCE + 2,    /* times k */
  COLUMNS  = PHI_DOT + 2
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
  return (PetscBool)(model->lagrangian && model->nfields == 1 + NcCrossingComponents(model) && !model->mass_excess);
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

/* r, G, phi and w. G is 1 at the inner end. */
static void SweepState(const NcWindow *window, RootOfK k, const PetscScalar u[])
{
  const NcLine *line = window->line;
  const double *p = OnLine(window, u, 0), inner_r = window->inner.r, inverse_k = 1 / (k.at_centre + k.slope);
  double       *r = line->r, *inverse_r = line->inverse_r, *square = NcLineColumn(line, SQUARE);

  NcLineIntegrate(line, p, r);
  line->sum(line, NC_LINE_GROWTH, OnLine(window, u, 1), NcLineColumn(line, METRIC));
  r[0] = 1; /* no rate is taken there */
  NcForPoints (j, line) {
    r[j] += inner_r;
    inverse_r[j] = 1 / r[j];
  }
  for (int c = 0; c < NcCrossingComponents(window->model); c++) {
    const double *psi = OnLine(window, u, 2 + c), inner_field = (k.at_centre + k.slope * inner_r) * window->inner.field[c].phi;
    double       *phi = NcLineColumn(line, FIELD + c), *w = NcLineColumn(line, GRADIENT + c);

    NcLineIntegrate(line, psi, phi);
    NcForPoints (j, line) {
      phi[j]    = (phi[j] + inner_field) * inverse_k * (k.slope > 0 ? inverse_r[j] : 1);
      w[j]      = psi[j] - k.slope * p[j] * phi[j];
      square[j] = (c ? square[j] : 0) + w[j] * w[j];
    }
  }
}

/* U and its derivatives, without a charge. */
static void SweepMatter(const NcWindow *window, RootOfK k)
{
  const NcModel *model = window->model;
  const NcLine  *line  = window->line;
  const bool     real  = NcCrossingComponents(model) == 1;
  const double  *r = line->r, *x = NcLineColumn(line, FIELD), *y = NcLineColumn(line, FIELD + 1);
  double        *U = NcLineColumn(line, ENERGY), *force = NcLineColumn(line, FORCE), *stress = NcLineColumn(line, STRESS);
  double        *size = NcLineColumn(line, SOURCE), *imaginary_force = NcLineColumn(line, FORCE + 1);

  if (!real)
    NcForPoints (j, line) size[j] = sqrt(x[j] * x[j] + y[j] * y[j]);
  NcForPoints (j, line) {
    const NcLagrangian matter = model->lagrangian(model, r[j] * r[j], real ? x[j] : size[j]);

    U[j]      = matter.K * matter.V;
    force[j]  = (k.at_centre + k.slope * r[j]) * matter.dV_dphi;
    stress[j] = matter.K * matter.r_dV_dr + (k.slope > 0 ? 2 * U[j] : 0);
  }
  if (real) return;
  NcForPoints (j, line) {
    const double pull = force[j] / (size[j] + DBL_MIN);

    force[j]           = pull * x[j];
    imaginary_force[j] = pull * y[j];
  }
}

/* Q and a, with their share of U. */
static void SweepCharge(const NcWindow *window, const NcSphere *inner)
{
  const NcLine *line = window->line;
  const double *r = line->r, *inverse_r = line->inverse_r, *G = NcLineColumn(line, METRIC), e = window->model->charge;
  const double *x = NcLineColumn(line, FIELD), *y = NcLineColumn(line, FIELD + 1);
  const double *w_x = NcLineColumn(line, GRADIENT), *w_y = NcLineColumn(line, GRADIENT + 1);
  double       *Q = NcLineColumn(line, CHARGE), *a = NcLineColumn(line, GAUGE), *source = NcLineColumn(line, SOURCE);
  double       *U = NcLineColumn(line, ENERGY), *stress = NcLineColumn(line, STRESS);

  NcForPoints (j, line) source[j] = e * r[j] * (x[j] * w_y[j] - y[j] * w_x[j]);
  NcLineIntegrate(line, source, Q);
  NcForPoints (j, line) {
    Q[j] += inner->charge;
    source[j] = G[j] * Q[j] * PetscSqr(inverse_r[j]);
    U[j] += 0.5 * PetscSqr(Q[j] * inverse_r[j]);
    stress[j] -= PetscSqr(Q[j] * inverse_r[j]);
  }
  NcLineIntegrate(line, source, a);
  NcForPoints (j, line) a[j] += inner->gauge;
}

/* Component c of i e z is this times the other component of z. */
static double Turn(const NcWindow *window, int c)
{
  return c ? window->model->charge : -window->model->charge;
}

/* r., m and k phi. */
static void SweepMotion(const NcWindow *window, RootOfK k, const NcSphere *inner, const PetscScalar u[])
{
  const NcLine *line = window->line;
  const double *p = OnLine(window, u, 0), *inverse_r = line->inverse_r, *G = NcLineColumn(line, METRIC), *Q = NcLineColumn(line, CHARGE);
  const double *square = NcLineColumn(line, SQUARE), *U = NcLineColumn(line, ENERGY);
  double       *r_dot = NcLineColumn(line, R_DOT), *m = NcLineColumn(line, MASS), *source = NcLineColumn(line, SOURCE);

  NcForPoints (j, line) source[j] = G[j] * (U[j] - 0.5);
  NcLineIntegrate(line, source, r_dot);
  NcForPoints (j, line) {
    r_dot[j]  = (r_dot[j] + inner->r * inner->r_rate) * inverse_r[j];
    source[j] = U[j] * p[j] - square[j] * r_dot[j] / G[j];
  }
  NcLineIntegrate(line, source, m);
  NcForPoints (j, line) m[j] += inner->m;
  for (int c = 0; c < NcCrossingComponents(window->model); c++) {
    const double *w = NcLineColumn(line, GRADIENT + c), *force = NcLineColumn(line, FORCE + c), *other = NcLineColumn(line, FIELD + 1 - c);
    const double  turn    = Turn(window, c);
    double       *phi_dot = NcLineColumn(line, PHI_DOT + c);

    NcForPoints (j, line) source[j] = -(k.slope > 0 ? r_dot[j] * w[j] * inverse_r[j] : 0) - 0.5 * G[j] * force[j];
    if (turn != 0)
      NcForPoints (j, line) source[j] += 0.5 * turn * G[j] * Q[j] * other[j] * inverse_r[j];
    NcLineIntegrate(line, source, phi_dot);
    NcForPoints (j, line) phi_dot[j] += inner->field[c].rate;
  }
}

static ptrdiff_t TimerPoint(const NcWindow *window)
{
  return PetscMax(window->timer - window->first + 1, 1);
}

static PetscReal Pace(const NcWindow *window)
{
  const NcLine   *line = window->line;
  const ptrdiff_t edge = TimerPoint(window);
  const PetscReal G = NcLineColumn(line, METRIC)[edge], r = line->r[edge];

  if (window->clock == NC_CLOCK_METRIC || window->clock == NC_CLOCK_PEAK) return 0.5 / G;
  if (window->clock == NC_CLOCK_RADIUS) return -1 / NcLineColumn(line, R_DOT)[edge];
  return r / (G * (NcLineColumn(line, MASS)[edge] / r - NcLineColumn(line, ENERGY)[edge]));
}

/* Given p. in the column SOURCE. */
static void FillFieldRate(const NcWindow *window, RootOfK k, int c, const PetscScalar u[], PetscScalar rates[])
{
  const NcLine *line = window->line;
  const double *G = NcLineColumn(line, METRIC), *p_dot = NcLineColumn(line, SOURCE), pace = window->pace, turn = pace * Turn(window, c);
  const double *phi = NcLineColumn(line, FIELD + c), *force = NcLineColumn(line, FORCE + c);
  double *restrict psi_rate = OnLine(window, rates, 2 + c);

  for (ptrdiff_t j = 1; j < line->n; j++) psi_rate[j] = pace * (k.slope * p_dot[j] * phi[j] - 0.5 * G[j] * force[j]);
  if (turn == 0) return;
  const double *a = NcLineColumn(line, GAUGE), *Q = NcLineColumn(line, CHARGE), *inverse_r = line->inverse_r;
  const double *other_psi = OnLine(window, u, 3 - c), *other = NcLineColumn(line, FIELD + 1 - c);

  for (ptrdiff_t j = 1; j < line->n; j++) psi_rate[j] -= turn * (a[j] * other_psi[j] + 0.5 * G[j] * Q[j] * other[j] * inverse_r[j]);
}

static void FillRates(const NcWindow *window, RootOfK k, const PetscScalar u[], PetscScalar rates[])
{
  const NcLine *line      = window->line;
  const int     parts     = NcCrossingComponents(window->model);
  const double *inverse_r = line->inverse_r, *G = NcLineColumn(line, METRIC), *U = NcLineColumn(line, ENERGY), pace = window->pace;
  const double *stress = NcLineColumn(line, STRESS), *m = NcLineColumn(line, MASS);
  const double *w = NcLineColumn(line, GRADIENT), *w_y = NcLineColumn(line, GRADIENT + 1);
  const double *phi_dot = NcLineColumn(line, PHI_DOT), *y_dot = NcLineColumn(line, PHI_DOT + 1);
  double *restrict p_rate = OnLine(window, rates, 0), *restrict s_rate = OnLine(window, rates, 1);
  double *restrict p_dot = NcLineColumn(line, SOURCE);

  for (ptrdiff_t j = 1; j < line->n; j++) {
    const double flux = k.slope > 0 ? 2 * (phi_dot[j] * w[j] + y_dot[j] * w_y[j]) : 0; /* a real field leaves those columns 0 */

    p_dot[j]  = -G[j] * (m[j] * inverse_r[j] - U[j]) * inverse_r[j];
    p_rate[j] = pace * p_dot[j];
    s_rate[j] = pace * ((G[j] * stress[j] - flux) * inverse_r[j] - 2 * p_dot[j]) * inverse_r[j];
  }
  for (int c = 0; c < parts; c++) FillFieldRate(window, k, c, u, rates);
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
  const NcSphere  inner  = NcWindowHasCentre(window) ? (NcSphere){0} : window->inner;
  NcLine         *line   = window->line;
  PetscReal       sum    = 0;

  if (!(centre >= -1 - GAP && centre + GAP < (PetscReal)(window->rays - 1 - ORDER))) return PETSC_FALSE;
  window->first = NcWindowHasCentre(window) ? PetscMax((PetscInt)PetscCeilReal(centre + GAP), 0) : 0;
  NcLineLayRule(line, ORDER, (PetscReal)window->first - centre, window->rays - window->first, window->cell + window->first);
  SweepState(window, k, u);
  SweepMatter(window, k);
  if (window->model->charge != 0) SweepCharge(window, &inner);
  SweepMotion(window, k, &inner, u);
  window->pace = Pace(window);
  FillRates(window, k, u, rates);
  for (PetscInt i = 0; i < NC_WINDOW_HEAD; i++) sum += rates[i];
  return (PetscBool)(window->pace > 0 && line->r[1] > 0 && line->r[line->n - 1] > 0 && rates[NC_WINDOW_TIME] >= 0 &&
                     isfinite(sum + OnLine(window, rates, 1)[line->n - 1]));
}

static PetscInt StateSize(const NcWindow *window)
{
  return NC_WINDOW_HEAD + (2 + NcCrossingComponents(window->model)) * window->rays;
}

/* A cone that is not sound gets no rates, so the step that has led to it has a large error. */
static PetscErrorCode MatMult_Crossing(Mat A, Vec x, Vec y)
{
  NcWindow          *window;
  const PetscScalar *u;
  PetscScalar       *rates;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &window));
  const PetscInt size = StateSize(window);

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
  const PetscInt size = StateSize(window);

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
  }
  for (PetscInt j = 0; j < n; j++) s[j] = NcChangePerCell(ORDER, n, log_p, j) / window->cell[j] + swept->focusing[1 + j] * p[j];
  for (int c = 0; c < NcCrossingComponents(window->model); c++, psi += n) {
    for (PetscInt j = 0; j < n; j++) field[j] = (k.at_centre + k.slope * swept->r[1 + j]) * NcLineColumn(swept, c)[1 + j];
    for (PetscInt j = 0; j < n; j++) psi[j] = NcChangePerCell(ORDER, n, field, j) / window->cell[j];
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
PetscReal NcSphereNews(const NcModel *model, const NcSphere *sphere, int component)
{
  const RootOfK k = GetRootOfK(model);

  return sphere->p * sphere->field[component].rate / (k.at_centre + k.slope);
}

/* How fast r moves on the first ray, as a share of the timer's. */
PetscReal NcWindowThaw(const NcWindow *window)
{
  const double *r_dot = NcLineColumn(window->line, R_DOT);

  return PetscAbsReal(r_dot[1] / r_dot[TimerPoint(window)]);
}

/* The ray with the largest G, if that is far above the timer's; else the timer. */
PetscInt NcWindowFindPeak(const NcWindow *window)
{
  const double *G    = NcLineColumn(window->line, METRIC);
  ptrdiff_t     peak = 1;

  for (ptrdiff_t j = 1; j < window->line->n; j++)
    if (G[j] > G[peak]) peak = j;
  return G[peak] > OUTPACED * G[TimerPoint(window)] ? window->first + (PetscInt)peak - 1 : window->timer;
}

/* r on the last ray, extrapolated to so much later. */
PetscReal NcWindowRadius(const NcWindow *window, PetscReal later)
{
  const ptrdiff_t edge = window->line->n - 1;

  return window->line->r[edge] + later * window->pace * NcLineColumn(window->line, R_DOT)[edge];
}

static NcSphere Centre(const NcWindow *window, const PetscScalar u[])
{
  const NcLine   *line = window->line;
  const RootOfK   k    = GetRootOfK(window->model);
  const PetscReal p = AtCentre(line, OnLine(window, u, 0)), tau = AtCentre(line, window->rho + window->first - 1);
  NcSphere        centre = {
           .tau = tau, .rho = tau, .p = p, .log_G = PetscLogReal(2 * p * p), .r_rate = -0.5 / p, .v = window->inner.v + u[NC_WINDOW_TIME]};

  for (int c = 0; c < NcCrossingComponents(window->model); c++) {
    const PetscReal psi = AtCentre(line, OnLine(window, u, 2 + c));

    centre.field[c] = (NcComponent){.psi = psi, .phi = k.slope > 0 ? psi / (k.slope * p) : window->model->vacuum};
  }
  return centre;
}

/* The spheres on the live rays of the latest sweep. */
static void ReadSpheres(const NcWindow *window, const PetscScalar u[], const NcSphere *inner, NcSphere spheres[])
{
  const NcLine *line = window->line;
  const RootOfK k    = GetRootOfK(window->model);
  const double *G = NcLineColumn(line, METRIC), *r_dot = NcLineColumn(line, R_DOT);
  double       *v_slope = NcLineColumn(line, SOURCE), *v = NcLineColumn(line, INTEGRAL);

  for (ptrdiff_t j = 1; j < line->n; j++) v_slope[j] = PetscAbsReal(G[j] / r_dot[j]);
  NcLineIntegrate(line, v_slope, v);
  for (ptrdiff_t j = 1; j < line->n; j++) {
    spheres[j - 1] = (NcSphere){.tau    = inner->tau,
                                .rho    = window->rho[window->first + j - 1],
                                .p      = OnLine(window, u, 0)[j],
                                .r      = line->r[j],
                                .m      = NcLineColumn(line, MASS)[j],
                                .log_G  = inner->log_G + PetscLogReal(G[j]),
                                .r_rate = r_dot[j] / G[j],
                                .v      = inner->v + v[j],
                                .charge = NcLineColumn(line, CHARGE)[j],
                                .gauge  = NcLineColumn(line, GAUGE)[j] / G[j]};
    for (int c = 0; c < NcCrossingComponents(window->model); c++)
      spheres[j - 1].field[c] =
        (NcComponent){OnLine(window, u, 2 + c)[j], NcLineColumn(line, FIELD + c)[j], NcLineColumn(line, PHI_DOT + c)[j] / G[j],
                      NcLineColumn(line, GRADIENT + c)[j] / ((k.at_centre + k.slope * line->r[j]) * v_slope[j])};
  }
}

/* Sets their violation. That of the second constraint is integrated, so that a kink in the data does not count as one. */
static void CheckSpheres(const NcWindow *window, const PetscScalar u[], const NcSphere *inner, NcSphere spheres[])
{
  const NcLine *line = window->line;
  const double *p = OnLine(window, u, 0), *s = OnLine(window, u, 1), *square = NcLineColumn(line, SQUARE);
  double       *p_slope = NcLineColumn(line, SOURCE), *p_change = NcLineColumn(line, INTEGRAL), unit = 0;

  for (ptrdiff_t j = 1; j < line->n; j++) p_slope[j] = s[j] * p[j] - square[j] * line->inverse_r[j];
  NcLineIntegrate(line, p_slope, p_change);
  for (ptrdiff_t j = 1; j < line->n; j++) {
    unit = PetscMax(unit, NcWindowUnit(window, window->first + (PetscInt)j - 1, p[j]));
    /* Beside an inner horizon p is as faint as the tail. The first constraint then checks p, against the same unit as the second. */
    const PetscReal compactness = 2 * spheres[j - 1].m / spheres[j - 1].r, r_rate = spheres[j - 1].r_rate;
    const PetscReal of_p    = window->model->charge != 0 && p[j] < 0.5 * unit ? fabs(r_rate) * unit : 0;
    const PetscReal of_mass = PetscAbsReal(1 - compactness + 2 * r_rate * p[j]) / fmax(PetscMax(1, fabs(compactness)), of_p);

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
