static const char help[] = "A potential from a formula, and its derivative, against their closed forms.\n";

#include <nullcone/model.h>
#include "check.h"

static NcLagrangian Exact(int which, double phi)
{
  switch (which) {
  case 0:
    return (NcLagrangian){.V = 0.32 * PetscSqr(sin(phi / 0.4)), .dV_dphi = 0.8 * sin(phi / 0.2)};
  case 1:
    return (NcLagrangian){.V = exp(-3 * phi), .dV_dphi = -3 * exp(-3 * phi)};
  case 2:
    return (NcLagrangian){.V = log1p(100 * phi * phi), .dV_dphi = 200 * phi / (1 + 100 * phi * phi)};
  case 3:
    return (NcLagrangian){.V = fabs(phi * phi * phi), .dV_dphi = 3 * phi * fabs(phi)};
  default:
    return (NcLagrangian){.V = exp(-PetscSqr((phi - 0.3) / 0.002)), .dV_dphi = -5e5 * (phi - 0.3) * exp(-PetscSqr((phi - 0.3) / 0.002))};
  }
}

int main(int argc, char **argv)
{
  const char *const formulas[] = {"0.16 * (1 - cos(phi / f))", "exp(-3 * phi)", "log(1 + 100 * phi^2)", "abs(phi)^3",
                                  "exp(-((phi - 0.3) / 0.002)^2)"};
  const double      widths[]   = {0.2, 0.3, 0.1, 1, 0.002}; /* over which V changes */
  uint64_t          seed       = 1;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  for (int which = 0; which < (int)PETSC_STATIC_ARRAY_LENGTH(formulas); which++) {
    NcModelSettings settings = {.type = NC_MODEL_SCALAR};
    NcModel         model;
    double          worst = 0;

    PetscCall(NcModelCreatePotential(&settings, formulas[which], "f=0.2", 1));
    PetscCall(NcModelSetUp(&settings, &model));
    for (int i = 0; i < 4000; i++) {
      const double       phi = i % 2 ? CheckRandom(&seed, -3, 3) : CheckRandom(&seed, 0.29, 0.31);
      const NcLagrangian got = model.lagrangian(&model, 1, phi), exact = Exact(which, phi);

      worst = CheckWorst(worst, CheckWorst(fabs(got.V - exact.V), widths[which] * fabs(got.dV_dphi - exact.dV_dphi)) / (1 + fabs(exact.V)));
    }
    PetscCall(CheckNear(formulas[which], worst, 0, 1e-10));
    if (!which) PetscCall(CheckRelative("  its slope in a weak field", model.lagrangian(&model, 1, 1e-20).dV_dphi, 4e-20, 1e-12));
    PetscCall(NcModelDestroyPotential(&settings));
  }
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:
    requires: muparser

TEST*/
