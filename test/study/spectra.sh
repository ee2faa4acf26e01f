#!/usr/bin/env bash
# The tasks mode and contraction, as users run them.
. "$NC_ROOT/test/check.sh"

family=(-profile_center 4 -grid_length 10 -grid_cells 512)

# The published values: Delta from Martin-Garcia and Gundlach, the growth rate from Gundlach.
mode() {
  run -task mode "${family[@]}" -mode_cells 1024 -mode_table critical.txt
  near echo_period 3.445452402 2e-5
  near growth_rate 2.674 3e-4
  near gamma 0.37396 1e-5
  near gauge_rates.time_shift 1 1e-5
  near gauge_rates.phase 0 3e-5
  near gauge_rates.constant 0 1e-6
  holds 'the error estimate covers the error' 'abs(x - 3.445452402) < y && y < 2e-4' "$(value echo_period)" "$(value echo_period_error)"
  equals multipliers.0.kind growing
  equals multipliers.1.kind time_shift
  equals multipliers.4.kind decaying
  holds 'the growing mode is no gauge mode' 'x > 0.3' "$(value multipliers.0.gauge_distance)"
  cp summary.json gaussian.json
  read -ra advice < <(sed -n 's/^#.* Use \(.*\)\.$/\1/p' critical.txt)
  run -profile_file critical.txt "${advice[@]}"
  silent >/dev/null

  NSIZE=2 run -task mode -profile_type tanh "${family[@]}" -mode_cells 1024
  agrees echo_period gaussian.json 1e-6
  agrees growth_rate gaussian.json 1e-6

  # Its echoes accumulate when the map says, and on a ray that finer grids agree on.
  local left echoes=(-task scaling -profile_file critical.txt -grid_length 2 -grid_buffer 0.02 -grid_zoom -scaling_samples 3)
  left=$(value time_left gaussian.json)
  run "${echoes[@]}"
  within accumulation_time "$left" 2e-5
  holds 'the ray has four digits' 'x < 1e-3' "$(value accumulation_ray_error)"
  mv summary.json finer.json
  run "${echoes[@]}" -grid_cells 512
  within accumulation_ray "$(value accumulation_ray finer.json)" 0

  # The table lies on the threshold by itself.
  run -task threshold -profile_file critical.txt -grid_length 2 -grid_buffer 0.02 -grid_cells 2048 -threshold_rtol 1e-6
  near critical_amplitude 1 1e-4
}

mode_refusals() {
  refused 2 'no multiple of 256' -task mode -mode_cells 1100
  refused 2 'missing/critical.txt' -task mode -mode_table missing/critical.txt
  refused 2 'give it its own' -task mode -mode_table same -summary same
  refused 2 'leave out -grid_zoom' -task mode -grid_zoom 0
  refused 2 'Unknown EPS type' -task mode -eps_type none
  NSIZE=2 refused 3 'found no echoing solution' -task mode "${family[@]}" -mode_cells 1024 -snes_max_it 1 -eps_type lapack # which the set-up accepts
  refused 3 'where the critical solution has one' -task mode "${family[@]}" -mode_cells 1024 -eps_nev 2
}

contraction() {
  local case=(-profile_center 4 -profile_amplitude 0.1 -grid_length 8 -grid_cells 256 -grid_coarsening 4 -grid_buffer 0.875 -parareal_slices 16)

  run -task contraction "${case[@]}"
  holds 'the increment correction shrinks every error tenfold' 'x < 0.1' "$(value contraction.4.bound)"
  cp summary.json one.json
  NSIZE=2 run -task contraction "${case[@]}" -contraction_iterations 2
  agrees singular_values.0 one.json 1e-3
  agrees contraction.2.bound one.json 1e-3

  run -task contraction "${case[@]}" -parareal_correction state -grid_interpolation_order 1
  holds 'the state correction does not' 'x > 1' "$(value contraction.4.bound)"
  cp summary.json linear.json
  run "${case[@]}" -solver parareal -parareal_correction state -grid_interpolation_order 1 -parareal_iterations 4 -parareal_monitor_defect
  holds 'it stalls at the predicted defect' 'x > 1e-5 && abs(x / y - 1) < 0.1' "$(value defects.4)" "$(value contraction.4.predicted_defect linear.json)"
}

contraction_refusals() {
  refused 2 'give -parareal_slices 2 or more' -task contraction -parareal_slices 1
  refused 2 'leave out -solver' -task contraction -solver serial
  refused 2 'is the fine one' -task contraction -grid_coarsening 1 -coarse_ts_type lwr
  refused 2 'the limit for singular values' -task contraction -grid_cells 16384 -parareal_slices 512
  refused 2 'give at most 32' -task contraction -svd_nsv 33
  refused 2 'Unknown SVD type' -task contraction -svd_type none
  NSIZE=2 refused 3 'cannot be linearised' -task contraction -profile_amplitude 0.02
  NSIZE=2 refused 3 'singular values have converged' -task contraction -grid_cells 512 -profile_amplitude 0.001 -svd_max_it 1 -svd_tol 1e-12
}

without_slepc() {
  refused 2 'no SLEPc' -task mode
  refused 2 'no SLEPc' -task contraction
}

"$1"

# /*TEST
#   testset:
#     requires: slepc
#     test:
#       suffix: mode
#       args: mode
#     test:
#       suffix: contraction
#       args: contraction
#     test:
#       suffix: mode_refusals
#       args: mode_refusals
#     test:
#       suffix: contraction_refusals
#       args: contraction_refusals
#   test:
#     suffix: without_slepc
#     requires: !slepc
#     args: without_slepc
# TEST*/
