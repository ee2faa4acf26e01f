/* The life and the settings of an NcEvolution. */
#include "evolve/evolveimpl.h"

const char *const NcSolvers[]  = {"serial", "coarse", "parareal", "wavefront", "NcSolver", "NC_SOLVER_", NULL};
const char *const NcSchemes[]  = {"lwr", "euler", "NcScheme", "NC_SCHEME_", NULL};
const char *const NcOutcomes[] = {"dispersed", "black_hole", "unresolved", "lost", "NcOutcome", "NC_", NULL};

/*@
  NcEvolutionCreate - Creates an evolution of the paper's late bounce. Collective.
@*/
PetscErrorCode NcEvolutionCreate(MPI_Comm comm, NcEvolution *created)
{
  NcEvolution ev;

  PetscFunctionBegin;
  PetscCall(NcCollapseInitializePackage());
  PetscCall(PetscNew(&ev));
  PetscCall(PetscCommDuplicate(comm, &ev->comm, NULL));
  PetscCallMPI(MPI_Comm_rank(comm, &ev->rank));
  PetscCallMPI(MPI_Comm_size(comm, &ev->size));
  ev->settings = (NcEvolutionSettings){NC_PROFILE_DEFAULT, NC_GRID_DEFAULT, 1,           NcKernelFind("auto"), NC_SOLVER_AUTO,
                                       NC_SCHEME_LWR,      NC_SCHEME_EULER, PETSC_FALSE, PETSC_FALSE};
  PetscCall(NcPararealCreate(comm, &ev->parareal));
  *created = ev;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionDuplicate - Creates an evolution with the same settings, Parareal's included, but no hooks and no snapshots. Collective on comm.
@*/
PetscErrorCode NcEvolutionDuplicate(NcEvolution ev, MPI_Comm comm, NcEvolution *copy)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionCreate(comm, copy));
  (*copy)->settings = ev->settings;
  PetscCall(NcPararealDestroy(&(*copy)->parareal));
  PetscCall(NcPararealDuplicate(ev->parareal, comm, &(*copy)->parareal));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionDestroy - Destroys the evolution, but not the table of its profile. Collective.
@*/
PetscErrorCode NcEvolutionDestroy(NcEvolution *ev)
{
  PetscFunctionBegin;
  if (!*ev) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionReset(*ev));
  PetscCall(NcPararealDestroy(&(*ev)->parareal));
  PetscCall(PetscCommDestroy(&(*ev)->comm));
  PetscCall(PetscFree(*ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Ranks of a mixed cluster each take their own fastest kernel; one that is asked for by name must run on all of them. */
static PetscErrorCode FindKernel(const char name[], const NcKernel **kernel)
{
  char choices[256] = "auto";

  PetscFunctionBegin;
  for (const NcKernel *const *known = NcKernels; *known; known++) {
    if (!(*known)->supported()) continue;
    PetscCall(PetscStrlcat(choices, ", ", sizeof(choices)));
    PetscCall(PetscStrlcat(choices, (*known)->name, sizeof(choices)));
  }
  *kernel = NcKernelFind(name);
  PetscCheck(*kernel && (*kernel)->supported(), PETSC_COMM_SELF, NC_ERR_INPUT, "-kernel %s %s: give one of %s", name,
             *kernel ? "does not run on this processor" : "is unknown", choices);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Zoom makes do with far fewer cells than a fixed grid, and is for masses that converge. */
static PetscErrorCode ZoomSetFromOptions(NcEvolution ev)
{
  NcEvolutionSettings *s      = &ev->settings;
  const PetscBool      before = s->zoom;

  PetscFunctionBegin;
  PetscOptionsBegin(ev->comm, NULL, "Zoom", NULL);
  PetscCall(NcOptionsBool("-grid_zoom", "Follow the collapse to small scales; by default on 1024 cells, to -horizon_compactness 0.8",
                          &s->zoom, NULL));
  PetscOptionsEnd();
  if (s->zoom && !before) {
    s->grid.cells          = PetscMin(s->grid.cells, 1024);
    s->horizon_compactness = PetscMin(s->horizon_compactness, 0.8);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetFromOptions - Reads the options of the profile, the grid, the solver and Parareal. The present settings are the defaults.
@*/
PetscErrorCode NcEvolutionSetFromOptions(NcEvolution ev)
{
  NcEvolutionSettings *s          = &ev->settings;
  char                 kernel[32] = "auto";
  PetscBool            named;

  PetscFunctionBegin;
  PetscCall(NcEvolutionReset(ev));
  PetscCall(NcProfileSetFromOptions(ev->comm, &s->profile));
  PetscCall(ZoomSetFromOptions(ev));
  PetscCall(NcGridSetFromOptions(ev->comm, &s->grid));
  PetscOptionsBegin(ev->comm, NULL, "Evolution", NULL);
  PetscCall(NcOptionsEnum("-solver", "Unset, serial on one rank and else parareal", NcSolvers, (PetscEnum *)&s->solver, NULL));
  PetscCall(NcOptionsReal("-horizon_compactness", "The 2m/r that ends a run; 1 runs to the last cone", NC_COLLAPSE_COMPACTNESS, 1,
                          &s->horizon_compactness, NULL));
  PetscCall(NcOptionsString("-kernel", "auto, scalar, portable, avx2 or avx512", kernel, sizeof(kernel), &named));
  PetscCall(NcOptionsEnum("-fine_ts_type", "The step on the fine grid", NcSchemes, (PetscEnum *)&s->fine_scheme, NULL));
  PetscCall(NcOptionsEnum("-coarse_ts_type", "The step on the coarse grid", NcSchemes, (PetscEnum *)&s->coarse_scheme, NULL));
  PetscOptionsEnd();
  if (named) NcCallShared(ev->comm, FindKernel(kernel, &s->kernel));
  PetscCall(NcPararealSetFromOptions(ev->parareal));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetSettings - Copies the settings out, to be read, or changed and given to NcEvolutionSetSettings().
@*/
PetscErrorCode NcEvolutionGetSettings(NcEvolution ev, NcEvolutionSettings *settings)
{
  PetscFunctionBegin;
  *settings = ev->settings;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetSettings - Sets all settings, and discards the set-up and the result. Logically collective.
@*/
PetscErrorCode NcEvolutionSetSettings(NcEvolution ev, const NcEvolutionSettings *settings)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionReset(ev));
  ev->settings = *settings;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetAmplitude - Sets the amplitude for the next solve, and keeps the set-up. Logically collective.
@*/
PetscErrorCode NcEvolutionSetAmplitude(NcEvolution ev, PetscReal amplitude)
{
  PetscFunctionBegin;
  ev->settings.profile.amplitude = amplitude;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetHooks - Sets the functions for progress and pauses; either may be NULL. Pauses hold the ranks of Parareal in step.
@*/
PetscErrorCode NcEvolutionSetHooks(NcEvolution ev, NcProgressFn *progress, NcPauseFn *pause, void *ctx)
{
  PetscFunctionBegin;
  ev->progress = progress;
  ev->pause    = pause;
  ev->hook_ctx = ctx;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionComm - The communicator.
@*/
MPI_Comm NcEvolutionComm(NcEvolution ev)
{
  return ev->comm;
}

/*@
  NcEvolutionSolver - The solver in force: never NC_SOLVER_AUTO.
@*/
NcSolver NcEvolutionSolver(NcEvolution ev)
{
  if (ev->settings.solver != NC_SOLVER_AUTO) return ev->settings.solver;
  return ev->size == 1 ? NC_SOLVER_SERIAL : NC_SOLVER_PARAREAL;
}

/*@
  NcEvolutionGetParareal - Lends the Parareal solver, for its settings and for the result of the latest leg.
@*/
PetscErrorCode NcEvolutionGetParareal(NcEvolution ev, NcParareal *parareal)
{
  PetscFunctionBegin;
  *parareal = ev->parareal;
  PetscFunctionReturn(PETSC_SUCCESS);
}
