#!/usr/bin/env bash
# Null infinity and late times, against a separate solver, exact weak fields, and Bizon, Chmaj and Rostworowski, arXiv:0812.4333.
. "$NC_ROOT/test/check.sh"

balances() {
  holds "mass lost and energy radiated agree to $1" "abs(x - y - z) <= $1 * x" "$(value initial_mass)" "$(value outer_mass)" "$(value radiated_energy)"
}

pulse=(-profile_center 4 -grid_length 10)

run -options_file "$NC_ROOT/runs/tails.opts"
equals accuracy_reached true
within initial_mass 0.1097369 1e-7
balances 1e-6
within tail_exponent_centre -3 0
within tail_exponent_infinity -2 0
near tail_exponent_centre -3 1e-3
near tail_coefficient_centre 0.319 1e-3
holds 'the coefficients have the ratio 4' 'abs(x / y - 4) < 1e-4' "$(value tail_coefficient_centre)" "$(value tail_coefficient_infinity)"
silent

# In mid-burst, where the end falls between two cones. The paper's scheme closes in on the same at order 2.
midway=("${pulse[@]}" -profile_amplitude 0.15 -grid_infinity -grid_end_time 4.3)
run "${midway[@]}" -accuracy 1e-7
equals outcome undecided
near central_time 4.3 0
balances 1e-7
energy=$(value radiated_energy) field=$(value central_field)
run "${midway[@]}" -fine_ts_type lwr -grid_cells 512
coarser=$(value radiated_energy)
run "${midway[@]}" -fine_ts_type lwr -grid_cells 1024
holds 'order 2' 'abs((x - z) / (y - z) - 4) < 0.4' "$coarser" "$(value radiated_energy)" "$energy"
mv summary.json serial.json
NSIZE=2 run "${midway[@]}" -fine_ts_type lwr -grid_cells 1024 -parareal_slices 4
agrees radiated_energy serial.json 1e-9

# The centre cannot tell whether the rays reach infinity.
run "${pulse[@]}" -profile_amplitude 0.15 -grid_end_time 4.3 -accuracy 1e-7
within central_field "$field" 1e-8
run "${pulse[@]}" -grid_end_time 20 -grid_cells 1024
says 'the domain ended at the central time'

run "${pulse[@]}" -profile_amplitude 0.22 -accuracy 1e-6
mv summary.json finite.json
run "${pulse[@]}" -profile_amplitude 0.22 -grid_infinity -accuracy 1e-4
within final_mass "$(value final_mass finite.json)" "$(value final_mass_error finite.json)"

near black_hole_mass "$(value final_mass)" 0
within central_time 4.2317481 1e-7
balances 1e-4
run "${pulse[@]}" -profile_amplitude 0.22 -grid_infinity -fine_ts_type lwr
near outer_mass 0.133 0.01

# A weak r phi = F(tau + 2r) - F(tau) with F = A / (1 + rho) radiates the integral of F'^2, which is A^2 / 3.
run -profile_formula '-2 / (1 + 2 * r)' -profile_amplitude 1e-5 -grid_length 8 -grid_infinity -grid_end_time 1000 -grid_cells 1024
near radiated_energy 3.3333333e-11 1e-16
near tail_exponent_centre -2 1e-3
near tail_exponent_infinity -1 1e-3

# A table goes on as a + b / r.
tabulate table 801 8 'r^5 / (1 + r^6)'
run -profile_file table -profile_amplitude 0.01 -grid_length 16 -grid_infinity -grid_cells 1024
mv summary.json table.json
run -profile_formula 'r^5 / (1 + r^6)' -profile_amplitude 0.01 -grid_length 16 -grid_infinity -grid_cells 1024
agrees initial_mass table.json 1e-5

# Yang-Mills has the power -4 (Bizon, Chmaj and Rostworowski, arXiv:0704.0993), and so -2 at infinity.
late=(-model_type yang-mills -profile_formula '(1 - r^2) / (1 + r^2)' -profile_amplitude 0.2 -grid_length 10 -grid_infinity -grid_end_time 2000 -grid_cells 1024)
run "${late[@]}"
balances 1e-6
within tail_exponent_centre -4 0
within tail_exponent_infinity -2 0
mv summary.json whole.json
killed 10 saved "${late[@]}"
run -restart saved
agrees radiated_energy whole.json 0

run "${pulse[@]}" -grid_infinity -grid_cells 512
! grep -q tail_exponent summary.json || fail 'a tail in a short run'
says 'not both show a power'
refused 2 'no radiation is known to reach null infinity' -grid_infinity -model_mass 1
refused 2 'needs data of finite energy' -grid_infinity -profile_formula '0.1 / sqrt(1 + r)'
refused 2 'drops the rays that -grid_infinity is for' -grid_infinity -grid_zoom
refused 2 'too late for -grid_length' -grid_infinity -grid_end_time 1e20

# /*TEST
#   test:
#     requires: muparser
# TEST*/
