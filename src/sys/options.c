/* Options that are checked, shown in -help and recorded. PETSc's database holds the text; its lenient conversions are not used. */
#include "sys/number.h"
#include "sys/options.h"

static struct {
  NcOptionDefaultFn *lookup;
  void              *ctx;
} defaults;

/*@
  NcOptionsSetDefaults - Sets a function that may replace the default of any checked option.

  lookup - gets the full name, and sets the text of the value or leaves it NULL; NULL for no such function

  An option that gets its value in this way does not count as given.
@*/
PetscErrorCode NcOptionsSetDefaults(NcOptionDefaultFn *lookup, void *ctx)
{
  PetscFunctionBegin;
  defaults.lookup = lookup;
  defaults.ctx    = ctx;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionFind(NcOptionItems items, const char name[], const char help[], PetscBool *set, NcOption *option)
{
  PetscFunctionBegin;
  *option = (NcOption){.items = items, .comm = items->comm, .help = help};
  PetscCall(PetscSNPrintf(option->name, sizeof(option->name), "-%s%s", items->prefix ? items->prefix : "", name + 1));
  PetscCall(PetscOptionsFindPair(items->options, items->prefix, name, &option->text, &option->given));
  if (!option->given || (option->text && !option->text[0])) option->text = NULL;
  if (!option->given && defaults.lookup) PetscCall(defaults.lookup(option->name, &option->text, defaults.ctx));
  if (option->text) option->text = NcOptionUnshield(option->text);
  if (set) *set = option->given;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionRequireValue(const NcOption *option, const char kind[])
{
  PetscFunctionBegin;
  PetscCheck(option->text || !option->given, option->comm, NC_ERR_INPUT, "%s has no value: follow it with %s", option->name, kind);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionPublish(const NcOption *option, const char value[], const char choices[])
{
  PetscFunctionBegin;
  PetscCall(NcOptionsAddRecord(option->name, value, option->given));
  if (option->items->printhelp && option->items->count == 1 && !option->items->alreadyprinted) {
    PetscCall((*PetscHelpPrintf)(option->comm, "  %s <%s>: %s", option->name, value[0] ? value : "unset", option->help));
    if (choices) PetscCall((*PetscHelpPrintf)(option->comm, " (%s)", choices));
    PetscCall((*PetscHelpPrintf)(option->comm, "\n"));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionJoin(char list[NC_OPTION_TEXT_SIZE], const char separator[], const char item[])
{
  PetscFunctionBegin;
  if (list[0]) PetscCall(PetscStrlcat(list, separator, NC_OPTION_TEXT_SIZE));
  PetscCall(PetscStrlcat(list, item, NC_OPTION_TEXT_SIZE));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Sets *chosen to the place among names of the value given, if there is one, and publishes that name or else the default. */
static PetscErrorCode ReadChoice(const NcOption *option, PetscInt n, const char *const names[], const char fallback[], PetscInt *chosen)
{
  char      choices[NC_OPTION_TEXT_SIZE] = "one of";
  PetscBool found                        = PETSC_FALSE;

  PetscFunctionBegin;
  for (PetscInt i = 0; i < n; i++) PetscCall(NcOptionJoin(choices, i ? ", " : " ", names[i]));
  PetscCall(NcOptionRequireValue(option, choices));
  if (option->text) {
    NcCallInCLocale(PetscEListFind(n, names, option->text, chosen, &found));
    PetscCheck(found, option->comm, NC_ERR_INPUT, "%s %s is unknown: give %s", option->name, option->text, choices);
  }
  PetscCall(NcOptionPublish(option, found ? names[*chosen] : fallback, choices));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Is the option given alone, or with a word for true or false? */
static PetscErrorCode ReadSwitch(const NcOption *option, PetscBool *is_switch, PetscBool *on)
{
  static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
  PetscInt                 word    = 1;

  PetscFunctionBegin;
  *is_switch = PETSC_TRUE;
  if (option->text) PetscCall(PetscEListFind(PETSC_STATIC_ARRAY_LENGTH(words), words, option->text, &word, is_switch));
  if (option->given || option->text) *on = (PetscBool)(!*is_switch || word % 2);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsBool_Private(NcOptionItems items, const char name[], const char help[], PetscBool *value, PetscBool *set)
{
  NcOption  option;
  PetscBool is_switch;

  PetscFunctionBegin;
  PetscCall(NcOptionFind(items, name, help, set, &option));
  PetscCall(ReadSwitch(&option, &is_switch, value));
  PetscCheck(is_switch, option.comm, NC_ERR_INPUT, "%s %s: the option is a switch; give it alone, or with true or false", option.name,
             option.text);
  PetscCall(NcOptionPublish(&option, *value ? "true" : "false", NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsEnum_Private(NcOptionItems items, const char name[], const char help[], const char *const list[], PetscEnum *value,
                                     PetscBool *set)
{
  NcOption option;
  PetscInt n = 0, chosen = (PetscInt)(int)*value;

  PetscFunctionBegin;
  while (list[n + 2]) n++;
  PetscCall(NcOptionFind(items, name, help, set, &option));
  PetscCall(ReadChoice(&option, n, list, chosen >= 0 && chosen < n ? list[chosen] : "", &chosen));
  *value = (PetscEnum)chosen;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static int CompareNames(const void *a, const void *b)
{
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

PetscErrorCode NcOptionsFList_Private(NcOptionItems items, const char name[], const char help[], PetscFunctionList list, char text[],
                                      size_t size, PetscBool *set)
{
  NcOption     option;
  const char **names;
  int          n;
  PetscInt     chosen = 0;

  PetscFunctionBegin;
  PetscCall(NcOptionFind(items, name, help, set, &option));
  PetscCall(PetscFunctionListGet(list, &names, &n));
  while (n && !names[n - 1]) n--; /* older PETSc counts the closing NULL */
  qsort(names, (size_t)n, sizeof(*names), CompareNames);
  const PetscErrorCode code = ReadChoice(&option, n, names, text, &chosen);
  if (!code && option.text) PetscCall(PetscStrncpy(text, names[chosen], size));
  PetscCall(PetscFree(names));
  PetscCall(code);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsString_Private(NcOptionItems items, const char name[], const char help[], char text[], size_t size, PetscBool *set)
{
  NcOption option;

  PetscFunctionBegin;
  PetscCall(NcOptionFind(items, name, help, set, &option));
  PetscCall(NcOptionRequireValue(&option, "a name"));
  if (option.text) {
    PetscCheck(strlen(option.text) < size, option.comm, NC_ERR_INPUT, "The value of %s is too long: give at most %zu bytes", option.name,
               size - 1);
    PetscCall(PetscStrncpy(text, option.text, size));
  }
  PetscCall(NcOptionPublish(&option, text, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode OpenViewer(const NcOption *option, const char name[], PetscViewer *viewer, PetscViewerFormat *format)
{
  PetscBool set;

  PetscFunctionBegin;
  NcCallShared(option->comm,
               PetscOptionsCreateViewer(option->comm, option->items->options, option->items->prefix, name, viewer, format, &set));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcOptionsViewer_Private(NcOptionItems items, const char name[], const char help[], PetscViewer *viewer,
                                       PetscViewerFormat *format, PetscBool *set)
{
  NcOption  option;
  PetscBool is_switch, on = PETSC_FALSE;

  PetscFunctionBegin;
  *viewer = NULL;
  if (format) *format = PETSC_VIEWER_DEFAULT;
  PetscCall(NcOptionFind(items, name, help, NULL, &option));
  PetscCall(ReadSwitch(&option, &is_switch, &on));
  if (on && is_switch) {
    PetscCall(PetscViewerASCIIGetStdout(option.comm, viewer));
    PetscCall(PetscObjectReference((PetscObject)*viewer));
  } else if (on) {
    PetscCall(NcPushQuietErrorHandler());
    const PetscErrorCode code = OpenViewer(&option, name, viewer, format);
    PetscCall(PetscPopErrorHandler());
    PetscCheck(!code, option.comm, NC_ERR_INPUT, "%s %s failed (%s): give the option alone, or with :FILE for a file that can be written",
               option.name, option.text, NcGetErrorMessage());
  }
  if (set) *set = on;
  PetscCall(NcOptionPublish(&option, !is_switch ? option.text : on ? "true" : "false", "alone, or with :FILE"));
  PetscFunctionReturn(PETSC_SUCCESS);
}
