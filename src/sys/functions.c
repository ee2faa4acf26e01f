/* The functions of a formula. They are the C library's, since muparser's own lose digits, hide a NaN, and differ between releases. */
#include "sys/expression.h"

static double Sech(double x)
{
  return 1 / cosh(x);
}

static double Sign(double x)
{
  return x > 0 ? 1 : x < 0 ? -1 : x;
}

static double Max(const double x[], int n)
{
  double most = x[0];

  for (int i = 1; i < n; i++)
    if (x[i] > most || isnan(x[i])) most = x[i];
  return most;
}

static double Min(const double x[], int n)
{
  double least = x[0];

  for (int i = 1; i < n; i++)
    if (x[i] < least || isnan(x[i])) least = x[i];
  return least;
}

static double Sum(const double x[], int n)
{
  double sum = 0;

  for (int i = 0; i < n; i++) sum += x[i];
  return sum;
}

static double Mean(const double x[], int n)
{
  return Sum(x, n) / n;
}

/* Halves go up, as muparser has it. */
static double Round(double x)
{
  return floor(x + 0.5);
}

const NcFunction NcFunctions[] = {{"exp", .of_one = exp},
                                  {"log ln", .of_one = log},
                                  {"sqrt", .of_one = sqrt},
                                  {"abs fabs", .of_one = fabs},
                                  {"sign sgn", .of_one = Sign},
                                  {"sin", .of_one = sin},
                                  {"cos", .of_one = cos},
                                  {"tan", .of_one = tan},
                                  {"asin arcsin", .of_one = asin},
                                  {"acos arccos", .of_one = acos},
                                  {"atan arctan", .of_one = atan},
                                  {"atan2 arctan2", .of_two = atan2},
                                  {"sinh", .of_one = sinh},
                                  {"cosh", .of_one = cosh},
                                  {"tanh", .of_one = tanh},
                                  {"sech", .of_one = Sech},
                                  {"asinh arcsinh arsinh", .of_one = asinh},
                                  {"acosh arccosh arcosh", .of_one = acosh},
                                  {"atanh arctanh artanh", .of_one = atanh},
                                  {"erf", .of_one = erf},
                                  {"erfc", .of_one = erfc},
                                  {"expm1", .of_one = expm1},
                                  {"log1p", .of_one = log1p},
                                  {"log2", .of_one = log2},
                                  {"log10", .of_one = log10},
                                  {"cbrt", .of_one = cbrt},
                                  {"pow power", .of_two = pow},
                                  {"hypot", .of_two = hypot},
                                  {"floor", .of_one = floor},
                                  {"ceil ceiling", .of_one = ceil},
                                  {"rint", .of_one = Round},
                                  {"min minimum", .of_many = Min},
                                  {"max maximum", .of_many = Max},
                                  {"sum", .of_many = Sum},
                                  {"avg", .of_many = Mean},
                                  {NULL, .of_one = NULL}};
