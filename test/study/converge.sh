#!/usr/bin/env bash
# -task converge finds the order and the continuum limits of a separate solver, and says when it cannot.
. "$NC_ROOT/test/check.sh"

# covers KEY EXPECTED ROUNDING: the limit is within its own error of a value known to that rounding.
covers() {
  within "extrapolated.$1" "$2" "$3" "extrapolated_error.$1"
}

run -task converge -grid_cells 2048
near order 2 0.1
near extrapolated.outer_radius 0.2354408 1e-6
near extrapolated.central_time 77.24529 2e-5
covers outer_radius 0.2354408 5e-8
covers max_central_field 1.3565 5e-5
covers max_compactness 0.33796 5e-6
equals runs.2.cells 8192

kink=(-task converge -profile_type tanh -profile_center 8 -profile_amplitude 0.1 -grid_length 20)
NSIZE=2 run "${kink[@]}" -grid_cells 512 -solver wavefront
near extrapolated.outer_radius 0.3037582 1e-6
run "${kink[@]}" -grid_cells 16384 -solver coarse
near order 1 0.1
near extrapolated.central_time 18.19244 1e-3
says 'order is not near 2'

# A buffer that is rounded must end all three grids on one cone.
run "${kink[@]}" -grid_cells 512 -grid_buffer 0.5
near order 2 0.1

run -task converge -grid_zoom -profile_amplitude 0.011
near extrapolated.mass 0.1525 1e-4
near extrapolated.horizon_tau 75.19 5e-3
run -task converge -grid_cells 1024 -profile_amplitude 0.011
says 'order is not near 2.*horizon_compactness 0.8'
says 'mass .* no order'

# The central field still grows as this horizon forms. Two kinds of grid must agree on its limit.
hole=(-task converge -profile_center 4 -grid_length 10 -profile_amplitude 0.22 -grid_cells 1024 -horizon_compactness 0.8)
run "${hole[@]}"
mv summary.json fixed.json
run "${hole[@]}" -grid_zoom
agrees extrapolated.horizon_tau fixed.json 1e-5
agrees extrapolated.max_central_field fixed.json 1e-4
holds 'the overshoot of the last step is left out' 'x == 0.8' "$(value extrapolated.max_compactness)"
run "${hole[@]}" -grid_cells 256 -grid_length 6.5
says 'horizon lies on the outer edge'

# Runs that look for no crossing end on the cones before and after it. Between these, 2m/r is 0.8 at the time of the crossing.
read -r share buffers < <(LC_ALL=C awk -v tau="$(value runs.2.horizon_tau fixed.json)" \
  'BEGIN { cell = 10 / 4096; cone = int(tau / cell); print tau / cell - cone, 10 - cone * cell, 10 - (cone + 1) * cell }')
around=()
for buffer in $buffers; do
  run -profile_center 4 -grid_length 10 -profile_amplitude 0.22 -grid_cells 4096 -grid_coarsening 1 -grid_buffer "$buffer"
  around+=("$(value max_compactness)")
done
holds '2m/r passes 0.8 within that step' 'x < 0.8 && y > 0.8' "${around[@]}"
holds 'at the time of the crossing' 'abs(x + z * (y - x) - 0.8) < 1e-5' "${around[@]}" "$share"

echo "a maximum that falls between the cones, and an end that falls between the rays"
tabulate waves.txt 4001 9 '0.0502996 * sin(3 * r) * g(4, 1)'
run -task converge -profile_file waves.txt -grid_length 18 -grid_cells 1024 -horizon_compactness 0.8
covers max_central_field 0.7598536 5e-8
for cells in 1000 1536; do
  run -task converge -grid_cells $cells -profile_center 4 -grid_length 10 -profile_amplitude 0.15 -grid_buffer 0.3125 -model_mass 1
  covers outer_radius 0.1460786246 5e-11
  holds 'which is small' 'x < 1e-5' "$(value extrapolated_error.outer_radius)"
done

refused 3 'outcome changes with the grid, from dispersed on 1024 cells' -task converge -grid_cells 1024 -profile_amplitude 0.01053
refused 2 'cannot be doubled twice' -task converge -grid_cells 4194312

# /*TEST
#   test:
# TEST*/
