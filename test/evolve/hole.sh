#!/usr/bin/env bash
# The mass of the black hole, against a separate solver, from every scheme and solver.
. "$NC_ROOT/test/check.sh"

# weighs MASS ROUNDING OPTIONS...
weighs() {
  run -accuracy 1e-5 "${@:3}"
  within black_hole_mass "$1" "$2"
  holds 'which is small' 'x < 3e-5 * y' "$(value black_hole_mass_error)" "$1"
  holds 'and below the initial mass' 'x < y' "$(value black_hole_mass)" "$(value initial_mass)"
}
small=(-profile_center 4 -grid_length 10 -profile_amplitude 0.22)
weighs 0.1389418 1e-7 -profile_amplitude 0.011
near central_time 74.9737525 1e-4
weighs 0.691017 1e-6 -profile_amplitude 0.02
weighs 0.209465 2e-6 -profile_amplitude 0.045 -profile_center 20
weighs 0.132680 1e-6 "${small[@]}"
weighs 0.32372 1e-5 -profile_center 4 -grid_length 16 -profile_amplitude 0.25 -model_mass 1

# converges ORDER CELLS OPTIONS...
converges() {
  run "${small[@]}" -grid_cells "$2" "${@:3}"
  local coarser
  coarser=$(value black_hole_mass)
  run "${small[@]}" -grid_cells $((2 * $2)) "${@:3}"
  holds "order $1 with: ${*:3}" "abs(log((x - z) / (y - z)) / log(2) - $1) < 0.15" "$coarser" "$(value black_hole_mass)" 0.1326796
}
converges 2 1024 -solver serial
mv summary.json serial.json
converges 2 1024 -horizon_compactness 0.8
converges 1 8192 -solver coarse -grid_coarsening 2
NSIZE=2 run "${small[@]}" -grid_cells 2048 -solver wavefront
agrees black_hole_mass serial.json 1e-7
NSIZE=2 run "${small[@]}" -grid_cells 2048 -parareal_slices 8
agrees black_hole_mass serial.json 1e-7
holds 'the approach is timed apart' 'x > 0' "$(value horizon_seconds)"
run "${small[@]}" -grid_zoom
near black_hole_mass 0.13268 3e-4
run "${small[@]}" -grid_cells 512 -fine_ts_type rk
near black_hole_mass 0.132680 2e-6
says 'still growing at the last ray'
run "${small[@]}" -grid_cells 1024 -fine_ts_type rk -grid_length 20
silent

echo "strong data, on whose first cone a step of the centre takes ages on the last ray"
run -profile_center 4 -grid_length 16 -profile_amplitude 3
near black_hole_mass 1.39305 1e-4
run -profile_center 4 -grid_length 16 -profile_amplitude 2 -model_mass 1
near black_hole_mass 1.39628 1e-4
run -profile_center 4 -grid_length 16 -profile_amplitude 50 -model_mass 1
says 'redshift across the initial cone overflows'
run "${small[@]}" -profile_amplitude 0.212013 -grid_cells 16384
says 'so small a black hole is near the threshold'
refused 2 'cannot keep to a tolerance' "${small[@]}" -grid_cells 512 -horizon_ts_rtol 0
refused 2 'must adapt' "${small[@]}" -grid_cells 512 -horizon_ts_rk_type 4

echo "a shell on its way"
tabulate shells.txt 6001 30 '0.21 * g(2, 0.5) + 0.05 * g(20, 1)'
run -profile_file shells.txt -grid_length 60 -grid_cells 2048 -fine_ts_type rk
near black_hole_mass 0.6351957 1e-5
near mass 0.0400873 1e-5

echo "a field that may fall back"
run -profile_center 4 -grid_length 16 -profile_amplitude 0.25 -model_mass 1 -accuracy 1e-5
says 'this matter need not escape'
equals accuracy_reached false
holds 'the error of final_mass reaches the mass of the data' 'abs(x + y - z) < 1e-5' "$(value final_mass)" "$(value final_mass_error)" \
  "$(value initial_mass)"

# /*TEST
#   test:
# TEST*/
