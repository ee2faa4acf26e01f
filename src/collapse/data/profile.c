/* Families of initial data, and the initial cone, on which r = rho / 2. */
#include "collapse/collapseimpl.h"
#include "collapse/data/spline.h"

static PetscFunctionList profiles;

typedef struct Context {
  char            type[64];
  void           *ctx;
  struct Context *next;
} Context;

static Context *contexts; /* the latest first */

static PetscReal Gaussian(const NcProfile *profile, PetscReal rho)
{
  const PetscReal exponent = PetscSqr((rho - profile->center) / profile->width), cube = rho * rho * rho;

  /* The tails end at 1e-60, before their squares become subnormal, which is slow. */
  return exponent > 138 ? 0 : cube / (1 + cube) * PetscExpReal(-exponent);
}

static PetscReal Tanh(const NcProfile *profile, PetscReal rho)
{
  return PetscTanhReal((rho - profile->center) / profile->width);
}

static PetscReal Table(const NcProfile *profile, PetscReal rho)
{
  return NcSplineEvaluate(profile->table, rho / 2);
}

/* For rays to infinity. From its last row on the field is a + b / r, which in every model sends nothing in. */
static PetscReal ContinuedTable(const NcProfile *profile, PetscReal rho)
{
  const PetscReal *last = profile->table->knots + profile->table->n - 1, end = 2 * last[0], step = (last[0] - last[-1]) / 1024;

  if (rho <= end) return Table(profile, rho);
  return Table(profile, end) + (Table(profile, end + step) - Table(profile, end - step)) / (2 * step) * end * (1 - end / rho);
}

static PetscErrorCode Finalize(void)
{
  PetscFunctionBegin;
  for (Context *next = NULL; contexts; contexts = next) {
    next = contexts->next;
    PetscCall(PetscFree(contexts));
  }
  PetscCall(PetscFunctionListDestroy(&profiles));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcProfileRegisterAll(void)
{
  PetscFunctionBegin;
  if (profiles) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscFunctionListAdd(&profiles, NC_PROFILE_GAUSSIAN, Gaussian));
  PetscCall(PetscFunctionListAdd(&profiles, NC_PROFILE_TANH, Tanh));
  PetscCall(PetscFunctionListAdd(&profiles, NC_PROFILE_FILE, Table));
  PetscCall(PetscFunctionListAdd(&profiles, NC_PROFILE_FORMULA, NcFormulaShape));
  PetscCall(PetscRegisterFinalize(Finalize));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcProfileRegister - Adds a family of initial data for -profile_type.

  shape - phi(rho) at amplitude 1
@*/
PetscErrorCode NcProfileRegister(const char name[], NcProfileShape *shape)
{
  PetscFunctionBegin;
  PetscCall(NcProfileRegisterAll());
  PetscCall(PetscFunctionListAdd(&profiles, name, shape));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcProfileRegisterWithContext - The same, for a shape that needs data of its own.

  ctx - lent; the shape finds it in its profile
@*/
PetscErrorCode NcProfileRegisterWithContext(const char name[], NcProfileShape *shape, void *ctx)
{
  Context *context;

  PetscFunctionBegin;
  PetscCall(NcProfileRegister(name, shape));
  PetscCall(PetscNew(&context));
  *context = (Context){.ctx = ctx, .next = contexts};
  contexts = context;
  PetscCall(PetscStrncpy(context->type, name, sizeof(context->type)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcProfileSetFromPrefixedOptions - Reads -profile_type, _amplitude, _center, _width, _wavenumber, _surface and _radius. Collective.
@*/
PetscErrorCode NcProfileSetFromPrefixedOptions(MPI_Comm comm, const char prefix[], NcProfile *profile)
{
  static const char *const surfaces[] = {"cone", "slice", "NcSurface", "NC_SURFACE_", NULL};
  static const char *const radii[]    = {"areal", "isotropic", "NcRadius", "NC_RADIUS_", NULL};
  const PetscReal          large      = 1e30;

  PetscFunctionBegin;
  PetscCall(NcProfileRegisterAll());
  PetscOptionsBegin(comm, prefix, "Initial data", NULL);
  PetscCall(NcOptionsFList("-profile_type", "The family", profiles, profile->type, sizeof(profile->type), NULL));
  if (!strcmp(profile->type, NC_PROFILE_FILE) && !profile->table) profile->amplitude = 1;
  if (!strcmp(profile->type, NC_PROFILE_FORMULA) && !profile->formula) profile->amplitude = 1;
  PetscCall(NcOptionsReal("-profile_amplitude", "A, which multiplies phi", -large, large, &profile->amplitude, NULL));
  PetscCall(NcOptionsReal("-profile_center", "rho0, the ray that the pulse comes in on", -large, large, &profile->center, NULL));
  PetscCall(NcOptionsReal("-profile_width", "delta, the width of the pulse", 1 / large, large, &profile->width, NULL));
  PetscCall(
    NcOptionsReal("-profile_wavenumber", "k: a complex field is multiplied by exp(i k r)", -large, large, &profile->wavenumber, NULL));
  PetscCall(NcOptionsEnum("-profile_surface", "The data are on the first light cone, or on the slice t = 0", surfaces,
                          (PetscEnum *)&profile->surface, NULL));
  PetscCall(NcOptionsEnum("-profile_radius", "What r is on a slice", radii, (PetscEnum *)&profile->slice.radius, NULL));
  PetscOptionsEnd();
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcProfileSetFromOptions - The same without a prefix. Collective.
@*/
PetscErrorCode NcProfileSetFromOptions(MPI_Comm comm, NcProfile *profile)
{
  return NcProfileSetFromPrefixedOptions(comm, NULL, profile);
}

/*@
  NcProfileFitTable - Makes a profile a spline with few knots that passes the rows of a table within their rounding.

  n        - the rows, at least 4
  r, phi   - ascending radii and the field there; they are not kept
  rounding - by which each phi may be off, as from NcTableMeasureRounding(); or NULL for round-off
  vacuum   - the model's. Unless it is 0, the spline has this size at the centre and no slope, if the rows allow that
@*/
PetscErrorCode NcProfileFitTable(NcProfile *profile, PetscInt n, const PetscReal r[], const PetscReal phi[], const PetscReal rounding[],
                                 PetscReal vacuum)
{
  PetscFunctionBegin;
  PetscCall(PetscStrncpy(profile->type, NC_PROFILE_FILE, sizeof(profile->type)));
  PetscCall(NcSplineCreate((NcRows){n, r, phi, rounding}, vacuum, &profile->table));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcProfileCreateTable - The same for exact rows, with a free centre.
@*/
PetscErrorCode NcProfileCreateTable(NcProfile *profile, PetscInt n, const PetscReal r[], const PetscReal phi[])
{
  return NcProfileFitTable(profile, n, r, phi, NULL, 0);
}

/*@
  NcProfileDestroyTable - Frees the table, if there is one.

  profile - all copies of it lose their table too
@*/
PetscErrorCode NcProfileDestroyTable(NcProfile *profile)
{
  PetscFunctionBegin;
  PetscCall(NcSplineDestroy(&profile->table));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Also gives the profile its context. */
PetscErrorCode NcProfileFindShape(NcProfile *profile, NcProfileShape **shape)
{
  PetscFunctionBegin;
  PetscCall(NcProfileRegisterAll());
  PetscCall(PetscFunctionListFind(profiles, profile->type, shape));
  PetscCheck(*shape, PETSC_COMM_SELF, PETSC_ERR_ARG_UNKNOWN_TYPE, "Unknown profile type %s", profile->type);
  PetscCheck(*shape != Table || profile->table, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Call NcProfileCreateTable() first");
  PetscCheck(*shape != NcFormulaShape || profile->formula, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Call NcProfileCreateFormula() first");
  for (const Context *context = contexts; context && !profile->ctx; context = context->next)
    if (!strcmp(context->type, profile->type)) profile->ctx = context->ctx;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A table and a formula give the model's quantity itself, and the other shapes its distance from the vacuum. */
static PetscReal Sample(const NcProfile *profile, NcProfileShape *shape, PetscReal vacuum, PetscReal rho)
{
  return shape(profile, rho) - (profile->table || profile->formula ? vacuum : 0);
}

/* What a formula or a table says; NaN for the other shapes. */
PetscReal NcProfileGivenValue(const NcProfile *profile, PetscReal rho)
{
  if (profile->table && !strcmp(profile->type, NC_PROFILE_FILE)) return Table(profile, rho);
  return profile->formula && !strcmp(profile->type, NC_PROFILE_FORMULA) ? NcFormulaShape(profile, rho) : NAN;
}

/* The one that the data are nearer to at the centre. */
PetscErrorCode NcProfileChooseVacuum(const NcProfile *profile, NcModel *model)
{
  PetscFunctionBegin;
  if (model->mirrored && NcProfileGivenValue(profile, 0) * model->vacuum < 0) model->vacuum = -model->vacuum;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  Given the size of the shape, and a radius by which it has grown. The slope is taken from the shape itself, so that the verdict does not
  depend on the rays. A table's is that of its spline.
*/
PetscErrorCode NcProfileCheckCentre(const NcProfile *profile, NcProfileShape *shape, const NcModel *model, PetscReal amplitude,
                                    PetscReal largest, PetscReal width)
{
  const PetscReal tolerance = profile->table ? 1e-4 : 1e-7, rounding = 4 * PETSC_MACHINE_EPSILON, share = 1e-5;
  const char     *name = model->derived->name;
  char            vacuum[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  (void)snprintf(vacuum, sizeof(vacuum), "%g", (double)model->vacuum);
  const PetscReal step = share * width, centre = Sample(profile, shape, model->vacuum, 0);
  const PetscReal rise =
    (4 * Sample(profile, shape, model->vacuum, 2 * step) - Sample(profile, shape, model->vacuum, 4 * step) - 3 * centre) / 2;

  PetscCheck(PetscAbsReal(centre) <= tolerance * largest + rounding, PETSC_COMM_SELF, NC_ERR_INPUT,
             "The data are not regular at the centre: %s is %.10g there, and must be %s. Give %s = %s + r^2 f(r), with a smooth f", name,
             (double)(model->vacuum + amplitude * centre), vacuum, name, vacuum);
  PetscCheck(
    PetscAbsReal(rise) <= 30 * tolerance * share * largest + 4 * rounding, PETSC_COMM_SELF, NC_ERR_INPUT,
    "The data are not regular at the centre: %s has the slope %.3g there, and must have none. Give %s = %s + r^2 f(r), with a smooth f",
    name, (double)(amplitude * rise / step), name, vacuum);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckCentre(const NcProfile *profile, NcProfileShape *shape, const NcModel *model, const NcData *data)
{
  PetscReal largest = 0;
  PetscInt  j       = 1;

  for (PetscInt i = 0; i < data->n; i++) largest = PetscMax(largest, PetscAbsReal(data->shape[i]));
  while (j < data->n - 1 && PetscAbsReal(data->shape[j]) < largest / 2) j++;
  return NcProfileCheckCentre(profile, shape, model, data->amplitude, largest, data->r[j]);
}

/* NULL for those that are zero. */
void NcProfileListFunctions(const NcProfile *profile, const NcProfile *functions[NC_PROFILE_FUNCTIONS])
{
  functions[0] = profile;
  functions[1] = profile->next;
  for (int p = 0; p < 2; p++) functions[2 + p] = profile->surface == NC_SURFACE_SLICE ? profile->slice.velocity[p] : NULL;
}

/* Whether any of its functions is a table that only a cubic fits. */
PetscBool NcProfileIsRough(const NcProfile *profile)
{
  const NcProfile *functions[NC_PROFILE_FUNCTIONS];

  NcProfileListFunctions(profile, functions);
  for (int i = 0; i < NC_PROFILE_FUNCTIONS; i++)
    if (functions[i] && NcSplineIsRough(functions[i]->table)) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* One of the functions that follow from `first`, with the amplitude and the parameters that they share. */
NcProfile NcProfileAlone(const NcProfile *first, const NcProfile *function)
{
  NcProfile own = *function;

  own.amplitude = first->amplitude;
  own.next      = NULL;
  own.surface   = NC_SURFACE_CONE;
  memcpy(own.parameters, first->parameters, sizeof(own.parameters));
  return own;
}

/* One function of the data, on their rays. The amplitude is left to the model if it multiplies all of them. */
static PetscErrorCode SampleFunction(const NcProfile *first, NcProfile own, const NcModel *model, NcRays rays, const NcData *data,
                                     PetscReal values[])
{
  const PetscReal vacuum = values == data->shape ? model->vacuum : 0;
  NcProfileShape *shape;

  PetscFunctionBegin;
  PetscCall(NcProfileFindShape(&own, &shape));
  if (shape == Table && NcRaysReachInfinity(rays)) shape = ContinuedTable;
  const PetscReal factor = NcProfileIsLinear(&own) && !NcProfileIsLinear(first) ? own.amplitude : 1;

  PetscInt gaps = 0, gap = 0;

  for (PetscInt j = data->n - 1; j >= 0; j--) {
    values[j] = factor * Sample(&own, shape, vacuum, 2 * data->r[j]);
    if (isfinite(values[j])) continue;
    gaps++;
    gap = j;
  }
  PetscCheck(gaps < data->n, PETSC_COMM_SELF, NC_ERR_INPUT, "The %s has no finite value at any r: check its numbers and parameters",
             own.type);
  PetscCheck(!gaps, PETSC_COMM_SELF, NC_ERR_INPUT, "The %s has no finite value at r = %.6g: give it one there%s", own.type,
             (double)data->r[gap],
             !own.formula ? ""
             : gap        ? ", as in r < 1 ? sqrt(1 - r) : 0"
                          : ", as in r > 0 ? sin(r)/r : 1");
  if (vacuum != 0) PetscCall(CheckCentre(&own, shape, model, data));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcProfileCheckWavenumber(const NcProfile *profile, const NcModel *model)
{
  PetscFunctionBegin;
  PetscCheck(profile->wavenumber == 0 || model->nfunctions == 2, PETSC_COMM_SELF, NC_ERR_INPUT,
             "A wave number makes the data complex: give -model_type complex, or leave out -profile_wavenumber");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Fill(const NcProfile *profile, const NcModel *model, NcRays rays, const NcData *data, PetscReal values[], Vec state)
{
  const NcProfile *function   = profile;
  const PetscReal  wavenumber = profile->wavenumber;
  PetscReal       *u;

  PetscFunctionBegin;
  for (PetscInt k = 0; function && k < PetscMax(model->nfunctions, 1); k++, function = function->next)
    PetscCall(SampleFunction(profile, NcProfileAlone(profile, function), model, rays, data, values + k * data->n));
  PetscCall(NcProfileCheckWavenumber(profile, model));
  for (PetscInt j = 0; j < data->n && wavenumber != 0; j++) NcWind(wavenumber * data->r[j], values + j, values + data->n + j);
  PetscCall(VecGetArrayWrite(state, &u));
  for (PetscInt j = 0; j < data->n; j++) u[j * model->nfields] = data->r[j];
  PetscCall(model->initial(model, data, u));
  PetscCall(VecRestoreArrayWrite(state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* NcProfileComputeModelCone() for data on a cone. */
PetscErrorCode NcProfileSampleCone(const NcProfile *profile, const NcModel *model, NcRays rays, PetscReal spacing, PetscInt order,
                                   Vec state)
{
  PetscReal *r, *values, *cells;
  PetscInt   n;

  PetscFunctionBegin;
  PetscCall(VecGetSize(state, &n));
  n /= model->nfields;
  PetscCall(PetscCalloc3(n, &r, n * PetscMax(model->nfunctions, 1), &values, n, &cells));
  for (PetscInt j = 0; j < n; j++) r[j] = NcRaysRho(rays, (PetscReal)j * spacing) / 2;
  for (PetscInt j = 0; j < n; j++) cells[j] = rays ? r[j] / NcChangePerCell((int)order, n, r, j) : (PetscReal)j;
  const NcData data = {n, NcProfileIsLinear(profile) ? profile->amplitude : 1, r, values, order, cells};
  NcCallFinally(Fill(profile, model, rays, &data, values, state), PetscFree3(r, values, cells));
  PetscFunctionReturn(PETSC_SUCCESS);
}
