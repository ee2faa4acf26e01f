/* What nullcone needs of PETSc, and every difference between the releases from 3.18 on. */
#pragma once

#include <petscsys.h>
#include <nullcone/conf.h> /* generated: NC_HAVE_SLEPC, NC_HAVE_HDF5 and NC_HAVE_MUPARSER are 1 or undefined */

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
  #error "nullcone needs a PETSc with real scalars in double precision"
#endif

#if PETSC_VERSION_LT(3, 19, 0)
  #define PETSC_SUCCESS 0
#endif

#if PETSC_VERSION_LT(3, 23, 0)
typedef PetscOptionItems *NcOptionItems;
#else
typedef PetscOptionItems NcOptionItems;
#endif

#if PETSC_VERSION_LT(3, 21, 0)
  #define PetscOptionsCreateViewer PetscOptionsGetViewer
#elif PETSC_VERSION_LT(3, 22, 0)
  #include <petscviewer.h>

/* This release lends its standard viewers without a reference. */
static inline PetscErrorCode PetscOptionsCreateViewer(MPI_Comm comm, PetscOptions options, const char prefix[], const char name[],
                                                      PetscViewer *viewer, PetscViewerFormat *format, PetscBool *set)
{
  PetscViewer lent = NULL;

  PetscFunctionBegin;
  PetscCall(PetscOptionsGetViewer(comm, options, prefix, name, &lent, format, set));
  PetscCall(PetscObjectReference((PetscObject)lent));
  *viewer = lent;
  PetscCall(PetscOptionsRestoreViewer(&lent));
  PetscFunctionReturn(PETSC_SUCCESS);
}
#endif

#if PETSC_VERSION_LT(3, 23, 0)
  #define NcContainerSetFree(container) PetscContainerSetUserDestroy(container, PetscContainerUserDestroyDefault)
#else
  #define NcContainerSetFree(container) PetscContainerSetCtxDestroy(container, PetscCtxDestroyDefault)
#endif
