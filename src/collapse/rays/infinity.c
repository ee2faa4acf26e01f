/*
  Rays that reach null infinity.

  Beyond L their spacing grows geometrically, so that a decade in rho, or in time, takes a fixed number of cells. The last
  ray lies so far out that it stands for infinity: what is measured there is off by the square of the time over its radius.
*/
#include "collapse/collapseimpl.h"
#include "collapse/rays/density.h"

#define REDSHIFT 16 /* by which tau may run ahead of the central time; about the Yang-Mills soliton it is 8 */

enum {
  EVEN_PIECES = 128
};

PetscReal NcLastRayToInfinity(PetscReal length, PetscReal end_time, PetscReal reach)
{
  return reach * (length + REDSHIFT * end_time);
}

/*
  Lays out rays for a run to this central time, with labels from 0 to `length`. The density, which reaches at least as far, is
  extended; an empty one makes the rays even up to there. The rest is as for NcDensityLayOut().
*/
PetscErrorCode NcDensityLayOutToInfinity(NcDensity *density, PetscReal length, PetscReal end_time, PetscReal reach, PetscInt least,
                                         PetscInt most, NcLayout *layout)
{
  const PetscReal end = NcLastRayToInfinity(length, end_time, 1);

  PetscFunctionBegin;
  if (!density->n)
    PetscCall(NcDensityLimit(density, 2, (PetscReal[]){0, length}, (PetscReal[]){length / EVEN_PIECES, length / EVEN_PIECES}));
  PetscCall(NcDensityExtend(density, reach * end));
  PetscCall(NcDensityLayOut(density, end, least, most, layout));
  NcRaysSetLastLabel(layout->rays, length);
  PetscFunctionReturn(PETSC_SUCCESS);
}
