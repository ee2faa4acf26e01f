#pragma once

#include <nullcone/sys.h>

/* Makes room in a growing array. It at least doubles, so that appending stays cheap. */
#define NcArrayReserve(total, capacity, array) \
  ((total) <= *(capacity) ? PETSC_SUCCESS \
                          : PetscRealloc((size_t)(*(capacity) = PetscMax(total, 2 * *(capacity))) * sizeof(**(array)), array))

/* The i with ascending[i] <= x < ascending[i + 1], or else the first or the last interval. */
static inline PetscInt NcFindInterval(PetscInt n, const PetscReal ascending[], PetscReal x)
{
  PetscInt low = 0, high = n - 1;

  while (high - low > 1) {
    const PetscInt middle = low + (high - low) / 2;

    if (x < ascending[middle]) high = middle;
    else low = middle;
  }
  return low;
}

/* Turns the values on n nodes into the coefficients of Newton's form of the polynomial through them. */
static inline void NcDivideDifferences(int n, const PetscReal nodes[], PetscReal values[])
{
  for (int level = 1; level < n; level++)
    for (int i = n - 1; i >= level; i--) values[i] = (values[i] - values[i - 1]) / (nodes[i] - nodes[i - level]);
}
