static const char help[] = "The errors that studies state cover the distance to a far finer run, over seeded families of data.\n\
  -families N   how many\n  -seed S       of the first\n\
  -verbose      list the errors that fall short\n";

#include <nullcone/study.h>
#include "evolution.h"

enum {
  GAUSSIAN,
  TWO_PULSES,
  WAVE_PACKET,
  MASSIVE,
  STEP,
  ROBERTS,
  TABLE,
  COLLAPSE,
  KINDS
};

static const char *const kinds[] = {"gaussian", "two pulses", "wave packet", "massive", "step", "roberts", "table", "collapse"};

static PetscReal Bell(PetscReal r, PetscReal center, PetscReal width)
{
  return exp(-PetscSqr((r - center) / width));
}

static PetscReal TwoPulses(const NcProfile *p, PetscReal rho)
{
  return Bell(rho / 2, 1, 0.3 * p->width) - 0.4 * Bell(rho / 2, p->center / 2, p->width);
}

static PetscReal WavePacket(const NcProfile *p, PetscReal rho)
{
  return sin(p->width * rho) * Bell(rho / 2, p->center / 2, 0.8);
}

/* Roberts' solution, which is flat up to a kink at rho = center. Its parameter is the width. */
static PetscReal Roberts(const NcProfile *p, PetscReal rho)
{
  const PetscReal s = PetscMax(PetscSqr(rho / p->center) - 1, 0), v = s / (1 + sqrt(1 + (1 - PetscSqr(p->width)) * s));

  return 0.5 * log(((1 + p->width) * v + 1) / ((1 - p->width) * v + 1));
}

static void SolveRoberts(PetscReal p, NcEstimate exact[NC_QUANTITIES])
{
  for (int q = 0; q < NC_QUANTITIES; q++) exact[q] = (NcEstimate){NAN, NAN};
  exact[NC_CENTRAL_FIELD] = exact[NC_MAX_CENTRAL_FIELD] = (NcEstimate){atanh(p), 0};
  exact[NC_MAX_COMPACTNESS]                             = (NcEstimate){(1 - sqrt(1 - p * p)) / 2, 0};
}

static PetscErrorCode Tabulate(uint64_t *seed, NcEvolutionSettings *s)
{
  const PetscInt rows = (PetscInt)CheckRandom(seed, 60, 600);
  PetscReal      r[600], phi[600];

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < rows; i++) {
    r[i]   = s->grid.length / 2 * (PetscReal)i / (PetscReal)(rows - 1);
    phi[i] = Bell(2 * r[i], s->profile.center, s->profile.width);
  }
  PetscCall(NcProfileCreateTable(&s->profile, rows, r, phi));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DrawFamily(int kind, uint64_t *seed, NcEvolutionSettings *s)
{
  static const char *const types[KINDS] = {
    [TWO_PULSES] = "two", [WAVE_PACKET] = "packet", [STEP] = NC_PROFILE_TANH, [ROBERTS] = "roberts", [TABLE] = NC_PROFILE_FILE};
  const PetscReal center = CheckRandom(seed, 3, 6), length = center + CheckRandom(seed, 5, 8);

  PetscFunctionBeginUser;
  *s               = Gaussian(CheckRandom(seed, 0.01, 0.09), center, (NcGrid){512, 8, 5, length, length / 16}, NC_SOLVER_SERIAL);
  s->profile.width = CheckRandom(seed, 0.7, 1.3);
  if (types[kind]) PetscCall(PetscStrncpy(s->profile.type, types[kind], sizeof(s->profile.type)));
  if (kind == MASSIVE)
    s->model = (NcModelSettings){.type = NC_MODEL_SCALAR, .parameters = {CheckRandom(seed, 0.2, 1), CheckRandom(seed, 0, 5)}};
  if (kind == ROBERTS)
    s->profile = (NcProfile){.type = "roberts", .amplitude = 1, .center = center / 2, .width = CheckRandom(seed, 0.2, 0.8)};
  if (kind == TABLE) PetscCall(Tabulate(seed, s));
  if (kind == COLLAPSE) s->profile.amplitude = CheckRandom(seed, 1.2, 1.8) * s->profile.width / center;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Converges on the family's grid if the accuracy is 0. */
static PetscErrorCode Estimate(NcEvolutionSettings settings, PetscReal accuracy, NcEstimate values[NC_QUANTITIES], NcAccuracy *reached)
{
  NcEvolution     ev;
  NcStudy         study;
  NcStudySettings wanted;
  NcRefinement    refined;
  NcConvergence   converged;

  PetscFunctionBeginUser;
  PetscCall(Prepare(PETSC_COMM_SELF, settings, NULL, &ev));
  PetscCall(NcStudyCreate(ev, &study));
  PetscCall(NcStudyGetSettings(study, &wanted));
  wanted.accuracy = accuracy;
  PetscCall(NcStudySetSettings(study, &wanted));
  if (accuracy > 0) PetscCall(NcStudyRefine(study, &refined));
  else PetscCall(NcStudyConverge(study, &converged));
  PetscCall(PetscArraycpy(values, accuracy > 0 ? refined.values : converged.extrapolated, NC_QUANTITIES));
  if (accuracy > 0) *reached = refined.accuracy;
  PetscCall(NcStudyDestroy(&study));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  const char *method;
  PetscBool   verbose;
  int         estimates, covered, families, families_covered;
  double      worst; /* distance over error */
} Tally;

/* The knots of a table favour low orders, so the paper's scheme judges those, whatever the accuracy. */
static PetscErrorCode SolveFiner(int kind, NcEvolutionSettings settings, PetscReal accuracy, NcEstimate finer[NC_QUANTITIES])
{
  NcAccuracy reached;

  PetscFunctionBeginUser;
  settings.grid.cells *= 8;
  if (kind == ROBERTS) SolveRoberts(settings.profile.width, finer);
  else PetscCall(Estimate(settings, kind == TABLE ? 0 : accuracy, finer, &reached));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* An estimate counts only where the finer run's own error is well below it, or else the distance shows nothing. */
static PetscErrorCode Count(PetscInt index, const NcEstimate stated[NC_QUANTITIES], const NcEstimate finer[NC_QUANTITIES], Tally *tally)
{
  int counted = 0, covered = 0;

  PetscFunctionBeginUser;
  for (int q = 0; q < NC_QUANTITIES; q++) {
    const double ratio = fabs(stated[q].value - finer[q].value) / stated[q].error;

    if (isnan(stated[q].error) || !(finer[q].error < PetscMax(stated[q].error, fabs(stated[q].value - finer[q].value)) / 3)) continue;
    counted++;
    covered += ratio <= 1;
    tally->worst = CheckWorst(tally->worst, ratio);
    if (tally->verbose && !(ratio <= 1))
      PetscCall(PetscPrintf(PETSC_COMM_SELF, "%s, family %" PetscInt_FMT ", %s: quantity %d is %g errors from %.12g +- %g\n", tally->method,
                            index, kinds[index % KINDS], q, ratio, (double)finer[q].value, (double)finer[q].error));
  }
  tally->estimates += counted;
  tally->covered += covered;
  tally->families += counted > 0;
  tally->families_covered += counted > 0 && covered == counted;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TryFamily(PetscInt index, Tally *converge, Tally *refine)
{
  const int           kind         = (int)(index % KINDS);
  const PetscBool     rough        = (PetscBool)(kind == ROBERTS || kind == TABLE);
  const PetscBool     early        = (PetscBool)(kind == COLLAPSE && index % (2 * KINDS) < KINDS);
  const PetscReal     for_converge = 1e-7; /* the accuracy of the finer run */
  uint64_t            seed         = (uint64_t)index << 32;
  NcEvolutionSettings settings;
  NcEstimate          stated[NC_QUANTITIES], finer[NC_QUANTITIES];
  NcAccuracy          reached = {0};

  PetscFunctionBeginUser;
  PetscCall(DrawFamily(kind, &seed, &settings));
  const PetscReal accuracy = pow(10, rough ? CheckRandom(&seed, -3, -1.5) : CheckRandom(&seed, -7, -3));

  PetscCall(Estimate(settings, accuracy, stated, &reached));
  const PetscReal needed = PetscMin(accuracy, reached.error) / 30;

  PetscCall(SolveFiner(kind, settings, early ? needed : PetscMin(needed, for_converge), finer));
  PetscCall(Count(index, stated, finer, refine));

  /* The same finer run judges again, unless an earlier horizon makes this another problem. */
  if (early) {
    settings.horizon_compactness = 0.8;
    PetscCall(SolveFiner(kind, settings, for_converge, finer));
  }
  PetscCall(Estimate(settings, 0, stated, &reached));
  PetscCall(Count(index, stated, finer, converge));
  PetscCall(NcProfileDestroyTable(&settings.profile));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckTally(const Tally *tally, PetscInt families)
{
  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(PETSC_COMM_SELF, "%s\n", tally->method));
  if (tally->verbose)
    PetscCall(PetscPrintf(PETSC_COMM_SELF, "%d of %d estimates hold, and all in %d of %d families; the worst is %g errors off\n",
                          tally->covered, tally->estimates, tally->families_covered, tally->families, tally->worst));
  PetscCall(
    CheckTrue("the finer runs can judge four estimates a family", tally->estimates >= 4 * families && tally->families >= 0.85 * families));
  PetscCall(CheckTrue("95 % of the errors cover the distance", tally->covered >= 0.95 * tally->estimates));
  PetscCall(CheckTrue("none is too small by a factor of 3", tally->worst < 3));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscInt  families = 56, first = 0;
  PetscBool verbose = PETSC_FALSE;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-families", &families, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-seed", &first, NULL));
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-verbose", &verbose, NULL));
  PetscCall(NcProfileRegister("two", TwoPulses));
  PetscCall(NcProfileRegister("packet", WavePacket));
  PetscCall(NcProfileRegister("roberts", Roberts));
  Tally converge = {.method = "NcStudyConverge", .verbose = verbose}, refine = {.method = "NcStudyRefine", .verbose = verbose};

  for (PetscInt i = first; i < first + families; i++) PetscCall(TryFamily(i, &converge, &refine));
  PetscCall(CheckTally(&converge, families));
  PetscCall(CheckTally(&refine, families));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  testset:
    output_file: output/coverage_1.out
    requires: !instrumentation !mpich
    timeoutfactor: 2
    test:
      args: -seed 0
    test:
      suffix: 2
      args: -seed 56

TEST*/
