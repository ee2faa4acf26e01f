#!/usr/bin/env bash
# What a batch system, a full disk or PETSc's own options do to a run: no rank hangs, and no work is lost.
. "$NC_ROOT/test/check.sh"

small=(-profile_center 4 -grid_length 10 -grid_cells 256 -grid_coarsening 2)

# fails RANK OPTIONS...: the monitor of that rank writes to a full disk. The launcher may add words of its own.
fails() {
  local file=full.bin
  rm -f full.bin*
  (($1 == 0)) || file=full.bin.$1
  ln -s /dev/full "$file"
  NSIZE=2 refused 4 '^nullcone: .*writing' "${small[@]}" "${@:2}" -fine_ts_monitor_solution binary:full.bin
}

# stops SIGNAL OPTIONS...: a run of many minutes gets a signal twice, as timeout sends it, and can go on from its checkpoint.
stops() {
  local status=0
  rm -f saved
  (trap - INT && exec env --default-signal=INT "$NULLCONE" -grid_cells 524288 "${@:2}" -checkpoint saved) >stdout 2>stderr &
  until [[ -e saved ]] || ! kill -0 $! 2>/dev/null; do sleep 0.02; done
  kill -"$1" $!
  sleep 0.05
  kill -"$1" $! 2>/dev/null || true
  wait $! || status=$?
  ((status == 3)) || fail "exit status $status after SIG$1"
  says 'Stopped by a signal.*go on with -restart saved' stderr
  refused 2 'but 524288 in the checkpoint' -restart saved -grid_cells 262144
}

case $1 in
failures)
  fails 0 -task threshold -solver parareal
  fails 1 -task converge -solver parareal
  fails 1 -task scaling
  fails 0 -solver wavefront
  ;;
signals)
  stops INT
  stops TERM -solver parareal -parareal_slices 2
  stops INT -task threshold -threshold_shortcuts 0

  echo "a checkpoint of the options alone"
  run "${small[@]}" -checkpoint short
  [[ ! -e short ]] || fail 'a short run left a checkpoint'
  mv summary.json whole.json
  mkfifo unread
  "$NULLCONE" "${small[@]}" -checkpoint early -fine_ts_view ascii:/dev/fd/3 3<>unread -fine_ts_monitor_solution ascii:/dev/fd/3 \
    -task converge >stdout 2>stderr &
  until [[ -e early ]] || ! kill -0 $! 2>/dev/null; do sleep 0.02; done
  cp early options_alone
  kill -KILL $!
  wait $! 2>/dev/null || true
  run -restart options_alone
  holds 'goes on from the start' 'x == y' "$(value runs.0.central_time)" "$(value central_time whole.json)"
  ;;
files)
  refused 4 "Cannot write '/dev/full'" "${small[@]}" -solver parareal -parareal_trace /dev/full -summary kept.json
  says '"outcome"' kept.json
  truncate -s 60G foreign
  refused 2 'not a nullcone checkpoint' -restart foreign
  rm foreign

  echo "a file keeps its group"
  touch summary.json
  group=$(id -G | awk '{ print $NF }')
  (($(id -u))) || group=12345
  chgrp "$group" summary.json
  launch "${small[@]}" -summary summary.json >stdout
  holds 'when it is replaced' 'x == y' "$(stat -c %g summary.json)" "$group"
  ;;
options)
  run "${small[@]}" -profile_amplitude 0.3 -fp_trap
  equals outcome black_hole
  says 'fp_trap is turned off'
  refused 2 'give -task converge' -fine_ts_convergence_estimate
  refused 2 'tests a Jacobian' -fine_ts_rhs_jacobian_test_mult
  refused 2 'TSAdjoint' -coarse_ts_save_trajectory

  echo "monitor files hold every evolution of every rank"
  echo stale >steps.txt
  NSIZE=2 run "${small[@]}" -task threshold -threshold_rtol 1e-3 -threshold_shortcuts 0 -fine_ts_monitor ascii:steps.txt
  ! grep -vqE '^[0-9]+ TS (\(fine_\) )?dt [0-9.e-]+ time [0-9.e-]+$' steps.txt steps.txt.1 || fail 'a garbled line'
  holds 'by their first lines' 'x == y' "$(cat steps.txt steps.txt.1 | grep -c 'time 0.$')" "$(value evolutions)"
  run "${small[@]}" -task converge -fine_ts_monitor :steps.txt
  holds 'and every grid' 'x == 3' "$(grep -c 'time 0.$' steps.txt)"
  ;;
esac

# /*TEST
#   test:
#     suffix: failures
#     args: failures
#   test:
#     suffix: signals
#     args: signals
#   test:
#     suffix: files
#     args: files
#   test:
#     suffix: options
#     args: options
# TEST*/
