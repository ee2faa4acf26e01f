#pragma once

#include <locale.h>
#include <nullcone/sys.h>

/* For this thread. Returns the host's locale, for uselocale(). */
PETSC_INTERN locale_t NcUseCLocale(void);

/* Around a call that reads numbers or names. */
#define NcCallInCLocale(...) \
  do { \
    const locale_t       nc_host  = NcUseCLocale(); \
    const PetscErrorCode nc_error = __VA_ARGS__; \
    uselocale(nc_host); \
    PetscCall(nc_error); \
  } while (0)
