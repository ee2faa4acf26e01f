#!/usr/bin/env bash
# What a user of -task evolve sees: the named cases, the screen, the summary and the warnings.
. "$NC_ROOT/test/check.sh"

echo "the default case"
run
says '^Outcome +dispersed'
equals task evolve
equals ranks 1
near outer_radius 0.2354473 1e-7
near central_time 77.24551 1e-5
near max_central_field 1.3563 1e-4
near max_compactness 0.33794 1e-5
! grep -qE '"(mass|slices|warnings)"' summary.json || fail "keys without a value"
cp summary.json default.json
run -options_file "$NC_ROOT/runs/late-bounce.opts"
agrees outer_radius default.json 0

echo "the other cases"
run -options_file "$NC_ROOT/runs/early-bounce.opts" -grid_cells 8192
near outer_radius 0.3115590 1e-5
run -options_file "$NC_ROOT/runs/black-hole.opts" -horizon_compactness 0.8
says '^Black hole +mass 0.1389.*of the initial'
says "^Horizon .*the paper's mass r/2 is 0.152"
equals outcome black_hole
near horizon_tau 75.19 0.01
run -options_file "$NC_ROOT/runs/paper-parareal.opts"
says 'convergence was not checked'
equals converged_reason CONVERGED_ITS
equals slices 256
agrees outer_radius default.json 1e-5

echo "the end time is rounded alike for all solvers"
for solver in serial coarse parareal wavefront; do
  run -solver $solver -grid_cells 2048 -grid_buffer 2
  says 'until tau = 78.125 \(rounded from 78'
  near end_tau 78.125 0
done

echo "the propagators are PETSc's"
for scheme in lwr euler; do
  run -grid_cells 1024 -fine_ts_type $scheme -fine_ts_view
  mv summary.json named.json
  run -grid_cells 1024 -fine_ts_type "$(awk '$1 == "type:" { print $2; exit }' stdout)"
  agrees central_time named.json 0
done
NSIZE=2 run -grid_cells 1024 -solver wavefront -fine_ts_monitor
holds 'the wavefront is monitored once to its end' 'x == 1' "$(grep -c 'TS .*dt .* time 79.375' stdout)"

echo "doubts"
warns() {
  local pattern=$1
  shift
  run -grid_cells 2048 "$@"
  says "^Warning .*$pattern"
  says "$pattern" summary.json
}
warns 'too few cells across' -grid_cells 256 -profile_amplitude 0.011
warns 'too few cells across' -profile_width 1e-5 -profile_center 75.01
warns 'outside the domain' -profile_center 100
warns 'outside the domain' -profile_center 79 -profile_amplitude 0.001
warns 'before the pulse had bounced' -grid_buffer 10
warns 'before the pulse had bounced' -profile_type tanh -grid_buffer 5
warns 'too small for the grid' -profile_width 0.05 -profile_amplitude 0.001
warns 'horizon lies on the outer edge' -profile_type tanh -profile_amplitude 0.02 -grid_length 79 -horizon_compactness 0.8
warns 'no effect without -solver parareal' -parareal_slices 8
for amplitude in 1 100 1e30; do
  warns 'on the initial cone' -profile_amplitude $amplitude
  equals outcome black_hole
  near horizon_tau 0 0
done
run -grid_cells 2048 -profile_amplitude 0
near central_time 79.375 1e-12
! grep -q Warning stdout || fail "flat space is not doubtful"

# /*TEST
#   test:
# TEST*/
