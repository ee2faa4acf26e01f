/* How much Parareal's iterations can shrink an error. E is nilpotent, so its eigenvalues say nothing; its singular values do. */
#include "spectra/contraction/contraction.h"
#include "sys/number.h"

static const PetscReal MAX_SLICES_TIMES_CELLS = 1 << 22; /* the paper's 256 slices of 16384 cells, with 45 MB in a Lanczos vector */

#if defined(NC_HAVE_SLEPC)
  #include <slepcsvd.h>

/* Of the powers of E, only the norm is wanted. */
static PetscErrorCode CreateSVD(Mat E, PetscInt power, SVD *svd)
{
  PetscFunctionBegin;
  PetscCall(SVDCreate(PetscObjectComm((PetscObject)E), svd));
  PetscCall(SVDSetOperators(*svd, E, NULL));
  PetscCall(SVDSetType(*svd, SVDTRLANCZOS));
  PetscCall(SVDSetImplicitTranspose(*svd, PETSC_TRUE));
  PetscCall(SVDSetDimensions(*svd, 4, PETSC_DEFAULT, PETSC_DEFAULT));
  PetscCall(SVDSetTolerances(*svd, 1e-3, 200));
  NcCallInCLocale(SVDSetFromOptions(*svd));
  PetscCall(SVDSetWhichSingularTriplets(*svd, SVD_LARGEST));
  if (power > 1) PetscCall(SVDSetDimensions(*svd, 1, 5, PETSC_DEFAULT));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Lets SLEPc refuse its options before the work, on a stand-in for the operator. */
static PetscErrorCode CheckSVDOptions(MPI_Comm comm)
{
  const PetscInt n = 4 * NC_MAX_SPECTRUM;
  PetscInt       count;
  PetscMPIInt    size;
  PetscBool      dense;
  Mat            A;
  SVD            svd;

  PetscFunctionBegin;
  PetscCall(MatCreateConstantDiagonal(comm, PETSC_DECIDE, PETSC_DECIDE, n, n, 1, &A));
  PetscCall(CreateSVD(A, 1, &svd));
  PetscCall(SVDGetDimensions(svd, &count, NULL, NULL));
  PetscCheck(count <= NC_MAX_SPECTRUM, comm, NC_ERR_INPUT, "-svd_nsv %" PetscInt_FMT " is too many: give at most %d", count,
             NC_MAX_SPECTRUM);
  PetscCall(PetscObjectTypeCompare((PetscObject)svd, SVDLAPACK, &dense));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCheck(!dense || size == 1, comm, NC_ERR_INPUT,
             "-svd_type lapack takes this operator on one rank only: run it there, or leave it out");
  PetscCall(SVDSetUp(svd));
  PetscCall(SVDDestroy(&svd));
  PetscCall(MatDestroy(&A));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A residual takes a difference of the real TS and a written-out transpose, so it also shows that the two belong together. */
static PetscErrorCode Decompose(Mat E, PetscInt power, PetscInt *count, NcEstimate values[], Vec leading)
{
  MPI_Comm comm = PetscObjectComm((PetscObject)E);
  PetscInt converged;
  SVD      svd;

  PetscFunctionBegin;
  PetscCall(NcErrorOperatorSetPower(E, power));
  PetscCall(CreateSVD(E, power, &svd));
  PetscCall(SVDGetDimensions(svd, count, NULL, NULL));
  PetscCall(SVDSolve(svd));
  PetscCall(SVDGetConverged(svd, &converged));
  PetscCheck(converged >= *count, comm, NC_ERR_UNTRUSTED,
             "Only %" PetscInt_FMT " of %" PetscInt_FMT " singular values have converged: raise -svd_max_it or -svd_tol", converged,
             *count);
  for (PetscInt i = 0; i < *count; i++) {
    PetscCall(SVDGetSingularTriplet(svd, i, &values[i].value, NULL, i ? NULL : leading));
    PetscCall(SVDComputeError(svd, i, SVD_ERROR_ABSOLUTE, &values[i].error));
    PetscCheck(values[i].error < 0.05 * PetscMax(values[0].value, 1), comm, NC_ERR_UNTRUSTED,
               "The singular value %g has the residual %g: lower -svd_tol, or move -profile_amplitude further from the threshold",
               (double)values[i].value, (double)values[i].error);
  }
  PetscCall(SVDDestroy(&svd));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Iterate(Mat E, Vec error, Vec work)
{
  PetscFunctionBegin;
  PetscCall(MatMult(E, error, work));
  PetscCall(VecCopy(work, error));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Follows two errors through the iterations: the worst mode, which it uses up, and that of the coarse prediction. */
static PetscErrorCode IterateErrors(Mat E, Vec worst, NcContraction *result)
{
  Vec predicted, work;

  PetscFunctionBegin;
  PetscCall(MatCreateVecs(E, &predicted, &work));
  PetscCall(NcErrorOperatorPredict(E, predicted));
  for (PetscInt k = 0; k <= result->iterations; k++) {
    if (k) PetscCall(Iterate(E, worst, work));
    if (k) PetscCall(Iterate(E, predicted, work));
    PetscCall(VecNorm(worst, NORM_2, &result->rows[k].worst_mode));
    PetscCall(NcErrorOperatorDefect(E, predicted, &result->rows[k].defect));
  }
  PetscCall(VecDestroy(&predicted));
  PetscCall(VecDestroy(&work));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A power costs in proportion to its exponent, and the first as much as a fifth one. */
static PetscErrorCode ReportProgress(const NcContractionSettings *settings, PetscInt power, PetscInt last)
{
  const PetscReal done = power > 1 ? 4 + 0.5 * (PetscReal)(power * (power - 1)) : 0, total = 4 + 0.5 * (PetscReal)(last * (last + 1));

  PetscFunctionBegin;
  if (settings->progress) PetscCall(settings->progress("Singular values", done / total, settings->ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Analyse(Mat E, const NcContractionSettings *settings, NcContraction *result)
{
  Vec worst;

  PetscFunctionBegin;
  PetscCall(MatCreateVecs(E, &worst, NULL));
  PetscCall(ReportProgress(settings, 1, result->iterations));
  PetscCall(Decompose(E, 1, &result->count, result->singular_values, worst));
  PetscCall(NcErrorOperatorUnscale(E, worst, result->r, result->Phi));
  PetscCall(IterateErrors(E, worst, result));
  PetscCall(VecDestroy(&worst));
  result->rows[0].bound = (NcEstimate){1, 0};
  result->rows[1].bound = result->singular_values[0];
  for (PetscInt k = 2, count; k <= result->iterations; k++) {
    PetscCall(ReportProgress(settings, k, result->iterations));
    PetscCall(Decompose(E, k, &count, &result->rows[k].bound, NULL));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
#endif

/*@
  NcContractionSetFromOptions - Reads -contraction_iterations. Collective.
@*/
PetscErrorCode NcContractionSetFromOptions(MPI_Comm comm, NcContractionSettings *settings)
{
  PetscFunctionBegin;
  PetscOptionsBegin(comm, NULL, "Contraction of Parareal (-task contraction; SLEPc's -svd_ options apply too)", NULL);
  PetscCall(NcOptionsInt("-contraction_iterations", "Bound the error after up to this many iterations", 1, NC_MAX_SPECTRUM,
                         &settings->iterations, NULL));
  PetscOptionsEnd();
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckTranspose(NcEvolution ev, const NcEvolutionSettings *settings)
{
  NcModel model;
  char    name[256];

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetModel(ev, &model));
  PetscCall(NcModelDescribe(&model, name, sizeof(name)));
  PetscCheck(model.transpose && model.nfields == 2, NcEvolutionComm(ev), NC_ERR_INPUT,
             "Singular values need the transpose of the steps, and %s has none: give the massless field, or another -task", name);
  PetscCheck(settings->fine_scheme <= NC_SCHEME_EULER && settings->coarse_scheme <= NC_SCHEME_EULER, NcEvolutionComm(ev), NC_ERR_INPUT,
             "Singular values need the transpose of the steps, which only lwr and euler have: give these, or another -task");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcContractionSetUp - Sets an evolution up for NcContractionSolve(). Collective.

  ev - the evolution; one that cannot be studied raises NC_ERR_INPUT
@*/
PetscErrorCode NcContractionSetUp(NcEvolution ev)
{
  MPI_Comm            comm = NcEvolutionComm(ev);
  NcEvolutionSettings settings;
  NcParareal          parareal;
  PetscInt            slices;
  NcPararealSettings  method;

  PetscFunctionBegin;
  PetscCall(NcSpectraCheckAvailable(comm));
  PetscCall(NcEvolutionGetSettings(ev, &settings));
  PetscCall(CheckTranspose(ev, &settings));
  PetscCheck(NcEvolutionSolverOps(ev)->iterates, comm, NC_ERR_INPUT, "Only Parareal has an iteration to contract: leave out -solver");
  PetscCheck(!settings.zoom, comm, NC_ERR_INPUT, "The iteration is linearised on a fixed grid: leave out -grid_zoom");
  PetscCheck(isinf(NcEndTime(&settings)), comm, NC_ERR_INPUT,
             "Parareal is linearised over the whole triangle: leave out -grid_infinity and -grid_end_time, and end sooner by -grid_buffer");
  PetscCheck(settings.grid.coarsening > 1 || settings.coarse_scheme != settings.fine_scheme, comm, NC_ERR_INPUT,
             "The coarse propagator is the fine one, so no error is left to contract: change -grid_coarsening or -coarse_ts_type");
  PetscCall(NcEvolutionSetUp(ev));
  PetscCall(NcEvolutionGetParareal(ev, &parareal));
  PetscCall(NcPararealGetSlices(parareal, &slices, NULL));
  PetscCall(NcPararealGetSettings(parareal, &method));
  PetscCheck(method.levels == 2, comm, NC_ERR_INPUT, "The iteration is linearised on two levels: leave out -parareal_levels");
  PetscCheck(slices > 1, comm, NC_ERR_INPUT, "One slice is exact after one iteration: give -parareal_slices 2 or more");
  PetscCheck((PetscReal)slices * (PetscReal)settings.grid.cells <= MAX_SLICES_TIMES_CELLS, comm, NC_ERR_INPUT,
             "-parareal_slices times -grid_cells exceeds %.0f, the limit for singular values: give fewer of either",
             (double)MAX_SLICES_TIMES_CELLS);
#if defined(NC_HAVE_SLEPC)
  PetscCall(CheckSVDOptions(comm));
#endif
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcContractionDestroy - Frees the arrays of a result.
@*/
PetscErrorCode NcContractionDestroy(NcContraction *result)
{
  PetscFunctionBegin;
  PetscCall(PetscFree2(result->r, result->Phi));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcContractionSolve - Computes the largest singular values of the error propagation operator, and the norms of its powers.

  ev - gives the data, the grids, the slices and the correction

  Collective.
@*/
PetscErrorCode NcContractionSolve(NcEvolution ev, const NcContractionSettings *settings, NcContraction *result)
{
  NcLinearSlices linear;
  Mat            E;

  PetscFunctionBegin;
  PetscCall(NcContractionSetUp(ev));
  NcCallShared(NcEvolutionComm(ev), NcLinearSlicesCreate(ev, &linear));
  *result = (NcContraction){
    .iterations = PetscMin(settings->iterations, linear.slices - 1), .slices = linear.slices, .rays = linear.grid.cells + 1};
  PetscCall(PetscMalloc2(result->slices * result->rays, &result->r, result->slices * result->rays, &result->Phi));
  PetscCall(NcErrorOperatorCreate(NcEvolutionComm(ev), &linear, &E));
#if defined(NC_HAVE_SLEPC)
  PetscCall(Analyse(E, settings, result));
#endif
  PetscCall(NcErrorOperatorDestroy(&E));
  PetscCall(NcLinearSlicesDestroy(&linear));
  PetscFunctionReturn(PETSC_SUCCESS);
}
