#!/usr/bin/env bash
# -accuracy: results within their own errors of a separate solver's, and a reason where it cannot be had.
. "$NC_ROOT/test/check.sh"
. "$NC_ROOT/test/claims.sh"

reaches() {
  run -accuracy "$@"
  equals accuracy_reached true
  holds "to $1" 'x <= y' "$(value accuracy)" "$1"
}

# peak EXPRESSION: its largest value for x from -1 to 1.
peak() {
  LC_ALL=C awk "BEGIN { for (x = -1; x < 1; x += 1e-5) { f = $1; if (f > most) most = f }; printf \"%.12e\", most }"
}

# shows KEY TRUTH: the value on the screen is within the error beside it, of a number that is known to 1e-11.
shows() {
  local shown error
  read -r shown error < <(awk -v key="$1" '$1 == key { print $2, $4 }' stdout)
  holds "the screen's $1 holds" 'abs(x - y) <= z + 1e-11' "$shown" "$2" "$error"
}

if [[ $1 == evolve ]]; then
  # The curvature of this late bounce has about 5e-9 of round-off, so whether it meets 1e-8 too depends on the kernel.
  run -accuracy 1e-8
  for key in outer_radius central_time central_field max_central_field max_compactness initial_mass; do
    holds "$key meets 1e-8" 'x < 1e-8 * y' "$(value ${key}_error)" "$(value $key)"
  done
  within outer_radius 0.2354407975 1e-10
  within central_time 77.245290397 1e-9
  within central_field 0.0268637930 1e-10
  shows outer_radius 0.23544079753
  reaches 1e-7
  silent
  reaches 1e-3
  shows outer_radius 0.23544079753
  within outer_radius 0.2354407975 1e-10

  echo "neither an output nor a zoom changes a digit"
  hole=(-accuracy 1e-7 -profile_center 4 -grid_length 10 -profile_amplitude 0.25)
  run "${hole[@]}"
  mv summary.json plain.json
  
  for extra in '-grid_zoom' "$(grep -q NC_HAVE_HDF5 "$NC_BUILD/include/nullcone/conf.h" && echo -output cones.h5)"; do
    read -ra words <<<"$extra"
    run "${hole[@]}" "${words[@]}"
    for key in mass black_hole_mass horizon_tau max_central_field max_central_field_error; do agrees $key plain.json 0; done
    [[ $extra != -grid_zoom ]] || says '-grid_zoom has no effect with -accuracy'
  done

  echo "the end is not rounded"
  reaches 1e-9 -profile_amplitude 0 -grid_buffer 0.7123
  within central_time 79.2877 0
  near end_tau 79.2877 1e-13

  # In a weak field the centre has d(rho phi)/d rho of the ray that reaches it.
  echo "a narrow step, and a far pulse"
  reaches 1e-4 -profile_type tanh -profile_center 0.05 -profile_width 0.005 -grid_length 50 -profile_amplitude 1e-4
  near max_central_field "$(peak '1e-4 * (1 - 2 / (1 + exp(2 * x)) + (10 + x) * 4 / (exp(x) + exp(-x))^2)')" 1e-8
  reaches 1e-6 -profile_center 1000 -grid_length 1010 -profile_amplitude 1e-5
  near max_central_field "$(peak '1e-5 * exp(-x^2) * (1 - 2 * x * (1000 + x))')" 1e-6

  echo "out of reach"
  run -accuracy 1e-12 -profile_center 4 -grid_length 10 -profile_amplitude 0.15
  equals accuracy_reached false
  says 'was not reached.*round-off'
  tabulate kink.txt 41 5 '(r > 1 && r < 3) * 0.02 * (r - 1) * (3 - r)'
  run -accuracy 1e-8 -profile_file kink.txt -grid_length 10
  equals accuracy_reached false
  says 'was not reached.*the table allows no more'
  refused 2 'accuracy' -accuracy 1e-6 -solver wavefront
  refused 2 'accuracy' -accuracy 1e-6 -fine_ts_type lwr
elif [[ $1 == asked ]]; then
  echo "where a run was stopped neither decides nor stands on the screen"
  packet=(-profile_formula '0.006*sin(20*r)*exp(-(r-4)^2)' -grid_length 18)
  reaches 1e-6 "${packet[@]}"
  equals outcome black_hole
  ! grep -qE '^ +(max_compactness|horizon_rho|outer_radius) ' stdout || fail "the screen shows where the run was stopped"
  holds "but the summary has it" 'x > 0.9999 && y > 0 && z > 0' "$(value max_compactness)" "$(value horizon_rho)" "$(value outer_radius)"

  echo "-accuracy_of"
  reaches 1e-6 -accuracy_of final_mass,horizon_tau -profile_formula '2*exp(-r^2)' -grid_length 8
  says '^ +horizon_tau '
  run -accuracy 1e-13 -accuracy_of central_time -profile_center 4 -grid_length 10 -profile_amplitude 0.15
  says 'was not reached: the relative error of central_time'
  reaches 1e-9 -accuracy_of central_time,outer_radius
  holds "the others still get errors" 'x > 0' "$(value max_central_curvature_error)"
  run -accuracy 1e-4 -accuracy_of final_mass
  says 'asks for final_mass, which this run does not have'
  run -accuracy 1e-6 -accuracy_of gamma -task scaling -scaling_range 1e-10,1e-4 -scaling_samples 3 -profile_center 4 -grid_length 10
  says 'was not reached: the relative error of gamma is'
  refused 2 "no result 'gamma'.*final_mass" -accuracy 1e-4 -accuracy_of gamma
  refused 2 'give that too' -accuracy_of final_mass

  echo "one evolution takes checkpoints"
  hole=(-accuracy 1e-8 -profile_center 4 -grid_length 10 -profile_amplitude 0.25)
  run "${hole[@]}"
  mv summary.json whole.json
  killed 2 saved.chk "${hole[@]}"
  run -restart saved.chk
  for key in final_mass final_mass_error max_central_curvature; do agrees $key whole.json 0; done

  echo "how narrow a feature is sure to be seen"
  run -accuracy 1e-3 -grid_length 20 -profile_formula '0.01*exp(-(r-3)^2)' -info
  says 'sure to see a feature of width 0.00031 in r'
  smooth=$(value initial_mass)
  run -accuracy 1e-3 -grid_length 20 -profile_formula '0.01*exp(-(r-3)^2)+1e-4*exp(-((r-7.3217)/3.1e-4)^2)'
  # Weak gravity gives the spike A^2 r^2 sqrt(pi / 2) / (2 width).
  holds 'the mass of such a spike' 'abs((x - y) / 1.08366e-3 - 1) < 1e-3' "$(value initial_mass)" "$smooth"
elif [[ $1 == threshold ]]; then
  reaches 1e-7 -task threshold -profile_center 4 -grid_length 10
  within critical_amplitude 0.212012492 1e-9
  says '^Threshold +A\* = 0.2120124[0-9]{2,4} \+- '
  tabulate santos.txt 4001 4 'r * g(0.7, 0.3)'
  reaches 1e-5 -task threshold -profile_file santos.txt -profile_file_units G -grid_length 8 -profile_amplitude 0.1
  within critical_amplitude 0.12465049 1e-8
elif [[ $1 == scaling ]]; then
  reaches 1e-2 -task scaling -scaling_range 1e-10,1e-4 -scaling_samples 6 -profile_center 4 -grid_length 10
  within gamma 0.3739607 1e-7
  within gamma_curvature 0.3739607 1e-7
  within echo_period 3.4454524 1e-7
  within critical_amplitude 0.212012492 1e-9
else
  # The published values: Delta from Reiterer and Trubowitz, gamma from Ecker and others.
  reaches 5e-9 -task mode
  within echo_period 3.44545240222782 0
  within gamma 0.373961 5e-7
  documented gamma README.md 'Scalar field: the exponent' 2
  documented echo_period README.md 'its echo period' 2
  documented gamma share/doc/spectra.md 'γ = 1 / growth rate' 3
  documented echo_period share/doc/spectra.md 'echo period' 3
fi

# /*TEST
#   test:
#     suffix: evolve
#     args: evolve
#   test:
#     suffix: asked
#     requires: muparser !instrumentation
#     args: asked
#   test:
#     suffix: threshold
#     args: threshold
#   test:
#     suffix: scaling
#     requires: !instrumentation
#     args: scaling
#   test:
#     suffix: mode
#     requires: slepc
#     args: mode
# TEST*/
