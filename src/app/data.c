/* What a table and a formula share: their units, and their -profile_type. */
#include "app/app.h"

/* What the user's field is multiplied by. */
PetscReal NcAppFieldUnit(const NcApp *app)
{
  return (NcUnits)app->table.units == NC_UNITS_G ? PetscSqrtReal(4 * PETSC_PI) : 1;
}

/* Before the evolution reads its options. */
PetscErrorCode NcAppImplyDataType(NcApp *app, const char type[])
{
  NcEvolutionSettings settings;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &settings));
  PetscCall(PetscStrncpy(settings.profile.type, type, sizeof(settings.profile.type)));
  PetscCall(NcEvolutionSetSettings(app->evolution, &settings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* After it has. The type is that of a table or of a formula, whose own option was given or not. */
PetscErrorCode NcAppCheckDataType(NcApp *app, const char type[], PetscBool given)
{
  const PetscBool     table = (PetscBool)!strcmp(type, NC_PROFILE_FILE);
  NcEvolutionSettings settings;
  NcModel             model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &settings));
  const PetscBool wanted = (PetscBool)!strcmp(settings.profile.type, type);

  PetscCheck(given || !wanted, app->comm, NC_ERR_INPUT, "-profile_type %s needs %s with -profile_%s", type,
             table ? "a table: name one" : "one: give it", type);
  PetscCheck(wanted || !given, app->comm, NC_ERR_INPUT, "-profile_%s conflicts with -profile_type %s: give one of the two", type,
             settings.profile.type);
  if (!wanted) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCheck(!NcOptionsFindRecord("-profile_center")->given && !NcOptionsFindRecord("-profile_width")->given, app->comm, NC_ERR_INPUT,
             "-profile_center and -profile_width do not apply to a %s",
             table ? "table: leave them out" : "formula: give its names with -profile_parameters");
  PetscCall(NcEvolutionGetModel(app->evolution, &model));
  PetscCheck(model.vacuum == 0 || NcAppFieldUnit(app) == 1, app->comm, NC_ERR_INPUT,
             "-profile_units G rescales a scalar field, but %s is a pure number, and G = 1 already: leave it out", model.derived->name);
  PetscFunctionReturn(PETSC_SUCCESS);
}
