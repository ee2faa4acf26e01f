/*
  Where the threshold lies, from how critical the runs at the ends of its bracket have become.

  A clue s is a result that the scaling laws make linear in y = ln|A - A*|, but for a wiggle. The line and the wiggle are the same on
  every grid that resolves the run, so both are learnt from the trail: the runs of this question whose distance from the threshold of their
  own grid is known. No exponent is assumed. A clue that follows no law scatters widely, and so has no weight.
*/
#include "study/studyimpl.h"

#define FAR    0.2  /* from the threshold, relatively: no law holds further out */
#define NEARBY 12.  /* in y: the runs that the line is fitted to */
#define WIGGLE 0.3  /* in y: its height, until the runs show another */
#define LAWFUL 0.45 /* a scatter that the wiggle explains. A clue that scatters more levels off, and misleads even next to a point */
#define BEND   0.4  /* its slope, at most */
#define ALIKE  0.03 /* in y: how well two grids agree at best */

enum {
  LEAST_RUNS = 3 /* on a line */
};

static const struct {
  NcOutcome  outcome;
  NcQuantity quantity;
  PetscBool  power; /* of the distance; else it goes as its logarithm */
} clues[] = {{NC_DISPERSED, NC_MAX_CURVATURE, PETSC_TRUE}, {NC_BLACK_HOLE, NC_MASS, PETSC_TRUE}, {NC_BLACK_HOLE, NC_LIFETIME, PETSC_FALSE}};

typedef struct {
  PetscReal s, y, error; /* of y */
} Point;

/* Not finite if the run has none. */
static PetscReal Clue(int clue, const NcRun *run)
{
  const PetscReal value = run->outcome == clues[clue].outcome ? run->values[clues[clue].quantity] : NAN;

  return clues[clue].power ? log(value) : value;
}

static PetscInt GatherPoints(NcStudy study, int clue, Point points[])
{
  PetscInt n = 0;

  for (const NcMark *mark = study->trail.marks; mark < study->trail.marks + study->trail.n; mark++) {
    const NcRun    *run   = &study->runs[mark->run];
    const PetscReal width = mark->bracket.high - mark->bracket.low, distance = fabs(run->amplitude - mark->bracket.low - width / 2);

    if (isfinite(Clue(clue, run)) && distance > width && distance < FAR * NcStudyNoiseSize(study, run->amplitude))
      points[n++] = (Point){Clue(clue, run), log(distance), hypot(ALIKE, width / (3 * distance))};
  }
  return n;
}

/* Keeps the points about the one whose clue is nearest to s. */
static PetscInt KeepNearby(PetscReal s, PetscInt n, Point points[])
{
  Point    nearest = {INFINITY, 0, 0};
  PetscInt kept    = 0;

  for (PetscInt i = 0; i < n; i++)
    if (fabs(points[i].s - s) < fabs(nearest.s - s)) nearest = points[i];
  for (PetscInt i = 0; i < n; i++)
    if (fabs(points[i].y - nearest.y) < NEARBY) points[kept++] = points[i];
  return kept;
}

/* y at s: on a line through the points, moved toward those that are next to s. */
static NcEstimate Interpolate(PetscReal s, PetscInt n, const Point points[])
{
  PetscReal mean_s = 0, mean_y = 0, ss = 0, sy = 0, yy = 0;

  for (const Point *p = points; p < points + n; p++) {
    mean_s += p->s / (PetscReal)n;
    mean_y += p->y / (PetscReal)n;
  }
  for (const Point *p = points; p < points + n; p++) {
    ss += PetscSqr(p->s - mean_s);
    sy += (p->s - mean_s) * (p->y - mean_y);
    yy += PetscSqr(p->y - mean_y);
  }
  const PetscReal slope = sy / ss, scatter = sqrt((fmax(yy - slope * sy, 0) + 2 * PetscSqr(WIGGLE)) / (PetscReal)n);
  PetscReal       error   = scatter * sqrt(1 + 1 / (PetscReal)n + PetscSqr(s - mean_s) / ss);
  PetscReal       weights = PetscPowRealInt(error, -4), y = weights * (mean_y + slope * (s - mean_s));

  for (const Point *p = points; p < points + n; p++) {
    const PetscReal rise = slope * (s - p->s), own = hypot(p->error, BEND * rise) * PetscSqr(fmax(scatter / LAWFUL, 1)),
                    weight = PetscPowRealInt(own, -4);

    y += weight * (p->y + rise);
    weights += weight;
    error = fmin(error, own);
  }
  return (NcEstimate){y / weights, error};
}

/* How far a run is from the threshold. The error is NaN if the clue says nothing. */
static NcEstimate Distance(NcStudy study, int clue, const NcRun *run, Point points[])
{
  const PetscReal s = run ? Clue(clue, run) : NAN;
  const PetscInt  n = isfinite(s) ? KeepNearby(s, GatherPoints(study, clue, points), points) : 0;

  if (n < LEAST_RUNS) return (NcEstimate){NAN, NAN};
  const NcEstimate y = Interpolate(s, n, points);

  return (NcEstimate){exp(y.value), exp(y.value) * expm1(y.error)};
}

/* The mean of what all clues say at both ends, either of which may be open. It is NaN if they say nothing, or nothing within the bracket. */
PetscErrorCode NcStudyPredict(NcStudy study, NcBracket b, NcEstimate *threshold)
{
  const PetscReal origin  = NcStudyFind(study, b.low) ? b.low : b.high;
  PetscReal       weights = 0, sum = 0, squares = 0;
  Point          *points;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(study->trail.n, &points));
  for (int end = 0; end < 2 && !study->jump.row; end++) {
    for (int clue = 0; clue < (int)PETSC_STATIC_ARRAY_LENGTH(clues); clue++) {
      const NcEstimate distance = Distance(study, clue, NcStudyFind(study, end ? b.high : b.low), points);
      const PetscReal  x = end ? b.high - origin - distance.value : b.low - origin + distance.value, weight = 1 / PetscSqr(distance.error);

      if (!(distance.value < b.high - b.low + distance.error && distance.error < distance.value && isfinite(weight))) continue;
      weights += weight;
      sum += weight * x;
      squares += weight * x * x;
    }
  }
  PetscCall(PetscFree(points));
  const PetscReal mean = sum / weights, discord = squares - mean * sum;

  *threshold = (NcEstimate){origin + mean, sqrt(fmax(discord, 1) / weights)};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Adds a run of the table to the trail, unless it is NULL. Only those belong there that the study makes with any number of groups. */
PetscErrorCode NcStudyMark(NcStudy study, const NcRun *run)
{
  NcTrail *trail = &study->trail;

  PetscFunctionBegin;
  if (!run) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt i = 0; i < trail->n; i++)
    if (&study->runs[trail->marks[i].run] == run) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcArrayReserve(trail->n + 1, &trail->capacity, &trail->marks));
  trail->marks[trail->n++] = (NcMark){run - study->runs, trail->bracket};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Tells the trail of the bracket on the present grid. */
void NcStudyMarkBracket(NcStudy study, NcBracket b)
{
  study->trail.bracket = b;
  for (NcMark *mark = study->trail.marks; mark < study->trail.marks + study->trail.n; mark++)
    if (NcStudyIsOnGrid(study, &study->runs[mark->run])) mark->bracket = b;
}
