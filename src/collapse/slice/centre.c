/* What the data on a slice must be like at the centre, and what they should be like. */
#include "collapse/slice/sliceimpl.h"

#define SMALL  1e-4 /* of the size of the data: what a table may have at the centre, where there should be nothing */
#define SLOPE  3e-3 /* likewise, for what the slope of its velocity adds within the core */
#define CONE   1e-2 /* likewise, for an ingoing field. Its square is the 2m/r that remains there */
#define ODD    1e-8 /* likewise, for the part that is no even function of x ... */
#define TABLES 500  /* ... or so many times their noise */

enum {
  HALVINGS = 10,
  STEADY   = 4 /* of them in a row */
};

static PetscReal ValueAt(const NcSlice *slice, int function, PetscReal x)
{
  PetscReal value;

  NcSliceSample(slice, function, 1, &x, &value);
  return value;
}

/* Given the size and the core. */
PetscErrorCode NcSliceCheckCentre(const NcSlice *slice)
{
  const NcSliceFunction *field = &slice->functions[NC_SLICE_FIELD];
  const char            *name  = NcModelFieldLabel(slice->model)->name;

  PetscFunctionBegin;
  for (int p = 0; p < slice->parts; p++)
    PetscCheck(!slice->profile->slice.ingoing[p] || !(fabs(ValueAt(slice, p, 0)) * slice->root.slope > CONE * slice->size), PETSC_COMM_SELF,
               NC_ERR_INPUT,
               "An ingoing field has the velocity %s' + %s / r, and so must vanish at the centre: give a shell further out, or a formula "
               "for -profile_velocity",
               name, name);
  if (slice->model->vacuum == 0) PetscFunctionReturn(PETSC_SUCCESS);
  if (field->factor != 0)
    PetscCall(
      NcProfileCheckCentre(&field->profile, field->shape, slice->model, field->factor, slice->size / fabs(field->factor), slice->core));
  const PetscReal step = 1e-2 * slice->core, rate = ValueAt(slice, NC_SLICE_VELOCITY, 0);
  PetscReal slope = (4 * ValueAt(slice, NC_SLICE_VELOCITY, step) - ValueAt(slice, NC_SLICE_VELOCITY, 2 * step) - 3 * rate) / (2 * step);

  if (slice->profile->slice.ingoing[0])
    slope += (ValueAt(slice, NC_SLICE_FIELD, 2 * step) - 2 * ValueAt(slice, NC_SLICE_FIELD, step) + ValueAt(slice, NC_SLICE_FIELD, 0)) /
             PetscSqr(step);
  PetscCheck(!((fabs(rate) / SMALL + fabs(slope) * slice->core / SLOPE) * slice->core > slice->size), PETSC_COMM_SELF, NC_ERR_INPUT,
             "The data are not regular at the centre: give a velocity r^2 f(r), with a smooth f, or an ingoing shell further out");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  The highest coefficient of the even polynomial through one part of a function on [-width, width], by Chebyshev's nodes. The velocity
  of an ingoing field is even if the field is odd.
*/
static PetscReal Oddness(const NcSlice *slice, int function, PetscReal width, PetscBool odd)
{
  const PetscReal k       = slice->profile->wavenumber;
  PetscReal       sums[2] = {0};

  for (int j = 0; j <= NC_GAUSS; j++) {
    const PetscReal share = j < NC_GAUSS ? cos(PETSC_PI * j / (2 * NC_GAUSS)) : 0, x = width * share;
    const PetscReal weight = (j % 2 ? -1 : 1) * (j % NC_GAUSS ? 1 : 0.5) / NC_GAUSS * (odd ? share : 1);
    PetscReal       real = ValueAt(slice, function, x), imaginary = ValueAt(slice, function + 1, x);

    NcWind(k * x, &real, &imaginary);
    sums[0] += weight * real;
    sums[1] += weight * imaginary;
  }
  return hypot(sums[0], sums[1]);
}

/*
  A field that is smooth in space is an even function of x. What is left of x or x^3 falls steadily as the width is halved, whereas a
  feature further out drops away at once.
*/
PetscBool NcSliceIsRoughAtCentre(const NcSlice *slice)
{
  const PetscBool ingoing = (PetscBool)(slice->profile->slice.ingoing[0] || slice->profile->slice.ingoing[1]);
  const PetscReal allowed = fmax(ODD, fmax(TABLES * NcSliceTableNoise(slice), slice->tolerance)) * slice->size;
  const PetscReal widest  = fmin(2 * slice->core, 4 / fabs(slice->profile->wavenumber));
  PetscReal       odd[HALVINGS];
  int             steady = 0;

  for (int k = 0; k < HALVINGS; k++) {
    const PetscReal width = ldexp(widest, -k);

    odd[k] = Oddness(slice, NC_SLICE_FIELD, width, PETSC_FALSE) + width * Oddness(slice, NC_SLICE_VELOCITY, width, PETSC_FALSE) +
             (ingoing ? Oddness(slice, NC_SLICE_FIELD, width, PETSC_TRUE) : 0);
    steady = k && odd[k] < 1.5 * odd[k - 1] && odd[k] > odd[k - 1] / 20 ? steady + 1 : 0;
    if (steady >= STEADY && odd[k - STEADY] > allowed) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}
