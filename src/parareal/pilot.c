/*
  The work of adaptive steps is known only once they have been taken. So the pilot, one run of the coarse TS over the whole span, counts them
  before the slices are cut. A count, unlike a time, is the same on every machine and on any number of ranks.
*/
#include "parareal/pararealimpl.h"
#include "sys/array.h"

static PetscErrorCode IsMeasurable(NcParareal pr, PetscBool *measurable)
{
  PetscFunctionBegin;
  *measurable = (PetscBool)(pr->settings.balance == NC_PARAREAL_BALANCE_WORK && !pr->given_times && pr->nslices > 1);
  if (*measurable) PetscCall(NcPropagatorAdapts(&pr->coarse, measurable));
  if (*measurable) PetscCall(NcPropagatorAdapts(&pr->fine, measurable));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* On the ranks of the first slice. */
static PetscErrorCode Fly(NcParareal pr, Vec u)
{
  Slice     whole = {.t0 = pr->t0, .t1 = pr->t1};
  RunStatus status;

  PetscFunctionBegin;
  PetscCall(NcPararealGetLive(pr, pr->t1, &whole.live1));
  PetscCall(NcPararealClearAccount(pr));
  PetscCall(NcPropagatorPack(&pr->fine, u, pr->initial));
  PetscCall(NcPararealRestrict(pr, pr->t0, pr->initial, pr->coarse_new));
  NcCallInStage(pr, &whole, NC_STAGE_INITIALISATION, NcPararealPropagate(pr, &whole, PETSC_TRUE, &whole.track, pr->coarse_new, &status));
  pr->pilot = pr->events[0];
  PetscCall(NcPropagatorUnpack(&pr->fine, pr->initial, u)); /* both TS may keep added state in one vector */
  NcCallFinally(NcPararealCutByTrack(pr, &whole.track), PetscFree(whole.track.times));
  PetscFunctionReturn(pr->error);
}

/*@
  NcPararealMeasureWork - Cuts the slices anew, by the steps that the coarse TS takes from an initial state. Collective.

  u - as for NcPararealSolve(), which makes this call itself unless the program has asked for the slices' ends, or has given a guess

  It acts only with NC_PARAREAL_BALANCE_WORK, and if both TS adapt their steps. The run counts as the initialisation of the next solve.
@*/
PetscErrorCode NcPararealMeasureWork(NcParareal pr, Vec u)
{
  PetscBool measurable = PETSC_FALSE;

  PetscFunctionBegin;
  PetscValidHeaderSpecific(pr, NC_PARAREAL_CLASSID, 1);
  PetscValidHeaderSpecific(u, VEC_CLASSID, 2);
  PetscCall(NcPararealSetUp(pr));
  NcCallShared(pr->all.comm, IsMeasurable(pr, &measurable));
  PetscCallMPI(MPI_Bcast(&measurable, sizeof(measurable), MPI_BYTE, 0, pr->all.comm));
  if (!measurable) PetscFunctionReturn(PETSC_SUCCESS);
  const PetscBool promised = pr->promised;

  pr->error = PETSC_SUCCESS;

  NcCallShared(pr->all.comm, pr->time.rank ? PETSC_SUCCESS : Fly(pr, u));
  PetscCallMPI(MPI_Bcast(pr->times, (PetscMPIInt)pr->nslices + 1, MPIU_REAL, 0, pr->all.comm));
  PetscCallMPI(MPI_Bcast(&pr->pilot, sizeof(pr->pilot), MPI_BYTE, 0, pr->all.comm));
  PetscCall(NcPararealMoveSliceEnds(pr, pr->times));
  pr->promised = promised;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sets the clock of a solve back to where the pilot began, and makes that the first event of the first slice. */
PetscErrorCode NcPararealAccountForPilot(NcParareal pr)
{
  const PetscReal seconds = pr->pilot.end - pr->pilot.begin;

  PetscFunctionBegin;
  if (pr->pilot.end == 0) PetscFunctionReturn(PETSC_SUCCESS);
  pr->clock_start -= seconds;
  pr->pilot.begin     = 0;
  pr->pilot.end       = seconds;
  pr->pilot.iteration = 0;
  pr->pilot.rank      = pr->all.rank;
  PetscCall(NcArrayReserve(1, &pr->event_capacity, &pr->events));
  if (!pr->time.rank) pr->events[pr->nevents++] = pr->pilot;
  pr->pilot.end = 0;
  PetscFunctionReturn(PETSC_SUCCESS);
}
