/*
  -parareal_stop_at_grid_error: there is no gain in iterating below the error of the fine grid.

  That error is estimated as Richardson does. The fine scheme, of order q, also runs on the coarse grid of m times the spacing, and the
  difference between the two solutions is m^q - 1 times the error of the fine one. What is left to iterate is the sum of the jumps
  between the slices. Both are taken at the ends of the slices, in the norm of the residual.

  Near the threshold a far smaller change may turn the verdict. But the sizes that a collapse reaches then go as a power of the distance
  to the threshold. If two iterates agree on them, although the first is much further off, neither is off by that distance.
*/
#include "evolve/evolveimpl.h"

#define ROUGH_AT_MOST  0.1  /* a greater difference says only that the coarse grid has lost the solution */
#define CONTRACTION    0.25 /* of the jumps, between two iterates that are to be compared */
#define AGREEMENT      0.25 /* between their sizes */
#define RESOLVED_CELLS 32   /* across a trap, below which its size is the grid's */

PetscErrorCode NcGridErrorReset(NcGridError *estimate)
{
  PetscFunctionBegin;
  while (estimate->nslices) PetscCall(VecDestroy(&estimate->ends[--estimate->nslices]));
  PetscCall(PetscFree(estimate->ends));
  PetscCall(VecDestroy(&estimate->restricted));
  PetscCall(TSDestroy(&estimate->rough));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Restrict(NcEvolution ev, PetscReal t, Vec fine, Vec coarse)
{
  PetscFunctionBegin;
  PetscCall(NcTransferSetCone(ev->restriction, NcConeAtTime(t, ev->plan.dt) / ev->plan.grid.coarsening));
  PetscCall(MatMult(ev->restriction, fine, coarse));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Each rank takes the rough solution as far as its own last slice, and waits for no other. */
static PetscErrorCode SolveRoughly(NcEvolution ev, NcGridError *estimate)
{
  const PetscReal  *times;
  TSConvergedReason reason;
  Vec               u;
  DM                dm;

  PetscFunctionBegin;
  PetscCall(TSGetDM(ev->coarse, &dm));
  PetscCall(NcSchemeCreateTS(ev->settings.fine_scheme, dm, "nc_rough_", &(NcStepping){.kernel = ev->settings.kernel}, &estimate->rough));
  PetscCall(NcPararealGetSlices(ev->parareal, &estimate->nslices, &times));
  PetscCall(PetscCalloc1(estimate->nslices, &estimate->ends));
  PetscCall(TSGetSolution(estimate->rough, &u));
  PetscCall(VecDuplicate(u, &estimate->restricted));
  PetscCall(Restrict(ev, times[0], ev->state, u));
  PetscCall(TSSetTime(estimate->rough, times[0]));
  for (PetscInt p = ev->turn; p < estimate->nslices; p += ev->nturns) {
    PetscCall(TSSetMaxTime(estimate->rough, times[p + 1]));
    PetscCall(TSSolve(estimate->rough, u));
    PetscCall(TSGetConvergedReason(estimate->rough, &reason));
    if (reason != TS_CONVERGED_TIME) break;
    PetscCall(VecDuplicate(u, &estimate->ends[p]));
    PetscCall(VecCopy(u, estimate->ends[p]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The largest difference on the live rays, with each field against its size there or on the initial cone. */
static PetscErrorCode Distance(NcEvolution ev, PetscReal t, Vec a, Vec b, PetscReal *distance)
{
  const PetscInt     nfields = ev->model.nfields, first = NcConeAtTime(t, ev->plan.dt) / ev->plan.grid.coarsening;
  const PetscScalar *u, *v;
  PetscInt           n;

  PetscFunctionBegin;
  *distance = 0;
  PetscCall(VecGetLocalSize(a, &n));
  PetscCall(VecGetArrayRead(a, &u));
  PetscCall(VecGetArrayRead(b, &v));
  for (PetscInt f = 0; f < nfields; f++) {
    PetscReal size, largest = 0;

    PetscCall(VecStrideNorm(ev->state, f, NORM_INFINITY, &size));
    for (PetscInt i = first * nfields + f; i < n; i += nfields) {
      size    = PetscMax(size, fabs(u[i]));
      largest = PetscMax(largest, fabs(u[i] - v[i]));
    }
    if (largest > 0) *distance = PetscMax(*distance, largest / size);
  }
  PetscCall(VecRestoreArrayRead(b, &v));
  PetscCall(VecRestoreArrayRead(a, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode EstimateError(NcEvolution ev, PetscInt completed, PetscReal *error)
{
  NcGridError       *estimate = &ev->grid_error;
  const NcSchemeOps *scheme;
  const PetscReal   *times;

  PetscFunctionBegin;
  if (!estimate->rough) PetscCall(SolveRoughly(ev, estimate));
  PetscCall(NcPararealGetSlices(ev->parareal, NULL, &times));
  *error = 0;
  for (PetscInt p = 0; p < completed; p++) {
    PetscReal distance;
    Vec       end;

    PetscCall(NcPararealGetSliceEnd(ev->parareal, p, &end));
    if (!end || !estimate->ends[p]) continue;
    PetscCall(Restrict(ev, times[p + 1], end, estimate->restricted));
    PetscCall(Distance(ev, times[p + 1], estimate->restricted, estimate->ends[p], &distance));
    if (distance <= ROUGH_AT_MOST) *error = PetscMax(*error, distance);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, error, 1, MPIU_REAL, MPI_MAX, ev->comm));
  PetscCall(NcSchemeGetOps(ev->settings.fine_scheme, &scheme));
  *error /= PetscPowRealInt((PetscReal)ev->plan.grid.coarsening, scheme->order) - 1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Reads the log up to the slice in which the fine solution ends. */
static NcCollapseSizes ReadSizes(NcEvolution ev, PetscInt completed)
{
  const PetscReal collapsed = 0.5 * (NcWatchCollapse(&ev->watch) + ev->model.compactness.formed);
  NcCollapseSizes sizes     = {.end = -1};

  for (PetscInt p = 0; p <= PetscMin(completed, ev->log.nparts - 1); p++) {
    const NcLogPart *part = &ev->log.parts[p];

    for (const NcLogEntry *entry = part->entries; entry < part->entries + part->n && sizes.end < 0; entry++) {
      const NcCone *cone = &entry->measured;

      if (NcConeEndsRun(cone, ev->settings.horizon_compactness)) sizes.end = entry->cone;
      if (!cone->sound) continue;
      sizes.compactness = PetscMax(sizes.compactness, cone->peak.compactness);
      sizes.slope       = PetscMax(sizes.slope, fabs(cone->slope));
      if (sizes.cells > 0 || cone->trap.compactness < collapsed) continue;
      sizes.radius = cone->trap.radius;
      sizes.cells  = cone->trap.ray;
    }
  }
  return sizes;
}

static PetscBool Agree(PetscReal a, PetscReal b)
{
  return (PetscBool)(fabs(a - b) <= AGREEMENT * PetscMin(a, b));
}

static PetscBool IteratesAgree(NcEvolution ev, const NcCollapseSizes *before, const NcCollapseSizes *now)
{
  if (!(isfinite(before->jumps) && before->jumps > 0 && now->jumps <= CONTRACTION * before->jumps)) return PETSC_FALSE;
  if (before->end < 0 && now->end < 0)
    return (PetscBool)(PetscMax(before->compactness, now->compactness) < ev->model.compactness.dispersal &&
                       Agree(before->slope, now->slope));
  const PetscBool in_time = (PetscBool)(now->end + fabs(now->end - before->end) + 1 < (PetscReal)ev->leg_end);

  return (PetscBool)(before->end >= 0 && now->end >= 0 && in_time && now->cells >= RESOLVED_CELLS && Agree(before->radius, now->radius));
}

/* An NcPararealTestFn. The jumps and the measurements of an iteration are those of the iterate before it. */
PetscErrorCode NcGridErrorTest(NcParareal parareal, PetscInt iteration, PetscBool *converged, void *ctx)
{
  NcEvolution           ev     = ctx;
  const NcCollapseSizes before = ev->grid_error.before;
  const PetscReal      *residuals;
  PetscInt              completed, slices;
  PetscReal             error = 0;

  PetscFunctionBegin;
  *converged            = PETSC_FALSE;
  ev->grid_error.before = (NcCollapseSizes){0};
  if (!iteration) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcPararealGetSlices(parareal, &slices, NULL));
  PetscCall(NcPararealGetCompletedSlices(parareal, &completed));
  PetscCall(NcPararealGetHistory(parareal, &residuals, NULL));
  PetscCall(NcLogShare(&ev->log, ev->turns));
  NcCollapseSizes now = ReadSizes(ev, completed);

  for (PetscInt p = 0; p < PetscMin(completed, slices - 1); p++) now.jumps += PetscMax(residuals[iteration * slices + p], 0);
  ev->grid_error.before  = now;
  const PetscBool stands = IteratesAgree(ev, &before, &now);

  PetscCall(EstimateError(ev, completed, &error));
  PetscCall(PetscInfo(parareal, "Jumps of %g in all, against a grid error of %g; the verdict %s\n", (double)now.jumps, (double)error,
                      stands ? "stands" : "may change"));
  *converged = (PetscBool)(stands && now.jumps <= error);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Refuses what gives no estimate. */
PetscErrorCode NcGridErrorCheck(NcEvolution ev)
{
  const char *const  option = "-parareal_stop_at_grid_error";
  NcPararealSettings method;

  PetscFunctionBegin;
  PetscCall(NcPararealGetSettings(ev->parareal, &method));
  PetscCheck(!method.iterations, ev->comm, NC_ERR_INPUT,
             "-parareal_iterations turns the convergence test off, so %s would have no effect: give one of the two", option);
  PetscCheck(method.atol == 0, ev->comm, NC_ERR_INPUT,
             "%s compares relative jumps, and -parareal_atol weighs them anew: give one of the two", option);
  PetscCheck(!ev->plan.order, ev->comm, NC_ERR_INPUT,
             "%s knows the error of steps of one cell alone: with -fine_ts_type rk, give a -parareal_rtol like -fine_ts_rtol", option);
  PetscCheck(ev->plan.course != NC_COURSE_ZOOM, ev->comm, NC_ERR_INPUT,
             "%s needs the verdict, which no early leg of -grid_zoom has: give one of the two", option);
  PetscCheck(ev->plan.grid.coarsening > 1, ev->comm, NC_ERR_INPUT, "%s compares two grids: give -grid_coarsening 2 or more", option);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcGridErrorArchive(NcGridError *estimate, NcArchive *archive)
{
  NcCollapseSizes *c = &estimate->before;

  return NC_ARCHIVE(archive, &c->jumps, &c->compactness, &c->slope, &c->end, &c->radius, &c->cells);
}
