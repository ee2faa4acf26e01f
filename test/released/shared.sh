#!/usr/bin/env bash
# The programs for earlier releases build on the public headers and the shared library alone, and print what they do with the static one.
. "$NC_ROOT/test/check.sh"
. "$NC_ROOT/test/flags.sh"

export LC_ALL=C # for the order of the files
for source in "$NC_ROOT"/test/released/*.c; do
  name=$(basename "$source" .c)
  "${compiler[@]}" "${cflags[@]}" -I"$NC_ROOT/test" "$source" "${libraries[@]}" -o "$name" 2>stderr || fail "$name.c does not build"
  "./$name" -malloc_dump >stdout 2>stderr || fail "exit status $? from $name"
  diff "$NC_ROOT/test/released/output/${name}_1.out" stdout >stderr || fail "other output from $name"
  echo "$name: ok"
done

# /*TEST
#   test:
# TEST*/
