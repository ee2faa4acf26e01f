#!/usr/bin/env bash
# -fine_ts_type rk: a separate solver's values, PETSc's options, and everything that the paper's scheme serves.
. "$NC_ROOT/test/check.sh"

rk=(-fine_ts_type rk -grid_cells 2048 -fine_ts_rtol 1e-10)
near_centre=(-profile_center 4 -grid_length 10 -grid_cells 512)

echo "continuum limits"
run "${rk[@]}"
near outer_radius 0.2354407975 1e-9
near central_time 77.245290397 1e-8
near central_field 0.0268637930 1e-9
run "${rk[@]}" -profile_center 20 -profile_amplitude 0.035
near outer_radius 0.3115590040 1e-8
near central_time 76.699739912 1e-7
run "${rk[@]}" "${near_centre[@]}" -profile_amplitude 0.15 -model_mass 1 -grid_buffer 0.3125
near outer_radius 0.1460786246 1e-9
near central_time 8.949756392 1e-8
near central_field -0.0727474104 1e-9

# In a weak field the centre has d(r phi)/dr of the ray that reaches it.
echo "maxima between steps and rays, in a weak field"
tabulate bell.txt 8001 5 'g(2, 0.5)'
run -fine_ts_type rk -profile_file bell.txt -profile_amplitude 1e-8 -grid_length 10 -grid_cells 400
peak=$(LC_ALL=C awk 'BEGIN { for (r = 1; r < 2; r += 1e-6) { f = exp(-4 * (r - 2)^2) * (1 - 8 * r * (r - 2)); if (f > most) most = f }
  printf "%.12e", 1e-8 * most }')
near max_central_field "$peak" 1e-15

echo "crossings"
run "${rk[@]}" "${near_centre[@]}" -profile_amplitude 0.22 -horizon_compactness 0.8
mv summary.json crossing.json
run "${rk[@]}" "${near_centre[@]}" -profile_amplitude 0.22 -horizon_compactness 0.8 -grid_cells 1000
agrees horizon_tau crossing.json 1e-8
agrees mass crossing.json 1e-5
near mass 0.1470 1e-4
run "${rk[@]}" "${near_centre[@]}" -profile_amplitude 0.22 -grid_zoom
agrees horizon_tau crossing.json 1e-7

echo "PETSc's options"
bounce=(-fine_ts_type rk "${near_centre[@]}" -profile_amplitude 0.15)
run "${bounce[@]}" -fine_ts_rtol 1e-11 -fine_ts_view
says '^ +type: conerk'
mv summary.json bounce.json
for options in '-fine_ts_rk_type 3bs' '-fine_ts_rk_type 5bs' '-fine_ts_rk_type 7vr' '-fine_ts_type conerk' '-fine_ts_adapt_type dsp' \
  '-fine_ts_rk_type 4 -fine_ts_adapt_type none' '-sweep_order 6 -kernel scalar' '-fine_ts_adapt_dt_max 0.05 -kernel portable'; do
  read -ra words <<<"$options"
  run "${bounce[@]}" "${words[@]}"
  agrees central_time bounce.json 1e-7
done
for name in 5f 6vr 8vr; do refused 2 'stage that goes back in time' "${bounce[@]}" -fine_ts_rk_type "$name"; done
refused 2 'no estimate of its error' "${bounce[@]}" -fine_ts_rk_type 4 -fine_ts_adapt_type basic
refused 2 'does not work on a cone' "${bounce[@]}" -fine_ts_adapt_type glee
refused 2 'is odd' "${bounce[@]}" -sweep_order 5

echo "as Parareal's propagators"
NSIZE=2 run "${bounce[@]}" -fine_ts_rtol 1e-11 -grid_coarsening 2 -parareal_slices 6
agrees central_time bounce.json 1e-9
run "${near_centre[@]}" -profile_amplitude 0.15 -grid_coarsening 2
mv summary.json lwr.json
run "${near_centre[@]}" -profile_amplitude 0.15 -grid_coarsening 2 -solver parareal -parareal_slices 12 -coarse_ts_type rk
agrees central_time lwr.json 1e-10
holds 'before the iteration runs out' 'x < 12' "$(value iterations)"

echo "checkpoints"
run "${bounce[@]}" -checkpoint whole.chk
mv summary.json whole.json
killed 5 part.chk "${bounce[@]}"
run -restart part.chk
agrees central_time whole.json 0
agrees max_central_field whole.json 0

echo "studies"
run "${bounce[@]}" -task converge -grid_cells 256 -sweep_order 4
near order 4 0.5
within extrapolated.central_time "$(value central_time bounce.json)" 1e-10 extrapolated_error.central_time
run "${bounce[@]}" -task threshold -grid_zoom -grid_cells 256 -threshold_rtol 1e-6
near critical_amplitude 0.212012492 3e-7

# /*TEST
#   test:
# TEST*/
