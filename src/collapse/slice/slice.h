/* NcFirstCone - the data on the first cone, on whichever surface they were given. */
#pragma once

#include <nullcone/collapse.h>

#define NC_SLICE_TOLERANCE 1e-13 /* the tightest */

#define NC_NO_SLICE ((NcSliceAccount){.mass = NAN, .charge = NAN, .within = NAN, .escaped = NAN, .table_end = INFINITY})

/* It is not to be copied, since its profile may point into it. */
typedef struct {
  NcProfile profile, imaginary; /* those that were given, or else tables; flat space if there is a horizon */
  PetscBool carried;            /* from a slice; all the rest is for that case */
  PetscReal horizon;            /* unless it is 0, there is no first cone: the radius at which that or the slice is trapped, or NaN */
  PetscReal last_ray;           /* the x at which it leaves the slice */
  PetscReal noise;              /* the tolerance that the noise of a formula has left, if that is above the demand; or 0 */
} NcFirstCone;

/* How far a cone is wanted, and how well. */
typedef struct {
  PetscReal length, rho; /* L, and the last ray */
  PetscReal tolerance;
  PetscBool hasty; /* it looks less closely for narrow features */
} NcConeDemand;

static inline NcConeDemand NcBestCone(PetscReal length, PetscReal rho)
{
  return (NcConeDemand){length, rho, NC_SLICE_TOLERANCE, PETSC_FALSE};
}

PETSC_INTERN PetscErrorCode NcFirstConeCreate(const NcProfile *, const NcModel *, NcConeDemand, NcFirstCone *);
PETSC_INTERN PetscErrorCode NcFirstConeDestroy(NcFirstCone *);
PETSC_INTERN PetscErrorCode NcRefuseInside(MPI_Comm, PetscReal horizon, PetscReal mass);
PETSC_INTERN PetscErrorCode NcSliceMeasure(const NcProfile *, const NcModel *, PetscReal length, const NcFirstCone *, NcSliceAccount *);
