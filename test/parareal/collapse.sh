#!/usr/bin/env bash
# Parareal on a collapse: ranks in space, the stop at the grid's own error, and the line that names the wavefront.
. "$NC_ROOT/test/check.sh"

small=(-solver parareal -grid_cells 2048 -grid_length 20 -grid_buffer 1.25 -profile_center 15)

# same OPTIONS...: groups of 2 ranks give what one rank a slice does.
same() {
  NSIZE=1 run "$@"
  mv summary.json alone.json
  run "$@" -parareal_space_ranks 2
  for key in outcome iterations max_compactness max_central_field central_time mass black_hole_mass; do
    [[ $(value $key 2>&1) == "$(value $key alone.json 2>&1)" ]] || fail "$key differs with: $*"
  done
  equals outcome "$(value outcome alone.json)"
}

space() {
  same "${small[@]}" -parareal_slices 5 -profile_amplitude 0.03 -parareal_iterations 2
  same "${small[@]}" -parareal_slices 7 -profile_amplitude 0.06
  same -solver parareal -parareal_slices 8 -grid_zoom -profile_center 4 -grid_length 10 -profile_amplitude 0.22
  run "${small[@]}" -parareal_slices 7 -profile_amplitude 0.06 -parareal_space_ranks 2 -checkpoint saved -checkpoint_interval 0 -parareal_view
  says 'ranks a slice: 2'
  mv summary.json whole.json
  run -restart saved
  agrees mass whole.json 0
  refused 2 'does not divide' -parareal_space_ranks 3
  refused 2 'needs steps of one cell' -parareal_space_ranks 2 -coarse_ts_type rk
}

# The paper takes 1 iteration below 64 slices, and else 2. Its thresholds lie near A = 0.0105.
grid_error() {
  local paper=(-solver parareal -parareal_correction state -parareal_stop_at_grid_error) low high
  run "${paper[@]}" -parareal_slices 32
  equals converged_reason CONVERGED_TEST
  equals iterations 2
  says "converged to the grid's own error"
  says '^Speed .* -solver wavefront'
  run "${paper[@]}" -parareal_slices 256 -profile_amplitude 0.0106
  equals outcome black_hole
  holds "the paper's iterations, or one more" 'x == 2 || x == 3' "$(value iterations)"

  echo "a hair from the threshold, the verdict is the serial one"
  NSIZE=1 run "${small[@]}" -solver serial -task threshold -threshold_rtol 1e-9
  low=$(value bracket.0) high=$(value bracket.1)
  for amplitude in "$low" "$high"; do
    run "${small[@]}" "${paper[@]}" -parareal_slices 24 -profile_amplitude "$amplitude"
    value outcome
  done

  run "${small[@]}" "${paper[@]}" -parareal_slices 24 -profile_amplitude 0.03 -checkpoint saved -checkpoint_interval 0
  mv summary.json whole.json
  run -restart saved
  equals converged_reason CONVERGED_TEST
  agrees central_time whole.json 0
  refused 2 'give one of the two' "${paper[@]}" -parareal_iterations 2
  refused 2 'steps of one cell' "${paper[@]}" -fine_ts_type rk

  run "${small[@]}" -parareal_iterations 1
  ! grep -q wavefront stdout || fail "one iteration on two ranks can beat one core"
}

"$1"

# /*TEST
#   test:
#     suffix: space
#     nsize: 2
#     args: space
#   test:
#     suffix: both
#     nsize: 4
#     requires: !mpich
#     args: space
#   test:
#     suffix: grid_error
#     nsize: 2
#     args: grid_error
# TEST*/
