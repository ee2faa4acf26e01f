/* The reader of tables. Each file uses only those that are listed before it here, and row.c. */
#pragma once

#include "io/row.h"

/* Wrong columns show as all kinds of faults, so each message ends with the doubt about them. */
#define CheckLine(condition, parser, line, format, ...) \
  PetscCheck(condition, PETSC_COMM_SELF, NC_ERR_INPUT, "Table '%s', line %" PetscInt_FMT ": " format "%s%s", (parser)->name, line, \
             __VA_ARGS__, (parser)->notes->doubt[0] ? ". Note that " : "", (parser)->notes->doubt)

#define NC_TITLES 16 /* the lines above the data among which the header is sought */

typedef struct {
  const char *text;
  PetscInt    number;
} NcTextLine;

typedef struct {
  const char   *name;
  const char   *field; /* what its second quantity is called */
  NcTable      *table;
  NcTableNotes *notes;
  PetscInt      lines;             /* that may be rows */
  NcField       asked[2];          /* the user's words for the columns, if any */
  PetscInt      numbered[2];       /* the columns that they count, 0 for a name; unasked, 1 and 2 */
  NcTextLine    titles[NC_TITLES]; /* text and comments above the data, the nearest first */
  NcTextLine    header;            /* the title that has a name for each column */
  PetscInt      named[2];          /* where it has r and phi, or the names asked for; or 0 */
  NcTextLine    doubtful;          /* above the data and below all titles, this begins like data */
  NcTextLine    first, last;       /* of the data so far */
  NcRow         first_row;
  PetscReal     first_r, last_r;
  char          separator; /* 0 above the data */
  char          mark;      /* the decimal mark, once seen */
  PetscInt      mark_line;
  PetscBool     only_commas; /* no row has shown that its commas are not decimal marks */
} NcParser;

/* How much of a field a message quotes. */
static inline int NcFieldQuotedLength(NcField field)
{
  return (int)PetscMin(field.length, 40);
}

/* values.c */
PETSC_INTERN PetscErrorCode NcParserReadValues(NcParser *, NcTextLine, NcRow, PetscReal values[2]);

/* columns.c */
PETSC_INTERN PetscErrorCode NcParserAskColumns(NcParser *, const char columns[]);
PETSC_INTERN void           NcParserChooseColumns(NcParser *, NcRow, char separator);
PETSC_INTERN PetscErrorCode NcParserCheckColumns(NcParser *);
PETSC_INTERN PetscErrorCode NcParserCheckForIndex(const NcParser *);

/* heading.c */
PETSC_INTERN void           NcParserAddTitle(NcParser *, NcTextLine);
PETSC_INTERN void           NcParserReadPreamble(NcParser *, NcTextLine);
PETSC_INTERN PetscErrorCode NcParserCheckHeading(NcParser *);

/* parse.c */
typedef struct {
  const char        *path, *field, *columns;
  NcTableProgressFn *progress;
  void              *ctx;
} NcTableRequest;

/* Overwrites the text. The table begins empty, and is to be destroyed even after an error. */
PETSC_INTERN PetscErrorCode NcTableParse(NcTableRequest, char text[], NcTable *, NcTableNotes *);
