#!/usr/bin/env bash
# Every public header compiles alone as C++, and all that it declares links. So does a model that uses the macros.
. "$NC_ROOT/test/check.sh"
. "$NC_ROOT/test/flags.sh"

cxx() {
  c++ -std=c++17 -Wall -Werror "${cflags[@]/#-I\/usr/-isystem/usr}" "$@" 2>stderr
}

nm --dynamic --defined-only "$NC_BUILD/lib/libnullcone.so" | awk '{ print $3 }' | sort >exported
for header in "$NC_ROOT"/include/nullcone/*.h; do
  name=$(basename "$header" .h)
  {
    echo "#include <nullcone/$name.h>"
    # The names outside comments.
    grep -zoP '(?s)/\*.*?\*/(*SKIP)(*FAIL)|\w+' "$header" | tr '\0' '\n' | sort -u | comm -12 - exported |
      sed "s/.*/auto *${name}_& = \&&;/"
  } >"$name.cpp"
  cxx -c "$name.cpp" || fail "$name.h does not compile"
done
holds 'the names are found' 'x > 250' "$(cat ./*.cpp | grep -c '^auto')"

cat >main.cpp <<'END'
#include <nullcone/spectra.h>

NC_INLINE void Equations(const NcModel *model, NcLine *line)
{
  NcForPoints (j, line) line->focusing[j] = 0;
}

NC_VECTORISE(Sweep, Equations)

int main(int argc, char **argv)
{
  const NcProfile             profile     = NC_PROFILE_DEFAULT;
  const NcGrid                grid        = NC_GRID_DEFAULT;
  const NcModeSettings        mode        = NC_MODE_DEFAULT;
  const NcContractionSettings contraction = NC_CONTRACTION_DEFAULT;
  NcModel                     model       = {};
  PetscReal                   width       = profile.width;

  model.sweep = Sweep;
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscOptionsBegin(PETSC_COMM_WORLD, NULL, "C++", NULL);
  PetscCall(NcOptionsReal("-width", "", 0, 9, &width, NULL));
  PetscOptionsEnd();
  NcCallShared(PETSC_COMM_WORLD, PetscPrintf(PETSC_COMM_WORLD, "%s, width %g, kernel %s\n", profile.type, width, NcKernelFind("scalar")->name));
  PetscCall(PetscFinalize());
  return !(model.sweep && grid.cells && mode.cells && contraction.iterations);
}
END
cxx -c main.cpp || fail 'the macros do not compile'
cxx ./*.o "${libraries[@]}" -o main || fail 'the headers do not link'
./main -width 2.5

# /*TEST
#   test:
#     requires: cplusplus !instrumentation
# TEST*/
