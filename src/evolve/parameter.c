/* The numbers of a family that a study can vary, by name. */
#include "collapse/collapseimpl.h"
#include "evolve/evolveimpl.h"
#include "model/potential.h"

typedef struct {
  PetscReal *value, min, max;
  PetscBool  of_model;
  PetscReal *shared; /* the same name in the data, if the potential has it too */
} Parameter;

static PetscInt IndexIn(const NcProfile *function, const char name[])
{
  return function && function->formula ? NcFormulaFindParameter(function->formula, name) : -1;
}

static PetscErrorCode Find(NcEvolution ev, const char name[], Parameter *found)
{
  NcProfile       *profile     = &ev->settings.profile;
  NcModelSettings *matter      = &ev->settings.model;
  PetscInt         index       = -1;
  const PetscBool  pulse       = (PetscBool)(!profile->formula && !profile->table);
  char             others[256] = "";
  NcModel          model;

  PetscFunctionBegin;
  for (const NcProfile *f = profile; f && index < 0; f = f->next) index = IndexIn(f, name);
  for (int p = 0; p < 2 && index < 0; p++) index = IndexIn(profile->slice.velocity[p], name);
  *found = (Parameter){NULL, -INFINITY, INFINITY, PETSC_FALSE, NULL};
  if (NcParameterIsAmplitude(name)) found->value = &profile->amplitude;
  else if (index >= 0) found->value = &profile->parameters[index];
  else if (pulse && (!strcmp(name, "center") || !strcmp(name, "centre"))) found->value = &profile->center;
  else if (pulse && !strcmp(name, "width")) *found = (Parameter){&profile->width, 1e-30, INFINITY, PETSC_FALSE, NULL};
  index = matter->potential ? NcPotentialFindParameter(matter->potential, name) : -1;
  if (index >= 0) *found = (Parameter){&matter->potential_parameters[index], -INFINITY, INFINITY, PETSC_TRUE, found->value};
  if (found->value) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionGetModel(ev, &model));
  if (model.nfunctions == 2 && !strcmp(name, "wavenumber")) found->value = &profile->wavenumber;
  if (model.nfunctions == 2) PetscCall(PetscStrlcat(others, ", wavenumber", sizeof(others)));
  for (PetscInt i = 0; i < model.nparameters; i++) {
    const NcModelParameter *p = &model.parameters[i];

    if (!strcmp(name, p->option + 1)) *found = (Parameter){&matter->parameters[i], p->min, p->max, PETSC_TRUE, NULL};
    PetscCall(PetscStrlcat(others, ", ", sizeof(others)));
    PetscCall(PetscStrlcat(others, p->option + 1, sizeof(others)));
  }
  PetscCheck(found->value, ev->comm, NC_ERR_INPUT, "These data have no parameter '%s': give one of amplitude%s%s%s", name,
             pulse ? ", center, width" : "", others,
             profile->formula || matter->potential ? ", or a name of -profile_parameters that the formula uses" : "");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcParameterIsAmplitude - Whether a name stands for the amplitude: "amplitude", "A" or the empty one.
@*/
PetscBool NcParameterIsAmplitude(const char name[])
{
  return (PetscBool)(!name[0] || !strcmp(name, "amplitude") || !strcmp(name, "A"));
}

/*@
  NcEvolutionGetParameter - The present value of a parameter. Logically collective.

  name - amplitude, center, width, wavenumber, a name of a formula, or an option of the model without its dash; any other raises NC_ERR_INPUT
@*/
PetscErrorCode NcEvolutionGetParameter(NcEvolution ev, const char name[], PetscReal *value)
{
  Parameter parameter;

  PetscFunctionBegin;
  PetscCall(Find(ev, name, &parameter));
  *value = *parameter.value;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetParameter - Sets a parameter for the next solve. Collective.

  ev    - it keeps its set-up, unless the parameter is the model's
  value - one that the parameter cannot have raises NC_ERR_INPUT
@*/
PetscErrorCode NcEvolutionSetParameter(NcEvolution ev, const char name[], PetscReal value)
{
  Parameter parameter;

  PetscFunctionBegin;
  PetscCall(Find(ev, name, &parameter));
  PetscCheck(value >= parameter.min && value <= parameter.max, ev->comm, NC_ERR_INPUT, "%s cannot be %g: give values from %g to %g", name,
             (double)value, (double)parameter.min, (double)parameter.max);
  if (parameter.of_model) PetscCall(NcEvolutionReset(ev));
  if (!NcParameterIsAmplitude(name)) PetscCall(NcEvolutionExpectAmplitudes(ev, 0, 0));
  *parameter.value = value;
  if (parameter.shared) *parameter.shared = value;
  PetscCall(PetscObjectStateIncrease((PetscObject)ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}
