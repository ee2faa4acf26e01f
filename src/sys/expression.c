/* The evaluation of a formula by muparser, once it has been spelled plainly. */
#include "sys/expression.h"
#include "sys/number.h"

#if defined(NC_HAVE_MUPARSER)
  #include <muParserDLL.h>

/* muparser's && and || cut constants to integers. */
static double And(double a, double b)
{
  return a != 0 && b != 0;
}

static double Or(double a, double b)
{
  return a != 0 || b != 0;
}

static void Define(NcExpression *expression)
{
  void *parser = expression->parser;
  char  name[NC_VARIABLE_SIZE];

  mupClearFun(parser);
  mupDefineOprt(parser, "$", Or, 1, 0, 1);
  mupDefineOprt(parser, "#", And, 2, 0, 1);
  for (const NcFunction *f = NcFunctions; f->names; f++) {
    (void)snprintf(name, sizeof(name), "%.*s", (int)strcspn(f->names, " "), f->names);
    if (f->of_one) mupDefineFun1(parser, name, f->of_one, 1);
    else if (f->of_two) mupDefineFun2(parser, name, f->of_two, 1);
    else mupDefineMultFun(parser, name, f->of_many, 1);
  }
  for (int i = 0; i < expression->count; i++) {
    (void)snprintf(name, sizeof(name), "%c", 'a' + i);
    mupDefineVar(parser, name, &expression->values[i]);
  }
}

static PetscErrorCode Parse(NcExpression *expression, const char option[], const char text[])
{
  char plain[NC_PLAIN_SIZE];

  PetscFunctionBegin;
  PetscCall(NcExpressionSpell(expression, option, text, plain));
  expression->parser = mupCreate(muBASETYPE_FLOAT);
  Define(expression);
  mupSetExpr(expression->parser, plain);
  (void)mupEval(expression->parser);
  /* Its own message may overflow its buffer, so that is never asked for. */
  PetscCheck(!mupError(expression->parser), PETSC_COMM_SELF, NC_ERR_INPUT,
             "%s: muparser cannot read this (its code %d): write it more simply", option, mupGetErrorCode(expression->parser));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The names of the variables are there. A text that cannot be read raises NC_ERR_INPUT, with the option's name; reset it even then. */
PetscErrorCode NcExpressionParse(NcExpression *expression, const char option[], const char text[])
{
  const locale_t       host = NcUseCLocale();
  const PetscErrorCode code = Parse(expression, option, text);

  uselocale(host);
  return code;
}

double NcExpressionEvaluate(const NcExpression *expression)
{
  return mupEval(expression->parser);
}

void NcExpressionReset(NcExpression *expression)
{
  if (expression->parser) mupRelease(expression->parser);
  expression->parser = NULL;
}
#else
PetscErrorCode NcExpressionParse(NcExpression *expression, const char option[], const char text[])
{
  SETERRQ(PETSC_COMM_SELF, NC_ERR_INPUT, "%s needs muparser, and this build has none: install libmuparser-dev and build again", option);
}

double NcExpressionEvaluate(const NcExpression *expression)
{
  return NAN;
}

void NcExpressionReset(NcExpression *expression)
{
}
#endif
