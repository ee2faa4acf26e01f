#!/usr/bin/env bash
# The complex field as a user meets it. The values are from a separate solver, whose last digit is uncertain.
. "$NC_ROOT/test/check.sh"

wave=(-model_type complex -profile_center 4 -profile_wavenumber 3)
bounce=("${wave[@]}" -profile_amplitude 0.1 -model_charge 2 -grid_length 10 -grid_buffer 0.3125)

references() {
  run "${bounce[@]}" -accuracy 1e-8
  within initial_mass 0.1561027105 2e-10
  within initial_charge 0.1480977072 2e-10
  within outer_radius 0.1442435212 2e-10
  within central_time 8.12546821 2e-8
  run "${bounce[@]}" -accuracy 1e-8 -model_mass 1
  within initial_mass 0.1675286533 2e-10
  within outer_radius 0.1410305630 2e-10
  within central_time 8.069208827 2e-9
  run "${wave[@]}" -profile_amplitude 0.2 -model_charge 1 -grid_length 100 -accuracy 1e-5
  for key in black_hole final; do
    within ${key}_mass 0.51270677 2e-8
    within ${key}_charge 0.29427776 3e-8
  done
  run "${wave[@]}" -profile_amplitude 0.2 -model_charge 3 -grid_length 40 -accuracy 1e-4
  equals outcome dispersed
  within initial_charge 0.8885862434 2e-10

  echo "every solver and scheme"
  run "${bounce[@]}" -grid_cells 512
  mv summary.json half.json
  run "${bounce[@]}" -grid_cells 1024
  near outer_radius 0.1442435 2e-4
  holds "the mass is balanced to second order" 'abs(x / y - 4) < 0.5' "$(value mass_balance half.json)" "$(value mass_balance)"
  mv summary.json serial.json
  for solver in wavefront parareal; do
    NSIZE=2 run "${bounce[@]}" -grid_cells 1024 -solver $solver -grid_coarsening 4
    agrees outer_radius serial.json 1e-9
  done
  run "${bounce[@]}" -grid_cells 1024 -fine_ts_type euler
  near outer_radius 0.1442435 1e-2

  echo "what is lost at infinity is radiated"
  run "${bounce[@]}" -grid_infinity -grid_end_time 30 -grid_cells 1024
  holds balance 'abs(x - y - z) < 1e-6' "$(value initial_mass)" "$(value outer_mass)" "$(value radiated_energy)"
  refused 2 'tends to 0' "${bounce[@]}" -grid_infinity -profile_type tanh -profile_wavenumber 0
  refused 2 'give -model_type complex' -profile_wavenumber 1
  refused 2 'give -model_type complex' -model_charge 1
}

data() {
  local grid=(-grid_length 10 -grid_cells 512 -fine_ts_type rk -fine_ts_rtol 1e-10) pulse='exp(-(2*r-4)^2)' key
  for amplitude in 0.1 0.35; do
    echo "real data give the real field's numbers, whatever their constant phase"
    run "${grid[@]}" -profile_formula "$amplitude*$pulse"
    mv summary.json real.json
    run "${grid[@]}" -model_type complex -model_charge 2 -profile_formula "$amplitude*cos(1)*$pulse" -profile_formula_imaginary "$amplitude*sin(1)*$pulse"
    for key in initial_mass max_central_field "$([[ $amplitude == 0.1 ]] && echo outer_radius || echo black_hole_mass)"; do
      agrees "$key" real.json 1e-6
    done
    near initial_charge 0 1e-14
  done

  echo "a wave number, two formulas and a table"
  grid+=(-model_type complex -model_charge 2)
  run "${grid[@]}" -profile_formula "0.1*$pulse" -profile_wavenumber 3
  mv summary.json wound.json
  run "${grid[@]}" -profile_formula "0.1*cos(3*r)*$pulse" -profile_formula_imaginary "0.1*sin(3*r)*$pulse"
  agrees outer_radius wound.json 1e-9
  awk 'BEGIN { print "r im re"; for (r = 0; r < 5.1; r += 0.01) { f = 0.1 * exp(-(2 * r - 4)^2); printf "%.17g %.17g %.17g\n", r, f * sin(3 * r), f * cos(3 * r) } }' >table
  run "${grid[@]}" -profile_file table -profile_file_columns r,re,im
  for key in outer_radius initial_charge; do agrees $key wound.json 1e-8; done
  refused 2 'two different columns' -grid_length 10 -profile_file table -profile_file_columns r,re,im
  refused 2 'give -model_type complex' -profile_formula "$pulse" -profile_formula_imaginary "$pulse"
  refused 2 'needs a real part' -model_type complex -profile_formula_imaginary "$pulse"
}

inside() {
  run -options_file "$NC_ROOT/runs/inflation.opts" -checkpoint saved -checkpoint_interval 0 -horizon_depth 1
  mv summary.json outside.json
  run -restart saved
  agrees black_hole_charge outside.json 0
  run -options_file "$NC_ROOT/runs/inflation.opts"
  near black_hole_mass 0.5342071 3e-7
  near black_hole_charge 0.4729201 1e-6
  near inner_surface_gravity 3.042 1e-3
  holds "inflation at kappa" 'abs(x / y - 1) < 0.02' "$(value inflation_rate)" "$(value inner_surface_gravity)"
  says 'm reaches [0-9.]+e\+7[0-9] '

  run "${wave[@]}" -profile_amplitude 0.1 -model_charge 0.01 -grid_length 10 -grid_cells 512 -grid_end_time 0.1
  equals outcome undecided

  echo "near Q = M"
  run -options_file "$NC_ROOT/runs/extremal.opts" -scan_range 2,3 -scan_samples 2
  says 'black_hole .* Q/M = 0.949'
  says '^ +3 +dispersed'
  run -options_file "$NC_ROOT/runs/extremal.opts" -task evolve -model_charge 2 -grid_end_time 2.6
  equals outcome undecided
}

exponents() {
  run "${wave[@]}" -profile_wavenumber 1 -profile_amplitude 0.1 -model_charge 1 -grid_length 10 -task scaling -accuracy 5e-3
  within charge_exponent 0.88446 1e-5
  near charge_exponent_error 0 0.005
  within gamma 0.373961 1e-6
  within echo_period 3.445452 1e-6
  echo "far from real data, the errors still hold"
  run "${wave[@]}" -profile_wavenumber 2.5 -profile_amplitude 0.1 -model_charge 0.3 -grid_length 10 -task scaling -accuracy 0.1
  within charge_exponent 0.88446 1e-5
  within echo_period 3.445452 1e-6
}

mode() {
  run -model_type complex -profile_center 4 -grid_length 10 -task mode -accuracy 1e-5
  within charge_exponent 0.88446 5e-6
  within imaginary_rate -0.36512 5e-6
  near charge_exponent_error 0 1e-5
}

"$1"

# /*TEST
#   test:
#     suffix: references
#     args: references
#   test:
#     suffix: data
#     requires: muparser
#     args: data
#   test:
#     suffix: inside
#     args: inside
#   test:
#     suffix: exponents
#     args: exponents
#   test:
#     suffix: mode
#     requires: slepc
#     args: mode
# TEST*/
