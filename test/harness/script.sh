#!/usr/bin/env bash
# The checks of check.sh accept what they should, and nothing else.
. "$NC_ROOT/test/check.sh"

rejects() {
  if ("$@") >/dev/null 2>&1; then fail "accepted: $*"; fi
  echo "rejects: $*"
}

echo "ranks $NSIZE, arguments $*"
echo '{"mass": 2.5, "outcome": "black_hole", "bracket": [1e-3, 2e-3], "extrapolated": {"mass": 2.6}}' >summary.json
echo '{"mass": 2.7}' >other.json
echo '{"mass": 2.5, "order": NaN}' >nan.json

near mass 2.51 0.02
near bracket.-1 0.002 0
near extrapolated.mass 2.6 1e-12
agrees mass other.json 0.1
equals outcome black_hole
rejects near mass 2.7 0.1
rejects near absent 0 1
rejects near outcome 0 1
rejects agrees mass other.json 0.01
rejects agrees mass nan.json 1
rejects equals outcome dispersed
rejects holds NaN '!(x > 1)' nan
rejects says dispersed summary.json

# /*TEST
#   test:
#     nsize: 2
#     args: -grid_cells 64
# TEST*/
