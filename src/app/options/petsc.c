/* Options of PETSc's own that would not do here what their user means. */
#include "app/app.h"
#include <unistd.h>

static const char *const PROPAGATORS = "fine_ts_ coarse_ts_ horizon_ts_";

/* By the beginning of what follows "ts_". */
static const struct {
  const char *names, *reason;
} REFUSED[] = {
  {"convergence_estimate", "refines the step without the grid: give -task converge, or -accuracy"},
  {"rhs_jacobian_test_mult", "tests a Jacobian, and these steps are explicit and have none: leave it out"},
  {"save_trajectory trajectory_ adjoint_", "is for TSAdjoint, which these steps do not serve: give -output for the cones"},
  {"dmswarm_ monitor_sp_swarm monitor_hg_swarm", "is for particles, and there are none: leave it out"},
  {"monitor_solution_vtk monitor_envelope monitor_error", "needs one solve on one plain grid: give -output for the cones"},
};

/*
  Every rank has propagators of its own, and a study makes them anew for each grid. So a file is emptied once, here, and then
  appended to, and the ranks after the first add their number to its name.
*/
static PetscErrorCode ShareOutFile(NcApp *app, const char name[], const char value[])
{
  char         type[16] = "", path[PETSC_MAX_PATH_LEN] = "", format[64] = "", mode[32] = "", option[128], changed[2 * PETSC_MAX_PATH_LEN];
  char *const  fields[] = {type, path, format, mode};
  const size_t sizes[]  = {sizeof(type), sizeof(path), sizeof(format), sizeof(mode)};

  PetscFunctionBegin;
  if (!strchr(value, ':')) PetscFunctionReturn(PETSC_SUCCESS);
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(fields) && *value; i++) {
    const size_t length = strcspn(value, ":");

    (void)snprintf(fields[i], sizes[i], "%.*s", (int)length, value);
    value += length + (value[length] == ':');
  }
  if (!strstr("ascii binary", type) || !path[0] || !strcmp(path, "stdout") || !strcmp(path, "stderr") || !strncmp(path, "/dev/", 5))
    PetscFunctionReturn(PETSC_SUCCESS);
  if (app->rank) (void)snprintf(path + strlen(path), sizeof(path) - strlen(path), ".%d", app->rank);
  if (!mode[0] || !strcmp(mode, "write") || access(path, F_OK)) PetscCall(NcFileWrite(path, "", 0));
  (void)snprintf(option, sizeof(option), "-%s", name);
  (void)snprintf(changed, sizeof(changed), "%s:%s:%s:append", type[0] ? type : "ascii", path, format);
  PetscCall(PetscOptionsSetValue(NULL, option, changed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AdaptAll(NcApp *app, PetscInt n, char *const names[], char *const values[])
{
  PetscFunctionBegin;
  for (PetscInt i = 0; i < n; i++) {
    if (!NcOptionBeginsWith(names[i], PROPAGATORS)) continue;
    const char *own = strstr(names[i], "_ts_") + strlen("_ts_");

    for (size_t k = 0; k < PETSC_STATIC_ARRAY_LENGTH(REFUSED); k++)
      PetscCheck(!NcOptionBeginsWith(own, REFUSED[k].names), PETSC_COMM_SELF, NC_ERR_INPUT, "-%s %s", names[i], REFUSED[k].reason);
    if (values[i] && NcOptionBeginsWith(own, "monitor view")) PetscCall(ShareOutFile(app, names[i], values[i]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective. For use before any propagator is made. */
PetscErrorCode NcAppAdaptPetscOptions(NcApp *app)
{
  PetscInt n;
  char   **names, **values;

  PetscFunctionBegin;
  PetscCall(PetscOptionsLeftGet(NULL, &n, &names, &values));
  const PetscErrorCode code = AdaptAll(app, n, names, values);

  PetscCall(PetscOptionsLeftRestore(NULL, &n, &names, &values));
  PetscCall(NcShareError(app->comm, code));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* NcInitialize() has turned them off: a black hole is found where a cone overflows. */
PetscErrorCode NcAppWarnOfTraps(NcApp *app)
{
  PetscBool asked = PETSC_FALSE;

  PetscFunctionBegin;
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-fp_trap", &asked, NULL));
  if (asked) PetscCall(NcAppWarn(app, "-fp_trap is turned off, since valid runs overflow and compare with NaN"));
  PetscFunctionReturn(PETSC_SUCCESS);
}
