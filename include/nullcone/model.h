/*
  NcModel - the matter: its fields, their initial cone, and the sweep that gives their rates.

  A model is a registered function that fills in this table, given its parameters. The table is a plain value, and is
  copied freely. share/examples/twofields.c registers a model from outside the library.
*/
#pragma once

#include <nullcone/line.h>
#include <nullcone/sys.h>

#define NC_MODEL_SCALAR     "scalar"
#define NC_MODEL_COMPLEX    "complex"
#define NC_MODEL_YANG_MILLS "yang-mills"

#define NC_MAX_MODEL_PARAMETERS 8

typedef struct _n_NcPotential *NcPotential;

/* Which model, with which parameters. All zeros stand for the massless scalar field. */
typedef struct {
  char      type[64];
  PetscReal parameters[NC_MAX_MODEL_PARAMETERS];
  void     *ctx; /* lent: what the model needs beyond numbers */

  NcPotential potential; /* from NcModelCreatePotential(), or NULL; copies share it, but not the values of its names */
  PetscReal   potential_parameters[NC_MAX_PROFILE_PARAMETERS];
} NcModelSettings;

/* A parameter is 0 unless its option is given. */
typedef struct {
  const char *option, *help;
  PetscReal   min, max;
} NcModelParameter;

/* The user's data on the rays of the initial cone, less the model's vacuum: amplitude times shape. */
typedef struct {
  PetscInt         n;
  PetscReal        amplitude;
  const PetscReal *r, *shape; /* function k is at shape + k n */
  PetscInt         order;     /* of the differences, 4 or 8 */
  const PetscReal *cells;     /* r over its change in a cell */
} NcData;

/* Matter with the Lagrangian -K |D phi|^2 / 2 - U on the plane of tau and rho. U = K V, and K is a constant, or one times r^2. */
typedef struct {
  PetscReal K, V;
  PetscReal dV_dphi, r_dV_dr;
} NcLagrangian;

/* Where in a run a result is read. */
typedef enum {
  NC_ON_HORIZON,
  NC_ON_FIRST_CONE,
  NC_ON_ALL_CONES,
  NC_ON_LAST_CONE,
  NC_AT_INFINITY,
  NC_IN_TAIL,
  NC_IN_RINGING /* of a black hole, and its tail */
} NcPlace;

/* A derived quantity, on the settled horizon or at the outer edge of the first or the last cone. */
typedef struct {
  NcLabel     label;
  PetscInt    column;
  NcPlace     place;
  const char *against; /* or NULL: the key of a result that its error counts against, where that is larger */
} NcModelResult;

typedef struct NcModel NcModel;

struct NcModel {
  NcModelSettings         settings;
  PetscInt                nparameters;
  const NcModelParameter *parameters;

  PetscInt       nfields, nderived, nwork; /* the last two count the columns of the line; nderived is at least 1 */
  const NcLabel *fields, *derived;         /* fields[0] is r */
  PetscReal      gap;                      /* a ray closer to the centre than this, in cells, is not swept; 0 for 0.01 */

  /* Fills the fields from 1 on; u holds nfields values for each ray. */
  PetscErrorCode (*initial)(const NcModel *, const NcData *, PetscReal u[]);
  /* Fills the line's focusing, H and h, the rates and the derived quantities. See NC_VECTORISE(). */
  NcLineSweepFn *sweep;

  /* All the rest is optional, and holds for some matter only. */

  /* The Ricci scalar at the centre, or another curvature if that vanishes. Without it no curvature is reported. */
  PetscReal (*curvature)(const NcModel *, const NcCone *);
  /* The change of the outer mass that the matter accounts for, between two cones that are `cells` apart and close.
     It follows from `lagrangian`, unless it is given. */
  PetscReal (*massflow)(const NcModel *, const NcCone *before, const NcCone *after, PetscReal cells);
  /* The radius beyond which a cone of n points is too weak ever to collapse; 0 if all of it is. Zoom and all shortcuts need it. */
  PetscReal (*quietradius)(const NcModel *, PetscInt n, const PetscReal u[]);
  /* Where the fields are constant from the centre on, space is flat and stays so. A shortcut skips those rays. */
  PetscBool flat_interior;
  /* Weak rays outside the field stay weak, since the mass grows outward and only radiation carries it. They can be dropped. */
  PetscBool mass_grows_outward;
  /* Above `collapse`, 2m/r alone shows that a broken cone was collapsing; `horizon` is a good value to end a run at.
     With zeros a run goes on to the breakdown, which NcCone.trap judges.
     Parareal may stop early on a run that stays below `dispersal`. When the trap reaches `formed`, a hole is there but has not yet begun to grow. */
  struct {
    PetscReal collapse, horizon, dispersal, formed;
  } compactness;
  /* The equations, or those of `echo_sweep`, have two fields and no scale. Half an echo multiplies field 1 by this sign.
     Unless that has a dimension, a constant may be added to it. With 0 there is no -task mode. */
  PetscReal echo_sign;
  /* The transposed Jacobian of `steps` steps from the cone u of n points, for -task contraction. On entry
     u_bar + steps belongs to the last cone; on return all of u_bar belongs to u. */
  PetscErrorCode (*transpose)(const NcKernel *, NcScheme, PetscInt n, PetscInt steps, const NcPoint u[], NcPoint u_bar[]);
  /* Takes a block of Lax-Wendroff-Richtmyer or Euler steps faster than they are composed from the sweep. */
  bool (*fused)(const NcKernel *, const NcBlock *);
  /* The equations have a scale, and these are their limit far below it. */
  NcLineSweepFn *echo_sweep;
  /* In a given gravitational field, the fields go as a length to minus this power. With 0 they are strong at about 1. */
  PetscInt field_dimension;
  /* The first derived quantity, which the user's data give, in empty space. Unless this is 0, it must have that value at
     the centre, and no slope there. */
  PetscReal vacuum;
  /* The matter can form a lump that stays. Whether one may be left, given the last cone and one that is still wide. */
  PetscBool (*lingers)(const NcModel *, const NcCone *wide, const NcCone *last);
  /* Waves reach null infinity. Given a swept line that goes far out, this makes the cone's outer_mass the Bondi mass, and
     its outer_field the radiation field. It may use up the work space. */
  void (*radiation)(const NcModel *, const NcLine *, NcCone *);
  PetscReal luminosity; /* the Bondi mass falls at this times the square of the radiation's rate in Bondi time */

  PetscBool at_infinity; /* not the model's to set: the outer edge stands for null infinity */

  /* With this a model of one field, its first derived quantity, or of a complex one, is followed through the horizon. */
  NcLagrangian (*lagrangian)(const NcModel *, PetscReal r_squared, PetscReal phi);
  PetscInt             nfunctions;  /* that the data consist of; 0 for 1 */
  PetscInt             ncomponents; /* so many fields after r, and derived quantities, form one field, whose size is reported */
  PetscInt             mass_excess; /* the derived quantity that, added to m, gives the conserved mass; 0 if m is that */
  PetscInt             nresults;
  const NcModelResult *results;

  /* What an echo needs, if it is steeper than the scalar field's. */
  PetscInt  echo_cells; /* on the coarsest grid of order 8 */
  PetscReal echo_reach; /* times the default domain */
  PetscReal echo_field; /* the size that field 1 reaches, with the radius of the peak as the unit of length */

  PetscBool mirrored; /* minus `vacuum` is one too: an evolution changes the sign if its data have that at the centre */

  PetscReal lambda; /* the cosmological constant, half of which is in the V of `lagrangian` */
  /* A complex field has two components, which `lagrangian` takes the size of, and its charge Q as a derived quantity. That is
     normalised as in 1 - 2M/r + Q^2/r^2, and adds Q^2 / (2 r^2) to U. */
  PetscInt       charge_column;
  PetscReal      charge; /* e in D = d + i e A */
  const NcLabel *size;   /* of a field with several components */
  /* The rate of the outer mass in the central time, on a swept line. It takes the place of `massflow` and `luminosity`, and may use
     up the work space. */
  PetscReal (*flow)(const NcModel *, const NcLine *);
  PetscBool takes_potential;  /* that of the settings */
  PetscInt  potential_column; /* has V after a sweep, if that may be negative, so that the field can run away; else 0 */
  /* Adds what holds only far below the matter's own scales: `quietradius`, and the compactness of a collapse. A zoom calls it. */
  void (*shrink)(NcModel *);
};

/* The mass that is constant outside the matter, less m. */
static inline PetscReal NcModelMassExcess(const NcModel *model, PetscReal r, PetscReal charge)
{
  return (charge != 0 ? 0.5 * charge * charge / r : 0) - model->lambda * r * r * r / 6;
}

/* That of the field which results show. */
static inline const NcLabel *NcModelFieldLabel(const NcModel *model)
{
  return model->size ? model->size : model->derived;
}

/* Fills in a model whose settings are there, and whose other members are zero. */
typedef PetscErrorCode NcModelCreateFn(NcModel *);

PETSC_EXTERN PetscErrorCode NcModelRegister(const char[], NcModelCreateFn *);
PETSC_EXTERN PetscErrorCode NcModelSetFromOptions(MPI_Comm, const char prefix[], NcModelSettings *);
PETSC_EXTERN PetscErrorCode NcModelSetUp(const NcModelSettings *, NcModel *);
PETSC_EXTERN PetscErrorCode NcModelDescribe(const NcModel *, char text[], size_t size);
PETSC_EXTERN PetscErrorCode NcModelCreatePotential(NcModelSettings *, const char text[], const char parameters[], PetscReal unit);
PETSC_EXTERN PetscErrorCode NcModelDestroyPotential(NcModelSettings *);

PETSC_EXTERN PetscErrorCode NcModelCreateLine(const NcModel *, const NcKernel *, PetscInt rays, NcLine **);
PETSC_EXTERN PetscErrorCode NcModelSweepCone(const NcModel *, PetscInt order, PetscInt n, const PetscReal u[], NcLine **);
PETSC_EXTERN PetscErrorCode NcLineDestroy(NcLine **);

PETSC_EXTERN void      NcModelMeasure(const NcModel *, const NcLine *, NcCone *);
PETSC_EXTERN PetscReal NcModelImbalance(const NcModel *, const NcCone *before, const NcCone *after, PetscReal cells);
PETSC_EXTERN PetscReal NcLineIntegrateToInfinity(const NcLine *, const double g[], double work[]);
PETSC_EXTERN PetscReal NcDataSlope(const NcData *, const PetscReal f[], PetscInt j);

/*
  NC_VECTORISE(Name, Body) defines the NcLineSweepFn Name from `NC_INLINE void Body(const NcModel *, NcLine *)`. It
  compiles the body once for each kernel's vectors, and chooses once a sweep.
*/
#define NC_INLINE static inline __attribute__((always_inline))

#if defined(__x86_64__)
  #define NC_TARGET(set) __attribute__((target(set)))
#else
  #define NC_TARGET(set)
#endif

#define NC_SWEEP_COPY(attribute, Name, Body) \
  static attribute void Name(const NcModel *model, NcLine *line) \
  { \
    Body(model, line); \
  }

#define NC_VECTORISE(Name, Body) \
  NC_SWEEP_COPY(NC_TARGET("avx512f,avx512dq"), Name##_8, Body) \
  NC_SWEEP_COPY(NC_TARGET("avx2"), Name##_4, Body) \
  NC_SWEEP_COPY(, Name##_2, Body) \
  NC_SWEEP_COPY(NC_UNVECTORISED, Name##_1, Body) \
  static void Name(const void *model, NcLine *line) \
  { \
    const int lanes = line->arrays->lanes; \
\
    (lanes == 8 ? Name##_8 : lanes == 4 ? Name##_4 : lanes == 2 ? Name##_2 : Name##_1)((const NcModel *)model, line); \
  }
