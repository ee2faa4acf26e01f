/*
  The transposed Jacobian of the massless field's steps: the formulas of the scalar kernel, differentiated and taken in reverse order.
  A name that ends in "_bar" holds the derivative, with respect to that quantity, of one linear function of the last cone.

  The cones are needed last to first. Halving the run recursively recomputes them with a logarithmic amount of memory.
*/
#include "model/models.h"

typedef struct {
  const NcKernel *kernel;
  NcScheme        scheme;
  NcFields       *fields, *half_fields;
  NcPoint        *half, *half_bar, *rates_bar;
  char           *work;
} Adjoint;

/* The fields as a step sees them, with its own central H. */
static void Sweep(PetscInt n, const NcPoint u[], NcFields fields[])
{
  NcSweepFields(n, u, fields);
  const PetscReal scale = (4 * u[1].r - u[2].r) / fields[0].H;

  for (PetscInt j = 0; j < n; j++) {
    fields[j].H *= scale;
    fields[j].h *= scale;
  }
}

typedef struct {
  PetscReal r, inverse_r, gradient, source;
} Node;

static inline Node NodeAt(const NcPoint u[], const NcFields fields[], PetscInt j)
{
  if (j == 0) return (Node){0};
  const PetscReal inverse_r = 1 / u[j].r, gradient = (u[j].Phi - fields[j].phi) * inverse_r;

  return (Node){u[j].r, inverse_r, gradient, gradient * gradient * u[j].r};
}

/* Adds to u_bar what the rates of a sweep contribute. The running sums of the sweep become running sums inward. */
static void SweepTranspose(PetscInt n, const NcPoint u[], const NcFields fields[], const NcPoint rates_bar[], NcPoint u_bar[])
{
  PetscReal r_phi_bar = 0, r_h_bar = 0, H_bar = 0, outer_source_bar = 0;
  Node      at = NodeAt(u, fields, n - 1);

  for (PetscInt j = n - 1; j > 0; j--) {
    const Node      inner   = NodeAt(u, fields, j - 1);
    const NcFields  f       = fields[j];
    const PetscReal half_dr = 0.5 * (at.r - inner.r), x = half_dr * (at.source + inner.source);
    const PetscReal drive = 0.5 * rates_bar[j].Phi * at.gradient, h_bar = -0.5 * rates_bar[j].r - drive;
    const PetscReal gradient_bar = 0.5 * rates_bar[j].Phi * (f.H - f.h);

    r_h_bar += h_bar * at.inverse_r;
    H_bar += drive + r_h_bar * half_dr;
    const PetscReal slope = 1 + x * (1 + x / 2), x_bar = H_bar * fields[j - 1].H * slope;
    const PetscReal source_bar = outer_source_bar + x_bar * half_dr;
    const PetscReal excess_bar = gradient_bar * at.inverse_r + 2 * source_bar * at.gradient; /* of Phi - phi */

    H_bar            = H_bar * (slope + x * x * x * (1. / 6)) + r_h_bar * half_dr;
    outer_source_bar = x_bar * half_dr;
    r_phi_bar -= excess_bar * at.inverse_r;
    const PetscReal dr_bar =
      0.5 * (r_h_bar * (f.H + fields[j - 1].H) + x_bar * (at.source + inner.source) + r_phi_bar * (u[j].Phi + u[j - 1].Phi));

    u_bar[j].r +=
      dr_bar + (excess_bar * f.phi - h_bar * f.h - gradient_bar * at.gradient) * at.inverse_r - source_bar * at.gradient * at.gradient;
    u_bar[j].Phi += excess_bar + r_phi_bar * half_dr;
    u_bar[j - 1].r -= dr_bar;
    u_bar[j - 1].Phi += r_phi_bar * half_dr;
    at = inner;
  }
  /* The rate of r at the centre moves only the next centre, whose radius is zero by definition. */
  u_bar[0].r = 0;
  u_bar[1].r += 4 * H_bar;
  u_bar[2].r -= H_bar;
}

static inline NcPoint Combine(PetscReal a, NcPoint x, PetscReal b, NcPoint y)
{
  return (NcPoint){a * x.r + b * y.r, a * x.Phi + b * y.Phi};
}

/* out[j] = weight (in[j] + in[j + 1]) for j < n - 1 is the form of both stages; this is its transpose. */
static void AddPairsTranspose(PetscInt n, PetscReal weight, const NcPoint out_bar[], NcPoint in_bar[])
{
  in_bar[0] = Combine(1, in_bar[0], weight, out_bar[0]);
  for (PetscInt j = 1; j < n - 1; j++) in_bar[j] = Combine(1, in_bar[j], weight, Combine(1, out_bar[j - 1], 1, out_bar[j]));
  in_bar[n - 1] = Combine(1, in_bar[n - 1], weight, out_bar[n - 2]);
}

static NcPoint RateAt(const NcPoint u[], const NcFields fields[], PetscInt j)
{
  return (NcPoint){-0.5 * fields[j].h, 0.5 * (fields[j].H - fields[j].h) * NodeAt(u, fields, j).gradient};
}

/* Takes u_bar back through the second stage, and leaves in rates_bar what the first sweep has to take further. */
static PetscErrorCode StaggeredTranspose(const Adjoint *a, PetscInt n, const NcPoint u[], NcPoint u_bar[])
{
  NcPoint inner = Combine(0.5, u[0], 0.25, RateAt(u, a->fields, 0)), *rates_bar = a->rates_bar;

  PetscFunctionBegin;
  for (PetscInt j = 1; j < n; j++) {
    const NcPoint outer = Combine(0.5, u[j], 0.25, RateAt(u, a->fields, j));

    a->half[j - 1] = Combine(1, inner, 1, outer);
    inner          = outer;
  }
  Sweep(n - 1, a->half, a->half_fields);

  PetscCall(PetscArrayzero(rates_bar, n));
  AddPairsTranspose(n, 0.5, u_bar + 1, rates_bar);
  rates_bar[n - 2] = Combine(1, rates_bar[n - 2], 2, rates_bar[n - 1]); /* the rate past the edge was extrapolated */
  rates_bar[n - 3] = Combine(1, rates_bar[n - 3], -1, rates_bar[n - 1]);
  PetscCall(PetscArrayzero(a->half_bar, n - 1));
  SweepTranspose(n - 1, a->half, a->half_fields, rates_bar, a->half_bar);

  AddPairsTranspose(n, 0.5, a->half_bar, u_bar);
  PetscCall(PetscArrayzero(rates_bar, n));
  AddPairsTranspose(n, 0.25, a->half_bar, rates_bar);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode StepTranspose(const Adjoint *a, PetscInt n, const NcPoint u[], NcPoint u_bar[])
{
  PetscFunctionBegin;
  u_bar[0]   = (NcPoint){0, 0};
  u_bar[1].r = 0;
  Sweep(n, u, a->fields);
  if (a->scheme == NC_SCHEME_LWR) PetscCall(StaggeredTranspose(a, n, u, u_bar));
  else PetscCall(PetscArraycpy(a->rates_bar, u_bar, n));
  SweepTranspose(n, u, a->fields, a->rates_bar, u_bar);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Reverse(const Adjoint *a, PetscInt n, PetscInt steps, const NcPoint u[], NcPoint u_bar[]) // NOLINT(misc-no-recursion)
{
  const PetscInt early = steps / 2;
  NcPoint       *later;

  PetscFunctionBegin;
  if (steps == 1) {
    PetscCall(StepTranspose(a, n, u, u_bar));
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(PetscMalloc1(n, &later));
  PetscCall(PetscArraycpy(later, u, n));
  a->kernel->advance(&(NcBlock){a->scheme, later, n, early, NULL, a->work, NULL});
  PetscCall(Reverse(a, n - early, steps - early, later + early, u_bar + early));
  PetscCall(PetscFree(later));
  PetscCall(Reverse(a, n, early, u, u_bar));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcScalarTranspose(const NcKernel *kernel, NcScheme scheme, PetscInt n, PetscInt steps, const NcPoint u[], NcPoint u_bar[])
{
  Adjoint a = {.kernel = kernel, .scheme = scheme};

  PetscFunctionBegin;
  PetscCall(
    PetscMalloc6(n, &a.fields, n, &a.half_fields, n, &a.half, n, &a.half_bar, n, &a.rates_bar, NcKernelWorkSize(n, steps), &a.work));
  PetscCall(Reverse(&a, n, steps, u, u_bar));
  PetscCall(PetscFree6(a.fields, a.half_fields, a.half, a.half_bar, a.rates_bar, a.work));
  PetscFunctionReturn(PETSC_SUCCESS);
}
