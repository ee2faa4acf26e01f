/* The critical solution and its modes on three grids, each twice as fine as the last, and their continuum limit. */
#include "spectra/mode/mode.h"
#include "study/refinement.h"

#define LEAST_GAIN 4 /* of twice the cells, at order 8 */

enum {
  CELL_MULTIPLE = NC_ECHO_PHASE_DIVISOR << (NC_RESOLUTIONS - 1),
  COLUMNS       = 4 + NC_MODE_NAMED,
  FIRST_CELLS   = 128, /* to an accuracy, ... */
  MAX_CELLS     = 2048 /* ... where round-off has long taken over */
};

/*@
  NcModeSetFromOptions - Reads -mode_cells. Collective.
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
  NcModeSetUp - Refuses a build without SLEPc, and options that SNES or EPS cannot use. Collective.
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
  NcModeCheckModel - Raises NC_ERR_INPUT for matter without the symmetries of an echo. Collective.
@*/
PetscErrorCode NcModeCheckModel(NcEvolution family)
{
  NcModel model;
  char    name[256];

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(family, &model));
  PetscCall(NcModelDescribe(&model, name, sizeof(name)));
  PetscCheck(
    model.echo_sign != 0 && (model.nfields == 2 || model.charge_column), NcEvolutionComm(family), NC_ERR_INPUT,
    "An exact echo needs equations without a scale, and those of %s are not known to be: give the massless field, or another -task", name);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcModeDestroy - Frees the arrays of a result.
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

/* `of_solvers` is the part of the growth rate's error that the gauge modes show, and that does not fall with the spacing. */
static PetscErrorCode TakeLimits(const NcEchoMap *map, NcMode *mode, PetscReal *of_solvers)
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

  mode->imaginary_rate = Limit(order, level[0].imaginary_rate, level[1].imaginary_rate, level[2].imaginary_rate);
  for (int kind = NC_MODE_TIME_SHIFT; kind < named; kind++) {
    const PetscReal miss = PetscAbsReal(mode->rates[kind].value - gauge_rates[kind]);

    PetscCheck(
      miss < 1e-3, PETSC_COMM_SELF, NC_ERR_UNTRUSTED,
      "The gauge mode '%s' has the rate %g in place of %.0f, so the growth rate cannot be trusted: tighten -snes_atol and -eps_tol",
      NcModeKinds[kind], (double)mode->rates[kind].value, (double)gauge_rates[kind]);
    /* Those errors shift every multiplier alike, and the growing one is far larger. Only at high order does that allowance matter. */
    const PetscReal share = PetscExpReal((gauge_rates[kind] - growth->value) * mode->echo_period.value / 2);

    *of_solvers = PetscMax(*of_solvers, miss * (order > 2 ? PetscMin(1, NC_GAUGE_MARGIN * share) : 1));
  }
  growth->error = PetscMax(growth->error, *of_solvers);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Solves on the map's grid, from a seed that reaches to `radius`. The solution becomes the finest level, and the next seed. */
static PetscErrorCode SolveLevel(NcEchoMap *map, NcCriticalCone *seed, PetscReal radius, NcMode *mode)
{
  NcModeLevel *level = &mode->levels[NC_RESOLUTIONS - 1];

  PetscFunctionBegin;
  PetscCall(PetscArraymove(mode->levels, mode->levels + 1, NC_RESOLUTIONS - 1));
  *level = (NcModeLevel){.cells = map->cells, .imaginary_rate = NAN};
  PetscCall(CreateColumns(map->cells + 1, mode));
  NcEchoResample(map->stencil, seed->n, seed->u, radius, map->cells, mode->Phi);
  PetscCall(NcEchoSolve(map, mode->Phi, level));
#if defined(NC_HAVE_SLEPC)
  PetscCall(NcEchoSpectrum(map, mode->Phi, level, mode->shapes));
#endif
  level->evolutions = map->evaluations;
  NcEchoLayOut(map->cells, mode->Phi, map->u);
  PetscCall(DescribeCone(map, mode));
  seed->n = mode->n;
  PetscCall(PetscRealloc((size_t)seed->n * sizeof(NcPoint), &seed->u));
  PetscCall(PetscArraycpy(seed->u, map->u, seed->n));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each level starts from the solution of the one before, and all share the duration, so that they differ in their spacing alone. */
typedef struct {
  NcEvolution           stepper;
  const NcModeSettings *settings;
  NcCriticalCone       *seed;
  PetscInt              first_cells;
  PetscReal             radius, shrink, duration;
  NcMode               *mode;
  PetscBool             complex_field; /* whose real echo the stepper has */
} Levels;

static PetscErrorCode SolveImaginary(const Levels *l)
{
  NcModeLevel *level = &l->mode->levels[NC_RESOLUTIONS - 1];
  NcEchoMap    map;

  PetscFunctionBegin;
  PetscCall(NcEchoMapCreate(l->stepper, &(NcModelSettings){.type = NC_MODEL_COMPLEX}, level->cells, l->duration, l->shrink, &map));
#if defined(NC_HAVE_SLEPC)
  PetscCall(NcEchoImaginaryRate(&map, l->mode->Phi, level));
#endif
  PetscCall(NcEchoMapDestroy(&map));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Q / e is a length squared times the imaginary part, and the length goes as the power gamma. */
static void FindChargeExponent(NcMode *mode)
{
  const NcEstimate growth = mode->rates[NC_MODE_GROWING], decay = mode->imaginary_rate;
  const PetscReal  exponent = (2 - decay.value) / growth.value;

  mode->charge_exponent = (NcEstimate){exponent, (decay.error + exponent * growth.error) / growth.value};
}

static PetscErrorCode MeasureLevel(PetscInt index, NcLevel *level, void *ctx)
{
  Levels         *l      = ctx;
  NcMode         *mode   = l->mode;
  NcEstimate     *growth = &mode->rates[NC_MODE_GROWING], *decay = &mode->imaginary_rate;
  const PetscReal done =
    (PetscReal)((1 << 2 * index) - 1) / ((1 << 2 * PetscMax(index + 1, NC_RESOLUTIONS)) - 1); /* each costs 4 times the last */
  PetscReal of_solvers = 0;
  NcEchoMap map;

  PetscFunctionBegin;
  level->cells = l->first_cells << index;
  level->last  = (PetscBool)(level->cells >= MAX_CELLS && index >= NC_RESOLUTIONS - 1);
  if (l->settings->progress) PetscCall(l->settings->progress("Critical solution", done, l->settings->ctx));
  PetscCall(NcEchoMapCreate(l->stepper, NULL, level->cells, l->duration, l->shrink, &map));
  NcCallFinally(SolveLevel(&map, l->seed, l->radius, mode), NcEchoMapDestroy(&map));
  l->shrink = map.shrink;
  l->radius = 1;
  if (l->complex_field) PetscCall(SolveImaginary(l));
  if (index >= NC_RESOLUTIONS - 1) PetscCall(TakeLimits(&map, mode, &of_solvers));
  if (l->settings->accuracy == 0) PetscFunctionReturn(PETSC_SUCCESS);
  mode->echo_period = (NcEstimate){mode->levels[NC_RESOLUTIONS - 1].echo_period, 0};
  *growth           = (NcEstimate){mode->levels[NC_RESOLUTIONS - 1].rates[NC_MODE_GROWING], of_solvers};
  NcLevelAdd(level, (NcLevelResult){.value = &mode->echo_period.value, .error = &mode->echo_period.error, .keys = "echo_period"});
  NcLevelAdd(level, (NcLevelResult){.value = &growth->value, .error = &growth->error, .keys = "gamma, growth_rate"});
  *decay = (NcEstimate){mode->levels[NC_RESOLUTIONS - 1].imaginary_rate, of_solvers};
  if (l->complex_field)
    NcLevelAdd(level, (NcLevelResult){.value = &decay->value, .error = &decay->error, .keys = "charge_exponent, imaginary_rate"});
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SolveLevels(NcEvolution stepper, const NcModeSettings *settings, NcCriticalCone *seed, PetscBool complex_field,
                                  NcMode *mode)
{
  const PetscReal radius = 1.15 * seed->accumulation_radius; /* the map needs the past light cone of the accumulation point */
  const PetscReal shrink = PetscExpReal(-seed->echo_period / 2);
  Levels l = {stepper, settings,     seed, settings->cells >> (NC_RESOLUTIONS - 1), radius, shrink, (1 - shrink) * seed->time_left / radius,
              mode,    complex_field};
  NcLevel level = {.asked = settings->accuracy_of, .least_gain = LEAST_GAIN};
  NcModel model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(stepper, &model));
  for (PetscInt j = 0; j < seed->n; j++) /* only about 0 does half a period change the sign */
    seed->u[j].Phi = (seed->u[j].Phi - seed->level) * PetscPowRealInt(radius, model.field_dimension);
  if (settings->accuracy > 0) {
    l.first_cells = PetscMax(FIRST_CELLS, model.echo_cells);
    PetscCall(NcRefine(PETSC_COMM_SELF, settings->accuracy, MeasureLevel, &l, &level, &mode->accuracy));
  } else
    for (PetscInt index = 0; index < NC_RESOLUTIONS; index++) PetscCall(MeasureLevel(index, &level, &l));
  mode->time_left = l.duration / (1 - l.shrink);
  FindChargeExponent(mode);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A complex field has the echo of the real one, which the real part of its data leads to. */
static PetscErrorCode CreateRealFamily(NcEvolution family, PetscBool *complex_field, NcEvolution *real)
{
  NcEvolutionSettings s;
  NcModel             model;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(family, &model));
  PetscCall(NcEvolutionDuplicate(family, NcEvolutionComm(family), real));
  *complex_field = (PetscBool)(model.charge_column != 0);
  if (!*complex_field) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionGetSettings(family, &s));
  s.model                     = (NcModelSettings){.type = NC_MODEL_SCALAR};
  s.profile.next              = NULL;
  s.profile.wavenumber        = 0;
  s.profile.slice.velocity[1] = NULL;
  PetscCall(NcEvolutionSetSettings(*real, &s));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The map steps by the family's scheme. */
static PetscErrorCode MakeStepper(NcEvolution family, const NcModeSettings *settings)
{
  NcEvolutionSettings s;

  PetscFunctionBegin;
  if (settings->accuracy == 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionGetSettings(family, &s));
  s.solver      = NC_SOLVER_SERIAL;
  s.fine_scheme = NC_SCHEME_RK;
  s.sweep_order = NC_MAX_SWEEP_ORDER;
  PetscCall(NcEvolutionSetSettings(family, &s));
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

  family - tuned to its threshold, it gives the first guess. From there on the work falls to the first rank
@*/
PetscErrorCode NcModeSolve(NcEvolution family, const NcModeSettings *settings, NcMode *mode)
{
  MPI_Comm       comm = NcEvolutionComm(family);
  NcCriticalCone seed;
  NcEvolution    stepper;
  PetscBool      complex_field = PETSC_FALSE;
  PetscMPIInt    rank;

  PetscFunctionBegin;
  *mode = (NcMode){0};
  PetscCall(NcModeSetUp(comm));
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(NcModeCheckModel(family));
  if (settings->progress) PetscCall(settings->progress("Threshold, for a first guess", -1, settings->ctx));
  PetscCall(CreateRealFamily(family, &complex_field, &stepper));
  const PetscErrorCode tuning = NcFindCriticalCone(stepper, &seed);

  if (tuning) PetscCall(NcEvolutionDestroy(&stepper));
  PetscCall(tuning);
  PetscCall(MakeStepper(stepper, settings));
  PetscCall(NcPushQuietErrorHandler());
  const PetscErrorCode code = rank ? PETSC_SUCCESS : SolveLevels(stepper, settings, &seed, complex_field, mode);

  PetscCall(PetscPopErrorHandler());
  PetscCall(NcEvolutionDestroy(&stepper));
  PetscCall(PetscFree(seed.u));
  PetscCall(NcShareError(comm, code));
  PetscCall(Share(comm, mode));
  PetscFunctionReturn(PETSC_SUCCESS);
}
