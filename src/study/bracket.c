/* The first bracket of a search, and the side of it that collapses. */
#include "study/studyimpl.h"

enum {
  STEPS = 10 /* to either side of the first value, which reach a factor of 76 */
};

static PetscBool Collapses(NcStudy study, PetscReal amplitude)
{
  return NcOutcomeCollapses(NcStudyFind(study, amplitude)->outcome);
}

/* Whether there is what the study looks for between two values that have been run. If so, this is its bracket. */
static PetscErrorCode Examine(NcStudy study, PetscReal one, PetscReal other, PetscBool hasty, NcBracket *b, PetscBool *found)
{
  PetscFunctionBegin;
  *b          = (NcBracket){PetscMin(one, other), PetscMax(one, other)};
  study->unit = b->low < 0 && b->high > 0 ? fmax(fmin(-b->low, b->high), NcStudyHasBracket(study) ? 0 : fabs(study->start)) : 0;
  if (study->jump.row) PetscFunctionReturn(NcStudyFindJump(study, hasty, b, found));
  *found      = (PetscBool)(Collapses(study, one) != Collapses(study, other));
  study->side = Collapses(study, b->high) ? 1 : -1;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckGiven(NcStudy study, NcBracket *b)
{
  const PetscReal *ends   = study->settings.bracket;
  const char      *remedy = "find a bracket with -task scan";
  PetscBool        found  = PETSC_FALSE;

  PetscFunctionBegin;
  PetscCall(NcStudyEvolve(study, 2, ends, 0, 0));
  PetscCall(Examine(study, ends[0], ends[1], PETSC_FALSE, b, &found));
  PetscCheck(found || !study->jump.row, study->comm, NC_ERR_UNTRUSTED, "%s does not jump within -threshold_bracket: %s",
             study->settings.threshold_of, remedy);
  if (study->jump.row) PetscFunctionReturn(PETSC_SUCCESS);
  const PetscBool collapse = Collapses(study, ends[0]), of_amplitude = (PetscBool)(NcStudyVariesAmplitude(study) && study->unit == 0);

  if (of_amplitude && NcProfileIsLinear(&study->base.profile)) study->side = ends[1] > 0 ? 1 : -1;
  if (of_amplitude)
    remedy =
      collapse == (ends[1] > 0) ? "lower its first value, or leave the option out" : "raise its second value, or leave the option out";
  PetscCheck(found, study->comm, NC_ERR_UNTRUSTED, "-threshold_bracket does not straddle the threshold, since both ends %s: %s",
             collapse ? "collapse" : "disperse", remedy);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* One way out from the first value. Where the family has no data, it goes on by halves toward their edge. */
typedef struct {
  PetscReal reached, refused; /* the latter is NaN so far */
} Way;

static PetscErrorCode Advance(NcStudy study, Way *way, PetscReal further, NcBracket *b, PetscBool *found)
{
  PetscFunctionBegin;
  if (*found) PetscFunctionReturn(PETSC_SUCCESS);
  if (!isnan(way->refused)) further = 0.5 * (way->reached + way->refused);
  PetscCall(NcPushQuietErrorHandler());
  const PetscErrorCode code = NcStudyEvolve(study, 1, &further, 0, 0);

  PetscCall(PetscPopErrorHandler());
  if (code == NC_ERR_INPUT) {
    way->refused = further;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCheck(!code, study->comm, code, "%s", NcGetErrorMessage());
  PetscCall(Examine(study, way->reached, further, PETSC_TRUE, b, found));
  way->reached = further;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscReal Factor(int step)
{
  return PetscPowReal(2, step * step / 16.);
}

/* Goes ever further to both sides of the family's value, and then through zero. */
static PetscErrorCode Explore(NcStudy study, NcBracket *b)
{
  const PetscReal start  = study->start != 0 ? study->start : 1;
  Way             inward = {start, NAN}, outward = inward;
  PetscBool       found = PETSC_FALSE;

  PetscFunctionBegin;
  PetscCall(NcStudyEvolve(study, 1, &start, 0, 0));
  for (int k = 1; k <= STEPS; k++) {
    PetscCall(Advance(study, &inward, start / Factor(k), b, &found));
    PetscCall(Advance(study, &outward, start * Factor(k), b, &found));
  }
  for (int k = -STEPS; k <= STEPS && isnan(inward.refused); k++)
    PetscCall(Advance(study, &inward, k < 0 ? -start / Factor(k) : -start * Factor(k), b, &found));
  const double low = PetscMin(inward.reached, outward.reached), high = PetscMax(inward.reached, outward.reached);

  PetscCheck(found || !study->jump.row, study->comm, NC_ERR_UNTRUSTED,
             "%s shows no jump for any %s that was tried, from %g to %g: look with -task scan, and give -threshold_bracket",
             study->settings.threshold_of, study->settings.parameter, low, high);
  PetscCheck(found, study->comm, NC_ERR_UNTRUSTED,
             "These data %s for every %s that was tried, from %g to %g: give another -profile_amplitude, or look with -task scan",
             Collapses(study, start) ? "collapse" : "disperse", study->settings.parameter, low, high);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A greater amplitude collapses sooner, so unless one is `given` its bracket is all values of the sign that it starts with. */
PetscErrorCode NcStudyFindBracket(NcStudy study, PetscBool given, NcBracket *b)
{
  const PetscReal *ends = study->settings.bracket;

  PetscFunctionBegin;
  if (given) PetscFunctionReturn(CheckGiven(study, b));
  if (!NcStudyVariesAmplitude(study) || study->jump.row || study->unit > 0) PetscFunctionReturn(Explore(study, b));
  study->side = (NcStudyHasBracket(study) ? ends[0] + ends[1] : study->start) < 0 ? -1 : 1;
  *b          = study->side > 0 ? (NcBracket){0, INFINITY} : (NcBracket){-INFINITY, 0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
