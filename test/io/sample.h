/* A report with an entry of every kind. */
#pragma once

#include <nullcone/io.h>

static inline PetscErrorCode CreateSample(NcReport *report)
{
  NcReport group, table;

  PetscFunctionBeginUser;
  PetscCall(NcReportCreate(report));
  PetscCall(NcReportAddText(*report, "file", "a\"b\\c\n\u03c6 \xe9 \xed\xa0\x80 \xc0\xaf \U0001f573", "Any bytes"));
  PetscCall(NcReportAddInt(*report, "cells", 1, NULL, NULL));
  PetscCall(NcReportAddReal(*report, "mass", 0.1 + 0.2, "length", "Mass of the hole"));
  PetscCall(NcReportAddReal(*report, "absent", NAN, NULL, NULL));
  PetscCall(NcReportAddBool(*report, "zoom", PETSC_TRUE, NULL));
  PetscCall(NcReportAddInt(*report, "cells", -2147483647, NULL, NULL));
  PetscCall(NcReportAddReals(*report, "list", 4, (PetscReal[]){80, -0.0, INFINITY, 1e-300}, NULL, NULL));
  PetscCall(NcReportAddInts(*report, "none", 0, NULL, NULL, NULL));
  PetscCall(NcReportAddTexts(*report, "words", 2, (const char *[]){"one", ""}, NULL));
  PetscCall(NcReportAddGroup(*report, "group", "Nested", &group));
  PetscCall(NcReportAddInts2D(group, "matrix", 2, 3, (PetscInt[]){1, 2, 3, 4, 5, 6}, NULL, NULL));
  PetscCall(NcReportAddTable(group, "empty", NULL, &table));
  PetscCall(NcReportAddTable(*report, "runs", NULL, &table));
  for (PetscInt i = 0; i < 2; i++) {
    PetscCall(NcReportAppendInt(table, "run", i, NULL, NULL));
    PetscCall(NcReportAppendReal(table, "mass", i ? 2.5 : NAN, "length", NULL));
    PetscCall(NcReportAppendText(table, "outcome", i ? "black_hole" : "dispersed", NULL));
  }
  PetscCall(NcReportAddGroup(*report, "series", NULL, &group));
  PetscCall(NcReportSetBulk(group));
  PetscCall(NcReportAddReals2D(group, "phi", 2, 2, (PetscReal[]){1, 2, 3, 4.5}, NULL, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}
