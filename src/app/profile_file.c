/* -profile_file: from a user's table to a profile. */
#include <sys/stat.h>
#include "app/tasks/study.h"
#include "collapse/data/spline.h"
#include "sys/archive.h"

#define WORTH_SAYING  1e-11 /* a relative rounding, which -accuracy may run into */
#define WORTH_WARNING 1e-3

typedef enum {
  COORDINATE_AUTO,
  COORDINATE_R,
  COORDINATE_RHO
} Coordinate;

PetscErrorCode NcAppTableSetFromOptions(NcApp *app)
{
  static const char *const units[]       = {"4piG", "G", "Units", "UNITS_", NULL};
  static const char *const coordinates[] = {"auto", "r", "rho", "Coordinate", "COORDINATE_", NULL};
  PetscBool                columns_given, units_given, general_given;
  PetscEnum                general = (PetscEnum)NC_UNITS_4PIG;

  PetscFunctionBegin;
  PetscOptionsBegin(app->comm, NULL, "Tabulated initial data", NULL);
  PetscCall(NcOptionsString("-profile_file", "A table of r and phi, or w for Yang-Mills, on the initial cone or slice", app->table.path,
                            sizeof(app->table.path), NULL));
  PetscCall(NcOptionsString("-profile_file_columns",
                            "The columns of r, phi and any imaginary part, by name or number; unset, as the header says, or 1,2",
                            app->table.columns, sizeof(app->table.columns), &columns_given));
  PetscCall(
    NcOptionsEnum("-profile_file_coordinate", "Whether the table's radius is r, or rho = 2r", coordinates, &app->table.coordinate, NULL));
  PetscCall(NcOptionsEnum("-profile_file_units", "Which of these is 1 in the table", units, &app->table.units, &units_given));
  PetscCall(NcOptionsEnum("-profile_units", "The same, for a table or a formula", units, &general, &general_given));
  PetscOptionsEnd();
  PetscCheck(app->table.path[0] || !(columns_given || units_given), app->comm, NC_ERR_INPUT,
             "%s describes a table: name one with -profile_file", columns_given ? "-profile_file_columns" : "-profile_file_units");
  PetscCheck(app->table.path[0] || (Coordinate)app->table.coordinate == COORDINATE_AUTO, app->comm, NC_ERR_INPUT,
             "-profile_file_coordinate describes a table: name one with -profile_file");
  PetscCheck(!units_given || !general_given || general == app->table.units, app->comm, NC_ERR_INPUT,
             "-profile_units conflicts with -profile_file_units, its older name: give one of the two");
  if (general_given) app->table.units = general;
  if (!app->table.path[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcAppImplyDataType(app, NC_PROFILE_FILE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A cell-centred table ends half a row short of both ends, and a logarithmic one just short of the centre; the spline makes that up. */
static PetscErrorCode CheckReach(NcApp *app, const NcTable *table, PetscReal length, PetscReal cell, PetscBool continued)
{
  const PetscReal *r     = table->r;
  const PetscInt   last  = table->n - 1;
  const char      *doubt = app->table.notes.doubt; /* it replaces the remedies, which would make wrong columns pass */
  char             shorten[64];

  PetscFunctionBegin;
  (void)snprintf(shorten, sizeof(shorten), "extend it, or give -grid_length %g", 2 * (double)r[last]);
  PetscCheck(table->n >= 4, app->comm, NC_ERR_INPUT, "%s has %" PetscInt_FMT " rows%s; %s", app->table.path, table->n,
             app->table.notes.skipped ? " at r >= 0" : "", doubt[0] ? doubt : "smooth interpolation needs at least 4");
  PetscCheck(r[0] <= fmax(1.01 * (r[1] - r[0]), fmax(cell, 1e-3 * length / 2)), app->comm, NC_ERR_INPUT,
             "%s, line %" PetscInt_FMT ": the table begins at r = %g, more than a row, a cell and L/2000 away from the centre; %s",
             app->table.path, table->inner_line, (double)r[0], doubt[0] ? doubt : "extend it to r = 0");
  PetscCheck(continued || r[last] + 0.51 * (r[last] - r[last - 1]) >= length / 2, app->comm, NC_ERR_INPUT,
             "%s, line %" PetscInt_FMT ": the table ends at r = %g and does not reach L/2 = %g; %s", app->table.path, table->outer_line,
             (double)r[last], (double)length / 2, doubt[0] ? doubt : shorten);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A hash of the numbers, cut to what a real holds: a restart must see the same table. */
static PetscReal Checksum(const NcTable *table)
{
  uint64_t hash = NC_HASH_START;

  for (PetscInt i = 0; i < table->n; i++) hash = NcHashReal(NcHashReal(hash, table->r[i]), table->phi[i]);
  return (PetscReal)(hash >> 11);
}

/* The digits are counted as they were written, before `scale` and the unit change them. */
static PetscErrorCode Fit(NcApp *app, NcTable *table, PetscReal scale, PetscReal vacuum, PetscReal rounding[],
                          const NcEvolutionSettings *settings, NcProfile *profile)
{
  const PetscReal cell = NcGridSpacing(&settings->grid) / 2;

  PetscFunctionBegin;
  const int digits = NcTableMeasureRounding(table, rounding);

  if (digits) app->table.digits = digits;
  else
    app->table.rounding =
      fmax(app->table.rounding, NcTableRoundingShare(table, scale * settings->grid.length / 2, app->accuracy > 0 ? 0 : scale * cell));
  for (PetscInt i = 0; i < table->n; i++) table->r[i] /= scale;
  PetscCall(CheckReach(app, table, settings->grid.length, cell, (PetscBool)(settings->profile.surface == NC_SURFACE_SLICE)));
  if (app->checkpoint.path[0] || app->checkpoint.restart[0]) app->table.checksum += Checksum(table);
  for (PetscInt i = 0; i < table->n; i++) {
    table->phi[i] *= NcAppFieldUnit(app);
    rounding[i] *= NcAppFieldUnit(app);
  }
  PetscCall(NcProfileFitTable(profile, table->n, table->r, table->phi, rounding, fabs(vacuum)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Load(NcApp *app, const char name[], PetscReal vacuum, const char columns[], const NcEvolutionSettings *settings,
                           NcProfile *profile)
{
  NcTable    table;
  PetscReal *rounding;

  PetscFunctionBegin;
  PetscCall(NcTableReadWithProgress(app->comm, app->table.path, name, columns, NcAppShowProgress, app, &table, &app->table.notes));
  PetscCheck(!app->table.notes.rho || (Coordinate)app->table.coordinate != COORDINATE_AUTO, app->comm, NC_ERR_INPUT,
             "%s calls its radius '%s', which is ambiguous: give -profile_file_coordinate rho if that is 2r, as in nullcone, or "
             "-profile_file_coordinate r if it is the areal radius",
             app->table.path, app->table.notes.names[0]);
  PetscCall(PetscMalloc1(table.n, &rounding));
  NcCallFinally(Fit(app, &table, (Coordinate)app->table.coordinate == COORDINATE_RHO ? 2 : 1, vacuum, rounding, settings, profile),
                PetscFree(rounding));
  PetscCall(NcProgressEnd(&app->progress));
  PetscCall(NcTableDestroy(&table));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckRereadable(const char path[])
{
  struct stat status;

  PetscFunctionBegin;
  PetscCheck(stat(path, &status) || S_ISREG(status.st_mode), PETSC_COMM_SELF, NC_ERR_INPUT,
             "A table is read once for each function, and %s is no plain file: save it in one", path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A further function: that of this column, over the radius of the field. It has no vacuum, and leaves the notes to the field. */
PetscErrorCode NcAppTableLoadColumn(NcApp *app, const char column[], NcProfile *profile)
{
  const NcTableNotes  notes = app->table.notes;
  NcEvolutionSettings settings;
  char                columns[sizeof(app->table.columns) + 32];

  PetscFunctionBegin;
  NcCallShared(app->comm, app->rank ? PETSC_SUCCESS : CheckRereadable(app->table.path));
  PetscCall(NcEvolutionGetSettings(app->evolution, &settings));
  (void)snprintf(columns, sizeof(columns), "%" PetscInt_FMT ",%s", notes.columns[0], column);
  PetscCall(Load(app, NULL, 0, columns, &settings, profile));
  app->table.notes = notes;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppTableLoad(NcApp *app)
{
  const char         *all = app->table.columns, *second = strchr(all, ','), *third = strrchr(all, ',');
  NcEvolutionSettings settings;
  NcModel             model;
  char                columns[sizeof(app->table.columns)];

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &settings));
  PetscCall(NcAppCheckDataType(app, NC_PROFILE_FILE, (PetscBool)(app->table.path[0] != 0)));
  if (!app->table.path[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionGetModel(app->evolution, &model));
  if (model.nfunctions == 2 && third != second) settings.profile.next = &app->imaginary;
  (void)snprintf(columns, sizeof(columns), "%.*s", (int)(settings.profile.next ? (size_t)(third - all) : strlen(all)), all);
  PetscCall(Load(app, model.vacuum != 0 ? model.derived->name : NULL, model.vacuum, columns, &settings, &settings.profile));
  PetscCall(NcEvolutionSetSettings(app->evolution, &settings));
  if (settings.profile.next) PetscCall(NcAppTableLoadColumn(app, third + 1, &app->imaginary));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Says what is not plain from the options. */
PetscErrorCode NcAppTableDescribe(NcApp *app)
{
  const NcTableNotes *notes = &app->table.notes;

  PetscFunctionBegin;
  if (notes->names[0][0] && (notes->columns[0] != 1 || notes->columns[1] != 2 ||
                             (strcmp(notes->names[1], "phi") != 0 && strcmp(notes->names[1], app->model.derived->name) != 0)))
    PetscCall(NcAppSay(app, "Table", "the radius is column %" PetscInt_FMT ", '%s', and the field is column %" PetscInt_FMT ", '%s'",
                       notes->columns[0], notes->names[0], notes->columns[1], notes->names[1]));
  if (app->model.nfunctions == 2 && app->table.path[0] && !app->imaginary.table && !app->velocity[1].profile.table)
    PetscCall(NcAppSay(app, "Table", "is real; a third entry of -profile_file_columns gives an imaginary part"));
  if (notes->skipped)
    PetscCall(NcAppSay(app, "Table", "skipped %" PetscInt_FMT " row%s at r < 0", notes->skipped, notes->skipped > 1 ? "s" : ""));
  if (app->table.digits && app->settings.profile.table->rounding > WORTH_SAYING)
    PetscCall(NcAppSay(app, "Table", "has %d digits, and is smoothed within their rounding; no result is known better than %.0e",
                       app->table.digits, (double)app->settings.profile.table->rounding));
  if (app->table.digits && app->settings.profile.table->rounding > WORTH_WARNING)
    PetscCall(NcAppWarn(app, "%s has too few digits to fix the data to better than %.1g %%, on any grid: write it with more, as by %%.15g",
                        app->table.path, 100 * (double)app->settings.profile.table->rounding));
  if (notes->doubt[0]) PetscCall(NcAppWarn(app, "%s: %s", app->table.path, notes->doubt));
  PetscFunctionReturn(PETSC_SUCCESS);
}
