/* The critical solution and its modes on three grids, each twice as fine as the last, and their continuum limit. */
#include "spectra/mode/mode.h"

enum {
  CELL_MULTIPLE = NC_ECHO_PHASE_DIVISOR << (NC_RESOLUTIONS - 1),
  COLUMNS       = 4 + NC_MODE_NAMED,
  FIRST_CELLS   = 128, /* to an accuracy, ... */
  MAX_CELLS     = 2048 /* ... where round-off has long taken over */
};

/*@
  NcModeSetFromOptions - Reads -mode_cells. Collective.

  comm     - the ranks that read it
  settings - the defaults on entry
@*/
PetscErrorCode NcModeSetFromOptions(MPI_Comm comm, NcModeSettings *settings)
{
  PetscFunctionBegin;
  PetscOptionsBegin(comm, NULL, "Critical solution (-task mode; PETSc's -snes_ and SLEPc's -eps_ options apply too)", NULL);
  PetscCall(NcOptionsInt("-mode_cells", "Cells on the finest of the three grids", 1024, 32768, &settings->cells, NULL));
  PetscOptionsEnd();
  PetscCheck(settings->cells % CELL_MULTIPLE == 0, comm, NC_ERR_INPUT,
             "-mode_cells %" PetscInt_FMT " is no multiple of %d: give one, such as %" PetscInt_FMT, settings->cells, CELL_MULTIPLE,
             (settings->cells / CELL_MULTIPLE + 1) * CELL_MULTIPLE);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcModeSetUp - Refuses a build without SLEPc, and options that SNES or EPS cannot use. Collective. NcModeSolve() calls it.

  comm - the ranks that will solve
@*/
PetscErrorCode NcModeSetUp(MPI_Comm comm)
{
  PetscFunctionBegin;
  PetscCall(NcSpectraCheckAvailable(comm));
  NcCallShared(comm, NcEchoCheckSolverOptions());
#if defined(NC_HAVE_SLEPC)
  NcCallShared(comm, NcEchoCheckSpectrumOptions());
#endif
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcModeCheckModel - Raises NC_ERR_INPUT for matter without the symmetries of an echo. Collective. NcModeSolve() calls it.

  family - an evolution of that matter
@*/
PetscErrorCode NcModeCheckModel(NcEvolution family)
{
  NcModel model;
  char    name[256];

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(family, &model));
  PetscCall(NcModelDescribe(&model, name, sizeof(name)));
  PetscCheck(
    model.echo_sign != 0 && model.nfields == 2, NcEvolutionComm(family), NC_ERR_INPUT,
    "An exact echo needs equations without a scale, and those of %s are not known to be: give the massless field, or another -task", name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcModeDestroy - Frees the arrays of a result. Not collective.

  mode - from NcModeSolve()
@*/
PetscErrorCode NcModeDestroy(NcMode *mode)
{
  PetscFunctionBegin;
  PetscCall(PetscFree(mode->r));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static const PetscReal gauge_rates[NC_MODE_NAMED] = {[NC_MODE_TIME_SHIFT] = 1, [NC_MODE_PHASE] = 0, [NC_MODE_CONSTANT] = 0};

static PetscErrorCode CreateColumns(PetscInt n, NcMode *mode)
{
  PetscFunctionBegin;
  PetscCall(NcModeDestroy(mode));
  mode->n = n;
  PetscCall(PetscCalloc1(COLUMNS * n, &mode->r));
  mode->phi         = mode->r + n;
  mode->Phi         = mode->phi + n;
  mode->compactness = mode->Phi + n;
  for (int kind = 0; kind < NC_MODE_NAMED; kind++) mode->shapes[kind] = mode->compactness + (kind + 1) * n;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DescribeCone(const NcEchoMap *map, NcMode *mode)
{
  NcLine *line;

  PetscFunctionBegin;
  PetscCall(NcModelSweepCone(&map->model, map->order, mode->n, (PetscReal *)map->u, &line));
  for (PetscInt j = 0; j < mode->n; j++) {
    mode->r[j]           = map->u[j].r;
    mode->phi[j]         = NcLineColumn(line, 0)[j];
    mode->compactness[j] = 1 - line->h[j] / line->H[j];
  }
  PetscCall(NcLineDestroy(&line));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The paper's scheme is extrapolated. At high order the finest grid stands as it is. */
static NcEstimate Limit(PetscInt order, PetscReal coarse, PetscReal middle, PetscReal fine)
{
  const PetscReal values[] = {coarse, middle, fine};

  return order > 2 ? NcBoundError(values, 0) : NcExtrapolate(values, 2);
}

static PetscErrorCode TakeLimits(const NcEchoMap *map, NcMode *mode)
{
  const PetscInt     order  = map->order;
  const int          named  = NcEchoNamedModes(&map->model);
  const NcModeLevel *level  = mode->levels;
  NcEstimate        *growth = &mode->rates[NC_MODE_GROWING];

  PetscFunctionBegin;
  mode->echo_period = Limit(order, level[0].echo_period, level[1].echo_period, level[2].echo_period);
  for (int kind = 0; kind < NC_MODE_NAMED; kind++)
    mode->rates[kind] =
      kind >= named ? (NcEstimate){NAN, NAN} : Limit(order, level[0].rates[kind], level[1].rates[kind], level[2].rates[kind]);
  /* The gauge modes show the errors that do not fall with the spacing, such as those of the solvers. */
  for (int kind = NC_MODE_TIME_SHIFT; kind < named; kind++) {
    const PetscReal miss = PetscAbsReal(mode->rates[kind].value - gauge_rates[kind]);

    PetscCheck(
      miss < 1e-3, PETSC_COMM_SELF, NC_ERR_UNTRUSTED,
      "The gauge mode '%s' has the rate %g in place of %.0f, so the growth rate cannot be trusted: tighten -snes_atol and -eps_tol",
      NcModeKinds[kind], (double)mode->rates[kind].value, (double)gauge_rates[kind]);
    /* Those errors shift every multiplier alike, and the growing one is far larger. Only at high order does that allowance matter. */
    const PetscReal share = PetscExpReal((gauge_rates[kind] - growth->value) * mode->echo_period.value / 2);

    growth->error = PetscMax(growth->error, miss * (order > 2 ? PetscMin(1, 3 * share) : 1));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether the finest level ends the search for an accuracy. */
static PetscBool Suffices(PetscReal wanted, NcMode *mode)
{
  const NcEstimate growth = mode->rates[NC_MODE_GROWING], period = mode->echo_period;
  const PetscReal  error = PetscMax(growth.error / growth.value, period.error / period.value);
  const PetscBool  spent = (PetscBool)(mode->n > MAX_CELLS || (mode->accuracy.error > 0 && error > mode->accuracy.error / 4));

  mode->accuracy = (NcAccuracy){.error = error, .limit = error <= wanted ? NC_LIMIT_NONE : NC_LIMIT_ROUND_OFF, .cells = mode->n - 1};
  return (PetscBool)(error <= wanted || spent);
}

/* Solves on the map's grid, from a cone of n points that reaches to `radius`. The solution becomes the finest level, and map->u. */
static PetscErrorCode SolveLevel(NcEchoMap *map, PetscInt n, const NcPoint guess[], PetscReal radius, NcMode *mode)
{
  NcModeLevel *level = &mode->levels[NC_RESOLUTIONS - 1];

  PetscFunctionBegin;
  PetscCall(PetscArraymove(mode->levels, mode->levels + 1, NC_RESOLUTIONS - 1));
  *level = (NcModeLevel){.cells = map->cells};
  PetscCall(CreateColumns(map->cells + 1, mode));
  NcEchoResample(map->stencil, n, guess, radius, map->cells, mode->Phi);
  PetscCall(NcEchoSolve(map, mode->Phi, level));
#if defined(NC_HAVE_SLEPC)
  PetscCall(NcEchoSpectrum(map, mode->Phi, level, mode->shapes));
#endif
  level->evolutions = map->evaluations;
  NcEchoLayOut(map->cells, mode->Phi, map->u);
  PetscCall(DescribeCone(map, mode));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each level starts from the solution of the one before, and all share the duration, so that they differ in their spacing alone. */
static PetscErrorCode SolveLevels(NcEvolution stepper, const NcModeSettings *settings, NcCriticalCone *seed, NcMode *mode)
{
  PetscReal       radius   = 1.15 * seed->accumulation_radius; /* the map needs the past light cone of the accumulation point */
  PetscReal       shrink   = PetscExpReal(-seed->echo_period / 2);
  const PetscReal duration = (1 - shrink) * seed->time_left / radius;
  PetscInt        cells    = settings->accuracy > 0 ? FIRST_CELLS : settings->cells >> (NC_RESOLUTIONS - 1);
  NcModel         model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(stepper, &model));
  if (settings->accuracy > 0 && model.field_dimension) cells *= 4; /* its echo is steeper */
  for (PetscInt j = 0; j < seed->n; j++)                           /* only about 0 does half a period change the sign */
    seed->u[j].Phi = (seed->u[j].Phi - seed->level) * PetscPowRealInt(radius, model.field_dimension);
  for (int i = 0;; i++, cells *= 2) {
    const PetscReal done =
      (PetscReal)((1 << 2 * i) - 1) / ((1 << 2 * PetscMax(i + 1, NC_RESOLUTIONS)) - 1); /* each level costs 4 times the last */
    NcEchoMap map;

    if (settings->progress) PetscCall(settings->progress("Critical solution", done, settings->ctx));
    PetscCall(NcEchoMapCreate(stepper, cells, duration, shrink, &map));
    PetscCall(SolveLevel(&map, seed->n, seed->u, radius, mode));
    shrink  = map.shrink;
    radius  = 1;
    seed->n = cells + 1;
    PetscCall(PetscFree(seed->u));
    PetscCall(PetscMalloc1(seed->n, &seed->u));
    PetscCall(PetscArraycpy(seed->u, map.u, seed->n));
    PetscCall(NcEchoMapDestroy(&map));
    if (i < NC_RESOLUTIONS - 1) continue;
    PetscCall(TakeLimits(&map, mode));
    if (settings->accuracy == 0 || Suffices(settings->accuracy, mode)) break;
  }
  mode->time_left = duration / (1 - shrink);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The evolution whose scheme the map steps by. */
static PetscErrorCode CreateStepper(NcEvolution family, const NcModeSettings *settings, NcEvolution *stepper)
{
  NcEvolutionSettings s;

  PetscFunctionBegin;
  PetscCall(NcEvolutionDuplicate(family, NcEvolutionComm(family), stepper));
  if (settings->accuracy == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionGetSettings(family, &s));
  s.solver      = NC_SOLVER_SERIAL;
  s.fine_scheme = NC_SCHEME_RK;
  s.sweep_order = NC_MAX_SWEEP_ORDER;
  PetscCall(NcEvolutionSetSettings(*stepper, &s));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Share(MPI_Comm comm, NcMode *mode)
{
  NcMode      first = *mode;
  PetscMPIInt rank;

  PetscFunctionBegin;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Bcast(&first, sizeof(first), MPI_BYTE, 0, comm));
  if (rank) {
    *mode   = first;
    mode->r = NULL;
    PetscCall(CreateColumns(first.n, mode));
  }
  PetscCallMPI(MPI_Bcast(mode->r, (PetscMPIInt)(COLUMNS * mode->n), MPIU_REAL, 0, comm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcModeSolve - Finds the critical solution, its echo period and its leading modes. Collective.

  family   - tuned to its threshold, it gives the first guess. From there on the work falls to the first rank
  settings - the grids, and whom to tell of the progress
  mode     - out; free it with NcModeDestroy()
@*/
PetscErrorCode NcModeSolve(NcEvolution family, const NcModeSettings *settings, NcMode *mode)
{
  MPI_Comm       comm = NcEvolutionComm(family);
  NcCriticalCone seed;
  NcEvolution    stepper;
  PetscMPIInt    rank;

  PetscFunctionBegin;
  *mode = (NcMode){0};
  PetscCall(NcModeSetUp(comm));
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(NcModeCheckModel(family));
  if (settings->progress) PetscCall(settings->progress("Threshold, for a first guess", -1, settings->ctx));
  PetscCall(NcFindCriticalCone(family, &seed));
  PetscCall(CreateStepper(family, settings, &stepper));
  NcCallShared(comm, rank ? PETSC_SUCCESS : SolveLevels(stepper, settings, &seed, mode));
  PetscCall(NcEvolutionDestroy(&stepper));
  PetscCall(PetscFree(seed.u));
  PetscCall(Share(comm, mode));
  PetscFunctionReturn(PETSC_SUCCESS);
}
