#!/usr/bin/env bash
# Installs from an archive or a clone, removes the source and the build, and uses what is left.
. "$NC_ROOT/test/check.sh"

case $2 in
  archive)
    make -C "$NC_ROOT" dist ARCHIVE_FOLDER="$PWD" >stdout
    mkdir source
    tar xzf nullcone-*.tar.gz --strip-components 1 -C source
    ;;
  clone) git -c safe.directory='*' clone --quiet "$NC_ROOT" source ;;
esac

# As a packager does: installed below DESTDIR, then moved to where it is meant to be.
prefix=$PWD/prefix
make -C source -j 2 install CFLAGS=-O0 PREFIX="$prefix" DESTDIR="$PWD/staged" >stdout 2>stderr || fail 'make install'
[[ ! -e $prefix ]] || fail 'DESTDIR was ignored'
mv "staged$prefix" "$prefix"
rm -rf source staged
mkdir elsewhere
cd elsewhere

NULLCONE=$prefix/bin/nullcone MPIEXEC=$prefix/bin/nullcone-mpiexec
case=(-options_file "$prefix/share/nullcone/runs/black-hole.opts" -grid_cells 8192)
NSIZE=1 run "${case[@]}"
cp summary.json serial.json
run "${case[@]}" -solver parareal
equals outcome black_hole
equals ranks 2
agrees mass serial.json 1e-6
says '^# ' "$prefix/share/doc/nullcone/installing.md"
if "$NC_ROOT/share/setup/find-python" >/dev/null; then PYTHON='' "$prefix/bin/nullcone-plot" --help >stdout || fail nullcone-plot; fi

export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
read -ra cflags < <(pkg-config --cflags nullcone)
read -ra libs < <(pkg-config --libs nullcone)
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
for source in outside.c "$prefix"/share/nullcone/examples/*.c; do cc "${cflags[@]}" "$source" "${libs[@]}" -o "$(basename "$source" .c)"; done
"$(pkg-config --variable=mpiexec nullcone)" -n 2 ./outside

# /*TEST
#   testset:
#     nsize: 2
#     timeoutfactor: 3
#     requires: !instrumentation
#     output_file: output/install.out
#     test:
#       suffix: archive
#       args: -from archive
#     test:
#       suffix: clone
#       requires: git
#       args: -from clone
# TEST*/
