#!/usr/bin/env bash
# Data that a grid, or the digits of a table, would turn into a wrong answer get a warning that names the cause.
. "$NC_ROOT/test/check.sh"

echo "a narrow core within a broad pulse"
tabulate core.txt 100001 25 '2 * g(0, 0.0025) + 0.2 * g(10, 3)'
core=(-profile_file core.txt -grid_length 50)
run "${core[@]}" -grid_cells 4096
says '^Warning .*near r = 0.* a feature with too few cells'
run "${core[@]}" -grid_cells 4096 -task converge
says '^Warning .*a feature with too few cells'
run "${core[@]}" -accuracy 1e-2
equals outcome black_hole
tabulate hidden.txt 100001 25 '0.02 * g(10, 3) + 1e-3 * g(5.006, 0.001)'
run -profile_file hidden.txt -grid_length 50 -grid_cells 1024
says '^Warning .*near r = 5.0.* a feature'

echo "a field that steepens"
run -profile_center 4 -grid_length 10 -grid_cells 512 -profile_amplitude 0.21205
equals outcome dispersed # but not in the continuum
says '^Warning .*near the threshold'
run -profile_center 4 -grid_length 10 -grid_cells 512 -profile_amplitude 0.2121128
says '^Warning .*steepened'
run -profile_center 4 -grid_length 10 -grid_cells 1024 -profile_amplitude 0.15
silent
near mass_balance 0 1e-3

echo "too few digits"
gaussian='0.0104 * 8 * r^3 / (1 + 8 * r^3) * g(37.5, 0.5)'
for rows in 2001 8001; do
  tabulate rounded.txt $rows 40 "$gaussian" %.4f
  run -profile_file rounded.txt -grid_cells 4096
  says '^Warning .*too few digits to fix'
  value initial_mass >>masses
done
tabulate rounded.txt 8001 40 "$gaussian" %.3f
run -profile_file rounded.txt -grid_cells 4096
says '^Warning .*too few digits for rows so close'
! grep -q 'too few cells across' stdout || fail "more cells would not help"
tabulate whole.txt 2001 40 "$gaussian" %.12f
run -profile_file whole.txt
equals outcome dispersed
silent
while read -r mass; do holds 'rounding adds no energy' 'abs(x / y - 1) < 0.01' "$mass" "$(value initial_mass)"; done <masses

echo "hidden lengths"
run -profile_center 4e-6 -profile_width 1e-6 -grid_length 1e-5 -grid_buffer 1e-6 -grid_cells 1024
says '^Warning .*holds a unit of length'
refused 2 'which is a length, leaves no step' -profile_center 4e-6 -profile_width 1e-6 -grid_length 1e-5
run -profile_type tanh -profile_center 0.4 -profile_width 0.1 -grid_length 1 -grid_cells 1024
says '^Warning .*default -grid_buffer, 0.625, is a length'

echo "what the massless field alone allows"
massive=(-model_mass 1 -profile_center 4 -grid_length 10 -grid_cells 256)
refused 2 'grid_infinity' "${massive[@]}" -grid_infinity
refused 2 'horizon_compactness' "${massive[@]}" -horizon_compactness 0.8
run "${massive[@]}" -profile_amplitude 0.1
says 'one may form later'

# /*TEST
#   test:
#     requires: !instrumentation
# TEST*/
