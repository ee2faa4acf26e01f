/* The critical solution and its modes on three grids, each twice as fine as the last, and their continuum limit. */
#include "spectra/mode/mode.h"

const char *const NcModeKinds[] = {"growing", "time_shift", "phase", "constant", "decaying"};

#if defined(NC_HAVE_SLEPC)
static const PetscBool have_slepc = PETSC_TRUE;
#else
static const PetscBool have_slepc = PETSC_FALSE;
#endif

enum {
  CELL_MULTIPLE = NC_ECHO_PHASE_DIVISOR << (NC_RESOLUTIONS - 1),
  COLUMNS       = 4 + NC_MODE_NAMED
};

/*@
  NcSpectraCheckAvailable - Raises NC_ERR_INPUT in a build without SLEPc. Collective.

  comm - the ranks that raise it
@*/
PetscErrorCode NcSpectraCheckAvailable(MPI_Comm comm)
{
  PetscFunctionBegin;
  PetscCheck(have_slepc, comm, NC_ERR_INPUT,
             "This build has no SLEPc, which spectra need: install it, or set SLEPC_DIR, and run make again");
  PetscFunctionReturn(PETSC_SUCCESS);
}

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

/* Each level starts from the solution of the one before, and all share the duration, so that they differ in their spacing alone. */
static PetscErrorCode SolveLevels(NcEvolution family, const NcModeSettings *settings, const NcCriticalCone *seed, NcMode *mode)
{
  const PetscReal edge     = 1.15 * seed->accumulation_radius; /* the map needs the past light cone of the accumulation point */
  PetscReal       shrink   = PetscExpReal(-seed->echo_period / 2);
  const PetscReal duration = (1 - shrink) * seed->time_left / edge;
  PetscInt        cells    = settings->cells >> (NC_RESOLUTIONS - 1);

  PetscFunctionBegin;
  for (int i = 0; i < NC_RESOLUTIONS; i++, cells *= 2) {
    NcModeLevel    *level = &mode->levels[i];
    const PetscReal done  = (PetscReal)((1 << 2 * i) - 1) / ((1 << 2 * NC_RESOLUTIONS) - 1); /* each level costs 4 times the last */
    NcEchoMap       map;

    if (settings->progress) PetscCall(settings->progress("Critical solution", done, settings->ctx));
    level->cells = cells;
    PetscCall(NcEchoMapCreate(family, cells, duration, shrink, &map));
    if (i == 0) NcEchoResample(map.stencil, seed->n, seed->u, edge, cells, mode->Phi);
    PetscCall(NcEchoSolve(&map, mode->Phi, level));
#if defined(NC_HAVE_SLEPC)
    PetscCall(NcEchoSpectrum(&map, mode->Phi, level, mode->shapes));
#endif
    level->evolutions = map.evaluations;
    shrink            = map.shrink;
    NcEchoLayOut(cells, mode->Phi, map.u);
    if (i < NC_RESOLUTIONS - 1) NcEchoResample(map.stencil, cells + 1, map.u, 1, 2 * cells, mode->Phi);
    else PetscCall(DescribeCone(&map, mode));
    PetscCall(NcEchoMapDestroy(&map));
  }
  mode->time_left = duration / (1 - shrink);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Richardson's limit from the two finer grids. Its error is taken to be the distance to the limit from the two coarser ones. */
static NcEstimate Extrapolate(PetscReal coarse, PetscReal middle, PetscReal fine)
{
  const PetscReal limit = fine + (fine - middle) / 3;

  return (NcEstimate){limit, PetscAbsReal(limit - (middle + (middle - coarse) / 3))};
}

static PetscErrorCode TakeLimits(MPI_Comm comm, NcMode *mode)
{
  const NcModeLevel *level  = mode->levels;
  NcEstimate        *growth = &mode->rates[NC_MODE_GROWING];

  PetscFunctionBegin;
  mode->echo_period = Extrapolate(level[0].echo_period, level[1].echo_period, level[2].echo_period);
  for (int kind = 0; kind < NC_MODE_NAMED; kind++)
    mode->rates[kind] = Extrapolate(level[0].rates[kind], level[1].rates[kind], level[2].rates[kind]);
  /* The gauge modes show the errors that do not fall with the spacing, such as those of the solvers. */
  for (int kind = NC_MODE_TIME_SHIFT; kind <= NC_MODE_CONSTANT; kind++) {
    const PetscReal miss = PetscAbsReal(mode->rates[kind].value - gauge_rates[kind]);

    PetscCheck(
      miss < 1e-3, comm, NC_ERR_UNTRUSTED,
      "The gauge mode '%s' has the rate %g in place of %.0f, so the growth rate cannot be trusted: tighten -snes_atol and -eps_tol",
      NcModeKinds[kind], (double)mode->rates[kind].value, (double)gauge_rates[kind]);
    growth->error = PetscMax(growth->error, miss);
  }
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
  PetscMPIInt    rank;

  PetscFunctionBegin;
  *mode = (NcMode){0};
  PetscCall(NcModeSetUp(comm));
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(NcModeCheckModel(family));
  if (settings->progress) PetscCall(settings->progress("Threshold, for a first guess", -1, settings->ctx));
  PetscCall(NcFindCriticalCone(family, &seed));
  PetscCall(CreateColumns(settings->cells + 1, mode));
  NcCallShared(comm, rank ? PETSC_SUCCESS : SolveLevels(family, settings, &seed, mode));
  PetscCall(PetscFree(seed.u));
  PetscCallMPI(MPI_Bcast(mode->levels, sizeof(mode->levels), MPI_BYTE, 0, comm));
  PetscCallMPI(MPI_Bcast(&mode->time_left, 1, MPIU_REAL, 0, comm));
  PetscCallMPI(MPI_Bcast(mode->r, (PetscMPIInt)(COLUMNS * mode->n), MPIU_REAL, 0, comm));
  PetscCall(TakeLimits(comm, mode));
  PetscFunctionReturn(PETSC_SUCCESS);
}
