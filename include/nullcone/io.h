/* Files in and out. Given a communicator, its first rank reads for all. The other functions are serial, and go well in NcCallShared(). */
#pragma once

#include <nullcone/sys.h>

/*
  NcReport - an ordered tree of named entries, from which the summary, the HDF5 file and the checkpoint are written.

  Entries copy their data; units and description may be NULL. A name is not empty and has no slash. Adding it again replaces the entry's
  value, or returns the same group. Only the root is destroyed. A table is a group of columns of equal length: JSON shows it as a list of
  rows. Bulk entries are left out of JSON.
*/
typedef struct _n_NcReport *NcReport;

PETSC_EXTERN PetscErrorCode NcReportCreate(NcReport *);
PETSC_EXTERN PetscErrorCode NcReportDestroy(NcReport *);
PETSC_EXTERN PetscErrorCode NcReportAddGroup(NcReport, const char name[], const char description[], NcReport *group);
PETSC_EXTERN PetscErrorCode NcReportAddTable(NcReport, const char name[], const char description[], NcReport *table);
PETSC_EXTERN PetscErrorCode NcReportSetBulk(NcReport);

PETSC_EXTERN PetscErrorCode NcReportAddInt(NcReport, const char name[], PetscInt, const char units[], const char description[]);
PETSC_EXTERN PetscErrorCode NcReportAddReal(NcReport, const char name[], PetscReal, const char units[], const char description[]);
PETSC_EXTERN PetscErrorCode NcReportAddBool(NcReport, const char name[], PetscBool, const char description[]);
PETSC_EXTERN PetscErrorCode NcReportAddText(NcReport, const char name[], const char text[], const char description[]);
PETSC_EXTERN PetscErrorCode NcReportAddInts(NcReport, const char name[], PetscInt n, const PetscInt[], const char units[],
                                            const char description[]);
PETSC_EXTERN PetscErrorCode NcReportAddReals(NcReport, const char name[], PetscInt n, const PetscReal[], const char units[],
                                             const char description[]);
PETSC_EXTERN PetscErrorCode NcReportAddTexts(NcReport, const char name[], PetscInt n, const char *const[], const char description[]);
PETSC_EXTERN PetscErrorCode NcReportAddInts2D(NcReport, const char name[], PetscInt rows, PetscInt columns, const PetscInt by_rows[],
                                              const char units[], const char description[]);
PETSC_EXTERN PetscErrorCode NcReportAddReals2D(NcReport, const char name[], PetscInt rows, PetscInt columns, const PetscReal by_rows[],
                                               const char units[], const char description[]);
PETSC_EXTERN PetscErrorCode NcReportAppendInt(NcReport, const char name[], PetscInt, const char units[], const char description[]);
PETSC_EXTERN PetscErrorCode NcReportAppendReal(NcReport, const char name[], PetscReal, const char units[], const char description[]);
PETSC_EXTERN PetscErrorCode NcReportAppendText(NcReport, const char name[], const char text[], const char description[]);

/* A missing entry, or one of another type, raises NC_ERR_INPUT. Pointers last until it changes; n counts all elements of a matrix. */
PETSC_EXTERN PetscBool      NcReportHas(NcReport, const char name[]);
PETSC_EXTERN PetscErrorCode NcReportGetGroup(NcReport, const char name[], NcReport *);
PETSC_EXTERN PetscErrorCode NcReportGetInt(NcReport, const char name[], PetscInt *);
PETSC_EXTERN PetscErrorCode NcReportGetReal(NcReport, const char name[], PetscReal *);
PETSC_EXTERN PetscErrorCode NcReportGetBool(NcReport, const char name[], PetscBool *);
PETSC_EXTERN PetscErrorCode NcReportGetText(NcReport, const char name[], const char *[]);
PETSC_EXTERN PetscErrorCode NcReportGetInts(NcReport, const char name[], PetscInt *n, const PetscInt *[]);
PETSC_EXTERN PetscErrorCode NcReportGetReals(NcReport, const char name[], PetscInt *n, const PetscReal *[]);
PETSC_EXTERN PetscErrorCode NcReportGetTexts(NcReport, const char name[], PetscInt *n, const char *const *[]);

/* All files are written by NcFileWrite(). */
PETSC_EXTERN PetscErrorCode NcReportWriteJSON(NcReport, const char path[]);
PETSC_EXTERN PetscErrorCode NcReportWriteHDF5(NcReport, const char path[]);
PETSC_EXTERN PetscErrorCode NcReportWriteCheckpoint(NcReport, const char path[]);
PETSC_EXTERN PetscErrorCode NcReportReadCheckpoint(MPI_Comm, const char path[], NcReport *);
PETSC_EXTERN PetscErrorCode NcReportReadCheckpointKeeping(MPI_Comm, const char path[], const char kept[], NcReport *);
PETSC_EXTERN PetscErrorCode NcCheckHDF5(void);

PETSC_EXTERN PetscErrorCode NcFileCheckWritable(const char path[]);
PETSC_EXTERN PetscErrorCode NcFileWrite(const char path[], const void *bytes, size_t size);
PETSC_EXTERN PetscBool      NcFileIsSame(const char path[], const char other[]);
PETSC_EXTERN PetscErrorCode NcFileReadText(const char path[], size_t max_bytes, char *text[]);

PETSC_EXTERN size_t NcTextMatchBlank(const char[]);
PETSC_EXTERN size_t NcTextMatchDash(const char[]);

/* NcTable - a field on the initial cone, as read from a text file. */
#define NC_TABLE_MAX_BYTES ((size_t)1 << 30)
#define NC_TABLE_MAX_ROWS  10000000

typedef struct {
  PetscInt   n;
  PetscReal *r, *phi;                /* finite; r >= 0 and strictly ascending */
  PetscInt   inner_line, outer_line; /* where r[0] and r[n - 1] stand in the file, from 1 */
} NcTable;

/* NcTableNotes - how a table was read, for its user to know. */
typedef struct {
  PetscInt  columns[2];   /* of r and phi, from 1 */
  char      names[2][48]; /* theirs in the header, or empty */
  PetscBool rho;          /* the header calls the radius rho, which may mean r or 2r */
  PetscInt  skipped;      /* rows at r < 0 */
  char      doubt[256];   /* why the columns may be the wrong ones, and the remedy; or empty */
} NcTableNotes;

/* Called now and then on the rank that reads, with the share of the lines that is done. */
typedef PetscErrorCode NcTableProgressFn(const char stage[], PetscReal fraction, void *ctx);

PETSC_EXTERN PetscErrorCode NcTableRead(MPI_Comm, const char path[], const PetscInt columns[2], NcTable *); /* columns count from 1 */
PETSC_EXTERN PetscErrorCode NcTableReadByName(MPI_Comm, const char path[], const char columns[], NcTable *, NcTableNotes *);
PETSC_EXTERN PetscErrorCode NcTableReadField(MPI_Comm, const char path[], const char field[], const char columns[], NcTable *,
                                             NcTableNotes *);
PETSC_EXTERN PetscErrorCode NcTableReadWithProgress(MPI_Comm, const char path[], const char field[], const char columns[],
                                                    NcTableProgressFn *, void *ctx, NcTable *, NcTableNotes *);
PETSC_EXTERN PetscErrorCode NcTableDestroy(NcTable *);
PETSC_EXTERN int            NcTableMeasureRounding(const NcTable *, PetscReal rounding[]);
PETSC_EXTERN PetscReal      NcTableRoundingShare(const NcTable *, PetscReal reach, PetscReal cell);
PETSC_EXTERN PetscErrorCode NcTableWrite(const char path[], const char comment[], PetscInt n, const PetscReal r[], const PetscReal phi[]);
