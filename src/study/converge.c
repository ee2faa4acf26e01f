/*
  Richardson extrapolation from three grids, each with twice the cells of the one before.

  The two pairs of grids each give a limit, by the order of the scheme. Where the observed order bears that out, the error of the finer
  limit follows from its distance to the other. Where it does not, nothing is known beyond the spread of the three values.
*/
#include "study/studyimpl.h"

#define ORDER_TOLERANCE 0.3
#define NOISE           1e-12 /* a relative difference this small is round-off, and shows no order */
#define JUMP_CELLS      8     /* a feature that is narrower on the finest grid is a jump to all three, and any order is chance */

/*@
  NcOrderIsNear - Whether an observed order of convergence bears out that of the scheme.

  observed - may be NaN
@*/
PetscBool NcOrderIsNear(PetscReal observed, PetscReal expected)
{
  return (PetscBool)(PetscAbsReal(observed - expected) <= ORDER_TOLERANCE);
}

/* What steps of one cell read off the cone before a breakdown scatters with the grid, so any order that it shows is luck. */
static void Extrapolate(NcStudy study, NcConvergence *c, PetscInt q, PetscBool adaptive, PetscBool jumps)
{
  const NcQuantityRow *row     = &study->quantities.rows[q];
  const NcRun         *finest  = &c->runs[NC_RESOLUTIONS - 1];
  const PetscBool      broken  = (PetscBool)(!adaptive && finest->outcome == NC_BLACK_HOLE && study->plan.horizon_compactness == 1);
  const PetscReal      scatter = broken && row->scatter ? row->scatter(finest, study->plan.grid.length) : NAN;
  PetscReal            values[NC_RESOLUTIONS];

  for (int i = 0; i < NC_RESOLUTIONS; i++) values[i] = c->runs[i].values[q] + (isnan(scatter) ? c->runs[i].corrections[q] : 0);
  const PetscReal first = PetscAbsReal(values[1] - values[0]), second = PetscAbsReal(values[2] - values[1]), size = PetscAbsReal(values[2]);
  const PetscBool steady = (PetscBool)((values[1] - values[0]) * (values[2] - values[1]) > 0 && second > NOISE * size);
  NcEstimate     *limit  = &c->extrapolated[q];

  if (steady && isnan(scatter) && !jumps) c->orders[q] = PetscLog2Real(first / second);
  if (adaptive) *limit = NcBoundError(values, 0);
  else if (NcOrderIsNear(c->orders[q], c->expected_order)) {
    const PetscBool crossing = (PetscBool)(finest->outcome == NC_BLACK_HOLE && row->place != NC_ON_FIRST_CONE);

    *limit       = NcExtrapolate(values, c->expected_order);
    limit->error = PetscMax(limit->error, (crossing ? NC_CROSSING_MARGIN : 1) * NC_LUCK * second);
  } else
    *limit = (NcEstimate){values[2], (steady ? PetscMax(first + second, NcBoundError(values, 0).error) : first + second) +
                                       (isnan(scatter) ? 0 : scatter)};
  for (int i = 0; i < NC_RESOLUTIONS && isnan(scatter); i++) limit->error += NC_PARABOLA_SHARE * PetscAbsReal(c->runs[i].corrections[q]);
  if (jumps) limit->error = PetscMax(NC_JUMP_MARGIN * limit->error, NcOvershoot(row, finest, finest->values[q]));
  limit->error += fmax(NcFarError(study, finest, q, size), 0) + NcUnsettledError(finest, q, row);
  if (row->of_slice) limit->error += row->rounding(finest, study->plan.grid.length);
  if (NcQuantityIsOfHole(row) && !adaptive) limit->error += NC_DEFAULT_RTOL * size; /* the same steps weigh it on all grids */
  if (isnan(first + second)) *limit = (NcEstimate){NAN, NAN};
}

/* Differences that change sign count as order 0, so that a few lucky quantities cannot speak for the rest. */
static PetscErrorCode MedianOrder(const NcQuantityTable *table, NcConvergence *c)
{
  PetscReal orders[NC_QUANTITIES];
  PetscInt  n = 0;

  PetscFunctionBegin;
  for (PetscInt q = 0; q < table->n; q++) {
    if (!table->rows[q].sets_order || (table->rows[q].role == NC_PHYSICS_UNLESS_HOLE && c->runs->outcome == NC_BLACK_HOLE)) continue;
    if (!isnan(c->orders[q])) orders[n++] = c->orders[q];
    else if (c->extrapolated[q].error > NOISE * PetscAbsReal(c->extrapolated[q].value)) orders[n++] = 0;
  }
  PetscCall(PetscSortReal(n, orders));
  c->order = n ? orders[n / 2] : NAN;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckOutcomes(NcStudy study, const NcRun runs[])
{
  PetscFunctionBegin;
  for (const NcRun *run = runs; run < runs + NC_RESOLUTIONS; run++) {
    PetscCheck(NcOutcomeIsResolved(run->outcome), study->comm, NC_ERR_UNTRUSTED,
               "The run on %" PetscInt_FMT " cells is %s: give more -grid_cells, or a smaller -grid_length", run->cells,
               NcOutcomes[run->outcome]);
    PetscCheck(run->outcome == runs->outcome, study->comm, NC_ERR_UNTRUSTED,
               "The outcome changes with the grid, from %s on %" PetscInt_FMT " cells to %s on %" PetscInt_FMT
               ": give more -grid_cells, or an amplitude further from the threshold",
               NcOutcomes[runs->outcome], runs->cells, NcOutcomes[run->outcome], run->cells);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* All three grids end at exactly L - lambda, on rays that are moved a little if need be. Adaptive steps keep pace with the rays. */
static PetscErrorCode RunGrids(NcStudy study, PetscInt sweep_order, NcConvergence *c)
{
  NcEvolutionSettings s    = study->plan;
  PetscReal          *rtol = NcEvolutionSolverOps(study->family)->coarse ? &s.coarse_rtol : &s.fine_rtol;

  PetscFunctionBegin;
  if (!s.zoom && !s.infinity) {
    NcRays *moved = &study->ladder.fit.layout.rays;

    PetscCall(NcRaysDestroy(moved));
    if (!s.rays) PetscCall(NcRaysCreateForEnd(&s.grid, moved));
    if (!s.rays) s.rays = *moved;
    s.grid.buffer = (PetscReal)(s.grid.cells - NcGridLastCone(&s.grid)) * NcGridSpacing(&s.grid);
  }
  if (*rtol == 0) *rtol = NC_DEFAULT_RTOL;
  study->weighs = PETSC_TRUE;
  for (PetscInt i = 0; i < NC_RESOLUTIONS; i++) {
    PetscCall(NcStudyAdopt(study, &s));
    NcStudyBeginStage(study, "Three grids", (PetscReal)(1 << 2 * i) / (1 + 4 + 16));
    PetscCall(NcStudyEvolve(study, 1, &study->start, 0, 1));
    c->runs[i] = *NcStudyFind(study, study->start);
    s.grid.cells *= 2;
    *rtol = PetscMax(*rtol / (PetscReal)(1 << PetscMin(sweep_order, 5)), *rtol < 1e-12 ? *rtol / 2 : 1e-12);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyConverge - Evolves on the given grid and on two finer ones, and extrapolates. Collective.

  c - out; the limits of what is read off the last cone are those at exactly L - lambda

  Unless all three have the same, resolved outcome, it raises NC_ERR_UNTRUSTED.
@*/
PetscErrorCode NcStudyConverge(NcStudy study, NcConvergence *c)
{
  const NcQuantityTable *table = &study->quantities;
  const NcSchemeOps     *scheme;
  PetscInt               sweep_order;
  NcDetail               detail;

  PetscFunctionBegin;
  PetscCheck(study->settings.accuracy == 0, study->comm, PETSC_ERR_ORDER,
             "A study with an accuracy chooses its own grids: call NcStudyRefine()");
  PetscCall(NcStudyBegin(study, "converge", PETSC_FALSE));
  PetscCheck(study->base.grid.cells <= NC_MAX_CELLS / 4, study->comm, NC_ERR_INPUT,
             "-grid_cells %" PetscInt_FMT " cannot be doubled twice within the limit of %d cells: give fewer", study->base.grid.cells,
             NC_MAX_CELLS);
  PetscCall(NcEvolutionGetScheme(study->family, &scheme, &sweep_order));
  PetscCall(RunGrids(study, sweep_order, c));
  PetscCall(CheckOutcomes(study, c->runs));
  PetscCall(NcEvolutionInspectData(study->evolution, &detail));
  c->expected_order = (PetscReal)(scheme->order ? scheme->order : sweep_order);
  for (PetscInt q = 0; q < NC_QUANTITIES; q++) {
    c->orders[q]       = NAN;
    c->extrapolated[q] = (NcEstimate){NAN, NAN};
    if (q < table->n && !table->rows[q].orderless && table->rows[q].role != NC_BOOKKEEPING)
      Extrapolate(study, c, q, (PetscBool)(sweep_order > 0), (PetscBool)(detail.cells < JUMP_CELLS));
  }
  PetscCall(MedianOrder(table, c));
  PetscFunctionReturn(PETSC_SUCCESS);
}
