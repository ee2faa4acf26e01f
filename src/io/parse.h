#pragma once

#include "io/row.h"

#define CheckLine(condition, parser, line, format, ...) \
  PetscCheck(condition, PETSC_COMM_SELF, NC_ERR_INPUT, "Table '%s', line %" PetscInt_FMT ": " format, (parser)->name, line, __VA_ARGS__)

typedef struct {
  const char *text;
  PetscInt    number;
} NcLine;

typedef struct {
  const char     *name;
  const PetscInt *columns;
  NcTable        *table;
  PetscInt        capacity;
  NcLine          header;   /* the last text above the data, also if it is a comment */
  NcLine          doubtful; /* above the data and below all titles, this begins like data */
  NcLine          first;    /* of the data */
  NcRow           first_row;
  char            separator; /* 0 above the data */
  char            mark;      /* the decimal mark, once seen */
  PetscInt        mark_line;
  PetscBool       only_commas;         /* no row has shown that its commas are not decimal marks */
  PetscBool       named, named_radius; /* the header names each column, and calls the chosen one r */
} NcParser;

PETSC_INTERN PetscErrorCode NcParserReadValues(NcParser *, NcLine, NcRow, PetscReal values[2]);
PETSC_INTERN void           NcParserReadPreamble(NcParser *, NcLine);
PETSC_INTERN PetscErrorCode NcParserReadHeader(NcParser *);
PETSC_INTERN PetscErrorCode NcParserCheckDoubtful(NcParser *);
PETSC_INTERN PetscErrorCode NcParserCheckMeaning(const NcParser *);

/* Overwrites the text. The table begins empty, and is to be destroyed even after an error. */
PETSC_INTERN PetscErrorCode NcTableParse(const char name[], char text[], const PetscInt columns[2], NcTable *);
