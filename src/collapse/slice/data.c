/* The field and its velocity on the slice, at any x. */
#include "collapse/data/spline.h"
#include "collapse/slice/sliceimpl.h"

#define FADED       1e-2 /* of its largest size: a field that is this small at the end of its table may be on its way to 0 */
#define LEAST_DECAY 4    /* e-foldings, in the length of a table */
#define OF_GAP      0.02 /* the share of what a spline's rows leave open that is resolved; its knots show below that */

static PetscReal Given(const NcSliceFunction *f, PetscReal x)
{
  return f->factor * (f->shape(&f->profile, 2 * x) - f->vacuum);
}

/* With the value and the slope of the last row. The rival of a table dies away twice as fast, so that the errors count this guess. */
static PetscReal Continued(const NcSliceFunction *f, PetscReal x)
{
  const PetscBool rival = f->profile.table->is_rival;

  if (!f->fades) return f->value + f->slope * f->end * (rival ? (1 - PetscSqr(f->end / x)) / 2 : 1 - f->end / x);
  const PetscReal exponent = fmax(-f->slope / f->value, LEAST_DECAY / f->end) * (x - f->end);

  return exponent < 100 ? f->value * (rival ? (1 + exponent) * exp(-2 * exponent) : exp(-exponent)) : 0;
}

void NcSliceSample(const NcSlice *slice, int function, PetscInt n, const double x[], double values[])
{
  const NcSliceFunction *f = &slice->functions[function];

  for (PetscInt j = 0; j < n; j++) values[j] = !f->shape ? 0 : x[j] <= f->end ? Given(f, x[j]) : Continued(f, x[j]);
}

void NcSliceSamplePiece(const NcSlice *slice, int function, NcPiece piece, NcNodal values)
{
  NcNodal x;

  NcPieceNodes(piece, x);
  NcSliceSample(slice, function, NC_GAUSS, x, values);
}

/* A static field falls as 1 / x, unless it has a mass, or is falling far faster already. */
static void Continue(const NcModel *model, PetscBool velocity, NcSliceFunction *f)
{
  NcSpline        table = f->profile.table;
  const PetscReal end = table->knots[table->n - 1], step = (end - table->knots[table->n - 2]) / 1024;
  PetscReal       largest = 0;

  for (PetscInt i = 0; i < table->n; i++) largest = fmax(largest, fabs(Given(f, table->knots[i])));
  f->end                = end;
  f->value              = Given(f, end);
  f->slope              = (Given(f, end + step) - Given(f, end - step)) / (2 * step);
  const PetscBool falls = (PetscBool)(!model->radiation || -f->slope / f->value > LEAST_DECAY / end);

  f->fades = (PetscBool)(velocity || (falls && fabs(f->value) < FADED * largest));
}

PetscErrorCode NcSliceChooseFunctions(NcSlice *slice)
{
  const NcProfile *functions[NC_PROFILE_FUNCTIONS];

  PetscFunctionBegin;
  NcProfileListFunctions(slice->profile, functions);
  for (int i = 0; i < NC_PROFILE_FUNCTIONS; i++) {
    NcSliceFunction *f = &slice->functions[i];

    *f = (NcSliceFunction){.end = INFINITY};
    if (!functions[i] || i % 2 >= slice->parts) continue;
    f->profile = NcProfileAlone(slice->profile, functions[i]);
    PetscCall(NcProfileFindShape(&f->profile, &f->shape));
    f->factor = NcProfileIsLinear(&f->profile) ? f->profile.amplitude : 1;
    f->vacuum = i == NC_SLICE_FIELD && (f->profile.table || f->profile.formula) ? slice->model->vacuum : 0;
    if (f->profile.table) Continue(slice->model, (PetscBool)(i >= NC_SLICE_VELOCITY), f);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* By how much a spline and its rival differ, over its range. */
static PetscReal Gap(NcSpline table)
{
  PetscReal gap = 0, low = INFINITY, high = -INFINITY;

  for (PetscInt i = 0; i < table->n - 1; i++) {
    const PetscReal x = (table->knots[i] + table->knots[i + 1]) / 2, value = NcSplineEvaluateIn(table, i, x);

    gap  = fmax(gap, fabs(value - NcSplineEvaluate(table->rival, x)));
    low  = fmin(low, value);
    high = fmax(high, value);
  }
  return high > low ? gap / (high - low) : 0;
}

/* The share of the data below which their tables have nothing to say. */
PetscReal NcSliceTableNoise(const NcSlice *slice)
{
  PetscReal noise = 0;

  for (const NcSliceFunction *f = slice->functions; f < slice->functions + NC_PROFILE_FUNCTIONS; f++)
    if (f->shape && f->profile.table && f->profile.table->rival) noise = fmax(noise, OF_GAP * Gap(f->profile.table));
  return noise;
}
