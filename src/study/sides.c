/*
  Which side of the threshold a run is on, and whether the runs of a grid agree on that.

  Close to the threshold a fixed grid cannot resolve the collapse: the cone breaks down before it is compact. Such a run has not dispersed,
  so it counts as a collapse, but only if a true black hole is near.

  "Amplitude" is the value of any parameter, of any sign. At a jump, the greater of the two values stands for the collapse.
*/
#include "study/studyimpl.h"

#define MAX_UNRESOLVED 1e-3 /* the relative distance from the threshold to the nearest true black hole */

PetscBool NcStudyIsAbove(NcStudy study, const NcRun *run)
{
  const int beyond = study->jump.row ? NcStudyJumpValue(study, run) > study->jump.level : (int)NcOutcomeCollapses(run->outcome);

  return (PetscBool)(beyond == (study->side > 0));
}

/* The other sign of an amplitude has a threshold of its own, and a result need be monotone only next to its jump. */
static PetscBool IsInSearch(NcStudy study, const NcRun *run)
{
  if (!NcStudyIsOnGrid(study, run)) return PETSC_FALSE;
  if (study->jump.row) return (PetscBool)(run->amplitude >= study->jump.low && run->amplitude <= study->jump.high);
  return (PetscBool)(study->unit > 0 || run->amplitude * study->sign >= 0);
}

/* Looks through all runs on the present grid, those that the search did not need included. */
PetscErrorCode NcStudyCheckMonotone(NcStudy study)
{
  PetscReal below = -PETSC_MAX_REAL, above = PETSC_MAX_REAL;

  PetscFunctionBegin;
  for (const NcRun *run = study->runs; run < study->runs + study->nruns; run++) {
    if (!IsInSearch(study, run)) continue;
    if (study->jump.row) PetscCall(NcStudyCheckKind(study, run));
    if (NcStudyIsAbove(study, run)) above = PetscMin(above, run->amplitude);
    else below = PetscMax(below, run->amplitude);
  }
  PetscCheck(!study->jump.row || below <= above + study->noise * NcStudyNoiseSize(study, below), study->comm, NC_ERR_UNTRUSTED,
             "On %" PetscInt_FMT " cells %s jumps to and fro between %.15g and %.15g: give a finer grid, or ask for fewer digits",
             study->cells, study->settings.threshold_of, (double)above, (double)below);
  PetscCheck(below <= above + study->noise * NcStudyNoiseSize(study, below), study->comm, NC_ERR_UNTRUSTED,
             "The outcome is not monotone in the %s on %" PetscInt_FMT
             " cells: %.15g collapses, but %.15g disperses. Give more -grid_cells%s, "
             "or choose one threshold with -threshold_bracket",
             study->settings.parameter, study->cells, (double)(study->side > 0 ? above : below), (double)(study->side > 0 ? below : above),
             NcEvolutionSolverOps(study->family)->iterates ? ", let Parareal converge further" : "");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sets the nearest amplitudes on the trail that have a sure outcome, and returns how far that leaves a black hole from the bracket. */
static PetscReal FindSureOutcomes(NcStudy study, NcThreshold *threshold)
{
  /* With this sign, collapse lies above. */
  const PetscReal side = study->side, low = side * threshold->below.amplitude, high = side * threshold->above.amplitude;
  PetscReal       dispersed = low > 0 ? 0 : -PETSC_MAX_REAL, holed = PETSC_MAX_REAL;

  for (const NcMark *mark = study->trail.marks; mark < study->trail.marks + study->trail.n; mark++) {
    const NcRun    *run   = &study->runs[mark->run];
    const PetscReal value = side * run->amplitude;

    if (!IsInSearch(study, run)) continue;
    if (run->outcome == NC_DISPERSED && value <= low) dispersed = PetscMax(dispersed, value);
    if (run->outcome == NC_BLACK_HOLE && value >= high) holed = PetscMin(holed, value);
  }
  threshold->dispersed = side * dispersed;
  threshold->holed     = side * holed;
  return holed - high;
}

/* Finds those, and refuses a threshold that is too far from a black hole. */
PetscErrorCode NcStudyConclude(NcStudy study, NcThreshold *threshold)
{
  /* With zoom, a run that is not resolved may lie on either side. */
  const PetscReal allowed = study->zoom ? 0 : MAX_UNRESOLVED * NcStudyNoiseSize(study, threshold->above.amplitude);
  const PetscReal further = threshold->above.amplitude + 0.99 * study->side * allowed;

  PetscFunctionBegin;
  if (study->jump.row) PetscFunctionReturn(NcStudyConcludeJump(study, threshold));
  if (FindSureOutcomes(study, threshold) > allowed) { /* the search may have leapt past them */
    PetscCall(NcStudyEvolve(study, 1, &further, 1, 1));
    PetscCall(NcStudyMark(study, NcStudyFind(study, further)));
  }
  PetscCheck(!NcRunIsInside(&threshold->above), study->comm, NC_ERR_UNTRUSTED,
             "Beyond %.10g the slice has a horizon or no solution, but no run before that collapses within the domain: give a greater "
             "-grid_length, or the areal radius",
             (double)threshold->below.amplitude);
  PetscCheck(FindSureOutcomes(study, threshold) <= allowed, study->comm, NC_ERR_UNTRUSTED,
             "On %" PetscInt_FMT
             " cells the runs just above %.10g are not resolved, so this is no threshold of black holes: give more -grid_cells, or a "
             "smaller -grid_length",
             study->cells, (double)threshold->below.amplitude);
  PetscFunctionReturn(PETSC_SUCCESS);
}
