/* Initial data from a formula. */
#include "collapse/collapseimpl.h"
#include "sys/expression.h"

enum {
  R,
  RHO,
  AMPLITUDE,
  OWN_NAMES
};

struct _n_NcFormula {
  NcExpression expression;
  PetscReal    factor;
};

/* The index among the profile's parameters of a name that the formula uses, or -1. */
PetscInt NcFormulaFindParameter(NcFormula formula, const char name[])
{
  return NcExpressionFindParameter(&formula->expression, OWN_NAMES, name);
}

/*@
  NcProfileIsLinear - Whether the amplitude only multiplies the shape, as it does on a cone unless a formula names it.
@*/
PetscBool NcProfileIsLinear(const NcProfile *profile)
{
  if (profile->surface != NC_SURFACE_CONE) return PETSC_FALSE;
  for (; profile; profile = profile->next)
    if (profile->formula && profile->formula->expression.used[AMPLITUDE]) return PETSC_FALSE;
  return PETSC_TRUE;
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

/* NcProfileCreateFormula(), whose messages name this option. */
PetscErrorCode NcProfileParseFormula(NcProfile *profile, const char option[], const char text[], const char parameters[], PetscReal factor)
{
  PetscFunctionBegin;
  PetscCall(PetscNew(&profile->formula));
  *profile->formula         = (struct _n_NcFormula){{.count = OWN_NAMES, .names = {"r", "rho", "A"}}, factor};
  const PetscErrorCode code = NcExpressionParseWith(&profile->formula->expression, option, text, parameters, profile->parameters);

  if (code) PetscCall(NcProfileDestroyFormula(profile));
  PetscCall(code);
  PetscCall(PetscStrncpy(profile->type, NC_PROFILE_FORMULA, sizeof(profile->type)));
  PetscFunctionReturn(PETSC_SUCCESS);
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
  return NcProfileParseFormula(profile, "-profile_formula", text, parameters, factor);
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
