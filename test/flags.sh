# shellcheck shell=bash disable=SC2034 # the tests use these
# For tests that build a program on the public headers and the shared library: sets compiler, cflags and libraries.

stack() {
  sed -n "s/^STACK_$1 *:= *//p" "$NC_BUILD/stack.mk"
}

read -ra compiler < <(stack CC)
# A library with sanitizers needs them in the program too.
read -ra cflags <<<"-I$NC_ROOT/include -I$NC_BUILD/include $(stack INCLUDES) $(grep -oE -- '-fsanitize=[a-z,]+' "$NC_BUILD/obj/commands" | xargs)"
read -ra libraries <<<"$NC_BUILD/lib/libnullcone.so -Wl,-rpath,$NC_BUILD/lib $(stack LIBS) $(stack MPI_LIBS)"
