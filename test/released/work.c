static const char help[] = "A program for release 1.0 still gets its numbers, from the kernel up to a study.\n";

/* This is what programs of that release rely on: do not adapt it to the headers. The masses and the threshold are those that it gives. */
#include <nullcone/study.h>
#include "check.h"

#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#pragma GCC diagnostic ignored "-Wmissing-braces"

enum {
  CELLS = 512,
  RAYS  = CELLS + 1,
  STEPS = 96
};

static const NcGrid GRID    = {CELLS, 8, 5, 10, 1.25};
static const double SPACING = 10.0 / CELLS;

static PetscErrorCode Create(NcProfile profile, NcGrid grid, NcSolver solver, PetscBool zoom, NcEvolution *ev)
{
  const NcEvolutionSettings settings = {profile,         grid, 0.8,        NcKernelFind("auto"), solver, NC_SCHEME_LWR,
                                        NC_SCHEME_EULER, zoom, PETSC_FALSE};

  PetscFunctionBeginUser;
  PetscCall(NcEvolutionCreate(PETSC_COMM_WORLD, ev));
  PetscCall(NcEvolutionSetSettings(*ev, &settings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static NcProfile Pulse(PetscReal amplitude)
{
  return (NcProfile){NC_PROFILE_GAUSSIAN, amplitude, 4, 1, NULL};
}

static double Distance(PetscInt n, const NcPoint a[], const NcPoint b[])
{
  double worst = 0;

  for (PetscInt j = 1; j < n; j++) worst = CheckWorst(worst, fabs(a[j].r - b[j].r) + fabs(a[j].Phi - b[j].Phi));
  return worst;
}

static ptrdiff_t Fetch(void *ctx, ptrdiff_t have)
{
  return PetscMin(have + 100, RAYS);
}

static void Release(void *ctx, ptrdiff_t ready)
{
  *(ptrdiff_t *)ctx = ready;
}

/* In flat space r = (rho - tau) / 2, and every kernel steps and interpolates that exactly. */
static PetscErrorCode CheckKernels(void)
{
  NcPoint  flat[RAYS], u[RAYS], rates[RAYS], coarse[RAYS / 8 + 1];
  NcFields fields[RAYS];
  NcCone   cones[STEPS];
  double   weights[3], worst = 0;
  char    *work;

  PetscFunctionBeginUser;
  for (int j = 0; j < RAYS; j++) flat[j] = (NcPoint){j * SPACING / 2, 0.25};
  for (int j = 0; j < RAYS; j += 8) coarse[j / 8] = flat[j];
  PetscCall(PetscMalloc1(NcKernelWorkSize(RAYS, STEPS), &work));
  for (const NcKernel *const *kernel = NcKernels; *kernel; kernel++) {
    ptrdiff_t      ready  = 0;
    const NcStream stream = {Fetch, Release, &ready};
    const NcBlock  block  = {NC_SCHEME_LWR, u, RAYS, STEPS, cones, work, &stream};

    if (!(*kernel)->supported()) continue;
    PetscCall(PetscArrayzero(u, RAYS));
    (*kernel)->interpolate(5, 8, RAYS / 8 + 1, coarse, u);
    worst = CheckWorst(worst, Distance(RAYS, u, flat));
    if (!(*kernel)->advance(&block) || ready != RAYS || NcKernelFind((*kernel)->name) != *kernel) worst = INFINITY;
    worst = CheckWorst(worst, Distance(RAYS - STEPS, u + STEPS, flat) + fabs(cones[STEPS - 1].lapse - SPACING));
  }
  PetscCall(PetscFree(work));
  PetscCall(CheckNear("kernels in flat space", worst, 0, 1e-11));
  NcSweepRates(RAYS, flat, rates, cones);
  NcSweepFields(RAYS, flat, fields);
  PetscCall(CheckNear("rate of r", rates[9].r, -SPACING / 2, 1e-14));
  PetscCall(CheckNear("fields", fabs(fields[9].phi - 0.25) + fabs(fields[9].H - SPACING) + fabs(fields[9].h - SPACING), 0, 1e-14));
  PetscCall(CheckTrue("flat cone", cones->sound && cones->outer_radius == 5 && NcConeIsQuiet(RAYS, flat) && NcConeHasSafeEdge(cones)));
  NcZoomResample(RAYS, flat, CELLS / 2., RAYS, u);
  PetscCall(CheckNear("resampled", u[101].r, flat[101].r / 2, 1e-14));
  NcLagrangeWeights(2, 0.5, weights);
  PetscCall(CheckNear("weights", weights[1], 0.75, 1e-15));
  NcLagrangeWeightsAt(3, (const double[]){0, 1, 3}, 2, weights);
  PetscCall(CheckNear("weights at nodes", weights[2], 1. / 3, 1e-15));
  PetscCall(CheckTrue("flops", NcKernelFlops(NC_SCHEME_LWR, RAYS, 1) > NcKernelFlops(NC_SCHEME_EULER, RAYS, 1)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode KeepStop(TS ts, PetscInt step, PetscReal tau, Vec u, void *kept)
{
  return NcConeAtTime(tau, SPACING) == STEPS ? VecCopy(u, kept) : PETSC_SUCCESS;
}

/* A collapse by the TS and by the operators. */
static PetscErrorCode CheckOperators(NcHorizon *horizon)
{
  const NcProfile   profile        = Pulse(0.25);
  const PetscInt    stops[]        = {STEPS};
  NcCone            measured[RAYS] = {0}, swept;
  const NcPoint    *a, *b;
  TSConvergedReason reason;
  NcZoom            zoom;
  PetscBool         ends;
  PetscInt          k = 1;
  DM                dm;
  Vec               u, stepped, stopped;
  Mat               step, sweep;
  TS                ts;

  PetscFunctionBeginUser;
  PetscCall(NcCollapseInitializePackage());
  PetscCall(NcGridCheck(PETSC_COMM_SELF, &GRID, PETSC_TRUE, PETSC_TRUE));
  PetscCall(NcGridCreateDM(&GRID, PETSC_FALSE, &dm));
  PetscCall(DMCreateGlobalVector(dm, &u));
  PetscCall(VecDuplicate(u, &stepped));
  PetscCall(VecDuplicate(u, &stopped));
  PetscCall(NcProfileComputeCone(&profile, NcGridSpacing(&GRID), u));
  PetscCall(NcStepCreate(dm, NC_SCHEME_LWR, NcKernelFind("scalar"), &step));
  PetscCall(NcStepSetBlock(step, 0, STEPS, NULL));
  PetscCall(MatMult(step, u, stepped));
  PetscCall(NcStepEndsRun(step, 1, &ends));

  PetscCall(TSCreate(PETSC_COMM_SELF, &ts));
  PetscCall(TSSetDM(ts, dm));
  PetscCall(TSSetType(ts, TSCONELWR));
  PetscCall(TSConeSetKernel(ts, NcKernelFind("auto")));
  PetscCall(TSConeSetMeasurements(ts, measured, 0.8));
  PetscCall(TSConeSetStops(ts, 1, stops));
  PetscCall(TSMonitorSet(ts, KeepStop, stopped, NULL));
  PetscCall(TSSetTimeStep(ts, SPACING));
  PetscCall(TSSetMaxTime(ts, (PetscReal)NcGridLastCone(&GRID) * SPACING));
  PetscCall(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_MATCHSTEP));
  PetscCall(TSSolve(ts, u));
  PetscCall(TSGetConvergedReason(ts, &reason));
  PetscCall(CheckTrue("the TS ends at a horizon, after the block", reason == TS_CONVERGED_EVENT && !ends));

  PetscCall(NcSweepCreate(dm, &sweep));
  PetscCall(NcSweepSetCone(sweep, STEPS));
  PetscCall(MatMult(sweep, stepped, u));
  PetscCall(NcSweepGetCone(sweep, &swept));
  PetscCall(CheckRelative("the sweep measures as the TS does", swept.outer_mass, measured[STEPS].outer_mass, 1e-10));
  PetscCall(VecGetArrayRead(stepped, (const PetscScalar **)&a));
  PetscCall(VecGetArrayRead(stopped, (const PetscScalar **)&b));
  PetscCall(CheckNear("the TS stops on the cone of the step operator", Distance(RAYS - STEPS, a + STEPS, b + STEPS), 0, 1e-10));
  PetscCall(NcZoomChoose(RAYS - STEPS, a + STEPS, &swept, &zoom));
  PetscCall(CheckTrue("the zoom keeps the pulse", !NcConeIsQuiet(RAYS - STEPS, a + STEPS) && zoom.edge > swept.peak.ray &&
                                                    zoom.leg == NC_ZOOM_LONG_LEG && !zoom.lossy));
  PetscCall(NcHorizonMeasureOverflow(RAYS - STEPS, a + STEPS, &swept));
  PetscCall(CheckRelative("a cone that does not overflow", swept.peak.compactness, measured[STEPS].peak.compactness, 1e-10));
  PetscCall(VecRestoreArrayRead(stopped, (const PetscScalar **)&b));
  PetscCall(VecRestoreArrayRead(stepped, (const PetscScalar **)&a));

  while (k < CELLS && !NcConeEndsRun(&measured[k], 0.8)) k++;
  const NcRecord before = {measured[k - 1], (PetscReal)(k - 1) * SPACING, SPACING, 0};
  const NcRecord last   = {measured[k], (PetscReal)k * SPACING, SPACING, 0};

  *horizon = NcHorizonLocate(&before, &last, 0.8);
  PetscCall(CheckRelative("mass", horizon->mass, 0.2568849034, 1e-8));
  PetscCall(TSDestroy(&ts));
  PetscCall(MatDestroy(&sweep));
  PetscCall(MatDestroy(&step));
  PetscCall(VecDestroy(&stopped));
  PetscCall(VecDestroy(&stepped));
  PetscCall(VecDestroy(&u));
  PetscCall(DMDestroy(&dm));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  NcArchive saved;
  PetscInt  reports, pauses;
} Watch;

static PetscErrorCode Progress(NcEvolution ev, PetscReal fraction, void *ctx)
{
  ((Watch *)ctx)->reports++;
  return PETSC_SUCCESS;
}

static PetscErrorCode SaveAtFirstPause(NcEvolution ev, void *ctx)
{
  Watch *watch = ctx;

  return watch->pauses++ ? PETSC_SUCCESS : NcEvolutionArchive(ev, &watch->saved);
}

/* The same collapse as an evolution, whole and from an archive. */
static PetscErrorCode CheckEvolution(NcSolver solver, NcHorizon expected)
{
  const PetscReal   times[] = {STEPS * SPACING};
  Watch             watch   = {{0}, 0, 0};
  const NcSnapshot *snapshots;
  const NcRecord   *records;
  NcFields          fields[RAYS];
  NcEvolution       ev, again;
  NcParareal        parareal;
  NcResult          whole, resumed;
  PetscInt          n, nrecords;

  PetscFunctionBeginUser;
  PetscCall(Create(Pulse(0.25), GRID, solver, PETSC_FALSE, &ev));
  PetscCall(NcEvolutionGetParareal(ev, &parareal));
  PetscCall(NcPararealSetSlices(parareal, 4));
  PetscCall(NcEvolutionDuplicate(ev, PETSC_COMM_WORLD, &again));
  PetscCall(NcEvolutionSetSnapshots(ev, 1, times));
  PetscCall(NcEvolutionSetHooks(ev, Progress, SaveAtFirstPause, &watch));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetResult(ev, &whole));
  PetscCall(CheckTrue(NcSolvers[solver], whole.outcome == NC_BLACK_HOLE && whole.horizon.crossed && watch.reports && watch.pauses));
  PetscCall(CheckRelative("  the mass of the TS", whole.horizon.mass, expected.mass, 1e-9));

  NcArchive loading = {watch.saved.data, watch.saved.position, 0, PETSC_TRUE};

  PetscCall(NcEvolutionArchive(again, &loading));
  PetscCall(NcEvolutionSolve(again));
  PetscCall(NcEvolutionGetResult(again, &resumed));
  PetscCall(CheckTrue("  the same from the archive", loading.position == loading.capacity && resumed.horizon.mass == whole.horizon.mass));
  PetscCall(NcEvolutionGetSnapshots(again, &n, &snapshots));
  PetscCall(NcEvolutionGetHistory(again, &nrecords, &records));
  PetscCall(CheckTrue("  with its snapshot", n == 1 && snapshots->n == RAYS - STEPS && snapshots->tau == times[0] && nrecords > STEPS));
  NcSweepFields(snapshots->n, snapshots->u, fields);
  PetscCall(CheckNear("  on the cone of the history", fields[0].phi, records[STEPS].cone.field, 1e-10));
  PetscCall(PetscFree(watch.saved.data));
  PetscCall(NcEvolutionDestroy(&again));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CountRound(NcStudy study, void *rounds)
{
  ++*(PetscInt *)rounds;
  return PETSC_SUCCESS;
}

static PetscErrorCode CheckStudies(void)
{
  const NcStudySettings settings = {0, {0.2, 0.25}, 1e-5, PETSC_TRUE, {1e-6, 1e-2}, 4, NC_MIN_HORIZON_CELLS};
  NcEvolution           ev;
  NcStudy               study;
  NcThreshold           threshold;
  NcConvergence         convergence;
  const NcRun          *runs;
  PetscInt              n, rounds = 0;

  PetscFunctionBeginUser;
  PetscCall(Create(Pulse(0.25), (NcGrid){256, 8, 5, 10, 0.625}, NC_SOLVER_SERIAL, PETSC_TRUE, &ev));
  PetscCall(NcStudyCreate(ev, &study));
  PetscCall(NcStudySetSettings(study, &settings));
  PetscCall(NcStudySetHooks(study, NULL, CountRound, &rounds));
  PetscCall(NcStudyConverge(study, &convergence));
  PetscCall(CheckRelative("the limit of the mass with zoom", convergence.extrapolated[NC_MASS].value, 0.2576103046, 1e-7));
  PetscCall(CheckTrue("at second order", NcOrderIsNear(convergence.order, 2)));
  PetscCall(NcStudyThreshold(study, &threshold));
  PetscCall(CheckRelative("threshold", threshold.amplitude, 0.21223223, 1e-5));
  PetscCall(NcStudyGetRuns(study, &n, &runs));
  PetscCall(CheckTrue("a run a round", n == rounds && runs[2].cells == 1024 && threshold.above.values[NC_MASS] > 0));
  PetscCall(NcStudyDestroy(&study));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Decay(TS ts, PetscReal t, Vec u, Vec rate, void *ctx)
{
  return VecAXPBY(rate, -1, 0, u);
}

static PetscErrorCode CountIteration(NcParareal parareal, PetscInt iteration, void *calls)
{
  ++*(PetscInt *)calls;
  return PETSC_SUCCESS;
}

/* u' = -u by Euler steps of 1/64 and 1/4. A second monitor takes the place of the first. */
static PetscErrorCode CheckParareal(void)
{
  NcPararealConvergedReason reason;
  const NcPararealAccount  *account;
  NcParareal                parareal;
  PetscInt                  replaced = 0, calls = 0, its;
  PetscScalar               end;
  TS                        ts[2];
  Vec                       u;

  PetscFunctionBeginUser;
  PetscCall(VecCreateSeq(PETSC_COMM_SELF, 1, &u));
  for (int i = 0; i < 2; i++) {
    PetscCall(TSCreate(PETSC_COMM_SELF, &ts[i]));
    PetscCall(TSSetType(ts[i], TSEULER));
    PetscCall(TSSetRHSFunction(ts[i], NULL, Decay, NULL));
    PetscCall(TSSetSolution(ts[i], u));
    PetscCall(TSSetTimeStep(ts[i], i ? 1. / 4 : 1. / 64));
  }
  PetscCall(NcPararealCreate(PETSC_COMM_WORLD, &parareal));
  PetscCall(NcPararealSetPropagators(parareal, ts[0], ts[1]));
  PetscCall(NcPararealSetTimeSpan(parareal, 0, 1));
  PetscCall(NcPararealSetSlices(parareal, 4));
  PetscCall(NcPararealSetMonitor(parareal, CountIteration, &replaced));
  PetscCall(NcPararealSetMonitor(parareal, CountIteration, &calls));
  PetscCall(VecSet(u, 1));
  PetscCall(NcPararealSolve(parareal, u));
  PetscCall(VecSum(u, &end));
  PetscCall(CheckRelative("Parareal", end, pow(63. / 64, 64), 1e-13));
  PetscCall(NcPararealGetConvergedReason(parareal, &reason));
  PetscCall(NcPararealGetIterationNumber(parareal, &its));
  PetscCall(NcPararealGetAccount(parareal, &account));
  PetscCall(CheckTrue("  converged", reason == NC_PARAREAL_CONVERGED_RTOL && account->events[account->nevents - 1].iteration == its));
  PetscCall(CheckTrue("  with the latest monitor alone", calls == its + 1 && !replaced));
  PetscCall(NcPararealSetMonitor(parareal, NULL, NULL));
  PetscCall(NcPararealSolve(parareal, u));
  PetscCall(CheckTrue("  and then with none", calls == its + 1));
  PetscCall(NcPararealDestroy(&parareal));
  for (int i = 0; i < 2; i++) PetscCall(TSDestroy(&ts[i]));
  PetscCall(VecDestroy(&u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  NcHorizon horizon = {0};

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(CheckKernels());
  PetscCall(CheckOperators(&horizon));
  PetscCall(CheckEvolution(NC_SOLVER_SERIAL, horizon));
  PetscCall(CheckEvolution(NC_SOLVER_PARAREAL, horizon));
  PetscCall(CheckStudies());
  PetscCall(CheckParareal());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
