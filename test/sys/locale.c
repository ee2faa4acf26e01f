static const char help[] = "Data are read and written alike in every locale of the host, which keeps its own.\n";

#include "check.h"
#include <nullcone/io.h>
#include <nullcone/spectra.h>
#include <locale.h>
#include "collapse/collapseimpl.h"
#if defined(NC_HAVE_SLEPC)
  #include <slepcsys.h>
#endif

static PetscErrorCode CheckFile(const char path[], const char part[])
{
  char *text;

  PetscFunctionBeginUser;
  PetscCall(NcFileReadText(path, 4096, &text));
  PetscCall(CheckTrue(path, strstr(text, part) != NULL));
  PetscCall(PetscFree(text));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckReports(void)
{
  NcReport  report;
  PetscReal mass;

  PetscFunctionBeginUser;
  PetscCall(NcReportCreate(&report));
  PetscCall(NcReportAddReal(report, "mass", 1234.25, NULL, NULL));
  PetscCall(NcReportWriteJSON(report, "summary.json"));
  PetscCall(NcReportWriteCheckpoint(report, "saved"));
  PetscCall(NcReportDestroy(&report));
  PetscCall(CheckFile("summary.json", "\"mass\": 1234.25\n"));
  PetscCall(NcReportReadCheckpoint(PETSC_COMM_WORLD, "saved", &report));
  PetscCall(NcReportGetReal(report, "mass", &mass));
  PetscCall(CheckTrue("checkpoint", mass == 1234.25));
  PetscCall(NcReportDestroy(&report));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* In Turkish, the lower case of I is not i. */
static PetscErrorCode CheckTables(void)
{
  static const char      text[] = "# r other PHI\n0 9 0.5\n0.5 9 0.25\n1.5 9 0.125\n2.5 9 0\n";
  static const PetscReal r[] = {0, 0.5}, phi[] = {0.1, 2.5e-7};
  NcTable                table;
  NcTableNotes           notes;

  PetscFunctionBeginUser;
  PetscCall(NcFileWrite("read.txt", text, strlen(text)));
  PetscCall(NcTableReadByName(PETSC_COMM_WORLD, "read.txt", NULL, &table, &notes));
  PetscCall(CheckTrue("read.txt", table.n == 4 && table.r[2] == 1.5 && table.phi[2] == 0.125));
  PetscCall(NcTableDestroy(&table));
  PetscCall(NcTableWrite("written.txt", "data", 2, r, phi));
  PetscCall(CheckFile("written.txt", "0 0.1\n0.5 2.5e-07\n"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc and SLEPc read the options of their own objects. */
static PetscErrorCode CheckOptions(const char options[])
{
  NcEvolution         ev;
  NcEvolutionSettings settings;
  TS                  fine, coarse;
  Mat                 restriction, interpolation;
  PetscReal           atol;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsInsertString(NULL, options));
  PetscCall(NcEvolutionCreate(PETSC_COMM_WORLD, &ev));
  PetscCall(NcEvolutionSetFromOptions(ev));
  PetscCall(NcEvolutionSetUp(ev));
  PetscCall(NcEvolutionGetSettings(ev, &settings));
  PetscCall(NcEvolutionGetOperators(ev, &fine, &coarse, &restriction, &interpolation));
  PetscCall(TSGetTolerances(fine, &atol, NULL, NULL, NULL));
  PetscCall(
    CheckTrue(options, settings.grid.length == 80.5 && !strcmp(NcOptionsFindRecord("-grid_length")->value, "80.5") && atol == 2.5e-7));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckSpectra(void)
{
  NcEvolution ev;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsInsertString(NULL, "-solver parareal -parareal_slices 2"));
  PetscCall(NcEvolutionCreate(PETSC_COMM_WORLD, &ev));
  PetscCall(NcEvolutionSetFromOptions(ev));
#if defined(NC_HAVE_SLEPC)
  PetscCall(PetscOptionsInsertString(NULL, "-snes_atol 1.5e-9 -eps_tol 1.5e-6 -svd_tol 1.5e-3"));
  PetscCall(NcModeSetUp(PETSC_COMM_WORLD));
  PetscCall(NcContractionSetUp(ev));
#endif
  PetscCall(NcEvolutionDestroy(&ev));
  PetscCall(PetscOptionsClearValue(NULL, "-solver"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckFormulas(void)
{
  NcProfile profile = NC_PROFILE_DEFAULT;

  PetscFunctionBeginUser;
#if defined(NC_HAVE_MUPARSER)
  PetscCall(NcProfileCreateFormula(&profile, "c + max(0.25, 1.5e-1) * rho", "c=0.7,d=1.5", 1));
  PetscCheck(NcFormulaShape(&profile, 2) == 0.7 + 0.5, PETSC_COMM_SELF, PETSC_ERR_PLIB, "The formula has another value");
  PetscCall(NcProfileDestroyFormula(&profile));
#endif
  PetscCall(NcPushQuietErrorHandler());
  const PetscErrorCode code = NcProfileCreateFormula(&profile, "r\xb2", NULL, 1);
  PetscCall(PetscPopErrorHandler());
  PetscCall(CheckTrue("formulas", code == NC_ERR_INPUT && (strstr(NcGetErrorMessage(), "ASCII") || strstr(NcGetErrorMessage(), "needs"))));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckLocale(const char language[], const char characters[])
{
  char  name[64], command[256];
  FILE *pipe;

  PetscFunctionBeginUser;
  PetscCall(PetscSNPrintf(name, sizeof(name), "%s.%s", language, characters));
  PetscCall(PetscSNPrintf(command, sizeof(command), "localedef -i %s -f %s ./%s", language, characters, name));
  PetscCall(PetscPOpen(PETSC_COMM_SELF, NULL, command, "w", &pipe));
  PetscCall(PetscPClose(PETSC_COMM_SELF, pipe));
  PetscCall(CheckTrue(name, !setenv("LOCPATH", ".", 1) && setlocale(LC_ALL, name)));

  PetscCall(CheckReports());
  PetscCall(CheckTables());
  PetscCall(CheckOptions("-grid_cells 256 -grid_coarsening 2 -grid_length 80.5 -grid_buffer 5 -fine_ts_type rk -fine_ts_atol 2.5e-7"));
  PetscCall(CheckOptions("-fine_ts_type lwr -solver SERIAL"));
  PetscCall(CheckSpectra());
  PetscCall(CheckFormulas());

  (void)snprintf(command, sizeof(command), "%.1f", 0.5);
  PetscCall(CheckTrue("the host keeps its locale",
                      !strcmp(command, "0,5") && !strcmp(setlocale(LC_ALL, NULL), name) && uselocale(NULL) == LC_GLOBAL_LOCALE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
#if defined(NC_HAVE_SLEPC)
  PetscCall(SlepcInitializeNoArguments());
#endif
  PetscCall(CheckLocale("de_DE", "UTF-8"));
  PetscCall(CheckLocale("tr_TR", "ISO-8859-9"));
#if defined(NC_HAVE_SLEPC)
  PetscCall(SlepcFinalize());
#endif
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:
    requires: locales

TEST*/
