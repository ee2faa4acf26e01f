/*
  NcLine - one cone, laid out for a sweep: a plain array for each quantity, from the centre, point 0, to the outer edge.

  A model writes its sweep once, as loops over the points and integrals along the line. The line supplies the rule:
  the paper's trapezoid rule if the centre lies on a ray, or one of order 2 to 8 if it lies anywhere between two.
  As in kernel.h, H, h and all rates are per cell of tau. There are no PETSc objects here, and no MPI.
*/
#pragma once

#include <nullcone/kernel.h>

#if defined(__cplusplus)
extern "C" {
#endif

#define NC_MAX_SWEEP_ORDER 8

typedef struct NcLine NcLine;

typedef enum {
  NC_LINE_INTEGRAL,
  NC_LINE_MEAN,
  NC_LINE_GROWTH
} NcLineSum;

struct NcLine {
  ptrdiff_t n;             /* points */
  double   *r, *inverse_r; /* both are 0 at the centre */
  union {
    double central_H; /* which is h there too */
    double lapse;     /* its former name */
  };
  double *focusing; /* for the model to fill: d ln H / dr */
  double *H, *h;    /* likewise */

  /* The rest is the rule's own. */
  int                   nfields;
  int                   order;  /* 0 for the trapezoid rule */
  double                gap;    /* cells from the centre to point 1 */
  bool                  grows;  /* r does, outward */
  double                centre; /* the stored r that stands for 0 */
  double                first_piece[NC_MAX_SWEEP_ORDER + 1];
  double               *dr, *scratch, *columns;
  ptrdiff_t             stride;
  const NcArrayKernels *arrays;
  void (*sum)(const NcLine *, NcLineSum, const double g[], double out[]);
  int ncomponents; /* as in NcModel */
};

/* A field of the state. Field 0 is r. */
static inline double *NcLineField(const NcLine *line, int field)
{
  return line->columns + field * line->stride;
}

/* For the model to fill, from field 1 on. The rate of r is -h / 2 in every model. */
static inline double *NcLineRate(const NcLine *line, int field)
{
  return NcLineField(line, line->nfields + field);
}

/* The model's derived quantities, and after them its work space. */
static inline double *NcLineColumn(const NcLine *line, int column)
{
  return NcLineField(line, 2 * line->nfields + column);
}

/* out = the integral of g dr from the centre */
static inline void NcLineIntegrate(const NcLine *line, const double g[], double out[])
{
  line->sum(line, NC_LINE_INTEGRAL, g, out);
}

/* Solves d(r out) = g dr. */
static inline void NcLineMean(const NcLine *line, const double g[], double out[])
{
  line->sum(line, NC_LINE_MEAN, g, out);
}

/* Solves d ln H = focusing dr. */
static inline void NcLineFocus(const NcLine *line)
{
  line->sum(line, NC_LINE_GROWTH, line->focusing, line->H);
}

/* A loop over the points, none of which may depend on another. */
#if defined(__clang__) || !defined(__GNUC__)
  #define NcForPoints(j, line) for (ptrdiff_t j = 0, nc_points = (line)->n; (j) < nc_points; (j)++)
  #define NC_UNVECTORISED
#else
  #define NcForPoints(j, line) _Pragma("GCC ivdep") for (ptrdiff_t j = 0, nc_points = (line)->n; (j) < nc_points; (j)++)
  #define NC_UNVECTORISED      __attribute__((optimize("no-tree-vectorize", "fp-contract=off")))
#endif

/* What the kernels do to whole arrays, each at its own width. */
struct NcArrayKernels {
  int lanes;
  void (*split)(NcLine *, ptrdiff_t first, const double u[]);             /* a state into the columns, from point `first` on */
  void (*merge)(const NcLine *, ptrdiff_t first, double rates[]);         /* and the rates back */
  void (*differentiate)(NcLine *);                                        /* r, inverse_r, dr and grows */
  void (*sum)(const NcLine *, NcLineSum, const double g[], double out[]); /* by the rule of the line's order */
  void (*search)(const NcLine *, ptrdiff_t *peak, ptrdiff_t *trap);       /* the points of an NcCone's peak and trap */
  /* y += the sum of weights[k] x[k] */
  void (*combine)(ptrdiff_t n, int count, const double weights[], const double *const x[], double y[]);
  /* The largest |u - v| / (floors[field] + |u|) over n rays. It is NaN if any is. */
  double (*distance)(ptrdiff_t n, int nfields, const double floors[], const double u[], const double v[]);
  /* y = from + the sum of weights[k] x[k], in one pass. The two may be the same. */
  void (*add)(ptrdiff_t n, int count, const double weights[], const double *const x[], const double from[], double y[]);
};

typedef void NcLineSweepFn(const void *model, NcLine *);

const NcArrayKernels *NcKernelArrays(const NcKernel *);

size_t NcLineWorkSize(ptrdiff_t rays, int nfields, int ncolumns);
void   NcLineInitialize(NcLine *, const NcKernel *, ptrdiff_t rays, int nfields, void *work);
void   NcLineLayOnRay(NcLine *, ptrdiff_t n, const double u[], bool whole);
void   NcLineLayBetweenRays(NcLine *, int order, double gap, ptrdiff_t n, const double u[]);
void   NcLineLayRule(NcLine *, int order, double gap, ptrdiff_t n, double weights[]);
void   NcLineSweep(NcLine *, NcLineSweepFn *, const void *model, double rates[]);
bool   NcLineIsSound(const NcLine *);
void   NcLineMeasure(const NcLine *, NcCone *);
double NcLineInterpolate(const NcLine *, const double values[], double ray);
double NcLineFlops(const NcLine *);

#if defined(__cplusplus)
}
#endif
