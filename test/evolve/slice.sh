#!/usr/bin/env bash
# Data on a time slice. The values are exact, or from a separate solver.
. "$NC_ROOT/test/check.sh"

slice=(-profile_surface slice -grid_length 8)
gaussian=("${slice[@]}" -profile_formula 'exp(-r^2)' -profile_units G)

# weak EXPRESSION TOLERANCE OPTIONS...: the central field at the time t, over the amplitude of 1e-6.
weak() {
  run "${slice[@]}" -profile_amplitude 1e-6 -grid_end_time 1.5 -accuracy 1e-7 -accuracy_of central_field "${@:3}"
  holds "the weak field within $2" 'abs(1e6 * x - y) <= z' "$(value central_field)" "$(awk "BEGIN { t = 1.5; printf \"%.15g\", $1 }")" "$2"
}

exact() {
  weak '(1 - 2 * t^2) * exp(-t^2)' 1e-8 -profile_formula 'exp(-r^2)'
  holds "its mass is 3 sqrt(pi / 2) / 16" 'abs(1e12 * x - y) < 1e-10' "$(value slice_mass)" 0.234996400746656
  weak '-t * exp(-t^2)' 1e-8 -profile_formula 0 -profile_velocity '-exp(-r^2)' -profile_radius isotropic
  weak '2 * (1 - 32 * t * (t - 1.4)) * exp(-16 * (t - 1.4)^2)' 1e-7 -profile_formula 'exp(-16 * (r - 1.4)^2)' -profile_velocity ingoing
  holds "nothing of an ingoing one escapes" 'abs(x) < 1e-3 * y' "$(value escaped_mass)" "$(value slice_mass)"
  # A w that is rounded like 1 has ten digits of this field, and the centre shows its second derivative.
  weak '6 * (1 - 4 * t^2 + 4 * t^4 / 3) * exp(-t^2)' 3e-4 -model_type yang-mills -profile_formula '1 - r^2 * exp(-r^2)'
  within central_field -7.90494184e-7 3e-12

  echo "half of a weak shell at rest goes outward"
  run "${slice[@]}" -profile_formula '1e-4 * exp(-((r - 5) / 0.002)^2)' -profile_amplitude 0.1 -accuracy 1e-5 -accuracy_of escaped_mass
  holds "escaped_mass" 'abs(x / y - 0.5) < 1e-3' "$(value escaped_mass)" "$(value slice_mass)"

  echo "the mass of a cone-shaped field is the integral of the constraint, 1 - 2m/r = exp(-r^2 / 8) int exp(x^2 / 8) dx / r"
  run "${slice[@]}" -profile_formula 'r < 2 ? 1 - r / 2 : 0' -grid_cells 512
  says 'not smooth at the centre'
  near slice_mass "$(awk 'BEGIN { for (k = 0; k < 20; k++) { term = k ? term * 0.5 / k : 1; sum += term / (2 * k + 1) }; printf "%.15g", 1 - exp(-0.5) * sum }')" 1e-11
}

thresholds() {
  run -options_file "$NC_ROOT/runs/slice-areal.opts" -profile_amplitude 1
  within critical_amplitude 0.33603530 1e-8
  silent
  run -options_file "$NC_ROOT/runs/slice-isotropic.opts"
  within critical_amplitude 0.30335066 1e-8
  equals accuracy_reached true
  run -options_file "$NC_ROOT/runs/choptuik.opts" -task scaling -accuracy 1e-2
  within gamma 0.373961 1e-6
  silent

  echo "a name of the velocity alone, whose square is what matters"
  run "${slice[@]}" -profile_formula 0 -profile_velocity 'exp(-r^2)' -task threshold -accuracy 1e-5
  mv summary.json amplitude.json
  run "${slice[@]}" -profile_formula 0 -profile_velocity '-v * exp(-r^2)' -profile_parameters v=2 -task threshold -threshold_parameter v -accuracy 1e-5
  agrees critical_value amplitude.json 2e-5
}

holes() {
  echo "the final mass does not depend on the domain, and the errors hold"
  run "${gaussian[@]}" -profile_amplitude 0.4 -accuracy 1e-8 -grid_infinity
  mv summary.json far.json
  holds "the accounts are whole" 'abs(x - y - z) < 1e-11' "$(value slice_mass far.json)" "$(value initial_mass far.json)" "$(value escaped_mass far.json)"
  run "${gaussian[@]}" -profile_amplitude 0.4 -accuracy 1e-4 -grid_length 5
  for key in final_mass slice_mass max_central_curvature; do within $key "$(value $key far.json)" 0; done
  NSIZE=2 run "${gaussian[@]}" -profile_amplitude 0.4 -grid_cells 4096
  says '^Slice +mass 0.328542'
  holds "Parareal" 'abs(x / y - 1) < 1e-4' "$(value black_hole_mass)" "$(value final_mass far.json)"
  run "${gaussian[@]}" -profile_amplitude 0.34 -grid_cells 4096
  mv summary.json whole.json
  killed 2 saved "${gaussian[@]}" -profile_amplitude 0.34 -grid_cells 4096
  run -restart saved
  for key in escaped_mass black_hole_mass; do agrees $key whole.json 0; done

  echo "the shipped star"
  run -options_file "$NC_ROOT/runs/boson-star.opts" -accuracy 1e-4
  equals outcome black_hole
  holds "nearly all of it falls in" 'x < y && x > 0.99 * y' "$(value black_hole_mass)" "$(value slice_mass)"
  run -options_file "$NC_ROOT/runs/boson-star.opts" -profile_amplitude 1 -grid_length 20 -accuracy_of central_field
  near central_field 0.2 1e-7

  echo "a centre inside the hole"
  NSIZE=2 refused 3 'inside a black hole at t = 0 already' "${gaussian[@]}" -profile_amplitude 0.6
  refused 3 'has a throat' "${gaussian[@]}" -profile_amplitude 2 -profile_radius isotropic -accuracy 1e-4
  refused 3 'a -scaling_range that ends before' "${gaussian[@]}" -task scaling -accuracy 1e-2 -scaling_range 1e-3,0.9
  refused 3 'runs away' -profile_surface slice -profile_formula '0.3 * exp(-(r / 3)^2)' -model_quartic -20
  run "${gaussian[@]}" -task scan -scan_range 0.4,0.6 -scan_samples 2 -accuracy 1e-3
  equals runs.1.outcome black_hole
  equals thresholds 0
}

input() {
  local few=(-grid_cells 512)

  refused 2 'profile_velocity is for data on a time slice' -profile_formula 'exp(-r^2)' -profile_velocity ingoing
  refused 2 'isotropic is for data on a time slice' -profile_formula 'exp(-r^2)' -profile_radius isotropic
  refused 2 'a profile on a light cone' "${slice[@]}"
  refused 2 'makes the data complex' "${gaussian[@]}" -profile_velocity_imaginary 1
  refused 2 'must vanish at the centre' "${gaussian[@]}" -profile_velocity ingoing
  refused 2 'no finite value at r = 0' "${slice[@]}" -profile_formula 'sin(r) / r'
  refused 2 'data jump.* at r = 2,' "${slice[@]}" -profile_formula 'r < 2 ? 0.3 : 0'
  refused 2 'not regular at the centre' "${slice[@]}" -model_type yang-mills -profile_formula '1 + r * exp(-r^2)'
  refused 2 'give a velocity r' "${slice[@]}" -model_type yang-mills -profile_formula 1 -profile_velocity 'r * exp(-r^2) / 10'
  refused 2 'has not converged' "${slice[@]}" -profile_formula '0.01 * cos(r)' -profile_radius isotropic
  refused 2 'cosmological horizon' "${gaussian[@]}" -profile_amplitude 0.1 -model_lambda 0.05 -grid_length 20
  refused 2 'edge of space' "${gaussian[@]}" -profile_amplitude 0.1 -model_lambda -0.05 -grid_length 20

  run "${slice[@]}" "${few[@]}" -profile_formula 'r^3 * exp(-r^2) / 10'
  says 'not smooth at the centre'
  run "${slice[@]}" "${few[@]}" -profile_formula 'exp(-r^2) / 2 + exp(-(r - 30)^2) / 100'
  says "of the slice's mass lies beyond the last ray"

  run "${slice[@]}" "${few[@]}" -profile_formula 'exp(-r^2) / 4 + (30 < r < 31 ? 0.1 : 0)'
  says 'there is no slice_mass'
  run -profile_surface slice -grid_cells 4096 -profile_formula 'exp(-(r - 20)^2) / 1000'
  silent
  run "${slice[@]}" "${few[@]}" -profile_formula 'exp(-(r - 30)^2) / 100' -profile_radius isotropic
  says "100 % of the slice's mass"
  run "${slice[@]}" -profile_formula 'A * exp(-r^2) + A^6 * exp(-(r - 12)^2) / 100' -profile_amplitude 0.1 -task threshold -accuracy 1e-3
  says "of the slice's mass lies beyond"

  echo "a table is continued"
  run "${slice[@]}" -profile_formula '1 / sqrt(1 + r^2)' -accuracy 1e-6
  mv summary.json formula.json
  tabulate tail.txt 2000 100 '1 / sqrt(1 + r^2)'
  run "${slice[@]}" -profile_file tail.txt -accuracy 1e-6
  says 'tail.txt ends at r = 100 before the data have died away'
  within central_time "$(value central_time formula.json)" 1e-9
  agrees slice_mass formula.json 1e-5
  tabulate early.txt 351 3.5 'g(0, 1)'
  run "${slice[@]}" -profile_file early.txt -profile_units G -profile_amplitude 0.4 -accuracy 1e-6
  within final_mass 0.22897956 1e-8
  tabulate short.txt 200 6 'g(0, 1)' %.6e
  run "${slice[@]}" -profile_file short.txt -profile_file_velocity 2 -profile_amplitude 0.5 -grid_length 30 -accuracy 1e-4
  silent
  mv summary.json table.json
  run "${slice[@]}" -profile_formula 'exp(-r^2)' -profile_velocity 'exp(-r^2)' -profile_amplitude 0.5 -grid_length 30 -accuracy 1e-7
  for key in slice_mass central_time; do
    holds "its error of $key holds" 'abs(x - y) <= z' "$(value $key)" "$(value $key table.json)" "$(value ${key}_error table.json)"
  done
}

"$1"

# /*TEST
#   test:
#     suffix: exact
#     requires: muparser !mpich
#     args: exact
#   test:
#     suffix: thresholds
#     requires: muparser !mpich !instrumentation
#     args: thresholds
#   test:
#     suffix: holes
#     requires: muparser
#     args: holes
#   test:
#     suffix: input
#     requires: muparser !mpich
#     args: input
# TEST*/
