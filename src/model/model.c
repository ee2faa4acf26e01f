/* The list of models, their options, and what all of them share. */
#include "model/models.h"
#include "model/potential.h"

static PetscFunctionList models;

static PetscErrorCode Finalize(void)
{
  return PetscFunctionListDestroy(&models);
}

static PetscErrorCode RegisterAll(void)
{
  PetscFunctionBegin;
  if (models) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscFunctionListAdd(&models, NC_MODEL_SCALAR, NcModelCreate_Scalar));
  PetscCall(PetscFunctionListAdd(&models, NC_MODEL_COMPLEX, NcModelCreate_Complex));
  PetscCall(PetscFunctionListAdd(&models, NC_MODEL_YANG_MILLS, NcModelCreate_YangMills));
  PetscCall(PetscRegisterFinalize(Finalize));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcModelRegister - Adds a model for -model_type.
@*/
PetscErrorCode NcModelRegister(const char name[], NcModelCreateFn *create)
{
  PetscFunctionBegin;
  PetscCall(RegisterAll());
  PetscCall(PetscFunctionListAdd(&models, name, create));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcModelSetUp - Makes the table of a model. There is nothing to free.

  settings - its type and parameters, or NULL for the massless scalar field
@*/
PetscErrorCode NcModelSetUp(const NcModelSettings *settings, NcModel *model)
{
  NcModelCreateFn *create;
  char            *type = model->settings.type;

  PetscFunctionBegin;
  PetscCall(RegisterAll());
  const NcModelSettings chosen = settings ? *settings : (NcModelSettings){.type = ""}; /* they may lie within the model */

  *model = (NcModel){.settings = chosen};
  if (!type[0]) PetscCall(PetscStrncpy(type, NC_MODEL_SCALAR, sizeof(model->settings.type)));
  PetscCall(PetscFunctionListFind(models, type, &create));
  PetscCheck(create, PETSC_COMM_SELF, PETSC_ERR_ARG_UNKNOWN_TYPE, "Unknown model type %s", type);
  PetscCall(create(model));
  PetscCheck(model->nfields >= 2 && model->fields && model->nderived >= 1 && model->derived && model->initial && model->sweep,
             PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG, "The model %s needs r and a field, a derived quantity, an initial cone and a sweep",
             type);
  PetscCheck(model->nparameters <= NC_MAX_MODEL_PARAMETERS && model->nresults <= NC_MAX_MODEL_RESULTS, PETSC_COMM_SELF,
             PETSC_ERR_ARG_OUTOFRANGE, "The model %s has more than %d parameters or %d results", type, NC_MAX_MODEL_PARAMETERS,
             NC_MAX_MODEL_RESULTS);
  for (PetscInt i = 0; i < model->nresults; i++)
    PetscCheck(model->results[i].column >= 0 && model->results[i].column < model->nderived, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
               "%s is no derived quantity", model->results[i].label.name);
  PetscCheck(!model->settings.potential || model->takes_potential, PETSC_COMM_SELF, NC_ERR_INPUT,
             "-model_type %s takes no -model_potential: leave it out, or give a scalar field", type);
  if (model->gap == 0) model->gap = 0.01;
  if (model->echo_field == 0) model->echo_field = model->field_dimension ? 10 : 1;
  if (model->compactness.formed == 0) model->compactness.formed = 1;
  if (!model->massflow) model->massflow = model->flow ? NcMassFlowAsMeasured : model->lagrangian ? NcMassFlowOfLagrangian : NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcModelSetFromOptions - Reads -model_type and the parameters of that model. Collective.

  settings - the defaults on entry; another type starts with all parameters 0, but keeps a potential
@*/
PetscErrorCode NcModelSetFromOptions(MPI_Comm comm, const char prefix[], NcModelSettings *settings)
{
  NcModelSettings chosen = {.type = ""};
  NcModel         model;

  PetscFunctionBegin;
  PetscCall(NcModelSetUp(settings, &model));
  chosen.potential = model.settings.potential;
  PetscCall(PetscArraycpy(chosen.potential_parameters, model.settings.potential_parameters, NC_MAX_PROFILE_PARAMETERS));
  PetscCall(PetscStrncpy(chosen.type, model.settings.type, sizeof(chosen.type)));
  PetscOptionsBegin(comm, prefix, "Matter", NULL);
  PetscCall(NcOptionsFList("-model_type", "The matter", models, chosen.type, sizeof(chosen.type), NULL));
  if (strcmp(chosen.type, model.settings.type) != 0) PetscCall(NcModelSetUp(&chosen, &model));
  for (PetscInt i = 0; i < model.nparameters; i++) {
    const NcModelParameter *p = &model.parameters[i];

    PetscCall(NcOptionsReal(p->option, p->help, p->min, p->max, &model.settings.parameters[i], NULL));
  }
  PetscOptionsEnd();
  *settings = model.settings;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcModelDescribe - Names a model as its options would, as in "-model_type scalar -model_mass 1".
@*/
PetscErrorCode NcModelDescribe(const NcModel *model, char text[], size_t size)
{
  char number[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  PetscCall(PetscSNPrintf(text, size, "-model_type %s", model->settings.type));
  for (PetscInt i = 0; i < model->nparameters; i++) {
    const PetscReal value = model->settings.parameters[i];
    const size_t    used  = strlen(text);

    if (value != 0) PetscCall(PetscSNPrintf(text + used, size - used, " %s %s", model->parameters[i].option, NcFormatReal(value, number)));
  }
  const size_t used = strlen(text);

  if (model->settings.potential)
    PetscCall(PetscSNPrintf(text + used, size - used, " -model_potential \"%s\"", NcPotentialText(model->settings.potential)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcModelCreateLine - Creates a line with room for a model's sweep.
@*/
PetscErrorCode NcModelCreateLine(const NcModel *model, const NcKernel *kernel, PetscInt rays, NcLine **line)
{
  const size_t size = NcLineWorkSize(rays, (int)model->nfields, (int)(model->nderived + model->nwork));
  char        *bytes;

  PetscFunctionBegin;
  PetscCall(PetscCalloc1(sizeof(NcLine) + size, &bytes));
  *line = (NcLine *)bytes;
  NcLineInitialize(*line, kernel, rays, (int)model->nfields, *line + 1);
  (*line)->ncomponents = (int)model->ncomponents;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcModelSweepCone - Sweeps a cone whose centre lies on a ray, such as a snapshot.

  order - of the rule; 0 for the trapezoid rule
  line  - out, with point j of the cone as its point j; free it with NcLineDestroy()
@*/
PetscErrorCode NcModelSweepCone(const NcModel *model, PetscInt order, PetscInt n, const PetscReal u[], NcLine **line)
{
  PetscFunctionBegin;
  PetscCall(NcModelCreateLine(model, NcKernelFind("auto"), n, line));
  if (order) NcLineLayBetweenRays(*line, (int)order, 1, n - 1, u + model->nfields);
  else NcLineLayOnRay(*line, n, u, true);
  NcLineSweep(*line, model->sweep, model, NULL);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcLineDestroy - Frees a line.
@*/
PetscErrorCode NcLineDestroy(NcLine **line)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(*line));
  PetscFunctionReturn(PETSC_SUCCESS);
}
