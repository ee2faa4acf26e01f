/*
  NcCrossing - cones that pass through a horizon.

  The state of the other schemes divides by dr/drho, which passes zero there. With ds^2 = -2 G dtau drho + r^2 dOmega^2 and
  ' for d/drho, this one does not:

    p = r',    s = (ln G)',    psi = (sqrt(K) phi)'

  A late cone clings to the horizon from the centre out to a front, where it leaves. Rays well behind the front are frozen:
  they no longer change. So each leg steps only a window, on rays that are laid anew for it, and then puts that back.

  Each file uses only those that are listed before it here.
*/
#pragma once

#include <nullcone/scheme.h>

/* The field on a sphere, or the imaginary part of a complex one. */
typedef struct {
  PetscReal psi, phi;
  PetscReal rate;  /* sqrt(K) dphi/dtau / G, which stays finite on a frozen ray; with a charge, D takes the place of d */
  PetscReal phi_v; /* dphi/dv */
} NcComponent;

typedef struct {
  PetscReal   tau, rho;
  PetscReal   p, r, m, log_G;
  PetscReal   r_rate;        /* dr/dtau / G */
  PetscReal   v;             /* the advanced time, dv = -G drho / (dr/dtau) */
  PetscReal   charge, gauge; /* Q, and a / G */
  NcComponent field[2];
  PetscReal   violation; /* of the constraints, relatively */
  PetscReal   piece;     /* the longest that resolves it, as in NcDensity */
} NcSphere;

/* The mass that is constant outside the matter. */
static inline PetscReal NcSphereMass(const NcModel *model, const NcSphere *sphere)
{
  return sphere->m + NcModelMassExcess(model, sphere->r, sphere->charge);
}

static inline int NcCrossingComponents(const NcModel *model)
{
  return model->charge_column ? 2 : 1;
}

/* Spheres with ascending rho. A cone begins at the centre. */
typedef struct {
  PetscInt  n, capacity;
  NcSphere *spheres;
} NcCurve;

static inline NcSphere *NcCurveEnd(const NcCurve *curve)
{
  return &curve->spheres[curve->n - 1];
}

#define NC_MAX_WINDOW_PIECES 1024
#define NC_PIECE_GROWTH      2 /* the e-foldings of G in a piece, at most */

/* How the time t of the steps passes. Each holds one rate on the last ray, since tau itself comes to a halt. */
typedef enum {
  NC_CLOCK_METRIC,    /* G = 1/2, which at infinity makes t the Bondi time */
  NC_CLOCK_EXPANSION, /* dp/dt = -1 */
  NC_CLOCK_RADIUS,    /* dr/dt = -1 */
  NC_CLOCK_PEAK       /* G = 1/2 on the ray `timer` instead: beside an inner horizon the last ray hardly moves */
} NcClock;

/* A state vector holds these, and then p, s and the components of psi, each on all rays. */
enum {
  NC_WINDOW_CENTRE,    /* in cells from ray 0 */
  NC_WINDOW_TIME,      /* at the centre, since the leg began */
  NC_WINDOW_RADIATION, /* the change of a real radiation field on the last ray, likewise */
  NC_WINDOW_HEAD
};

/* The rays of one leg, evenly spaced in a label, with the operator that gives their rates. */
typedef struct {
  const NcModel *model;
  PetscInt       rays;
  PetscReal     *rho, *cell; /* on each ray; the latter is drho per cell */
  PetscReal      cells;      /* in a piece */
  NcSphere       inner;      /* on ray 0, which is frozen unless it is the centre */
  NcClock        clock;
  PetscInt       timer; /* the ray that it reads */
  Vec            state, rates;
  Mat            sweep;

  /* from the latest sweep */
  NcLine   *line;  /* its point 1 is ... */
  PetscInt  first; /* ... this ray, the first that is live */
  PetscBool sound;
  PetscReal pace; /* by which G is scaled for the clock, if it is 1 at the inner end */
} NcWindow;

static inline PetscBool NcWindowHasCentre(const NcWindow *window)
{
  return (PetscBool)(window->inner.r == 0);
}

typedef struct NcCrossing NcCrossing;

/* Called after each step, with the part of the cone that it has changed. */
typedef PetscErrorCode NcCrossingStepFn(const NcCrossing *, const NcCurve *window, void *ctx);

struct NcCrossing {
  const NcModel  *model;
  const NcKernel *kernel;
  TS              ts;
  PetscReal       rtol; /* of the steps; it also sets the cells in a piece, and which rays are frozen */

  NcCurve   cone;
  PetscReal bondi_time, radiation; /* on the last ray; they mean that if it is at infinity */
  PetscReal log_step;              /* of the next step in tau */
  PetscReal last_tau;              /* where the centre has come so near to the last ray that no horizon can follow */
  PetscInt  central_steps;         /* that have been taken with the centre in the window */
  NcEnding  ending;                /* of the latest leg: NC_END_HORIZON if it has arrived, NC_END_TIME at last_tau */

  NcCrossingStepFn *stepped; /* or NULL */
  void             *ctx;
};

/* curve.c */
PETSC_INTERN PetscErrorCode NcCurveAppend(NcCurve *, PetscInt n, const NcSphere[]);
PETSC_INTERN PetscErrorCode NcCurveDestroy(NcCurve *);
PETSC_INTERN PetscInt       NcCurveFind(const NcCurve *, PetscReal rho);
PETSC_INTERN NcSphere       NcCurveInterpolate(const NcCurve *, PetscReal rho);
PETSC_INTERN void           NcCurveCut(NcCurve *, PetscReal rho);
PETSC_INTERN PetscInt       NcConeFindQuiet(const NcCurve *, PetscReal share);

/* equations.c */
PETSC_INTERN PetscBool      NcModelCrosses(const NcModel *);
PETSC_INTERN PetscErrorCode NcWindowCreateSweep(NcWindow *, const NcKernel *);
PETSC_INTERN PetscReal      NcWindowUnit(const NcWindow *, PetscInt ray, PetscReal p);
PETSC_INTERN PetscReal      NcWindowThaw(const NcWindow *);
PETSC_INTERN PetscInt       NcWindowFindPeak(const NcWindow *);
PETSC_INTERN PetscReal      NcWindowRadius(const NcWindow *, PetscReal later);

/* spheres.c */
PETSC_INTERN PetscErrorCode NcWindowConvert(NcWindow *, const NcLine *swept);
PETSC_INTERN PetscReal      NcSphereNews(const NcModel *, const NcSphere *, int component);
PETSC_INTERN PetscErrorCode NcWindowRead(NcWindow *, NcCurve *);

/* window.c */
PETSC_INTERN PetscErrorCode NcWindowCreate(const NcCrossing *, PetscInt rays, const PetscReal rho[], NcWindow *);
PETSC_INTERN PetscErrorCode NcWindowOpen(const NcCrossing *, NcWindow *);
PETSC_INTERN PetscErrorCode NcWindowMeasurePhase(const NcWindow *, PetscReal *largest, NcSphere spheres[]);
PETSC_INTERN PetscErrorCode NcWindowClose(NcWindow *, NcCurve *cone);
PETSC_INTERN PetscErrorCode NcWindowDestroy(NcWindow *);
PETSC_INTERN PetscReal      NcPieceCells(PetscReal rtol);

/* leg.c */
PETSC_INTERN PetscErrorCode NcCrossingCreate(const NcModel *, const NcKernel *, const char prefix[], PetscReal rtol, NcCrossing *);
PETSC_INTERN PetscErrorCode NcCrossingBegin(NcCrossing *, const NcLine *swept, const PetscReal rho[], PetscReal time);
PETSC_INTERN PetscErrorCode NcCrossingTakeLeg(NcCrossing *, PetscReal radius);
PETSC_INTERN PetscErrorCode NcCrossingDestroy(NcCrossing *);

/* A ray is frozen if r moves there by less than this share of its fastest on the cone. */
static inline PetscReal NcCrossingFrozen(const NcCrossing *crossing)
{
  return crossing->rtol / 10;
}
