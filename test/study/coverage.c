static const char help[] =
  "The errors that studies state cover the distance to a far finer run and to the other formulation, over seeded families.\n\
  -families N   how many\n  -seed S       of the first\n\
  -verbose      list the errors that fall short\n";

#include "crossed.h"
#include "tally.h"

enum {
  GAUSSIAN,
  TWO_PULSES,
  WAVE_PACKET,
  MASSIVE,
  STEP,
  ROBERTS,
  TABLE,
  COLLAPSE,
  YANG_MILLS,
  YANG_MILLS_COLLAPSE,
  RADIATING,
  YANG_MILLS_RADIATING,
  KINDS
};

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

/* Curved at the centre, with w = 1 there. */
static PetscReal Shell(const NcProfile *p, PetscReal rho)
{
  return -PetscSqr(rho / p->center) * Bell(rho, p->center, 2 * p->width);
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
  if (kind == YANG_MILLS || kind == YANG_MILLS_COLLAPSE || kind == YANG_MILLS_RADIATING) {
    s->model             = (NcModelSettings){.type = NC_MODEL_YANG_MILLS};
    s->profile.amplitude = kind == YANG_MILLS_COLLAPSE ? CheckRandom(seed, 1, 1.3) : 3 * s->profile.amplitude;
    PetscCall(PetscStrncpy(s->profile.type, "shell", sizeof(s->profile.type)));
  }
  if (kind == RADIATING || kind == YANG_MILLS_RADIATING) {
    s->infinity    = PETSC_TRUE;
    s->end_time    = CheckRandom(seed, 1, 3) * length;
    s->fine_scheme = NC_SCHEME_RK;
  }
  if (kind == TABLE) PetscCall(Tabulate(seed, s));
  if (kind == COLLAPSE) s->profile.amplitude = CheckRandom(seed, 1.2, 1.8) * s->profile.width / center;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Converges on the family's grid if the accuracy is 0. */
static PetscErrorCode Estimate(NcEvolutionSettings settings, PetscReal accuracy, NcEstimate values[NC_QUANTITIES], NcAccuracy *reached)
{
  NcStudy       study;
  NcRefinement  refined;
  NcConvergence converged;

  PetscFunctionBeginUser;
  PetscCall(CreateStudy(settings, accuracy, &study));
  if (accuracy > 0) PetscCall(NcStudyRefine(study, &refined));
  else PetscCall(NcStudyConverge(study, &converged));
  PetscCall(PetscArraycpy(values, accuracy > 0 ? refined.values : converged.extrapolated, NC_QUANTITIES));
  if (accuracy > 0) *reached = refined.accuracy;
  PetscCall(NcStudyDestroy(&study));

  PetscFunctionReturn(PETSC_SUCCESS);
}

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

static PetscErrorCode Count(PetscInt index, const NcEstimate stated[NC_QUANTITIES], const NcEstimate finer[NC_QUANTITIES], Tally *tally)
{
  PetscFunctionBeginUser;
  for (int q = 0; q < NC_QUANTITIES; q++) PetscCall(TallyAdd(tally, index, q, stated[q], finer[q]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What the other formulation finds on the last cone. That ends a little after the last tau, so the buffer is moved to match. */
static PetscErrorCode Cross(NcEvolutionSettings *s, NcEstimate values[NC_QUANTITIES])
{
  const PetscReal error   = 1e-11 * s->grid.length;
  Crossed         crossed = {0};

  PetscFunctionBeginUser;
  PetscCall(CrossFromData(s, 1024, 1e-12, s->grid.length - s->grid.buffer, &crossed));
  for (int q = 0; q < NC_QUANTITIES; q++) values[q] = (NcEstimate){NAN, NAN};
  if (crossed.ending == NC_END_HORIZON) values[NC_BLACK_HOLE_MASS] = (NcEstimate){crossed.edge.m, error};
  if (crossed.ending != NC_END_TIME) PetscFunctionReturn(PETSC_SUCCESS);
  s->grid.buffer          = s->grid.length - crossed.centre.tau;
  values[NC_CENTRAL_TIME] = (NcEstimate){crossed.centre.v, error};
  values[NC_OUTER_RADIUS] = (NcEstimate){crossed.edge.r, error};
  values[NC_OUTER_MASS]   = (NcEstimate){crossed.edge.m, error};
  if (strcmp(s->model.type, NC_MODEL_YANG_MILLS) != 0) values[NC_CENTRAL_FIELD] = (NcEstimate){crossed.centre.field->phi, error};
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  Tally converge, refine, crossing;
  int   smooth, reached; /* families, and those of them that meet 1e-6 */
} Tallies;

static PetscErrorCode TryOrdinaryAccuracy(PetscInt index, NcEvolutionSettings settings, Tallies *tallies)
{
  NcEstimate stated[NC_QUANTITIES];
  NcAccuracy reached = {0};

  PetscFunctionBeginUser;
  PetscCall(Estimate(settings, 1e-6, stated, &reached));
  tallies->smooth++;
  tallies->reached += reached.limit == NC_LIMIT_NONE;
  if (reached.limit && tallies->refine.verbose)
    PetscCall(PetscPrintf(PETSC_COMM_SELF, "family %" PetscInt_FMT ": %s reaches only %g\n", index, reached.worst, (double)reached.error));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TryFamily(PetscInt index, Tallies *tallies)
{
  const int           kind         = (int)(index % KINDS);
  const PetscBool     rough        = (PetscBool)(kind == ROBERTS || kind == TABLE);
  const PetscBool     early        = (PetscBool)(kind == COLLAPSE && index % (2 * KINDS) < KINDS);
  const PetscReal     for_converge = 1e-7; /* the accuracy of the finer run */
  uint64_t            seed         = (uint64_t)index << 32;
  NcEvolutionSettings settings;
  NcEstimate          stated[NC_QUANTITIES], finer[NC_QUANTITIES], crossed[NC_QUANTITIES];
  NcAccuracy          reached = {0};

  PetscFunctionBeginUser;
  PetscCall(DrawFamily(kind, &seed, &settings));
  const PetscReal accuracy = pow(10, rough ? CheckRandom(&seed, -3, -1.5) : CheckRandom(&seed, -7, -3));
  const PetscBool crosses  = (PetscBool)(!rough && !settings.infinity);

  if (crosses) PetscCall(Cross(&settings, crossed));

  PetscCall(Estimate(settings, accuracy, stated, &reached));
  const PetscReal needed = PetscMin(accuracy, reached.error) / 30;

  PetscCall(SolveFiner(kind, settings, early ? needed : PetscMin(needed, for_converge), finer));
  PetscCall(Count(index, stated, finer, &tallies->refine));
  if (crosses) PetscCall(Count(index, stated, crossed, &tallies->crossing));
  if (!rough) PetscCall(TryOrdinaryAccuracy(index, settings, tallies));

  /* The same finer run judges again, unless an earlier horizon makes this another problem. */
  if (early) {
    settings.horizon_compactness = 0.8;
    PetscCall(SolveFiner(kind, settings, for_converge, finer));
  }
  PetscCall(Estimate(settings, 0, stated, &reached));
  PetscCall(Count(index, stated, finer, &tallies->converge));
  PetscCall(NcProfileDestroyTable(&settings.profile));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscInt  families = 48, first = 0;
  PetscBool verbose = PETSC_FALSE;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-families", &families, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-seed", &first, NULL));
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-verbose", &verbose, NULL));
  PetscCall(NcProfileRegister("two", TwoPulses));
  PetscCall(NcProfileRegister("packet", WavePacket));
  PetscCall(NcProfileRegister("roberts", Roberts));
  PetscCall(NcProfileRegister("shell", Shell));
  Tallies t = {.converge = {.method = "NcStudyConverge", .verbose = verbose},
               .refine   = {.method = "NcStudyRefine", .verbose = verbose},
               .crossing = {.method = "NcStudyRefine, against the crossing", .verbose = verbose}};

  for (PetscInt i = first; i < first + families; i++) PetscCall(TryFamily(i, &t));
  PetscCall(TallyCheck(&t.converge, 0.85 * families, 4. * families));
  PetscCall(TallyCheck(&t.refine, 0.85 * families, 4. * families));
  PetscCall(TallyCheck(&t.crossing, 0.25 * families, 0.5 * families));
  PetscCall(CheckTrue("95 % of the smooth families meet 1e-6", t.reached >= 0.95 * t.smooth));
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
      args: -seed 48

TEST*/
