#!/usr/bin/env bash
# -profile_formula, and studies in any parameter.
. "$NC_ROOT/test/check.sh"

grid=(-grid_length 10 -grid_cells 512)
pulse='rho^3 / (1 + rho^3) * exp(-((rho - c) / s)**2)'
gaussian=("${grid[@]}" -profile_formula "$pulse" -profile_parameters 'c=4, s=1')

# means FORMULA VALUE: at the centre of the first cone, where a constant field stays.
means() {
  run -grid_cells 64 -grid_coarsening 1 -grid_buffer 10 -profile_formula "$1" "${@:3}"
  holds "$1" 'abs(x - y) < 1e-14' "$(value central_field)" "$2"
}

case $1 in
data)
  run "${grid[@]}" -profile_center 4 -profile_amplitude 0.15
  mv summary.json builtin.json
  run "${gaussian[@]}" -profile_amplitude 0.15
  agrees central_time builtin.json 1e-13
  equals options.profile_formula "$pulse"
  run "${grid[@]}" -profile_formula "sqrt(A) * $pulse" -profile_parameters c=4,s=1 -profile_amplitude 0.0225
  agrees central_time builtin.json 1e-13
  killed 3 saved "${gaussian[@]}" -profile_amplitude 0.15
  run -restart saved
  agrees central_time builtin.json 1e-13
  refused 2 'profile_parameters is c=5,s=1 here' -restart saved -profile_parameters c=5,s=1

  means '(-2^2)' -4
  means '2**3**2 / 512' 1
  means 'log(exp(2)) + sech(0)' 3
  means '-cos(pi)' 1
  means 1 3.5449077018110318 -profile_units G

  echo "exact and published values"
  run -accuracy 1e-8 -grid_length 10 -grid_buffer 0.3125 -model_mass 1 -profile_formula "0.15 * $pulse" -profile_parameters c=4,s=1
  equals accuracy_reached true
  within outer_radius 0.1460786246 1e-10
  run -accuracy 1e-6 -grid_length 50 -profile_formula '0.5 * exp(-(r / 0.0025)^2)'
  equals accuracy_reached true
  within max_central_field 0.5 0
  run -options_file "$NC_ROOT/runs/roberts.opts" -accuracy 1e-2
  within central_field 1.0986122887 1e-10
  within max_compactness 0.2 0
  says 'not smooth'
  run -options_file "$NC_ROOT/runs/santos.opts" -accuracy 1e-6
  within critical_amplitude 0.1246505 5e-8
  run -options_file "$NC_ROOT/runs/core.opts" -accuracy 1e-4
  near critical_amplitude 1.684 1e-3

  refused 2 'near character 7: there is no name .x.'  -profile_formula 'exp(-(x - 2)^2)'
  refused 2 'near character' -profile_formula 'exp(-r^2'
  refused 2 'with \* in every product' -profile_formula '2 r'
  refused 2 'decimals with a point' -profile_formula '0,5 * r'
  refused 2 'leave out the =' -profile_formula 'r = 3'
  NSIZE=2 refused 2 'no finite value at r = 0:' -profile_formula 'sin(r) / r'
  refused 2 'no finite value at r = 3.00' -profile_formula 'sqrt(3 - r)'
  for ranks in 1 2; do
    NSIZE=$ranks refused 2 'no finite value at r = 1.000' -profile_formula '0.1*exp(-r^2)*sqrt((r-1.00031)^2-1e-8)' -grid_length 8 -grid_cells 512
    ! grep -q Outcome stdout || fail "an outcome for data with a gap between two rays"
  done
    refused 2 'no finite value at r = 1.000' -profile_formula '0.1*exp(-r^2)*sqrt((r-1.00031)^2-1e-8)' -grid_length 8 -grid_cells 512 -task scan -scan_range 1,2
  refused 2 "'c=two' is not a name with a number" -profile_formula 'c * r' -profile_parameters c=two
  refused 2 'the name r is taken' -profile_formula r -profile_parameters r=2
  refused 2 'conflicts with -profile_type' -profile_formula r -profile_type tanh
  refused 2 'do not apply to a formula' -profile_formula r -profile_width 2
  ;;
written)
  run -profile_formula '1 < r && r < 2 ? 0.1 * sin(pi * r)^4 : 0' -grid_length 8 -accuracy 1e-4
  mv summary.json joined.json
  run -profile_formula '1 < r < 2 ? 0.1 * sin(pi * r)^4 : 0' -grid_length 8 -accuracy 1e-4
  equals outcome dispersed
  agrees initial_mass joined.json 0
  for formula in -r+1 -r -A '-e^-r'; do
    run -grid_cells 64 -grid_length 0.1 -grid_buffer 0.05 -profile_formula "$formula" -profile_amplitude 0.5
    equals options.profile_formula "$formula"
  done
  refused 2 'profile_formula has no value' -profile_formula -grid-cells 64
  for size in 4096 9000; do refused 2 'at most 4095 bytes' -profile_formula "$(printf "%0${size}d" 0)"; done
  echo 'profile_formula: r < 9 ? 0.1 * exp(-r^2) : 0' >ternary.yaml
  refused 2 'line 1 .*put the value in quotes' -options_file ternary.yaml

  echo "values without data"
  gap=(-profile_formula '3 * sqrt(1 - p) * exp(-r^2)' -profile_parameters p=0.9 -grid_length 8 -grid_cells 512)
  run "${gap[@]}" -task threshold -threshold_parameter p
  near critical_value 0.6848 2e-4
  run "${gap[@]}" -profile_formula '1.17 * asin(p) * exp(-r^2)' -profile_parameters p=0.6 -task threshold -threshold_parameter p
  near critical_value 0.9914 2e-4
  refused 2 'At p = 1.5: .*no finite value at any r' "${gap[@]}" -profile_parameters p=1.5 -task threshold -threshold_parameter p
  for accuracy in '' '-accuracy 1e-3'; do
    read -ra words <<<"$accuracy"
    NSIZE=2 run "${gap[@]}" -task scan -scan_parameter p -scan_range 0.5,1.25 -scan_samples 4 "${words[@]}"
    equals thresholds 1
    equals runs.3.outcome no_data
    says 'refused, the first at p = 1.25'
  done
  refused 2 'At p = 3: ' "${gap[@]}" -task scan -scan_parameter p -scan_range 2,3

  echo "what no grid resolves"
  refused 2 'more detail than' -profile_formula 'A*sin(1e9*r)*exp(-r^2)' -grid_length 8 -accuracy 1e-4 -task threshold
  refused 2 'smaller -model_mass' -profile_formula '1e-6*exp(-r^2)' -model_mass 1e3 -grid_length 8 -accuracy 1e-4
  refused 2 'jumps at r = 2,' -profile_formula 'r < 2 ? 0.001 * exp(-r^2) : 0' -grid_length 8 -accuracy 1e-4
  run -profile_formula 'r < 6 ? 0.1 * exp(-r^2) : 0' -grid_length 14 -accuracy 1e-4
  silent

  echo "the rounding of a constant draws no rays"
  run -profile_formula '5 + 0.001 * exp(-(r - 3)^2)' -grid_length 16 -accuracy 1e-5
  holds cells 'x < 1000' "$(value cells)"

  run -profile_formula 'r > 0 ? 0.1 * (1 - cos(r)) / r^2 * exp(-r^2) : 0.05' -grid_length 8 -accuracy 1e-4 -accuracy_of initial_mass
  equals outcome dispersed
  holds 'nor does that of terms that cancel' 'x < 1000' "$(value cells)"
  within max_central_field 0.05 0
  refused 2 'loses its digits' -profile_formula 'r > 0 ? (cos(r) - 1 + r^2 / 2) / r^4 * exp(-r^2) : 1 / 24' -grid_length 8 -accuracy 1e-4

  echo "the accuracy of a threshold is relative, also near 0"
  run -profile_formula '(1.7 + p) * exp(-r^2)' -profile_parameters p=1 -grid_length 8 -task threshold -threshold_parameter p \
    -threshold_bracket -1,10 -accuracy 1e-3
  within critical_value -0.015914451 1e-9
  holds 'to 1e-3' 'x < -1e-3 * y' "$(value critical_value_error)" "$(value critical_value)"
  ;;
parameters)
  # On one grid, the amplitude that is critical at width 1 and centre 4 has those as its critical width and centre.
  run "${grid[@]}" -profile_center 4 -task threshold -threshold_rtol 1e-10
  critical=(-task threshold -profile_amplitude "$(value critical_amplitude)")
  run "${grid[@]}" "${critical[@]}" -profile_center 4 -profile_width 1.3 -threshold_parameter width
  near critical_value 1 1e-7
  equals collapse_side below
  NSIZE=2 run "${gaussian[@]}" "${critical[@]}" -threshold_parameter c -threshold_bracket 3,4.7
  near critical_value 4 1e-7
  equals collapse_side above

  echo "the continuum, and the scaling law, on the side that collapses"
  narrow=(-grid_length 10 -profile_center 4 -profile_amplitude 0.212012492 -profile_width 1.1 -threshold_parameter width)
  run "${narrow[@]}" -task threshold -accuracy 1e-6
  within critical_value 1 1e-8
  run "${narrow[@]}" -task scaling -grid_zoom -grid_cells 256 -scaling_samples 4
  near gamma 0.374 1e-3
  near gamma_curvature 0.374 1e-3

  echo "the mass of the field"
  run -grid_length 10 -grid_cells 256 -profile_center 4 -profile_amplitude 0.21 -task threshold -threshold_parameter model_mass -threshold_rtol 1e-3
  mv summary.json mass.json
  for end in 0 1; do
    run -grid_length 10 -grid_cells 256 -profile_center 4 -profile_amplitude 0.21 -model_mass "$(value bracket.$end mass.json)"
    value outcome
  done
  refused 2 "no parameter 'k'" "${gaussian[@]}" -task threshold -threshold_parameter k
  refused 3 'both ends disperse' "${gaussian[@]}" -profile_amplitude 0.01 -task threshold -threshold_parameter c -threshold_bracket 3,5

  echo "a scan over two thresholds"
  scan=("${gaussian[@]}" -task scan -scan_range '-0.3,0.3' -scan_samples 7)
  run "${scan[@]}"
  equals thresholds 2
  near crossings.0.high -0.2 1e-15
  near crossings.1.low 0.2 1e-15
  mv summary.json scan.json
  run "${gaussian[@]}" -profile_amplitude 0.3
  holds 'its masses are those of single runs' 'x == y && x == z' "$(value black_hole_mass)" "$(value runs.6.black_hole_mass scan.json)" \
    "$(value runs.0.black_hole_mass scan.json)"
  killed 2 saved "${scan[@]}" -scan_samples 31
  NSIZE=2 run -restart saved
  agrees runs.-1.black_hole_mass scan.json 0
  equals evolutions 31
  run -options_file "$NC_ROOT/runs/shell-scan.opts" -scan_samples 3
  equals thresholds 1
  refused 2 'scan_range needs two values' -task scan
  refused 2 'width cannot be -1' -task scan -scan_parameter width -scan_range -1,1
  ;;
*) refused 2 'needs muparser' -profile_formula r ;;
esac

# /*TEST
#   test:
#     suffix: data
#     requires: muparser
#     args: data
#   test:
#     suffix: written
#     requires: muparser
#     args: written
#   test:
#     suffix: parameters
#     requires: muparser
#     args: parameters
#   test:
#     suffix: without
#     requires: !muparser
#     args: without
# TEST*/
