static const char help[] =
  "Formulas mean what they do in mathematics and in C, however they are spelled; a typo is told its place and cause.\n";

#include "refusal.h"
#include "sys/expression.h"

static const double r = 0.7, c = 1.3;

static PetscErrorCode Evaluate(const char text[], double *value)
{
  NcExpression         expression = {.count = 3, .names = {"r", "c", "sum"}, .values = {r, c, 5}};
  const PetscErrorCode code       = NcExpressionParse(&expression, "-formula", text);

  if (!code) *value = NcExpressionEvaluate(&expression);
  NcExpressionReset(&expression);
  return code;
}

static PetscErrorCode CheckValues(void)
{
  const struct {
    const char *text;
    double      value;
  } cases[] = {{"1 < r < 2 ? 5 : 6", 6},
               {"0 < r <= c < 2", 1},
               {"2 > 3 * r - 1 > 1.2 || 0 < max(r, 0 < r < 1) < 1", 0},
               {"(1 < r) < 2", 1},
               {"asinh(-3e7)", asinh(-3e7)},
               {"atanh(9e-11)", atanh(9e-11)},
               {"acosh(1 + r / 1e9)", acosh(1 + r / 1e9)},
               {"(0.5 && 1) + (0.5 || 0) + (r and 0) + (0 or r)", 3},
               {"1 || 0 && 0", 1},
               {"max(0, sqrt(-1))", NAN},
               {"min(sqrt(-r), 0, 1)", NAN},
               {"sign(log(-r))", NAN},
               {"0.1 * exp (-r^2)", 0.1 * exp(-r * r)},
               {"Exp[-r^2] * ArcTan[r] / Pi", exp(-r * r) * atan(r) / PETSC_PI},
               {"np.exp(-r**2) * np.pi + math.e + numpy.arctan2(r, c)", exp(-r * r) * PETSC_PI + exp(1) + atan2(r, c)},
               {"std::pow(r, 3) * M_PI", pow(r, 3) * PETSC_PI},
               {"e^{-r} + E^2", exp(-r) + exp(2)},
               {"1d-1 + 2.D0 + .5", 2.6},
               {"0.5.*r.^2 .* 4./c", r * r * 2 / c},
               {"-r+1", 1 - r},
               {"- -r - +c", r - c},
               {"-2^2 + 2^-1*3 + 2^3^2", 509.5},
               {"sum * sum(1, 2) + avg(1, 2) + rint(2.5) + ln(_e) + log2(8) + cos(_pi)", 22.5}};

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(cases); i++) {
    double value = 0;

    PetscCall(Evaluate(cases[i].text, &value));
    PetscCall(
      CheckTrue(cases[i].text, isnan(cases[i].value) ? isnan(value) : fabs(value - cases[i].value) <= 1e-15 * fabs(cases[i].value)));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckRefused(void)
{
  static const char *const cases[][2] = {{"exp(-(x - 2)^2)", "character 7: there is no name 'x'. There are r, c, sum, pi and e"},
                                         {"E * exp(-r^2)", "there is no name 'E'"},
                                         {"r.^2.^0.5", "add brackets"},
                                         {"phi = r", "leave out the ="},
                                         {"rnd()", "no function 'rnd'. There are exp, log, sqrt"},
                                         {"np.where(r < 1, 1, 0)", "as in r < 1 ? 1 : 0"},
                                         {"1 if r < 1 else 0", "character 3: write condition ? a : b"},
                                         {"2 r", "character 3: an operator is missing"},
                                         {"c (r + 1)", "with * in every product"},
                                         {"sin^2(r)", "as in sin(r)^2"},
                                         {"exp(-r^2", "character 4: this '(' is not closed"},
                                         {"Exp[-r)", "character 7: no bracket like this"},
                                         {"r * / 2", "character 5: a number, a name or an opening bracket is missing"},
                                         {"r +", "is missing"},
                                         {"Log[2, r]", "log takes one argument"},
                                         {"pow(r)", "pow takes two arguments"},
                                         {"r < 1 ? 2", "a colon is missing"},
                                         {"r : 2", "follows no question mark"},
                                         {"r < 1 == 1", "join the two by &&"},
                                         {"(r > 1) & (r < 2)", "join conditions by &&"},
                                         {"1.2.3", "is no finite number"},
                                         {"1e999", "is no finite number"},
                                         {"r\u00b2", "not ASCII"}};
  char                     text[4096] = "r; ";
  double                   value;

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(cases); i++)
    PetscCall(CheckRefusal(Evaluate(cases[i][0], &value), NC_ERR_INPUT, cases[i][1]));
  for (int i = 0; i < 1000; i++) PetscCall(PetscStrlcat(text, " + r", sizeof(text)));
  PetscCall(CheckRefusal(Evaluate(text, &value), NC_ERR_INPUT, "...', near character 2: ';' has no meaning"));
  text[1] = ' ';
  PetscCall(Evaluate(text, &value));
  PetscCall(CheckRelative("typos are refused, and a long formula is read", value, 1001 * r, 1e-13));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  PetscFunctionBeginUser;
  PetscCall(CheckValues());
  PetscCall(CheckRefused());
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, help, Test);
}

/*TEST

  test:
    requires: muparser

TEST*/
