#!/usr/bin/env bash
# A step that PETSc gives up on is a failure of the steps: never a black hole, and no reason for more cells.
. "$NC_ROOT/test/check.sh"

rk=(-fine_ts_type rk -profile_center 4 -grid_length 10 -grid_cells 256 -grid_coarsening 2)
bounce=("${rk[@]}" -profile_amplitude 0.15)
# The first cone of these has 2m/r above 0.6 already, which would make any breakdown a black hole.
compact=("${rk[@]}" -profile_amplitude 0.6)
rejected='gave up on a step.*raise -fine_ts_max_reject'
short='far shorter than the field needs.*-fine_ts_adapt_dt_max'

run "${bounce[@]}"
equals outcome dispersed
refused 3 "$rejected" "${bounce[@]}" -fine_ts_max_reject 0
refused 3 "$short" "${bounce[@]}" -fine_ts_adapt_dt_max 1e-9
refused 3 'had to accept a step that was too long' "${rk[@]}" -profile_amplitude 0.3 -fine_ts_adapt_dt_min 0.5

echo "above 2m/r = 0.6"
run "${compact[@]}" -horizon_compactness 0.6
holds 'from the first cone on' 'x == 0' "$(value horizon_tau)"
refused 3 "$rejected" "${compact[@]}" -fine_ts_max_reject 0
for options in '-fine_ts_adapt_dt_max 1e-9' '-fine_ts_adapt_dt_max 1e-17' '-fine_ts_rk_type 2a -fine_ts_rtol 1e-12' '-fine_ts_adapt_type none -fine_ts_dt 1e-9'; do
  read -ra words <<<"$options"
  refused 3 "$short" "${compact[@]}" "${words[@]}"
done

for options in '-fine_ts_rk_type 4' '-fine_ts_adapt_type none'; do
  read -ra words <<<"$options"
  refused 3 'too long: leave out -fine_ts_dt' "${compact[@]}" "${words[@]}" -fine_ts_dt 1
  run "${compact[@]}" "${words[@]}" -fine_ts_dt 0.02
  equals outcome black_hole
done

echo "with the default options, steps that crawl near the threshold are no failure"
run "${bounce[@]}" -task threshold -threshold_rtol 1e-9 # six of its runs stall
near critical_amplitude 0.2120125 1e-7

echo "PETSc's own error"
refused 3 'DIVERGED_STEP_REJECTED' "${bounce[@]}" -fine_ts_max_reject 0 -fine_ts_error_if_step_fails
NSIZE=2 refused 3 'DIVERGED_STEP_REJECTED' "${bounce[@]}" -solver serial -fine_ts_max_reject 0 -fine_ts_error_if_step_fails
run "${compact[@]}" -fine_ts_error_if_step_fails
equals outcome black_hole

echo "in every solver and task"
NSIZE=2 refused 3 "$rejected" "${bounce[@]}" -solver serial -fine_ts_max_reject 0
NSIZE=2 refused 3 "$rejected" "${compact[@]}" -parareal_slices 4 -fine_ts_max_reject 0
refused 3 'raise -coarse_ts_max_reject' "${bounce[@]}" -solver coarse -grid_buffer 1.25 -coarse_ts_type rk -coarse_ts_max_reject 0
refused 3 "$rejected" "${bounce[@]}" -grid_zoom -fine_ts_max_reject 0
NSIZE=2 refused 3 "$rejected" "${bounce[@]}" -task threshold -fine_ts_max_reject 0
refused 3 "$rejected" "${bounce[@]}" -task scan -scan_range 0.1,0.3 -fine_ts_max_reject 0
refused 3 "$short" "${bounce[@]}" -task converge -fine_ts_adapt_dt_max 1e-9
NSIZE=2 refused 3 'raise -horizon_ts_max_reject' -profile_center 4 -grid_length 10 -grid_cells 1024 -profile_amplitude 0.3 -horizon_ts_max_reject 0

# /*TEST
#   test:
# TEST*/
