/*
  What happens between the ends of a step: maxima, the crossing of a compactness, and the cones that a watch stops on.

  A tableau's own dense output cannot serve, since its late stages have no rates on the rays that die during the step. So
  a cone in between is reached by a shorter step from the same start, which is as accurate as the whole one. To know where
  to look, each sample is swept once more a little later, which gives the rates of all that is measured.
*/
#include "collapse/schemes/rk.h"

#define NUDGE    1e-5  /* cells */
#define WEAK     1e-4  /* 2m/r */
#define RIVAL    0.5   /* a maximum is located if it may reach this share of the largest value so far */
#define LEVEL    1e-7  /* a promise of so small a gain that fails comes from the noise in the rates, as on a star at rest */
#define OVERSTEP 1e-10 /* by which a crossing may pass its compactness, as a share of the rest to 1 */

enum {
  MAX_CLIMBS    = 6,
  MAX_CROSSINGS = 40
};

static void Track(const NcModel *model, const NcCone *cone, PetscReal values[NC_TRACKED])
{
  values[NC_TRACK_FIELD]       = cone->field;
  values[NC_TRACK_MINUS_FIELD] = -cone->field;
  values[NC_TRACK_CURVATURE]   = model->curvature ? PetscAbsReal(model->curvature(model, cone)) : 0;
  values[NC_TRACK_COMPACTNESS] = cone->vertex.compactness;
  values[NC_TRACK_TRAP]        = cone->trap.compactness;
}

/* The rates of all that is tracked, by one Euler step of this length from a sample. */
static PetscErrorCode Nudge(NcRK *rk, NcSample *sample, Vec u, Vec u_rates, PetscScalar nudge, PetscReal rates[NC_TRACKED])
{
  NcCone later;

  PetscFunctionBegin;
  PetscCall(NcRKAdd(rk, u, 1, 1, &nudge, &u_rates, rk->work));
  PetscCall(NcRKSweep(rk, sample->cone, nudge, rk->work, rk->rates));
  PetscCall(NcSweepGetCone(rk->sweep, &later));
  Track(&rk->model, later.sound ? &later : &sample->measured, rates);
  for (int q = 0; q < NC_TRACKED; q++) rates[q] = (rates[q] - sample->value[q]) / nudge;
  if (later.sound && nudge == NUDGE) sample->imbalance = NcModelImbalance(&rk->model, &sample->measured, &later, nudge) / nudge;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of the state that has just been swept. */
PetscErrorCode NcRKSample(NcRK *rk, PetscReal cone, Vec u, Vec u_rates, NcSample *sample)
{
  const PetscScalar *state;
  PetscReal          rates[NC_TRACKED] = {0};

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(u, &state));
  *sample = (NcSample){.cone = cone, .time = state[rk->clock * rk->model.nfields]};
  PetscCall(VecRestoreArrayRead(u, &state));
  PetscCall(NcSweepGetCone(rk->sweep, &sample->measured));
  Track(&rk->model, &sample->measured, sample->value);
  if (!rk->stepping.watch || !rk->stepping.watch->maxima || !sample->measured.sound) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Nudge(rk, sample, u, u_rates, NUDGE, sample->rate));

  /* 2m/r is a difference from 1, so in a weak field its change over so short a way is lost in the rounding. */
  const PetscReal compactness = sample->value[NC_TRACK_COMPACTNESS];

  if (compactness > WEAK || compactness < RIVAL * rk->largest[NC_TRACK_COMPACTNESS]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(Nudge(rk, sample, u, u_rates, PetscMin(NUDGE * PetscSqrtReal(WEAK / PetscMax(compactness, 1e-30)), rk->model.gap / 2), rates));
  sample->rate[NC_TRACK_COMPACTNESS] = rates[NC_TRACK_COMPACTNESS];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Makes a state on a whole cone one that every scheme can go on from: the ray at the centre has its values, and r is 0 there. */
PetscErrorCode NcRKLayCentre(NcRK *rk, PetscInt cone, Vec state)
{
  const NcLine *line;
  PetscScalar  *u;

  PetscFunctionBegin;
  PetscCall(NcRKSweep(rk, (PetscReal)cone, 0, state, rk->rates));
  PetscCall(NcSweepGetLine(rk->sweep, &line));
  PetscCall(VecGetArray(state, &u));
  for (int f = 0; f < line->nfields; f++) u[cone * line->nfields + f] = NcLineField(line, f)[0];
  for (PetscInt j = 1; j < line->n; j++) u[(cone + j) * line->nfields] = line->r[j];
  PetscCall(VecRestoreArray(state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Leaves the state on a cone of the present step in rk->probed. */
static PetscErrorCode StepTo(NcRK *rk, PetscReal cone)
{
  return NcRKStepTo(rk, cone - rk->now.cone, rk->probed);
}

static PetscErrorCode Probe(NcRK *rk, PetscReal cone, NcSample *sample)
{
  PetscFunctionBegin;
  PetscCall(StepTo(rk, cone));
  PetscCall(NcRKSweep(rk, cone, 0, rk->probed, rk->rates));
  PetscCall(NcRKSample(rk, cone, rk->probed, rk->rates, sample));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The maximum of the cubic with the values and rates of two samples, if it has one between them. */
static PetscBool ExpectMaximum(const NcSample *a, const NcSample *b, int q, PetscReal *cone, PetscReal *value)
{
  const PetscReal width = b->cone - a->cone, rise = b->value[q] - a->value[q];
  const PetscReal first = a->rate[q] * width, last = b->rate[q] * width;
  const PetscReal square = 3 * rise - 2 * first - last, cube = first + last - 2 * rise;
  const PetscReal discriminant = square * square - 3 * cube * first;

  if (!(discriminant > 0)) return PETSC_FALSE;
  const PetscReal root = PetscSqrtReal(discriminant), t = square <= 0 ? first / (root - square) : -(square + root) / (3 * cube);

  *cone  = a->cone + t * width;
  *value = a->value[q] + t * (first + t * (square + t * cube));
  return (PetscBool)(*cone > a->cone && *cone < b->cone);
}

/* Closes in on a maximum between two samples. `top` becomes the highest sample of all, and may be one of these. */
static PetscErrorCode Climb(NcRK *rk, int q, NcSample a, NcSample b, NcSample *top)
{
  const PetscBool field      = (PetscBool)(q == NC_TRACK_FIELD || q == NC_TRACK_MINUS_FIELD); /* whose every swing times the echoes */
  const PetscReal size       = field ? rk->stepping.watch->scales.field : PetscMax(a.value[q], b.value[q]);
  const PetscReal worthwhile = size * PetscMax(0.01 * rk->stepping.rtol, 1e-14);
  PetscReal       cone = 0, value = 0;

  PetscFunctionBegin;
  *top = a.value[q] > b.value[q] ? a : b;
  for (int climb = 0; climb < MAX_CLIMBS && ExpectMaximum(&a, &b, q, &cone, &value); climb++) {
    NcSample middle;

    if ((!field && value < RIVAL * rk->largest[q]) || value <= top->value[q] + worthwhile) break;
    PetscCall(Probe(rk, cone, &middle));
    if (!middle.measured.sound) break;
    const PetscReal promised = value - top->value[q], gained = middle.value[q] - top->value[q];

    if (gained > 0) *top = middle;
    if (promised < LEVEL * size && gained < promised / 16) break;
    if (middle.rate[q] > 0) a = middle;
    else b = middle;
  }
  rk->largest[q] = PetscMax(rk->largest[q], top->value[q]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Moves `above` back to where a compactness is just reached, by the secant method within a bracket. */
static PetscErrorCode Cross(NcRK *rk, int q, PetscReal compactness, NcSample below, NcSample *above)
{
  const PetscReal overstep = PetscMax(OVERSTEP * (1 - compactness), 1e-14);
  NcSample        before = below, latest = *above;

  PetscFunctionBegin;
  for (int i = 0; i < MAX_CROSSINGS && above->value[q] > compactness + overstep; i++) {
    const PetscReal rate = (latest.value[q] - before.value[q]) / (latest.cone - before.cone);
    PetscReal       cone = latest.cone + (compactness + overstep / 2 - latest.value[q]) / rate;

    if (!(cone > below.cone && cone < above->cone)) cone = 0.5 * (below.cone + above->cone);
    if (!(cone > below.cone && cone < above->cone)) break;
    before = latest;
    PetscCall(Probe(rk, cone, &latest));
    if (!latest.measured.sound) break;
    if (latest.value[q] >= compactness) *above = latest;
    else below = latest;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Keeps the list in the order of the cones, with none twice. */
static void Insert(const NcSample *sample, PetscInt *n, NcSample list[])
{
  PetscInt place = 0;

  while (list[place].cone < sample->cone) place++;
  if (list[place].cone == sample->cone) return;
  for (PetscInt i = (*n)++; i > place; i--) list[i] = list[i - 1];
  list[place] = *sample;
}

/* The samples of the step, from its start to its end or to the crossing. */
static PetscErrorCode Survey(NcRK *rk, const NcSample *end, PetscInt *n, NcSample list[])
{
  const PetscReal compactness = rk->stepping.watch->compactness;
  NcSample        last        = *end;

  PetscFunctionBegin;
  if (last.measured.sound && NcConeEndsRun(&last.measured, compactness))
    PetscCall(Cross(rk, NC_TRACK_COMPACTNESS, compactness, rk->now, &last));
  if (last.measured.sound && last.value[NC_TRACK_TRAP] >= NcRKHorizon(rk))
    PetscCall(Cross(rk, NC_TRACK_TRAP, NcRKHorizon(rk), rk->now, &last));
  list[0] = rk->now;
  list[1] = last;
  *n      = 2;
  for (int q = 0; q < NC_MAXIMA && rk->stepping.watch->maxima && last.measured.sound; q++) {
    NcSample top;

    PetscCall(Climb(rk, q, rk->now, last, &top));
    Insert(&top, n, list);
  }
  for (PetscInt i = 1; i < *n - 1; i++) {
    if (!NcConeEndsRun(&list[i].measured, compactness)) continue;
    PetscCall(Cross(rk, NC_TRACK_COMPACTNESS, compactness, list[i - 1], &list[i])); /* the compactness rose above it and fell again */
    *n = i + 1;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReportStops(NcRK *rk, PetscReal last, const NcSample *end, Vec u)
{
  const NcWatch *watch = rk->stepping.watch;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < watch->nstops; i++) {
    const PetscReal cone = (PetscReal)watch->stops[i];

    if (cone <= rk->now.cone || cone > last) continue;
    if (cone == end->cone) PetscCall(NcRKCopy(rk, u, rk->probed));
    else PetscCall(StepTo(rk, cone));
    PetscCall(NcRKLayCentre(rk, watch->stops[i], rk->probed));
    PetscCall(watch->stopped(watch->ctx, watch->stops[i], rk->probed));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Tells the watch of the step from rk->now to `end`, whose state is u, but not of that end. If the run ends sooner, both move there. */
PetscErrorCode NcRKReportStep(NcRK *rk, NcSample *end, Vec u, PetscBool *ends)
{
  const NcWatch *watch = rk->stepping.watch;
  NcSample       list[NC_MAXIMA + 2];
  PetscInt       n = 0;

  PetscFunctionBegin;
  PetscCall(Survey(rk, end, &n, list));
  const NcSample *last = &list[n - 1];

  for (NcSample *sample = list; sample < last; sample++) {
    sample->measured.elapsed   = sample[1].time - sample->time;
    sample->measured.imbalance = 0.5 * (sample[0].imbalance + sample[1].imbalance) * (sample[1].cone - sample->cone);
    PetscCall(watch->measured(watch->ctx, sample->cone, 1, &sample->measured));
  }
  if (watch->collapsing && end->value[NC_TRACK_TRAP] >= NcWatchCollapse(watch))
    PetscCall(watch->collapsing(watch->ctx, rk->now.cone, 0, rk->start));
  PetscCall(ReportStops(rk, last->cone, end, u));
  *ends = (PetscBool)(last->cone < end->cone);
  if (*ends) {
    PetscCall(StepTo(rk, last->cone));
    PetscCall(NcRKCopy(rk, rk->probed, u));
    *end = *last;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
