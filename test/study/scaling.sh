#!/usr/bin/env bash
# -task scaling measures the constants of the critical solution, the same for every family, and within its own errors.
. "$NC_ROOT/test/check.sh"

# measures KEY EXPECTED TOLERANCE: the value is within the tolerance, and within its stated error.
measures() {
  near "$@"
  holds "$1 within its error" 'abs(x - y) <= z' "$(value "$1")" "$2" "$(value "$1_error")"
}

is_universal() {
  measures gamma 0.37396 "$1"
  measures gamma_curvature 0.37396 "$1"
  near wiggle_period 4.607 0.003
  measures echo_period 3.445452 "$2"
}

run -options_file "$NC_ROOT/runs/critical.opts" -grid_cells 512
is_universal 1.5e-4 0.002
near accumulation_ray 7.77 0.01
holds 'eight decades' '(y - x) / log(10) >= 8' "$(value mass_scaling.samples.0.x)" "$(value mass_scaling.samples.-1.x)"

kink=(-options_file "$NC_ROOT/runs/critical-tanh.opts" -grid_cells 256)
run "${kink[@]}"
is_universal 5e-4 0.005
mv summary.json whole.json

# Killed on the way, and finished on two ranks.
killed 60 saved "${kink[@]}"
NSIZE=2 run -restart saved
for key in critical_amplitude gamma gamma_curvature echo_period; do agrees $key whole.json 0; done

# A second shell falls in long after the first has echoed.
LC_ALL=C awk 'BEGIN { for (i = 0; i <= 600; i++) printf "%.3f %.15e\n", i / 40, exp(-(i / 20 - 5) ^ 2) + 0.1 * exp(-(i / 20 - 20) ^ 2) }' >shells.txt
shells=(-grid_zoom -grid_cells 256 -grid_length 30 -profile_file shells.txt)
run -task scaling "${shells[@]}"
is_universal 5e-4 0.005
says 'threshold of the first collapse'
refused 3 'radiation that it left behind may yet collapse' "${shells[@]}" -profile_amplitude 0.166
run -task scan "${shells[@]}" -scan_range 0.166,0.2 -scan_samples 2
equals runs.0.outcome lost
equals thresholds 1
says 'count as no collapse'

echo "runs that give no mass tell no type"
refused 3 'too few runs above .* give a black hole' -task scaling -model_mass 0.01 -fine_ts_type euler -grid_cells 256 -grid_buffer 5 -profile_center 20

run "${kink[@]}" -scaling_range 1e-7,1e-4
says 'do not show two periods'
refused 3 'domain ends before the critical solution' "${kink[@]}" -grid_length 12
refused 2 'too few to zoom on half of them' "${kink[@]}" -grid_cells 96
refused 2 'make 3 samples' "${kink[@]}" -scaling_range 1e-6,1e-4 -scaling_samples 1

# A fixed grid loses the small holes, and names them.
run -task scaling -grid_cells 2048 -scaling_range 1e-10,0.1
measures gamma 0.37396 0.04
says 'Left out .* too small for the grid'
holds 'they lie next to the threshold' 'x > y && x < z' "$(value mass_scaling.left_out.0)" "$(value critical_amplitude)" "$(value mass_scaling.samples.0.amplitude)"
refused 3 'Only 0 of the 13 samples are resolved' -task scaling -grid_cells 2048 -scaling_range 1e-10,1e-9

# /*TEST
#   test:
# TEST*/
