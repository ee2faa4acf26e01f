static const char help[] = "Every kernel that the processor has agrees with the scalar one.\n";

#include <fenv.h>
#include <float.h>
#include "trial.h"

typedef struct {
  double    state, cones;
  ptrdiff_t broken, at_edge, at_centre, between; /* how many blocks broke down, and where the cones had their peaks */
} Tally;

typedef void Damage(NcPoint u[], ptrdiff_t j);

static void Compare(Case c, Damage *damage, ptrdiff_t where, Tally *tally)
{
  Trial reference = TrialCreate(c);

  if (damage) damage(reference.block.u, where);
  TrialAdvance(&reference, NcKernelFind("scalar"), 0, c.steps, true, NULL);
  for (const NcKernel *kernel = NextKernel(NULL); kernel; kernel = NextKernel(kernel)) {
    Trial t = TrialCreate(c);

    if (damage) damage(t.block.u, where);
    TrialAdvance(&t, kernel, 0, c.steps, true, NULL);
    tally->state = CheckWorst(tally->state, StateDifference(&t, &reference));
    tally->cones = CheckWorst(tally->cones, ConeDifference(&t, &reference));
    TrialDestroy(&t);
  }
  tally->broken += !reference.sound;
  for (ptrdiff_t k = 0, sound = SoundCones(&reference); k < sound; k++) {
    const ptrdiff_t ray = (ptrdiff_t)reference.block.cones[k].peak.ray;

    ++*(ray == c.n - 1 - k ? &tally->at_edge : ray <= 2 ? &tally->at_centre : &tally->between);
  }
  TrialDestroy(&reference);
}

/* The slope and the vertex are differences of nearby values, which magnifies the rounding errors of the state. */
static PetscErrorCode Report(const char label[], const Tally *tally)
{
  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s\n", label));
  PetscCall(CheckNear("  states", tally->state, 0, 1e-12));
  PetscCall(CheckNear("  measurements", tally->cones, 0, 1e-10));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckEveryLength(NcScheme scheme)
{
  Tally tally = {0};

  PetscFunctionBeginUser;
  for (ptrdiff_t n = NC_MIN_CONE_POINTS; n < 400; n++)
    for (ptrdiff_t steps = 1; steps <= PetscMin(n + 1 - NC_MIN_CONE_POINTS, 17); steps += n < 40 ? 1 : 1 + n % 7)
      Compare((Case){scheme, n, steps, 0.3, 0.2 * (double)(n % 7), 0.3}, NULL, 0, &tally);
  PetscCall(Report("cones of every length", &tally));
  PetscCall(CheckTrue("  with peaks at the edge and inside", tally.at_edge > 100 && tally.between > 100));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Spike(NcPoint u[], ptrdiff_t j)
{
  u[j].Phi += 0.5;
}

/* A spike makes a sharp peak, and a weak pulse a rival for it. */
static PetscErrorCode CheckEveryPeak(NcScheme scheme)
{
  Tally tally = {0};

  PetscFunctionBeginUser;
  for (ptrdiff_t j = 0; j < 200; j++) Compare((Case){scheme, 200, 9, 0.1, 0.5, 0.2}, Spike, j, &tally);
  PetscCall(Report("a spike on every ray", &tally));
  PetscCall(CheckTrue("  with peaks at both ends", tally.at_centre > 0 && tally.at_edge > 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Stall(NcPoint u[], ptrdiff_t j)
{
  u[j].r = j > 1 ? u[j - 1].r : 0;
}

static void InfiniteRadius(NcPoint u[], ptrdiff_t j)
{
  u[j].r = INFINITY;
}

static void UndefinedField(NcPoint u[], ptrdiff_t j)
{
  u[j].Phi = NAN;
}

static void NegativeLapse(NcPoint u[], ptrdiff_t j)
{
  u[1].r *= 0.4;
}

static PetscErrorCode CheckBreakdown(NcScheme scheme)
{
  Damage *const damages[] = {Stall, InfiniteRadius, UndefinedField, NegativeLapse};
  Tally         damaged = {0}, collapsed = {0};

  PetscFunctionBeginUser;
  for (int d = 0; d < 4; d++)
    for (ptrdiff_t j = 1; j <= 120; j++) Compare((Case){scheme, 121, 3, 0.3, 0.5, 0.3}, damages[d], j, &damaged);
  PetscCall(CheckTrue("every damaged cone is unsound", damaged.broken == 4 * 120 && damaged.cones == 0));
  for (ptrdiff_t n = 300; n < 316; n++) Compare((Case){scheme, n, n - 10, 1.5, 0.5, 0.1}, NULL, 0, &collapsed);
  PetscCall(CheckTrue("strong pulses collapse", collapsed.broken == 16));
  PetscCall(CheckNear("  on the same cone, with the same measurements", collapsed.cones, 0, 1e-8));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckWholeTriangle(NcScheme scheme)
{
  Tally tally = {0};

  PetscFunctionBeginUser;
  Compare((Case){scheme, 1000, 900, 0.3, 0.7, 0.2}, NULL, 0, &tally);
  PetscCall(Report("a bounce", &tally));
  PetscCall(CheckTrue("  without breakdown", !tally.broken));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Where the peak lies is then a matter of rounding, so the kernels are held against the exact values. */
static PetscErrorCode CheckFlat(NcScheme scheme)
{
  double worst = 0;

  PetscFunctionBeginUser;
  for (const NcKernel *kernel = NextKernel(NULL); kernel; kernel = NextKernel(kernel)) {
    Trial t = TrialRun((Case){scheme, 300, 20, 0, 0.5, 0.3}, kernel);

    for (const NcCone *cone = t.block.cones; cone < t.block.cones + t.block.steps; cone++)
      worst = CheckWorst(worst, !cone->sound + fabs(cone->peak.compactness) + fabs(cone->vertex.compactness) + fabs(cone->outer_mass));
    TrialDestroy(&t);
  }
  PetscCall(CheckNear("flat space has no mass", worst, 0, 1e-14));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Idle lanes must not set off -fp_trap, and the caller keeps its subnormals. */
static PetscErrorCode CheckEnvironment(NcScheme scheme)
{
  volatile double tiny = DBL_MIN;

  PetscFunctionBeginUser;
  feclearexcept(FE_ALL_EXCEPT);
  for (const NcKernel *kernel = NextKernel(NULL); kernel; kernel = NextKernel(kernel))
    for (ptrdiff_t n = 20; n < 120; n++) {
      Trial t = TrialRun((Case){scheme, n, 1 + n % 11, 0.1, 0.5, 0.3}, kernel);

      TrialDestroy(&t);
    }
  PetscCall(CheckTrue("no floating-point exception", !fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW)));
  PetscCall(CheckTrue("gradual underflow is restored", tiny / 2 > 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  for (NcScheme scheme = NC_SCHEME_LWR; scheme <= NC_SCHEME_EULER; scheme++) {
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "== %s\n", scheme == NC_SCHEME_LWR ? "LWR" : "Euler"));
    PetscCall(CheckEveryLength(scheme));
    PetscCall(CheckEveryPeak(scheme));
    PetscCall(CheckBreakdown(scheme));
    PetscCall(CheckWholeTriangle(scheme));
    PetscCall(CheckFlat(scheme));
    PetscCall(CheckEnvironment(scheme));
  }
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
