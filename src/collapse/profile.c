/* Families of initial data, and the initial cone, on which r = rho / 2. */
#include "collapse/collapseimpl.h"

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
  NcProfileRegister - Adds a family of initial data for -profile_type. Not collective.

  name  - its type; it is copied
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
  NcProfileRegisterWithContext - The same, for a shape that needs data of its own. Not collective.

  name, shape - as for NcProfileRegister()
  ctx         - lent; the shape finds it in its profile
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
  NcProfileSetFromPrefixedOptions - Reads -profile_type, _amplitude, _center and _width. Collective.

  comm    - the ranks that read them
  prefix  - of the options, or NULL
  profile - the defaults on entry
@*/
PetscErrorCode NcProfileSetFromPrefixedOptions(MPI_Comm comm, const char prefix[], NcProfile *profile)
{
  const PetscReal large = 1e30;

  PetscFunctionBegin;
  PetscCall(NcProfileRegisterAll());
  PetscOptionsBegin(comm, prefix, "Initial data", NULL);
  PetscCall(NcOptionsFList("-profile_type", "The family", profiles, profile->type, sizeof(profile->type), NULL));
  if (!strcmp(profile->type, NC_PROFILE_FILE) && !profile->table) profile->amplitude = 1;
  if (!strcmp(profile->type, NC_PROFILE_FORMULA) && !profile->formula) profile->amplitude = 1;
  PetscCall(NcOptionsReal("-profile_amplitude", "A, which multiplies phi", -large, large, &profile->amplitude, NULL));
  PetscCall(NcOptionsReal("-profile_center", "rho0, the ray that the pulse comes in on", -large, large, &profile->center, NULL));
  PetscCall(NcOptionsReal("-profile_width", "delta, the width of the pulse", 1 / large, large, &profile->width, NULL));
  PetscOptionsEnd();
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcProfileSetFromOptions - The same without a prefix. Collective.

  comm, profile - as for NcProfileSetFromPrefixedOptions()
@*/
PetscErrorCode NcProfileSetFromOptions(MPI_Comm comm, NcProfile *profile)
{
  return NcProfileSetFromPrefixedOptions(comm, NULL, profile);
}

/*@
  NcProfileCreateTable - Makes a profile the cubic spline through a table. Not collective.

  profile - free its table with NcProfileDestroyTable()
  n       - the rows, at least 4
  r, phi  - ascending radii and the field there; they are copied
@*/
PetscErrorCode NcProfileCreateTable(NcProfile *profile, PetscInt n, const PetscReal r[], const PetscReal phi[])
{
  PetscFunctionBegin;
  PetscCall(PetscStrncpy(profile->type, NC_PROFILE_FILE, sizeof(profile->type)));
  PetscCall(NcSplineCreate(n, r, phi, &profile->table));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcProfileDestroyTable - Frees the table, if there is one. Not collective.

  profile - all copies of it lose their table too
@*/
PetscErrorCode NcProfileDestroyTable(NcProfile *profile)
{
  PetscFunctionBegin;
  PetscCall(NcSplineDestroy(&profile->table));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode FindShape(NcProfile *profile, NcProfileShape **shape)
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

/*@
  NcProfileComputeModelCone - Fills a state with the initial cone. Not collective.

  profile - the data
  model   - which makes its fields of them
  rays    - or NULL for even ones
  spacing - of the rays' labels
  order   - of the differences that the model takes: 4 for the paper's schemes, or 8
  state   - out
@*/
PetscErrorCode NcProfileComputeModelCone(const NcProfile *profile, const NcModel *model, NcRays rays, PetscReal spacing, PetscInt order,
                                         Vec state)
{
  NcProfileShape *shape;
  PetscReal      *r, *values, *cells, *u;
  PetscInt        n;
  NcProfile       own   = *profile;
  PetscReal       fault = NAN; /* the innermost r without a value */

  PetscFunctionBegin;
  PetscCall(FindShape(&own, &shape));
  PetscCall(VecGetSize(state, &n));
  n /= model->nfields;
  PetscCall(PetscMalloc3(n, &r, n, &values, n, &cells));
  for (PetscInt j = 0; j < n; j++) {
    const PetscReal rho = NcRaysRho(rays, (PetscReal)j * spacing);

    r[j]      = rho / 2;
    values[j] = shape(&own, rho);
    if (!isfinite(values[j]) && isnan(fault)) fault = r[j];
  }
  for (PetscInt j = 0; j < n; j++) cells[j] = rays ? r[j] / NcChangePerCell((int)order, n, r, j) : (PetscReal)j;
  PetscCall(VecGetArrayWrite(state, &u));
  for (PetscInt j = 0; j < n; j++) u[j * model->nfields] = r[j];
  PetscCall(model->initial(model, &(NcData){n, NcProfileIsLinear(profile) ? profile->amplitude : 1, r, values, order, cells}, u));
  PetscCall(VecRestoreArrayWrite(state, &u));
  PetscCall(PetscFree3(r, values, cells));
  PetscCheck(isnan(fault), PETSC_COMM_SELF, NC_ERR_INPUT, "The %s has no finite value at r = %.6g: give it one there%s", profile->type,
             (double)fault, profile->formula ? ", as in r > 0 ? sin(r)/r : 1" : "");
  PetscFunctionReturn(PETSC_SUCCESS);
}
