#!/usr/bin/env bash
# -horizon_cross with every solver, at infinity, and across a restart.
. "$NC_ROOT/test/check.sh"

pulse=(-profile_amplitude 0.35 -profile_center 4 -horizon_cross)
case=("${pulse[@]}" -grid_length 80 -grid_cells 8192)

# rings SUFFIX: at Schwarzschild's frequency.
rings() {
  holds "ringdown_frequency$1" 'abs(x * y / 0.110455 - 1) < 1e-3' "$(value "ringdown_frequency$1")" "$(value black_hole_mass)"
  holds "ringdown_rate$1" 'abs(x * y / 0.104896 - 1) < 1e-3' "$(value "ringdown_rate$1")" "$(value black_hole_mass)"
}

run "${case[@]}"
rings ''
near event_horizon_time 2.470582 1e-3
near constraint 0 1e-4
says 'no tail shows yet'
mv summary.json serial.json
for solver in wavefront parareal; do
  NSIZE=2 run "${case[@]}" -solver $solver
  agrees ringdown_frequency serial.json 1e-5
done
run "${case[@]}" -solver coarse -grid_coarsening 2
rings ''

echo "the last checkpoint is on the horizon"
run "${case[@]}" -checkpoint saved -checkpoint_interval 0
NSIZE=2 run -restart saved
for key in black_hole_mass ringdown_frequency constraint mass; do agrees $key serial.json 0; done

echo "at infinity"
run "${pulse[@]}" -grid_length 10 -grid_infinity -grid_end_time 500 -horizon_depth 1 -accuracy 1e-4
rings ''
rings _infinity
within final_mass 0.4848629 1e-7
within tail_exponent_horizon -3 0
within tail_exponent_infinity -2 0

run "${case[@]}" -profile_amplitude 0.1
equals outcome dispersed
run "${case[@]}" -task threshold -threshold_rtol 0.1
says 'horizon_cross has no effect on -task threshold'
refused 2 'drops the rays that -horizon_cross' "${case[@]}" -grid_zoom
refused 2 'horizon_depth' "${case[@]}" -horizon_depth 0

NSIZE=2 refused 3 'raise -horizon_ts_max_reject' "${case[@]}" -horizon_ts_max_reject 0
refused 3 'raise -horizon_ts_adapt_dt_max' "${case[@]}" -horizon_ts_adapt_dt_max 1e-9 -grid_cells 1024

# /*TEST
#   test:
# TEST*/
