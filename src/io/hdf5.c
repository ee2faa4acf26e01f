/* A report as HDF5. The file is built in memory, so the library never meets a full disk and NcFileWrite() does all the writing. */
#include "io/report.h"
#include "io/text.h"

#if defined(NC_HAVE_HDF5)
  #include <hdf5.h>

  #define CallHDF5(...) PetscCheck((__VA_ARGS__) >= 0, PETSC_COMM_SELF, PETSC_ERR_LIB, "HDF5 failed in %s", #__VA_ARGS__)

enum {
  FORMAT_VERSION = 1,
  IMAGE_GROWTH   = 1 << 22
};

/* Types and property lists, shared by all entries. */
typedef struct {
  hid_t text, truth, link, group, dataset;
} Style;

/* Entries keep their order, and carry no time stamps, so that equal reports give equal files. */
static PetscErrorCode SetGroupProperties(hid_t list)
{
  PetscFunctionBegin;
  CallHDF5(H5Pset_link_creation_order(list, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  CallHDF5(H5Pset_obj_track_times(list, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode StyleCreate(Style *style)
{
  PetscFunctionBegin;
  CallHDF5(style->text = H5Tcopy(H5T_C_S1));
  CallHDF5(H5Tset_size(style->text, H5T_VARIABLE));
  CallHDF5(H5Tset_cset(style->text, H5T_CSET_UTF8));
  CallHDF5(style->truth = H5Tenum_create(H5T_NATIVE_INT8)); /* as h5py stores a bool */
  CallHDF5(H5Tenum_insert(style->truth, "FALSE", &(int8_t){0}));
  CallHDF5(H5Tenum_insert(style->truth, "TRUE", &(int8_t){1}));
  CallHDF5(style->link = H5Pcreate(H5P_LINK_CREATE));
  CallHDF5(H5Pset_char_encoding(style->link, H5T_CSET_UTF8));
  CallHDF5(style->group = H5Pcreate(H5P_GROUP_CREATE));
  PetscCall(SetGroupProperties(style->group));
  CallHDF5(style->dataset = H5Pcreate(H5P_DATASET_CREATE));
  CallHDF5(H5Pset_obj_track_times(style->dataset, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode StyleDestroy(const Style *style)
{
  PetscFunctionBegin;
  CallHDF5(H5Tclose(style->text));
  CallHDF5(H5Tclose(style->truth));
  CallHDF5(H5Pclose(style->link));
  CallHDF5(H5Pclose(style->group));
  CallHDF5(H5Pclose(style->dataset));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PutAttribute(hid_t object, const char name[], hid_t type, const void *value)
{
  hid_t space, attribute;

  PetscFunctionBegin;
  CallHDF5(space = H5Screate(H5S_SCALAR));
  CallHDF5(attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
  CallHDF5(H5Awrite(attribute, type, value));
  CallHDF5(H5Aclose(attribute));
  CallHDF5(H5Sclose(space));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PutLabel(const Style *style, hid_t object, const char name[], const char text[])
{
  char *valid;

  PetscFunctionBegin;
  if (!text[0]) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcTextToUTF8(text, &valid));
  PetscCall(PutAttribute(object, name, style->text, &valid));
  PetscCall(PetscFree(valid));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PutValues(const Style *style, hid_t dataset, NcReport entry)
{
  const size_t count = NcEntryCount(entry);
  char       **valid;

  PetscFunctionBegin;
  if (entry->shape.type == NC_ENTRY_TEXT) {
    PetscCall(PetscMalloc1(count, &valid));
    for (size_t i = 0; i < count; i++) PetscCall(NcTextToUTF8(entry->texts[i], &valid[i]));
    CallHDF5(H5Dwrite(dataset, style->text, H5S_ALL, H5S_ALL, H5P_DEFAULT, valid));
    for (size_t i = 0; i < count; i++) PetscCall(PetscFree(valid[i]));
    PetscCall(PetscFree(valid));
  } else if (entry->shape.type == NC_ENTRY_BOOL) {
    CallHDF5(H5Dwrite(dataset, style->truth, H5S_ALL, H5S_ALL, H5P_DEFAULT, &(int8_t){(int8_t)entry->ints[0]}));
  } else {
    const hid_t integer = sizeof(PetscInt) == sizeof(int64_t) ? H5T_NATIVE_INT64 : H5T_NATIVE_INT32;

    CallHDF5(
      H5Dwrite(dataset, entry->shape.type == NC_ENTRY_INT ? integer : H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, entry->data));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateDataset(const Style *style, hid_t parent, NcReport entry, hid_t *dataset)
{
  const hid_t types[] = {
    [NC_ENTRY_INT] = H5T_STD_I64LE, [NC_ENTRY_REAL] = H5T_IEEE_F64LE, [NC_ENTRY_BOOL] = style->truth, [NC_ENTRY_TEXT] = style->text};
  const hsize_t sizes[] = {(hsize_t)entry->shape.rows, (hsize_t)entry->shape.columns};
  hid_t         space;

  PetscFunctionBegin;
  CallHDF5(space = entry->shape.dimensions ? H5Screate_simple(entry->shape.dimensions, sizes, NULL) : H5Screate(H5S_SCALAR));
  CallHDF5(*dataset = H5Dcreate2(parent, entry->name, types[entry->shape.type], space, style->link, style->dataset, H5P_DEFAULT));
  CallHDF5(H5Sclose(space));
  if (NcEntryCount(entry)) PetscCall(PutValues(style, *dataset, entry));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PutChildren(const Style *style, hid_t parent, NcReport group)
{
  PetscFunctionBegin;
  for (NcReport entry = group->first; entry; entry = entry->next) {
    hid_t object;

    if (NcEntryIsGroup(entry)) CallHDF5(object = H5Gcreate2(parent, entry->name, style->link, style->group, H5P_DEFAULT));
    else PetscCall(CreateDataset(style, parent, entry, &object));
    PetscCall(PutLabel(style, object, "units", entry->units));
    PetscCall(PutLabel(style, object, "description", entry->description));
    PetscCall(PutChildren(style, object, entry));
    CallHDF5(H5Oclose(object));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CreateInMemory(hid_t *file)
{
  hid_t creation, access;

  PetscFunctionBegin;
  CallHDF5(creation = H5Pcreate(H5P_FILE_CREATE));
  PetscCall(SetGroupProperties(creation));
  CallHDF5(access = H5Pcreate(H5P_FILE_ACCESS));
  CallHDF5(H5Pset_fapl_core(access, IMAGE_GROWTH, 0));
  CallHDF5(*file = H5Fcreate("/dev/null/image", H5F_ACC_TRUNC, creation,
                             access)); /* the library looks for the name on disk: give one that cannot exist */
  CallHDF5(H5Pclose(access));
  CallHDF5(H5Pclose(creation));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode BuildImage(NcReport report, char *image[], size_t *size)
{
  Style   style;
  hid_t   file = H5I_INVALID_HID;
  ssize_t length;

  PetscFunctionBegin;
  PetscCall(CreateInMemory(&file));
  PetscCall(StyleCreate(&style));
  PetscCall(PutLabel(&style, file, "format", "nullcone"));
  PetscCall(PutAttribute(file, "format_version", H5T_NATIVE_INT, &(int){FORMAT_VERSION}));
  PetscCall(PutChildren(&style, file, report));
  PetscCall(StyleDestroy(&style));
  CallHDF5(H5Fflush(file, H5F_SCOPE_GLOBAL));
  CallHDF5(length = H5Fget_file_image(file, NULL, 0));
  *size = (size_t)length;
  PetscCall(PetscMalloc1(*size, image));
  CallHDF5(H5Fget_file_image(file, *image, *size));
  CallHDF5(H5Fclose(file));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static const PetscBool have_hdf5 = PETSC_TRUE;
#else
static const PetscBool have_hdf5 = PETSC_FALSE;
#endif

/*@
  NcCheckHDF5 - Raises NC_ERR_INPUT if this build cannot write HDF5.
@*/
PetscErrorCode NcCheckHDF5(void)
{
  PetscFunctionBegin;
  PetscCheck(have_hdf5, PETSC_COMM_SELF, NC_ERR_INPUT,
             "Cannot write HDF5, since this build lacks it: use -summary, or build on a PETSc configured --with-hdf5");
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcReportWriteHDF5 - Writes a report as an HDF5 file.

  Groups and tables become HDF5 groups and all else datasets, with units and descriptions as attributes. A build without
  HDF5 raises NC_ERR_INPUT.
@*/
PetscErrorCode NcReportWriteHDF5(PETSC_UNUSED NcReport report, const char path[])
{
  char  *image = NULL;
  size_t size  = 0;

  PetscFunctionBegin;
  PetscCall(NcCheckHDF5());
#if defined(NC_HAVE_HDF5)
  PetscCall(BuildImage(report, &image, &size));
#endif
  NcCallFinally(NcFileWrite(path, image, size), PetscFree(image));
  PetscFunctionReturn(PETSC_SUCCESS);
}
