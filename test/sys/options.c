static const char help[] = "Checked options give the value that was meant, or a message.\n";

#include "refusal.h"
#include <float.h>

static const char *const colours[] = {"red", "green", "Colour", "COLOUR_", NULL};

typedef struct {
  PetscReal real, positive, reals[2];
  PetscInt  whole, unset, ints[3], real_count, int_count;
  PetscBool flag, watched;
  PetscEnum colour;
  char      name[8], method[16];
} Values;

static PetscFunctionList methods;

static PetscErrorCode ReadItems(NcOptionItems PetscOptionsObject, Values *v)
{
  PetscViewer viewer;

  PetscFunctionBeginUser;
  PetscCall(NcOptionsReal("-real", "", -10, 10, &v->real, NULL));
  PetscCall(NcOptionsReal("-positive", "", DBL_MIN, PETSC_MAX_REAL, &v->positive, NULL));
  PetscCall(NcOptionsInt("-whole", "", 2, 1000000, &v->whole, NULL));
  PetscCall(NcOptionsInt("-unset", "", 0, 9, &v->unset, NULL));
  PetscCall(NcOptionsBool("-flag", "", &v->flag, NULL));
  PetscCall(NcOptionsEnum("-colour", "", colours, &v->colour, NULL));
  PetscCall(NcOptionsString("-name", "", v->name, sizeof(v->name), NULL));
  PetscCall(NcOptionsFList("-method", "", methods, v->method, sizeof(v->method), NULL));
  PetscCall(NcOptionsRealArray("-reals", "", 0, 100, v->reals, &v->real_count, NULL));
  PetscCall(NcOptionsIntArray("-ints", "", 1, 9, v->ints, &v->int_count, NULL));
  PetscCall(NcOptionsViewer("-watch", "", &viewer, NULL, &v->watched));
  PetscCall(PetscViewerDestroy(&viewer));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Read(const char typed[], Values *v)
{
  PetscErrorCode code = PETSC_SUCCESS;
  PetscOptions   options;

  PetscFunctionBeginUser;
  *v = (Values){.real = 0.1, .positive = 1, .whole = 64, .unset = -1, .real_count = 2, .int_count = 3, .method = "euler"};
  PetscCall(PetscOptionsCreate(&options));
  PetscCall(PetscOptionsPrefixPush(options, "x_"));
  PetscCall(PetscOptionsInsertString(options, typed));
  PetscCall(PetscOptionsPush(options));
  PetscOptionsBegin(PETSC_COMM_WORLD, "x_", "Test", NULL);
  code = ReadItems(PetscOptionsObject, v);
  PetscOptionsEnd();
  PetscCall(PetscOptionsPop());
  PetscCall(PetscOptionsDestroy(&options));
  PetscFunctionReturn(code);
}

static PetscErrorCode CheckAccepted(void)
{
  Values v;

  PetscFunctionBeginUser;
  PetscCall(Read("-real -1d-2 -whole 1e4 -flag -colour GREEN -name 1234567 -method Heun -reals .5,1.D1 -watch", &v));
  PetscCall(CheckTrue("numbers", v.real == -0.01 && v.whole == 10000 && v.positive == 1 && v.unset == -1));
  PetscCall(CheckTrue("words", v.flag && v.watched && v.colour == 1 && !strcmp(v.name, "1234567") && !strcmp(v.method, "heun")));
  PetscCall(CheckTrue("lists", v.real_count == 2 && v.reals[0] == 0.5 && v.reals[1] == 10 && v.int_count == 0));
  PetscCall(Read("-real 10 -whole 010 -flag off -watch false -ints 9,1,2", &v));
  PetscCall(CheckTrue("ends of ranges", v.real == 10 && v.whole == 10 && !v.flag && !v.watched && v.int_count == 3 && v.ints[0] == 9));
  for (NcOptionRecord o = NcOptionsGetRecords(); o; o = o->next)
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "first read: %s '%s'%s\n", o->name, o->value, o->given ? "" : " by default"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckRefused(void)
{
  static const char *const cases[][2] = {
    {"-real", "-x_real has no value"},
    {"-real nan", "not a finite number"},
    {"-real -inf", "not a finite number"},
    {"-positive 1e400", "beyond double precision"},
    {"-real 1e-400", "beyond double precision"},
    {"-real 0,011", "type 0.011"},
    {"-real 1.5x", "not a finite number"},
    {"-real 0x1", "not a finite number"},
    {"-real 1-2", "not a finite number"},
    {"-real 10.000001", "at most 10"},
    {"-positive 0", "positive"},
    {"-whole 1", "at least 2"},
    {"-whole 4294967300", "at most 1000000"},
    {"-whole 18446744073709551620", "at most 1000000"},
    {"-whole 2.5", "not a whole number"},
    {"-whole 16.000", "not a whole number"},
    {"-whole 16,384", "not a whole number"},
    {"-flag maybe", "switch"},
    {"-colour blue", "one of red, green"},
    {"-colour Colour", "unknown"},
    {"-method", "one of euler, heun"},
    {"-name 12345678", "at most 7 bytes"},
    {"-name", "no value"},
    {"-reals 1,2,3", "at most 2"},
    {"-reals 0,011", "decimal comma"},
    {"-reals 1,", "lacks a number"},
    {"-reals 1,nan", "'nan'"},
    {"-ints 1,10", "at most 9"},
  };
  Values v;

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(cases); i++) PetscCall(CheckRefusal(Read(cases[i][0], &v), NC_ERR_INPUT, cases[i][1]));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%zu bad values refused\n", PETSC_STATIC_ARRAY_LENGTH(cases)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckRoundTrip(void)
{
  uint64_t state = 1;
  int      wrong = 0;
  char     text[NC_REAL_TEXT_SIZE];

  PetscFunctionBeginUser;
  for (int i = 0; i < 20000; i++) {
    const double mantissa = CheckRandom(&state, -1, 1), value = ldexp(mantissa, (int)CheckRandom(&state, -1070, 1024));
    PetscReal    back;

    NcFormatReal(value, text);
    wrong += !NcParseReal(text, strlen(text), &back) || back != value;
  }
  PetscCall(CheckTrue("reals survive as text, and short ones stay short", !wrong && !strcmp(NcFormatReal(0.1, text), "0.1")));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  PetscFunctionBeginUser;
  PetscCall(PetscFunctionListAdd(&methods, "euler", Test));
  PetscCall(PetscFunctionListAdd(&methods, "heun", Test));
  PetscCall(CheckAccepted());
  PetscCall(CheckRefused());
  PetscCall(CheckRoundTrip());
  PetscCall(PetscFunctionListDestroy(&methods));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, help, Test);
}

/*TEST

  test:

TEST*/
