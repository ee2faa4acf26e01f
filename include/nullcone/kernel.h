/*
  Steps, sweeps and interpolation on plain arrays: no PETSc objects and no MPI. Whatever takes an NcPoint is fused for
  the massless scalar field; line.h serves every model.

  A cone is an array of points, from the centre u[0] to the outer edge u[n-1]. The radius stored at the centre is never
  read: it is zero. Since Delta tau = Delta rho, the spacing cancels from every step. It appears nowhere here, and H, h and all
  rates are per step, which is Delta times their usual value.
*/
#pragma once

#include <stdbool.h>
#include <stddef.h>

#if defined(__cplusplus)
extern "C" {
#endif

#define NC_MIN_CONE_POINTS         4 /* that a sweep or a step needs */
#define NC_MAX_INTERPOLATION_ORDER 7
#define NC_MAX_MODEL_RESULTS       4

typedef struct {
  double r, Phi;
} NcPoint;

typedef struct {
  double phi, H, h;
} NcFields;

typedef struct {
  double compactness; /* 2m/r */
  double ray;         /* in cells from the centre */
  double radius;
} NcPeak;

/* Why a run has ended. */
typedef enum {
  NC_END_NONE,        /* it has reached its last cone, or nothing is left to collapse */
  NC_END_TIME,        /* at its end time */
  NC_END_COMPACTNESS, /* at the 2m/r that was asked for */
  NC_END_HORIZON,     /* adaptive steps have come as close to one as they go */
  NC_END_BREAKDOWN,   /* a cone is not sound, or changes faster than any step can follow */
  /* The next three are failures of adaptive steps under their options, and say nothing of the spacetime. */
  NC_END_REJECTED,
  NC_END_STEPS_TOO_SHORT,
  NC_END_STEP_TOO_LONG,
  /* These two say why a breakdown is no black hole. */
  NC_END_RUNAWAY,   /* the field has fallen far down a negative potential */
  NC_END_EXPANSION, /* the outer rays lie beyond a cosmological horizon */
  /* Data on a slice have their centre inside a black hole already, so there is no first cone, and no result but the outcome. */
  NC_END_INSIDE
} NcEnding;

/* What a sweep measures on one cone. If the cone is not sound, the other members mean nothing; nor does the place of a peak below 1e-13. */
typedef struct { /* NOLINT(*.Padding): the order is released */
  bool sound;    /* r grows outward, and every value is finite */
  union {
    double elapsed; /* the central proper time that the step from this cone takes */
    double lapse;   /* its former name */
  };
  double field; /* field 1 of the state at the centre, which is phi there */
  double slope; /* half its derivative in r, which is d phi / d r */
  double outer_radius, outer_mass;
  NcPeak peak;   /* the grid point of largest compactness */
  NcPeak vertex; /* the same between grid points, from a parabola through three of them */
  /* Where the lesser of 2m/r and s / (1 + s) is largest, with s = d ln H / d ln r. The two meet at a peak of the
     massless field, but a region that is trapped toward the past raises 2m/r alone. The fused kernels give the peak. */
  NcPeak   trap;
  double   outer_field, outer_H; /* at the outer edge: the model's first derived quantity, and H over its central value */
  double   imbalance;      /* from adaptive steps: the change of the outer mass, up to the next cone, that the matter does not explain */
  NcEnding ending;         /* on a cone that is not sound, from adaptive steps; else 0 */
  double   trapped_excess; /* the model's mass less m, at the trap */
  double   own[NC_MAX_MODEL_RESULTS]; /* the model's results */

  /* Each of the rest is 0 unless the model has it. */
  double field_phase, slope_phase; /* of a complex field, whose sizes are above */
  double outer_charge, trapped_charge;
  double outer_flow; /* the rate of the outer mass in the central time */
  double support;    /* 2 |U| at the peak, for a shrunk model: its compactness is a verdict only where that is small */
  double sunk;       /* the most that 2 r^2 V lies below its value in empty space, and below that at the edge */
} NcCone;

/* The kernels know the first two. NcSchemeRegister() gives out further numbers. */
typedef enum {
  NC_SCHEME_LWR,
  NC_SCHEME_EULER,
  NC_SCHEME_RK
} NcScheme;

/* Lets a kernel start on a cone that is still arriving, and hand on the inner part of the result early. */
typedef struct {
  ptrdiff_t (*fetch)(void *ctx, ptrdiff_t have); /* waits until more than `have` points are in place, and returns how many are */
  void (*release)(void *ctx, ptrdiff_t ready);   /* the points before u[ready] hold their final values; ready never falls, and ends at n */
  void *ctx;
} NcStream;

/* Consecutive steps, taken in place. Each drops a point, so the new cone is u[steps] to u[n-1]. */
typedef struct {
  NcScheme        scheme;
  NcPoint        *u;
  ptrdiff_t       n, steps; /* n - steps + 1 >= NC_MIN_CONE_POINTS */
  NcCone         *cones;    /* out, or NULL to save time: the `steps` cones that the steps start from, up to the first unsound one */
  void           *work;     /* NcKernelWorkSize() bytes, aligned for a double */
  const NcStream *stream;   /* or NULL, if the whole cone is there */
} NcBlock;

typedef struct NcArrayKernels NcArrayKernels;

/* A kernel's result is the same to the bit however the steps are divided into blocks, with or without a stream. */
typedef struct {
  const char *name;
  int         depth; /* blocks run fastest with a multiple of this many steps */
  bool (*supported)(void);
  bool (*advance)(const NcBlock *); /* whether all the cones that the steps start from are sound; false for a scheme that it lacks */
  /* fine[i * ratio + k] += the Lagrange polynomial through order + 1 of the n coarse points, at i + k / ratio; n > order */
  void (*interpolate)(int order, int ratio, ptrdiff_t n, const NcPoint coarse[], NcPoint fine[]);
  const NcArrayKernels *arrays; /* see line.h; NULL for the scalar ones */
} NcKernel;

extern const NcKernel *const NcKernels[]; /* fastest first, "scalar" last, then NULL */

const NcKernel *NcKernelFind(const char name[]);
size_t          NcKernelWorkSize(ptrdiff_t n, ptrdiff_t steps);
double          NcKernelFlops(NcScheme, ptrdiff_t n, ptrdiff_t steps);

void   NcSweepRates(ptrdiff_t n, const NcPoint u[], NcPoint rates[], NcCone *);
void   NcSweepFields(ptrdiff_t n, const NcPoint u[], NcFields fields[]);
void   NcLagrangeWeightsAt(int n, const double nodes[], double x, double weights[]);
void   NcLagrangeWeights(int order, double x, double weights[]);
double NcChangePerCell(int order, ptrdiff_t n, const double f[], ptrdiff_t j);
void   NcInterpolateFields(int order, int ratio, ptrdiff_t n, int nfields, const double coarse[], double fine[]);

void NcStaggerCone(ptrdiff_t n, int nfields, const double u[], const double f[], double half[]);
void NcAddStaggeredRates(ptrdiff_t n, int nfields, const double f[], double u[]);
void NcAddRates(ptrdiff_t n, int nfields, const double f[], double u[]);

#if defined(__cplusplus)
}
#endif
