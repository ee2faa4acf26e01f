#!/usr/bin/env bash
# The programs on the library's page are the examples that the tests build. install.sh runs the page's commands.
. "$NC_ROOT/test/check.sh"

awk '/^```/ { file = $0 == "```c" ? "shown" ++n ".c" : ""; next } file { print >file }' "$NC_ROOT/share/doc/library.md"
shown=0
for example in pulse decay; do
  shown=$((shown + 1))
  sed '/^\/\*TEST$/,$d' "$NC_ROOT/share/examples/$example.c" | sed '$d' | diff - "shown$shown.c" >&2 ||
    fail "share/doc/library.md (>) differs from $example.c (<)"
  echo "the page shows $example.c"
done
[[ ! -e shown$((shown + 1)).c ]] || fail 'the page has code that nothing builds'

# /*TEST
#   test:
# TEST*/
