/*
  From text to a table of r and phi. The first line with numbers in both columns fixes the separator. What stands above it is title
  and header; all below it must be data. Wherever a file could be read in two ways, it is refused.
*/
#include "io/parse.h"
#include "io/row.h"

#define CheckLine(condition, parser, line, format, ...) \
  PetscCheck(condition, PETSC_COMM_SELF, NC_ERR_INPUT, "Table '%s', line %" PetscInt_FMT ": " format, (parser)->name, line, __VA_ARGS__)

/* In the order of trial: a comma separates only where it cannot be a decimal mark. */
static const char        separators[] = {';', NC_ROW_BLANKS, '\t', ',', '|'};
static const char *const quantities[] = {"r", "phi"};

typedef struct {
  const char *text;
  PetscInt    number;
} Line;

typedef struct {
  const char     *name;
  const PetscInt *columns;
  NcTable        *table;
  PetscInt        capacity;
  Line            header;   /* the last text above the data, also if it is a comment */
  Line            doubtful; /* above the data and below all titles, this begins like data */
  Line            first;    /* of the data */
  NcRow           first_row;
  char            separator; /* 0 above the data */
  char            mark;      /* the decimal mark, once seen */
  PetscInt        mark_line;
  PetscBool       only_commas; /* no row has shown that its commas are not decimal marks */
} Parser;

/* How much of a field a message quotes. */
static int Shown(NcField field)
{
  return (int)PetscMin(field.length, 40);
}

static int CountNumbers(NcRow row)
{
  PetscReal value;
  char      mark;

  if (!NcFieldToReal(row.wanted[0], &value, &mark)) return 0;
  return NcFieldToReal(row.wanted[1], &value, &mark) ? 2 : 1;
}

/* The separator under which the line comes nearest to being data. */
static char BestSeparator(const Parser *p, const char line[], int *numbers)
{
  char best  = NC_ROW_BLANKS;
  int  score = -1;

  for (size_t i = 0; i < sizeof(separators); i++) {
    const NcRow row   = NcRowSplit(line, separators[i], p->columns);
    const int   found = CountNumbers(row), mine = 2 * found + (row.fields > 1);

    if (mine <= score) continue;
    best     = separators[i];
    score    = mine;
    *numbers = found;
  }
  return best;
}

static PetscErrorCode ReadValues(Parser *p, Line line, NcRow row, PetscReal values[2])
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
static PetscBool TabsAgree(const Parser *p, Line line, NcRow row)
{
  const NcRow tabbed = NcRowSplit(line.text, '\t', p->columns);

  return (PetscBool)(tabbed.wanted[0].text == row.wanted[0].text && tabbed.wanted[1].text == row.wanted[1].text &&
                     CountNumbers(tabbed) == 2);
}

static PetscErrorCode CheckOrder(const Parser *p, Line line, NcField field, PetscReal r)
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

static PetscErrorCode ReadRow(Parser *p, Line line)
{
  const NcRow row = NcRowSplit(line.text, p->separator, p->columns);
  NcTable    *t   = p->table;
  PetscReal   values[2];

  PetscFunctionBegin;
  PetscCall(ReadValues(p, line, row, values));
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

/* Sorts a line above the data into title, doubtful, or the first row. */
static void ReadPreamble(Parser *p, Line line)
{
  const char *start     = line.text + strspn(line.text, " \t,;|\"");
  int         numbers   = 0;
  const char  separator = BestSeparator(p, line.text, &numbers);

  if (numbers == 2) {
    p->separator         = separator;
    p->only_commas       = (PetscBool)(separator == ',');
    p->first             = line;
    p->first_row         = NcRowSplit(line.text, separator, p->columns);
    p->table->inner_line = line.number;
  } else if (numbers || NcFieldLooksNumeric((NcField){start, strcspn(start, " \t,;|\"")})) {
    if (!p->doubtful.text) p->doubtful = line;
  } else {
    p->header   = line;
    p->doubtful = (Line){0};
  }
}

/* A damaged first row must not pass for a title. A line that holds just the number of rows is a Fortran habit, and may. */
static PetscErrorCode CheckDoubtful(Parser *p)
{
  const Line line = p->doubtful;
  PetscReal  values[2];
  char      *end;
  int        numbers;

  PetscFunctionBegin;
  if (!line.text) PetscFunctionReturn(PETSC_SUCCESS);
  if (p->table->n && strtol(line.text, &end, 10) == p->table->n && !end[strspn(end, " \t,;")]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(
    ReadValues(p, line, NcRowSplit(line.text, p->separator ? p->separator : BestSeparator(p, line.text, &numbers), p->columns), values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The column that the header calls the radius, or 0; of several, the one chosen. A header may lack a name for the row numbers. */
static PetscInt NamedRadius(const Parser *p, PetscInt *names)
{
  static const char *const radii[] = {"r", "radius", "rho", NULL};
  const char              *rest    = p->header.text;
  PetscInt                 radius  = 0;
  NcField                  field;

  for (*names = 0; NcRowNextField(&rest, p->separator, &field);) {
    ++*names;
    if (NcFieldIsOneOf(field, radii) && (!radius || *names == p->columns[0])) radius = *names;
  }
  return radius;
}

/* Files that parse well, but probably do not mean what was read. */
static PetscErrorCode CheckMeaning(const Parser *p)
{
  const NcTable *t = p->table;
  PetscInt       names;
  const PetscInt radius = NamedRadius(p, &names), fields = p->first_row.fields;
  PetscBool      counts = PETSC_TRUE, rises = PETSC_TRUE;

  PetscFunctionBegin;
  CheckLine(!p->only_commas || names == fields, p, p->first.number, "the commas may be decimal marks or separators; %s",
            "separate the columns by semicolons, or name each of them in a header such as r,phi");
  if (p->columns[0] != 1 || p->columns[1] != 2) PetscFunctionReturn(PETSC_SUCCESS);
  CheckLine(names != fields || radius <= 1, p, p->header.number,
            "the header has the radius in column %" PetscInt_FMT
            ", not 1; choose the columns with -profile_file_columns, or correct the header",
            radius);
  for (PetscInt i = 0; i < t->n; i++) {
    if (t->r[0] > 1 || t->r[i] != t->r[0] + (PetscReal)i || t->r[i] != PetscFloorReal(t->r[i])) counts = PETSC_FALSE;
    if (t->phi[i] < 0 || (i && t->phi[i] <= t->phi[i - 1])) rises = PETSC_FALSE;
  }
  CheckLine(!(counts && rises && p->first_row.numbers > 2) || (names == fields && radius == 1), p, p->first.number,
            "column 1 seems to number the rows; %s", "give -profile_file_columns 2,3, or name it r in a header");
  /* pandas names unnamed columns 0,1; as data, that row would be a spike. */
  CheckLine(t->n < 3 || p->header.text || strcmp(p->first.text, "0,1") != 0 ||
              PetscAbsReal(t->phi[1] - 1) <= 0.1 + 10 * PetscAbsReal(t->phi[2] - t->phi[1]),
            p, p->first.number, "'%s' seems to be a header; begin it with #, or write 0.0,1.0 if it is data", p->first.text);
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
  Parser p = {.name = name, .columns = columns, .table = table};

  PetscFunctionBegin;
  PetscCheck(columns[0] > 0 && columns[1] > 0 && columns[0] != columns[1], PETSC_COMM_SELF, NC_ERR_INPUT,
             "-profile_file_columns needs two different columns, counted from 1, such as 1,2");
  for (PetscInt number = 1; text; number++) {
    char *end = strchr(text, '\n'), *comment;

    if (end) *end++ = '\0';
    const Line line = {NcRowTidy(text, &comment), number};
    if (!p.separator && line.text) ReadPreamble(&p, line);
    else if (!p.separator && comment) p.header = (Line){comment, number};
    if (p.separator && line.text) PetscCall(ReadRow(&p, line));
    text = end;
  }
  PetscCall(CheckDoubtful(&p));
  PetscCheck(table->n, PETSC_COMM_SELF, NC_ERR_INPUT,
             "Table '%s' has no row with numbers in columns %" PetscInt_FMT " and %" PetscInt_FMT
             ": give rows of r and phi, or choose other columns with -profile_file_columns",
             name, columns[0], columns[1]);
  CheckLine(table->n > 1, &p, p.first.number, "this is the only row; %s", "give one row for each radius");
  PetscCall(CheckMeaning(&p));
  if (table->r[0] > table->r[1]) Reverse(table);
  PetscFunctionReturn(PETSC_SUCCESS);
}
