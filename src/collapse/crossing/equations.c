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
#include "collapse/crossing/columns.h"

#define GAP      0.5 /* cells from the centre to the first live ray, at least: m / r^3 is not known nearer */
#define OUTPACED 10  /* by which G may exceed that on the ray that keeps time */

/* Whether K and U are all there is to a model. */
PetscBool NcModelCrosses(const NcModel *model)
{
  for (PetscInt i = 0; i < model->nresults; i++)
    if (model->results[i].place == NC_ON_HORIZON) return PETSC_FALSE;
  return (PetscBool)(model->lagrangian && model->nfields == 1 + NcCrossingComponents(model) && !model->mass_excess);
}

/* r, G, phi and w. G is 1 at the inner end. */
static void SweepState(const NcWindow *window, NcRootOfK k, const PetscScalar u[])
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
static void SweepMatter(const NcWindow *window, NcRootOfK k)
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
static void SweepMotion(const NcWindow *window, NcRootOfK k, const NcSphere *inner, const PetscScalar u[])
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
static void FillFieldRate(const NcWindow *window, NcRootOfK k, int c, const PetscScalar u[], PetscScalar rates[])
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

static void FillRates(const NcWindow *window, NcRootOfK k, const PetscScalar u[], PetscScalar rates[])
{
  const NcLine *line      = window->line;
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
  for (int c = 0; c < NcCrossingComponents(window->model); c++) FillFieldRate(window, k, c, u, rates);
  rates[NC_WINDOW_RADIATION] = pace * phi_dot[line->n - 1] / (k.at_centre + k.slope);
  if (!NcWindowHasCentre(window)) return;
  const PetscReal central_p = AtCentre(line, OnLine(window, u, 0));

  rates[NC_WINDOW_TIME]   = pace / central_p;
  rates[NC_WINDOW_CENTRE] = pace / (2 * central_p * central_p * AtCentre(line, line->dr));
}

static PetscBool Sweep(NcWindow *window, const PetscScalar u[], PetscScalar rates[])
{
  const PetscReal centre = u[NC_WINDOW_CENTRE];
  const NcRootOfK k      = NcModelRootOfK(window->model);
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

/* What p and psi count against on a live ray of the latest sweep: |p| + v' / 2, which a horizon leaves finite. */
PetscReal NcWindowUnit(const NcWindow *window, PetscInt ray, PetscReal p)
{
  const PetscInt j = ray - window->first + 1;

  return PetscAbsReal(p) + 0.5 * PetscAbsReal(NcLineColumn(window->line, METRIC)[j] / NcLineColumn(window->line, R_DOT)[j]);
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
