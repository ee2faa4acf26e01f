static const char help[] = "The fits recover laws and echoes that are made up, with values far from those of the critical solution.\n";

#include "check.h"
#include <nullcone/study.h>

enum {
  SAMPLES = 101,
  RECORDS = 4000
};

static PetscReal Sawtooth(PetscReal phase)
{
  return PetscSqr(phase - PetscFloorReal(phase));
}

static PetscReal Kinked(PetscReal phase)
{
  return PetscAbsReal(PetscSinReal(PETSC_PI * phase));
}

static void Sample(PetscReal slope, PetscReal height, PetscReal (*wiggle)(PetscReal), PetscReal period, PetscReal noise, uint64_t *seed,
                   PetscReal x[], PetscReal y[])
{
  for (PetscInt i = 0; i < SAMPLES; i++) {
    x[i] = -30 + 0.2 * (PetscReal)i;
    y[i] = 1.5 + slope * x[i] + height * wiggle(x[i] / period) + CheckRandom(seed, -noise, noise);
  }
}

static PetscErrorCode CheckWiggles(void)
{
  PetscReal x[SAMPLES], y[SAMPLES], slope_error = 0, period_error = 0;
  uint64_t  seed    = 1;
  int       covered = 0;
  NcFit     fit;

  PetscFunctionBeginUser;
  for (int trial = 0; trial < 40; trial++) {
    const PetscReal slope = CheckRandom(&seed, -1, 1), period = CheckRandom(&seed, 3, 8);

    Sample(slope, 0.3, trial % 2 ? Sawtooth : Kinked, period, 1e-4, &seed, x, y);
    PetscCall(NcFitWiggle(SAMPLES, x, y, &fit));
    slope_error  = CheckWorst(slope_error, fabs(fit.slope.value - slope));
    period_error = CheckWorst(period_error, fabs(fit.period.value - period));
    covered += fabs(fit.slope.value - slope) <= 2 * fit.slope.error;
  }
  PetscCall(CheckNear("slope under a wiggle with a jump or a kink", slope_error, 0, 1e-4));
  PetscCall(CheckNear("its period", period_error, 0, 3e-3));
  PetscCall(CheckTrue("nine slopes in ten are within two of their errors", covered >= 36));

  Sample(0.6, 0, Kinked, 1, 1e-2, &seed, x, y);
  PetscCall(NcFitWiggle(SAMPLES, x, y, &fit));
  PetscCall(CheckTrue("noise has no period", fit.period.value == 0));
  Sample(0.6, 0.3, Kinked, 14, 0, &seed, x, y);
  PetscCall(NcFitWiggle(SAMPLES, x, y, &fit));
  PetscCall(CheckTrue("nor has a wiggle that does not come twice", fit.period.value == 0));
  PetscCall(CheckTrue("the error of a plain line covers that wiggle", fabs(fit.slope.value - 0.6) <= fit.slope.error));
  Sample(0.6, 0, Kinked, 1, 0, &seed, x, y);
  PetscCall(NcFitWiggle(SAMPLES, x, y, &fit));
  PetscCall(CheckNear("an exact line", fabs(fit.slope.value - 0.6) + fabs(fit.intercept - 1.5) + fit.period.value, 0, 1e-12));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The field swings about 0.7 with period 2.3 in -ln(5 - T), and tau tends to 9 as a power of 5 - T. */
static PetscErrorCode CheckEchoes(void)
{
  static NcRecord history[RECORDS];
  NcEchoes        echoes;

  PetscFunctionBeginUser;
  for (PetscInt k = 0; k < RECORDS; k++) {
    const PetscReal depth = 10 * (PetscReal)k / RECORDS, phase = 2 * PETSC_PI * depth / 2.3;

    history[k] = (NcRecord){.cone.field = 0.7 + sin(phase) + 0.1 * cos(3 * phase), .tau = 9 - exp(-0.6 * depth), .time = 5 - exp(-depth)};
  }
  PetscCall(NcEchoesMeasure(RECORDS, history, &echoes));
  PetscCall(CheckNear("echo period", echoes.period.value, 2.3, 1e-4));
  PetscCall(CheckNear("accumulation time", echoes.time, 5, 1e-5));
  PetscCall(CheckNear("accumulation ray", echoes.ray, 9, 1e-4));
  for (PetscInt k = 0; k < RECORDS; k++) history[k].time = (PetscReal)k;
  PetscCall(NcEchoesMeasure(RECORDS, history, &echoes));
  PetscCall(CheckTrue("a steady wave is no echo", echoes.period.value == 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(CheckWiggles());
  PetscCall(CheckEchoes());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
