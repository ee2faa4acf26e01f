static const char help[] = "A run is called a black hole only if it has a trapped sphere, and dispersed only if it has none.\n";

#include "crossed.h"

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

/* The cone on which the last ray is marginally trapped, or infinity. dr/drho / G falls outward, so no sphere is trapped sooner. */
static PetscErrorCode FindTrappedCone(const NcEvolutionSettings *s, PetscReal *tau)
{
  Crossed crossed = {0};

  PetscFunctionBeginUser;
  PetscCall(CrossFromData(s, 512, 1e-6, s->grid.length - s->grid.buffer / 2, &crossed));
  *tau = crossed.ending == NC_END_HORIZON ? crossed.centre.tau : crossed.ending == NC_END_TIME ? INFINITY : NAN;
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
