/*
  With v0, v1 and v2 the values of a result on the last three levels, and e the error that the last knows of by itself:

    a fit:            error = hypot(e, v2 - v1)
    anything else:    error = e + NcBoundError(v0, v1, v2), but no more than the last level's error + |v2 - v1|
*/
#include "study/refinement.h"

#define NOISE      1e-9 /* a relative error that round-off may well explain */
#define SLOW       0.15 /* a ratio of changes that smooth data would never show */
#define NEAR_FLOOR 4    /* an error within so many times the part that no grid lowers is not worth another level ... */
#define NEAR_FIT   2    /* ... or so many, for a fit */

enum {
  PATIENCE = 4 /* levels, after which a result that comes and goes is no longer waited for */
};

typedef struct {
  PetscInt  levels; /* in a row that have had this result */
  PetscReal values[NC_RESOLUTIONS];
  PetscReal own, relative_own[2]; /* e, and the same as a share on the last two levels */
  PetscReal error;                /* the last whole one, or NaN */
} Track;

static PetscReal Change(const Track *track, int to)
{
  return PetscAbsReal(track->values[to] - track->values[to - 1]);
}

static PetscReal Relative(const NcLevelResult *result, PetscReal error)
{
  if (result->fitted && *result->value == 0) return 1;
  return error > 0 ? error / fmax(result->scale, PetscAbsReal(*result->value)) : 0;
}

/* Adds a level to the tracks, and returns whether they are long enough for errors. */
static PetscBool Record(const NcLevel *level, Track tracks[])
{
  PetscBool ready = PETSC_TRUE;

  for (PetscInt i = 0; i < NC_QUANTITIES && level->unlike; i++) tracks[i] = (Track){0, {NAN, NAN, NAN}, .error = NAN};
  for (PetscInt i = 0; i < level->n; i++) {
    const NcLevelResult *result = &level->results[i];
    const Track          t      = tracks[i];
    const PetscBool alike = (PetscBool)(!isnan(t.values[1]) == !isnan(*result->value) && !isnan(t.values[2]) == !isnan(*result->value));

    tracks[i] = (Track){t.levels + 1,
                        {t.values[1], t.values[2], *result->value},
                        *result->error,
                        {t.relative_own[1], Relative(result, *result->error)},
                        t.error};
    if (result->fitted ? t.levels < 1 : t.levels < 2 || !(alike || result->incidental || t.levels >= PATIENCE || level->last))
      ready = PETSC_FALSE;
  }
  for (PetscInt i = 0; i < level->n && !ready; i++) tracks[i].error = NAN;
  return ready;
}

/*
  The ratio |v2 - v1| / |v1 - v0| that results have in common: their upper quartile, since a few may be noise. Changes
  near a result's own error do not count. It is 0 if there are too few results for a quartile.
*/
static PetscErrorCode CommonRatio(const NcLevel *level, const Track tracks[], PetscReal *ratio)
{
  PetscReal ratios[NC_QUANTITIES];
  PetscInt  n = 0, candidates = 0;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < level->n; i++) {
    if (level->results[i].fitted || level->results[i].incidental) continue;
    candidates++;
    if (Change(&tracks[i], 1) > 10 * tracks[i].own) ratios[n++] = Change(&tracks[i], 2) / Change(&tracks[i], 1);
  }
  PetscCall(PetscSortReal(n, ratios));
  *ratio = n && candidates >= 4 ? ratios[3 * (n - 1) / 4] : 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Estimate(const NcLevelResult *result, PetscReal ratio, Track *track)
{
  const PetscReal last = Change(track, 2), before = Change(track, 1);

  if (isnan(last + (result->fitted ? 0 : before))) *result->value = track->error = NAN;
  else if (result->fitted && track->values[1] * track->values[2] == 0) *result->value = track->error = 0;
  else if (result->fitted) track->error = PetscHypotReal(track->own, last);
  else {
    /* Changes within the grain say nothing of how slowly they fall, and may not show at all. */
    const PetscReal of_grid = PetscMax(before, last) <= 2 * result->grain ? last : NcBoundError(track->values, ratio).error;

    track->error = fmin(fmax(of_grid, result->grain / 2) + track->own, track->error + last);
  }
  *result->error = track->error;
}

/* A fit's own error may fall with the grid too, so it is a limit only once it no longer halves. */
static PetscBool IsAtLimit(const NcLevelResult *result, const Track *track, PetscReal accuracy)
{
  const PetscReal own = track->relative_own[1], whole = Relative(result, track->error);

  if (result->fitted) return (PetscBool)(own > accuracy && own > track->relative_own[0] / 2 && whole < NEAR_FIT * own);
  return (PetscBool)(result->limit && whole <= NEAR_FLOOR * own);
}

static PetscBool IsAsked(const NcLevel *level, const NcLevelResult *result)
{
  return (PetscBool)(!isnan(*result->value) && NcKeysMeet(level->asked, result->keys));
}

/* Whether a result must meet the accuracy. */
static PetscBool Decides(const NcLevel *level, const NcLevelResult *result)
{
  for (PetscInt i = 0; i < level->n; i++)
    if (IsAsked(level, &level->results[i])) return IsAsked(level, result);
  return (PetscBool)!result->incidental;
}

/* Whether to end on this level. `open` is the largest relative error that a finer one might lower; on entry, that of the level before. */
static PetscBool Judge(PetscReal wanted, PetscReal ratio, const Track tracks[], NcLevel *level, PetscReal *open, NcAccuracy *accuracy)
{
  const PetscReal before = *open;

  *accuracy    = (NcAccuracy){.cells = level->cells, .rtol = level->rtol};
  *open        = 0;
  level->worst = 0;
  for (PetscInt i = 0; i < level->n; i++) {
    const PetscReal error = Decides(level, &level->results[i]) ? Relative(&level->results[i], tracks[i].error) : 0;

    if (error > *open && !IsAtLimit(&level->results[i], &tracks[i], wanted)) *open = error;
    if (error > accuracy->error) level->worst = i;
    accuracy->error = fmax(accuracy->error, error);
  }
  const char *keys = level->results[level->worst].keys;

  if (keys) (void)NcKeysNext(&keys, accuracy->worst);
  if (accuracy->error <= wanted) return PETSC_TRUE;
  const NcLevelResult *worst   = &level->results[level->worst];
  const Track         *track   = &tracks[level->worst];
  const PetscBool      limited = IsAtLimit(worst, track, wanted);
  const PetscBool      stalled = (PetscBool)(*open > before / level->least_gain && (*open < 1e-3 || !level->misfit));
  const PetscBool      slow    = (PetscBool)(!stalled && (ratio > 0 ? ratio : Change(track, 2) / Change(track, 1)) > SLOW);

  const PetscBool rough = (PetscBool)(*open > NOISE && (level->misfit || level->tabulated || slow));

  /* Blame a jump first, then the floor of the result, slow convergence, a stall, and the lack of finer levels. */
  if ((level->jumps && !worst->fitted) || (rough && !limited)) accuracy->limit = NC_LIMIT_SMOOTHNESS;
  else if (limited) accuracy->limit = worst->limit;
  else accuracy->limit = stalled || *open <= NOISE ? NC_LIMIT_ROUND_OFF : NC_LIMIT_WORK;
  /* A level of fits takes hundreds of runs, so none is spent on the other results once the worst is at its limit. */
  return (PetscBool)(*open <= wanted || stalled || level->last || (limited && worst->fitted));
}

/* Collective. With an infinite accuracy it ends as soon as there are errors. On return `level` describes the finest. */
PetscErrorCode NcRefine(MPI_Comm comm, PetscReal wanted, NcLevelFn *measure, void *ctx, NcLevel *level, NcAccuracy *accuracy)
{
  Track     tracks[NC_QUANTITIES] = {{0}};
  PetscReal open = INFINITY, ratio = 0;

  PetscFunctionBegin;
  for (PetscInt index = 0;; index++) {
    level->n      = 0;
    level->unlike = (PetscBool)(index == 0);
    PetscCall(measure(index, level, ctx));
    if (level->unlike) open = INFINITY;
    if (Record(level, tracks)) {
      PetscCall(CommonRatio(level, tracks, &ratio));
      for (PetscInt i = 0; i < level->n; i++) Estimate(&level->results[i], fmax(ratio, level->tabulated ? NC_TABLE_RATIO : 0), &tracks[i]);
      if (Judge(wanted, ratio, tracks, level, &open, accuracy)) PetscFunctionReturn(PETSC_SUCCESS);
    }
    PetscCheck(!level->last, comm, NC_ERR_UNTRUSTED,
               "Up to %" PetscInt_FMT
               " rays no three grids in a row agree on the outcome, so the data are too rough, too strong or too close to a threshold: "
               "give smoother or weaker data, or find the threshold with -task threshold",
               level->cells + 1);
  }
}
