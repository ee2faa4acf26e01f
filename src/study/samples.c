/* The amplitudes that a law is sampled on: evenly spaced in the logarithm of their distance from the threshold. */
#include "study/studyimpl.h"

enum {
  KEPT_BITS = 6 /* of a distance, which leaves it within a twentieth of the default spacing */
};

PetscInt NcCountSamples(const NcStudySettings *s)
{
  return 1 + (PetscInt)PetscCeilReal((PetscReal)s->samples * PetscLog10Real(s->range[1] / s->range[0]) - PETSC_SMALL);
}

/* Relatively, and nearest first. */
PetscReal NcSampleDistance(const NcStudySettings *s, PetscInt i)
{
  return s->range[0] * PetscPowReal(s->range[1] / s->range[0], (PetscReal)i / (PetscReal)(NcCountSamples(s) - 1));
}

/* With zoom it is rounded, and so known long before the threshold is. */
static PetscReal Amplitude(NcStudy study, const NcStudySettings *sampling, PetscReal critical, PetscReal side, PetscInt i)
{
  const PetscReal distance = NcStudySize(study, critical) * NcSampleDistance(sampling, i), unit = ldexp(1, ilogb(distance) - KEPT_BITS);
  const PetscReal exact = critical + side * study->side * distance;

  return study->zoom ? unit * round(exact / unit) : exact;
}

/* Fills a round up to `most` with samples that a bracket already fixes. The nearest come first, which take as long as its own runs. */
void NcStudySampleAhead(NcStudy study, NcBracket b, PetscInt most, PetscInt *n, PetscReal round[])
{
  for (PetscInt k = 0; study->samples_next && k < 2 * NcCountSamples(&study->settings) && *n < most && isfinite(b.high - b.low); k++) {
    const PetscReal side = k % 2 ? 1 : -1, amplitude = Amplitude(study, &study->settings, b.low, side, k / 2);

    if (amplitude == Amplitude(study, &study->settings, b.high, side, k / 2) && !NcStudyFind(study, amplitude)) round[(*n)++] = amplitude;
  }
}

/* Lists them on the side that collapses (1) or on the other (-1), and evolves those from `first` on. */
PetscErrorCode NcStudySample(NcStudy study, const NcStudySettings *sampling, PetscReal critical, PetscReal side, PetscInt first,
                             PetscReal amplitudes[])
{
  const PetscInt n = NcCountSamples(sampling);

  PetscFunctionBegin;
  for (PetscInt i = 0; i < n; i++) amplitudes[i] = Amplitude(study, sampling, critical, side, i);
  PetscCall(NcStudyEvolve(study, n - first, amplitudes + first, 0, 1));
  PetscCall(NcStudyCheckMonotone(study));
  for (PetscInt i = first; i < n; i++) {
    PetscCheck(!NcRunIsInside(NcStudyFind(study, amplitudes[i])), study->comm, NC_ERR_UNTRUSTED,
               "At %.2g from the threshold the centre is inside a black hole at t = 0 already: give a -scaling_range that ends before",
               (double)NcSampleDistance(sampling, i));
    PetscCall(NcStudyMark(study, NcStudyFind(study, amplitudes[i])));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
