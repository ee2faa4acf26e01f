/* Cones for the tests of the kernels. Every array has its exact size, so that a sanitizer sees any access beyond it. */
#pragma once

#include <nullcone/kernel.h>
#include "check.h"

/* Runs through the kernels that the processor has, from NULL to NULL. */
static inline const NcKernel *NextKernel(const NcKernel *last)
{
  const NcKernel *const *next = NcKernels;

  while (last && *next++ != last) continue;
  while (*next && !(*next)->supported()) next++;
  return *next;
}

/* Phi = amplitude exp(-((x - centre) / width)^2), where x runs from 0 to 1 along the cone. */
typedef struct {
  NcScheme  scheme;
  ptrdiff_t n, steps;
  double    amplitude, centre, width;
} Case;

typedef struct {
  NcBlock block;
  bool    sound;
} Trial;

static inline void *Allocate(size_t count, size_t size)
{
  void *memory = malloc(count * size);

  if (!memory) abort();
  return memset(memory, 0xff, count * size); /* NaN */
}

/* The radii are slightly uneven, and the one at the centre, which nothing may read, is NaN. */
static inline Trial TrialCreate(Case c)
{
  Trial t = {.block = {.scheme = c.scheme,
                       .u      = Allocate((size_t)c.n, sizeof(NcPoint)),
                       .n      = c.n,
                       .steps  = c.steps,
                       .cones  = Allocate((size_t)c.steps, sizeof(NcCone))},
             .sound = true};

  for (ptrdiff_t j = 0; j < c.n; j++) {
    const double x = (double)j / (double)(c.n - 1), y = (x - c.centre) / c.width;

    t.block.u[j] = (NcPoint){j ? x * (1 + 0.1 * x) : NAN, c.amplitude * exp(-y * y)};
  }
  return t;
}

static inline void TrialDestroy(Trial *t)
{
  free(t->block.u);
  free(t->block.cones);
}

/* Takes the steps from `first` on as one block, in work space that is aligned for a double and no better. */
static inline void TrialAdvance(Trial *t, const NcKernel *kernel, ptrdiff_t first, ptrdiff_t steps, bool measure, const NcStream *stream)
{
  const NcBlock *b    = &t->block;
  double        *work = Allocate(sizeof(double) + NcKernelWorkSize(b->n - first, steps), 1);

  t->sound &=
    kernel->advance(&(NcBlock){b->scheme, b->u + first, b->n - first, steps, measure ? b->cones + first : NULL, work + 1, stream});
  free(work);
}

static inline Trial TrialRun(Case c, const NcKernel *kernel)
{
  Trial t = TrialCreate(c);

  TrialAdvance(&t, kernel, 0, c.steps, true, NULL);
  return t;
}

static inline ptrdiff_t SoundCones(const Trial *t)
{
  ptrdiff_t k = 0;

  while (k < t->block.steps && t->block.cones[k].sound) k++;
  return k;
}

static inline double Difference(double a, double b)
{
  return fabs(a - b) / (1 + fabs(b));
}

static inline double PeakDifference(NcPeak a, NcPeak b, double place_weight)
{
  return CheckWorst(Difference(a.compactness, b.compactness),
                    place_weight * CheckWorst(Difference(a.ray, b.ray), Difference(a.radius, b.radius)));
}

/*
  Over the sound cones; infinite unless the two trials break down on the same one.
  Rounding errors move the vertex of a low peak by that much further, so its place is weighted with its height.
*/
static inline double ConeDifference(const Trial *t, const Trial *reference)
{
  const ptrdiff_t sound = SoundCones(reference);
  double          worst = 0;

  if (SoundCones(t) != sound || t->sound != (sound == t->block.steps)) return INFINITY;
  for (ptrdiff_t k = 0; k < sound; k++) {
    const NcCone *a = &t->block.cones[k], *b = &reference->block.cones[k];
    const double  differences[] = {Difference(a->elapsed, b->elapsed),
                                   Difference(a->field, b->field),
                                   Difference(a->slope, b->slope),
                                   Difference(a->outer_radius, b->outer_radius),
                                   Difference(a->outer_mass, b->outer_mass),
                                   PeakDifference(a->peak, b->peak, 1),
                                   PeakDifference(a->vertex, b->vertex, b->peak.compactness + 1e-4)};

    for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(differences); i++) worst = CheckWorst(worst, differences[i]);
  }
  return worst;
}

/* On the last cone, which means nothing after a breakdown. */
static inline double StateDifference(const Trial *t, const Trial *reference)
{
  const NcPoint *a = t->block.u, *b = reference->block.u;
  double         worst = 0;

  if (t->sound != reference->sound) return INFINITY;
  for (ptrdiff_t j = t->block.steps; t->sound && j < t->block.n; j++)
    worst = CheckWorst(worst, CheckWorst(Difference(a[j].r, b[j].r), Difference(a[j].Phi, b[j].Phi)));
  return worst;
}
