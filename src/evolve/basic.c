#include "collapse/collapseimpl.h"
#include "evolve/evolveimpl.h"

static PetscErrorCode FinalizePackage(void)
{
  NC_EVOLUTION_CLASSID = 0;
  return PETSC_SUCCESS;
}

/*@
  NcEvolutionCreate - Creates an evolution of the paper's late bounce. Collective.
@*/
PetscErrorCode NcEvolutionCreate(MPI_Comm comm, NcEvolution *created)
{
  NcEvolution ev;

  PetscFunctionBegin;
  if (!NC_EVOLUTION_CLASSID) {
    PetscCall(NcCollapseInitializePackage());
    PetscCall(PetscClassIdRegister("Evolution", &NC_EVOLUTION_CLASSID));
    PetscCall(PetscRegisterFinalize(FinalizePackage));
  }
  PetscCall(
    PetscHeaderCreate(ev, NC_EVOLUTION_CLASSID, "NcEvolution", "One collapse", "NcEvolution", comm, NcEvolutionDestroy, NcEvolutionView));
  ev->comm = PetscObjectComm((PetscObject)ev);
  PetscCallMPI(MPI_Comm_rank(comm, &ev->rank));
  PetscCallMPI(MPI_Comm_size(comm, &ev->size));
  ev->settings = (NcEvolutionSettings){.profile             = NC_PROFILE_DEFAULT,
                                       .grid                = NC_GRID_DEFAULT,
                                       .horizon_compactness = 1,
                                       .kernel              = NcKernelFind("auto"),
                                       .solver              = NC_SOLVER_AUTO,
                                       .fine_scheme         = NC_SCHEME_LWR,
                                       .coarse_scheme       = NC_SCHEME_EULER};
  PetscCall(NcPararealCreate(comm, &ev->parareal));
  *created = ev;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetOptionsPrefix - Sets the prefix of all its options, those of its Parareal and its TS objects included. Collective.

  ev     - it loses its set-up and its result
  prefix - without a dash, as in "left_" for -left_grid_cells and -left_fine_ts_monitor; or NULL
@*/
PetscErrorCode NcEvolutionSetOptionsPrefix(NcEvolution ev, const char prefix[])
{
  PetscFunctionBegin;
  PetscValidHeaderSpecific(ev, NC_EVOLUTION_CLASSID, 1);
  PetscCall(NcEvolutionReset(ev));
  PetscCall(PetscObjectSetOptionsPrefix((PetscObject)ev, prefix));
  PetscCall(PetscObjectSetOptionsPrefix((PetscObject)ev->parareal, prefix));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionDuplicate - Creates an evolution with the same prefix and settings, Parareal's included. Collective on comm.

  ev - the pattern, whose hooks, monitors and snapshots stay behind
@*/
PetscErrorCode NcEvolutionDuplicate(NcEvolution ev, MPI_Comm comm, NcEvolution *copy)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionCreate(comm, copy));
  PetscCall(NcEvolutionGetSettings(ev, &(*copy)->settings));
  PetscCall(NcPararealDestroy(&(*copy)->parareal));
  PetscCall(NcPararealDuplicate(ev->parareal, comm, &(*copy)->parareal));
  PetscCall(NcEvolutionSetOptionsPrefix(*copy, ((PetscObject)ev)->prefix));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionDestroy - Gives up a reference to an evolution, and destroys it with the last. Collective.

  ev - the table of its profile and its rays stay the caller's
@*/
PetscErrorCode NcEvolutionDestroy(NcEvolution *ev)
{
  PetscFunctionBegin;
  if (*ev && --((PetscObject)*ev)->refct == 0) {
    PetscCall(NcEvolutionExpectAmplitudes(*ev, 0, 0));
    PetscCall(NcEvolutionReset(*ev));
    PetscCall(NcGuessDestroy(&(*ev)->guess));
    PetscCall(NcPararealDestroy(&(*ev)->parareal));
    PetscCall(NcMonitorsClear(&(*ev)->monitors));
    PetscCall(PetscHeaderDestroy(ev));
  }
  *ev = NULL;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetSettings - Copies the settings out.
@*/
PetscErrorCode NcEvolutionGetSettings(NcEvolution ev, NcEvolutionSettings *settings)
{
  PetscFunctionBegin;
  *settings = ev->settings;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetSettings - Sets all settings. Logically collective.

  ev       - it loses its set-up and its result
  settings - they are copied, but the profile's table and the rays are lent
@*/
PetscErrorCode NcEvolutionSetSettings(NcEvolution ev, const NcEvolutionSettings *settings)
{
  PetscFunctionBegin;
  PetscCall(NcEvolutionExpectAmplitudes(ev, 0, 0));
  PetscCall(NcEvolutionReset(ev));
  ev->settings = *settings;
  PetscCall(PetscObjectStateIncrease((PetscObject)ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetAmplitude - Sets the amplitude for the next solve, and keeps the set-up. Logically collective.
@*/
PetscErrorCode NcEvolutionSetAmplitude(NcEvolution ev, PetscReal amplitude)
{
  PetscFunctionBegin;
  ev->settings.profile.amplitude = amplitude;
  PetscCall(PetscObjectStateIncrease((PetscObject)ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetHooks - Sets the functions for progress and for pauses. Logically collective.

  pause - or NULL; pauses hold the ranks of Parareal in step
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
  NcEvolutionComm - The communicator, lent.
@*/
MPI_Comm NcEvolutionComm(NcEvolution ev)
{
  return ev->comm;
}

/*@
  NcEvolutionGetModel - The model that the settings name, about the vacuum of their data.
@*/
PetscErrorCode NcEvolutionGetModel(NcEvolution ev, NcModel *model)
{
  return NcSettingsGetModel(&ev->settings, model);
}

/*@
  NcSettingsGetModel - The same for an evolution with these settings.
@*/
PetscErrorCode NcSettingsGetModel(const NcEvolutionSettings *settings, NcModel *model)
{
  PetscFunctionBegin;
  PetscCall(NcModelSetUp(&settings->model, model));
  PetscCall(NcProfileChooseVacuum(&settings->profile, model));
  if (settings->zoom && model->shrink) model->shrink(model);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetRays - The rays that the evolution is set up on: those of its settings, or its own to infinity.

  rays - out, lent until the settings change; NULL for even ones
@*/
PetscErrorCode NcEvolutionGetRays(NcEvolution ev, NcRays *rays)
{
  PetscFunctionBegin;
  *rays = ev->ts ? ev->plan.rays : ev->settings.rays;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionGetParareal - The Parareal solver, for its settings, its monitors and the result of the latest leg.
@*/
PetscErrorCode NcEvolutionGetParareal(NcEvolution ev, NcParareal *parareal)
{
  PetscFunctionBegin;
  *parareal = ev->parareal;
  PetscFunctionReturn(PETSC_SUCCESS);
}
