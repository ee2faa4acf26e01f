/* Data on a time slice: their velocity, and what a user is told about them. */
#include <strings.h>
#include "app/app.h"
#include "collapse/collapseimpl.h"

#define NOTICEABLE 0.01 /* a share of the mass that lies beyond the domain */
#define INVENTED   1e-6 /* likewise, beyond the end of a table */

static const char *const FORMULAS[] = {"-profile_velocity", "-profile_velocity_imaginary"};
static const char *const COLUMNS[]  = {"-profile_file_velocity", "-profile_file_velocity_imaginary"};

PetscErrorCode NcAppSliceSetFromOptions(NcApp *app)
{
  static const char *const formulas[] = {"On a slice, the rate of the field in proper time: a formula, or ingoing; unset, 0",
                                         "The same for the imaginary part; unset, 0, or ingoing if the real part is"};
  static const char *const columns[] = {"The column of the table that has that rate, by name or number", "The same for the imaginary part"};

  PetscFunctionBegin;
  PetscOptionsBegin(app->comm, NULL, "The velocity on a time slice", NULL);
  for (int p = 0; p < 2; p++)
    PetscCall(NcOptionsString(FORMULAS[p], formulas[p], app->velocity[p].text, sizeof(app->velocity[p].text), NULL));
  for (int p = 0; p < 2; p++)
    PetscCall(NcOptionsString(COLUMNS[p], columns[p], app->velocity[p].column, sizeof(app->velocity[p].column), NULL));
  PetscOptionsEnd();
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The option that gives a part of the velocity, or NULL. */
static const char *OptionOf(const NcApp *app, int part)
{
  return app->velocity[part].text[0] ? FORMULAS[part] : app->velocity[part].column[0] ? COLUMNS[part] : NULL;
}

static PetscErrorCode LoadVelocity(NcApp *app, int part, NcProfile *data)
{
  const char *text = app->velocity[part].text, *column = app->velocity[part].column;
  NcProfile  *velocity = &app->velocity[part].profile;

  PetscFunctionBegin;
  PetscCheck(!text[0] || !column[0], app->comm, NC_ERR_INPUT, "%s conflicts with %s: give one of the two", FORMULAS[part], COLUMNS[part]);
  PetscCheck(!column[0] || data->table, app->comm, NC_ERR_INPUT, "%s describes a table: name one with -profile_file", COLUMNS[part]);
  PetscCheck(!strchr(column, ','), app->comm, NC_ERR_INPUT, "%s takes one column, by its name or number", COLUMNS[part]);
  data->slice.ingoing[part] = (PetscBool)(OptionOf(app, part) ? !strcasecmp(text, "ingoing") : data->slice.ingoing[0]);
  if (!OptionOf(app, part) || data->slice.ingoing[part]) PetscFunctionReturn(PETSC_SUCCESS);
  if (column[0]) PetscCall(NcAppTableLoadColumn(app, column, velocity));
  else PetscCall(NcProfileParseFormula(velocity, FORMULAS[part], text, app->formula.parameters, NcAppFieldUnit(app)));
  if (text[0]) PetscCall(PetscArraycpy(data->parameters, velocity->parameters, NC_MAX_PROFILE_PARAMETERS));
  data->slice.velocity[part] = velocity;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* After the field. */
PetscErrorCode NcAppSliceLoad(NcApp *app)
{
  const char         *moving = OptionOf(app, 0) ? OptionOf(app, 0) : OptionOf(app, 1);
  NcEvolutionSettings settings;
  NcModel             model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetSettings(app->evolution, &settings));
  PetscCall(NcEvolutionGetModel(app->evolution, &model));
  if (settings.profile.surface == NC_SURFACE_CONE) {
    PetscCheck(!moving && settings.profile.slice.radius == NC_RADIUS_AREAL, app->comm, NC_ERR_INPUT,
               "%s is for data on a time slice: give -profile_surface slice, or leave it out",
               moving ? moving : "-profile_radius isotropic");
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCheck(settings.profile.table || settings.profile.formula, app->comm, NC_ERR_INPUT,
             "The %s is a profile on a light cone: for a slice give -profile_formula or -profile_file", settings.profile.type);
  PetscCheck(!OptionOf(app, 1) || model.nfunctions == 2, app->comm, NC_ERR_INPUT,
             "%s makes the data complex: give -model_type complex, or leave it out", OptionOf(app, 1));
  for (int p = 0; p < 2; p++) PetscCall(LoadVelocity(app, p, &settings.profile));
  PetscCall(NcEvolutionSetSettings(app->evolution, &settings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static const char *DescribeVelocity(const NcApp *app, int part, char text[], size_t size)
{
  const char *column = app->velocity[part].column;

  (void)snprintf(text, size, "%s%s", column[0] ? "column " : "", column[0] ? column : app->velocity[part].text);
  return text[0] ? text : "0";
}

/* The amplitude multiplies each formula that does not name it, which is easily overlooked. */
static PetscErrorCode WarnOfAmplitude(NcApp *app)
{
  const NcProfile *data = &app->settings.profile, field = NcProfileAlone(data, data);

  PetscFunctionBegin;
  for (int p = 0; p < 2; p++) {
    const NcProfile *velocity = data->slice.velocity[p];

    if (!velocity || !strcmp(app->velocity[p].text, "0") || !strcmp(app->formula.text, "0")) continue;
    if (NcProfileIsLinear(velocity) != NcProfileIsLinear(&field))
      PetscCall(NcAppWarn(
        app, "only one of the field and its velocity names A, and the other is multiplied by it: to hold that fixed, add 0 * A to it"));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppSliceDescribe(NcApp *app)
{
  const NcProfile *data   = &app->settings.profile;
  const char      *radius = data->slice.radius == NC_RADIUS_ISOTROPIC ? "isotropic" : "areal";
  char             parts[2][NC_FORMULA_SIZE + 8];

  PetscFunctionBegin;
  if (data->surface == NC_SURFACE_CONE) PetscFunctionReturn(PETSC_SUCCESS);
  if (!OptionOf(app, 0) && !OptionOf(app, 1)) PetscCall(NcAppSay(app, "", "at t = 0, in the %s radius, at rest", radius));
  else
    PetscCall(NcAppSay(app, "", "at t = 0, in the %s radius; velocity %s%s%s", radius, DescribeVelocity(app, 0, parts[0], sizeof(parts[0])),
                       OptionOf(app, 1) ? " plus i times " : "",
                       OptionOf(app, 1) ? DescribeVelocity(app, 1, parts[1], sizeof(parts[1])) : ""));
  PetscCall(WarnOfAmplitude(app));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of a run on one grid. */
PetscErrorCode NcAppSayAccount(NcApp *app, const NcResult *result)
{
  const NcSliceAccount *slice = &result->slice;

  PetscFunctionBegin;
  if (isnan(slice->mass + slice->escaped)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcAppSay(app, "Slice", "mass %.6g: %.6g is on the first cone, %.3g has escaped before it, %.3g lies beyond the last ray",
                     (double)slice->mass, (double)result->initial_mass, (double)slice->escaped, (double)(slice->mass - slice->within)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective. Of the data that the evolution is set to. */
PetscErrorCode NcAppWarnOfSlice(NcApp *app, NcEvolution evolution)
{
  NcSliceAccount slice;

  PetscFunctionBegin;
  if (app->settings.profile.surface == NC_SURFACE_CONE) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionMeasureSlice(evolution, &slice));
  const PetscReal mass = fabs(isnan(slice.mass) ? slice.within : slice.mass);

  if (slice.rough_centre)
    PetscCall(NcAppWarn(app,
                        "the data are not smooth at the centre, where they must be even functions of r. The first cone has their kink, "
                        "and a code with other conditions there may not agree"));
  if (isnan(slice.mass) && !isnan(slice.within))
    PetscCall(NcAppWarn(
      app, "there is no slice_mass, since beyond the domain the data die away too slowly, jump, have no value or form a horizon"));
  if (slice.mass - slice.within > NOTICEABLE * mass)
    PetscCall(NcAppWarn(app, "%.0f %% of the slice's mass lies beyond the last ray, and may fall in later: give a greater -grid_length",
                        100 * (double)((slice.mass - slice.within) / mass)));
  if (slice.continued > INVENTED * mass)
    PetscCall(NcAppWarn(
      app, "%s ends at r = %g before the data have died away. Their continuation has %.1e of the mass, and is a guess: extend the table",
      app->table.path, (double)slice.table_end, (double)(slice.continued / mass)));
  PetscFunctionReturn(PETSC_SUCCESS);
}
