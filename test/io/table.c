static const char help[] = "Tables as people have them give the clean file's numbers; bad or ambiguous ones give line and cause.\n";

#include "refusal.h"
#include <nullcone/io.h>

#define PICK(state, list) (list)[RandomBelow(state, PETSC_STATIC_ARRAY_LENGTH(list))]

static const char     path[]            = "table.txt";
static const PetscInt default_columns[] = {1, 2};

static PetscErrorCode Write(const char bytes[], size_t size)
{
  PetscMPIInt rank;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  if (!rank) (void)remove(path); /* some file systems sync a file that is truncated and written again */
  FILE *file = rank ? NULL : fopen(path, "wb");
  PetscCheck(rank || (file && fwrite(bytes, 1, size, file) == size && !fclose(file)), PETSC_COMM_SELF, PETSC_ERR_FILE_WRITE, "No %s", path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadByName(const char text[], const char columns[], NcTable *table, NcTableNotes *notes)
{
  PetscFunctionBeginUser;
  PetscCall(Write(text, strlen(text)));
  PetscCall(NcTableReadByName(PETSC_COMM_WORLD, path, columns, table, notes));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Read(const char bytes[], size_t size, const PetscInt columns[2], NcTable *table)
{
  PetscFunctionBeginUser;
  PetscCall(Write(bytes, size));
  PetscCall(NcTableRead(PETSC_COMM_WORLD, path, columns, table));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Expect(NcTable *table, PetscInt n, const PetscReal r[], const PetscReal phi[], const char text[])
{
  PetscBool same = (PetscBool)(table->n == n);

  PetscFunctionBeginUser;
  for (PetscInt i = 0; same && i < n; i++) same = (PetscBool)(table->r[i] == r[i] && table->phi[i] == phi[i]);
  PetscCheck(same, PETSC_COMM_SELF, PETSC_ERR_PLIB, "Misread:\n%s", text);
  PetscCall(NcTableDestroy(table));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckForms(void)
{
  static const PetscReal   r[] = {0, 0.5, 2}, phi[] = {1, -0.25, 1e-100};
  static const char *const forms[] = {
    "0 1\n0.5 -0.25\n2 1e-100",
    "3\n0. 1.\n5.0D-01 -.25\n+2.Q0 0.1-099\n",
    "0, 1\n0.5, -0.25\n2, 1E-100\n",
    "0,1,7\n0.5,-0.25\n2,1e-100,,note\n,,\n",
    "\"r\",\"phi\"\n\"0\",\"1\"\n\"0,5\",\"-0,25\"\n\"2\",\"1e-100\"\n",
    "sep=;\n2024 run;\nr;phi\n0;1;\n;;\n0,5;-0,25;\n2;1,0E-100;\n\x1a",
    "Run 3\n0\t1\n0.5  -0.25 peak\n\t2\t\t1e-100 % tail\n",
    "0\t1\t42\n0,5\t-0,25\t\n2\t1e-100\t\n",
    "! caf\xe9\n0\u00a01\n0.5\u00a0\u22120.25\n\ufeff2 1e\u2212100\n",
    "0.\t1.`\n5.*^-1\t-2.5`16.*^-1\n2\t1*10^-100\n",
    "5\n-2 7\n-0.5 8\n0 1\n0.5 -0.25\n2 1e-100\n",
    "2 1e-100\n0.5 -0.25\n0 1\n-0.5 8\n",
    "r|phi\n0|1\n0.5|-0.25\n2|1e-100\n",
  };
  static const char descending[] = "# x\n2 1e-100\n0.5 -0.25\n\n0 1\n";
  NcTable           table;

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(forms); i++) {
    PetscCall(Read(forms[i], strlen(forms[i]), default_columns, &table));
    PetscCall(Expect(&table, 3, r, phi, forms[i]));
  }
  PetscCall(Read(descending, strlen(descending), default_columns, &table));
  PetscCall(CheckTrue("forms, and the lines of the end rows", table.inner_line == 5 && table.outer_line == 2));
  PetscCall(Expect(&table, 3, r, phi, descending));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckRefused(void)
{
  static const char *const cases[][2] = {
    {"", "no row with numbers"},
    {"0.5\n1.5\n", "line 1: there is no column 2"},
    {"0,5\n1,5\n2,5\n", "line 1: the commas may be decimal marks"},
    {"0,0,5\n1,0,25\n2,0,125\n", "the commas may be decimal marks"},
    {"0,1,0,5\n0,2,0,25\n", "if the commas are decimal marks"},
    {"0 1\n", "only row"},
    {"0 1\n1 2\n\n1.0 3\n", "line 4: r = 1.0 is repeated from line 2"},
    {"0 1\n2 2\n1 3\n", "line 3: r = 1 is out of order"},
    {"-2 1\n-1 2\n", "r is negative in all rows"},
    {"0 1\n1 2\n-1 3\n", "line 3: r = -1 is out of order"},
    {"\"Time = 0\n0 1\n1 2\n\n\"Time = 1\n0 1\n", "line 5: a new heading follows the data, so the file holds several times"},
    {"r phi\n0 1\n1 2\nr phi\n0 1\n", "line 4: a new heading"},
    {"# t = 0\n0 1\n1 2\n# t = 1\n0 1\n", "line 5: the radii begin again, so the file holds several times"},
    {"0 1 2 3\n0 0.1 0 0\n", "transposed, with r along line 1"},
    {"r,0,1,2,3\nphi,0.5,0.1,0,0\n", "transposed, with r along line 1"},
    {"0 NaN\n1 2\n2 3\n", "line 1: phi = NaN is not finite"},
    {"0 1\r\n1 1e999\r\n", "line 2: phi = 1e999 is not finite"},
    {"0 1\r1 *****\r", "line 2: '*****' is not a number"},
    {"r phi\n0 N/A\n1 2\n2 3\n", "line 2: 'N/A' is not a number"},
    {"r,phi\n,1.0\n1,2.0\n2,3.0\n", "line 2: column 1, for r, is empty"},
    {"r,phi\nn/a,1.0\n1,2.0\n2,3.0\n", "line 2: 'n/a' is not a number"},
    {"r,phi\nca. 0,1.0\n1,2.0\n2,3.0\n", "line 2: 'ca. 0' is not a number"},
    {"0;1\n#DIV/0!;2\n2;3\n", "line 2: '#DIV/0!' is not a number"},
    {"phi r\n1 0\n-2 0.5\n", "line 1: the header has the radius in column 2"},
    {"0 1\n1 5%\n", "'5%' is not a number"},
    {"0 1\n1 2\nend of data\n", "line 3: 'end' is not a number"},
    {"0 1 5\n1 6\n2 3 7\n", "line 2: there are 2 numbers, but 3 on line 1"},
    {"0\t\t5\n1\t2\t6\n", "columns are in doubt"},
    {"0,5;1\n1.000;2\n", "line 2: '1.000' has '.' where line 1 has ','"},
    {"4\n0 1\n1 2\n", "line 1: there is no column 2"},
    {",r,phi\n0,0.0,1\n1,0.5,2\n", "the radius in column 2"},
    {"# phi r\n1 0\n2 0.5\n", "the radius in column 2"},
    {"1 0.0 9\n2 0.5 8\n3 0.7 9\n", "seems to number the rows"},
    {"0,1\n0.5,0.01\n1.5,0.02\n", "seems to be a header"},
  };
  NcTable table;

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(cases); i++)
    PetscCall(CheckRefusal(Read(cases[i][0], strlen(cases[i][0]), default_columns, &table), NC_ERR_INPUT, cases[i][1]));
  PetscCall(CheckRefusal(Read("PK\3\4\0\0", 6, default_columns, &table), NC_ERR_INPUT, "not a text file"));
  PetscCall(CheckRefusal(Read("0 1\n1 2\n", 8, (PetscInt[]){2, 2}, &table), NC_ERR_INPUT, "two different columns"));
  PetscCall(CheckRefusal(NcTableRead(PETSC_COMM_WORLD, "absent", default_columns, &table), NC_ERR_INPUT, "Cannot read 'absent'"));
  PetscCall(CheckRefusal(NcTableRead(PETSC_COMM_WORLD, ".", default_columns, &table), NC_ERR_INPUT, "Cannot read '.'"));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "bad tables refused\n"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckNames(void)
{
  static const PetscReal r[] = {0, 2}, phi[] = {0.5, 0.25};
  static const struct {
    const char *text, *columns;
    int         rho, doubt;
  } cases[] = {
    {"r,mass,phi\n0,7,0.5\n2,8,0.25\n", NULL, 0, 0},
    {"r,mass,phi,note\n0,7,0.5,\n2,8,0.25,end\n", NULL, 0, 0},
    {"r\tmass\tphi\tnote\n0\t7\t0.5\t\n2\t8\t0.25\t\n", NULL, 0, 0},
    {"PHI Radius\n0.5 0\n0.25 2\n", NULL, 0, 0},
    {"phi x\n0.5 0\n0.25 2\n", NULL, 0, 0},
    {"name;phi(r);r [km]\na;0,5;0\nb;0,25;2\n", NULL, 0, 0},
    {"# columns: 1:rho 2:r [M] 3:Phi 4:phi\n# ----\n0 0 7 0.5\n4 2 8 0.25\n", NULL, 0, 0},
    {"# t, r, \u03c6\n1 0 0.5\n1 2 0.25\n", NULL, 0, 0},
    {"r,phi,x,u\n5,6,0,0.5\n7,8,2,0.25\n", "x,U", 0, 0},
    {"u m x\n0.5 7 0\n0.25 8 2\n", "3,u", 0, 0},
    {"# rho phi\n0 0.5\n2 0.25\n", NULL, 1, 0},
    {"m rho phi\n7 0 0.5\n8 2 0.25\n", "2,3", 1, 0},
    {"0 0.5 7\n2 0.25 8\n", "1,2", 0, 0},
    {"0 0.5 7\n2 0.25 8\n", NULL, 0, 1},
    {"# phi against r\n0 0.5 7\n2 0.25 8\n", NULL, 0, 1},
    {"x m phi\n0 7 0.5\n2 8 0.25\n", NULL, 0, 1},
    {"note,r,phi\n#N/A,0,0.5\n#N/A,2,0.25", NULL, 0, 0},
  };
  static const char *const refused[][3] = {
    {"r phi\n0 1\n1 2\n", "r,psi", "'psi' among them"},
    {"0 1\n1 2\n", "r,phi", "'r' among them"},
    {"r phi\n0 1\n1 2\n", "r,1", "both column 1"},
    {"r phi\n0 1\n1 2\n", "r", "two different columns"},
    {"r phi\n0 1\n1 2\n", "0,1", "two different columns"},
    {"r phi\n0 1\n1 2\n", "1,2,3", "two different columns"},
    {"t r u\n5 0 1\n5 1 2\n", NULL, "does not name phi"},
    {"5 0 1\n5 1 2\n", NULL, "1 and 2 were taken"},
    {",E,r_star,sigma\n0,-1.5,0.0,0.5\n1,-1.5,0.5,0.4\n", NULL, "seems to number the rows"},
    {"i x phi\n1 0.0 0.5\n2 0.5 0.4\n", NULL, "seems to number the rows"},
    {",phi\n5,0.5\n8,0.4\n", NULL, "seems to number the rows"},
  };
  NcTable      table;
  NcTableNotes notes;

  PetscFunctionBeginUser;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(cases); i++) {
    PetscCall(ReadByName(cases[i].text, cases[i].columns, &table, &notes));
    PetscCall(Expect(&table, 2, r, phi, cases[i].text));
    PetscCheck((int)notes.rho == cases[i].rho && (notes.doubt[0] != 0) == cases[i].doubt, PETSC_COMM_SELF, PETSC_ERR_PLIB,
               "Wrong notes:\n%s", cases[i].text);
  }
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(refused); i++)
    PetscCall(CheckRefusal(ReadByName(refused[i][0], refused[i][1], &table, &notes), NC_ERR_INPUT, refused[i][2]));
  PetscCall(ReadByName("0 0.5 0\n1 0.25 0\n", NULL, &table, &notes)); /* whole radii, beside no column that could be another */
  PetscCall(Expect(&table, 2, (PetscReal[]){0, 1}, phi, "whole radii"));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "names choose the columns\n"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  const char *separator, *line_end, *quote;
  char        mark, exponent;
  PetscInt    width, columns[2];
  PetscBool   descending;
} Style;

static Style RandomStyle(uint64_t *state)
{
  static const char *const separators[] = {" ", "    ", "\t", ",", ", ", ";", " ; "}, *const line_ends[] = {"\n", "\r\n", "\r"};
  Style s;

  s.separator  = PICK(state, separators);
  s.line_end   = PICK(state, line_ends);
  s.mark       = ".,"[RandomBelow(state, 2)];
  s.exponent   = "eEdD"[RandomBelow(state, 4)];
  s.quote      = s.separator[0] == s.mark || !RandomBelow(state, 8) ? "\"" : "";
  s.width      = 2 + (PetscInt)RandomBelow(state, 3);
  s.columns[0] = 1 + (PetscInt)RandomBelow(state, (size_t)s.width);
  s.columns[1] = 1 + (s.columns[0] + (PetscInt)RandomBelow(state, (size_t)s.width - 1)) % s.width;
  s.descending = (PetscBool)RandomBelow(state, 2);
  return s;
}

static void PrintTable(FILE *out, uint64_t *state, Style s, PetscInt n, const PetscReal r[], const PetscReal phi[])
{
  static const char *const titles[] = {"", "Initial data, run A", "# 1 2 3 4", "x;y", "% note"}, *const gaps[] = {"", "  ", "# 7 8",
                                                                                                                  "% 1,2"};
  char number[64];

  (void)fprintf(out, "%s%s", PICK(state, titles), s.line_end);
  for (PetscInt row = 0; row < n; row++) {
    const PetscInt i = s.descending ? n - 1 - row : row;

    for (PetscInt column = 1; column <= s.width; column++) {
      (void)snprintf(number, sizeof(number), "%.16e",
                     column == s.columns[0]   ? r[i]
                     : column == s.columns[1] ? phi[i]
                                              : CheckRandom(state, -9, 9));
      number[strcspn(number, "e")] = s.exponent;
      number[strcspn(number, ".")] = s.mark;
      (void)fprintf(out, "%s%s%s%s", s.quote, number, s.quote, column < s.width ? s.separator : s.line_end);
    }
    if (!RandomBelow(state, 6)) (void)fprintf(out, "%s%s", PICK(state, gaps), s.line_end);
  }
}

/* As UTF-8, UTF-16 or UTF-32, in either byte order, with or without the mark. */
static size_t Encode(uint64_t *state, const char text[], char bytes[])
{
  const size_t width = (size_t)1 << RandomBelow(state, 3), big = RandomBelow(state, 2), marked = RandomBelow(state, 2);
  size_t       size = 0;

  for (size_t k = 0; marked && k < (width == 1 ? 3 : width); k++)
    bytes[size++] = (char)(width == 1 ? "\xef\xbb\xbf"[k] : "\xff\xfe\0\0"[big ? width - 1 - k : k]);
  for (; *text; text++)
    for (size_t k = 0; k < width; k++) bytes[size++] = (char)(k == (big ? width - 1 : 0) ? *text : 0);
  return size;
}

static PetscErrorCode CheckRandomTables(PetscInt count)
{
  static char text[1 << 12], bytes[1 << 15];
  uint64_t    state = 1509;
  PetscReal   r[20], phi[20];
  NcTable     table;

  PetscFunctionBeginUser;
  for (PetscInt k = 0; k < count; k++) {
    const Style    style = RandomStyle(&state);
    const PetscInt n     = 2 + (PetscInt)RandomBelow(&state, PETSC_STATIC_ARRAY_LENGTH(r) - 1);
    FILE          *out   = fmemopen(text, sizeof(text), "w");

    for (PetscInt i = 0; i < n; i++) {
      r[i]   = i ? r[i - 1] + CheckRandom(&state, 1e-6, 3) : 0.25 * (double)RandomBelow(&state, 2);
      phi[i] = CheckRandom(&state, -1, 1);
      phi[i] *= exp(CheckRandom(&state, -700, 5));
    }
    PrintTable(out, &state, style, n, r, phi);
    PetscCheck(!fclose(out), PETSC_COMM_SELF, PETSC_ERR_PLIB, "The table does not fit");
    PetscCall(Read(bytes, Encode(&state, text, bytes), style.columns, &table));
    PetscCall(Expect(&table, n, r, phi, text));
  }
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "random tables in random styles read to the bit\n"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckWritten(void)
{
  enum {
    N = 5000
  };
  static PetscReal r[N], phi[N];
  PetscMPIInt      rank;
  NcTable          table;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  for (int i = 0; i < N; i++) {
    r[i]   = i / 7.0;
    phi[i] = sin(i) * exp(-r[i]);
  }
  NcCallShared(PETSC_COMM_WORLD, rank ? PETSC_SUCCESS : NcTableWrite(path, "two lines\n9 9\n", N, r, phi));
  PetscCall(NcTableRead(PETSC_COMM_WORLD, path, default_columns, &table));
  PetscCall(CheckTrue("a written table reads back", table.inner_line == 4));
  PetscCall(Expect(&table, N, r, phi, path));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  PetscInt count = 3000;

  PetscFunctionBeginUser;
  PetscCall(PetscOptionsGetInt(NULL, NULL, "-count", &count, NULL));
  PetscCall(CheckForms());
  PetscCall(CheckRefused());
  PetscCall(CheckNames());
  PetscCall(CheckRandomTables(count));
  PetscCall(CheckWritten());
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, help, Test);
}

/*TEST

  test:

  test:
    suffix: ranks
    nsize: 2
    args: -count 10
    output_file: output/table_1.out

TEST*/
