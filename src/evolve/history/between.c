/* The history between its records, from polynomials in the central time. */
#include "evolve/evolveimpl.h"
#include "sys/array.h"

#define CROWDED 0.25 /* of the widest gap in a stencil: a record nearer than that to the last would magnify their errors */

enum {
  SECTIONS = 16 /* which place a maximum to 1e-3 of the steps, and so find its value to 1e-6 */
};

static PetscBool Extend(const NcRecord history[], PetscInt n, PetscInt direction, PetscInt *end, PetscReal *widest)
{
  PetscInt next = *end + direction;

  while (next >= 0 && next < n && !(PetscAbsReal(history[next].time - history[*end].time) > CROWDED * *widest)) next += direction;
  if (next < 0 || next == n) return PETSC_FALSE;
  *widest = PetscMax(*widest, PetscAbsReal(history[next].time - history[*end].time));
  *end    = next;
  return PETSC_TRUE;
}

/* The records about the gap between record k and the next. */
NcStencil NcHistoryStencil(PetscInt n, const NcRecord history[], PetscInt k)
{
  NcStencil stencil = {.n = 2, .records = {&history[k], &history[k + 1]}};
  PetscInt  ends[2] = {k, k + 1};
  PetscReal widest[2];

  widest[0] = widest[1] = history[k + 1].time - history[k].time;
  for (int try = 0; try < 2 * NC_STENCIL_RECORDS && stencil.n < NC_STENCIL_RECORDS; try++) {
    const int side = try % 2;

    widest[side] /= 2; /* the steps may shorten steadily */
    if (Extend(history, n, 2 * side - 1, &ends[side], &widest[side])) stencil.records[stencil.n++] = &history[ends[side]];
  }
  for (int i = 0; i < stencil.n; i++) stencil.times[i] = stencil.records[i]->time - history[k].time;
  return stencil;
}

/* The polynomial through these values on the stencil, and its rate unless that is NULL, at a time after its first record. */
PetscReal NcStencilEvaluate(const NcStencil *stencil, const PetscReal values[], PetscReal time, PetscReal *rate)
{
  PetscReal differences[NC_STENCIL_RECORDS] = {0}, value = 0, slope = 0;

  for (int i = 0; i < stencil->n; i++) differences[i] = values[i];
  NcDivideDifferences(stencil->n, stencil->times, differences);
  for (int i = stencil->n - 1; i >= 0; i--) {
    slope = slope * (time - stencil->times[i]) + value;
    value = value * (time - stencil->times[i]) + differences[i];
  }
  if (rate) *rate = slope;
  return value;
}

static PetscReal Member(const NcRecord *record, size_t offset)
{
  return *(const PetscReal *)((const char *)record + offset);
}

static void InterpolateMember(const NcStencil *stencil, size_t offset, PetscReal time, NcRecord *record)
{
  PetscReal values[NC_STENCIL_RECORDS] = {0};

  for (int i = 0; i < stencil->n; i++) values[i] = Member(stencil->records[i], offset);
  *(PetscReal *)((char *)record + offset) = NcStencilEvaluate(stencil, values, time, NULL);
}

/* The size of a complex number has a kink near 0, so its parts are interpolated.  */
static void InterpolateSize(const NcStencil *stencil, size_t size, size_t phase, PetscReal time, NcRecord *record)
{
  PetscReal parts[2][NC_STENCIL_RECORDS] = {{0}};

  for (int i = 0; i < stencil->n; i++) {
    const PetscReal angle = Member(stencil->records[i], phase) - Member(stencil->records[0], phase);

    parts[0][i] = Member(stencil->records[i], size) * (angle == 0 ? 1 : cos(angle));
    parts[1][i] = Member(stencil->records[i], size) * (angle == 0 ? 0 : sin(angle));
  }
  const PetscReal x = NcStencilEvaluate(stencil, parts[0], time, NULL), y = NcStencilEvaluate(stencil, parts[1], time, NULL);

  *(PetscReal *)((char *)record + size) = y == 0 ? x : hypot(x, y); /* a real field keeps its sign */
  if (y != 0) *(PetscReal *)((char *)record + phase) += atan2(y, x);
}

/* The record at a time between that of record k and the next. Where its peak lies is that of the former. */
NcRecord NcHistoryInterpolate(PetscInt n, const NcRecord history[], PetscInt k, PetscReal time)
{
  static const size_t members[] = {offsetof(NcRecord, tau),
                                   offsetof(NcRecord, cone.outer_charge),
                                   offsetof(NcRecord, cone.outer_flow),
                                   offsetof(NcRecord, cone.outer_radius),
                                   offsetof(NcRecord, cone.outer_mass),
                                   offsetof(NcRecord, cone.outer_field),
                                   offsetof(NcRecord, cone.outer_H),
                                   offsetof(NcRecord, cone.peak.compactness),
                                   offsetof(NcRecord, cone.vertex.compactness)};
  const NcStencil     stencil   = NcHistoryStencil(n, history, k);
  const PetscReal     since     = time - history[k].time;
  NcRecord            record    = history[k];

  for (size_t m = 0; m < PETSC_STATIC_ARRAY_LENGTH(members); m++) InterpolateMember(&stencil, members[m], since, &record);
  for (size_t m = 0; m < NC_MAX_MODEL_RESULTS; m++)
    InterpolateMember(&stencil, offsetof(NcRecord, cone.own) + m * sizeof(double), since, &record);
  InterpolateSize(&stencil, offsetof(NcRecord, cone.field), offsetof(NcRecord, cone.field_phase), since, &record);
  InterpolateSize(&stencil, offsetof(NcRecord, cone.slope), offsetof(NcRecord, cone.slope_phase), since, &record);
  record.time = time;
  return record;
}

static PetscReal CurvatureAt(const NcModel *model, PetscInt n, const NcRecord history[], PetscInt k, PetscReal time)
{
  const NcRecord record = NcHistoryInterpolate(n, history, time < history[k].time ? k - 1 : k, time);

  return PetscAbsReal(model->curvature(model, &record.cone));
}

/* Between the neighbours of record k, by golden section. */
static PetscReal ClimbCurvature(const NcModel *model, PetscInt n, const NcRecord history[], PetscInt k)
{
  PetscReal near = history[k - 1].time, far = history[k + 1].time, best = history[k].time, top = CurvatureAt(model, n, history, k, best);

  for (int i = 0; i < SECTIONS; i++) {
    const PetscReal wide = fabs(far - best) > fabs(near - best) ? far : near, other = wide == far ? near : far;
    const PetscReal time = best + 0.382 * (wide - best), value = CurvatureAt(model, n, history, k, time);

    near = value > top ? best : other;
    far  = value > top ? wide : time;
    if (value > top) best = time;
    top = PetscMax(top, value);
  }
  return top;
}

/* The largest central curvature, given the largest on the records themselves. */
PetscReal NcHistoryPeakCurvature(const NcModel *model, PetscInt n, const NcRecord history[], PetscReal top)
{
  const PetscReal rival = top / 2;

  for (PetscInt k = 1; k < n - 1; k++) {
    const PetscReal here = PetscAbsReal(model->curvature(model, &history[k].cone));
    const PetscReal next = fmax(fabs(model->curvature(model, &history[k - 1].cone)), fabs(model->curvature(model, &history[k + 1].cone)));

    if (here > rival && here > next && history[k - 1].time < history[k].time && history[k].time < history[k + 1].time)
      top = fmax(top, ClimbCurvature(model, n, history, k));
  }
  return top;
}
