/*
  From text to a table of r and phi. The first line with numbers in both columns fixes the separator. What stands above it is title
  and header; all below it must be data. Wherever a file could be read in two ways, it is refused.
*/
#include "io/parse.h"

enum {
  LINES_AT_A_TIME = 1 << 16
};

static const char several[] = "the file holds several times or profiles; keep the one that is to be evolved";

/* Do single tabs put the same fields in the two columns as runs of blanks do? */
static PetscBool TabsAgree(const NcParser *p, NcTextLine line, NcRow row)
{
  const NcRow tabbed = NcRowSplit(line.text, '\t', p->notes->columns);

  return (PetscBool)(tabbed.wanted[0].text == row.wanted[0].text && tabbed.wanted[1].text == row.wanted[1].text &&
                     NcRowCountValues(tabbed) == 2);
}

/* As "Time = 1 does in the files of xgraph, or the header if it comes again. */
static PetscBool OpensProfile(const NcParser *p, const char line[])
{
  static const char *const times[] = {"t", "time", "tau", NULL};
  const char              *word    = line + strspn(line, " \t\"");

  return (PetscBool)(NcFieldIsOneOf((NcField){word, strcspn(word, " \t=:,;")}, times) || (p->header.text && !strcmp(line, p->header.text)));
}

static PetscErrorCode CheckOrder(const NcParser *p, NcTextLine line, NcField field, PetscReal r)
{
  PetscFunctionBegin;
  CheckLine(r != p->last_r, p, line.number, "r = %.*s is repeated from line %" PetscInt_FMT "; %s", NcFieldQuotedLength(field), field.text,
            p->last.number,
            p->only_commas ? "if the commas are decimal marks, separate two columns by semicolons"
                           : "remove one row, or write r with more digits");
  CheckLine(r != p->first_r, p, line.number, "the radii begin again, so %s", several);
  CheckLine(p->last_r == p->first_r || (r > p->last_r) == (p->last_r > p->first_r), p, line.number,
            "r = %.*s is out of order after line %" PetscInt_FMT
            "; keep one profile, sorted by r, or choose other columns with -profile_file_columns",
            NcFieldQuotedLength(field), field.text, p->last.number);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadRow(NcParser *p, NcTextLine line)
{
  const NcRow row = NcRowSplit(line.text, p->separator, p->notes->columns);
  NcTable    *t   = p->table;
  PetscReal   values[2];

  PetscFunctionBegin;
  CheckLine(NcFieldLooksNumeric(row.wanted[0]) || !OpensProfile(p, line.text), p, line.number, "a new heading follows the data, so %s",
            several);
  PetscCall(NcParserReadValues(p, line, row, values));
  if (p->separator == NC_ROW_BLANKS && row.numbers != p->first_row.numbers) /* a missing value shifts those after it */
    CheckLine(TabsAgree(p, line, row) && TabsAgree(p, p->first, p->first_row), p, line.number,
              "there are %" PetscInt_FMT " numbers, but %" PetscInt_FMT " on line %" PetscInt_FMT
              ", so the columns are in doubt; fill every row alike",
              row.numbers, p->first_row.numbers, p->first.number);
  if (p->only_commas && (strpbrk(line.text, ".\"") || strstr(line.text, ", "))) p->only_commas = PETSC_FALSE;
  if (p->last.text) PetscCall(CheckOrder(p, line, row.wanted[0], values[0]));
  else p->first_r = values[0];
  p->last   = line;
  p->last_r = values[0];
  if (values[0] < 0) { /* ghost points, or the other half of an axis */
    p->notes->skipped++;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  if (!t->n) t->inner_line = line.number;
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

/* Makes room for a row in each line that is not empty. One that begins like a comment may be a row too, as with #N/A. */
static PetscErrorCode Allocate(NcParser *p, const char text[])
{
  PetscInt filled = 1;

  PetscFunctionBegin;
  p->lines = 1;
  for (const char *c = text; (c = strchr(c, '\n')); c++) {
    filled += c[1] != '\n';
    p->lines += c[1] > '%' || !strchr("\n#%!", c[1]);
  }
  PetscCheck(p->lines <= NC_TABLE_MAX_ROWS + NC_TITLES, PETSC_COMM_SELF, NC_ERR_INPUT,
             "Table '%s' has %" PetscInt_FMT " lines, and the limit is %d rows: thin it out", p->name, p->lines, NC_TABLE_MAX_ROWS);
  PetscCall(PetscMalloc1(filled, &p->table->r));
  PetscCall(PetscMalloc1(filled, &p->table->phi));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcTableParse(NcTableRequest request, char text[], NcTable *table, NcTableNotes *notes)
{
  NcParser p = {.name = request.path, .field = request.field, .table = table, .notes = notes};

  PetscFunctionBegin;
  *notes = (NcTableNotes){0};
  PetscCall(NcParserAskColumns(&p, request.columns));
  PetscCall(Allocate(&p, text));
  for (PetscInt number = 1; text; number++) {
    char *end = strchr(text, '\n'), *comment;

    if (end) *end++ = '\0';
    const NcTextLine line = {NcRowTidy(text, &comment), number};
    if (!p.separator && line.text) NcParserReadPreamble(&p, line);
    else if (!p.separator && comment) NcParserAddTitle(&p, (NcTextLine){comment, number});
    if (number == p.first.number) PetscCall(NcParserCheckColumns(&p));
    if (p.separator && line.text) PetscCall(ReadRow(&p, line));
    if (request.progress && number % LINES_AT_A_TIME == 0)
      PetscCall(request.progress("Reading the table", (PetscReal)table->n / (PetscReal)p.lines, request.ctx));
    text = end;
  }
  PetscCall(NcParserCheckHeading(&p));
  PetscCheck(p.first.text, PETSC_COMM_SELF, NC_ERR_INPUT, "Table '%s' has no row with numbers in columns %s: %s", p.name,
             p.asked[0].text ? request.columns : "1,2",
             notes->doubt[0] ? notes->doubt : "give rows of r and phi, or choose other columns with -profile_file_columns");
  CheckLine(table->n > 1 || !notes->skipped, &p, p.first.number, "r is negative in %s; choose other columns with -profile_file_columns",
            table->n ? "all rows but one" : "all rows");
  CheckLine(table->n > 1, &p, p.first.number, "this is the only row; %s", "give one row for each radius");
  PetscCall(NcParserCheckForIndex(&p));
  if (table->r[0] > table->r[1]) Reverse(table);
  PetscFunctionReturn(PETSC_SUCCESS);
}
