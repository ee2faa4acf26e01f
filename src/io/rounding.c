/* The rounding of a table, from the digits of its numbers and from how far its rows stray from their neighbours. */
#include <nullcone/io.h>
#include <nullcone/kernel.h>

enum {
  ALL_DIGITS    = 15,
  PLATEAU       = 8, /* times as long as its neighbours, for a stretch of one value to be level */
  OUTLIERS      = 32,
  SAMPLES       = 1 << 15, /* rows that are enough to judge a column by */
  LEAST_UNITS   = 50,      /* of the last digit, in the range of a field that is rounded. Fewer were typed, and are meant */
  RADIUS_DIGITS = 4        /* likewise, the fewest of a radius that is rounded */
};

/* A column is written with a fixed number of decimals or of significant digits. These are the fewest that it can have. */
typedef struct {
  int       decimals, significant;
  PetscReal decade, rounding;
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

  for (PetscInt i = 0; i < n && digits.significant < ALL_DIGITS; i += (1 + n / SAMPLES) | 1) {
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

/* Half a unit of the last digit. The digits remember their latest decade, in which the next number mostly lies too. */
static PetscReal Rounding(Digits *digits, PetscReal x)
{
  if (digits->significant >= ALL_DIGITS) return 0;
  if (fabs(x) < 1e-280) return 0.5 * PetscPowReal(10, -digits->decimals);
  if (!(fabs(x) >= digits->decade && fabs(x) < 10 * digits->decade)) {
    digits->decade   = PetscPowReal(10, Magnitude(x));
    digits->rounding = 0.5 * PetscPowReal(10, -PetscMin(digits->decimals, digits->significant - 1 - Magnitude(x)));
  }
  return digits->rounding;
}

/* The noise that row i shows, by its distance from the polynomial through `reach` rows to either side, `stride` apart. */
static PetscReal Stray(const NcTable *table, PetscInt i, int reach, int stride)
{
  PetscReal nodes[8] = {0}, w[8], distance = 0, gain = 1;

  for (int k = 0; k < 2 * reach; k++) nodes[k] = table->r[i + stride * (k - reach + (k >= reach))];
  NcLagrangeWeightsAt(2 * reach, nodes, table->r[i], w);
  for (int k = 0; k < 2 * reach; k++) {
    distance += w[k] * (table->phi[i + stride * (k - reach + (k >= reach))] - table->phi[i]);
    gain += w[k] * w[k];
  }
  return fabs(distance) / sqrt(gain);
}

static PetscReal Steepness(const NcTable *table, PetscInt i)
{
  const PetscInt inner = PetscMax(i - 1, 0), outer = PetscMin(i + 1, table->n - 1);

  return fabs(table->phi[outer] - table->phi[inner]) / (table->r[outer] - table->r[inner]);
}

static PetscBool IsEven(const PetscReal r[3])
{
  return (PetscBool)(fabs(r[2] - 2 * r[1] + r[0]) < PETSC_SMALL * (r[2] - r[0]));
}

/* Short radii may be exact, as 0.25 is. They are not if they are uneven, and the field strays as their rounding would make it. */
static PetscBool AreRadiiRounded(const NcTable *table, Digits *of_r)
{
  PetscReal shown = 0, expected = 0;
  PetscInt  even = 0;

  while (even + 2 < table->n && IsEven(table->r + even)) even++;
  if (even + 2 == table->n || of_r->significant < RADIUS_DIGITS) return PETSC_FALSE;
  for (PetscInt i = 4; i < table->n - 4; i += 1 + table->n / SAMPLES) {
    const PetscReal allowed = Steepness(table, i) * Rounding(of_r, table->r[i]);

    shown += PetscSqr(PetscMin(Stray(table, i, 4, 1), allowed));
    expected += PetscSqr(allowed) / 3;
  }
  return (PetscBool)(shown > 0.05 * expected);
}

/* The largest stray, but for those of a few kinks or spikes. */
static PetscReal LargeStray(const NcTable *table, int stride)
{
  PetscReal largest[OUTLIERS + 1] = {0}; /* descending */

  for (PetscInt i = 4 * stride; i < table->n - 4 * stride; i += 1 + table->n / SAMPLES) {
    const PetscReal stray = Stray(table, i, 4, stride);
    int             k     = OUTLIERS;

    for (; k > 0 && largest[k - 1] < stray; k--) largest[k] = largest[k - 1];
    largest[k] = stray;
  }
  return largest[OUTLIERS - 1];
}

/*
  Rounding that the digits do not show, as of single precision or of a table that was rescaled. It strays as much from rows that are
  twice as far, whereas a kink strays twice as much, and a smooth field 256 times.
*/
static PetscReal HiddenRounding(const NcTable *table)
{
  const PetscReal near = table->n < 4 * OUTLIERS ? 0 : LargeStray(table, 1);

  return near > 0 && LargeStray(table, 2) < 1.5 * near ? 2 * near : 0;
}

/* As the values of a polynomial are, however short. */
static PetscBool IsExact(const NcTable *table, PetscReal rounding)
{
  PetscInt i = 4;

  while (i < table->n - 4 && Stray(table, i, 4, 1) < 1e-6 * rounding) i++;
  return (PetscBool)(i > 4 && i == table->n - 4);
}

static PetscInt CountEqual(const NcTable *table, PetscInt first)
{
  PetscInt end = first;

  while (end < table->n && table->phi[end] == table->phi[first]) end++;
  return end - first;
}

/* A field that keeps one value for far longer than the values next to it has died away there, and must not get waves of its rounding. */
static void TightenPlateaus(const NcTable *table, PetscReal rounding[])
{
  for (PetscInt first = 0, before = 0, length = CountEqual(table, 0); length;) {
    const PetscInt after = CountEqual(table, first + length), beside = PetscMax(before, after);

    for (PetscInt i = 0; i < length && length > PLATEAU * beside; i++)
      rounding[first + i] *= exp(-0.5 * PetscMin(before ? i : length, after ? length - 1 - i : length) / beside);
    first += length;
    before = length;
    length = after;
  }
}

/*@
  NcTableMeasureRounding - By how much each value of a table may be off, since it was written with few digits.

  rounding - out, for each row; zeros if the numbers count as exact

  Returns the significant digits of the column that limits the table, or 0 if it is exact.
@*/
int NcTableMeasureRounding(const NcTable *table, PetscReal rounding[])
{
  Digits          of_r = CountDigits(table->n, table->r), of_phi = CountDigits(table->n, table->phi);
  const PetscBool radii = AreRadiiRounded(table, &of_r);
  PetscReal       low = INFINITY, high = -INFINITY, most[2] = {0, 0};

  for (PetscInt i = 0; i < table->n; i++) {
    const PetscReal own = Rounding(&of_phi, table->phi[i]), by_r = radii ? Steepness(table, i) * Rounding(&of_r, table->r[i]) : 0;

    rounding[i] = own + by_r;
    most[0]     = PetscMax(most[0], by_r);
    most[1]     = PetscMax(most[1], own);
    low         = PetscMin(low, table->phi[i]);
    high        = PetscMax(high, table->phi[i]);
  }
  const PetscReal hidden = HiddenRounding(table), size = PetscMax(high, -low);

  if (hidden > 4 * (most[0] + most[1]) && hidden > 1e-13 * size && hidden < 1e-3 * (high - low)) {
    for (PetscInt i = 0; i < table->n; i++) rounding[i] = hidden;
    most[0]            = 0;
    most[1]            = hidden;
    of_phi.significant = 1 + Magnitude(size / hidden);
  }
  if (most[0] + most[1] == 0 || high - low < 2 * LEAST_UNITS * (most[0] + most[1]) || IsExact(table, most[0] + most[1])) {
    memset(rounding, 0, (size_t)table->n * sizeof(PetscReal));
    return 0;
  }
  TightenPlateaus(table, rounding);
  return (most[0] > most[1] ? of_r : of_phi).significant;
}

/*@
  NcTableRoundingShare - An estimate of the share of a table's energy that rounding adds, if it is not smoothed.

  reach - the largest r that is used
  cell  - the distance in r at which it is sampled, or 0; rows closer than that do not make it worse
@*/
PetscReal NcTableRoundingShare(const NcTable *table, PetscReal reach, PetscReal cell)
{
  Digits           of_r = CountDigits(table->n, table->r), of_phi = CountDigits(table->n, table->phi);
  const PetscReal *r = table->r, *phi = table->phi;
  PetscReal        energy = 0, noise = 0;

  for (PetscInt i = 2, behind = 0; i < table->n - 2 && r[i] <= reach; i++) {
    while (behind < i - 1 && r[i] - r[behind + 1] >= cell) behind++;
    const PetscReal row = 0.5 * (r[i + 1] - r[i - 1]), span = r[i] - r[behind], slope = (phi[i] - phi[behind]) / span;
    const PetscReal allowed = (Rounding(&of_phi, phi[i]) + (IsEven(r + i - 1) ? 0 : fabs(slope) * Rounding(&of_r, r[i]))) / sqrt(3);

    energy += PetscSqr(r[i] * slope) * row;
    if (allowed > 0) noise += 2 * PetscSqr(r[i] * PetscMin(2 * allowed, Stray(table, i, 2, 1)) / PetscMax(row, cell)) * row;
  }
  return energy > 0 ? PetscMin(noise / energy, 1) : 0;
}
