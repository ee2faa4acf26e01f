/* The triangle 0 <= tau <= L - lambda, tau <= rho <= L, with Delta tau = Delta rho. */
#include "collapse/collapseimpl.h"

/*@
  NcGridSetFromOptions - Reads -grid_cells, -grid_length, -grid_buffer, -grid_coarsening and -grid_interpolation_order.
@*/
PetscErrorCode NcGridSetFromOptions(MPI_Comm comm, NcGrid *grid)
{
  const PetscReal large = 1e30;

  PetscFunctionBegin;
  PetscOptionsBegin(comm, NULL, "Grid", NULL);
  PetscCall(NcOptionsInt("-grid_cells", "Fine cells on the initial cone", NC_MIN_CELLS, NC_MAX_CELLS, &grid->cells, NULL));
  PetscCall(NcOptionsReal("-grid_length", "L, the outermost ray", 1 / large, large, &grid->length, NULL));
  PetscCall(NcOptionsReal("-grid_buffer", "lambda; the run ends at tau = L - lambda", 1 / large, large, &grid->buffer, NULL));
  PetscCall(NcOptionsInt("-grid_coarsening", "Fine cells in a coarse cell", 1, NC_MAX_CELLS, &grid->coarsening, NULL));
  PetscCall(NcOptionsInt("-grid_interpolation_order", "Of the Lagrange interpolation from the coarse grid", 1, NC_MAX_INTERPOLATION_ORDER,
                         &grid->interpolation_order, NULL));
  PetscOptionsEnd();
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcGridLastCone - The fine cone that the run ends on: the coarse cone nearest to L - lambda, short of the tip, for every solver alike.
@*/
PetscInt NcGridLastCone(const NcGrid *grid)
{
  const PetscReal buffer = PetscMin(grid->buffer, grid->length);

  return grid->cells - grid->coarsening * PetscMax(1, NcConeAtTime(buffer, NcGridSpacing(grid) * (PetscReal)grid->coarsening));
}

/*@
  NcGridCheck - Refuses a grid with too little room for the steps. Say whether the run steps on the coarse grid, and interpolates from it.
@*/
PetscErrorCode NcGridCheck(MPI_Comm comm, const NcGrid *grid, PetscBool coarse, PetscBool interpolation)
{
  const PetscReal spacing = NcGridSpacing(grid);
  const PetscInt  stencil = PetscMax(NC_MIN_CONE_POINTS - 1, interpolation ? grid->interpolation_order : 0);
  const PetscInt  needed  = stencil * (coarse ? grid->coarsening : 1);

  PetscFunctionBegin;
  PetscCheck(grid->cells % grid->coarsening == 0, comm, NC_ERR_INPUT,
             "-grid_cells %" PetscInt_FMT " is not divisible by -grid_coarsening %" PetscInt_FMT
             ": give a multiple, such as %" PetscInt_FMT,
             grid->cells, grid->coarsening, (grid->cells / grid->coarsening + 1) * grid->coarsening);
  PetscCheck(grid->cells - grid->coarsening >= needed, comm, NC_ERR_INPUT,
             "-grid_cells %" PetscInt_FMT " is too few for one coarse step and the stencil: give more cells, or a smaller -grid_coarsening",
             grid->cells);
  PetscCheck(NcGridLastCone(grid) > 0, comm, NC_ERR_INPUT,
             "-grid_buffer %g leaves no step to take within -grid_length %g: give a smaller buffer or a greater length",
             (double)grid->buffer, (double)grid->length);
  /* Rounding may supply a missing cell or so, but must not make up a buffer that the user did not leave. */
  PetscCheck(grid->cells - NcGridLastCone(grid) >= needed && 2 * grid->buffer >= (PetscReal)needed * spacing, comm, NC_ERR_INPUT,
             "-grid_buffer %g is too small for the stencil, which spans %" PetscInt_FMT
             " %s cells: give -grid_buffer %.10g or more, or more -grid_cells",
             (double)grid->buffer, stencil, coarse ? "coarse" : "fine",
             (double)((PetscReal)(PetscCeilInt(needed, grid->coarsening) * grid->coarsening) * spacing));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcGridCreateDM - Creates the sequential DMDA of the fine or the coarse grid.
@*/
PetscErrorCode NcGridCreateDM(const NcGrid *grid, PetscBool coarse, DM *dm)
{
  PetscFunctionBegin;
  PetscCall(DMDACreate1d(PETSC_COMM_SELF, DM_BOUNDARY_NONE, grid->cells / (coarse ? grid->coarsening : 1) + 1, 2, 0, NULL, dm));
  PetscCall(DMSetUp(*dm));
  PetscCall(DMDASetUniformCoordinates(*dm, 0, grid->length, 0, 0, 0, 0));
  PetscCall(DMDASetFieldName(*dm, 0, "r"));
  PetscCall(DMDASetFieldName(*dm, 1, "Phi"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcDMGetRays(DM dm, PetscInt *rays)
{
  PetscFunctionBegin;
  PetscCall(DMDAGetCorners(dm, NULL, NULL, NULL, rays, NULL, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Copies the live part of a state. */
PetscErrorCode NcConeCopy(PetscInt cone, Vec from, Vec to)
{
  const PetscScalar *a;
  PetscScalar       *b;
  PetscInt           n;

  PetscFunctionBegin;
  PetscCall(VecGetLocalSize(from, &n));
  PetscCall(VecGetArrayRead(from, &a));
  PetscCall(VecGetArray(to, &b));
  PetscCall(PetscArraycpy(b + 2 * cone, a + 2 * cone, n - 2 * cone));
  PetscCall(VecRestoreArray(to, &b));
  PetscCall(VecRestoreArrayRead(from, &a));
  PetscFunctionReturn(PETSC_SUCCESS);
}
