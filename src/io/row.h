/* One line of a table, cut into fields. */
#pragma once

#include <nullcone/io.h>

#define NC_ROW_BLANKS ' ' /* as a separator: any run of spaces and tabs */

typedef struct {
  const char *text; /* without blanks and quotes around it; NULL if the row has no such column */
  size_t      length;
} NcField;

typedef struct {
  NcField  wanted[2];
  PetscInt fields;  /* up to the last that is not empty */
  PetscInt numbers; /* fields that begin like a number */
} NcRow;

PETSC_INTERN char     *NcRowTidy(char line[], char *comment[]);
PETSC_INTERN NcRow     NcRowSplit(const char line[], char separator, const PetscInt columns[2]);
PETSC_INTERN PetscBool NcRowNextField(const char *rest[], char separator, NcField *);
PETSC_INTERN PetscBool NcFieldLooksNumeric(NcField);
PETSC_INTERN PetscBool NcFieldIsOneOf(NcField, const char *const words[]);
PETSC_INTERN PetscBool NcFieldToReal(NcField, PetscReal *, char *mark);
PETSC_INTERN int       NcRowCountValues(NcRow);
