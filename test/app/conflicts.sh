#!/usr/bin/env bash
# Options that do not go together, and settings under which a solver cannot vouch for an answer.
. "$NC_ROOT/test/check.sh"

printf '0 0\n1 0\n2 0\n' >short.txt

refused 2 'needs a file to save in' -checkpoint_interval 5
refused 2 'describes a table' -profile_file_units G
refused 2 'two different columns' -profile_file short.txt -profile_file_columns 2,2
refused 2 'needs at least 4' -profile_file short.txt -grid_length 4
refused 2 'conflicts with -profile_type tanh' -profile_file short.txt -profile_type tanh
refused 2 'Unknown option -qqqqqqqqqqqqqqqqqqqqqqqq: -help lists' -qqqqqqqqqqqqqqqqqqqqqqqq
refused 2 'parareal_monitor: Cannot write' -solver parareal -parareal_monitor :missing/folder
refused 2 'text alone' -solver parareal -parareal_view binary:view.bin
! [[ -s stdout ]] || fail "the work began before a bad viewer was refused"

# This amplitude lies between the thresholds of the two steps: the prediction collapses and leaves later slices empty, but is wrong.
between=(-solver parareal -grid_cells 2048 -grid_coarsening 1 -fine_ts_type euler -coarse_ts_type lwr -profile_center 20
  -profile_amplitude 0.0401 -parareal_slices 8)
refused 3 'DIVERGED_INCOMPLETE' "${between[@]}" -parareal_iterations 1
run "${between[@]}"
equals outcome dispersed

# /*TEST
#   test:
# TEST*/
