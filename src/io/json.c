#include "io/file.h"
#include "io/report.h"
#include "io/text.h"

static PetscErrorCode PutText(FILE *out, const char text[])
{
  char *valid;

  PetscFunctionBegin;
  PetscCall(NcTextToUTF8(text, &valid));
  (void)fputc('"', out);
  for (const char *p = valid; *p; p++) {
    if (*p == '"' || *p == '\\') (void)fputc('\\', out);
    if ((unsigned char)*p < ' ') (void)fprintf(out, "\\u%04x", (unsigned)*p);
    else (void)fputc(*p, out);
  }
  (void)fputc('"', out);
  PetscCall(PetscFree(valid));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool HasValue(NcReport entry, size_t i)
{
  return (PetscBool)(entry->shape.type != NC_ENTRY_REAL || !PetscIsInfOrNanReal(entry->reals[i]));
}

static PetscErrorCode PutElement(FILE *out, NcReport entry, size_t i)
{
  char text[NC_REAL_TEXT_SIZE];

  PetscFunctionBegin;
  if (!HasValue(entry, i)) (void)fputs("null", out);
  else if (entry->shape.type == NC_ENTRY_TEXT) PetscCall(PutText(out, entry->texts[i]));
  else if (entry->shape.type == NC_ENTRY_BOOL) (void)fputs(entry->ints[i] ? "true" : "false", out);
  else if (entry->shape.type == NC_ENTRY_INT) (void)fprintf(out, "%" PetscInt_FMT, entry->ints[i]);
  else {
    (void)fputs(NcFormatReal(entry->reals[i], text), out);
    if (!strpbrk(text, ".e")) (void)fputs(".0", out); /* so that a reader sees one type */
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PutList(FILE *out, NcReport entry, size_t first, PetscInt count)
{
  PetscFunctionBegin;
  (void)fputc('[', out);
  for (PetscInt i = 0; i < count; i++) {
    if (i) (void)fputs(", ", out);
    PetscCall(PutElement(out, entry, first + (size_t)i));
  }
  (void)fputc(']', out);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* One element of a list, or one row of a matrix. */
static PetscErrorCode PutSlice(FILE *out, NcReport entry, PetscInt row)
{
  if (entry->shape.dimensions < 2) return PutElement(out, entry, (size_t)row);
  return PutList(out, entry, (size_t)row * (size_t)entry->shape.columns, entry->shape.columns);
}

static PetscErrorCode PutKey(FILE *out, NcReport entry)
{
  PetscFunctionBegin;
  PetscCall(PutText(out, entry->name));
  (void)fputs(": ", out);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void BeginLine(FILE *out, const char before[], int depth)
{
  (void)fprintf(out, "%s\n%*s", before, 2 * depth, "");
}

static PetscErrorCode PutTableRow(FILE *out, NcReport table, PetscInt row)
{
  int written = 0;

  PetscFunctionBegin;
  (void)fputc('{', out);
  for (NcReport column = table->first; column; column = column->next) {
    if (column->shape.dimensions == 1 && !HasValue(column, (size_t)row)) continue;
    if (written++) (void)fputs(", ", out);
    PetscCall(PutKey(out, column));
    PetscCall(PutSlice(out, column, row));
  }
  (void)fputc('}', out);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A table or a matrix, a row to a line. */
static PetscErrorCode PutRows(FILE *out, NcReport entry, int depth)
{
  const PetscInt rows = entry->first ? entry->first->shape.rows : entry->shape.rows;

  PetscFunctionBegin;
  for (NcReport column = entry->first; column; column = column->next)
    PetscCheck(column->shape.dimensions && column->shape.rows == rows, PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ,
               "Column %s of table %s is not a list of %" PetscInt_FMT " rows", column->name, entry->name, rows);
  (void)fputc('[', out);
  for (PetscInt row = 0; row < rows; row++) {
    BeginLine(out, row ? "," : "", depth + 1);
    PetscCall(entry->first ? PutTableRow(out, entry, row) : PutSlice(out, entry, row));
  }
  if (rows) BeginLine(out, "", depth);
  (void)fputc(']', out);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode PutGroup(FILE *out, NcReport group, int depth)
{
  int written = 0;

  PetscFunctionBegin;
  (void)fputc('{', out);
  for (NcReport entry = group->first; entry; entry = entry->next) {
    if (entry->bulk || (!entry->shape.dimensions && !HasValue(entry, 0))) continue;
    BeginLine(out, written++ ? "," : "", depth + 1);
    PetscCall(PutKey(out, entry));
    if (entry->shape.type == NC_ENTRY_GROUP) PetscCall(PutGroup(out, entry, depth + 1));
    else if (entry->shape.type == NC_ENTRY_TABLE || entry->shape.dimensions == 2) PetscCall(PutRows(out, entry, depth + 1));
    else if (entry->shape.dimensions == 1) PetscCall(PutList(out, entry, 0, entry->shape.rows));
    else PetscCall(PutElement(out, entry, 0));
  }
  if (written) BeginLine(out, "", depth);
  (void)fputs(depth ? "}" : "}\n", out);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Compose(FILE *out, const void *report)
{
  return PutGroup(out, (NcReport)report, 0);
}

/*@
  NcReportWriteJSON - Writes all but the bulk entries as one JSON object.

  Numbers have their full precision.
@*/
PetscErrorCode NcReportWriteJSON(NcReport report, const char path[])
{
  return NcFileCompose(path, Compose, report);
}
