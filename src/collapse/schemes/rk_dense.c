/*
  What happens between the ends of a step: maxima, the crossing of a compactness, and the cones that a watch stops on.

  A tableau's own dense output cannot serve, since its late stages have no rates on the rays that die during the step. So
  a cone in between is reached by a shorter step from the same start, which is as accurate as the whole one. To know where
  to look, each sample is swept once more a little later, which gives the rates of all that is measured.
*/
#include "collapse/schemes/rk.h"

#define NUDGE    1e-5  /* cells */
#define RIVAL    0.5   /* a maximum is located if it may reach this share of the largest value so far */
#define OVERSTEP 1e-11 /* by which a crossing may pass its compactness */

enum {
  MAX_CLIMBS    = 6,
  MAX_CROSSINGS = 40
};

/* Sweeps a state whose centre lies `ahead` of this cone, with the rays that are live on the cone itself. */
static PetscErrorCode SweepAhead(NcRK *rk, PetscReal cone, PetscReal ahead, Vec u, NcCone *measured)
{
  const PetscInt first = NcFirstLiveRay(&rk->model, cone);

  PetscFunctionBegin;
  PetscCall(NcSweepSetStage(rk->sweep, (NcStage){.cone = cone + ahead, .first = first, .from = rk->clock, .unit = 1}));
  PetscCall(MatMult(rk->sweep, u, rk->rates));
  if (measured) PetscCall(NcSweepGetCone(rk->sweep, measured));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcRKSweep(NcRK *rk, PetscReal cone, Vec u, NcCone *measured)
{
  return SweepAhead(rk, cone, 0, u, measured);
}

static void Track(const NcModel *model, const NcCone *cone, PetscReal values[NC_TRACKED])
{
  values[NC_TRACK_FIELD]       = PetscAbsReal(cone->field);
  values[NC_TRACK_CURVATURE]   = model->curvature ? PetscAbsReal(model->curvature(model, cone)) : 0;
  values[NC_TRACK_COMPACTNESS] = cone->vertex.compactness;
}

PetscErrorCode NcRKSample(NcRK *rk, PetscReal cone, Vec u, NcSample *sample)
{
  const PetscScalar nudge = NUDGE, *state;
  NcCone            later;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(u, &state));
  *sample = (NcSample){.cone = cone, .time = state[rk->clock * rk->model.nfields]};
  PetscCall(VecRestoreArrayRead(u, &state));
  PetscCall(NcRKSweep(rk, cone, u, &sample->measured));
  Track(&rk->model, &sample->measured, sample->value);
  if (!rk->stepping.watch || !rk->stepping.watch->maxima || !sample->measured.sound) PetscFunctionReturn(PETSC_SUCCESS);

  PetscCall(VecCopy(u, rk->work));
  PetscCall(VecMAXPY(rk->work, 1, &nudge, &rk->rates));
  PetscCall(SweepAhead(rk, cone, NUDGE, rk->work, &later));
  Track(&rk->model, later.sound ? &later : &sample->measured, sample->rate);
  for (int q = 0; q < NC_TRACKED; q++) sample->rate[q] = (sample->rate[q] - sample->value[q]) / NUDGE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Makes a state on a whole cone one that every scheme can go on from: the ray at the centre has its values, and r is 0 there. */
PetscErrorCode NcRKLayCentre(NcRK *rk, PetscInt cone, Vec state)
{
  const NcLine *line;
  PetscScalar  *u;

  PetscFunctionBegin;
  PetscCall(NcRKSweep(rk, (PetscReal)cone, state, NULL));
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
  PetscFunctionBegin;
  PetscCall(VecCopy(rk->start, rk->probed));
  PetscCall(TSSetTime(rk->probe, rk->now.cone * rk->spacing));
  PetscCall(TSSetTimeStep(rk->probe, (cone - rk->now.cone) * rk->spacing));
  PetscCall(TSRestartStep(rk->probe));
  PetscCall(TSStep(rk->probe));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Probe(NcRK *rk, PetscReal cone, NcSample *sample)
{
  PetscFunctionBegin;
  PetscCall(StepTo(rk, cone));
  PetscCall(NcRKSample(rk, cone, rk->probed, sample));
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
  const PetscReal worthwhile = 1 + PetscMax(0.01 * rk->stepping.rtol, 1e-14);
  PetscReal       cone = 0, value = 0;

  PetscFunctionBegin;
  *top = a.value[q] > b.value[q] ? a : b;
  for (int climb = 0; climb < MAX_CLIMBS && ExpectMaximum(&a, &b, q, &cone, &value); climb++) {
    NcSample middle;

    if (value < RIVAL * rk->largest[q] || value <= worthwhile * top->value[q]) break;
    PetscCall(Probe(rk, cone, &middle));
    if (!middle.measured.sound) break;
    if (middle.value[q] > top->value[q]) *top = middle;
    if (middle.rate[q] > 0) a = middle;
    else b = middle;
  }
  rk->largest[q] = PetscMax(rk->largest[q], top->value[q]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Moves `above` back to where the compactness is just reached, by Newton's method within a bracket. */
static PetscErrorCode Cross(NcRK *rk, PetscReal compactness, NcSample below, NcSample *above)
{
  const int q      = NC_TRACK_COMPACTNESS;
  NcSample  latest = *above;

  PetscFunctionBegin;
  for (int i = 0; i < MAX_CROSSINGS && above->value[q] > compactness + OVERSTEP; i++) {
    PetscReal cone = latest.cone + (compactness + OVERSTEP / 2 - latest.value[q]) / latest.rate[q];

    if (!(cone > below.cone && cone < above->cone)) cone = 0.5 * (below.cone + above->cone);
    if (!(cone > below.cone && cone < above->cone)) break;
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
  if (end->measured.sound && NcConeEndsRun(&end->measured, compactness)) PetscCall(Cross(rk, compactness, rk->now, &last));
  list[0] = rk->now;
  list[1] = last;
  *n      = 2;
  for (int q = 0; q < NC_TRACKED && rk->stepping.watch->maxima && last.measured.sound; q++) {
    NcSample top;

    PetscCall(Climb(rk, q, rk->now, last, &top));
    Insert(&top, n, list);
  }
  for (PetscInt i = 1; i < *n - 1; i++) {
    if (!NcConeEndsRun(&list[i].measured, compactness)) continue;
    PetscCall(Cross(rk, compactness, list[i - 1], &list[i])); /* the compactness rose above it and fell again */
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
    if (cone == end->cone) PetscCall(VecCopy(u, rk->probed));
    else PetscCall(StepTo(rk, cone));
    PetscCall(NcRKLayCentre(rk, watch->stops[i], rk->probed));
    PetscCall(watch->stopped(watch->ctx, watch->stops[i], rk->probed));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Tells the watch of the step from rk->now to `end`, whose state is u. The end itself is left to the next step. */
PetscErrorCode NcRKReportStep(NcRK *rk, const NcSample *end, Vec u, PetscBool *ends)
{
  const NcWatch *watch = rk->stepping.watch;
  NcSample       list[NC_TRACKED + 2];
  PetscInt       n = 0;

  PetscFunctionBegin;
  PetscCall(Survey(rk, end, &n, list));
  const NcSample *last = &list[n - 1];

  for (NcSample *sample = list; sample < last; sample++) {
    sample->measured.lapse = sample[1].time - sample->time;
    PetscCall(watch->measured(watch->ctx, sample->cone, 1, &sample->measured));
  }
  *ends = (PetscBool)(last->cone < end->cone);
  if (*ends) PetscCall(watch->measured(watch->ctx, last->cone, 1, &last->measured));
  PetscCall(ReportStops(rk, last->cone, end, u));
  PetscFunctionReturn(PETSC_SUCCESS);
}
