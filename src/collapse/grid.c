/* The triangle 0 <= tau <= L - lambda, tau <= rho <= L, with Delta tau = Delta rho. */
#include "collapse/collapseimpl.h"
#include "sys/vec.h"

/*@
  NcGridSetFromPrefixedOptions - Reads -grid_cells, _length, _buffer, _coarsening and _interpolation_order. Collective.
@*/
PetscErrorCode NcGridSetFromPrefixedOptions(MPI_Comm comm, const char prefix[], NcGrid *grid)
{
  const PetscReal large = 1e30;

  PetscFunctionBegin;
  PetscOptionsBegin(comm, prefix, "Grid", NULL);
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
  NcGridSetFromOptions - The same without a prefix. Collective.
@*/
PetscErrorCode NcGridSetFromOptions(MPI_Comm comm, NcGrid *grid)
{
  return NcGridSetFromPrefixedOptions(comm, NULL, grid);
}

/*@
  NcGridLastCone - The fine cone that a run ends on: the coarse cone nearest to L - lambda, short of the tip.
@*/
PetscInt NcGridLastCone(const NcGrid *grid)
{
  const PetscReal buffer = PetscMin(grid->buffer, grid->length);

  return grid->cells - grid->coarsening * PetscMax(1, NcConeAtTime(buffer, NcGridSpacing(grid) * (PetscReal)grid->coarsening));
}

/*@
  NcGridCheckStencil - Raises NC_ERR_INPUT for a grid with too little room for the steps. Collective.

  coarse  - whether the stencil is on the coarse grid
  stencil - the cells that it spans on the last cone
@*/
PetscErrorCode NcGridCheckStencil(MPI_Comm comm, const NcGrid *grid, PetscBool coarse, PetscInt stencil)
{
  const PetscReal spacing = NcGridSpacing(grid);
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
             "-grid_buffer %g, which is a length, leaves no step to take within -grid_length %g: give a smaller buffer or a greater length",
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
  NcGridCheck - The same for the paper's schemes. Collective.

  coarse        - whether the run steps on the coarse grid
  interpolation - whether it interpolates from there
@*/
PetscErrorCode NcGridCheck(MPI_Comm comm, const NcGrid *grid, PetscBool coarse, PetscBool interpolation)
{
  return NcGridCheckStencil(comm, grid, coarse, PetscMax(NC_MIN_CONE_POINTS - 1, interpolation ? grid->interpolation_order : 0));
}

/*@
  NcRaysCreateForEnd - Creates rays that are nearly even, but have the grid's last cone at exactly L - lambda.

  grid - the grid; the rays serve finer ones that end on the same label too
  rays - out, or NULL if even rays do
@*/
PetscErrorCode NcRaysCreateForEnd(const NcGrid *grid, NcRays *rays)
{
  enum {
    PIECES = 256
  };
  const PetscReal length = grid->length, label = (PetscReal)NcGridLastCone(grid) * NcGridSpacing(grid),
                  shift = length - grid->buffer - label;
  const PetscReal width = PetscMax(4 * (length - label), length / 16);
  PetscReal       points[PIECES + 1], amount = shift / (length - label);

  PetscFunctionBegin;
  *rays = NULL;
  /* The rays are linear in the amount of the bump, so one try shows how much is needed. */
  for (int try = 0; try < 2 && PetscAbsReal(shift) > 1e-12 * length; try++) {
    if (try) amount *= shift / (NcRaysRho(*rays, label) - label);
    for (int k = 0; k <= PIECES; k++) {
      const PetscReal inward = length * (PIECES - k) / PIECES;
      const PetscReal bump   = inward * (PetscExpReal(-PetscSqr(inward / width)) - PetscExpReal(-PetscSqr(length / width)));

      points[k] = length * k / PIECES + amount * bump;
    }
    PetscCall(NcRaysDestroy(rays));
    PetscCall(NcRaysCreate(PIECES, points, rays));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static const char MODEL_KEY[] = "NcModel";

/*@
  NcGridCreateModelDM - Creates the sequential DMDA of a grid, which carries a model to all operators on it.

  coarse - whether the DM is of its coarse rays
@*/
PetscErrorCode NcGridCreateModelDM(const NcGrid *grid, PetscBool coarse, const NcModel *model, DM *dm)
{
  const PetscInt rays = grid->cells / (coarse ? grid->coarsening : 1) + 1;
  PetscContainer container;
  NcModel       *copy;

  PetscFunctionBegin;
  PetscCall(DMDACreate1d(PETSC_COMM_SELF, DM_BOUNDARY_NONE, rays, model->nfields, 0, NULL, dm));
  PetscCall(DMSetUp(*dm));
  PetscCall(DMDASetUniformCoordinates(*dm, 0, grid->length, 0, 0, 0, 0));
  for (PetscInt f = 0; f < model->nfields; f++) PetscCall(DMDASetFieldName(*dm, f, model->fields[f].name));
  PetscCall(PetscNew(&copy));
  *copy = *model;
  PetscCall(PetscContainerCreate(PETSC_COMM_SELF, &container));
  PetscCall(PetscContainerSetPointer(container, copy));
  PetscCall(NcContainerSetFree(container));
  PetscCall(PetscObjectCompose((PetscObject)*dm, MODEL_KEY, (PetscObject)container));
  PetscCall(PetscContainerDestroy(&container));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  DMConeGetModel - The model of a grid.

  dm - the grid; one that is not from NcGridCreateModelDM() has the massless field
@*/
PetscErrorCode DMConeGetModel(DM dm, NcModel *model)
{
  PetscContainer container;
  NcModel       *held;

  PetscFunctionBegin;
  PetscCall(PetscObjectQuery((PetscObject)dm, MODEL_KEY, (PetscObject *)&container));
  if (container) {
    PetscCall(PetscContainerGetPointer(container, (void **)&held));
    *model = *held;
  } else PetscCall(NcModelSetUp(NULL, model));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcDMGetRays(DM dm, PetscInt *rays)
{
  PetscFunctionBegin;
  PetscCall(DMDAGetCorners(dm, NULL, NULL, NULL, rays, NULL, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcDMGetSpacing(DM dm, PetscReal *spacing)
{
  PetscReal inner[3], outer[3];
  PetscInt  rays;

  PetscFunctionBegin;
  PetscCall(NcDMGetRays(dm, &rays));
  PetscCall(DMGetLocalBoundingBox(dm, inner, outer));
  *spacing = (outer[0] - inner[0]) / (PetscReal)(rays - 1);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A vector without a block size holds NcPoints. */
PetscErrorCode NcStateGetLayout(Vec state, PetscInt *rays, PetscInt *nfields)
{
  PetscFunctionBegin;
  PetscCall(VecGetLocalSize(state, rays));
  PetscCall(VecGetBlockSize(state, nfields));
  *nfields = PetscMax(*nfields, 2);
  *rays /= *nfields;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Copies the live part of a state. */
PetscErrorCode NcConeCopy(PetscInt cone, Vec from, Vec to)
{
  PetscInt rays, nfields;

  PetscFunctionBegin;
  PetscCall(NcStateGetLayout(from, &rays, &nfields));
  PetscCall(NcRangeCopy((NcRange){cone * nfields, rays * nfields}, from, to));
  PetscFunctionReturn(PETSC_SUCCESS);
}
