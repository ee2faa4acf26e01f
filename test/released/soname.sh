#!/usr/bin/env bash
# The public types and constants are those on record for the library's soname, and a change to any needs another soname.
. "$NC_ROOT/test/check.sh"
. "$NC_ROOT/test/flags.sh"

# layout MODE SONAME
layout() {
  "$NC_ROOT/share/make/layout" "$@" "${compiler[@]}" -Iinclude "${cflags[@]}"
}

# The checks of the check work on a copy.
mkdir -p share test/released
cp -r "$NC_ROOT/include" .
cp -r "$NC_ROOT"/share/{make,setup} share
cp "$NC_ROOT"/test/released/*.layout test/released

soname=$(LC_ALL=C readelf --dynamic "$NC_BUILD/lib/libnullcone.so" | sed -n 's/.*soname: \[\(.*\)\]/\1/p')
layout check "$soname"
echo "the layout is that of the soname"

# rejects MODE PATTERN LABEL
rejects() {
  if layout "$1" "$soname" 2>stderr; then fail "accepted: $3"; fi
  grep -q "$2" stderr || fail "another message for $3"
  echo "$1 rejects $3"
}

# extra EDIT: a new header, changed by sed.
extra() {
  sed "$1" >include/nullcone/extra.h <<'END'
#define NC_EXTRA_SIZE 4
enum { FIRST, SECOND };
struct Extra { char a; union { double b; }; };
void Extra(char[NC_EXTRA_SIZE]);
END
}

extra ''
rejects check 'Run make layout' 'a struct that is not on record'
layout add "$soname"
for edit in 's/b; };/& int c;/' 's/double/float/' 's/^struct/& __attribute__((packed))/' 's/FIRST/ZEROTH, &/' 's/ 4/ 5/'; do
  extra "$edit"
  rejects add 'Raise SONAME' "$edit"
done
rejects check 'Raise SONAME' 'the last too'
layout add "$soname.next"
layout check "$soname.next"
echo "another soname takes it"

# /*TEST
#   test:
#     requires: gdb !instrumentation
# TEST*/
