#!/usr/bin/env bash
# make test fails for a wrong digit, a leak, an exit status and a hang, on a tiny project with this one's makefile.
. "$NC_ROOT/test/check.sh"

mkdir -p share src/app test/tiny/output
cp -r "$NC_ROOT"/{makefile,include} .
cp -r "$NC_ROOT"/share/{make,setup} share
cp "$NC_ROOT"/test/{launcher,scenario,turn} test
echo 'int main(void) { return 0; }' >src/app/main.c

{
  cat <<'EOF'
#include <petscsys.h>
int main(int argc, char **argv)
{
  PetscBool leak, fail;
  char     *memory;

  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(PetscOptionsHasName(NULL, NULL, "-leak", &leak));
  PetscCall(PetscOptionsHasName(NULL, NULL, "-fail", &fail));
  if (leak) PetscCall(PetscMalloc1(8, &memory));
  PetscCall(PetscPrintf(PETSC_COMM_WORLD, "mass 2.5\n"));
  PetscCall(PetscFinalize());
  return fail;
}
EOF
  printf '/*%s\n' TEST
  printf '  test:\n    suffix: %s\n    %s\n' right 'nsize: 2' digit 'nsize: 1' leak 'args: -leak' status 'args: -fail' absent 'requires: unicorn'
  printf '%s*/\n' TEST
} >test/tiny/mass.c
printf 'sleep 60\n# /*%s\n#   test:\n# %s*/\n' TEST TEST >test/tiny/hang.sh
echo 'mass 2.5' | tee test/tiny/output/mass_{right,leak,status,absent}.out >/dev/null
echo 'mass 2.7' >test/tiny/output/mass_digit.out
touch test/tiny/output/hang_1.out

# PETSc 3.18 reports a test that it skips, and later releases leave it out.
verdicts() {
  local status=0
  JOBS=1 make test "$@" >stdout 2>stderr || status=$?
  grep -oE '^((ok|FAILED) +tiny-[a-z_0-9]+|[0-9]+ passed, [0-9]+ failed)' stdout || true
  echo "make test $*: status $status"
}
verdicts search=mass
verdicts search=right
verdicts search=hang TIMEOUT=1
verdicts search=misspelt

# /*TEST
#   test:
#     requires: !instrumentation
# TEST*/
