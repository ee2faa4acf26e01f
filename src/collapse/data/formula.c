/* Initial data from a formula. muparser reads it into a list of operations on numbers; nothing is compiled or run. */
#include <ctype.h>
#include "collapse/collapseimpl.h"
#include "sys/number.h"
#if defined(NC_HAVE_MUPARSER)
  #include <muParserDLL.h>
#endif

enum {
  R,
  RHO,
  AMPLITUDE,
  OWN_NAMES,
  MAX_NAMES = OWN_NAMES + NC_MAX_PROFILE_PARAMETERS,
  NAME_SIZE = 32
};

struct _n_NcFormula {
  void     *parser;
  PetscReal factor;
  int       count;
  char      names[MAX_NAMES][NAME_SIZE];
  PetscBool used[MAX_NAMES];
  double    values[MAX_NAMES]; /* the parser reads them here */
};

static int FindName(NcFormula formula, const char name[])
{
  for (int i = 0; i < formula->count; i++)
    if (!strcmp(formula->names[i], name)) return i;
  return -1;
}

/* The index among the profile's parameters of a name that the formula uses, or -1. */
PetscInt NcFormulaFindParameter(NcFormula formula, const char name[])
{
  const int i = FindName(formula, name);

  return i >= OWN_NAMES && formula->used[i] ? i - OWN_NAMES : -1;
}

/*@
  NcProfileIsLinear - Whether the amplitude only multiplies the shape, as it does unless a formula names it.
@*/
PetscBool NcProfileIsLinear(const NcProfile *profile)
{
  for (; profile; profile = profile->next)
    if (profile->formula && profile->formula->used[AMPLITUDE]) return PETSC_FALSE;
  return PETSC_TRUE;
}

#if defined(NC_HAVE_MUPARSER)
static PetscErrorCode ReadParameters(const char text[], NcFormula formula, PetscReal values[])
{
  PetscFunctionBegin;
  for (const char *item = text; *item; item += *item == ',') {
    const size_t length = strcspn(item, ",");
    char         name[NAME_SIZE], number[64];
    int          end = 0;

    PetscCheck(formula->count < MAX_NAMES, PETSC_COMM_SELF, NC_ERR_INPUT, "-profile_parameters has more than %d names: give fewer",
               NC_MAX_PROFILE_PARAMETERS);
    const PetscBool read = (PetscBool)(sscanf(item, " %31[A-Za-z0-9_] = %63[^, ] %n", name, number, &end) == 2 && (size_t)end == length);

    PetscCheck(read && !isdigit((unsigned char)name[0]) && NcParseReal(number, strlen(number), &values[formula->count - OWN_NAMES]) &&
                 isfinite(values[formula->count - OWN_NAMES]),
               PETSC_COMM_SELF, NC_ERR_INPUT, "-profile_parameters: '%.*s' is not a name with a number: write them as c=2,s=0.5",
               (int)length, item);
    PetscCheck(FindName(formula, name) < 0 && strcmp(name, "pi") != 0 && strcmp(name, "amplitude") != 0, PETSC_COMM_SELF, NC_ERR_INPUT,
               "-profile_parameters: the name %s is taken: choose another. A is set by -profile_amplitude", name);
    PetscCall(PetscStrncpy(formula->names[formula->count++], name, NAME_SIZE));
    item += length;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static double Sech(double x)
{
  return 1 / cosh(x);
}

/* ** becomes ^ and a space, so that every character keeps its place. muparser would take = for an assignment. */
static PetscErrorCode SetText(NcFormula formula, const char text[])
{
  char plain[NC_FORMULA_SIZE];

  PetscFunctionBegin;
  PetscCheck(strlen(text) < sizeof(plain), PETSC_COMM_SELF, NC_ERR_INPUT, "-profile_formula is too long: give less than %zu bytes",
             sizeof(plain));
  PetscCall(PetscStrncpy(plain, text, sizeof(plain)));
  for (char *c = plain; *c; c++) {
    if (c[0] == '*' && c[1] == '*') {
      c[0] = '^';
      c[1] = ' ';
    }
    PetscCheck(*c != '=' || c[1] == '=' || (c > plain && strchr("<>=!", c[-1])), PETSC_COMM_SELF, NC_ERR_INPUT,
               "-profile_formula, character %d: leave out the = and what stands before it", (int)(c - plain) + 1);
    PetscCheck(isprint((unsigned char)*c) || isspace((unsigned char)*c), PETSC_COMM_SELF, NC_ERR_INPUT,
               "-profile_formula, character %d: this is not ASCII: write -, *, ^, pi and rho", (int)(c - plain) + 1);
  }
  mupSetExpr(formula->parser, plain);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Parse(NcFormula formula, const char text[], const char parameters[], PetscReal values[])
{
  void *parser = formula->parser = mupCreate(muBASETYPE_FLOAT);
  int   results                  = 0;

  PetscFunctionBegin;
  PetscCall(ReadParameters(parameters ? parameters : "", formula, values));
  mupDefineConst(parser, "pi", PETSC_PI);
  mupDefineConst(parser, "_pi", PETSC_PI); /* muparser's own may have 13 digits only */
  mupDefineFun1(parser, "log", log, 1);    /* and its own is to base 10 in some releases */
  mupDefineFun1(parser, "sech", Sech, 1);
  mupDefineFun1(parser, "erf", erf, 1);
  for (int i = 0; i < formula->count; i++) mupDefineVar(parser, formula->names[i], &formula->values[i]);
  PetscCall(SetText(formula, text));
  (void)mupEvalMulti(parser, &results);
  if (mupError(parser)) {
    const int place = PetscClipInterval(mupGetErrorPos(parser), 0, (int)strlen(text));
    char      said[256];

    PetscCall(PetscStrncpy(said, mupGetErrorMsg(parser), sizeof(said)));
    for (const char *const *tail = (const char *const[]){" found at position", " at position", " at expression position", NULL}; *tail;
         tail++)
      if (strstr(said, *tail)) *strstr(said, *tail) = '\0';
    SETERRQ(PETSC_COMM_SELF, NC_ERR_INPUT,
            "-profile_formula '%s', near character %d: %s. It may use r, rho, A, pi and the names of -profile_parameters, with * in every "
            "product",
            text, PetscMin(place + 1, (int)strlen(text)), said);
  }
  PetscCheck(results == 1, PETSC_COMM_SELF, NC_ERR_INPUT,
             "-profile_formula '%s' has a comma outside any function: write decimals with a point", text);
  for (int k = 0, n = mupGetExprVarNum(parser); k < n; k++) {
    const char *name;
    double     *value;

    mupGetExprVar(parser, (unsigned)k, &name, &value);
    formula->used[value - formula->values] = PETSC_TRUE;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscReal NcFormulaShape(const NcProfile *profile, PetscReal rho)
{
  NcFormula formula = profile->formula;

  formula->values[R]         = rho / 2;
  formula->values[RHO]       = rho;
  formula->values[AMPLITUDE] = profile->amplitude;
  for (int i = OWN_NAMES; i < formula->count; i++) formula->values[i] = profile->parameters[i - OWN_NAMES];
  const PetscReal value = formula->factor * mupEval(formula->parser);

  return PetscAbsReal(value) < 1e-100 ? 0 : value; /* its square must not be subnormal, which is slow */
}
#else
static PetscErrorCode Parse(NcFormula formula, const char text[], const char parameters[], PetscReal values[])
{
  SETERRQ(PETSC_COMM_SELF, NC_ERR_INPUT,
          "-profile_formula needs muparser, and this build has none: install libmuparser-dev and build again");
}

PetscReal NcFormulaShape(const NcProfile *profile, PetscReal rho)
{
  return NAN;
}
#endif

/*@
  NcProfileCreateFormula - Makes a profile of a formula in r, rho and A.

  profile    - free its formula with NcProfileDestroyFormula(). It gets the values of the parameters
  text       - phi; if A is not in it, the amplitude multiplies it
  parameters - further names, as in "c=2,s=0.5"; or NULL
  factor     - that the formula is multiplied by, for its units

  A text that cannot be read raises NC_ERR_INPUT, and so does a build without muparser.
@*/
PetscErrorCode NcProfileCreateFormula(NcProfile *profile, const char text[], const char parameters[], PetscReal factor)
{
  PetscFunctionBegin;
  PetscCall(PetscNew(&profile->formula));
  *profile->formula         = (struct _n_NcFormula){.factor = factor, .count = OWN_NAMES, .names = {"r", "rho", "A"}};
  const locale_t       host = NcUseCLocale();
  const PetscErrorCode code = Parse(profile->formula, text, parameters, profile->parameters);

  uselocale(host);
  if (code) PetscCall(NcProfileDestroyFormula(profile));
  PetscCall(code);
  PetscCall(PetscStrncpy(profile->type, NC_PROFILE_FORMULA, sizeof(profile->type)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcProfileDestroyFormula - Frees the formula, if there is one.

  profile - all copies of it lose their formula too
@*/
PetscErrorCode NcProfileDestroyFormula(NcProfile *profile)
{
  PetscFunctionBegin;
#if defined(NC_HAVE_MUPARSER)
  if (profile->formula) mupRelease(profile->formula->parser);
#endif
  PetscCall(PetscFree(profile->formula));
  PetscFunctionReturn(PETSC_SUCCESS);
}
