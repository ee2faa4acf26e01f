#!/usr/bin/env bash
# Parareal on a collapse: ranks in space, the stop at the grid's own error, and the line that names the wavefront.
. "$NC_ROOT/test/check.sh"

small=(-solver parareal -grid_cells 2048 -grid_length 20 -grid_buffer 1.25 -profile_center 15)

space() {
  local zoom=(-solver parareal -parareal_slices 8 -grid_zoom -profile_center 4 -grid_length 10 -profile_amplitude 0.22)
  NSIZE=1 run "${zoom[@]}"
  mv summary.json alone.json
  run "${zoom[@]}" -parareal_space_ranks 2
  agrees black_hole_mass alone.json 0
  run "${small[@]}" -parareal_slices 12 -profile_amplitude 0.06 -parareal_space_ranks 2 -parareal_levels 3 -parareal_level_ratio 3 \
    -checkpoint saved -checkpoint_interval 0 -parareal_view
  says 'ranks a slice: 2'
  says 'levels: 3'
  mv summary.json whole.json
  run -restart saved
  agrees mass whole.json 0
  NSIZE=1 refused 2 'does not divide' -solver parareal -parareal_space_ranks 3
  NSIZE=1 refused 2 'needs steps of one cell' -solver parareal -parareal_space_ranks 2 -coarse_ts_type rk
  NSIZE=1 refused 2 'give fewer levels' "${small[@]}" -parareal_levels 8

  NSIZE=1 run "${small[@]}" -parareal_slices 1 -parareal_latency 0 -parareal_bandwidth 1e30
  holds "over a free network, two ranks in space nearly halve the projection" 'x / y > 0.5 && x / y < 0.6' \
    "$(value overhead.projection.space.0.wavefront_seconds)" "$(value overhead.fine_seconds)"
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
  NSIZE=1 refused 2 'give one of the two' "${paper[@]}" -parareal_iterations 2
  NSIZE=1 refused 2 'steps of one cell' "${paper[@]}" -fine_ts_type rk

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
#     suffix: grid_error
#     nsize: 2
#     args: grid_error
# TEST*/
