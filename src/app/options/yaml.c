/* From YAML to a PETSc options database, with the bytes of its values intact and a line number in a refusal. */
#include "app/options/yaml.h"

enum {
  MAX_YAML_SEARCH = 1000 /* lines */
};

/* YAML takes only UTF-8, but a file's name must keep its bytes. So each byte above 127 passes as the private character U+F700 + byte. */
static void HideBytes(const char text[], char out[])
{
  for (; *text; text++) {
    const unsigned char byte = (unsigned char)*text;

    if (byte >= 0x80) {
      *out++ = '\xEF';
      *out++ = (char)(0x9C | byte >> 6);
    }
    *out++ = (char)(byte >= 0x80 ? byte & 0xBF : byte);
  }
  *out = '\0';
}

/* In place. */
static char *RestoreBytes(char text[])
{
  char *out = text;

  for (const char *in = text; in && *in; in++) {
    if (in[0] == '\xEF' && (in[1] == '\x9E' || in[1] == '\x9F') && in[2]) {
      *out++ = (char)((in[1] & 1) << 6 | (unsigned char)in[2]);
      in += 2;
    } else *out++ = *in;
  }
  if (out) *out = '\0';
  return text;
}

/* For the line that is at fault. */
static const char *Remedy(const char line[])
{
  const char *value = strstr(line, ": ");

  if (strchr(line, '\t')) return "indent by spaces, without tabs";
  if (value && strpbrk(value + 1, ":?[]{}*&!|>%@`-'\"")) return "put the value in quotes, as in profile_formula: 'r < 1 ? r : 0'";
  return "write lines such as 'grid_cells: 1024'";
}

/* PETSc names no line. It is the one after the longest beginning that is valid. Overwrites the text. */
static PetscErrorCode Refuse(const char opening[], const char name[], char text[])
{
  char        reason[256], place[32] = "";
  const char *remedy = Remedy("");
  int         line   = 1;

  PetscFunctionBegin;
  PetscCall(PetscStrncpy(reason, NcGetErrorMessage(), sizeof(reason)));
  for (const char *c = text; *c; c++) line += *c == '\n';
  for (PetscBool valid = (PetscBool)(line > MAX_YAML_SEARCH); !valid; line--) {
    char        *end = strrchr(text, '\n');
    PetscOptions trial;

    remedy              = Remedy(end ? end + 1 : text);
    *(end ? end : text) = '\0';
    PetscCall(PetscOptionsCreate(&trial));
    valid = (PetscBool)(!end || !PetscOptionsInsertStringYAML(trial, text));
    PetscCall(PetscOptionsDestroy(&trial));
    (void)snprintf(place, sizeof(place), " at line %d", line);
  }
  SETERRQ(PETSC_COMM_SELF, NC_ERR_INPUT, "%s'%s' is not valid YAML for options%s (%s): %s", opening, name, place, reason, remedy);
}

/* `opening` begins any message, and `name` is what it calls the text. Tells how many options there were. */
PetscErrorCode NcInsertYAML(PetscOptions options, const char opening[], const char name[], const char text[], int *count)
{
  PetscOptions found;
  PetscInt     n;
  PetscBool    help;
  const char  *topic;
  char        *hidden, **names, **values, key[256];

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(3 * strlen(text) + 1, &hidden));
  HideBytes(text, hidden);
  PetscCall(PetscOptionsCreate(&found));
  const PetscErrorCode code = PetscOptionsInsertStringYAML(found, hidden) ? Refuse(opening, name, hidden) : PETSC_SUCCESS;
  PetscCall(PetscFree(hidden));
  if (code) PetscCall(PetscOptionsDestroy(&found));
  PetscCall(code);
  PetscCall(PetscOptionsFindPair(found, NULL, "-help", &topic, &help)); /* it never counts as left */
  if (help) PetscCall(PetscOptionsSetValue(options, "-help", topic));
  PetscCall(PetscOptionsLeftGet(found, &n, &names, &values));
  for (PetscInt i = 0; i < n; i++) {
    (void)snprintf(key, sizeof(key), "-%s", names[i]);
    PetscCall(PetscOptionsSetValue(options, RestoreBytes(key), RestoreBytes(values[i])));
  }
  *count = (int)n + (help ? 1 : 0);
  PetscCall(PetscOptionsLeftRestore(found, &n, &names, &values));
  PetscCall(PetscOptionsDestroy(&found));
  PetscFunctionReturn(PETSC_SUCCESS);
}
