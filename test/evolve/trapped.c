static const char help[] = "A run is called a black hole only if it has a trapped sphere, and dispersed only if it has none.\n";

#include "collapse/crossing/crossing.h"
#include "evolution.h"

enum {
  MASSLESS,
  MASSIVE,
  QUARTIC,
  YANG_MILLS,
  KINDS
};

static PetscReal Bells(const NcProfile *p, PetscReal rho)
{
  const PetscReal *shape = p->ctx, x = rho / p->center;

  return x * x * (exp(-PetscSqr((rho - p->center) / p->width)) + shape[0] * exp(-PetscSqr((rho - shape[1]) / p->width)));
}

static NcEvolutionSettings Draw(uint64_t *seed, int kind, PetscReal shape[2])
{
  const PetscReal     center = CheckRandom(seed, 4, 6), width = CheckRandom(seed, 1, 2), strength = CheckRandom(seed, 0.3, 1.3);
  NcEvolutionSettings s = Gaussian(strength * width / center, center, (NcGrid){512, 8, 5, 16, 2}, NC_SOLVER_SERIAL);

  (void)snprintf(s.profile.type, sizeof(s.profile.type), "bells");
  s.profile.width = width;
  s.profile.ctx   = shape;
  shape[0]        = CheckRandom(seed, -0.2, 0.2);
  shape[1]        = CheckRandom(seed, 5, 9);
  if (kind == MASSIVE || kind == QUARTIC)
    s.model = (NcModelSettings){.type       = NC_MODEL_SCALAR,
                                .parameters = {CheckRandom(seed, 0.2, 1.5), kind == QUARTIC ? CheckRandom(seed, 1, 10) : 0}};
  if (kind == YANG_MILLS) {
    s.model             = (NcModelSettings){.type = NC_MODEL_YANG_MILLS};
    s.profile.amplitude = -0.5 * strength * width;
  }
  if (CheckRandom(seed, 0, 1) < 0.5) s.fine_scheme = NC_SCHEME_RK;
  else s.grid.cells = 2048;
  return s;
}

/*
  The cone on which the last ray is marginally trapped, or infinity. It is found from the initial cone on in the state of the
  crossing, so it shares no step with the run. dr/drho / G falls outward, so a sphere further in is trapped no sooner.
*/
static PetscErrorCode FindTrappedCone(const NcEvolutionSettings *s, PetscReal *tau)
{
  enum {
    RAYS = 513
  };
  const PetscReal cell = s->grid.length / (RAYS - 1);
  PetscReal       u[2 * RAYS], rho[RAYS];
  NcModel         model;
  NcCrossing      crossing;
  NcLine         *line;
  Vec             state;

  PetscFunctionBeginUser;
  PetscCall(NcModelSetUp(&s->model, &model));
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 2, 2 * RAYS, u, &state));
  PetscCall(NcProfileComputeModelCone(&s->profile, &model, NULL, cell, NC_MAX_SWEEP_ORDER, state));
  PetscCall(VecDestroy(&state));
  for (int j = 0; j < RAYS; j++) rho[j] = j * cell;
  PetscCall(NcModelCreateLine(&model, s->kernel, RAYS, &line));
  NcLineLayBetweenRays(line, NC_MAX_SWEEP_ORDER, 1, RAYS - 1, u + 2);
  NcLineSweep(line, model.sweep, &model, NULL);
  PetscCall(NcCrossingCreate(&model, s->kernel, "horizon_", 1e-6, &crossing));
  PetscCall(NcCrossingBegin(&crossing, line, rho + 1, 0));
  crossing.last_tau = s->grid.length - s->grid.buffer / 2;
  while (!crossing.ending) PetscCall(NcCrossingTakeLeg(&crossing, 0));
  *tau = crossing.ending == NC_END_HORIZON ? crossing.cone.spheres->tau : crossing.ending == NC_END_TIME ? INFINITY : NAN;
  PetscCall(NcCrossingDestroy(&crossing));
  PetscCall(NcLineDestroy(&line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscInt seed = 1, families = 100, counts[KINDS][NC_UNDECIDED + 1] = {{0}}, fewest = PETSC_MAX_INT;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-seed", &seed, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-families", &families, NULL));
  PetscCall(NcProfileRegister("bells", Bells));
  uint64_t state = (uint64_t)seed;

  for (int family = 0; family < families; family++) {
    PetscReal                 shape[2], trapped;
    const NcEvolutionSettings settings = Draw(&state, family % KINDS, shape);
    NcResult                  result;

    PetscCall(Evolve(PETSC_COMM_SELF, settings, NULL, &result));
    PetscCall(FindTrappedCone(&settings, &trapped));
    counts[family % KINDS][result.outcome]++;
    PetscCheck(result.outcome != NC_BLACK_HOLE || isfinite(trapped), PETSC_COMM_SELF, PETSC_ERR_PLIB,
               "Family %d is called a black hole, but has no trapped sphere", family);
    PetscCheck(result.outcome != NC_DISPERSED || trapped > result.last.tau, PETSC_COMM_SELF, PETSC_ERR_PLIB,
               "Family %d is called dispersed, but has a trapped sphere at tau = %g", family, (double)trapped);
  }
  for (int kind = 0; kind < KINDS; kind++) fewest = PetscMin(fewest, PetscMin(counts[kind][NC_BLACK_HOLE], counts[kind][NC_DISPERSED]));
  PetscCall(CheckTrue("every verdict holds, and each kind of matter has both in a tenth of its families", 10 * KINDS * fewest >= families));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
