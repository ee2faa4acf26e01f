#!/usr/bin/env bash
# Yang-Mills data as people state them: curved at the centre, about either vacuum, of either sign, compact, and of two kinds of hole.
. "$NC_ROOT/test/check.sh"

ym() {
  run -model_type yang-mills -profile_formula "$@"
}

if [[ $1 == evolve ]]; then
  echo "w = 1 - b r^2 has Phi = 6 b at the centre, which is the largest here"
  ym '1-0.01*r^2*exp(-(r/4)^2)' -grid_length 40 -accuracy 1e-6
  equals accuracy_reached true
  within max_central_field 0.06 0
  ym '(1-(r/3)^2)/(1+(r/3)^2)' -grid_length 60 -grid_buffer 3 -accuracy 1e-6
  equals accuracy_reached true
  within max_central_field 1.3333333333333333 0

  ym '1-1e-5*r^2*exp(-(r/4)^2)' -grid_length 40 -accuracy 1e-4
  holds 'weak data draw no more rays' 'x < 1000' "$(value cells)"
  ym '-1-3*r^2*exp(-4*r^2)' -grid_length 10 -accuracy 1e-8
  within max_central_field 18 0

  echo "w = -1 is a vacuum, far out and at the centre"
  ym '2*exp(-(r/3)^2)-1' -grid_length 40 -grid_cells 2048
  silent
  ym '2*tanh(r/4)^2-1' -grid_length 60 -grid_infinity
  silent
  ym '1-0.083*r^2*exp(-(r-3)^2)' -grid_length 14 -grid_infinity -accuracy 1e-6
  mv summary.json plus.json
  ym '0.083*r^2*exp(-(r-3)^2)-1' -grid_length 14 -grid_infinity -accuracy 1e-6
  within final_mass 0.5212288 1e-7
  agrees initial_mass plus.json 1e-9

  echo "data that are too compact for a single step"
  compact=('(1-(r/0.2)^2)/(1+(r/0.2)^2)' -grid_length 12)
  ym "${compact[@]}" -accuracy 1e-6
  equals accuracy_reached true
  mv summary.json finite.json
  ym "${compact[@]}" -grid_infinity
  agrees black_hole_mass finite.json 1e-4
  agrees initial_mass finite.json 1e-4
  says 'on the initial cone already'
  refused 2 'have not died away' -profile_formula '1e-5*r' -grid_length 10 -grid_infinity
  refused 2 'have not died away' -model_type yang-mills -profile_formula 'cos(r^2/(1+r))' -grid_length 12 -grid_infinity

  echo "the hint at a tail that changes sign late"
  late=('1+0.28*exp(-200*(r/(1+r)-0.5)^2)' -grid_length 8 -grid_infinity)
  ym "${late[@]}" -grid_end_time 300
  ym "${late[@]}" -grid_end_time "$(sed -nE 's/.*try -grid_end_time ([^ ]+) or more/\1/p' stdout)"
  near tail_exponent_centre -4 0.2
  near tail_exponent_infinity -2 0.1
else
  echo "a negative threshold"
  ym '1+A*r^2*exp(-(r-3)^2)' -profile_amplitude -0.1 -grid_length 14 -grid_infinity -task threshold -accuracy 1e-5
  within critical_amplitude -0.0818169 1e-7
  equals collapse_side below
  ym '1+(c-0.1)*r^2*exp(-(r-3)^2)' -profile_parameters c=-0.01 -grid_length 14 -grid_infinity -task threshold -threshold_parameter c \
    -threshold_bracket -0.05,0.05 -accuracy 1e-4
  within critical_value 0.0181831 1e-7

  echo "two kinds of black hole"
  family=('(1-0.3*r^2*exp(-((r-1.5)/.5)^2))*(2*exp(-(r/6)^p)-1)' -profile_parameters p=2.4 -grid_length 40)
  ym "${family[@]}" -task scan -scan_parameter p -scan_range 2.37,2.62 -scan_samples 6 -accuracy 1e-4
  equals accuracy_reached true
  near jumps.0.low 2.47 1e-9
  near jumps.0.high 2.52 1e-9
  mv summary.json scan.json
  ym "${family[@]}" -profile_parameters p=2.37 -accuracy 1e-6
  holds "a sample's error holds" 'abs(x - y) <= z' "$(value final_mass)" "$(value runs.0.final_mass scan.json)" \
    "$(value runs.0.final_mass_error scan.json)"
  ym "${family[@]}" -task threshold -threshold_of final_mass -threshold_parameter p -threshold_bracket 2.47,2.52 -accuracy 1e-4
  near critical_value 2.497 0.005
  near jump.0 0.82 0.03
  near jump.1 1.01 0.03
  refused 3 'does not jump' -model_type yang-mills -profile_formula "${family[@]}" -task threshold -threshold_of final_mass \
    -threshold_parameter p -threshold_bracket 2.6,2.7 -accuracy 1e-3
  refused 3 'does not jump' -profile_center 4 -grid_length 10 -task threshold -threshold_of final_mass -accuracy 1e-2 -threshold_bracket 0.1,0.21202
  refused 2 "there is no result 'horizon_cells'" -task threshold -threshold_of horizon_cells
fi

# /*TEST
#   testset:
#     requires: muparser !instrumentation
#     test:
#       suffix: evolve
#       args: evolve
#     test:
#       suffix: searches
#       args: searches
# TEST*/
