/* Families of initial data, and the initial cone: r = rho / 2, Phi = phi + rho dphi/drho. */
#include "collapse/collapseimpl.h"

PetscFunctionList NcProfileList = NULL;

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

/*@
  NcProfileRegister - Adds a family of initial data for -profile_type. The shape is phi(rho) at amplitude 1.
@*/
PetscErrorCode NcProfileRegister(const char name[], NcProfileShape *shape)
{
  PetscFunctionBegin;
  PetscCall(NcCollapseInitializePackage());
  PetscCall(PetscFunctionListAdd(&NcProfileList, name, shape));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcProfileRegisterAll(void)
{
  PetscFunctionBegin;
  PetscCall(NcProfileRegister(NC_PROFILE_GAUSSIAN, Gaussian));
  PetscCall(NcProfileRegister(NC_PROFILE_TANH, Tanh));
  PetscCall(NcProfileRegister(NC_PROFILE_FILE, Table));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcProfileSetFromOptions - Reads -profile_type, -profile_amplitude, -profile_center and -profile_width.
@*/
PetscErrorCode NcProfileSetFromOptions(MPI_Comm comm, NcProfile *profile)
{
  const PetscReal large = 1e30;

  PetscFunctionBegin;
  PetscCall(NcCollapseInitializePackage());
  PetscOptionsBegin(comm, NULL, "Initial data", NULL);
  PetscCall(NcOptionsFList("-profile_type", "The family", NcProfileList, profile->type, sizeof(profile->type), NULL));
  if (!strcmp(profile->type, NC_PROFILE_FILE) && !profile->table) profile->amplitude = 1;
  PetscCall(NcOptionsReal("-profile_amplitude", "A, which multiplies phi", -large, large, &profile->amplitude, NULL));
  PetscCall(NcOptionsReal("-profile_center", "rho0, the ray that the pulse comes in on", -large, large, &profile->center, NULL));
  PetscCall(NcOptionsReal("-profile_width", "delta, the width of the pulse", 1 / large, large, &profile->width, NULL));
  PetscOptionsEnd();
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcProfileCreateTable - Makes the profile a cubic spline through n >= 4 values of phi at ascending radii.
@*/
PetscErrorCode NcProfileCreateTable(NcProfile *profile, PetscInt n, const PetscReal r[], const PetscReal phi[])
{
  PetscFunctionBegin;
  PetscCall(PetscStrncpy(profile->type, NC_PROFILE_FILE, sizeof(profile->type)));
  PetscCall(NcSplineCreate(n, r, phi, &profile->table));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcProfileDestroyTable - Frees the table, if there is one, for this profile and all copies of it.
@*/
PetscErrorCode NcProfileDestroyTable(NcProfile *profile)
{
  PetscFunctionBegin;
  PetscCall(NcSplineDestroy(&profile->table));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The change per cell at point j of n, to fourth order. Differences over cells of the grid keep the rounding of a dense table out of Phi. */
static PetscReal Derivative(PetscInt n, const PetscReal phi[], PetscInt j)
{
  static const PetscReal weights[5][5] = {
    {-25, 48, -36, 16, -3}, {-3, -10, 18, -6, 1}, {1, -8, 0, 8, -1}, {-1, 6, -18, 10, 3}, {3, -16, 36, -48, 25}};
  const PetscInt first = PetscClipInterval(j - 2, 0, n - 5);
  PetscReal      sum   = 0;

  for (PetscInt i = 0; i < 5; i++) sum += weights[j - first][i] * (phi[first + i] - phi[j]);
  return sum / 12;
}

/*@
  NcProfileComputeCone - Fills a state with the initial cone, on rays `spacing` apart.
@*/
PetscErrorCode NcProfileComputeCone(const NcProfile *profile, PetscReal spacing, Vec state)
{
  NcProfileShape *shape;
  PetscReal      *phi;
  NcPoint        *u;
  PetscInt        n;

  PetscFunctionBegin;
  PetscCall(NcCollapseInitializePackage());
  PetscCall(PetscFunctionListFind(NcProfileList, profile->type, &shape));
  PetscCheck(shape, PETSC_COMM_SELF, PETSC_ERR_ARG_UNKNOWN_TYPE, "Unknown profile type %s", profile->type);
  PetscCheck(shape != Table || profile->table, PETSC_COMM_SELF, PETSC_ERR_ORDER, "Call NcProfileCreateTable() first");
  PetscCall(VecGetSize(state, &n));
  n /= 2;
  PetscCall(PetscMalloc1(n, &phi));
  for (PetscInt j = 0; j < n; j++) phi[j] = shape(profile, (PetscReal)j * spacing);
  PetscCall(VecGetArrayWrite(state, (PetscScalar **)&u));
  for (PetscInt j = 0; j < n; j++)
    u[j] = (NcPoint){(PetscReal)j * spacing / 2, profile->amplitude * (phi[j] + (PetscReal)j * Derivative(n, phi, j))};
  PetscCall(VecRestoreArrayWrite(state, (PetscScalar **)&u));
  PetscCall(PetscFree(phi));
  PetscFunctionReturn(PETSC_SUCCESS);
}
