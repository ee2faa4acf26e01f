/* Counts how often stated errors cover the distance to a better value. */
#pragma once

#include <nullcone/study.h>
#include "evolution.h"

typedef struct {
  const char *method;
  PetscBool   verbose;
  int         estimates, covered, families;
  PetscInt    latest; /* family that was counted */
  double      worst;  /* distance over error */
} Tally;

/* An estimate counts only where the better value's own error is well below its error or the distance, or else that shows nothing. */
static inline PetscErrorCode TallyAdd(Tally *tally, PetscInt family, int result, NcEstimate stated, NcEstimate better)
{
  const double distance = fabs(stated.value - better.value), ratio = distance / stated.error;

  PetscFunctionBeginUser;
  if (isnan(stated.error) || !(better.error < PetscMax(stated.error, distance) / 3)) PetscFunctionReturn(PETSC_SUCCESS);
  tally->families += !tally->estimates || family != tally->latest;
  tally->latest = family;
  tally->estimates++;
  tally->covered += ratio <= 1;
  tally->worst = CheckWorst(tally->worst, ratio);
  if (tally->verbose && !(ratio <= 1))
    PetscCall(PetscPrintf(PETSC_COMM_SELF, "%s, family %" PetscInt_FMT ": result %d is %g errors from %.12g +- %g\n", tally->method, family,
                          result, ratio, (double)better.value, (double)better.error));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static inline PetscErrorCode TallyCheck(const Tally *tally, double least_families, double least_estimates)
{
  PetscFunctionBeginUser;
  PetscCall(PetscPrintf(PETSC_COMM_SELF, "%s\n", tally->method));
  if (tally->verbose)
    PetscCall(PetscPrintf(PETSC_COMM_SELF, "%d of %d estimates hold; the worst is %g errors off\n", tally->covered, tally->estimates,
                          tally->worst));
  PetscCall(CheckTrue("enough estimates can be judged", tally->families >= least_families && tally->estimates >= least_estimates));
  PetscCall(CheckTrue("95 % of the errors cover the distance", tally->covered >= 0.95 * tally->estimates));
  PetscCall(CheckTrue("none is too small by a factor of 3", tally->worst < 3));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The study keeps the only reference to its family. */
static inline PetscErrorCode CreateStudy(NcEvolutionSettings settings, PetscReal accuracy, NcStudy *study)
{
  NcEvolution     ev;
  NcStudySettings wanted;

  PetscFunctionBeginUser;
  PetscCall(Prepare(PETSC_COMM_SELF, settings, NULL, &ev));
  PetscCall(NcStudyCreate(ev, study));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscCall(NcStudyGetSettings(*study, &wanted));
  wanted.accuracy = accuracy;
  PetscCall(NcStudySetSettings(*study, &wanted));
  PetscFunctionReturn(PETSC_SUCCESS);
}
