#!/usr/bin/env bash
# However a run is stopped, -restart goes on to the result of one that was not, to the bit.
. "$NC_ROOT/test/check.sh"

# A pulse that collapses.
LC_ALL=C awk 'BEGIN { for (i = 0; i <= 400; i++) printf "%.3f %.9e\n", i / 80, 0.2 * exp(-(i / 40 - 6.5) ^ 2) }' >table.txt
case=(-grid_cells 2048 -grid_length 10 "$@")
run "${case[@]}" -profile_file table.txt
equals outcome black_hole
mv summary.json whole.json

is_whole() {
  local key
  for key in mass horizon_tau central_time max_central_field; do agrees $key whole.json 0 >/dev/null; done
  echo "$1: ok"
}

# signalled SIGNAL STATUS OPTIONS...: one rank gets the signal while the table is awaited from a pipe, and acts at its first pause.
signalled() {
  local signal=$1 expected=$2 status=0 launcher=()
  shift 2
  rm -f pipe pids
  mkfifo pipe
  ((NSIZE == 1)) || launcher=("$MPIEXEC" -n "$NSIZE")
  # shellcheck disable=SC2016 # for the inner shell
  "${launcher[@]}" sh -c 'echo $$ >>pids; exec "$@"' sh "$NULLCONE" -profile_file pipe -checkpoint saved "$@" >stdout 2>stderr &
  { kill "-$signal" "$(tail -n 1 pids)" && cat table.txt; } >pipe
  wait $! || status=$?
  [[ $status == "$expected" && -s saved ]] || fail "exit status $status after SIG$signal, or no checkpoint"
  ((status == 0)) || [[ $(grep -c 'go on with -restart saved' stderr) == 1 ]] || fail "not one message after SIG$signal"
}

signalled USR1 0 "${case[@]}" -summary summary.json
is_whole 'SIGUSR1 saves and goes on'
mv saved first
signalled TERM 3 -restart first
cmp -s saved first && fail "the restarted run saved no progress"
NSIZE=1 signalled INT 3 -restart saved
NSIZE=$((NSIZE == 1 ? 1 : 3)) run -restart saved -profile_file table.txt
is_whole 'SIGTERM and SIGINT save and stop'

# /*TEST
#   testset:
#     output_file: output/restart.out
#     test:
#       suffix: serial
#       args: -solver serial
#     test:
#       suffix: coarse
#       args: -solver coarse -profile_amplitude 1.5
#     test:
#       suffix: wavefront
#       nsize: 2
#       args: -solver wavefront
#     test:
#       suffix: parareal
#       nsize: 2
#       args: -solver parareal -parareal_slices 8
#     test:
#       suffix: zoom
#       args: -solver serial -grid_zoom
# TEST*/
