/* -profile_file: from a user's table to a profile. */
#include "app/app.h"

typedef enum {
  UNITS_4PIG,
  UNITS_G
} Units;

PetscErrorCode NcAppTableSetFromOptions(NcApp *app)
{
  static const char *const units[] = {"4piG", "G", "Units", "UNITS_", NULL};
  NcEvolutionSettings      settings;
  PetscInt                 count = 2;
  PetscBool                columns_given, units_given, general_given;
  PetscEnum                general = (PetscEnum)UNITS_4PIG;

  PetscFunctionBegin;
  app->table.columns[0] = 1;
  app->table.columns[1] = 2;
  PetscOptionsBegin(app->comm, NULL, "Tabulated initial data", NULL);
  PetscCall(NcOptionsString("-profile_file", "A table of r and phi on the initial cone", app->table.path, sizeof(app->table.path), NULL));
  PetscCall(NcOptionsIntArray("-profile_file_columns", "The columns of r and phi; unset, 1,2", 1, 100000, app->table.columns, &count,
                              &columns_given));
  PetscCall(NcOptionsEnum("-profile_file_units", "Which of these is 1 in the table", units, &app->table.units, &units_given));
  PetscCall(NcOptionsEnum("-profile_units", "The same, for a table or a formula", units, &general, &general_given));
  PetscOptionsEnd();
  PetscCheck(app->table.path[0] || !(columns_given || units_given), app->comm, NC_ERR_INPUT,
             "%s describes a table: name one with -profile_file", columns_given ? "-profile_file_columns" : "-profile_file_units");
  PetscCheck(!columns_given || (count == 2 && app->table.columns[0] != app->table.columns[1]), app->comm, NC_ERR_INPUT,
             "-profile_file_columns takes two different columns, of r and of phi, as in 1,3");
  PetscCheck(!units_given || !general_given || general == app->table.units, app->comm, NC_ERR_INPUT,
             "-profile_units conflicts with -profile_file_units, its older name: give one of the two");
  if (general_given) app->table.units = general;
  if (!app->table.path[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionGetSettings(app->evolution, &settings));
  PetscCall(PetscStrncpy(settings.profile.type, NC_PROFILE_FILE, sizeof(settings.profile.type)));
  PetscCall(NcEvolutionSetSettings(app->evolution, &settings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A cell-centred table ends half a row short of both ends; the spline makes that up, and no more. */
static PetscErrorCode CheckReach(NcApp *app, const NcTable *table, PetscReal length)
{
  const PetscReal *r    = table->r;
  const PetscInt   last = table->n - 1;

  PetscFunctionBegin;
  PetscCheck(table->n >= 4, app->comm, NC_ERR_INPUT, "%s has %" PetscInt_FMT " rows: smooth interpolation needs at least 4",
             app->table.path, table->n);
  PetscCheck(r[0] <= 1.01 * (r[1] - r[0]), app->comm, NC_ERR_INPUT,
             "%s, line %" PetscInt_FMT ": the table begins at r = %g, more than a row away from the centre: extend it to r = 0",
             app->table.path, table->inner_line, (double)r[0]);
  PetscCheck(r[last] + 0.51 * (r[last] - r[last - 1]) >= length / 2, app->comm, NC_ERR_INPUT,
             "%s, line %" PetscInt_FMT ": the table ends at r = %g and does not reach L/2 = %g: extend it, or give -grid_length %g",
             app->table.path, table->outer_line, (double)r[last], (double)length / 2, 2 * (double)r[last]);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A hash of the numbers, cut to what a real holds: a restart must see the same table. */
static PetscReal Checksum(const NcTable *table)
{
  uint64_t hash = NC_HASH_START;

  for (PetscInt i = 0; i < 2 * table->n; i++) {
    uint64_t bits;

    memcpy(&bits, i % 2 ? &table->phi[i / 2] : &table->r[i / 2], sizeof(bits));
    for (int shift = 0; shift < 64; shift += 8) hash = NcHashByte(hash, (unsigned char)(bits >> shift));
  }
  return (PetscReal)(hash >> 11);
}

/* What the user's field is multiplied by. */
PetscReal NcAppFieldUnit(const NcApp *app)
{
  return (Units)app->table.units == UNITS_G ? PetscSqrtReal(4 * PETSC_PI) : 1;
}

PetscErrorCode NcAppTableLoad(NcApp *app)
{
  NcEvolutionSettings settings;
  NcTable             table;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &settings));
  const PetscBool wanted = (PetscBool)!strcmp(settings.profile.type, NC_PROFILE_FILE);

  PetscCheck(app->table.path[0] || !wanted, app->comm, NC_ERR_INPUT, "-profile_type file needs a table: name one with -profile_file");
  PetscCheck(wanted || !app->table.path[0], app->comm, NC_ERR_INPUT, "-profile_file conflicts with -profile_type %s: give one of the two",
             settings.profile.type);
  if (!wanted) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCheck(!NcOptionsFindRecord("-profile_center")->given && !NcOptionsFindRecord("-profile_width")->given, app->comm, NC_ERR_INPUT,
             "-profile_center and -profile_width do not apply to a table: leave them out");
  PetscCall(NcTableRead(app->comm, app->table.path, app->table.columns, &table));
  PetscCall(CheckReach(app, &table, settings.grid.length));
  app->table.checksum = Checksum(&table);
  app->table.rounding = NcTableRoundingShare(&table, settings.grid.length / 2, app->accuracy > 0 ? 0 : NcGridSpacing(&settings.grid) / 2);
  for (PetscInt i = 0; i < table.n; i++) table.phi[i] *= NcAppFieldUnit(app);
  PetscCall(NcProfileCreateTable(&settings.profile, table.n, table.r, table.phi));
  PetscCall(NcEvolutionSetSettings(app->evolution, &settings));
  PetscCall(NcTableDestroy(&table));
  PetscFunctionReturn(PETSC_SUCCESS);
}
