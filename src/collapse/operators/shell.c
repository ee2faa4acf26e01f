#include "collapse/collapseimpl.h"

/* A shell from `columns` entries to `rows` entries. MatScale() and MatShift(), which assume linearity, are turned off. */
PetscErrorCode NcShellCreate(const char name[], PetscInt rows, PetscInt columns, void *ctx, NcMultFn *mult, NcDestroyFn *destroy, Mat *A)
{
  PetscFunctionBegin;
  PetscCall(NcCollapseRegisterEvents());
  PetscCall(MatCreateShell(PETSC_COMM_SELF, rows, columns, rows, columns, ctx, A));
  PetscCall(PetscObjectSetName((PetscObject)*A, name));
  PetscCall(MatShellSetManageScalingShifts(*A));
  PetscCall(MatShellSetOperation(*A, MATOP_MULT, (void (*)(void))mult));
  if (destroy) PetscCall(MatShellSetOperation(*A, MATOP_DESTROY, (void (*)(void))destroy));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcShellDestroyContext(Mat A)
{
  void *ctx;

  PetscFunctionBegin;
  PetscCall(MatShellGetContext(A, &ctx));
  PetscCall(PetscFree(ctx));
  PetscFunctionReturn(PETSC_SUCCESS);
}
