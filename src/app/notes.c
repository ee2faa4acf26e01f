/* What every part of the program may look up about its options, or note down for the end of the run. */
#include "app/app.h"

/* Whether the name begins with one of the words, which are separated by spaces. */
PetscBool NcOptionBeginsWith(const char name[], const char beginnings[])
{
  for (const char *word = beginnings; word && *word; word += strspn(word, " ")) {
    const size_t length = strcspn(word, " ");

    if (!strncmp(name, word, length)) return PETSC_TRUE;
    word += length;
  }
  return PETSC_FALSE;
}

/* Records the value that an option has come to have, as if it had been given: in the report, and for a restart on other ranks. */
PetscErrorCode NcAppPinOption(NcApp *app, const char name[], const char value[])
{
  PetscFunctionBegin;
  PetscCall(NcReportAddText(app->options, name + 1, value, NULL));
  PetscCall(NcReportAddText(app->checkpoint.pinned, name + 1, value, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppNoteWrite(NcApp *app, PetscErrorCode code)
{
  const size_t used = strlen(app->unwritten);

  if (code != NC_ERR_WRITE) return code;
  (void)snprintf(app->unwritten + used, sizeof(app->unwritten) - used, "%s%s", used ? ". " : "", NcGetErrorMessage());
  return PETSC_SUCCESS;
}
