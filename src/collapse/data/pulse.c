/* What the initial cone shows of the data. */
#include "collapse/collapseimpl.h"

/* Sums over the rays of the weak-field energy density (Phi - phi)^2, and of the square of its change from ray to ray. */
typedef struct {
  PetscReal energy, late, roughness, peak, at_edge;
} Sums;

static void AddField(PetscInt n, PetscInt nfields, const PetscReal r[], const PetscReal u[], PetscInt last_cone, Sums *sums)
{
  PetscReal integral = 0, gradient = 0;

  for (PetscInt j = 1, i = nfields; j < n; j++, i += nfields) {
    const PetscReal before = gradient, dr = r[i] - r[i - nfields];

    /* less the central value throughout, so that a constant field gives exactly zero */
    integral += (0.5 * (u[i] + u[i - nfields]) - u[0]) * dr;
    gradient = u[i] - u[0] - integral / r[i];
    sums->energy += PetscSqr(gradient) * dr;
    sums->roughness += PetscSqr(gradient - before) * dr;
    sums->peak = PetscMax(sums->peak, PetscSqr(gradient));
    if (j > last_cone) sums->late += PetscSqr(gradient) * dr;
  }
  sums->at_edge = PetscMax(sums->at_edge, PetscSqr(gradient));
}

/*@
  NcPulseMeasure - Measures how well a grid suits the pulse on its initial cone, whatever the profile.
@*/
PetscErrorCode NcPulseMeasure(Vec state, PetscInt last_cone, NcPulse *pulse)
{
  const PetscScalar *u;
  PetscInt           n, nfields;
  Sums               s = {0};

  PetscFunctionBegin;
  PetscCall(NcStateGetLayout(state, &n, &nfields));
  PetscCall(VecGetArrayRead(state, &u));
  for (PetscInt f = 1; f < nfields; f++) AddField(n, nfields, u, u + f, last_cone, &s);
  PetscCall(VecRestoreArrayRead(state, &u));
  if (s.energy == 0) *pulse = (NcPulse){.empty = PETSC_TRUE};
  else
    *pulse =
      (NcPulse){.cells = PetscSqrtReal(12 * s.energy / s.roughness), .at_edge = s.at_edge / s.peak, .not_bounced = s.late / s.energy};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  The same where the fields are second derivatives, as Phi = (r v)'' / r. Their mean falls only as 1 / r outside a pulse, and would pass
  for more of it. So the energy is that of v', whatever constant v tends to.
*/
PetscErrorCode NcModelMeasurePulse(const NcModel *model, Vec state, PetscInt last_cone, NcPulse *pulse)
{
  const PetscScalar *u;
  PetscInt           n, nfields;
  PetscReal          slope = 0, rv = 0, gradient = 0;
  Sums               s = {0};

  PetscFunctionBegin;
  PetscCall(NcPulseMeasure(state, last_cone, pulse));
  if (!model->field_dimension || model->vacuum == 0 || pulse->empty) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcStateGetLayout(state, &n, &nfields));
  PetscCall(VecGetArrayRead(state, &u));
  for (PetscInt j = 1; j < n; j++) {
    const PetscScalar *ray = u + j * nfields, *inner = ray - nfields;
    const PetscReal    dr = ray[0] - inner[0], change = 0.5 * (ray[0] * ray[1] + inner[0] * inner[1]) * dr;

    rv += (slope + change / 2) * dr;
    slope += change; /* of r v */
    gradient = (slope - rv / ray[0]) / ray[0];
    s.energy += PetscSqr(gradient) * dr;
    s.peak = PetscMax(s.peak, PetscSqr(gradient));
    if (j > last_cone) s.late += PetscSqr(gradient) * dr;
  }
  PetscCall(VecRestoreArrayRead(state, &u));
  pulse->at_edge     = PetscSqr(gradient) / s.peak;
  pulse->not_bounced = s.late / s.energy;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcScalesMeasure - Measures the sizes of the data.
@*/
PetscErrorCode NcScalesMeasure(Vec state, NcScales *scales)
{
  const PetscScalar *u;
  PetscInt           n, nfields;

  PetscFunctionBegin;
  PetscCall(NcStateGetLayout(state, &n, &nfields));
  PetscCall(VecGetArrayRead(state, &u));
  *scales = (NcScales){.radius = u[(n - 1) * nfields]};
  for (PetscInt f = 1; f < nfields; f++) {
    PetscReal low = u[f], high = u[f];

    for (const PetscScalar *ray = u + nfields; ray < u + n * nfields; ray += nfields) {
      const PetscScalar *inner = ray - nfields;

      low           = PetscMin(low, ray[f]);
      high          = PetscMax(high, ray[f]);
      scales->slope = PetscMax(scales->slope, PetscAbsReal(ray[f] - inner[f]) / (ray[0] - inner[0]));
    }
    scales->field = PetscMax(scales->field, high - low);
  }
  PetscCall(VecRestoreArrayRead(state, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}
