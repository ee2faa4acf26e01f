/* Lists of the keys of results, separated by commas or spaces. */
#pragma once

#include <nullcone/study.h>

/* Takes the next key off a list, unless that is at its end. One that is too long is cut. */
static inline PetscBool NcKeysNext(const char *list[], char key[NC_KEY_SIZE])
{
  *list += strspn(*list, ", ");
  const size_t length = strcspn(*list, ", ");

  (void)snprintf(key, NC_KEY_SIZE, "%.*s", (int)length, *list);
  *list += length;
  return (PetscBool)(length > 0);
}

/* Whether two lists, which may be NULL, have a key in common. */
static inline PetscBool NcKeysMeet(const char first[], const char second[])
{
  char one[NC_KEY_SIZE], other[NC_KEY_SIZE];

  while (first && second && NcKeysNext(&first, one))
    for (const char *rest = second; NcKeysNext(&rest, other);)
      if (!strcmp(one, other)) return PETSC_TRUE;
  return PETSC_FALSE;
}
