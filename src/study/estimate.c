/* The limit of three values from ever finer grids, and its error. */
#include "study/studyimpl.h"

/*@
  NcExtrapolate - Richardson's limit, with its distance from the limit of the two coarser values as the error.

  values - on three grids, each with twice the cells of the one before
@*/
NcEstimate NcExtrapolate(const PetscReal values[NC_RESOLUTIONS], PetscReal order)
{
  const PetscReal gain  = PetscPowReal(2, order) - 1;
  const PetscReal limit = values[2] + (values[2] - values[1]) / gain, rougher = values[1] + (values[1] - values[0]) / gain;

  return (NcEstimate){limit, PetscAbsReal(limit - rougher)};
}

/*@
  NcBoundError - The finest of three values, with an error that assumes no order.

  values      - on three grids, each with at least 1.5 times the cells of the one before
  contraction - the ratio of the last change to the one before, in other quantities; or 0

  At high order the last change is many times the error that is left. It may be small by chance, so the change before it
  counts too. Where the changes fall slowly, the error is the sum of all that are still to come.
@*/
NcEstimate NcBoundError(const PetscReal values[NC_RESOLUTIONS], PetscReal contraction)
{
  const PetscReal before = PetscAbsReal(values[1] - values[0]), last = PetscAbsReal(values[2] - values[1]);
  const PetscReal common = PetscClipInterval(contraction, NC_LEAST_RATIO, NC_COMMON_RATIO);
  const PetscReal own = last < NC_OWN_RATIO * before ? last / before : NC_OWN_RATIO, slowest = PetscMax(common, own);

  return (NcEstimate){values[2], PetscMax(last, common * before) * PetscMax(1, NC_SERIES_MARGIN * slowest / (1 - slowest))};
}

/* Where a field jumps, as at a kink in the data, maxima overshoot alike on every grid: by this much at most. */
PetscReal NcOvershoot(const NcQuantityRow *row, const NcRun *run, PetscReal value)
{
  return row->role == NC_PHYSICS || run->outcome == NC_DISPERSED ? row->overshoot * value : 0;
}

/* The error that a run to infinity adds on any grid; NaN for a result that is not taken from there, or from late times. */
PetscReal NcFarError(NcStudy study, const NcRun *run, PetscInt q, PetscReal size)
{
  const NcQuantityRow *row = &study->quantities.rows[q];

  return study->plan.infinity && (row->at_edge || row->place == NC_AT_INFINITY || row->place == NC_IN_TAIL)
           ? NC_LAST_RAY * size + run->fit_errors[q]
           : NAN;
}

/* What a result of the black hole may be off by since that was not followed for ever. */
PetscReal NcUnsettledError(const NcRun *run, PetscInt q, const NcQuantityRow *row)
{
  return !NcQuantityIsOfHole(row) ? 0 : q == NC_BLACK_HOLE_MASS ? NcBlackHoleUnsettled(&run->hole) : run->fit_errors[q];
}
