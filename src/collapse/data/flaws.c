/* Flaws of a formula that rays would close in on for ever. */
#include "collapse/collapseimpl.h"
#include "collapse/rays/density.h"

enum {
  SAMPLES = 1 << 15
};

static PetscReal Largest(const NcProfile *profile, PetscReal length)
{
  PetscReal size = 0;

  for (int j = 1; j <= SAMPLES; j++) size = fmax(size, fabs(NcProfileGivenValue(profile, length * j / SAMPLES)));
  return size;
}

/* The outermost ray on which a formula has lost all but this share of its size, as (1 - cos(r)) / r^2 does near the centre; or 0. */
PetscReal NcProfileFindCancellation(const NcProfile *profile, PetscReal length, PetscReal share)
{
  PetscReal size = 0, f[7];

  for (int k = 5; k < 32 && profile->formula; k++) {
    const PetscReal rho = ldexp(length, -k) / PETSC_PI; /* no round number, where a kink may lie */

    for (int i = 0; i < 7; i++) f[i] = NcProfileGivenValue(profile, rho * (1 + 1e-4 * i));
    const PetscReal lost = fabs(NcSixthDifference(f + 3, 1)) / (30 * share);

    size = fmax(size, fabs(f[3]));
    if (lost > size) size = fmax(size, Largest(profile, length)); /* most formulas never need this look */
    if (lost > size) return rho;
  }
  return 0;
}

/* By how much a formula jumps, over its range, and where. The step that stands out most from its neighbours is halved to the last bit. */
PetscReal NcProfileFindJump(const NcProfile *profile, PetscReal length, PetscReal *rho)
{
  const PetscReal cell = length / SAMPLES;
  PetscReal       f[4] = {0}, low = INFINITY, high = -INFINITY, most = 0, width = cell;

  *rho = 0;
  for (PetscInt j = 0; j <= SAMPLES && profile->formula; j++) {
    memmove(f, f + 1, 3 * sizeof(PetscReal));
    f[3] = NcProfileGivenValue(profile, (PetscReal)j * cell);
    low  = fmin(low, f[3]);
    high = fmax(high, f[3]);
    if (j < 3 || !(fabs(f[3] - 3 * f[2] + 3 * f[1] - f[0]) > most)) continue;
    most = fabs(f[3] - 3 * f[2] + 3 * f[1] - f[0]);
    *rho = (PetscReal)(j - 2) * cell;
  }
  if (most == 0) return 0;
  f[0] = NcProfileGivenValue(profile, *rho);
  f[2] = NcProfileGivenValue(profile, *rho + width);
  while (width > 4 * PETSC_MACHINE_EPSILON * *rho) {
    width /= 2;
    f[1] = NcProfileGivenValue(profile, *rho + width);
    if (fabs(f[1] - f[0]) > fabs(f[2] - f[1])) f[2] = f[1];
    else {
      f[0] = f[1];
      *rho += width;
    }
  }
  return (fabs(f[2] - f[0]) - 16 * PETSC_MACHINE_EPSILON * fabs(f[0])) / (high - low);
}
