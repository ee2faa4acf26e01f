static const char help[] = "A charged field from outside the library, with all that such a model needs of it, against a separate solver.\n";

/*
  The field is complex, with the charge e, which the model finds in its context. With W = H (1 - Q^2 / r^2),

    dQ = e r Im(phi* Phi) dr,   da = H Q dr / r^2,   dPhi/dtau = (W - h)(Phi - phi) / (2 r) - i e a Phi - i e H Q phi / (2 r).

  The mass that is constant outside the matter is m + Q^2 / (2 r).
*/
#include <nullcone/study.h>
#include "evolution.h"

enum {
  REAL,
  IMAGINARY,
  CHARGE,
  EXCESS,
  DERIVED,
  POTENTIAL = DERIVED,
  WORK,
  COLUMNS
};

NC_INLINE void Equations(const NcModel *model, NcLine *line)
{
  const double  e = *(const double *)model->settings.ctx;
  const double *r = line->r, *inverse_r = line->inverse_r, *X = NcLineField(line, 1), *Y = NcLineField(line, 2);
  double       *x = NcLineColumn(line, REAL), *y = NcLineColumn(line, IMAGINARY), *Q = NcLineColumn(line, CHARGE);
  double       *excess = NcLineColumn(line, EXCESS), *a = NcLineColumn(line, POTENTIAL), *W = NcLineColumn(line, WORK);
  double       *focusing = line->focusing, *H = line->H, *h = line->h, *X_rate = NcLineRate(line, 1), *Y_rate = NcLineRate(line, 2);

  NcLineMean(line, X, x);
  NcLineMean(line, Y, y);
  NcForPoints (j, line) {
    focusing[j] = (PetscSqr(X[j] - x[j]) + PetscSqr(Y[j] - y[j])) * inverse_r[j];
    W[j]        = e * r[j] * (x[j] * Y[j] - y[j] * X[j]);
  }
  NcLineFocus(line);
  NcLineIntegrate(line, W, Q);
  NcForPoints (j, line) W[j] = H[j] * Q[j] * PetscSqr(inverse_r[j]);
  NcLineIntegrate(line, W, a);
  NcForPoints (j, line) W[j] = H[j] * (1 - PetscSqr(Q[j] * inverse_r[j]));
  NcLineMean(line, W, h);
  NcForPoints (j, line) {
    const double drive = 0.5 * (W[j] - h[j]) * inverse_r[j], force = 0.5 * H[j] * Q[j] * inverse_r[j];

    X_rate[j] = drive * (X[j] - x[j]) + e * (a[j] * Y[j] + force * y[j]);
    Y_rate[j] = drive * (Y[j] - y[j]) - e * (a[j] * X[j] + force * x[j]);
    excess[j] = 0.5 * Q[j] * Q[j] * inverse_r[j];
  }
}

NC_VECTORISE(Sweep, Equations)

static PetscErrorCode Initial(const NcModel *model, const NcData *data, PetscReal u[])
{
  PetscFunctionBeginUser;
  for (PetscInt k = 0; k < model->nfunctions; k++) {
    const PetscReal *shape = data->shape + k * data->n;

    for (PetscInt j = 0; j < data->n; j++) u[3 * j + 1 + k] = data->amplitude * (shape[j] + NcDataSlope(data, shape, j));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Create(NcModel *model)
{
  static const NcLabel       fields[]  = {{"r", "length", ""}, {"X", "1", ""}, {"Y", "1", ""}};
  static const NcLabel       derived[] = {{"x", "1", ""}, {"y", "1", ""}, {"Q", "length", ""}, {"excess", "length", ""}};
  static const NcModelResult results[] = {{{"initial_charge", "length", ""}, CHARGE, NC_ON_FIRST_CONE, "initial_mass"},
                                          {{"black_hole_charge", "length", ""}, CHARGE, NC_ON_HORIZON, NULL}};

  PetscFunctionBeginUser;
  model->nfields     = 3;
  model->fields      = fields;
  model->nderived    = DERIVED;
  model->derived     = derived;
  model->nwork       = COLUMNS - DERIVED;
  model->initial     = Initial;
  model->sweep       = Sweep;
  model->nfunctions  = 2;
  model->ncomponents = 2;
  model->mass_excess = EXCESS;
  model->nresults    = 2;
  model->results     = results;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The built-in pulse times cos(3 r - phase). */
static PetscReal Wave(const NcProfile *profile, PetscReal rho)
{
  const PetscReal cube = rho * rho * rho, phase = *(const PetscReal *)profile->ctx;

  return cube / (1 + cube) * PetscExpReal(-PetscSqr(rho - 4)) * PetscCosReal(1.5 * rho - phase);
}

typedef struct {
  double    e;
  PetscReal amplitude, length, phase;
} Case;

static PetscErrorCode Refine(Case c, NcRefinement *result, NcEstimate charges[2])
{
  PetscReal           phases[] = {c.phase, c.phase + PETSC_PI / 2};
  const NcProfile     sine     = {.type = "wave", .center = 4, .width = 1, .ctx = &phases[1]};
  NcEvolutionSettings settings = Gaussian(c.amplitude, 4, (NcGrid){256, 2, 5, c.length, 0.3125}, NC_SOLVER_SERIAL);
  NcStudySettings     wanted;
  NcEvolution         ev;
  NcStudy             study;
  NcQuantity          q;

  PetscFunctionBeginUser;
  settings.model   = (NcModelSettings){.type = "charged", .ctx = &c.e};
  settings.profile = (NcProfile){.type = "wave", .amplitude = c.amplitude, .center = 4, .width = 1, .ctx = &phases[0], .next = &sine};
  PetscCall(Prepare(PETSC_COMM_WORLD, settings, NULL, &ev));
  PetscCall(NcStudyCreate(ev, &study));
  PetscCall(NcStudyGetSettings(study, &wanted));
  wanted.accuracy = 1e-7;
  PetscCall(NcStudySetSettings(study, &wanted));
  PetscCall(NcStudyRefine(study, result));
  for (int i = 0; i < 2; i++) {
    PetscCall(NcEvolutionFindQuantity(ev, i ? "black_hole_charge" : "initial_charge", &q));
    charges[i] = result->values[q];
  }
  PetscCall(NcStudyDestroy(&study));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The estimate is within its own error of a value that is known to `rounding`, and that error is below a share `largest`. */
static PetscErrorCode CheckEstimate(const char label[], NcEstimate estimate, PetscReal expected, PetscReal rounding, PetscReal largest)
{
  PetscFunctionBeginUser;
  PetscCheck(PetscAbsReal(estimate.value - expected) <= estimate.error + rounding && estimate.error < largest * expected, PETSC_COMM_SELF,
             PETSC_ERR_PLIB, "%s is %.12g +- %g, not %.12g", label, (double)estimate.value, (double)estimate.error, (double)expected);
  PetscCall(CheckTrue(label, 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  NcRefinement result, turned;
  NcEstimate   charges[2];

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(NcModelRegister("charged", Create));
  PetscCall(NcProfileRegister("wave", Wave));

  PetscCall(Refine((Case){.e = 2, .amplitude = 0.1, .length = 10}, &result, charges));
  PetscCall(CheckTrue("a bounce, with no charge of a hole", result.outcome == NC_DISPERSED && isnan(charges[1].value)));
  PetscCall(CheckEstimate("initial mass", result.values[NC_INITIAL_MASS], 0.1561027105, 2e-10, 1e-7));
  PetscCall(CheckEstimate("initial charge", charges[0], 0.1480977072, 2e-10, 1e-7));
  PetscCall(CheckEstimate("outer radius", result.values[NC_OUTER_RADIUS], 0.1442435212, 2e-10, 1e-7));
  PetscCall(CheckEstimate("central time", result.values[NC_CENTRAL_TIME], 8.12546821, 2e-8, 1e-7));
  PetscCall(Refine((Case){.e = 2, .amplitude = 0.1, .length = 10, .phase = 1}, &turned, charges));
  PetscCall(CheckEstimate("the size of the field, whatever its phase", turned.values[NC_MAX_CENTRAL_FIELD],
                          result.values[NC_MAX_CENTRAL_FIELD].value, result.values[NC_MAX_CENTRAL_FIELD].error, 1e-7));

  PetscCall(Refine((Case){.e = 1, .amplitude = 0.2, .length = 100}, &result, charges));
  PetscCall(CheckTrue("a black hole", result.outcome == NC_BLACK_HOLE));
  PetscCall(CheckEstimate("its mass", result.values[NC_BLACK_HOLE_MASS], 0.51270677, 2e-8, 1e-6));
  PetscCall(CheckEstimate("its charge, which settles later", charges[1], 0.29427776, 2e-8, 1e-3));
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
