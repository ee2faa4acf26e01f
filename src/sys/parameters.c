/* The names that a user gives to formulas, with their values. */
#include <ctype.h>
#include "sys/expression.h"

static PetscErrorCode ReadParameters(const char text[], NcExpression *expression, PetscReal values[])
{
  PetscInt n = 0;

  PetscFunctionBegin;
  for (const char *item = text; *item; item += *item == ',', n++) {
    const size_t length = strcspn(item, ",");
    char         name[NC_VARIABLE_SIZE], number[64];
    int          end = 0;

    PetscCheck(n < NC_MAX_PROFILE_PARAMETERS, PETSC_COMM_SELF, NC_ERR_INPUT, "-profile_parameters has more than %d names: give fewer",
               NC_MAX_PROFILE_PARAMETERS);
    const PetscBool read = (PetscBool)(sscanf(item, " %31[A-Za-z0-9_] = %63[^, ] %n", name, number, &end) == 2 && (size_t)end == length);

    PetscCheck(read && !isdigit((unsigned char)name[0]) && NcParseReal(number, strlen(number), &values[n]) && isfinite(values[n]),
               PETSC_COMM_SELF, NC_ERR_INPUT, "-profile_parameters: '%.*s' is not a name with a number: write them as c=2,s=0.5",
               (int)length, item);
    PetscCheck(
      NcExpressionFind(expression, name) < 0 && strcmp(name, "pi") != 0 && strcmp(name, "A") != 0 && strcmp(name, "amplitude") != 0,
      PETSC_COMM_SELF, NC_ERR_INPUT, "-profile_parameters: the name %s is taken: choose another. A is set by -profile_amplitude", name);
    PetscCall(PetscStrncpy(expression->names[expression->count++], name, NC_VARIABLE_SIZE));
    item += length;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* NcExpressionParse(), with parameters as in "c=2,s=0.5", or NULL, after the expression's own names. */
PetscErrorCode NcExpressionParseWith(NcExpression *expression, const char option[], const char text[], const char parameters[],
                                     PetscReal values[NC_MAX_PROFILE_PARAMETERS])
{
  PetscFunctionBegin;
  PetscCheck(strlen(text) < NC_FORMULA_SIZE, PETSC_COMM_SELF, NC_ERR_INPUT, "%s is too long: give at most %d bytes", option,
             NC_FORMULA_SIZE - 1);
  PetscCall(ReadParameters(parameters ? parameters : "", expression, values));
  PetscCall(NcExpressionParse(expression, option, text));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The index among the parameters, which follow so many names of its own, of one that the formula uses; or -1. */
PetscInt NcExpressionFindParameter(const NcExpression *expression, int own, const char name[])
{
  const int i = NcExpressionFind(expression, name);

  return i >= own && expression->used[i] ? i - own : -1;
}
