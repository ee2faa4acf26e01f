#!/usr/bin/env bash
# Where runs take turns, those on one rank go side by side, and any other goes alone.
. "$NC_ROOT/test/check.sh"

export NC_TURNS=$PWD/turns
turn=$NC_ROOT/test/turn

for first in 1 2; do
  for second in 1 2; do
    status=0
    "$turn" "$first" timeout "$((first + second == 2 ? 60 : 1))" "$turn" "$second" true || status=$?
    echo "beside a run on $first, one on $second: status $status"
  done
done

# /*TEST
#   test:
# TEST*/
