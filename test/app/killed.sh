#!/usr/bin/env bash
# A run that is killed again and again still gets to its result; a checkpoint that does not fit is refused by name.
. "$NC_ROOT/test/check.sh"

case=(-grid_cells 6144 -kernel scalar -profile_amplitude 0.011 -snapshot_count 40)
run "${case[@]}"
mv summary.json whole.json

# Each restart goes on from where the last one was, so the history in its checkpoint is longer.
killed 5 last "${case[@]}"
for _ in 1 2 3 4; do
  mv last before
  killed 5 last "${case[@]}" -restart before
  holds 'it has got further' 'x > y' "$(wc -c <last)" "$(wc -c <before)"
done

# Killed at any moment while it replaces a file again and again. It cannot end first, since nothing reads its summary.
mkfifo unread
"$NULLCONE" "${case[@]}" -restart last -checkpoint saved -checkpoint_interval 0 -summary unread >stdout 2>stderr &
while [[ ! -e saved ]] && kill -0 $! 2>/dev/null; do sleep 0.01; done
kill -KILL $! || fail 'the run ended by itself'
status=0
wait $! 2>/dev/null || status=$?
((status == 128 + 9)) || fail "exit status $status, not that of a kill"
mv saved last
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
