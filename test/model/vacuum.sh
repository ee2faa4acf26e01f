#!/usr/bin/env bash
# Potentials from formulas, and the cosmological constant. The values are exact, or from a separate solver.
. "$NC_ROOT/test/check.sh"

domain=(-profile_center 4 -grid_length 10 -grid_buffer 0.3125)
pulse=("${domain[@]}" -profile_amplitude 0.15)

# bounces RADIUS TIME FIELD OPTIONS...
bounces() {
  run "${pulse[@]}" -accuracy 1e-9 "${@:4}"
  equals accuracy_reached true
  within outer_radius "$1" 2e-10
  within central_time "$2" 2e-9
  within central_field "$3" 2e-10
}

bounces 0.1312937363 9.002175311 -0.2949802677 -model_potential '4 * f^2 * (1 - cos(phi / f))' -profile_parameters f=0.2
bounces 0.2601159645 10.752646175 -0.0083442661 -model_lambda 0.05
bounces 0.1025695308 7.745352057 0.0136575142 -model_lambda -0.05
run "${pulse[@]}" -profile_amplitude 0.25 -model_lambda 0.02 -grid_length 16 -accuracy 1e-6
within black_hole_mass 0.2246665 1e-7

echo "de Sitter space of radius 6"
run "${domain[@]}" -profile_amplitude 0 -model_lambda 0.0833333333333333333 -accuracy 1e-9
within central_time "$(awk 'BEGIN { printf "%.15g", 6 * log((12 + 9.6875) / (12 - 9.6875)) }')" 1e-13
near initial_mass 0 1e-11

echo "a formula is the same as the options"
for model in scalar 'complex -profile_wavenumber 2 -model_charge 1'; do
  read -ra matter <<<"-model_type $model -grid_cells 512 -fine_ts_type rk -profile_amplitude 0.35"
  run "${pulse[@]}" "${matter[@]}" -model_mass 0.7 -model_quartic -0.1
  mv summary.json options.json
  run "${pulse[@]}" "${matter[@]}" -model_potential '0.49 * phi^2 / 2 - phi^4 / 40'
  for key in initial_mass black_hole_mass; do agrees $key options.json 1e-9; done
done

echo "a name of the potential can be scanned, and its units are those of the data"
run "${pulse[@]}" -grid_cells 512 -model_mass 2
mv summary.json heavy.json
run "${pulse[@]}" -grid_cells 512 -model_potential 'm^2 * phi^2 / 2' -profile_parameters m=1 -task scan -scan_parameter m -scan_range 1,2 -scan_samples 2
holds "its last sample" 'abs(x - y) < 1e-12' "$(value runs.-1.initial_mass)" "$(value initial_mass heavy.json)"
run -grid_length 10 -grid_cells 512 -profile_formula '0.1 * exp(-r^2)' -model_quartic 3
mv summary.json quartic.json
run -grid_length 10 -grid_cells 512 -profile_formula '0.1 * exp(-r^2) / sqrt(4 * pi)' -profile_units G -model_potential '3 * pi * phi^4'
agrees initial_mass quartic.json 1e-12

echo "no false holes"
wide=(-profile_center 4 -grid_length 20 -grid_cells 1024 -grid_buffer 1.25)
NSIZE=2 refused 3 'runs away' "${wide[@]}" -model_quartic -50 -profile_amplitude 0.2
refused 3 'runs away' "${wide[@]}" -model_potential -phi^2 -accuracy 1e-4
run "${wide[@]}" -model_quartic -50 -task scan -scan_range 0.001,0.2 -scan_samples 2
equals runs.-1.outcome unresolved
refused 2 'passes the cosmological horizon, near r = 7.7' "${wide[@]}" -model_lambda 0.05
run "${domain[@]}" -grid_cells 512 -model_lambda 0.1 -task threshold -threshold_bracket 0.1,0.3 -threshold_rtol 1e-2
near critical_amplitude 0.26 0.02
refused 3 'passes a cosmological horizon' "${wide[@]}" -model_potential 0.025
refused 2 'no finite value at phi = -' "${wide[@]}" -model_potential 'sqrt(phi)'
refused 2 "there is no name 'r'" -model_potential 'r * phi'
refused 2 'takes no -model_potential' -model_type yang-mills -model_potential phi^2

echo "a field that rests in a negative vacuum does not run away"
run -profile_formula '0.3 + 0.4 * exp(-((r - 1) / 0.25)^2)' -grid_length 8 -accuracy 1e-4 -model_potential '2 * (phi^2 - 0.09)^2 - 0.0162'
equals outcome black_hole
says 'add -0.0324 to -model_lambda'

echo "a zoom cannot follow a lump"
refused 3 'leave out -grid_zoom' -model_mass 1 -profile_formula '0.265 * cos(r) * exp(-(r / 5)^2)' -grid_length 400 -grid_zoom

echo "at small scales a mass does not matter"
run -model_mass 1 -profile_formula 'exp(-((r - 1) / 0.25)^2)' -profile_amplitude 0.1 -grid_length 8 -task scaling -accuracy 5e-3
equals critical_type II
within gamma 0.373961 1e-6
within echo_period 3.445452 1e-6
near gamma_error 0 2e-3

# /*TEST
#   test:
#     requires: muparser
# TEST*/
