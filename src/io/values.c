/* The two numbers in a row of a table, or what is wrong with them. */
#include "io/parse.h"

PetscErrorCode NcParserReadValues(NcParser *p, NcTextLine line, NcRow row, PetscReal values[2])
{
  PetscFunctionBegin;
  for (int k = 0; k < 2; k++) {
    const NcField field = row.wanted[k];
    char          mark;

    CheckLine(
      p->notes->columns[k], p, line.number,
      "no header above this row has a name for each column and '%.*s' among them; correct -profile_file_columns, or give it numbers",
      NcFieldQuotedLength(p->asked[k]), p->asked[k].text);
    CheckLine(field.text, p, line.number,
              "there is no column %" PetscInt_FMT " for %s; give every row both r and phi, separated alike, and begin other lines with #",
              p->notes->columns[k], k ? p->field : "r");
    CheckLine(field.length, p, line.number,
              "column %" PetscInt_FMT ", for %s, is empty; fill it, or choose others with -profile_file_columns", p->notes->columns[k],
              k ? p->field : "r");
    CheckLine(NcFieldToReal(field, &values[k], &mark), p, line.number,
              "'%.*s' is not a number for %s; correct it, or begin the line with # if it is not data", NcFieldQuotedLength(field),
              field.text, k ? p->field : "r");
    CheckLine(isfinite(values[k]), p, line.number, "%s = %.*s is not finite; correct or remove the row", k ? p->field : "r",
              NcFieldQuotedLength(field), field.text);
    if (!p->mark) {
      p->mark      = mark;
      p->mark_line = line.number;
    }
    CheckLine(!mark || mark == p->mark, p, line.number,
              "'%.*s' has '%c' where line %" PetscInt_FMT " has '%c'; use one decimal mark, and no thousands separators",
              NcFieldQuotedLength(field), field.text, mark, p->mark_line, p->mark);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
