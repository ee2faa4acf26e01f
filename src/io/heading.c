/* What stands above the data of a table: where it ends, and whether it casts doubt on what was read. */
#include "io/parse.h"
#include <ctype.h>

/* In the order of trial: a comma separates only where it cannot be a decimal mark. */
static const char separators[] = {';', NC_ROW_BLANKS, '\t', ',', '|'};

/* The separator under which the line comes nearest to being data. Chooses the columns that go with it. */
static char BestSeparator(NcParser *p, const char line[], int *numbers)
{
  char best  = NC_ROW_BLANKS;
  int  score = -1;

  for (size_t i = 0; i < sizeof(separators); i++) {
    NcParserChooseColumns(p, NcRowSplit(line, separators[i], p->notes->columns), separators[i]);
    const NcRow row   = NcRowSplit(line, separators[i], p->notes->columns);
    const int   found = NcRowCountValues(row), mine = 2 * found + (row.fields > 1);

    if (mine <= score) continue;
    best     = separators[i];
    score    = mine;
    *numbers = found;
  }
  NcParserChooseColumns(p, NcRowSplit(line, best, p->notes->columns), best);
  return best;
}

/* Radii along a line are in order, and outnumber the lines. A label may stand before them. */
static void NoteIfTransposed(const NcParser *p, NcTextLine line, char separator)
{
  PetscInt  n = 0, rises = 0, falls = 0;
  PetscReal value, before = 0;
  NcField   field;
  char      mark;

  while (NcRowNextField(&line.text, separator, &field)) {
    if (!NcFieldToReal(field, &value, &mark)) continue;
    rises += n && value > before;
    falls += n && value < before;
    before = value;
    n++;
  }
  if (n > PetscMax(p->lines, 3) && PetscMax(rises, falls) == n - 1)
    (void)snprintf(p->notes->doubt, sizeof(p->notes->doubt),
                   "the table seems to be transposed, with r along line %" PetscInt_FMT ": write one row for each radius", line.number);
}

void NcParserAddTitle(NcParser *p, NcTextLine line)
{
  memmove(p->titles + 1, p->titles, sizeof(p->titles) - sizeof(p->titles[0]));
  p->titles[0] = line;
}

/* Is there a number for phi, and for r something other than the word that a title such as "Amplitude: 0.01" would have? */
static PetscBool LacksOnlyRadius(const NcParser *p, const char line[])
{
  static const char *const missing[] = {"na", "null", "none", NULL};
  PetscReal                value;
  char                     mark;

  for (size_t i = 0; i < sizeof(separators); i++) {
    const NcRow   row  = NcRowSplit(line, separators[i], p->notes->columns);
    const NcField r    = row.wanted[0];
    size_t        word = 0;

    while (word < r.length && (isalpha((unsigned char)r.text[word]) || strchr(" _:=,", r.text[word]))) word++;
    if (NcFieldToReal(row.wanted[1], &value, &mark) && (word < r.length || NcFieldIsOneOf(r, missing))) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

/* Sorts a line above the data into title, doubtful, or the first row. */
void NcParserReadPreamble(NcParser *p, NcTextLine line)
{
  const char *start     = line.text + strspn(line.text, " \t,;|\"");
  int         numbers   = 0;
  const char  separator = BestSeparator(p, line.text, &numbers);

  NoteIfTransposed(p, line, separator);
  if (numbers == 2) {
    p->separator   = separator;
    p->only_commas = (PetscBool)(separator == ',');
    p->first       = line;
    p->first_row   = NcRowSplit(line.text, separator, p->notes->columns);
  } else if (numbers || LacksOnlyRadius(p, line.text) || NcFieldLooksNumeric((NcField){start, strcspn(start, " \t,;|\"")})) {
    if (!p->doubtful.text) p->doubtful = line;
  } else {
    NcParserAddTitle(p, line);
    p->doubtful = (NcTextLine){0};
  }
}

/* A damaged first row must not pass for a title. A line that holds just the number of rows is a Fortran habit, and may. */
static PetscErrorCode CheckDoubtful(NcParser *p)
{
  const NcTextLine line = p->doubtful;
  PetscReal        values[2];
  char            *end;
  int              numbers;

  PetscFunctionBegin;
  if (!line.text) PetscFunctionReturn(PETSC_SUCCESS);
  if (p->table->n && strtol(line.text, &end, 10) == p->table->n + p->notes->skipped && !end[strspn(end, " \t,;")])
    PetscFunctionReturn(PETSC_SUCCESS);
  const char separator = (char)(p->separator ? p->separator : BestSeparator(p, line.text, &numbers));

  PetscCall(NcParserReadValues(p, line, NcRowSplit(line.text, separator, p->notes->columns), values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* After the last row. */
PetscErrorCode NcParserCheckHeading(NcParser *p)
{
  const NcTable *t = p->table;

  PetscFunctionBegin;
  PetscCall(CheckDoubtful(p));
  if (t->n < 2) PetscFunctionReturn(PETSC_SUCCESS);
  CheckLine(!p->only_commas || p->header.text, p, p->first.number, "the commas may be decimal marks or separators; %s",
            "separate the columns by semicolons, or name each of them in a header such as r,phi");
  /* pandas names unnamed columns 0,1; as data, that row would be a spike. */
  CheckLine(t->n < 3 || p->titles[0].text || p->notes->columns[0] != 1 || strcmp(p->first.text, "0,1") != 0 ||
              PetscAbsReal(t->phi[1] - 1) <= 0.1 + 10 * PetscAbsReal(t->phi[2] - t->phi[1]),
            p, p->first.number, "'%s' seems to be a header; begin it with #, or write 0.0,1.0 if it is data", p->first.text);
  PetscFunctionReturn(PETSC_SUCCESS);
}
