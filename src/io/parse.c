/*
  From text to a table of r and phi. The first line with numbers in both columns fixes the separator. What stands above it is title
  and header; all below it must be data. Wherever a file could be read in two ways, it is refused.
*/
#include "io/parse.h"

static const char *const quantities[] = {"r", "phi"};

/* How much of a field a message quotes. */
static int Shown(NcField field)
{
  return (int)PetscMin(field.length, 40);
}

PetscErrorCode NcParserReadValues(NcParser *p, NcLine line, NcRow row, PetscReal values[2])
{
  PetscFunctionBegin;
  for (int k = 0; k < 2; k++) {
    const NcField field = row.wanted[k];
    char          mark;

    CheckLine(field.text, p, line.number,
              "there is no column %" PetscInt_FMT " for %s; give every row both r and phi, separated alike, and begin other lines with #",
              p->columns[k], quantities[k]);
    CheckLine(field.length, p, line.number,
              "column %" PetscInt_FMT ", for %s, is empty; fill it, or choose others with -profile_file_columns", p->columns[k],
              quantities[k]);
    CheckLine(NcFieldToReal(field, &values[k], &mark), p, line.number,
              "'%.*s' is not a number for %s; correct it, or begin the line with # if it is not data", Shown(field), field.text,
              quantities[k]);
    CheckLine(!PetscIsInfOrNanReal(values[k]), p, line.number, "%s = %.*s is not finite; correct or remove the row", quantities[k],
              Shown(field), field.text);
    if (!p->mark) {
      p->mark      = mark;
      p->mark_line = line.number;
    }
    CheckLine(!mark || mark == p->mark, p, line.number,
              "'%.*s' has '%c' where line %" PetscInt_FMT " has '%c'; use one decimal mark, and no thousands separators", Shown(field),
              field.text, mark, p->mark_line, p->mark);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Do single tabs put the same fields in the two columns as runs of blanks do? */
static PetscBool TabsAgree(const NcParser *p, NcLine line, NcRow row)
{
  const NcRow tabbed = NcRowSplit(line.text, '\t', p->columns);

  return (PetscBool)(tabbed.wanted[0].text == row.wanted[0].text && tabbed.wanted[1].text == row.wanted[1].text &&
                     NcRowCountValues(tabbed) == 2);
}

static PetscErrorCode CheckOrder(const NcParser *p, NcLine line, NcField field, PetscReal r)
{
  const NcTable *t = p->table;

  PetscFunctionBegin;
  CheckLine(r >= 0, p, line.number, "r = %.*s is negative; remove such rows, or choose other columns with -profile_file_columns",
            Shown(field), field.text);
  if (!t->n) PetscFunctionReturn(PETSC_SUCCESS);
  CheckLine(
    r != t->r[t->n - 1], p, line.number, "r = %.*s is repeated from line %" PetscInt_FMT "; %s", Shown(field), field.text, t->outer_line,
    p->only_commas ? "if the commas are decimal marks, separate two columns by semicolons" : "remove one row, or write r with more digits");
  CheckLine(t->n == 1 || (r > t->r[t->n - 1]) == (t->r[1] > t->r[0]), p, line.number,
            "r = %.*s is out of order after line %" PetscInt_FMT
            "; keep one profile, sorted by r, or choose other columns with -profile_file_columns",
            Shown(field), field.text, t->outer_line);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadRow(NcParser *p, NcLine line)
{
  const NcRow row = NcRowSplit(line.text, p->separator, p->columns);
  NcTable    *t   = p->table;
  PetscReal   values[2];

  PetscFunctionBegin;
  PetscCall(NcParserReadValues(p, line, row, values));
  if (p->separator == NC_ROW_BLANKS && row.numbers != p->first_row.numbers) /* a missing value shifts those after it */
    CheckLine(TabsAgree(p, line, row) && TabsAgree(p, p->first, p->first_row), p, line.number,
              "there are %" PetscInt_FMT " numbers, but %" PetscInt_FMT " on line %" PetscInt_FMT
              ", so the columns are in doubt; fill every row alike",
              row.numbers, p->first_row.numbers, p->first.number);
  if (p->only_commas && (strpbrk(line.text, ".\"") || strstr(line.text, ", "))) p->only_commas = PETSC_FALSE;
  PetscCall(CheckOrder(p, line, row.wanted[0], values[0]));
  CheckLine(t->n < NC_TABLE_MAX_ROWS, p, line.number, "the limit is %d rows; thin the table out", NC_TABLE_MAX_ROWS);
  if (t->n == p->capacity) {
    p->capacity = 2 * t->n + 1024;
    PetscCall(PetscRealloc((size_t)p->capacity * sizeof(PetscReal), &t->r));
    PetscCall(PetscRealloc((size_t)p->capacity * sizeof(PetscReal), &t->phi));
  }
  t->r[t->n]     = values[0];
  t->phi[t->n++] = values[1];
  t->outer_line  = line.number;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Reverse(NcTable *t)
{
  for (PetscInt i = 0, j = t->n - 1; i < j; i++, j--) {
    const PetscReal r = t->r[i], phi = t->phi[i];

    t->r[i]   = t->r[j];
    t->phi[i] = t->phi[j];
    t->r[j]   = r;
    t->phi[j] = phi;
  }
  *t = (NcTable){t->n, t->r, t->phi, .inner_line = t->outer_line, .outer_line = t->inner_line};
}

PetscErrorCode NcTableParse(const char name[], char text[], const PetscInt columns[2], NcTable *table)
{
  NcParser p = {.name = name, .columns = columns, .table = table};

  PetscFunctionBegin;
  PetscCheck(columns[0] > 0 && columns[1] > 0 && columns[0] != columns[1], PETSC_COMM_SELF, NC_ERR_INPUT,
             "-profile_file_columns needs two different columns, counted from 1, such as 1,2");
  for (PetscInt number = 1; text; number++) {
    char *end = strchr(text, '\n'), *comment;

    if (end) *end++ = '\0';
    const NcLine line = {NcRowTidy(text, &comment), number};
    if (!p.separator && line.text) NcParserReadPreamble(&p, line);
    else if (!p.separator && comment) p.header = (NcLine){comment, number};
    if (number == p.first.number) PetscCall(NcParserReadHeader(&p));
    if (p.separator && line.text) PetscCall(ReadRow(&p, line));
    text = end;
  }
  PetscCall(NcParserCheckDoubtful(&p));
  PetscCheck(table->n, PETSC_COMM_SELF, NC_ERR_INPUT,
             "Table '%s' has no row with numbers in columns %" PetscInt_FMT " and %" PetscInt_FMT
             ": give rows of r and phi, or choose other columns with -profile_file_columns",
             name, columns[0], columns[1]);
  CheckLine(table->n > 1, &p, p.first.number, "this is the only row; %s", "give one row for each radius");
  PetscCall(NcParserCheckMeaning(&p));
  if (table->r[0] > table->r[1]) Reverse(table);
  PetscFunctionReturn(PETSC_SUCCESS);
}
