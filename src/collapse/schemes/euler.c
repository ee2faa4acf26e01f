/* The Euler step u += f, of order 1: the paper's coarse propagator. */
#include "collapse/collapseimpl.h"

static PetscErrorCode Step(Mat sweep, PetscInt cone, Vec U, Vec work[2], NcCone *measured)
{
  const NcLine *line;
  PetscScalar  *u, *f;

  PetscFunctionBegin;
  PetscCall(NcSweepSetCone(sweep, cone));
  PetscCall(MatMult(sweep, U, work[0]));
  PetscCall(NcSweepGetCone(sweep, measured));
  PetscCall(NcSweepGetLine(sweep, &line));
  PetscCall(VecGetArray(U, &u));
  PetscCall(VecGetArray(work[0], &f));
  NcAddRates(line->n, line->nfields, f + cone * line->nfields, u + cone * line->nfields);
  PetscCall(VecRestoreArray(work[0], &f));
  PetscCall(VecRestoreArray(U, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcSchemeOps NcSchemeEuler = {.name = "euler", .type = TSCONEEULER, .order = 1, .step = Step};
