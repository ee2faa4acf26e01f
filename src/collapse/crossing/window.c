/* The rays of a leg: where they lie, how well they resolve the cone, and how it gets onto them and back. */
#include "collapse/crossing/crossing.h"
#include "collapse/rays/density.h"

#define LEAST_PHASE 0.25 /* so a piece grows at most threefold from one leg to the next */
#define LEAD        6    /* pieces by which those of a compact sphere reach outward, where the front will be */
#define THAW_MARGIN 30   /* by which the first ray is quieter than a frozen one must be */

enum {
  MEASURED_CELLS = 4, /* in a piece; on more, the differences would show the rounding */
  REACH          = 3  /* of the differences, to either side */
};

/* That make the error of the sweep as small as that of the steps. */
PetscReal NcPieceCells(PetscReal rtol)
{
  return MEASURED_CELLS * PetscMax(1, PetscPowReal(1e-6 / rtol, 1 / 7.5));
}

/* With the centre on ray 0, and a state of zeros. The operator points to the window, which therefore must not move. */
PetscErrorCode NcWindowCreate(const NcCrossing *crossing, PetscInt rays, const PetscReal rho[], NcWindow *window)
{
  PetscFunctionBegin;
  *window = (NcWindow){.model              = crossing->model,
                       .rays               = rays,
                       .timer              = rays - 1,
                       .cells              = NcPieceCells(crossing->rtol),
                       .inner.field[0].phi = crossing->model->vacuum};
  /* A line has a point before ray 0. */
  PetscCall(PetscCalloc1(2 * rays + 1, &window->rho));
  window->rho++;
  window->cell = window->rho + rays;
  PetscCall(PetscArraycpy(window->rho, rho, rays));
  for (PetscInt j = 0; j < rays; j++) window->cell[j] = NcChangePerCell(NC_MAX_SWEEP_ORDER, rays, rho, j);
  PetscCall(NcWindowCreateSweep(window, crossing->kernel));
  PetscCall(MatCreateVecs(window->sweep, &window->state, &window->rates));
  PetscCall(VecZeroEntries(window->state));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcWindowDestroy(NcWindow *window)
{
  PetscReal *block = window->rho - 1;

  PetscFunctionBegin;
  PetscCall(PetscFree(block));
  PetscCall(NcLineDestroy(&window->line));
  PetscCall(MatDestroy(&window->sweep));
  PetscCall(VecDestroy(&window->state));
  PetscCall(VecDestroy(&window->rates));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Rays from the first of n spheres to the last, with rho counted from the first. */
static PetscErrorCode LayOut(PetscInt n, const NcSphere spheres[], NcLayout *layout)
{
  NcDensity  density = {0};
  PetscReal *rho, *pieces;

  PetscFunctionBegin;
  PetscCall(PetscMalloc2(n, &rho, n, &pieces));
  for (PetscInt j = n - 1; j >= 0; j--) {
    rho[j]    = spheres[j].rho - spheres->rho;
    pieces[j] = spheres[j].piece;
    if (4 * spheres[j].m < spheres[j].r) continue;
    for (PetscInt i = j + 1; i < n && rho[i] < rho[j] + LEAD * pieces[j]; i++) pieces[i] = PetscMin(pieces[i], pieces[j]);
  }
  PetscCall(NcDensityLimit(&density, n, rho, pieces));
  PetscCall(NcDensityLayOut(&density, rho[n - 1], 0, NC_MAX_WINDOW_PIECES, layout));
  PetscCall(NcDensityDestroy(&density));
  PetscCall(PetscFree2(rho, pieces));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* s is taken from ln G: noise that close rays have left in s itself would count for the whole of a longer cell. */
static PetscErrorCode Fill(NcWindow *window, const NcCurve *cone)
{
  const PetscInt n = window->rays;
  PetscReal     *log_G;
  PetscScalar   *u;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(n, &log_G));
  PetscCall(VecGetArray(window->state, &u));
  PetscScalar *p = u + NC_WINDOW_HEAD, *s = p + n, *psi = s + n;

  for (PetscInt j = 0; j < n; j++) {
    const NcSphere sphere = NcCurveInterpolate(cone, window->rho[j]);

    p[j]     = sphere.p;
    log_G[j] = sphere.log_G;
    for (int c = 0; c < NcCrossingComponents(window->model); c++) psi[c * n + j] = sphere.field[c].psi;
  }
  for (PetscInt j = 0; j < n; j++) s[j] = NcChangePerCell(NC_MAX_SWEEP_ORDER, n, log_G, j) / window->cell[j];
  PetscCall(VecRestoreArray(window->state, &u));
  PetscCall(PetscFree(log_G));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Creates the window on all of the cone that is not frozen. */
PetscErrorCode NcWindowOpen(const NcCrossing *crossing, NcWindow *window)
{
  const NcCurve  *cone   = &crossing->cone;
  const PetscInt  quiet  = NcConeFindQuiet(cone, NcCrossingFrozen(crossing) / THAW_MARGIN);
  const NcSphere *inner  = &cone->spheres[quiet > NC_MAX_SWEEP_ORDER ? quiet : 0];
  const PetscReal width  = NcCurveEnd(cone)->rho - inner->rho;
  NcLayout        layout = {0};
  PetscReal      *rho;

  PetscFunctionBegin;
  PetscCall(LayOut((PetscInt)(NcCurveEnd(cone) - inner) + 1, inner, &layout));
  const PetscInt cells = (PetscInt)PetscCeilReal((PetscReal)layout.pieces * NcPieceCells(crossing->rtol)), rays = cells + 1;

  PetscCall(PetscMalloc1(rays, &rho));
  for (PetscInt j = 0; j < cells; j++) rho[j] = inner->rho + NcRaysRho(layout.rays, width * (PetscReal)j / (PetscReal)cells);
  rho[cells] = NcCurveEnd(cone)->rho;
  PetscCall(NcWindowCreate(crossing, rays, rho, window));
  PetscCall(PetscFree(rho));
  PetscCall(NcRaysDestroy(&layout.rays));
  window->inner = *inner;
  PetscCall(Fill(window, cone));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal FieldRoughness(const NcWindow *window, const PetscScalar psi[], PetscInt stride, PetscReal unit)
{
  const PetscScalar *imaginary = psi + window->rays;

  if (NcCrossingComponents(window->model) == 1) return fabs(NcSixthDifference(psi, stride)) / (unit + fabs(*psi));
  return sqrt(PetscSqr(NcSixthDifference(psi, stride)) + PetscSqr(NcSixthDifference(imaginary, stride))) /
         (unit + sqrt(PetscSqr(*psi) + PetscSqr(*imaginary)));
}

/*
  The largest wave number, times the length of a piece, that the sixth differences of the swept state show. Unless `spheres`
  is NULL, those of the live rays get the piece that would make it NC_PIECE_PHASE.
*/
PetscErrorCode NcWindowMeasurePhase(const NcWindow *window, PetscReal *largest, NcSphere spheres[])
{
  const PetscInt     n = window->rays, first = window->first;
  const PetscInt     stride = PetscClipInterval((PetscInt)(window->cells / MEASURED_CELLS), 1, (n - 1 - first) / (2 * REACH));
  const PetscInt     last   = n - 1 - REACH * stride;
  const PetscReal    steps = window->cells / (PetscReal)stride, growth = PetscPowRealInt(NC_PIECE_PHASE / NC_PIECE_GROWTH / steps, 6);
  PetscReal          most = 0;
  const PetscScalar *u;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(window->state, &u));
  const PetscScalar *p = u + NC_WINDOW_HEAD, *s = p + n, *psi = s + n;

  for (PetscInt j = last; j >= first + REACH * stride; j -= stride) {
    const PetscReal piece = window->cell[j] * window->cells, unit = NcWindowUnit(window, j, p[j]);
    const PetscReal of_p   = PetscAbsReal(NcSixthDifference(p + j, stride)) / unit;
    const PetscReal of_s   = PetscAbsReal(NcSixthDifference(s + j, stride)) * piece;
    const PetscReal of_psi = FieldRoughness(window, psi + j, stride, unit);
    const PetscReal rough  = fmax(fmax(of_p, of_psi), fmax(of_s, growth * PetscPowRealInt(s[j] * piece, 6)));

    most = PetscMax(most, rough);
    if (!spheres) continue;
    const PetscReal longest = piece * NC_PIECE_PHASE / PetscMax(steps * NcRoughnessRoot(rough), LEAST_PHASE);

    /* The rays further in are set again, unless no stencil fits there. */
    for (PetscInt i = j < first + (REACH + 1) * stride ? first : j - stride + 1; i <= (j == last ? n - 1 : j); i++)
      spheres[i - first].piece = longest;
  }
  PetscCall(VecRestoreArrayRead(window->state, &u));
  *largest = steps * NcRoughnessRoot(most);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Puts a window in place of the part of the cone that it was opened on, unless its state is not sound. */
PetscErrorCode NcWindowClose(NcWindow *window, NcCurve *cone)
{
  const PetscInt before = cone->n;
  PetscReal      phase;

  PetscFunctionBegin;
  cone->n = NcWindowHasCentre(window) ? 0 : NcCurveFind(cone, window->inner.rho);
  PetscCall(NcWindowRead(window, cone));
  if (!window->sound) {
    cone->n = before;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(NcWindowMeasurePhase(window, &phase, cone->spheres + cone->n - (window->rays - window->first)));
  if (NcWindowHasCentre(window)) cone->spheres->piece = cone->spheres[1].piece;
  PetscFunctionReturn(PETSC_SUCCESS);
}
