/* -profile_formula: from a user's text to a profile. */
#include "app/app.h"

PetscErrorCode NcAppFormulaSetFromOptions(NcApp *app)
{
  PetscFunctionBegin;
  PetscOptionsBegin(app->comm, NULL, "Initial data from a formula", NULL);
  PetscCall(NcOptionsString("-profile_formula",
                            "phi, or w for Yang-Mills, in r, rho = 2 r and A; without A, phi or w - 1 is multiplied by that",
                            app->formula.text, sizeof(app->formula.text), NULL));
  PetscCall(NcOptionsString("-profile_parameters", "Further names for it, as in c=2,s=0.5", app->formula.parameters,
                            sizeof(app->formula.parameters), NULL));
  PetscOptionsEnd();
  PetscCheck(app->formula.text[0] || !app->formula.parameters[0], app->comm, NC_ERR_INPUT,
             "-profile_parameters are names for a formula: give one with -profile_formula");
  if (!app->formula.text[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCheck(!app->table.path[0], app->comm, NC_ERR_INPUT, "-profile_formula conflicts with -profile_file: give one of the two");
  PetscCall(NcAppImplyDataType(app, NC_PROFILE_FORMULA));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppFormulaLoad(NcApp *app)
{
  NcEvolutionSettings settings;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &settings));
  PetscCall(NcAppCheckDataType(app, NC_PROFILE_FORMULA, (PetscBool)(app->formula.text[0] != 0)));
  const PetscBool wanted = (PetscBool)(app->formula.text[0] != 0);

  PetscCheck(wanted || settings.profile.table || NcAppFieldUnit(app) == 1, app->comm, NC_ERR_INPUT,
             "-profile_units describes a table or a formula: give one, or leave it out");
  if (!wanted) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcProfileCreateFormula(&settings.profile, app->formula.text, app->formula.parameters, NcAppFieldUnit(app)));
  PetscCall(NcEvolutionSetSettings(app->evolution, &settings));
  PetscFunctionReturn(PETSC_SUCCESS);
}
