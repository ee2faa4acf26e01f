/* What stands above the data of a table: where it ends, and whether it casts doubt on what was read. */
#include "io/parse.h"
#include <ctype.h>

/* In the order of trial: a comma separates only where it cannot be a decimal mark. */
static const char separators[] = {';', NC_ROW_BLANKS, '\t', ',', '|'};

/* Columns that the user has chosen are not second-guessed. */
static PetscBool HasDefaultColumns(const NcParser *p)
{
  return (PetscBool)(p->columns[0] == 1 && p->columns[1] == 2);
}

/* The separator under which the line comes nearest to being data. */
static char BestSeparator(const NcParser *p, const char line[], int *numbers)
{
  char best  = NC_ROW_BLANKS;
  int  score = -1;

  for (size_t i = 0; i < sizeof(separators); i++) {
    const NcRow row   = NcRowSplit(line, separators[i], p->columns);
    const int   found = NcRowCountValues(row), mine = 2 * found + (row.fields > 1);

    if (mine <= score) continue;
    best     = separators[i];
    score    = mine;
    *numbers = found;
  }
  return best;
}

/* Is there a number for phi, and for r something other than the word that a title such as "Amplitude: 0.01" would have? */
static PetscBool LacksOnlyRadius(const NcParser *p, const char line[])
{
  static const char *const missing[] = {"na", "null", "none", NULL};
  PetscReal                value;
  char                     mark;

  for (size_t i = 0; i < sizeof(separators); i++) {
    const NcRow   row  = NcRowSplit(line, separators[i], p->columns);
    const NcField r    = row.wanted[0];
    size_t        word = 0;

    while (word < r.length && (isalpha((unsigned char)r.text[word]) || strchr(" _:=,", r.text[word]))) word++;
    if (NcFieldToReal(row.wanted[1], &value, &mark) && (word < r.length || NcFieldIsOneOf(r, missing))) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

/* Sorts a line above the data into title, doubtful, or the first row. */
void NcParserReadPreamble(NcParser *p, NcLine line)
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
  } else if (numbers || LacksOnlyRadius(p, line.text) || NcFieldLooksNumeric((NcField){start, strcspn(start, " \t,;|\"")})) {
    if (!p->doubtful.text) p->doubtful = line;
  } else {
    p->header   = line;
    p->doubtful = (NcLine){0};
  }
}

/* A damaged first row must not pass for a title. A line that holds just the number of rows is a Fortran habit, and may. */
PetscErrorCode NcParserCheckDoubtful(NcParser *p)
{
  const NcLine line = p->doubtful;
  PetscReal    values[2];
  char        *end;
  int          numbers;

  PetscFunctionBegin;
  if (!line.text) PetscFunctionReturn(PETSC_SUCCESS);
  if (p->table->n && strtol(line.text, &end, 10) == p->table->n && !end[strspn(end, " \t,;")]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcParserReadValues(
    p, line, NcRowSplit(line.text, p->separator ? p->separator : BestSeparator(p, line.text, &numbers), p->columns), values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A header counts if it has a name for each column. Of several called the radius, the chosen one wins. */
PetscErrorCode NcParserReadHeader(NcParser *p)
{
  static const char *const radii[] = {"r", "radius", "rho", NULL};
  const char              *rest    = p->header.text;
  PetscInt                 names = 0, radius = 0;
  NcField                  field;

  PetscFunctionBegin;
  while (NcRowNextField(&rest, p->separator, &field)) {
    names++;
    if (NcFieldIsOneOf(field, radii) && (!radius || names == p->columns[0])) radius = names;
  }
  if (names != p->first_row.fields) PetscFunctionReturn(PETSC_SUCCESS);
  p->named        = PETSC_TRUE;
  p->named_radius = (PetscBool)(radius == p->columns[0]);
  CheckLine(!HasDefaultColumns(p) || radius <= 1, p, p->header.number,
            "the header has the radius in column %" PetscInt_FMT
            ", not 1; choose the columns with -profile_file_columns, or correct the header",
            radius);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Files that parse well, but probably do not mean what was read. */
PetscErrorCode NcParserCheckMeaning(const NcParser *p)
{
  const NcTable *t      = p->table;
  PetscBool      counts = PETSC_TRUE, rises = PETSC_TRUE;

  PetscFunctionBegin;
  CheckLine(!p->only_commas || p->named, p, p->first.number, "the commas may be decimal marks or separators; %s",
            "separate the columns by semicolons, or name each of them in a header such as r,phi");
  if (!HasDefaultColumns(p)) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt i = 0; i < t->n; i++) {
    if (t->r[0] > 1 || t->r[i] != t->r[0] + (PetscReal)i || t->r[i] != PetscFloorReal(t->r[i])) counts = PETSC_FALSE;
    if (t->phi[i] < 0 || (i && t->phi[i] <= t->phi[i - 1])) rises = PETSC_FALSE;
  }
  CheckLine(!(counts && rises && p->first_row.numbers > 2) || p->named_radius, p, p->first.number, "column 1 seems to number the rows; %s",
            "give -profile_file_columns 2,3, or name it r in a header");
  /* pandas names unnamed columns 0,1; as data, that row would be a spike. */
  CheckLine(t->n < 3 || p->header.text || strcmp(p->first.text, "0,1") != 0 ||
              PetscAbsReal(t->phi[1] - 1) <= 0.1 + 10 * PetscAbsReal(t->phi[2] - t->phi[1]),
            p, p->first.number, "'%s' seems to be a header; begin it with #, or write 0.0,1.0 if it is data", p->first.text);
  PetscFunctionReturn(PETSC_SUCCESS);
}
