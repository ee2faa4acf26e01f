#!/usr/bin/env bash
# The programs for release 1.0 build on the public headers and the shared library alone, and print what they do with the static one.
. "$NC_ROOT/test/check.sh"

stack() {
  sed -n "s/^STACK_$1 *:= *//p" "$NC_BUILD/stack.mk"
}

read -ra compiler < <(stack CC)
read -ra includes < <(stack INCLUDES)
read -ra libraries < <(stack LIBS)
# A library with sanitizers needs them in the program too.
mapfile -t sanitizers < <(grep -oE -- '-fsanitize=[a-z,]+' "$NC_BUILD/obj/commands")

for source in "$NC_ROOT"/test/released/*.c; do
  name=$(basename "$source" .c)
  "${compiler[@]}" "${sanitizers[@]}" -I"$NC_ROOT/include" -I"$NC_BUILD/include" -I"$NC_ROOT/test" "${includes[@]}" "$source" \
    "$NC_BUILD/lib/libnullcone.so" -Wl,-rpath,"$NC_BUILD/lib" "${libraries[@]}" -o "$name" 2>stderr || fail "$name.c does not build"
  "./$name" -malloc_dump >stdout 2>stderr || fail "exit status $? from $name"
  diff "$NC_ROOT/test/released/output/${name}_1.out" stdout >stderr || fail "other output from $name"
  echo "$name: ok"
done

# /*TEST
#   test:
# TEST*/
