static const char help[] = "The errors of thresholds and scaling laws hold, over seeded families of both models and both signs.\n\
  -scaling      fit the laws, whose constants are the same for every family; else find thresholds\n\
  -families N   how many\n  -seed S       of the first\n\
  -verbose      list the errors that fall short\n";

#include "crossed.h"
#include "tally.h"

#define BORDERLINE (-1) /* the number of that family */

enum {
  SCALAR,
  YANG_MILLS,
  KINDS
};

/* gamma and Delta, as -task mode finds them. The scalar field's are published to as many digits as matter here. */
static const NcEstimate gammas[KINDS] = {{0.3739607, 1e-7}, {0.1964097, 1e-7}}, periods[KINDS] = {{3.4454524, 1e-7}, {0.7378795, 1e-7}};

static PetscReal Shell(const NcProfile *p, PetscReal rho)
{
  return PetscSqr(rho / (2 * p->width)) * exp(-PetscSqr((rho - p->center) / (2 * p->width)));
}

static NcEvolutionSettings DrawFamily(PetscInt index, uint64_t *seed)
{
  const PetscReal     width = CheckRandom(seed, 0.5, 0.9), center = 2 * width * CheckRandom(seed, 2, 3);
  NcEvolutionSettings s = Gaussian(index % 4 < 2 ? 0.1 : -0.1, center, (NcGrid){512, 8, 5, 40 * width, width}, NC_SOLVER_SERIAL);

  (void)snprintf(s.profile.type, sizeof(s.profile.type), "shell");
  s.profile.width = width;
  if (index % KINDS == YANG_MILLS) s.model = (NcModelSettings){.type = NC_MODEL_YANG_MILLS};
  return s;
}

static PetscErrorCode FindThreshold(NcEvolutionSettings settings, PetscReal accuracy, NcEstimate *estimate)
{
  NcStudy     study;
  NcThreshold threshold;

  PetscFunctionBeginUser;
  PetscCall(CreateStudy(settings, accuracy, &study));
  PetscCall(NcStudyThreshold(study, &threshold));
  PetscCall(NcStudyDestroy(&study));
  *estimate = (NcEstimate){threshold.amplitude, threshold.error};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The other formulation must find a trapped sphere one error beyond the threshold, and none one error short of it. */
static PetscErrorCode CheckOutcomes(PetscInt index, NcEvolutionSettings settings, NcEstimate threshold)
{
  PetscFunctionBeginUser;
  for (int side = -1; side <= 1; side += 2) {
    Crossed crossed = {0};

    settings.profile.amplitude = threshold.value + side * copysign(threshold.error, threshold.value);
    PetscCall(CrossFromData(&settings, 512, 1e-8, settings.grid.length - settings.grid.buffer, &crossed));
    PetscCheck(crossed.ending == (side > 0 ? NC_END_HORIZON : NC_END_TIME), PETSC_COMM_SELF, PETSC_ERR_PLIB,
               "Family %" PetscInt_FMT " has the threshold %.10g +- %g, but the crossing has the ending %d on side %d", index,
               (double)threshold.value, (double)threshold.error, (int)crossed.ending, side);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TryThreshold(PetscInt index, Tally *tally)
{
  uint64_t                  seed     = (uint64_t)index << 32;
  const NcEvolutionSettings settings = DrawFamily(index, &seed);
  const PetscReal           accuracy = pow(10, CheckRandom(&seed, -5, -3));
  NcEstimate                stated, finer;

  PetscFunctionBeginUser;
  PetscCall(FindThreshold(settings, accuracy, &stated));
  PetscCheck(stated.value * settings.profile.amplitude > 0, PETSC_COMM_SELF, PETSC_ERR_PLIB, "The search has left its side of 0");
  PetscCall(FindThreshold(settings, accuracy / 30, &finer));
  PetscCall(TallyAdd(tally, index, 0, stated, finer));
  PetscCall(CheckOutcomes(index, settings, stated));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TryScaling(PetscInt index, NcEvolutionSettings settings, Tally *tally)
{
  const int       kind = strcmp(settings.model.type, NC_MODEL_YANG_MILLS) ? SCALAR : YANG_MILLS;
  NcStudy         study;
  NcStudySettings wanted;
  NcScaling      *laws;

  PetscFunctionBeginUser;
  PetscCall(PetscNew(&laws));
  PetscCall(CreateStudy(settings, 3e-2, &study));
  PetscCall(NcStudyGetSettings(study, &wanted));
  wanted.samples = 6;
  PetscCall(NcStudySetSettings(study, &wanted));
  PetscCall(NcStudyScaling(study, laws));
  PetscCall(TallyAdd(tally, index, 0, laws->mass.fit.slope, gammas[kind]));
  PetscCall(TallyAdd(tally, index, 1, laws->curvature.fit.slope, gammas[kind]));
  PetscCall(TallyAdd(tally, index, 2, laws->echoes.period, periods[kind]));
  if (index == BORDERLINE)
    PetscCall(
      CheckTrue("the echo period holds near type I", fabs(laws->echoes.period.value - periods[kind].value) < laws->echoes.period.error));
  PetscCall(NcStudyDestroy(&study));
  PetscCall(PetscFree(laws));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Near the border of types I and II, where the first echoes agree on a wrong period. */
static NcEvolutionSettings Borderline(void)
{
  NcEvolutionSettings s = Gaussian(0.1, 6 * 1.048, (NcGrid){512, 8, 5, 40, 0.625}, NC_SOLVER_SERIAL);

  (void)snprintf(s.profile.type, sizeof(s.profile.type), "shell");
  s.profile.width = 1.048;
  s.model         = (NcModelSettings){.type = NC_MODEL_YANG_MILLS};
  return s;
}

int main(int argc, char **argv)
{
  PetscInt  families = 8, first = 0;
  PetscBool scaling = PETSC_FALSE;
  Tally     tally   = {0};

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-families", &families, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-seed", &first, NULL));
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-scaling", &scaling, NULL));
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-verbose", &tally.verbose, NULL));
  PetscCall(NcProfileRegister("shell", Shell));
  tally.method = scaling ? "NcStudyScaling" : "NcStudyThreshold";
  for (PetscInt i = first; i < first + families; i++) {
    uint64_t seed = (uint64_t)i << 32;

    PetscCall(scaling ? TryScaling(i, DrawFamily(i, &seed), &tally) : TryThreshold(i, &tally));
  }
  if (scaling) PetscCall(TryScaling(BORDERLINE, Borderline(), &tally));
  PetscCall(TallyCheck(&tally, (double)families, (double)(scaling ? 3 * (families + 1) : families)));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  testset:
    requires: !instrumentation !mpich
    timeoutfactor: 2
    test:
      suffix: threshold
    test:
      suffix: scaling
      args: -scaling -families 6

TEST*/
