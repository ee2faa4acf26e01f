/* NcExpression - a formula as people write it, in named variables. muparser evaluates it; nothing is compiled or run. */
#pragma once

#include <nullcone/sys.h>

enum {
  NC_MAX_VARIABLES = 24,
  NC_VARIABLE_SIZE = 32,
  NC_PLAIN_SIZE    = 20000 /* muparser takes no more */
};

typedef struct {
  int       count;
  char      names[NC_MAX_VARIABLES][NC_VARIABLE_SIZE];
  PetscBool used[NC_MAX_VARIABLES];   /* out */
  double    values[NC_MAX_VARIABLES]; /* an evaluation reads them here, so the expression must not move */
  void     *parser;
} NcExpression;

typedef struct {
  const char *names; /* parted by spaces. The first is muparser's, and the one to suggest */
  double (*of_one)(double);
  double (*of_two)(double, double);
  double (*of_many)(const double[], int);
} NcFunction;

/* functions.c; the list ends without names. */
PETSC_INTERN const NcFunction NcFunctions[];

/* spelling.c */
PETSC_INTERN int            NcExpressionFind(const NcExpression *, const char name[]);
PETSC_INTERN PetscErrorCode NcExpressionSpell(NcExpression *, const char option[], const char text[], char plain[NC_PLAIN_SIZE]);

/* expression.c */
PETSC_INTERN PetscErrorCode NcExpressionParse(NcExpression *, const char option[], const char text[]);
PETSC_INTERN double         NcExpressionEvaluate(const NcExpression *);
PETSC_INTERN void           NcExpressionReset(NcExpression *);

/* parameters.c */
PETSC_INTERN PetscErrorCode NcExpressionParseWith(NcExpression *, const char option[], const char text[], const char parameters[],
                                                  PetscReal values[NC_MAX_PROFILE_PARAMETERS]);
PETSC_INTERN PetscInt       NcExpressionFindParameter(const NcExpression *, int own, const char name[]);
