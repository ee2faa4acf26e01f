/*
  Any bytes give a sound table or a refusal, and never a crash. The suite tries seeded mutations; for libFuzzer, compile this file,
  src/io/{columns,heading,parse,read,row,table,text,write}.c and src/sys with clang -DNC_LIBFUZZER -fsanitize=fuzzer,address,undefined.
*/
#include "refusal.h"
#include "io/parse.h"
#include "io/text.h"

static PetscInt accepted;

static PetscErrorCode CheckSound(const NcTable *table)
{
  PetscBool sound = (PetscBool)(table->n >= 2 && table->r[0] >= 0 && table->inner_line > 0 &&
                                PetscAbsInt(table->outer_line - table->inner_line) >= table->n - 1);

  PetscFunctionBeginUser;
  for (PetscInt i = 0; sound && i < table->n; i++)
    sound = (PetscBool)(isfinite(table->r[i]) && isfinite(table->phi[i]) && (!i || table->r[i] > table->r[i - 1]));
  PetscCheck(sound, PETSC_COMM_SELF, PETSC_ERR_PLIB, "An unsound table was accepted");
  accepted++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Escaping leaves nothing to escape. */
static PetscErrorCode CheckEscaping(const char text[])
{
  char *once, *twice;

  PetscFunctionBeginUser;
  PetscCall(NcTextToUTF8(text, &once));
  PetscCall(NcTextToUTF8(once, &twice));
  PetscCheck(!strcmp(once, twice), PETSC_COMM_SELF, PETSC_ERR_PLIB, "The escaped text is not UTF-8");
  PetscCall(PetscFree(once));
  PetscCall(PetscFree(twice));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Try(const char bytes[], size_t size)
{
  static const char *const columns[] = {NULL, "3,1", "r,2"};

  PetscFunctionBeginUser;
  for (int k = 0; k < 3; k++) {
    NcTable table = {0};
    char   *text  = NULL;

    PetscCall(PetscCalloc1(size + 1, &text));
    PetscCall(PetscArraycpy(text, bytes, size));
    PetscErrorCode code = NcTextDecode("fuzz", size, &text);

    if (!code) PetscCall(CheckEscaping(text));
    if (!code)
      code = NcTableParse((NcTableRequest){.path = "fuzz", .field = "phi", .columns = columns[k]}, text, &table, &(NcTableNotes){0});
    PetscCall(code ? CheckRefusal(code, NC_ERR_INPUT, "'fuzz'") : CheckSound(&table));
    PetscCall(NcTableDestroy(&table));
    PetscCall(PetscFree(text));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

#if defined(NC_LIBFUZZER)
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
  PetscErrorHandlingInitialized = PETSC_TRUE; /* nothing else of PETSc needs to start */
  return NcPushQuietErrorHandler();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  if (Try((const char *)data, size)) abort();
  return 0;
}
#else
static PetscErrorCode Test(void)
{
  static const char *const seeds[]    = {"# r [m] m phi(r)\n-1 1`3*^1 9\n0 1 9\n0.5 -2.5D-1 8\n2. 1e-9 7\n",
                                         "r;phi;m\r\n3,5;1;0\r\n2;0,5;1\r\n1;0;2\r\n", "\xef\xbb\xbf\"0,5\",1,1\r\"1,5\",\u22122,2\r"};
  static const char        alphabet[] = "0123456789.,;+-eD \t\r\n\"#%|`*^([:\xff\xfe\xe2\xc2\xa0\xd8";
  const PetscInt           trials     = 50000;
  uint64_t                 state      = 1572;
  char                     bytes[128];

  PetscFunctionBeginUser;
  for (PetscInt trial = 0; trial < trials; trial++) {
    const char *seed = seeds[RandomBelow(&state, PETSC_STATIC_ARRAY_LENGTH(seeds))];
    size_t      size = strlen(seed);

    memcpy(bytes, seed, size + 1);
    for (size_t edits = 1 + RandomBelow(&state, 4); edits; edits--) {
      const size_t at = RandomBelow(&state, size), removed = RandomBelow(&state, 2), inserted = RandomBelow(&state, 2);

      memmove(bytes + at + inserted, bytes + at + removed, size - at - removed);
      if (inserted) bytes[at] = alphabet[RandomBelow(&state, sizeof(alphabet))];
      size += inserted - removed;
    }
    PetscCall(Try(bytes, size));
  }
  PetscCall(CheckTrue("many mutants are read, and many refused", accepted > trials / 5 && accepted < 3 * trials - trials / 5));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, "Mutated tables are read soundly or refused.\n", Test);
}
#endif

/*TEST

  test:

TEST*/
