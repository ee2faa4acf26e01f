/* One evolution to a given accuracy: up the ladder of grids, until the last three agree well enough. */
#include "study/studyimpl.h"

#define ROUNDING   2e-13 /* the least relative error that is claimed */
#define JUMP_WIDTH 3e-8  /* likewise if a field jumps, since the rays close in on that no further */

/* The size that a quantity's error counts against. */
static PetscReal Scale(const NcRun *run, PetscInt q)
{
  if (q == NC_CENTRAL_FIELD) return run->values[NC_MAX_CENTRAL_FIELD];
  if (q == NC_OUTER_MASS || q == NC_RADIATED_ENERGY) return PetscMax(run->values[q], run->values[NC_INITIAL_MASS]);
  if (q == NC_HORIZON_TAU) return PetscMax(run->values[q], run->values[NC_MASS]);
  return PetscAbsReal(run->values[q]);
}

static PetscReal Relative(const NcRun *run, PetscInt q, PetscReal error)
{
  return error > 0 ? error / Scale(run, q) : 0;
}

static PetscBool Converges(const NcRun *run, PetscInt q)
{
  return (PetscBool)(q != NC_HORIZON_CELLS && q != NC_LIFETIME && !isnan(run->values[q]));
}

/* The error that no grid lowers. 2m/r is worked out as a difference from 1, and a mass as r times that. */
static PetscReal Floor(NcStudy study, const NcRun *run, PetscInt q)
{
  const PetscReal own = (study->ladder.jumps ? JUMP_WIDTH : ROUNDING) * Scale(run, q);

  if (Scale(run, q) == 0) return 0;
  if (study->ladder.jumps && NcOvershoot(run, q) > 0) return NcOvershoot(run, q);
  if (study->base.infinity && NcQuantityIsFar(q)) return own + NC_LAST_RAY * Scale(run, q) + run->fit_errors[q];
  if (q == NC_BLACK_HOLE_MASS) return own + NcBlackHoleUnsettled(&run->hole);
  if (q == NC_MAX_COMPACTNESS) return own + 4 * PETSC_MACHINE_EPSILON;
  if (q == NC_INITIAL_MASS) return own + 4 * PETSC_MACHINE_EPSILON * study->base.grid.length;
  if (q == NC_OUTER_MASS) return own + 8 * PETSC_MACHINE_EPSILON * run->values[NC_OUTER_RADIUS];
  return own + (q == NC_OUTER_RADIUS ? 8 * PETSC_MACHINE_EPSILON * study->base.grid.length : 0);
}

/* The share of the change before it that the last change was, in the upper quartile of the results. A few may be noise. */
static PetscErrorCode Contraction(NcStudy study, const NcRun runs[NC_RESOLUTIONS], PetscReal *contraction)
{
  PetscReal shares[NC_QUANTITIES];
  PetscInt  n = 0;

  PetscFunctionBegin;
  for (PetscInt q = 0; q < NC_QUANTITIES; q++) {
    const PetscReal before = PetscAbsReal(runs[1].values[q] - runs[0].values[q]),
                    last   = PetscAbsReal(runs[2].values[q] - runs[1].values[q]);

    if (Converges(&runs[2], q) && !NcQuantityIsTail(q) && before > 10 * Floor(study, &runs[2], q)) shares[n++] = last / before;
  }
  PetscCall(PetscSortReal(n, shares));
  *contraction = n ? shares[3 * (n - 1) / 4] : 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Returns the largest relative error that a finer grid might lower. If the level before has errors too, these bound the new ones. */
static PetscReal Estimate(NcStudy study, const NcRun runs[NC_RESOLUTIONS], PetscReal contraction, PetscBool bounded, NcRefinement *result)
{
  const NcRun *finest = &runs[NC_RESOLUTIONS - 1];
  PetscReal    worst  = 0;

  for (PetscInt q = 0; q < NC_QUANTITIES; q++) {
    const PetscReal values[] = {runs[0].values[q], runs[1].values[q], runs[2].values[q]};
    NcEstimate     *estimate = &result->values[q];
    const PetscReal bound    = bounded && !isnan(estimate->error) ? estimate->error + PetscAbsReal(values[2] - values[1]) : INFINITY;

    *estimate = (NcEstimate){finest->values[q], NAN};
    if (!Converges(finest, q)) continue;
    if (isnan(values[0] + values[1])) { /* a tail that the coarser grids do not show */
      estimate->value = NAN;
      continue;
    }
    const PetscReal floor = Floor(study, finest, q);

    estimate->error = PetscMin(NcBoundError(values, contraction).error + floor, bound);
    if (estimate->error > 4 * floor) worst = PetscMax(worst, Relative(finest, q, estimate->error));
  }
  return worst;
}

static PetscBool IsLike(const NcRun *run, const NcRun *other)
{
  for (PetscInt q = 0; q < NC_QUANTITIES; q++)
    if (!NcQuantityIsTail(q) && isnan(run->values[q]) != isnan(other->values[q])) return PETSC_FALSE;
  return (PetscBool)(run->outcome == other->outcome && NcRunIsResolved(run));
}

static void Conclude(NcStudy study, const NcRun *finest, NcRefinement *result)
{
  NcAccuracy *accuracy = &result->accuracy;

  result->outcome = finest->outcome;
  result->hole    = finest->hole;
  accuracy->error = 0;
  for (PetscInt q = 0; q < NC_QUANTITIES; q++) {
    if (!Converges(finest, q) || NcQuantityIsTail(q) || Relative(finest, q, result->values[q].error) <= accuracy->error) continue;
    accuracy->error = Relative(finest, q, result->values[q].error);
    result->worst   = (NcQuantity)q;
  }
  if (accuracy->error <= study->settings.accuracy) accuracy->limit = NC_LIMIT_NONE;
  else if (study->ladder.jumps) accuracy->limit = NC_LIMIT_SMOOTHNESS;
  else if (result->values[result->worst].error <= 4 * Floor(study, finest, result->worst))
    accuracy->limit = result->worst == NC_BLACK_HOLE_MASS ? NC_LIMIT_INFALL : NC_LIMIT_ROUND_OFF;
}

/*@
  NcStudyRefine - Evolves the family's data to the accuracy of the study's settings. Collective.

  study  - the study
  result - out. Where the accuracy was not reached, it says what was, and why

  The run ends at exactly L - lambda. If no three grids in a row have one resolved outcome, it raises NC_ERR_UNTRUSTED.
@*/
PetscErrorCode NcStudyRefine(NcStudy study, NcRefinement *result)
{
  NcEvolutionSettings settings;
  NcRun               runs[NC_RESOLUTIONS] = {{0}};
  PetscInt            alike                = 0;
  PetscBool           done                 = PETSC_FALSE;

  PetscFunctionBegin;
  PetscCheck(study->settings.accuracy > 0, study->comm, PETSC_ERR_ORDER, "Give the study an accuracy first");
  PetscCall(NcStudySetUp(study));
  PetscCall(NcStudyBeginLadder(study, PETSC_FALSE));
  settings      = study->base;
  settings.zoom = PETSC_FALSE;
  *result       = (NcRefinement){.accuracy.error = INFINITY, .evolution = study->evolution};
  for (PetscInt level = 0; !done && NcStudyHasLevel(study, level); level++) {
    PetscBool refitted = PETSC_FALSE;

    NcStudyBeginOpenStage(study, "Refining");
    PetscCall(NcStudyPrepareLevel(study, settings, level));
    PetscCall(NcStudyFitRays(study, 1, &study->start, &refitted));
    if (refitted) { /* the same level again; the estimate then begins with it */
      level--;
      alike                  = 0;
      result->accuracy.error = INFINITY;
      continue;
    }
    PetscCall(PetscArraymove(runs, runs + 1, NC_RESOLUTIONS - 1));
    PetscCall(NcStudyEnterReplay(study, &runs[NC_RESOLUTIONS - 1]));
    PetscCall(PetscInfo(study, "Outcome %s, central time %.15g\n", NcOutcomes[runs[2].outcome], (double)runs[2].values[NC_CENTRAL_TIME]));
    alike = alike && IsLike(&runs[1], &runs[2]) ? alike + 1 : 1;
    if (alike < NC_RESOLUTIONS) continue;
    PetscReal contraction = 0;

    PetscCall(Contraction(study, runs, &contraction));
    const PetscReal error = Estimate(study, runs, contraction, (PetscBool)(alike > NC_RESOLUTIONS), result);

    done = NcStudyJudgeLevel(study, error, contraction, &result->accuracy);
  }
  PetscCheck(done, study->comm, NC_ERR_UNTRUSTED,
             "Up to %" PetscInt_FMT
             " rays no three grids in a row agree on the outcome, so the data are too rough or too close to a threshold: "
             "give smoother data, or find the threshold with -task threshold",
             study->cells + 1);
  Conclude(study, &runs[NC_RESOLUTIONS - 1], result);
  PetscFunctionReturn(PETSC_SUCCESS);
}
