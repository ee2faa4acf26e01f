/*
  One square between two outgoing and two ingoing rays, by collocation and Picard's iteration.

  ds^2 = -2 G du dv + r^2 dOmega^2, where u = -x and v = x on the slice; ' is d/dv, and a dot d/du. With G = -2 kappa r.,
  k = sqrt(K) = k(0) + b r, f = k phi and P = -G (m/r - U) / r:

    along outgoing rays:   (r.)' = P,    m' = |k phi'|^2 / (2 kappa) + U r',    (D f)' = b P phi - G k V' / 2 + i e G Q phi / (2 r)
                           Q' = e Im(f* f'),    a' = G Q / r^2
    along ingoing ones:    (r'). = P,    (ln kappa). = |k D phi|^2 / (r r.),    D (f') = b P phi - G k V' / 2 - i e G Q phi / (2 r)

  D is d/du + i e a. All this is regular on a trapped sphere. A square that the slice cuts is solved whole, toward the past too.
*/
#include "collapse/slice/sliceimpl.h"

#define SETTLED     0.5  /* of the tolerance: the change still to come that ends the iteration */
#define CONTRACTION 4    /* margin on the ratio of two changes, which tells the next */
#define AT_CENTRE   1e-2 /* of the tolerance, since the cone begins with derivatives at the very end of a polynomial */
#define HOPELESS    10   /* a tail, over the tolerance and the last change, that further iterations will not mend */

enum {
  N              = NC_GAUSS,
  MAX_ITERATIONS = 30
};

typedef double Values[N * N]; /* an outgoing ray after another */

#define ForNodes(i) for (int i = 0; (i) < N * N; (i)++) /* NOLINT(bugprone-macro-parentheses): it declares i */

typedef struct {
  const NcSlice        *slice;
  const NcIngoingEdge  *left;
  const NcOutgoingEdge *bottom;
  PetscBool             cut; /* then the values of those two edges lie on the diagonal */
  NcIngoingEdge         right;
  NcOutgoingEdge        top;
  Values                out[NC_ALONG_OUTGOING], in[NC_ALONG_INGOING];
  Values                inverse_r, kappa, phi[2], U, force[2], P, rate; /* force is k V' / 2 */
} Square;

typedef double Lanes __attribute__((vector_size(4 * sizeof(double)), aligned(sizeof(double)), may_alias));

/* Most of the work. Compilers make a poor job of the plain loops, and BLAS would round differently from machine to machine. */
NC_INLINE void Multiply(const double *restrict a, const double *restrict b, double *restrict product)
{
  for (int i = 0; i < N; i += 2) {
    Lanes rows[2][N / 4] = {{{0}}};

    for (int k = 0; k < N; k++)
      for (int j = 0; j < N / 4; j++) {
        rows[0][j] += a[i * N + k] * ((const Lanes *)b)[k * N / 4 + j];
        rows[1][j] += a[(i + 1) * N + k] * ((const Lanes *)b)[k * N / 4 + j];
      }
    for (int j = 0; j < N / 2; j++) ((Lanes *)product)[i * N / 4 + j] = rows[j / (N / 4)][j % (N / 4)];
  }
}

NC_INLINE void IntegrateOutward(Square *s, int variable, const Values rate)
{
  const double width  = s->bottom->piece.high - s->bottom->piece.low;
  double      *values = s->out[variable];

  Multiply(rate, NcGauss.transposed[0], values);
  for (int i = 0; i < N; i++, values += N, rate += N) {
    const double start = s->left->values[variable][i] - (s->cut ? width * values[N - 1 - i] : 0);

    for (int j = 0; j < N; j++) values[j] = start + width * values[j];
    s->right.values[variable][i] = start + width * NcGaussDot(NcGauss.whole, rate);
  }
}

NC_INLINE void IntegrateInward(Square *s, int variable, const Values rate)
{
  const double width  = s->left->width;
  double      *values = s->in[variable], start[N], whole[N] = {0};

  Multiply(NcGauss.integral[0], rate, values);
  for (int j = 0; j < N; j++) start[j] = s->bottom->values[variable][j] - (s->cut ? width * values[(N - 1 - j) * N + j] : 0);
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) {
      values[i * N + j] = start[j] + width * values[i * N + j];
      whole[j] += NcGauss.whole[i] * rate[i * N + j];
    }
  for (int j = 0; j < N; j++) s->top.values[variable][j] = start[j] + width * whole[j];
}

NC_INLINE void FillMatter(Square *s)
{
  const NcSlice *slice = s->slice;
  const NcModel *model = slice->model;
  const double  *r     = s->out[NC_R];

  ForNodes (i) s->inverse_r[i] = 1 / r[i];
  for (int p = 0; p < slice->parts; p++)
    ForNodes (i) s->phi[p][i] = s->out[NC_F + 2 * p][i] / NcSliceRootOfK(slice, r[i]);
  if (model->flat_interior) return; /* it has no potential */
  ForNodes (i) {
    const double       size   = slice->parts > 1 ? sqrt(PetscSqr(s->phi[0][i]) + PetscSqr(s->phi[1][i])) : model->vacuum + s->phi[0][i];
    const NcLagrangian matter = model->lagrangian(model, r[i] * r[i], size);

    s->U[i]        = matter.K * (matter.V - model->lambda / 2);
    s->force[0][i] = NcSliceRootOfK(slice, r[i]) * matter.dV_dphi / 2;
    if (slice->parts == 1) continue;
    for (int p = 1; p >= 0; p--) s->force[p][i] = size > 0 ? s->force[0][i] * s->phi[p][i] / size : 0;
  }
}

/* Q adds to U. */
NC_INLINE void FindCharge(Square *s)
{
  const double e = s->slice->model->charge, *Q = s->out[NC_Q];

  ForNodes (i) s->rate[i] = e * (s->out[NC_F][i] * s->in[NC_F_PRIME_IMAGINARY][i] - s->out[NC_F_IMAGINARY][i] * s->in[NC_F_PRIME][i]);
  IntegrateOutward(s, NC_Q, s->rate);
  ForNodes (i) s->U[i] += PetscSqr(Q[i] * s->inverse_r[i]) / 2;
  ForNodes (i) s->rate[i] = -2 * s->kappa[i] * s->out[NC_R_DOT][i] * Q[i] * PetscSqr(s->inverse_r[i]);
  IntegrateOutward(s, NC_GAUGE, s->rate);
}

NC_INLINE void FindMass(Square *s)
{
  const double b = s->slice->root.slope, *r_prime = s->in[NC_R_PRIME];

  ForNodes (i) s->rate[i] = s->U[i] * r_prime[i];
  for (int p = 0; p < s->slice->parts; p++)
    ForNodes (i) s->rate[i] += PetscSqr(s->in[NC_F_PRIME + p][i] - b * r_prime[i] * s->phi[p][i]) / (2 * s->kappa[i]);
  IntegrateOutward(s, NC_M, s->rate);
}

/* r and f alike, so that a constant field stays so. */
NC_INLINE void SolveWaves(Square *s, PetscBool outward)
{
  const NcModel *model = s->slice->model;
  const double   b = s->slice->root.slope, *r = s->out[NC_R], *Q = s->out[NC_Q];
  Values         G, rates[2];

  ForNodes (i) {
    G[i]    = -2 * s->kappa[i] * s->out[NC_R_DOT][i];
    s->P[i] = -G[i] * ((s->out[NC_M][i] * s->inverse_r[i] - s->U[i]) * s->inverse_r[i] - model->lambda * r[i] / 3);
  }
  for (int p = 0; p < s->slice->parts; p++) {
    const double e = p ? model->charge : -model->charge;

    ForNodes (i) rates[p][i] = b * s->P[i] * s->phi[p][i] - G[i] * s->force[p][i];
    if (e == 0) continue;
    ForNodes (i) {
      const double turn = G[i] * Q[i] * s->phi[1 - p][i] * s->inverse_r[i] / 2;

      rates[p][i] += e * (outward ? turn : -turn - s->out[NC_GAUGE][i] * s->in[NC_F_PRIME + 1 - p][i]);
    }
  }
  if (outward) IntegrateOutward(s, NC_R_DOT, s->P);
  else IntegrateInward(s, NC_R_PRIME, s->P);
  for (int p = 0; p < s->slice->parts; p++) {
    if (outward) IntegrateOutward(s, NC_F_DOT + 2 * p, rates[p]);
    else IntegrateInward(s, NC_F_PRIME + p, rates[p]);
  }
}

NC_INLINE void FindKappa(Square *s)
{
  const double b = s->slice->root.slope, *r_dot = s->out[NC_R_DOT];

  ForNodes (i) s->rate[i] = 0;
  for (int p = 0; p < s->slice->parts; p++)
    ForNodes (i) s->rate[i] += PetscSqr(s->out[NC_F_DOT + 2 * p][i] - b * r_dot[i] * s->phi[p][i]) * s->inverse_r[i] / r_dot[i];
  IntegrateInward(s, NC_LOG_KAPPA, s->rate);
  ForNodes (i) s->kappa[i] = exp(s->in[NC_LOG_KAPPA][i]);
}

NC_INLINE void FindRadiusAndField(Square *s)
{
  IntegrateOutward(s, NC_R, s->in[NC_R_PRIME]);
  for (int p = 0; p < s->slice->parts; p++) IntegrateOutward(s, NC_F + 2 * p, s->in[NC_F_PRIME + p]);
}

NC_INLINE void Iterate(Square *s)
{
  FillMatter(s);
  if (s->slice->model->charge != 0) FindCharge(s);
  FindMass(s);
  SolveWaves(s, PETSC_TRUE);
  FindKappa(s);
  SolveWaves(s, PETSC_FALSE);
  FindRadiusAndField(s);
}

static NC_TARGET("avx2") void IterateByAVX2(Square *s)
{
  Iterate(s);
}

/* What must converge, and be resolved, each with the error that it may have. */
typedef struct {
  int           n;
  const double *values[5];
  double        allowed[5];
} Checks;

static Checks ChooseChecks(const Square *s)
{
  const NcSlice *slice = s->slice;
  const NcPiece  piece = s->bottom->piece;
  const double   r = s->out[NC_R][N - 1], k = NcSliceRootOfK(slice, r);
  const double   metric  = NcSliceMetricTolerance(slice, piece, s->cut ? s->bottom->values[NC_R_PRIME][N - 1] / s->kappa[N - 1] : 1);
  double         largest = 0;

  for (int p = 0; p < slice->parts; p++)
    ForNodes (i) largest = PetscMax(largest, fabs(s->out[NC_F + 2 * p][i]));
  const double tolerance = piece.tolerance * (piece.low == 0 ? AT_CENTRE : 1);
  const double field     = k * NcSliceFieldTolerance(slice, tolerance, r) + NC_TAIL_NOISE * (largest + k * fabs(slice->model->vacuum));

  return (Checks){3 + slice->parts,
                  {s->out[NC_R], s->out[NC_M], s->in[NC_LOG_KAPPA], s->out[NC_F], s->out[NC_F_IMAGINARY]},
                  {metric * r, metric * r, metric * (1 + fabs(s->in[NC_LOG_KAPPA][0])), field, field}};
}

/* Over what is allowed. It keeps the present values. */
static double MeasureChange(Checks checks, Values kept[])
{
  double worst = 0;

  for (int c = 0; c < checks.n; c++) {
    double sums[N] = {0}, sum = 0;

    for (int i = 0; i < N; i++)
      for (int j = 0; j < N; j++) sums[j] += PetscSqr(checks.values[c][i * N + j] - kept[c][i * N + j]);
    for (int j = 0; j < N; j++) sum += sums[j];
    memcpy(kept[c], checks.values[c], sizeof(Values));
    worst = NcWorse(worst, sqrt(sum) / (N * checks.allowed[c]));
  }
  return worst;
}

/* Likewise, along ingoing and along outgoing rays. */
static void MeasureTails(Checks checks, double tails[2])
{
  tails[0] = tails[1] = 0;
  for (int c = 0; c < checks.n; c++)
    for (int i = 0; i < N; i += 3) {
      NcNodal ingoing;

      for (int j = 0; j < N; j++) ingoing[j] = checks.values[c][j * N + i];
      tails[0] = NcWorse(tails[0], NcGaussTail(ingoing) / checks.allowed[c]);
      tails[1] = NcWorse(tails[1], NcGaussTail(checks.values[c] + i * N) / checks.allowed[c]);
    }
}

static void Guess(Square *s)
{
  NcNodal kappa;

  for (int j = 0; j < N; j++) kappa[j] = exp(s->bottom->values[NC_LOG_KAPPA][j]);
  for (int i = 0; i < N; i++) {
    memcpy(s->kappa + i * N, kappa, sizeof(kappa));
    for (int v = 0; v < NC_ALONG_INGOING; v++) memcpy(s->in[v] + i * N, s->bottom->values[v], sizeof(NcNodal));
    for (int j = 0; j < N; j++) s->out[NC_R_DOT][i * N + j] = s->left->values[NC_R_DOT][i];
  }
  FindRadiusAndField(s);
}

/* If it is solved, the two edges become the opposite ones. */
static NcSquareVerdict Solve(const NcSlice *slice, PetscBool cut, NcIngoingEdge *left, NcOutgoingEdge *bottom)
{
  Square    s       = {slice, left, bottom, cut, .right = *left, .top = *bottom};
  Values    kept[5] = {{0}};
  double    latest = INFINITY, change = INFINITY, tails[2] = {0};
  PetscBool rough = PETSC_FALSE;

  Guess(&s);
  const Checks checks = ChooseChecks(&s);

  for (int it = 0; it < MAX_ITERATIONS && change > SETTLED && !rough; it++) {
    const double before = latest;

    if (slice->has_avx2) IterateByAVX2(&s);
    else Iterate(&s);
    latest = MeasureChange(checks, kept);
    change = it > 1 ? latest * fmin(CONTRACTION * latest / before, 1) : latest;
    if (it % 3 != 2 && change > SETTLED) continue;
    MeasureTails(checks, tails);
    rough = (PetscBool)(fmax(tails[0], tails[1]) > (change > SETTLED ? HOPELESS * (1 + latest) : 1));
  }
  ForNodes (i)
    if (!(s.out[NC_R][i] > 0 && s.out[NC_R_DOT][i] < 0)) change = NAN;
  if (rough && !isnan(change)) return tails[0] > tails[1] ? NC_HALVE_INGOING : NC_HALVE_OUTGOING;
  if (!(change <= SETTLED)) return left->width > bottom->piece.high - bottom->piece.low ? NC_HALVE_INGOING : NC_HALVE_OUTGOING;
  *left   = s.right;
  *bottom = s.top;
  return NC_SQUARE_SOLVED;
}

NcSquareVerdict NcSquareCross(const NcSlice *slice, NcIngoingEdge *left, NcOutgoingEdge *bottom)
{
  return Solve(slice, PETSC_FALSE, left, bottom);
}

/* The square that a piece of the slice is the diagonal of. There d/dv and d/du are (d/dt +- d/dx) / 2, and G = a^2 / 2. */
NcSquareVerdict NcSquareLeaveSlice(const NcSlice *slice, const NcSliceNodes *nodes, NcIngoingEdge *right, NcOutgoingEdge *top)
{
  *right = (NcIngoingEdge){.width = nodes->piece.high - nodes->piece.low};
  *top   = (NcOutgoingEdge){.piece = nodes->piece};
  for (int j = 0, i = N - 1; j < N; j++, i--) {
    const double r_prime = nodes->r_x[j] / 2, k = NcSliceRootOfK(slice, nodes->r[j]);

    right->values[NC_R][i]       = nodes->r[j];
    right->values[NC_R_DOT][i]   = -r_prime;
    right->values[NC_M][i]       = nodes->m[j];
    right->values[NC_Q][i]       = nodes->Q[j];
    top->values[NC_R_PRIME][j]   = r_prime;
    top->values[NC_LOG_KAPPA][j] = log(PetscSqr(nodes->a[j]) / (4 * r_prime));
    for (int p = 0; p < slice->parts; p++) {
      const double f_t = k * nodes->phi_t[p][j], f_x = k * nodes->phi_x[p][j] + slice->root.slope * nodes->r_x[j] * nodes->phi[p][j];

      right->values[NC_F + 2 * p][i]     = k * nodes->phi[p][j];
      right->values[NC_F_DOT + 2 * p][i] = (f_t - f_x) / 2;
      top->values[NC_F_PRIME + p][j]     = (f_t + f_x) / 2;
    }
  }
  return Solve(slice, PETSC_TRUE, right, top);
}
