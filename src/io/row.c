#include "io/row.h"
#include <ctype.h>

static const char *const not_finite[] = {"nan", "inf", "infinity", NULL};

static PetscBool IsBlank(char c)
{
  return (PetscBool)(c == ' ' || c == '\t');
}

static PetscBool OpensComment(const char text[])
{
  static const char *const spreadsheet_errors[] = {"#N/A", "#DIV/0!", "#NUM!", "#VALUE!", "#REF!", "#NAME?"};

  if (*text != '#') return (PetscBool)(*text == '%' || *text == '!');
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(spreadsheet_errors); i++)
    if (!strncmp(text, spreadsheet_errors[i], strlen(spreadsheet_errors[i]))) return PETSC_FALSE;
  return PETSC_TRUE;
}

/* In place: makes odd blanks and minus signs plain, and cuts off the comment, or gives NULL for it. Returns NULL if no cell is filled. */
char *NcRowTidy(char line[], char *comment[])
{
  char *in = line;

  in += strspn(in, "0123456789.e-+, "); /* most lines need nothing */
  char *out = in;

  *comment = NULL;
  while (*in && !*comment) {
    const PetscBool odd   = (PetscBool)((unsigned char)*in > '~' || *in == '\f');
    const size_t    blank = odd ? NcTextMatchBlank(in) : 0, dash = odd ? NcTextMatchDash(in) : 0;

    if (OpensComment(in) && (out == line || strchr(" \t,;", out[-1]))) *comment = in + 1;
    else if (blank) *out++ = ' ';
    else if (dash) *out++ = '-';
    else *out++ = *in;
    in += PetscMax(blank + dash, 1);
  }
  *out = '\0';
  return isdigit((unsigned char)*line) || line[strspn(line, " \t,;\"")] ? line : NULL;
}

static NcField Trim(const char *begin, const char *end)
{
  while (begin < end && IsBlank(*begin)) begin++;
  while (begin < end && IsBlank(end[-1])) end--;
  return (NcField){begin, (size_t)(end - begin)};
}

/* Takes one field from *rest, which becomes NULL after the last. Separators within double quotes are text. */
PetscBool NcRowNextField(const char *rest[], char separator, NcField *field)
{
  const char *begin = *rest, *end;

  if (!begin) return PETSC_FALSE;
  while (IsBlank(*begin) && (separator == NC_ROW_BLANKS || *begin != separator)) begin++;
  if (separator == NC_ROW_BLANKS && !*begin) return PETSC_FALSE;
  end = *begin == '"' ? strchr(begin + 1, '"') : NULL;
  if (!end) end = begin;
  if (separator == NC_ROW_BLANKS)
    while ((unsigned char)*end > ' ' || (*end && !IsBlank(*end))) end++;
  else
    while (*end && *end != separator) end++;
  *field = Trim(begin, end);
  if (field->length >= 2 && *begin == '"' && begin[field->length - 1] == '"') *field = Trim(begin + 1, begin + field->length - 1);
  *rest = *end ? end + 1 : NULL;
  return PETSC_TRUE;
}

NcRow NcRowSplit(const char line[], char separator, const PetscInt columns[2])
{
  NcRow   row = {0};
  NcField field;

  for (PetscInt column = 1; NcRowNextField(&line, separator, &field); column++) {
    for (int k = 0; k < 2; k++)
      if (column == columns[k]) row.wanted[k] = field;
    if (field.length) row.fields = column;
    if (NcFieldLooksNumeric(field)) row.numbers++;
  }
  return row;
}

/* The words are in lower case; the field may be in any. */
PetscBool NcFieldIsOneOf(NcField field, const char *const words[])
{
  for (; *words; words++) {
    size_t i = 0;

    while (i < field.length && tolower((unsigned char)field.text[i]) == (unsigned char)(*words)[i]) i++;
    if (i == field.length && !(*words)[i]) return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

static NcField Skip(NcField field, const char characters[])
{
  return field.length && strchr(characters, field.text[0]) ? (NcField){field.text + 1, field.length - 1} : field;
}

PetscBool NcFieldLooksNumeric(NcField field)
{
  if (field.length && field.text[0] >= '0' && field.text[0] <= '9') return PETSC_TRUE;
  field = Skip(Skip(field, "+-"), ".,");
  return (PetscBool)(field.length && (isdigit((unsigned char)field.text[0]) || NcFieldIsOneOf(field, not_finite)));
}

/* In place, by a text that is no longer. */
static void Replace(char text[], size_t length, const char by[])
{
  for (; *by; length--) *text++ = *by++;
  memmove(text, text + length, strlen(text + length) + 1);
}

/* Gives NaN for the words that stand for numbers that are not finite. The decimal mark is '.', ',' or 0 for none. */
PetscBool NcFieldToReal(NcField field, PetscReal *value, char *mark)
{
  char plain[512], *at;

  if (!field.length || field.length >= sizeof(plain)) return PETSC_FALSE;
  *mark = memchr(field.text, '.', field.length) ? '.' : '\0';
  if (NcParseReal(field.text, field.length, value)) return PETSC_TRUE;
  memcpy(plain, field.text, field.length);
  plain[field.length] = '\0';
  if ((at = strchr(plain, '`'))) Replace(at, strspn(at, "`.0123456789"), ""); /* Mathematica writes 2.5`16.*^-5 */
  if ((at = strstr(plain, "*^"))) Replace(at, strlen("*^"), "e");
  if ((at = strstr(plain, "*10^"))) Replace(at, strlen("*10^"), "e");
  *mark = strchr(plain, '.') ? '.' : '\0';
  if ((at = strchr(plain, ','))) {
    if (!isdigit((unsigned char)at[1])) return PETSC_FALSE; /* "1, 2" has two columns */
    *at   = '.';
    *mark = ',';
  }
  if (NcParseReal(plain, strlen(plain), value)) return PETSC_TRUE;
  *value = NAN;
  return NcFieldIsOneOf(Skip(field, "+-"), not_finite);
}

/* 2 if r and phi are numbers, 1 if only r is, else 0. */
int NcRowCountValues(NcRow row)
{
  PetscReal value;
  char      mark;

  if (!NcFieldToReal(row.wanted[0], &value, &mark)) return 0;
  return NcFieldToReal(row.wanted[1], &value, &mark) ? 2 : 1;
}
