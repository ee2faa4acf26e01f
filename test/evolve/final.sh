#!/usr/bin/env bash
# The mass on the last ray and the final mass, against a separate solver; and what is said where the end is out of reach.
. "$NC_ROOT/test/check.sh"

# ends ON_LAST_RAY FINAL ROUNDING FORMULA LENGTH OPTIONS...
ends() {
  run -profile_formula "$4" -grid_length "$5" "${@:6}"
  within black_hole_mass "$1" 1e-6
  within final_mass "$2" "$3"
}

# precise TOLERANCE: of both masses.
precise() {
  for key in black_hole_mass final_mass; do holds "$key to $1" "x <= $1 * y" "$(value ${key}_error)" "$(value $key)"; done
}

ends 0.395548 0.3982714 1e-7 '2*exp(-r^2)' 8 -accuracy 1e-8
precise 1e-8
holds 'the screen leads with final_mass' 'x == 1' "$(grep -A 1 ^Outcome stdout | grep -c final_mass)"
mv summary.json short.json
ends 0.398232 "$(value final_mass short.json)" "$(value final_mass_error short.json)" '2*exp(-r^2)' 16 -accuracy 1e-8

echo "a second pulse, within the domain and beyond it"
ends 0.468916 0.468931 1e-6 '2*exp(-r^2) + 0.03*exp(-(r-12)^2)' 40 -accuracy 1e-6
ends 0.395548 0.468931 1e-6 '2*exp(-r^2) + 0.03*exp(-(r-12)^2)' 8 -accuracy 1e-6

echo "a shell that comes 1000 M late"
run -profile_formula '0.21*exp(-((r-2)/.5)^2) + 0.05*exp(-(r-20)^2)' -grid_length 60 -accuracy 1e-6
within black_hole_mass 0.6351957 1e-7
precise 1e-6

echo "Yang-Mills"
ends 0.365520 0.521229 1e-6 '1 - 0.083*r^2*(exp(-(r-3)^2) + exp(-(r+3)^2))' 14 -model_type yang-mills -accuracy 1e-5

echo "data that are trapped almost at once, a kink beyond the domain, and a heavy shell there"
# alike FORMULA LENGTH OPTIONS...: final_mass is the same in a domain of 8, with -accuracy alone.
alike() {
  run -profile_formula "$1" -grid_length "$2" "${@:3}" -accuracy 1e-6 -accuracy_of final_mass
  mv summary.json other.json
  run -profile_formula "$1" -grid_length 8 -accuracy 1e-5
  equals accuracy_reached true
  within final_mass "$(value final_mass other.json)" "$(value final_mass_error other.json)"
}
alike '8*exp(-r^2)' 8 -grid_infinity
alike '20*exp(-r^2)' 40
run -profile_formula '20*exp(-r^2)' -grid_length 40
agrees black_hole_mass other.json 1e-6
alike '2.2*exp(-r^2) + 0.05*max(0, 1-abs(r-15))' 40
alike '2*exp(-r^2) + 1.2*exp(-(r-40)^2)' 100

echo "a shell out of reach"
run -profile_formula '2*exp(-r^2) + 1e-4*exp(-((r-3000)/3)^2)' -grid_length 8 -accuracy 1e-4
says 'is followed for 4000 M at most'
equals accuracy_reached false
holds 'the error covers the shell, whose mass is 0.0188' 'abs(x - 0.39827) < 1e-4 && abs(y - 0.0188) < 1e-4' "$(value final_mass)" \
  "$(value final_mass_error)"

for endless in '1e-3*sqrt(5-r)' '1e-4*r'; do
  run -profile_formula "2*exp(-r^2) + $endless" -grid_length 8 -accuracy 1e-4
  says 'there is no final_mass'
done

echo "no tail in a short run, and the ringing after the last growth"
run -profile_formula '2*max(0, 1-r/2)' -grid_length 12 -horizon_cross -grid_cells 4096
! grep -q tail_exponent summary.json || fail 'a tail'
run -profile_formula '2.2*exp(-r^2) + 0.001*exp(-(r-75)^2)' -grid_length 260 -horizon_cross -horizon_depth 1 -accuracy 1e-3
holds 'it is that of the final mass' 'abs(x * y / 0.110455 - 1) < 1e-3' "$(value ringdown_frequency)" "$(value final_mass)"

# /*TEST
#   test:
#     requires: muparser
# TEST*/
