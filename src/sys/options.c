/* Options that are checked, shown in -help and recorded. PETSc's database holds the text; its lenient conversions are not used. */
#include "sys/record.h"

enum {
  TEXT_SIZE = 8192
};

typedef struct {
  NcOptionItems items;
  MPI_Comm      comm;
  char          name[256]; /* with dash and prefix */
  const char   *help;
  const char   *text; /* as typed; NULL without a value */
  PetscBool     given;
} Option;

typedef struct {
  PetscReal min, max;
  PetscBool whole;
} Range;

static PetscErrorCode Find(NcOptionItems items, const char name[], const char help[], PetscBool *set, Option *option)
{
  PetscFunctionBegin;
  *option = (Option){.items = items, .comm = items->comm, .help = help};
  PetscCall(PetscSNPrintf(option->name, sizeof(option->name), "-%s%s", items->prefix ? items->prefix : "", name + 1));
  PetscCall(PetscOptionsFindPair(items->options, items->prefix, name, &option->text, &option->given));
  if (!option->given || (option->text && !option->text[0])) option->text = NULL;
  if (set) *set = option->given;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RequireValue(const Option *option, const char kind[])
{
  PetscFunctionBegin;
  PetscCheck(option->text || !option->given, option->comm, NC_ERR_INPUT, "%s has no value: follow it with %s", option->name, kind);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Publish(const Option *option, const char value[], const char choices[])
{
  PetscFunctionBegin;
  PetscCall(NcOptionsAddRecord(option->name, value, option->given));
  if (option->items->printhelp && option->items->count == 1 && !option->items->alreadyprinted) {
    PetscCall((*PetscHelpPrintf)(option->comm, "  %s <%s>: %s", option->name, value[0] ? value : "unset", option->help));
    if (choices) PetscCall((*PetscHelpPrintf)(option->comm, " (%s)", choices));
    PetscCall((*PetscHelpPrintf)(option->comm, "\n"));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Join(char list[TEXT_SIZE], const char separator[], const char item[])
{
  PetscFunctionBegin;
  if (list[0]) PetscCall(PetscStrlcat(list, separator, TEXT_SIZE));
  PetscCall(PetscStrlcat(list, item, TEXT_SIZE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Beyond 2^53 a real no longer holds every integer. */
static Range WholeRange(PetscInt min, PetscInt max)
{
  const PetscReal limit = 0x1p53 - 1;

  return (Range){PetscMax((PetscReal)min, -limit), PetscMin((PetscReal)max, limit), PETSC_TRUE};
}

static PetscErrorCode CheckRange(const Option *option, Range range, PetscReal value)
{
  char bound[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  PetscCheck(value > 0 || range.min <= 0 || range.min > PETSC_SMALL, option->comm, NC_ERR_INPUT,
             "%s %s is out of range: give a positive number", option->name, option->text);
  PetscCheck(value >= range.min, option->comm, NC_ERR_INPUT, "%s %s is out of range: give at least %s", option->name, option->text,
             NcFormatReal(range.min, bound));
  PetscCheck(value <= range.max, option->comm, NC_ERR_INPUT, "%s %s is out of range: give at most %s", option->name, option->text,
             NcFormatReal(range.max, bound));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RefuseNumber(const Option *option, Range range, const char text[], size_t length)
{
  char      pointed[64] = "", *comma;
  PetscReal value;

  PetscFunctionBegin;
  PetscCheck(!range.whole, option->comm, NC_ERR_INPUT, "%s %s: '%.*s' is not a whole number; give digits alone, as in 4096", option->name,
             option->text, (int)length, text);
  if (length < sizeof(pointed)) memcpy(pointed, text, length);
  if ((comma = strchr(pointed, ','))) *comma = '.';
  PetscCheck(!NcParseReal(pointed, strlen(pointed), &value), option->comm, NC_ERR_INPUT,
             "%s %s: the option takes one number, with a decimal point; type %s", option->name, option->text, pointed);
  SETERRQ(option->comm, NC_ERR_INPUT, "%s %s: '%.*s' is not a finite number; give one such as 0.5 or 1e-3", option->name, option->text,
          (int)length, text);
}

static PetscErrorCode ReadNumber(const Option *option, Range range, const char text[], size_t length, PetscReal *value)
{
  PetscFunctionBegin;
  while (length && text[0] == ' ') text++, length--;
  while (length && text[length - 1] == ' ') length--;
  PetscBool valid = NcParseReal(text, length, value);
  if (valid && range.whole) { /* 1e4 and 4096.0 are whole, but 16.000 may mean sixteen thousand */
    const PetscBool grouped = (PetscBool)(length > 4 && text[length - 4] == '.' && strspn(text + length - 3, "0123456789") == 3);
    valid                   = (PetscBool)(*value == PetscFloorReal(*value) && !grouped);
  }
  if (!valid) PetscCall(RefuseNumber(option, range, text, length));
  PetscCheck(!PetscIsInfOrNanReal(*value) && (*value != 0 || strcspn(text, "123456789") >= PetscMin(length, strcspn(text, "eEdDqQ"))),
             option->comm, NC_ERR_INPUT, "%s %s is beyond double precision: check the exponent", option->name, option->text);
  PetscCall(CheckRange(option, range, *value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadScalar(const Option *option, Range range, PetscReal *value)
{
  char text[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  PetscCall(RequireValue(option, range.whole ? "a whole number" : "a number"));
  if (option->given) PetscCall(ReadNumber(option, range, option->text, strlen(option->text), value));
  PetscCall(Publish(option, *value >= range.min && *value <= range.max ? NcFormatReal(*value, text) : "", NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fills ints if the range is whole, and reals if not. */
static PetscErrorCode ReadArray(const Option *option, Range range, PetscReal reals[], PetscInt ints[], PetscInt *count)
{
  const PetscInt capacity        = *count;
  char           list[TEXT_SIZE] = "", text[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  PetscCall(RequireValue(option, "numbers separated by commas"));
  *count = 0;
  for (const char *item = option->text; item; ++*count) {
    const size_t length = strcspn(item, ",");
    PetscReal    value;

    PetscCheck(length, option->comm, NC_ERR_INPUT, "%s %s lacks a number beside a comma: write the list without spaces", option->name,
               option->text);
    PetscCheck(!*count || item[0] != '0' || strspn(item, "0123456789") == 1, option->comm, NC_ERR_INPUT,
               "%s %s seems to hold a decimal comma: use decimal points, and commas between the numbers", option->name, option->text);
    PetscCheck(*count < capacity, option->comm, NC_ERR_INPUT, "%s %s has too many values: give at most %" PetscInt_FMT, option->name,
               option->text, capacity);
    PetscCall(ReadNumber(option, range, item, length, &value));
    if (ints) ints[*count] = (PetscInt)value;
    if (reals) reals[*count] = value;
    PetscCall(Join(list, ",", NcFormatReal(value, text)));
    item = item[length] ? item + length + 1 : NULL;
  }
  PetscCall(Publish(option, list, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sets *chosen to the place among names of the value given, if there is one, and publishes that name or else the default. */
static PetscErrorCode ReadChoice(const Option *option, PetscInt n, const char *const names[], const char fallback[], PetscInt *chosen)
{
  char      choices[TEXT_SIZE] = "one of";
  PetscBool found              = PETSC_FALSE;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < n; i++) PetscCall(Join(choices, i ? ", " : " ", names[i]));
  PetscCall(RequireValue(option, choices));
  if (option->given) {
    PetscCall(PetscEListFind(n, names, option->text, chosen, &found));
    PetscCheck(found, option->comm, NC_ERR_INPUT, "%s %s is unknown: give %s", option->name, option->text, choices);
  }
  PetscCall(Publish(option, found ? names[*chosen] : fallback, choices));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsReal_Private(NcOptionItems items, const char name[], const char help[], PetscReal min, PetscReal max,
                                     PetscReal *value, PetscBool *set)
{
  Option option;

  PetscFunctionBegin;
  PetscCall(Find(items, name, help, set, &option));
  PetscCall(ReadScalar(&option, (Range){min, max, PETSC_FALSE}, value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsInt_Private(NcOptionItems items, const char name[], const char help[], PetscInt min, PetscInt max, PetscInt *value,
                                    PetscBool *set)
{
  Option    option;
  PetscReal real = (PetscReal)*value;

  PetscFunctionBegin;
  PetscCall(Find(items, name, help, set, &option));
  PetscCall(ReadScalar(&option, WholeRange(min, max), &real));
  if (option.given) *value = (PetscInt)real;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsRealArray_Private(NcOptionItems items, const char name[], const char help[], PetscReal min, PetscReal max,
                                          PetscReal values[], PetscInt *count, PetscBool *set)
{
  Option option;

  PetscFunctionBegin;
  PetscCall(Find(items, name, help, set, &option));
  PetscCall(ReadArray(&option, (Range){min, max, PETSC_FALSE}, values, NULL, count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsIntArray_Private(NcOptionItems items, const char name[], const char help[], PetscInt min, PetscInt max,
                                         PetscInt values[], PetscInt *count, PetscBool *set)
{
  Option option;

  PetscFunctionBegin;
  PetscCall(Find(items, name, help, set, &option));
  PetscCall(ReadArray(&option, WholeRange(min, max), NULL, values, count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsBool_Private(NcOptionItems items, const char name[], const char help[], PetscBool *value, PetscBool *set)
{
  static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
  Option                   option;
  PetscInt                 word  = 1;
  PetscBool                found = PETSC_TRUE;

  PetscFunctionBegin;
  PetscCall(Find(items, name, help, set, &option));
  if (option.text) PetscCall(PetscEListFind(PETSC_STATIC_ARRAY_LENGTH(words), words, option.text, &word, &found));
  PetscCheck(found, option.comm, NC_ERR_INPUT, "%s %s: the option is a switch; give it alone, or with true or false", option.name,
             option.text);
  if (option.given) *value = (PetscBool)(word % 2);
  PetscCall(Publish(&option, words[*value ? 1 : 0], NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsEnum_Private(NcOptionItems items, const char name[], const char help[], const char *const list[], PetscEnum *value,
                                     PetscBool *set)
{
  Option   option;
  PetscInt n = 0, chosen = (PetscInt)(int)*value;

  PetscFunctionBegin;
  while (list[n + 2]) n++; /* the list ends with the type's name, its prefix and NULL */
  PetscCall(Find(items, name, help, set, &option));
  PetscCall(ReadChoice(&option, n, list, chosen >= 0 && chosen < n ? list[chosen] : "", &chosen));
  *value = (PetscEnum)chosen;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsFList_Private(NcOptionItems items, const char name[], const char help[], PetscFunctionList list, char text[],
                                      size_t size, PetscBool *set)
{
  Option       option;
  const char **names;
  int          n;
  PetscInt     chosen = 0;

  PetscFunctionBegin;
  PetscCall(Find(items, name, help, set, &option));
  PetscCall(PetscFunctionListGet(list, &names, &n));
  PetscCall(ReadChoice(&option, n, names, text, &chosen));
  if (option.given) PetscCall(PetscStrncpy(text, names[chosen], size));
  PetscCall(PetscFree(names));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsString_Private(NcOptionItems items, const char name[], const char help[], char text[], size_t size, PetscBool *set)
{
  Option option;

  PetscFunctionBegin;
  PetscCall(Find(items, name, help, set, &option));
  PetscCall(RequireValue(&option, "a name"));
  if (option.text) {
    PetscCheck(strlen(option.text) < size, option.comm, NC_ERR_INPUT, "The value of %s is too long: give at most %zu bytes", option.name,
               size - 1);
    PetscCall(PetscStrncpy(text, option.text, size));
  }
  PetscCall(Publish(&option, text, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}
