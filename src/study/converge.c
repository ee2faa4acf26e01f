/*
  Richardson extrapolation from three grids, each with twice the cells of the one before.

  The two pairs of grids each give a limit, by the order of the scheme. Where the observed order bears that out, the error of the finer
  limit is its distance from the other. Where it does not, nothing is known beyond the spread of the three values.
*/
#include "study/studyimpl.h"

#define ORDER_TOLERANCE 0.3
#define NOISE           1e-12 /* a relative difference this small is round-off, and shows no order */

/*@
  NcOrderIsNear - Whether an observed order of convergence bears out that of the scheme.

  observed - may be NaN
  expected - the order of the scheme
@*/
PetscBool NcOrderIsNear(PetscReal observed, PetscReal expected)
{
  return (PetscBool)(PetscAbsReal(observed - expected) <= ORDER_TOLERANCE);
}

/* What is read off the cone before a breakdown scatters with the grid, so any order that it shows is luck. */
static PetscBool Scatters(const NcEvolutionSettings *settings, NcOutcome outcome, PetscInt q)
{
  return (PetscBool)(outcome == NC_BLACK_HOLE && settings->horizon_compactness == 1 && q != NC_MAX_CENTRAL_FIELD);
}

static void Extrapolate(NcConvergence *c, NcQuantity q, PetscBool scatters)
{
  const PetscReal coarse = c->runs[0].values[q], medium = c->runs[1].values[q], fine = c->runs[2].values[q];
  const PetscReal first = medium - coarse, second = fine - medium, gain = PetscPowReal(2, c->expected_order) - 1;
  const PetscReal limit = fine + second / gain;

  if (!scatters && first * second > 0 && PetscAbsReal(second) > NOISE * PetscAbsReal(fine)) c->orders[q] = PetscLog2Real(first / second);
  if (NcOrderIsNear(c->orders[q], c->expected_order))
    c->extrapolated[q] = (NcEstimate){limit, PetscAbsReal(limit - (medium + first / gain))};
  else c->extrapolated[q] = (NcEstimate){fine, PetscAbsReal(first) + PetscAbsReal(second)};
}

/* Differences that change sign count as order 0, so that a few lucky quantities cannot speak for the rest. */
static PetscErrorCode MedianOrder(NcConvergence *c)
{
  PetscReal orders[NC_QUANTITIES];
  PetscInt  n = 0;

  PetscFunctionBegin;
  for (PetscInt q = 0; q < NC_MAX_CURVATURE; q++) {
    if (q == NC_MAX_COMPACTNESS && c->runs->outcome == NC_BLACK_HOLE) continue; /* it is what ends the run */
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
    PetscCheck(run->outcome == NC_DISPERSED || run->outcome == NC_BLACK_HOLE, study->comm, NC_ERR_UNTRUSTED,
               "The run on %" PetscInt_FMT " cells is %s: give more -grid_cells, or a smaller -grid_length", run->cells,
               NcOutcomes[run->outcome]);
    PetscCheck(run->outcome == runs->outcome, study->comm, NC_ERR_UNTRUSTED,
               "The outcome changes with the grid, from %s on %" PetscInt_FMT " cells to %s on %" PetscInt_FMT
               ": give more -grid_cells, or an amplitude further from the threshold",
               NcOutcomes[runs->outcome], runs->cells, NcOutcomes[run->outcome], run->cells);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStudyConverge - Evolves on the given grid and on two finer ones, and extrapolates. Collective.

  study - the study
  c     - out

  Unless all three have the same, resolved outcome, it raises NC_ERR_UNTRUSTED.
@*/
PetscErrorCode NcStudyConverge(NcStudy study, NcConvergence *c)
{
  const NcEvolutionSettings *base = &study->base;
  const NcSchemeOps         *scheme;
  PetscInt                   sweep_order;

  PetscFunctionBegin;
  PetscCall(NcStudySetUp(study));
  PetscCheck(base->grid.cells <= NC_MAX_CELLS / 4, study->comm, NC_ERR_INPUT,
             "-grid_cells %" PetscInt_FMT " cannot be doubled twice within the limit of %d cells: give fewer", base->grid.cells,
             NC_MAX_CELLS);
  for (PetscInt i = 0; i < NC_RESOLUTIONS; i++) {
    PetscCall(NcStudyPrepare(study, base->grid.cells << i, PETSC_FALSE));
    NcStudyBeginStage(study, "Three grids", (PetscReal)(1 << 2 * i) / (1 + 4 + 16));
    PetscCall(NcStudyEvolve(study, 1, &base->profile.amplitude, 0, 1));
    c->runs[i] = *NcStudyFind(study, base->profile.amplitude);
  }
  PetscCall(CheckOutcomes(study, c->runs));
  PetscCall(NcEvolutionGetScheme(study->family, &scheme, &sweep_order));
  c->expected_order = (PetscReal)(scheme->order ? scheme->order : sweep_order);
  for (PetscInt q = 0; q < NC_QUANTITIES; q++) {
    c->orders[q]       = NAN;
    c->extrapolated[q] = (NcEstimate){NAN, NAN};
    if (q < NC_MAX_CURVATURE) Extrapolate(c, (NcQuantity)q, Scatters(base, c->runs->outcome, q));
  }
  PetscCall(MedianOrder(c));
  PetscFunctionReturn(PETSC_SUCCESS);
}
