/* A potential from a formula, as polynomials on pieces of the field's range. */
#pragma once

#include <nullcone/model.h>

#define NC_LARGEST_FIELD ((double)(1 << NC_FIELD_OCTAVES)) /* beyond which V is NaN */

enum {
  NC_FIELD_OCTAVES   = 30,
  NC_POTENTIAL_NODES = 17,
  NC_POTENTIAL_BATCH = 16 /* points that are evaluated side by side */
};

/* V for low <= phi < high, in powers of x = (phi - middle) scale. */
typedef struct {
  double low, high, middle, scale;
  int    degree;
  double powers[NC_POTENTIAL_NODES];
} NcPotentialPiece;

PETSC_INTERN const NcPotentialPiece *NcPotentialFindPiece(const NcModelSettings *, double phi);
PETSC_INTERN double                  NcPotentialAt(const NcModelSettings *, double phi, double *slope);
PETSC_INTERN PetscInt                NcPotentialFindParameter(NcPotential, const char name[]);
PETSC_INTERN const char             *NcPotentialText(NcPotential);

/* Horner's rule for V and dV/dphi, at n <= NC_POTENTIAL_BATCH values. */
NC_INLINE void NcPieceEvaluate(const NcPotentialPiece *piece, int n, const double phi[], double V[], double slope[])
{
  double x[NC_POTENTIAL_BATCH], value[NC_POTENTIAL_BATCH], derivative[NC_POTENTIAL_BATCH];

  for (int i = 0; i < n; i++) {
    x[i]          = (phi[i] - piece->middle) * piece->scale;
    value[i]      = piece->powers[piece->degree];
    derivative[i] = 0;
  }
  for (int k = piece->degree - 1; k >= 0; k--) {
    for (int i = 0; i < n; i++) {
      derivative[i] = derivative[i] * x[i] + value[i];
      value[i]      = value[i] * x[i] + piece->powers[k];
    }
  }
  for (int i = 0; i < n; i++) V[i] = value[i];
  for (int i = 0; i < n; i++) slope[i] = derivative[i] * piece->scale;
}

/* Neighbours on a cone mostly share a piece. */
NC_INLINE void NcPotentialOnLine(const NcModelSettings *settings, ptrdiff_t n, const double phi[], double V[], double slope[])
{
  for (ptrdiff_t j = 0; j < n;) {
    const NcPotentialPiece *piece = NcPotentialFindPiece(settings, phi[j]);

    for (; j + NC_POTENTIAL_BATCH <= n; j += NC_POTENTIAL_BATCH) {
      long inside = 0;

      for (int i = 0; i < NC_POTENTIAL_BATCH; i++) inside += (phi[j + i] >= piece->low) & (phi[j + i] < piece->high);
      if (inside < NC_POTENTIAL_BATCH) break;
      NcPieceEvaluate(piece, NC_POTENTIAL_BATCH, phi + j, V + j, slope + j);
    }
    for (; j < n && phi[j] >= piece->low && phi[j] < piece->high; j++) NcPieceEvaluate(piece, 1, phi + j, V + j, slope + j);
    for (; j < n && !(fabs(phi[j]) < NC_LARGEST_FIELD); j++) V[j] = slope[j] = NAN;
  }
}
