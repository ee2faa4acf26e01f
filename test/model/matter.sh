#!/usr/bin/env bash
# The Yang-Mills field through the program: its data, its verdicts, and a separate solver's values.
. "$NC_ROOT/test/check.sh"

ym=(-model_type yang-mills)
shell=("${ym[@]}" -profile_formula '1 + A * r^2 * (exp(-(r - 3)^2) + exp(-(r + 3)^2))')
bounce=(-profile_amplitude 0.08 -grid_length 16 -grid_buffer 0.5)

run "${shell[@]}" "${bounce[@]}" -accuracy 1e-8
equals outcome dispersed
equals accuracy_reached true
within outer_radius 0.1886178704 1e-10
within central_time 12.34167304 1e-8
silent

# A formula without A, and a table, give w; the amplitude multiplies w - 1. The header finds the column.
run "${ym[@]}" -profile_formula '1 + r^2 * (exp(-(r - 3)^2) + exp(-(r + 3)^2))' "${bounce[@]}" -fine_ts_type rk -grid_cells 512
near outer_radius 0.1886178704 1e-8
tabulate rows 2001 8 '1 + r * r * (g(3, 1) + g(-3, 1))'
awk 'BEGIN { print "r phi w" } { print $1, 0, $2 }' rows >table
run "${ym[@]}" -profile_file table "${bounce[@]}" -fine_ts_type rk -grid_cells 512
near outer_radius 0.1886178704 1e-7
silent

# Compactness alone is no verdict.
run "${shell[@]}" -profile_amplitude 0.096 -grid_length 32 -grid_zoom -fine_ts_type rk -grid_cells 256
equals outcome dispersed
near max_compactness 0.819 1e-3
refused 2 'below 0.9 may still disperse' "${shell[@]}" -horizon_compactness 0.8
run "${ym[@]}" -profile_formula '1 - 8 * r^2 * exp(-(4 * r)^2)' -grid_length 8 -grid_zoom -fine_ts_type rk -grid_cells 256
equals outcome dispersed
holds 'a magnetic charge held 2m/r above 1' 'x > 1.3' "$(value max_compactness)"

run "${shell[@]}" -profile_amplitude 0.11 -grid_length 32 -grid_cells 2048
near black_hole_mass 0.955952 1e-4
run "${shell[@]}" -profile_amplitude 0.11 -grid_length 32 -accuracy 1e-5
within black_hole_mass 0.955952 1e-6

refused 2 'not regular at the centre: w is 0 there, and must be 1' "${ym[@]}" -profile_formula 'r^2 * exp(-r^2)' -grid_length 8
refused 2 'not regular at the centre: w has the slope 0.1 ' "${ym[@]}" -profile_formula '1 + 0.1 * r * exp(-r^2)' -grid_length 8 -accuracy 1e-4
NSIZE=2 refused 2 'not regular at the centre' "${ym[@]}" -profile_type tanh -task threshold
refused 2 'w is a pure number' "${shell[@]}" -profile_units G

# The fields grow as a zoom goes on, and a restart must know how far.
near_critical=("${shell[@]}" -profile_amplitude 0.0961087 -grid_length 32 -grid_zoom -fine_ts_type rk -sweep_order 6 -grid_cells 256)
run "${near_critical[@]}"
mv summary.json whole.json
killed 8 saved "${near_critical[@]}"
run -restart saved
agrees max_central_curvature whole.json 0

# /*TEST
#   test:
#     requires: muparser
# TEST*/
