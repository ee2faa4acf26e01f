/*
  From a formula as mathematics, C, Fortran, Python, MATLAB or Mathematica have it to a plain one that muparser cannot misread.

  Operands and operators take turns, so one pass finds each typo at its place. In the plain text the variables are a, b, c and so on,
  # stands for "and", and $ for "or".
*/
#include <ctype.h>
#include <strings.h>
#include "sys/expression.h"
#include "sys/number.h"

enum {
  MAX_DEPTH = 256,
  CONTEXT   = 24 /* characters that a message quotes to either side */
};

/* What stands within one pair of brackets. */
typedef struct {
  const char       *opening;
  const NcFunction *function; /* whose arguments these are, or NULL */
  int               commas;
  int               questions; /* whose colon is still to come */
  size_t            compared;  /* where the right side of an open comparison begins in the plain text, or 0 */
  const char       *power;     /* the latest operator, if it is one */
  PetscBool         ordering;  /* that comparison is no == or != */
} Level;

typedef struct {
  NcExpression *expression;
  const char   *option, *text, *at;
  char         *plain;
  size_t        size;
  Level         levels[MAX_DEPTH], *level;
} Speller;

static PetscErrorCode Refuse(const Speller *s, const char place[], const char format[], ...)
{
  const int before = (int)PetscMin(place - s->text, CONTEXT), shown = before + (int)strnlen(place, CONTEXT);
  char      cause[768];
  va_list   arguments;

  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof(cause), format, arguments);
  va_end(arguments);
  SETERRQ(PETSC_COMM_SELF, NC_ERR_INPUT, "%s '%s%.*s%s', near character %d: %s", s->option, place - before > s->text ? "..." : "", shown,
          place - before, place[shown - before] ? "..." : "", (int)(place - s->text) + (*place != 0), cause);
}

/* What does not fit is found at the end. */
static void Write(Speller *s, const char text[], size_t length)
{
  if (s->size + length < NC_PLAIN_SIZE) memcpy(s->plain + s->size, text, length);
  s->size += length;
}

static PetscBool IsInName(char c)
{
  return (PetscBool)(isalnum((unsigned char)c) || c == '_');
}

static char Peek(Speller *s)
{
  while (isspace((unsigned char)*s->at)) s->at++;
  return *s->at;
}

/* Passes the first of these spellings, parted by spaces, that comes next. A word must end there. */
static PetscBool Take(Speller *s, const char spellings[])
{
  for (size_t n = 0; *spellings; spellings += n + (spellings[n] == ' ')) {
    n = strcspn(spellings, " ");
    if (!Peek(s) || strncasecmp(s->at, spellings, n) != 0 || (IsInName(spellings[n - 1]) && IsInName(s->at[n]))) continue;
    s->at += n;
    return PETSC_TRUE;
  }
  return PETSC_FALSE;
}

int NcExpressionFind(const NcExpression *expression, const char name[])
{
  for (int i = 0; i < expression->count; i++)
    if (!strcmp(expression->names[i], name)) return i;
  return -1;
}

static void WriteNumber(Speller *s, PetscReal value)
{
  char text[NC_REAL_TEXT_SIZE];

  Write(s, text, strlen(NcFormatReal(value, text)));
}

static PetscErrorCode ReadNumber(Speller *s)
{
  size_t    n     = strspn(s->at, "0123456789.");
  PetscReal value = 0;

  PetscFunctionBegin;
  if (s->at[n - 1] == '.' && s->at[n] && strchr("*/^", s->at[n])) n--; /* that point is part of the operator */
  if (s->at[n] && strchr("eEdD", s->at[n])) {
    const size_t sign = s->at[n + 1] == '+' || s->at[n + 1] == '-', digits = strspn(s->at + n + 1 + sign, "0123456789");

    if (digits) n += 1 + sign + digits;
  }
  if (!NcParseReal(s->at, n, &value) || !isfinite(value))
    PetscCall(Refuse(s, s->at, "'%.*s' is no finite number", (int)PetscMin(n, CONTEXT), s->at));
  WriteNumber(s, value);
  s->at += n;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Open(Speller *s, const NcFunction *function)
{
  PetscFunctionBegin;
  if (s->level == s->levels + MAX_DEPTH - 1) PetscCall(Refuse(s, s->at, "brackets may be nested %d deep", MAX_DEPTH - 1));
  if (function) Write(s, function->names, strcspn(function->names, " "));
  Write(s, "(", 1);
  *++s->level = (Level){.opening = s->at++, .function = function};
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RefuseCharacter(const Speller *s, const char missing[])
{
  const char c = *s->at;

  if (c && !isprint((unsigned char)c)) return Refuse(s, s->at, "this is not ASCII: write -, *, ^, pi and rho");
  if (c == '=') return Refuse(s, s->at, "leave out the = and what stands before it, or compare with ==");
  if (c == '&' || c == '|') return Refuse(s, s->at, "join conditions by && or ||, and write abs(r) for |r|");
  if (c == '!' || c == '~') return Refuse(s, s->at, "turn the condition round, or compare with !=");
  if (c && !IsInName(c) && !strchr("+-*/^<>?:,.()[]{}", c)) return Refuse(s, s->at, "'%c' has no meaning in a formula: remove it", c);
  return Refuse(s, s->at, "%s", missing);
}

static PetscErrorCode RefuseName(Speller *s, const char place[], const char name[], PetscBool called)
{
  char known[512] = "";

  PetscFunctionBegin;
  s->at = place;
  if (Take(s, "if where piecewise heaviside heavisidetheta unitstep step theta") && called)
    PetscCall(Refuse(s, place, "there is no function '%s': write a condition, as in r < 1 ? 1 : 0", name));
  for (const NcFunction *f = NcFunctions; called && f->names; f++)
    (void)snprintf(known + strlen(known), sizeof(known) - strlen(known), "%.*s, ", (int)strcspn(f->names, " "), f->names);
  for (int i = 0; !called && i < s->expression->count; i++)
    (void)snprintf(known + strlen(known), sizeof(known) - strlen(known), "%s, ", s->expression->names[i]);
  if (called) PetscCall(Refuse(s, place, "there is no function '%s'. There are %.*s", name, (int)strlen(known) - 2, known));
  PetscFunctionReturn(Refuse(s, place, "there is no name '%s'. There are %spi and e; give others with -profile_parameters", name, known));
}

/* A variable, a constant, or a function with its opening bracket. */
static PetscErrorCode ReadName(Speller *s, PetscBool *complete)
{
  const NcFunction *function = NcFunctions;
  char              name[NC_VARIABLE_SIZE + 1];
  int               n = 0;

  PetscFunctionBegin;
  const PetscBool of_library = Take(s, "np. numpy. math. std:: scipy.special.");
  const char     *place      = s->at;

  while (IsInName(place[n])) n++;
  (void)snprintf(name, sizeof(name), "%.*s", n, place);
  while (function->names && !Take(s, function->names)) function++;
  s->at = place + n;

  const int       variable = of_library ? -1 : NcExpressionFind(s->expression, name);
  const PetscBool called   = (PetscBool)(Peek(s) && strchr("([{", Peek(s)));

  *complete = (PetscBool)(!function->names || !called);
  if (!*complete) PetscFunctionReturn(Open(s, function));
  if (variable >= 0) {
    s->expression->used[variable] = PETSC_TRUE;
    Write(s, &(char){(char)('a' + variable)}, 1);
  } else if (!strcasecmp(name, "pi") || !strcmp(name, "_pi") || !strcmp(name, "M_PI")) WriteNumber(s, PETSC_PI);
  else if (!strcmp(name, "e") || (!strcmp(name, "E") && (Peek(s) == '^' || !strncmp(s->at, "**", 2))) || !strcmp(name, "_e") ||
           !strcmp(name, "M_E"))
    WriteNumber(s, exp(1));
  else if (Peek(s) == '=' && s->at[1] != '=') PetscCall(RefuseCharacter(s, ""));
  else if (function->names) PetscCall(Refuse(s, place, "%s takes its argument in brackets, as in %s(r)^2", name, name));
  else PetscCall(RefuseName(s, place, name, called));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* With the signs and the opening brackets before it. */
static PetscErrorCode ReadOperand(Speller *s)
{
  PetscFunctionBegin;
  for (PetscBool complete = PETSC_FALSE; !complete;) {
    int minuses = 0;

    while (Peek(s) == '+' || Peek(s) == '-') minuses += *s->at++ == '-';
    if (minuses % 2) Write(s, "-", 1);
    if (isdigit((unsigned char)Peek(s)) || (Peek(s) == '.' && isdigit((unsigned char)s->at[1]))) PetscFunctionReturn(ReadNumber(s));
    if (IsInName(Peek(s))) PetscCall(ReadName(s, &complete));
    else if (Peek(s) && strchr("([{", Peek(s))) PetscCall(Open(s, NULL));
    else PetscCall(RefuseCharacter(s, "a number, a name or an opening bracket is missing"));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode EndArgument(Speller *s)
{
  s->level->compared = 0;
  return s->level->questions ? Refuse(s, s->at, "a colon is missing: write condition ? a : b") : PETSC_SUCCESS;
}

static PetscErrorCode Close(Speller *s)
{
  const Level      *level    = s->level;
  const NcFunction *function = level->function;

  PetscFunctionBegin;
  if (level == s->levels || *s->at != strchr("()[]{}", *level->opening)[1])
    PetscCall(Refuse(s, s->at, "no bracket like this '%c' is open", *s->at));
  PetscCall(EndArgument(s));
  if (function && !function->of_many && level->commas != (function->of_two != NULL))
    PetscCall(Refuse(s, level->opening, "%.*s takes %s", (int)strcspn(function->names, " "), function->names,
                     function->of_two ? "two arguments" : "one argument; write decimals with a point"));
  Write(s, ")", 1);
  s->level--;
  s->at++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* As in mathematics, a < b < c is a < b and b < c. */
static PetscErrorCode Compare(Speller *s, const char place[])
{
  Level          *level    = s->level;
  const PetscBool ordering = (PetscBool)(*place == '<' || *place == '>');
  const size_t    end      = s->size;

  PetscFunctionBegin;
  if (level->compared && !(ordering && level->ordering))
    PetscCall(Refuse(s, place, "this compares a comparison: join the two by &&, or put one in brackets"));
  if (level->compared) {
    Write(s, " # ", 3);
    if (end < NC_PLAIN_SIZE) Write(s, s->plain + level->compared, end - level->compared);
  }
  Write(s, place, (size_t)(s->at - place));
  level->compared = s->size;
  level->ordering = ordering;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadOperator(Speller *s)
{
  static const struct {
    const char *spellings, *plain;
    PetscBool   ends_comparison;
  } operators[]     = {{"** ^ .^", "^", PETSC_FALSE}, {"* .*", "*", PETSC_FALSE},        {"/ ./", "/", PETSC_FALSE},
                       {"+", "+", PETSC_FALSE},       {"-", "-", PETSC_FALSE},           {"&& and .and.", " # ", PETSC_TRUE},
                       {"?", "?", PETSC_TRUE},        {"|| or .or.", " $ ", PETSC_TRUE}, {":", ":", PETSC_TRUE},
                       {",", ",", PETSC_TRUE}};
  const char *place = s->at;
  Level      *level = s->level;

  PetscFunctionBegin;
  const char *before = level->power;

  level->power = !strncmp(place, ".^", 2) || *place == '^' || !strncmp(place, "**", 2) ? place : NULL;
  if (before && level->power && (*before == '.' || *place == '.'))
    PetscCall(Refuse(s, place, "MATLAB and mathematics group two powers differently: add brackets"));
  if (Take(s, "<= >= == != < >")) PetscFunctionReturn(Compare(s, place));
  if (*place == ',' && !level->function) PetscCall(Refuse(s, place, "this comma is in no function: write decimals with a point"));
  if (*place == ',') PetscCall(EndArgument(s));
  level->commas += *place == ',';
  level->questions += (*place == '?') - (*place == ':');
  if (level->questions < 0) PetscCall(Refuse(s, place, "this colon follows no question mark: write condition ? a : b"));
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(operators); i++) {
    if (!Take(s, operators[i].spellings)) continue;
    Write(s, operators[i].plain, strlen(operators[i].plain));
    if (operators[i].ends_comparison) level->compared = 0;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  if (Take(s, "if")) PetscCall(Refuse(s, place, "write condition ? a : b"));
  PetscFunctionReturn(RefuseCharacter(s, "an operator is missing: write it with * in every product"));
}

/* Marks the variables that are used. In the C locale. */
PetscErrorCode NcExpressionSpell(NcExpression *expression, const char option[], const char text[], char plain[NC_PLAIN_SIZE])
{
  Speller s = {.expression = expression, .option = option, .text = text, .at = text, .plain = plain};

  PetscFunctionBegin;
  s.level = s.levels;
  for (;;) {
    PetscCall(ReadOperand(&s));
    while (Peek(&s) && strchr(")]}", Peek(&s))) PetscCall(Close(&s));
    if (!Peek(&s)) break;
    PetscCall(ReadOperator(&s));
  }
  if (s.level > s.levels) PetscCall(Refuse(&s, s.level->opening, "this '%c' is not closed", *s.level->opening));
  PetscCall(EndArgument(&s));
  PetscCheck(s.size < NC_PLAIN_SIZE, PETSC_COMM_SELF, NC_ERR_INPUT, "%s is too long when it is spelled out: write it more simply", option);
  plain[s.size] = '\0';
  PetscFunctionReturn(PETSC_SUCCESS);
}
