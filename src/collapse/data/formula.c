/* Initial data from a formula. */
#include <ctype.h>
#include "collapse/collapseimpl.h"
#include "sys/expression.h"

enum {
  R,
  RHO,
  AMPLITUDE,
  OWN_NAMES,
  MAX_NAMES = OWN_NAMES + NC_MAX_PROFILE_PARAMETERS
};

struct _n_NcFormula {
  NcExpression expression;
  PetscReal    factor;
};

/* The index among the profile's parameters of a name that the formula uses, or -1. */
PetscInt NcFormulaFindParameter(NcFormula formula, const char name[])
{
  const int i = NcExpressionFind(&formula->expression, name);

  return i >= OWN_NAMES && formula->expression.used[i] ? i - OWN_NAMES : -1;
}

/*@
  NcProfileIsLinear - Whether the amplitude only multiplies the shape, as it does unless a formula names it.
@*/
PetscBool NcProfileIsLinear(const NcProfile *profile)
{
  for (; profile; profile = profile->next)
    if (profile->formula && profile->formula->expression.used[AMPLITUDE]) return PETSC_FALSE;
  return PETSC_TRUE;
}

static PetscErrorCode ReadParameters(const char text[], NcExpression *expression, PetscReal values[])
{
  PetscFunctionBegin;
  for (const char *item = text; *item; item += *item == ',') {
    const size_t length = strcspn(item, ",");
    char         name[NC_VARIABLE_SIZE], number[64];
    int          end = 0;

    PetscCheck(expression->count < MAX_NAMES, PETSC_COMM_SELF, NC_ERR_INPUT, "-profile_parameters has more than %d names: give fewer",
               NC_MAX_PROFILE_PARAMETERS);
    const PetscBool read = (PetscBool)(sscanf(item, " %31[A-Za-z0-9_] = %63[^, ] %n", name, number, &end) == 2 && (size_t)end == length);

    PetscCheck(read && !isdigit((unsigned char)name[0]) && NcParseReal(number, strlen(number), &values[expression->count - OWN_NAMES]) &&
                 isfinite(values[expression->count - OWN_NAMES]),
               PETSC_COMM_SELF, NC_ERR_INPUT, "-profile_parameters: '%.*s' is not a name with a number: write them as c=2,s=0.5",
               (int)length, item);
    PetscCheck(NcExpressionFind(expression, name) < 0 && strcmp(name, "pi") != 0 && strcmp(name, "amplitude") != 0, PETSC_COMM_SELF,
               NC_ERR_INPUT, "-profile_parameters: the name %s is taken: choose another. A is set by -profile_amplitude", name);
    PetscCall(PetscStrncpy(expression->names[expression->count++], name, NC_VARIABLE_SIZE));
    item += length;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Parse(NcExpression *expression, const char text[], const char parameters[], PetscReal values[])
{
  PetscFunctionBegin;
  PetscCheck(strlen(text) < NC_FORMULA_SIZE, PETSC_COMM_SELF, NC_ERR_INPUT, "-profile_formula is too long: give at most %d bytes",
             NC_FORMULA_SIZE - 1);
  PetscCall(ReadParameters(parameters ? parameters : "", expression, values));
  PetscCall(NcExpressionParse(expression, "-profile_formula", text));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscReal NcFormulaShape(const NcProfile *profile, PetscReal rho)
{
  NcExpression *expression = &profile->formula->expression;

  expression->values[R]         = rho / 2;
  expression->values[RHO]       = rho;
  expression->values[AMPLITUDE] = profile->amplitude;
  for (int i = OWN_NAMES; i < expression->count; i++) expression->values[i] = profile->parameters[i - OWN_NAMES];
  const PetscReal value = profile->formula->factor * NcExpressionEvaluate(expression);

  return PetscAbsReal(value) < 1e-100 ? 0 : value; /* its square must not be subnormal, which is slow */
}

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
  *profile->formula         = (struct _n_NcFormula){{.count = OWN_NAMES, .names = {"r", "rho", "A"}}, factor};
  const PetscErrorCode code = Parse(&profile->formula->expression, text, parameters, profile->parameters);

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
  if (profile->formula) NcExpressionReset(&profile->formula->expression);
  PetscCall(PetscFree(profile->formula));
  PetscFunctionReturn(PETSC_SUCCESS);
}
