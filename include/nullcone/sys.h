/* What every layer above the kernel shares: errors that users can cause, numbers as text, and checked options. */
#pragma once

#include <nullcone/compat.h>
#include <petscviewer.h>
#include <stdint.h>

#define NC_VERSION        "1.4.0"
#define NC_FORMAT_VERSION 6 /* of checkpoints and archives; all earlier ones are read too */

#define NC_ERR_INPUT     PETSC_ERR_USER_INPUT    /* bad input: exit status 2 */
#define NC_ERR_UNTRUSTED PETSC_ERR_NOT_CONVERGED /* no trustworthy answer: exit status 3 */
#define NC_ERR_WRITE     PETSC_ERR_FILE_WRITE    /* a file could not be written: exit status 4 */

PETSC_EXTERN PetscErrorCode NcPushQuietErrorHandler(void);
PETSC_EXTERN const char    *NcGetErrorMessage(void);
PETSC_EXTERN const char    *NcGetErrorOrigin(void);
PETSC_EXTERN PetscErrorCode NcShareError(MPI_Comm, PetscErrorCode);
PETSC_EXTERN PetscBool      NcRanksMeet(MPI_Comm, PetscReal patience);

/* Collective, around a call that is not. If it fails on any rank of comm, all fail, with the first such rank's code and message. */
#define NcCallShared(comm, ...) \
  do { \
    PetscCall(NcPushQuietErrorHandler()); \
    const PetscErrorCode nc_local_error = __VA_ARGS__; \
    PetscCall(PetscPopErrorHandler()); \
    PetscCall(NcShareError(comm, nc_local_error)); \
  } while (0)

/* PetscCall() of both, even if the first fails. */
#define NcCallFinally(call, cleanup) \
  do { \
    const PetscErrorCode nc_first_error = call; \
    PetscCall(cleanup); \
    PetscCall(nc_first_error); \
  } while (0)

/* Frees the context of a monitor, given its address. */
typedef PetscErrorCode NcContextDestroyFn(void **ctx);

/* The entries begin <= i < end of a vector. */
typedef struct {
  PetscInt begin, end;
} NcRange;

/* How a quantity is called in the summary and the HDF5 file. */
typedef struct {
  const char *name, *units, *description;
} NcLabel;

#define NC_HASH_START UINT64_C(0xCBF29CE484222325)
PETSC_EXTERN uint64_t NcHashByte(uint64_t hash, unsigned char);

/* Of a formula, for data or for a potential. */
#define NC_MAX_PROFILE_PARAMETERS 16
#define NC_FORMULA_SIZE           4096

#define NC_REAL_TEXT_SIZE 32
PETSC_EXTERN const char *NcFormatReal(PetscReal, char[NC_REAL_TEXT_SIZE]);
PETSC_EXTERN PetscBool   NcParseReal(const char[], size_t, PetscReal *);

/*
  Checked options, for use between PetscOptionsBegin() and PetscOptionsEnd() in place of PETSc's own. The variable holds the default on
  entry, and `set` may be NULL. The range includes its ends; a default outside it stands for "unset". Bad values raise NC_ERR_INPUT.
  For arrays, *count is the capacity on entry and the number of values given on return: 0 without the option, which leaves them alone.
  Enumerations and lists are as in PETSc. A viewer is NULL unless asked for, and is to be destroyed. All are logically collective.
*/
#define NcOptionsReal(name, help, min, max, value, set)   NcOptionsReal_Private(PetscOptionsObject, name, help, min, max, value, set)
#define NcOptionsInt(name, help, min, max, value, set)    NcOptionsInt_Private(PetscOptionsObject, name, help, min, max, value, set)
#define NcOptionsBool(name, help, value, set)             NcOptionsBool_Private(PetscOptionsObject, name, help, value, set)
#define NcOptionsEnum(name, help, list, value, set)       NcOptionsEnum_Private(PetscOptionsObject, name, help, list, value, set)
#define NcOptionsString(name, help, text, size, set)      NcOptionsString_Private(PetscOptionsObject, name, help, text, size, set)
#define NcOptionsFList(name, help, list, text, size, set) NcOptionsFList_Private(PetscOptionsObject, name, help, list, text, size, set)
#define NcOptionsViewer(name, help, viewer, format, set)  NcOptionsViewer_Private(PetscOptionsObject, name, help, viewer, format, set)
#define NcOptionsRealArray(name, help, min, max, values, count, set) \
  NcOptionsRealArray_Private(PetscOptionsObject, name, help, min, max, values, count, set)
#define NcOptionsIntArray(name, help, min, max, values, count, set) \
  NcOptionsIntArray_Private(PetscOptionsObject, name, help, min, max, values, count, set)

PETSC_EXTERN PetscErrorCode NcOptionsReal_Private(NcOptionItems, const char[], const char[], PetscReal, PetscReal, PetscReal *,
                                                  PetscBool *);
PETSC_EXTERN PetscErrorCode NcOptionsInt_Private(NcOptionItems, const char[], const char[], PetscInt, PetscInt, PetscInt *, PetscBool *);
PETSC_EXTERN PetscErrorCode NcOptionsBool_Private(NcOptionItems, const char[], const char[], PetscBool *, PetscBool *);
PETSC_EXTERN PetscErrorCode NcOptionsEnum_Private(NcOptionItems, const char[], const char[], const char *const[], PetscEnum *, PetscBool *);
PETSC_EXTERN PetscErrorCode NcOptionsString_Private(NcOptionItems, const char[], const char[], char[], size_t, PetscBool *);
PETSC_EXTERN PetscErrorCode NcOptionsFList_Private(NcOptionItems, const char[], const char[], PetscFunctionList, char[], size_t,
                                                   PetscBool *);
PETSC_EXTERN PetscErrorCode NcOptionsViewer_Private(NcOptionItems, const char[], const char[], PetscViewer *, PetscViewerFormat *,
                                                    PetscBool *);
PETSC_EXTERN PetscErrorCode NcOptionsRealArray_Private(NcOptionItems, const char[], const char[], PetscReal, PetscReal, PetscReal[],
                                                       PetscInt *, PetscBool *);
PETSC_EXTERN PetscErrorCode NcOptionsIntArray_Private(NcOptionItems, const char[], const char[], PetscInt, PetscInt, PetscInt[], PetscInt *,
                                                      PetscBool *);

typedef PetscErrorCode      NcOptionDefaultFn(const char name[], const char *text[], void *ctx);
PETSC_EXTERN PetscErrorCode NcOptionsSetDefaults(NcOptionDefaultFn *, void *ctx);

/* A checked option as it was first read. Equal values have equal text, however they were typed. */
typedef struct _n_NcOptionRecord *NcOptionRecord;
struct _n_NcOptionRecord {
  char          *name;  /* with its dash and prefix */
  char          *value; /* the value in force; empty if unset */
  PetscBool      given; /* by the user, rather than a default */
  NcOptionRecord next;
};

PETSC_EXTERN NcOptionRecord NcOptionsGetRecords(void);
PETSC_EXTERN NcOptionRecord NcOptionsFindRecord(const char[]);
