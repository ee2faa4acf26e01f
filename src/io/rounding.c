/*
  How much the rounding of a table's numbers matters. The energy of a field is in its slope, so rounding adds some: the
  more, the closer the rows are. A row's rounding is what its digits allow, but no more than it strays from its neighbours.
*/
#include <nullcone/io.h>
#include <nullcone/kernel.h>

enum {
  ALL_DIGITS = 15
};

/* A column is written with a fixed number of decimals or of significant digits. These are the fewest that it can have. */
typedef struct {
  int decimals, significant;
} Digits;

static int Magnitude(PetscReal x)
{
  return (int)PetscFloorReal(PetscLog10Real(PetscAbsReal(x)));
}

static PetscBool IsWhole(PetscReal x)
{
  return (PetscBool)(PetscAbsReal(x - rint(x)) <= 8 * PETSC_MACHINE_EPSILON * PetscAbsReal(x));
}

static Digits CountDigits(PetscInt n, const PetscReal column[])
{
  Digits digits = {.decimals = -400, .significant = 1};

  for (PetscInt i = 0; i < n && digits.significant < ALL_DIGITS; i++) {
    if (PetscAbsReal(column[i]) < 1e-280) continue;
    const int magnitude = Magnitude(column[i]);
    int       decimals  = PetscMin(digits.decimals, digits.significant - 1 - magnitude);

    decimals = PetscMax(decimals, -magnitude);
    while (decimals + magnitude + 1 < ALL_DIGITS && !IsWhole(column[i] * PetscPowReal(10, decimals))) decimals++;
    digits.decimals    = PetscMax(digits.decimals, decimals);
    digits.significant = PetscMax(digits.significant, decimals + magnitude + 1);
  }
  return digits;
}

/* The standard deviation that rounding gives a number of the column. */
static PetscReal Rounding(Digits digits, PetscReal x)
{
  const int decimals = x == 0 ? digits.decimals : PetscMin(digits.decimals, digits.significant - 1 - Magnitude(x));

  return digits.significant >= ALL_DIGITS ? 0 : PetscPowReal(10, -decimals) / PetscSqrtReal(12);
}

/* From the cubic through the four rows about row i. For even rows the distance is 1.39 times the noise of each. */
static PetscReal DistanceFromCubic(const NcTable *table, PetscInt i)
{
  const PetscReal *r = table->r + i, *phi = table->phi + i, nodes[] = {r[-2], r[-1], r[1], r[2]};
  PetscReal        w[4];

  NcLagrangeWeightsAt(4, nodes, r[0], w);
  return PetscAbsReal(w[0] * (phi[-2] - phi[0]) + w[1] * (phi[-1] - phi[0]) + w[2] * (phi[1] - phi[0]) + w[3] * (phi[2] - phi[0])) / 1.39;
}

/*@
  NcTableRoundingShare - An estimate of the share of a table's energy that comes from rounding its numbers.

  reach - the largest r that is used
  cell  - the distance in r at which it is sampled, or 0; rows closer than that do not make it worse
@*/
PetscReal NcTableRoundingShare(const NcTable *table, PetscReal reach, PetscReal cell)
{
  const Digits     of_r = CountDigits(table->n, table->r), of_phi = CountDigits(table->n, table->phi);
  const PetscReal *r = table->r, *phi = table->phi;
  PetscReal        energy = 0, noise = 0;

  for (PetscInt i = 2, behind = 0; i < table->n - 2 && r[i] <= reach; i++) {
    while (behind < i - 1 && r[i] - r[behind + 1] >= cell) behind++;
    const PetscReal row = 0.5 * (r[i + 1] - r[i - 1]), span = r[i] - r[behind], slope = (phi[i] - phi[behind]) / span;
    const PetscBool even    = (PetscBool)(PetscAbsReal(r[i + 1] - r[i] - row) < PETSC_SMALL * row);
    const PetscReal allowed = Rounding(of_phi, phi[i]) + (even ? 0 : PetscAbsReal(slope) * Rounding(of_r, r[i]));

    energy += PetscSqr(r[i] * slope) * row;
    if (allowed > 0) noise += 2 * PetscSqr(r[i] * PetscMin(2 * allowed, DistanceFromCubic(table, i)) / PetscMax(row, cell)) * row;
  }
  return energy > 0 ? PetscMin(noise / energy, 1) : 0;
}
