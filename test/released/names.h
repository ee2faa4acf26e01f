/* Checks that a name of a release keeps its type, its place and its value. Structs and enumerations may grow at their ends. */
#pragma once

#include <nullcone/io.h>
#include <nullcone/spectra.h>
#include "check.h"

#pragma GCC diagnostic ignored "-Wmissing-field-initializers"
#pragma GCC diagnostic ignored "-Wmissing-braces"

/* EACH(f, c, x, y, ...) is f(c, x) f(c, y) ... */
#define EACH_1(f, c, x)       f(c, x)
#define EACH_2(f, c, x, ...)  f(c, x) EACH_1(f, c, __VA_ARGS__)
#define EACH_3(f, c, x, ...)  f(c, x) EACH_2(f, c, __VA_ARGS__)
#define EACH_4(f, c, x, ...)  f(c, x) EACH_3(f, c, __VA_ARGS__)
#define EACH_5(f, c, x, ...)  f(c, x) EACH_4(f, c, __VA_ARGS__)
#define EACH_6(f, c, x, ...)  f(c, x) EACH_5(f, c, __VA_ARGS__)
#define EACH_7(f, c, x, ...)  f(c, x) EACH_6(f, c, __VA_ARGS__)
#define EACH_8(f, c, x, ...)  f(c, x) EACH_7(f, c, __VA_ARGS__)
#define EACH_9(f, c, x, ...)  f(c, x) EACH_8(f, c, __VA_ARGS__)
#define EACH_10(f, c, x, ...) f(c, x) EACH_9(f, c, __VA_ARGS__)
#define EACH_11(f, c, x, ...) f(c, x) EACH_10(f, c, __VA_ARGS__)
#define EACH_12(f, c, x, ...) f(c, x) EACH_11(f, c, __VA_ARGS__)
#define EACH_13(f, c, x, ...) f(c, x) EACH_12(f, c, __VA_ARGS__)
#define EACH_14(f, c, x, ...) f(c, x) EACH_13(f, c, __VA_ARGS__)
#define EACH_15(f, c, x, ...) f(c, x) EACH_14(f, c, __VA_ARGS__)
#define EACH_16(f, c, x, ...) f(c, x) EACH_15(f, c, __VA_ARGS__)
#define EACH_17(f, c, x, ...) f(c, x) EACH_16(f, c, __VA_ARGS__)
#define EACH_18(f, c, x, ...) f(c, x) EACH_17(f, c, __VA_ARGS__)
#define EACH_19(f, c, x, ...) f(c, x) EACH_18(f, c, __VA_ARGS__)
#define EACH_20(f, c, x, ...) f(c, x) EACH_19(f, c, __VA_ARGS__)
#define EACH_21(f, c, x, ...) f(c, x) EACH_20(f, c, __VA_ARGS__)
#define EACH_22(f, c, x, ...) f(c, x) EACH_21(f, c, __VA_ARGS__)
#define EACH_23(f, c, x, ...) f(c, x) EACH_22(f, c, __VA_ARGS__)
#define EACH_24(f, c, x, ...) f(c, x) EACH_23(f, c, __VA_ARGS__)
#define EACH_25(f, c, x, ...) f(c, x) EACH_24(f, c, __VA_ARGS__)
#define EACH_26(f, c, x, ...) f(c, x) EACH_25(f, c, __VA_ARGS__)
#define EACH_27(f, c, x, ...) f(c, x) EACH_26(f, c, __VA_ARGS__)
#define EACH_28(f, c, x, ...) f(c, x) EACH_27(f, c, __VA_ARGS__)
#define EACH_29(f, c, x, ...) f(c, x) EACH_28(f, c, __VA_ARGS__)
#define EACH_30(f, c, x, ...) f(c, x) EACH_29(f, c, __VA_ARGS__)
#define EACH_31(f, c, x, ...) f(c, x) EACH_30(f, c, __VA_ARGS__)
#define EACH_32(f, c, x, ...) f(c, x) EACH_31(f, c, __VA_ARGS__)

#define PICK(x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14, x15, x16, x17, x18, x19, x20, x21, x22, x23, x24, x25, x26, x27, \
             x28, x29, x30, x31, x32, count, ...) \
  EACH_##count
#define EACH(f, c, ...) \
  PICK(__VA_ARGS__, 32, 31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18, 17, 16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, \
       0) \
  (f, c, __VA_ARGS__)

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types, names and initialisers */
#define HAS_TYPE(value, type) _Static_assert(__builtin_types_compatible_p(__typeof__(value), type), #value " has another type")

/* The pointers are not static, so the linker has to find every function. */
#define FUNCTION(type, name) \
  HAS_TYPE(name, type); \
  type *const Released##name = name;
#define FUNCTIONS(result, parameters, ...) EACH(FUNCTION, __typeof__(result parameters), __VA_ARGS__) _Static_assert(1, "")

/* Each member is (type, name, a value that is not zero). The values by position must give the same struct as they do by name. */
#define TYPE(type, name, value)  type
#define NAME(type, name, value)  name
#define VALUE(type, name, value) value
#define BY_POSITION(T, member)   VALUE member,
#define BY_NAME(T, member)       .NAME member = VALUE member,
#define OFFSET(T, member)        offsetof(T, NAME member),
#define TYPED(T, member)         HAS_TYPE(((T *)NULL)->NAME member, TYPE member);
#define STRUCT(T, ...) \
  do { \
    static const T      by_position = {EACH(BY_POSITION, T, __VA_ARGS__)}; \
    static const T      by_name     = {EACH(BY_NAME, T, __VA_ARGS__)}; \
    static const size_t offsets[]   = {EACH(OFFSET, T, __VA_ARGS__) sizeof(T)}; \
    EACH(TYPED, T, __VA_ARGS__) \
    PetscCall(CheckMembers(#T, &by_position, &by_name, PETSC_STATIC_ARRAY_LENGTH(offsets) - 1, offsets)); \
  } while (0)
#define SET ((void *)1)

/* They count up from `first`. */
#define ENUMERATORS(T, first, ...) \
  do { \
    static const T values[] = {__VA_ARGS__}; \
    for (int i = 0; i < (int)PETSC_STATIC_ARRAY_LENGTH(values); i++) \
      PetscCheck((int)values[i] == (first) + i, PETSC_COMM_SELF, PETSC_ERR_PLIB, "Enumerator %d of " #T " has another value", i); \
  } while (0)

#define TEXTS(list, first, ...) \
  do { \
    static const char *const texts[] = {__VA_ARGS__}; \
    HAS_TYPE(&list[0], const char *const *); \
    for (int i = 0; i < (int)PETSC_STATIC_ARRAY_LENGTH(texts); i++) \
      PetscCheck(!strcmp(list[(first) + i], texts[i]), PETSC_COMM_SELF, PETSC_ERR_PLIB, #list " lacks %s at its place", texts[i]); \
  } while (0)
/* NOLINTEND(bugprone-macro-parentheses) */

#define HOLDS(c, condition) PetscCheck(condition, PETSC_COMM_SELF, PETSC_ERR_PLIB, "Not true: %s", #condition);
#define ALL_HOLD(...) \
  do { \
    EACH(HOLDS, 0, __VA_ARGS__) \
  } while (0)

/* offsets[n] is the size of the struct. */
static inline PetscErrorCode CheckMembers(const char name[], const void *by_position, const void *by_name, size_t n, const size_t offsets[])
{
  PetscFunctionBeginUser;
  PetscCheck(!memcmp(by_position, by_name, offsets[n]), PETSC_COMM_SELF, PETSC_ERR_PLIB, "%s has a new member before its end", name);
  for (size_t i = 0; i < n; i++)
    PetscCheck(offsets[i] < offsets[i + 1], PETSC_COMM_SELF, PETSC_ERR_PLIB, "%s has its members in another order", name);
  PetscFunctionReturn(PETSC_SUCCESS);
}
