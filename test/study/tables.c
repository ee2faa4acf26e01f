static const char help[] = "Results from a table lie within their errors of those from the function that it was made of.\n\
  -families N   how many\n  -seed S       of the first\n\
  -verbose      list the errors that fall short\n";

#include <nullcone/io.h>
#include "tally.h"

enum {
  MAX_ROWS = 20000
};

/* What the field differs by from its vacuum: a core, and a shell about the profile's centre. */
static PetscReal Shape(const NcProfile *p, PetscReal rho)
{
  const PetscReal r = rho / 2, bells = exp(-PetscSqr(r / p->width)) + 0.3 * exp(-PetscSqr((rho - p->center) / (2 * p->width)));

  return p->ctx ? -r * r * bells / 2 : bells;
}

static PetscReal Written(PetscReal x, int digits)
{
  char text[32];

  (void)snprintf(text, sizeof(text), "%.*g", digits, (double)x);
  return strtod(text, NULL);
}

/* Even rows, rows between those, or a logarithmic table. All but the first have rounded radii too. */
static PetscErrorCode Tabulate(PetscInt rows, int spacing, int digits, NcEvolutionSettings *s)
{
  static PetscReal r[MAX_ROWS], phi[MAX_ROWS], rounding[MAX_ROWS];
  const PetscReal  vacuum = s->profile.ctx ? 1 : 0, reach = s->grid.length / 2;

  PetscFunctionBeginUser;
  for (PetscInt i = 0; i < rows; i++) {
    const PetscReal share  = (PetscReal)i / (PetscReal)(rows - 1);
    const PetscReal radius = spacing == 0 ? (PetscReal)i * ceil(1e4 * reach / (PetscReal)(rows - 1)) / 1e4
                                          : reach * (spacing == 1 ? ((PetscReal)i + 0.5) / (PetscReal)rows : pow(1e-3, 1 - share));

    r[i]   = Written(radius, digits + 1);
    phi[i] = Written(vacuum + s->profile.amplitude * Shape(&s->profile, 2 * radius), digits);
  }
  (void)NcTableMeasureRounding(&(NcTable){.n = rows, .r = r, .phi = phi}, rounding);
  s->profile.amplitude = 1;
  PetscCall(NcProfileFitTable(&s->profile, rows, r, phi, rounding, vacuum));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Refine(NcEvolutionSettings settings, PetscReal accuracy, NcRefinement *refined)
{
  NcStudy study;

  PetscFunctionBeginUser;
  PetscCall(CreateStudy(settings, accuracy, &study));
  PetscCall(NcStudyRefine(study, refined));
  PetscCall(NcStudyDestroy(&study));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode TryFamily(PetscInt index, Tally *tally)
{
  static char         gauge_field;
  uint64_t            seed     = (uint64_t)index << 32;
  const PetscInt      rows     = (PetscInt)exp(CheckRandom(&seed, log(100), log(MAX_ROWS)));
  const int           digits   = index % 5 ? (int)CheckRandom(&seed, 5, 12) : 15;
  const PetscReal     strength = CheckRandom(&seed, 0.05, 0.3);
  NcEvolutionSettings s        = Gaussian(strength, CheckRandom(&seed, 2, 4), (NcGrid){512, 8, 5, 12, 1}, NC_SOLVER_SERIAL);
  NcRefinement        exact, tabulated;

  PetscFunctionBeginUser;
  PetscCall(PetscStrncpy(s.profile.type, "shape", sizeof(s.profile.type)));
  s.profile.width = CheckRandom(&seed, 0.6, 1.2);
  if (index % 2) {
    s.model       = (NcModelSettings){.type = NC_MODEL_YANG_MILLS};
    s.profile.ctx = &gauge_field;
  }
  PetscCall(Refine(s, 1e-8, &exact));
  PetscCall(Tabulate(rows, (int)(index % 3), digits, &s));
  PetscCall(Refine(s, 1e-6, &tabulated));
  PetscCall(NcProfileDestroyTable(&s.profile));
  if (tally->verbose)
    PetscCall(PetscPrintf(PETSC_COMM_SELF,
                          "family %" PetscInt_FMT ": %" PetscInt_FMT " rows of %d digits reach %.1e on %" PetscInt_FMT " cells\n", index,
                          rows, digits, (double)tabulated.accuracy.error, tabulated.accuracy.cells));
  for (int q = 0; q < NC_QUANTITIES; q++) PetscCall(TallyAdd(tally, index, q, tabulated.values[q], exact.values[q]));
  PetscCheck(digits < 15 || rows < 1000 || !tabulated.accuracy.limit, PETSC_COMM_SELF, PETSC_ERR_PLIB,
             "Family %" PetscInt_FMT " has many rows of 15 digits, and reaches only %g", index, (double)tabulated.accuracy.error);
  PetscCheck(rows < 1000 || tabulated.values[NC_INITIAL_MASS].error < fmax(pow(10, 4 - digits), 1e-6) * exact.values[NC_INITIAL_MASS].value,
             PETSC_COMM_SELF, PETSC_ERR_PLIB, "Family %" PetscInt_FMT " gives less than its digits allow", index);
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscInt families = 30, first = 0;
  Tally    tally = {.method = "NcStudyRefine of tables"};

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-families", &families, NULL));
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-seed", &first, NULL));
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-verbose", &tally.verbose, NULL));
  PetscCall(NcProfileRegister("shape", Shape));
  for (PetscInt i = first; i < first + families; i++) PetscCall(TryFamily(i, &tally));
  PetscCall(TallyCheck(&tally, (double)families, 4. * (double)families));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:
    requires: !instrumentation !mpich

TEST*/
