#!/usr/bin/env bash
# Type I: -task scaling finds the gap by itself. test/model/soliton.c has the soliton's mass and the rate of its mode.
. "$NC_ROOT/test/check.sh"
. "$NC_ROOT/test/claims.sh"

page=share/doc/type-one.md
shell=(-model_type yang-mills -profile_formula '1 + A * r^2 * (exp(-((r - 6) / 2)^2) + exp(-((r + 6) / 2)^2))' -grid_cells 1024 -fine_ts_rtol 1e-6)
lump=(-model_mass 1 -profile_formula 'cos(r) * exp(-(r / 5)^2)' -fine_ts_type rk -fine_ts_rtol 1e-5 -grid_buffer 8)

soliton() {
  run -options_file "$NC_ROOT/runs/soliton.opts" -output soliton.h5
  PYTHONPATH=$NC_ROOT/share/python "$PYTHON" -B "$NC_ROOT/test/plot/panels.py" soliton.h5
  equals critical_type I
  ! grep -q '"gamma"' summary.json || fail 'a gamma'
  equals accuracy_reached true
  within critical_mass 0.82864698 1e-8
  holds 'the gap is the soliton, less up to 1 % that its collapse radiates' 'x < y && x > 0.99 * y' "$(value mass_gap)" 0.828647
  within growth_rate 1.812 1e-3
  documented critical_mass README.md 'the mass of its soliton' 2
  for key in critical_amplitude mass_gap critical_mass lifetime_slope growth_rate; do documented $key $page "\`$key\`" 3; done
  silent

  # A domain that ends while the soliton stands.
  run "${shell[@]}" -profile_amplitude 0.03426306 -fine_ts_type rk -grid_length 45
  equals outcome undecided
  says 'neither collapsed nor dispersed: give -grid_infinity'
  refused 3 'domain ends before the critical solution does: give -grid_infinity' "${shell[@]}" -profile_amplitude 0.03 -task scaling -fine_ts_type rk -grid_length 30
  refused 3 'mass does not fall to zero.*give a later -grid_end_time' "${shell[@]}" -profile_amplitude 0.03 -task scaling -grid_infinity -grid_end_time 16.5 -grid_cells 512 -scaling_range 1e-8,1e-5
}

oscillaton() {
  # The slope itself, from two runs at 1e-5 and 2e-7 above the threshold of the manual's long domain.
  local long=(-options_file "$NC_ROOT/runs/oscillaton.opts" -task evolve -grid_length 600 -grid_cells 3072) far slope
  run "${long[@]}" -profile_amplitude 0.2523454680325
  far=$(value central_time)
  run "${long[@]}" -profile_amplitude 0.2523429950717
  equals outcome black_hole
  slope=$(LC_ALL=C awk -v far="$far" -v near="$(value central_time)" 'BEGIN { print (far - near) / log(50) }')
  claims 'the slope next to the threshold' "$(cell $page 'Its slope' 6)" "$slope"
  claims 'the slope, roughly,' "$(cell $page "\`lifetime_slope\`" 4)" "$slope"
  claims 'the gap' "$(cell $page "\`mass_gap\`" 4)" "$(value black_hole_mass)"

  # A study further out, where the law is not yet straight. The threshold, the gap and the lifetimes are a separate solver's.
  run "${lump[@]}" -grid_length 400 -grid_cells 1536 -task scaling -threshold_bracket 0.2523,0.2524 -scaling_range 1e-4,1e-2
  equals critical_type I
  near critical_amplitude 0.25234 1e-5
  near mass_gap 0.59 0.005
  near lifetime_scaling.samples.0.y 217 1
  near lifetime_scaling.samples.-1.y 153 1
  near lifetime_slope "$slope" 1
  within lifetime_slope "$slope" 0
  holds 'that error is below 3' 'x < 3' "$(value lifetime_slope_error)"
  says 'other is still undecided at its end'

  run "${lump[@]}" -profile_amplitude 0.25 -grid_length 100 -grid_cells 512
  equals outcome undecided
  says 'neither collapsed nor dispersed: give a greater -grid_length'
  run "${lump[@]}" -profile_amplitude 0.05 -grid_length 100 -grid_cells 512
  equals outcome dispersed
}

"$1"

# /*TEST
#   test:
#     suffix: soliton
#     requires: muparser hdf5 plot !instrumentation
#     args: soliton
#     timeoutfactor: 2
#   test:
#     suffix: oscillaton
#     requires: muparser !instrumentation
#     args: oscillaton
#     timeoutfactor: 2
# TEST*/
