/* From a user's formulas to a profile and a potential. */
#include "app/app.h"
#include "collapse/collapseimpl.h"

/* Before the evolution reads its options, whose defaults depend on the matter. */
static PetscErrorCode LoadPotential(NcApp *app)
{
  NcEvolutionSettings settings;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &settings));
  PetscCall(NcModelCreatePotential(&settings.model, app->formula.potential, app->formula.parameters, NcAppFieldUnit(app)));
  PetscCall(NcEvolutionSetSettings(app->evolution, &settings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppFormulaSetFromOptions(NcApp *app)
{
  PetscFunctionBegin;
  PetscOptionsBegin(app->comm, NULL, "Formulas", NULL);
  PetscCall(NcOptionsString("-profile_formula",
                            "phi, or w for Yang-Mills, in r, rho = 2 r and A; without A, phi or w - 1 is multiplied by that",
                            app->formula.text, sizeof(app->formula.text), NULL));
  PetscCall(NcOptionsString("-profile_formula_imaginary", "The imaginary part of a complex phi, likewise", app->formula.imaginary,
                            sizeof(app->formula.imaginary), NULL));
  PetscCall(NcOptionsString("-model_potential", "What is added to V, in phi; for a complex field that is its size", app->formula.potential,
                            sizeof(app->formula.potential), NULL));
  PetscCall(NcOptionsString("-profile_parameters", "Further names for these, as in c=2,s=0.5", app->formula.parameters,
                            sizeof(app->formula.parameters), NULL));
  PetscOptionsEnd();
  if (app->formula.potential[0]) PetscCall(LoadPotential(app));
  PetscCheck(app->formula.text[0] || !app->formula.imaginary[0], app->comm, NC_ERR_INPUT,
             "-profile_formula_imaginary needs a real part: give -profile_formula, if only as 0");
  PetscCheck(app->formula.text[0] || app->formula.potential[0] || app->velocity[0].text[0] || app->velocity[1].text[0] ||
               !app->formula.parameters[0],
             app->comm, NC_ERR_INPUT, "-profile_parameters are names for a formula: give one with -profile_formula");
  if (!app->formula.text[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCheck(!app->table.path[0], app->comm, NC_ERR_INPUT, "-profile_formula conflicts with -profile_file: give one of the two");
  PetscCall(NcAppImplyDataType(app, NC_PROFILE_FORMULA));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppFormulaLoad(NcApp *app)
{
  NcEvolutionSettings settings;
  NcModel             model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &settings));
  PetscCall(NcAppCheckDataType(app, NC_PROFILE_FORMULA, (PetscBool)(app->formula.text[0] != 0)));
  const PetscBool wanted = (PetscBool)(app->formula.text[0] != 0);

  PetscCheck(wanted || settings.profile.table || NcAppFieldUnit(app) == 1, app->comm, NC_ERR_INPUT,
             "-profile_units describes a table or a formula: give one, or leave it out");
  if (!wanted) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionGetModel(app->evolution, &model));
  PetscCheck(!app->formula.imaginary[0] || model.nfunctions == 2, app->comm, NC_ERR_INPUT,
             "-profile_formula_imaginary makes the data complex: give -model_type complex, or leave it out");
  PetscCall(NcProfileCreateFormula(&settings.profile, app->formula.text, app->formula.parameters, NcAppFieldUnit(app)));
  if (app->formula.imaginary[0]) {
    PetscCall(NcProfileParseFormula(&app->imaginary, "-profile_formula_imaginary", app->formula.imaginary, app->formula.parameters,
                                    NcAppFieldUnit(app)));
    settings.profile.next = &app->imaginary;
  }
  PetscCall(NcEvolutionSetSettings(app->evolution, &settings));
  PetscFunctionReturn(PETSC_SUCCESS);
}
