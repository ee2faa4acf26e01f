#include "sys/view.h"

/* The first line of an object's view, as PETSc prints it for classes that have a type. */
PetscErrorCode NcObjectViewHeading(PetscObject object, PetscViewer viewer)
{
  const char *name, *prefix;
  char        bracketed[256] = "";
  PetscMPIInt size;

  PetscFunctionBegin;
  PetscCall(PetscObjectGetClassName(object, &name));
  PetscCall(PetscObjectGetOptionsPrefix(object, &prefix));
  PetscCallMPI(MPI_Comm_size(PetscObjectComm(object), &size));
  if (prefix) PetscCall(PetscSNPrintf(bracketed, sizeof(bracketed), "(%s) ", prefix));
  PetscCall(PetscViewerASCIIPrintf(viewer, "%s Object: %s%d MPI process%s\n", name, bracketed, size, size > 1 ? "es" : ""));
  PetscFunctionReturn(PETSC_SUCCESS);
}
