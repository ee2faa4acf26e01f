/*
  From data on a time slice to the first cone.

  x is the radius that the data are given in, areal or isotropic. Light leaves each point of the slice both ways, so two values of x
  name a sphere to its future: that of the outgoing ray through it, and that of the ingoing one. The first cone is the outgoing ray from
  x = 0. Only what lies before it is solved for, so it does not matter if the inside collapses soon.

  The slice is cut into pieces, on each of which the data are polynomials. The rays from their ends cut spacetime into squares.

  Each file uses only those that are listed before it here.
*/
#pragma once

#include "collapse/collapseimpl.h"
#include "collapse/slice/gauss.h"
#include "collapse/slice/slice.h"
#include "model/models.h"

#define NC_NARROWEST  1e-12 /* piece, as a share of x, or near the centre of the data's own length */
#define NC_TAIL_NOISE 2e-14 /* what rounding gives a tail, as a share of the values */

enum {
  NC_SLICE_FIELD    = 0, /* the real part, and then the imaginary one */
  NC_SLICE_VELOCITY = 2
};

/* One function of the data, times the amplitude, and less the vacuum. */
typedef struct {
  NcProfile       profile;
  NcProfileShape *shape; /* or NULL for zero */
  PetscReal       factor, vacuum;
  PetscReal       end;          /* of its table, or infinity ... */
  PetscReal       value, slope; /* ... where it has these ... */
  PetscBool       fades;        /* ... and goes on as an exponential, or else as a + b / x */
} NcSliceFunction;

typedef struct {
  PetscReal low, high, tolerance;
} NcPiece;

/* Why the slice goes no further. */
typedef enum {
  NC_SLICE_GOES_ON,
  NC_SLICE_NO_VALUE,
  NC_SLICE_JUMPS,
  NC_SLICE_DETAILED,
  NC_SLICE_TOO_FAR,
  NC_SLICE_HORIZON,
  NC_SLICE_COSMOLOGICAL_HORIZON,
  NC_SLICE_UNBOUND, /* no stretch makes x the isotropic radius */
  NC_SLICE_UNRESOLVED
} NcSliceStop;

typedef struct {
  const NcProfile *profile;
  const NcModel   *model;
  NcRootOfK        root;
  PetscBool        has_avx2;
  int              parts; /* of the field */
  NcSliceFunction  functions[NC_PROFILE_FUNCTIONS];
  PetscReal        length;       /* L */
  PetscReal        first_octave; /* the x that it ends on */
  PetscReal        size;         /* of the data: the range of the field, plus what the velocity adds to that */
  PetscReal        core;         /* the x within which they hardly change */
  PetscReal        tolerance;    /* as a share of the size; noise in the data raises it */
  PetscBool        hasty;

  PetscInt    npieces, capacity; /* that have been surveyed */
  NcPiece    *pieces;
  PetscReal   surveyed; /* up to this x */
  NcSliceStop stop;     /* there */

  PetscReal central_stretch; /* ln(r / x) at the centre */
} NcSlice;

/* What the constraints carry outward. m is less the share of Lambda. */
typedef struct {
  PetscReal   x, m, Q, stretch; /* the last is ln(r / x) */
  PetscInt    piece;            /* that x lies in, or ends */
  NcSliceStop stop;
} NcSlicePoint;

/* The slice on the nodes of a stretch of x. With l for the proper length, a = dl/dx. */
typedef struct {
  NcPiece      piece;
  NcNodal      r, r_x, a, m, Q;
  NcNodal      phi[2], phi_x[2], phi_t[2]; /* less the vacuum; phi_t is a times the velocity */
  NcSlicePoint end;
} NcSliceNodes;

/* data.c */
PETSC_INTERN PetscErrorCode NcSliceChooseFunctions(NcSlice *);
PETSC_INTERN void           NcSliceSample(const NcSlice *, int function, PetscInt n, const double x[], double values[]);
PETSC_INTERN void           NcSliceSamplePiece(const NcSlice *, int function, NcPiece, NcNodal values);
PETSC_INTERN PetscReal      NcSliceTableNoise(const NcSlice *);

/* centre.c */
PETSC_INTERN PetscErrorCode NcSliceCheckCentre(const NcSlice *);
PETSC_INTERN PetscBool      NcSliceIsRoughAtCentre(const NcSlice *);

/* survey.c */
PETSC_INTERN PetscErrorCode NcSliceSurveyMore(NcSlice *);

/* constraints.c */
typedef PetscErrorCode      NcSliceVisitFn(const NcSliceNodes *, void *ctx, PetscBool *resolved, PetscBool *done);
PETSC_INTERN PetscErrorCode NcSliceMarch(NcSlice *, PetscReal end, NcSliceVisitFn *, void *ctx, NcSlicePoint *);
PETSC_INTERN PetscErrorCode NcSliceMassWithin(NcSlice *, PetscReal x, PetscReal *mass);
PETSC_INTERN PetscErrorCode NcSliceMarchToInfinity(NcSlice *, NcSlicePoint *, PetscReal *mass);
PETSC_INTERN PetscErrorCode NcSliceNormalise(NcSlice *, NcSlicePoint *);

/* square.c. What changes along outgoing rays is carried from square to square on an ingoing edge, and the other way round. */
enum {
  NC_R,
  NC_R_DOT,
  NC_M,
  NC_F, /* sqrt(K) phi, less the vacuum */
  NC_F_DOT,
  NC_F_IMAGINARY,
  NC_F_DOT_IMAGINARY,
  NC_Q,
  NC_GAUGE,
  NC_ALONG_OUTGOING
};

enum {
  NC_R_PRIME,
  NC_LOG_KAPPA,
  NC_F_PRIME,
  NC_F_PRIME_IMAGINARY,
  NC_ALONG_INGOING
};

typedef struct {
  PetscReal width;
  NcNodal   values[NC_ALONG_OUTGOING];
} NcIngoingEdge;

typedef struct {
  NcPiece piece;
  NcNodal values[NC_ALONG_INGOING];
} NcOutgoingEdge;

typedef enum {
  NC_SQUARE_SOLVED,
  NC_HALVE_INGOING, /* the edge */
  NC_HALVE_OUTGOING
} NcSquareVerdict;

PETSC_INTERN NcSquareVerdict NcSquareCross(const NcSlice *, NcIngoingEdge *, NcOutgoingEdge *);
PETSC_INTERN NcSquareVerdict NcSquareLeaveSlice(const NcSlice *, const NcSliceNodes *, NcIngoingEdge *, NcOutgoingEdge *);

/* columns.c. A piece of the first cone has r and f on Gauss's nodes and on both ends. */
enum {
  NC_CONE_NODES = NC_GAUSS + 2
};

typedef struct {
  NcPiece   piece;
  PetscReal r[NC_CONE_NODES], f[2][NC_CONE_NODES];
} NcConePiece;

typedef struct {
  PetscInt     n, capacity;
  NcConePiece *pieces;
  PetscReal    central[2]; /* phi, less the vacuum */
  int          last_node;  /* of the last piece: the first that has the radius asked for, or 0 */
  PetscReal    trapped;    /* the radius at which it falls back instead, or 0 */
  NcSlicePoint end;        /* of the slice that it has taken */
} NcConePieces;

PETSC_INTERN PetscErrorCode NcSliceFindCone(NcSlice *, PetscReal radius, NcConePieces *);

/* table.c */
PETSC_INTERN PetscErrorCode NcConePiecesTabulate(const NcSlice *, const NcConePieces *, PetscReal radius, NcSpline[2], PetscReal *last_ray);

static inline void NcPieceNodes(NcPiece piece, NcNodal x)
{
  for (int j = 0; j < NC_GAUSS; j++) x[j] = piece.low + (piece.high - piece.low) * NcGauss.nodes[j];
}

static inline NcPiece NcPieceHalf(NcPiece piece, int half)
{
  *(half ? &piece.low : &piece.high) = (piece.low + piece.high) / 2;
  return piece;
}

static inline PetscBool NcPieceIsNarrowest(const NcSlice *slice, NcPiece piece)
{
  return (PetscBool)(piece.high - piece.low < NC_NARROWEST * fmax(piece.high, slice->core));
}

static inline PetscReal NcSliceRootOfK(const NcSlice *slice, PetscReal r)
{
  return slice->root.at_centre + slice->root.slope * r;
}

/* The error of the field that is allowed at a radius. Beyond L it falls as a wave does, down to where the terms of a formula cancel. */
static inline PetscReal NcSliceFieldTolerance(const NcSlice *slice, PetscReal tolerance, PetscReal r)
{
  return slice->size * (tolerance * fmin(1, NcSliceRootOfK(slice, slice->length) / NcSliceRootOfK(slice, r)) + NC_TAIL_NOISE / 4);
}

/* The same for the metric, where it has this 1 - 2m/r. Far within the core it hardly matters, and a flaw there would never be resolved. */
static inline PetscReal NcSliceMetricTolerance(const NcSlice *slice, NcPiece piece, PetscReal flatness)
{
  return fmax(piece.tolerance, NC_TAIL_NOISE / fmin(flatness, 1)) * fmax(1, slice->core / piece.high);
}
