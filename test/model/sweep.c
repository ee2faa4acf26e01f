static const char help[] =
  "Steps that are composed from the sweep agree with the fused kernels, and the sweep with itself at every width.\n";

#include "evolution.h"

/* The scalar field, without the fast way. */
static PetscErrorCode CreateComposed(NcModel *model)
{
  const NcModelSettings settings = model->settings;

  PetscFunctionBeginUser;
  PetscCall(NcModelSetUp(&(NcModelSettings){.type = NC_MODEL_SCALAR, .parameters = {0}}, model));
  model->settings = settings;
  model->fused    = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CountSweeps(double *count)
{
  PetscLogEvent      event;
  PetscEventPerfInfo info;

  PetscFunctionBeginUser;
  PetscCall(PetscLogEventGetId("NcSweep", &event));
  PetscCall(PetscLogEventGetPerfInfo(0, event, &info));
  *count = info.count;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckComposed(const char label[], PetscReal amplitude, NcScheme scheme, int sweeps_a_step)
{
  NcEvolutionSettings settings = Gaussian(amplitude, 4, (NcGrid){512, 2, 5, 10, 0.625}, NC_SOLVER_SERIAL);
  NcResult            fused, composed;
  double              before, after;

  PetscFunctionBeginUser;
  settings.fine_scheme         = scheme;
  settings.horizon_compactness = 0.8;
  PetscCall(Evolve(PETSC_COMM_SELF, settings, NULL, &fused));
  PetscCall(PetscStrncpy(settings.model.type, "composed", sizeof(settings.model.type)));
  PetscCall(CountSweeps(&before));
  PetscCall(Evolve(PETSC_COMM_SELF, settings, NULL, &composed));
  PetscCall(CountSweeps(&after));
  PetscCall(CheckNear(label, Difference(&composed, &fused), 0, 1e-11));
  PetscCall(CheckTrue("  with every sweep in the log", after - before >= sweeps_a_step * composed.last.tau / composed.last.spacing));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The largest difference of a kernel's rates from the scalar kernel's, on cones of every length up to 80. */
static PetscErrorCode CompareWidths(const NcModel *model, const NcKernel *kernel, int order, double *worst)
{
  const NcKernel *const pair[] = {NcKernelFind("scalar"), kernel};
  uint64_t              seed   = 1;
  double                u[2 * 80], rates[2][2 * 80];

  PetscFunctionBeginUser;
  for (PetscInt n = order + 2; n <= 80; n++) {
    const double gap = CheckRandom(&seed, 0.02, 1), phase = CheckRandom(&seed, 0, 6);

    for (PetscInt j = 0; j < n; j++) {
      const double x = ((double)j + gap) / (double)n;

      u[2 * j]     = x + 0.2 * x * x;
      u[2 * j + 1] = 0.6 * sin(3 * x + phase);
    }
    for (int k = 0; k < 2; k++) {
      NcLine *line;

      PetscCall(NcModelCreateLine(model, pair[k], n, &line));
      line->central_H = 1 / (double)n;
      NcLineLayBetweenRays(line, order, gap, n, u);
      NcLineSweep(line, model->sweep, model, rates[k]);
      PetscCall(NcLineDestroy(&line));
    }
    for (PetscInt i = 0; i < 2 * n; i++) *worst = CheckWorst(*worst, fabs(rates[1][i] - rates[0][i]) / fabs(rates[0][0]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  NcModel massive;
  double  worst = 0;

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(PetscLogDefaultBegin());
  PetscCall(NcModelRegister("composed", CreateComposed));
  PetscCall(CheckComposed("composed Lax-Wendroff-Richtmyer steps, dispersing", 0.18, NC_SCHEME_LWR, 2));
  PetscCall(CheckComposed("collapsing", 0.25, NC_SCHEME_LWR, 2));
  PetscCall(CheckComposed("composed Euler steps, dispersing", 0.18, NC_SCHEME_EULER, 1));
  PetscCall(CheckComposed("collapsing", 0.25, NC_SCHEME_EULER, 1));
  PetscCall(NcModelSetUp(&(NcModelSettings){.type = NC_MODEL_SCALAR, .parameters = {0.5, 2}}, &massive));
  for (const NcKernel *const *kernel = NcKernels; *kernel; kernel++)
    for (int order = 2; order <= NC_MAX_SWEEP_ORDER && (*kernel)->supported(); order += 2)
      PetscCall(CompareWidths(&massive, *kernel, order, &worst));
  PetscCall(CheckNear("sweeps of every width and order", worst, 0, 1e-11));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:
    requires: defined(PETSC_USE_LOG)

TEST*/
