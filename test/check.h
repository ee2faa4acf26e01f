/* Checks for tests written in C. Each prints one line that is the same on every machine, or raises an error with
   the numbers that it found. A NaN passes none. Any rank may call them; the first one prints. */
#pragma once

#include <nullcone/compat.h>
#include <stdint.h>

static inline PetscErrorCode CheckTrue(const char label[], int condition)
{
  PetscFunctionBeginUser;
  PetscCheck(condition, PETSC_COMM_SELF, PETSC_ERR_PLIB, "%s: not true", label);
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s: ok\n", label));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static inline PetscErrorCode CheckWithin(const char label[], double value, double expected, double tolerance, double scale,
                                         const char kind[])
{
  char line[512];

  PetscFunctionBeginUser;
  PetscCheck(isfinite(expected) && fabs(value - expected) <= tolerance * scale, PETSC_COMM_SELF, PETSC_ERR_PLIB,
             "%s: %.17g is not within %g (%s) of %.17g", label, value, tolerance, kind, expected);
  (void)snprintf(line, sizeof(line), "%s within %g (%s)", label, tolerance, kind);
  PetscCall(CheckTrue(line, 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* |value - expected| <= tolerance */
static inline PetscErrorCode CheckNear(const char label[], double value, double expected, double tolerance)
{
  return CheckWithin(label, value, expected, tolerance, 1, "absolute");
}

/* |value - expected| <= tolerance |expected| */
static inline PetscErrorCode CheckRelative(const char label[], double value, double expected, double tolerance)
{
  return CheckWithin(label, value, expected, tolerance, fabs(expected), "relative");
}

/* The larger of two errors. Unlike fmax() and PetscMax(), it keeps a NaN. */
static inline double CheckWorst(double a, double b)
{
  return isnan(a) || a > b ? a : b;
}

/* Uniform in [low, high), and the same sequence everywhere for the same first state (SplitMix64). */
static inline double CheckRandom(uint64_t *state, double low, double high)
{
  uint64_t z = *state += 0x9e3779b97f4a7c15U;

  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
  return low + (high - low) * 0x1p-53 * (double)((z ^ (z >> 31)) >> 11);
}
