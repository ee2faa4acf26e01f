/*
  The Lax-Wendroff-Richtmyer step, of order 2: the paper's fine propagator. With f the rates from a sweep,

    u(j+1/2) = (u(j) + u(j+1)) / 2 + (f(j) + f(j+1)) / 4    on the staggered cone, half a step later;
    u(j)    += (f(j-1/2) + f(j+1/2)) / 2                    from a sweep of that cone.
*/
#include "collapse/collapseimpl.h"

/* The staggered cone has one point less, and is kept where the next cone will be. */
static PetscErrorCode Step(Mat sweep, PetscInt cone, Vec U, Vec work[2], NcCone *measured)
{
  Vec           F = work[0], Half = work[1];
  const NcLine *line;
  PetscScalar  *u, *f, *half;

  PetscFunctionBegin;
  PetscCall(NcSweepSetCone(sweep, cone));
  PetscCall(MatMult(sweep, U, F));
  PetscCall(NcSweepGetCone(sweep, measured));
  PetscCall(NcSweepGetLine(sweep, &line));
  const ptrdiff_t n = line->n, here = cone * line->nfields, next = here + line->nfields;

  PetscCall(VecGetArray(U, &u));
  PetscCall(VecGetArray(F, &f));
  PetscCall(VecGetArray(Half, &half));
  NcStaggerCone(n, line->nfields, u + here, f + here, half + next);
  PetscCall(VecRestoreArray(Half, &half));
  PetscCall(VecRestoreArray(F, &f));

  PetscCall(NcSweepSetCone(sweep, cone + 1));
  PetscCall(MatMult(sweep, Half, F));
  measured->elapsed = line->central_H; /* the midpoint rule */

  PetscCall(VecGetArray(F, &f));
  NcAddStaggeredRates(n, line->nfields, f + next, u + here);
  PetscCall(VecRestoreArray(F, &f));
  PetscCall(VecRestoreArray(U, &u));
  PetscFunctionReturn(PETSC_SUCCESS);
}

const NcSchemeOps NcSchemeLWR = {.name = "lwr", .type = TSCONELWR, .order = 2, .step = Step};
