/* The limit of three values from ever finer grids, and its error. */
#include "study/studyimpl.h"

#define FASTEST 0.04 /* the least that a refinement is believed to leave of an error ... */
#define SLOWEST 0.8  /* ... and the most; differences that fall more slowly than that are noise */

/*@
  NcExtrapolate - Richardson's limit, with its distance from the limit of the two coarser values as the error.

  values - on three grids, each with twice the cells of the one before
  order  - at which they converge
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
  contraction - the share of its error that the same refinement leaves of other quantities, or 0

  At high order the last change is many times the error that is left. It may be small by chance, so the change before it
  counts too. Where the changes fall slowly, the error is the sum of all that are still to come.
@*/
NcEstimate NcBoundError(const PetscReal values[NC_RESOLUTIONS], PetscReal contraction)
{
  const PetscReal before = PetscAbsReal(values[1] - values[0]), last = PetscAbsReal(values[2] - values[1]);
  const PetscReal common = PetscClipInterval(contraction, FASTEST, SLOWEST);
  const PetscReal own = last < 0.6 * before ? last / before : 0.6, slowest = PetscMax(common, own);

  return (NcEstimate){values[2], PetscMax(last, common * before) * PetscMax(1, 2 * slowest / (1 - slowest))};
}

/* Where a field jumps, as at a kink in the data, the maxima at the centre overshoot alike on every grid: by this much at most. */
PetscReal NcOvershoot(const NcRun *run, PetscInt q)
{
  if (q == NC_MAX_CURVATURE) return run->values[q];
  return q == NC_MAX_CENTRAL_FIELD || (q == NC_MAX_COMPACTNESS && run->outcome == NC_DISPERSED) ? run->values[q] / 2 : 0;
}

/* Adds the change from a coarser grid to an error. What only one of the two shows, as with a period, is none. */
void NcWiden(NcEstimate *estimate, NcEstimate other)
{
  if (estimate->value == 0 || other.value == 0) *estimate = (NcEstimate){0, 0};
  else estimate->error = PetscHypotReal(estimate->error, estimate->value - other.value);
}
