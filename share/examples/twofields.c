static const char help[] = "Registers a model from outside the library: two massless fields, of which the second is a share of the first.\n\
  -model_angle   the fields start as cos(angle) and sin(angle) times the data\n\n";

/*
  Two fields curve space as one does with the sum of their energies. So whatever the angle, the geometry must be that of the
  library's scalar field, and the program prints both. The evolution of two fields takes options with the prefix -two_.
*/
#include <nullcone/evolve.h>

NC_INLINE void Equations(const NcModel *model, NcLine *line)
{
  const double *inverse_r = line->inverse_r, *A = NcLineField(line, 1), *B = NcLineField(line, 2);
  double       *a = NcLineColumn(line, 0), *b = NcLineColumn(line, 1), *A_rate = NcLineRate(line, 1), *B_rate = NcLineRate(line, 2);
  double       *focusing = line->focusing, *H = line->H, *h = line->h;

  NcLineMean(line, A, a);
  NcLineMean(line, B, b);
  NcForPoints (j, line) focusing[j] = (PetscSqr(A[j] - a[j]) + PetscSqr(B[j] - b[j])) * inverse_r[j];
  NcLineFocus(line);
  NcLineMean(line, H, h);
  NcForPoints (j, line) {
    A_rate[j] = 0.5 * (H[j] - h[j]) * (A[j] - a[j]) * inverse_r[j];
    B_rate[j] = 0.5 * (H[j] - h[j]) * (B[j] - b[j]) * inverse_r[j];
  }
}

NC_VECTORISE(Sweep, Equations)

static PetscErrorCode Initial(const NcModel *model, const NcData *data, PetscReal u[])
{
  const PetscReal angle = model->settings.parameters[0];

  PetscFunctionBeginUser;
  for (PetscInt j = 0; j < data->n; j++) {
    const PetscReal whole = data->amplitude * (data->shape[j] + NcDataSlope(data, data->shape, j));

    u[3 * j + 1] = PetscCosReal(angle) * whole;
    u[3 * j + 2] = PetscSinReal(angle) * whole;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateTwoFields(NcModel *model)
{
  static const NcLabel          fields[]  = {{"r", "length", "the areal radius"}, {"A", "1", "d(r a)/dr"}, {"B", "1", "d(r b)/dr"}};
  static const NcLabel          derived[] = {{"a", "1", "the first field"}, {"b", "1", "the second field"}};
  static const NcModelParameter angle     = {"-model_angle", "How the data are shared between the fields", -PETSC_PI, PETSC_PI};

  PetscFunctionBeginUser;
  model->nparameters = 1;
  model->parameters  = &angle;
  model->nfields     = 3;
  model->fields      = fields;
  model->nderived    = 2;
  model->derived     = derived;
  model->initial     = Initial;
  model->sweep       = Sweep;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Run(const char prefix[], NcModelSettings model)
{
  NcEvolution         evolution;
  NcEvolutionSettings settings;
  NcResult            result;
  NcBlackHole         hole;

  PetscFunctionBeginUser;
  PetscCall(NcEvolutionCreate(PETSC_COMM_WORLD, &evolution));
  PetscCall(NcEvolutionGetSettings(evolution, &settings));
  settings.model   = model;
  settings.profile = (NcProfile){.type = NC_PROFILE_GAUSSIAN, .amplitude = 0.25, .center = 4, .width = 1};
  settings.grid    = (NcGrid){.cells = 1024, .coarsening = 2, .interpolation_order = 5, .length = 10, .buffer = 0.625};
  PetscCall(NcEvolutionSetSettings(evolution, &settings));
  PetscCall(NcEvolutionSetOptionsPrefix(evolution, prefix));
  PetscCall(NcEvolutionSetFromOptions(evolution));
  PetscCall(NcEvolutionSolve(evolution));
  PetscCall(NcEvolutionGetResult(evolution, &result));
  PetscCall(NcEvolutionWeigh(evolution, &hole));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s: %s, mass %.3f of %.3f, largest central field %.3f\n", model.type, NcOutcomes[result.outcome],
                        (double)hole.mass, (double)result.initial_mass, (double)result.max_central_field));
  PetscCall(NcEvolutionDestroy(&evolution));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NcModelRegister("twofields", CreateTwoFields));
  PetscCall(Run(NULL, (NcModelSettings){.type = NC_MODEL_SCALAR}));
  PetscCall(Run("two_", (NcModelSettings){.type = "twofields", .parameters = {PETSC_PI / 3}}));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  testset:
    output_file: output/twofields_1.out
    test:
      nsize: {{1 2}}
    test:
      suffix: rk
      args: -two_fine_ts_type rk -two_grid_cells 512
    test:
      suffix: wavefront
      nsize: 2
      args: -two_solver wavefront

TEST*/
