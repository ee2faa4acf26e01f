#!/usr/bin/env bash
# Installs from an archive and from a clone, removes the source and the build, and uses what is left.
. "$NC_ROOT/test/check.sh"

home=$PWD
prefix=$home/.local

# install_from FOLDER: as a packager does, below DESTDIR. The result is FOLDER.installed.
install_from() {
  make -C "$1" install PREFIX="$prefix" DESTDIR="$PWD/staged" >stdout 2>stderr || fail "make install in the $1"
  [[ ! -e $prefix ]] || fail 'DESTDIR was ignored'
  mv "staged$prefix" "$1.installed"
}

use_program() {
  local case=(-options_file "$prefix/share/nullcone/runs/black-hole.opts" -grid_cells 8192)
  NSIZE=1 run "${case[@]}"
  cp summary.json serial.json
  run "${case[@]}" -solver parareal
  equals outcome black_hole
  equals ranks 2
  agrees mass serial.json 1e-6
  says '^# ' "$prefix/share/doc/nullcone/installing.md"
  if "$NC_ROOT/share/setup/find-python" >/dev/null; then PYTHON='' "$prefix/bin/nullcone-plot" --help >stdout || fail nullcone-plot; fi
}

# The commands of the library's page, as they stand there, print what it says.
follow_page() {
  local page=$prefix/share/doc/nullcone/library.md
  awk '/^```/ { inside = $0 == "```sh"; next } inside' "$page" >commands
  HOME=$home sh -e commands >stdout 2>stderr || fail "the commands of $page"
  # shellcheck disable=SC2016 # the backquotes are Markdown's
  sed -nE 's/^It prints `([^`]*)`.*/\1/p' "$page" | diff - stdout >&2 || fail "$page (<) promises other output (>)"
  echo "the page's $(wc -l <stdout) programs print what it says"
}

use_library() {
  local flags header source
  export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
  read -ra flags < <(pkg-config --cflags --libs nullcone)
  equals version "$(pkg-config --modversion nullcone)" >/dev/null
  cmp "$prefix/include/nullcone/conf.h" "$NC_BUILD/include/nullcone/conf.h"
  for header in "$prefix"/include/nullcone/*.h; do echo "#include <nullcone/${header##*/}>"; done >outside.c
  cat >>outside.c <<'EOF'
int main(int argc, char **argv)
{
  char        text[NC_REAL_TEXT_SIZE];
  PetscMPIInt size;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &size));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "outside program on %d ranks: %s\n", size, NcFormatReal(0.1 + 0.2, text)));
  return (int)PetscFinalize();
}
EOF
  follow_page
  for source in outside.c "$prefix"/share/nullcone/examples/*.c; do
    [[ -e $(basename "$source" .c) ]] || cc "$source" "${flags[@]}" -o "$(basename "$source" .c)"
  done
  "$(pkg-config --variable=mpiexec nullcone)" -n 2 ./outside
}

# use FOLDER: what was installed from there, moved to where it is meant to be.
use() (
  rm -rf "$prefix"
  cp -a "$1.installed" "$prefix"
  mkdir "$1.used"
  cd "$1.used"
  NULLCONE=$prefix/bin/nullcone MPIEXEC=$prefix/bin/nullcone-mpiexec
  use_program
  use_library
)

# Both take over this build's objects, so make compiles only what differs. It notices a missing file all the same.
make -C "$NC_ROOT" dist ARCHIVE_FOLDER="$PWD" >stdout
build=archive/build/${NC_BUILD##*/}
mkdir -p "$build/obj"
tar xzf nullcone-*.tar.gz --strip-components 1 -C archive
cp -a "$NC_BUILD"/{stack.mk,include} "$build"
cp -a "$NC_BUILD"/obj/{src,commands} "$build/obj"
install_from archive

if git rev-parse --resolve-git-dir "$NC_ROOT/.git" &>/dev/null; then
  git -c safe.directory='*' clone --quiet "$NC_ROOT" clone
  (cd clone && git ls-files -z | xargs -0 touch -t 200001010000 && git --work-tree=../archive diff --name-only -z | xargs -0 -r touch)
  mv archive/build clone
  install_from clone
fi
rm -rf archive clone staged

use archive >archive.txt
cat archive.txt
if [[ -d clone.installed ]] && ! diff -r archive.installed clone.installed >/dev/null; then
  use clone >clone.txt
  diff archive.txt clone.txt
fi

# /*TEST
#   test:
#     nsize: 2
#     timeoutfactor: 2
#     requires: !instrumentation
# TEST*/
