/* Into the state of a window from a cone of the schemes, and out of it as spheres, with the violation of their constraints. */
#include "collapse/crossing/columns.h"
#include "sys/array.h"

/* Fills the state from a line that the model has swept on the same rays: p = r', s = p' / p + focusing p, psi = (k phi)'. */
PetscErrorCode NcWindowConvert(NcWindow *window, const NcLine *swept)
{
  const NcRootOfK k     = NcModelRootOfK(window->model);
  const PetscInt  n     = window->rays;
  double         *field = NcLineColumn(window->line, FIELD), *log_p = NcLineColumn(window->line, SOURCE);
  PetscScalar    *u;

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

/* Far out, the rate of the radiation field in Bondi time. */
PetscReal NcSphereNews(const NcModel *model, const NcSphere *sphere, int component)
{
  const NcRootOfK k = NcModelRootOfK(model);

  return sphere->p * sphere->field[component].rate / (k.at_centre + k.slope);
}

static NcSphere Centre(const NcWindow *window, const PetscScalar u[])
{
  const NcLine   *line = window->line;
  const NcRootOfK k    = NcModelRootOfK(window->model);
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
  const NcLine   *line = window->line;
  const NcRootOfK k    = NcModelRootOfK(window->model);
  const double   *G = NcLineColumn(line, METRIC), *r_dot = NcLineColumn(line, R_DOT);
  double         *v_slope = NcLineColumn(line, SOURCE), *v = NcLineColumn(line, INTEGRAL);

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
