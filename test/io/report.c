static const char help[] = "A report as JSON, as HDF5, and through a checkpoint.\n";

#include "refusal.h"
#include "io/file.h"
#include "sample.h"
#if defined(NC_HAVE_HDF5)
  #include <hdf5.h>

static PetscBool ReadDataset(hid_t file, const char name[], hid_t type, void *values)
{
  const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);

  return (PetscBool)(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0 && H5Dclose(dataset) >= 0);
}

static PetscErrorCode CheckHDF5(NcReport report)
{
  double phi[4], cells, mass;
  char  *name = NULL, *units = NULL;
  int    version;

  PetscFunctionBeginUser;
  PetscCall(NcReportWriteHDF5(report, "sample.h5"));
  const hid_t file  = H5Fopen("sample.h5", H5F_ACC_RDONLY, H5P_DEFAULT);
  const hid_t label = H5Aopen_by_name(file, "mass", "units", H5P_DEFAULT, H5P_DEFAULT), text = H5Aget_type(label);
  const hid_t format = H5Aopen(file, "format_version", H5P_DEFAULT);
  PetscCall(CheckTrue("HDF5 version", H5Aread(format, H5T_NATIVE_INT, &version) >= 0 && version == 1));
  PetscCall(CheckTrue("HDF5 units", H5Aread(label, text, &units) >= 0 && !strcmp(units, "length")));
  PetscCall(CheckTrue("HDF5 real", ReadDataset(file, "mass", H5T_NATIVE_DOUBLE, &mass) && mass == 0.1 + 0.2));
  PetscCall(CheckTrue("HDF5 integer", ReadDataset(file, "cells", H5T_NATIVE_DOUBLE, &cells) && cells == -2147483647));
  PetscCall(CheckTrue("HDF5 bulk", ReadDataset(file, "series/phi", H5T_NATIVE_DOUBLE, phi) && phi[1] == 2 && phi[3] == 4.5));
  PetscCall(CheckTrue("HDF5 text", ReadDataset(file, "file", text, &name) && strstr(name, "\u03c6 \\xe9")));
  free(name);
  free(units);
  PetscCheck(H5Aclose(label) >= 0 && H5Aclose(format) >= 0 && H5Tclose(text) >= 0 && H5Fclose(file) >= 0, PETSC_COMM_SELF, PETSC_ERR_LIB,
             "Not closed");
  PetscFunctionReturn(PETSC_SUCCESS);
}
#else
static PetscErrorCode CheckHDF5(NcReport report)
{
  return CheckRefusal(NcReportWriteHDF5(report, "sample.h5"), NC_ERR_INPUT, "Cannot write HDF5");
}
#endif

static PetscErrorCode CheckLookup(NcReport report)
{
  NcReport           group;
  PetscInt           cells, n[3];
  PetscReal          mass;
  PetscBool          zoom;
  const char        *name;
  const char *const *words;
  const PetscInt    *matrix;
  const PetscReal   *list;

  PetscFunctionBeginUser;
  PetscCall(NcReportGetInt(report, "cells", &cells));
  PetscCall(NcReportGetReal(report, "mass", &mass));
  PetscCall(NcReportGetBool(report, "zoom", &zoom));
  PetscCall(NcReportGetText(report, "file", &name));
  PetscCall(NcReportGetReals(report, "list", &n[0], &list));
  PetscCall(NcReportGetTexts(report, "words", &n[1], &words));
  PetscCall(NcReportGetGroup(report, "group", &group));
  PetscCall(NcReportGetInts(group, "matrix", &n[2], &matrix));
  PetscCall(CheckTrue("restored values", cells == -2147483647 && mass == 0.1 + 0.2 && zoom && strstr(name, " \xe9 ")));
  PetscCall(CheckTrue("restored arrays", n[0] == 4 && signbit(list[1]) && isinf(list[2]) && n[1] == 2 && !strcmp(words[0], "one") &&
                                           n[2] == 6 && matrix[5] == 6));
  PetscCall(CheckTrue("names", NcReportHas(report, "absent") && !NcReportHas(report, "matrix")));
  PetscCall(CheckRefusal(NcReportGetReal(report, "other", &mass), NC_ERR_INPUT, "lacks 'other'"));
  PetscCall(CheckRefusal(NcReportGetReal(report, "cells", &mass), NC_ERR_INPUT, "wrong type"));
  PetscCall(CheckRefusal(NcReportGetReal(report, "list", &mass), NC_ERR_INPUT, "wrong type"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckSpoilt(const char bytes[], size_t size, const char words[])
{
  NcReport report;
  FILE    *file = fopen("spoilt", "wb");

  PetscFunctionBeginUser;
  PetscCheck(file && fwrite(bytes, 1, size, file) == size && !fclose(file), PETSC_COMM_SELF, PETSC_ERR_FILE_WRITE, "Not written");
  PetscCall(CheckRefusal(NcReportReadCheckpoint(PETSC_COMM_SELF, "spoilt", &report), NC_ERR_INPUT, words));
  (void)remove("spoilt");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckDamage(void)
{
  uint64_t state = 6;
  char    *bytes;
  size_t   size;

  PetscFunctionBeginUser;
  PetscCall(NcFileRead("sample.chk", 1 << 20, &bytes, &size));
  for (size_t i = 0; i < size; i++) {
    const int bit = 1 << RandomBelow(&state, 8);

    bytes[i] = (char)(bytes[i] ^ bit);
    PetscCall(CheckSpoilt(bytes, size,
                          i < 8    ? "'spoilt' is not a nullcone checkpoint"
                          : i < 24 ? "Checkpoint 'spoilt'"
                                   : "'spoilt' is damaged"));
    bytes[i] = (char)(bytes[i] ^ bit);
    PetscCall(CheckSpoilt(bytes, i, i ? "'spoilt' is truncated" : "not a nullcone checkpoint"));
  }
  PetscCall(CheckSpoilt(bytes, size + 1, "damaged"));
  bytes[8]++;
  PetscCall(CheckSpoilt(bytes, size, "newer format"));
  PetscCall(PetscFree(bytes));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "a flipped bit or a cut at any byte is refused\n"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  NcReport    report;
  PetscMPIInt rank;
  PetscBool   hdf5 = PETSC_FALSE;

  PetscFunctionBeginUser;
  PetscCallMPI(MPI_Comm_rank(PETSC_COMM_WORLD, &rank));
  PetscCall(PetscOptionsGetBool(NULL, NULL, "-hdf5", &hdf5, NULL));
  PetscCall(CreateSample(&report));
  NcCallShared(PETSC_COMM_WORLD, rank ? PETSC_SUCCESS : NcReportWriteCheckpoint(report, "sample.chk"));
  PetscCall(NcReportDestroy(&report));
  PetscCall(NcReportReadCheckpoint(PETSC_COMM_WORLD, "sample.chk", &report));
  if (hdf5) PetscCall(CheckHDF5(report));
  else {
    PetscCall(CheckLookup(report));
    NcCallShared(PETSC_COMM_WORLD, rank ? PETSC_SUCCESS : CheckDamage());
    NcCallShared(PETSC_COMM_WORLD, rank ? PETSC_SUCCESS : NcReportWriteJSON(report, "/dev/stdout"));
  }
  PetscCall(NcReportDestroy(&report));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, help, Test);
}

/*TEST

  test:
    nsize: {{1 2}}

  test:
    suffix: hdf5
    requires: hdf5
    args: -hdf5

  test:
    suffix: without_hdf5
    requires: !hdf5
    args: -hdf5

TEST*/
