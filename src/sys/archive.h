#pragma once

#include <nullcone/archive.h>

PETSC_INTERN uint64_t       NcHashReal(uint64_t hash, PetscReal);
PETSC_INTERN PetscErrorCode NcArchiveList(NcArchive *, size_t n, PetscReal *const[]);

/* Saves or loads the reals at these addresses. */
#define NC_ARCHIVE(archive, ...) \
  NcArchiveList(archive, sizeof((PetscReal *[]){__VA_ARGS__}) / sizeof(PetscReal *), (PetscReal *[]){__VA_ARGS__})
