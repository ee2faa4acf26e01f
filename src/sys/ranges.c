/* Checked options whose values are numbers within a range. */
#include "sys/options.h"

typedef struct {
  PetscReal min, max;
  PetscBool whole;
} Range;

/* Beyond 2^53 a real no longer holds every integer. */
static Range WholeRange(PetscInt min, PetscInt max)
{
  const PetscReal limit = 0x1p53 - 1;

  return (Range){PetscMax((PetscReal)min, -limit), PetscMin((PetscReal)max, limit), PETSC_TRUE};
}

static PetscErrorCode CheckRange(const NcOption *option, Range range, PetscReal value)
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

static PetscErrorCode RefuseNumber(const NcOption *option, Range range, const char text[], size_t length)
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

static PetscErrorCode ReadNumber(const NcOption *option, Range range, const char text[], size_t length, PetscReal *value)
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

static PetscErrorCode ReadScalar(const NcOption *option, Range range, PetscReal *value)
{
  char text[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  PetscCall(NcOptionRequireValue(option, range.whole ? "a whole number" : "a number"));
  if (option->text) PetscCall(ReadNumber(option, range, option->text, strlen(option->text), value));
  PetscCall(NcOptionPublish(option, *value >= range.min && *value <= range.max ? NcFormatReal(*value, text) : "", NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fills ints if the range is whole, and reals if not. */
static PetscErrorCode ReadArray(const NcOption *option, Range range, PetscReal reals[], PetscInt ints[], PetscInt *count)
{
  const PetscInt capacity                  = *count;
  char           list[NC_OPTION_TEXT_SIZE] = "", text[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  PetscCall(NcOptionRequireValue(option, "numbers separated by commas"));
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
    PetscCall(NcOptionJoin(list, ",", NcFormatReal(value, text)));
    item = item[length] ? item + length + 1 : NULL;
  }
  PetscCall(NcOptionPublish(option, list, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsReal_Private(NcOptionItems items, const char name[], const char help[], PetscReal min, PetscReal max,
                                     PetscReal *value, PetscBool *set)
{
  NcOption option;

  PetscFunctionBegin;
  PetscCall(NcOptionFind(items, name, help, set, &option));
  PetscCall(ReadScalar(&option, (Range){min, max, PETSC_FALSE}, value));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsInt_Private(NcOptionItems items, const char name[], const char help[], PetscInt min, PetscInt max, PetscInt *value,
                                    PetscBool *set)
{
  NcOption  option;
  PetscReal real = (PetscReal)*value;

  PetscFunctionBegin;
  PetscCall(NcOptionFind(items, name, help, set, &option));
  PetscCall(ReadScalar(&option, WholeRange(min, max), &real));
  if (option.text) *value = (PetscInt)real;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsRealArray_Private(NcOptionItems items, const char name[], const char help[], PetscReal min, PetscReal max,
                                          PetscReal values[], PetscInt *count, PetscBool *set)
{
  NcOption option;

  PetscFunctionBegin;
  PetscCall(NcOptionFind(items, name, help, set, &option));
  PetscCall(ReadArray(&option, (Range){min, max, PETSC_FALSE}, values, NULL, count));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsIntArray_Private(NcOptionItems items, const char name[], const char help[], PetscInt min, PetscInt max,
                                         PetscInt values[], PetscInt *count, PetscBool *set)
{
  NcOption option;

  PetscFunctionBegin;
  PetscCall(NcOptionFind(items, name, help, set, &option));
  PetscCall(ReadArray(&option, WholeRange(min, max), NULL, values, count));
  PetscFunctionReturn(PETSC_SUCCESS);
}
