#!/usr/bin/env bash
# The README's examples give what it says. Its constants are checked in test/study, by the runs that measure them.
. "$NC_ROOT/test/check.sh"
. "$NC_ROOT/test/claims.sh"

readme=$NC_ROOT/README.md

mapfile -t examples < <(sed -n 's/^nullcone -/-/p' "$readme")
holds 'two examples' 'x == 2' "${#examples[@]}"

# example INDEX KEY PATTERN: that command meets its accuracy, and gives the number that follows the pattern.
example() {
  eval "run ${examples[$1]}"
  equals accuracy_reached true
  silent
  claims "$2" "$(sed -nE "s/.*$3 ([0-9]+\.[0-9]+).*/\1/p" "$readme")" "$(value "$2")" "$(value "$2_error")"
}

example 0 final_mass 'a black hole of final mass'
example 1 critical_amplitude 'from dispersal, A.. ='

# /*TEST
#   test:
#     requires: muparser !instrumentation
# TEST*/
