#!/usr/bin/env bash
# What makes searches fast saves work, by a count, and changes no answer.
. "$NC_ROOT/test/check.sh"

near_centre=(-profile_center 4 -grid_length 10)

# count EVENT [COLUMN]: how often the last run with -log_view has met it, or with 6 its operations.
count() {
  awk -v event="$1" -v column="${2:-2}" '$1 == event { print $column }' stdout
}

echo "predictions end on the leaf of a bisection, which would take 42 runs"
zoom=(-task threshold "${near_centre[@]}" -grid_zoom -grid_cells 256 -profile_amplitude 0.25 -threshold_rtol 1e-12)
run "${zoom[@]}"
mv summary.json one.json
holds 'fewer than 37 runs' 'x < 37' "$(value runs one.json | grep -o '"outcome"' | wc -l)"
holds 'the leaf' '(y - x) * 2^43 == 1 && x * 2^43 == int(x * 2^43)' "$(value bracket.0 one.json)" "$(value bracket.1 one.json)"
for end in 0:dispersed 1:black_hole; do
  run "${near_centre[@]}" -grid_zoom -grid_cells 256 -profile_amplitude "$(value "bracket.${end%:*}" one.json)"
  equals outcome "${end#*:}"
done
NSIZE=3 run "${zoom[@]}"
agrees critical_amplitude one.json 0

echo "eased steps, against runs that leave nothing out"
accurate=(-task threshold "${near_centre[@]}" -accuracy 1e-8)
run "${accurate[@]}" -threshold_shortcuts 0 -log_view
whole=$(value critical_amplitude) error=$(value critical_amplitude_error) work=$(count TSStep 6)
run "${accurate[@]}" -log_view
within critical_amplitude "$whole" "$error"
holds 'a step takes fewer than 8 sweeps, with those that are rejected' 'x < 8 * y' "$(count NcSweep)" "$(count TSStep)"
holds 'half the operations' 'x < y / 2' "$(count TSStep 6)" "$work"
mv summary.json one.json
NSIZE=2 run "${accurate[@]}"
for key in critical_amplitude critical_amplitude_error; do agrees $key one.json 0; done

echo "Yang-Mills, against a search on 6240 cells with steps that were not eased"
run -task threshold -accuracy 1e-9 -model_type yang-mills -profile_amplitude 0.1 -grid_length 32 \
  -profile_formula '1 + A * r^2 * (exp(-(r - 3)^2) + exp(-(r + 3)^2))'
equals accuracy_reached true
within critical_amplitude 0.096108758781 8.6e-11

echo "a family that has no data beyond its bracket"
run -task threshold -grid_length 10 -accuracy 1e-5 -threshold_parameter c -profile_parameters c=1 -threshold_bracket 0.9,1 \
  -profile_formula '(0.15 + sqrt(1 - c)) * exp(-(r - 4)^2)'
within critical_value 0.994844 2e-6

echo "a threshold within the domain, against a search whose rays resolved every horizon"
run -task threshold -accuracy 1e-6 -profile_formula 'A * exp(-((r - 3) / 1.5)^2)' -model_mass 1 -grid_length 40
equals accuracy_reached true
within critical_amplitude 0.33320711 3e-8

echo "samples that are run ahead"
scaling=(-task scaling "${near_centre[@]}" -accuracy 1e-2 -scaling_samples 4)
run "${scaling[@]}"
mv summary.json one.json
NSIZE=2 run "${scaling[@]}"
for key in gamma gamma_curvature_error echo_period; do agrees $key one.json 0; done

# /*TEST
#   test:
#     requires: muparser !instrumentation
# TEST*/
