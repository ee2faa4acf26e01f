/* Building the tree of named entries. */
#include "io/report.h"

static size_t ElementSize(NcEntryType type)
{
  if (type == NC_ENTRY_TEXT) return sizeof(char *);
  return type == NC_ENTRY_REAL ? sizeof(PetscReal) : sizeof(PetscInt);
}

static PetscErrorCode Clear(NcReport entry)
{
  PetscFunctionBegin;
  if (entry->shape.type == NC_ENTRY_TEXT && entry->texts)
    for (size_t i = 0; i < NcEntryCount(entry); i++) PetscCall(PetscFree(entry->texts[i]));
  PetscCall(PetscFree(entry->data));
  PetscCall(PetscFree(entry->units));
  PetscCall(PetscFree(entry->description));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The link that holds this name, or else the empty one at the end. */
static NcReport *FindLink(NcReport group, const char name[])
{
  NcReport *link = &group->first;

  while (*link && strcmp((*link)->name, name) != 0) link = &(*link)->next;
  return link;
}

NcReport NcEntryFind(NcReport group, const char name[])
{
  return *FindLink(group, name);
}

/* Gives an entry of this shape, filled with zeros. A group that exists keeps its children. */
PetscErrorCode NcEntryAdd(NcReport group, const char name[], NcEntryShape shape, const char units[], const char description[],
                          NcReport *added)
{
  NcReport *link = FindLink(group, name);

  PetscFunctionBegin;
  PetscCheck(NcEntryIsGroup(group), PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG, "Cannot add %s to %s, which is not a group", name, group->name);
  PetscCheck(name[0] && !strchr(name, '/'), PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG, "'%s' cannot name an entry", name);
  PetscCheck(shape.rows >= 0 && shape.columns >= 0, PETSC_COMM_SELF, PETSC_ERR_ARG_SIZ, "Entry %s has a negative size", name);
  PetscCheck(!*link || (*link)->shape.type == shape.type, PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG, "Entry %s exists with another type", name);
  if (!*link) {
    PetscCall(PetscNew(link));
    PetscCall(PetscStrallocpy(name, &(*link)->name));
  }
  NcReport entry = *added = *link;
  PetscCall(Clear(entry));
  entry->shape    = shape;
  entry->capacity = NcEntryCount(entry);
  PetscCall(PetscStrallocpy(units ? units : "", &entry->units));
  PetscCall(PetscStrallocpy(description ? description : "", &entry->description));
  if (entry->capacity) PetscCall(PetscCalloc(entry->capacity * ElementSize(shape.type), &entry->data));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CopyIn(NcReport entry, size_t first, size_t count, const void *values)
{
  const char *const *texts = (const char *const *)values;
  const size_t       size  = ElementSize(entry->shape.type);

  PetscFunctionBegin;
  if (entry->shape.type == NC_ENTRY_TEXT) {
    for (size_t i = 0; i < count; i++) PetscCall(PetscStrallocpy(texts[i] ? texts[i] : "", &entry->texts[first + i]));
  } else if (count) PetscCall(PetscMemcpy((char *)entry->data + first * size, values, count * size));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Add(NcReport group, const char name[], NcEntryShape shape, const void *values, const char units[],
                          const char description[])
{
  NcReport entry;

  PetscFunctionBegin;
  PetscCall(NcEntryAdd(group, name, shape, units, description, &entry));
  PetscCall(CopyIn(entry, 0, NcEntryCount(entry), values));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Append(NcReport group, const char name[], NcEntryType type, const void *value, const char units[],
                             const char description[])
{
  NcReport list = NcEntryFind(group, name);

  PetscFunctionBegin;
  if (!list) PetscCall(NcEntryAdd(group, name, (NcEntryShape){type, 1, 0, 1}, units, description, &list));
  PetscCheck(list->shape.type == type && list->shape.dimensions == 1, PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG,
             "Entry %s is not a list of this type", name);
  const size_t count = NcEntryCount(list);
  if (count == list->capacity) {
    list->capacity = 2 * count + 16;
    PetscCall(PetscRealloc(list->capacity * ElementSize(type), &list->data));
  }
  PetscCall(CopyIn(list, count, 1, value));
  list->shape.rows++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcReportCreate - Creates the empty root of a report.
@*/
PetscErrorCode NcReportCreate(NcReport *report)
{
  PetscFunctionBegin;
  PetscCall(PetscNew(report));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcReportDestroy - Frees a report with all its entries.
@*/
PetscErrorCode NcReportDestroy(NcReport *report)
{
  PetscFunctionBegin;
  while (*report) {
    NcReport entry = *report;

    *report = entry->next;
    PetscCall(NcReportDestroy(&entry->first));
    PetscCall(Clear(entry));
    PetscCall(PetscFree(entry->name));
    PetscCall(PetscFree(entry));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcReportSetBulk - Marks a group or a table as too large for the JSON summary.
@*/
PetscErrorCode NcReportSetBulk(NcReport group)
{
  PetscFunctionBegin;
  group->bulk = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcReportAddGroup - Adds a group, or gets the one of that name.
@*/
PetscErrorCode NcReportAddGroup(NcReport group, const char name[], const char description[], NcReport *child)
{
  return NcEntryAdd(group, name, (NcEntryShape){.type = NC_ENTRY_GROUP}, NULL, description, child);
}

/*@
  NcReportAddTable - Adds a table, or gets the one of that name.
@*/
PetscErrorCode NcReportAddTable(NcReport group, const char name[], const char description[], NcReport *table)
{
  return NcEntryAdd(group, name, (NcEntryShape){.type = NC_ENTRY_TABLE}, NULL, description, table);
}

/*@
  NcReportAddInt - Adds or replaces an integer, as the next three do a real, a truth value and a string.

  JSON leaves out a real that is not finite. A string may hold any bytes, and NULL stands for an empty one.
@*/
PetscErrorCode NcReportAddInt(NcReport group, const char name[], PetscInt value, const char units[], const char description[])
{
  return Add(group, name, (NcEntryShape){NC_ENTRY_INT, 0, 1, 1}, &value, units, description);
}

PetscErrorCode NcReportAddReal(NcReport group, const char name[], PetscReal value, const char units[], const char description[])
{
  return Add(group, name, (NcEntryShape){NC_ENTRY_REAL, 0, 1, 1}, &value, units, description);
}

PetscErrorCode NcReportAddBool(NcReport group, const char name[], PetscBool value, const char description[])
{
  return Add(group, name, (NcEntryShape){NC_ENTRY_BOOL, 0, 1, 1}, &(PetscInt){value ? 1 : 0}, NULL, description);
}

PetscErrorCode NcReportAddText(NcReport group, const char name[], const char text[], const char description[])
{
  return Add(group, name, (NcEntryShape){NC_ENTRY_TEXT, 0, 1, 1}, &text, NULL, description);
}

/*@
  NcReportAddInts - The same for a list, here and in the next two. JSON has null for reals that are not finite.
@*/
PetscErrorCode NcReportAddInts(NcReport group, const char name[], PetscInt n, const PetscInt values[], const char units[],
                               const char description[])
{
  return Add(group, name, (NcEntryShape){NC_ENTRY_INT, 1, n, 1}, values, units, description);
}

PetscErrorCode NcReportAddReals(NcReport group, const char name[], PetscInt n, const PetscReal values[], const char units[],
                                const char description[])
{
  return Add(group, name, (NcEntryShape){NC_ENTRY_REAL, 1, n, 1}, values, units, description);
}

PetscErrorCode NcReportAddTexts(NcReport group, const char name[], PetscInt n, const char *const texts[], const char description[])
{
  return Add(group, name, (NcEntryShape){NC_ENTRY_TEXT, 1, n, 1}, texts, NULL, description);
}

/*@
  NcReportAddInts2D - The same for a matrix, here and in the next.
@*/
PetscErrorCode NcReportAddInts2D(NcReport group, const char name[], PetscInt rows, PetscInt columns, const PetscInt by_rows[],
                                 const char units[], const char description[])
{
  return Add(group, name, (NcEntryShape){NC_ENTRY_INT, 2, rows, columns}, by_rows, units, description);
}

PetscErrorCode NcReportAddReals2D(NcReport group, const char name[], PetscInt rows, PetscInt columns, const PetscReal by_rows[],
                                  const char units[], const char description[])
{
  return Add(group, name, (NcEntryShape){NC_ENTRY_REAL, 2, rows, columns}, by_rows, units, description);
}

/*@
  NcReportAppendInt - Extends a list, or begins it with this label, as do the next two.
@*/
PetscErrorCode NcReportAppendInt(NcReport group, const char name[], PetscInt value, const char units[], const char description[])
{
  return Append(group, name, NC_ENTRY_INT, &value, units, description);
}

PetscErrorCode NcReportAppendReal(NcReport group, const char name[], PetscReal value, const char units[], const char description[])
{
  return Append(group, name, NC_ENTRY_REAL, &value, units, description);
}

PetscErrorCode NcReportAppendText(NcReport group, const char name[], const char text[], const char description[])
{
  return Append(group, name, NC_ENTRY_TEXT, &text, NULL, description);
}
