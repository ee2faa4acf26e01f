/*
  A potential from a formula. Evaluating that would take longer than the rest of a sweep, and differences would cost digits. So it is
  replaced by polynomials that match it to round-off, which give the derivative too.

  One piece lies about phi = 0. Outside it each octave is halved until its pieces fit. They are fitted as the field reaches them, but
  what they are depends on the formula alone.
*/
#include "model/potential.h"
#include "sys/expression.h"

#define NOISY 1e-9 /* the largest share of V that is taken for the rounding of terms that cancel */

enum {
  NODES   = NC_POTENTIAL_NODES,
  CHECKS  = 512, /* points at which a piece must match: a narrower feature may be missed */
  DEPTH   = 30,  /* of the halving, which a kink would never end */
  LOWEST  = -60,
  OCTAVES = NC_FIELD_OCTAVES - LOWEST,
  ROOM    = 4096
};

typedef struct {
  NcPotentialPiece piece;
  PetscBool        fits;
  int              halves[2]; /* among the nodes; 0 until they are needed */
} Node;

struct _n_NcPotential {
  NcExpression expression; /* in phi, and then the parameters */
  PetscReal    unit;
  char         text[NC_FORMULA_SIZE];
  int          used, octaves[2][OCTAVES];
  Node         nodes[ROOM]; /* the first lies about 0 */
};

static double Formula(NcPotential potential, double phi)
{
  potential->expression.values[0] = phi / potential->unit;
  return PetscSqr(potential->unit) * NcExpressionEvaluate(&potential->expression);
}

/* The Chebyshev series through the zeros of the next polynomial. Returns how many of its values are finite. */
static int Expand(NcPotential potential, const NcPotentialPiece *piece, double series[NODES], double *rounding)
{
  double least = INFINITY, most = -INFINITY;
  int    finite = 0;

  for (int k = 0; k < NODES; k++) series[k] = 0;
  for (int i = 0; i < NODES; i++) {
    const double x = sin(PETSC_PI * (2 * i + 1 - NODES) / (2 * NODES)), V = Formula(potential, piece->middle + x / piece->scale);
    double       before = x, now = 1;

    for (int k = 0; k < NODES; k++) {
      const double next = 2 * x * now - before;

      series[k] += (k ? 2 : 1) * V * now / NODES;
      before = now;
      now    = next;
    }
    finite += isfinite(V);
    least = fmin(least, V);
    most  = fmax(most, V);
  }
  *rounding = 4 * PETSC_MACHINE_EPSILON * (fmax(most, -least) + (most - least) * fabs(piece->middle) * piece->scale);
  return finite;
}

/* Leaves out the terms that are no larger than the noise. */
static void ToPowers(const double series[NODES], double noise, NcPotentialPiece *piece)
{
  double chebyshev[NODES][NODES] = {{1}, {0, 1}};

  for (int k = 2; k < NODES; k++)
    for (int i = 0; i <= k; i++) chebyshev[k][i] = (i ? 2 * chebyshev[k - 1][i - 1] : 0) - chebyshev[k - 2][i];
  for (int k = 0; k < NODES; k++) {
    piece->powers[k] = 0;
    if (k && fabs(series[k]) <= noise) continue;
    piece->degree = k;
    for (int i = 0; i <= k; i++) piece->powers[i] += series[k] * chebyshev[k][i];
  }
}

static double LargestMiss(NcPotential potential, const NcPotentialPiece *piece)
{
  double most = 0;

  for (int i = 0; i < CHECKS && !isnan(most); i++) {
    const double phi = piece->low + (piece->high - piece->low) * (i + 0.5) / CHECKS;
    double       V, slope;

    NcPieceEvaluate(piece, 1, &phi, &V, &slope);
    V -= Formula(potential, phi);
    most = isnan(V) ? NAN : fmax(most, fabs(V));
  }
  return most;
}

/* A piece on which the formula has no value at all fits, with NaN. */
static Node Fit(NcPotential potential, double low, double high)
{
  Node   node = {.piece = {.low = low, .high = high, .middle = 0.5 * (low + high), .scale = 2 / (high - low)}};
  double series[NODES], noise, upper = 0;

  const int finite = Expand(potential, &node.piece, series, &noise);

  ToPowers(series, noise, &node.piece);
  node.fits = (PetscBool)!finite;
  if (finite < NODES || !(fabs(series[NODES - 1]) + fabs(series[NODES - 2]) <= NOISY / PETSC_MACHINE_EPSILON * noise)) return node;
  const double miss = LargestMiss(potential, &node.piece);

  for (int k = NODES / 2; k < NODES; k++) upper = fmax(upper, fabs(series[k]));
  const PetscBool noisy = (PetscBool)(upper < 2 * miss && miss < NOISY / (4 * PETSC_MACHINE_EPSILON) * noise);

  if (noisy) ToPowers(series, 2 * miss, &node.piece);
  node.fits = (PetscBool)(noisy || miss <= 8 * noise);
  return node;
}

/* A weak field needs V(0) and a vanishing slope there exactly. */
static void BeginAnew(NcPotential potential)
{
  Node     *centre = potential->nodes;
  double   *powers = centre->piece.powers, size = 0;
  const int widest = -1;

  memset(potential->octaves, 0, sizeof(potential->octaves));
  potential->used = 1;
  for (int octave = widest; octave >= LOWEST && (octave == widest || !centre->fits); octave--)
    *centre = Fit(potential, -ldexp(1, octave), ldexp(1, octave));
  if (!centre->fits) centre->piece.degree = 0;
  for (int k = 0; k <= centre->piece.degree; k++) size += fabs(powers[k]);
  if (fabs(powers[1]) < 64 * PETSC_MACHINE_EPSILON * size) powers[1] = 0;
  if (isfinite(Formula(potential, 0))) powers[0] = Formula(potential, 0);
}

static Node *Visit(NcPotential potential, int *link, double low, double high)
{
  if (!*link) {
    *link                   = potential->used++;
    potential->nodes[*link] = Fit(potential, low, high);
  }
  return &potential->nodes[*link];
}

/* The piece is lent until the next call. Beyond NC_LARGEST_FIELD it is one that does not hold phi. */
const NcPotentialPiece *NcPotentialFindPiece(const NcModelSettings *settings, double phi)
{
  NcPotential   potential  = settings->potential;
  NcExpression *expression = &potential->expression;
  Node         *node       = potential->nodes;

  for (int i = 1; i < expression->count; i++) {
    if (expression->values[i] != settings->potential_parameters[i - 1]) potential->used = 0;
    expression->values[i] = settings->potential_parameters[i - 1];
  }
  if (!potential->used || potential->used + DEPTH >= ROOM) BeginAnew(potential);
  if ((phi >= node->piece.low && phi < node->piece.high) || !(fabs(phi) < NC_LARGEST_FIELD)) return &node->piece;
  const int    octave = ilogb(phi < 0 ? nextafter(-phi, 0) : phi);
  const double width = ldexp(1, octave), low = phi < 0 ? -2 * width : width;

  node = Visit(potential, &potential->octaves[phi < 0][octave - LOWEST], low, low + width);
  for (int depth = 0; depth < DEPTH && !node->fits; depth++) {
    const NcPotentialPiece *whole = &node->piece;

    node = phi < whole->middle ? Visit(potential, &node->halves[0], whole->low, whole->middle)
                               : Visit(potential, &node->halves[1], whole->middle, whole->high);
  }
  return &node->piece;
}

double NcPotentialAt(const NcModelSettings *settings, double phi, double *slope)
{
  double V = NAN;

  NcPotentialOnLine(settings, 1, &phi, &V, slope);
  return V;
}

/* The index among the parameters of a name that the formula uses, or -1. */
PetscInt NcPotentialFindParameter(NcPotential potential, const char name[])
{
  return NcExpressionFindParameter(&potential->expression, 1, name);
}

const char *NcPotentialText(NcPotential potential)
{
  return potential->text;
}

/*@
  NcModelCreatePotential - Adds a formula in phi to the potential of a scalar field.

  settings   - free its potential with NcModelDestroyPotential(). It gets the values of the parameters
  text       - V; for a complex field, phi is its size
  parameters - further names, as in "f=0.2,m=1"; or NULL
  unit       - of the formula's field: V is unit^2 times the formula at phi / unit

  A text that cannot be read raises NC_ERR_INPUT, and so does a build without muparser.
@*/
PetscErrorCode NcModelCreatePotential(NcModelSettings *settings, const char text[], const char parameters[], PetscReal unit)
{
  PetscFunctionBegin;
  PetscCall(PetscNew(&settings->potential));
  NcPotential potential = settings->potential;

  potential->expression = (NcExpression){.count = 1, .names = {"phi"}};
  potential->unit       = unit;
  PetscCall(PetscStrncpy(potential->text, text, sizeof(potential->text)));
  const PetscErrorCode code =
    NcExpressionParseWith(&potential->expression, "-model_potential", text, parameters, settings->potential_parameters);

  if (code) PetscCall(NcModelDestroyPotential(settings));
  PetscFunctionReturn(code);
}

/*@
  NcModelDestroyPotential - Frees the formula, if there is one.

  settings - all copies of them lose it too
@*/
PetscErrorCode NcModelDestroyPotential(NcModelSettings *settings)
{
  PetscFunctionBegin;
  if (settings->potential) NcExpressionReset(&settings->potential->expression);
  PetscCall(PetscFree(settings->potential));
  PetscFunctionReturn(PETSC_SUCCESS);
}
