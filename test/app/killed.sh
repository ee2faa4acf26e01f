#!/usr/bin/env bash
# A run that is killed again and again still gets to its result; a checkpoint that does not fit is refused by name.
. "$NC_ROOT/test/check.sh"

case=(-grid_cells 6144 -kernel scalar -profile_amplitude 0.011 -snapshot_count 40)
run "${case[@]}"
mv summary.json whole.json

RANDOM=1509
from=()
for _ in 1 2 3 4 5 6; do
  "$NULLCONE" "${case[@]}" "${from[@]}" -checkpoint saved -checkpoint_interval 0 >stdout 2>stderr &
  while [[ ! -e saved ]] && kill -0 $! 2>/dev/null; do sleep 0.01; done
  sleep "$(printf '0.%03d' $((RANDOM % 60)))"
  kill -KILL $! 2>/dev/null || true
  wait $! 2>/dev/null || (($? == 128 + 9)) || fail "a restart failed"
  [[ ! -e saved ]] || mv saved last
  from=(-restart last)
done
run -restart last -kernel scalar
agrees mass whole.json 0
agrees central_time whole.json 0

head -c 1000 last >short
{ head -c 5000 last && printf 'damage!!' && tail -c +5009 last; } >damaged
refused 2 'grid_cells is 4096 here but 6144 in the checkpoint last' -restart last -grid_cells 4096
refused 2 "'short' is truncated" -restart short
refused 2 "'whole.json' is not a nullcone checkpoint" -restart whole.json
NSIZE=2 refused 2 "'damaged' is damaged" -restart damaged

printf '%s 0.01\n' 0 10 20 30 40 >table.txt
run -grid_cells 256 -profile_file table.txt -checkpoint saved -checkpoint_interval 0
echo '50 0.02' >>table.txt
refused 2 'not the table that the checkpoint saved was written with' -restart saved

# /*TEST
#   test:
# TEST*/
