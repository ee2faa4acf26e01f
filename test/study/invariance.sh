#!/usr/bin/env bash
# A constant added to the field, its sign and the unit of length change no answer, in any task.
. "$NC_ROOT/test/check.sh"

# alike TOLERANCE KEYS OPTIONS...: KEYS are pure numbers, and agree for all forms of phi = A exp(-r^2).
alike() {
  local tolerance=$1 keys=$2 form key
  shift 2
  run -profile_file plain.txt -grid_length 8 -grid_buffer 0.5 "$@"
  mv summary.json plain.json
  for form in 'other.txt -grid_length 8e-6 -grid_buffer 5e-7' 'large.txt -grid_length 8e5 -grid_buffer 5e4'; do
    read -ra words <<<"$form"
    run -profile_file "${words[@]}" "$@"
    for key in $keys; do
      if [[ $key == outcome ]]; then equals outcome "$(value outcome plain.json)"; else agrees "$key" plain.json "$tolerance"; fi
    done
  done
}
tabulate plain.txt 2001 4 'g(0, 1)'
tabulate other.txt 2001 4e-6 '5 - g(0, 1e-6)'
tabulate large.txt 2001 4e5 'g(0, 1e5) - 0.3'

if [[ $1 == spectra ]]; then
  alike 2e-5 'gamma echo_period' -task mode -mode_cells 1024
  alike 1e-2 'singular_values.0' -task contraction -grid_cells 256 -grid_coarsening 2 -parareal_slices 4 -contraction_iterations 1
  exit
fi
alike 1e-8 'outcome max_compactness' -grid_cells 512 -profile_amplitude 1.5
alike 1e-8 'outcome' -grid_cells 512 -profile_amplitude 1.9 -solver parareal -parareal_slices 4 -grid_coarsening 2
alike 1e-6 'outcome max_compactness' -grid_cells 256 -profile_amplitude 1.5 -fine_ts_type rk
alike 1e-4 'outcome max_compactness' -accuracy 1e-4 -profile_amplitude 1.5
alike 1e-8 'outcome extrapolated.max_compactness' -task converge -grid_cells 256 -profile_amplitude 1.5
alike 1e-7 critical_amplitude -task threshold -grid_cells 1024
alike 1e-7 critical_amplitude -task threshold -grid_zoom
near critical_amplitude 1.684 1e-3
alike 1e-3 'gamma gamma_curvature echo_period' -task scaling -grid_zoom -grid_cells 256 -scaling_range 1e-10,1e-4

# /*TEST
#   test:
#     requires: !instrumentation
#     args: studies
#   test:
#     suffix: spectra
#     requires: slepc !instrumentation
#     args: spectra
# TEST*/
