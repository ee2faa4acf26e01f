/* From the words of the command line and of options files to a PETSc options database. No word is passed over in silence. */
#include "app/options/words.h"
#include "app/app.h"
#include "app/options/yaml.h"

enum {
  MAX_FILE_BYTES = 1 << 20,
  MAX_DEPTH      = 16,
  MAX_LINE_WORDS = 256,
  NAME_SIZE      = 256,
  VALUE_SIZE     = 8192
};

typedef struct {
  PetscOptions options;
  const char  *file;                           /* NULL on the command line */
  int          depth, count;                   /* of the nesting, and of the words or options that it has given */
  char         place[PETSC_MAX_PATH_LEN + 64]; /* opens each message */
} Source;

#define Check(condition, source, format, ...) \
  PetscCheck(condition, PETSC_COMM_SELF, NC_ERR_INPUT, "%s" format, (source)->place, __VA_ARGS__)

static char empty_files[512]; /* their names, on the rank that reads */

static PetscErrorCode InsertFile(const Source *, const char name[], PetscBool yaml);

/* Copies an option's name, with one plain dash and with underscores, and returns the rest of the word; NULL if the word is a value. */
static const char *MatchName(const char word[], char name[NAME_SIZE])
{
  size_t    n     = 0;
  PetscBool valid = PETSC_FALSE;

  if (!NcTextMatchDash(word)) return NULL;
  for (int i = 0; i < 2; i++) word += NcTextMatchDash(word);
  for (name[n++] = '-'; *word && *word != '=' && !NcTextMatchBlank(word) && n < NAME_SIZE - 1; n++) {
    const size_t dash = NcTextMatchDash(word);

    name[n] = (char)(dash && n > 1 ? '_' : *word);
    word += dash ? dash : 1;
  }
  name[n] = '\0';
  (void)PetscOptionsValidKey(name, &valid);
  return valid && name[1] != '-' ? word : NULL;
}

static PetscBool Is(const char name[], const char other[])
{
  PetscBool same = PETSC_FALSE;

  (void)PetscStrcasecmp(name, other, &same);
  return same;
}

/* A relative path starts from the working folder, as in PETSc; failing that, from the folder of the file that names it. */
static PetscErrorCode Locate(const Source *parent, char path[PETSC_MAX_PATH_LEN])
{
  const char *slash = parent->file ? strrchr(parent->file, '/') : NULL;
  char        beside[PETSC_MAX_PATH_LEN];
  PetscBool   found;

  PetscFunctionBegin;
  if (!slash || path[0] == '/') PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(PetscTestFile(path, 'r', &found));
  if (found) PetscFunctionReturn(PETSC_SUCCESS);
  (void)snprintf(beside, sizeof(beside), "%.*s/", (int)(slash - parent->file), parent->file);
  PetscCall(PetscStrlcat(beside, path, sizeof(beside)));
  PetscCall(PetscTestFile(beside, 'r', &found));
  if (found) PetscCall(PetscStrncpy(path, beside, PETSC_MAX_PATH_LEN));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode InsertOption(const Source *source, const char name[], const char value[])
{
  const PetscBool file = Is(name, "-options_file"), yaml_file = Is(name, "-options_file_yaml");
  const PetscBool yaml = Is(name, "-options_string_yaml"), push = Is(name, "-prefix_push");
  const size_t    size = NcOptionTakesFormula(name + 1) ? NC_FORMULA_SIZE : VALUE_SIZE;
  char            plain[VALUE_SIZE];
  PetscReal       number;

  PetscFunctionBegin;
  Check(value[0] || !(file || yaml_file || yaml || push), source, "%s has no value: follow it with one", name);
  Check(!value[0] || !Is(name, "-prefix_pop"), source, "Stray word '%s' after -prefix_pop, which takes no value: remove it", value);
  Check(strlen(value) < size, source, "The value of %s is too long: give at most %zu bytes", name, size - 1);
  if (file || yaml_file) PetscCall(InsertFile(source, value, yaml_file));
  else if (yaml) PetscCall(NcInsertYAML(source->options, source->place, name, value, &(int){0}));
  else if (push) PetscCall(PetscOptionsPrefixPush(source->options, value));
  else if (Is(name, "-prefix_pop")) PetscCall(PetscOptionsPrefixPop(source->options));
  else if (Is(name, "-profile_file") && source->file && value[0] && strlen(value) < PETSC_MAX_PATH_LEN) {
    PetscCall(PetscStrncpy(plain, value, sizeof(plain)));
    PetscCall(Locate(source, plain));
    PetscCall(PetscOptionsSetValue(source->options, name, plain));
  } else {
    size_t n = 0;

    for (const char *p = value; *p; p += PetscMax(NcTextMatchDash(p), 1)) plain[n++] = (char)(NcTextMatchDash(p) ? '-' : *p);
    plain[n] = '\0'; /* a typographic minus is mended in a number, but not in a file name */
    PetscCall(PetscOptionsSetValue(source->options, Is(name, "-h") ? "-help" : name, NcParseReal(plain, n, &number) ? plain : value));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode RefuseWord(const Source *source, const char previous[], const char word[])
{
  PetscFunctionBegin;
  Check(!source->file || word[strlen(word) - 1] != ':', source, "'%s' looks like YAML: end the file's name in .yaml, or write -name value",
        word);
  Check(!previous, source,
        "Stray word '%s' after '%s': an option takes one value, so quote spaces and write lists as 1,2; options begin with a dash", word,
        previous);
  SETERRQ(PETSC_COMM_SELF, NC_ERR_INPUT, "%s'%s' is not an option: write -name value%s", source->place, word,
          source->file ? ", or begin a comment with #" : ", or -options_file FILE; -help lists the options");
}

/* The value of such an option, named without its dash, may begin with a minus and a letter, as a name does. */
PetscBool NcOptionTakesFormula(const char name[])
{
  static const char *const names[] = {"profile_formula", "profile_formula_imaginary", "profile_velocity", "profile_velocity_imaginary",
                                      "model_potential"};

  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(names); i++)
    if (Is(name, names[i])) return PETSC_TRUE;
  return PETSC_FALSE;
}

/* Every option has a longer name than -rho, and none has an operator but for the dashes between its words. */
static PetscBool IsFormula(const char name[], const char word[])
{
  const size_t first = strcspn(word + 1, "-=");

  return (PetscBool)(NcOptionTakesFormula(name + 1) &&
                     (strcspn(word, "([{*^/+? ") < strcspn(word, "=") || (first > 0 && first <= strlen("rho"))));
}

/* Reads -name, -name value, -name=value and -name = value. */
static PetscErrorCode InsertWords(const Source *source, int n, char *const words[])
{
  char name[NAME_SIZE], other[NAME_SIZE];

  PetscFunctionBegin;
  for (int i = 0; i < n; i++) {
    if (!words[i][0]) continue;
    const char *value = MatchName(words[i], name);

    if (!value) return RefuseWord(source, i ? words[i - 1] : NULL, words[i]);
    Check(!value[0] || value[0] == '=', source, "'%s' is not the name of an option: part name and value by a plain space, outside quotes",
          words[i]);
    if (!value[0] && i + 1 < n && words[i + 1][0] == '=') value = words[++i];
    if (value[0] == '=') value++;
    if (!value[0] && i + 1 < n && (!MatchName(words[i + 1], other) || IsFormula(name, words[i + 1]))) value = words[++i];
    PetscCall(InsertOption(source, name, value));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Cuts a line into words, in place. Quotes may enclose a word or follow its =, and a word that begins with # opens a comment. */
static PetscErrorCode SplitLine(const Source *source, char line[], int *n, char *words[])
{
  PetscFunctionBegin;
  for (*n = 0;;) {
    while (NcTextMatchBlank(line)) line += NcTextMatchBlank(line);
    if (!*line || *line == '#' || !strcmp(line, "\\")) break;
    Check(*n < MAX_LINE_WORDS, source, "More than %d words: write one option on each line", MAX_LINE_WORDS);
    char *const word = words[(*n)++] = line;
    char       *out = word, quote = 0;

    for (; *line && (quote || !NcTextMatchBlank(line)); line++) {
      if (*line == quote) quote = 0;
      else if (!quote && (*line == '"' || *line == '\'') && (out == word || out[-1] == '=')) quote = *line;
      else *out++ = *line;
    }
    Check(!quote, source, "The quote %c is not closed: add the second one", quote);
    line += NcTextMatchBlank(line);
    *out = '\0';
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode InsertLines(Source *source, char text[])
{
  PetscFunctionBegin;
  for (int number = 1; text; number++) {
    char *end = strchr(text, '\n'), *words[MAX_LINE_WORDS];
    int   n;

    if (end) *end++ = '\0';
    PetscCall(PetscSNPrintf(source->place, sizeof(source->place), "Options file '%s', line %d: ", source->file, number));
    PetscCall(SplitLine(source, text, &n, words));
    source->count += n;
    if (n == 3 && Is(words[0], "alias")) PetscCall(PetscOptionsSetAlias(source->options, words[1], words[2]));
    else PetscCall(InsertWords(source, n, words));
    text = end;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* As PETSc decides it; also removes the suffix :yaml from the path. */
static PetscBool NamesYAML(char path[])
{
  char       *colon     = strrchr(path, ':');
  const char *extension = strrchr(path, '.');

  if (colon && Is(colon, ":yaml")) {
    *colon = '\0';
    return PETSC_TRUE;
  }
  return (PetscBool)(Is(extension, ".yaml") || Is(extension, ".yml") || Is(extension, ".json"));
}

/* Replaces each ${NAME} from the environment. PetscStrreplace() would need PETSc to have started. */
static PetscErrorCode ExpandVariables(const Source *source, const char name[], char path[PETSC_MAX_PATH_LEN])
{
  size_t n = 0;

  PetscFunctionBegin;
  for (const char *rest = name; *rest;) {
    char        piece[NAME_SIZE] = {*rest};
    int         length           = 0;
    const char *text             = piece;

    if (sscanf(rest, "${%255[^}]}%n", piece, &length) == 1) text = length ? getenv(piece) : NULL;
    Check(text, source, "'%s' needs the environment variable %s: set it, or write the path out", name, piece);
    n += (size_t)snprintf(path + n, PETSC_MAX_PATH_LEN - n, "%s", text);
    Check(n < PETSC_MAX_PATH_LEN, source, "The name of the options file is too long: give less than %d bytes", PETSC_MAX_PATH_LEN);
    rest += PetscMax(length, 1);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode InsertFile(const Source *parent, const char name[], PetscBool yaml)
{
  char   path[PETSC_MAX_PATH_LEN] = "", *text;
  Source source                   = {parent->options, path, parent->depth + 1, 0, ""};

  PetscFunctionBegin;
  Check(source.depth <= MAX_DEPTH, parent, "'%s' includes itself, or files nest more than %d deep: remove this line", name, MAX_DEPTH);
  PetscCall(ExpandVariables(parent, name, path));
  if (NamesYAML(path)) yaml = PETSC_TRUE;
  PetscCall(Locate(parent, path));
  Check(!NcFileReadText(path, MAX_FILE_BYTES, &text), parent, "%s", NcGetErrorMessage());
  if (!strncmp(text, "---", strlen("---")) || !strncmp(text, "%YAML", strlen("%YAML"))) yaml = PETSC_TRUE;
  NcCallFinally(yaml ? NcInsertYAML(parent->options, parent->place, path, text, &source.count) : InsertLines(&source, text),
                PetscFree(text));
  if (source.count) PetscFunctionReturn(PETSC_SUCCESS);
  if (empty_files[0]) PetscCall(PetscStrlcat(empty_files, "', '", sizeof(empty_files)));
  PetscCall(PetscStrlcat(empty_files, path, sizeof(empty_files)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Serial, and works before PetscInitialize(). Later options override earlier ones, wherever they stand. */
PetscErrorCode NcInsertWords(PetscOptions options, int n, char *const words[])
{
  return InsertWords(&(Source){.options = options}, n, words);
}

/* A script that failed to fill its file would otherwise run the default case in silence. */
PetscErrorCode NcAppWarnOfEmptyFiles(NcApp *app)
{
  PetscFunctionBegin;
  if (empty_files[0]) PetscCall(NcAppWarn(app, "the options file '%s' is empty, or holds only comments: it had no effect", empty_files));
  PetscFunctionReturn(PETSC_SUCCESS);
}
