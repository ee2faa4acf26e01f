/* Which columns of a table hold r and phi: those that the user asks for, else those that the header names, else the first two. */
#include "io/parse.h"
#include <ctype.h>

static const char *const rhos[] = {"rho", "\u03c1", NULL};

PetscErrorCode NcParserAskColumns(NcParser *p, const char columns[])
{
  const char *rest  = columns && columns[0] ? columns : NULL;
  PetscBool   valid = PETSC_TRUE;

  PetscFunctionBegin;
  for (int k = 0; k < 2; k++) {
    PetscReal number = k + 1;

    if (columns && columns[0] && !(NcRowNextField(&rest, ',', &p->asked[k]) && p->asked[k].length)) valid = PETSC_FALSE;
    if (p->asked[k].length && !NcParseReal(p->asked[k].text, p->asked[k].length, &number)) number = 0;
    else if (number < 1 || number > 100000 || number != PetscFloorReal(number)) valid = PETSC_FALSE;
    p->numbered[k] = p->notes->columns[k] = valid ? (PetscInt)number : 0;
  }
  PetscCheck(valid && !rest && (!p->numbered[0] || p->numbered[0] != p->numbered[1]), PETSC_COMM_SELF, NC_ERR_INPUT,
             "-profile_file_columns takes two different columns, of r and of phi, by name or counted from 1, as in 1,3 or r,phi");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The name within 2:phi, $\phi$, phi(r) or r [km]. */
static NcField Bare(NcField name)
{
  size_t begin = 0, end;

  while (begin < name.length && strchr("0123456789#:=$\\[]()' ", name.text[begin])) begin++;
  for (end = begin; end < name.length && !strchr("([$' ", name.text[end]);) end++;
  for (size_t i = end; i < name.length && !strchr("([$'", name.text[i]); i++)
    if (name.text[i] != ' ') return name; /* "phi dot" is no phi */
  return (NcField){name.text + begin, end - begin};
}

static PetscBool Same(NcField a, NcField b, PetscBool any_case)
{
  size_t i = 0;

  while (i < a.length && i < b.length &&
         (any_case ? tolower((unsigned char)a.text[i]) == tolower((unsigned char)b.text[i]) : a.text[i] == b.text[i]))
    i++;
  return (PetscBool)(i == a.length && i == b.length);
}

/* How well a name suits r (k = 0) or phi; 0 is not at all. The exact one wins, since Phi and R often stand beside phi and r. */
static int Fit(const NcParser *p, int k, NcField name)
{
  static const char *const usual[2][6] = {{"r", "radius", "areal_radius", "areal radius", NULL},
                                          {"phi", "\u03c6", "\u03d5", "varphi", "field", NULL}};
  const char              *own         = k ? p->field : usual[0][0];
  const NcField            wanted = p->numbered[k] ? (NcField){own, strlen(own)} : p->asked[k], bare = Bare(name);

  if (Same(name, wanted, PETSC_FALSE)) return 5;
  if (Same(bare, wanted, PETSC_TRUE)) return Same(bare, wanted, PETSC_FALSE) ? 4 : 3;
  if (!p->numbered[k]) return Same(name, wanted, PETSC_TRUE);
  if (strcmp(own, usual[k][0]) != 0) return 0;
  return NcFieldIsOneOf(bare, usual[k]) ? 2 : k == 0 && NcFieldIsOneOf(bare, rhos);
}

/* Takes one name from a header, passing over a label such as "columns:" and over units that blanks have parted from their name. */
static PetscBool NextName(const char *rest[], char separator, PetscBool first, NcField *name)
{
  while (NcRowNextField(rest, separator, name)) {
    if (separator != NC_ROW_BLANKS || !name->length) return PETSC_TRUE;
    const char      last  = name->text[name->length - 1];
    const PetscBool units = (PetscBool)(!first && strchr("([", *name->text) && strchr(")]", last));

    if (!units && !strchr(":#", last)) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

/* Returns the count of the names in a title, or 0 if it is prose; and where the best for r and phi are. */
static PetscInt FindNames(const NcParser *p, const char title[], char separator, PetscInt named[2])
{
  static const char *const prose[] = {"of", "vs", "vs.", "versus", "against", "at", "for", "in", "is", "and", "=", NULL};
  PetscInt                 count   = 0;
  int                      best[2] = {0, 0};
  NcField                  name;

  named[0] = named[1] = 0;
  for (PetscInt column = 1; NextName(&title, separator, (PetscBool)(column == 1), &name); column++) {
    if (separator == NC_ROW_BLANKS && NcFieldIsOneOf(name, prose)) return 0;
    if (name.length) count = column;
    for (int k = 0; k < 2; k++) {
      const int fit = Fit(p, k, name);

      if (fit <= best[k]) continue;
      best[k]  = fit;
      named[k] = column;
    }
  }
  return count;
}

/* The header is the nearest title with a name for each field, and with one that is sought; failing that, the very nearest will do. */
static char FindHeader(NcParser *p, NcRow row, char row_separator)
{
  char found = 0;

  p->header   = (NcTextLine){0};
  p->named[0] = p->named[1] = 0;
  for (int i = 0; row.numbers && row.fields > 1 && i < NC_TITLES && p->titles[i].text; i++)
    for (const char *separator = ";,\t| "; *separator; separator++) {
      PetscInt        named[2];
      const PetscInt  count = FindNames(p, p->titles[i].text, *separator, named);
      const PetscBool alike = (PetscBool)(*separator == (row_separator == NC_ROW_BLANKS ? '\t' : row_separator));

      if (count != row.fields && !(count > row.fields && alike && (named[0] || named[1]))) continue; /* its last cells may be empty */
      if (!named[0] && !named[1] && (i || found)) continue;
      p->header = p->titles[i];
      found     = *separator;
      memcpy(p->named, named, sizeof(named));
      if (named[0] || named[1]) return found;
    }
  return found;
}

/* For data that begin with this row. A name that is asked for and not found gives column 0. */
void NcParserChooseColumns(NcParser *p, NcRow row, char row_separator)
{
  const char      separator = FindHeader(p, row, row_separator), *rest = p->header.text;
  NcTableNotes   *notes = p->notes;
  const PetscBool asked = (PetscBool)(p->asked[0].text != NULL);
  NcField         name;

  for (int k = 0; k < 2; k++) {
    if (asked) notes->columns[k] = p->numbered[k] ? p->numbered[k] : p->named[k];
    else notes->columns[k] = p->named[k] ? p->named[k] : p->named[1 - k] == k + 1 ? 2 - k : k + 1;
    notes->names[k][0] = '\0';
  }
  notes->rho = PETSC_FALSE;
  for (PetscInt column = 1; NextName(&rest, separator, (PetscBool)(column == 1), &name); column++) {
    for (int k = 0; k < 2; k++)
      if (column == notes->columns[k]) (void)snprintf(notes->names[k], sizeof(notes->names[k]), "%.*s", (int)name.length, name.text);
    if (column == notes->columns[0]) notes->rho = NcFieldIsOneOf(Bare(name), rhos);
  }
}

/* At the first row. */
PetscErrorCode NcParserCheckColumns(NcParser *p)
{
  const PetscInt *columns = p->notes->columns;
  const PetscBool guessed = (PetscBool)(!p->asked[0].text && p->first_row.numbers > 2 && !(p->named[0] && p->named[1]));

  PetscFunctionBegin;
  CheckLine(columns[0] != columns[1], p, p->header.number,
            "r and phi are both column %" PetscInt_FMT "; give -profile_file_columns two different columns", columns[0]);
  CheckLine(!(guessed && (p->named[0] > 1 || p->named[1] == 1)), p, p->header.number,
            "the header does not name %s; choose the columns with -profile_file_columns", p->named[0] ? p->field : "r");
  CheckLine(columns[0] != 1 || columns[1] != 2 || p->named[0] <= 1 || p->notes->rho, p, p->header.number,
            "the header has the radius in column %" PetscInt_FMT
            ", not 1; choose the columns by name with -profile_file_columns, or correct the header",
            p->named[0]);
  if (guessed && !p->notes->doubt[0])
    (void)snprintf(p->notes->doubt, sizeof(p->notes->doubt),
                   "of %" PetscInt_FMT " columns, %" PetscInt_FMT " and %" PetscInt_FMT
                   " were taken for r and %s, since no header names both: "
                   "choose them with -profile_file_columns",
                   p->first_row.fields, columns[0], columns[1], p->field);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Whether a further column could be the radius, to judge by the first row and the last. */
static PetscBool AnotherRises(const NcParser *p)
{
  const char *first = p->first.text, *last = p->last.text;
  NcField     top, bottom;
  PetscReal   from, to;
  char        mark;

  for (PetscInt column = 1; NcRowNextField(&first, p->separator, &top) && NcRowNextField(&last, p->separator, &bottom); column++)
    if (column > 1 && NcFieldToReal(top, &from, &mark) && NcFieldToReal(bottom, &to, &mark) && from >= 0 && to > 2 * from)
      return PETSC_TRUE;
  return PETSC_FALSE;
}

/* After the last row. A spreadsheet's first column counts the rows; pandas and R leave it without a name, and may leave rows out. */
PetscErrorCode NcParserCheckForIndex(const NcParser *p)
{
  const NcTable  *t       = p->table;
  const PetscBool unnamed = (PetscBool)(p->header.text && !p->notes->names[0][0]), asked = (PetscBool)(p->asked[0].text != NULL);
  PetscBool       counts = (PetscBool)(unnamed || (p->first_row.numbers > 2 && t->r[0] <= 1 && AnotherRises(p)));

  PetscFunctionBegin;
  if (p->notes->columns[0] != 1 || p->named[0] == 1) PetscFunctionReturn(PETSC_SUCCESS);
  for (PetscInt i = 0; i < t->n && counts; i++) {
    counts = (PetscBool)(t->r[i] == PetscFloorReal(t->r[i]) && (unnamed || t->r[i] == t->r[0] + (PetscReal)i));
    if (asked && i && t->phi[i] <= t->phi[i - 1]) counts = PETSC_FALSE; /* the user is right, unless the field looks like a radius */
  }
  CheckLine(!counts, p, p->first.number, "column 1 seems to number the rows; %s",
            "choose the columns with -profile_file_columns, or name it r in a header if it is the radius");
  PetscFunctionReturn(PETSC_SUCCESS);
}
