/*
  The leading multipliers of the half-period map, linearised about its fixed point at fixed duration and magnification.

  The radius and the central proper time leave no freedom of coordinates, so the only gauge modes come from three symmetries. With s the
  time left to the accumulation point, they change Phi(T, r) by

    time shift:  dPhi/dT,      phase:  d Phi + r dPhi/dr - s dPhi/dT,      constant:  1, if the dimension d of Phi is 0.

  A multiplier takes the name of the generator that its eigenvector lies along. Its value plays no part in that, and so remains a check.
*/
#include "spectra/mode/mode.h"
#include "sys/number.h"

const char *const NcModeKinds[] = {"growing", "time_shift", "phase", "constant", "decaying"};

#if defined(NC_HAVE_SLEPC)
  #include <slepceps.h>

static const PetscReal aligned = 0.02; /* the largest sine of the angle between a gauge mode and its generator */

typedef struct {
  NcEchoMap *map;
  PetscReal  unit;
  Vec        Phi, displaced, image;
} Linearisation;

static PetscErrorCode MapDisplaced(Linearisation *about, PetscReal step, Vec direction, Vec image)
{
  const PetscReal *in;
  PetscReal       *out;
  PetscBool        defined;

  PetscFunctionBegin;
  PetscCall(VecWAXPY(about->displaced, step, direction, about->Phi));
  PetscCall(VecGetArrayRead(about->displaced, &in));
  PetscCall(VecGetArrayWrite(image, &out));
  PetscCall(NcEchoMapApply(about->map, in, out, &defined));
  PetscCall(VecRestoreArrayWrite(image, &out));
  PetscCall(VecRestoreArrayRead(about->displaced, &in));
  PetscCheck(defined, PETSC_COMM_SELF, NC_ERR_UNTRUSTED, "A cone next to the echoing solution breaks down: raise -mode_cells");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Central differences: MATMFFD is one-sided, and its error would hide that of the grid. A sweep of high order gets those of order 4. */
static PetscErrorCode MatMult_Linearisation(Mat A, Vec x, Vec y)
{
  Linearisation *about;
  PetscReal      size;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &about));
  PetscCall(VecNorm(x, NORM_INFINITY, &size));
  const PetscBool precise = (PetscBool)(about->map->order > 2);
  const PetscReal step    = size > 0 ? about->unit * (precise ? 2e-5 : 1e-6) / size : 1;

  PetscCall(MapDisplaced(about, step, x, y));
  PetscCall(MapDisplaced(about, -step, x, about->image));
  PetscCall(VecAXPBY(y, -0.5 / step, 0.5 / step, about->image));
  if (!precise) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(VecScale(y, 4. / 3));
  for (int side = -1; side <= 1; side += 2) {
    PetscCall(MapDisplaced(about, 2 * side * step, x, about->image));
    PetscCall(VecAXPY(y, -side / (12 * step), about->image));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fills the generators of the gauge modes, with unit length. */
static PetscErrorCode ComputeGenerators(const NcEchoMap *map, const PetscReal Phi[], Vec generators[])
{
  const PetscInt  cells     = map->cells;
  const PetscReal time_left = map->duration / (1 - map->shrink);
  NcPoint        *u         = map->u;
  NcLine         *line;
  PetscReal      *shift, *phase;

  PetscFunctionBegin;
  NcEchoLayOut(cells, Phi, u);
  PetscCall(NcModelSweepCone(&map->model, map->order, cells + 1, (PetscReal *)u, &line));
  PetscCall(VecGetArrayWrite(generators[NC_MODE_TIME_SHIFT], &shift));
  PetscCall(VecGetArrayWrite(generators[NC_MODE_PHASE], &phase));
  for (PetscInt j = 0; j <= cells; j++) {
    const NcPoint   inner = u[PetscMax(j - 1, 0)], outer = u[PetscMin(j + 1, cells)];
    const PetscReal slope = (outer.Phi - inner.Phi) / (outer.r - inner.r);

    shift[j] = (NcLineRate(line, 1)[j] + 0.5 * line->h[j] * slope) / line->central_H;
    phase[j] = (PetscReal)map->model.field_dimension * Phi[j] + u[j].r * slope - time_left * shift[j];
  }
  PetscCall(VecRestoreArrayWrite(generators[NC_MODE_PHASE], &phase));
  PetscCall(VecRestoreArrayWrite(generators[NC_MODE_TIME_SHIFT], &shift));
  PetscCall(NcLineDestroy(&line));
  PetscCall(VecSet(generators[NC_MODE_CONSTANT], 1));
  for (int kind = NC_MODE_TIME_SHIFT; kind <= NC_MODE_CONSTANT; kind++) PetscCall(VecNormalize(generators[kind], NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The eigenvector, real + i imaginary, has unit length. */
static PetscErrorCode Name(Vec real, Vec imaginary, int named, Vec generators[], NcMultiplier *multiplier)
{
  PetscFunctionBegin;
  multiplier->kind           = multiplier->rate > 0 ? NC_MODE_GROWING : NC_MODE_DECAYING;
  multiplier->gauge_distance = 1;
  for (int kind = NC_MODE_TIME_SHIFT; kind < named; kind++) {
    PetscReal a, b;

    PetscCall(VecDot(real, generators[kind], &a));
    PetscCall(VecDot(imaginary, generators[kind], &b));
    const PetscReal distance = PetscSqrtReal(PetscMax(1 - a * a - b * b, 0));

    if (distance >= multiplier->gauge_distance) continue;
    multiplier->gauge_distance = distance;
    if (distance < aligned) multiplier->kind = (NcModeKind)kind;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Scales the largest entry to +1. */
static PetscErrorCode KeepShape(Vec eigenvector, PetscInt n, PetscReal shape[])
{
  const PetscReal *v;
  PetscReal        peak = 0;

  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(eigenvector, &v));
  for (PetscInt j = 0; j < n; j++)
    if (PetscAbsReal(v[j]) > PetscAbsReal(peak)) peak = v[j];
  for (PetscInt j = 0; j < n; j++) shape[j] = v[j] / peak;
  PetscCall(VecRestoreArrayRead(eigenvector, &v));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Collect(EPS eps, const Linearisation *about, const PetscReal Phi[], NcModeLevel *level, PetscReal *const shapes[])
{
  Vec     *generators, real = about->displaced, imaginary = about->image;
  PetscInt converged, wanted;

  PetscFunctionBegin;
  PetscCall(VecDuplicateVecs(about->Phi, NC_MODE_NAMED, &generators));
  PetscCall(ComputeGenerators(about->map, Phi, generators));
  PetscCall(EPSGetConverged(eps, &converged));
  PetscCall(EPSGetDimensions(eps, &wanted, NULL, NULL));
  level->count = PetscMin(PetscMin(converged, wanted), NC_MAX_SPECTRUM);
  for (PetscInt i = 0; i < level->count; i++) {
    NcMultiplier *multiplier = &level->spectrum[i];

    PetscCall(EPSGetEigenpair(eps, i, &multiplier->real, &multiplier->imaginary, real, imaginary));
    multiplier->rate = 2 * PetscLogReal(PetscHypotReal(multiplier->real, multiplier->imaginary)) / level->echo_period;
    PetscCall(Name(real, imaginary, NcEchoNamedModes(&about->map->model), generators, multiplier));
    if (multiplier->kind == NC_MODE_DECAYING) continue;
    level->rates[multiplier->kind] = multiplier->rate;
    PetscCall(KeepShape(real, level->cells + 1, shapes[multiplier->kind]));
  }
  PetscCall(VecDestroyVecs(NC_MODE_NAMED, &generators));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckNames(int named, const NcModeLevel *level)
{
  PetscFunctionBegin;
  for (NcModeKind kind = 0; (int)kind < named; kind++) {
    int found = 0;

    for (PetscInt i = 0; i < level->count; i++) found += level->spectrum[i].kind == kind;
    PetscCheck(found == 1, PETSC_COMM_SELF, NC_ERR_UNTRUSTED,
               "Of %" PetscInt_FMT " multipliers on %" PetscInt_FMT " cells, %d are of the kind '%s', where the critical solution has one: "
               "raise -mode_cells, keep -eps_nev above 3, or watch the solver with -eps_monitor",
               level->count, level->cells, found, NcModeKinds[kind]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateEPS(Mat A, PetscReal tolerance, EPS *eps)
{
  PetscFunctionBegin;
  PetscCall(EPSCreate(PETSC_COMM_SELF, eps));
  PetscCall(EPSSetOperators(*eps, A, NULL));
  PetscCall(EPSSetProblemType(*eps, EPS_NHEP));
  PetscCall(EPSSetWhichEigenpairs(*eps, EPS_LARGEST_MAGNITUDE));
  PetscCall(EPSSetDimensions(*eps, NC_MODE_NAMED + 1, PETSC_DEFAULT, PETSC_DEFAULT)); /* one more shows that the rest decay */
  PetscCall(EPSSetTolerances(*eps, tolerance, 10));
  NcCallInCLocale(EPSSetFromOptions(*eps));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ApplyIdentity(Mat A, Vec x, Vec y)
{
  return VecCopy(x, y);
}

/* Lets SLEPc refuse its options before the work, on a stand-in for the operator, which dense solvers apply as they set up. */
PetscErrorCode NcEchoCheckSpectrumOptions(void)
{
  const PetscInt n = 4 * NC_MAX_SPECTRUM;
  Mat            A;
  EPS            eps;

  PetscFunctionBegin;
  PetscCall(MatCreateShell(PETSC_COMM_SELF, n, n, n, n, NULL, &A));
  PetscCall(MatShellSetOperation(A, MATOP_MULT, (void (*)(void))ApplyIdentity));
  PetscCall(CreateEPS(A, 1e-7, &eps));
  PetscCall(EPSSetUp(eps));
  PetscCall(EPSDestroy(&eps));
  PetscCall(MatDestroy(&A));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcEchoSpectrum(NcEchoMap *map, const PetscReal Phi[], NcModeLevel *level, PetscReal *const shapes[NC_MODE_NAMED])
{
  const PetscInt n     = map->cells + 1;
  Linearisation  about = {.map = map, .unit = NcEchoUnit(map, Phi)};
  Mat            A;
  EPS            eps;

  PetscFunctionBegin;
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, Phi, &about.Phi));
  PetscCall(MatCreateShell(PETSC_COMM_SELF, n, n, n, n, &about, &A));
  PetscCall(MatShellSetOperation(A, MATOP_MULT, (void (*)(void))MatMult_Linearisation));
  PetscCall(MatCreateVecs(A, &about.displaced, &about.image));
  PetscCall(CreateEPS(A, map->order > 2 ? 1e-9 : 1e-7, &eps));
  /* The map magnifies grid-scale noise for a while before it sweeps it out, so a random start would spoil the neutral multipliers. */
  PetscCall(EPSSetInitialSpace(eps, 1, &about.Phi));
  PetscCall(EPSSolve(eps));
  PetscCall(Collect(eps, &about, Phi, level, shapes));
  PetscCall(EPSDestroy(&eps));
  PetscCall(MatDestroy(&A));
  PetscCall(VecDestroy(&about.Phi));
  PetscCall(VecDestroy(&about.displaced));
  PetscCall(VecDestroy(&about.image));
  PetscCall(CheckNames(NcEchoNamedModes(&map->model), level));
  PetscFunctionReturn(PETSC_SUCCESS);
}
#endif
