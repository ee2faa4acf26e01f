#pragma once

#include <nullcone/io.h>

typedef PetscErrorCode NcFileComposer(FILE *stream, const void *ctx);

PETSC_INTERN PetscErrorCode NcFileCompose(const char path[], NcFileComposer *, const void *ctx);
PETSC_INTERN PetscErrorCode NcFileRead(const char path[], size_t max_bytes, char *bytes[], size_t *size);
PETSC_INTERN PetscErrorCode NcBroadcastBytes(MPI_Comm, void *bytes, size_t size);
